//! MD5 (RFC 1321) of several messages at once.
//!
//! Each step of MD5 waits for the one before, so a core has time to spare. It takes the steps of
//! four messages in a third more time than those of one, with no special instructions.

use std::array;
use std::cmp::Reverse;

const LANES: usize = 4;
const BLOCK_LEN: usize = 64;
const INITIAL: [u32; 4] = [0x6745_2301, 0xefcd_ab89, 0x98ba_dcfe, 0x1032_5476];
/// By round, and by step within it.
const ROTATIONS: [[u32; 4]; 4] = [
    [7, 12, 17, 22],
    [5, 9, 14, 20],
    [4, 11, 16, 23],
    [6, 10, 15, 21],
];
/// The first 32 bits after the point of the sines of 1 to 64.
#[rustfmt::skip]
const SINES: [u32; 64] = [
    0xd76aa478, 0xe8c7b756, 0x242070db, 0xc1bdceee, 0xf57c0faf, 0x4787c62a, 0xa8304613, 0xfd469501,
    0x698098d8, 0x8b44f7af, 0xffff5bb1, 0x895cd7be, 0x6b901122, 0xfd987193, 0xa679438e, 0x49b40821,
    0xf61e2562, 0xc040b340, 0x265e5a51, 0xe9b6c7aa, 0xd62f105d, 0x02441453, 0xd8a1e681, 0xe7d3fbc8,
    0x21e1cde6, 0xc33707d6, 0xf4d50d87, 0x455a14ed, 0xa9e3e905, 0xfcefa3f8, 0x676f02d9, 0x8d2a4c8a,
    0xfffa3942, 0x8771f681, 0x6d9d6122, 0xfde5380c, 0xa4beea44, 0x4bdecfa9, 0xf6bb4b60, 0xbebfbc70,
    0x289b7ec6, 0xeaa127fa, 0xd4ef3085, 0x04881d05, 0xd9d4d039, 0xe6db99e5, 0x1fa27cf8, 0xc4ac5665,
    0xf4292244, 0x432aff97, 0xab9423a7, 0xfc93a039, 0x655b59c3, 0x8f0ccc92, 0xffeff47d, 0x85845dd1,
    0x6fa87e4f, 0xfe2ce6e0, 0xa3014314, 0x4e0811a1, 0xf7537e82, 0xbd3af235, 0x2ad7d2bb, 0xeb86d391,
];

type Block = [u8; BLOCK_LEN];
/// One word for each lane.
type Words = [u32; LANES];

struct Lane<'a> {
    message: usize,
    state: [u32; 4],
    /// Those that are still to come.
    blocks: &'a [Block],
}

pub(crate) fn md5_of_each(messages: &[&[u8]]) -> Vec<[u8; 16]> {
    // The longest go first, so that the lanes run out at about the same time.
    let mut order = Vec::from_iter(0..messages.len());
    order.sort_by_key(|&message| Reverse(messages[message].len()));
    let mut waiting = order.into_iter().map(|message| Lane {
        message,
        state: INITIAL,
        blocks: messages[message].as_chunks().0,
    });
    let (mut lanes, mut digests) = (Vec::new(), vec![[0; 16]; messages.len()]);
    loop {
        lanes.extend(waiting.by_ref().take(LANES - lanes.len()));
        match &mut lanes[..] {
            [] => return digests,
            [only] => md5::block_api::compress(&mut only.state, std::mem::take(&mut only.blocks)),
            several => advance(several),
        }
        for lane in lanes.extract_if(.., |lane| lane.blocks.is_empty()) {
            digests[lane.message] = finish(lane.state, messages[lane.message]);
        }
    }
}

/// Goes on until one of the lanes has no block left. An unused lane repeats the work of the first.
fn advance(lanes: &mut [Lane]) {
    let count = lanes
        .iter()
        .map(|lane| lane.blocks.len())
        .min()
        .unwrap_or(0);
    let lane = |index: usize| lanes.get(index).unwrap_or(&lanes[0]);
    let mut states = array::from_fn(|word| array::from_fn(|index| lane(index).state[word]));
    compress(
        &mut states,
        array::from_fn(|index| &lane(index).blocks[..count]),
    );
    for (index, lane) in lanes.iter_mut().enumerate() {
        lane.state = states.map(|words| words[index]);
        lane.blocks = &lane.blocks[count..];
    }
}

