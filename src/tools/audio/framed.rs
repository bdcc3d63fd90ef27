//! The formats that are a bare run of frames, often behind an ID3v2 tag: FLAC, MPEG audio and AAC.

use super::report::measure;
use crate::formats::{self, Format};
use crate::parse::audio::{adts, flac, id3v2, mpeg};
use crate::parse::text::looks_like_text;
use crate::tool::Input;
use crate::tools::{Checked, FormatTool};

pub(super) const FLAC: FormatTool = FormatTool::new(
    "fits-flac",
    |input| flac_format(input).is_some() || input.claims(&formats::FLAC),
    |input, scan, output| {
        measure(flac_format(input), flac::read, input, scan, output).map(|()| Checked::Fully)
    },
);

pub(super) const MPEG: FormatTool = FormatTool::new(
    "fits-mpeg-audio",
    |input| mpeg_format(input).is_some() || LAYERS.iter().any(|layer| input.claims(layer)),
    |input, scan, output| {
        measure(mpeg_format(input), mpeg::read, input, scan, output).map(|()| Checked::Fully)
    },
);

/// symphonia passes silently over what is not a frame, so it can show damage but not its absence.
pub(super) const ADTS: FormatTool = FormatTool::new(
    "fits-aac",
    |input| adts::is_adts(id3v2::skip_leading(input.source())),
    |input, scan, output| {
        measure(Some(&formats::ADTS), adts::read, input, scan, output).map(|()| Checked::Nothing)
    },
);

static LAYERS: [&Format; 3] = [&formats::MP1, &formats::MP2, &formats::MP3];

fn flac_format(input: &Input) -> Option<&'static Format> {
    (flac::is_flac(input.source()) && !looks_like_text(input.head())).then_some(&formats::FLAC)
}

fn mpeg_format(input: &Input) -> Option<&'static Format> {
    let untagged = id3v2::skip_leading(input.source());
    let tagged = untagged.len() < input.source().len();
    if tagged && untagged.len() < mpeg::FrameHeader::LEN as u64 {
        // Nearly every file that starts with this tag is an MP3, and this one was cut before it could show otherwise.
        return Some(&formats::MP3);
    }
    if flac::is_flac(untagged) || adts::is_adts(untagged) {
        return None;
    }
    let expected = tagged
        || LAYERS
            .iter()
            .any(|layer| input.claims(layer) || input.identified_as(layer));
    let start = mpeg::find_start(untagged, expected)
        .ok()?
        .filter(|_| tagged || !looks_like_text(input.head()))?;
    Some(LAYERS[usize::from(start.header.layer) - 1])
}
