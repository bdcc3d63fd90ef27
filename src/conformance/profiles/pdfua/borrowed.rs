//! The rules that PDF/UA-1 has in common with PDF/A-2u, whose code applies them.

use super::super::pdfa;
use crate::conformance::{Failure, Report, Rule};

/// Each rule's name in both standards, and its clause in ISO 14289-1.
const CLAUSES: [(&str, &str); 20] = [
    ("layer-names", "7.10"),
    ("layer-automation", "7.10"),
    ("reference-xobject", "7.20"),
    ("cid-collection", "7.21.3.1"),
    ("cid-to-gid-map", "7.21.3.2"),
    ("cmap-embedded", "7.21.3.3"),
    ("cmap-writing-mode", "7.21.3.3"),
    ("cmap-reference", "7.21.3.3"),
    ("font-embedded", "7.21.4.1"),
    ("glyph-present", "7.21.4.1"),
    ("char-set", "7.21.4.2"),
    ("cid-set", "7.21.4.2"),
    ("glyph-width", "7.21.5"),
    ("truetype-cmap", "7.21.6"),
    ("truetype-encoding", "7.21.6"),
    ("symbolic-encoding", "7.21.6"),
    ("symbolic-cmap", "7.21.6"),
    ("unicode-map", "7.21.7"),
    ("unicode-value", "7.21.7"),
    ("notdef", "7.21.8"),
];

/// `None` for a rule that only PDF/A has.
fn translate(rule: Rule) -> Option<Rule> {
    let name = rule.id.strip_prefix("pdfa.")?;
    let (_, clause) = CLAUSES.iter().find(|(shared, _)| *shared == name)?;
    Some(Rule::new(
        format!("pdfua.{name}"),
        *clause,
        rule.requirement,
    ))
}

pub(super) fn rules() -> impl Iterator<Item = Rule> {
    pdfa::lent_rules().into_iter().filter_map(translate)
}

/// Moves the results of the common rules from a PDF/A report to `report`.
pub(super) fn take(as_pdfa: Report, report: &mut Report) {
    for failure in as_pdfa.failures {
        if let Some(rule) = translate(failure.rule) {
            report.failures.push(Failure { rule, ..failure });
        }
    }
    for skipped in as_pdfa.not_run {
        if let Some(rule) = translate(skipped.rule) {
            report.skip_once(rule, skipped.reason);
        }
    }
}
