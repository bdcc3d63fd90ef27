//! The formats that are measured but not validated, and an ID3 tag that stands alone.

use super::report::{describe_file, measure};
use crate::formats::{self, Format};
use crate::model::ToolOutput;
use crate::parse::audio::rare::{self, Kind};
use crate::parse::audio::{id3v2, tags};
use crate::source::{Fault, Scan};
use crate::tool::{Input, Match};
use crate::tools::{Checked, FormatTool};

/// It lists no formats, since a name alone is no reason to call one of these files damaged.
pub(super) const TOOL: FormatTool = FormatTool {
    name: "fits-rare-audio",
    formats: &[],
    probe,
    describe,
};

fn probe(input: &Input) -> Option<Match> {
    if is_bare_tag(input) {
        return Some(Match::firm(&formats::ID3));
    }
    let kind = Kind::of(id3v2::skip_leading(input.source()))?;
    Some(Match::firm(format_of(kind)))
}

/// A tag that is itself cut short is taken for the start of an MP3, unless the name says otherwise.
pub(super) fn is_bare_tag(input: &Input) -> bool {
    let rest = id3v2::skip_leading(input.source());
    id3v2::len(input.head()).is_some_and(|len| {
        let is_whole = len <= input.source().len();
        (rest.is_empty() || tags::is_id3v1(rest)) && (is_whole || input.is_named(&formats::ID3))
    })
}

fn format_of(kind: Kind) -> &'static Format {
    match kind {
        Kind::Ac3 => &formats::AC3,
        Kind::Amr => &formats::AMR,
        Kind::AmrWideband => &formats::AMR_WB,
        Kind::Au => &formats::AU,
        Kind::Caf => &formats::CAF,
        Kind::Dsdiff => &formats::DSDIFF,
        Kind::Dsf => &formats::DSF,
        Kind::EnhancedAc3 => &formats::EAC3,
        Kind::MonkeysAudio => &formats::MONKEYS_AUDIO,
        Kind::Musepack => &formats::MUSEPACK,
        Kind::TrueAudio => &formats::TRUE_AUDIO,
        Kind::WavPack => &formats::WAVPACK,
    }
}

fn describe(
    input: &Input,
    found: Match,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    if found.format == &formats::ID3 {
        let mut tags = tags::Tags::default();
        id3v2::read_leading(input.source(), scan, &mut tags)?;
        describe_file(&tags, &mut output.file_info);
    } else {
        measure(rare::read, input, found, scan, output)?;
    }
    Ok(Checked::Nothing)
}
