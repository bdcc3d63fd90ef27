//! AV1's sequence header (AV1 specification, 5.5), alone or behind the `av1C` record.

use super::pick;
use crate::parse::bits::Bits;
use crate::parse::video::{Chroma, ColorSpace, ScanType, Stream};
use crate::source::Bytes;

const SEQUENCE_HEADER: u8 = 1;
const HAS_EXTENSION: u8 = 0x04;
const HAS_SIZE: u8 = 0x02;
const RECORD_LEN: usize = 4;
const HIGH: u32 = 1;
const PROFESSIONAL: u32 = 2;
/// BT.709 primaries, the sRGB curve and the identity matrix.
const SRGB: u32 = 0x01_0d_00;

pub(super) fn read_record(stream: &mut Stream, record: &[u8]) -> Option<()> {
    read_units(stream, record.get(RECORD_LEN..)?)
}

pub(super) fn read_units(stream: &mut Stream, data: &[u8]) -> Option<()> {
    let mut data = Bytes::little(data, 0);
    loop {
        let (kind, body) = next_unit(&mut data)?;
        if kind == SEQUENCE_HEADER {
            return read_sequence(stream, &mut Bits::new(body));
        }
    }
}

/// The type of the next unit, with the forbidden bit above it, and its body.
pub(super) fn next_unit<'a>(data: &mut Bytes<'a>) -> Option<(u8, &'a [u8])> {
    let header = data.u8().ok()?;
    data.skip((header & HAS_EXTENSION != 0).into()).ok()?;
    let len = if header & HAS_SIZE != 0 {
        read_length(data)?
    } else {
        data.rest().len()
    };
    Some((header >> 3, data.take(len).ok()?))
}

fn read_length(data: &mut Bytes) -> Option<usize> {
    let mut len = 0u64;
    for group in 0..8 {
        let byte = data.u8().ok()?;
        len |= u64::from(byte & 0x7f) << (7 * group);
        if byte & 0x80 == 0 {
            break;
        }
    }
    len.try_into().ok()
}

fn read_sequence(stream: &mut Stream, bits: &mut Bits) -> Option<()> {
    let profile = bits.take(3)?;
    let reduced = bits.take(2)? & 1 == 1;
    let level = if reduced {
        bits.take(5)?
    } else {
        read_operating_points(bits)?
    };
    let name = pick(&["Main", "High", "Professional"], profile)?;
    stream.profile = Some(format!("{name}@L{}.{}", 2 + level / 4, level % 4));
    let (width_bits, height_bits) = (bits.take(4)? as usize + 1, bits.take(4)? as usize + 1);
    stream.picture.size = Some((bits.take(width_bits)? + 1, bits.take(height_bits)? + 1));
    stream.picture.scan = Some(ScanType::Progressive);
    if reduced {
        bits.skip(6)?;
    } else {
        skip_coding_tools(bits)?;
    }
    read_color(stream, bits, profile)
}

/// Returns the level of the first point.
fn read_operating_points(bits: &mut Bits) -> Option<u32> {
    let mut delay_bits = None;
    if bits.flag()? {
        bits.skip(64)?; // Timing
        if bits.flag()? {
            bits.skip_golombs(1)?;
        }
        if bits.flag()? {
            delay_bits = Some(bits.take(5)? as usize + 1);
            bits.skip(42)?;
        }
    }
    let has_display_delay = bits.flag()?;
    let mut first = None;
    for _ in 0..=bits.take(5)? {
        bits.skip(12)?;
        let level = bits.take(5)?;
        first = first.or(Some(level));
        bits.skip((level > 7).into())?; // Tier
        if let Some(delay_bits) = delay_bits {
            bits.skip_if_flagged(2 * delay_bits + 1)?;
        }
        if has_display_delay {
            bits.skip_if_flagged(4)?;
        }
    }
    first
}

/// From `frame_id_numbers_present_flag` to `enable_restoration`.
fn skip_coding_tools(bits: &mut Bits) -> Option<()> {
    bits.skip_if_flagged(7)?;
    bits.skip(7)?;
    let has_order_hint = bits.flag()?;
    bits.skip(if has_order_hint { 2 } else { 0 })?;
    let has_screen_tools = bits.flag()? || bits.flag()?;
    if has_screen_tools && !bits.flag()? {
        bits.skip(1)?;
    }
    bits.skip(if has_order_hint { 6 } else { 3 })
}

fn read_color(stream: &mut Stream, bits: &mut Bits, profile: u32) -> Option<()> {
    let high = bits.flag()?;
    let twelve = profile == PROFESSIONAL && high && bits.flag()?;
    stream.bit_depth = Some(8 + 2 * (u32::from(high) + u32::from(twelve)));
    let picture = &mut stream.picture;
    if profile != HIGH && bits.flag()? {
        picture.set_yuv(None);
    } else if bits.flag()? && bits.take(24)? == SRGB {
        picture.color_space = Some(ColorSpace::Rgb);
    } else {
        bits.skip(1)?; // Range
        picture.set_yuv(Some(match profile {
            HIGH => Chroma::C444,
            PROFESSIONAL if !twelve => Chroma::C422,
            PROFESSIONAL if !bits.flag()? => Chroma::C444,
            PROFESSIONAL => Chroma(2, bits.take(1)? + 1),
            _ => Chroma::C420,
        }));
    }
    Some(())
}
