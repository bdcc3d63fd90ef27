//! The pictures, slice tables and coefficients of a ProRes frame (SMPTE RDD 36, 5 and 7.1).

use std::sync::LazyLock;

use memchr::memmem::Finder;

use super::super::intra::PRORES_MARK;
use super::{Flaw, WRONG_START, ZEROS, is_zeros, require};
use crate::model::Depth;
use crate::parse::bits::Bits;
use crate::source::Bytes;

const SHORTEST_FRAME_HEADER: usize = 20;
const PICTURE_HEADER_LEN: usize = 8;
const SHORTEST_SLICE_HEADER: usize = 6;
const MACROBLOCK: u32 = 16;
const COEFFICIENTS_IN_BLOCK: u64 = 64;
const CHROMA_444: u8 = 3;

const HEADERS: Flaw = "the sizes in its headers do not fit it";
const SLICE: Flaw = "the header of one of its slices does not fit the slice";
const COEFFICIENTS: Flaw = "the coefficients of one of its slices cannot be decoded";

/// Several times the zeros that two codes can have between them.
static IMPOSSIBLE_ZEROS: LazyLock<Finder> = LazyLock::new(|| Finder::new(&[0; 16]));

/// The longest prefix of a Rice code, the order of the Rice code, and that of the Golomb code.
type Codebook = (usize, usize, usize);

const FIRST_DC_CODE: Codebook = (0, 5, 6);

/// The codes adapt to the value before (tables 9 to 11).
fn dc_code(previous: u64) -> Codebook {
    match previous {
        0 => (0, 0, 1),
        1..=2 => (0, 1, 2),
        3..=4 => (1, 2, 3),
        _ => (0, 3, 4),
    }
}

fn run_code(previous: u64) -> Codebook {
    match previous {
        0..=1 => (2, 0, 1),
        2..=3 => (1, 0, 1),
        4 => (0, 0, 1),
        5..=8 => (1, 1, 2),
        9..=14 => (0, 1, 2),
        _ => (0, 2, 3),
    }
}

fn level_code(previous: u64) -> Codebook {
    match previous {
        0 => (2, 0, 2),
        1 => (1, 0, 1),
        2 => (2, 0, 1),
        3 => (0, 0, 1),
        4..=7 => (0, 1, 2),
        _ => (0, 2, 3),
    }
}

struct Layout {
    /// Macroblocks across and down each picture.
    columns: u32,
    rows: u32,
    chroma_blocks: u32,
    decodes: bool,
}

/// With `decodes`, every coefficient is read. An alpha channel is not.
pub(super) fn check(frame: &[u8], decodes: bool) -> Result<Depth, Flaw> {
    let body = frame
        .get(4..)
        .and_then(|rest| rest.strip_prefix(PRORES_MARK))
        .ok_or(WRONG_START)?;
    let header = body.first_chunk::<SHORTEST_FRAME_HEADER>().ok_or(HEADERS)?;
    let number = |at: usize| u32::from(u16::from_be_bytes([header[at], header[at + 1]]));
    let (header_len, format, has_alpha) = (number(0) as usize, header[12], header[17] & 0xf != 0);
    let pictures = if format >> 2 & 3 == 0 { 1 } else { 2 };
    let layout = Layout {
        columns: number(8).div_ceil(MACROBLOCK),
        rows: number(10).div_ceil(MACROBLOCK * pictures),
        chroma_blocks: if format >> 6 == CHROMA_444 { 4 } else { 2 },
        decodes,
    };
    require(
        header_len >= SHORTEST_FRAME_HEADER && layout.columns * layout.rows > 0,
        HEADERS,
    )?;
    let mut rest = body.get(header_len..).ok_or(HEADERS)?;
    for _ in 0..pictures {
        rest = layout.check_picture(rest)?;
    }
    Ok(if decodes && !has_alpha {
        Depth::Decoded
    } else {
        Depth::Structure
    })
}

