//! LZW as GIF and TIFF have it. Only the length of each string is kept, which is several times quicker than decoding.

use super::State;

const WIDEST_CODE: u32 = 12;
const TABLE_LEN: usize = 1 << WIDEST_CODE;

pub(crate) struct Lzw {
    pub(in crate::parse::image) state: State,
    /// The bytes that the codes so far stand for.
    pub produced: u64,
    /// The length of the last code's string; zero after a clear code.
    pub last_len: u16,
    lengths: [u16; TABLE_LEN],
    root_bits: u32,
    /// TIFF since revision 5 packs codes from the high bit, and widens them one code early.
    tiff_style: bool,
    next_code: usize,
    width: u32,
    bits: u64,
    bit_count: u32,
}

impl Lzw {
    /// `root_bits` is from 1 to 11.
    pub(crate) fn new(root_bits: u32, tiff_style: bool) -> Self {
        Self {
            state: State::Running,
            produced: 0,
            last_len: 0,
            lengths: [1; TABLE_LEN],
            root_bits,
            tiff_style,
            next_code: (1 << root_bits) + 2,
            width: root_bits + 1,
            bits: 0,
            bit_count: 0,
        }
    }

    pub(crate) fn feed(&mut self, data: &[u8]) {
        if self.state == State::Running {
            self.state = if self.tiff_style {
                self.run::<true>(data)
            } else {
                self.run::<false>(data)
            };
        }
    }

    fn run<const TIFF_STYLE: bool>(&mut self, mut data: &[u8]) -> State {
        let clear = 1 << self.root_bits;
        let Self {
            mut produced,
            mut last_len,
            mut next_code,
            mut width,
            mut bits,
            mut bit_count,
            ..
        } = *self;
        let state = loop {
            if bit_count < width {
                let (more, count);
                (more, count, data) = match (data.split_first_chunk(), data.split_first()) {
                    (Some((word, rest)), _) if TIFF_STYLE => (u32::from_be_bytes(*word), 32, rest),
                    (Some((word, rest)), _) => (u32::from_le_bytes(*word), 32, rest),
                    (None, Some((byte, rest))) => ((*byte).into(), 8, rest),
                    (None, None) => break State::Running,
                };
                bits = if TIFF_STYLE {
                    bits << count | u64::from(more)
                } else {
                    bits | u64::from(more) << bit_count
                };
                bit_count += count;
                continue;
            }
            bit_count -= width;
            let code =
                (if TIFF_STYLE { bits >> bit_count } else { bits }) as usize & ((1 << width) - 1);
            if !TIFF_STYLE {
                bits >>= width;
            }
            if code & !1 == clear {
                if code != clear {
                    break State::Ended;
                }
                (next_code, width, last_len) = (clear + 2, self.root_bits + 1, 0);
                continue;
            }
            if last_len != 0 && next_code < TABLE_LEN {
                self.lengths[next_code] = last_len + 1;
                next_code += 1;
            }
            if code >= next_code {
                break State::Corrupt;
            }
            if next_code + usize::from(TIFF_STYLE) >= 1 << width && width < WIDEST_CODE {
                width += 1;
            }
            last_len = self.lengths[code % TABLE_LEN];
            produced += u64::from(last_len);
        };
        (self.produced, self.last_len, self.next_code) = (produced, last_len, next_code);
        (self.width, self.bits, self.bit_count) = (width, bits, bit_count);
        state
    }
}

#[cfg(test)]
mod tests {
    use super::{Lzw, State};

    /// The example of TIFF 6.0, section 13: 7 7 7 8 8 7 7 6 6.
    const CODES: [u32; 9] = [256, 7, 258, 8, 8, 258, 6, 6, 257];

    fn measure(codes: &[u32], piece_len: usize) -> (State, u64) {
        let packed = codes
            .iter()
            .fold(0, |bits, code| bits << 9 | u128::from(*code))
            << (128 - 9 * codes.len());
        let mut lzw = Lzw::new(8, true);
        packed
            .to_be_bytes()
            .chunks(piece_len)
            .for_each(|piece| lzw.feed(piece));
        (lzw.state, lzw.produced)
    }

    #[test]
    fn counts_the_same_however_the_data_is_split() {
        for piece_len in 1..8 {
            assert_eq!(measure(&CODES, piece_len), (State::Ended, 9));
        }
    }

    #[test]
    fn refuses_a_code_that_is_not_yet_in_the_table() {
        assert_eq!(measure(&[256, 7, 259], 16), (State::Corrupt, 1));
        assert_eq!(measure(&[256, 258], 16), (State::Corrupt, 0));
    }
}
