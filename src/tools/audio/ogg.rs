//! Ogg files with no video.

use super::report::measure;
use crate::formats;
use crate::model::ToolOutput;
use crate::parse::audio::Recording;
use crate::parse::audio::ogg;
use crate::parse::audio::ogg_audio::{self, Codec};
use crate::source::{Fault, Scan};
use crate::tool::{Input, Match};
use crate::tools::{Checked, FormatTool};

pub(super) const TOOL: FormatTool = FormatTool {
    name: "fits-ogg",
    formats: &[
        &formats::OGG,
        &formats::VORBIS,
        &formats::OPUS,
        &formats::OGG_FLAC,
        &formats::SPEEX,
    ],
    probe,
    describe,
};

fn probe(input: &Input) -> Option<Match> {
    if !input.head().starts_with(ogg::MAGIC) || ogg::has_video(input.head()) {
        return None;
    }
    Some(Match::firm(
        match ogg::first_packets(input.head()).find_map(Codec::of) {
            Some(Codec::Vorbis) => &formats::VORBIS,
            Some(Codec::Opus) => &formats::OPUS,
            Some(Codec::Flac) => &formats::OGG_FLAC,
            Some(Codec::Speex) => &formats::SPEEX,
            None => &formats::OGG,
        },
    ))
}

fn describe(
    input: &Input,
    found: Match,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    if found.format == &formats::OGG {
        // With any other codec the pages are still checked.
        return ogg_audio::read(input.source(), scan, &mut Recording::default())
            .map(|()| Checked::Fully);
    }
    measure(ogg_audio::read, input, found, scan, output)
}
