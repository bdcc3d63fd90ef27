//! Bookmarks, destinations and page labels (ISO 32000-1, 12.3 and 12.4.2).

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};

use lopdf::{Object, ObjectId};

use crate::parse::pdf::resources::stated;
use crate::parse::pdf::{Document, Value, codes};
use crate::source::Fault;

/// The names that links may use, as hashes, so that long names cost no memory.
#[derive(Default)]
pub(super) struct Navigation {
    names: HashSet<u64>,
    hasher: RandomState,
}

impl Navigation {
    pub(super) fn check(document: &Document) -> Result<Self, Fault> {
        let catalog = document.catalog();
        let offset = catalog.offset_or(0);
        let mut navigation = Self::default();
        for (name, _) in document
            .get(&catalog, "Dests")
            .dictionary()
            .into_iter()
            .flatten()
        {
            navigation.define(name);
        }
        let names = document.get(&catalog, "Names");
        walk_tree(
            document,
            &document.get(&names, "Dests"),
            "Names",
            offset,
            |key, _| key.as_str().map(|name| navigation.define(name)).is_ok(),
        )?;
        walk_tree(
            document,
            &document.get(&catalog, "PageLabels"),
            "Nums",
            offset,
            |key, label| {
                let label = document.resolve(label);
                key.count().is_some() && (label.is_dictionary() || label.is_null())
            },
        )?;
        navigation.check_outline(document, &document.get(&catalog, "Outlines"))?;
        Ok(navigation)
    }

    fn define(&mut self, name: &[u8]) {
        self.names.insert(self.hash(name));
    }

    /// Of the start alone, since any number of links can share one huge name.
    fn hash(&self, name: &[u8]) -> u64 {
        self.hasher
            .hash_one((name.len(), &name[..name.len().min(1024)]))
    }

    fn check_outline(&self, document: &Document, root: &Value) -> Result<(), Fault> {
        let link =
            |item: &Object, key, offset| Some((stated(item, key)?.as_reference().ok()?, offset));
        let mut waiting: Vec<(ObjectId, u64)> =
            link(root, "First", root.offset_or(0)).into_iter().collect();
        let mut seen: HashSet<u32> = root.object_number().into_iter().collect();
        while let Some((id, named_at)) = waiting.pop() {
            document.work(1)?;
            let complain = |code, offset, what| {
                document.complain(code, offset, format!("Bookmark {} {what}.", id.0))
            };
            if !seen.insert(id.0) {
                complain(
                    &codes::ODD_OUTLINE,
                    named_at,
                    "is reached twice, so the outline may never end",
                );
                continue;
            }
            let Some(item) = document.object(id).filter(|item| !item.object.is_null()) else {
                complain(&codes::ODD_OUTLINE, named_at, "is not in the file");
                continue;
            };
            if document.get(&item.object, "Title").as_str().is_err() {
                complain(&codes::BAD_OUTLINE, item.offset, "has no Title");
            } else if stated(&item.object, "Parent").is_none() {
                complain(&codes::BAD_OUTLINE, item.offset, "has no Parent");
            }
            self.check_link(document, &item.object, item.offset);
            waiting.extend(
                ["Next", "First"]
                    .into_iter()
                    .filter_map(|key| link(&item.object, key, item.offset)),
            );
        }
        Ok(())
    }

    /// Checks where a bookmark or an annotation leads, if that is inside the document.
    pub(super) fn check_link(&self, document: &Document, link: &Object, offset: u64) {
        let action = document.get(link, "A");
        let is_jump = document.get(&action, "S").is_name("GoTo");
        let destination = if is_jump {
            document.get(&action, "D")
        } else {
            document.get(link, "Dest")
        };
        let complain = |code, what: &str| {
            document.complain(code, offset, format!("A link or a bookmark {what}."))
        };
        match &*destination {
            Object::Null => {}
            Object::Name(name) | Object::String(name, _) => {
                if !document.is_locked() && !self.names.contains(&self.hash(name)) {
                    let name = name[..name.len().min(60)].escape_ascii();
                    // Pages taken out of a larger document keep their links and none of its names.
                    let code = if self.names.is_empty() {
                        &codes::DEAD_LINK
                    } else {
                        &codes::UNDEFINED_DESTINATION
                    };
                    complain(
                        code,
                        &format!("leads to the destination '{name}', which is not defined"),
                    );
                }
            }
            Object::Array(parts) => {
                let page = parts
                    .first()
                    .map_or(Value::NULL, |page| document.resolve(page));
                if page.is_null() {
                    complain(&codes::DEAD_LINK, "leads to a page that is not in the file");
                } else if !is_target(document, &page) {
                    complain(
                        &codes::BAD_DESTINATION,
                        "leads to an object that is not a page",
                    );
                }
            }
            _ => complain(
                &codes::BAD_DESTINATION,
                "has a destination that is neither an array nor a name",
            ),
        }
    }
}

/// A page, or in PDF 2.0 an element of the structure, which need not state its Type (12.3.2.3).
fn is_target(document: &Document, target: &Value) -> bool {
    let has = |key| !document.get(target, key).is_null();
    // A page number is meant for links to other files, but readers follow it here too.
    target.count().is_some()
        || matches!(
            document.get(target, "Type").name(),
            Some(b"Page" | b"StructElem")
        )
        || (has("S") && has("P"))
}

/// Visits the pairs of a name tree or a number tree (7.9.6, 7.9.7). `is_sound` judges a key and its value.
fn walk_tree(
    document: &Document,
    root: &Value,
    pairs_key: &str,
    holder_offset: u64,
    mut is_sound: impl FnMut(&Value, &Object) -> bool,
) -> Result<(), Fault> {
    let tree = if pairs_key == "Nums" {
        "page labels"
    } else {
        "named destinations"
    };
    let mut seen: HashSet<u32> = root.object_number().into_iter().collect();
    let mut waiting: Vec<Object> = Vec::new();
    let mut visit = |node: &Value, waiting: &mut Vec<Object>| {
        let offset = node.offset_or(holder_offset);
        let complain = |what| {
            document.complain(
                &codes::BAD_TREE,
                offset,
                format!("The list of {tree} {what}."),
            )
        };
        let (pairs, kids) = (document.get(node, pairs_key), document.get(node, "Kids"));
        document.work(1 + pairs.items().len() + kids.items().len())?;
        if node.is_null() {
            let text = format!("The list of {tree} has a branch that is not in the file.");
            document.complain(&codes::ODD_ENTRY, offset, text);
        } else if !node.is_dictionary() {
            complain("has something else in place of a branch");
        }
        for pair in pairs.items().chunks(2) {
            if !matches!(pair, [key, value] if is_sound(&document.resolve(key), value)) {
                complain("has a key or a value that is missing or of the wrong kind");
            }
        }
        for kid in kids.items() {
            match kid {
                Object::Reference(id) if seen.insert(id.0) => waiting.push(kid.clone()),
                // 7.9.6 wants references here, but Ghostscript writes the nodes in place and readers follow them.
                Object::Dictionary(_) | Object::Null => waiting.push(kid.clone()),
                _ => complain("has a branch that is listed twice or is not one"),
            }
        }
        Ok::<(), Fault>(())
    };
    if !root.is_null() {
        visit(root, &mut waiting)?;
    }
    while let Some(node) = waiting.pop() {
        visit(&document.resolve(&node), &mut waiting)?;
    }
    Ok(())
}