impl Layout {
    /// Returns what follows the picture.
    fn check_picture<'a>(&self, data: &'a [u8]) -> Result<&'a [u8], Flaw> {
        const TABLE: Flaw = "its table of slices does not fit it";
        let [header_bits, a, b, c, d, _, _, slicing] = *data.first_chunk().ok_or(HEADERS)?;
        let (header_len, len) = (
            usize::from(header_bits >> 3),
            u32::from_be_bytes([a, b, c, d]),
        );
        require(header_len >= PICTURE_HEADER_LEN, HEADERS)?;
        let (picture, rest) = data.split_at_checked(len as usize).ok_or(HEADERS)?;
        let mut slices = Bytes::big(picture.get(header_len..).ok_or(HEADERS)?, 0);

        // What is left of a row after the whole slices goes into ever smaller powers of two.
        let widest = 1 << (slicing >> 4 & 3);
        let in_row = self.columns / widest + (self.columns % widest).count_ones();
        let mut table = slices
            .part(2 * (in_row * self.rows) as usize)
            .or(Err(TABLE))?;
        for _ in 0..self.rows {
            let mut left = self.columns;
            while left > 0 {
                let macroblocks = widest.min(1 << left.ilog2());
                let len = table.u16().or(Err(TABLE))?;
                self.check_slice(slices.take(len.into()).or(Err(TABLE))?, macroblocks)?;
                left -= macroblocks;
            }
        }
        Ok(rest)
    }

    fn check_slice(&self, slice: &[u8], macroblocks: u32) -> Result<(), Flaw> {
        let header_len = usize::from(slice.first().ok_or(SLICE)? >> 3);
        require(header_len >= SHORTEST_SLICE_HEADER, SLICE)?;
        let (header, mut data) = slice.split_at_checked(header_len).ok_or(SLICE)?;
        let mut sizes = header[2..].as_chunks().0.iter();
        for blocks in [4, self.chroma_blocks, self.chroma_blocks] {
            // The last size is stated only where alpha follows.
            let len = sizes
                .next()
                .map_or(data.len(), |size| u16::from_be_bytes(*size).into());
            let component;
            (component, data) = data.split_at_checked(len).ok_or(SLICE)?;
            // Zeros may pad a component, but only after all its codes.
            let padding = IMPOSSIBLE_ZEROS.find(component).unwrap_or(len);
            require(
                is_zeros(&component[padding..]) && (padding > 0 || len == 0),
                ZEROS,
            )?;
            if self.decodes && len > 0 {
                read_coefficients(&mut Bits::new(component), (blocks * macroblocks).into())
                    .ok_or(COEFFICIENTS)?;
            }
        }
        Ok(())
    }
}

/// `None` where the data ends inside a code, or holds more coefficients than the blocks have.
fn read_coefficients(bits: &mut Bits, blocks: u64) -> Option<()> {
    read_code(bits, FIRST_DC_CODE)?;
    let mut difference = 5;
    for _ in 1..blocks {
        difference = read_code(bits, dc_code(difference))?;
    }
    let (mut run, mut level, mut count) = (4, 1, blocks);
    // Every code has a one in it, so zeros alone are padding.
    while { *bits }.unary().is_some() {
        run = read_code(bits, run_code(run))?;
        level = read_code(bits, level_code(level))?;
        bits.skip(1)?; // Sign
        count += run + 1;
        if count > blocks * COEFFICIENTS_IN_BLOCK {
            return None;
        }
    }
    Some(())
}

fn read_code(bits: &mut Bits, (last_rice, rice_order, golomb_order): Codebook) -> Option<u64> {
    let zeros = bits.unary()?;
    if zeros <= last_rice {
        return Some((zeros << rice_order) as u64 + u64::from(bits.take(rice_order)?));
    }
    let width = golomb_order + zeros - last_rice - 1;
    let low = u64::from(bits.take(width)?);
    Some((1 << width) + low - (1 << golomb_order) + ((last_rice + 1) << rice_order) as u64)
}
