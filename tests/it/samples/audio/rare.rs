//! The formats that are only measured. Their headers are real, and their audio is not.

use super::super::Sample;
use super::pack;

pub fn all() -> Vec<Sample> {
    vec![
        ("tone.au", au(400)),
        ("tone.caf", caf()),
        ("speech.amr", amr(b"#!AMR\n", 7, 32)),
        ("speech.awb", amr(b"#!AMR-WB\n", 2, 33)),
        ("film.ac3", ac3_frame().repeat(5)),
        ("film.eac3", eac3_frame(false).repeat(5)),
        ("tone.tta", true_audio()),
        ("tone.dsf", dsf()),
        ("tone.dff", dsdiff()),
        ("tone.wv", wavpack()),
        ("tone.ape", monkeys_audio()),
        ("tone.mpc", musepack()),
    ]
}

fn little(fields: &[(usize, u64)]) -> Vec<u8> {
    fields
        .iter()
        .flat_map(|(len, value)| value.to_le_bytes()[..*len].to_vec())
        .collect()
}

fn wide_chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [&id[..], &(body.len() as u64).to_be_bytes(), body].concat()
}

fn filled(mut bytes: Vec<u8>, len: usize) -> Vec<u8> {
    bytes.resize(len, 0x81);
    bytes
}

/// 400 bytes of 16-bit stereo at 8 kHz, whatever size is stated.
pub fn au(stated: u32) -> Vec<u8> {
    let fields = [24, stated, 3, 8000, 2].map(u32::to_be_bytes).concat();
    filled([b".snd", &fields[..]].concat(), 424)
}

pub fn caf() -> Vec<u8> {
    let rate = 8000f64.to_be_bytes();
    let fields = [2, 6, 1, 2, 24].map(u32::to_be_bytes).concat();
    [
        b"caff\0\x01\0\0".to_vec(),
        wide_chunk(b"desc", &[&rate[..], b"lpcm", &fields].concat()),
        wide_chunk(b"info", b"\0\0\0\x01title\0Bells\0"),
        wide_chunk(b"data", &[0x81; 4 + 600]),
    ]
    .concat()
}

pub fn lossless_caf() -> Vec<u8> {
    let fields = [0, 0, 4096, 2, 0].map(u32::to_be_bytes).concat();
    [
        b"caff\0\x01\0\0".to_vec(),
        wide_chunk(
            b"desc",
            &[&8000f64.to_be_bytes()[..], b"alac", &fields].concat(),
        ),
        wide_chunk(b"kuki", &filled(vec![0, 0, 16, 0, 0, 20], 24)),
        wide_chunk(
            b"pakt",
            &filled([1, 3000].map(u64::to_be_bytes).concat(), 26),
        ),
        wide_chunk(b"data", &[0x81; 4 + 600]),
    ]
    .concat()
}

/// Ten frames of speech, and five in which nothing was sent.
pub fn amr(magic: &[u8], mode: u8, frame_len: usize) -> Vec<u8> {
    [
        magic,
        &filled(vec![mode << 3 | 4], frame_len).repeat(10),
        &[0x7c; 5],
    ]
    .concat()
}

/// 5.1 at 48 kHz and 32 kbit/s.
pub fn ac3_frame() -> Vec<u8> {
    filled(
        pack(&[
            (16, 0x0b77),
            (16, 0),
            (8, 0),
            (5, 8),
            (3, 0),
            (3, 7),
            (4, 0),
            (1, 1),
        ]),
        128,
    )
}

/// 5.1 at 48 kHz, or the dependent frame that makes it 7.1.
pub fn eac3_frame(is_dependent: bool) -> Vec<u8> {
    let start = [
        (16, 0x0b77),
        (2, is_dependent.into()),
        (3, 0),
        (11, 49),
        (2, 0),
        (2, 3),
    ];
    let channels = [(3, 7), (1, 1), (5, 16), (6, 0), (1, 1), (16, 0x1a00)];
    filled(pack(&[start, channels].concat()), 100)
}

pub fn true_audio() -> Vec<u8> {
    let fields = little(&[(2, 1), (2, 2), (2, 16), (4, 44_100), (4, 22_050)]);
    filled([b"TTA1", &fields[..]].concat(), 200)
}

pub fn dsf() -> Vec<u8> {
    let format = [
        (8, 52),
        (4, 1),
        (4, 0),
        (4, 1),
        (4, 1),
        (4, 2_822_400),
        (4, 1),
        (8, 28_224),
        (4, 4096),
        (4, 0),
    ];
    let tag = super::mp3::id3v2(3, b"\0Bells", 0);
    let audio_end = 92 + 4096;
    let header = [
        b"DSD ",
        &little(&[(8, 28), (8, audio_end + tag.len() as u64), (8, audio_end)])[..],
        b"fmt ",
        &little(&format),
        b"data",
        &little(&[(8, 12 + 4096)]),
    ];
    [filled(header.concat(), audio_end as usize), tag].concat()
}

pub fn dsdiff() -> Vec<u8> {
    let properties = [
        b"SND ".to_vec(),
        wide_chunk(b"FS  ", &2_822_400u32.to_be_bytes()),
        wide_chunk(b"CHNL", b"\0\x02SLFTSRGT"),
    ];
    let chunks = [
        b"DSD ".to_vec(),
        wide_chunk(b"FVER", &[1, 5, 0, 0]),
        wide_chunk(b"PROP", &properties.concat()),
        wide_chunk(b"DSD ", &[0x96; 1764]),
    ];
    wide_chunk(b"FRM8", &chunks.concat())
}

pub fn wavpack() -> Vec<u8> {
    wavpack_block(22_050, true, true)
}

/// Half a second of two 16-bit channels at 44.1 kHz, which may be the first or the last of more.
pub fn wavpack_block(total: u64, is_first: bool, is_last: bool) -> Vec<u8> {
    let flags = 1 | u64::from(is_first) << 11 | u64::from(is_last) << 12 | 9 << 23;
    let fields = little(&[
        (4, 192),
        (2, 0x407),
        (2, 0),
        (4, total),
        (4, 0),
        (4, 22_050),
        (4, flags),
    ]);
    filled([b"wvpk", &fields[..]].concat(), 200)
}

pub fn monkeys_audio() -> Vec<u8> {
    let descriptor = [
        b"MAC ",
        &little(&[(4, 3990), (4, 52), (4, 24)])[..],
        &[0; 36],
    ]
    .concat();
    let header = little(&[
        (4, 2000),
        (4, 73_728),
        (4, 22_050),
        (4, 1),
        (2, 16),
        (2, 2),
        (4, 44_100),
    ]);
    filled([descriptor, header].concat(), 200)
}

/// Stream version 8: its header, one packet of audio, and its end.
pub fn musepack() -> Vec<u8> {
    let header = b"MPCKSH\x0e\0\0\0\0\x08\x81\xac\x22\0\x1f\x1b";
    [&header[..], &filled(b"AP\x7f".to_vec(), 127), b"SE\x03"].concat()
}
