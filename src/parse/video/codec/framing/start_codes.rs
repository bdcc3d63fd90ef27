//! Streams that start codes divide: MPEG-1 and MPEG-2 video, MPEG-4 Visual, and the byte streams of
//! H.264 and HEVC.
//!
//! Zeros may stand before any start code, but nowhere else in a picture's data. So a block that
//! storage has wiped shows as zeros that no start code follows.

use super::macroblocks::Macroblocks;
use super::units::{TWO_ZEROS, is_slice};
use super::{BAD_FRAME, Flaw, SHORTEST_BLANK, ZEROS, require};
use crate::model::Depth;
use crate::parse::video::Codec;
use crate::source::{Fault, Scan, Source};

/// Enough of what follows a start code for every field that is read here.
const HEAD_LEN: usize = 4;
const MPEG_4_PICTURE: u8 = 0xb6;
/// In taller pictures, a slice's start code gives only a part of its row.
pub(super) const TALLEST_NUMBERED: u32 = 2800;
const ROW_HEIGHT: u32 = 16;
const SLICES_MISSING: Flaw = "slices of a picture are missing or out of order";

/// Follows a stream through pieces of any length.
pub(crate) struct Scanner {
    codec: Codec,
    /// The zeros that came last.
    zeros: u64,
    /// What follows the last start code, and how much of it has come.
    head: [u8; HEAD_LEN],
    head_len: usize,
    is_in_slice: bool,
    /// Whether a start code has come in the frame in hand.
    has_met_start_code: bool,
    /// Whether the stream's first frame was divided by start codes.
    has_start_codes: Option<bool>,
    order: SliceOrder,
    /// For MPEG-1 and MPEG-2, in a deep examination.
    macroblocks: Option<Macroblocks>,
    /// Two for each picture that is a whole frame.
    fields: u64,
}

impl Scanner {
    pub(crate) fn of(codec: Codec, scan: &Scan) -> Option<Self> {
        matches!(
            codec,
            Codec::MpegVideo | Codec::Mpeg4Visual | Codec::Avc | Codec::Hevc
        )
        .then(|| Self {
            codec,
            zeros: 0,
            head: [0; HEAD_LEN],
            head_len: HEAD_LEN,
            is_in_slice: false,
            has_met_start_code: false,
            has_start_codes: None,
            order: SliceOrder::default(),
            macroblocks: (scan.deep && codec == Codec::MpegVideo).then(Macroblocks::default),
            fields: 0,
        })
    }

    /// The frames that have started. The fields of H.264 and HEVC count as frames.
    pub(crate) fn frames(&self) -> u64 {
        self.fields / 2
    }

    /// How deep the pictures so far were checked.
    pub(super) fn depth(&self) -> Depth {
        match &self.macroblocks {
            Some(macroblocks) if !macroblocks.has_gaps && self.fields > 0 => Depth::Decoded,
            _ => Depth::Structure,
        }
    }

    /// What comes next does not go on from what came last.
    pub(crate) fn lose_place(&mut self) {
        (self.zeros, self.head_len, self.is_in_slice) = (0, HEAD_LEN, false);
        (self.order.row, self.order.is_in_step) = (None, false);
        if let Some(macroblocks) = &mut self.macroblocks {
            macroblocks.lose_place();
        }
    }

    /// Takes the next piece of a continuous stream, which lies at `offset` in the file.
    pub(crate) fn check_piece(&mut self, piece: &[u8], offset: u64) -> Result<(), Fault> {
        self.feed(piece).map_err(|flaw| damage_near(offset, flaw))
    }

    /// For a continuous stream that must end with a whole picture.
    pub(crate) fn check_end(&mut self, offset: u64) -> Result<(), Fault> {
        self.end().map_err(|flaw| damage_near(offset, flaw))
    }

    /// Takes whole pictures.
    pub(super) fn check_frame(&mut self, frame: Source) -> Result<Result<(), Flaw>, Fault> {
        if self.has_units() {
            // Units can stand behind their lengths although no configuration says so.
            let has_start_code = frame.array(0) == Ok([0, 0, 0, 1]);
            if !*self.has_start_codes.get_or_insert(has_start_code) {
                return Ok(Ok(()));
            }
        }
        self.lose_place();
        self.order.is_in_step = true;
        // Zeros at the start of a frame must lead to a start code too.
        self.is_in_slice = frame.array(0) == Ok([0; 4]);
        self.has_met_start_code = false;
        let mut found = Ok(());
        unwrapped(frame).for_each_block(|block| found = found.and(self.feed(block)))?;
        // Of a stream that has had no picture yet, the codec may be misnamed.
        if self.codec == Codec::MpegVideo && self.fields > 0 && frame.len() >= SHORTEST_BLANK {
            found = found.and(require(self.has_met_start_code, "it holds no picture"));
        }
        Ok(found.and(self.end()))
    }

    fn end(&mut self) -> Result<(), Flaw> {
        let decoded = self.macroblocks.as_mut().map_or(Ok(()), Macroblocks::end);
        // The last slice can be shorter than a head.
        let padded = self.feed(&[0; HEAD_LEN][self.head_len.max(1)..]);
        padded.and(self.order.end_picture()).and(decoded)
    }

    fn has_units(&self) -> bool {
        matches!(self.codec, Codec::Avc | Codec::Hevc)
    }

