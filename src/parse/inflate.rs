//! Deflate data (RFC 1951), bare as in ZIP and gzip, or wrapped (RFC 1950) as in PNG and PDF.

use flate2::{Decompress, FlushDecompress, Status};

use crate::source::{Fault, Reader};

/// No deflate data expands by more than this.
pub(crate) const LARGEST_RATIO: u64 = 1032;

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

/// A decompressor. Making one costs far more than [restarting](Self::restart) it.
pub(crate) struct Inflater {
    state: Decompress,
    /// Set once the last block has ended, or the data has proved corrupt.
    end: Option<Result<(), String>>,
}

impl Inflater {
    pub(crate) fn new(wrapper: Wrapper) -> Self {
        Self {
            state: Decompress::new(wrapper == Wrapper::Zlib),
            end: None,
        }
    }

    /// Makes ready for other data.
    pub(crate) fn restart(&mut self, wrapper: Wrapper) {
        self.state.reset(wrapper == Wrapper::Zlib);
        self.end = None;
    }

    /// The packed bytes that were used since the start.
    pub(crate) fn consumed(&self) -> u64 {
        self.state.total_in()
    }

    pub(crate) fn produced(&self) -> u64 {
        self.state.total_out()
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
            let status = self.state.decompress(input, out, FlushDecompress::None);
            let (used, made) = (self.consumed() - before.0, self.produced() - before.1);
            packed.use_up(used as usize);
            let corrupt = |why: Option<&str>| Err(why.unwrap_or("it is not Flate data").into());
            self.end = match status {
                Ok(Status::StreamEnd) => Some(Ok(())),
                Ok(_) if used > 0 || made > 0 => None,
                Ok(_) if is_exhausted => return Err(Stop::Cut),
                Ok(_) => Some(corrupt(None)),
                Err(error) => Some(corrupt(error.message())),
            };
            if made > 0 {
                return Ok(made as usize);
            }
        }
    }
}
