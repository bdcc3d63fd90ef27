//! A `raw_data_block` (ISO/IEC 14496-3, 4.4.2), followed as far as its first Huffman code.
//!
//! Its elements state no lengths, so only a decoder can go further. Silence has no such codes, and
//! neither have zeros that overwrote a frame.

use super::config::{Config, read_channel_table};
use crate::parse::bits::Bits;

const SINGLE_CHANNEL: u32 = 0;
const CHANNEL_PAIR: u32 = 1;
const COUPLING_CHANNEL: u32 = 2;
const LOW_FREQUENCY_CHANNEL: u32 = 3;
const DATA: u32 = 4;
const CHANNEL_TABLE: u32 = 5;
const FILL: u32 = 6;
const END: u32 = 7;

const EIGHT_SHORT_WINDOWS: u32 = 2;
const RESERVED_CODEBOOK: u32 = 12;
/// The scale factor bands of a long and of a short window, by the index of the sample rate.
const LONG_BANDS: [u32; 13] = [41, 41, 47, 49, 49, 51, 47, 47, 43, 43, 43, 40, 40];
const SHORT_BANDS: [u32; 13] = [12, 12, 12, 14, 14, 14, 15, 15, 15, 15, 15, 15, 15];
/// Where no configuration says how many channels there are.
const MOST_CHANNELS: u32 = 64;

/// What the start of a frame shows.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Outline {
    /// The channels in a channel table.
    pub listed_channels: Option<u32>,
    /// The channels in the first element that has any.
    pub first_channels: Option<u32>,
}

enum Stop {
    /// Only a decoder can go on.
    Coded,
    Forbidden(&'static str),
}

const CUT: Stop = Stop::Forbidden("its data ends too soon");

/// The error completes the sentence "The frame is damaged:".
pub(super) fn outline(frame: &[u8], config: &Config) -> Result<Outline, &'static str> {
    if frame.is_empty() || !config.has_plain_syntax() {
        return Ok(Outline::default());
    }
    let mut walk = Walk {
        bits: Bits::new(frame),
        config,
        outline: Outline::default(),
        channels: 0,
    };
    match walk.elements() {
        Err(Stop::Forbidden(why)) => Err(why),
        _ if !has_end_mark(frame) => Err("it does not finish with the mark that ends every frame"),
        _ => Ok(walk.outline),
    }
}

/// Whether the three bits of [`END`] end in the last byte that is not zero. Zeros may pad the
/// frame, and some encoders leave stray bits in the rest of that byte.
fn has_end_mark(frame: &[u8]) -> bool {
    let Some(last) = frame.iter().rposition(|byte| *byte != 0) else {
        return false;
    };
    let before = last.checked_sub(1).map_or(0, |index| frame[index]);
    let tail = u32::from(u16::from_be_bytes([before, frame[last]]));
    (0..8).any(|after| tail >> after & END == END)
}

/// From `ics_info`.
#[derive(Clone, Copy)]
struct Windows {
    are_short: bool,
    groups: u32,
    bands: u32,
}

struct Walk<'a> {
    bits: Bits<'a>,
    config: &'a Config,
    outline: Outline,
    channels: u32,
}

