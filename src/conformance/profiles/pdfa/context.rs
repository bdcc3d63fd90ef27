//! One check of one file: the document, the findings, and what has been seen.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::HashSet;
use std::hash::{BuildHasher, Hash, RandomState};

use super::node::{Node, Owner, Written};
use super::rules::{Found, Requirement, Target};
use super::vocabulary::Extensions;
use crate::conformance::{Breach, Report, Rule};
use crate::parse::pdf::{Document, Value};
use crate::source::Fault;

/// Values that are hashed for one step of work.
const VALUES_PER_STEP: usize = 8;

/// The rules about one kind of thing.
pub(super) type Table<T> = [(Requirement, fn(&Context, &T) -> Found)];

/// What an object is checked as. It can be several things at once.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Action,
    Annotation,
    /// A file specification, or an array of them, that belongs to a part of the document.
    Associated,
    Bookmark,
    CMap,
    Element,
    Field,
    Font,
    Metadata,
    NameTree,
    Signature,
    XObject,
}

/// What painting needs to know of an ICC profile.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Calibration {
    /// As the header names it. Zeros if the profile could not be read.
    pub space: [u8; 4],
    /// The profile's MD5. It is needed, and so computed, only for CMYK.
    pub id: [u8; 16],
}

pub(super) struct Context<'a, 'limits> {
    pub document: Document<'a, 'limits>,
    pub target: Target,
    /// The page in hand, counted from 1.
    pub page: Cell<Option<u64>>,
    /// The profile of the PDF/A output intent that holds for the page in hand.
    pub output: Cell<Option<Calibration>>,
    /// What the catalogue's metadata defines.
    pub extensions: OnceCell<Extensions>,
    pub hashing: RandomState,
    report: RefCell<&'a mut Report>,
    seen: RefCell<HashSet<(Role, u32)>>,
}

impl<'a, 'limits> Context<'a, 'limits> {
    pub(super) fn new(
        document: Document<'a, 'limits>,
        target: Target,
        report: &'a mut Report,
    ) -> Self {
        Self {
            document,
            target,
            page: Cell::default(),
            output: Cell::default(),
            extensions: OnceCell::new(),
            hashing: RandomState::new(),
            report: RefCell::new(report),
            seen: RefCell::default(),
        }
    }

    pub(super) fn is_part_1(&self) -> bool {
        self.target.part == 1
    }

    pub(super) fn is_part_4(&self) -> bool {
        self.target.part == 4
    }

    pub(super) fn node<'n>(&'n self, value: Value<'n>) -> Node<'n> {
        let trailer = Owner {
            number: None,
            offset: Some(self.document.sections.trailer_offset),
        };
        Node::new(&self.document, value, trailer)
    }

    pub(super) fn trailer(&self, key: &str) -> Node<'_> {
        self.node(self.document.trailer(key))
    }

    /// Runs the rules of a table that belong to the profile.
    pub(super) fn apply<T: ?Sized>(&self, table: &Table<T>, subject: &T, owner: Owner) {
        for (requirement, test) in table {
            let Some(clause) = requirement.clause(self.target) else {
                continue;
            };
            let Some(detail) = test(self, subject) else {
                continue;
            };
            let rule = Rule::new(requirement.id, clause, requirement.text);
            // What a limit has kept from being read looks as if it were missing.
            if self.document.has_unread_objects() && !self.document.is_locked() {
                self.report
                    .borrow_mut()
                    .skip_once(rule, "Some of the file's objects could not be read.");
                continue;
            }
            let page = self.page.get().map(|number| format!("page {number}"));
            let place: Vec<_> = page
                .into_iter()
                .chain(owner.number.map(|number| format!("object {number}")))
                .collect();
            self.report
                .borrow_mut()
                .fail(rule, Breach::new(place.join(", "), owner.offset, detail));
        }
    }

    pub(super) fn check<'n>(&self, table: &Table<Node<'n>>, node: &Node<'n>) {
        self.apply(table, node, node.owner);
    }

    /// Records that the rules of a table could not be run on something.
    pub(super) fn skip<T: ?Sized>(&self, table: &Table<T>, reason: &str) {
        for rule in table
            .iter()
            .filter_map(|(requirement, _)| requirement.rule(self.target))
        {
            self.report.borrow_mut().skip_once(rule, reason);
        }
    }

    /// Whether the profile has any rule of a table.
    pub(super) fn needs<T: ?Sized>(&self, table: &Table<T>) -> bool {
        table
            .iter()
            .any(|(requirement, _)| requirement.clause(self.target).is_some())
    }

    /// Reports a fault, which keeps the file from conforming, so that the check can go on.
    pub(super) fn keep<T>(&self, result: Result<T, Fault>) -> Option<T> {
        self.document.with_scan(|scan| scan.keep(result))
    }

    /// The decoded data of a stream. Why a stream cannot be decoded is reported.
    pub(super) fn data(&self, node: &Node) -> Option<Vec<u8>> {
        self.keep(self.document.stream_data(node.stream()?))
    }

    /// False for an indirect object that has already been met in this role.
    pub(super) fn is_new(&self, role: Role, node: &Node) -> bool {
        node.object_number()
            .is_none_or(|number| self.seen.borrow_mut().insert((role, number)))
    }

    pub(super) fn note(&self, role: Role, number: u32) {
        self.seen.borrow_mut().insert((role, number));
    }

    pub(super) fn was_met(&self, role: Role, number: u32) -> bool {
        self.seen.borrow().contains(&(role, number))
    }

    pub(super) fn key(&self, value: impl Hash) -> u64 {
        self.hashing.hash_one(value)
    }

    /// The same for one indirect object, and for direct objects that are written alike.
    pub(super) fn identity(&self, node: &Node) -> u64 {
        node.object_number().map(u64::from).unwrap_or_else(|| {
            self.keep(self.document.work(Written(node).values() / VALUES_PER_STEP));
            self.key(Written(node))
        })
    }

    /// Visits, once and without recursion, each dictionary that `start` leads to through `keys` and through arrays.
    ///
    /// What `visit` returns is handed on to the dictionaries below.
    pub(super) fn traverse<S: Clone>(
        &self,
        role: Role,
        start: &Node,
        keys: &[&str],
        inherited: S,
        mut visit: impl FnMut(&Node, S) -> Result<S, Fault>,
    ) -> Result<(), Fault> {
        let mut waiting = Vec::new();
        let enqueue = |waiting: &mut Vec<_>, node: &Node, state: &S| {
            if (node.dictionary().is_some() || !node.items().is_empty()) && self.is_new(role, node)
            {
                waiting.push((node.hold(), state.clone()));
            }
        };
        enqueue(&mut waiting, start, &inherited);
        while let Some((held, state)) = waiting.pop() {
            let node = held.node(&self.document);
            self.document.work(1 + node.items().len())?;
            node.items()
                .iter()
                .rev()
                .for_each(|item| enqueue(&mut waiting, &node.inner(item), &state));
            if node.dictionary().is_some() {
                let state = visit(&node, state)?;
                keys.iter()
                    .rev()
                    .for_each(|key| enqueue(&mut waiting, &node.get(key), &state));
            }
        }
        Ok(())
    }
}
