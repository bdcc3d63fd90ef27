//! Movies. Their frames have real headers, and most have nothing to decode behind them.

pub mod asf;
pub mod avi;
pub mod codecs;
pub mod dv;
pub mod ffv1;
pub mod flv;
pub mod matroska;
pub mod mp4;
pub mod mpeg;
pub mod mxf;
pub mod theora;

use super::Sample;

/// The streams that state no length have one packet or frame, so that any cut shows.
pub fn all() -> Vec<Sample> {
    vec![
        ("clip.mp4", mp4::mp4()),
        ("fragmented.mp4", mp4::fragmented()),
        ("master.mov", mp4::quicktime()),
        ("song.m4a", mp4::m4a()),
        ("capture.avi", avi::Avi::default().build()),
        ("extended.avi", avi::open_dml()),
        ("programme.mxf", mxf::Mxf::default().build()),
        ("disc.mpg", mpeg::program_stream(1)),
        ("broadcast.ts", mpeg::transport_packets(1, 0).concat()),
        ("tape.dv", dv::frame()),
        ("clip.ogv", theora::pages().concat()),
        ("clip.wmv", asf::Asf::default().build()),
        ("master.mkv", matroska::Matroska::default().build()),
        ("clip.webm", matroska::webm().build()),
        ("clip.flv", flv::flv()),
    ]
}

pub fn big(numbers: &[u32]) -> Vec<u8> {
    numbers
        .iter()
        .flat_map(|number| number.to_be_bytes())
        .collect()
}

pub fn little(numbers: &[u32]) -> Vec<u8> {
    numbers
        .iter()
        .flat_map(|number| number.to_le_bytes())
        .collect()
}

pub fn from_hex(digits: &str) -> Vec<u8> {
    (0..digits.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap())
        .collect()
}

/// `bytes` with `new` written over them, `skip` bytes after where `mark` first starts.
pub fn patched(mut bytes: Vec<u8>, mark: &[u8], skip: usize, new: &[u8]) -> Vec<u8> {
    let at = super::audio::position(&bytes, mark) + skip;
    bytes[at..at + new.len()].copy_from_slice(new);
    bytes
}
