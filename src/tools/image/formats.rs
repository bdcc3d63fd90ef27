//! One tool for each format: its probe, and the identity that it gives.

use super::report;
use crate::formats::{self, Format, puids};
use crate::model::ToolOutput;
use crate::parse::image::exif::Tag;
use crate::parse::image::tiff::Tiff;
use crate::parse::image::{Picture, bmp, dpx, gif, heif, jpeg, jpeg2000, png, psd, tiff, webp};
use crate::source::{Fault, Scan, Source};
use crate::tool::{Input, Match};
use crate::tools::{Checked, FormatTool};

/// The tool for a format that has one identity.
macro_rules! tool {
    ($name:literal, $format:ident, $parser:ident) => {
        pub(super) const $format: FormatTool = FormatTool {
            name: $name,
            formats: &[&formats::$format],
            probe: |input| Match::when($parser::sniff(input.head()), &formats::$format),
            describe: |input, found, scan, output| {
                describe($parser::read, input, found, scan, output)
            },
        };
    };
}

tool!("fits-gif", GIF, gif);
tool!("fits-bmp", BMP, bmp);
tool!("fits-webp", WEBP, webp);
tool!("fits-dpx", DPX, dpx);
tool!("fits-psd", PSD, psd);

pub(super) const JPEG: FormatTool = FormatTool {
    name: "fits-jpeg",
    formats: &[&formats::JPEG, &formats::JFIF, &formats::JPEG_EXIF],
    probe: |input| Match::when(jpeg::sniff(input.head()), &formats::JPEG),
    describe: describe_jpeg,
};

pub(super) const PNG: FormatTool = FormatTool {
    name: "fits-png",
    formats: &[&formats::PNG, &formats::APNG],
    probe: |input| Match::when(png::sniff(input.head()), &formats::PNG),
    describe: describe_png,
};

pub(super) const TIFF: FormatTool = FormatTool {
    name: "fits-tiff",
    formats: &[&formats::TIFF, &formats::TIFF_EXIF, &formats::DNG],
    probe: probe_tiff,
    describe: describe_tiff,
};

pub(super) const JPEG_2000: FormatTool = FormatTool {
    name: "fits-jpeg2000",
    formats: &[
        &formats::JPEG_2000,
        &formats::JP2,
        &formats::JPX,
        &formats::J2K,
    ],
    probe: |input| {
        let shown = jpeg2000::Family::sniff(input.head())?;
        let (_, format) = JPEG_2000_FAMILIES
            .iter()
            .find(|(family, _)| *family == shown)?;
        Some(Match::firm(format))
    },
    describe: describe_jpeg2000,
};

pub(super) const HEIF: FormatTool = FormatTool {
    name: "fits-heif",
    formats: &[&formats::HEIF, &formats::AVIF],
    probe: |input| {
        Some(Match::firm(match heif::Family::sniff(input.head())? {
            heif::Family::Heif => &formats::HEIF,
            heif::Family::Avif => &formats::AVIF,
        }))
    },
    describe: |input, found, scan, output| describe(heif::read, input, found, scan, output),
};

fn describe(
    read: impl FnOnce(Source, &mut Scan, &mut Picture) -> Result<(), Fault>,
    input: &Input,
    found: Match,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    let mut picture = Picture::default();
    let result = read(input.source(), scan, &mut picture);
    conclude(found.shown(), &picture, result, output)
}

/// `format` is what the bytes show: none where only the name claims one.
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
    found: Match,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    let (mut picture, mut segments) = (Picture::default(), jpeg::Applications::default());
    let result = jpeg::read(input.source(), scan, &mut picture, &mut segments);
    // Editors add a bare orientation or date to JFIF files, which does not make them Exif files.
    let format = match segments.jfif {
        _ if exif_version(&picture).is_some() => &formats::JPEG_EXIF,
        Some(_) => &formats::JFIF,
        None if segments.has_exif => &formats::JPEG_EXIF,
        None => &formats::JPEG,
    };
    picture.version = match (
        segments.jfif,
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
    let checked = conclude(found.shown().and(Some(format)), &picture, result, output);
    // PRONOM's signatures need the end of the image, which a long trailer or a cut hides.
    if !input
        .identities()
        .iter()
        .any(|identity| identity.is_from_content() && identity.puid().is_some())
    {
        let variant = match (segments.jfif, exif_version(&picture)) {
            (Some([major, minor]), _) if segments.is_jfif_first => {
                format!("JFIF {major}.{minor:02}")
            }
            (_, Some(version)) => format!("Exif {version}"),
            _ => "raw".into(),
        };
        output.identity = output
            .identity
            .take()
            .map(|identity| puids::with_variant(identity, &variant));
    }
    checked
}

fn describe_png(
    input: &Input,
    found: Match,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    let mut picture = Picture::default();
    let result = png::read(input.source(), scan, &mut picture);
    let format = if picture.is_animated {
        &formats::APNG
    } else {
        &formats::PNG
    };
    conclude(found.shown().and(Some(format)), &picture, result, output)
}

/// The byte order can be damaged in a file whose first directory still shows it to be a TIFF.
fn probe_tiff(input: &Input) -> Option<Match> {
    let has_magic_number = matches!(
        input.head(),
        [_, _, 42 | 43, 0, ..] | [_, _, 0, 42 | 43, ..]
    );
    let opens = || {
        Tiff::open(input.source()).is_ok()
            || Tiff::recover(input.source(), &mut input.scan()).is_some()
    };
    Match::when(has_magic_number && opens(), &formats::TIFF)
}

fn describe_tiff(
    input: &Input,
    _: Match,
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

fn describe_jpeg2000(
    input: &Input,
    found: Match,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    let row = JPEG_2000_FAMILIES
        .iter()
        .find(|(_, format)| *format == found.format);
    let family = row.map_or(jpeg2000::Family::Jp2, |(family, _)| *family);
    describe(
        |source, scan, picture| jpeg2000::read(source, family, scan, picture),
        input,
        found,
        scan,
        output,
    )
}
