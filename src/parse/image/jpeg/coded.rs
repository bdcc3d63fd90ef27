//! Follows the Huffman codes of a scan, without computing a pixel, to prove that every coded unit is there.

use std::ops::{Range, RangeInclusive};

use super::entropy::Segment;
use super::frame::{BLOCK_LEN, Frame, Process, ScanHeader};
use super::huffman::{Huffman, Strides, ZERO_RUN, is_end_of_band};
use super::{PADDING, Tables, cut_short, marker};
use crate::parse::image::ends_in_zeros;
use crate::source::{Fault, Reader, Scan, Source, codes};

codes! {
    CORRUPT: Malformed(Lost) "jpeg.corrupt-data" "The coded data holds a code that cannot be decoded.";
    DATA_MISSING: Malformed(Lost) "jpeg.data-missing" "The coded data ends before the picture is complete.";
    DATA_LEFT_OVER: Malformed(Lost) "jpeg.data-left-over" "Coded data is left when the picture is complete: a sign of corruption.";
    BAD_RESTART: Malformed(Lost) "jpeg.bad-restart" "A restart marker is missing or out of sequence.";
}

/// Some encoders flush a whole word at the end of a segment.
const LONGEST_FLUSH: u64 = 3;
/// A run of empty blocks costs no bits, so blocks are charged to the work budget: this many to a step.
const BLOCKS_TO_A_STEP: u64 = 8;
/// Setting up a scan, in steps of the work budget.
const SCAN_WORK: u64 = 32;

/// The coded data of one scan; the reader stands at its start.
pub(super) struct Data<'r, 'a> {
    pub source: Source<'a>,
    pub reader: &'r mut Reader<'a>,
    /// MCUs between restart markers, or 0.
    pub interval: u64,
}

/// Why a unit could not be passed.
enum Stop {
    BadCode,
    Exhausted,
    Unreadable(Fault),
}

/// Leaves the reader at the marker after the scan, unless there is a fault.
pub(super) fn check(
    data: Data,
    frame: &mut Frame,
    header: &ScanHeader,
    tables: &Tables,
    scan: &mut Scan,
) -> Result<(), Fault> {
    let offset = data.source.absolute(data.reader.position());
    let (total, layout) = (frame.mcu_count(header), frame.mcu_layout(header));
    scan.work(SCAN_WORK, offset)?;
    if frame.arithmetic || (frame.damaged && header.refines) {
        return data.intervals(total, false, scan, |_, _| Ok(()));
    }
    let dc_tables = || {
        layout
            .iter()
            .map(|unit| tables.dc(unit.dc_table, offset))
            .collect::<Result<Vec<_>, _>>()
    };
    match frame.process {
        Process::Sequential => {
            let ac_tables = layout
                .iter()
                .map(|unit| tables.ac(unit.ac_table, offset))
                .collect::<Result<Vec<_>, _>>()?;
            let units: Vec<_> = dc_tables()?
                .into_iter()
                .zip(ac_tables)
                .map(|(dc, ac)| (dc, ac, ac.strides()))
                .collect();
            data.each_unit(total, &units, scan, |segment, (dc, ac, strides)| {
                block(segment, dc, ac, strides)
            })
        }
        Process::Progressive if *header.band.start() > 0 => {
            scan.work(total / BLOCKS_TO_A_STEP, offset)?;
            let (selector, band) = (layout[0], &header.band);
            let table = tables.ac(selector.ac_table, offset)?;
            let masks = nonzero_masks(frame, selector.index, total, offset, scan)?;
            data.intervals(total, true, scan, |segment, blocks| {
                let masks = &mut masks[blocks.start as usize..blocks.end as usize];
                if header.refines {
                    refine_band(segment, table, band, masks)
                } else {
                    first_band(segment, table, band, masks)
                }
            })
        }
        Process::Progressive if header.refines => {
            data.each_unit(total, &layout, scan, |segment, _| Some(segment.bit + 1))
        }
        _ => data.each_unit(total, &dc_tables()?, scan, |segment, table| {
            difference(segment, table)
        }),
    }
}

