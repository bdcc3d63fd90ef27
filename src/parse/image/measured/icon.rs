//! Files that hold one picture in several sizes: Windows icons and cursors, and OS/2's arrays of
//! bitmaps, icons and pointers.

use super::picture;
use crate::parse::image::{Alpha, Picture, bmp, color, png};
use crate::source::{Bytes, Endian, Scan, Source};

const DIRECTORY_START: u64 = 6;
const ENTRY_LEN: usize = 16;
const ARRAY_HEADER_LEN: u64 = 14;

/// Of the largest picture, and among those the one with the most colours.
pub(crate) fn read_windows(source: Source, scan: &mut Scan) -> Option<Picture> {
    let [0, 0, 1 | 2, 0, count @ 1..=u8::MAX, 0] = source.array(0).ok()? else {
        return None;
    };
    let directory = source
        .bytes(DIRECTORY_START, usize::from(count) * ENTRY_LEN)
        .ok()?;
    let pictures = directory
        .as_chunks::<ENTRY_LEN>()
        .0
        .iter()
        .filter_map(|entry| {
            let mut fields = Bytes::little(&entry[8..], 0);
            let (len, offset) = (fields.u32().ok()?.into(), fields.u32().ok()?.into());
            if offset < DIRECTORY_START + directory.len() as u64 {
                return None;
            }
            read_image(source.slice(offset, len), scan)
        });
    pictures.max_by_key(|picture| {
        (
            picture.size.map(|[width, height]| width * height),
            picture.bits.iter().sum::<u64>(),
        )
    })
}

/// The directory cannot state a side above 256 and often misstates the depth, so each picture's
/// own header is read.
fn read_image(data: Source, scan: &mut Scan) -> Option<Picture> {
    let head = data.array::<16>(0).ok()?;
    if png::sniff(&head) {
        let mut picture = Picture::default();
        return scan
            .aside(|_| png::measure(data, &mut picture))
            .0
            .map(|()| picture);
    }
    let mut fields = Bytes::little(&head, 0);
    let (40 | 108 | 124, width, height) =
        (fields.u32().ok()?, fields.u32().ok()?, fields.u32().ok()?)
    else {
        return None;
    };
    // The height counts the mask of transparency too.
    let mut picture = picture([width, height / 2].map(u64::from), Some(Endian::Little))?;
    let (color, bits) = match head[14] {
        depth @ (1 | 2 | 4 | 8) => (color::PALETTE, vec![depth.into()]),
        16 => (color::RGB, vec![5; 3]),
        depth @ (24 | 32) => (color::RGB, vec![8; usize::from(depth / 8)]),
        _ => return None,
    };
    picture.alpha = (bits.len() == 4).then_some(Alpha::Straight);
    (picture.color, picture.bits, picture.compression) = (Some(color), bits, Some("Uncompressed"));
    Some(picture)
}

/// Of the first picture, which is the one for any device.
pub(crate) fn read_os2(source: Source, scan: &mut Scan) -> Option<Picture> {
    let is_array = source.array(0).ok()? == *b"BA";
    let first = source.slice(if is_array { ARRAY_HEADER_LEN } else { 0 }, u64::MAX);
    let head = first.up_to(0, 32).ok()?;
    let is_icon = matches!(head.get(..2)?, b"IC" | b"PT" | b"CI" | b"CP");
    if !bmp::has_header(&head) || !(is_icon || (is_array && head.starts_with(b"BM"))) {
        return None;
    }
    let mut bitmap = Picture::default();
    scan.aside(|scan| bmp::measure(first, scan, &mut bitmap))
        .0?;
    if !is_icon {
        return Some(bitmap);
    }
    // An icon starts with two masks, one above the other, which do not tell its colours.
    let [width, height] = bitmap.size?;
    picture([width, height / 2], bitmap.endian)
}
