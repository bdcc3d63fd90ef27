//! Flate, LZW (ISO 32000-1, 7.4.4) and Brotli (RFC 7932).

use brotli_decompressor::{BrotliDecompressStream, BrotliResult, BrotliState, StandardAlloc};
use weezl::{BitOrder, LzwStatus};

use super::Site;
use super::stage::Decoder;
use crate::parse::inflate::{Inflater, Stop, WRONG_CHECKSUM, Wrapper};
use crate::source::general;

pub(super) struct Flate {
    inflater: Inflater,
    /// The last bytes that were used.
    tail: Vec<u8>,
    lacks_checksum: bool,
}

impl Flate {
    /// The empty block that ends the data of a compressor that was flushed but never closed.
    const FLUSH_MARKER: &[u8] = b"\0\0\xff\xff";
    /// Room for that and a line end.
    const TAIL_LEN: usize = 8;

    pub(super) fn new() -> Self {
        Self {
            inflater: Inflater::new(Wrapper::Zlib),
            tail: Vec::new(),
            lacks_checksum: false,
        }
    }

    /// Whether data that has run out is whole but for its checksum. Four more bytes are then
    /// compared as one; if a block were still open, it would take at least one of them.
    fn is_at_checksum(&mut self, out: &mut [u8]) -> bool {
        match self.inflater.fill(&mut &[0; 4][..], out) {
            Err(Stop::Corrupt(why)) => why == WRONG_CHECKSUM,
            filled => matches!(filled, Ok(0)),
        }
    }
}

impl Decoder for Flate {
    fn fill(&mut self, input: &mut &[u8], out: &mut [u8]) -> Result<usize, Stop> {
        let offered = *input;
        // Some programs write an empty stream as a bare line end.
        if self.inflater.consumed() == 0 && offered.len() <= 2 && offered.trim_ascii().is_empty() {
            return Ok(0);
        }
        let filled = self.inflater.fill(input, out);
        let used = &offered[..offered.len() - input.len()];
        self.tail
            .extend_from_slice(&used[used.len().saturating_sub(Self::TAIL_LEN)..]);
        self.tail
            .drain(..self.tail.len().saturating_sub(Self::TAIL_LEN));
        match filled {
            Err(Stop::Cut) if offered.is_empty() => {
                self.lacks_checksum = self.tail.trim_ascii_end().ends_with(Self::FLUSH_MARKER)
                    || self.is_at_checksum(out);
                if self.lacks_checksum {
                    Ok(0)
                } else {
                    Err(Stop::Cut)
                }
            }
            Err(Stop::Corrupt(why)) if why == WRONG_CHECKSUM => {
                Err(Stop::Corrupt("it does not match its checksum".into()))
            }
            Err(Stop::Corrupt(why)) => Err(Stop::Corrupt(format!("it cannot be unpacked ({why})"))),
            filled => filled,
        }
    }

    fn lacks_checksum(&self) -> bool {
        self.lacks_checksum
    }
}

pub(super) struct Lzw(weezl::decode::Decoder);

impl Lzw {
    pub(super) fn new(widens_early: bool) -> Self {
        Self(if widens_early {
            weezl::decode::Decoder::with_tiff_size_switch(BitOrder::Msb, 8)
        } else {
            weezl::decode::Decoder::new(BitOrder::Msb, 8)
        })
    }
}

impl Decoder for Lzw {
    fn fill(&mut self, input: &mut &[u8], out: &mut [u8]) -> Result<usize, Stop> {
        let is_exhausted = input.is_empty();
        loop {
            let step = self.0.decode_bytes(input, out);
            *input = &input[step.consumed_in..];
            match step.status {
                Err(_) => {
                    return Err(Stop::Corrupt(
                        "it has a code that LZW cannot produce".into(),
                    ));
                }
                Ok(_) if step.consumed_out > 0 => return Ok(step.consumed_out),
                Ok(LzwStatus::Ok) => {}
                Ok(LzwStatus::NoProgress) if !is_exhausted && input.is_empty() => {
                    return Err(Stop::Cut);
                }
                // Many programs leave out the end code, and readers do not miss it.
                Ok(LzwStatus::Done | LzwStatus::NoProgress) => return Ok(0),
            }
        }
    }
}

pub(super) struct Brotli {
    state: BrotliState<StandardAlloc, StandardAlloc, StandardAlloc>,
    site: Site,
    has_begun: bool,
}

impl Brotli {
    /// The first byte of data whose window can take a gigabyte (RFC 9841).
    const LARGE_WINDOW: u8 = 0x11;

    pub(super) fn new(site: Site) -> Self {
        let heap = StandardAlloc::default;
        Self {
            state: BrotliState::new_strict(heap(), heap(), heap()),
            site,
            has_begun: false,
        }
    }
}

impl Decoder for Brotli {
    fn fill(&mut self, input: &mut &[u8], out: &mut [u8]) -> Result<usize, Stop> {
        if !std::mem::replace(&mut self.has_begun, true)
            && input.first() == Some(&Self::LARGE_WINDOW)
        {
            let text = format!(
                "Not checked: {} uses Brotli with a large window.",
                self.site
            );
            return Err(Stop::Fault(general::UNSUPPORTED.at(self.site.offset, text)));
        }
        let (mut unused, mut used, mut room, mut made) = (input.len(), 0, out.len(), 0);
        let result = BrotliDecompressStream(
            &mut unused,
            &mut used,
            input,
            &mut room,
            &mut made,
            out,
            &mut 0,
            &mut self.state,
        );
        *input = &input[used..];
        match result {
            BrotliResult::ResultFailure => Err(Stop::Corrupt("it cannot be unpacked".into())),
            BrotliResult::NeedsMoreInput if made == 0 => Err(Stop::Cut),
            _ => Ok(made),
        }
    }
}
