//! One check of one file: the document, and where its breaches go.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;

use super::super::pdfa::{Node, Owner};
use super::rules::{self, Requirement};
use crate::conformance::{Breach, Report};
use crate::parse::pdf::{Document, Value};
use crate::source::Fault;

/// Content is charged to the work budget by its length.
const BYTES_PER_STEP: usize = 16;

pub(super) struct Audit<'d, 'a, 'limits> {
    pub document: &'d Document<'a, 'limits>,
    /// The page in hand, counted from 1.
    pub page: Cell<Option<u64>>,
    /// Whether the catalogue states a language, which then holds for all text.
    pub has_language: bool,
    report: RefCell<&'d mut Report>,
}

impl<'d, 'a, 'limits> Audit<'d, 'a, 'limits> {
    pub(super) fn new(document: &'d Document<'a, 'limits>, report: &'d mut Report) -> Self {
        Self {
            document,
            page: Cell::default(),
            has_language: document.get(&document.catalog(), "Lang").as_str().is_ok(),
            report: RefCell::new(report),
        }
    }

    pub(super) fn node<'n>(&'n self, value: Value<'n>) -> Node<'n> {
        Node::new(self.document, value, Owner::default())
    }

    pub(super) fn fail(&self, requirement: &Requirement, owner: Owner, detail: impl Into<String>) {
        // What a limit has kept from being read looks as if it were missing.
        if self.document.has_unread_objects() && !self.document.is_locked() {
            return self.skip(requirement, "Some of the file's objects could not be read.");
        }
        let page = self.page.get().map(|number| format!("page {number}"));
        let object = owner.number.map(|number| format!("object {number}"));
        let place = Vec::from_iter(page.into_iter().chain(object)).join(", ");
        let breach = Breach::new(place, owner.offset, detail);
        self.report.borrow_mut().fail(requirement.rule(), breach);
    }

    pub(super) fn skip(&self, requirement: &Requirement, reason: &str) {
        self.report
            .borrow_mut()
            .skip_once(requirement.rule(), reason);
    }

    /// Reports a fault, which keeps the file from conforming, so that the check can go on.
    pub(super) fn keep<T>(&self, result: Result<T, Fault>) -> Option<T> {
        self.document.with_scan(|scan| scan.keep(result))
    }

    /// The decoded data of a stream, or of the streams in an array, one after another.
    ///
    /// `held` counts the bytes that the caller already has in memory.
    pub(super) fn data(&self, streams: &Node, held: usize) -> Result<Vec<u8>, Fault> {
        let mut joined = Vec::new();
        self.document.work(streams.items().len())?;
        for part in streams.each() {
            let Some(stream) = part.stream() else {
                continue;
            };
            let mut data = self.document.stream_data(stream)?;
            self.document.work(1 + data.len() / BYTES_PER_STEP)?;
            let total = (held + joined.len() + data.len()) as u64;
            self.document
                .with_scan(|scan| scan.check_block(total, stream.offset))?;
            if joined.is_empty() {
                joined = data;
            } else {
                joined.push(b'\n');
                joined.append(&mut data);
            }
        }
        Ok(joined)
    }

    /// Visits, once and without recursion, the dictionaries of `tops` and all their `Kids`.
    pub(super) fn descend(
        &self,
        tops: &Node,
        mut visit: impl FnMut(&Node) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let (mut waiting, mut seen) = (vec![tops.hold()], HashSet::new());
        while let Some(held) = waiting.pop() {
            let node = held.node(self.document);
            if node
                .object_number()
                .is_some_and(|number| !seen.insert(number))
            {
                continue;
            }
            self.document.work(1 + node.items().len())?;
            waiting.extend(
                node.items()
                    .iter()
                    .rev()
                    .map(|item| node.inner(item).hold()),
            );
            if node.is_dictionary() {
                visit(&node)?;
                waiting.push(node.get("Kids").hold());
            }
        }
        Ok(())
    }

    /// Checks the `Lang` of a dictionary, and returns whether it has one.
    pub(super) fn check_language(&self, holder: &Node) -> bool {
        let language = holder.get("Lang");
        if !language.is_null() && !language.text().is_some_and(|tag| is_language_tag(&tag)) {
            let detail = format!("The language {language} is not a language tag, such as en-GB.");
            self.fail(&rules::LANGUAGE_TAG, holder.owner, detail);
        }
        language.bytes().is_some()
    }

    /// For a structure element or marked content whose language nothing states.
    pub(super) fn forbid_alternatives(&self, requirement: &Requirement, holder: &Node, what: &str) {
        let alternatives = [
            ("ActualText", "replacement text"),
            ("Alt", "alternative text"),
            ("E", "expanded abbreviation"),
        ];
        for (key, name) in alternatives {
            if holder.get(key).bytes().is_some() {
                let detail = format!("No language is stated for the {name} ({key}) of {what}.");
                self.fail(requirement, holder.owner, detail);
            }
        }
    }
}

/// Whether the entry `key` is a string that is not empty.
pub(super) fn has_text(holder: &Node, key: &str) -> bool {
    holder.get(key).text().is_some_and(|text| !text.is_empty())
}

/// RFC 3066, section 2.1.
fn is_language_tag(tag: &str) -> bool {
    tag.split('-').enumerate().all(|(index, subtag)| {
        let is_allowed =
            |byte: u8| byte.is_ascii_alphabetic() || (index > 0 && byte.is_ascii_digit());
        (1..=8).contains(&subtag.len()) && subtag.bytes().all(is_allowed)
    })
}
