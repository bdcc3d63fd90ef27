//! Whether the first bytes of a file are text, and in what code units.

use std::borrow::Cow;

use crate::source::Endian;

/// Text in a legacy code page has white space somewhere in this many bytes; raw samples need not.
const LONGEST_WORD: usize = 2048;
/// Unmarked UTF-16 that is not mostly ASCII has a space or line break at least this often.
const UNITS_PER_SPACE: usize = 40;
/// Random bytes have a control character in every eleven.
const UNITS_PER_STRAY: usize = 50;

/// Bytes that are tested together, with vector instructions.
const BLOCK: usize = 256;

/// The code units of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Units {
    /// ASCII, UTF-8 or a legacy code page.
    Bytes,
    Utf16(Endian),
    Utf32(Endian),
}

impl Units {
    pub(crate) fn width(self) -> usize {
        match self {
            Self::Bytes => 1,
            Self::Utf16(_) => 2,
            Self::Utf32(_) => 4,
        }
    }

    /// The bytes that a text took in the file, given that UTF-16 and UTF-32 have been turned into
    /// UTF-8.
    pub(crate) fn stored_len(self, text: &[u8]) -> u64 {
        let stored = |byte: &u8| match byte {
            0x80..=0xbf => 0,
            0xf0.. => 4,
            _ => self.width() as u64,
        };
        if self == Self::Bytes {
            text.len() as u64
        } else {
            text.iter().map(stored).sum()
        }
    }

    /// The value of each whole unit of `bytes`.
    pub(crate) fn values(
        self,
        bytes: &[u8],
    ) -> impl DoubleEndedIterator<Item = u32> + ExactSizeIterator + Clone {
        let push = |value: u32, byte: &u8| value << 8 | u32::from(*byte);
        bytes
            .chunks_exact(self.width())
            .map(move |unit| match self {
                Self::Utf16(Endian::Little) | Self::Utf32(Endian::Little) => {
                    unit.iter().rev().fold(0, push)
                }
                _ => unit.iter().fold(0, push),
            })
    }
}

/// How a text is laid out in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Form {
    pub units: Units,
    /// The length of the byte-order mark; 0 if there is none.
    pub mark: usize,
}

impl Form {
    /// The form that a byte-order mark states.
    pub(crate) fn marked(head: &[u8]) -> Option<Self> {
        let (units, mark) = match head {
            [0xef, 0xbb, 0xbf, ..] => (Units::Bytes, 3),
            [0xff, 0xfe, 0, 0, ..] => (Units::Utf32(Endian::Little), 4),
            [0, 0, 0xfe, 0xff, ..] => (Units::Utf32(Endian::Big), 4),
            [0xff, 0xfe, ..] => (Units::Utf16(Endian::Little), 2),
            [0xfe, 0xff, ..] => (Units::Utf16(Endian::Big), 2),
            _ => return None,
        };
        Some(Self { units, mark })
    }

    /// The form of the text that `head` begins, if it is text.
    pub(crate) fn of_text(head: &[u8]) -> Option<Self> {
        if let Some(form) = Self::marked(head) {
            return holds_text(&head[form.mark..], form.units).then_some(form);
        }
        let fits = |units: &Units| holds_text(head, *units) && reads_as_words(head, *units);
        let units = Some(Units::Bytes).filter(fits).or_else(|| {
            let endian = likely_byte_order(head);
            [Units::Utf32(endian), Units::Utf16(endian)]
                .into_iter()
                .find(fits)
        })?;
        Some(Self { units, mark: 0 })
    }

    /// For a head that is not [text](Self::of_text) only for a few stray characters.
    pub(crate) fn of_nearly_text(head: &[u8]) -> Option<Self> {
        let form = Self::marked(head).unwrap_or(Self {
            units: Units::Bytes,
            mark: 0,
        });
        let (body, width) = (&head[form.mark..], form.units.width());
        // Zeros at the end are how a failed write often leaves a text.
        let whole = &body[..body.len() - body.len() % width];
        let count = (whole.len() - zeros_at_end(whole)).div_ceil(width);
        let allowed = count.div_ceil(UNITS_PER_STRAY);
        let mut strays = 0;
        let has_few = whole[..count * width].chunks(BLOCK).all(|block| {
            strays += count_controls(block, form.units);
            strays <= allowed
        });
        ((count > 0 && has_few) || (head.is_ascii() && !head.contains(&0))).then_some(form)
    }

    /// The ASCII characters of `head`, with every other as 0x80: enough to tell one kind of markup
    /// from another.
    pub(crate) fn outline(self, head: &[u8]) -> Cow<'_, [u8]> {
        match self.units {
            Units::Bytes => Cow::Borrowed(&head[self.mark..]),
            wide => wide
                .values(&head[self.mark..])
                .map(|value| value.min(0x80) as u8)
                .collect(),
        }
    }
}

/// Whether `head`, the start of a file, is text: ASCII, UTF-8, UTF-16 or UTF-32, marked or not, or
/// a legacy code page.
pub(crate) fn looks_like_text(head: &[u8]) -> bool {
    Form::of_text(head).is_some()
}

