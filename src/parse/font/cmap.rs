//! CMaps: from the bytes of a string to CIDs, or to Unicode (ISO 32000-1, 9.7.5 and 9.10.3).

use std::borrow::Cow;

use hayro_cmap::{CMapName, CidFamily};

use super::ranges::Ranges;
use crate::parse::pdf::lexer::{Lexer, Token, decode_hex, decode_literal, decode_name, is_eol};
use crate::source::{Fault, Scan};

const LONGEST_CODE: usize = 4;
/// Adobe's CMaps have at most five, and each is tried for every character.
const MOST_CODE_SPACES: usize = 100;

/// Table 118, without the `-H` and `-V` that each has.
const BOTH_DIRECTIONS: &str = "Identity GB-EUC GBpc-EUC GBK-EUC GBKp-EUC GBK2K UniGB-UCS2 UniGB-UTF16 B5pc HKscs-B5 \
    ETen-B5 ETenms-B5 CNS-EUC UniCNS-UCS2 UniCNS-UTF16 90ms-RKSJ 90msp-RKSJ Add-RKSJ EUC Ext-RKSJ UniJIS-UCS2 \
    UniJIS-UCS2-HW UniJIS-UTF16 KSC-EUC KSCms-UHC KSCms-UHC-HW UniKS-UCS2 UniKS-UTF16";

/// Whether table 118 lists the name.
pub(crate) fn is_predefined(name: &[u8]) -> bool {
    let stem = name.strip_suffix(b"-H").or(name.strip_suffix(b"-V"));
    matches!(
        name,
        b"H" | b"V" | b"83pv-RKSJ-H" | b"90pv-RKSJ-H" | b"KSCpc-EUC-H"
    ) || BOTH_DIRECTIONS
        .split_whitespace()
        .any(|known| Some(known.as_bytes()) == stem)
}

pub(crate) fn is_identity(name: &[u8]) -> bool {
    matches!(name, b"Identity-H" | b"Identity-V")
}

/// A character code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Code {
    pub value: u32,
    pub len: u8,
}

impl Code {
    pub(crate) fn of(bytes: &[u8]) -> Self {
        let value = bytes
            .iter()
            .fold(0, |value, &byte| value << 8 | u32::from(byte));
        Self {
            value,
            len: bytes.len().min(LONGEST_CODE) as u8,
        }
    }

    /// Codes of different lengths are different codes.
    fn key(self) -> u64 {
        u64::from(self.len) << 32 | u64::from(self.value)
    }
}

/// A character collection: a `CIDSystemInfo`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Collection {
    pub registry: Option<Vec<u8>>,
    pub ordering: Option<Vec<u8>>,
    pub supplement: Option<i64>,
}

impl Collection {
    /// The collection of the predefined CMap `name`, with the supplement that table 119 gives it.
    /// Adobe has added to these CMaps since.
    pub(crate) fn as_in_pdf_1(&self, name: &[u8]) -> Self {
        let supplement = match name.strip_suffix(b"-H").or(name.strip_suffix(b"-V")) {
            Some(b"UniKS-UTF16") => Some(2),
            Some(b"HKscs-B5") => Some(3),
            Some(b"GBK2K" | b"UniGB-UTF16" | b"UniCNS-UTF16") => Some(4),
            Some(b"UniJIS-UTF16") => Some(5),
            _ => self.supplement,
        };
        Self {
            supplement,
            ..self.clone()
        }
    }

    /// Whether it is one of the four whose Unicode values Adobe publishes.
    pub(crate) fn has_known_characters(&self) -> bool {
        self.registry.as_deref() == Some(b"Adobe")
            && matches!(
                self.ordering.as_deref(),
                Some(b"GB1" | b"CNS1" | b"Japan1" | b"Korea1")
            )
    }
}

/// What a CMap falls back on.
#[derive(Default)]
enum Base {
    #[default]
    None,
    Identity,
    Adobe(Box<hayro_cmap::CMap>),
    Embedded(Box<CMap>),
    Unknown,
}

