//! Reads every code of MPEG-1 and MPEG-2 video (ITU-T H.262, 6.2), to see that the macroblocks
//! fill each slice and each picture. No picture is built: nothing after this stage can fail.

mod codes;
mod slice;

use memchr::memmem;

use super::{Flaw, require};
use crate::parse::bits::Bits;

const START_CODE: &[u8] = &[0, 0, 1];
/// More than any level allows for a whole picture, so only stuffing makes a unit this long.
const LONGEST_UNIT: usize = 8 << 20;
const MACROBLOCK: u32 = 16;
const WHOLE_FRAME: u32 = 3;

#[derive(Clone, Copy)]
struct Sequence {
    size: (u32, u32),
    is_mpeg_2: bool,
    is_progressive: bool,
    /// The blocks of a macroblock beyond the six of 4:2:0.
    extra_blocks: usize,
}

#[derive(Clone, Copy, Default)]
struct Picture {
    /// 1 for I, 2 for P and 3 for B.
    kind: usize,
    /// Forward and backward, each across and down.
    motion_ranges: [[usize; 2]; 2],
    is_field: bool,
    /// Macroblocks say whether they are predicted and transformed as frames or as fields.
    has_field_modes: bool,
    has_concealment_vectors: bool,
    has_intra_codes: bool,
    /// The macroblocks that have been read.
    count: u32,
}

impl Sequence {
    fn columns(&self) -> u32 {
        self.size.0.div_ceil(MACROBLOCK)
    }

    fn macroblocks(&self, picture: &Picture) -> u32 {
        let rows = match (self.is_progressive, picture.is_field) {
            (true, false) => self.size.1.div_ceil(MACROBLOCK),
            (_, true) => self.size.1.div_ceil(2 * MACROBLOCK),
            (false, false) => 2 * self.size.1.div_ceil(2 * MACROBLOCK),
        };
        rows * self.columns()
    }
}

/// Follows a stream through pieces of any length.
#[derive(Default)]
pub(super) struct Macroblocks {
    /// From the last start code on.
    pending: Vec<u8>,
    /// `None` before the first sequence header, and where the stream is scalable.
    sequence: Option<Sequence>,
    picture: Option<Picture>,
    /// Some slice could not be read, for want of its headers or of a feature.
    pub has_gaps: bool,
}

impl Macroblocks {
    pub(super) fn lose_place(&mut self) {
        self.pending.clear();
        self.picture = None;
    }

    pub(super) fn feed(&mut self, data: &[u8]) -> Result<(), Flaw> {
        let mut pending = std::mem::take(&mut self.pending);
        let searched = pending.len().saturating_sub(START_CODE.len() - 1);
        pending.extend_from_slice(data);
        let (mut start, mut found) = (0, Ok(()));
        for gap in memmem::find_iter(&pending[searched..], START_CODE) {
            found = found.and(self.read_unit(&pending[start..searched + gap]));
            start = searched + gap;
        }
        pending.drain(..start);
        self.pending = pending;
        if self.pending.len() > LONGEST_UNIT {
            self.lose_place();
            self.has_gaps = true;
        }
        found
    }

    pub(super) fn end(&mut self) -> Result<(), Flaw> {
        self.feed(START_CODE).and(self.end_picture())
    }

    fn read_unit(&mut self, unit: &[u8]) -> Result<(), Flaw> {
        let [0, 0, 1, code, body @ ..] = unit else {
            return Ok(());
        };
        if let 0x01..=0xaf = code {
            return self.read_slice((*code).into(), body);
        }
        let (bits, mut found) = (&mut Bits::new(body), Ok(()));
        let is_read = match code {
            0x00 => {
                found = self.end_picture();
                self.read_picture(bits)
            }
            0xb3 => {
                found = self.end_picture();
                self.read_sequence(bits)
            }
            0xb5 => self.read_extension(bits),
            _ => Some(()),
        };
        found.and(is_read.ok_or("a header is cut short or holds an impossible value"))
    }

    fn read_slice(&mut self, row: u32, body: &[u8]) -> Result<(), Flaw> {
        let (Some(sequence), Some(mut picture)) = (self.sequence, self.picture.take()) else {
            self.has_gaps = true;
            return Ok(());
        };
        picture.count = slice::read(&mut Bits::new(body), row, &sequence, &picture)
            .ok_or("the macroblocks of a slice cannot be decoded")?;
        self.picture = Some(picture);
        Ok(())
    }

    /// Some encoders leave out the last row of an interlaced frame where none of it is shown.
    fn end_picture(&mut self) -> Result<(), Flaw> {
        let (Some(sequence), Some(picture)) = (self.sequence, self.picture.take()) else {
            return Ok(());
        };
        let shown = sequence.columns() * sequence.size.1.div_ceil(MACROBLOCK);
        require(
            [shown, sequence.macroblocks(&picture)].contains(&picture.count),
            "macroblocks are missing from a picture",
        )
    }

    fn read_sequence(&mut self, bits: &mut Bits) -> Option<()> {
        self.sequence = Some(Sequence {
            size: (bits.take(12)?, bits.take(12)?),
            is_mpeg_2: false,
            is_progressive: true,
            extra_blocks: 0,
        });
        Some(())
    }

    fn read_picture(&mut self, bits: &mut Bits) -> Option<()> {
        /// MPEG-1's pictures for fast search, which no encoder in use makes.
        const DC_ONLY: usize = 4;
        bits.skip(10)?; // Its place in the order of display
        let mut picture = Picture {
            kind: bits.take(3)? as usize,
            ..Picture::default()
        };
        if !(1..DC_ONLY).contains(&picture.kind) {
            return (picture.kind == DC_ONLY).then_some(());
        }
        bits.skip(16)?; // Buffer delay
        for ranges in &mut picture.motion_ranges[..picture.kind - 1] {
            *ranges = [bits.take(4)? as usize & 7; 2];
        }
        self.picture = Some(picture);
        Some(())
    }

    fn read_extension(&mut self, bits: &mut Bits) -> Option<()> {
        const SEQUENCE: u32 = 1;
        const SCALABLE: u32 = 5;
        const PICTURE: u32 = 8;
        match (bits.take(4), &mut self.sequence, &mut self.picture) {
            (Some(SEQUENCE), Some(sequence), _) => {
                bits.skip(8)?; // Profile and level
                (sequence.is_mpeg_2, sequence.is_progressive) = (true, bits.flag()?);
                sequence.extra_blocks = [0, 0, 2, 6][bits.take(2)? as usize];
                sequence.size.0 |= bits.take(2)? << 12;
                sequence.size.1 |= bits.take(2)? << 12;
            }
            (Some(SCALABLE), ..) => self.sequence = None,
            (Some(PICTURE), _, Some(picture)) => {
                for range in picture.motion_ranges.as_flattened_mut() {
                    *range = bits.take(4)? as usize;
                }
                bits.skip(2)?; // Precision
                picture.is_field = bits.take(2)? != WHOLE_FRAME;
                bits.skip(1)?; // Field order
                picture.has_field_modes = !bits.flag()? && !picture.is_field;
                picture.has_concealment_vectors = bits.flag()?;
                bits.skip(1)?; // Quantizer scale
                picture.has_intra_codes = bits.flag()?;
            }
            _ => {}
        }
        Some(())
    }
}
