//! The short texts that binary formats hold in their fields.

use std::borrow::Cow;

use encoding_rs::Encoding;

/// The bytes before the first NUL, or all of them.
pub(crate) fn until_nul(field: &[u8]) -> &[u8] {
    &field[..memchr::memchr(0, field).unwrap_or(field.len())]
}

/// The text before the first NUL character, in an encoding of any width.
pub(crate) fn terminated(field: &[u8], encoding: &'static Encoding) -> String {
    encoding
        .decode_without_bom_handling(field)
        .0
        .split('\0')
        .next()
        .unwrap_or_default()
        .to_owned()
}

/// UTF-8 where it is that, and otherwise Windows-1252.
pub(crate) fn utf8_or_western(bytes: &[u8]) -> Cow<'_, str> {
    let western = |_| {
        encoding_rs::WINDOWS_1252
            .decode_without_bom_handling(bytes)
            .0
    };
    str::from_utf8(bytes).map_or_else(western, Cow::Borrowed)
}

/// UTF-8 where it is that, and otherwise one character for each byte.
pub(crate) fn utf8_or_latin1(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| encoding_rs::mem::decode_latin1(bytes), Cow::Borrowed)
}

/// The value of a parameter in a MIME or HTTP header, quoted or bare, and what follows it.
pub(crate) fn split_parameter_value(input: &[u8]) -> (Vec<u8>, &[u8]) {
    let Some(mut rest) = input.strip_prefix(b"\"") else {
        let (value, rest) = input.split_at(memchr::memchr(b';', input).unwrap_or(input.len()));
        return (value.trim_ascii_end().to_vec(), rest);
    };
    let mut value = Vec::new();
    loop {
        // Any other backslash stays, since some clients send a Windows path as it is.
        match rest {
            [] => return (value, rest),
            [b'"', after @ ..] => return (value, after),
            [b'\\', byte @ (b'"' | b'\\'), after @ ..] | [byte, after @ ..] => {
                value.push(*byte);
                rest = after;
            }
        }
    }
}
