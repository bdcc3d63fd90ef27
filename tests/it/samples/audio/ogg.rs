//! Ogg streams of one second, page by page. Only their header packets are real.

use super::flac::{Flac, block};
use super::{comments, crc32};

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

pub fn vorbis(serial: u32) -> Vec<Vec<u8>> {
    let comments = [b"\x03vorbis", &comments(&["TITLE=Bells"])[..], &[1]].concat();
    stream(
        serial,
        &vorbis_identification(2),
        &[&comments, b"\x05vorbis\0BCV"],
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
    stream(
        1,
        &identification,
        &[&block(4, true, &comments(&[]))],
        44_100,
    )
}
