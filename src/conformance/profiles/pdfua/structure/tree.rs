//! What is kept of the structure tree, once it has been read.

use std::collections::HashMap;
use std::fmt;

use super::super::super::pdfa::{Held, Node, Owner, lists};
use super::super::audit::Audit;
use super::attributes::Cell;

pub(in super::super) struct Element {
    /// The standard type that the role map leads to.
    pub(super) kind: Option<&'static str>,
    pub(super) owner: Owner,
    /// The nearest element above it that does more than group others.
    pub(super) host: Option<usize>,
    /// The elements whose host it is.
    pub(super) kids: Vec<usize>,
    pub(super) cell: Option<Box<Cell>>,
    /// Whether it, or an element above it, states a language.
    pub has_language: bool,
    /// Whether it has an `Alt` that is not empty.
    pub has_alternative: bool,
}

impl Element {
    /// Whether its standard type is in a list of words.
    pub(in super::super) fn is(&self, kinds: &str) -> bool {
        self.kind.is_some_and(|kind| lists(kinds, kind.as_bytes()))
    }

    /// Whether it only groups its kids, so that they count as those of its parent.
    pub(super) fn is_wrapper(&self) -> bool {
        self.is("NonStruct Div Part")
    }
}

impl fmt::Display for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind {
            Some(kind) => write!(f, "the tag {kind}"),
            None => f.write_str("a tag that is not standard"),
        }
    }
}

#[derive(Default)]
pub(in super::super) struct Tree {
    /// In reading order.
    pub(super) elements: Vec<Element>,
    /// The place in `elements` for each object number.
    pub(super) indices: HashMap<u32, usize>,
    /// The parent tree, which leads from content and annotations back to their elements.
    pub(super) parent_tree: HashMap<i64, Held>,
}

impl Tree {
    pub(super) fn kids<'t>(&'t self, element: &'t Element) -> impl Iterator<Item = &'t Element> {
        element.kids.iter().map(|&index| &self.elements[index])
    }

    /// The entry of the parent tree for the value of a `StructParent` or `StructParents`.
    pub(in super::super) fn parents<'t>(
        &'t self,
        audit: &'t Audit,
        key: &Node,
    ) -> Option<Node<'t>> {
        Some(self.parent_tree.get(&key.integer()?)?.node(audit.document))
    }

    /// The element that a whole annotation or XObject belongs to.
    pub(in super::super) fn element_of(&self, audit: &Audit, object: &Node) -> Option<&Element> {
        self.numbered(
            self.parents(audit, &object.get("StructParent"))?
                .object_number()?,
        )
    }

    /// The element that the marked content `id` belongs to, among the `parents` of its stream.
    pub(in super::super) fn element_at(&self, parents: &Node, id: u64) -> Option<&Element> {
        let reference = parents.items().get(usize::try_from(id).ok()?)?;
        self.numbered(reference.as_reference().ok()?.0)
    }

    /// `None` also for an element that the root does not lead to, since no reader comes to it.
    fn numbered(&self, number: u32) -> Option<&Element> {
        self.indices
            .get(&number)
            .map(|&index| &self.elements[index])
    }
}
