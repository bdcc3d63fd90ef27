//! WebP. The bitstreams are what libwebp made of a generated cloud and a gradient, so that the
//! codes are held against an encoder's and not against our own reading of them.

use super::{HEIGHT, WIDTH, little};

fn from_hex(digits: &str) -> Vec<u8> {
    let byte = |at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap();
    (0..digits.len()).step_by(2).map(byte).collect()
}

pub fn lossy() -> Vec<u8> {
    from_hex(
        "f005009d012a400030003f6196c257bfbfb7a3b0180d53f02c096600b521c0d6200080a4cf2617eb2e914ec7\
         d23576de7756c806544a1c0000fc526cca9e26b73115b65aea97862758615831b16c7cf320ef44fbaf057f5c\
         355a8b7dc806cd93f833710d1e7e3e041c23dbfb81647f71fa3c3eda491fe0030e0cad00887d4b59a9a356a6\
         c0392838fe4088b54a42af8f327174529176e294ab26494e565088476a6a0000",
    )
}

pub fn alpha() -> Vec<u8> {
    from_hex(
        "010f30ff111182716c5b4dae796909946269581a25b9cc990cee23fa6f206d9b4cc0f6cbb872487fea8a4923\
         519a81512340ef80d3ae83dd4f057338ffdd7ef70970fc41a2cc3f59fef6e35c",
    )
}

pub fn lossless() -> Vec<u8> {
    from_hex(
        "2f3fc00b000921013180ff8b250b22fa3f014a7e160041f84f571003d2ff54b2c15524db4e34e7e100ffae40\
         0785829c377f6d4d9969dbc68530fedc06a47d14b46dc386dc3d1c0bb56ddb3076a26cf58c0ecf5c1f1fed16\
         080b1d512108d27db81a2014c09101050d85c0f6f108e0a62c54a5f7788ca860a122088e0cc0130023820142\
         21c08830f278f4ffaa2340b8f513c0169eed0b7ffafdf077a311bb674b",
    )
}

pub fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [
        id,
        &little(4, &[body.len()])[..],
        body,
        &vec![0; body.len() % 2],
    ]
    .concat()
}

pub fn simple(id: &[u8; 4], bitstream: &[u8]) -> Vec<u8> {
    chunk(b"RIFF", &[b"WEBP".to_vec(), chunk(id, bitstream)].concat())
}

pub fn extended(flags: u8, chunks: &[Vec<u8>]) -> Vec<u8> {
    let canvas = [vec![flags, 0, 0, 0], little(3, &[WIDTH - 1, HEIGHT - 1])].concat();
    chunk(
        b"RIFF",
        &[b"WEBP".to_vec(), chunk(b"VP8X", &canvas), chunks.concat()].concat(),
    )
}

pub fn lossy_with_alpha() -> Vec<u8> {
    extended(0x10, &[chunk(b"ALPH", &alpha()), chunk(b"VP8 ", &lossy())])
}

/// A lossy frame, then a lossless one.
pub fn animated(second: &[u8]) -> Vec<u8> {
    let header = [little(3, &[0, 0, WIDTH - 1, HEIGHT - 1, 40]), vec![0]].concat();
    let frame = |id, data: &[u8]| chunk(b"ANMF", &[header.clone(), chunk(id, data)].concat());
    extended(
        0x02,
        &[
            chunk(b"ANIM", &[0; 6]),
            frame(b"VP8 ", &lossy()),
            frame(b"VP8L", second),
        ],
    )
}
