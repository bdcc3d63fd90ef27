//! The frame headers of AC-3 and E-AC-3 (ATSC A/52, 5.3 and annex E), and of the DTS core (ETSI TS
//! 102 114, 5.3).

use super::audio::{AudioFrame, layout};
use super::pick;
use crate::parse::bits::Bits;
use crate::parse::video::Stream;

const LAST_AC3_VERSION: u8 = 10;
const BLOCK_SAMPLES: u32 = 256;
const LOW_FREQUENCY: u32 = 0x8;
const DEPENDENT_STREAM: u32 = 1;
const SAMPLE_RATES: [u32; 3] = [48_000, 44_100, 32_000];
const KILOBIT_RATES: [u32; 19] = [
    32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384, 448, 512, 576, 640,
];
/// By `acmod`.
const LAYOUTS: [u32; 8] = [0x3, 0x4, 0x3, 0x7, 0x103, 0x107, 0x603, 0x607];

const DTS_SAMPLE_RATES: [u32; 14] = [
    0, 8000, 16_000, 32_000, 0, 0, 11_025, 22_050, 44_100, 0, 0, 12_000, 24_000, 48_000,
];
const DTS_LAYOUTS: [u32; 10] = [0x4, 0x3, 0x3, 0x3, 0x3, 0x7, 0x103, 0x107, 0x603, 0x607];

pub(super) fn read(stream: &mut Stream, frame: &[u8]) -> Option<AudioFrame> {
    let header = frame.strip_prefix(b"\x0b\x77")?;
    let bits = &mut Bits::new(header);
    if header.get(3)? >> 3 <= LAST_AC3_VERSION {
        read_plain(stream, bits)
    } else {
        read_enhanced(stream, bits)
    }
}

fn read_plain(stream: &mut Stream, bits: &mut Bits) -> Option<AudioFrame> {
    bits.skip(16)?; // CRC
    let rate = pick(&SAMPLE_RATES, bits.take(2)?)?;
    let (bit_rate, padded) = (pick(&KILOBIT_RATES, bits.take(5)?)? * 1000, bits.flag()?);
    bits.skip(8)?; // Version and kind of service
    let mode = bits.take(3)?;
    let mix_levels = [mode & 1 != 0 && mode != 1, mode & 4 != 0, mode == 2];
    bits.skip(2 * mix_levels.iter().filter(|present| **present).count())?;
    layout(
        stream,
        pick(&LAYOUTS, mode)? | (bits.take(1)? * LOW_FREQUENCY),
    );
    stream.sound.sample_rate = Some(rate);
    stream.bit_rate = Some(bit_rate.into());
    stream.constant_bit_rate = Some(true);
    let samples = 6 * BLOCK_SAMPLES;
    let words = bit_rate * (samples / 16) / rate + u32::from(padded && rate == 44_100);
    Some(AudioFrame {
        len: 2 * words as usize,
        samples,
    })
}

fn read_enhanced(stream: &mut Stream, bits: &mut Bits) -> Option<AudioFrame> {
    let (kind, substream, len) = (
        bits.take(2)?,
        bits.take(3)?,
        2 * (bits.take(11)? as usize + 1),
    );
    if kind == DEPENDENT_STREAM || substream > 0 {
        return Some(AudioFrame { len, samples: 0 });
    }
    let (rate, blocks) = match pick(&SAMPLE_RATES, bits.take(2)?) {
        Some(rate) => (rate, pick(&[1, 2, 3, 6], bits.take(2)?)?),
        None => (pick(&SAMPLE_RATES, bits.take(2)?)? / 2, 6),
    };
    layout(
        stream,
        pick(&LAYOUTS, bits.take(3)?)? | (bits.take(1)? * LOW_FREQUENCY),
    );
    stream.sound.sample_rate = Some(rate);
    Some(AudioFrame {
        len,
        samples: blocks * BLOCK_SAMPLES,
    })
}

pub(super) fn read_dts(stream: &mut Stream, frame: &[u8]) -> Option<AudioFrame> {
    let bits = &mut Bits::new(frame.strip_prefix(b"\x7f\xfe\x80\x01")?);
    bits.skip(7)?;
    let (samples, len) = (32 * (bits.take(7)? + 1), bits.take(14)? as usize + 1);
    let (speakers, rate) = (
        pick(&DTS_LAYOUTS, bits.take(6)?)?,
        pick(&DTS_SAMPLE_RATES, bits.take(4)?)?,
    );
    bits.skip(15)?;
    layout(
        stream,
        speakers | if bits.take(2)? == 0 { 0 } else { LOW_FREQUENCY },
    );
    stream.sound.sample_rate = Some(rate).filter(|rate| *rate > 0);
    Some(AudioFrame { len, samples })
}
