//! Paths as URL references.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};

/// All but the slash and RFC 3986's unreserved characters, so that no name can read as a scheme, query or fragment.
const ENCODED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');

pub(crate) fn encode_path(path: &[u8]) -> String {
    percent_encode(path, ENCODED).to_string()
}
