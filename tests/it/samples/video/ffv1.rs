//! FFV1 version 3 with one context, in which any run of numbers is a picture: 10-bit 4:2:2, in two slices.

use crate::samples::audio::crc32;

pub const WIDTH: u64 = 8;
pub const HEIGHT: u64 = 6;

/// How far each state from 8 to 248 rises after a one, as hexadecimal digits.
const RISES: &[u8] =
    b"ccccccccccccccccccbbbbbbbbbbbbbbbbbbbbaaaaaaaaaaaaaaaaaaaa999999999999999999998888888888888888888887\
    7777777777777777777666666666666666666665555555555555555555544444444444444444444333433333333323333332\
    22223222222122222212111121111111111111110";

fn after_one(state: u8) -> u8 {
    state
        + char::from(RISES[usize::from(state) - 8])
            .to_digit(16)
            .unwrap() as u8
}

/// The range encoder. The low end of the range is one long number.
struct Encoder {
    low: Vec<u8>,
    range: u32,
}

impl Encoder {
    fn new() -> Self {
        Self {
            low: vec![0, 0],
            range: 0xff00,
        }
    }

    fn add(&mut self, mut carry: u32) {
        for byte in self.low.iter_mut().rev() {
            carry += u32::from(*byte);
            (*byte, carry) = (carry as u8, carry >> 8);
        }
    }

    fn bit(&mut self, state: &mut u8, bit: bool) {
        let of_one = (self.range * u32::from(*state)) >> 8;
        if bit {
            self.add(self.range - of_one);
            (self.range, *state) = (of_one, after_one(*state));
        } else {
            (self.range, *state) = (
                self.range - of_one,
                after_one(state.wrapping_neg()).wrapping_neg(),
            );
        }
        if self.range < 0x100 {
            self.range <<= 8;
            self.low.push(0);
        }
    }

    /// A number below 512.
    fn number(&mut self, states: &mut [u8; 32], value: u32) {
        self.bit(&mut states[0], value == 0);
        let Some(exponent) = value.checked_ilog2().map(|exponent| exponent as usize) else {
            return;
        };
        (0..=exponent).for_each(|place| self.bit(&mut states[1 + place], place < exponent));
        (0..exponent)
            .rev()
            .for_each(|place| self.bit(&mut states[22 + place], value >> place & 1 == 1));
    }

    fn numbers(&mut self, states: &mut [u8; 32], values: &[u32]) {
        values.iter().for_each(|value| self.number(states, *value));
    }

    fn finish(mut self) -> Vec<u8> {
        self.bit(&mut 129, false);
        self.add(0xff);
        self.low.pop();
        self.low
    }
}

fn with_crc(bytes: Vec<u8>) -> Vec<u8> {
    [&bytes[..], &crc32(&bytes).to_be_bytes()].concat()
}

#[derive(Clone)]
pub struct Record {
    pub version: u32,
    pub coder: u32,
    pub colour_space: u32,
    pub bits: u32,
    pub columns: u32,
    pub table_sets: u32,
    /// The length of the one run of each quantization table.
    pub run: u32,
    pub ec: u32,
    pub intra: u32,
}

impl Default for Record {
    fn default() -> Self {
        Self {
            version: 3,
            coder: 1,
            colour_space: 0,
            bits: 10,
            columns: 2,
            table_sets: 1,
            run: 128,
            ec: 1,
            intra: 1,
        }
    }
}

impl Record {
    pub fn build(&self) -> Vec<u8> {
        let (mut encoder, states) = (Encoder::new(), &mut [128; 32]);
        encoder.numbers(states, &[self.version, 4, self.coder]);
        if self.coder == 2 {
            // The first of the stream's own transitions is 300 higher than the default.
            encoder.number(states, 300);
            encoder.bit(&mut states[19], false);
        }
        encoder.numbers(states, &[self.colour_space, self.bits]);
        encoder.bit(&mut states[0], true);
        encoder.numbers(states, &[1, 0]);
        encoder.bit(&mut states[0], false);
        encoder.numbers(states, &[self.columns - 1, 0, self.table_sets]);
        (0..5).for_each(|_| encoder.number(&mut [128; 32], self.run - 1));
        encoder.bit(&mut states[0], false);
        encoder.numbers(states, &[self.ec, self.intra]);
        with_crc(encoder.finish())
    }
}

#[derive(Clone)]
pub struct Slice {
    pub x: u32,
    pub table_set: u32,
    pub picture_structure: u32,
    pub sample_aspect: (u32, u32),
    pub luma_samples: u64,
    pub error_status: u8,
    /// Only the first slice of a frame says.
    pub keyframe: Option<bool>,
}

impl Slice {
    pub fn at(x: u32) -> Self {
        let (luma_samples, keyframe) = (WIDTH / 2 * HEIGHT, (x == 0).then_some(true));
        Self {
            x,
            table_set: 0,
            picture_structure: 1,
            sample_aspect: (4, 3),
            luma_samples,
            error_status: 0,
            keyframe,
        }
    }

    pub fn build(&self) -> Vec<u8> {
        let mut encoder = Encoder::new();
        self.keyframe
            .into_iter()
            .for_each(|keyframe| encoder.bit(&mut 128, keyframe));
        let (set, (across, down)) = (self.table_set, self.sample_aspect);
        encoder.numbers(
            &mut [128; 32],
            &[
                self.x,
                0,
                0,
                0,
                set,
                set,
                self.picture_structure,
                across,
                down,
            ],
        );
        for count in [self.luma_samples, WIDTH / 2 * HEIGHT] {
            let states = &mut [128; 32];
            for difference in (0..count as u32).map(|index| index * 37 % 200 + 1) {
                encoder.number(states, difference);
                encoder.bit(
                    &mut states[11 + difference.ilog2() as usize],
                    difference % 2 == 0,
                );
            }
        }
        let content = encoder.finish();
        with_crc(
            [
                &content,
                &(content.len() as u32).to_be_bytes()[1..],
                &[self.error_status],
            ]
            .concat(),
        )
    }
}

pub fn frame() -> Vec<u8> {
    [Slice::at(0).build(), Slice::at(1).build()].concat()
}

/// Flat grey of eight bits, in a frame that carries its parameters.
pub fn version_1_frame() -> Vec<u8> {
    let (mut encoder, states) = (Encoder::new(), &mut [128; 32]);
    encoder.bit(&mut 128, true);
    encoder.numbers(states, &[1, 1, 0, 8]);
    encoder.bit(&mut states[0], false);
    encoder.numbers(states, &[0, 0]);
    encoder.bit(&mut states[0], false);
    (0..5).for_each(|_| encoder.number(&mut [128; 32], 127));
    encoder.numbers(&mut [128; 32], &[0; (WIDTH * HEIGHT) as usize]);
    encoder.finish()
}
