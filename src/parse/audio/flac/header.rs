//! The header of a frame (RFC 9639, 9.1).

use super::StreamInfo;
use crate::parse::crc::{self, CRC8};
use crate::source::Bytes;

pub(super) const LONGEST: usize = 16;
/// By code, from 1.
const SAMPLE_RATES: [u32; 11] = [
    88_200, 176_400, 192_000, 8000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 96_000,
];

/// What stays the same from frame to frame, in all but spliced streams.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Shape {
    pub sample_rate: u32,
    pub channels: u8,
    pub bits: u8,
}

impl From<&StreamInfo> for Shape {
    fn from(info: &StreamInfo) -> Self {
        Self {
            sample_rate: info.sample_rate,
            channels: info.channels,
            bits: info.bits_per_sample,
        }
    }
}

impl std::fmt::Display for Shape {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "{} channels of {} bits at {} Hz",
            self.channels, self.bits, self.sample_rate
        )
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Header {
    pub shape: Shape,
    pub block_size: u32,
    /// The number counts samples rather than frames.
    pub variable: bool,
    pub number: u64,
    /// The channel that holds the difference of two, and so one more bit.
    pub side_channel: Option<u8>,
    pub len: usize,
}

impl Header {
    /// The header at the start of `data`, if there is one and it matches its CRC.
    #[inline]
    pub(super) fn parse(data: &[u8], info: &StreamInfo) -> Option<Self> {
        let (&[0xff, sync @ (0xf8 | 0xf9), timing, layout], rest) = data.split_first_chunk()?
        else {
            return None;
        };
        let mut bytes = Bytes::big(rest, 4);
        let number = coded_number(&mut bytes)?;
        let block_size = match timing >> 4 {
            0 => return None,
            1 => 192,
            code @ 2..=5 => 144 << code,
            code @ (6 | 7) => bytes.uint(usize::from(code) - 5).ok()? as u32 + 1,
            code => 1 << code,
        };
        let sample_rate = match timing & 15 {
            0 => info.sample_rate,
            12 => u32::from(bytes.u8().ok()?) * 1000,
            13 => bytes.u16().ok()?.into(),
            14 => u32::from(bytes.u16().ok()?) * 10,
            code => *SAMPLE_RATES.get(usize::from(code) - 1)?,
        };
        let (channels, side_channel) = match layout >> 4 {
            code @ ..8 => (code + 1, None),
            8 | 10 => (2, Some(1)),
            9 => (2, Some(0)),
            _ => return None,
        };
        let bits = [info.bits_per_sample, 8, 12, 0, 16, 20, 24, 32][usize::from(layout >> 1 & 7)];
        let len = bytes.offset() as usize + 1;
        let header = Self {
            shape: Shape {
                sample_rate,
                channels,
                bits,
            },
            block_size,
            variable: sync & 1 == 1,
            number,
            side_channel,
            len,
        };
        (bits != 0 && layout & 1 == 0 && crc::holds(CRC8.checksum(data.get(..len)?) == 0))
            .then_some(header)
    }

    /// Whether this is the frame after `previous`. Early encoders numbered by sample without saying
    /// so.
    pub(super) fn follows(&self, previous: &Self, info: &StreamInfo) -> bool {
        let by_sample = previous.variable || info.min_block_size != info.max_block_size;
        self.variable == previous.variable
            && ((by_sample && self.number == previous.number + u64::from(previous.block_size))
                || (!previous.variable && self.number == previous.number + 1))
    }

    /// The length of the frame with its samples stored as they are, which encoders do not go far
    /// beyond.
    pub(super) fn verbatim_len(&self) -> usize {
        let channel_len =
            (self.block_size as usize * (usize::from(self.shape.bits) + 1)).div_ceil(8) + 1;
        self.len + usize::from(self.shape.channels) * channel_len + size_of::<u16>()
    }
}

/// A number of up to 36 bits, coded as UTF-8 codes a character.
fn coded_number(bytes: &mut Bytes) -> Option<u64> {
    let first = bytes.u8().ok()?;
    match first.leading_ones() {
        0 => Some(first.into()),
        len @ 2..=7 => bytes
            .take(len as usize - 1)
            .ok()?
            .iter()
            .try_fold(u64::from(first & (0x7f >> len)), |value, byte| {
                (byte >> 6 == 2).then_some(value << 6 | u64::from(byte & 0x3f))
            }),
        _ => None,
    }
}
