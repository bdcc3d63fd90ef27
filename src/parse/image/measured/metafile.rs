//! Windows metafiles (MS-WMF) and enhanced metafiles (MS-EMF). They hold drawing commands, so their
//! size is that of the area drawn on, in the units of the device that they were made for.

use super::{picture, span};
use crate::model::Rational;
use crate::parse::image::{Picture, Resolution, Unit};
use crate::source::{Bytes, Endian, Scan, Source};

pub(crate) const PLACEABLE_MARK: &[u8] = b"\xd7\xcd\xc6\x9a";
const HEADER_LEN: usize = 18;
const SET_WINDOW_EXTENT: u16 = 0x020c;
/// The extent is set before anything is drawn.
const OPENING_LEN: usize = 8 << 10;

pub(crate) fn read_enhanced(source: Source, _: &mut Scan) -> Option<Picture> {
    let header = source.array::<88>(0).ok()?;
    if !header.starts_with(&[1, 0, 0, 0]) || &header[40..44] != b" EMF" {
        return None;
    }
    let fields: [i32; 22] =
        std::array::from_fn(|index| i32::from_le_bytes(header.as_chunks().0[index]));
    // The frame is in hundredths of a millimetre; the device has a size in pixels and millimetres.
    let (bounds, frame, pixels, millimetres) = (
        &fields[2..6],
        &fields[6..10],
        &fields[18..20],
        &fields[20..22],
    );
    let density = |axis: usize| {
        let density = Rational::new(
            i64::from(pixels[axis]) * 10,
            millimetres[axis].try_into().ok()?,
        )?;
        (density.numerator() > 0).then_some(density)
    };
    let side = |axis: usize| {
        // A file that draws nothing has no bounds.
        span(bounds[axis], bounds[axis + 2])
            .filter(|side| *side > 1)
            .or_else(|| {
                let centimetres = span(frame[axis], frame[axis + 2])? as f64 / 1000.0;
                Some((centimetres * density(axis)?.to_f64()).round() as u64)
            })
    };
    let mut picture = sized(side(0).zip(side(1)).map(Into::into));
    picture.resolution = density(0).zip(density(1)).map(|(x, y)| Resolution {
        x,
        y,
        unit: Unit::Centimetre,
    });
    Some(picture)
}

/// A metafile need not state a size.
fn sized(size: Option<[u64; 2]>) -> Picture {
    size.and_then(|size| picture(size, Some(Endian::Little)))
        .unwrap_or_default()
}

pub(crate) fn read(source: Source, _: &mut Scan) -> Option<Picture> {
    let head = source.up_to(0, OPENING_LEN).ok()?;
    if !head.starts_with(PLACEABLE_MARK) {
        let is_metafile = matches!(*head, [1 | 2, 0, 9, 0, 0, 1 | 3, ..]);
        return is_metafile.then(|| sized(window_extent(&head)));
    }
    let mut fields = Bytes::little(head.get(6..)?, 0);
    let mut edge = || fields.u16().ok().map(u16::cast_signed);
    let (left, top, right, bottom) = (edge()?, edge()?, edge()?, edge()?);
    let per_inch = fields.u16().ok()?.into();
    let mut picture = sized(Some(
        [right.abs_diff(left), bottom.abs_diff(top)].map(u64::from),
    ));
    picture.resolution = Resolution::new(per_inch, per_inch, 1, Unit::Inch);
    Some(picture)
}

/// Each record has its length in 16-bit words, a function, and its parameters in reverse order.
fn window_extent(head: &[u8]) -> Option<[u64; 2]> {
    let mut records = Bytes::little(head.get(HEADER_LEN..)?, 0);
    loop {
        let len = (records.u32().ok()? as usize).checked_mul(2)?;
        let mut record = records.part(len.checked_sub(4)?).ok()?;
        if record.u16().ok()? == SET_WINDOW_EXTENT {
            let (height, width) = (record.u16().ok()?, record.u16().ok()?);
            return Some([width, height].map(|side| side.cast_signed().unsigned_abs().into()));
        }
    }
}
