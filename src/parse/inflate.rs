//! Deflate data (RFC 1951), bare as in ZIP and gzip, or wrapped (RFC 1950) as in PNG and PDF.

use std::cell::Cell;

use flate2::{Decompress, FlushDecompress, Status};

use crate::parse::crc;
use crate::source::{Fault, Reader};

/// No deflate data expands by more than this.
pub(crate) const LARGEST_RATIO: u64 = 1032;

/// The decompressor's reason where the data does not match its Adler-32.
pub(crate) const WRONG_CHECKSUM: &str = "incorrect data check";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wrapper {
    Raw,
    /// Two bytes of header, and an Adler-32 checksum at the end.
    Zlib,
}

/// Why inflation stopped before the end of the data.
pub(crate) enum Stop {
    /// The input ran out. Inflation can go on if there is more.
    Cut,
    /// With the decompressor's reason, such as "incorrect data check".
    Corrupt(String),
    /// The input's own fault, or a limit.
    Fault(Fault),
}

/// Packed bytes that can be looked at before they are used.
pub(crate) trait Packed {
    /// Empty at the end.
    fn unused(&mut self) -> Result<&[u8], Fault>;

    fn use_up(&mut self, count: usize);
}

impl Packed for Reader<'_> {
    fn unused(&mut self) -> Result<&[u8], Fault> {
        self.peek(1)
    }

    fn use_up(&mut self, count: usize) {
        self.advance(count);
    }
}

impl Packed for &[u8] {
    fn unused(&mut self) -> Result<&[u8], Fault> {
        Ok(*self)
    }

    fn use_up(&mut self, count: usize) {
        *self = &self[count..];
    }
}

thread_local! {
    /// Making a decompressor costs more than inflating a short stream, so the last one is used again.
    static SPARE: Cell<Option<Decompress>> = const { Cell::new(None) };
}

pub(crate) struct Inflater {
    wrapper: Wrapper,
    /// `None` until there is something to inflate.
    state: Option<Decompress>,
    /// Set once the last block has ended, or the data has proved corrupt.
    end: Option<Result<(), String>>,
}

impl Drop for Inflater {
    fn drop(&mut self) {
        if let Some(state) = self.state.take() {
            // It fails only while the thread ends.
            SPARE.try_with(|spare| spare.set(Some(state))).ok();
        }
    }
}

fn fresh_state(wrapper: Wrapper) -> Decompress {
    let has_header = wrapper == Wrapper::Zlib;
    let Ok(Some(mut spare)) = SPARE.try_with(Cell::take) else {
        return Decompress::new(has_header);
    };
    spare.reset(has_header);
    spare
}

impl Inflater {
    pub(crate) fn new(wrapper: Wrapper) -> Self {
        Self {
            wrapper,
            state: None,
            end: None,
        }
    }

    /// Makes ready for other data.
    pub(crate) fn restart(&mut self, wrapper: Wrapper) {
        *self = Self::new(wrapper);
    }

    /// The packed bytes that were used since the start.
    pub(crate) fn consumed(&self) -> u64 {
        self.state.as_ref().map_or(0, Decompress::total_in)
    }

    pub(crate) fn produced(&self) -> u64 {
        self.state.as_ref().map_or(0, Decompress::total_out)
    }

    /// Fills the start of `out`, which is not empty. Zero is the end, and leaves `packed` just
    /// behind the data. What precedes a fault is delivered first. The caller charges the bytes.
    pub(crate) fn fill(&mut self, packed: &mut impl Packed, out: &mut [u8]) -> Result<usize, Stop> {
        loop {
            if let Some(end) = &self.end {
                return end.clone().map(|()| 0).map_err(Stop::Corrupt);
            }
            let input = packed.unused().map_err(Stop::Fault)?;
            let is_exhausted = input.is_empty();
            let before = (self.consumed(), self.produced());
            let state = self.state.get_or_insert_with(|| fresh_state(self.wrapper));
            let status = state.decompress(input, out, FlushDecompress::None);
            let (used, made) = (self.consumed() - before.0, self.produced() - before.1);
            packed.use_up(used as usize);
            let corrupt = |why: Option<&str>| Err(why.unwrap_or("it is not Flate data").into());
            self.end = match status {
                Ok(Status::StreamEnd) => Some(Ok(())),
                Ok(_) if used > 0 || made > 0 => None,
                Ok(_) if is_exhausted => return Err(Stop::Cut),
                Ok(_) => Some(corrupt(None)),
                Err(error) if error.message() == Some(WRONG_CHECKSUM) && crc::holds(false) => {
                    Some(Ok(()))
                }
                Err(error) => Some(corrupt(error.message())),
            };
            if made > 0 {
                return Ok(made as usize);
            }
        }
    }
}
