//! Raw deflate data (RFC 1951), as ZIP and gzip hold it.

use flate2::{Decompress, FlushDecompress, Status};

use crate::source::{Fault, Reader, Source};

/// No deflate data expands by more than this.
pub(super) const LARGEST_RATIO: u64 = 1032;

/// Why inflation stopped before the end of the last block.
pub(super) enum Stop {
    Cut,
    Corrupt,
    Unreadable(Fault),
}

pub(super) struct Inflater<'a> {
    input: Reader<'a>,
    state: Decompress,
    ended: bool,
}

impl<'a> Inflater<'a> {
    pub(super) fn new(source: Source<'a>, offset: u64) -> Self {
        Self {
            input: source.reader_at(offset),
            state: Decompress::new(false),
            ended: false,
        }
    }

    /// Starts on other data of the same source.
    pub(super) fn restart(&mut self, offset: u64) {
        self.input.set_position(offset);
        self.state.reset(false);
        self.ended = false;
    }

    /// The offset in the source of the first byte not yet used.
    pub(super) fn position(&self) -> u64 {
        self.input.position()
    }

    /// Fills the start of `out`, which is not empty. Zero is the end. What precedes a fault is delivered first.
    pub(super) fn fill(&mut self, out: &mut [u8]) -> Result<usize, Stop> {
        while !self.ended {
            let input = self.input.peek(1).map_err(Stop::Unreadable)?;
            let exhausted = input.is_empty();
            let before = (self.state.total_in(), self.state.total_out());
            let status = self.state.decompress(input, out, FlushDecompress::None);
            let (used, made) = (
                self.state.total_in() - before.0,
                self.state.total_out() - before.1,
            );
            self.input.advance(used as usize);
            self.ended = matches!(status, Ok(Status::StreamEnd));
            match status {
                _ if made > 0 => return Ok(made as usize),
                Err(_) => return Err(Stop::Corrupt),
                Ok(_) if used == 0 && !self.ended => {
                    return Err(if exhausted { Stop::Cut } else { Stop::Corrupt });
                }
                Ok(_) => {}
            }
        }
        Ok(0)
    }
}
