//! Strict decoding of a stream of text, a piece at a time.

use std::io::Read;

use encoding_rs::{DecoderResult, Encoding};

use super::Units;
use crate::source::{Endian, Fault, general};

/// Pieces start small, so that a reader of the start reads little, and double.
const FIRST_PIECE: usize = 8 << 10;
const LARGEST_PIECE: usize = 64 << 10;

/// A character encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Charset {
    Ascii,
    Latin1,
    Utf8,
    Utf16(Endian),
    Utf32(Endian),
    Legacy(&'static Encoding),
}

impl Charset {
    /// The Unicode encoding that has these code units.
    pub(crate) fn unicode(units: Units) -> Self {
        match units {
            Units::Bytes => Self::Utf8,
            Units::Utf16(endian) => Self::Utf16(endian),
            Units::Utf32(endian) => Self::Utf32(endian),
        }
    }

    /// The encoding of a name. One that leaves the byte order open takes it from `units`.
    pub(crate) fn named(label: &str, units: Units) -> Option<Self> {
        let found = match units {
            Units::Utf16(endian) | Units::Utf32(endian) => endian,
            Units::Bytes => Endian::Big,
        };
        // The web's table, which encoding_rs follows, takes ASCII and Latin-1 for windows-1252, and
        // has no UTF-32.
        Some(match label.to_ascii_lowercase().as_str() {
            "us-ascii" | "ascii" | "ansi_x3.4-1968" | "iso646-us" => Self::Ascii,
            "iso-8859-1" | "iso8859-1" | "iso_8859-1" | "latin1" | "latin-1" | "l1" => Self::Latin1,
            "utf-16" | "utf16" | "ucs-2" | "iso-10646-ucs-2" | "unicode" => Self::Utf16(found),
            "utf-32" | "utf32" | "ucs-4" | "iso-10646-ucs-4" => Self::Utf32(found),
            "utf-32le" => Self::Utf32(Endian::Little),
            "utf-32be" => Self::Utf32(Endian::Big),
            // The names that Java and iconv write, which the web's table lacks.
            "maccyrillic" => Self::Legacy(encoding_rs::X_MAC_CYRILLIC),
            "macroman" => Self::Legacy(encoding_rs::MACINTOSH),
            "cp874" => Self::Legacy(encoding_rs::WINDOWS_874),
            "cp932" => Self::Legacy(encoding_rs::SHIFT_JIS),
            "cp936" => Self::Legacy(encoding_rs::GBK),
            "cp949" => Self::Legacy(encoding_rs::EUC_KR),
            "cp950" => Self::Legacy(encoding_rs::BIG5),
            other => match Encoding::for_label_no_replacement(other.as_bytes())? {
                encoding if encoding == encoding_rs::UTF_8 => Self::Utf8,
                encoding if encoding == encoding_rs::UTF_16LE => Self::Utf16(Endian::Little),
                encoding if encoding == encoding_rs::UTF_16BE => Self::Utf16(Endian::Big),
                encoding => Self::Legacy(encoding),
            },
        })
    }

    /// The name in the IANA registry.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Ascii => "US-ASCII",
            Self::Latin1 => "ISO-8859-1",
            Self::Utf8 => "UTF-8",
            Self::Utf16(Endian::Little) => "UTF-16LE",
            Self::Utf16(Endian::Big) => "UTF-16BE",
            Self::Utf32(Endian::Little) => "UTF-32LE",
            Self::Utf32(Endian::Big) => "UTF-32BE",
            Self::Legacy(encoding) => encoding.name(),
        }
    }

    pub(crate) fn units(self) -> Units {
        match self {
            Self::Utf16(endian) => Units::Utf16(endian),
            Self::Utf32(endian) => Units::Utf32(endian),
            _ => Units::Bytes,
        }
    }

    /// The bytes that `text` took. In the East Asian encodings it is an estimate: two for all but
    /// ASCII.
    pub(crate) fn encoded_len(self, text: &str) -> u64 {
        (match self {
            Self::Ascii | Self::Utf8 => text.len(),
            Self::Utf16(_) => text.encode_utf16().count() * 2,
            Self::Legacy(encoding) if !encoding.is_single_byte() => {
                text.chars().map(|c| c.len_utf8().min(2)).sum()
            }
            _ => text.chars().count() * self.units().width(),
        }) as u64
    }
}

/// What follows the text that was decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Decoded {
    More,
    End,
    /// Bytes that are no character of the encoding.
    Bad,
    /// The end, in the middle of a character.
    Cut,
}

pub(crate) struct Decoder<'a> {
    input: Box<dyn Read + 'a>,
    charset: Charset,
    legacy: Option<encoding_rs::Decoder>,
    /// Bytes that are read and not yet decoded, and the offset of the first.
    raw: Vec<u8>,
    offset: u64,
    piece: usize,
    exhausted: bool,
}

impl<'a> Decoder<'a> {
    pub(crate) fn new(input: impl Read + 'a) -> Self {
        let (input, charset) = (Box::new(input), Charset::Utf8);
        Self {
            input,
            charset,
            legacy: None,
            raw: Vec::new(),
            offset: 0,
            piece: FIRST_PIECE,
            exhausted: false,
        }
    }

