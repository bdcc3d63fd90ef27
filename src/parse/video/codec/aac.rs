//! AAC's `AudioSpecificConfig` (ISO/IEC 14496-3, 1.6.2.1) and its ADTS frame header (1.A.2).

use super::audio::{AudioFrame, layout};
use super::{look_up, pick};
use crate::parse::bits::Bits;
use crate::parse::video::Stream;

const SAMPLE_RATES: [u32; 13] = [
    96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025, 8000,
    7350,
];
const EXPLICIT_RATE: u32 = 15;
const ESCAPED_TYPE: u32 = 31;
const SPECTRAL_BAND_REPLICATION: u32 = 5;
const PARAMETRIC_STEREO: u32 = 29;
const EXTENSION_SYNC: u32 = 0x2b7;
const ADTS_SYNC: u32 = 0xfff;
const ADTS_HEADER_LEN: usize = 7;
const BLOCK_SAMPLES: u32 = 1024;

const OBJECT_TYPES: [(u32, &str); 7] = [
    (1, "Main"),
    (2, "LC"),
    (3, "SSR"),
    (4, "LTP"),
    (23, "LD"),
    (39, "ELD"),
    (42, "USAC"),
];
/// By channel configuration; in the first, a program element states the channels.
const LAYOUTS: [u32; 8] = [0, 0x4, 0x3, 0x7, 0x107, 0x607, 0x60f, 0x63f];

/// The audio object type that a configuration starts with.
pub(crate) fn object_type(config: &[u8]) -> Option<u32> {
    read_object_type(&mut Bits::new(config))
}

fn read_object_type(bits: &mut Bits) -> Option<u32> {
    let short = bits.take(5)?;
    Some(if short == ESCAPED_TYPE {
        32 + bits.take(6)?
    } else {
        short
    })
}

fn read_rate(bits: &mut Bits) -> Option<u32> {
    let index = bits.take(4)?;
    if index == EXPLICIT_RATE {
        bits.take(24)
    } else {
        pick(&SAMPLE_RATES, index)
    }
}

pub(super) fn read_config(stream: &mut Stream, config: &[u8]) -> Option<()> {
    let bits = &mut Bits::new(config);
    let object_type = read_object_type(bits)?;
    describe(stream, object_type, read_rate(bits)?, bits.take(4)?);
    if object_type == PARAMETRIC_STEREO {
        layout(stream, LAYOUTS[2]);
    } else if object_type != SPECTRAL_BAND_REPLICATION {
        // Replication can also be announced after the three flags of the core's own configuration.
        let follows = bits.take(14)? == EXTENSION_SYNC
            && bits.take(5)? == SPECTRAL_BAND_REPLICATION
            && bits.flag()?;
        follows.then_some(())?;
    }
    stream.profile = Some(
        if object_type == PARAMETRIC_STEREO {
            "LC SBR PS"
        } else {
            "LC SBR"
        }
        .into(),
    );
    stream.sound.sample_rate = Some(read_rate(bits)?);
    Some(())
}

fn describe(stream: &mut Stream, object_type: u32, rate: u32, configuration: u32) {
    stream.profile = look_up(&OBJECT_TYPES, object_type).map(str::to_owned);
    stream.sound.sample_rate = Some(rate);
    layout(stream, pick(&LAYOUTS, configuration).unwrap_or(0));
}

pub(super) fn read_adts(stream: &mut Stream, frame: &[u8]) -> Option<AudioFrame> {
    let bits = &mut Bits::new(frame);
    (bits.take(12)? == ADTS_SYNC && bits.take(4)? & 0b0110 == 0).then_some(())?;
    let (object_type, rate) = (bits.take(2)? + 1, pick(&SAMPLE_RATES, bits.take(4)?)?);
    let configuration = bits.take(4)? & 7;
    bits.skip(4)?;
    let len = Some(bits.take(13)? as usize).filter(|len| *len > ADTS_HEADER_LEN)?;
    bits.skip(11)?;
    let samples = (bits.take(2)? + 1) * BLOCK_SAMPLES;
    describe(stream, object_type, rate, configuration);
    Some(AudioFrame { len, samples })
}

/// The configuration in the first frame of a LATM stream (1.7.3), in the form that broadcasters
/// use.
pub(super) fn read_latm(stream: &mut Stream, frame: &[u8]) -> Option<AudioFrame> {
    let bits = &mut Bits::new(frame);
    bits.take(11).filter(|sync| *sync == EXTENSION_SYNC)?;
    let len = bits.take(13)? as usize + 3;
    let has_config = bits.take(2)? == 0;
    if has_config {
        bits.skip(14)?; // Framing, and the counts of frames, programs and layers
        describe(
            stream,
            read_object_type(bits)?,
            read_rate(bits)?,
            bits.take(4)?,
        );
    }
    Some(AudioFrame {
        len,
        samples: BLOCK_SAMPLES,
    })
}
