//! A report for a terminal.

use super::{Report, breach_lines, headline, requirement_line, rule_name, summary};
use crate::error::one_line;

pub(super) fn lines(report: &Report, depth: usize) -> String {
    let mut text = String::new();
    let mut line = |indent: usize, content: &str| {
        text.extend([
            "  ".repeat(depth + indent),
            one_line(content),
            "\n".to_owned(),
        ]);
    };
    line(0, &format!("{}: {}", report.path, headline(report)));
    line(1, &summary(report));
    for failure in &report.failures {
        line(1, &format!("FAILED {}", rule_name(&failure.rule)));
        breach_lines(failure).for_each(|breach| line(2, &breach));
        line(2, &requirement_line(&failure.rule));
    }
    for skipped in &report.not_run {
        line(1, &format!("NOT RUN {}", rule_name(&skipped.rule)));
        line(2, &skipped.reason);
        line(2, &requirement_line(&skipped.rule));
    }
    report
        .notes
        .iter()
        .for_each(|note| line(1, &format!("Note: {note}")));
    report
        .output
        .iter()
        .flat_map(|output| output.lines())
        .for_each(|output| line(1, &format!("| {output}")));
    text.extend(report.parts.iter().map(|part| lines(part, depth + 1)));
    text
}
