//! ZSoft's PCX.

use super::{picture, span};
use crate::parse::image::{Alpha, Picture, Resolution, Unit, color};
use crate::source::{Endian, Scan, Source};

pub(crate) fn read(source: Source, _: &mut Scan) -> Option<Picture> {
    let header = source.array::<128>(0).ok()?;
    let [
        0x0a,
        0 | 2..=5,
        encoding @ (0 | 1),
        depth @ (1 | 2 | 4 | 8),
        ..,
    ] = header
    else {
        return None;
    };
    let word = |at: usize| u16::from_le_bytes([header[at], header[at + 1]]);
    let size = [span(word(4), word(8))?, span(word(6), word(10))?];
    let mut picture = picture(size, Some(Endian::Little))?;
    let (color, bits) = match (header[65], depth) {
        (1, 1) => (color::BLACK_IS_ZERO, vec![1]),
        (planes @ (3 | 4), 8) => (color::RGB, vec![8; planes.into()]),
        // The planes together make the index.
        (planes @ 1..=4, _) => (color::PALETTE, vec![(planes * depth).into()]),
        _ => return None,
    };
    picture.alpha = (bits.len() == 4).then_some(Alpha::Straight);
    (picture.color, picture.bits) = (Some(color), bits);
    picture.compression = Some(if encoding == 1 { "RLE" } else { "Uncompressed" });
    // Many writers put the size of the picture where its resolution belongs.
    if [word(12), word(14)].map(u64::from) != size {
        picture.resolution = Resolution::new(word(12).into(), word(14).into(), 1, Unit::Inch);
    }
    Some(picture)
}