/// The control characters that text does not use: all but bell to carriage return, DOS's end of
/// file, and escape.
#[inline]
pub(super) fn is_binary_control(byte: u8) -> bool {
    (byte < 0x07) | ((byte > 0x0d) & (byte < 0x20) & (byte != 0x1a) & (byte != 0x1b))
}

/// The place of the first byte of a rare kind. A test that has no branches is run with vector
/// instructions.
#[inline]
pub(crate) fn find_byte(bytes: &[u8], is_rare: impl Fn(u8) -> bool) -> Option<usize> {
    let holds_one = |block: &[u8]| {
        block
            .iter()
            .fold(0, |found, byte| found | u8::from(is_rare(*byte)))
            != 0
    };
    let start = bytes.chunks(BLOCK).position(holds_one)? * BLOCK;
    bytes[start..]
        .iter()
        .position(|byte| is_rare(*byte))
        .map(|index| start + index)
}

/// How many units of a [block](BLOCK) are control characters that text does not use.
fn count_controls(block: &[u8], units: Units) -> usize {
    if units == Units::Bytes {
        let each = block.iter().map(|byte| u16::from(is_binary_control(*byte)));
        return each.sum::<u16>().into();
    }
    let is_control = |value: &u32| u8::try_from(*value).is_ok_and(is_binary_control);
    units.values(block).filter(is_control).count()
}

fn zeros_at_end(bytes: &[u8]) -> usize {
    bytes.iter().rev().take_while(|byte| **byte == 0).count()
}

/// The high byte of an ASCII character is zero.
fn likely_byte_order(head: &[u8]) -> Endian {
    let lead = |unit: &[u8; 2]| i32::from(unit[0] == 0) - i32::from(unit[1] == 0);
    if head.as_chunks().0.iter().map(lead).sum::<i32>() > 0 {
        Endian::Big
    } else {
        Endian::Little
    }
}

fn holds_text(bytes: &[u8], units: Units) -> bool {
    let is_text = |c: char| {
        !u8::try_from(c).is_ok_and(is_binary_control) && !matches!(c, '\u{fffe}' | '\u{ffff}')
    };
    match units {
        Units::Bytes => find_byte(bytes, is_binary_control).is_none(),
        Units::Utf32(_) => units
            .values(bytes)
            .all(|value| char::from_u32(value).is_some_and(is_text)),
        Units::Utf16(_) => {
            let mut characters = char::decode_utf16(units.values(bytes).map(|value| value as u16));
            // The head may end between the halves of a pair.
            characters
                .find(|c| !c.as_ref().is_ok_and(|c| is_text(*c)))
                .is_none_or(|bad| bad.is_err() && characters.next().is_none())
        }
    }
}

/// With no mark, the lack of control characters is not evidence enough.
fn reads_as_words(head: &[u8], units: Units) -> bool {
    let count = head.len() / units.width();
    if units == Units::Bytes {
        let unicode = simdutf8::compat::from_utf8(head)
            .err()
            .is_none_or(|error| error.error_len().is_none());
        // A run of 0xFF is erased flash memory or padding, not a row of "ÿ".
        let spaced = count < LONGEST_WORD || head.iter().any(u8::is_ascii_whitespace);
        return count > 0 && (unicode || (spaced && !head.starts_with(&[0xff; 4])));
    }
    let ascii = units
        .values(head)
        .filter_map(|value| u8::try_from(value).ok().filter(u8::is_ascii));
    let spaces = ascii.clone().filter(u8::is_ascii_whitespace).count();
    // Fewer than three units, or spaces, can be the small numbers of any binary header.
    let mostly_ascii = count >= 3 && ascii.count() * 4 >= count * 3;
    mostly_ascii || (spaces >= 3 && spaces * UNITS_PER_SPACE >= count)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(to_bytes).collect()
    }

    #[test]
    fn finds_the_units_of_unmarked_text() {
        let units = |bytes: &[u8]| Form::of_text(bytes).map(|form| form.units);
        assert_eq!(units(b"caf\xe9 cr\xe8me\r\n\x1a"), Some(Units::Bytes));
        assert_eq!(
            units(&utf16("plain words", u16::to_le_bytes)),
            Some(Units::Utf16(Endian::Little))
        );
        assert_eq!(
            units(&utf16("раз два три четыре", u16::to_be_bytes)),
            Some(Units::Utf16(Endian::Big))
        );
        // In the other order this one is text too: ideographs, with U+2000 as a space.
        assert_eq!(
            units(&utf16(
                "\u{2000}a\u{2000}b\u{2000} plain words",
                u16::to_be_bytes
            )),
            Some(Units::Utf16(Endian::Big))
        );
        assert_eq!(
            units(b"a\0\0\0b\0\0\0c\0\0\0"),
            Some(Units::Utf32(Endian::Little))
        );
    }

    #[test]
    fn binary_data_is_not_text() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let noise: Vec<u8> = std::iter::repeat_with(|| random.u8(..)).take(256).collect();
            assert!(!looks_like_text(&noise));
        }
        for bytes in [
            &b""[..],
            &[0; 64],
            &[0xff; 64],
            b"II*\0\x08\0\0\0",
            b"\xff\xfe\x01\0\x02\0",
        ] {
            assert!(!looks_like_text(bytes), "{bytes:?}");
        }
    }
}
