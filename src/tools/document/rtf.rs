//! Rich Text Format.

use super::report;
use crate::formats;
use crate::model::{Identity, ToolOutput};
use crate::parse::document::rtf;
use crate::source::{Fault, Scan};
use crate::tool::{Input, Match};
use crate::tools::{Checked, FormatTool};

pub(super) const TOOL: FormatTool = FormatTool {
    name: "fits-rtf",
    formats: &[&formats::RTF],
    probe,
    describe,
};

fn probe(input: &Input) -> Option<Match> {
    Some(Match {
        offset: rtf::start(input.head())? as u64,
        ..Match::firm(&formats::RTF)
    })
}

fn describe(
    input: &Input,
    found: Match,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    if found.is_claim {
        return Err(rtf::BAD_HEADER.at(
            0,
            "The file does not start with {\\rtf, as an RTF document does.",
        ));
    }
    let mut version = rtf::Version::default();
    let read = report::document(output, |properties| {
        rtf::read(
            input.source(),
            found.offset as usize,
            &mut version,
            properties,
            scan,
        )
    });
    let is_signed = |identity: &Identity| identity.is_from_content() && identity.puid().is_some();
    if !has_usual_start(input.head()) || !input.identities().iter().any(is_signed) {
        output.identity = report::identity(&formats::RTF, Some(version.name()));
    }
    read.map(|()| Checked::Fully)
}

/// The signatures tell the versions apart only where the first control words are in this order,
/// with nothing between them.
fn has_usual_start(head: &[u8]) -> bool {
    let second_words = [r"\ansi", r"\mac", r"\pc", r"\adeflang"];
    head.strip_prefix(br"{\rtf1").is_some_and(|rest| {
        second_words
            .iter()
            .any(|word| rest.starts_with(word.as_bytes()))
    })
}
