//! The generic header of DPX (SMPTE ST 268).

use super::layout::Kind::{Float, Gap, Number, Text};
use super::layout::{self, Layout};
use super::path::Path;
use crate::conformance::policy::reading::{Found, Reading};
use crate::parse::image::dpx;
use crate::source::{Bytes, Source};

pub(super) const ROOT: &str = "Generic section header";

const IMAGE_AT: u64 = 768;
const ELEMENTS_AT: u64 = 780;
const ELEMENT_LEN: u64 = 72;
const MOST_ELEMENTS: u16 = 8;
const ORIGIN_AT: u64 = 1408;

const FILE: Layout = &[
    ("Magic number", Text(4)),
    ("Offset to image data", Number(4)),
    ("Version number of header format", Text(8)),
    ("Total image file size", Number(4)),
    ("Ditto Key", Gap(4)),
    ("Generic section header length", Number(4)),
    ("Industry specific header length", Number(4)),
    ("User-defined header length", Number(4)),
    ("FileName", Text(100)),
    ("", Gap(24)),
    ("Creator", Text(100)),
    ("", Gap(400)),
    ("Encryption key", Number(4)),
];
const IMAGE: Layout = &[
    ("Image orientation", Number(2)),
    ("Number of image elements", Number(2)),
    ("Pixels per line", Number(4)),
    ("Lines per image element", Number(4)),
];
const ELEMENT: Layout = &[
    ("Data sign", Number(4)),
    ("Reference low data code value", Number(4)),
    ("Reference low quantity represented", Float),
    ("Reference high data code value", Number(4)),
    ("Reference high quantity represented", Float),
    ("Descriptor", Number(1)),
    ("Transfer characteristic", Number(1)),
    ("Colorimetric specification", Number(1)),
    ("Bit depth", Number(1)),
    ("Packing", Number(2)),
    ("Encoding", Number(2)),
    ("Offset to data", Number(4)),
    ("End-of-line padding", Number(4)),
    ("End-of-image padding", Number(4)),
    ("Description of image element", Text(32)),
];
const ORIGIN: Layout = &[
    ("X Offset", Number(4)),
    ("Y Offset", Number(4)),
    ("X center", Float),
    ("Y center", Float),
    ("X original size", Number(4)),
    ("Y original size", Number(4)),
    ("Source image filename", Text(100)),
    ("Source image date/time", Text(24)),
    ("Input device name", Text(32)),
    ("Input device serial number", Text(32)),
    ("", Gap(8)),
    ("Pixel ratio : horizontal", Number(4)),
    ("Pixel ratio : vertical", Number(4)),
];

pub(super) fn find(file: Source, path: &Path) -> Option<Found> {
    let endian = dpx::endian(&file.array::<4>(0).ok()?)?;
    let (layout, starts) = match path.blocks[1..] {
        [] if path.value.is_none() => (FILE, vec![0]),
        ["File information"] => (FILE, vec![0]),
        ["Image information"] => (IMAGE, vec![IMAGE_AT]),
        ["Image information", "image element"] => {
            let count = file.array::<2>(IMAGE_AT + 2).ok()?;
            let count = Bytes::new(&count, 0, endian).u16().ok()?.min(MOST_ELEMENTS);
            let starts = (0..count).map(|index| ELEMENTS_AT + u64::from(index) * ELEMENT_LEN);
            (ELEMENT, starts.collect())
        }
        ["Image source information"] => (ORIGIN, vec![ORIGIN_AT]),
        _ => return None,
    };
    let read = |start| match path.value {
        Some(name) => layout::read(file.slice(start, u64::MAX), endian, layout, name, false),
        None => Some(Reading::Present),
    };
    let readings: Option<Vec<_>> = starts.into_iter().map(read).collect();
    readings.map(Found::exactly)
}
