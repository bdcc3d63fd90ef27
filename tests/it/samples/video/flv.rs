//! Flash Video: three frames of H.264 at 25 a second, with AAC.

use super::{big, codecs, from_hex, mp4};

pub const HEADER: &[u8] = b"FLV\x01\x05\0\0\0\x09\0\0\0\0";

pub fn tag(kind: u8, millis: u32, body: &[u8]) -> Vec<u8> {
    let len = body.len() as u32;
    let header = big(&[u32::from(kind) << 24 | len, millis << 8, 0]);
    [&header[..11], body, &big(&[11 + len])].concat()
}

pub fn metadata(numbers: &[(&str, f64)]) -> Vec<u8> {
    let mut body = b"\x02\0\x0aonMetaData\x08\0\0\0\0\0\x07encoder\x02\0\x07Lathe 2".to_vec();
    for (name, number) in numbers {
        body.extend(
            [
                &[0, name.len() as u8],
                name.as_bytes(),
                &[0],
                &number.to_be_bytes(),
            ]
            .concat(),
        );
    }
    tag(18, 0, &[&body[..], &[0, 0, 9]].concat())
}

pub fn flv() -> Vec<u8> {
    let mut file = [
        HEADER.to_vec(),
        metadata(&[("duration", 0.12), ("framerate", 25.0)]),
        tag(
            9,
            0,
            &from_hex(&format!("1700000000{}", codecs::AVC_RECORD)),
        ),
        tag(8, 0, &[0xaf, 0, 0x11, 0x90]),
    ]
    .concat();
    for millis in [0, 40, 80] {
        let picture = [&[0x17, 1, 0, 0, 0], &mp4::Track::avc().samples[0][..]].concat();
        file.extend(tag(9, millis, &picture));
        file.extend(tag(
            8,
            millis,
            &from_hex(&format!("af01{}", codecs::AAC_SILENCE)),
        ));
    }
    file
}
