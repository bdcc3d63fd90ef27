//! PNG and APNG.

use super::{HEIGHT, WIDTH, big, deflate, metadata};

pub fn chunk(kind: &[u8; 4], body: &[u8]) -> Vec<u8> {
    let covered = [kind, body].concat();
    [
        big(4, &[body.len()]),
        covered.clone(),
        crc32fast::hash(&covered).to_be_bytes().to_vec(),
    ]
    .concat()
}

pub fn file(chunks: &[Vec<u8>]) -> Vec<u8> {
    [
        b"\x89PNG\r\n\x1a\n".to_vec(),
        chunks.concat(),
        chunk(b"IEND", &[]),
    ]
    .concat()
}

pub fn header(size: [usize; 2], depth: u8, color_type: u8, interlace: u8) -> Vec<u8> {
    chunk(
        b"IHDR",
        &[big(4, &size), vec![depth, color_type, 0, 0, interlace]].concat(),
    )
}

/// Compressed lines of `len` bytes, each behind `filter`.
pub fn lines(count: usize, len: usize, filter: u8) -> Vec<u8> {
    deflate(&[vec![filter], vec![200; len]].concat().repeat(count))
}

/// RGB with alpha, with its data in two chunks.
pub fn described() -> Vec<Vec<u8>> {
    let data = lines(HEIGHT, WIDTH * 4, 1);
    vec![
        header([WIDTH, HEIGHT], 8, 6, 0),
        chunk(
            b"iCCP",
            &[b"ICC\0\0", &deflate(&metadata::profile())[..]].concat(),
        ),
        chunk(b"pHYs", &[big(4, &[11811, 11811]), vec![1]].concat()),
        chunk(b"eXIf", &metadata::exif()),
        chunk(
            b"iTXt",
            ["XML:com.adobe.xmp\0\0\0\0\0", metadata::XMP]
                .concat()
                .as_bytes(),
        ),
        chunk(b"IDAT", &data[..9]),
        chunk(b"IDAT", &data[9..]),
        chunk(
            b"zTXt",
            &[b"Software\0\0", &deflate(b"Paint 3")[..]].concat(),
        ),
    ]
}

/// Gray, with a second frame of 8 by 4.
pub fn animated() -> Vec<Vec<u8>> {
    let control = |number, width, height| {
        chunk(
            b"fcTL",
            &[big(4, &[number, width, height, 0, 0]), vec![0; 6]].concat(),
        )
    };
    vec![
        header([WIDTH, HEIGHT], 8, 0, 0),
        chunk(b"acTL", &big(4, &[2, 0])),
        control(0, WIDTH, HEIGHT),
        chunk(b"IDAT", &lines(HEIGHT, WIDTH, 0)),
        control(1, 8, 4),
        chunk(b"fdAT", &[big(4, &[2]), lines(4, 8, 0)].concat()),
    ]
}
