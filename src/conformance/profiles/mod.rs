//! The profiles of the built-in checkers: tables of rules from a standard.

pub(crate) mod matroska;

pub(crate) mod pdfa;

pub(crate) mod tiff;

pub(crate) use super::Breach;
use crate::source::{Fault, Scan, Source};

/// A configuration of a built-in checker.
pub(crate) struct Profile {
    /// What `--configuration` takes, such as `pdfa-1b`.
    pub name: &'static str,
    /// The standard, such as "ISO 19005-1:2005, level B".
    pub standard: &'static str,
    /// Every rule of the profile, for the docs and for the count in the report.
    pub rules: fn() -> Vec<Rule>,
    /// Applies the rules.
    ///
    /// A fault, returned or reported to the scan, also reaches the report: damage as a failure, and anything
    /// unchecked as a reason why the file cannot be said to conform. Use `Scan::aside` for faults that must not.
    pub check: fn(Source, &mut Scan, &mut Audit) -> Result<(), Fault>,
}

/// One requirement of a standard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rule {
    /// Stable, and unique in its profile.
    pub id: &'static str,
    /// Where the standard states it.
    pub clause: &'static str,
    /// The requirement, in one sentence.
    pub requirement: &'static str,
}

/// The breaches of one rule: how many there were, and the first few.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Failure {
    pub rule: Rule,
    pub count: u64,
    pub first: Vec<Breach>,
}

/// What applying a profile to one file found.
#[derive(Debug, Default)]
pub(crate) struct Audit {
    pub failures: Vec<Failure>,
    /// Rules that apply to the file but could not be run, each with the reason. Any one leaves it undecided.
    pub not_run: Vec<(Rule, String)>,
}

impl Audit {
    const PLACES_KEPT: usize = 20;

    pub(crate) fn fail(
        &mut self,
        rule: Rule,
        place: impl Into<String>,
        offset: Option<u64>,
        detail: impl Into<String>,
    ) {
        let index = self
            .failures
            .iter()
            .position(|failure| failure.rule == rule)
            .unwrap_or_else(|| {
                self.failures.push(Failure {
                    rule,
                    count: 0,
                    first: Vec::new(),
                });
                self.failures.len() - 1
            });
        let failure = &mut self.failures[index];
        failure.count += 1;
        if failure.first.len() < Self::PLACES_KEPT {
            failure.first.push(Breach {
                place: place.into(),
                offset,
                detail: detail.into(),
            });
        }
    }

    pub(crate) fn skip(&mut self, rule: Rule, reason: impl Into<String>) {
        if self.not_run.iter().all(|(known, _)| *known != rule) {
            self.not_run.push((rule, reason.into()));
        }
    }
}