    /// Gives the first flaw.
    fn feed(&mut self, data: &[u8]) -> Result<(), Flaw> {
        let (mut at, mut found) = (0, Ok(()));
        while at < data.len() {
            if self.zeros == 0 && self.head_len == HEAD_LEN {
                // The last byte may be the first of two zeros.
                at = TWO_ZEROS
                    .find(&data[at..])
                    .map_or(data.len() - 1, |gap| at + gap);
            }
            found = found.and(self.step(data[at]));
            at += 1;
        }
        match &mut self.macroblocks {
            Some(macroblocks) => found.and(macroblocks.feed(data)),
            None => found,
        }
    }

    fn step(&mut self, byte: u8) -> Result<(), Flaw> {
        let mut found = Ok(());
        if self.head_len < HEAD_LEN {
            self.head[self.head_len] = byte;
            self.head_len += 1;
            if self.head_len == HEAD_LEN {
                found = self.read_head();
            }
        }
        match (byte, self.zeros) {
            (1, 2..) => {
                (self.head_len, self.is_in_slice, self.has_met_start_code) = (0, false, true)
            }
            // A packet of MPEG-4 can end in a zero, and the marker of the next starts with two.
            (_, 3) if self.codec == Codec::Mpeg4Visual => {}
            (2.., 3..) if self.is_in_slice => found = Err(ZEROS),
            _ => {}
        }
        self.zeros = if byte == 0 { self.zeros + 1 } else { 0 };
        found
    }

    fn read_head(&mut self) -> Result<(), Flaw> {
        let head = self.head;
        let starts_frame;
        (self.is_in_slice, starts_frame) = match self.codec {
            Codec::MpegVideo => (matches!(head[0], 0x01..=0xaf), head[0] == 0),
            Codec::Mpeg4Visual => (head[0] == MPEG_4_PICTURE, head[0] == MPEG_4_PICTURE),
            // The first bit of a slice's header says whether it is the picture's first.
            Codec::Avc => (
                is_slice(&head),
                matches!(head[0] & 0x1f, 1 | 5) && head[1] >= 0x80,
            ),
            _ => (
                is_slice(&head),
                matches!(head, [..0x40, 1..=7, 0x80..=0xff, _]),
            ),
        };
        self.fields += 2 * u64::from(starts_frame);
        if self.codec != Codec::MpegVideo {
            return Ok(());
        }
        let was_field = self.order.is_field;
        let found = self.order.take(head);
        if self.order.is_field && !was_field {
            self.fields = self.fields.saturating_sub(1);
        }
        found
    }
}

/// QuickTime keeps a D-10 picture in its packet of MXF, and recorders leave further packets after it.
fn unwrapped(frame: Source) -> Source {
    const HEADER_LEN: usize = 20;
    match frame.array::<HEADER_LEN>(0) {
        Ok([0x06, 0x0e, 0x2b, 0x34, .., 0x83, a, b, c]) => {
            frame.slice(HEADER_LEN as u64, u32::from_be_bytes([0, a, b, c]).into())
        }
        _ => frame,
    }
}

fn damage_near(offset: u64, flaw: Flaw) -> Fault {
    BAD_FRAME.at(
        offset,
        format!("The video is damaged near byte {offset}: {flaw}."),
    )
}

/// The slices of MPEG video run down the picture. In MPEG-2, each row has at least one (ITU-T
/// H.262, 6.1.2.2).
#[derive(Default)]
struct SliceOrder {
    /// Zero until a sequence header states it.
    height: u32,
    is_mpeg_2: bool,
    is_field: bool,
    /// The row of the last slice, from 1. Zero after a picture's header, `None` between pictures.
    row: Option<u32>,
    /// A recording may start in the middle of a picture; after the first header it must not.
    is_in_step: bool,
}

impl SliceOrder {
    fn take(&mut self, head: [u8; HEAD_LEN]) -> Result<(), Flaw> {
        let [code, first, second, third] = head.map(u32::from);
        let mut found = Ok(());
        match (code, first >> 4) {
            // A picture
            (0x00, _) => {
                found = self.end_picture();
                (self.row, self.is_field, self.is_in_step) = (Some(0), false, true);
            }
            (0x01..=0xaf, _) => found = self.take_slice(code),
            // A sequence, and its extension
            (0xb3, _) => {
                found = self.end_picture();
                (self.height, self.is_mpeg_2) = ((second & 0xf) << 8 | third, false);
            }
            (0xb5, 1) => self.height |= (third >> 5 & 3) << 12,
            // A picture's extension, which every picture of MPEG-2 has
            (0xb5, 8) => (self.is_mpeg_2, self.is_field) = (true, third & 3 != 3),
            // The end of a sequence, and a group of pictures
            (0xb7 | 0xb8, _) => found = self.end_picture(),
            _ => {}
        }
        found
    }

    fn take_slice(&mut self, row: u32) -> Result<(), Flaw> {
        if !self.is_in_step || self.height > TALLEST_NUMBERED {
            self.row = None;
            return Ok(());
        }
        let last = self
            .row
            .replace(row)
            .ok_or("the header of a picture is missing")?;
        // A slice of MPEG-1 can span rows.
        let may_skip = !self.is_mpeg_2 && last > 0;
        // An interlaced frame has an even number of rows.
        let is_inside = self.height == 0 || row <= 2 * self.height.div_ceil(2 * ROW_HEIGHT);
        require(
            is_inside && row >= last && (may_skip || row <= last + 1),
            SLICES_MISSING,
        )
    }

    fn end_picture(&mut self) -> Result<(), Flaw> {
        let rows = match (self.is_mpeg_2, self.is_field) {
            (false, _) => 1,
            (true, false) => self.height.div_ceil(ROW_HEIGHT),
            (true, true) => self.height.div_ceil(2 * ROW_HEIGHT),
        };
        require(
            self.row.take().is_none_or(|row| row >= rows.max(1)),
            SLICES_MISSING,
        )
    }
}
