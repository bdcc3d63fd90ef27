//! Follows the codes in the partitions of a VP8 key frame (RFC 6386), without computing a pixel, to
//! prove that they hold every macroblock and nothing more.

use super::bitstream::{Bitstream, DATA_SHORT, Slack};
use super::tables::{COEFFICIENT_DEFAULTS, COEFFICIENT_UPDATES, Coefficients, SUBBLOCK_MODES};
use crate::source::{Bytes, Fault, Scan, Source};

/// The decoder reads a byte ahead, and encoders flush their state with up to six more.
const SLACK: Slack = Slack {
    missing: 1,
    spare: 16,
};
const EVEN: u8 = 128;
/// Setting up a frame, and passing a macroblock, in steps of the work budget.
const FRAME_WORK: u64 = 128;
const MACROBLOCK_WORK: u64 = 2;
/// The band of each coefficient of a block (13.3).
const BANDS: [usize; 16] = [0, 1, 2, 3, 6, 4, 5, 6, 6, 6, 6, 6, 6, 6, 6, 7];
/// The probabilities of the further bits in each category of large values (13.2).
const CATEGORIES: [&[u8]; 6] = [
    &[159],
    &[165, 145],
    &[173, 148, 140],
    &[176, 155, 140, 135],
    &[180, 157, 141, 134, 130],
    &[254, 254, 243, 230, 196, 177, 153, 140, 133, 130, 129],
];
/// Trees of prediction modes (11.2): a positive entry is the place of the next pair of branches,
/// and any other is a mode, negated. Whole macroblocks have the numbers of the subblock modes
/// that they stand for.
const SUBBLOCK_TREE: [i8; 18] = [
    0, 2, -1, 4, -2, 6, 8, 12, -3, 10, -5, -6, -4, 14, -7, 16, -8, -9,
];
const LUMA_TREE: [i8; 6] = [2, 4, 0, -2, -3, -1];
const CHROMA_TREE: [i8; 6] = [0, 2, -2, 4, -3, -1];
const SEGMENT_TREE: [i8; 6] = [2, 4, 0, -1, -2, -3];
const HAS_WHOLE_MODE: u8 = 145;
const LUMA_MODES: [u8; 3] = [156, 163, 128];
const CHROMA_MODES: [u8; 3] = [142, 114, 183];

/// The kinds of block, as the table of probabilities numbers them.
mod plane {
    pub(super) const LUMA_WITHOUT_DC: usize = 0;
    pub(super) const LUMA_DC: usize = 1;
    pub(super) const CHROMA: usize = 2;
    pub(super) const LUMA: usize = 3;
}

/// The boolean decoder (section 7).
struct Partition<'a> {
    stream: Bitstream<'a>,
    value: u64,
    range: u32,
    /// The bits of `value` below the eight that are compared with the range.
    spare_bits: i32,
}

impl<'a> Partition<'a> {
    fn new(source: Source<'a>) -> Self {
        Self {
            stream: Bitstream::new(source, SLACK),
            value: 0,
            range: 255,
            spare_bits: -8,
        }
    }

    #[inline(always)]
    fn flag(&mut self, probability: u8) -> bool {
        if self.spare_bits < 0 {
            self.value = self.value << 32 | u64::from(u32::from_be_bytes(self.stream.word()));
            self.spare_bits += 32;
        }
        let split = 1 + (((self.range - 1) * u32::from(probability)) >> 8);
        let threshold = u64::from(split) << self.spare_bits;
        let is_set = self.value >= threshold;
        if is_set {
            self.range -= split;
            self.value -= threshold;
        } else {
            self.range = split;
        }
        let shift = self.range.leading_zeros() - 24;
        self.range <<= shift;
        self.spare_bits -= shift as i32;
        is_set
    }

    fn unused_bits(&self) -> u64 {
        (self.spare_bits + 8) as u64
    }

    fn literal(&mut self, bits: u32) -> u8 {
        (0..bits).fold(0, |value, _| value << 1 | u8::from(self.flag(EVEN)))
    }