#[derive(Default)]
pub(crate) struct CMap {
    pub writing_mode: i64,
    pub collection: Collection,
    /// The operand of `usecmap`.
    pub used_name: Option<Vec<u8>>,
    pub largest_cid: u64,
    /// Whether a section of Unicode values has fewer readable entries than it announces.
    pub is_garbled: bool,
    /// The lowest and the highest bytes of each code space.
    spaces: Vec<(Vec<u8>, Vec<u8>)>,
    cids: Ranges<u64>,
    notdefs: Ranges<u64>,
    /// Where the first text of a range starts and ends in `units`.
    texts: Ranges<(usize, usize)>,
    units: Vec<u16>,
    base: Base,
}

impl CMap {
    /// One of Adobe's CMaps. With any other name, it is not [complete](Self::is_complete).
    pub(crate) fn named(name: &[u8]) -> Self {
        if is_identity(name) {
            return Self {
                base: Base::Identity,
                ..Self::default()
            };
        }
        let data = hayro_cmap::load_embedded(CMapName::from_bytes(name));
        let Some(adobe) =
            data.and_then(|data| hayro_cmap::CMap::parse(data, hayro_cmap::load_embedded))
        else {
            return Self {
                base: Base::Unknown,
                ..Self::default()
            };
        };
        let stated = adobe.metadata().character_collection.as_ref();
        let ordering = stated.and_then(|stated| match stated.family {
            CidFamily::AdobeJapan1 => Some("Japan1"),
            CidFamily::AdobeGB1 => Some("GB1"),
            CidFamily::AdobeCNS1 => Some("CNS1"),
            CidFamily::AdobeKorea1 => Some("Korea1"),
            _ => None,
        });
        let collection = Collection {
            registry: Some("Adobe".into()),
            ordering: ordering.map(Vec::from),
            supplement: stated.map(|stated| stated.supplement.into()),
        };
        Self {
            collection,
            base: Base::Adobe(Box::new(adobe)),
            ..Self::default()
        }
    }

    /// Reads what it can of a CMap file. `Err` means a limit.
    pub(crate) fn parse(data: &[u8], offset: u64, scan: &Scan) -> Result<Self, Fault> {
        let data = with_plain_comments(data);
        let (mut cmap, mut lexer) = (Self::default(), Lexer::new(&data));
        let (mut earlier, mut previous) = (None, None);
        while let Some(token) = lexer.next() {
            match (previous, token) {
                (Some(Token::Name(name)), Token::Keyword(b"usecmap")) => {
                    cmap.used_name = Some(decode_name(name))
                }
                (Some(Token::Name(key)), Token::Keyword(b"exch")) => cmap.define(key, earlier),
                (count, Token::Keyword(word)) => {
                    if let Some(section) = word.strip_prefix(b"begin") {
                        cmap.section(section, count, &mut lexer, |weight| {
                            scan.check_block(weight, offset)
                        })?;
                    }
                }
                (Some(Token::Name(key)), value) => cmap.define(key, Some(value)),
                _ => {}
            }
            (earlier, previous) = (previous, Some(token));
        }
        if let Some(name) = &cmap.used_name {
            cmap.base = Self::named(name).base;
        }
        Ok(cmap)
    }

    fn define(&mut self, key: &[u8], value: Option<Token>) {
        match (key, value) {
            (b"WMode", Some(Token::Integer(mode))) => self.writing_mode = mode,
            (b"Supplement", Some(Token::Integer(number))) => {
                self.collection.supplement = Some(number)
            }
            (b"Registry", Some(text @ (Token::Literal(_) | Token::Hex(_)))) => {
                self.collection.registry = string(text)
            }
            (b"Ordering", Some(text @ (Token::Literal(_) | Token::Hex(_)))) => {
                self.collection.ordering = string(text)
            }
            _ => {}
        }
    }

    /// `count` is the token before `begin`. Unicode values beyond that number are not part of the CMap.
    fn section(
        &mut self,
        name: &[u8],
        count: Option<Token>,
        lexer: &mut Lexer,
        check_weight: impl Fn(u64) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let announced = match count {
            Some(Token::Integer(count)) if name.starts_with(b"bf") => Some(count),
            _ => None,
        };
        let mut read = 0;
        while announced != Some(read) && self.entry(name, lexer).is_some() {
            read += 1;
            check_weight(self.own_weight() as u64)?;
        }
        self.is_garbled |= announced.is_some_and(|count| read < count);
        Ok(())
    }

