//! Reading codec headers bit by bit, most significant bit first.

/// A cursor over bits. Every read gives `None` past the end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bits<'a> {
    data: &'a [u8],
    position: usize,
}

impl<'a> Bits<'a> {
    pub(crate) fn new(data: &'a [u8]) -> Self {
        Self { data, position: 0 }
    }

    /// The number of bits not yet read.
    #[inline]
    pub(crate) fn left(&self) -> usize {
        self.data.len().saturating_mul(8) - self.position
    }

    #[inline]
    pub(crate) fn skip(&mut self, count: usize) -> Option<()> {
        (count <= self.left()).then(|| self.position += count)
    }

    /// Moves on to the start of a byte, unless it is at one.
    pub(crate) fn align(&mut self) {
        self.position = self.position.next_multiple_of(8);
    }

    /// At least the next 57 bits, in the high bits, without passing them. Past the end they are zero.
    #[inline]
    pub(crate) fn window(&self) -> u64 {
        let rest = &self.data[self.position / 8..];
        let bytes = rest.first_chunk().copied().unwrap_or_else(|| {
            let mut padded = [0; 8];
            padded[..rest.len()].copy_from_slice(rest);
            padded
        });
        u64::from_be_bytes(bytes) << (self.position % 8)
    }

    /// An unsigned integer of `count` bits, 32 at most.
    #[inline]
    pub(crate) fn take(&mut self, count: usize) -> Option<u32> {
        let window = self.window();
        (count <= 32).then(|| self.skip(count))??;
        Some((window >> 1 >> (63 - count)) as u32)
    }

    #[inline]
    pub(crate) fn flag(&mut self) -> Option<bool> {
        self.take(1).map(|bit| bit == 1)
    }

    /// Reads a flag, and skips the `count` bits that are present when it is set.
    pub(crate) fn skip_if_flagged(&mut self, count: usize) -> Option<()> {
        if self.flag()? {
            self.skip(count)
        } else {
            Some(())
        }
    }

    pub(crate) fn skip_golombs(&mut self, count: u32) -> Option<()> {
        (0..count).try_for_each(|_| self.golomb().map(drop))
    }

    /// Counts the zeros before the next one, and passes that too.
    #[inline]
    pub(crate) fn unary(&mut self) -> Option<usize> {
        let start = self.position;
        loop {
            let passed = self.position % 8;
            match self.data.get(self.position / 8)? << passed {
                0 => self.position += 8 - passed,
                rest => {
                    self.position += rest.leading_zeros() as usize + 1;
                    return Some(self.position - start - 1);
                }
            }
        }
    }

    /// An unsigned Exp-Golomb code: `ue(v)` in ITU-T H.264, 9.1.
    pub(crate) fn golomb(&mut self) -> Option<u32> {
        let mut zeros = 0;
        while !self.flag()? {
            zeros += 1;
            if zeros == 32 {
                return None;
            }
        }
        Some((1 << zeros) - 1 + self.take(zeros)?)
    }

    /// A signed Exp-Golomb code: `se(v)`.
    pub(crate) fn signed_golomb(&mut self) -> Option<i32> {
        let code = self.golomb()?;
        let magnitude = code.div_ceil(2) as i32;
        Some(if code % 2 == 1 { magnitude } else { -magnitude })
    }
}

#[cfg(test)]
mod tests {
    use super::Bits;

    #[test]
    fn reads_across_bytes_and_stops_at_the_end() {
        let mut bits = Bits::new(&[0xa1, 0x23, 0x45, 0x67, 0x8f]);
        assert_eq!(
            [bits.take(4), bits.take(0), bits.take(32)],
            [Some(0xa), Some(0), Some(0x1234_5678)]
        );
        assert_eq!([bits.take(5), bits.take(4)], [None, Some(0xf)]);
    }

    #[test]
    fn reads_exp_golomb_codes() {
        let mut bits = Bits::new(&[0b1010_0110, 0b0100_0010, 0b1000_0000]);
        assert_eq!(
            [bits.golomb(), bits.golomb(), bits.golomb()],
            [Some(0), Some(1), Some(2)]
        );
        assert_eq!(
            [bits.signed_golomb(), bits.signed_golomb()],
            [Some(2), Some(-2)]
        );
        assert_eq!(
            Bits::new(&[0, 0, 0, 1, 0xff, 0xff, 0xff, 0xfe]).golomb(),
            Some(u32::MAX - 1)
        );
        assert_eq!(
            Bits::new(&[0, 0, 0, 0, 0xff, 0xff, 0xff, 0xff, 0xff]).golomb(),
            None
        );
    }
}
