//! WAV and AIFF: 441 samples of two 16-bit channels at 44.1 kHz.

pub const SAMPLES: [u8; 441 * 4] = [0x81; 441 * 4];

fn padded(id: &[u8; 4], size: [u8; 4], body: &[u8]) -> Vec<u8> {
    [id, &size, body, &[0][..body.len() % 2]].concat()
}

pub fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    padded(id, (body.len() as u32).to_le_bytes(), body)
}

pub fn big_chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    padded(id, (body.len() as u32).to_be_bytes(), body)
}

pub fn wave(chunks: &[Vec<u8>]) -> Vec<u8> {
    chunk(b"RIFF", &[b"WAVE", &chunks.concat()[..]].concat())
}

pub fn format_fields(tag: u16, channels: u16, align: u16, bits: u16) -> Vec<u8> {
    let rates = [44_100, 44_100 * u32::from(align)]
        .map(u32::to_le_bytes)
        .concat();
    [
        [tag, channels].map(u16::to_le_bytes).concat(),
        rates,
        [align, bits].map(u16::to_le_bytes).concat(),
    ]
    .concat()
}

pub fn format() -> Vec<u8> {
    chunk(b"fmt ", &format_fields(1, 2, 4, 16))
}

pub fn data() -> Vec<u8> {
    chunk(b"data", &SAMPLES)
}

pub fn wav() -> Vec<u8> {
    let info = [
        b"INFO".to_vec(),
        chunk(b"INAM", b"Caf\xe9\0"),
        chunk(b"ISFT", b"Lathe 2\0"),
    ]
    .concat();
    wave(&[format(), chunk(b"LIST", &info), data()])
}

pub fn bwf() -> Vec<u8> {
    let mut extension = [
        &[0; 320][..],
        b"2021:03:0405-06-07",
        &172_800_000u64.to_le_bytes(),
    ]
    .concat();
    extension.resize(602, 0);
    wave(&[chunk(b"bext", &extension), format(), data()])
}

/// All that comes before the samples of an RF64 or BW64 file.
pub fn rf64_header(id: &[u8; 4], data_len: u64) -> Vec<u8> {
    let sizes = [
        [72 + data_len, data_len, data_len / 4]
            .map(u64::to_le_bytes)
            .concat(),
        vec![0; 4],
    ]
    .concat();
    [
        &id[..],
        &[0xff; 4],
        b"WAVE",
        &chunk(b"ds64", &sizes),
        &format(),
        b"data",
        &[0xff; 4],
    ]
    .concat()
}

pub fn rf64(id: &[u8; 4]) -> Vec<u8> {
    [&rf64_header(id, SAMPLES.len() as u64), &SAMPLES[..]].concat()
}

pub fn form(kind: &[u8; 4], chunks: &[Vec<u8>]) -> Vec<u8> {
    big_chunk(b"FORM", &[kind, &chunks.concat()[..]].concat())
}

pub fn common(channels: u8, frames: u32, compression: &[u8]) -> Vec<u8> {
    big_chunk(
        b"COMM",
        &[
            &[0, channels][..],
            &frames.to_be_bytes(),
            &[0, 16],
            b"\x40\x0e\xac\x44\0\0\0\0\0\0",
            compression,
        ]
        .concat(),
    )
}

pub fn ssnd() -> Vec<u8> {
    big_chunk(b"SSND", &[&[0; 8], &SAMPLES[..]].concat())
}

pub fn aiff() -> Vec<u8> {
    form(
        b"AIFF",
        &[common(2, 441, b""), big_chunk(b"NAME", b"Bells"), ssnd()],
    )
}

pub fn aifc(compression: &[u8; 4]) -> Vec<u8> {
    form(
        b"AIFC",
        &[
            big_chunk(b"FVER", b"\xa2\x80\x51\x40"),
            common(2, 441, &[compression, &b"\x05Coded"[..]].concat()),
            ssnd(),
        ],
    )
}
