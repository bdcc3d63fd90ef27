//! WAV and AIFF.

use super::report::measure;
use crate::formats::{self, Format};
use crate::parse::audio::{aiff, wav};
use crate::parse::riff::Form;
use crate::parse::text::looks_like_text;
use crate::tool::Input;
use crate::tools::{Checked, FormatTool};

pub(super) const WAV: FormatTool = FormatTool::new(
    "fits-wav",
    |input| {
        wav_format(input).is_some() || input.claims(&formats::WAV) || input.claims(&formats::RF64)
    },
    |input, scan, output| {
        measure(wav_format(input), wav::read, input, scan, output).map(|()| Checked::Fully)
    },
);

pub(super) const AIFF: FormatTool = FormatTool::new(
    "fits-aiff",
    |input| aiff_format(input).is_some() || input.claims(&formats::AIFF),
    |input, scan, output| {
        measure(aiff_format(input), aiff::read, input, scan, output).map(|()| Checked::Fully)
    },
);

fn form<'a>(input: &Input<'a>) -> Option<Form<'a>> {
    Form::read(input.head().into())
        .ok()
        .filter(|_| !looks_like_text(input.head()))
}

fn wav_format(input: &Input) -> Option<&'static Format> {
    form(input).filter(wav::is_wave).map(|form| {
        if wav::is_64_bit(&form) {
            &formats::RF64
        } else {
            &formats::WAV
        }
    })
}

fn aiff_format(input: &Input) -> Option<&'static Format> {
    form(input).filter(aiff::is_aiff).map(|_| &formats::AIFF)
}
