//! The parameters of a part's `Content-Disposition` header. The multipart parser's own reading
//! gives up on a file name that is not UTF-8, and does not know `filename*`.

use encoding_rs::Encoding;
use percent_encoding::percent_decode;

use crate::parse::strings::{split_parameter_value, utf8_or_western};

pub(super) struct Disposition<'a>(Vec<(&'a [u8], Vec<u8>)>);

impl<'a> Disposition<'a> {
    pub(super) fn parse(header: &'a [u8]) -> Self {
        let mut parameters = Vec::new();
        let mut rest = header;
        while let Some(equals) = memchr::memchr(b'=', rest) {
            let start = memchr::memrchr(b';', &rest[..equals]).map_or(0, |at| at + 1);
            let name = rest[start..equals].trim_ascii();
            let (value, after) = split_parameter_value(rest[equals + 1..].trim_ascii_start());
            parameters.push((name, value));
            rest = after;
        }
        Self(parameters)
    }

    pub(super) fn get(&self, name: &str) -> Option<&[u8]> {
        let mut parameters = self.0.iter();
        let (_, value) =
            parameters.find(|(given, _)| given.eq_ignore_ascii_case(name.as_bytes()))?;
        Some(value)
    }

    /// `filename*` goes before `filename` (RFC 6266, 4.3).
    pub(super) fn file_name(&self) -> Option<String> {
        self.get("filename*")
            .and_then(extended_text)
            .filter(|name| !name.is_empty())
            .or_else(|| self.get("filename").map(text))
    }
}

/// `CHARSET'LANGUAGE'PERCENT-ENCODED` (RFC 8187, 3.2).
fn extended_text(value: &[u8]) -> Option<String> {
    let mut fields = value.splitn(3, |byte| *byte == b'\'');
    let (charset, encoded) = (fields.next()?, fields.nth(1)?);
    let bytes: Vec<u8> = percent_decode(encoded).collect();
    let stated = Encoding::for_label(charset)
        .and_then(|encoding| encoding.decode_without_bom_handling_and_without_replacement(&bytes));
    Some(stated.map_or_else(|| text(&bytes), |name| name.into_owned()))
}

/// What is not UTF-8 is taken for Windows-1252, which covers HTTP's old default of ISO 8859-1.
fn text(bytes: &[u8]) -> String {
    utf8_or_western(bytes).into_owned()
}
