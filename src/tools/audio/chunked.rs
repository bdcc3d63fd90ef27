//! WAV and AIFF.

use super::report::measure;
use crate::formats;
use crate::parse::audio::{aiff, wav};
use crate::parse::riff::Form;
use crate::tool::{Input, Match};
use crate::tools::FormatTool;

pub(super) const WAV: FormatTool = FormatTool {
    name: "fits-wav",
    formats: &[&formats::WAV, &formats::RF64],
    probe: probe_wav,
    describe: |input, found, scan, output| measure(wav::read, input, found, scan, output),
};

pub(super) const AIFF: FormatTool = FormatTool {
    name: "fits-aiff",
    formats: &[&formats::AIFF],
    probe: |input| {
        Match::when(
            aiff::is_aiff(&Form::read(input.head().into()).ok()?),
            &formats::AIFF,
        )
    },
    describe: |input, found, scan, output| measure(aiff::read, input, found, scan, output),
};

fn probe_wav(input: &Input) -> Option<Match> {
    let form = Form::read(input.head().into()).ok().filter(wav::is_wave)?;
    Some(Match::firm(if wav::is_64_bit(&form) {
        &formats::RF64
    } else {
        &formats::WAV
    }))
}
