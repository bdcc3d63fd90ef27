//! The page tree, with the attributes that pages inherit (ISO 32000-1, 7.7.3).

use std::collections::HashSet;
use std::rc::Rc;

use lopdf::Object;

use super::indirect::Indirect;
use super::{Document, Value, codes};
use crate::source::Code;

const INHERITED: [&str; 4] = ["Resources", "MediaBox", "CropBox", "Rotate"];

/// A page, or a node above it.
#[derive(Clone, Debug)]
pub(crate) struct Page {
    pub node: Rc<Indirect>,
    /// For each of [`INHERITED`], the nearest node that has it.
    holders: [Option<Rc<Indirect>>; 4],
}

impl Page {
    fn new(document: &Document, node: Rc<Indirect>, parent: Option<&Self>) -> Self {
        let holders = std::array::from_fn(|index| {
            let is_stated_here = !document.get(&node.object, INHERITED[index]).is_null();
            if is_stated_here {
                Some(Rc::clone(&node))
            } else {
                parent?.holders[index].clone()
            }
        });
        Self { node, holders }
    }

    /// The node whose entry `key` applies to this page.
    pub(crate) fn holder(&self, key: &str) -> &Indirect {
        let inherited = INHERITED
            .iter()
            .position(|name| *name == key)
            .and_then(|index| self.holders[index].as_ref());
        inherited.unwrap_or(&self.node)
    }

    /// An entry of the page, inherited where it can be.
    pub(crate) fn get(&self, document: &Document, key: &str) -> Value<'_> {
        document.get(&self.holder(key).object, key)
    }
}

struct Branch {
    page: Page,
    next_kid: usize,
    /// The array of kids, where it is an object of its own.
    kids: Option<Rc<Indirect>>,
    pages_before: u64,
    /// The memory that this node and those above it hold.
    held: u64,
}

/// The pages in order. Damage to the tree is reported as it is met.
pub(crate) struct Pages<'d, 'a, 'limits> {
    document: &'d Document<'a, 'limits>,
    root: Option<Rc<Indirect>>,
    path: Vec<Branch>,
    seen: HashSet<u32>,
    count: u64,
    /// Whether a kid could not be followed, so that counts no longer mean anything.
    has_gap: bool,
}

impl<'a, 'limits> Document<'a, 'limits> {
    pub(crate) fn pages(&self) -> Pages<'_, 'a, 'limits> {
        let catalog = self.catalog();
        let root = self
            .get(&catalog, "Pages")
            .indirect()
            .filter(|root| root.object.as_dict().is_ok())
            .cloned();
        let pages = Pages {
            document: self,
            root,
            path: Vec::new(),
            seen: HashSet::new(),
            count: 0,
            has_gap: false,
        };
        if let (None, Some(catalog)) = (&pages.root, catalog.indirect()) {
            pages.complain(
                &codes::BAD_PAGE_TREE,
                catalog,
                "is the catalogue, but its Pages does not lead to a page tree",
            );
        }
        pages
    }
}

