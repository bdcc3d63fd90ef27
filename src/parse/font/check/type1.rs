//! A Type 1 program (Adobe Type 1 Font Format, chapter 7).
//!
//! Its glyphs are enciphered so that each byte depends on all before it. If the words behind the
//! last glyph can be read, the glyphs are as they were written.

use std::borrow::Cow;

use memchr::memmem;

use super::{CUT_SHORT, Flaw};
use crate::parse::pdf::lexer::decode_hex;

const CIPHER_START: &[u8] = b"currentfile eexec";
/// In the form for PCs, each stretch follows this byte, one for its kind, and its length.
const SEGMENT: u8 = 0x80;

pub(super) fn is_one(data: &[u8]) -> bool {
    matches!(data, [b'%', ..] | [SEGMENT, 1, ..]) || memmem::find(data, CIPHER_START).is_some()
}

pub(super) fn check(data: &[u8]) -> Result<(), Flaw> {
    let data = without_segment_headers(data);
    let start = [CIPHER_START, b"eexec"]
        .into_iter()
        .find_map(|word| Some(memmem::find(&data, word)? + word.len()));
    let enciphered = start.map_or(&[][..], |start| &data[start..]);
    // The first enciphered byte should not be white space, but sometimes is.
    let blanks = enciphered.len() - enciphered.trim_ascii_start().len();
    let mut starts = (blanks.saturating_sub(2)..=blanks).rev();
    let is_whole = starts.any(|start| has_all_glyphs(&decipher(&enciphered[start..])))
        // A few programs are not enciphered, and one keyed by CID keeps its glyphs in another way.
        || (start.is_none() && has_all_glyphs(&data))
        || memmem::find(&data, b"StartData").is_some();
    if is_whole { Ok(()) } else { Err(CUT_SHORT) }
}

/// Whether the dictionary of glyphs is there, and is closed.
fn has_all_glyphs(text: &[u8]) -> bool {
    let Some(start) = memmem::rfind(text, b"/CharStrings") else {
        return false;
    };
    let rest = &text[start..];
    memmem::find(rest, b"closefile").is_some()
        || memmem::find_iter(rest, b"end").any(|at| {
            rest[at - 1].is_ascii_whitespace()
                && rest.get(at + 3).is_none_or(u8::is_ascii_whitespace)
        })
}

fn without_segment_headers(mut data: &[u8]) -> Cow<'_, [u8]> {
    if data.first() != Some(&SEGMENT) {
        return Cow::Borrowed(data);
    }
    let mut joined = Vec::with_capacity(data.len());
    while let [SEGMENT, 1 | 2, a, b, c, d, rest @ ..] = data {
        let len = u32::from_le_bytes([*a, *b, *c, *d]) as usize;
        let (segment, after) = rest.split_at(len.min(rest.len()));
        joined.extend_from_slice(segment);
        data = after;
    }
    joined.extend_from_slice(data);
    Cow::Owned(joined)
}

/// Four hexadecimal digits at the start mean that all of it is spelled so (section 7.2).
fn decipher(enciphered: &[u8]) -> Vec<u8> {
    let is_hex = enciphered.iter().take(4).all(u8::is_ascii_hexdigit);
    let mut text = if is_hex {
        decode_hex(enciphered)
    } else {
        enciphered.to_vec()
    };
    let mut key: u16 = 55_665;
    for byte in &mut text {
        let cipher = *byte;
        *byte ^= (key >> 8) as u8;
        key = key
            .wrapping_add(cipher.into())
            .wrapping_mul(52_845)
            .wrapping_add(22_719);
    }
    text
}
