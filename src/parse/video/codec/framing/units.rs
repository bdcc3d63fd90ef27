//! Units of H.264 and HEVC that stand behind their lengths (ISO/IEC 14496-15, 4.3.2).

use std::sync::LazyLock;

use memchr::memmem::Finder;

use super::{Flaw, ZEROS, is_zeros, require};
use crate::source::Bytes;

const FORBIDDEN_BIT: u8 = 0x80;
const WRONG_LENGTHS: Flaw = "the lengths of its units do not add up to it";

pub(super) static TWO_ZEROS: LazyLock<Finder> = LazyLock::new(|| Finder::new(&[0, 0]));

/// Whether a unit holds part of a picture. Only those are searched: cameras leave zeros unescaped
/// in their private messages, and players pass over them.
///
/// The slices of H.264 start with an odd byte, and those of HEVC's base layer with an even one. Of
/// these, 6 is left out, since it starts a message in H.264.
pub(super) fn is_slice(unit: &[u8]) -> bool {
    match unit {
        [header, ..] if header % 2 == 1 => matches!(header & 0x1f, 1 | 5),
        [header @ ..0x40, 1..=7, ..] => *header != 6,
        _ => false,
    }
}

pub(crate) fn check(frame: &[u8], length_bytes: usize) -> Result<(), Flaw> {
    let mut units = Bytes::big(frame, 0);
    while units.rest().len() > length_bytes {
        let is_first = units.offset() == 0;
        let len = units.uint(length_bytes).or(Err(WRONG_LENGTHS))?;
        if len == 0 {
            // Encoders of a constant rate pad a frame with zeros after its last unit.
            return require(!is_first && is_zeros(units.rest()), ZEROS);
        }
        let unit = units.take(len as usize).or(Err(WRONG_LENGTHS))?;
        require(
            unit[0] & FORBIDDEN_BIT == 0,
            "the header of one of its units is not valid",
        )?;
        if is_slice(unit) {
            check_escaping(unit)?;
        }
    }
    Ok(())
}

/// After two zeros, a byte below 3 must be escaped (ITU-T H.264, 7.4.1; H.265, 7.4.2). The
/// `cabac_zero_words` that pad a slice are escaped like the rest.
fn check_escaping(unit: &[u8]) -> Result<(), Flaw> {
    // Muxers leave the zeros that stood before the next start code in the unit.
    let end = unit.iter().rposition(|byte| *byte != 0).unwrap_or(0);
    for at in TWO_ZEROS.find_iter(&unit[..end]) {
        match unit[at + 2] {
            0 => return Err(ZEROS),
            1 | 2 => return Err("a start code stands inside one of its slices"),
            _ => {}
        }
    }
    Ok(())
}
