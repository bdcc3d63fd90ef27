//! The side information of layer III (ISO/IEC 11172-3, 2.4.1.7).

use std::ops::Range;

use super::{FrameHeader, Version, protection};
use crate::parse::bits::Bits;

/// Pairs among the 576 lines of a granule.
const MOST_BIG_VALUES: u32 = 288;
const SHORT_BLOCKS: u32 = 2;

/// The length of the side information.
pub(super) fn len(header: &FrameHeader) -> usize {
    match (header.version == Version::Mpeg1, header.channels) {
        (true, 2) => 32,
        (false, 1) => 9,
        _ => 17,
    }
}

/// Where its fields lie, in bits from the start of the frame.
struct Layout {
    /// `main_data_begin`.
    borrowed: Range<usize>,
    first_granule: usize,
    granule_len: usize,
    /// In all channels together.
    granules: usize,
    /// The width of `scalefac_compress`.
    compression_len: usize,
}

impl Layout {
    fn of(header: &FrameHeader) -> Self {
        let start = 8 * (FrameHeader::LEN + if header.protected { protection::LEN } else { 0 });
        let channels = usize::from(header.channels);
        let (borrowed_len, granule_len, granules, compression_len) = match header.version {
            Version::Mpeg1 => (9, 59, 2 * channels, 4),
            _ => (8, 63, channels, 9),
        };
        Self {
            borrowed: start..start + borrowed_len,
            first_granule: start + 8 * len(header) - granules * granule_len,
            granule_len,
            granules,
            compression_len,
        }
    }

    fn granule_starts(&self) -> impl Iterator<Item = usize> + use<> {
        (self.first_granule..)
            .step_by(self.granule_len)
            .take(self.granules)
    }
}

/// Where each granule's `global_gain` lies, in bits from the start of the frame.
pub(super) fn gain_places(header: &FrameHeader) -> impl Iterator<Item = usize> + use<> {
    Layout::of(header)
        .granule_starts()
        .map(|start| start + 12 + 9)
}

/// A frame's coded audio starts in the frames before it, and ends in this one. All are in bytes.
pub(super) struct SideInfo {
    /// How far back it starts.
    borrowed: usize,
    used: usize,
    /// What this frame has room for.
    room: usize,
    has_mixed_blocks: bool,
}

impl SideInfo {
    /// `None` where it holds a forbidden value, or describes more than the frame can hold.
    pub(super) fn parse(frame: &[u8], header: &FrameHeader) -> Option<Self> {
        let layout = Layout::of(header);
        let room = frame
            .len()
            .checked_sub(layout.borrowed.start / 8 + len(header))?;
        let bits_at = |place| {
            let mut bits = Bits::new(frame);
            bits.skip(place).map(|()| bits)
        };
        let borrowed = bits_at(layout.borrowed.start)?.take(layout.borrowed.len())? as usize;
        let (mut used_bits, mut has_mixed_blocks) = (0, false);
        for start in layout.granule_starts() {
            let mut bits = bits_at(start)?;
            used_bits += bits.take(12)? as usize;
            if bits.take(9)? > MOST_BIG_VALUES {
                return None;
            }
            bits.skip(8 + layout.compression_len)?;
            let switches_windows = bits.flag()?;
            if switches_windows {
                let block_type = bits.take(2).filter(|block_type| *block_type != 0)?;
                has_mixed_blocks |= block_type == SHORT_BLOCKS && bits.flag()?;
            }
        }
        let used = used_bits.div_ceil(8);
        (used <= borrowed + room).then_some(Self {
            borrowed,
            used,
            room,
            has_mixed_blocks,
        })
    }
}

/// The bytes that earlier frames have left for later ones.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reservoir {
    unused: usize,
}

impl Reservoir {
    /// Takes in the next frame, and says whether a decoder's answer on it can be trusted.
    ///
    /// It cannot where the frame starts in bytes that are not there, as the first frames of an
    /// excerpt do; nor on mixed blocks, which decoders disagree about.
    pub(crate) fn admit(&mut self, frame: &[u8], header: &FrameHeader) -> bool {
        if header.layer != 3 {
            return true;
        }
        let Some(side) = SideInfo::parse(frame, header) else {
            return true;
        };
        let missing = side.borrowed.saturating_sub(self.unused);
        self.unused = side.borrowed + side.room - side.used.max(missing);
        missing == 0 && !side.has_mixed_blocks
    }
}
