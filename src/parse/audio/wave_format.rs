//! WAVEFORMATEX and its kin: the stream description of WAV, AVI, ASF and Matroska's ACM tracks.

use crate::source::{Bytes, Fault};

pub(crate) const PCM: u16 = 1;
pub(crate) const FLOAT: u16 = 3;
pub(crate) const A_LAW: u16 = 6;
pub(crate) const MU_LAW: u16 = 7;
pub(crate) const EXTENSIBLE: u16 = 0xfffe;

/// The first field of a subformat GUID is a format tag when the last eight bytes are one of these.
const TAGGED_GUID_ENDS: [[u8; 8]; 2] = [
    [0x80, 0x00, 0x00, 0xaa, 0x00, 0x38, 0x9b, 0x71],
    // Ambisonic B-format
    [0x86, 0x44, 0xc8, 0xc1, 0xca, 0x00, 0x00, 0x00],
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct WaveFormat {
    /// As stated; [`Self::codec`] looks behind [`EXTENSIBLE`].
    pub tag: u16,
    pub channels: u16,
    pub sample_rate: u32,
    pub bytes_per_second: u32,
    pub block_align: u16,
    /// Zero where the structure or the codec has none.
    pub bits_per_sample: u16,
    /// `cbSize`, where the structure is long enough to have it.
    pub extra_len: Option<u16>,
    /// The bytes that `cbSize` counts, as far as they are there: the codec's configuration.
    pub extra: Vec<u8>,
    pub extension: Option<Extension>,
}

/// What WAVEFORMATEXTENSIBLE adds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Extension {
    pub valid_bits: u16,
    pub channel_mask: u32,
    /// The format tag that the subformat GUID stands for, if it stands for one.
    pub codec: Option<u16>,
}

impl WaveFormat {
    pub(crate) fn read(mut bytes: Bytes) -> Result<Self, Fault> {
        let (tag, channels, sample_rate) = (bytes.u16()?, bytes.u16()?, bytes.u32()?);
        let (bytes_per_second, block_align) = (bytes.u32()?, bytes.u16()?);
        let (bits_per_sample, extra_len) = (bytes.u16().unwrap_or(0), bytes.u16().ok());
        let extra = bytes.part(bytes.rest().len().min(extra_len.unwrap_or(0).into()))?;
        let extension = if tag == EXTENSIBLE {
            Extension::read(extra).ok()
        } else {
            None
        };
        let extra = extra.rest().to_vec();
        Ok(Self {
            tag,
            channels,
            sample_rate,
            bytes_per_second,
            block_align,
            bits_per_sample,
            extra_len,
            extra,
            extension,
        })
    }

    /// The format tag of the samples.
    pub(crate) fn codec(&self) -> u16 {
        self.extension
            .and_then(|extension| extension.codec)
            .unwrap_or(self.tag)
    }

    /// Whether each block holds one sample of each channel.
    pub(crate) fn is_uncompressed(&self) -> bool {
        matches!(self.codec(), PCM | FLOAT | A_LAW | MU_LAW)
    }

    /// The bits of a sample that carry audio.
    pub(crate) fn bit_depth(&self) -> Option<u16> {
        let valid = match self.extension {
            Some(extension) if self.is_uncompressed() => Some(extension.valid_bits),
            _ => None,
        };
        valid
            .into_iter()
            .chain([self.bits_per_sample])
            .find(|bits| *bits != 0)
    }
}

impl Extension {
    fn read(mut bytes: Bytes) -> Result<Self, Fault> {
        let (valid_bits, channel_mask, first_field) = (bytes.u16()?, bytes.u32()?, bytes.u32()?);
        bytes.skip(4)?;
        let tagged = TAGGED_GUID_ENDS.contains(&bytes.array()?);
        Ok(Self {
            valid_bits,
            channel_mask,
            codec: if tagged {
                u16::try_from(first_field).ok()
            } else {
                None
            },
        })
    }
}
