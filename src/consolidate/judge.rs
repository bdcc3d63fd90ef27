//! The one place where a file is called valid. Where tools differ, it errs away from "valid".

use super::identities::Standing;
use super::{Circumstances, Contribution, summary_tool};
use crate::formats;
use crate::model::{
    Depth, Field, FileStatus, Finding, Identity, Record, Severity, ToolOutput, UNKNOWN_BINARY,
};
use crate::source::general;

#[derive(Default)]
pub(super) struct Judgement {
    pub status: FileStatus,
    /// Of a valid file.
    pub depth: Option<Depth>,
    pub findings: Vec<Finding>,
}

/// `heard` are the contributions that count, in order of precedence.
pub(super) fn judge(
    heard: &mut [(Standing, Contribution)],
    identity: &Identity,
    circumstances: Circumstances,
) -> Judgement {
    for (_, contribution) in heard.iter_mut() {
        settle(&mut contribution.output);
    }
    let case = Case::of(heard, &circumstances);

    let mut judgement = Judgement::default();
    for (standing, Contribution { tool, output, .. }) in heard {
        let mut status = std::mem::take(&mut output.file_status);
        case.withdraw_passes(&mut status, *standing);
        if status.valid.value() == Some(&true) {
            let reached = output
                .depth
                .unwrap_or(Depth::Structure)
                .at_most(output.parts.depth);
            judgement.depth = judgement.depth.max(Some(reached));
            if let Some(carrier) = &output.identity
                && *standing == Standing::Ancestor
                && !case.is_content_judged
            {
                output.findings.push(carrier_only(carrier, identity));
            }
        }
        judgement.status.merge(status, tool);
        for mut finding in output.findings.drain(..) {
            finding.tool = Some(tool.clone());
            judgement.findings.push(finding);
        }
    }
    // Most clients read the first value alone.
    for field in [
        &mut judgement.status.well_formed,
        &mut judgement.status.valid,
    ] {
        field
            .reports
            .sort_by_key(|report| report.value != Some(false));
    }
    if case.is_damaged {
        judgement.depth = None;
    }

    for hindrance in circumstances.hindrances {
        let is_limit = |finding: &Finding| finding.code() == general::LIMIT.id;
        if !(is_limit(&hindrance) && judgement.findings.iter().any(is_limit)) {
            judgement.findings.push(hindrance);
        }
    }
    let is_unchecked = judgement.status.valid.value().is_none();
    if is_unchecked
        && !(circumstances.is_validated && has(&judgement.findings, Severity::Unchecked))
    {
        let mut reason = why_not_checked(identity, circumstances.is_validated);
        reason.tool = Some(summary_tool());
        judgement.findings.push(reason);
    }
    judgement
}

/// Turns one tool's findings, parts and depth into its word on `well-formed` and `valid`.
fn settle(output: &mut ToolOutput) {
    let status = &mut output.file_status;
    if output.depth.is_some() && !has(&output.findings, Severity::Unchecked) {
        status.well_formed.offer(Some(true));
    }
    output
        .findings
        .extend(std::mem::take(&mut output.parts.findings).into_list());
    if status.well_formed.value() == Some(&false) || has(&output.findings, Severity::Error) {
        status.valid.set(false);
    } else if output.depth.is_some() {
        status.valid.offer(Some(true));
    }
}

/// What holds of all the tools together.
struct Case {
    is_validated: bool,
    /// Something was not checked, so nothing can vouch for the whole file.
    has_gap: bool,
    is_malformed: bool,
    is_damaged: bool,
    is_carrier_damaged: bool,
    /// The tool for the specific format has given a verdict.
    is_content_judged: bool,
    /// It has looked, and could give none. That a ZIP is sound then says little of the document.
    is_content_in_doubt: bool,
}

impl Case {
    fn of(heard: &[(Standing, Contribution)], circumstances: &Circumstances) -> Self {
        let outputs = || heard.iter().map(|(_, contribution)| &contribution.output);
        let layer = |is_carrier: bool| {
            let tools = heard
                .iter()
                .filter(move |(standing, _)| (*standing == Standing::Ancestor) == is_carrier);
            tools.map(|(_, contribution)| &contribution.output)
        };
        let valid = |output: &ToolOutput| output.file_status.valid.value().copied();
        let well_formed = |output: &ToolOutput| output.file_status.well_formed.value().copied();
        let has_gap = |output: &ToolOutput| has(&output.findings, Severity::Unchecked);
        let is_only_well_formed = |output| well_formed(output).is_some() && valid(output).is_none();
        Self {
            is_validated: circumstances.is_validated,
            has_gap: !circumstances.hindrances.is_empty() || outputs().any(has_gap),
            is_malformed: outputs().any(|output| well_formed(output) == Some(false)),
            is_damaged: outputs().any(|output| valid(output) == Some(false)),
            is_carrier_damaged: layer(true).any(|output| valid(output) == Some(false)),
            is_content_judged: layer(false).any(|output| valid(output).is_some()),
            is_content_in_doubt: layer(false)
                .any(|output| has_gap(output) || is_only_well_formed(output)),
        }
    }

    fn withdraw_passes(&self, status: &mut FileStatus, standing: Standing) {
        // Different layers of one file do not conflict: damage to either is damage to the file.
        let yields = standing == Standing::Ancestor || self.is_carrier_damaged;
        if !self.is_validated || (yields && (self.is_malformed || self.is_content_in_doubt)) {
            withdraw_pass(&mut status.well_formed);
        }
        if !self.is_validated
            || self.has_gap
            || (yields && (self.is_damaged || self.is_content_in_doubt))
        {
            withdraw_pass(&mut status.valid);
        }
    }
}

fn carrier_only(carrier: &Identity, content: &Identity) -> Finding {
    general::CARRIER_ONLY.finding(format!(
        "The file was checked as {}; the further rules of {} were not applied.",
        carrier.format(),
        content.format()
    ))
}

fn why_not_checked(identity: &Identity, is_validated: bool) -> Finding {
    match identity.format() {
        _ if !is_validated => general::NOT_VALIDATED.finding("Not checked: validation was turned off."),
        UNKNOWN_BINARY => general::UNKNOWN_FORMAT.finding("Not checked: the format is not known."),
        format if format == formats::EMPTY.name => general::EMPTY.finding("Not checked: the file is empty."),
        // The text tool passes every file that is text and nothing more.
        format if format == formats::TEXT.name => general::NO_VALIDATOR.finding(
            "Not checked: the text seems to have a grammar of its own, and there is no validator for it.",
        ),
        format => general::NO_VALIDATOR.finding(format!("Not checked: there is no full validator for {format}.")),
    }
}

fn has(findings: &[Finding], severity: Severity) -> bool {
    findings
        .iter()
        .any(|finding| finding.severity() == severity)
}

fn withdraw_pass(field: &mut Field<bool>) {
    if field.value() == Some(&true) {
        *field = Field::default();
    }
}
