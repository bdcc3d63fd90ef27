//! The words of NISO Z39.87 for the codes of TIFF and Exif, which are the words that FITS uses.

use crate::model::Rational;
use crate::model::codec::decimal;
use crate::parse::image::exif::{Context, Tag};
use crate::parse::image::tiff::tag;

type Words = &'static [(u64, &'static str)];

pub(super) fn find(words: &[(u64, &'static str)], code: u64) -> Option<&'static str> {
    words
        .iter()
        .find(|(listed, _)| *listed == code)
        .map(|(_, word)| *word)
}

pub(super) fn joined(numbers: &[Rational], separator: &str) -> String {
    numbers
        .iter()
        .copied()
        .map(decimal)
        .collect::<Vec<_>>()
        .join(separator)
}

pub(super) const ORIENTATIONS: Words = &[
    (1, "normal*"),
    (2, "normal, image flipped"),
    (3, "normal, rotated 180°"),
    (4, "normal, image flipped, rotated 180°"),
    (5, "normal, image flipped, rotated cw 90°"),
    (6, "normal, rotated ccw 90°"),
    (7, "normal, image flipped, rotated ccw 90°"),
    (8, "normal, rotated cw 90°"),
];

pub(super) const GRAY_RESPONSE_UNIT: Tag = Tag(Context::Tiff, tag::GRAY_RESPONSE_UNIT);
pub(super) const GRAY_RESPONSE_UNITS: Words = &[
    (1, "Number represents tenths of a unit"),
    (2, "Number represents hundredths of a unit"),
    (3, "Number represents thousandths of a unit"),
    (4, "Number represents ten-thousandths of a unit"),
    (5, "Number represents hundred-thousandths of a unit"),
];

pub(super) const CAPTURE_DEVICES: Words = &[
    (1, "transmission scanner"),
    (2, "reflection print scanner"),
    (3, "digital still camera"),
];

pub(super) const EXPOSURE_PROGRAMS: Words = &[
    (0, "Not defined"),
    (1, "Manual"),
    (2, "Normal program"),
    (3, "Aperture priority"),
    (4, "Shutter priority"),
    (5, "Creative program (biased toward depth of field)"),
    (6, "Action program (biased toward fast shutter speed)"),
    (
        7,
        "Portrait mode (for closeup photos with the background out of focus)",
    ),
    (
        8,
        "Landscape mode (for landscape photos with the background in focus)",
    ),
];

pub(super) const METERING_MODES: Words = &[
    (1, "Average"),
    (2, "Center weighted average"),
    (3, "Spot"),
    (4, "Multispot"),
    (5, "Pattern"),
    (6, "Partial"),
];

pub(super) const LIGHT_SOURCES: Words = &[
    (0, "unknown"),
    (1, "Daylight"),
    (2, "Fluorescent"),
    (3, "Tungsten (incandescent light)"),
    (4, "Flash"),
    (9, "Fine weather"),
    (10, "Cloudy weather"),
    (11, "Shade"),
    (12, "Daylight fluorescent (D 5700 - 7100K)"),
    (13, "Day white fluorescent (N 4600 - 5400K)"),
    (14, "Cool white fluorescent (W 3900 - 4500K)"),
    (15, "White fluorescent (WW 3200 - 3700K)"),
    (17, "Standard light A"),
    (18, "Standard light B"),
    (19, "Standard light C"),
    (20, "D55"),
    (21, "D65"),
    (22, "D75"),
    (23, "D50"),
    (24, "ISO studio tungsten"),
    (255, "other light source"),
];

pub(super) const SENSING_METHODS: Words = &[
    (1, "Not defined"),
    (2, "One-chip color area sensor"),
    (3, "Two-chip color area sensor"),
    (4, "Three-chip color area sensor"),
    (5, "Color sequential area sensor"),
    (7, "Trilinear sensor"),
    (8, "Color sequential linear sensor"),
];

pub(super) const ALTITUDE_REFERENCES: Words = &[
    (0, "Sea level"),
    (1, "Sea level reference (negative value)"),
];

pub(super) const DIFFERENTIALS: Words = &[
    (0, "Measurement without differential correction"),
    (1, "Differential correction applied"),
];

/// The bits of the Flash tag, from the lowest: fired, two for the returned light, two for the mode, no flash, red-eye.
pub(super) fn flash(code: u64) -> Option<String> {
    const NO_FLASH_UNIT: u64 = 0x20;
    const RED_EYE: u64 = 0x40;
    match code {
        5 => return Some("Strobe return light not detected".into()),
        7 => return Some("Strobe return light detected".into()),
        0x80.. => return None,
        _ if code & NO_FLASH_UNIT != 0 => return Some("No flash function".into()),
        _ => {}
    }
    let fired = if code & 1 == 1 {
        "Flash fired"
    } else {
        "Flash did not fire"
    };
    let mode = find(
        &[
            (1, "compulsory flash mode"),
            (2, "compulsory flash mode"),
            (3, "auto mode"),
        ],
        code >> 3 & 3,
    );
    let light = find(
        &[
            (2, "return light not detected"),
            (3, "return light detected"),
        ],
        code >> 1 & 3,
    );
    let red_eye = (code & RED_EYE != 0).then_some("red-eye reduction mode");
    let details = if mode == Some("auto mode") {
        [mode, light, red_eye]
    } else {
        [mode, red_eye, light]
    };
    Some(
        std::iter::once(fired)
            .chain(details.into_iter().flatten())
            .collect::<Vec<_>>()
            .join(", "),
    )
}
