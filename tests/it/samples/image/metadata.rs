//! The blocks that images embed.

use super::big;
use super::tiff::{self, Directory, Value};

pub fn exif_directory() -> Directory {
    Directory::of([
        (33434, Value::fractions(&[(1, 250)])),
        (33437, Value::fractions(&[(28, 10)])),
        (34855, Value::shorts(&[400])),
        (36864, Value::bytes(7, b"0232")),
        (36867, Value::text("2021:06:01 12:30:00")),
        (36881, Value::text("+02:00")),
        (37377, Value::fractions(&[(8, 1)])),
        (37378, Value::fractions(&[(4, 1)])),
        (37385, Value::shorts(&[0x59])),
    ])
}

pub fn gps_directory() -> Directory {
    Directory::of([
        (1, Value::text("S")),
        (2, Value::fractions(&[(33, 1), (515, 10), (0, 1)])),
        (7, Value::fractions(&[(10, 1), (30, 1), (55, 10)])),
    ])
}

pub fn exif_tags() -> Directory {
    Directory::of([
        (271, Value::text("Acme")),
        (272, Value::text("Box 2")),
        (274, Value::shorts(&[6])),
        (34665, Value::Directory(exif_directory())),
        (34853, Value::Directory(gps_directory())),
    ])
}

pub fn exif() -> Vec<u8> {
    tiff::file(&[exif_tags()])
}

/// A version 2.1 display profile named `Studio RGB`.
pub fn profile() -> Vec<u8> {
    let description = [&b"desc\0\0\0\0\0\0\0\x0bStudio RGB\0"[..], &[0; 81]].concat();
    let mut header = [
        &big(4, &[144 + description.len(), 0, 0x0210_0000])[..],
        b"mntrRGB XYZ ",
        &[0; 12],
        b"acsp",
    ]
    .concat();
    header.resize(128, 0);
    [
        header,
        b"\0\0\0\x01desc".to_vec(),
        big(4, &[144, description.len()]),
        description,
    ]
    .concat()
}

pub const XMP: &str = "<x:xmpmeta xmlns:x='adobe:ns:meta/'><r:RDF xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>\
    <r:Description xmlns:xmp='http://ns.adobe.com/xap/1.0/' xmlns:dc='http://purl.org/dc/elements/1.1/' \
    xmp:ModifyDate='2022-01-02T03:04:05Z'><dc:creator><r:Seq><r:li>Zoë Ash</r:li></r:Seq></dc:creator>\
    </r:Description></r:RDF></x:xmpmeta>";
