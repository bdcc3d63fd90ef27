//! MPEG audio: silent mono frames of 32 kbit/s at 48 kHz, and their tags.

use super::{crc, pack};

pub const FRAME_LEN: usize = 96;

pub fn frame_of(header: [u8; 4], len: usize) -> Vec<u8> {
    [&header[..], &vec![0; len - 4]].concat()
}

pub fn frames(count: usize) -> Vec<u8> {
    frame_of([0xff, 0xfb, 0x14, 0xc0], FRAME_LEN).repeat(count)
}

pub fn protected_frame() -> Vec<u8> {
    let mut frame = frame_of([0xff, 0xfa, 0x14, 0xc0], FRAME_LEN);
    let check = crc(16, 0x8005, 0xffff, &[&frame[2..4], &frame[6..23]].concat()) as u16;
    frame[4..6].copy_from_slice(&check.to_be_bytes());
    frame
}

/// A first frame that holds `fields` at `offset`.
pub fn summary(offset: usize, fields: &[u8]) -> Vec<u8> {
    let mut frame = frames(1);
    frame[offset..][..fields.len()].copy_from_slice(fields);
    frame
}

/// The Xing frame that sums up `audio`, with LAME's extension.
pub fn xing(audio: &[u8]) -> Vec<u8> {
    let (count, bytes) = (
        (audio.len() / FRAME_LEN) as u64,
        (audio.len() + FRAME_LEN) as u64,
    );
    let check = reflected_crc(audio);
    let lame = pack(&[
        (12, 576),
        (12, 600),
        (32, 0),
        (32, bytes),
        (16, check.into()),
    ]);
    let mut frame = summary(
        21,
        &[
            b"Info",
            &pack(&[(32, 3), (32, count), (32, bytes)])[..],
            b"LAME3.100",
            &[0; 12],
            &lame,
        ]
        .concat(),
    );
    let check = reflected_crc(&frame[..71]);
    frame[71..73].copy_from_slice(&check.to_be_bytes());
    frame
}

fn reflected_crc(bytes: &[u8]) -> u16 {
    let mirrored: Vec<_> = bytes.iter().map(|byte| byte.reverse_bits()).collect();
    (crc(16, 0x8005, 0, &mirrored) as u16).reverse_bits()
}

/// A frame whose two granules have this gain, and so many bits of coded audio each.
pub fn frame_with(gain: u64, bits: u64, scale_factor_widths: u64) -> Vec<u8> {
    let granule = [
        (12, bits),
        (9, 0),
        (8, gain),
        (4, scale_factor_widths),
        (26, 0),
    ];
    summary(4, &pack(&[&[(18, 0)][..], &granule, &granule].concat()))
}

/// An ID3v2 tag whose one frame is a title. `text` starts with the byte that names its encoding.
pub fn id3v2(version: u8, text: &[u8], padding: usize) -> Vec<u8> {
    let header = match version {
        2 => vec![b'T', b'T', b'2', 0, 0, text.len() as u8],
        _ => vec![b'T', b'I', b'T', b'2', 0, 0, 0, text.len() as u8, 0, 0],
    };
    let body = [&header, text, &vec![0; padding]].concat();
    let size = [21, 14, 7, 0].map(|shift| (body.len() >> shift & 0x7f) as u8);
    [b"ID3", &[version, 0, 0][..], &size, &body].concat()
}

pub fn id3v1() -> Vec<u8> {
    [&b"TAGOld bells"[..], &[0; 116]].concat()
}

pub fn ape() -> Vec<u8> {
    ape_with("Track", "1")
}

pub fn ape_with(key: &str, value: &str) -> Vec<u8> {
    let item = [
        &(value.len() as u64).to_le_bytes(),
        key.as_bytes(),
        &[0],
        value.as_bytes(),
    ]
    .concat();
    let footer = [2000, 32 + item.len() as u32, 1, 0, 0, 0]
        .map(u32::to_le_bytes)
        .concat();
    [&item[..], b"APETAGEX", &footer].concat()
}

pub fn mp3() -> Vec<u8> {
    [id3v2(3, b"\0Bells", 20), xing(&frames(10)), frames(10)].concat()
}