    /// Reads one entry of a section; `None` at the section's end.
    fn entry(&mut self, section: &[u8], lexer: &mut Lexer) -> Option<()> {
        let is_range = section.ends_with(b"range");
        let kind = section
            .strip_suffix(b"range")
            .or(section.strip_suffix(b"char"))?;
        let low = string(lexer.next()?)?;
        let high = if is_range {
            string(lexer.next()?)?
        } else {
            low.clone()
        };
        let (first, last) = (
            Code::of(&low),
            Code {
                value: Code::of(&high).value,
                ..Code::of(&low)
            },
        );
        if kind == b"codespace" {
            if (1..=LONGEST_CODE).contains(&low.len()) && self.spaces.len() < MOST_CODE_SPACES {
                self.spaces.push((low, high));
            }
            return Some(());
        }
        match (kind, lexer.next()?) {
            (b"cid", Token::Integer(cid @ 0..)) => {
                self.cids.insert(first.key(), last.key(), cid as u64);
                self.largest_cid = self
                    .largest_cid
                    .max(cid as u64 + u64::from(last.value.saturating_sub(first.value)));
            }
            (b"notdef", Token::Integer(cid @ 0..)) => {
                self.notdefs.insert(first.key(), last.key(), cid as u64);
                self.largest_cid = self.largest_cid.max(cid as u64);
            }
            (b"bf", Token::ArrayOpen) => {
                for (text, code) in lexer.map_while(string).zip(u64::from(first.value)..) {
                    if code <= last.value.into()
                        && code <= u64::from(first.value) + u64::from(u16::MAX)
                    {
                        self.add_text(code, code, &text);
                    }
                }
            }
            (b"bf", token @ (Token::Hex(_) | Token::Literal(_))) => {
                // Only the last byte counts up, so the rest of a longer range is undefined (9.10.3).
                let last = last.value.min(first.value | 0xff);
                self.add_text(first.value.into(), last.into(), &string(token)?);
            }
            _ => {}
        }
        Some(())
    }

    fn add_text(&mut self, first: u64, last: u64, utf16: &[u8]) {
        let start = self.units.len();
        self.units
            .extend(utf16.chunks(2).map(|unit| Code::of(unit).value as u16));
        self.texts.insert(first, last, (start, self.units.len()));
    }

    pub(crate) fn set_base(&mut self, base: Self) {
        self.base = Base::Embedded(Box::new(base));
    }

    /// Whether every CMap that it builds on is at hand.
    pub(crate) fn is_complete(&self) -> bool {
        match &self.base {
            Base::Unknown => false,
            Base::Embedded(base) => base.is_complete(),
            _ => true,
        }
    }

    /// The code that `text`, which is not empty, begins with.
    pub(crate) fn first_code(&self, text: &[u8]) -> Code {
        let shortest = || {
            self.spaces
                .iter()
                .map(|(low, _)| low.len())
                .min()
                .unwrap_or(2)
        };
        Code::of(&text[..self.code_len(text).unwrap_or_else(shortest).min(text.len())])
    }

    fn code_len(&self, text: &[u8]) -> Option<usize> {
        let holds = |(low, high): &&(Vec<u8>, Vec<u8>)| {
            low.len() <= text.len()
                && low
                    .iter()
                    .zip(high)
                    .zip(text)
                    .all(|((low, high), byte)| (low..=high).contains(&byte))
        };
        self.spaces
            .iter()
            .find(holds)
            .map(|(low, _)| low.len())
            .or_else(|| match &self.base {
                Base::Identity => Some(2),
                // The crate does not give the code spaces, but no code is the start of another.
                Base::Adobe(adobe) => (1..=LONGEST_CODE.min(text.len())).find(|&len| {
                    adobe
                        .lookup_cid_code(Code::of(&text[..len]).value, len as u8)
                        .is_some()
                }),
                Base::Embedded(base) => base.code_len(text),
                Base::None | Base::Unknown => None,
            })
    }

