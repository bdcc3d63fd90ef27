//! Units of H.264 and HEVC that stand behind their lengths (ISO/IEC 14496-15, 4.3.2).

use std::sync::LazyLock;

use memchr::memmem::{self, Finder};

use super::{Flaw, ZEROS, is_zeros, require};
use crate::source::{Bytes, Fault, Scan, Source};

const FORBIDDEN_BIT: u8 = 0x80;
const START_CODE: &[u8] = &[0, 0, 1];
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
    for_each_unit(frame, length_bytes, check_unit)
}

/// As [`check`], without reading what the units hold.
pub(crate) fn check_lengths(
    frame: Source,
    length_bytes: usize,
    scan: &mut Scan,
) -> Result<Result<(), Flaw>, Fault> {
    let mut reader = frame.reader_at(0);
    while frame.len() - reader.position() > length_bytes as u64 {
        let start = reader.position();
        scan.work(1, frame.absolute(start))?;
        let len = Bytes::big(reader.peek(length_bytes)?, 0).uint(length_bytes)?;
        let end = start + length_bytes as u64 + len;
        match len {
            0 => return Ok(require(start > 0, ZEROS)),
            _ if end > frame.len() => return Ok(Err(WRONG_LENGTHS)),
            _ => reader.set_position(end),
        }
    }
    Ok(Ok(()))
}

/// Some muxers store the encoder's start codes: all of them, or those between the slices of a
/// picture.
pub(super) fn is_whole_between_start_codes(frame: &[u8], length_bytes: usize) -> bool {
    if let Some(stream) = frame.strip_prefix(&[0, 0, 0, 1]) {
        return between_start_codes(stream).all(|unit| check_unit(unit).is_ok());
    }
    let checked = for_each_unit(frame, length_bytes, |joined| {
        between_start_codes(joined).try_for_each(|unit| {
            // Foreign bytes can hold a start code too, but hardly the same header after it.
            require(unit.first() == joined.first(), WRONG_LENGTHS)?;
            check_unit(unit)
        })
    });
    checked.is_ok()
}

fn between_start_codes(data: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut start = 0;
    let ends = memmem::find_iter(data, START_CODE).chain([data.len()]);
    ends.map(move |end| &data[std::mem::replace(&mut start, end + START_CODE.len())..end])
}

fn for_each_unit(
    frame: &[u8],
    length_bytes: usize,
    check: impl Fn(&[u8]) -> Result<(), Flaw>,
) -> Result<(), Flaw> {
    let mut units = Bytes::big(frame, 0);
    while units.rest().len() > length_bytes {
        let is_first = units.offset() == 0;
        let len = units.uint(length_bytes).or(Err(WRONG_LENGTHS))?;
        if len == 0 {
            // Encoders of a constant rate pad a frame with zeros after its last unit.
            return require(!is_first && is_zeros(units.rest()), ZEROS);
        }
        check(units.take(len as usize).or(Err(WRONG_LENGTHS))?)?;
    }
    Ok(())
}

fn check_unit(unit: &[u8]) -> Result<(), Flaw> {
    require(
        unit.first()
            .is_some_and(|header| header & FORBIDDEN_BIT == 0),
        "the header of one of its units is not valid",
    )?;
    if is_slice(unit) {
        check_escaping(unit)?;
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
