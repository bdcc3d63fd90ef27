//! Still images. Unless its builder says otherwise, each is 64 by 48 pixels.

pub mod boxed;
pub mod jpeg;
pub mod jpeg2000;
pub mod measured;
pub mod metadata;
pub mod png;
pub mod simple;
pub mod tiff;
pub mod webp;

use std::io::Write;

use super::Sample;

pub const WIDTH: usize = 64;
pub const HEIGHT: usize = 48;

pub fn all() -> Vec<Sample> {
    [validated(), measured::all()].concat()
}

pub fn validated() -> Vec<Sample> {
    let described = [
        jpeg::jfif(),
        jpeg::exif(&metadata::exif()),
        jpeg::profile(),
        jpeg::xmp(),
    ]
    .concat();
    vec![
        ("baseline.jpg", jpeg::baseline(&described, 0)),
        ("restarts.jpg", jpeg::baseline(&jpeg::jfif(), 5)),
        ("progressive.jpg", jpeg::file(&jpeg::progressive())),
        ("lossless.jpg", jpeg::lossless()),
        ("stereo.mpo", jpeg::multi_picture()),
        ("plain.tif", tiff::file(&[tiff::gray(WIDTH, HEIGHT)])),
        ("big.tif", tiff::big_file(&[tiff::gray(WIDTH, HEIGHT)])),
        (
            "lzw.tif",
            tiff::file(&[tiff::compressed(5, tiff::lzw(WIDTH * HEIGHT))]),
        ),
        (
            "deflate.tif",
            tiff::file(&[tiff::compressed(8, deflate(&[7; WIDTH * HEIGHT]))]),
        ),
        (
            "packbits.tif",
            tiff::file(&[tiff::compressed(32773, [193, 7].repeat(HEIGHT))]),
        ),
        ("fax.tif", tiff::file(&[tiff::fax(HEIGHT)])),
        ("jpeg.tif", tiff::file(&[tiff::jpeg()])),
        ("raw.dng", tiff::file(&[tiff::dng()])),
        ("described.png", png::file(&png::described())),
        ("animated.png", png::file(&png::animated())),
        ("still.gif", simple::gif(WIDTH * HEIGHT)),
        ("plain.bmp", simple::bmp(24, 0, &[9; WIDTH * HEIGHT * 3])),
        (
            "runs.bmp",
            simple::bmp(8, 1, &[[64, 1, 0, 0].repeat(HEIGHT), vec![0, 1]].concat()),
        ),
        ("still.webp", simple::webp(WIDTH)),
        ("lossy.webp", webp::lossy_with_alpha()),
        ("lossless.webp", webp::simple(b"VP8L", &webp::lossless())),
        ("animated.webp", webp::animated(&webp::lossless())),
        ("layered.j2k", jpeg2000::Codestream::default().bytes()),
        ("frame.dpx", simple::dpx()),
        ("layered.psd", simple::psd()),
        (
            "tiled.jp2",
            boxed::jp2(b"jp2 ", &boxed::jp2_header(), &boxed::codestream(2)),
        ),
        (
            "tiled.jpx",
            boxed::jp2(b"jpx ", &boxed::jp2_header(), &boxed::codestream(2)),
        ),
        ("bare.j2k", boxed::codestream(2)),
        ("photo.heic", boxed::heic(&[0, 0, 0, 3, 0x26, 1, 0xaf])),
        ("photo.avif", boxed::avif(&[0x12, 0, 0x32, 2, 1, 2])),
    ]
}

pub fn deflate(data: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(data).unwrap();
    encoder.finish().unwrap()
}

/// Big-endian numbers of `width` bytes each.
pub fn big(width: usize, numbers: &[usize]) -> Vec<u8> {
    numbers
        .iter()
        .flat_map(|number| (*number as u64).to_be_bytes()[8 - width..].to_vec())
        .collect()
}

pub fn little(width: usize, numbers: &[usize]) -> Vec<u8> {
    numbers
        .iter()
        .flat_map(|number| (*number as u64).to_le_bytes()[..width].to_vec())
        .collect()
}

/// The bytes that a text of `0` and `1` spells, filled up with ones.
pub fn bits(text: &str) -> Vec<u8> {
    let digits: Vec<u8> = text.bytes().filter(|digit| *digit != b' ').collect();
    let byte = |digits: &[u8]| {
        (0..8).fold(0, |byte, index| {
            byte << 1 | digits.get(index).map_or(1, |digit| digit & 1)
        })
    };
    digits.chunks(8).map(byte).collect()
}
