//! The range decoder (RFC 9043, 3.8.1).

use std::hint::select_unpredictable;

/// The states that one scalar is decoded with.
pub(super) type Context = [u8; 32];
pub(super) const FRESH: Context = [128; 32];

/// The decoder holds two bytes, so it may look this far past the end of undamaged data.
const LOOKAHEAD: usize = 2;
const SENTINEL_STATE: u8 = 129;

/// The state that follows a one (3.8.1.5).
pub(super) const DEFAULT_AFTER_ONE: [u8; 256] = [
    0, 0, 0, 0, 0, 0, 0, 0, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32, 33, 34, 35, 36, 37,
    37, 38, 39, 40, 41, 42, 43, 44, 45, 46, 47, 48, 49, 50, 51, 52, 53, 54, 55, 56, 56, 57, 58, 59,
    60, 61, 62, 63, 64, 65, 66, 67, 68, 69, 70, 71, 72, 73, 74, 75, 75, 76, 77, 78, 79, 80, 81, 82,
    83, 84, 85, 86, 87, 88, 89, 90, 91, 92, 93, 94, 94, 95, 96, 97, 98, 99, 100, 101, 102, 103,
    104, 105, 106, 107, 108, 109, 110, 111, 112, 113, 114, 114, 115, 116, 117, 118, 119, 120, 121,
    122, 123, 124, 125, 126, 127, 128, 129, 130, 131, 132, 133, 133, 134, 135, 136, 137, 138, 139,
    140, 141, 142, 143, 144, 145, 146, 147, 148, 149, 150, 151, 152, 152, 153, 154, 155, 156, 157,
    158, 159, 160, 161, 162, 163, 164, 165, 166, 167, 168, 169, 170, 171, 171, 172, 173, 174, 175,
    176, 177, 178, 179, 180, 181, 182, 183, 184, 185, 186, 187, 188, 189, 190, 190, 191, 192, 194,
    194, 195, 196, 197, 198, 199, 200, 201, 202, 202, 204, 205, 206, 207, 208, 209, 209, 210, 211,
    212, 213, 215, 215, 216, 217, 218, 219, 220, 220, 222, 223, 224, 225, 226, 227, 227, 229, 229,
    230, 231, 232, 234, 234, 235, 236, 237, 238, 239, 240, 241, 242, 243, 244, 245, 246, 247, 248,
    248, 0, 0, 0, 0, 0, 0, 0,
];

pub(super) static DEFAULT_TRANSITIONS: Transitions = Transitions::new(DEFAULT_AFTER_ONE);

/// The next state, by the bit decoded and the present state.
#[derive(Clone, Debug)]
pub(super) struct Transitions([[u8; 256]; 2]);

impl Transitions {
    pub(super) const fn new(after_one: [u8; 256]) -> Self {
        let (mut after_zero, mut state) = ([0; 256], 1);
        while state < 256 {
            after_zero[state] = after_one[256 - state].wrapping_neg();
            state += 1;
        }
        Self([after_zero, after_one])
    }
}

#[derive(Clone, Copy)]
pub(super) struct RangeDecoder<'a> {
    data: &'a [u8],
    transitions: &'a Transitions,
    position: usize,
    low: u32,
    range: u32,
    oversized: bool,
}

impl<'a> RangeDecoder<'a> {
    pub(super) fn new(data: &'a [u8]) -> Self {
        let byte = |index: usize| data.get(index).map_or(0, |byte| u32::from(*byte));
        let (low, range) = (byte(0) << 8 | byte(1), 0xff00);
        Self {
            data,
            transitions: &DEFAULT_TRANSITIONS,
            position: 2,
            low: low.min(range - 1),
            range,
            oversized: low >= range,
        }
    }

    pub(super) fn with_transitions(self, transitions: &'a Transitions) -> Self {
        Self {
            transitions,
            ..self
        }
    }

    /// Whether it has run out of data, or met a value that no encoder writes.
    pub(super) fn has_failed(&self) -> bool {
        self.oversized || self.position > self.data.len() + LOOKAHEAD
    }

    /// The bytes that it has not looked at.
    pub(super) fn unread(&self) -> usize {
        self.data.len().saturating_sub(self.position)
    }

    /// Reads the bit that ends a run of range-coded data (3.8.1.1.1).
    pub(super) fn read_sentinel(&mut self) {
        self.bit(&mut { SENTINEL_STATE });
    }

    /// What follows the range-coded data, or `None` if that needed more than there is.
    pub(super) fn rest(&self) -> Option<&'a [u8]> {
        self.data.get(self.position - 1..)
    }

    #[inline(always)]
    pub(super) fn bit(&mut self, state: &mut u8) -> bool {
        let of_one = (self.range * u32::from(*state)) >> 8;
        self.range -= of_one;
        let bit = self.low >= self.range;
        if bit {
            self.low -= self.range;
            self.range = of_one;
        }
        *state = self.transitions.0[usize::from(bit)][usize::from(*state)];
        if self.range < 0x100 {
            self.range <<= 8;
            self.low = self.low << 8 | self.next_byte();
            self.position += 1;
        }
        bit
    }

    /// As [`Self::bit`] with no branch, for the bits of a mantissa or a sign, which are nearly random.
    #[inline(always)]
    fn random_bit(&mut self, state: &mut u8) -> bool {
        let of_one = (self.range * u32::from(*state)) >> 8;
        let of_zero = self.range - of_one;
        let bit = self.low >= of_zero;
        let low = select_unpredictable(bit, self.low.wrapping_sub(of_zero), self.low);
        let range = select_unpredictable(bit, of_one, of_zero);
        *state = self.transitions.0[usize::from(bit)][usize::from(*state)];
        let refills = range < 0x100;
        self.range = select_unpredictable(refills, range << 8, range);
        self.low = select_unpredictable(refills, low << 8 | self.next_byte(), low);
        self.position += usize::from(refills);
        bit
    }

    #[inline(always)]
    fn next_byte(&self) -> u32 {
        self.data
            .get(self.position)
            .map_or(0, |byte| u32::from(*byte))
    }

    /// A scalar: whether it is zero, its exponent in unary, and its mantissa (3.8.1.2).
    #[inline(always)]
    pub(super) fn unsigned(&mut self, context: &mut Context) -> u32 {
        if self.bit(&mut context[0]) {
            return 0;
        }
        let mut exponent = 0;
        while self.bit(&mut context[1 + exponent.min(9)]) {
            exponent += 1;
            if exponent == u32::BITS as usize {
                self.oversized = true;
                return 0;
            }
        }
        let mut value = 1;
        for place in (0..exponent).rev() {
            value = value << 1 | u32::from(self.random_bit(&mut context[22 + place.min(9)]));
        }
        value
    }

    #[inline(always)]
    pub(super) fn signed(&mut self, context: &mut Context) -> i32 {
        let magnitude = self.unsigned(context);
        let Some(exponent) = magnitude.checked_ilog2() else {
            return 0;
        };
        let negative = self.random_bit(&mut context[11 + exponent.min(10) as usize]);
        let magnitude = magnitude.cast_signed();
        select_unpredictable(negative, magnitude.wrapping_neg(), magnitude)
    }
}