fn nonzero_masks<'f>(
    frame: &'f mut Frame,
    index: usize,
    blocks: u64,
    offset: u64,
    scan: &Scan,
) -> Result<&'f mut [u64], Fault> {
    if frame.components[index].nonzero.is_empty() {
        let held: usize = frame
            .components
            .iter()
            .map(|component| component.nonzero.len())
            .sum();
        scan.check_block((held as u64 + blocks) * size_of::<u64>() as u64, offset)?;
        frame.components[index].nonzero = vec![0; blocks as usize];
    }
    Ok(&mut frame.components[index].nonzero)
}

impl Data<'_, '_> {
    /// Passes every data unit of every MCU. `pass` gives the bit after a unit.
    fn each_unit<T>(
        self,
        total: u64,
        units: &[T],
        scan: &mut Scan,
        pass: impl Fn(&Segment, &T) -> Option<usize>,
    ) -> Result<(), Fault> {
        self.intervals(total, true, scan, |segment, mcus| {
            for _ in mcus {
                for unit in units {
                    prepare(segment)?;
                    segment.bit = pass(segment, unit).ok_or(Stop::BadCode)?;
                }
            }
            Ok(())
        })
    }

    /// Gives `pass` each restart interval with its MCUs, and checks what follows it.
    fn intervals(
        self,
        total: u64,
        decoded: bool,
        scan: &mut Scan,
        mut pass: impl FnMut(&mut Segment, Range<u64>) -> Result<(), Stop>,
    ) -> Result<(), Fault> {
        let interval = if self.interval == 0 {
            total
        } else {
            self.interval
        };
        let mut segment = Segment::new(self.reader);
        for number in 0..total.div_ceil(interval) {
            let end = total.min((number + 1) * interval);
            let stop = pass(&mut segment, number * interval..end)
                .err()
                .or(segment.lacks(0).then_some(Stop::Exhausted));
            let decoded_part = self.source.slice(0, segment.position());
            let offset = decoded_part.absolute(decoded_part.len());
            let left = segment.close()?;
            let Some(found) = left.marker else {
                return Err(cut_short(self.source));
            };
            match stop {
                Some(Stop::Unreadable(fault)) => return Err(fault),
                Some(Stop::BadCode) if left.len > LONGEST_FLUSH => {
                    return Err(CORRUPT.at(
                        offset,
                        "The coded data is corrupt here; the picture is spoiled from this point.",
                    ));
                }
                Some(_) => {
                    let text = format!(
                        "The coded data meets the {} before the picture is complete.",
                        marker::name(found)
                    );
                    return Err(DATA_MISSING.at(offset, text));
                }
                None if left.len == 0 || !decoded => {}
                None if left.len <= LONGEST_FLUSH
                    || (left.is_filler && !ends_in_zeros(decoded_part)?) =>
                {
                    scan.report(PADDING.at(
                        offset,
                        format!("{} spare bytes follow the coded data.", left.len),
                    ));
                }
                None => {
                    let text = format!(
                        "{} bytes of coded data are left over, so some before them are corrupt.",
                        left.len
                    );
                    return Err(DATA_LEFT_OVER.at(offset, text));
                }
            }
            let expected = marker::RST0 + (number % 8) as u8;
            if found == expected {
                segment.reader.advance(2);
            } else if end < total {
                let text = format!(
                    "The restart marker after {end} of {total} groups of pixels is missing or out of turn."
                );
                return Err(BAD_RESTART.at(offset, text));
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn prepare(segment: &mut Segment) -> Result<(), Stop> {
    if segment.prepare().map_err(Stop::Unreadable)? {
        Ok(())
    } else {
        Err(Stop::Exhausted)
    }
}

/// A DC or lossless difference: a size, then that many bits. Size 16 has none (H.1.2.2).
#[inline(always)]
fn difference(segment: &Segment, table: &Huffman) -> Option<usize> {
    let (len, size) = table.decode(segment.window(segment.bit))?;
    (size <= 16).then_some(segment.bit + len + usize::from(size % 16))
}

/// A block of a sequential scan (F.2.2).
#[inline(always)]
fn block(segment: &Segment, dc: &Huffman, ac: &Huffman, strides: &Strides) -> Option<usize> {
    let (mut bit, mut next) = (difference(segment, dc)?, 1);
    'block: loop {
        let mut window = segment.window(bit);
        for _ in 0..2 {
            let stride = strides.at(window);
            if next + usize::from(stride.coefficients) >= BLOCK_LEN {
                // A long code, or the last coefficients, where a stride could reach into the next block.
                let (len, symbol) = ac.decode(window)?;
                bit += len + usize::from(symbol & 0xf);
                next += usize::from(symbol >> 4) + 1;
                if is_end_of_band(symbol) || next >= BLOCK_LEN {
                    return (is_end_of_band(symbol) || next == BLOCK_LEN).then_some(bit);
                }
                continue 'block;
            }
            bit += usize::from(stride.bits);
            if stride.ends_block {
                return Some(bit);
            }
            next += usize::from(stride.coefficients);
            window <<= stride.bits;
        }
    }
}

/// The number of blocks in an end-of-band run, from the `size` bits at the top of `window`.
fn run_of_blocks(window: u64, size: u8) -> usize {
    (1 << size) + (window >> 1 >> (63 - size)) as usize
}

/// The first scan of a band of AC coefficients (G.1.2.2).
fn first_band(
    segment: &mut Segment,
    table: &Huffman,
    band: &RangeInclusive<usize>,
    masks: &mut [u64],
) -> Result<(), Stop> {
    let mut index = 0;
    while let Some(mask) = masks.get_mut(index) {
        prepare(segment)?;
        let (mut next, mut bit, mut nonzero, mut blocks) = (*band.start(), segment.bit, *mask, 1);
        while next <= *band.end() {
            let window = segment.window(bit);
            let (len, symbol) = table.decode(window).ok_or(Stop::BadCode)?;
            let (zeros, size) = (symbol >> 4, symbol & 0xf);
            if is_end_of_band(symbol) {
                blocks = run_of_blocks(window << len, zeros);
                bit += len + usize::from(zeros);
                break;
            }
            next += usize::from(zeros);
            if next > *band.end() {
                return Err(Stop::BadCode);
            }
            nonzero |= u64::from(size != 0) << next;
            bit += len + usize::from(size);
            next += 1;
        }
        (segment.bit, *mask) = (bit, nonzero);
        index += blocks;
    }
    if index == masks.len() {
        Ok(())
    } else {
        Err(Stop::BadCode)
    }
}

/// A scan that adds a bit to a band (G.1.2.3). Each coefficient that is already not zero takes a bit as it is passed.
fn refine_band(
    segment: &mut Segment,
    table: &Huffman,
    band: &RangeInclusive<usize>,
    masks: &mut [u64],
) -> Result<(), Stop> {
    let in_band = (u64::MAX << band.start()) & (u64::MAX >> (63 - band.end()));
    let mut empty_blocks = 0;
    for mask in masks {
        prepare(segment)?;
        // The block's correction bits are counted at its end, less those passed on the way.
        let (mut corrections, mut zeros_ahead) =
            ((*mask & in_band).count_ones() as usize, !*mask & in_band);
        let (mut next, mut bit) = (*band.start(), segment.bit);
        while empty_blocks == 0 && next <= *band.end() {
            let window = segment.window(bit);
            let (len, symbol) = table.decode(window).ok_or(Stop::BadCode)?;
            let (zeros, size) = (symbol >> 4, symbol & 0xf);
            if is_end_of_band(symbol) {
                empty_blocks = run_of_blocks(window << len, zeros);
                bit += len + usize::from(zeros);
                break;
            }
            for _ in 0..zeros {
                zeros_ahead &= zeros_ahead.wrapping_sub(1);
            }
            if zeros_ahead == 0 || size > 1 {
                return Err(Stop::BadCode);
            }
            let target = zeros_ahead.trailing_zeros() as usize;
            let passed = target - next - usize::from(zeros);
            zeros_ahead &= zeros_ahead - 1;
            *mask |= u64::from(symbol != ZERO_RUN) << target;
            bit += len + usize::from(size) + passed;
            corrections -= passed;
            next = target + 1;
        }
        segment.bit = bit + corrections;
        empty_blocks = empty_blocks.saturating_sub(1);
    }
    if empty_blocks == 0 {
        Ok(())
    } else {
        Err(Stop::BadCode)
    }
}
