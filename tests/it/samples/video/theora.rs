//! One second of Theora and Vorbis in Ogg.

use super::{codecs, from_hex};
use crate::samples::audio::comments;
use crate::samples::audio::ogg::{FIRST, LAST, page, vorbis};

pub const SERIAL: u32 = 7;

pub fn pages() -> Vec<Vec<u8>> {
    let comments = [b"\x81theora", &comments(&["COPYRIGHT=None"])[..]].concat();
    let audio = vorbis(9);
    let first = [
        page(SERIAL, 0, FIRST, 0, &[&from_hex(codecs::THEORA_HEADER)]),
        audio[0].clone(),
    ];
    let headers = page(SERIAL, 1, 0, 0, &[&comments, b"\x82theora tables"]);
    // Twelve frames after the key frame numbered thirteen.
    let frames = page(SERIAL, 2, LAST, 13 << 6 | 12, &[&[0x20; 30]]);
    [&first[..], &[headers], &audio[1..], &[frames]].concat()
}
