//! Whether Flate data inflates and matches its checksum (RFC 1950), in constant memory.

use crate::parse::inflate::{self, Stop, Wrapper};
use crate::parse::pdf::codes;
use crate::parse::pdf::indirect::BYTES_PER_STEP;
use crate::parse::pdf::lexer::is_space;
use crate::source::{Fault, InPlace, Scan, Source};

const OUTPUT_LEN: usize = 128 << 10;
const ZLIB_HEADER_LEN: u64 = 2;
/// The empty block that ends the data of a compressor that was flushed but never closed.
const FLUSH_MARKER: &[u8] = b"\0\0\xff\xff";

enum Outcome {
    Complete,
    Unfinished,
    Broken(String),
}

/// One decompressor and one buffer for all the streams of a file, made when the first needs them.
#[derive(Default)]
pub(super) struct Inflater(Option<(inflate::Inflater, Vec<u8>)>);

impl Inflater {
    /// `data` belongs to stream `number`, which lies at `offset`.
    pub(super) fn check(
        &mut self,
        data: Source,
        number: u32,
        offset: u64,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let broken = |why: &str| {
            codes::BAD_STREAM_DATA.at(
                offset,
                format!("The compressed data of stream {number} is damaged: {why}."),
            )
        };
        let outcome = self.inflate(data, Wrapper::Zlib, offset, scan)?;
        if matches!(outcome, Outcome::Complete) {
            return Ok(());
        }
        let tail = data.up_to(data.len().saturating_sub(8), 8)?;
        if data.len() <= 2 && tail.iter().all(|&byte| is_space(byte)) {
            return Ok(());
        }
        if let Outcome::Broken(why) = outcome {
            return Err(broken(&why));
        }
        let blocks = self.inflate(
            data.slice(ZLIB_HEADER_LEN, u64::MAX),
            Wrapper::Raw,
            offset,
            scan,
        )?;
        if !matches!(blocks, Outcome::Complete) && !tail.trim_ascii_end().ends_with(FLUSH_MARKER) {
            return Err(broken("it stops in the middle"));
        }
        Err(codes::UNFINISHED_FLATE.at(
            offset,
            format!("The compressed data of stream {number} has no checksum."),
        ))
    }

    fn inflate(
        &mut self,
        data: Source,
        wrapper: Wrapper,
        offset: u64,
        scan: &mut Scan,
    ) -> Result<Outcome, Fault> {
        let (state, output) = self
            .0
            .get_or_insert_with(|| (inflate::Inflater::new(wrapper), vec![0; OUTPUT_LEN]));
        scan.inflated(1, offset)?;
        state.restart(wrapper);
        let mut packed = InPlace(data);
        loop {
            let before = state.consumed();
            let filled = state.fill_from(&mut packed, output, scan);
            scan.work((state.consumed() - before) / BYTES_PER_STEP, offset)?;
            match filled {
                Ok(0) => return Ok(Outcome::Complete),
                Ok(_) => {}
                Err(Stop::Cut) => return Ok(Outcome::Unfinished),
                Err(Stop::Corrupt(why)) => return Ok(Outcome::Broken(why)),
                Err(Stop::Fault(fault)) => return Err(fault),
            }
        }
    }
}
