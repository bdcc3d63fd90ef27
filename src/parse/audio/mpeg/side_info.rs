//! The side information of layer III (ISO/IEC 11172-3, 2.4.1.7).

use super::{FrameHeader, Version, protection};
use crate::parse::bits::Bits;

/// Pairs among the 576 lines of a granule.
const MOST_BIG_VALUES: u32 = 288;

/// The length of the side information.
pub(super) fn len(header: &FrameHeader) -> usize {
    match (header.version == Version::Mpeg1, header.channels) {
        (true, 2) => 32,
        (false, 1) => 9,
        _ => 17,
    }
}

/// Whether a frame of layer III can hold the coded audio that it describes.
pub(super) fn is_possible(frame: &[u8], header: &FrameHeader) -> bool {
    let start = FrameHeader::LEN + if header.protected { protection::LEN } else { 0 };
    let parts = frame
        .get(start..)
        .and_then(|rest| rest.split_at_checked(len(header)));
    parts
        .and_then(|(side, main)| fits(Bits::new(side), header, main.len()))
        .is_some()
}

/// A frame's coded audio starts in the frames before it, and ends in this one.
fn fits(mut bits: Bits, header: &FrameHeader, main_len: usize) -> Option<()> {
    let channels = usize::from(header.channels);
    // The widths of main_data_begin, of the private and scale-factor bits, and of each channel's
    // granule.
    let (begin_len, skipped, granule_len, granules) = match (header.version, channels) {
        (Version::Mpeg1, 1) => (9, 5 + 4, 59, 2),
        (Version::Mpeg1, _) => (9, 3 + 8, 59, 2),
        _ => (8, channels, 63, 1),
    };
    let mut room = (bits.take(begin_len)? as usize + main_len) * 8;
    bits.skip(skipped)?;
    for _ in 0..granules * channels {
        room = room.checked_sub(bits.take(12)? as usize)?;
        bits.take(9)
            .filter(|big_values| *big_values <= MOST_BIG_VALUES)?;
        bits.skip(granule_len - 12 - 9)?;
    }
    Some(())
}
