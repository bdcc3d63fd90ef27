//! The TIFF and PNG predictors, which store each sample as a difference (ISO 32000-1, 7.4.4.4).

use lopdf::filters::png::{FilterType, decode_row};

use super::{Filter, Site, Wanted};
use crate::source::{Fault, Feed, Scan};

/// Rows can be a few bytes long, so about this much is read at once.
const BATCH: u64 = 16 << 10;

pub(super) struct Predictor<'a> {
    input: Box<dyn Feed + 'a>,
    site: Site,
    wanted: Wanted,
    /// In the manner of PNG, each row follows a byte that names its predictor.
    is_png: bool,
    colours: u64,
    sample_bits: u64,
    row_len: u64,
    above: Vec<u8>,
    stored: Vec<u8>,
    decoded: Vec<u8>,
    delivered: usize,
    /// What ended the input. The rows before a fault are delivered first.
    end: Option<Result<(), Fault>>,
}

impl<'a> Predictor<'a> {
    /// `input` itself, if `filter` names no predictor.
    pub(super) fn over(
        input: Box<dyn Feed + 'a>,
        filter: &Filter,
        site: Site,
        wanted: Wanted,
    ) -> Box<dyn Feed + 'a> {
        let is_png = match filter.integer("Predictor") {
            Some(2) if wanted == Wanted::Bytes => false,
            Some(10..=15) => true,
            _ => return input,
        };
        let count = |key, default| match filter.integer(key) {
            Some(count @ 1..) => count as u64,
            _ => default,
        };
        let (colours, sample_bits) = (count("Colors", 1), count("BitsPerComponent", 8).min(16));
        let row_bits = count("Columns", 1)
            .saturating_mul(colours)
            .saturating_mul(sample_bits);
        Box::new(Self {
            input,
            site,
            wanted,
            is_png,
            colours,
            sample_bits,
            row_len: row_bits.div_ceil(8),
            above: Vec::new(),
            stored: Vec::new(),
            decoded: Vec::new(),
            delivered: 0,
            end: None,
        })
    }

    /// Reads whole rows, but for the last one, which many programs leave short.
    fn read_batch(&mut self, scan: &mut Scan) -> Result<(), Fault> {
        let stride = self.row_len + u64::from(self.is_png);
        if self.stored.is_empty() {
            scan.check_block(stride, self.site.offset)?;
            scan.inflated(stride, self.site.offset)?;
            self.stored = vec![0; (stride * (BATCH / stride).max(1)) as usize];
            self.above = vec![0; self.row_len as usize];
        }
        let mut len = 0;
        while len < self.stored.len() && self.end.is_none() {
            match self.input.fill(&mut self.stored[len..], scan) {
                Ok(count @ 1..) => len += count,
                end => self.end = Some(end.map(drop)),
            }
        }
        self.decoded.clear();
        self.delivered = 0;
        let pixel_len = (self.colours * self.sample_bits).div_ceil(8) as usize;
        for stored in self.stored[..len].chunks_mut(stride as usize) {
            let is_whole = stored.len() as u64 == stride;
            let (tag, row) = stored.split_at_mut(usize::from(self.is_png));
            match tag.first().map(|&tag| FilterType::try_from(tag)) {
                None => add_left_neighbours(row, self.colours as usize, self.sample_bits as usize),
                Some(Ok(_)) if self.wanted == Wanted::Length => {}
                Some(Ok(kind)) => {
                    let above = &mut self.above[..row.len()];
                    decode_row(kind, pixel_len, above, row);
                    above.copy_from_slice(row);
                }
                Some(Err(())) if is_whole => {
                    self.end = Some(Err(self
                        .site
                        .damaged("a row names a predictor that does not exist")));
                    break;
                }
                // Spare bytes behind the last row.
                Some(Err(())) => break,
            }
            self.decoded.extend_from_slice(row);
        }
        Ok(())
    }
}

/// TIFF's predictor, on samples of any width that are packed from the high bit.
fn add_left_neighbours(row: &mut [u8], colours: usize, sample_bits: usize) {
    if sample_bits == 8 {
        for at in colours..row.len() {
            row[at] = row[at].wrapping_add(row[at - colours]);
        }
        return;
    }
    let bit = |row: &[u8], at: usize| row[at / 8] >> (7 - at % 8) & 1;
    for sample in colours..row.len() * 8 / sample_bits {
        let mut carry = 0;
        for at in (sample * sample_bits..(sample + 1) * sample_bits).rev() {
            let stored = bit(row, at);
            let sum = stored + bit(row, at - colours * sample_bits) + carry;
            row[at / 8] ^= (stored ^ (sum & 1)) << (7 - at % 8);
            carry = sum >> 1;
        }
    }
}

impl Feed for Predictor<'_> {
    fn fill(&mut self, out: &mut [u8], scan: &mut Scan) -> Result<usize, Fault> {
        while self.delivered == self.decoded.len() {
            match &self.end {
                Some(end) => return end.clone().map(|()| 0),
                None => self.read_batch(scan)?,
            }
        }
        let ready = &self.decoded[self.delivered..];
        let count = ready.len().min(out.len());
        out[..count].copy_from_slice(&ready[..count]);
        self.delivered += count;
        Ok(count)
    }

    fn offset(&self) -> u64 {
        self.site.offset
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn adds_samples_of_each_width() {
        for (colours, sample_bits, stored, samples) in [
            (2, 8, [1, 200, 2, 100], [1, 200, 3, 44]),
            (1, 16, [0x01, 0xff, 0x00, 0x02], [0x01, 0xff, 0x02, 0x01]),
            (1, 4, [0x11, 0x1f, 0x00, 0x90], [0x12, 0x32, 0x22, 0xbb]),
        ] {
            let mut row = stored;
            super::add_left_neighbours(&mut row, colours, sample_bits);
            assert_eq!(row, samples);
        }
    }
}
