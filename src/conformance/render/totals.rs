//! How the files of a folder fared.

use std::fmt;

use crate::conformance::{Conformance, Report};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Totals {
    conforming: u64,
    failing: u64,
    undecided: u64,
    unchecked: u64,
}

impl Totals {
    pub(super) fn add(&mut self, report: &Report) {
        match report.conformance() {
            Conformance::Conforms => self.conforming += 1,
            Conformance::Fails => self.failing += 1,
            Conformance::Undecided if report.is_unchecked() => self.unchecked += 1,
            Conformance::Undecided => self.undecided += 1,
        }
    }
}

impl fmt::Display for Totals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            conforming,
            failing,
            undecided,
            unchecked,
        } = self;
        let files = conforming + failing + undecided + unchecked;
        let noun = if files == 1 { "file" } else { "files" };
        write!(
            f,
            "{files} {noun}: {conforming} conforming, {failing} not conforming, {undecided} undecided, {unchecked} not checked"
        )
    }
}
