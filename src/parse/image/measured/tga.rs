//! Truevision TGA, versions 1.0 and 2.0.

use super::picture;
use crate::model::DateTime;
use crate::parse::image::{Alpha, Picture, color};
use crate::parse::riff;
use crate::source::{Bytes, Endian, Scan, Source};

const SIGNATURE: &[u8] = b"TRUEVISION-XFILE.\0";
const FOOTER_LEN: u64 = 26;
const EXTENSION_LEN: usize = 495;
const RUN_LENGTH_CODED: u8 = 8;

/// The header has no mark, but a file of version 2.0 ends with one.
pub(crate) fn has_footer(source: Source) -> bool {
    let start = source.len().saturating_sub(SIGNATURE.len() as u64);
    source
        .up_to(start, SIGNATURE.len())
        .is_ok_and(|end| *end == *SIGNATURE)
}

pub(crate) fn read(source: Source, _: &mut Scan) -> Option<Picture> {
    let header = source.array::<18>(0).ok()?;
    let [_, has_palette @ (0 | 1), kind, .., depth, flags] = header else {
        return None;
    };
    let side = |at: usize| u16::from_le_bytes([header[at], header[at + 1]]).into();
    let mut picture = picture([side(12), side(14)], Some(Endian::Little))?;
    let has_alpha = flags & 0xf != 0;
    let (color, bits, alpha_bits) = match (kind & !RUN_LENGTH_CODED, depth) {
        (1, 8 | 16) if has_palette == 1 => (color::PALETTE, vec![depth.into()], None),
        (2, 15 | 16) => (color::RGB, vec![5; 3], has_alpha.then_some(1)),
        (2, 24 | 32) => (color::RGB, vec![8; 3], (depth == 32).then_some(8)),
        (3, 16) if has_alpha => (color::BLACK_IS_ZERO, vec![8], Some(8)),
        (3, 1 | 8 | 16) => (color::BLACK_IS_ZERO, vec![depth.into()], None),
        _ => return None,
    };
    picture.color = Some(color);
    picture.bits = bits.into_iter().chain(alpha_bits).collect();
    picture.alpha = alpha_bits.map(|_| {
        if has_alpha {
            Alpha::Straight
        } else {
            Alpha::Unspecified
        }
    });
    picture.compression = Some(if kind & RUN_LENGTH_CODED == 0 {
        "Uncompressed"
    } else {
        "RLE"
    });
    picture.version = Some("1.0".into());
    if has_footer(source) {
        picture.version = Some("2.0".into());
        read_extension(source, &mut picture);
    }
    Some(picture)
}

fn read_extension(source: Source, picture: &mut Picture) -> Option<()> {
    let offset = u32::from_le_bytes(source.array(source.len().checked_sub(FOOTER_LEN)?).ok()?);
    let area = source.array::<EXTENSION_LEN>(offset.into()).ok()?;
    if offset == 0 || area[..2] != (EXTENSION_LEN as u16).to_le_bytes() {
        return None;
    }
    picture.author = Some(riff::text(&area[2..43]));
    picture.software = Some(riff::text(&area[426..467]));
    let mut stamp = Bytes::little(&area[367..], 0);
    let mut field = || stamp.u16().ok();
    let small = |value: u16| u8::try_from(value).ok();
    let (month, day, year) = (small(field()?)?, small(field()?)?, field()?);
    picture.modified = DateTime::from_date(year, month, day)?.at(
        small(field()?)?,
        small(field()?)?,
        small(field()?)?,
    );
    Some(())
}
