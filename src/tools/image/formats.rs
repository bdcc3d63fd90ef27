//! One tool for each format: what it accepts, and the identity that it gives.

use super::report;
use crate::formats::{self, Format};
use crate::model::ToolOutput;
use crate::parse::image::exif::Tag;
use crate::parse::image::tiff::Tiff;
use crate::parse::image::{Picture, bmp, dpx, gif, heif, jpeg, jpeg2000, png, psd, tiff, webp};
use crate::source::{Fault, Scan, Source};
use crate::tool::Input;
use crate::tools::format_tool::{Checked, FormatTool};

/// The tool for a format that has one identity.
macro_rules! tool {
    ($name:literal, $format:ident, $parser:ident) => {
        pub(super) const $format: FormatTool = FormatTool::new(
            $name,
            |input| $parser::sniff(input.head()) || input.claims(&formats::$format),
            |input, scan, output| {
                let format = $parser::sniff(input.head()).then_some(&formats::$format);
                describe(format, $parser::read, input, scan, output)
            },
        );
    };
}

tool!("fits-gif", GIF, gif);
tool!("fits-bmp", BMP, bmp);
tool!("fits-webp", WEBP, webp);
tool!("fits-dpx", DPX, dpx);
tool!("fits-psd", PSD, psd);

pub(super) const JPEG: FormatTool = FormatTool::new(
    "fits-jpeg",
    |input| jpeg::sniff(input.head()) || input.claims(&formats::JPEG),
    describe_jpeg,
);

pub(super) const PNG: FormatTool = FormatTool::new(
    "fits-png",
    |input| png::sniff(input.head()) || input.claims(&formats::PNG),
    describe_png,
);

pub(super) const TIFF: FormatTool = FormatTool::new("fits-tiff", accepts_tiff, describe_tiff);

pub(super) const JPEG_2000: FormatTool = FormatTool::new(
    "fits-jpeg2000",
    |input| jpeg2000_family(input).is_some(),
    describe_jpeg2000,
);

pub(super) const HEIF: FormatTool = FormatTool::new(
    "fits-heif",
    |input| {
        heif::Family::sniff(input.head()).is_some()
            || input.claims(&formats::HEIF)
            || input.claims(&formats::AVIF)
    },
    describe_heif,
);

/// `format` is what the bytes show: none where only the name claims one.
fn describe(
    format: Option<&Format>,
    read: impl FnOnce(Source, &mut Scan, &mut Picture) -> Result<(), Fault>,
    input: &Input,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    let mut picture = Picture::default();
    let result = read(input.source(), scan, &mut picture);
    conclude(format, &picture, result, output)
}

fn conclude(
    format: Option<&Format>,
    picture: &Picture,
    result: Result<(), Fault>,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    output.identity = format.map(Format::identity);
    if let Some(identity) = &mut output.identity {
        identity.version.offer(picture.version.clone());
    }
    report::fill(picture, output);
    result.map(|()| Checked::Fully)
}

/// The version of Exif, such as `0221`, that a file with an Exif directory states.
fn exif_version(picture: &Picture) -> Option<String> {
    picture.exif.as_ref()?.text(Tag::ExifVersion)
}

fn describe_jpeg(
    input: &Input,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    let (mut picture, mut found) = (Picture::default(), jpeg::Applications::default());
    let result = jpeg::read(input.source(), scan, &mut picture, &mut found);
    // Editors add a bare orientation or date to JFIF files, which does not make them Exif files.
    let format = match found.jfif {
        _ if exif_version(&picture).is_some() => &formats::JPEG_EXIF,
        Some(_) => &formats::JFIF,
        None if found.has_exif => &formats::JPEG_EXIF,
        None => &formats::JPEG,
    };
    picture.version = match (
        found.jfif,
        exif_version(&picture).as_ref().map(String::as_bytes),
    ) {
        (Some([major, minor]), _) => Some(format!("{major}.{minor:02}")),
        (None, Some(&[b'0', major, minor, b'0'])) => {
            Some([major, b'.', minor].escape_ascii().to_string())
        }
        (None, Some(&[b'0', major, minor, last])) => {
            Some([major, b'.', minor, b'.', last].escape_ascii().to_string())
        }
        _ => None,
    };
    conclude(
        jpeg::sniff(input.head()).then_some(format),
        &picture,
        result,
        output,
    )
}

fn describe_png(input: &Input, scan: &mut Scan, output: &mut ToolOutput) -> Result<Checked, Fault> {
    let mut picture = Picture::default();
    let result = png::read(input.source(), scan, &mut picture);
    let format = if picture.is_animated {
        &formats::APNG
    } else {
        &formats::PNG
    };
    conclude(
        png::sniff(input.head()).then_some(format),
        &picture,
        result,
        output,
    )
}

fn accepts_tiff(input: &Input) -> bool {
    let has_magic_number = matches!(
        input.head(),
        [_, _, 42 | 43, 0, ..] | [_, _, 0, 42 | 43, ..]
    );
    let is_shown = || {
        Tiff::open(input.source()).is_ok()
            || Tiff::recover(input.source(), &mut input.scan()).is_some()
    };
    (has_magic_number && is_shown()) || input.claims(&formats::TIFF) || input.claims(&formats::DNG)
}

fn describe_tiff(
    input: &Input,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    let (mut picture, mut kind) = (Picture::default(), tiff::Kind::default());
    let tiff = scan
        .keep(Tiff::open(input.source()))
        .or_else(|| Tiff::recover(input.source(), scan));
    let Some(tiff) = tiff else {
        return Ok(Checked::Nothing);
    };
    let result = tiff::read(&tiff, scan, &mut picture, &mut kind);
    let format = match kind {
        tiff::Kind::Dng => &formats::DNG,
        tiff::Kind::Plain if exif_version(&picture).is_some() => &formats::TIFF_EXIF,
        tiff::Kind::Plain | tiff::Kind::Raw => &formats::TIFF,
    };
    conclude(Some(format), &picture, result, output)
}

const JPEG_2000_FAMILIES: [(jpeg2000::Family, &Format); 4] = [
    (jpeg2000::Family::Jp2, &formats::JP2),
    (jpeg2000::Family::Jpx, &formats::JPX),
    (jpeg2000::Family::Jph, &formats::JPEG_2000),
    (jpeg2000::Family::Codestream, &formats::J2K),
];

/// The family that the bytes show, or else the one that the name claims.
fn jpeg2000_family(input: &Input) -> Option<jpeg2000::Family> {
    let claimed = || {
        JPEG_2000_FAMILIES
            .iter()
            .find(|(_, format)| input.claims(format))
            .map(|(family, _)| *family)
    };
    jpeg2000::Family::sniff(input.head()).or_else(claimed)
}

fn describe_jpeg2000(
    input: &Input,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    let Some(family) = jpeg2000_family(input) else {
        return Ok(Checked::Nothing);
    };
    let shown = jpeg2000::Family::sniff(input.head());
    let format = JPEG_2000_FAMILIES
        .iter()
        .find(|(own, _)| Some(*own) == shown)
        .map(|(_, format)| *format);
    describe(
        format,
        |source, scan, picture| jpeg2000::read(source, family, scan, picture),
        input,
        scan,
        output,
    )
}

fn describe_heif(
    input: &Input,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    let format = heif::Family::sniff(input.head()).map(|family| match family {
        heif::Family::Heif => &formats::HEIF,
        heif::Family::Avif => &formats::AVIF,
    });
    describe(format, heif::read, input, scan, output)
}
