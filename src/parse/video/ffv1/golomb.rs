//! The Golomb-Rice coder of sample differences (RFC 9043, 3.8.2).

use std::hint::select_unpredictable;

use crate::parse::bits::Bits;

/// After this many zeros the value follows in full.
const ESCAPE: u32 = 12;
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

    #[inline(always)]
    fn read(&mut self, bits: &mut Bits, depth: u32) -> Option<i32> {
        // The least shift of the count that reaches the sum: this, or one more.
        let shift = self
            .count
            .leading_zeros()
            .saturating_sub(self.error_sum.leading_zeros());
        let suffix_len = shift + u32::from(self.count << shift < self.error_sum);
        if suffix_len >= u32::BITS {
            return None;
        }
        let window = bits.window();
        let (code, len) = match window.leading_zeros() {
            ESCAPE.. => (
                leading(window << ESCAPE, depth) + i64::from(ESCAPE) - 1,
                ESCAPE + depth,
            ),
            prefix => {
                let suffix = leading(window << (prefix + 1), suffix_len);
                (
                    (i64::from(prefix) << suffix_len) + suffix,
                    prefix + 1 + suffix_len,
                )
            }
        };
        bits.skip(len as usize)?;
        let signed = (code >> 1) ^ -(code & 1);
        let value = select_unpredictable(2 * self.drift < -self.count, !signed, signed);
        let unused = i64::BITS - depth;
        let difference = (value + self.bias) << unused >> unused;
        self.learn(value);
        Some(difference as i32)
    }

    #[inline(always)]
    fn learn(&mut self, value: i64) {
        self.error_sum += value.abs();
        self.drift += value;
        if self.count == 128 {
            (self.count, self.drift, self.error_sum) =
                (self.count >> 1, self.drift >> 1, self.error_sum >> 1);
        }
        self.count += 1;
        // The bias follows the drift by a step, and the drift comes back into its range.
        let step = i64::from(self.drift > 0) - i64::from(self.drift <= -self.count);
        self.bias = (self.bias + step).clamp(-128, 127);
        self.drift = (self.drift - step * self.count).max(1 - self.count).min(0);
    }
}

/// The number in the first `count` bits.
#[inline]
fn leading(window: u64, count: u32) -> i64 {
    (window >> 1 >> (63 - count)).cast_signed()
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

#[derive(Clone, Copy)]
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
    #[inline(always)]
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