    pub(crate) fn cid(&self, code: Code) -> Option<u32> {
        let narrow = |cid: u64| cid.try_into().unwrap_or(u32::MAX);
        let mapped = self
            .cids
            .get(code.key())
            .map(|(first, step)| narrow(first + step));
        let inherited = || match &self.base {
            Base::Identity => (code.len == 2).then_some(code.value),
            Base::Adobe(adobe) => adobe.lookup_cid_code(code.value, code.len),
            Base::Embedded(base) => base.cid(code),
            Base::None | Base::Unknown => None,
        };
        mapped
            .or_else(inherited)
            .or_else(|| self.notdefs.get(code.key()).map(|(cid, _)| narrow(cid)))
    }

    /// The text of a code in a ToUnicode CMap. Writers disagree on the length of its codes, so that is ignored.
    pub(crate) fn text(&self, code: u32) -> Option<String> {
        let Some(((start, end), step)) = self.texts.get(code.into()) else {
            return match &self.base {
                Base::Embedded(base) => base.text(code),
                Base::Adobe(adobe) => adobe.lookup_bf_string(code).map(|text| match text {
                    hayro_cmap::BfString::Char(character) => character.into(),
                    hayro_cmap::BfString::String(text) => text,
                }),
                _ => None,
            };
        };
        let mut units = self.units[start..end].to_vec();
        if let Some(last) = units.last_mut() {
            *last = last.wrapping_add(step as u16);
        }
        Some(String::from_utf16_lossy(&units))
    }

    fn own_weight(&self) -> usize {
        self.cids.weight() + self.notdefs.weight() + self.texts.weight() + 2 * self.units.len()
    }

    /// About the memory that it takes.
    pub(crate) fn weight(&self) -> usize {
        const ADOBE_WEIGHT: usize = 256 << 10;
        self.own_weight()
            + match &self.base {
                Base::Adobe(_) => ADOBE_WEIGHT,
                Base::Embedded(base) => base.weight(),
                _ => 0,
            }
    }
}

/// A CMap is PostScript, in which a form feed ends a comment too.
fn with_plain_comments(data: &[u8]) -> Cow<'_, [u8]> {
    const FORM_FEED: u8 = 0x0c;
    if !data.contains(&FORM_FEED) {
        return Cow::Borrowed(data);
    }
    let (mut plain, mut is_comment) = (data.to_vec(), false);
    for byte in &mut plain {
        if is_comment && *byte == FORM_FEED {
            *byte = b'\n';
        }
        is_comment = *byte == b'%' || (is_comment && !is_eol(*byte));
    }
    Cow::Owned(plain)
}

fn string(token: Token) -> Option<Vec<u8>> {
    match token {
        Token::Hex(raw) => Some(decode_hex(raw)),
        Token::Literal(raw) => Some(decode_literal(raw)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Limits;

    fn parse(text: &str) -> CMap {
        CMap::parse(text.as_bytes(), 0, &Scan::new(&Limits::default(), true, 0)).unwrap()
    }

    #[test]
    fn splits_and_maps_codes_of_mixed_length() {
        let mixed = parse(
            "/WMode 1 def 2 begincodespacerange <00> <7f> <8000> <ffff> endcodespacerange \
             1 begincidrange <20> <7e> 1 endcidrange 1 begincidchar <8140> 633 endcidchar",
        );
        assert_eq!((mixed.writing_mode, mixed.largest_cid), (1, 633));
        for (cmap, letter) in [(mixed, 34), (parse("/90ms-RKSJ-H usecmap"), 264)] {
            let cids = [&b"A\x81"[..], b"\x81\x40A"].map(|text| cmap.cid(cmap.first_code(text)));
            assert_eq!(cids, [Some(letter), Some(633)]);
        }
        assert!(!parse("/Private-H usecmap").is_complete());
    }

    #[test]
    fn maps_codes_to_text() {
        let cmap =
            parse("2 beginbfrange <01> <02> <d83dde00> <03> <04> [<0066006c> <0041>] endbfrange");
        let texts = [2, 3, 4, 5].map(|code| cmap.text(code).unwrap_or_default());
        assert_eq!(texts, ["😁", "fl", "A", ""]);
    }

    #[test]
    fn has_every_predefined_cmap() {
        for name in BOTH_DIRECTIONS
            .split_whitespace()
            .map(|stem| format!("{stem}-V"))
        {
            assert!(
                is_predefined(name.as_bytes()) && CMap::named(name.as_bytes()).is_complete(),
                "{name}"
            );
        }
    }
}
