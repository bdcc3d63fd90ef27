//! From what each tool said to one report. A pure function: no clock, no file.

mod identities;
mod judge;

use identities::{Identification, Standing};
use judge::Judgement;

use crate::VERSION;
use crate::formats::{self, Format, FormatTree};
use crate::model::{
    Depth, Element, FileInfo, Finding, FitsOutput, Identity, Metadata, Record, ToolId, ToolOutput,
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
    /// The formats that a built-in parser tells apart.
    pub formats: &'static [&'static Format],
    pub output: ToolOutput,
}

/// What the verdict depends on besides the tools' words.
pub(crate) struct Circumstances {
    pub is_validated: bool,
    pub is_deep: bool,
    /// Tools that failed, a limit that was reached, a stop.
    pub hindrances: Vec<Finding>,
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

impl Rules {
    fn hears(&self, standing: Standing) -> bool {
        match standing {
            Standing::Winner | Standing::Neutral => true,
            Standing::Ancestor => !self.first_identity_only,
            Standing::Outside => false,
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
    circumstances: Circumstances,
    rules: &Rules,
) -> FitsOutput {
    let Identification {
        mut identities,
        standings,
    } = identities::identify(&contributions, &rules.tree);
    let notes: Vec<_> = contributions.iter_mut().filter_map(take_notes).collect();
    let mut heard: Vec<_> = standings
        .into_iter()
        .zip(contributions)
        .filter(|(standing, _)| rules.hears(*standing))
        .collect();

    let is_deep = circumstances.is_deep;
    let (mut file_info, mut metadata) = merge_facts(&mut heard);
    let unreported = heard
        .iter()
        .map(|(_, contribution)| &contribution.output.unreported)
        .find(|unreported| !unreported.is_empty())
        .cloned()
        .unwrap_or_default();
    let Judgement {
        status: mut file_status,
        depth,
        mut findings,
    } = judge::judge(&mut heard, &identities[0], circumstances);
    findings.extend(misnamed(&identities[0], extension));

    if !rules.report_conflicts {
        identities.truncate(1);
        identities[0].version.keep_first();
        file_info.keep_first();
        file_status.keep_first();
        metadata.iter_mut().for_each(Metadata::keep_first);
    }
    FitsOutput {
        version: VERSION.to_owned(),
        timestamp: String::new(),
        status: identities::status(&identities),
        tool_output: std::iter::once(summary(&identities, depth, is_deep))
            .chain(notes)
            .collect(),
        identities,
        file_info,
        file_status,
        depth,
        findings,
        metadata,
        unreported,
        statistics: None,
    }
}

fn merge_facts(heard: &mut [(Standing, Contribution)]) -> (FileInfo, Option<Metadata>) {
    // The schema allows one genre: that of the most specific tool.
    let genres = heard.iter().filter_map(|(standing, contribution)| {
        Some((standing, contribution.output.metadata.as_ref()?))
    });
    let mut metadata = genres
        .min_by_key(|(standing, _)| **standing)
        .map(|(_, genre)| genre.emptied());
    let mut file_info = FileInfo::default();
    for (_, Contribution { tool, output, .. }) in heard {
        file_info.merge(std::mem::take(&mut output.file_info), tool);
        if let Some((merged, added)) = metadata.as_mut().zip(output.metadata.take()) {
            merged.merge(added, tool);
        }
    }
    (file_info, metadata)
}

pub(crate) fn summary_tool() -> ToolId {
    ToolId::new(SUMMARY_TOOL, VERSION)
}

fn take_notes(Contribution { tool, output, .. }: &mut Contribution) -> Option<Element> {
    let element = || {
        Element::new("tool")
            .attribute("name", tool.name())
            .attribute("version", tool.version())
    };
    (!output.notes.is_empty()).then(|| element().with(output.notes.drain(..)))
}

/// What Harvard's schema has no place for: the version of the report's format, the basis of each
/// identity, the depth of the verdict, and whether the examination was deep.
fn summary(identities: &[Identity], depth: Option<Depth>, is_deep: bool) -> Element {
    let basis = |identity: &Identity| {
        let element = Element::new("basis")
            .attribute("format", identity.format())
            .attribute("kind", identity.basis?.name());
        Some(element.text(identity.evidence().unwrap_or_default()))
    };
    Element::new("tool")
        .attribute("name", SUMMARY_TOOL)
        .attribute("version", VERSION)
        .attribute("reportFormat", REPORT_FORMAT)
        .optional("deep", is_deep.then_some(true))
        .with(identities.iter().filter_map(basis))
        .with(depth.map(|depth| Element::new("depth").text(depth.name())))
}

fn misnamed(identity: &Identity, extension: &str) -> Option<Finding> {
    let is_nameable = identity.is_from_content()
        && identity.format() != formats::EMPTY.name
        && !extension.is_empty();
    (is_nameable && !formats::suits(identity, extension)).then(|| {
        let text = format!(
            "The name ends in .{extension}, but the content is {}.",
            identity.format()
        );
        let mut finding = general::MISNAMED.finding(text);
        finding.tool = Some(summary_tool());
        finding
    })
}
