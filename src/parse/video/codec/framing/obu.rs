//! The units of an AV1 frame (AV1 specification, 5.3).

use memchr::memmem;

use super::super::av1::next_unit;
use super::{Flaw, ZEROS, is_zeros, require};
use crate::source::Bytes;

const RESERVED: u8 = 0;
const TILE_GROUP: u8 = 4;
const FRAME: u8 = 6;
/// With the forbidden bit set, the type reads as this or more.
const FIRST_FORBIDDEN: u8 = 16;
/// AV1 does not escape zeros, but its coder gives so many only for hundreds of thousands of first
/// choices in a row, which no picture has. Padding has a unit of its own.
const IMPOSSIBLE_ZEROS: [u8; 256] = [0; 256];

pub(crate) fn check(frame: &[u8]) -> Result<(), Flaw> {
    let mut units = Bytes::little(frame, 0);
    loop {
        let (kind, body) =
            next_unit(&mut units).ok_or("the lengths of its units do not add up to it")?;
        require(
            kind != RESERVED && kind < FIRST_FORBIDDEN,
            "the header of one of its units is not valid",
        )?;
        if [TILE_GROUP, FRAME].contains(&kind) {
            require(memmem::find(body, &IMPOSSIBLE_ZEROS).is_none(), ZEROS)?;
        }
        // Decoders accept zeros after the last unit.
        if is_zeros(units.rest()) {
            return Ok(());
        }
    }
}