impl Pages<'_, '_, '_> {
    fn complain(&self, code: &'static Code, node: &Indirect, what: &str) {
        self.document
            .complain(code, node.offset, format!("Object {} {what}.", node.id.0));
    }

    /// Returns the node if it is a page, and otherwise descends into it.
    fn enter(&mut self, node: Rc<Indirect>) -> Option<Page> {
        let document = self.document;
        if !self.seen.insert(node.id.0) {
            self.complain(
                &codes::BAD_PAGE_TREE,
                &node,
                "is in the page tree more than once",
            );
            self.has_gap = true;
            return None;
        }
        let (kind, kids) = (
            document.get(&node.object, "Type"),
            document.get(&node.object, "Kids"),
        );
        let is_branch = kind.is_name("Pages") || (!kind.is_name("Page") && !kids.is_null());
        let expected = if is_branch || self.path.is_empty() {
            "Pages"
        } else {
            "Page"
        };
        if !kind.is_name(expected) {
            // Readers go by what an object holds. With none of a page's entries, it stands in place of one.
            let has = |key| !document.get(&node.object, key).is_null();
            let is_usable =
                is_branch || (expected == "Page" && (has("Contents") || has("MediaBox")));
            self.complain(
                if is_usable {
                    &codes::PAGE_TYPE
                } else {
                    &codes::BAD_PAGE_TREE
                },
                &node,
                &format!("is in the page tree, but its Type is not {expected}"),
            );
        }
        self.check_parent(&node);
        let page = Page::new(
            document,
            Rc::clone(&node),
            self.path.last().map(|branch| &branch.page),
        );
        if !is_branch {
            self.count += 1;
            return Some(page);
        }
        if kids.as_array().is_err() {
            self.complain(
                &codes::BAD_PAGE_TREE,
                &node,
                "is a group of pages, but does not list them",
            );
            self.has_gap = true;
        }
        let weight = node
            .weight
            .max(kids.indirect().map_or(0, |kids| kids.weight));
        let held = self.held() + weight as u64;
        self.path.push(Branch {
            page,
            next_kid: 0,
            kids: kids.indirect().cloned(),
            pages_before: self.count,
            held,
        });
        None
    }

    fn held(&self) -> u64 {
        self.path.last().map_or(0, |branch| branch.held)
    }

    fn check_parent(&self, node: &Indirect) {
        let Some(parent) = self.path.last().map(|branch| branch.page.node.id) else {
            return;
        };
        let stated = node
            .object
            .as_dict()
            .and_then(|dictionary| dictionary.get(b"Parent")?.as_reference());
        if stated.is_ok_and(|stated| stated == parent) {
            return;
        }
        let stated = self.document.get(&node.object, "Parent");
        let code = if self.document.get(&stated, "Type").is_name("Pages") {
            &codes::ODD_PAGE
        } else {
            &codes::PAGE_PARENT
        };
        self.complain(
            code,
            node,
            &format!(
                "belongs to the group of pages in object {}, but does not name it as its Parent",
                parent.0
            ),
        );
    }

    fn leave(&mut self) {
        let Some(Branch {
            page: Page { node, .. },
            pages_before,
            ..
        }) = self.path.pop()
        else {
            return;
        };
        let found = self.count - pages_before;
        let what = match self.document.get(&node.object, "Count").count() {
            Some(stated) if stated == found || self.has_gap => return,
            Some(stated) => {
                format!("says that it holds {stated} pages, but it holds {found}")
            }
            None => "is a group of pages, but does not say how many".into(),
        };
        self.complain(&codes::PAGE_COUNT, &node, &what);
    }

    /// The next kid of the deepest open node, if it has one and that can be read.
    fn next_kid(&mut self) -> Option<Rc<Indirect>> {
        let branch = self.path.last_mut()?;
        branch.next_kid += 1;
        let (node, position) = (Rc::clone(&branch.page.node), branch.next_kid);
        let kids = branch
            .kids
            .clone()
            .map_or_else(|| self.document.get(&node.object, "Kids"), Value::Indirect);
        let Some(kid) = kids.items().get(position - 1) else {
            self.leave();
            return None;
        };
        let kid = self.document.resolve(kid);
        let kid = kid
            .indirect()
            .filter(|kid| matches!(kid.object, Object::Dictionary(_)) && kid.stream.is_none());
        if kid.is_none() {
            self.complain(
                &codes::BAD_PAGE_TREE,
                &node,
                &format!("is a group of pages, of which entry {position} is missing"),
            );
            self.has_gap = true;
        }
        kid.cloned()
    }
}

impl Iterator for Pages<'_, '_, '_> {
    type Item = Page;

    fn next(&mut self) -> Option<Page> {
        while self.root.is_some() || !self.path.is_empty() {
            self.document.with_scan(|scan| {
                let within = scan
                    .work(1, 0)
                    .and_then(|()| scan.check_markup_depth(self.path.len(), 0));
                scan.keep(within.and_then(|()| scan.check_block(self.held(), 0)))
            })?;
            if let Some(page) = self
                .root
                .take()
                .or_else(|| self.next_kid())
                .and_then(|node| self.enter(node))
            {
                return Some(page);
            }
        }
        None
    }
}
