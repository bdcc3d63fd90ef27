//! Base64 (RFC 2045, section 6.8), told apart from the footers that mailing lists add to it.

use base64::Engine;
use base64::engine::general_purpose::{GeneralPurpose, NO_PAD};

use super::lines::{Line, ZERO_RUN};
use super::transfer::{Decode, Outcome, Tail};

/// The padding is checked here, and the spare bits of the last character mean nothing.
const ENGINE: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    NO_PAD.with_decode_allow_trailing_bits(true),
);
/// Characters are decoded once so many have gathered.
const BATCH: usize = 16 << 10;
/// The length of a full line, unless the data shows another.
const USUAL_WIDTH: u64 = 76;

const STRAY: &str = "has characters that do not belong in base64";
const LOST: &str = "has lost some characters of its base64 data";

/// It has no branches, so a line is tested with vector instructions.
fn is_digit(byte: u8) -> bool {
    ((byte | 0x20).wrapping_sub(b'a') < 26) | (byte.wrapping_sub(b'/') < 11) | (byte == b'+')
}

fn are_digits(text: &[u8]) -> bool {
    text.iter().fold(true, |all, byte| all & is_digit(*byte))
}

/// The text of an encoded word.
pub(super) fn decode_word(data: &[u8]) -> Option<Vec<u8>> {
    let digits = Vec::from_iter(data.iter().copied().filter(|byte| is_digit(*byte)));
    ENGINE.decode(digits).ok()
}

#[derive(Default)]
pub(super) struct Base64 {
    pending: Vec<u8>,
    /// After padding has begun, how much more is due. Some writers pad every line.
    padding_due: Option<i64>,
    /// The characters in the last line of data, and in the longest before it.
    line_len: u64,
    width: u64,
    has_line_end: bool,
    follows_blank_line: bool,
    /// Whether a line before the last has a group of four characters incomplete.
    has_odd_line: bool,
    is_in_footer: bool,
}

impl Base64 {
    fn is_line_full(&self) -> bool {
        match self.width {
            0 => self.line_len == USUAL_WIDTH,
            width => self.line_len >= width,
        }
    }

    /// Whether the data seems to have ended, and `text` is something else.
    fn begins_footer(&self, text: &[u8]) -> bool {
        let is_data = || text.iter().all(|byte| is_digit(*byte) || *byte == b'=');
        if self.padding_due.is_some() {
            return !is_data() || !(text.len().is_multiple_of(4) || text.starts_with(b"="));
        }
        let is_rule = text.starts_with(b"--") || text.starts_with(b"__");
        let is_short = self.width > 0 && !self.is_line_full();
        let is_set_off = self.follows_blank_line || is_rule || is_short;
        self.line_len > 0 && self.pending.len().is_multiple_of(4) && is_set_off && !is_data()
    }

    /// If full lines of data go on, what seemed a footer was damage.
    fn check_footer(&self, text: &[u8]) -> Result<(), &'static str> {
        let is_data = [self.width, USUAL_WIDTH].contains(&(text.len() as u64)) && are_digits(text);
        if is_data || memchr::memmem::find(text, ZERO_RUN).is_some() {
            return Err(STRAY);
        }
        Ok(())
    }

    fn take_mixed(&mut self, text: &[u8], out: &mut Vec<u8>) -> Result<(), &'static str> {
        // Sendmail marks with "!" where it has broken a long line.
        for &byte in text.strip_suffix(b"!").unwrap_or(text) {
            match (byte, self.padding_due) {
                (b' ' | b'\t' | b'\r' | b'\n', _) => continue,
                (b'=', Some(due)) => self.padding_due = Some(due - 1),
                (b'=', None) => {
                    let len = self.pending.len();
                    self.padding_due = Some((len.next_multiple_of(4) - len) as i64 - 1);
                    self.decode(len, out)?;
                }
                // Data can go on after padding only if that was complete, and ended its line.
                (_, Some(due)) if due != 0 || self.line_len > 0 => return Err(STRAY),
                _ if is_digit(byte) => {
                    self.pending.push(byte);
                    self.padding_due = None;
                }
                _ => return Err(STRAY),
            }
            self.line_len += 1;
        }
        Ok(())
    }

    fn decode(&mut self, len: usize, out: &mut Vec<u8>) -> Result<(), &'static str> {
        let decoded = ENGINE.decode_vec(&self.pending[..len], out);
        self.pending.drain(..len);
        decoded.map_err(|_| LOST)
    }
}

impl Decode for Base64 {
    fn take(&mut self, line: &Line, out: &mut Vec<u8>) -> Result<(), &'static str> {
        let text = line.text.trim_ascii();
        if text.is_empty() {
            self.follows_blank_line |= line.is_line_start;
            self.has_line_end |= line.has_line_end;
            return Ok(());
        }
        if self.is_in_footer || (line.is_line_start && self.begins_footer(text)) {
            self.is_in_footer = true;
            return self.check_footer(text);
        }
        if line.is_line_start {
            self.has_odd_line |= !self.line_len.is_multiple_of(4);
            (self.width, self.line_len) = (self.width.max(self.line_len), 0);
        }
        (self.has_line_end, self.follows_blank_line) = (line.has_line_end, false);
        if self.padding_due.is_none() && are_digits(text) {
            self.pending.extend_from_slice(text);
            self.line_len += text.len() as u64;
        } else {
            self.take_mixed(text, out)?;
        }
        if self.pending.len() >= BATCH {
            self.decode(self.pending.len() / 4 * 4, out)?;
        }
        Ok(())
    }

    fn finish(&mut self, out: &mut Vec<u8>) -> Result<Outcome, &'static str> {
        let spare = self.pending.len() % 4;
        // One character alone is less than a byte.
        self.decode(self.pending.len() - usize::from(spare == 1), out)?;
        let is_badly_padded = spare > 0 || self.padding_due.is_some_and(|due| due != 0);
        if is_badly_padded && self.has_odd_line {
            return Err(LOST);
        }
        let tail = match spare {
            1 => Tail::Broken,
            _ if self.padding_due.is_some() || self.is_in_footer => Tail::Whole,
            0 if self.has_line_end && self.line_len > 0 && !self.is_line_full() => Tail::Whole,
            0 => Tail::Open,
            _ if self.has_line_end => Tail::Open,
            _ => Tail::Ragged,
        };
        let untidiness = if self.is_in_footer {
            Some("has other text after its base64 data")
        } else {
            is_badly_padded.then_some("has the wrong padding at the end of its base64 data")
        };
        Ok(Outcome { tail, untidiness })
    }
}
