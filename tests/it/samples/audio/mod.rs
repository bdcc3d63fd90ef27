//! Audio files.

pub mod aac;
pub mod chunked;
pub mod flac;
pub mod mp3;
pub mod ogg;
pub mod rare;

use super::Sample;

pub fn all() -> Vec<Sample> {
    [
        of_stated_length(),
        vec![("silence.aac", aac::adts(20))],
        rare::all(),
    ]
    .concat()
}

/// The samples that are validated, and in which a cut shows wherever it falls.
pub fn of_stated_length() -> Vec<Sample> {
    vec![
        ("tone.wav", chunked::wav()),
        ("broadcast.wav", chunked::bwf()),
        ("long.rf64", chunked::rf64(b"RF64")),
        ("tone.aiff", chunked::aiff()),
        ("swapped.aifc", chunked::aifc(b"sowt")),
        ("tone.flac", flac::Flac::default().build()),
        ("silence.mp3", mp3::mp3()),
        ("vorbis.ogg", ogg::vorbis(1).concat()),
        ("speech.opus", ogg::opus().concat()),
        ("speech.spx", ogg::speex().concat()),
        ("flac.oga", ogg::flac().concat()),
    ]
}

/// A CRC of `width` bits, taken from the most significant bit.
pub fn crc(width: u32, polynomial: u32, start: u32, bytes: &[u8]) -> u32 {
    let step = |crc: u32, _| (crc << 1) ^ ((crc >> 31) * (polynomial << (32 - width)));
    bytes.iter().fold(start << (32 - width), |crc, byte| {
        (0..8).fold(crc ^ (u32::from(*byte) << 24), step)
    }) >> (32 - width)
}

/// The CRC of Ogg and FFV1.
pub fn crc32(bytes: &[u8]) -> u32 {
    crc(32, 0x04c1_1db7, 0, bytes)
}

/// Packs `(width, value)` fields from the most significant bit, and fills the last byte with zeros.
pub fn pack(fields: &[(u32, u64)]) -> Vec<u8> {
    let bits: Vec<_> = fields
        .iter()
        .flat_map(|&(width, value)| (0..width).rev().map(move |bit| (value >> bit & 1) as u8))
        .collect();
    bits.chunks(8)
        .map(|byte| {
            byte.iter()
                .zip((0..8).rev())
                .map(|(bit, place)| bit << place)
                .sum()
        })
        .collect()
}

/// A block of Vorbis comments.
pub fn comments(list: &[&str]) -> Vec<u8> {
    let counted = |text: &str| [&(text.len() as u32).to_le_bytes(), text.as_bytes()].concat();
    [
        counted("Lathe 2"),
        (list.len() as u32).to_le_bytes().to_vec(),
        list.iter().flat_map(|text| counted(text)).collect(),
    ]
    .concat()
}

/// `bytes` with one bit changed.
pub fn flipped(mut bytes: Vec<u8>, offset: usize) -> Vec<u8> {
    bytes[offset] ^= 0x10;
    bytes
}

pub fn position(bytes: &[u8], needle: &[u8]) -> usize {
    bytes
        .windows(needle.len())
        .position(|window| window == needle)
        .unwrap()
}
