//! DV: one wide NTSC frame with stereo audio, recorded on 2001-09-08 at 14:30:05.

fn block(section: u8, sequence: u8, number: u8, data: &[u8]) -> Vec<u8> {
    let mut block = [&[section << 5 | 0x1f, sequence << 4 | 7, number], data].concat();
    block.resize(80, 0xff);
    block
}

pub fn frame() -> Vec<u8> {
    let timecode = [0, 0, 0xff, 0x13, 0x42, 0x00, 0x00, 0x01];
    let packs = [
        [0x60, 0xff, 0xff, 0xc0, 0xff],
        [0x61, 0x3f, 0xca, 0xfc, 0xff],
        [0x62, 0xff, 0xc8, 0x09, 0x01],
        [0x63, 0xff, 0x85, 0xb0, 0xd4],
    ];
    let mut frame = Vec::new();
    for sequence in 0..10 {
        frame.extend(block(0, sequence, 0, &[0x3f, 0xf8]));
        frame.extend((0..2).flat_map(|number| block(1, sequence, number, &timecode)));
        frame.extend((0..3).flat_map(|number| block(2, sequence, number, packs.as_flattened())));
        for group in 0..9 {
            frame.extend(block(3, sequence, group, &[0x50, 0xd4, 0x00, 0xc0, 0x80]));
            frame.extend(
                (0..15).flat_map(|number| block(4, sequence, group * 15 + number, &[0x0f])),
            );
        }
    }
    frame
}
