//! The filters that are read a byte at a time (ISO 32000-1, 7.4.2, 7.4.3 and 7.4.5).
//!
//! Readers take the end of the data for the end mark, so none of them insists on it.

use super::stage::Decoder;
use crate::parse::inflate::Stop;
use crate::parse::pdf::lexer::{hex_digit, is_eol, is_space};

/// Run lengths make up to 64 times as much of so many bytes.
const BATCH: usize = 1 << 10;

pub(super) trait Coding: Default {
    /// Adds what `byte` completes to `out`, and returns whether it is the end mark.
    fn take(&mut self, byte: u8, out: &mut Vec<u8>) -> Result<bool, Stop>;

    fn finish(&mut self, out: &mut Vec<u8>) -> Result<(), Stop>;
}

#[derive(Default)]
pub(super) struct Bytewise<C> {
    coding: C,
    decoded: Vec<u8>,
    delivered: usize,
    has_ended: bool,
}

impl<C: Coding> Bytewise<C> {
    fn decode_batch(&mut self, input: &mut &[u8]) -> Result<(), Stop> {
        self.decoded.clear();
        self.delivered = 0;
        self.has_ended = input.is_empty();
        let rest_len = input.len().saturating_sub(BATCH);
        while !self.has_ended
            && input.len() > rest_len
            && let Some(&byte) = input.split_off_first()
        {
            self.has_ended = self.coding.take(byte, &mut self.decoded)?;
        }
        if self.has_ended {
            self.coding.finish(&mut self.decoded)?;
        }
        Ok(())
    }
}

impl<C: Coding> Decoder for Bytewise<C> {
    fn fill(&mut self, input: &mut &[u8], out: &mut [u8]) -> Result<usize, Stop> {
        if self.delivered == self.decoded.len() && !self.has_ended {
            self.decode_batch(input)?;
        }
        let ready = &self.decoded[self.delivered..];
        if ready.is_empty() && !self.has_ended {
            return Err(Stop::Cut);
        }
        let count = ready.len().min(out.len());
        out[..count].copy_from_slice(&ready[..count]);
        self.delivered += count;
        Ok(count)
    }
}

fn corrupt(why: &str) -> Stop {
    Stop::Corrupt(why.into())
}

#[derive(Default)]
pub(super) struct Hex {
    high: Option<u8>,
}

impl Coding for Hex {
    fn take(&mut self, byte: u8, out: &mut Vec<u8>) -> Result<bool, Stop> {
        match (hex_digit(byte), self.high) {
            (Some(low), Some(high)) => {
                out.push(high << 4 | low);
                self.high = None;
            }
            (Some(high), None) => self.high = Some(high),
            (None, _) if byte == b'>' => return Ok(true),
            (None, _) if is_space(byte) => {}
            (None, _) => return Err(corrupt("it has a byte that is not a hexadecimal digit")),
        }
        Ok(false)
    }

    fn finish(&mut self, out: &mut Vec<u8>) -> Result<(), Stop> {
        out.extend(self.high.map(|high| high << 4));
        Ok(())
    }
}

#[derive(Default)]
pub(super) struct Base85 {
    value: u64,
    digits: usize,
}

impl Base85 {
    const GROUP: usize = 5;
    const IMPOSSIBLE: &str = "it has a group of characters that ASCII85 cannot produce";

    /// A short group is filled up with the highest digit, and gives a byte less for each.
    fn close_group(&mut self, out: &mut Vec<u8>) -> Result<(), Stop> {
        let Self { value, digits } = std::mem::take(self);
        let value = (digits..Self::GROUP).fold(value, |value, _| value * 85 + 84);
        match u32::try_from(value) {
            Ok(value) if digits > 1 => out.extend_from_slice(&value.to_be_bytes()[..digits - 1]),
            _ => return Err(corrupt(Self::IMPOSSIBLE)),
        }
        Ok(())
    }
}

impl Coding for Base85 {
    fn take(&mut self, byte: u8, out: &mut Vec<u8>) -> Result<bool, Stop> {
        match byte {
            b'!'..=b'u' => {
                self.value = self.value * 85 + u64::from(byte - b'!');
                self.digits += 1;
                if self.digits == Self::GROUP {
                    self.close_group(out)?;
                }
            }
            b'z' if self.digits == 0 => out.extend_from_slice(&[0; 4]),
            b'z' => return Err(corrupt(Self::IMPOSSIBLE)),
            b'~' => return Ok(true),
            _ if is_space(byte) => {}
            _ => return Err(corrupt("it has a byte that ASCII85 does not use")),
        }
        Ok(false)
    }

    fn finish(&mut self, out: &mut Vec<u8>) -> Result<(), Stop> {
        if self.digits == 0 {
            Ok(())
        } else {
            self.close_group(out)
        }
    }
}

#[derive(Default)]
pub(super) struct RunLength {
    /// The byte that began the current run.
    control: u8,
    /// Bytes of that run that are still to come.
    owed: usize,
}

impl RunLength {
    const END: u8 = 128;
}

impl Coding for RunLength {
    fn take(&mut self, byte: u8, out: &mut Vec<u8>) -> Result<bool, Stop> {
        if self.owed == 0 {
            self.control = byte;
            self.owed = match byte {
                Self::END => return Ok(true),
                ..Self::END => usize::from(byte) + 1,
                _ => 1,
            };
        } else {
            let times = if self.control > Self::END {
                257 - usize::from(self.control)
            } else {
                1
            };
            out.resize(out.len() + times, byte);
            self.owed -= 1;
        }
        Ok(false)
    }

    fn finish(&mut self, _: &mut Vec<u8>) -> Result<(), Stop> {
        // A line end that was counted in the stream's length looks like the start of a run.
        if self.owed == 0 || (is_eol(self.control) && self.owed >= usize::from(self.control)) {
            Ok(())
        } else {
            Err(corrupt("it stops in the middle"))
        }
    }
}
