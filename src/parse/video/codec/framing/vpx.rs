//! The partitions of a VP8 frame (RFC 6386, 9), and the frames in a VP9 superframe (its
//! specification, 6.2 and annex B).

use super::super::vpx::{VP9_FRAME_MARKER, VP9_SYNC};
use super::{Flaw, WRONG_START, require};
use crate::parse::bits::Bits;
use crate::source::Bytes;

const VP8_START_CODE: [u8; 3] = [0x9d, 0x01, 0x2a];
const VP8_LAST_VERSION: u64 = 3;
const SUPERFRAME_MARKER: u8 = 0b110;
const PARTITIONS: Flaw = "its partitions do not fit in it";

pub(super) fn check_vp8(frame: &[u8]) -> Result<(), Flaw> {
    let mut rest = Bytes::little(frame, 0);
    // A frame too short for its tag marks one that the encoder dropped.
    let Ok(tag) = rest.uint(3) else { return Ok(()) };
    let (is_key, version, first_len) = (tag & 1 == 0, tag >> 1 & 7, tag >> 5);
    require(version <= VP8_LAST_VERSION, WRONG_START)?;
    if is_key {
        require(rest.array() == Ok(VP8_START_CODE), WRONG_START)?;
        rest.skip(4).or(Err(PARTITIONS))?; // The picture's size
    }
    let first = rest.take(first_len as usize).or(Err(PARTITIONS))?;
    let count = partition_count(&mut EvenBits::new(first), is_key);
    // The last partition has whatever is left.
    let mut sizes = rest.part(3 * (count - 1)).or(Err(PARTITIONS))?;
    while let Ok(len) = sizes.uint(3) {
        rest.skip(len as usize).or(Err(PARTITIONS))?;
    }
    Ok(())
}

/// Reads the frame header as far as the number of partitions of coefficients (19.2).
fn partition_count(header: &mut EvenBits, is_key: bool) -> usize {
    if is_key {
        header.take(2); // Colour space and clamping
    }
    if header.flag() {
        let (has_map, has_features) = (header.flag(), header.flag());
        if has_features {
            header.take(1);
            header.skip_optional(4, 8); // Quantizers
            header.skip_optional(4, 7); // Filter levels
        }
        if has_map {
            header.skip_optional(3, 8);
        }
    }
    header.take(10); // Filter type, level and sharpness
    if header.flag() && header.flag() {
        header.skip_optional(8, 7); // Filter adjustments
    }
    1 << header.take(2)
}

/// The boolean decoder (7.3), for the fields that are coded at even odds. Zeros follow its data.
struct EvenBits<'a> {
    bits: Bits<'a>,
    value: u32,
    range: u32,
}

impl<'a> EvenBits<'a> {
    fn new(data: &'a [u8]) -> Self {
        let mut bits = Bits::new(data);
        let value = bits.take(8).unwrap_or(0);
        Self {
            bits,
            value,
            range: 255,
        }
    }

    fn flag(&mut self) -> bool {
        let split = 1 + (self.range - 1) / 2;
        let is_set = self.value >= split;
        if is_set {
            self.value -= split;
            self.range -= split;
        } else {
            self.range = split;
        }
        while self.range < 128 {
            self.range <<= 1;
            self.value = self.value << 1 | self.bits.take(1).unwrap_or(0);
        }
        is_set
    }

    fn take(&mut self, count: usize) -> u32 {
        (0..count).fold(0, |number, _| number << 1 | u32::from(self.flag()))
    }

    /// Passes `fields` fields of `width` bits, each present where the flag before it says so.
    fn skip_optional(&mut self, fields: usize, width: usize) {
        for _ in 0..fields {
            if self.flag() {
                self.take(width);
            }
        }
    }
}

pub(super) fn check_vp9(data: &[u8]) -> Result<(), Flaw> {
    const SIZES: Flaw = "the frames that its index lists do not fit in it";
    let marker = data.last().copied().unwrap_or(0);
    let (size_len, count) = (
        usize::from(marker >> 3 & 3) + 1,
        usize::from(marker & 7) + 1,
    );
    // The index stands between two copies of its marker.
    let (frames, index) = data.split_at(data.len().saturating_sub(2 + size_len * count));
    if marker >> 5 != SUPERFRAME_MARKER || frames.is_empty() || index[0] != marker {
        return check_vp9_frame(data);
    }
    let (mut frames, mut sizes) = (Bytes::little(frames, 0), Bytes::little(&index[1..], 0));
    for _ in 0..count {
        let len = sizes.uint(size_len).or(Err(SIZES))?;
        check_vp9_frame(frames.take(len as usize).or(Err(SIZES))?)?;
    }
    Ok(())
}

fn check_vp9_frame(frame: &[u8]) -> Result<(), Flaw> {
    // A single byte stands for a frame that the encoder dropped.
    require(
        frame.len() <= 1 || starts_as_vp9(&mut Bits::new(frame)) == Some(true),
        WRONG_START,
    )
}

fn starts_as_vp9(bits: &mut Bits) -> Option<bool> {
    let (marker, profile) = (bits.take(2)?, bits.take(2)?);
    if marker != VP9_FRAME_MARKER || (profile == 3 && bits.flag()?) {
        return Some(false);
    }
    let (is_repeat, is_key) = (bits.flag()?, !bits.flag()?);
    bits.skip(2)?; // Whether it is shown, and resilient
    Some(is_repeat || !is_key || bits.take(24)? == VP9_SYNC)
}
