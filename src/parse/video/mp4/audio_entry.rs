//! The description of audio samples, in ISO's form and in QuickTime's three versions.

use super::boxes::{Children, fields};
use crate::parse::bmff::{Atom, FourCc, show};
use crate::parse::video::{Codec, Stream};
use crate::source::{Bytes, Endian, Fault};

const BIG_ENDIAN_FLAG: u32 = 2;
const LAYOUT_BY_LABELS: u32 = 0;
const LAYOUT_BY_MASK: u32 = 1;
const LAST_MASK_LABEL: u32 = 18;

/// QuickTime counts audio of a constant rate in samples of "one byte"; this says how they are really stored.
#[derive(Clone, Copy, Debug)]
pub(super) struct Packing {
    /// In a packet, for each channel. Never zero.
    pub samples: u64,
    /// In a packet, for all channels.
    pub bytes: u64,
}

/// The fixed fields of an entry.
pub(super) struct Fields {
    /// How many bytes they take.
    pub len: u64,
    channels: u32,
    bits: u32,
    sample_rate: u32,
    /// Core Audio's flags, in version 2.
    flags: u32,
    /// Samples and bytes in a packet, from version 1 on.
    packet: (u32, u32),
}

impl Fields {
    /// In a table of version 1, ISO's own second version of the entry adds no fields.
    pub(super) fn read(entry: &Atom, table_version: u8) -> Result<Self, Fault> {
        fields(entry.body, |fields| {
            fields.skip(8)?;
            let version = fields.u16()?;
            fields.skip(6)?;
            let (channels, bits) = (fields.u16()?.into(), fields.u16()?.into());
            fields.skip(4)?;
            let first = Self {
                len: 28,
                channels,
                bits,
                sample_rate: fields.u32()? >> 16,
                flags: 0,
                packet: (0, 0),
            };
            match (table_version, version) {
                (0, 1) => {
                    let (samples, _, bytes) = (fields.u32()?, fields.u32()?, fields.u32()?);
                    Ok(Self {
                        len: 44,
                        packet: (samples, bytes),
                        ..first
                    })
                }
                (0, 2) => Self::read_version_2(fields),
                _ => Ok(first),
            }
        })
    }

    fn read_version_2(fields: &mut Bytes) -> Result<Self, Fault> {
        fields.skip(4)?;
        let (sample_rate, channels) = (f64::from_bits(fields.u64()?).round() as u32, fields.u32()?);
        fields.skip(4)?;
        let (bits, flags, bytes, samples) =
            (fields.u32()?, fields.u32()?, fields.u32()?, fields.u32()?);
        Ok(Self {
            len: 64,
            channels,
            bits,
            sample_rate,
            flags,
            packet: (samples, bytes),
        })
    }

    /// `parts` are the entry's boxes, and `codec_parts` those that configure its codec.
    pub(super) fn describe(
        &self,
        stream: &mut Stream,
        code: FourCc,
        parts: &Children,
        codec_parts: &Children,
    ) -> Packing {
        stream.codec = codec_of(code);
        stream.codec_id = Some(if code.starts_with(b"ms\0") {
            format!("{:X}", code[3])
        } else {
            show(code)
        });
        stream.bit_depth = self.bit_depth(code, stream.codec, codec_parts);
        let audio = &mut stream.audio;
        audio.sample_rate = Some(self.sample_rate).filter(|rate| *rate > 0);
        audio.channels = Some(self.channels).filter(|channels| *channels > 0);
        // 3GPP fixes these fields at 2 and 16, whatever they should be (TS 26.244, 6.5). AMR is mono.
        if let b"samr" | b"sawb" = &code {
            audio.channels = Some(1);
            audio.sample_rate = Some(if &code == b"samr" { 8000 } else { 16_000 });
        }
        audio.layout = parts
            .get(b"chan")
            .and_then(|chan| fields(chan.body, read_layout).ok()?);
        audio.byte_order = (stream.codec == Codec::Pcm).then(|| self.byte_order(code, codec_parts));
        self.packing(code, stream)
    }

