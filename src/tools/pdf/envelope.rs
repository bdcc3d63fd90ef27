//! Envelopes that seal a file with a time stamp (RFC 5544) or a signature (RFC 5652).
//!
//! The PDF in one lies so near its start that it would pass for a damaged PDF.

use crate::formats::{self, Format};
use crate::parse::pdf::frame::Header;

/// The object identifiers of the two content types, with their tags and lengths.
const TIME_STAMPED_DATA: &[u8] = b"\x06\x0b\x2a\x86\x48\x86\xf7\x0d\x01\x09\x10\x01\x1f";
const SIGNED_DATA: &[u8] = b"\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x07\x02";

pub(super) fn sniff(head: &[u8]) -> Option<&'static Format> {
    const SEQUENCE: u8 = 0x30;
    let content = match head {
        [SEQUENCE, ..=0x80, rest @ ..] => rest,
        // The length of the length.
        [SEQUENCE, long, rest @ ..] => rest.get(usize::from(long & 0x7f)..)?,
        _ => return None,
    };
    if content.starts_with(TIME_STAMPED_DATA) {
        return Some(&formats::TIME_STAMPED_DATA);
    }
    // Signed data with no PDF in it may be a bare signature, a catalogue or a list of certificates.
    (content.starts_with(SIGNED_DATA) && Header::find(head).is_some())
        .then_some(&formats::SIGNED_DATA)
}

pub(super) fn is_one(format: &Format) -> bool {
    [&formats::TIME_STAMPED_DATA, &formats::SIGNED_DATA].contains(&format)
}
