//! Start codes, network abstraction layer units, and the usability information that H.264 and HEVC share.

use memchr::memmem;

use super::pick;
use crate::parse::bits::Bits;
use crate::parse::video::{Aspect, Chroma, ColorSpace, Picture};
use crate::source::Bytes;

const START_CODE: &[u8] = &[0, 0, 1];
const EXTENDED_ASPECT: u32 = 255;
const IDENTITY_MATRIX: u64 = 0;

/// ITU-T H.264, table E-1. MPEG-4 Visual shares the first six.
#[rustfmt::skip]
const PIXEL_ASPECTS: [(u32, u32); 17] = [
    (0, 0), (1, 1), (12, 11), (10, 11), (16, 11), (40, 33), (24, 11), (20, 11), (32, 11),
    (80, 33), (18, 11), (15, 11), (64, 33), (160, 99), (4, 3), (3, 2), (2, 1),
];

/// What follows each start code, up to the end of `data`.
pub(super) fn after_start_codes(data: &[u8]) -> impl Iterator<Item = &[u8]> {
    memmem::find_iter(data, START_CODE).map(move |at| &data[at + START_CODE.len()..])
}

/// The units of a frame, each behind its length or else behind a start code. The last may be incomplete.
pub(super) fn units(frame: &[u8], length_bytes: Option<u8>) -> Vec<&[u8]> {
    let Some(length_bytes) = length_bytes else {
        let to_next = |unit: &[u8]| memmem::find(unit, START_CODE).unwrap_or(unit.len());
        return after_start_codes(frame)
            .map(|unit| &unit[..to_next(unit)])
            .collect();
    };
    let mut frame = Bytes::big(frame, 0);
    std::iter::from_fn(|| next_unit(&mut frame, length_bytes.into())).collect()
}

pub(super) fn next_unit<'a>(data: &mut Bytes<'a>, length_bytes: usize) -> Option<&'a [u8]> {
    let len = data.uint(length_bytes).ok()? as usize;
    data.take(len.min(data.rest().len())).ok()
}

/// A unit without the bytes that keep it from imitating a start code.
pub(super) fn unescape(unit: &[u8]) -> Vec<u8> {
    let escaped = |at: usize| at >= 2 && unit[at - 2..=at] == [0, 0, 3];
    (0..unit.len())
        .filter(|at| !escaped(*at))
        .map(|at| unit[at])
        .collect()
}

pub(super) fn pixel_aspect(code: u32) -> Option<Aspect> {
    pick(&PIXEL_ASPECTS, code).and_then(|(width, height)| Aspect::pixel(width, height))
}

/// The name of a `video_format`, as all the MPEG codecs number it.
pub(super) fn standard(video_format: u32) -> Option<&'static str> {
    pick(&["Component", "PAL", "NTSC", "SECAM", "MAC"], video_format)
}

/// The coded size less the cropping window that comes next, which counts in `unit`s across and down.
pub(super) fn crop(bits: &mut Bits, coded: (u32, u32), unit: (u32, u32)) -> Option<(u32, u32)> {
    if !bits.flag()? {
        return Some(coded);
    }
    let mut less = |coded: u32, unit| {
        coded.checked_sub(
            bits.golomb()?
                .checked_add(bits.golomb()?)?
                .checked_mul(unit)?,
        )
    };
    Some((less(coded.0, unit.0)?, less(coded.1, unit.1)?))
}

/// Reads `vui_parameters` as far as the two standards agree.
pub(super) fn read_usability(picture: &mut Picture, bits: &mut Bits) -> Option<()> {
    if bits.flag()? {
        picture.aspect = match bits.take(8)? {
            EXTENDED_ASPECT => Aspect::pixel(bits.take(16)?, bits.take(16)?),
            code => pixel_aspect(code),
        };
    }
    bits.skip_if_flagged(1)?; // Overscan
    if bits.flag()? {
        picture.standard = standard(bits.take(3)?);
        picture.colour.is_full_range = Some(bits.flag()?);
        read_colour(picture, bits)?;
        if picture.colour.matrix == Some(IDENTITY_MATRIX) && picture.chroma == Some(Chroma::C444) {
            picture.color_space = Some(ColorSpace::Rgb);
        }
    }
    if bits.flag()? {
        bits.skip_golombs(2)?; // Chroma siting
    }
    Some(())
}

/// The colour description behind its flag, as all the MPEG codecs have it.
pub(super) fn read_colour(picture: &mut Picture, bits: &mut Bits) -> Option<()> {
    if bits.flag()? {
        let codes = [bits.take(8)?, bits.take(8)?, bits.take(8)?];
        picture.colour.describe(codes);
    }
    Some(())
}

/// A level in tenths, as `4` or `4.1`.
pub(super) fn level_name(tenths: u32) -> String {
    if tenths.is_multiple_of(10) {
        (tenths / 10).to_string()
    } else {
        format!("{}.{}", tenths / 10, tenths % 10)
    }
}
