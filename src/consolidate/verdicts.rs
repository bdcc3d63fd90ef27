//! One `filestatus` from several. Where tools differ, the report errs away from "valid".

use super::Contribution;
use super::identities::Standing;
use crate::model::{Field, FileStatus, Finding, Record, Severity, ToolOutput};
use crate::source::general;

/// `kept` are the contributions that count, in order of precedence.
pub(super) fn judge(
    kept: &mut [(Standing, Contribution)],
    format: &str,
) -> (FileStatus, Vec<Finding>) {
    for (_, own) in kept
        .iter_mut()
        .filter(|(_, own)| has(&own.output, Severity::Error))
    {
        own.output.file_status.valid.set(false);
    }
    // That a ZIP is sound says little when the document inside it is damaged, or could not be checked.
    let specific = kept
        .iter()
        .filter(|(standing, _)| *standing != Standing::Ancestor)
        .map(|(_, own)| &own.output);
    let (mut judged, mut in_doubt) = (false, false);
    for output in specific {
        let status = &output.file_status;
        judged |= status.valid.value().is_some();
        in_doubt |= has(output, Severity::Unchecked)
            || (status.well_formed.value().is_some() && status.valid.value().is_none());
    }
    let outputs = || kept.iter().map(|(_, own)| &own.output.file_status);
    let malformed = outputs().any(|status| status.well_formed.value() == Some(&false));
    let damaged = malformed || outputs().any(|status| status.valid.value() == Some(&false));
    let ancestor_damaged =
        |own: &Contribution| own.output.file_status.valid.value() == Some(&false);
    let carrier_damaged = kept
        .iter()
        .any(|(standing, own)| *standing == Standing::Ancestor && ancestor_damaged(own));

    let (mut status, mut findings) = (FileStatus::default(), Vec::new());
    for (standing, Contribution { tool, output }) in kept {
        let mut own = std::mem::take(&mut output.file_status);
        // Different layers of one file do not conflict: damage to either is damage to the file.
        if *standing == Standing::Ancestor || carrier_damaged {
            withdraw_pass(&mut own.well_formed, malformed || in_doubt);
            withdraw_pass(&mut own.valid, damaged || in_doubt);
        }
        let carrier = output
            .identity
            .as_ref()
            .filter(|_| *standing == Standing::Ancestor && !judged);
        if let Some(carrier) = carrier.filter(|_| own.valid.value() == Some(&true)) {
            let text = format!(
                "The file was checked as {}; the further rules of {format} were not applied.",
                carrier.format()
            );
            output
                .findings
                .push(Finding::general(&general::CARRIER_ONLY, text));
        }
        status.merge(own, tool);
        findings.extend(output.findings.drain(..).map(|mut finding| {
            finding.tool = Some(tool.clone());
            finding
        }));
    }
    // Most clients read the first value alone.
    for field in [&mut status.well_formed, &mut status.valid] {
        field
            .reports
            .sort_by_key(|report| report.value != Some(false));
    }
    (status, findings)
}

fn has(output: &ToolOutput, severity: Severity) -> bool {
    output
        .findings
        .iter()
        .any(|finding| finding.severity() == severity)
}

fn withdraw_pass(field: &mut Field<bool>, contradicted: bool) {
    if contradicted && field.value() == Some(&true) {
        *field = Field::default();
    }
}
