//! Unpacked bytes that can be read once, in order, and the part of them that is kept for identification.

use std::io;

use super::{Code, Fault, ReadAt, Scan, Source};

pub(super) const CHUNK: usize = 64 << 10;
const FIRST_CHUNK: u64 = 8 << 10;
const KEPT_START: u64 = 4 << 20;
const KEPT_END: usize = 128 << 10;

pub(crate) trait Feed {
    /// Fills the start of `out`, which is not empty. Zero is the end.
    fn fill(&mut self, out: &mut [u8], scan: &mut Scan) -> Result<usize, Fault>;

    /// How far into the examined file reading has come.
    fn offset(&self) -> u64;

    /// The next `len` bytes where they lie, if they need no unpacking.
    fn in_place(&self, _len: u64) -> Option<Source<'_>> {
        None
    }

    /// Fills all of `out`, unless the end comes first.
    fn fill_all(&mut self, out: &mut [u8], scan: &mut Scan) -> Result<usize, Fault> {
        let mut filled = 0;
        while filled < out.len() {
            match self.fill(&mut out[filled..], scan)? {
                0 => break,
                count => filled += count,
            }
        }
        Ok(filled)
    }

    /// Passes `len` bytes, and says how many there were.
    fn skip(&mut self, len: u64, scan: &mut Scan) -> Result<u64, Fault> {
        let (mut buffer, mut skipped) = (Vec::new(), 0);
        while skipped < len {
            // It grows with the data, since clearing a large buffer costs more than a short stream.
            let size =
                (len - skipped).min(skipped.saturating_mul(4).clamp(FIRST_CHUNK, CHUNK as u64));
            buffer.resize(size as usize, 0);
            match self.fill(&mut buffer, scan)? {
                0 => break,
                count => skipped += count as u64,
            }
        }
        Ok(skipped)
    }
}

/// Bytes that are not packed.
pub(crate) struct InPlace<'a>(pub Source<'a>);

impl Feed for InPlace<'_> {
    fn fill(&mut self, out: &mut [u8], scan: &mut Scan) -> Result<usize, Fault> {
        let count = self.0.len().min(out.len() as u64);
        self.0.read_into(0, &mut out[..count as usize])?;
        self.skip(count, scan).map(|count| count as usize)
    }

    fn offset(&self) -> u64 {
        self.0.absolute(0)
    }

    fn in_place(&self, len: u64) -> Option<Source<'_>> {
        Some(self.0.slice(0, len))
    }

    fn skip(&mut self, len: u64, _: &mut Scan) -> Result<u64, Fault> {
        let skipped = len.min(self.0.len());
        self.0 = self.0.slice(skipped, u64::MAX);
        Ok(skipped)
    }
}

/// What a decoder gives. Each byte is charged as inflated.
pub(crate) struct FromReader<R> {
    pub reader: R,
    /// Where the packed data lies in the file.
    pub offset: u64,
    /// For an error of the decoder: its code, and the start of its sentence.
    pub on_error: (&'static Code, &'static str),
}

impl<R: io::Read> Feed for FromReader<R> {
    fn fill(&mut self, out: &mut [u8], scan: &mut Scan) -> Result<usize, Fault> {
        let (code, what) = self.on_error;
        loop {
            match self.reader.read(out) {
                Ok(count) => return scan.inflated(count as u64, self.offset).map(|()| count),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(Fault::from_decoder(error, code, self.offset, what)),
            }
        }
    }

    fn offset(&self) -> u64 {
        self.offset
    }
}

/// All of a small entry, or the start and the end of a large one: signatures are anchored at both.
#[derive(Default)]
pub(crate) struct Excerpt {
    start: Vec<u8>,
    end: Vec<u8>,
    len: u64,
    chunk: Vec<u8>,
}

impl Excerpt {
    /// Replaces the content with up to `most` bytes of `feed`. What precedes a fault is kept.
    pub(crate) fn read(
        &mut self,
        feed: &mut dyn Feed,
        most: u64,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        self.start.clear();
        self.end.clear();
        self.len = 0;
        let kept = KEPT_START.min(scan.limits.block_bytes);
        while self.len < most {
            if self.end.len() > 8 * KEPT_END {
                self.end.drain(..self.end.len() - KEPT_END);
            }
            let (part, room) = if self.len < kept {
                (&mut self.start, kept.min(most))
            } else {
                (&mut self.end, most)
            };
            let wanted = (room - self.len).min(CHUNK as u64) as usize;
            if self.chunk.len() < wanted {
                self.chunk = vec![0; wanted];
            }
            let count = feed.fill(&mut self.chunk[..wanted], scan)?;
            if count == 0 {
                break;
            }
            part.extend_from_slice(&self.chunk[..count]);
            self.len += count as u64;
        }
        Ok(())
    }

    /// Every byte is at its own offset, and those that were not kept read as zeros.
    pub(crate) fn source(&self) -> Source<'_> {
        if self.end.is_empty() {
            Source::from(&*self.start)
        } else {
            Source::stored(self, self.len)
        }
    }
}

impl ReadAt for Excerpt {
    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        buffer.fill(0);
        for (part, at) in [
            (&self.start, 0),
            (&self.end, self.len - self.end.len() as u64),
        ] {
            let (from, to) = (
                offset.max(at),
                (offset + buffer.len() as u64).min(at + part.len() as u64),
            );
            if from < to {
                let kept = &part[(from - at) as usize..(to - at) as usize];
                buffer[(from - offset) as usize..][..kept.len()].copy_from_slice(kept);
            }
        }
        Ok(())
    }
}
