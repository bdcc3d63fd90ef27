//! A report as JSON, with the names of the XML.

use serde_json::{Value, json};

use super::{Report, Rule};

fn rule(rule: &Rule) -> Value {
    json!({ "id": rule.id, "clause": rule.clause, "requirement": rule.requirement })
}

pub(super) fn value(report: &Report) -> Value {
    let failed = report.failures.iter().map(|failure| {
        let breaches = failure
            .breaches
            .iter()
            .map(|breach| json!({ "place": breach.place, "offset": breach.offset, "detail": breach.detail }));
        json!({ "rule": rule(&failure.rule), "count": failure.count, "breaches": Value::from_iter(breaches) })
    });
    let not_run = report
        .not_run
        .iter()
        .map(|skipped| json!({ "rule": rule(&skipped.rule), "reason": skipped.reason }));
    json!({
        "result": report.conformance().name(),
        "structureOnly": report.structure_only,
        "path": report.path,
        "conformancechecker": report.checker,
        "configuration": report.configuration,
        "standard": report.standard,
        "rules": report.rule_count,
        "failed": Value::from_iter(failed),
        "notRun": Value::from_iter(not_run),
        "notes": report.notes,
        "output": report.output,
        "parts": Value::from_iter(report.parts.iter().map(value)),
    })
}
