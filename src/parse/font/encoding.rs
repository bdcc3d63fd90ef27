//! The encodings that PDF names (ISO 32000-1, annex D), and the Adobe Glyph List.

use std::collections::HashMap;
use std::sync::LazyLock;

use lopdf::{Dictionary, Object};
use read_fonts::ps::{PredefinedEncoding, Sid, agl};

pub(crate) const NOTDEF: &[u8] = b".notdef";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Standard,
    MacRoman,
    MacExpert,
    WinAnsi,
}

/// The glyph name of each code.
type Names = Vec<Option<Vec<u8>>>;

static MAC_ROMAN: LazyLock<Names> = LazyLock::new(|| names("MacRomanEncoding"));
static MAC_EXPERT: LazyLock<Names> = LazyLock::new(|| names("MacExpertEncoding"));
static WIN_ANSI: LazyLock<Names> = LazyLock::new(|| names("WinAnsiEncoding"));

impl Encoding {
    pub(crate) fn named(name: &[u8]) -> Option<Self> {
        match name {
            b"StandardEncoding" => Some(Self::Standard),
            b"MacRomanEncoding" => Some(Self::MacRoman),
            b"MacExpertEncoding" => Some(Self::MacExpert),
            b"WinAnsiEncoding" => Some(Self::WinAnsi),
            _ => None,
        }
    }

    pub(crate) fn glyph_name(self, code: u8) -> &'static [u8] {
        let names = match self {
            Self::Standard => return PredefinedEncoding::Standard.name(code).as_bytes(),
            Self::MacRoman => &MAC_ROMAN,
            Self::MacExpert => &MAC_EXPERT,
            Self::WinAnsi => &WIN_ANSI,
        };
        names[usize::from(code)].as_deref().unwrap_or(NOTDEF)
    }

    pub(crate) fn code(self, name: &[u8]) -> Option<u8> {
        (0..=u8::MAX).find(|&code| self.glyph_name(code) == name)
    }
}

/// lopdf has the tables as characters. Of a character's names, PDF uses the one that CFF does.
fn names(encoding: &str) -> Names {
    let standard = (0..).map_while(|sid| Sid::new(sid).resolve_standard().ok());
    let standard: HashMap<_, _> = standard
        .filter_map(|name| Some((listed_character(name)?, name)))
        .collect();
    let font: Dictionary = [("Type", "Font"), ("Encoding", encoding)]
        .into_iter()
        .map(|(key, name)| (key, Object::Name(name.into())))
        .collect();
    let document = lopdf::Document::new();
    let table = font.get_font_encoding(&document).ok();
    let name = |code| {
        let character = table
            .as_ref()?
            .bytes_to_string(&[code])
            .ok()?
            .chars()
            .next()?;
        let listed = || agl::char_to_name(character, &mut [0; 64]).map(Vec::from);
        match character {
            '€' => Some("Euro".into()),
            _ => standard
                .get(&character)
                .map(|name| name.to_vec())
                .or_else(listed),
        }
    };
    (0..=u8::MAX).map(name).collect()
}

/// The character that a glyph name stands for, also in the forms `uni0041` and `A.swash`.
pub(crate) fn character(name: &[u8]) -> Option<char> {
    agl::name_to_char(str::from_utf8(name).ok()?)
}

/// The character of a name that the Adobe Glyph List itself holds.
pub(crate) fn listed_character(name: &[u8]) -> Option<char> {
    let digits = name
        .strip_prefix(b"uni")
        .or(name.strip_prefix(b"u"))
        .unwrap_or_default();
    let is_numeric = digits.len() >= 4
        && digits
            .iter()
            .all(|digit| matches!(digit, b'0'..=b'9' | b'A'..=b'F'));
    if is_numeric || name.contains(&b'.') || name.contains(&b'_') {
        return None;
    }
    character(name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_glyphs_as_annex_d_does() {
        let names = |encoding: Encoding, codes: &[u8]| {
            codes
                .iter()
                .map(|&code| encoding.glyph_name(code).escape_ascii().to_string())
                .collect::<Vec<_>>()
                .join(" ")
        };
        assert_eq!(
            names(Encoding::WinAnsi, b"\x01'\x80\x81\xa0\xad\xaf\xb5\xb7"),
            ".notdef quotesingle Euro bullet space hyphen macron mu periodcentered"
        );
        assert_eq!(
            names(Encoding::MacRoman, b"\xca\xda\xdb\xde"),
            "space fraction currency fi"
        );
        assert_eq!(names(Encoding::MacExpert, b"0a"), "zerooldstyle Asmall");
        assert_eq!(names(Encoding::Standard, b"'\x80"), "quoteright .notdef");
    }

    #[test]
    fn tells_listed_names_from_made_ones() {
        let listed = [&b"union"[..], b"uni0041", b"A.swash", b"g7"].map(listed_character);
        assert_eq!(
            (listed, character(b"uni0041")),
            ([Some('∪'), None, None, None], Some('A'))
        );
    }
}
