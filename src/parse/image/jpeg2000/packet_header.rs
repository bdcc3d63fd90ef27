//! The header of a packet (T.800, B.10): which code-blocks it has data for, and how much.

use super::coding::block_style::{BYPASS, HIGH_THROUGHPUT, TERMINATES_EACH_PASS};
use crate::source::{Fault, Reader};

/// 37 bit-planes and a shift of 255 for a region of interest are the most that can be stated.
const MOST_PLANES: u16 = 37 + 255;
const MOST_PASSES: u16 = 3 * MOST_PLANES;
const FIRST_LENGTH_BITS: u32 = 3;
const MOST_LENGTH_BITS: u32 = 32;
/// With bypass, so many passes are still arithmetic-coded (D.6).
const PASSES_BEFORE_BYPASS: u16 = 10;

/// Why a header could not be read.
pub(super) enum Stop {
    Exhausted,
    /// It states something that cannot be.
    Impossible,
    Unreadable(Fault),
}

/// The bits of a header. The byte after 0xFF has only seven.
pub(super) struct Bits<'r, 'a> {
    reader: &'r mut Reader<'a>,
    byte: u8,
    left: u8,
}

impl<'r, 'a> Bits<'r, 'a> {
    pub(super) fn new(reader: &'r mut Reader<'a>) -> Self {
        Self {
            reader,
            byte: 0,
            left: 0,
        }
    }

    fn next_byte(&mut self) -> Result<(), Stop> {
        let rest = self.reader.peek(1).map_err(Stop::Unreadable)?;
        let (byte, is_stuffed) = (*rest.first().ok_or(Stop::Exhausted)?, self.byte == 0xff);
        if is_stuffed && byte > 0x7f {
            return Err(Stop::Impossible);
        }
        self.reader.advance(1);
        (self.byte, self.left) = (byte, 8 - u8::from(is_stuffed));
        Ok(())
    }

    #[inline]
    pub(super) fn flag(&mut self) -> Result<bool, Stop> {
        if self.left == 0 {
            self.next_byte()?;
        }
        self.left -= 1;
        Ok(self.byte >> self.left & 1 == 1)
    }

    fn take(&mut self, count: u32) -> Result<u64, Stop> {
        if count > MOST_LENGTH_BITS {
            return Err(Stop::Impossible);
        }
        (0..count).try_fold(0, |value, _| Ok(value << 1 | u64::from(self.flag()?)))
    }

    /// A header never ends with 0xFF.
    pub(super) fn finish(mut self) -> Result<(), Stop> {
        if self.byte == 0xff {
            self.next_byte()
        } else {
            Ok(())
        }
    }

    /// Table B.4: each field that is all ones leads on to a wider one.
    fn pass_count(&mut self) -> Result<u16, Stop> {
        let mut count = 1;
        for width in [1, 1, 2, 5, 7] {
            let value = self.take(width)? as u16;
            count += value;
            if value != (1 << width) - 1 {
                break;
            }
        }
        Ok(count)
    }
}

/// A value in a tag tree (B.10.2).
#[derive(Clone, Copy, Default)]
struct Tag {
    at_least: u16,
    is_known: bool,
}

/// A node of both tag trees of a band. The leaves are its code-blocks.
#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    first_layer: Tag,
    empty_planes: Tag,
    passes: u16,
    further_length_bits: u8,
    /// High-throughput coding can count passes before there is any data.
    has_data: bool,
}

/// The levels of the tag tree over so many code-blocks, from the root: the shift from a
/// code-block's place to its node's, and the nodes across and down.
fn levels([columns, rows]: [usize; 2]) -> impl Iterator<Item = (u32, [usize; 2])> {
    let height = match columns.min(rows) {
        0 => 0,
        _ => columns.max(rows).next_power_of_two().ilog2() + 1,
    };
    (0..height)
        .rev()
        .map(move |shift| (shift, [columns, rows].map(|side| ((side - 1) >> shift) + 1)))
}

pub(super) fn node_count(blocks: [usize; 2]) -> usize {
    levels(blocks)
        .map(|(_, [columns, rows])| columns * rows)
        .sum()
}

/// The part of one band that lies in a precinct.
pub(super) struct Band<'a> {
    /// Code-blocks across and down.
    pub blocks: [usize; 2],
    pub nodes: &'a mut [Node],
    pub style: u8,
}

