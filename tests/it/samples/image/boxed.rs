//! JPEG 2000, HEIF and AVIF. The framing of the coded data is right; it is not a picture.

use super::jpeg::segment;
use super::{HEIGHT, WIDTH, big, metadata};

pub fn atom(kind: &[u8; 4], parts: &[&[u8]]) -> Vec<u8> {
    let body = parts.concat();
    [&big(4, &[body.len() + 8])[..], kind, &body].concat()
}

/// Three components of 8 bits, 2 levels and 3 layers, in two tiles of which the first `tiles` are written.
pub fn codestream(tiles: usize) -> Vec<u8> {
    let size = [
        big(2, &[0]),
        big(4, &[WIDTH, HEIGHT, 0, 0, WIDTH / 2, HEIGHT, 0, 0]),
        big(2, &[3]),
        [7, 1, 1].repeat(3),
    ];
    let tile = |index| {
        let start = segment(
            0x90,
            &[big(2, &[index]), big(4, &[14 + 27]), vec![0, 1]].concat(),
        );
        [start, vec![0xff, 0x93], vec![0; 27]].concat()
    };
    let header = [
        segment(0x51, &size.concat()),
        segment(0x52, &[0, 0, 0, 3, 1, 2, 4, 4, 0, 1]),
        segment(0x5c, &[0x40; 8]),
        segment(0x64, b"\0\x01by hand"),
    ];
    [
        vec![0xff, 0x4f],
        header.concat(),
        (0..tiles).flat_map(tile).collect(),
        vec![0xff, 0xd9],
    ]
    .concat()
}

/// The image header, sRGB, and a resolution of 120 to a centimetre.
pub fn jp2_header() -> Vec<Vec<u8>> {
    vec![
        atom(b"ihdr", &[&big(4, &[HEIGHT, WIDTH]), &[0, 3, 7, 7, 0, 0]]),
        atom(b"colr", &[&[1, 0, 0, 0, 0, 0, 16]]),
        atom(
            b"res ",
            &[&atom(b"resc", &[&big(2, &[120, 1, 120, 1]), &[2, 2]])],
        ),
    ]
}

pub fn jp2(brand: &[u8; 4], header: &[Vec<u8>], codestream: &[u8]) -> Vec<u8> {
    let boxes = [
        atom(b"jP  ", &[b"\r\n\x87\n"]),
        atom(b"ftyp", &[brand, &[0; 4], brand]),
        atom(b"jp2h", &[&header.concat()]),
        atom(b"xml ", &[metadata::XMP.as_bytes()]),
        atom(b"jp2c", &[codestream]),
    ];
    boxes.concat()
}

/// 4:2:0 of 10 bits.
pub fn heic(units: &[u8]) -> Vec<u8> {
    let record = atom(
        b"hvcC",
        &[&[1], &[0; 15], &[0xfd, 0xfa, 0xfa, 0, 0, 0x0f, 0]],
    );
    heif(b"heic", b"hvc1", &record, units)
}

/// 4:4:4 of 8 bits.
pub fn avif(units: &[u8]) -> Vec<u8> {
    heif(
        b"avif",
        b"av01",
        &atom(b"av1C", &[&[0x81, 0x20, 0, 0]]),
        units,
    )
}

/// An image that is turned a quarter anticlockwise, and an Exif item that says otherwise.
fn heif(brand: &[u8; 4], kind: &[u8; 4], record: &[u8], units: &[u8]) -> Vec<u8> {
    let exif = [vec![0; 4], metadata::exif()].concat();
    let entry = |id, kind: &[u8]| atom(b"infe", &[&[2, 0, 0, 0], &big(2, &[id, 0]), kind, &[0]]);
    let place = |id, offset, len| [big(2, &[id, 0, 1]), big(4, &[offset, len])].concat();
    let properties = atom(
        b"ipco",
        &[
            record,
            &atom(b"ispe", &[&big(4, &[0, WIDTH, HEIGHT])]),
            &atom(b"irot", &[&[1]]),
        ],
    );
    let head = |data: usize| {
        let meta = [
            atom(b"hdlr", &[&[0; 8], b"pict", &[0; 13]]),
            atom(b"pitm", &[&big(2, &[0, 0, 1])]),
            atom(
                b"iinf",
                &[&big(2, &[0, 0, 2]), &entry(1, kind), &entry(2, b"Exif")],
            ),
            atom(
                b"iloc",
                &[
                    &big(2, &[0, 0, 0x4400, 2]),
                    &place(1, data, units.len()),
                    &place(2, data + units.len(), exif.len()),
                ],
            ),
            atom(
                b"iprp",
                &[
                    &properties,
                    &atom(b"ipma", &[&big(4, &[0, 1]), &[0, 1, 3, 0x81, 2, 0x83]]),
                ],
            ),
        ];
        [
            atom(b"ftyp", &[brand, &[0; 4], b"mif1", brand]),
            atom(b"meta", &[&[0; 4], &meta.concat()]),
        ]
        .concat()
    };
    [head(head(0).len() + 8), atom(b"mdat", &[units, &exif])].concat()
}
