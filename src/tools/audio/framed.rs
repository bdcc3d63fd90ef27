//! The formats that are a bare run of frames, often behind an ID3v2 tag: FLAC, MPEG audio and AAC.

use super::rare::is_bare_tag;
use super::report::measure;
use crate::formats::{self, Format};
use crate::parse::audio::aac::adts;
use crate::parse::audio::{flac, id3v2, mpeg, rare};
use crate::tool::{Input, Match};
use crate::tools::FormatTool;

const LAYERS: &[&Format] = &[&formats::MP1, &formats::MP2, &formats::MP3];

pub(super) const FLAC: FormatTool = FormatTool {
    name: "fits-flac",
    formats: &[&formats::FLAC],
    probe: |input| Match::when(flac::is_flac(input.source()), &formats::FLAC),
    describe: |input, found, scan, output| measure(flac::read, input, found, scan, output),
};

pub(super) const MPEG: FormatTool = FormatTool {
    name: "fits-mpeg-audio",
    formats: LAYERS,
    probe: probe_mpeg,
    describe: |input, found, scan, output| measure(mpeg::read, input, found, scan, output),
};

pub(super) const ADTS: FormatTool = FormatTool {
    name: "fits-aac",
    formats: &[&formats::ADTS],
    probe: |input| {
        Match::when(
            adts::is_adts(id3v2::skip_leading(input.source())),
            &formats::ADTS,
        )
    },
    describe: |input, found, scan, output| measure(adts::read, input, found, scan, output),
};

fn probe_mpeg(input: &Input) -> Option<Match> {
    let untagged = id3v2::skip_leading(input.source());
    let is_tagged = untagged.len() < input.source().len();
    if is_bare_tag(input) {
        return None;
    }
    if is_tagged && untagged.len() < mpeg::FrameHeader::LEN as u64 {
        // Nearly every file that starts with this tag is an MP3, and this one was cut before it
        // could show otherwise.
        return Some(Match::firm(&formats::MP3));
    }
    if flac::is_flac(untagged) || adts::is_adts(untagged) || rare::Kind::of(untagged).is_some() {
        return None;
    }
    // Frames behind other bytes are looked for only where something suggests them.
    let is_expected = is_tagged || LAYERS.iter().any(|layer| input.identified_as(layer));
    let is_named = LAYERS.iter().any(|layer| input.is_named(layer));
    let start = mpeg::find_start(untagged, is_expected || is_named).ok()??;
    let format = LAYERS[usize::from(start.header.layer) - 1];
    Some(if is_expected {
        Match::firm(format)
    } else {
        Match::at(format, start.skipped)
    })
}
