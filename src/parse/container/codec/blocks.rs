//! bzip2 and Deflate64, whose memory is small whatever the file says.

use bzip2::{Decompress, Status};
use deflate64::InflaterManaged;

use super::Codec;
use crate::parse::inflate::Stop;
use crate::source::Reader;

/// `BZh`, the size of the blocks, and the mark of a block or of the end.
pub(crate) fn is_bzip2(bytes: &[u8]) -> bool {
    match bytes {
        [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..] => {
            rest.starts_with(b"1AY&SY") || rest.starts_with(b"\x17\x72\x45\x38\x50\x90")
        }
        _ => false,
    }
}

/// What one call of a decompressor did.
pub(super) struct Step {
    pub used: usize,
    pub made: usize,
    pub has_ended: bool,
}

/// Calls `step` on the packed bytes, which are empty at their end, until it makes some or ends.
pub(super) fn drive(
    packed: &mut Reader,
    has_ended: &mut bool,
    mut step: impl FnMut(&[u8]) -> Result<Step, Stop>,
) -> Result<usize, Stop> {
    /// Some decompressors copy all that they are given.
    const MOST_AT_ONCE: usize = 64 << 10;
    while !*has_ended {
        let input = packed.peek(1).map_err(Stop::Fault)?;
        let is_exhausted = input.is_empty();
        let done = step(&input[..input.len().min(MOST_AT_ONCE)])?;
        packed.advance(done.used);
        *has_ended = done.has_ended;
        match done {
            Step { made: 1.., .. } => return Ok(done.made),
            _ if done.used > 0 || done.has_ended => {}
            _ if is_exhausted => return Err(Stop::Cut),
            _ => return Err(Stop::Corrupt("it cannot be decoded".into())),
        }
    }
    Ok(0)
}

pub(crate) struct Bzip2 {
    state: Decompress,
    has_ended: bool,
}

impl Bzip2 {
    pub(crate) fn new() -> Self {
        Self {
            state: Decompress::new(false),
            has_ended: false,
        }
    }
}

impl Codec for Bzip2 {
    fn fill(&mut self, packed: &mut Reader, out: &mut [u8]) -> Result<usize, Stop> {
        let state = &mut self.state;
        drive(packed, &mut self.has_ended, |input| {
            let before = (state.total_in(), state.total_out());
            let status = state.decompress(input, out);
            let status = status.map_err(|error| Stop::Corrupt(error.to_string()))?;
            Ok(Step {
                used: (state.total_in() - before.0) as usize,
                made: (state.total_out() - before.1) as usize,
                has_ended: status == Status::StreamEnd,
            })
        })
    }

    fn has_checksums(&self) -> bool {
        true
    }
}

pub(crate) struct Deflate64 {
    state: Box<InflaterManaged>,
    has_ended: bool,
}

impl Deflate64 {
    pub(crate) fn new() -> Self {
        Self {
            state: Box::new(InflaterManaged::new()),
            has_ended: false,
        }
    }
}

impl Codec for Deflate64 {
    fn fill(&mut self, packed: &mut Reader, out: &mut [u8]) -> Result<usize, Stop> {
        let state = &mut self.state;
        drive(packed, &mut self.has_ended, |input| {
            let result = state.inflate(input, out);
            if result.data_error {
                return Err(Stop::Corrupt("it is not Deflate64 data".into()));
            }
            Ok(Step {
                used: result.bytes_consumed,
                made: result.bytes_written,
                has_ended: state.finished(),
            })
        })
    }
}
