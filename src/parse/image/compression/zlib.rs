//! A zlib stream (RFC 1950) that arrives in pieces, as the chunks of PNG bring it.

use super::State;
use crate::parse::inflate::{Inflater, Stop, Wrapper};
use crate::source::{Fault, Scan};

const BUFFER_LEN: usize = 64 << 10;

pub(crate) struct Zlib {
    pub(in crate::parse::image) state: State,
    inflater: Inflater,
    buffer: Vec<u8>,
}

impl Zlib {
    pub(crate) fn new() -> Self {
        Self {
            state: State::Running,
            inflater: Inflater::new(Wrapper::Zlib),
            buffer: vec![0; BUFFER_LEN],
        }
    }

    /// Makes ready for another stream.
    pub(crate) fn restart(&mut self) {
        self.inflater.restart(Wrapper::Zlib);
        self.state = State::Running;
    }

    pub(crate) fn produced(&self) -> u64 {
        self.inflater.produced()
    }

    /// Hands what `data` inflates to on to `take`. The fault is the limit on inflation.
    pub(crate) fn feed(
        &mut self,
        mut data: &[u8],
        offset: u64,
        scan: &mut Scan,
        mut take: impl FnMut(&[u8]),
    ) -> Result<(), Fault> {
        while self.state == State::Running {
            match self.inflater.fill(&mut data, &mut self.buffer) {
                Ok(0) => self.state = State::Ended,
                Ok(count) => {
                    scan.inflated(count as u64, offset)?;
                    take(&self.buffer[..count]);
                }
                Err(Stop::Cut) => break,
                Err(Stop::Corrupt(_)) => self.state = State::Corrupt,
                Err(Stop::Fault(fault)) => return Err(fault),
            }
        }
        Ok(())
    }
}
