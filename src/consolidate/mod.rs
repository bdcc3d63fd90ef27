//! From what each tool said to one report. A pure function: no clock, no file.

mod identities;
mod verdicts;

use identities::{Identification, Standing};

use crate::VERSION;
use crate::formats::{self, FormatTree};
use crate::model::{
    Element, FileInfo, Finding, FitsOutput, Identity, Metadata, Record, ToolId, ToolOutput,
};
use crate::source::general;

/// The name under which the consolidator itself speaks.
pub(crate) const SUMMARY_TOOL: &str = "FITS";
/// The version of what we store in FITS XML beyond Harvard's schema.
pub(crate) const REPORT_FORMAT: &str = "1";

/// What one tool said.
#[derive(Clone, Debug)]
pub(crate) struct Contribution {
    pub tool: ToolId,
    pub output: ToolOutput,
}

#[derive(Clone, Debug)]
pub(crate) struct Rules {
    pub tree: FormatTree,
    /// When false, only the value that takes precedence is kept.
    pub report_conflicts: bool,
    /// When true, tools that named a more general format are not heard at all.
    pub first_identity_only: bool,
}

impl Default for Rules {
    fn default() -> Self {
        Self {
            tree: FormatTree::default(),
            report_conflicts: true,
            first_identity_only: false,
        }
    }
}

/// The identity that takes precedence.
pub(crate) fn identity(contributions: &[Contribution], rules: &Rules) -> Identity {
    identities::identify(contributions, &rules.tree)
        .identities
        .swap_remove(0)
}

/// `contributions` are in order of precedence; `extension` is that of the file's name.
pub(crate) fn consolidate(
    mut contributions: Vec<Contribution>,
    extension: &str,
    rules: &Rules,
) -> FitsOutput {
    let Identification {
        mut identities,
        standings,
    } = identities::identify(&contributions, &rules.tree);
    let notes: Vec<_> = contributions.iter_mut().filter_map(take_notes).collect();
    let heard = |standing| {
        standing != Standing::Outside
            && !(standing == Standing::Ancestor && rules.first_identity_only)
    };
    let mut kept: Vec<_> = standings
        .into_iter()
        .zip(contributions)
        .filter(|(standing, _)| heard(*standing))
        .collect();

    let (mut file_status, mut findings) = verdicts::judge(&mut kept, identities[0].format());
    findings.extend(misnamed(&identities[0], extension));

    // The schema allows one genre: that of the most specific tool.
    let genres = kept
        .iter()
        .filter_map(|(standing, own)| Some((standing, own.output.metadata.as_ref()?)));
    let mut metadata = genres
        .min_by_key(|(standing, _)| **standing)
        .map(|(_, genre)| genre.emptied());
    let mut file_info = FileInfo::default();
    for (_, Contribution { tool, output }) in kept {
        file_info.merge(output.file_info, &tool);
        if let Some((metadata, own)) = metadata.as_mut().zip(output.metadata) {
            metadata.merge(own, &tool);
        }
    }

    if !rules.report_conflicts {
        identities.truncate(1);
        identities[0].version.keep_first();
        file_info.keep_first();
        file_status.keep_first();
        metadata.iter_mut().for_each(Metadata::keep_first);
    }
    let status = identities::status(&identities);
    let tool_output = std::iter::once(summary(&identities)).chain(notes).collect();
    let (version, timestamp) = (VERSION.to_owned(), String::new());
    FitsOutput {
        version,
        timestamp,
        status,
        identities,
        file_info,
        file_status,
        findings,
        metadata,
        tool_output,
        statistics: None,
    }
}

fn summary_tool() -> ToolId {
    ToolId::new(SUMMARY_TOOL, VERSION)
}

fn take_notes(Contribution { tool, output }: &mut Contribution) -> Option<Element> {
    let element = || {
        Element::new("tool")
            .attribute("name", tool.name())
            .attribute("version", tool.version())
    };
    (!output.notes.is_empty()).then(|| element().with(output.notes.drain(..)))
}

/// What Harvard's schema has no place for: the version of the report's format, and the basis of each identity.
fn summary(identities: &[Identity]) -> Element {
    let basis = |identity: &Identity| {
        let element = Element::new("basis")
            .attribute("format", identity.format())
            .attribute("kind", identity.basis?.name());
        Some(element.text(identity.evidence().unwrap_or_default()))
    };
    let tool = Element::new("tool")
        .attribute("name", SUMMARY_TOOL)
        .attribute("version", VERSION);
    tool.attribute("reportFormat", REPORT_FORMAT)
        .with(identities.iter().filter_map(basis))
}

fn misnamed(identity: &Identity, extension: &str) -> Option<Finding> {
    let nameable = identity.is_from_content()
        && identity.format() != formats::EMPTY.name
        && !extension.is_empty();
    (nameable && !formats::suits(identity, extension)).then(|| {
        let text = format!(
            "The name ends in .{extension}, but the content is {}.",
            identity.format()
        );
        let mut finding = Finding::general(&general::MISNAMED, text);
        finding.tool = Some(summary_tool());
        finding
    })
}
