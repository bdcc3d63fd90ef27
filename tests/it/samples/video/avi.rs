//! AVI: two frames of 160 by 120 pixels at 25 a second, with uncompressed audio.

use super::{codecs, little};
use crate::samples::audio::chunked::{chunk, format_fields};
use crate::samples::audio::position;

fn list(id: &[u8; 4], kind: &[u8; 4], parts: &[Vec<u8>]) -> Vec<u8> {
    chunk(id, &[kind, &parts.concat()[..]].concat())
}

pub fn bitmap_info(code: &[u8; 4], (width, height): (u32, u32), config: &[u8]) -> Vec<u8> {
    [
        &little(&[40 + config.len() as u32, width, height, 24 << 16 | 1]),
        &code[..],
        &[0; 20],
        config,
    ]
    .concat()
}

fn stream(kind: &[u8; 4], rate: u32, length: u32, rest: &[Vec<u8>]) -> Vec<u8> {
    let header = [
        kind,
        &b"dvsd"[..],
        &little(&[0, 0, 0, 1, rate, 0, length, 0, 0, 0, 0, 0]),
    ]
    .concat();
    list(b"LIST", b"strl", &[chunk(b"strh", &header), rest.concat()])
}

fn headers(streams: &[Vec<u8>]) -> Vec<u8> {
    let main = chunk(
        b"avih",
        &little(&[
            40_000,
            0,
            0,
            0x10,
            2,
            0,
            streams.len() as u32,
            0,
            160,
            120,
            0,
            0,
            0,
            0,
        ]),
    );
    list(
        b"LIST",
        b"hdrl",
        &[
            main,
            streams.concat(),
            chunk(b"IDIT", b"Wed Jan 02 02:03:55 1990\n\0"),
        ],
    )
}

pub struct Avi {
    pub kind: &'static [u8; 4],
    pub format: Vec<u8>,
    pub frame: Vec<u8>,
    pub indexed: bool,
}

impl Default for Avi {
    fn default() -> Self {
        Self::of(b"FMP4", &[], codecs::frame(codecs::MPEG_4_FRAME, 301))
    }
}

impl Avi {
    pub fn of(code: &[u8; 4], config: &[u8], frame: Vec<u8>) -> Self {
        Self {
            kind: b"vids",
            format: bitmap_info(code, (160, 120), config),
            frame,
            indexed: true,
        }
    }

    pub fn build(&self) -> Vec<u8> {
        let data = [
            (b"00dc", &self.frame[..]),
            (b"01wb", &[1; 40]),
            (b"00dc", &self.frame),
        ];
        let (mut movie, mut index) = (Vec::new(), Vec::new());
        for (id, body) in data {
            index.extend(
                [
                    &id[..],
                    &little(&[0x10, movie.len() as u32 + 4, body.len() as u32]),
                ]
                .concat(),
            );
            movie.extend(chunk(id, body));
        }
        let pictures = stream(self.kind, 25, 2, &[chunk(b"strf", &self.format)]);
        let audio = stream(
            b"auds",
            44_100,
            10,
            &[chunk(b"strf", &format_fields(1, 2, 4, 16))],
        );
        list(
            b"RIFF",
            b"AVI ",
            &[
                headers(&[pictures, audio]),
                list(b"LIST", b"INFO", &[chunk(b"ISFT", b"Lathe 2\0")]),
                list(b"LIST", b"movi", &[movie]),
                if self.indexed {
                    chunk(b"idx1", &index)
                } else {
                    Vec::new()
                },
            ],
        )
    }
}

/// One frame in the first form and one in an extension, each with an index of its own.
pub fn open_dml() -> Vec<u8> {
    let Avi { format, frame, .. } = Avi::default();
    let index_header = |longs: u32, kind: u32, entries| {
        [little(&[kind << 24 | longs, entries]), b"00dc".to_vec()].concat()
    };
    let data = |at: u32| {
        let index = [
            index_header(2, 1, 1),
            little(&[at, 0, 0, 48, frame.len() as u32]),
        ]
        .concat();
        list(
            b"LIST",
            b"movi",
            &[chunk(b"ix00", &index), chunk(b"00dc", &frame)],
        )
    };
    let build = |first: u32, second: u32| {
        let index = [
            index_header(4, 0, 2),
            little(&[0, 0, 0, first, 0, 40, 1, second, 0, 40, 1]),
        ]
        .concat();
        let pictures = stream(
            b"vids",
            25,
            2,
            &[chunk(b"strf", &format), chunk(b"indx", &index)],
        );
        [
            list(b"RIFF", b"AVI ", &[headers(&[pictures]), data(first)]),
            list(b"RIFF", b"AVIX", &[data(second)]),
        ]
        .concat()
    };
    let draft = build(0, 0);
    build(
        position(&draft, b"ix00") as u32,
        position(&draft, b"AVIX") as u32 + 16,
    )
}
