//! The operations of a content stream (ISO 32000-1, 7.8.2), with its inline images (8.9.7).

use std::ops::Range;

use lopdf::{Dictionary, Object};
use memchr::memmem;

use super::codes;
use super::lexer::{Lexer, Quirks, Token, is_regular, is_space};
use super::parser::{Detail, Parser};
use crate::source::{Fault, Scan};

/// The keys of an inline image, short and in full (table 93).
const IMAGE_KEYS: [(&str, &str); 9] = [
    ("BPC", "BitsPerComponent"),
    ("CS", "ColorSpace"),
    ("D", "Decode"),
    ("DP", "DecodeParms"),
    ("F", "Filter"),
    ("H", "Height"),
    ("IM", "ImageMask"),
    ("I", "Interpolate"),
    ("W", "Width"),
];
/// How much of what follows an `EI` is read to tell the operator from image data.
pub(super) const AFTER_IMAGE: usize = 48;

/// Whether table A.1 lists `word`. PDF 1.4 has the same operators.
#[rustfmt::skip]
pub(crate) fn is_operator(word: &[u8]) -> bool {
    matches!(
        word,
        [b'b' | b'B' | b'c' | b'd' | b'f' | b'F' | b'G' | b'g' | b'h' | b'i' | b'j' | b'J' | b'K' | b'k' | b'l' | b'm'
            | b'M' | b'n' | b'q' | b'Q' | b's' | b'S' | b'v' | b'w' | b'W' | b'y' | b'\'' | b'"']
        | [b'T', b'*' | b'c' | b'd' | b'D' | b'f' | b'j' | b'J' | b'L' | b'm' | b'r' | b's' | b'w' | b'z']
        | b"b*" | b"B*" | b"BDC" | b"BI" | b"BMC" | b"BT" | b"BX" | b"cm" | b"CS" | b"cs" | b"d0" | b"d1" | b"Do"
        | b"DP" | b"EI" | b"EMC" | b"ET" | b"EX" | b"f*" | b"gs" | b"ID" | b"MP" | b"re" | b"RG" | b"rg" | b"ri"
        | b"SC" | b"sc" | b"SCN" | b"scn" | b"sh" | b"W*"
    )
}

/// Reads decoded content, one operation at a time.
pub(crate) struct Operations<'a> {
    parser: Parser<'a>,
    /// The operands of the last operation. An inline image is `BI`, with its dictionary under the full keys.
    pub operands: Vec<Object>,
    /// The stream's place in the file.
    offset: u64,
}

impl<'a> Operations<'a> {
    pub(crate) fn new(data: &'a [u8], offset: u64) -> Self {
        Self {
            parser: Parser::new(data, offset),
            operands: Vec::new(),
            offset,
        }
    }

    pub(crate) fn quirks(&self) -> Quirks {
        self.parser.lexer.quirks
    }

    /// The next operator, which need not be one that PDF defines.
    pub(crate) fn next(&mut self, scan: &Scan) -> Result<Option<&'a [u8]>, Fault> {
        let operator = self.up_to_keyword(scan)?;
        if operator == Some(b"BI") {
            self.inline_image(true, scan)?;
        }
        Ok(operator)
    }

    fn garbled(&self, what: &str) -> Fault {
        codes::BAD_CONTENTS.at(self.offset, format!("In a content stream, {what}."))
    }

    fn up_to_keyword(&mut self, scan: &Scan) -> Result<Option<&'a [u8]>, Fault> {
        self.operands.clear();
        self.parser.weight = 0;
        while let Some(token) = self.parser.lexer.next() {
            let operand = match token {
                Token::Keyword(word) if !matches!(word, b"true" | b"false" | b"null") => {
                    return Ok(Some(word));
                }
                Token::Integer(number) => Object::Integer(number),
                Token::Real(number) => Object::Real(number),
                _ => self.parser.object(token, Detail::Full, scan)?,
            };
            if let Some((_, what)) = self.parser.slip {
                return Err(self.garbled(what));
            }
            self.operands.push(operand);
            scan.check_block(size_of_val(&self.operands[..]) as u64, self.offset)?;
        }
        let lexer = &self.parser.lexer;
        if lexer.token_start < lexer.cursor() {
            Err(self.garbled("a string is never closed"))
        } else {
            Ok(None)
        }
    }

    /// Reads the image that follows a `BI`, and returns where its data lies, up to the `EI`.
    /// `is_all` says that no content lies behind the bytes that were given.
    pub(super) fn inline_image(
        &mut self,
        is_all: bool,
        scan: &Scan,
    ) -> Result<Range<usize>, Fault> {
        if self.up_to_keyword(scan)? != Some(b"ID") {
            return Err(self.garbled("an inline image has no data"));
        }
        let mut image = Dictionary::new();
        for pair in self.operands.chunks_exact(2) {
            let key = pair[0].as_name().unwrap_or_default();
            let full = IMAGE_KEYS.iter().find(|(short, _)| short.as_bytes() == key);
            image.set(
                full.map_or(key, |(_, full)| full.as_bytes()),
                pair[1].clone(),
            );
        }
        let lexer = &mut self.parser.lexer;
        let Some(data) = image_data(lexer.rest(), &image, is_all) else {
            return Err(self.garbled("an inline image never ends"));
        };
        let data = lexer.cursor() + data.start..lexer.cursor() + data.end;
        lexer.set_cursor(data.end + b"EI".len());
        self.operands = vec![Object::Dictionary(image)];
        Ok(data)
    }
}

