//! LZMA: in xz's frame, behind the header of a `.lzma` file, and behind that of a ZIP entry.

use std::io::{self, ErrorKind};

use lzma_rust2::{Action, CheckType, LzmaStream, Status, StreamResult, XzStream};

use super::blocks::{Step, drive};
use super::{Codec, dictionary_too_large};
use crate::memory;
use crate::parse::inflate::Stop;
use crate::source::{Bytes, Limits, Reader, general};

pub(crate) const XZ_SIGNATURE: &[u8] = b"\xFD7zXZ\0";
/// The three parameters of the model that nearly every writer uses, in one byte.
pub(crate) const USUAL_PROPERTIES: u8 = 0x5D;
const UNKNOWN_SIZE: u64 = u64::MAX;

/// Whether the bytes could be the header of a `.lzma` file, which has no signature. As in `xz`, the
/// dictionary is a power of two or one and a half times one, and the size is under 256 GiB.
pub(crate) fn is_lzma_header(bytes: &[u8]) -> bool {
    let mut header = Bytes::little(bytes, 0);
    let (Ok(properties), Ok(dictionary), Ok(size), Ok(first)) =
        (header.u8(), header.u32(), header.u64(), header.u8())
    else {
        return false;
    };
    let is_round = dictionary >= 4096 && dictionary >> dictionary.trailing_zeros() <= 3;
    let is_credible = size == UNKNOWN_SIZE || (1..1 << 38).contains(&size);
    properties < 225 && is_round && is_credible && first == 0
}

/// The crate counts the model's tables beside the dictionary.
fn kibibytes(most_dictionary: u64) -> u32 {
    const TABLES: u64 = 1024;
    u32::try_from(memory::at_most(most_dictionary) / 1024 + TABLES).unwrap_or(u32::MAX)
}

fn action(input: &[u8]) -> Action {
    if input.is_empty() {
        Action::Finish
    } else {
        Action::Run
    }
}

fn step(result: io::Result<StreamResult>, most_dictionary: u64, offset: u64) -> Result<Step, Stop> {
    let error = match result {
        Ok(result) => {
            return Ok(Step {
                used: result.bytes_consumed,
                made: result.bytes_produced,
                has_ended: result.status == Status::StreamEnd,
            });
        }
        Err(error) => error,
    };
    // The crate gives a filter that it lacks the same kind of error as bad data.
    let why = error.to_string();
    let is_unsupported = why.contains("unsupported") || why.contains("not supported");
    Err(match error.kind() {
        ErrorKind::UnexpectedEof => Stop::Cut,
        ErrorKind::OutOfMemory => Stop::Fault(dictionary_too_large(most_dictionary, offset)),
        kind if is_unsupported || kind == ErrorKind::Unsupported => {
            let text = "Not checked: the data uses filters or a checksum that are not supported.";
            Stop::Fault(general::UNSUPPORTED.at(offset, text))
        }
        _ => Stop::Corrupt(why),
    })
}

pub(crate) struct Xz {
    stream: XzStream,
    most_dictionary: u64,
    has_ended: bool,
}

impl Xz {
    pub(crate) fn new(limits: &Limits) -> Self {
        Self {
            stream: XzStream::new_mem_limit(false, kibibytes(limits.dictionary_bytes)),
            most_dictionary: limits.dictionary_bytes,
            has_ended: false,
        }
    }
}

impl Codec for Xz {
    fn fill(&mut self, packed: &mut Reader, out: &mut [u8]) -> Result<usize, Stop> {
        let offset = packed.position();
        drive(packed, &mut self.has_ended, |input| {
            let result = self.stream.process(input, out, action(input));
            step(result, self.most_dictionary, offset)
        })
    }

    fn has_checksums(&self) -> bool {
        !matches!(self.stream.check_type(), None | Some(CheckType::None))
    }
}

pub(crate) struct Lzma {
    stream: LzmaStream,
    /// The size of a ZIP entry whose header is still to be read.
    entry_size: Option<u64>,
    most_dictionary: u64,
    has_ended: bool,
}

impl Lzma {
    pub(crate) fn new(limits: &Limits) -> Self {
        Self {
            stream: LzmaStream::new_mem_limit(kibibytes(limits.dictionary_bytes), None),
            entry_size: None,
            most_dictionary: limits.dictionary_bytes,
            has_ended: false,
        }
    }

    /// `size` is `None` where the data ends with a mark.
    pub(crate) fn in_zip(size: Option<u64>, limits: &Limits) -> Self {
        Self {
            entry_size: Some(size.unwrap_or(UNKNOWN_SIZE)),
            ..Self::new(limits)
        }
    }

    /// A ZIP entry has a version and a length before the properties, and no size after them
    /// (APPNOTE 5.8.8). The stream is given the header that a `.lzma` file would have.
    fn read_zip_header(&mut self, size: u64, packed: &mut Reader) -> Result<(), Stop> {
        const LEN: usize = 9;
        let header = packed.peek(LEN).map_err(Stop::Fault)?;
        let properties = header.get(4..LEN).ok_or(Stop::Cut)?;
        let header = [properties, &size.to_le_bytes()].concat();
        packed.advance(LEN);
        let result = self.stream.process(&header, &mut [0], Action::Run);
        step(result, self.most_dictionary, 0).map(drop)
    }
}

impl Codec for Lzma {
    fn fill(&mut self, packed: &mut Reader, out: &mut [u8]) -> Result<usize, Stop> {
        if let Some(size) = self.entry_size.take() {
            self.read_zip_header(size, packed)?;
        }
        if self.has_ended {
            return Ok(0);
        }
        let offset = packed.position();
        let count = drive(packed, &mut self.has_ended, |input| {
            let result = self.stream.process(input, out, action(input));
            step(result, self.most_dictionary, offset)
        })?;
        if self.has_ended {
            let overshoot = self.stream.unused_input().len() as u64;
            packed.set_position(packed.position().saturating_sub(overshoot));
        }
        Ok(count)
    }
}
