//! Audio files, and the headers of audio codecs wherever they are carried.

pub(crate) mod aac;
pub(crate) mod ac3;
pub(crate) mod aiff;
mod chunked;
pub(crate) mod decode;
pub(crate) mod flac;
pub(crate) mod id3v2;
pub(crate) mod mpeg;
pub(crate) mod ogg;
pub(crate) mod ogg_audio;
pub(crate) mod rare;
pub(crate) mod tags;
pub(crate) mod wav;
pub(crate) mod wave_format;
pub(crate) mod xiph;

use std::time::Duration;

use tags::Tags;

use crate::source::Endian;

/// FITS's name for floating-point samples.
const FLOAT_PCM: &str = "PCM audio in IEEE floating-point format";

/// What an audio file says of itself. A parser fills it as it goes, so that what precedes a fault
/// is kept.
#[derive(Clone, Debug, Default)]
pub(crate) struct Recording {
    /// FITS's name for the coding of the samples.
    pub encoding: Option<String>,
    /// A WAVE file's format tag, and the codec that it stands for where it is extensible.
    pub wave_tags: Option<(u16, u16)>,
    pub sample_rate: Option<u32>,
    pub channels: Option<u32>,
    pub bit_depth: Option<u32>,
    /// For each channel.
    pub samples: Option<u64>,
    /// Where it does not follow from the samples and their rate.
    pub duration: Option<Duration>,
    /// Bits per second, as a header states it.
    pub bit_rate: Option<u64>,
    pub max_bit_rate: Option<u64>,
    /// The bytes of coded audio, from which an average rate follows.
    pub coded_bytes: Option<u64>,
    /// Frames or packets.
    pub packets: Option<u64>,
    /// The least and the most samples in a frame.
    pub block_sizes: Option<(u32, u32)>,
    pub block_align: Option<u32>,
    /// The bytes that hold one sample.
    pub word_size: Option<u32>,
    pub byte_order: Option<Endian>,
    /// Where the first sample or frame lies in the file.
    pub offset: Option<u64>,
    /// In samples since midnight.
    pub time_reference: Option<u64>,
    pub tags: Tags,
}

impl Recording {
    pub(crate) fn playing_time(&self) -> Option<Duration> {
        self.duration
            .or_else(|| time_of(self.samples?, self.sample_rate?))
    }
}

/// How long `count` units last at `rate` a second.
fn time_of(count: u64, rate: u32) -> Option<Duration> {
    Duration::try_from_secs_f64(count as f64 / f64::from(rate)).ok()
}
