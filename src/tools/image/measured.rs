//! One tool for the image formats that are measured, but not validated.

use super::report;
use crate::formats::{self, Format};
use crate::model::ToolOutput;
use crate::parse::image::Picture;
use crate::parse::image::measured::{exr, icon, jxl, metafile, pcx, textual, tga};
use crate::source::{Fault, Scan, Source, general};
use crate::tool::{Input, Match};
use crate::tools::{Checked, FormatTool};

pub(super) const TOOL: FormatTool = FormatTool {
    name: "fits-image-header",
    // A name alone makes no claim: nothing here can tell that a file is damaged.
    formats: &[],
    probe,
    describe,
};

/// By the digit of their mark.
const NETPBM_KINDS: [&Format; 7] = [
    &formats::PLAIN_PBM,
    &formats::PLAIN_PGM,
    &formats::PLAIN_PPM,
    &formats::PBM,
    &formats::PGM,
    &formats::PPM,
    &formats::PAM,
];

type Read = fn(Source, &mut Scan) -> Option<Picture>;

/// A format that the first bytes allow.
struct Candidate {
    format: &'static Format,
    read: Read,
    /// A header that can be read proves the format. Otherwise chance could have made it, and a
    /// registry or the name must agree.
    is_distinctive: bool,
}

fn candidate(input: &Input) -> Option<Candidate> {
    let head = input.head();
    let is_tga = || input.identified_as(&formats::TGA) || input.is_named(&formats::TGA);
    let (format, read, is_distinctive): (&Format, Read, _) = match head {
        _ if exr::sniff(head) => (&formats::OPEN_EXR, exr::read, true),
        _ if head.starts_with(jxl::CONTAINER_MARK) => (&formats::JXL, jxl::read, true),
        _ if head.starts_with(jxl::CODESTREAM_MARK) => {
            (&formats::JXL_CODESTREAM, jxl::read_codestream, false)
        }
        _ if head.starts_with(metafile::PLACEABLE_MARK) => (&formats::WMF, metafile::read, true),
        _ if let Some(kind) = textual::netpbm_kind(head) => (
            NETPBM_KINDS[usize::from(kind) - 1],
            textual::read_netpbm,
            false,
        ),
        [1, 0, 0, 0, ..] => (&formats::EMF, metafile::read_enhanced, true),
        [1 | 2, 0, 9, 0, 0, 1 | 3, ..] => (&formats::WMF, metafile::read, false),
        // The count of pictures is where a TGA file without a palette has zeros.
        [0, 0, 1, 0, 1..=u8::MAX, 0, ..] => (&formats::ICO, icon::read_windows, true),
        [0, 0, 2, 0, 1..=u8::MAX, 0, ..] => (&formats::CUR, icon::read_windows, true),
        [b'B', b'A', ..] => (&formats::OS2_BITMAP_ARRAY, icon::read_os2, true),
        [b'I', b'C', ..] | [b'P', b'T', ..] | [b'C', b'I' | b'P', ..] => {
            (&formats::OS2_ICON, icon::read_os2, true)
        }
        _ if input.is_text() => (&formats::XBM, textual::read_x_bitmap, false),
        [0x0a, ..] if !is_tga() => (&formats::PCX, pcx::read, false),
        [_, 0 | 1, 1..=3 | 9..=11, ..] => {
            (&formats::TGA, tga::read, tga::has_footer(input.source()))
        }
        _ => return None,
    };
    Some(Candidate {
        format,
        read,
        is_distinctive,
    })
}

fn probe(input: &Input) -> Option<Match> {
    let Candidate {
        format,
        read,
        is_distinctive,
    } = candidate(input)?;
    let is_named = || format.lineage().any(|format| input.is_named(format));
    // A registry's other format has this header too, or is built on it, and keeps its name.
    let is_credible =
        input.identified_as(format) || (input.is_unrecognised() && (is_distinctive || is_named()));
    Match::when(
        is_credible && read(input.source(), &mut input.scan()).is_some(),
        format,
    )
}

fn describe(
    input: &Input,
    found: Match,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    if let Some(picture) =
        candidate(input).and_then(|candidate| (candidate.read)(input.source(), scan))
    {
        if let Some(identity) = &mut output.identity {
            identity.version.offer(picture.version.clone());
        }
        report::fill(&picture, output);
    }
    if scan.validate {
        let text = format!(
            "Not checked: the image was measured from its header, but the format {} is not validated.",
            found.format.name
        );
        scan.report(general::NO_VALIDATOR.at(0, text));
    }
    Ok(Checked::Nothing)
}
