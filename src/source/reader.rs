//! Sequential reading of a [`Source`].

use std::io::{self, BufRead, Read, Seek, SeekFrom};

use super::{Fault, Source};

/// Reads start small and double while they stay sequential, so hopping over data reads little of it.
const FIRST_READ: usize = 4 << 10;
const LARGEST_READ: usize = 256 << 10;

/// A buffered reader. Bytes in memory are lent without a copy.
pub(crate) struct Reader<'a> {
    source: Source<'a>,
    position: u64,
    buffer: Vec<u8>,
    buffer_start: u64,
}

impl<'a> Reader<'a> {
    pub(super) fn new(source: Source<'a>, position: u64) -> Self {
        Self {
            source,
            position,
            buffer: Vec::new(),
            buffer_start: 0,
        }
    }

    pub(crate) fn position(&self) -> u64 {
        self.position
    }

    pub(crate) fn set_position(&mut self, position: u64) {
        self.position = position;
    }

    pub(crate) fn advance(&mut self, count: usize) {
        self.position += count as u64;
    }

    /// The bytes from here on, without advancing: at least `wanted` of them unless the source ends first.
    #[inline]
    pub(crate) fn peek(&mut self, wanted: usize) -> Result<&[u8], Fault> {
        if let Some(bytes) = self.source.in_memory() {
            return Ok(&bytes[self.position.min(self.source.len()) as usize..]);
        }
        let left = self.source.len().saturating_sub(self.position);
        if left == 0 {
            return Ok(&[]);
        }
        let buffer_end = self.buffer_start + self.buffer.len() as u64;
        if self.position < self.buffer_start
            || self.position + left.min(wanted.max(1) as u64) > buffer_end
        {
            self.refill(
                wanted,
                left,
                (self.buffer_start..=buffer_end).contains(&self.position),
            )?;
        }
        Ok(&self.buffer[(self.position - self.buffer_start) as usize..])
    }

    /// Moves to the next place where `needle` starts, or else to the end. Returns whether it was found.
    pub(crate) fn find(&mut self, needle: &[u8]) -> Result<bool, Fault> {
        loop {
            let window = self.peek(needle.len())?;
            let (len, found) = (window.len(), memchr::memmem::find(window, needle));
            if found.is_some() || len < needle.len() {
                self.advance(found.unwrap_or(len));
                return Ok(found.is_some());
            }
            self.advance(len + 1 - needle.len());
        }
    }

    fn refill(&mut self, wanted: usize, left: u64, sequential: bool) -> Result<(), Fault> {
        let grown = if sequential {
            (self.buffer.len() * 2).clamp(FIRST_READ, LARGEST_READ)
        } else {
            FIRST_READ
        };
        // Twice the request, so that a caller who keeps asking for a window does not reread it at every step.
        self.buffer.resize(
            left.min(grown.max(wanted.saturating_mul(2)) as u64) as usize,
            0,
        );
        self.buffer_start = self.position;
        self.source
            .read_into(self.position, &mut self.buffer)
            .inspect_err(|_| self.buffer.clear())
    }
}

impl BufRead for Reader<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1).map_err(io::Error::other)
    }

    fn consume(&mut self, count: usize) {
        self.advance(count);
    }
}

impl Read for Reader<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(out)?;
        self.advance(count);
        Ok(count)
    }
}

impl Seek for Reader<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let target = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::End(delta) => self.source.len().checked_add_signed(delta),
            SeekFrom::Current(delta) => self.position.checked_add_signed(delta),
        };
        self.position = target
            .ok_or_else(|| io::Error::new(io::ErrorKind::InvalidInput, "seek before the start"))?;
        Ok(self.position)
    }
}
