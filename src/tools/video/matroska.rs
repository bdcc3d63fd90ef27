//! Matroska and WebM.

use super::report::{describe_audio, describe_video};
use crate::formats;
use crate::model::ToolOutput;
use crate::parse::video::{Movie, matroska};
use crate::source::{Fault, Scan};
use crate::tool::{Input, Match};
use crate::tools::{Checked, FormatTool};

pub(super) const TOOL: FormatTool = FormatTool {
    name: "fits-matroska",
    formats: &[&formats::MATROSKA, &formats::WEBM],
    probe,
    describe,
};

/// Other formats are built on EBML too. A header that is too damaged to name one is taken for Matroska's.
fn probe(input: &Input) -> Option<Match> {
    match matroska::header(input.head().into(), &mut input.scan())?
        .doc_type
        .as_str()
    {
        "matroska" | "" => Some(Match::firm(&formats::MATROSKA)),
        "webm" => Some(Match::firm(&formats::WEBM)),
        _ => None,
    }
}

fn describe(
    input: &Input,
    found: Match,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    if found.is_claim {
        return Err(matroska::refusal(input.source(), scan));
    }
    let mut movie = Movie::default();
    let read = matroska::read(input.source(), scan, &mut movie);
    if movie.is_audio_only() {
        describe_audio(&movie, output);
    } else {
        describe_video(&movie, found.format, input, output);
    }
    read.map(|()| Checked::Fully)
}
