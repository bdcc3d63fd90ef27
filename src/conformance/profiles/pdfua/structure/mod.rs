//! The structure tree (ISO 32000-1, 14.7), and the rules about its elements.

mod attributes;
mod nesting;
mod reader;
mod roles;
mod tables;
mod tree;

pub(super) use tree::{Element, Tree};

use super::super::pdfa::Node;
use super::audit::Audit;
use super::rules;
use crate::source::Fault;

pub(super) fn check(audit: &Audit, catalog: &Node) -> Result<Tree, Fault> {
    let root = catalog.get("StructTreeRoot");
    if !root.is_dictionary() {
        let detail = "The file has no structure tree (StructTreeRoot).";
        audit.fail(&rules::STRUCTURE_TREE, catalog.owner, detail);
        return Ok(Tree::default());
    }
    let tree = reader::read(audit, &root)?;
    nesting::check(audit, &tree);
    for table in tree.elements.iter().filter(|element| element.is("Table")) {
        audit.keep(tables::check(audit, &tree, table));
    }
    Ok(tree)
}