    /// A flag, and a value if that is set.
    fn optional(&mut self, bits: u32) -> Option<u8> {
        self.flag(EVEN).then(|| self.literal(bits))
    }

    fn skip_optionals(&mut self, count: usize, bits: u32) {
        for _ in 0..count {
            self.optional(bits);
        }
    }

    fn leaf(&mut self, tree: &[i8], probabilities: &[u8]) -> usize {
        let mut place = 0;
        loop {
            match tree[place + usize::from(self.flag(probabilities[place / 2]))] {
                next @ 1.. => place = next as usize,
                leaf => return leaf.unsigned_abs().into(),
            }
        }
    }

    /// Passes the tokens of a block (13.2), and tells whether it has any before its end.
    fn block(&mut self, table: &[[[u8; 11]; 3]; 8], first: usize, mut context: usize) -> bool {
        let mut follows_zero = false;
        for (place, band) in BANDS.iter().enumerate().skip(first) {
            let probabilities = &table[*band][context];
            if !follows_zero && !self.flag(probabilities[0]) {
                return place > first;
            }
            follows_zero = !self.flag(probabilities[1]);
            if follows_zero {
                context = 0;
                continue;
            }
            context = 1;
            if self.flag(probabilities[2]) {
                context = 2;
                self.skip_large_value(probabilities);
            }
            let _sign = self.flag(EVEN);
        }
        true
    }

    fn skip_large_value(&mut self, probabilities: &[u8; 11]) {
        if !self.flag(probabilities[3]) {
            if self.flag(probabilities[4]) {
                self.flag(probabilities[5]);
            }
            return;
        }
        let category = if self.flag(probabilities[6]) {
            let high = usize::from(self.flag(probabilities[8]));
            2 + 2 * high + usize::from(self.flag(probabilities[9 + high]))
        } else {
            self.flag(probabilities[7]).into()
        };
        for probability in CATEGORIES[category] {
            self.flag(*probability);
        }
    }

    /// Passes a square of blocks, whose neighbours above and to the left are given and replaced.
    fn blocks(&mut self, frame: &Frame, plane: usize, above: &mut [bool], left: &mut [bool]) {
        let first = usize::from(plane == plane::LUMA_WITHOUT_DC);
        for left in left {
            for above in above.iter_mut() {
                let context = usize::from(*above) + usize::from(*left);
                *above = self.block(&frame.coefficients[plane], first, context);
                *left = *above;
            }
        }
    }
}

/// What a macroblock leaves for the one below it, or to its right.
#[derive(Clone, Copy, Default)]
struct Edge {
    modes: [usize; 4],
    /// Which blocks have coefficients.
    luma_dc: [bool; 1],
    luma: [bool; 4],
    chroma: [[bool; 2]; 2],
}

/// The fields of the frame header (19.2) that the codes depend on.
struct Frame {
    segments: Option<[u8; 3]>,
    partition_count: usize,
    coefficients: Coefficients,
    skipping: Option<u8>,
}

impl Frame {
    fn read(header: &mut Partition) -> Self {
        let _color_space_and_clamping = header.literal(2);
        let mut segments = None;
        if header.flag(EVEN) {
            let (has_map, has_features) = (header.flag(EVEN), header.flag(EVEN));
            if has_features {
                let _are_absolute = header.flag(EVEN);
                header.skip_optionals(4, 8);
                header.skip_optionals(4, 7);
            }
            segments = has_map.then(|| std::array::from_fn(|_| header.optional(8).unwrap_or(255)));
        }
        let _filter = (header.literal(1), header.literal(6), header.literal(3));
        let has_filter_adjustments = header.flag(EVEN);
        if has_filter_adjustments && header.flag(EVEN) {
            header.skip_optionals(8, 7);
        }
        let partition_count = 1 << header.literal(2);
        let _quantizer = header.literal(7);
        header.skip_optionals(5, 5);
        let _keeps_probabilities = header.flag(EVEN);
        let mut coefficients = COEFFICIENT_DEFAULTS;
        let updates = COEFFICIENT_UPDATES.iter().flatten().flatten().flatten();
        for (probability, update) in coefficients
            .iter_mut()
            .flatten()
            .flatten()
            .flatten()
            .zip(updates)
        {
            if header.flag(*update) {
                *probability = header.literal(8);
            }
        }
        Self {
            segments,
            partition_count,
            coefficients,
            skipping: header.optional(8),
        }
    }

