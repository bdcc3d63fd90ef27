//! The bits and the prefix codes of lossless WebP (RFC 9649, 3.7.2.1).

use super::bitstream::{Bitstream, Slack};
use crate::source::Source;

/// Prefix codes soon fall back into step after damage, so only a few bytes may show it.
const SLACK: Slack = Slack {
    missing: 0,
    spare: 1,
};
const LONGEST_CODE: usize = 15;
const LOOKUP_BITS: usize = 8;
/// The order in which the lengths of the code for lengths are stored.
const LENGTH_ORDER: [usize; 19] = [
    17, 18, 0, 1, 2, 3, 4, 5, 16, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15,
];

/// Bits, from the lowest of each byte.
pub(super) struct Bits<'a> {
    pub stream: Bitstream<'a>,
    window: u64,
    /// The bits in the window.
    pub unused: u32,
}

impl<'a> Bits<'a> {
    pub(super) fn new(source: Source<'a>) -> Self {
        Self {
            stream: Bitstream::new(source, SLACK),
            window: 0,
            unused: 0,
        }
    }

    /// At least 32 bits.
    #[inline(always)]
    fn peek(&mut self) -> usize {
        if self.unused < 32 {
            self.window |= u64::from(u32::from_le_bytes(self.stream.word())) << self.unused;
            self.unused += 32;
        }
        self.window as usize
    }

    #[inline(always)]
    fn skip(&mut self, count: u32) {
        self.window >>= count;
        self.unused -= count;
    }

    #[inline]
    pub(super) fn take(&mut self, count: u32) -> usize {
        let value = self.peek() & ((1 << count) - 1);
        self.skip(count);
        value
    }

    pub(super) fn flag(&mut self) -> bool {
        self.take(1) == 1
    }
}

pub(super) struct PrefixCode {
    /// By the next bits: the symbol and length of a short code.
    lookup: Vec<Option<(u16, u8)>>,
    /// The number of codes of each length, and their symbols in order.
    counts: [u16; LONGEST_CODE + 1],
    symbols: Vec<u16>,
}

impl PrefixCode {
    /// `None` if what is stored is not a code.
    pub(super) fn read(bits: &mut Bits, alphabet: usize) -> Option<Self> {
        let is_simple = bits.flag();
        if !is_simple {
            return Self::new((0..).zip(read_lengths(bits, alphabet)?));
        }
        let (has_two, first_width) = (bits.flag(), if bits.flag() { 8 } else { 1 });
        let mut symbols = vec![bits.take(first_width)];
        symbols.extend(has_two.then(|| bits.take(8)));
        symbols.retain(|symbol| *symbol < alphabet);
        symbols.dedup();
        Self::new(symbols.into_iter().map(|symbol| (symbol as u16, 1)))
    }

    /// From each symbol with its length. They must use every pattern of bits, or be only one.
    fn new(lengths: impl Iterator<Item = (u16, u8)>) -> Option<Self> {
        let mut codes: Vec<_> = lengths.filter(|(_, len)| *len > 0).collect();
        codes.sort_by_key(|(symbol, len)| (*len, *symbol));
        if let [(_, len)] = &mut codes[..] {
            *len = 0;
        }
        let mut code = Self {
            lookup: vec![None; 1 << usize::from(codes.last()?.1).min(LOOKUP_BITS)],
            counts: [0; _],
            symbols: codes.iter().map(|(symbol, _)| *symbol).collect(),
        };
        // The patterns that the codes so far have used, in the top bits of 32.
        let mut used = 0_u64;
        for (symbol, len) in codes {
            if usize::from(len) <= LOOKUP_BITS {
                let first = (used as u32).reverse_bits() as usize;
                for entry in code.lookup.iter_mut().skip(first).step_by(1 << len) {
                    *entry = Some((symbol, len));
                }
            }
            code.counts[usize::from(len)] += 1;
            used += 1 << (32 - len);
        }
        (used == 1 << 32).then_some(code)
    }

    /// The memory that it takes.
    pub(super) fn bytes(&self) -> u64 {
        (size_of::<Self>() + size_of_val(&self.lookup[..]) + size_of_val(&self.symbols[..])) as u64
    }

    #[inline(always)]
    pub(super) fn decode(&self, bits: &mut Bits) -> usize {
        let window = bits.peek();
        let (symbol, len) = self.lookup[window & (self.lookup.len() - 1)]
            .unwrap_or_else(|| self.decode_long(window));
        bits.skip(len.into());
        symbol.into()
    }

    /// The code is complete, so some length fits.
    fn decode_long(&self, window: usize) -> (u16, u8) {
        let (mut len, mut rank, mut shorter) = (0, 0, 0);
        loop {
            rank = rank << 1 | window >> len & 1;
            len += 1;
            let count = usize::from(self.counts[len]);
            if rank < count {
                return (self.symbols[shorter + rank], len as u8);
            }
            rank -= count;
            shorter += count;
        }
    }
}

fn read_lengths(bits: &mut Bits, alphabet: usize) -> Option<Vec<u8>> {
    const REPEAT: usize = 16;
    const FEW_ZEROS: usize = 17;
    let stored = &LENGTH_ORDER[..4 + bits.take(4)];
    let code = PrefixCode::new(
        stored
            .iter()
            .map(|symbol| (*symbol as u16, bits.take(3) as u8)),
    )?;
    let mut count = alphabet;
    if bits.flag() {
        let width = 2 + 2 * bits.take(3) as u32;
        count = Some(2 + bits.take(width)).filter(|count| *count <= alphabet)?;
    }
    let (mut lengths, mut previous) = (Vec::new(), 8);
    while count > 0 && lengths.len() < alphabet {
        let (len, times) = match code.decode(bits) {
            len @ ..REPEAT => (len as u8, 1),
            REPEAT => (previous, 3 + bits.take(2)),
            FEW_ZEROS => (0, 3 + bits.take(3)),
            _ => (0, 11 + bits.take(7)),
        };
        lengths.resize(lengths.len() + times, len);
        if len > 0 {
            previous = len;
        }
        count -= 1;
    }
    (lengths.len() <= alphabet).then_some(lengths)
}
