//! Between PRONOM's vocabulary and ours: its names to our formats, and our formats to its PUIDs.

use super::mime_types::UNLISTED;
use super::table::*;
use crate::model::{Identity, OCTET_STREAM};

/// FITS's spelling of MIME types.
const MIME_TYPES: &[(&str, &str)] = &[
    ("application/xml", "text/xml"),
    ("application/rdf+xml", "text/xml"),
    ("audio/x-wav", "audio/x-wave"),
    ("audio/aiff", "audio/x-aiff"),
    ("audio/flac", "audio/x-flac"),
    ("application/mp4", "video/mp4"),
];

/// The identity, in our vocabulary, of a format that a registry names.
pub(crate) fn identity_of(name: &str, mime_type: &str) -> Identity {
    let names = |pattern: &str| match pattern.strip_suffix('*') {
        Some(start) => name
            .get(..start.len())
            .is_some_and(|begun| begun.eq_ignore_ascii_case(start)),
        None => name.eq_ignore_ascii_case(pattern),
    };
    let mut rows = registry_names().chain(all().map(|format| (format.name, format)));
    match rows.find(|(pattern, _)| names(pattern)) {
        Some((_, format)) => format.identity(),
        None => {
            let mime_type = match mime_type {
                "" | OCTET_STREAM => UNLISTED
                    .iter()
                    .find(|(pattern, _)| names(pattern))
                    .map_or(mime_type, |(_, customary)| customary),
                listed => listed,
            };
            Identity::new(name.to_owned(), respell(MIME_TYPES, mime_type))
        }
    }
}

/// FITS's spelling of a registry's version of `format`: Exif 2.21 is `2.2.1`.
pub(crate) fn version_of(format: &str, version: &str) -> String {
    match version.as_bytes() {
        &[major, b'.', minor, last @ b'1'..=b'9']
            if [JPEG_EXIF.name, TIFF_EXIF.name].contains(&format) =>
        {
            [major, b'.', minor, b'.', last].escape_ascii().to_string()
        }
        _ => version.to_owned(),
    }
}

fn respell(spellings: &[(&str, &str)], word: &str) -> String {
    spellings
        .iter()
        .find(|(theirs, _)| *theirs == word)
        .map_or(word, |(_, ours)| ours)
        .to_owned()
}

type Row = (&'static str, &'static str);

fn rows(format: &str) -> &'static [Row] {
    puid_rows()
        .find(|(listed, _)| listed.name == format)
        .map_or(&[], |(_, rows)| rows)
}

fn find(rows: &[Row], version: &str) -> Option<&'static str> {
    rows.iter()
        .find(|(listed, _)| listed.eq_ignore_ascii_case(version))
        .map(|(_, puid)| *puid)
}

/// Gives the PUID of a row whose key is more than the version, such as `P5 corpus`.
pub(crate) fn with_variant(identity: Identity, key: &str) -> Identity {
    match find(rows(identity.format()), key) {
        Some(puid) => identity.with_identifier("puid", puid),
        None => identity,
    }
}

/// Gives a parser's identity the PUID of its format and version, unless it has one.
///
/// `signed` is the PUID that a registry has found for the same format. One that has no row here
/// tells more than the parser can, such as one kind of WAV, and is left to stand.
pub(crate) fn with_puid(identity: Identity, signed: Option<&str>) -> Identity {
    let rows = rows(identity.format());
    let exact = identity
        .version()
        .value()
        .and_then(|version| find(rows, version));
    let puid = match signed {
        None => exact.or_else(|| find(rows, "")),
        Some(signed) if rows.iter().any(|(_, listed)| *listed == signed) => exact,
        Some(_) => None,
    };
    match (puid, identity.puid()) {
        (Some(puid), None) => identity.with_identifier("puid", puid),
        _ => identity,
    }
}