impl Band<'_> {
    /// Reads this band's share of a header, and adds where each code-block's data ends in the packet's.
    pub(super) fn read(
        &mut self,
        layer: u16,
        bits: &mut Bits,
        ends: &mut Vec<u64>,
    ) -> Result<(), Stop> {
        let [columns, rows] = self.blocks;
        let first_leaf = self.nodes.len() - columns * rows;
        for y in 0..rows {
            for x in 0..columns {
                let leaf = first_leaf + y * columns + x;
                if self.is_included(leaf, [x, y], layer, bits)? {
                    let len = self.nodes[leaf].read_lengths(self.style, bits)?;
                    ends.push(ends.last().unwrap_or(&0) + len);
                }
            }
        }
        Ok(())
    }

    fn is_included(
        &mut self,
        leaf: usize,
        place: [usize; 2],
        layer: u16,
        bits: &mut Bits,
    ) -> Result<bool, Stop> {
        if self.nodes[leaf].passes > 0 {
            return bits.flag();
        }
        if !self.is_below(|node| &mut node.first_layer, place, layer + 1, bits)? {
            return Ok(false);
        }
        if self.is_below(|node| &mut node.empty_planes, place, MOST_PLANES, bits)? {
            Ok(true)
        } else {
            Err(Stop::Impossible)
        }
    }

    /// Reads as much of a tag tree as tells whether a code-block's value is below `bound`.
    fn is_below(
        &mut self,
        tree: impl Fn(&mut Node) -> &mut Tag,
        [x, y]: [usize; 2],
        bound: u16,
        bits: &mut Bits,
    ) -> Result<bool, Stop> {
        let (mut level_start, mut parent) = (0, 0);
        for (shift, [columns, rows]) in levels(self.blocks) {
            let tag = tree(&mut self.nodes[level_start + (y >> shift) * columns + (x >> shift)]);
            tag.at_least = tag.at_least.max(parent);
            while !tag.is_known {
                if tag.at_least >= bound {
                    return Ok(false);
                }
                tag.is_known = bits.flag()?;
                tag.at_least += u16::from(!tag.is_known);
            }
            parent = tag.at_least;
            level_start += columns * rows;
        }
        Ok(true)
    }
}

impl Node {
    /// The new passes of a code-block have a length for each segment that they fall in (B.10.7).
    fn read_lengths(&mut self, style: u8, bits: &mut Bits) -> Result<u64, Stop> {
        let end = self.passes + bits.pass_count()?;
        while bits.flag()? {
            self.further_length_bits = self
                .further_length_bits
                .checked_add(1)
                .ok_or(Stop::Impossible)?;
        }
        if end > MOST_PASSES {
            return Err(Stop::Impossible);
        }
        let mut len = 0;
        if style & HIGH_THROUGHPUT != 0 && !self.has_data {
            len = self.read_first_cleanup(end, bits)?;
        }
        while self.passes < end {
            let passes = self.left_in_segment(style).min(end - self.passes);
            len += bits.take(self.length_bits(passes))?;
            self.passes += passes;
        }
        Ok(len)
    }

    fn length_bits(&self, passes: u16) -> u32 {
        FIRST_LENGTH_BITS + u32::from(self.further_length_bits) + passes.ilog2()
    }

    /// Passes come in threes after the first: significance, refinement, clean-up. Where segments
    /// are short, the first two share one.
    fn left_in_segment(&self, style: u8) -> u16 {
        let in_short_segment = 1 + u16::from(self.passes % 3 == 1);
        if style & HIGH_THROUGHPUT != 0 {
            in_short_segment
        } else if style & TERMINATES_EACH_PASS != 0 {
            1
        } else if style & BYPASS == 0 {
            u16::MAX
        } else if self.passes < PASSES_BEFORE_BYPASS {
            PASSES_BEFORE_BYPASS - self.passes
        } else {
            in_short_segment
        }
    }

    /// T.814, B.3: the passes up to the last clean-up among the new ones are one segment. If that
    /// is empty, all the new passes only hold places, and share one length of zero.
    fn read_first_cleanup(&mut self, end: u16, bits: &mut Bits) -> Result<u64, Stop> {
        let (new, cleanup_end) = (end - self.passes, end - (end - 1) % 3);
        let mut bits_read = 0;
        if cleanup_end > self.passes {
            bits_read = self.length_bits(cleanup_end - self.passes);
            let len = bits.take(bits_read)?;
            if len > 0 {
                (self.passes, self.has_data) = (cleanup_end, true);
                return Ok(len);
            }
        }
        self.passes = end;
        match bits.take(self.length_bits(new) - bits_read)? {
            0 => Ok(0),
            _ => Err(Stop::Impossible),
        }
    }
}
