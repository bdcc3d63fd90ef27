//! The classes of characters (2.2, 2.3).

use crate::parse::text::find_byte;

/// A set of bytes, for loops that look at each one.
pub(super) struct ByteSet([bool; 256]);

impl ByteSet {
    pub(super) const fn of(members: &[u8]) -> Self {
        let (mut set, mut index) = ([false; 256], 0);
        while index < members.len() {
            set[members[index] as usize] = true;
            index += 1;
        }
        Self(set)
    }

    #[inline(always)]
    pub(super) fn has(&self, byte: u8) -> bool {
        self.0[byte as usize]
    }

    /// How many bytes at the start are members, or how many are not.
    #[inline(always)]
    pub(super) fn span(&self, bytes: &[u8], members: bool) -> usize {
        let mut len = 0;
        while len < bytes.len() && self.0[bytes[len] as usize] == members {
            len += 1;
        }
        len
    }
}

pub(super) static SPACE: ByteSet = ByteSet::of(b" \t\r\n");
pub(super) static ASCII_NAME_START: ByteSet =
    ByteSet::of(b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_:");
pub(super) static ASCII_NAME: ByteSet =
    ByteSet::of(b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_:-.0123456789");

pub(super) fn is_name_start(c: char) -> bool {
    if c.is_ascii() {
        return ASCII_NAME_START.has(c as u8);
    }
    matches!(u32::from(c),
        0xc0..=0xd6 | 0xd8..=0xf6 | 0xf8..=0x2ff | 0x370..=0x37d | 0x37f..=0x1fff | 0x200c..=0x200d | 0x2070..=0x218f
        | 0x2c00..=0x2fef | 0x3001..=0xd7ff | 0xf900..=0xfdcf | 0xfdf0..=0xfffd | 0x1_0000..=0xe_ffff)
}

pub(super) fn is_name_char(c: char) -> bool {
    is_name_start(c)
        || matches!(c, '-' | '.' | '0'..='9' | '\u{b7}' | '\u{300}'..='\u{36f}' | '\u{203f}' | '\u{2040}')
}

pub(super) fn is_public_id_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || " \r\n-'()+,./:=?;!*#@$_%".contains(c)
}

#[inline]
fn is_forbidden_control(byte: u8) -> bool {
    (byte < b' ') & (byte != b'\t') & (byte != b'\n') & (byte != b'\r')
}

/// Whether a character reference may stand for `c`. XML 1.1 lets one stand for any control
/// character but NUL.
pub(super) fn is_referable(c: char, version_1_1: bool) -> bool {
    !matches!(c, '\0' | '\u{fffe}' | '\u{ffff}')
        && (version_1_1 || !u8::try_from(c).is_ok_and(is_forbidden_control))
}

/// The line ends that XML 1.1 adds.
pub(super) fn is_new_line_end(c: char) -> bool {
    matches!(c, '\u{85}' | '\u{2028}')
}

/// The place of the first character that may not be written as itself, or that is a line end of XML
/// 1.1 alone.
pub(super) fn find_forbidden(text: &str, version_1_1: bool) -> Option<usize> {
    if version_1_1 {
        return text.find(|c| {
            !is_referable(c, false) || matches!(c, '\u{7f}'..='\u{9f}') || is_new_line_end(c)
        });
    }
    let control = find_byte(text.as_bytes(), is_forbidden_control);
    let before = &text.as_bytes()[..control.unwrap_or(text.len())];
    // U+FFFE and U+FFFF, in UTF-8.
    memchr::memchr_iter(0xef, before)
        .find(|at| matches!(before[*at..], [_, 0xbf, 0xbe | 0xbf, ..]))
        .or(control)
}
