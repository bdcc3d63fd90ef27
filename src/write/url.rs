//! Paths as URL references.

use std::path::{MAIN_SEPARATOR, Path};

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

/// The `file:` URL of an absolute path.
pub(crate) fn file_url(path: &Path) -> String {
    // After the scheme a colon is harmless, and a drive letter needs it.
    const ENCODED_AFTER_SCHEME: &AsciiSet = &ENCODED.remove(b':');
    let slashed = |&byte: &u8| {
        if char::from(byte) == MAIN_SEPARATOR {
            b'/'
        } else {
            byte
        }
    };
    let bytes = Vec::from_iter(path.as_os_str().as_encoded_bytes().iter().map(slashed));
    let encoded = percent_encode(&bytes, ENCODED_AFTER_SCHEME).to_string();
    format!("file:///{}", encoded.trim_start_matches('/'))
}
