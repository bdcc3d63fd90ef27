//! Stereo AAC LC at 48 kHz.

use super::pack;

const END: (u32, u64) = (3, 7);

/// A raw frame of silence.
pub fn silent_frame() -> Vec<u8> {
    frame(&silent_pair())
}

/// `elements`, and the mark that ends a frame.
pub fn frame(elements: &[(u32, u64)]) -> Vec<u8> {
    pack(&[elements, &[END]].concat())
}

pub fn silent_pair() -> Vec<(u32, u64)> {
    let channel = [(8, 100), (3, 0)];
    [&pair_start(0)[..], &channel, &channel].concat()
}

/// A pair of channels that share a long window of so many bands.
pub fn pair_start(bands: u64) -> Vec<(u32, u64)> {
    vec![(3, 1), (4, 0), (1, 1), (4, 0), (6, bands), (1, 0), (2, 0)]
}

/// A table that lists two pairs at the front, for the start of a frame.
pub fn channel_table() -> Vec<(u32, u64)> {
    vec![
        (3, 5),
        (4, 0),
        (2, 1),
        (4, 3),
        (4, 2),
        (17, 0),
        (3, 0),
        (5, 16),
        (5, 17),
        (1, 0),
        (8, 0),
    ]
}

pub fn adts_frame(channel_configuration: u64, blocks: &[Vec<u8>]) -> Vec<u8> {
    let data = blocks.concat();
    let header = pack(&[
        (16, 0xfff1),
        (2, 1),
        (4, 3),
        (1, 0),
        (3, channel_configuration),
        (4, 0),
        (13, 7 + data.len() as u64),
        (11, 0x7ff),
        (2, blocks.len() as u64 - 1),
    ]);
    [header, data].concat()
}

pub fn adts(count: usize) -> Vec<u8> {
    adts_frame(2, &[silent_frame()]).repeat(count)
}

/// A stream with one other raw frame in its midst.
pub fn adts_around(raw: Vec<u8>) -> Vec<u8> {
    [adts(3), adts_frame(2, &[raw]), adts(3)].concat()
}