/// Pads what is left of the message (3.1 and 3.2).
fn finish(mut state: [u32; 4], message: &[u8]) -> [u8; 16] {
    let (_, rest) = message.as_chunks::<BLOCK_LEN>();
    let mut padded = [0; 2 * BLOCK_LEN];
    padded[..rest.len()].copy_from_slice(rest);
    padded[rest.len()] = 0x80;
    let bits = (message.len() as u64 * 8).to_le_bytes();
    let end = (rest.len() + 1 + bits.len()).next_multiple_of(BLOCK_LEN);
    padded[end - bits.len()..end].copy_from_slice(&bits);
    md5::block_api::compress(&mut state, padded[..end].as_chunks().0);
    array::from_fn(|index| state[index / 4].to_le_bytes()[index % 4])
}

#[inline(never)]
fn compress(states: &mut [Words; 4], blocks: [&[Block]; LANES]) {
    for number in 0..blocks[0].len() {
        let mut words = [[0; LANES]; 16];
        for (lane, blocks) in blocks.iter().enumerate() {
            for (word, bytes) in words.iter_mut().zip(blocks[number].as_chunks().0) {
                word[lane] = u32::from_le_bytes(*bytes);
            }
        }
        let mut state = *states;
        // Written out, so that each step's constants are known when it is compiled.
        macro_rules! steps {
            ($($first:literal)*) => {$(
                step($first, &mut state, &words);
                step($first + 1, &mut state, &words);
                step($first + 2, &mut state, &words);
                step($first + 3, &mut state, &words);
            )*};
        }
        steps!(0 4 8 12 16 20 24 28 32 36 40 44 48 52 56 60);
        for (sums, words) in states.iter_mut().zip(state) {
            for lane in 0..LANES {
                sums[lane] = sums[lane].wrapping_add(words[lane]);
            }
        }
    }
}

/// One of the 64 steps of 3.4. What depends on `b`, the newest word, is added last.
#[inline(always)]
fn step(number: usize, state: &mut [Words; 4], words: &[Words; 16]) {
    let ([a, b, c, d], round) = (*state, number / 16);
    let word = [number, 5 * number + 1, 3 * number + 5, 7 * number][round] % 16;
    let mut new = [0; LANES];
    for lane in 0..LANES {
        let (b, c, d) = (b[lane], c[lane], d[lane]);
        let sum = a[lane]
            .wrapping_add(SINES[number])
            .wrapping_add(words[word][lane]);
        let sum = match round {
            0 => sum.wrapping_add(d ^ (b & (c ^ d))),
            1 => sum.wrapping_add(c & !d).wrapping_add(b & d),
            2 => sum.wrapping_add(b ^ (c ^ d)),
            _ => sum.wrapping_add(c ^ (b | !d)),
        };
        new[lane] = b.wrapping_add(sum.rotate_left(ROTATIONS[round][number % 4]));
    }
    *state = [d, new, b, c];
}

#[cfg(test)]
mod tests {
    use md5::{Digest, Md5};

    #[test]
    fn agrees_with_one_digest_at_a_time() {
        let mut random = fastrand::Rng::with_seed(1);
        let bytes: Vec<u8> = std::iter::repeat_with(|| random.u8(..))
            .take(3000)
            .collect();
        let every_padding = Vec::from_iter((0..200).map(|len| &bytes[len..2 * len]));
        let mut some = |count| Vec::from_iter((0..count).map(|_| &bytes[random.usize(..3000)..]));
        for messages in (0..12).map(&mut some).chain([every_padding]) {
            let expected = messages.iter().map(|message| Md5::digest(message).0);
            assert_eq!(super::md5_of_each(&messages), Vec::from_iter(expected));
        }
    }
}
