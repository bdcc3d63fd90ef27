//! The fields of a still image.

use super::general::format_name;
use super::spelling::endianness;
use crate::conformance::policy::reading::Reading;
use crate::formats::Format;
use crate::model::{FitsOutput, Image};
use crate::parse::image::color;

/// `None` unless the file is an image.
pub(super) fn field(
    output: &FitsOutput,
    format: Option<&'static Format>,
    name: &str,
) -> Option<Reading> {
    let image = output.image()?;
    let Some(format) = format_name(format) else {
        return Some(Reading::Unmeasured);
    };
    let scheme = match image.compression_scheme.value().map(String::as_str) {
        Some("Uncompressed") => Some("Raw"),
        scheme @ Some("LZW" | "PackBits" | "Deflate" | "RLE") => scheme,
        _ => None,
    };
    Some(match (name, format) {
        // MediaInfo names a TIFF's picture after its compression.
        ("Format", "TIFF") => Reading::if_measured(scheme),
        ("Format", "DPX" | "PNG" | "JPEG" | "JPEG 2000" | "GIF") => Reading::of(format),
        ("Format_Version", "DPX") => Reading::if_measured(output.identity().version().value()),
        ("Format_Compression", "TIFF" | "JPEG") => Reading::Absent,
        ("Format_Compression", "DPX") => Reading::if_measured(scheme),
        ("Format_Compression", "PNG") => Reading::of("Deflate"),
        ("Format_Settings_Endianness", "TIFF" | "DPX") => {
            Reading::if_measured(image.byte_order.value().copied().map(endianness))
        }
        ("Compression_Mode", "TIFF" | "DPX") => Reading::if_measured(scheme.and(Some("Lossless"))),
        ("Compression_Mode", "PNG" | "GIF") => Reading::of("Lossless"),
        ("Compression_Mode", "JPEG") => Reading::of("Lossy"),
        ("Width", _) => Reading::if_measured(image.image_width.value()),
        ("Height", _) => Reading::if_measured(image.image_height.value()),
        ("BitDepth", "TIFF" | "DPX" | "PNG" | "JPEG" | "JPEG 2000") => {
            Reading::if_measured(image.bits_per_sample.value().and_then(|bits| bits.first()))
        }
        ("ColorSpace", "TIFF" | "DPX" | "PNG" | "JPEG" | "JPEG 2000") => {
            Reading::if_measured(color_space(image, format))
        }
        _ => Reading::Unmeasured,
    })
}

fn color_space(image: &Image, format: &str) -> Option<&'static str> {
    let samples = *image.samples_per_pixel.value()?;
    Some(match (image.color_space.value()?.as_str(), samples) {
        // MediaInfo does not count a TIFF's extra samples.
        (color::RGB, _) if format == "TIFF" => "RGB",
        (color::RGB | "R,G,B", 3) => "RGB",
        (color::RGB | "R,G,B,A", 4) => "RGBA",
        (color::YCBCR, 3) => "YUV",
        (color::BLACK_IS_ZERO | color::WHITE_IS_ZERO | "Luma (Y)", 1) => "Y",
        (color::CMYK, 4) if format == "TIFF" => "CMYK",
        _ => return None,
    })
}
