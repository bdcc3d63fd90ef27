//! GIF, BMP, WebP, DPX and Photoshop.

use super::{HEIGHT, WIDTH, big, little, metadata};

/// A frame whose data gives so many pixels. With 128 colours, and a clear code often enough, each code is a byte.
pub fn gif(pixels: usize) -> Vec<u8> {
    let codes = (0..pixels)
        .flat_map(|index| {
            if index % 100 == 0 {
                vec![128, 5]
            } else {
                vec![5]
            }
        })
        .chain([129]);
    let data = codes
        .collect::<Vec<u8>>()
        .chunks(255)
        .flat_map(|block| [&[block.len() as u8], block].concat())
        .collect();
    let screen = [
        b"GIF89a".to_vec(),
        little(2, &[WIDTH, HEIGHT]),
        vec![0xf6, 0, 0],
        vec![1; 3 * 128],
    ];
    let frame = [
        b"!\xf9\x04\0\0\0\0\0,".to_vec(),
        little(2, &[0, 0, WIDTH, HEIGHT]),
        vec![0, 7],
        data,
    ];
    [screen.concat(), frame.concat(), b"\0;".to_vec()].concat()
}

/// At 2835 pixels to a metre.
pub fn bmp(depth: usize, compression: usize, data: &[u8]) -> Vec<u8> {
    let colors = if depth <= 8 { 2 } else { 0 };
    let start = 54 + 4 * colors;
    let header = little(
        4,
        &[
            start + data.len(),
            0,
            start,
            40,
            WIDTH,
            HEIGHT,
            depth << 16 | 1,
            compression,
            data.len(),
        ],
    );
    [
        b"BM",
        &header[..],
        &little(4, &[2835, 2835, colors, 0]),
        &vec![0; 4 * colors],
        data,
    ]
    .concat()
}

/// A lossless image of one colour, on a canvas of the given width, with Exif.
pub fn webp(canvas_width: usize) -> Vec<u8> {
    let chunk = |id: &[u8], body: &[u8]| {
        [
            id,
            &little(4, &[body.len()]),
            body,
            &vec![0; body.len() % 2],
        ]
        .concat()
    };
    let bitstream = [
        vec![0x2f],
        little(4, &[(HEIGHT - 1) << 14 | (WIDTH - 1)]),
        vec![0x88, 0x88, 0x08],
    ]
    .concat();
    let canvas = chunk(
        b"VP8X",
        &[vec![8, 0, 0, 0], little(3, &[canvas_width - 1, HEIGHT - 1])].concat(),
    );
    chunk(
        b"RIFF",
        &[
            b"WEBP".to_vec(),
            canvas,
            chunk(b"VP8L", &bitstream),
            chunk(b"EXIF", &metadata::exif()),
        ]
        .concat(),
    )
}

/// Big-endian RGB of 10 bits, a pixel to a word.
pub fn dpx() -> Vec<u8> {
    let mut file = vec![0; 2048 + WIDTH * HEIGHT * 4];
    let fields = [
        (
            0,
            [
                &b"SDPX"[..],
                &big(4, &[2048]),
                b"V2.0\0\0\0\0",
                &big(4, &[file.len()]),
            ]
            .concat(),
        ),
        (136, b"2019:03:04:05:06:07:+01".to_vec()),
        (660, vec![0xff; 4]),
        (768, [big(2, &[0, 1]), big(4, &[WIDTH, HEIGHT])].concat()),
        (
            800,
            [vec![50, 2, 2, 10], big(2, &[1, 0]), big(4, &[2048])].concat(),
        ),
        (1556, b"Telecine 4".to_vec()),
    ];
    for (offset, bytes) in fields {
        file[offset..][..bytes.len()].copy_from_slice(&bytes);
    }
    file
}

/// Gray at 150 pixels to an inch: one uncompressed layer of 4 by 2, then the merged image in runs.
pub fn psd() -> Vec<u8> {
    let counted = |parts: &[Vec<u8>]| [big(4, &[parts.concat().len()]), parts.concat()].concat();
    let resource = |id, data| [b"8BIM".to_vec(), big(2, &[id, 0]), counted(&[data])].concat();
    let header = [
        b"8BPS".to_vec(),
        big(2, &[1, 0, 0, 0, 1]),
        big(4, &[HEIGHT, WIDTH]),
        big(2, &[8, 1]),
    ]
    .concat();
    let resources = [
        resource(1005, big(2, &[150, 0, 1, 1, 150, 0, 1, 1])),
        resource(1039, metadata::profile()),
    ];
    let record = [
        big(4, &[0, 0, 2, 4]),
        big(2, &[1, 0, 0, 10]),
        b"8BIMnorm\xff\0\0\0".to_vec(),
        counted(&[vec![0; 12]]),
    ];
    let layers = counted(&[big(2, &[1]), record.concat(), vec![0; 10]]);
    let merged = [big(2, &[1]), big(2, &[2; HEIGHT]), [193, 7].repeat(HEIGHT)].concat();
    [
        header,
        counted(&[]),
        counted(&resources),
        counted(&[layers, counted(&[])]),
        merged,
    ]
    .concat()
}
