//! The values of header fields: encoded words (RFC 2047) and parameters (RFC 2045 and 2231).

use encoding_rs::{Encoding, ISO_2022_JP};

use super::{base64, transfer};
use crate::parse::strings::{split_parameter_value, utf8_or_western};

/// Bytes, with their encoding if one is stated and known.
type Encoded = (Vec<u8>, Option<&'static Encoding>);

/// A value as people read it.
pub(super) fn text(value: &[u8]) -> String {
    let mut runs: Vec<Encoded> = Vec::new();
    let (mut plain_start, mut follows_word) = (0, false);
    for at in memchr::memmem::find_iter(value, b"=?") {
        if at < plain_start {
            continue;
        }
        let Some(((bytes, encoding), len)) = encoded_word(&value[at..]) else {
            continue;
        };
        let plain = &value[plain_start..at];
        if !(follows_word && plain.trim_ascii().is_empty()) {
            runs.push((plain.to_vec(), None));
        }
        match runs.last_mut() {
            // Writers split a character between words. In ISO-2022-JP each word stands alone.
            Some((run, last)) if *last == encoding && encoding != Some(ISO_2022_JP) => {
                run.extend(bytes)
            }
            _ => runs.push((bytes, encoding)),
        }
        (plain_start, follows_word) = (at + len, true);
    }
    runs.push((value[plain_start..].to_vec(), None));
    let text: String = runs.iter().map(decode).collect();
    text.replace('\t', " ")
}

fn decode((bytes, encoding): &Encoded) -> String {
    match encoding {
        Some(encoding) => encoding.decode(bytes).0.into_owned(),
        None => utf8_or_western(bytes).into_owned(),
    }
}

/// The word `=?charset?Q?text?=` with which `value` starts, and its length.
fn encoded_word(value: &[u8]) -> Option<(Encoded, usize)> {
    let mut fields = value[2..].splitn(4, |byte| *byte == b'?');
    let (label, kind, data) = (fields.next()?, fields.next()?, fields.next()?);
    if !fields.next()?.starts_with(b"=") {
        return None;
    }
    let mut bytes = Vec::new();
    match kind {
        b"B" | b"b" => bytes = base64::decode_word(data)?,
        b"Q" | b"q" => {
            let space = |byte: &u8| if *byte == b'_' { b' ' } else { *byte };
            transfer::unescape(&Vec::from_iter(data.iter().map(space)), &mut bytes);
        }
        _ => return None,
    }
    // A language can follow the name of the encoding.
    let charset = label.split(|byte| *byte == b'*').next()?;
    let len = "=????=".len() + label.len() + kind.len() + data.len();
    Some(((bytes, Encoding::for_label_no_replacement(charset)), len))
}

/// A parameter such as a file name, in which many writers also put encoded words.
pub(super) fn text_parameter(value: &[u8], name: &str) -> Option<String> {
    Some(match parameter(value, name)? {
        (bytes, None) => text(&bytes),
        encoded => decode(&encoded),
    })
}

/// The parameter `name`, put together from its sections `name*0`, `name*1*` and so on.
pub(super) fn parameter(value: &[u8], name: &str) -> Option<Encoded> {
    let (mut plain, mut sections) = (None, Vec::new());
    for (key, value) in parameters(value) {
        match key.strip_prefix(name) {
            Some("") => plain = plain.or(Some(value)),
            Some(suffix) if suffix.starts_with('*') => {
                let number: u32 = suffix.trim_matches('*').parse().unwrap_or(0);
                sections.push((number, suffix.ends_with('*'), value));
            }
            _ => {}
        }
    }
    if sections.is_empty() {
        return plain.map(|value| (value, None));
    }
    sections.sort_by_key(|(number, ..)| *number);
    let (mut bytes, mut encoding) = (Vec::new(), None);
    for (number, is_escaped, value) in sections {
        if !is_escaped {
            bytes.extend(value);
            continue;
        }
        let mut data = &value[..];
        let fields: Vec<_> = value.splitn(3, |byte| *byte == b'\'').collect();
        if let (0, &[charset, _language, rest]) = (number, &fields[..]) {
            (encoding, data) = (Encoding::for_label_no_replacement(charset), rest);
        }
        bytes.extend(percent_encoding::percent_decode(data));
    }
    Some((bytes, encoding))
}

/// Each name in lower case, with its value unquoted. A forgotten semicolon does no harm.
fn parameters(mut rest: &[u8]) -> impl Iterator<Item = (String, Vec<u8>)> {
    std::iter::from_fn(move || {
        let equals = memchr::memchr(b'=', rest)?;
        let before = rest[..equals].trim_ascii_end();
        let name = before.rsplit(|byte| b"; \t".contains(byte)).next()?;
        let value;
        (value, rest) = split_parameter_value(rest[equals + 1..].trim_ascii_start());
        Some((String::from_utf8_lossy(name).to_ascii_lowercase(), value))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decodes_encoded_words() {
        for (value, wanted) in [
            ("=?ISO-8859-1?Q?Andr=E9_P?= <a@b>", "André P <a@b>"),
            ("Re: =?utf-8?B?w6k=?=\t=?koi8-r*ru?q?=C4=C1?=", "Re: éда"),
            ("=?utf-8?Q?=C3?= =?UTF-8?Q?=A9?= x", "é x"),
            (
                "=?iso-2022-jp?B?GyRCRnwbKEI=?= =?iso-2022-jp?B?GyRCS1wbKEI=?=",
                "日本",
            ),
            ("what =? is =?x?Z?this?=", "what =? is =?x?Z?this?="),
        ] {
            assert_eq!(text(value.as_bytes()), wanted);
        }
    }

    #[test]
    fn joins_and_unquotes_parameters() {
        for (value, wanted) in [
            (
                r#"a/b; filename=x; NAME="a \"b\"; c.txt""#,
                r#"a "b"; c.txt"#,
            ),
            ("a/b name = two words.txt ; x=y", "two words.txt"),
            ("a; name*1=.txt; name*0*=iso-8859-1'fr'caf%E9", "café.txt"),
            ("a; name=cafe; name*=utf-8''caf%C3%A9", "café"),
            (r#"a; name="=?utf-8?B?w6k=?=.txt""#, "é.txt"),
        ] {
            assert_eq!(text_parameter(value.as_bytes(), "name").unwrap(), wanted);
        }
    }
}