    fn bit_depth(&self, code: FourCc, codec: Codec, parts: &Children) -> Option<u32> {
        match &code {
            b"in24" => Some(24),
            b"in32" | b"fl32" => Some(32),
            b"fl64" => Some(64),
            b"alaw" | b"ulaw" => Some(8),
            b"ipcm" | b"fpcm" => Some(parts.get(b"pcmC")?.body.array::<1>(5).ok()?[0].into()),
            _ => Some(self.bits)
                .filter(|bits| *bits > 0 && matches!(codec, Codec::Pcm | Codec::Aac | Codec::Alac)),
        }
    }

    fn byte_order(&self, code: FourCc, parts: &Children) -> Endian {
        let is_set = |kind, at| {
            parts
                .get(kind)
                .is_some_and(|atom| atom.body.array(at).is_ok_and(|[flag]| flag & 1 == 1))
        };
        let little = match &code {
            b"sowt" => true,
            b"lpcm" => self.flags & BIG_ENDIAN_FLAG == 0,
            _ => is_set(b"enda", 1) || is_set(b"pcmC", 4),
        };
        if little { Endian::Little } else { Endian::Big }
    }

    fn packing(&self, code: FourCc, stream: &Stream) -> Packing {
        let (samples, bytes_for_each_channel) = match (&code, self.packet) {
            _ if stream.codec == Codec::Pcm => (1, stream.bit_depth.unwrap_or(0).div_ceil(8)),
            (_, (samples @ 1.., bytes @ 1..)) => {
                return Packing {
                    samples: samples.into(),
                    bytes: bytes.into(),
                };
            }
            (b"alaw" | b"ulaw", _) => (1, 1),
            (b"ima4", _) => (64, 34),
            (b"MAC3", _) => (6, 2),
            (b"MAC6", _) => (6, 1),
            (b"agsm", _) => (160, 33),
            // Nothing says how long the packets are.
            _ => (1, 0),
        };
        Packing {
            samples,
            bytes: u64::from(bytes_for_each_channel) * u64::from(self.channels),
        }
    }
}

fn codec_of(code: FourCc) -> Codec {
    match &code {
        b"raw " | b"NONE" | b"twos" | b"sowt" | b"in24" | b"in32" | b"fl32" | b"fl64" | b"lpcm"
        | b"ipcm" | b"fpcm" => Codec::Pcm,
        b"mp4a" => Codec::Aac,
        b"alac" => Codec::Alac,
        b"ac-3" | b"sac3" => Codec::Ac3,
        b"ec-3" => Codec::Eac3,
        b"fLaC" => Codec::Flac,
        b"Opus" => Codec::Opus,
        b".mp1" | b".mp2" | b".mp3" | b"ms\0\x50" | b"ms\0\x55" => Codec::MpegAudio,
        b"alaw" => Codec::A_LAW,
        b"ulaw" => Codec::MU_LAW,
        b"ima4" | b"ms\0\x02" | b"ms\0\x11" => Codec::ADPCM,
        b"dtsc" | b"dtse" | b"dtsh" | b"dtsl" => Codec::DTS,
        b"mlpa" => Codec::TRUE_HD,
        b"samr" | b"sawb" => Codec::lossy("AMR"),
        b"QDMC" | b"QDM2" => Codec::lossy("QDesign Music"),
        b"MAC3" | b"MAC6" => Codec::lossy("MACE"),
        _ => Codec::Unknown,
    }
}

/// Core Audio's `AudioChannelLayout`. Its first labels, and its mask, number the loudspeakers as WAVE does.
fn read_layout(fields: &mut Bytes) -> Result<Option<u32>, Fault> {
    fields.skip(4)?;
    let (tag, mask, descriptions) = (fields.u32()? >> 16, fields.u32()?, fields.u32()?);
    Ok(match tag {
        LAYOUT_BY_LABELS => (0..descriptions).try_fold(0, |mask, _| {
            let label = fields
                .part(20)
                .ok()?
                .u32()
                .ok()
                .filter(|label| (1..=LAST_MASK_LABEL).contains(label))?;
            Some(mask | 1 << (label - 1))
        }),
        LAYOUT_BY_MASK => Some(mask),
        100 => Some(0x4),
        101..=103 => Some(0x3),
        113..=114 => Some(0x7),
        117..=120 => Some(0x607),
        121..=124 => Some(0x60f),
        128 => Some(0x63f),
        _ => None,
    })
}