    /// The first bytes, from which the caller works out what to give to [`Self::begin`].
    pub(crate) fn head(&mut self) -> Result<&[u8], Fault> {
        self.load()?;
        Ok(&self.raw)
    }

    /// Sets the encoding, and passes over a byte-order mark of `mark` bytes.
    pub(crate) fn begin(&mut self, charset: Charset, mark: usize) {
        self.charset = charset;
        if let Charset::Legacy(encoding) = charset {
            self.legacy = Some(encoding.new_decoder_without_bom_handling());
        }
        self.consume(mark.min(self.raw.len()));
    }

    pub(crate) fn charset(&self) -> Charset {
        self.charset
    }

    /// Where the text decoded so far ends in the input.
    pub(crate) fn offset(&self) -> u64 {
        self.offset
    }

    /// Appends the next piece to `text`. Only after [`Decoded::More`] is there another.
    pub(crate) fn read(&mut self, text: &mut String) -> Result<Decoded, Fault> {
        if self.raw.len() < FIRST_PIECE / 2 {
            self.load()?;
        }
        let (used, bad) = match (&mut self.legacy, self.charset) {
            (Some(decoder), _) => decode_legacy(decoder, &self.raw, self.exhausted, text),
            (_, Charset::Latin1) => {
                text.push_str(&encoding_rs::mem::decode_latin1(&self.raw));
                (self.raw.len(), false)
            }
            (_, Charset::Ascii) => {
                let (used, _) =
                    decode_utf8(&self.raw[..Encoding::ascii_valid_up_to(&self.raw)], text);
                (used, used < self.raw.len())
            }
            (_, Charset::Utf16(_)) => decode_utf16(&self.raw, self.charset.units(), text),
            (_, Charset::Utf32(_)) => decode_utf32(&self.raw, self.charset.units(), text),
            _ => decode_utf8(&self.raw, text),
        };
        self.consume(used);
        Ok(match (bad, self.exhausted) {
            (true, _) => Decoded::Bad,
            (false, false) => Decoded::More,
            (false, true) if self.raw.is_empty() => Decoded::End,
            (false, true) => Decoded::Cut,
        })
    }

    fn consume(&mut self, count: usize) {
        self.raw.drain(..count);
        self.offset += count as u64;
    }

    fn load(&mut self) -> Result<(), Fault> {
        if !self.exhausted {
            self.raw.reserve(self.piece);
            let count = self
                .input
                .by_ref()
                .take(self.piece as u64)
                .read_to_end(&mut self.raw)
                .map_err(|error| {
                    Fault::from_decoder(
                        error,
                        &general::UNREADABLE,
                        self.offset,
                        "The text could not be read",
                    )
                })?;
            self.exhausted = count < self.piece;
            self.piece = (self.piece * 2).min(LARGEST_PIECE);
        }
        Ok(())
    }
}

/// How many bytes were decoded, and whether those that follow are wrong rather than incomplete.
type Progress = (usize, bool);

fn decode_utf8(raw: &[u8], text: &mut String) -> Progress {
    match simdutf8::compat::from_utf8(raw) {
        Ok(all) => {
            text.push_str(all);
            (raw.len(), false)
        }
        Err(error) => {
            text.push_str(
                simdutf8::basic::from_utf8(&raw[..error.valid_up_to()]).unwrap_or_default(),
            );
            (error.valid_up_to(), error.error_len().is_some())
        }
    }
}

fn decode_utf16(raw: &[u8], units: Units, text: &mut String) -> Progress {
    const LOW_SURROGATES: u16 = 0xdc00;
    let from_bytes = if units == Units::Utf16(Endian::Little) {
        u16::from_le_bytes
    } else {
        u16::from_be_bytes
    };
    let mut used = 0;
    for character in char::decode_utf16(raw.as_chunks().0.iter().map(|unit| from_bytes(*unit))) {
        match character {
            Ok(character) => {
                text.push(character);
                used += character.len_utf16() * 2;
            }
            Err(error) => {
                return (
                    used,
                    error.unpaired_surrogate() >= LOW_SURROGATES || used + 4 <= raw.len(),
                );
            }
        }
    }
    (used, false)
}

fn decode_utf32(raw: &[u8], units: Units, text: &mut String) -> Progress {
    let used = units
        .values(raw)
        .map_while(char::from_u32)
        .map(|character| text.push(character))
        .count()
        * 4;
    (used, used + 4 <= raw.len())
}

fn decode_legacy(
    decoder: &mut encoding_rs::Decoder,
    raw: &[u8],
    last: bool,
    text: &mut String,
) -> Progress {
    text.reserve(
        decoder
            .max_utf8_buffer_length_without_replacement(raw.len())
            .unwrap_or_default(),
    );
    match decoder.decode_to_string_without_replacement(raw, text, last) {
        (DecoderResult::Malformed(bad, after), read) => {
            (read.saturating_sub(usize::from(bad + after)), true)
        }
        (_, read) => (read, false),
    }
}
