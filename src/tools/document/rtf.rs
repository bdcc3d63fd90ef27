//! Rich Text Format.

use super::report;
use crate::formats;
use crate::model::ToolOutput;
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
    report::document(output, |properties| {
        rtf::read(input.source(), found.offset as usize, properties, scan)
    })?;
    Ok(Checked::Fully)
}
