//! The frame headers of AC-3 and E-AC-3 (ATSC A/52, 5.3 and annex E).

use crate::parse::bits::Bits;

/// Enough for every field that is read.
pub(crate) const HEADER_LEN: usize = 16;
const SYNC: &[u8] = b"\x0b\x77";
/// The two versions after this one halve and quarter the rates.
const FULL_RATE_VERSION: u8 = 8;
const BLOCK_SAMPLES: u32 = 256;
const LOW_FREQUENCY: u32 = 0x8;
const DEPENDENT_STREAM: u32 = 1;
const SAMPLE_RATES: [u32; 3] = [48_000, 44_100, 32_000];
const KILOBIT_RATES: [u32; 19] = [
    32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384, 448, 512, 576, 640,
];
/// By `acmod`.
const LAYOUTS: [u32; 8] = [0x3, 0x4, 0x3, 0x7, 0x103, 0x107, 0x603, 0x607];
/// The bits of `chanmap` that stand for speakers beyond 5.1, and those of them that are pairs.
const FURTHER_SPEAKERS: u32 = 0x07fe;
const FURTHER_PAIRS: u32 = 0x0674;

#[derive(Clone, Copy, Debug)]
pub(crate) struct FrameHeader {
    pub is_enhanced: bool,
    pub len: usize,
    /// Zero in a frame that adds channels, or another programme, to the frame before it.
    pub samples: u32,
    pub sample_rate: u32,
    /// The speakers, as a WAVE channel mask.
    pub layout: u32,
    /// Those that it adds to the 5.1 of the frame before it.
    pub added_channels: u32,
    /// E-AC-3 states none.
    pub bit_rate: Option<u32>,
}

impl FrameHeader {
    /// The header at the start of `data`, if there is one.
    pub(crate) fn parse(data: &[u8]) -> Option<Self> {
        let fields = data.strip_prefix(SYNC)?;
        match fields.get(3)? >> 3 {
            version @ ..=10 => {
                Self::read_plain(Bits::new(fields), version.saturating_sub(FULL_RATE_VERSION))
            }
            11..=16 => Self::read_enhanced(Bits::new(fields)),
            _ => None,
        }
    }

    fn read_plain(mut bits: Bits, halvings: u8) -> Option<Self> {
        bits.skip(16)?; // CRC
        let rate = pick(&SAMPLE_RATES, bits.take(2)?)?;
        let (bit_rate, padded) = (pick(&KILOBIT_RATES, bits.take(5)?)? * 1000, bits.flag()?);
        bits.skip(8)?; // Version and kind of service
        let mode = bits.take(3)?;
        let mix_levels = [mode & 1 != 0 && mode != 1, mode & 4 != 0, mode == 2];
        bits.skip(2 * mix_levels.iter().filter(|present| **present).count())?;
        let samples = 6 * BLOCK_SAMPLES;
        let words = bit_rate * (samples / 16) / rate + u32::from(padded && rate == 44_100);
        Some(Self {
            is_enhanced: false,
            len: 2 * words as usize,
            samples,
            sample_rate: rate >> halvings,
            layout: pick(&LAYOUTS, mode)? | (bits.take(1)? * LOW_FREQUENCY),
            added_channels: 0,
            bit_rate: Some(bit_rate >> halvings),
        })
    }

    fn read_enhanced(mut bits: Bits) -> Option<Self> {
        let (is_dependent, programme) = (bits.take(2)? == DEPENDENT_STREAM, bits.take(3)?);
        let len = 2 * (bits.take(11)? as usize + 1);
        let (sample_rate, blocks) = match pick(&SAMPLE_RATES, bits.take(2)?) {
            Some(rate) => (rate, pick(&[1, 2, 3, 6], bits.take(2)?)?),
            None => (pick(&SAMPLE_RATES, bits.take(2)?)? / 2, 6),
        };
        let mode = bits.take(3)?;
        let layout = pick(&LAYOUTS, mode)? | (bits.take(1)? * LOW_FREQUENCY);
        let map = if is_dependent {
            read_channel_map(bits, mode).unwrap_or(0)
        } else {
            0
        };
        Some(Self {
            is_enhanced: true,
            len,
            samples: if is_dependent || programme > 0 {
                0
            } else {
                blocks * BLOCK_SAMPLES
            },
            sample_rate,
            layout,
            added_channels: (map & FURTHER_SPEAKERS).count_ones()
                + (map & FURTHER_PAIRS).count_ones(),
            bit_rate: None,
        })
    }
}

fn read_channel_map(mut bits: Bits, mode: u32) -> Option<u32> {
    bits.skip(5)?; // Version
    // Dual mono states its loudness and its compression twice.
    for _ in 0..if mode == 0 { 2 } else { 1 } {
        bits.skip(5)?;
        bits.skip_if_flagged(8)?;
    }
    if bits.flag()? { bits.take(16) } else { None }
}

fn pick(table: &[u32], index: u32) -> Option<u32> {
    table.get(index as usize).copied()
}
