//! Ogg files with no video.

use super::report::measure;
use crate::formats::{self, Format};
use crate::model::ToolOutput;
use crate::parse::audio::ogg;
use crate::parse::audio::ogg_audio::{self, Codec};
use crate::source::{Fault, Scan};
use crate::tool::Input;
use crate::tools::{Checked, FormatTool};

pub(super) const TOOL: FormatTool = FormatTool::new("fits-ogg", accepts, describe);

fn accepts(input: &Input) -> bool {
    let claimed = [&formats::OGG, &formats::VORBIS, &formats::OPUS]
        .iter()
        .any(|format| input.claims(format));
    (input.head().starts_with(ogg::MAGIC) || claimed) && !ogg::has_video(input.head())
}

fn format(codec: Codec) -> &'static Format {
    match codec {
        Codec::Vorbis => &formats::VORBIS,
        Codec::Opus => &formats::OPUS,
        Codec::Flac => &formats::OGG_FLAC,
    }
}

fn describe(input: &Input, scan: &mut Scan, output: &mut ToolOutput) -> Result<Checked, Fault> {
    // With any other codec the pages are still checked.
    output.identity = input
        .head()
        .starts_with(ogg::MAGIC)
        .then(|| formats::OGG.identity());
    let format = ogg::first_packets(input.head())
        .find_map(Codec::of)
        .map(format);
    measure(format, ogg_audio::read, input, scan, output).map(|()| Checked::Fully)
}
