//! A zlib stream (RFC 1950) that arrives in pieces, as the chunks of PNG bring it.

use flate2::{Decompress, FlushDecompress, Status};

use super::State;
use crate::source::{Fault, Scan};

const BUFFER_LEN: usize = 64 << 10;

pub(crate) struct Zlib {
    pub(in crate::parse::image) state: State,
    inflater: Decompress,
    buffer: Vec<u8>,
}

impl Zlib {
    pub(crate) fn new() -> Self {
        Self {
            state: State::Running,
            inflater: Decompress::new(true),
            buffer: vec![0; BUFFER_LEN],
        }
    }

    /// Makes ready for another stream.
    pub(crate) fn restart(&mut self) {
        self.inflater.reset(true);
        self.state = State::Running;
    }

    pub(crate) fn produced(&self) -> u64 {
        self.inflater.total_out()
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
            let before = (self.inflater.total_in(), self.inflater.total_out());
            let status = self
                .inflater
                .decompress(data, &mut self.buffer, FlushDecompress::None);
            let (used, made) = (
                self.inflater.total_in() - before.0,
                self.inflater.total_out() - before.1,
            );
            scan.inflated(made, offset)?;
            take(&self.buffer[..made as usize]);
            data = &data[used as usize..];
            match status {
                Ok(Status::StreamEnd) => self.state = State::Ended,
                Err(_) => self.state = State::Corrupt,
                Ok(_) if used == 0 && made == 0 => break,
                Ok(_) => {}
            }
        }
        Ok(())
    }
}
