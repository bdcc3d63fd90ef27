//! The bits of an entropy-coded segment: the bytes up to the next marker, without their stuffing (T.81, B.1.1.5).

use super::marker;
use crate::source::{Fault, Reader};

/// More than the longest data unit takes, so that a unit is decoded with no check for the end.
const MARGIN: usize = 512;
const CAPACITY: usize = 16 << 10;

/// What lay before a marker.
pub(super) struct Skipped {
    pub len: u64,
    /// Nothing but bytes of 0x00 and 0xFF.
    pub is_filler: bool,
    /// `None` at the end of the data.
    pub marker: Option<u8>,
}

fn is_filler(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| matches!(byte, 0 | 0xff))
}

/// Moves to the 0xFF of the next marker. The fill bytes that may precede any marker are not counted.
pub(super) fn skip_to_marker(reader: &mut Reader) -> Result<Skipped, Fault> {
    let mut skipped = Skipped {
        len: 0,
        is_filler: true,
        marker: None,
    };
    loop {
        let (passed, counted) = match reader.peek(2)? {
            rest @ ([] | [_]) => {
                let len = rest.len();
                reader.advance(len);
                return Ok(skipped);
            }
            [marker::PREFIX, marker::PREFIX, ..] => (1, 0),
            [marker::PREFIX, 0, ..] => (2, 1),
            [marker::PREFIX, marker, ..] => {
                return Ok(Skipped {
                    marker: Some(*marker),
                    ..skipped
                });
            }
            rest => {
                let len = memchr::memchr(marker::PREFIX, rest).unwrap_or(rest.len());
                skipped.is_filler = skipped.is_filler && is_filler(&rest[..len]);
                (len, len as u64)
            }
        };
        reader.advance(passed);
        skipped.len += counted;
    }
}

/// Moves to the first marker that can end a scan.
pub(super) fn skip_scan(reader: &mut Reader) -> Result<(), Fault> {
    while let Some(..marker::SOF0 | marker::RST0..=marker::RST7) = skip_to_marker(reader)?.marker {
        reader.advance(2);
    }
    Ok(())
}

/// A window on one segment after another.
pub(super) struct Segment<'r, 'a> {
    pub reader: &'r mut Reader<'a>,
    /// The index in `data` of the next bit.
    pub bit: usize,
    data: Box<[u8; CAPACITY + 2 * MARGIN]>,
    filled: usize,
    /// The reader has reached the end of the segment.
    ended: bool,
    /// From this bit on, the window must move or the data is used up.
    watermark: usize,
}

impl<'r, 'a> Segment<'r, 'a> {
    pub(super) fn new(reader: &'r mut Reader<'a>) -> Self {
        Self {
            reader,
            bit: 0,
            data: Box::new([0; CAPACITY + 2 * MARGIN]),
            filled: 0,
            ended: false,
            watermark: 0,
        }
    }

    /// At least 57 bits from `bit` on, in the high bits. Past the end of the segment they mean nothing.
    #[inline(always)]
    pub(super) fn window(&self, bit: usize) -> u64 {
        let bytes = self.data.get(bit / 8..).and_then(<[u8]>::first_chunk);
        bytes.map_or(0, |bytes| u64::from_be_bytes(*bytes) << (bit % 8))
    }

    /// Makes ready for one data unit. False when the last one ran past the end.
    #[inline(always)]
    pub(super) fn prepare(&mut self) -> Result<bool, Fault> {
        if self.bit < self.watermark {
            Ok(true)
        } else {
            self.refill()
        }
    }

    /// Whether fewer than `bits` are left in the segment.
    pub(super) fn lacks(&self, bits: usize) -> bool {
        self.ended && self.bit + bits > self.filled * 8
    }

    /// About where the next bit lies in the reader's source.
    pub(super) fn position(&self) -> u64 {
        self.reader
            .position()
            .saturating_sub(self.filled.saturating_sub(self.bit / 8) as u64)
    }

    /// Moves to the marker that ends the segment, and gives the whole bytes that were not used.
    pub(super) fn close(&mut self) -> Result<Skipped, Fault> {
        let unused = self
            .data
            .get(self.bit.div_ceil(8)..self.filled)
            .unwrap_or_default();
        let mut skipped = skip_to_marker(self.reader)?;
        skipped.len += unused.len() as u64;
        skipped.is_filler &= is_filler(unused);
        (self.bit, self.filled, self.ended, self.watermark) = (0, 0, false, 0);
        Ok(skipped)
    }

    #[cold]
    fn refill(&mut self) -> Result<bool, Fault> {
        if self.ended {
            return Ok(!self.lacks(0));
        }
        let used = self.bit / 8;
        self.data.copy_within(used..self.filled, 0);
        (self.filled, self.bit) = (self.filled - used, self.bit % 8);
        while self.filled < CAPACITY && !self.ended {
            let (passed, kept): (_, &[u8]) = match self.reader.peek(2)? {
                [marker::PREFIX, 0, ..] => (2, &[marker::PREFIX]),
                [marker::PREFIX, marker::PREFIX, ..] => (1, &[]),
                [] | [marker::PREFIX, ..] => (0, &[]),
                rest => {
                    let rest = &rest[..rest.len().min(CAPACITY - self.filled)];
                    let len = memchr::memchr(marker::PREFIX, rest).unwrap_or(rest.len());
                    (len, &rest[..len])
                }
            };
            self.data[self.filled..][..kept.len()].copy_from_slice(kept);
            self.filled += kept.len();
            self.reader.advance(passed);
            self.ended = passed == 0;
        }
        self.watermark = if self.ended {
            self.filled * 8 + 1
        } else {
            (self.filled - MARGIN) * 8
        };
        Ok(true)
    }
}
