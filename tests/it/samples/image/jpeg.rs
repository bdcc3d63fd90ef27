//! JPEG, coded by hand.
//!
//! DC sizes 0 and 1 have the codes `00` and `01`. For AC, `000` ends a block, `001` is a coefficient of one bit,
//! `010` is sixteen zeros and `011` ends two or three blocks.

use super::tiff::{self, Directory, Value};
use super::{HEIGHT, WIDTH, big, bits, little, metadata};

pub const BLOCK: &str = "01 1 001 1 010 001 0 000";

pub fn segment(marker: u8, body: &[u8]) -> Vec<u8> {
    [&[0xff, marker], &big(2, &[body.len() + 2])[..], body].concat()
}

pub fn file(parts: &[Vec<u8>]) -> Vec<u8> {
    [vec![0xff, 0xd8], parts.concat(), vec![0xff, 0xd9]].concat()
}

pub fn coded(text: &str) -> Vec<u8> {
    bits(text)
        .into_iter()
        .flat_map(|byte| {
            if byte == 0xff {
                vec![byte, 0]
            } else {
                vec![byte]
            }
        })
        .collect()
}

/// Version 1.02, at 300 pixels to an inch.
pub fn jfif() -> Vec<u8> {
    segment(0xe0, b"JFIF\0\x01\x02\x01\x01\x2c\x01\x2c\0\0")
}

pub fn exif(block: &[u8]) -> Vec<u8> {
    segment(0xe1, &[b"Exif\0\0", block].concat())
}

pub fn xmp() -> Vec<u8> {
    segment(
        0xe1,
        ["http://ns.adobe.com/xap/1.0/\0", metadata::XMP]
            .concat()
            .as_bytes(),
    )
}

/// In two segments.
pub fn profile() -> Vec<u8> {
    let piece = |(data, number): (&[u8], u8)| {
        segment(0xe2, &[b"ICC_PROFILE\0", &[number, 2][..], data].concat())
    };
    metadata::profile()
        .chunks(150)
        .zip(1..)
        .flat_map(piece)
        .collect()
}

pub fn tables() -> Vec<u8> {
    let huffman = [
        &[0x00, 0, 2][..],
        &[0; 14],
        &[0, 1],
        &[0x10, 0, 0, 4],
        &[0; 13],
        &[0x00, 0x01, 0xf0, 0x10],
    ];
    [
        segment(0xdb, &[&[0][..], &[1; 64]].concat()),
        segment(0xc4, &huffman.concat()),
    ]
    .concat()
}

/// With one component for each byte of sampling factors.
pub fn frame(marker: u8, [width, height]: [usize; 2], sampling: &[u8]) -> Vec<u8> {
    let components = sampling
        .iter()
        .zip(1..)
        .flat_map(|(factors, id)| [id, *factors, 0])
        .collect();
    segment(
        marker,
        &[
            vec![8],
            big(2, &[height, width]),
            vec![sampling.len() as u8],
            components,
        ]
        .concat(),
    )
}

pub fn scan(components: u8, selection: [u8; 3], data: &str) -> Vec<u8> {
    let selectors = (1..=components).flat_map(|id| [id, 0]).collect();
    [
        segment(
            0xda,
            &[vec![components], selectors, selection.to_vec()].concat(),
        ),
        coded(data),
    ]
    .concat()
}

/// YCbCr 4:2:0 in twelve units of six blocks, with a restart marker after every `interval` of them.
pub fn baseline(applications: &[u8], interval: usize) -> Vec<u8> {
    let mut parts = vec![
        applications.to_vec(),
        tables(),
        frame(0xc0, [WIDTH, HEIGHT], &[0x22, 0x11, 0x11]),
    ];
    parts.extend([segment(0xdd, &big(2, &[interval])), scan(3, [0, 63, 0], "")]);
    for (number, units) in [BLOCK; 12]
        .chunks(if interval == 0 { 12 } else { interval })
        .enumerate()
    {
        parts.extend((number > 0).then(|| vec![0xff, 0xd0 + (number as u8 - 1) % 8]));
        parts.push(coded(&units.concat().repeat(6)));
    }
    file(&parts)
}

/// Gray: tables, frame, then the first and the refining scans of DC and of AC.
pub fn progressive() -> Vec<Vec<u8>> {
    vec![
        tables(),
        frame(0xc2, [WIDTH, HEIGHT], &[0x11]),
        scan(1, [0, 0, 0x01], &"01 1".repeat(48)),
        scan(1, [1, 63, 0x01], &"001 1 001 0 011 0".repeat(24)),
        scan(1, [0, 0, 0x10], &"10".repeat(24)),
        // A new coefficient and its sign, with the correction bits of the two before it.
        scan(1, [1, 63, 0x10], &"001 1 11 011 0".repeat(24)),
    ]
}

pub fn lossless() -> Vec<u8> {
    file(&[
        tables(),
        frame(0xc3, [WIDTH, HEIGHT], &[0x11]),
        scan(1, [1, 0, 0], &"00 01 1".repeat(WIDTH * HEIGHT / 2)),
    ])
}

/// Two images, which the index in the first lists.
pub fn multi_picture() -> Vec<u8> {
    const INDEX_OFFSET: usize = 10;
    let second = baseline(&[], 0);
    let first = |len: usize| {
        let entries = little(4, &[0, len, 0, 0, 0, second.len(), len - INDEX_OFFSET, 0]);
        let index = tiff::file(&[Directory::of([(0xb002, Value::bytes(7, &entries))])]);
        baseline(&segment(0xe2, &[b"MPF\0", &index[..]].concat()), 0)
    };
    [first(first(INDEX_OFFSET).len()), second.clone()].concat()
}
