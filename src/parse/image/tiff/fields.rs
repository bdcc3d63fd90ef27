//! The rules for the entries of a directory: their order, their place in the file, their types and counts.

use super::{Directory, Entry, FieldType, tag};
use crate::source::{Scan, codes};

codes! {
    VALUE_OUTSIDE: Malformed(Lost) "tiff.value-outside" "The values of a tag lie wholly or partly outside the file.";
    TAG_ORDER: Invalid(Rule) "tiff.tag-order" "The tags of an image directory are repeated, or not in ascending order.";
    METADATA_ORDER: Warning "tiff.metadata-tag-order" "The tags of an Exif or GPS directory are repeated or out of order.";
    UNKNOWN_TYPE: Warning "tiff.unknown-type" "A tag has a type that no specification defines; readers pass it over.";
    WRONG_TYPE: Invalid(Rule) "tiff.wrong-type" "A tag has a type, or a number of values, that its definition does not allow.";
    ODD_VALUE: Warning "tiff.odd-value" "A tag that does not affect the pixels has a value outside its definition.";
    UNALIGNED: Warning "tiff.unaligned" "A directory or a value starts at an odd offset.";
}

/// `YYYY:MM:DD HH:MM:SS`, with `0` for a digit.
const DATE_PATTERN: &[u8] = b"0000:00:00 00:00:00";
/// A longer value is not quoted in the finding.
const LONGEST_DATE: u64 = 64;

/// What holds for every directory, in a file or in an Exif block.
pub(crate) fn check_entries(directory: &Directory, scan: &mut Scan) {
    let place = directory.role.name();
    if let Some([before, entry]) = directory
        .entries
        .array_windows()
        .find(|[before, entry]| entry.tag <= before.tag)
    {
        let code = if directory.role.is_image() {
            &TAG_ORDER
        } else {
            &METADATA_ORDER
        };
        let text = format!(
            "The {place} has tag {} after tag {}.",
            tag::show(entry.tag),
            tag::show(before.tag)
        );
        scan.report(code.at(entry.offset, text));
    }
    for entry in &directory.entries {
        if entry.field_type().is_none() {
            let text = format!(
                "Tag {} of the {place} has the unknown type {}.",
                tag::show(entry.tag),
                entry.type_code
            );
            scan.report(UNKNOWN_TYPE.at(entry.offset, text));
        } else if !entry.is_whole() {
            let (name, count, start) = (
                tag::show(entry.tag),
                entry.count,
                entry.value_offset.unwrap_or(0),
            );
            let text = format!(
                "The {count} values of tag {name} start at offset {start} and run past the end."
            );
            scan.report(VALUE_OUTSIDE.at(entry.offset, text));
        }
    }
}

/// The offset of the directory, or of the first value in it, that is not on a word boundary.
pub(super) fn first_unaligned(directory: &Directory) -> Option<u64> {
    let values = directory
        .entries
        .iter()
        .filter_map(|entry| entry.value_offset);
    std::iter::once(directory.offset)
        .chain(values)
        .find(|offset| offset % 2 == 1)
}

/// The definitions of the tags of an image directory.
pub(super) fn check_definitions(directory: &Directory, scan: &mut Scan) {
    for entry in &directory.entries {
        let Some((class, fewest)) = definition(entry.tag) else {
            continue;
        };
        if !entry.field_type().is_some_and(|kind| class.admits(kind)) || entry.count < fewest {
            let (name, count) = (tag::show(entry.tag), entry.count);
            let kind = entry
                .field_type()
                .map_or("unknown".into(), |kind| format!("{kind:?}").to_uppercase());
            let text = format!(
                "Tag {name} has {count} values of the type {kind}; it must have {}.",
                class.wanted(fewest)
            );
            scan.report(WRONG_TYPE.at(entry.offset, text));
        } else if let Some(value) = odd_value(entry) {
            let text = format!(
                "Tag {} has the value '{value}', which TIFF does not define.",
                tag::show(entry.tag)
            );
            scan.report(ODD_VALUE.at(entry.offset, text));
        }
    }
}

#[derive(Clone, Copy)]
enum Class {
    /// Of any width: TIFF 6.0, section 2, asks readers to take them all.
    Unsigned,
    Fraction,
    Text,
}

impl Class {
    fn admits(self, kind: FieldType) -> bool {
        match self {
            Self::Unsigned => kind.is_unsigned(),
            Self::Fraction => kind == FieldType::Rational,
            Self::Text => matches!(kind, FieldType::Ascii | FieldType::Utf8),
        }
    }

    fn wanted(self, fewest: u64) -> String {
        match self {
            Self::Unsigned => format!("at least {fewest} of an unsigned integer type"),
            Self::Fraction => format!("{fewest} of the type RATIONAL"),
            Self::Text => "the type ASCII".into(),
        }
    }
}

/// The class of a tag's values, and how many there must be at least.
fn definition(number: u16) -> Option<(Class, u64)> {
    use tag::*;
    Some(match number {
        NEW_SUBFILE_TYPE..=PHOTOMETRIC_INTERPRETATION if !matches!(number, 260 | 261) => {
            (Class::Unsigned, 1)
        }
        THRESHHOLDING | FILL_ORDER | ORIENTATION | PLANAR_CONFIGURATION | RESOLUTION_UNIT => {
            (Class::Unsigned, 1)
        }
        STRIP_OFFSETS | SAMPLES_PER_PIXEL | ROWS_PER_STRIP | STRIP_BYTE_COUNTS => {
            (Class::Unsigned, 1)
        }
        GRAY_RESPONSE_UNIT | PREDICTOR | COLOR_MAP | TILE_WIDTH..=TILE_BYTE_COUNTS => {
            (Class::Unsigned, 1)
        }
        SUB_IFDS | SAMPLE_FORMAT | YCBCR_POSITIONING | EXIF_IFD | GPS_IFD => (Class::Unsigned, 1),
        JPEG_PROC..=JPEG_INTERCHANGE_FORMAT_LENGTH => (Class::Unsigned, 1),
        EXTRA_SAMPLES => (Class::Unsigned, 0),
        YCBCR_SUB_SAMPLING => (Class::Unsigned, 2),
        DNG_VERSION => (Class::Unsigned, 4),
        X_RESOLUTION | Y_RESOLUTION => (Class::Fraction, 1),
        WHITE_POINT => (Class::Fraction, 2),
        YCBCR_COEFFICIENTS => (Class::Fraction, 3),
        PRIMARY_CHROMATICITIES | REFERENCE_BLACK_WHITE => (Class::Fraction, 6),
        DOCUMENT_NAME..=MODEL
        | PAGE_NAME
        | SOFTWARE
        | DATE_TIME
        | ARTIST
        | HOST_COMPUTER
        | COPYRIGHT => (Class::Text, 0),
        _ => return None,
    })
}

fn odd_value(entry: &Entry) -> Option<String> {
    let outside = |highest| {
        entry
            .uint()
            .filter(|value| !(1..=highest).contains(value))
            .map(|value| value.to_string())
    };
    match entry.tag {
        tag::ORIENTATION => outside(8),
        tag::RESOLUTION_UNIT | tag::THRESHHOLDING => outside(3),
        tag::YCBCR_POSITIONING => outside(2),
        tag::DATE_TIME if entry.count > LONGEST_DATE => Some(format!("{} characters", entry.count)),
        tag::DATE_TIME => entry.text().filter(|text| {
            !text
                .bytes()
                .map(|byte| if byte.is_ascii_digit() { b'0' } else { byte })
                .eq(DATE_PATTERN.iter().copied())
        }),
        _ => None,
    }
}
