//! Where in a document something is, and the findings of validity that say so.

use std::fmt::Display;
use std::path::Path;
use std::rc::Rc;

use super::input::brief;
use super::library;
use crate::parse::text::{Charset, LineBreaks};
use crate::source::{Code, Fault, Scan, general};

/// Validation ends after so many errors: the verdict is settled, and each error costs time.
pub(super) const MOST_VIOLATIONS: usize = 100;

/// Lines and columns count from 1, and columns in characters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Position {
    pub offset: u64,
    pub line: u64,
    pub column: u64,
}

impl Position {
    /// A fault of the element whose start tag is here. `text` is a clause.
    pub(super) fn fault(self, code: &'static Code, element: &str, text: impl Display) -> Fault {
        let Self {
            offset,
            line,
            column,
        } = self;
        let element = brief(element);
        code.at(
            offset,
            format!("Line {line}, column {column}, element <{element}>: {text}."),
        )
    }
}

/// Only the start of a very long value is kept, and that cannot be validated.
pub(super) fn value_too_long(position: Position, attribute: &str) -> Fault {
    let text = format!(
        "Not checked: on line {}, the value of the attribute '{}' is too long to be validated.",
        position.line,
        brief(attribute)
    );
    general::UNSUPPORTED.at(position.offset, text)
}

/// Counts the errors of validity in one document.
#[derive(Default)]
pub(super) struct Violations(usize);

impl Violations {
    #[cold]
    pub(super) fn report(&mut self, scan: &mut Scan, fault: Fault) {
        if self.are_enough() {
            return;
        }
        let offset = fault.offset;
        scan.report(fault);
        self.0 += 1;
        if self.are_enough() {
            let text = format!("Validation stopped after {MOST_VIOLATIONS} errors.");
            scan.report(general::MORE.at(offset, text));
        }
    }

    pub(super) fn are_enough(&self) -> bool {
        self.0 >= MOST_VIOLATIONS
    }
}

/// The lines, columns and bytes up to a place in the window on a document.
#[derive(Clone, Copy, Default)]
pub(super) struct Counter {
    /// The place in the window.
    pub index: usize,
    pub offset: u64,
    pub breaks: LineBreaks,
    /// The characters since the last line break.
    in_line: u64,
}

impl Counter {
    pub(super) fn advance(&mut self, window: &str, index: usize, charset: Charset) {
        let passed = &window[self.index..index];
        self.breaks.feed(passed.as_bytes());
        match memchr::memrchr2(b'\n', b'\r', passed.as_bytes()) {
            Some(last) => self.in_line = passed[last + 1..].chars().count() as u64,
            None => self.in_line += passed.chars().count() as u64,
        }
        self.offset += charset.encoded_len(passed);
        self.index = index;
    }

    pub(super) fn position(&self) -> Position {
        Position {
            offset: self.offset,
            line: self.breaks.line(),
            column: self.in_line + 1,
        }
    }
}

/// Where a declaration is.
pub(super) enum Site {
    Document(Position),
    /// In a file of the library, whose faults are not the document's.
    File(Rc<Path>),
}

impl Site {
    /// `text` is a clause.
    pub(super) fn fault(&self, code: &'static Code, text: impl Display) -> Fault {
        match self {
            Self::Document(at) => code.at(at.offset, format!("Line {}: {text}.", at.line)),
            Self::File(path) => library::unusable(path, &text.to_string()),
        }
    }
}
