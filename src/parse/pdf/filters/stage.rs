//! One filter of a chain: it draws on the filter before it, and turns its failures into findings.

use std::ops::Range;

use super::{Method, Site};
use crate::model::Depth;
use crate::parse::inflate::Stop;
use crate::parse::pdf::codes;
use crate::parse::pdf::indirect::BYTES_PER_STEP;
use crate::parse::pdf::lexer::is_space;
use crate::parse::pdf::zeros::ZeroWatch;
use crate::source::{Fault, Feed, Scan};

const READ_AHEAD: u64 = 32 << 10;
/// More than a line end or a cipher's padding. With no checksum to say otherwise, so much data
/// behind the end mark means that the mark is a product of damage.
const MOST_LEFT_OVER: usize = 32;

pub(super) trait Decoder {
    /// Takes from the front of `input`, which is empty only when there is no more, and fills the
    /// start of `out`. Zero is the end, and [`Stop::Cut`] asks for more input.
    fn fill(&mut self, input: &mut &[u8], out: &mut [u8]) -> Result<usize, Stop>;

    /// Whether the data has ended without the checksum that it should have.
    fn lacks_checksum(&self) -> bool {
        false
    }
}

pub(super) struct Stage<'a> {
    input: Box<dyn Feed + 'a>,
    decoder: Box<dyn Decoder>,
    method: Method,
    site: Site,
    buffer: Vec<u8>,
    unused: Range<usize>,
    zeros: ZeroWatch,
    has_ended: bool,
}

impl<'a> Stage<'a> {
    pub(super) fn new(
        input: Box<dyn Feed + 'a>,
        decoder: Box<dyn Decoder>,
        method: Method,
        site: Site,
    ) -> Self {
        let len = input
            .in_place(READ_AHEAD)
            .map_or(READ_AHEAD, |data| data.len().max(1));
        Self {
            input,
            decoder,
            method,
            site,
            buffer: vec![0; len as usize],
            unused: 0..0,
            zeros: ZeroWatch::default(),
            has_ended: false,
        }
    }

    fn refill(&mut self, scan: &mut Scan) -> Result<(), Fault> {
        let len = self.input.fill_all(&mut self.buffer, scan)?;
        self.unused = 0..len;
        // What another filter has made was charged as inflated.
        let stored = if self.input.in_place(0).is_some() {
            len as u64
        } else {
            0
        };
        scan.work(1 + stored / BYTES_PER_STEP, self.site.offset)?;
        // These decoders accept any number of zeros, but their encoders write no long run of them.
        if matches!(self.method, Method::Hex | Method::Base85 | Method::Lzw)
            && self.zeros.finds_gap(&self.buffer[..len])
        {
            return Err(self
                .site
                .damaged("a run of zeros stands in place of part of it"));
        }
        Ok(())
    }

    /// Reads the rest of the input, so that the filters before this one check all of theirs.
    fn finish(&mut self, scan: &mut Scan) -> Result<(), Fault> {
        self.has_ended = true;
        let mut left_over = 0;
        loop {
            let rest = &self.buffer[self.unused.clone()];
            left_over += rest.iter().filter(|&&byte| !is_space(byte)).count();
            self.refill(scan)?;
            if self.unused.is_empty() {
                break;
            }
        }
        if self.decoder.lacks_checksum() {
            let text = format!("The compressed data of {} has no checksum.", self.site);
            scan.report(codes::UNFINISHED_FLATE.at(self.site.offset, text));
            scan.reached(Depth::Structure);
        }
        if left_over > MOST_LEFT_OVER && self.method != Method::Flate {
            return Err(self.site.damaged("its end mark stands in the middle of it"));
        }
        Ok(())
    }
}

impl Feed for Stage<'_> {
    fn fill(&mut self, out: &mut [u8], scan: &mut Scan) -> Result<usize, Fault> {
        // Output is charged only once it is made, so a spent budget must stop this first.
        scan.inflated(1, self.site.offset)?;
        while !self.has_ended {
            if self.unused.is_empty() {
                self.refill(scan)?;
            }
            let mut input = &self.buffer[self.unused.clone()];
            let is_exhausted = input.is_empty();
            let filled = self.decoder.fill(&mut input, out);
            self.unused.start = self.unused.end - input.len();
            match filled {
                Ok(0) => self.finish(scan)?,
                Ok(count) => {
                    return scan
                        .inflated(count as u64, self.site.offset)
                        .map(|()| count);
                }
                Err(Stop::Cut) if !is_exhausted => {}
                Err(Stop::Cut) => return Err(self.site.damaged("it stops in the middle")),
                Err(Stop::Corrupt(why)) => return Err(self.site.damaged(&why)),
                Err(Stop::Fault(fault)) => return Err(fault),
            }
        }
        Ok(0)
    }

    fn offset(&self) -> u64 {
        self.site.offset
    }
}
