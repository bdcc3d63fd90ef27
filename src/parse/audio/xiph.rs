//! The header packets of Vorbis, Opus and Speex, and the comments that all Xiph codecs share.

use super::tags::{LONGEST_TEXT, Tags, offer};
use crate::source::{Bytes, Fault};

/// The identification header (Vorbis I, 4.2.2).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct VorbisHeader {
    pub channels: u8,
    pub sample_rate: u32,
    pub max_bit_rate: Option<u32>,
    pub nominal_bit_rate: Option<u32>,
    pub min_bit_rate: Option<u32>,
    /// Short and long.
    pub block_sizes: [u32; 2],
}

impl VorbisHeader {
    pub(crate) const MAGIC: &[u8] = b"\x01vorbis";
    pub(crate) const LEN: usize = 30;

    /// `None` unless `packet` is a header that a decoder accepts.
    pub(crate) fn parse(packet: &[u8]) -> Option<Self> {
        let mut bytes = Bytes::little(packet.strip_prefix(Self::MAGIC)?, 0);
        let (version, channels, sample_rate) =
            (bytes.u32().ok()?, bytes.u8().ok()?, bytes.u32().ok()?);
        let mut rate = || {
            bytes
                .i32()
                .ok()
                .and_then(|rate| u32::try_from(rate).ok())
                .filter(|rate| *rate != 0)
        };
        let (max_bit_rate, nominal_bit_rate, min_bit_rate) = (rate(), rate(), rate());
        let [exponents, framing] = bytes.array().ok()?;
        let block_sizes @ [short, long] = [1 << (exponents & 15), 1 << (exponents >> 4)];
        let sizes_allowed = 64 <= short && short <= long && long <= 8192;
        (version == 0 && channels > 0 && sample_rate > 0 && sizes_allowed && framing & 1 == 1)
            .then_some(Self {
                channels,
                sample_rate,
                max_bit_rate,
                nominal_bit_rate,
                min_bit_rate,
                block_sizes,
            })
    }
}

/// The identification header (RFC 7845, 5.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct OpusHeader {
    pub channels: u8,
    /// Samples at the start that are decoded but not played.
    pub pre_skip: u16,
}

impl OpusHeader {
    pub(crate) const MAGIC: &[u8] = b"OpusHead";
    /// Opus is timed and decoded at this rate, whatever its input had.
    pub(crate) const SAMPLE_RATE: u32 = 48_000;

    /// `None` unless `packet` is a header that a decoder accepts.
    pub(crate) fn parse(packet: &[u8]) -> Option<Self> {
        let (fixed, table) = packet
            .strip_prefix(Self::MAGIC)?
            .split_first_chunk::<11>()?;
        let [version, channels, skip_low, skip_high, .., family] = *fixed;
        let mapped = match (family, table) {
            (0, _) => channels <= 2,
            (_, [streams, coupled, mapping @ ..]) => {
                *streams > 0 && coupled <= streams && mapping.len() >= channels.into()
            }
            _ => false,
        };
        (version >> 4 == 0 && channels > 0 && mapped).then_some(Self {
            channels,
            pre_skip: u16::from_le_bytes([skip_low, skip_high]),
        })
    }
}

/// The first packet of Speex (The Speex Codec Manual, 7.3).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SpeexHeader {
    pub channels: u32,
    pub sample_rate: u32,
    pub bit_rate: Option<u32>,
    pub packet_samples: u64,
}

impl SpeexHeader {
    pub(crate) const MAGIC: &[u8] = b"Speex   ";

    /// `None` unless `packet` is a header that a decoder accepts.
    pub(crate) fn parse(packet: &[u8]) -> Option<Self> {
        let mut bytes = Bytes::little(packet.strip_prefix(Self::MAGIC)?, 0);
        bytes.skip(28).ok()?; // The encoder's version, the header's, and its length
        let mut next = || bytes.u32().ok();
        let [sample_rate, mode, _mode_version, channels] = [next()?, next()?, next()?, next()?];
        let [bit_rate, frame_samples, _is_variable, frames] = [next()?, next()?, next()?, next()?];
        (sample_rate > 0 && mode <= 2 && channels > 0).then_some(Self {
            channels,
            sample_rate,
            // Minus one where it is not known.
            bit_rate: Some(bit_rate).filter(|rate| rate.cast_signed() > 0),
            packet_samples: u64::from(frame_samples) * u64::from(frames.max(1)),
        })
    }
}

/// Reads comments (Vorbis I, 5.2) from little-endian `bytes`, from the vendor's length on.
pub(crate) fn read_comments(bytes: &mut Bytes, tags: &mut Tags) -> Result<(), Fault> {
    let vendor = counted(bytes)?;
    let listed = (0..bytes.u32()?).try_for_each(|_| {
        let mut parts = counted(bytes)?.splitn(2, |byte| *byte == b'=');
        let (key, value) = (
            parts.next().unwrap_or_default(),
            parts.next().unwrap_or_default(),
        );
        let fields = [
            ("ENCODER", &mut tags.software),
            ("TITLE", &mut tags.title),
            ("COPYRIGHT", &mut tags.copyright),
        ];
        if let Some((_, field)) = fields
            .into_iter()
            .find(|(name, _)| key.eq_ignore_ascii_case(name.as_bytes()))
        {
            offer(field, text(value));
        }
        Ok(())
    });
    offer(&mut tags.software, text(vendor));
    listed
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(&bytes[..bytes.len().min(LONGEST_TEXT)]).into_owned()
}

fn counted<'a>(bytes: &mut Bytes<'a>) -> Result<&'a [u8], Fault> {
    let len = bytes.u32()?;
    bytes.take(len as usize)
}
