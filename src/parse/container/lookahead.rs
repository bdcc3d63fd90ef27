//! A feed whose next bytes can be looked at before they are taken.

use std::ops::Range;

use crate::source::{Fault, Feed, Scan};

/// Enough for every format's probe: that of ISO 9660 looks 32 KiB in.
pub(crate) const CAPACITY: usize = 64 << 10;

pub(crate) struct Lookahead<'a> {
    feed: &'a mut dyn Feed,
    buffer: Vec<u8>,
    unread: Range<usize>,
    has_ended: bool,
    /// What ended the feed. It is given once, after the bytes before it.
    fault: Option<Fault>,
}

impl<'a> Lookahead<'a> {
    pub(crate) fn new(feed: &'a mut dyn Feed) -> Self {
        Self {
            feed,
            buffer: vec![0; CAPACITY],
            unread: 0..0,
            has_ended: false,
            fault: None,
        }
    }

    /// At least `wanted` bytes, up to [`CAPACITY`], unless the end or a fault comes first.
    pub(crate) fn peek(&mut self, wanted: usize, scan: &mut Scan) -> &[u8] {
        while self.unread.len() < wanted.min(CAPACITY) && !self.has_ended {
            self.buffer.copy_within(self.unread.clone(), 0);
            self.unread = 0..self.unread.len();
            match self.feed.fill(&mut self.buffer[self.unread.end..], scan) {
                Ok(0) => self.has_ended = true,
                Ok(count) => self.unread.end += count,
                Err(fault) => (self.has_ended, self.fault) = (true, Some(fault)),
            }
        }
        &self.buffer[self.unread.clone()]
    }

    pub(crate) fn is_at_end(&mut self, scan: &mut Scan) -> Result<bool, Fault> {
        if !self.peek(1, scan).is_empty() {
            return Ok(false);
        }
        self.fault.take().map_or(Ok(true), Err)
    }

    /// Takes `expected` if it comes next.
    pub(crate) fn accept(&mut self, expected: &[u8], scan: &mut Scan) -> bool {
        let is_next = self.peek(expected.len(), scan).starts_with(expected);
        if is_next {
            self.unread.start += expected.len();
        }
        is_next
    }

    /// The next line with its line feed, which it lacks if `most` bytes or the end come first.
    pub(crate) fn line(&mut self, most: usize, scan: &mut Scan) -> Result<Vec<u8>, Fault> {
        let mut line = Vec::new();
        while line.len() < most && !line.ends_with(b"\n") && !self.is_at_end(scan)? {
            let unread = &self.buffer[self.unread.clone()];
            let window = &unread[..unread.len().min(most - line.len())];
            let len = memchr::memchr(b'\n', window).map_or(window.len(), |at| at + 1);
            line.extend_from_slice(&window[..len]);
            self.unread.start += len;
        }
        Ok(line)
    }
}

impl Feed for Lookahead<'_> {
    fn fill(&mut self, out: &mut [u8], scan: &mut Scan) -> Result<usize, Fault> {
        if self.is_at_end(scan)? {
            return Ok(0);
        }
        let count = self.unread.len().min(out.len());
        out[..count].copy_from_slice(&self.buffer[self.unread.start..][..count]);
        self.unread.start += count;
        Ok(count)
    }

    /// Exact for bytes that are not packed. For others it lies a little ahead.
    fn offset(&self) -> u64 {
        match self.feed.in_place(0) {
            Some(_) => self.feed.offset() - self.unread.len() as u64,
            None => self.feed.offset(),
        }
    }
}