    /// Section 19.3.
    fn pass_macroblock(
        &self,
        header: &mut Partition,
        tokens: &mut Partition,
        above: &mut Edge,
        left: &mut Edge,
    ) {
        if let Some(probabilities) = &self.segments {
            header.leaf(&SEGMENT_TREE, probabilities);
        }
        let is_skipped = self
            .skipping
            .is_some_and(|probability| header.flag(probability));
        let has_whole_mode = header.flag(HAS_WHOLE_MODE);
        if has_whole_mode {
            above.modes = [header.leaf(&LUMA_TREE, &LUMA_MODES); 4];
            left.modes = above.modes;
        } else {
            for left in &mut left.modes {
                for above in &mut above.modes {
                    *above = header.leaf(&SUBBLOCK_TREE, &SUBBLOCK_MODES[*above][*left]);
                    *left = *above;
                }
            }
        }
        header.leaf(&CHROMA_TREE, &CHROMA_MODES);

        if is_skipped {
            for edge in [above, left] {
                (edge.luma, edge.chroma) = Default::default();
                edge.luma_dc[0] &= !has_whole_mode;
            }
            return;
        }
        let mut luma = plane::LUMA;
        if has_whole_mode {
            tokens.blocks(self, plane::LUMA_DC, &mut above.luma_dc, &mut left.luma_dc);
            luma = plane::LUMA_WITHOUT_DC;
        }
        tokens.blocks(self, luma, &mut above.luma, &mut left.luma);
        for (above, left) in above.chroma.iter_mut().zip(&mut left.chroma) {
            tokens.blocks(self, plane::CHROMA, above, left);
        }
    }
}

/// `first` is the partition of the header and the modes, and `rest` all that follows it.
pub(super) fn check(
    first: Source,
    rest: Source,
    size: [u64; 2],
    scan: &mut Scan,
) -> Result<(), Fault> {
    let offset = first.absolute(0);
    scan.work(FRAME_WORK, offset)?;
    let mut header = Partition::new(first);
    let frame = Frame::read(&mut header);
    let mut partitions = split(rest, frame.partition_count).map_err(|fault| {
        fault.cut_short(
            &DATA_SHORT,
            "The compressed data is shorter than the partitions that it lists.",
        )
    })?;
    let [columns, rows] = size.map(|side| side.div_ceil(16) as usize);
    let mut edges = vec![Edge::default(); columns];
    for row in 0..rows {
        scan.work(columns as u64 * MACROBLOCK_WORK, offset)?;
        let (tokens, mut left) = (
            &mut partitions[row % frame.partition_count],
            Edge::default(),
        );
        for above in &mut edges {
            frame.pass_macroblock(&mut header, tokens, above, &mut left);
        }
        header.stream.check_inside(header.unused_bits())?;
        tokens.stream.check_inside(tokens.unused_bits())?;
    }
    std::iter::once(&header)
        .chain(&partitions)
        .try_for_each(|partition| partition.stream.finish(partition.unused_bits(), scan))
}

/// The partitions of tokens follow a table with the length of all but the last (9.5).
fn split(data: Source, count: usize) -> Result<Vec<Partition>, Fault> {
    let table = data.bytes(0, 3 * (count - 1))?;
    let (mut lengths, mut start) = (Bytes::little(&table, 0), table.len() as u64);
    let mut partitions = Vec::new();
    while !lengths.is_empty() {
        let len = lengths.uint(3)?;
        partitions.push(Partition::new(data.part(start, len)?));
        start += len;
    }
    partitions.push(Partition::new(data.slice(start, u64::MAX)));
    Ok(partitions)
}
