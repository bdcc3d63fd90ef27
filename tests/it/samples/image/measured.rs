//! The formats that are only measured.

use super::boxed::atom;
use super::simple::bmp;
use super::{HEIGHT, Sample, WIDTH, little, metadata, png};

const PIXELS: usize = WIDTH * HEIGHT;

pub fn all() -> Vec<Sample> {
    let pam = "P7\nWIDTH 64\nHEIGHT 48\nDEPTH 2\nMAXVAL 255\nTUPLTYPE GRAYSCALE_ALPHA\nENDHDR\n";
    let x_bitmap = format!(
        "#define dot_width 64\n#define dot_height 48\nstatic char dot_bits[] = {{\n{}}};\n",
        "0x5a,\n".repeat(PIXELS / 8)
    );
    let array_header = [b"BA".to_vec(), little(4, &[40, 0, 0])].concat();
    vec![
        ("sprite.tga", tga()),
        ("paint.pcx", pcx()),
        (
            "plain.pbm",
            format!("P1\n# a comment\n64 48\n{}", "0 1\n".repeat(PIXELS / 2)).into(),
        ),
        (
            "raw.ppm",
            [b"P6\n64 48\n1023\n".to_vec(), vec![2; 6 * PIXELS]].concat(),
        ),
        ("any.pam", [pam.into(), vec![2; 2 * PIXELS]].concat()),
        ("dot.xbm", x_bitmap.into()),
        ("sizes.ico", icon(1)),
        ("arrow.cur", icon(2)),
        (
            "array.bmp",
            [array_header, bmp(24, 0, &[9; 3 * PIXELS])].concat(),
        ),
        ("bare.jxl", JXL_CODESTREAM.into()),
        ("boxed.jxl", jxl()),
        ("light.exr", exr()),
        ("drawing.emf", emf()),
        (
            "drawing.wmf",
            [
                b"\xd7\xcd\xc6\x9a".to_vec(),
                little(2, &[0, 10, 10, 74, 58, 96, 0, 0, 0]),
                wmf(),
            ]
            .concat(),
        ),
        ("bare.wmf", wmf()),
    ]
}

/// Version 2.0, with alpha.
fn tga() -> Vec<u8> {
    let image = [
        little(2, &[0, 2, 0, 0, 0, 0, WIDTH, HEIGHT, 0x0820]),
        vec![9; 4 * PIXELS],
    ]
    .concat();
    let mut extension = [little(2, &[495]), b"Ann Lee".to_vec()].concat();
    extension.resize(495, 0);
    let footer = [
        little(4, &[image.len(), 0]),
        b"TRUEVISION-XFILE.\0".to_vec(),
    ];
    [image, extension, footer.concat()].concat()
}

/// RGB at 300 pixels to an inch.
fn pcx() -> Vec<u8> {
    let mut header = [
        vec![0x0a, 5, 1, 8],
        little(2, &[0, 0, WIDTH - 1, HEIGHT - 1, 300, 300]),
    ]
    .concat();
    header.resize(128, 0);
    header[65..69].copy_from_slice(&[3, WIDTH as u8, 0, 1]);
    [header, vec![9; 3 * PIXELS]].concat()
}

/// A small bitmap, then the full size as PNG.
fn icon(kind: usize) -> Vec<u8> {
    let small = [
        little(4, &[40, 8, 16, 32 << 16 | 1]),
        vec![0; 24 + 8 * 8 * 4 + 8 * 4],
    ]
    .concat();
    let large = png::file(&png::described());
    let entry = |size: [usize; 2], len, offset| {
        [
            little(1, &size),
            little(2, &[0, 1, 32]),
            little(4, &[len, offset]),
        ]
        .concat()
    };
    [
        little(2, &[0, kind, 2]),
        entry([8, 8], small.len(), 38),
        entry([WIDTH, HEIGHT], large.len(), 38 + small.len()),
        small,
        large,
    ]
    .concat()
}

/// Six eighths high, of the ratio 4 to 3, and otherwise as by default.
const JXL_CODESTREAM: [u8; 6] = [0xff, 0x0a, 0b1100_1011, 0b0000_0110, 0, 0];

fn jxl() -> Vec<u8> {
    [
        atom(b"JXL ", &[b"\r\n\x87\n"]),
        atom(b"ftyp", &[b"jxl \0\0\0\0jxl "]),
        atom(b"jxlp", &[&[0; 4], &JXL_CODESTREAM[..3]]),
        atom(b"Exif", &[&[0; 4], &metadata::exif()]),
        atom(b"jxlp", &[&[0x80, 0, 0, 1], &JXL_CODESTREAM[3..]]),
    ]
    .concat()
}

fn exr() -> Vec<u8> {
    let attribute =
        |label: &str, value: Vec<u8>| [label.into(), little(4, &[value.len()]), value].concat();
    let channel = |name: u8| [vec![name, 0], little(4, &[1, 0, 1, 1])].concat();
    [
        b"v/1\x01\x02\0\0\0".to_vec(),
        attribute(
            "channels\0chlist\0",
            [b"BGR".map(channel).concat(), vec![0]].concat(),
        ),
        attribute("compression\0compression\0", vec![4]),
        attribute(
            "dataWindow\0box2i\0",
            little(4, &[10, 0, WIDTH + 9, HEIGHT - 1]),
        ),
        vec![0; 9],
    ]
    .concat()
}

/// For a device of 40 pixels to a centimetre.
fn emf() -> Vec<u8> {
    [
        little(4, &[1, 88, 0, 0, WIDTH - 1, HEIGHT - 1, 0, 0, 1600, 1200]),
        b" EMF".to_vec(),
        little(4, &[0x10000, 108, 2, 1, 0, 0, 0, 1280, 960, 320, 240]),
        little(4, &[14, 20, 0, 16, 20]),
    ]
    .concat()
}

fn wmf() -> Vec<u8> {
    let records = [
        &[4, 0, 0x0103, 8][..],
        &[5, 0, 0x020c, HEIGHT, WIDTH],
        &[3, 0, 0],
    ];
    little(
        2,
        &[&[1, 9, 0x300, 21, 0, 0, 5, 0, 0][..], &records.concat()].concat(),
    )
}
