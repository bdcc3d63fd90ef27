//! The lines of mail, however they end and however long they are.

use super::ZEROS;
use crate::source::{Fault, Reader, Scan, Source};

/// A longer line is given in pieces. The standard allows 1,000 bytes.
const PIECE: usize = 4 << 10;
/// Mail programs write a zero byte now and then, and a text in UTF-32 has three together.
pub(super) const ZERO_RUN: &[u8] = &[0; 8];

/// A stretch of mail, with the byte that ends its lines.
#[derive(Clone, Copy)]
pub(crate) struct Text<'a> {
    pub(super) source: Source<'a>,
    line_end: u8,
}

impl<'a> Text<'a> {
    /// All of `source`, but for any white space at its start.
    pub(crate) fn new(source: Source<'a>) -> Result<Self, Fault> {
        let start = source.up_to(0, PIECE)?;
        let count = |byte| memchr::memchr_iter(byte, &start).count();
        // The classic Mac OS ends lines with CR alone; a careless conversion gives CR CR LF.
        let is_classic = count(b'\r') > 3 * count(b'\n');
        let text = Self {
            source,
            line_end: if is_classic { b'\r' } else { b'\n' },
        };
        Ok(text.after((start.len() - start.trim_ascii_start().len()) as u64))
    }

    pub(super) fn len(&self) -> u64 {
        self.source.len()
    }

    /// Where a position lies in the file.
    pub(super) fn offset(&self, position: u64) -> u64 {
        self.source.absolute(position)
    }

    pub(super) fn between(self, start: u64, end: u64) -> Self {
        Self {
            source: self.source.slice(start, end.saturating_sub(start)),
            ..self
        }
    }

    pub(crate) fn after(self, start: u64) -> Self {
        self.between(start, u64::MAX)
    }

    pub(super) fn lines(self) -> Lines<'a> {
        Lines {
            reader: self.source.reader_at(0),
            line_end: self.line_end,
            position: 0,
            is_mid_line: false,
        }
    }

    pub(super) fn without_last_line_end(self) -> Result<Self, Fault> {
        let end_len = match *self.source.up_to(self.len().saturating_sub(2), 2)? {
            [b'\r', b'\n'] => 2,
            [.., last] if last == self.line_end => 1,
            _ => 0,
        };
        Ok(self.between(0, self.len() - end_len))
    }

    pub(super) fn ends_with_line_end(self) -> Result<bool, Fault> {
        Ok(self.without_last_line_end()?.len() < self.len())
    }

    pub(super) fn is_blank(self) -> Result<bool, Fault> {
        Ok(self.len() <= PIECE as u64 && self.source.up_to(0, PIECE)?.trim_ascii().is_empty())
    }

    pub(super) fn check_zeros(self, scan: &mut Scan) -> Result<(), Fault> {
        let mut reader = self.source.reader_at(0);
        if scan.validate && reader.find(ZERO_RUN)? {
            let text =
                "The message has a run of zero bytes where text should be: part of it is lost.";
            scan.report(ZEROS.at(self.offset(reader.position()), text));
        }
        Ok(())
    }
}

/// A line, or a piece of a long one.
pub(super) struct Line<'a> {
    /// Without the line end.
    pub text: &'a [u8],
    pub start: u64,
    /// Where the next one starts.
    pub end: u64,
    pub is_line_start: bool,
    pub has_line_end: bool,
}

pub(super) struct Lines<'a> {
    reader: Reader<'a>,
    line_end: u8,
    position: u64,
    is_mid_line: bool,
}

impl Lines<'_> {
    pub(super) fn next(&mut self) -> Result<Option<Line<'_>>, Fault> {
        self.reader.set_position(self.position);
        let ahead = self.reader.peek(PIECE)?;
        let window = &ahead[..ahead.len().min(PIECE)];
        if window.is_empty() {
            return Ok(None);
        }
        let line_end = memchr::memchr(self.line_end, window);
        let mut text = &window[..line_end.unwrap_or_else(|| piece_len(window))];
        let (start, is_line_start) = (self.position, !self.is_mid_line);
        self.position += text.len() as u64 + u64::from(line_end.is_some());
        self.is_mid_line = line_end.is_none();
        while let [before @ .., b'\r'] = text {
            text = before;
        }
        Ok(Some(Line {
            text,
            start,
            end: self.position,
            is_line_start,
            has_line_end: line_end.is_some(),
        }))
    }

    /// The next line that begins with `prefix`.
    pub(super) fn next_with(&mut self, prefix: &[u8]) -> Result<Option<Line<'_>>, Fault> {
        self.reader.set_position(self.position);
        if self.is_mid_line || !self.reader.peek(prefix.len())?.starts_with(prefix) {
            if !self.reader.find(&[&[self.line_end], prefix].concat())? {
                return Ok(None);
            }
            (self.position, self.is_mid_line) = (self.reader.position() + 1, false);
        }
        self.next()
    }
}

/// A piece does not end inside an escape such as `=3D`.
fn piece_len(window: &[u8]) -> usize {
    const LAST_TWO: usize = PIECE - 2;
    match window.get(LAST_TWO..) {
        Some([b'=', _]) => LAST_TWO,
        Some([_, b'=']) => LAST_TWO + 1,
        _ => window.len(),
    }
}
