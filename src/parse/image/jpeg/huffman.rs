//! Huffman tables (T.81, annex C), arranged for passing over coefficients quickly.

use std::cell::OnceCell;

const LONGEST_CODE: usize = 16;
const LOOKUP_BITS: usize = 11;
const LOOKUP_LEN: usize = 1 << LOOKUP_BITS;
/// The symbol for sixteen coefficients of zero.
pub(super) const ZERO_RUN: u8 = 0xf0;

pub(super) struct Huffman {
    /// By the next bits: the length and symbol of a short code, or a length of zero.
    short: [[u8; 2]; LOOKUP_LEN],
    /// For each length: the 16-bit pattern that its codes stay below, and the index after its last symbol.
    bounds: [(u32, usize); LONGEST_CODE],
    symbols: Vec<u8>,
    strides: OnceCell<Box<Strides>>,
}

/// All the AC codes that start within the next bits, taken as one step.
#[derive(Clone, Copy)]
#[repr(align(4))]
pub(super) struct Stride {
    pub bits: u8,
    pub coefficients: u8,
    pub ends_block: bool,
}

pub(super) struct Strides([Stride; LOOKUP_LEN]);

impl Strides {
    /// A stride takes at most 26 bits. One that cannot be taken passes more coefficients than a block has.
    #[inline(always)]
    pub(super) fn at(&self, window: u64) -> Stride {
        self.0[lookup_index(window)]
    }
}

#[inline(always)]
fn lookup_index(window: u64) -> usize {
    (window >> (64 - LOOKUP_BITS)) as usize
}

impl Huffman {
    /// `None` when the counts do not make a prefix code.
    pub(super) fn new(counts: &[u8; LONGEST_CODE], symbols: &[u8]) -> Option<Self> {
        let (mut short, mut bounds) = ([[0; 2]; LOOKUP_LEN], [(0, 0); LONGEST_CODE]);
        let (mut pattern, mut index) = (0, 0);
        for (len, count) in (1..=LONGEST_CODE).zip(counts) {
            for symbol in symbols.get(index..index + usize::from(*count))? {
                if len <= LOOKUP_BITS {
                    let first = pattern >> (LONGEST_CODE - LOOKUP_BITS);
                    short
                        .get_mut(first..first + (1 << (LOOKUP_BITS - len)))?
                        .fill([len as u8, *symbol]);
                }
                pattern += 1 << (LONGEST_CODE - len);
            }
            index += usize::from(*count);
            bounds[len - 1] = (pattern as u32, index);
        }
        (pattern <= 1 << LONGEST_CODE).then(|| Self {
            short,
            bounds,
            symbols: symbols.to_vec(),
            strides: OnceCell::new(),
        })
    }

    /// The length and symbol of the code in the high bits of `window`.
    #[inline(always)]
    pub(super) fn decode(&self, window: u64) -> Option<(usize, u8)> {
        match self.short[lookup_index(window)] {
            [0, _] => self.decode_long((window >> (64 - LONGEST_CODE)) as u32),
            [len, symbol] => Some((len.into(), symbol)),
        }
    }

    fn decode_long(&self, pattern: u32) -> Option<(usize, u8)> {
        let len = (LOOKUP_BITS + 1..=LONGEST_CODE).find(|len| pattern < self.bounds[len - 1].0)?;
        let (bound, after) = self.bounds[len - 1];
        let from_end = (bound - 1 - pattern) as usize >> (LONGEST_CODE - len);
        Some((len, self.symbols[after - 1 - from_end]))
    }

    pub(super) fn strides(&self) -> &Strides {
        self.strides
            .get_or_init(|| Box::new(Strides(std::array::from_fn(|index| self.stride(index)))))
    }

    fn stride(&self, index: usize) -> Stride {
        let mut stride = Stride {
            bits: 0,
            coefficients: 0,
            ends_block: false,
        };
        while usize::from(stride.bits) < LOOKUP_BITS && !stride.ends_block {
            let [len, symbol] = self.short[(index << stride.bits) % LOOKUP_LEN];
            if len == 0 || usize::from(stride.bits + len) > LOOKUP_BITS {
                break;
            }
            stride.bits += len + (symbol & 0xf);
            stride.ends_block = is_end_of_band(symbol);
            stride.coefficients += if stride.ends_block {
                0
            } else {
                (symbol >> 4) + 1
            };
        }
        if stride.bits == 0 {
            stride.coefficients = u8::MAX;
        }
        stride
    }
}

#[inline(always)]
pub(super) fn is_end_of_band(symbol: u8) -> bool {
    symbol & 0xf == 0 && symbol != ZERO_RUN
}

#[cfg(test)]
mod tests {
    use super::Huffman;

    #[test]
    fn decodes_short_and_long_codes() {
        let mut counts = [0; 16];
        (counts[0], counts[12], counts[15]) = (1, 2, 1);
        let table = Huffman::new(&counts, &[10, 20, 30, 40]).unwrap();
        let decoded = [0x7fff, 0x8007, 0x8008, 0x8010, 0x8011]
            .map(|pattern: u64| table.decode(pattern << 48));
        assert_eq!(
            decoded,
            [
                Some((1, 10)),
                Some((13, 20)),
                Some((13, 30)),
                Some((16, 40)),
                None
            ]
        );
    }

    #[test]
    fn refuses_more_codes_than_fit() {
        let mut counts = [0; 16];
        (counts[0], counts[15]) = (2, 1);
        assert!(Huffman::new(&counts, &[1, 2, 3]).is_none());
    }
}
