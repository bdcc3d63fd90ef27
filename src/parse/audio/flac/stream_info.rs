//! The STREAMINFO block (RFC 9639, 8.2).

use super::header::{Header, Shape};
use crate::parse::audio::Recording;
use crate::source::{Bytes, Fault};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct StreamInfo {
    /// In samples.
    pub min_block_size: u16,
    pub max_block_size: u16,
    /// In bytes; zero where unknown.
    pub min_frame_size: u32,
    pub max_frame_size: u32,
    pub sample_rate: u32,
    pub channels: u8,
    pub bits_per_sample: u8,
    /// For each channel.
    pub total_samples: Option<u64>,
    /// The block as it is stored, for a decoder.
    pub bytes: [u8; Self::LEN],
}

impl StreamInfo {
    pub(crate) const LEN: usize = 34;

    /// Reads the body of the block, which is big-endian.
    pub(crate) fn read(mut bytes: Bytes) -> Result<Self, Fault> {
        let stored = bytes.array()?;
        let mut bytes = Bytes::big(&stored, 0);
        let (min_block_size, max_block_size) = (bytes.u16()?, bytes.u16()?);
        let (min_frame_size, max_frame_size) = (bytes.uint(3)? as u32, bytes.uint(3)? as u32);
        let packed = bytes.u64()?;
        Ok(Self {
            min_block_size,
            max_block_size,
            min_frame_size,
            max_frame_size,
            sample_rate: (packed >> 44) as u32,
            channels: (packed >> 41 & 7) as u8 + 1,
            bits_per_sample: (packed >> 36 & 31) as u8 + 1,
            total_samples: Some(packed & ((1 << 36) - 1)).filter(|total| *total != 0),
            bytes: stored,
        })
    }

    pub(crate) fn describe(&self, recording: &mut Recording) {
        recording.encoding = Some("FLAC".into());
        recording.sample_rate = Some(self.sample_rate).filter(|rate| *rate > 0);
        recording.channels = Some(self.channels.into());
        recording.bit_depth = Some(self.bits_per_sample.into());
        recording.samples = self.total_samples;
        recording.block_sizes = Some((self.min_block_size.into(), self.max_block_size.into()));
    }

    /// Whether a frame has the rate, channels, depth and size that are stated here. `None` where
    /// `frame` does not start with a header.
    pub(crate) fn describes_frame(&self, frame: &[u8]) -> Option<bool> {
        let header = Header::parse(frame, self)?;
        Some(header.shape == Shape::from(self) && header.block_size <= self.max_block_size.into())
    }

    /// From what a container keeps: the metadata blocks, or the body of this one alone.
    pub(crate) fn from_configuration(configuration: &[u8]) -> Option<Self> {
        if configuration.len() == Self::LEN {
            Self::read(Bytes::big(configuration, 0)).ok()
        } else {
            Self::from_blocks(configuration)
        }
    }

    /// From the metadata blocks that a container holds, with or without `fLaC` before them.
    pub(crate) fn from_blocks(blocks: &[u8]) -> Option<Self> {
        let (header, body) = blocks
            .strip_prefix(super::MAGIC)
            .unwrap_or(blocks)
            .split_first_chunk::<4>()?;
        let is_stream_info = header[0] & 0x7f == 0;
        if is_stream_info {
            Self::read(Bytes::big(body, 0)).ok()
        } else {
            None
        }
    }
}