impl Walk<'_> {
    fn take(&mut self, count: usize) -> Result<u32, Stop> {
        self.bits.take(count).ok_or(CUT)
    }

    fn skip(&mut self, count: u32) -> Result<(), Stop> {
        self.bits.skip(count as usize).ok_or(CUT)
    }

    fn elements(&mut self) -> Result<(), Stop> {
        loop {
            match self.take(3)? {
                SINGLE_CHANNEL | LOW_FREQUENCY_CHANNEL => {
                    self.start_channels(1)?;
                    self.channel(None)?;
                }
                CHANNEL_PAIR => self.channel_pair()?,
                COUPLING_CHANNEL => return Err(Stop::Coded),
                DATA => self.data()?,
                CHANNEL_TABLE => {
                    self.outline.listed_channels =
                        Some(read_channel_table(&mut self.bits).ok_or(CUT)?);
                }
                FILL => {
                    let len = match self.take(4)? {
                        15 => 14 + self.take(8)?,
                        len => len,
                    };
                    self.skip(8 * len)?;
                }
                _ => return self.end(),
            }
        }
    }

    fn end(&mut self) -> Result<(), Stop> {
        if self.channels == 0 && self.bits.unary().is_some() {
            return Err(Stop::Forbidden("its end mark comes before its audio"));
        }
        Ok(())
    }

    fn data(&mut self) -> Result<(), Stop> {
        self.skip(4)?; // Its tag
        let is_aligned = self.take(1)? == 1;
        let len = match self.take(8)? {
            255 => 255 + self.take(8)?,
            len => len,
        };
        if is_aligned {
            self.bits.align();
        }
        self.skip(8 * len)
    }

    fn start_channels(&mut self, count: u32) -> Result<(), Stop> {
        self.outline.first_channels.get_or_insert(count);
        self.channels += count;
        let stated = self.outline.listed_channels.or(self.config.channels);
        // Players accept a pair in a stream that is declared as mono.
        if self.channels > stated.unwrap_or(MOST_CHANNELS).max(2) {
            return Err(Stop::Forbidden(
                "it holds zeros, or more channels than the stream has",
            ));
        }
        self.skip(4) // Its tag
    }

    fn channel_pair(&mut self) -> Result<(), Stop> {
        self.start_channels(2)?;
        let mut shared = None;
        if self.take(1)? == 1 {
            let windows = *shared.insert(self.windows()?);
            match self.take(2)? {
                1 => self.skip(windows.groups * windows.bands)?,
                3 => return Err(Stop::Forbidden("its stereo mode does not exist")),
                _ => {}
            }
        }
        self.channel(shared)?;
        self.channel(shared)
    }

    fn windows(&mut self) -> Result<Windows, Stop> {
        if self.take(1)? == 1 {
            return Err(Stop::Forbidden("a reserved bit is set"));
        }
        let are_short = self.take(2)? == EIGHT_SHORT_WINDOWS;
        self.skip(1)?; // Their shape
        let (bands, groups, most_bands) = if are_short {
            (self.take(4)?, 8 - self.take(7)?.count_ones(), &SHORT_BANDS)
        } else {
            (self.take(6)?, 1, &LONG_BANDS)
        };
        if self
            .config
            .rate_index
            .is_some_and(|index| bands > most_bands[index])
        {
            return Err(Stop::Forbidden(
                "it has more frequency bands than its sample rate allows",
            ));
        }
        let is_predicted = !are_short && self.take(1)? == 1;
        match (is_predicted, self.config.is_low_complexity()) {
            (true, true) => Err(Stop::Forbidden(
                "it uses prediction, which its profile lacks",
            )),
            (true, false) => Err(Stop::Coded),
            (false, _) => Ok(Windows {
                are_short,
                groups,
                bands,
            }),
        }
    }

    /// An `individual_channel_stream`.
    fn channel(&mut self, shared: Option<Windows>) -> Result<(), Stop> {
        self.skip(8)?; // Its gain
        let windows = match shared {
            Some(windows) => windows,
            None => self.windows()?,
        };
        let mut is_silent = true;
        for _ in 0..windows.groups {
            is_silent &= self.sections(windows)?;
        }
        // The three flags are those of pulses, noise shaping and gain control.
        if is_silent && self.take(3)? == 0 {
            Ok(())
        } else {
            Err(Stop::Coded)
        }
    }

    /// Reads which codebook each band of a group uses. Returns whether all are silent.
    fn sections(&mut self, windows: Windows) -> Result<bool, Stop> {
        let width = if windows.are_short { 3 } else { 5 };
        let (mut band, mut is_silent) = (0, true);
        while band < windows.bands {
            let codebook = self.take(4)?;
            if codebook == RESERVED_CODEBOOK {
                return Err(Stop::Forbidden("it names a codebook that does not exist"));
            }
            is_silent &= codebook == 0;
            loop {
                let step = self.take(width)?;
                band += step;
                if band > windows.bands {
                    return Err(Stop::Forbidden(
                        "it codes more frequency bands than it states",
                    ));
                }
                if step < (1 << width) - 1 {
                    break;
                }
            }
        }
        Ok(is_silent)
    }
}
