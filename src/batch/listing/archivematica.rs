//! The object that Archivematica expects of a validation command.

use std::path::Path;

use super::{Listing, absolute, text, version};
use crate::{Error, FitsOutput, Impact, Verdict};

pub(super) struct Archivematica {
    pub single: bool,
}

impl Listing for Archivematica {
    fn report(&mut self, path: &Path, report: &FitsOutput) -> String {
        let identity = report.identity();
        let quoted = |value: &str| value.replace('"', "'");
        let note = format!(
            "format=\"{}\"; version=\"{}\"; result=\"{}\"",
            quoted(identity.format()),
            quoted(version(identity)),
            text::verdict(report).to_lowercase(),
        );
        let findings: Vec<_> = report.findings().iter().map(ToString::to_string).collect();
        object(path, outcome(report), &note, &findings.join("\n"))
    }

    fn failure(&mut self, path: &Path, error: &Error) -> String {
        if self.single {
            return String::new();
        }
        let note = r#"format=""; version=""; result="unreadable""#;
        object(path, "fail", note, error.cause())
    }
}

/// As Archivematica's rule for JHOVE has it, except that lost content always fails.
fn outcome(report: &FitsOutput) -> &'static str {
    let is_well_formed = report.file_status.well_formed.value() == Some(&true);
    match report.verdict() {
        Verdict::Sound => "pass",
        Verdict::NotChecked => "partial pass",
        Verdict::Damaged if is_well_formed && report.impact() == Some(Impact::Rule) => {
            "partial pass"
        }
        Verdict::Damaged => "fail",
    }
}

/// Strings only: Archivematica reads this as a Python literal, which has no `true` or `null`.
fn object(path: &Path, outcome: &str, note: &str, details: &str) -> String {
    let object = serde_json::json!({
        "eventOutcomeInformation": outcome,
        "eventOutcomeDetailNote": note,
        "stdout": details,
        "path": absolute(path).to_string_lossy(),
    });
    format!("{object}\n")
}
