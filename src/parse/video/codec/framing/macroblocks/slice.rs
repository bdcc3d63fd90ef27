//! The macroblocks of one slice (ITU-T H.262, 6.2.4 to 6.2.6). `None` means that they are damaged.

use std::sync::LazyLock;

use super::super::start_codes::TALLEST_NUMBERED;
use super::codes::{self, Code};
use super::{Picture, Sequence};
use crate::parse::bits::Bits;

const QUANT: u8 = 1;
const FORWARD: u8 = 2;
const BACKWARD: u8 = 4;
const PATTERN: u8 = 8;
const INTRA: u8 = 16;
const BOTH: u8 = FORWARD | BACKWARD;

/// Tables B.2 to B.4, for the pictures I, P and B: the codes, and what each says is present.
#[rustfmt::skip]
static MODES: LazyLock<[(Code, &[u8]); 3]> = LazyLock::new(|| [
    (Code::new("1, 01"), &[INTRA, INTRA | QUANT]),
    (Code::new("1, 01, 001, 00011, 00010, 00001, 000001"), &[
        FORWARD | PATTERN, PATTERN, FORWARD, INTRA,
        FORWARD | PATTERN | QUANT, PATTERN | QUANT, INTRA | QUANT,
    ]),
    (Code::new("10, 11, 010, 011, 0010, 0011, 00011, 00010, 000011, 000010, 000001"), &[
        BOTH, BOTH | PATTERN, BACKWARD, BACKWARD | PATTERN, FORWARD, FORWARD | PATTERN, INTRA,
        BOTH | PATTERN | QUANT, FORWARD | PATTERN | QUANT, BACKWARD | PATTERN | QUANT,
        INTRA | QUANT,
    ]),
]);

const D_10_SIZES: [(u32, u32); 2] = [(720, 512), (720, 608)];
const LONGEST_STEP: u32 = 33;
const STEP_ESCAPE: usize = 33;
const STEP_STUFFING: usize = 34;
const RUN_ESCAPE: usize = 32;
const END_OF_BLOCK: usize = 33;
const COEFFICIENTS_IN_BLOCK: usize = 64;
const LUMA_BLOCKS: usize = 4;

/// Tables 6-17 and 6-18. The second is by frames in a frame, and by halves in a field.
const BY_FIELDS: u32 = 1;
const BY_FRAMES_OR_HALVES: u32 = 2;
const DUAL_PRIME: u32 = 3;

/// `row` counts from 1. Returns how many macroblocks of the picture have then been read.
pub(super) fn read(
    bits: &mut Bits,
    mut row: u32,
    sequence: &Sequence,
    picture: &Picture,
) -> Option<u32> {
    if sequence.is_mpeg_2 && sequence.size.1 > TALLEST_NUMBERED {
        row += bits.take(3)? << 7;
    }
    bits.skip(5)?; // Quantizer
    while bits.flag()? {
        bits.skip(8)?;
    }
    let mut count = (row - 1) * sequence.columns() + read_step(bits)?;
    if count != picture.count + 1 {
        return None;
    }
    let total = sequence.macroblocks(picture);
    while count <= total {
        read_macroblock(bits, sequence, picture)?;
        // Every code has a one in it, so zeros alone are padding. Recorders of the D-10 format
        // leave other data after a picture's last macroblock.
        if (count == total && D_10_SIZES.contains(&sequence.size)) || { *bits }.unary().is_none() {
            return Some(count);
        }
        let step = read_step(bits)?;
        // An I picture has nothing to copy skipped macroblocks from.
        if step > 1 && picture.kind == 1 {
            return None;
        }
        count = count.saturating_add(step);
    }
    None
}

fn read_step(bits: &mut Bits) -> Option<u32> {
    let mut escaped = 0;
    loop {
        match codes::ADDRESS_STEP.read(bits)? {
            STEP_ESCAPE => escaped += LONGEST_STEP,
            STEP_STUFFING => {}
            skipped => return Some(escaped + skipped as u32 + 1),
        }
    }
}

