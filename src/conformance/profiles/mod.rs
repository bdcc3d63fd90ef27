//! The profiles of the built-in checkers: tables of rules from a standard.

pub(crate) mod matroska;
pub(crate) mod pdfa;
pub(crate) mod pdfua;
pub(crate) mod tiff;

use super::{Report, Rule};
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
    pub check: fn(Source, &mut Scan, &mut Report) -> Result<(), Fault>,
}