/// The bytes of an image that has no filter. With a named colour space, there are at least so many.
fn unfiltered_len(image: &Dictionary) -> Option<usize> {
    if image.has(b"Filter") {
        return None;
    }
    let count = |key: &[u8]| usize::try_from(image.get(key).ok()?.as_i64().ok()?).ok();
    let components = match image.get(b"ColorSpace").and_then(Object::as_name) {
        Ok(b"RGB" | b"DeviceRGB") => 3,
        Ok(b"CMYK" | b"DeviceCMYK") => 4,
        _ => 1,
    };
    let row_bits = count(b"Width")?
        .checked_mul(count(b"BitsPerComponent").unwrap_or(1))?
        .checked_mul(components)?;
    row_bits.div_ceil(8).checked_mul(count(b"Height")?)
}

/// Where the data lies in `bytes`, which begin with the white space after `ID`.
fn image_data(bytes: &[u8], image: &Dictionary, is_all: bool) -> Option<Range<usize>> {
    let first_filter = match image.get(b"Filter") {
        Ok(Object::Array(filters)) => filters.first(),
        filter => filter.ok(),
    };
    let start = match bytes {
        // Bare samples can begin with a line feed of their own.
        [b'\r', b'\n', ..] if first_filter.is_some() => 2,
        [first, ..] => usize::from(is_space(*first)),
        [] => return None,
    };
    let least_len = match first_filter.and_then(|filter| filter.as_name().ok()) {
        // Its characters can spell anything but its own end mark.
        Some(b"A85" | b"ASCII85Decode") => memchr::memchr(b'~', &bytes[start..])?,
        _ => unfiltered_len(image).unwrap_or(0),
    };
    let end = match image_end(bytes, start.saturating_add(least_len)) {
        // The samples may be too few.
        None if is_all => image_end(bytes, start),
        end => end,
    };
    Some(start..end?)
}

/// The position of the `EI` that ends the image. Data can spell one too, so what is round it counts.
fn image_end(bytes: &[u8], from: usize) -> Option<usize> {
    /// Compressed data spells `EI` and an operator of one letter by chance, but not so much text.
    const LEAST_TEXT: usize = 8;
    let mut candidates = memmem::find_iter(bytes.get(from..)?, b"EI").map(|at| from + at);
    candidates.find(|&at| {
        let after = &bytes[at + 2..];
        let after = &after[..after.len().min(AFTER_IMAGE)];
        if after.first().is_some_and(|&byte| is_regular(byte)) {
            return false;
        }
        let mut keywords = Lexer::new(after).filter_map(|token| match token {
            Token::Keyword(word) => Some(word),
            _ => None,
        });
        let has_operator = keywords.next().is_some_and(is_operator);
        let is_character = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
        let is_set_off = at == from || is_space(bytes[at - 1]) || bytes[at - 1] == b'>';
        if is_set_off {
            has_operator || after.iter().all(is_character)
        } else {
            has_operator
                && after[0].is_ascii_whitespace()
                && after.iter().take(LEAST_TEXT).all(is_character)
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Limits;

    fn operators(data: &[u8]) -> Result<String, Fault> {
        let (limits, mut operations, mut words) =
            (Limits::default(), Operations::new(data, 0), Vec::new());
        while let Some(word) = operations.next(&Scan::new(&limits, true, 0))? {
            words.push(format!(
                "{}:{}",
                word.escape_ascii(),
                operations.operands.len()
            ));
        }
        Ok(words.join(" "))
    }

    #[test]
    fn passes_over_image_data_that_spells_its_end() {
        assert_eq!(
            operators(b"BI/W 6/H 1/BPC 8/CS/G ID  EI Q EI [(a)1]TJ").unwrap(),
            "BI:1 TJ:1"
        );
        assert_eq!(
            operators(b"1 0 m BI/F/Fl ID \x80 EI \x81\x82 EI Q").unwrap(),
            "m:2 BI:1 Q:0"
        );
        assert_eq!(
            operators(b"BI/F/Fl ID \x80EI f \x81\x82EI Q").unwrap(),
            "BI:1 Q:0"
        );
    }

    #[test]
    fn refuses_content_that_breaks_off() {
        for data in [&b"(open Tj"[..], b"[1 2", b"BI/W 1 ID \x80", b"BI/W 1"] {
            assert_eq!(operators(data).unwrap_err().code, &codes::BAD_CONTENTS);
        }
    }
}
