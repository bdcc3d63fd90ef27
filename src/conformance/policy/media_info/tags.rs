//! Matroska's tags as fields.

use crate::conformance::policy::reading::Reading;
use crate::parse::video::{Packaging, Tags};

/// The tags that MediaInfo shows as fields of the file.
const FIELDS: [(&str, &str); 9] = [
    ("BARCODE", "BarCode"),
    ("COMMENT", "Comment"),
    ("CONTENT_TYPE", "ContentType"),
    ("COPYRIGHT", "Copyright"),
    ("DESCRIPTION", "Description"),
    ("ENCODED_BY", "EncodedBy"),
    ("ENCODER_SETTINGS", "Encoded_Library_Settings"),
    ("ORIGINAL_MEDIA_TYPE", "OriginalSourceForm"),
    ("TERMS_OF_USE", "TermsOfUse"),
];

/// The other tags that it renames, converts or drops.
const TAKEN: &str = "BITSPS BPS COMPATIBLE_BRANDS CREATION_TIME DATE_DIGITIZED DATE_ENCODED \
    DATE_RECORDED DATE_RELEASE DATE_RELEASED DATE_TAGGED DURATION ENCODER FPS HANDLER_NAME ISRC \
    LANGUAGE LABEL MAJOR_BRAND MINOR_VERSION NUMBER_OF_BYTES NUMBER_OF_FRAMES ORIGINAL PART_NUMBER \
    SAMPLE SOURCE_ID STEREO_MODE TIMECODE TITLE TOTAL_PARTS URL VENDOR_ID";

/// Of several with one name, the last counts.
pub(super) fn find<'a>(tags: &'a Tags, name: &str) -> Option<&'a str> {
    let spelled = |tag: &str| tag.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    let (_, value) = tags.iter().rfind(|(tag, _)| spelled(tag) == name)?;
    Some(value)
}

pub(super) fn read(tags: &Tags, packaging: &Packaging, name: &str) -> Reading {
    match find(tags, name) {
        _ if packaging.is_abridged => Reading::Unmeasured,
        Some("") => Reading::Unmeasured,
        value => Reading::if_stated(value),
    }
}

/// A field of the file that a tag gives.
pub(super) fn standard(packaging: &Packaging, field: &str) -> Option<Reading> {
    let (tag, _) = FIELDS.iter().find(|(_, listed)| *listed == field)?;
    Some(read(&packaging.tags, packaging, tag))
}

/// A field under `extra`. A name with small letters may be one that MediaInfo works out itself.
pub(super) fn extra(tags: &Tags, packaging: &Packaging, name: &str) -> Reading {
    let is_taken = TAKEN.split(' ').any(|taken| taken == name)
        || FIELDS.iter().any(|(tag, _)| *tag == name)
        || !name.starts_with(|c: char| c.is_ascii_alphabetic());
    match read(tags, packaging, name) {
        _ if is_taken => Reading::Unmeasured,
        Reading::Absent if name.contains(|c: char| c.is_lowercase()) => Reading::Unmeasured,
        reading => reading,
    }
}
