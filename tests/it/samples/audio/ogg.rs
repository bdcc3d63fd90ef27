//! Ogg streams of one second, page by page. They hold far fewer packets than that takes.

use super::flac::{Flac, block, frame};
use super::{comments, crc32, pack};

pub const CONTINUED: u8 = 1;
pub const FIRST: u8 = 2;
pub const LAST: u8 = 4;

/// A last packet whose length is a multiple of 255 goes on in the next page.
pub fn page(serial: u32, sequence: u32, flags: u8, granule: i64, packets: &[&[u8]]) -> Vec<u8> {
    let lace = |packet: &&[u8]| {
        packet
            .chunks(255)
            .map(|part| part.len() as u8)
            .collect::<Vec<_>>()
    };
    let lacing: Vec<_> = packets.iter().flat_map(lace).collect();
    let numbers = [serial, sequence, 0].map(u32::to_le_bytes).concat();
    let mut page = [
        b"OggS\0",
        &[flags][..],
        &granule.to_le_bytes(),
        &numbers,
        &[lacing.len() as u8],
        &lacing,
        &packets.concat(),
    ]
    .concat();
    let check = crc32(&page);
    page[22..26].copy_from_slice(&check.to_le_bytes());
    page
}

fn stream(serial: u32, identification: &[u8], headers: &[&[u8]], end: i64) -> Vec<Vec<u8>> {
    vec![
        page(serial, 0, FIRST, 0, &[identification]),
        page(serial, 1, 0, 0, headers),
        page(serial, 2, 0, 1000, &[&[2; 40], &[4; 255]]),
        page(serial, 3, CONTINUED | LAST, end, &[&[4; 9], &[6; 40]]),
    ]
}

pub fn vorbis_identification(channels: u8) -> Vec<u8> {
    [
        b"\x01vorbis\0\0\0\0",
        &[channels][..],
        &[44_100, 0, 96_000, 0].map(u32::to_le_bytes).concat(),
        &[0xb8, 1],
    ]
    .concat()
}

/// One codebook, floor, residue, mapping and mode: the least that a decoder accepts.
pub fn vorbis_setup() -> Vec<u8> {
    let codebook = [
        (8, 0),
        (24, 0x56_4342),
        (16, 1),
        (24, 2),
        (2, 0),
        (10, 0),
        (4, 0),
    ];
    let transform = [(6, 0), (16, 0)];
    let floor = [(6, 0), (16, 1), (5, 0), (2, 0), (4, 7)];
    let residue = [
        (6, 0),
        (16, 0),
        (24, 0),
        (24, 0),
        (24, 0),
        (6, 0),
        (8, 0),
        (4, 0),
    ];
    let mapping = [(6, 0), (16, 0), (4, 0), (24, 0)];
    let mode = [(6, 0), (1, 0), (32, 0), (8, 0), (1, 1)];
    let fields = [&codebook[..], &transform, &floor, &residue, &mapping, &mode].concat();
    // Vorbis packs from the least significant bit.
    let mirrored: Vec<(u32, u64)> = fields
        .iter()
        .map(|&(width, value): &(u32, u64)| (width, value.reverse_bits() >> (64 - width)))
        .collect();
    let packed = pack(&mirrored).into_iter().map(u8::reverse_bits);
    b"\x05vorbis".iter().copied().chain(packed).collect()
}

pub fn vorbis(serial: u32) -> Vec<Vec<u8>> {
    let comments = [b"\x03vorbis", &comments(&["TITLE=Bells"])[..], &[1]].concat();
    stream(
        serial,
        &vorbis_identification(2),
        &[&comments, &vorbis_setup()],
        44_100,
    )
}

pub fn opus_identification() -> Vec<u8> {
    [
        b"OpusHead\x01\x01",
        &312u16.to_le_bytes()[..],
        &16_000u32.to_le_bytes(),
        &[0; 3],
    ]
    .concat()
}

pub fn opus() -> Vec<Vec<u8>> {
    stream(
        1,
        &opus_identification(),
        &[&[b"OpusTags", &comments(&[])[..]].concat()],
        48_312,
    )
}

pub fn flac() -> Vec<Vec<u8>> {
    let info = Flac {
        block_sizes: (4096, 4096),
        total_samples: 44_100,
        ..Flac::default()
    }
    .stream_info();
    let identification = [b"\x7fFLAC\x01\0\0\x01fLaC", &block(0, false, &info)[..]].concat();
    vec![
        page(1, 0, FIRST, 0, &[&identification]),
        page(1, 1, 0, 0, &[&block(4, true, &comments(&[]))]),
        page(1, 2, 0, 32, &[&frame(0, false)]),
        page(1, 3, LAST, 44_100, &[&frame(1, false)]),
    ]
}

pub fn speex() -> Vec<Vec<u8>> {
    let fields = [1, 80, 16_000, 1, 4, 1, u32::MAX, 320, 0, 2, 0, 0, 0]
        .map(u32::to_le_bytes)
        .concat();
    let identification = [&b"Speex   1.2"[..], &[0; 17], &fields].concat();
    stream(1, &identification, &[&comments(&[])], 16_000)
}
