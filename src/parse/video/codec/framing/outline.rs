//! What can be told of a frame that is too large to hold in memory.

use super::super::intra::{JPEG_START, PNG_SIGNATURE, PRORES_MARK};
use super::{Flaw, Framing, WRONG_START, check_not_blank, require, units};
use crate::source::{Fault, Scan, Source};

/// Every mark ends within so many bytes.
const MARKED_LEN: usize = 8;

/// The container has taken `prefix` from the start of the frame.
pub(super) fn check(
    framing: Framing,
    prefix: &[u8],
    stored: Source,
    scan: &mut Scan,
) -> Result<Result<(), Flaw>, Fault> {
    let (at, mark): (usize, &[u8]) = match framing {
        Framing::Units(bytes) if prefix.is_empty() => {
            return units::check_lengths(stored, bytes, scan);
        }
        Framing::ProRes => (4, PRORES_MARK),
        Framing::Jpeg => (0, JPEG_START),
        Framing::Png => (0, PNG_SIGNATURE),
        _ => return check_not_blank(stored),
    };
    let start = [prefix, &stored.up_to(0, MARKED_LEN)?].concat();
    let is_marked = start.get(at..at + mark.len()) == Some(mark);
    Ok(require(is_marked, WRONG_START))
}
