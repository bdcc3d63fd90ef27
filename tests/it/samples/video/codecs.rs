//! Codec headers, in hexadecimal, as encoders wrote them for a test card of 160 by 120 pixels.

use super::{big, from_hex};
use crate::samples::audio::crc;
use crate::samples::image::bits;

/// High profile, with pixels of 4:3, at 29.97 frames a second.
pub const AVC_RECORD: &str =
    "0164000bffe100186764000bacd942847e5c38400000fa40003a9803c50a658001000668ebe3cb22c0";
pub const AVC_INTERLACED_RECORD: &str =
    "01640015ffe1001967640015acd94288fde022000003000200000300643e28532c01000668fba3cb22c0";
pub const AVC_422_STREAM: &str =
    "00000001677a000bb6cd942847e27011000003000100000300320f1429960000000165888421";
pub const HEVC_RECORD: &str = "0102200000009000000000001ef000fcfdfafa00000f01a10001002a4201010220000003009000000300000\
    3001ea0142079365959a4932bc05a020000030002000003003210";
pub const AV1_RECORD: &str = "81000c000a0a00000003b4ff736be401";
pub const VP8_FRAME: &str = "5001009d012aa000780001470885858885848802";
pub const VP9_FRAME: &str = "824983420009f00776183824";
/// 720 by 608 pixels of 4:2:2, top field first.
pub const MPEG_2_FRAME: &str = "000001b32d026013493e2250000001b5185400010080000001b8000800400000010000087080000001b58ffff3800000000101137c3e";
/// 64 by 48 pixels in one slice.
pub const MPEG_1_FRAME: &str = "000001b304003013ffffe01800000100000ffff8000001011bf87df5";
pub const MPEG_4_FRAME: &str =
    "000001b001000001b58913000001000000012000c48d8800cd05040f1443000001b610";

/// 256 by 120 pixels.
pub const VC3_FRAME: &str = "00000280030180a00000000000000000000000000000000000780100000078000038880000000000000004fa80000000";
pub const JPEG_FRAME: &str =
    "ffd8ffe000074156493101ffc0001108007800a003012100021101031101ffda000c03010002110311003f00";
pub const JPEG_2000_FRAME: &str = "ff4fff51002f0000000000a0000000780000000000000000000000a00000007800000000000000000003090101090201090201\
ff52000c00000001000004040001ff5c00044050ff90000a0000000000110001ff93000000ffd9";
pub const PNG_FRAME: &str = "89504e470d0a1a0a0000000d49484452000000a0000000781006000000";
pub const THEORA_HEADER: &str =
    "807468656f7261030201000a00080000a00000780008000000190000000100000100000100030d4000d0";

/// Stereo at 48 kHz.
pub const AAC_SILENCE: &str = "211004608c1c";
pub const ALAC_CONFIG: &str = "000010000010280a0e02000000004004001770000000bb80";
pub const FLAC_BLOCKS: &str =
    "800000221200120000010e0005170bb802f000004b00581c026f9fb198c5a69bdefdd58a1c2c";
pub const AC3_FRAME: &str = "0b77fe95144043e106f4";
pub const EAC3_FRAME: &str = "0b77017f3487c0002084";

/// A frame of `len` bytes that starts with a header.
pub fn frame(header: &str, len: usize) -> Vec<u8> {
    let mut frame = from_hex(header);
    frame.resize(len.max(frame.len()), 0x55);
    frame
}

/// 300 bytes, with a slice for each of the 38 rows.
pub fn mpeg_2_frame() -> Vec<u8> {
    let slices: String = (2..=38).map(|row| format!("000001{row:02x}13")).collect();
    frame(&format!("{MPEG_2_FRAME}{slices}"), 300)
}

/// Flat grey in 4:4:4, bottom field first. Each field has four rows of two slices.
pub fn prores_frame() -> Vec<u8> {
    let slice = |macroblocks: usize| {
        let component = bits(&format!("1000001000{}", "1".repeat(4 * macroblocks - 2)));
        let len = component.len() as u8;
        [vec![6 << 3, 1, 0, len, 0, len], component.repeat(3)].concat()
    };
    let row = [slice(8), slice(2)];
    let table = [0, row[0].len() as u8, 0, row[1].len() as u8].repeat(4);
    let slices = [table, row.concat().repeat(4)].concat();
    let field = [
        &[8 << 3],
        &big(&[8 + slices.len() as u32])[..],
        &[0, 8, 0x30],
        &slices,
    ]
    .concat();
    let header = from_hex("69637066001400004c61766300a00078c800020202400000");
    [big(&[28 + 2 * field.len() as u32]), header, field.repeat(2)].concat()
}

/// 4,608 samples of silence in two channels of 16 bits at 48 kHz.
pub fn flac_frame() -> Vec<u8> {
    let mut frame = from_hex("fff85a1800");
    frame.push(crc(8, 7, 0, &frame) as u8);
    frame.extend([0; 6]);
    frame.extend((crc(16, 0x8005, 0, &frame) as u16).to_be_bytes());
    frame
}

/// Three whole pictures, I, P and B, of a moving test card of 32 by 16 pixels. They are interlaced,
/// so each has two slices.
pub const MPEG_2_PICTURES: &str = "\
000001b302001013ffffe018000001b5148200010000000001b80008004000000100000ffff8000001b58ffff300000000\
0101fb78702bdb69830dbd08154a7b619c4810820bf80f7e01e5ed134a4fc0775d1b0de8f87a5cc3331f6fa4061b6501de\
6fb8f7b941856584e00eec84d462d9d390c02dbe1c34b4279a15ec8bfd04a011bc00000102fb7a60c36843a061b421dc41\
a48d6e4c3c0596d8186cc0549201f4a186cc0549201f5ec2493604d304723e80000001000097fffb80000001b5811ff300\
0000000101fb8110a1f10615138007346b4333855700c3310cb11c8fae121191893baada4cd905a53b8dfdc23090fbcd4a\
717d446f88f7416962f9ecd82e00000102fa368c7074c030009f8791e5c7074c030009f8791ee42c93ae4261c1c45a3314\
7701556809810ffed22391f55147701556809810ffed22391f5ea20937ba1a785400000100005ffffbb8000001b5822113\
000000000101fa716b01f8078d5c0f09001e406a01a715000fe000000102fa6b05f82f3004c02680340d043ffb284e23f8\
0a00986338d0e6f00c128c037c126e305f89a372a030025c71cc45a702f3084019021ffdf017a22606821ffc2011ffef00\
0d7c18030c312ee34560e130142f8d01de57c0294025ffe88901b868151b8761447905b72d002f80";

/// The same in MPEG-1.
pub const MPEG_1_PICTURES: &str = "\
000001b302001013ffffe018000001b80008004000000100000ffff800000101fbf0e057b6d3061b7a102a94f6c3389021\
0417f01efc03cbda26949f80eeba361bd1f0f4b986663efe90186d940779bee3dee506159613803bb213518b674e4300b6\
f870d2d09e6857b22ff4128046f0000001000097fff88000000101fb08850f8830a89c0039a3b4333855700c3310cb11c8\
fae121191893baada4cd905a53b8dfdc23090fbcd4a717d446f88f7416962f9ecd82e000000100005ffff88800000101fa\
65580fc03c6ac3c24007901a8069c54003f8";