fn read_macroblock(bits: &mut Bits, sequence: &Sequence, picture: &Picture) -> Option<()> {
    let (code, modes) = &MODES[picture.kind - 1];
    let mode = modes[code.read(bits)?];
    let has = |flags: u8| mode & flags != 0;
    let prediction = match (picture.is_field, picture.has_field_modes) {
        (true, _) | (_, true) if has(BOTH) => bits.take(2)?,
        (true, _) => BY_FIELDS,
        _ => BY_FRAMES_OR_HALVES,
    };
    if picture.has_field_modes && has(INTRA | PATTERN) {
        bits.skip(1)?; // Kind of transform
    }
    if has(QUANT) {
        bits.skip(5)?;
    }
    let conceals = has(INTRA) && picture.has_concealment_vectors;
    for (is_present, ranges) in [has(FORWARD) || conceals, has(BACKWARD)]
        .into_iter()
        .zip(picture.motion_ranges)
    {
        if is_present {
            read_motion(bits, prediction, picture.is_field, ranges)?;
        }
    }
    bits.skip(conceals.into())?; // Marker

    if has(INTRA) {
        let code = if picture.has_intra_codes {
            &codes::INTRA_COEFFICIENT
        } else {
            &codes::COEFFICIENT
        };
        for block in 0..6 + sequence.extra_blocks {
            let sizes = if block < LUMA_BLOCKS {
                &codes::LUMA_DC_SIZE
            } else {
                &codes::CHROMA_DC_SIZE
            };
            let size = sizes.read(bits)?;
            bits.skip(size)?;
            read_coefficients(bits, code, 1, sequence)?;
        }
    } else if has(PATTERN) {
        let blocks =
            codes::CODED_BLOCKS.read(bits)? as u32 + bits.take(sequence.extra_blocks)?.count_ones();
        for _ in 0..blocks {
            // A block cannot end before its first coefficient, so that has a shorter code for 1.
            let starts_with_one = { *bits }.flag()?;
            bits.skip(if starts_with_one { 2 } else { 0 })?;
            read_coefficients(bits, &codes::COEFFICIENT, starts_with_one.into(), sequence)?;
        }
    }
    Some(())
}

fn read_motion(bits: &mut Bits, prediction: u32, is_field: bool, ranges: [usize; 2]) -> Option<()> {
    let (vectors, names_field) = match (prediction, is_field) {
        (BY_FIELDS, false) | (BY_FRAMES_OR_HALVES, true) => (2, true),
        (BY_FIELDS, true) => (1, true),
        (BY_FRAMES_OR_HALVES, false) | (DUAL_PRIME, _) => (1, false),
        _ => return None,
    };
    for _ in 0..vectors {
        bits.skip(names_field.into())?;
        for range in ranges {
            if codes::MOTION.read(bits)? != 0 {
                // The sign, and a remainder of one bit less than the range.
                bits.skip(range.max(1))?;
            }
            if prediction == DUAL_PRIME {
                bits.skip_if_flagged(1)?;
            }
        }
    }
    Some(())
}

/// `count` coefficients of the block have been read.
fn read_coefficients(
    bits: &mut Bits,
    code: &Code,
    mut count: usize,
    sequence: &Sequence,
) -> Option<()> {
    while count <= COEFFICIENTS_IN_BLOCK {
        let (run, level_bits) = match code.read(bits)? {
            END_OF_BLOCK => return Some(()),
            RUN_ESCAPE if sequence.is_mpeg_2 => (bits.take(6)? as usize, 12),
            // In MPEG-1, the levels 0 and -128 announce a second byte.
            RUN_ESCAPE => (
                bits.take(6)? as usize,
                if bits.take(8)? & 0x7f == 0 { 8 } else { 0 },
            ),
            run => (run, 1),
        };
        bits.skip(level_bits)?;
        count += run + 1;
    }
    None
}
