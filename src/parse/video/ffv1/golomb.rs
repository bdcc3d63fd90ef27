//! The Golomb-Rice coder of sample differences (RFC 9043, 3.8.2).

use crate::parse::bits::Bits;

/// After this many zeros the value follows in full.
const ESCAPE: i64 = 12;
const LONGEST_RUN_INDEX: usize = 40;

/// What one context has learnt of its differences.
#[derive(Clone, Copy, Debug)]
pub(super) struct Statistics {
    drift: i64,
    error_sum: i64,
    bias: i64,
    count: i64,
}

impl Statistics {
    pub(super) const FRESH: Self = Self {
        drift: 0,
        error_sum: 4,
        bias: 0,
        count: 1,
    };

    fn read(&mut self, bits: &mut Bits, depth: u32) -> Option<i32> {
        let suffix_len =
            (0..u32::BITS as usize).find(|shift| self.count << shift >= self.error_sum)?;
        let mut prefix = 0;
        while prefix < ESCAPE && !bits.flag()? {
            prefix += 1;
        }
        let code = match prefix {
            ESCAPE => i64::from(bits.take(depth as usize)?) + ESCAPE - 1,
            _ => (prefix << suffix_len) + i64::from(bits.take(suffix_len)?),
        };
        let signed = (code >> 1) ^ -(code & 1);
        let value = if 2 * self.drift < -self.count {
            !signed
        } else {
            signed
        };
        let unused = i64::BITS - depth;
        let difference = (value + self.bias) << unused >> unused;
        self.learn(value);
        Some(difference as i32)
    }

    fn learn(&mut self, value: i64) {
        self.error_sum += value.abs();
        self.drift += value;
        if self.count == 128 {
            (self.count, self.drift, self.error_sum) =
                (self.count >> 1, self.drift >> 1, self.error_sum >> 1);
        }
        self.count += 1;
        if self.drift <= -self.count {
            self.bias = (self.bias - 1).max(-128);
            self.drift = (self.drift + self.count).max(1 - self.count);
        } else if self.drift > 0 {
            self.bias = (self.bias + 1).min(127);
            self.drift = (self.drift - self.count).min(0);
        }
    }
}

/// Where a line stands in a run of zero differences.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Run {
    Outside,
    /// So many more, and then the run may go on.
    Open(usize),
    /// So many more, and then a difference that is not zero.
    Closing(usize),
}

pub(super) struct GolombDecoder<'a> {
    pub bits: Bits<'a>,
    run_index: usize,
    run: Run,
}

impl<'a> GolombDecoder<'a> {
    pub(super) fn new(data: &'a [u8]) -> Self {
        Self {
            bits: Bits::new(data),
            run_index: 0,
            run: Run::Outside,
        }
    }

    pub(super) fn reset_run_index(&mut self) {
        self.run_index = 0;
    }

    pub(super) fn leave_run(&mut self) {
        self.run = Run::Outside;
    }

    /// `flat` is whether the context is zero, and `left` counts the samples of the line from this one on.
    #[inline]
    pub(super) fn difference(
        &mut self,
        statistics: &mut Statistics,
        flat: bool,
        left: usize,
        depth: u32,
    ) -> Option<i32> {
        if self.run == Run::Open(0) || (flat && self.run == Run::Outside) {
            self.run = self.read_run(left)?;
        }
        match &mut self.run {
            Run::Outside => statistics.read(&mut self.bits, depth),
            Run::Closing(0) => {
                self.run = Run::Outside;
                statistics
                    .read(&mut self.bits, depth)
                    .map(|level| level.wrapping_add(i32::from(level >= 0)))
            }
            Run::Open(count) | Run::Closing(count) => {
                *count -= 1;
                Some(0)
            }
        }
    }

    fn read_run(&mut self, left: usize) -> Option<Run> {
        // The table log2_run of 3.8.2.2.1.
        let exponent = match self.run_index {
            index @ ..16 => index / 4,
            index @ ..24 => index / 2 - 4,
            index => index - 16,
        };
        if self.bits.flag()? {
            self.run_index =
                (self.run_index + usize::from(1 << exponent <= left)).min(LONGEST_RUN_INDEX);
            Some(Run::Open(1 << exponent))
        } else {
            self.run_index = self.run_index.saturating_sub(1);
            Some(Run::Closing(self.bits.take(exponent)? as usize))
        }
    }
}
