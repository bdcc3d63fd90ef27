//! MP4 and QuickTime. Each track is one chunk, and the movie's clock counts milliseconds.

use super::{big, codecs, from_hex};

/// 2012-11-16T16:27:16Z, in seconds since 1904.
const CREATED: u32 = 3_435_928_036;
const FILE_TYPE_LEN: usize = 20;

pub fn atom(kind: &[u8; 4], parts: &[&[u8]]) -> Vec<u8> {
    let body = parts.concat();
    [&big(&[body.len() as u32 + 8]), &kind[..], &body].concat()
}

fn numbers(kind: &[u8; 4], fields: &[u32]) -> Vec<u8> {
    atom(kind, &[&big(fields)])
}

pub fn file_type(brand: &[u8; 4]) -> Vec<u8> {
    atom(b"ftyp", &[brand, &[0; 4], brand])
}

pub fn picture_entry(code: &[u8; 4], boxes: &[u8]) -> Vec<u8> {
    let fields = big(&[0, 1, 0, 0, 0, 0, 160 << 16 | 120, 72 << 16, 72 << 16, 0]);
    atom(
        code,
        &[&fields, &[0, 1], &[0; 32], &[0, 24, 0xff, 0xff], boxes],
    )
}

/// Two channels of 16 bits at 48 kHz.
pub fn audio_entry(code: &[u8; 4], boxes: &[u8]) -> Vec<u8> {
    atom(
        code,
        &[&big(&[0, 1, 0, 0, 2 << 16 | 16, 0, 48_000 << 16]), boxes],
    )
}

pub fn aac_entry(config: &[u8]) -> Vec<u8> {
    let descriptor = |tag: u8, parts: &[&[u8]]| {
        [
            &[tag, 0x80, parts.concat().len() as u8],
            &parts.concat()[..],
        ]
        .concat()
    };
    let decoder = descriptor(4, &[&[0x40, 0x15], &[0; 11], &descriptor(5, &[config])]);
    audio_entry(
        b"mp4a",
        &atom(b"esds", &[&[0; 4], &descriptor(3, &[&[0, 1, 0], &decoder])]),
    )
}

#[derive(Clone)]
pub struct Track {
    pub handler: &'static [u8; 4],
    pub scale: u32,
    /// The ticks of each sample.
    pub step: u32,
    pub entry: Vec<u8>,
    pub samples: Vec<Vec<u8>>,
    /// Lengths in milliseconds, each with the tick that it starts from.
    pub edits: Vec<(u32, i32)>,
    /// Takes the place of the sizes: QuickTime's count of samples of "one byte".
    pub audio_samples: Option<u32>,
}

impl Track {
    /// Four frames at 25 a second.
    pub fn pictures(entry: Vec<u8>, frame: Vec<u8>) -> Self {
        Self {
            handler: b"vide",
            scale: 2500,
            step: 100,
            entry,
            samples: vec![frame; 4],
            edits: vec![],
            audio_samples: None,
        }
    }

    pub fn audio(entry: Vec<u8>, frame: Vec<u8>) -> Self {
        Self {
            handler: b"soun",
            scale: 48_000,
            step: 1024,
            ..Self::pictures(entry, frame)
        }
    }

    pub fn avc() -> Self {
        let entry = picture_entry(b"avc1", &atom(b"avcC", &[&from_hex(codecs::AVC_RECORD)]));
        Self::pictures(entry, b"\0\0\0\x02\x09\x10\0\0\0\x05\x65unit".to_vec())
    }

    pub fn aac() -> Self {
        Self::audio(aac_entry(&[0x11, 0x90]), from_hex(codecs::AAC_SILENCE))
    }

    fn count(&self) -> u32 {
        self.audio_samples.unwrap_or(self.samples.len() as u32)
    }

    fn millis(&self) -> u32 {
        let edited = self.edits.iter().map(|(millis, _)| millis).sum();
        if self.edits.is_empty() {
            (self.count() * self.step * 1000).div_ceil(self.scale)
        } else {
            edited
        }
    }

    fn tables(&self, offset: usize) -> Vec<u8> {
        let (count, rows) = (self.count(), self.count().min(1));
        let lens: Vec<_> = self
            .samples
            .iter()
            .map(|sample| sample.len() as u32)
            .collect();
        let sizes = if self.audio_samples.is_some() {
            vec![0, 1, count]
        } else {
            [vec![0, 0, count], lens].concat()
        };
        atom(
            b"stbl",
            &[
                &atom(b"stsd", &[&big(&[0, 1]), &self.entry]),
                &numbers(b"stts", &[0, rows, count, self.step]),
                &numbers(b"stsc", &[0, rows, 1, count, 1]),
                &numbers(b"stsz", &sizes),
                &numbers(b"stco", &[0, rows, offset as u32]),
            ],
        )
    }

    fn build(&self, id: u32, offset: usize) -> Vec<u8> {
        let header = atom(
            b"tkhd",
            &[&big(&[3, CREATED, CREATED, id, 0, self.millis()]), &[0; 60]],
        );
        let edits: Vec<_> = self
            .edits
            .iter()
            .flat_map(|&(millis, start)| [millis, start as u32, 1 << 16])
            .collect();
        let edits = atom(
            b"edts",
            &[&atom(
                b"elst",
                &[&big(&[0, self.edits.len() as u32]), &big(&edits)],
            )],
        );
        let location = atom(
            b"dinf",
            &[&atom(
                b"dref",
                &[&big(&[0, 1]), &atom(b"url ", &[&big(&[1]), b"elsewhere\0"])],
            )],
        );
        let media = atom(
            b"mdia",
            &[
                &numbers(
                    b"mdhd",
                    &[0, CREATED, CREATED, self.scale, self.count() * self.step, 0],
                ),
                &atom(b"hdlr", &[&[0; 8], self.handler, &[0; 13]]),
                &atom(b"minf", &[&location, &self.tables(offset)]),
            ],
        );
        atom(b"trak", &[&header, &edits, &media])
    }
}

/// The `moov` box of tracks whose samples start at `offset`.
pub fn movie_box(tracks: &[Track], mut offset: usize, extra: &[u8]) -> Vec<u8> {
    let millis = tracks.iter().map(Track::millis).max().unwrap();
    let mut parts = atom(
        b"mvhd",
        &[&big(&[0, CREATED, CREATED + 60, 1000, millis]), &[0; 80]],
    );
    for (id, track) in (1..).zip(tracks) {
        parts.extend(track.build(id, offset));
        offset += track.samples.concat().len();
    }
    atom(b"moov", &[&parts, extra])
}

pub fn media_data(tracks: &[Track]) -> Vec<u8> {
    atom(
        b"mdat",
        &[&tracks
            .iter()
            .flat_map(|track| track.samples.concat())
            .collect::<Vec<_>>()],
    )
}

pub fn movie(brand: &[u8; 4], tracks: &[Track], extra: &[u8]) -> Vec<u8> {
    [
        file_type(brand),
        media_data(tracks),
        movie_box(tracks, FILE_TYPE_LEN + 8, extra),
    ]
    .concat()
}

/// The iTunes list of a title and the program that wrote the file.
pub fn tags() -> Vec<u8> {
    let item = |kind, text: &str| atom(kind, &[&atom(b"data", &[&big(&[1, 0]), text.as_bytes()])]);
    let list = atom(
        b"ilst",
        &[&item(b"\xa9nam", "Étude"), &item(b"\xa9too", "Lathe 2")],
    );
    atom(b"udta", &[&atom(b"meta", &[&[0; 4], &list])])
}

pub fn mp4() -> Vec<u8> {
    movie(b"isom", &[Track::avc(), Track::aac()], &tags())
}

/// Of 4,096 samples, the first 1,024 prime the decoder.
pub fn m4a() -> Vec<u8> {
    movie(
        b"M4A ",
        &[Track {
            edits: vec![(64, 1024)],
            ..Track::aac()
        }],
        &tags(),
    )
}

/// ProRes, 96 samples of uncompressed audio, and a time code of one hour.
pub fn quicktime_tracks() -> [Track; 3] {
    let pictures = Track::pictures(picture_entry(b"ap4h", &[0; 4]), codecs::prores_frame());
    let layout = numbers(b"chan", &[0, 101 << 16 | 2, 0, 0]);
    let audio = Track::audio(audio_entry(b"sowt", &layout), vec![1; 96]);
    let clock = Track::pictures(numbers(b"tmcd", &[0, 1, 0, 0, 2500, 100, 25 << 24]), vec![]);
    [
        pictures,
        Track {
            step: 1,
            audio_samples: Some(96),
            ..audio
        },
        Track {
            handler: b"tmcd",
            step: 400,
            samples: vec![big(&[90_000])],
            ..clock
        },
    ]
}

pub fn quicktime() -> Vec<u8> {
    movie(
        b"qt  ",
        &quicktime_tracks(),
        &atom(
            b"udta",
            &[&atom(b"\xa9cpy", &[b"\0\x06\0\0\xa9 1999"]), &[0; 4]],
        ),
    )
}

/// Two frames, behind the box that says where they are.
pub fn fragment() -> Vec<u8> {
    let frame = &Track::avc().samples[0];
    let header = |offset| {
        let run = numbers(
            b"trun",
            &[0x201, 2, offset, frame.len() as u32, frame.len() as u32],
        );
        atom(
            b"moof",
            &[
                &numbers(b"mfhd", &[0, 1]),
                &atom(b"traf", &[&numbers(b"tfhd", &[0x2_0000, 1]), &run]),
            ],
        )
    };
    [
        header(header(0).len() as u32 + 8),
        atom(b"mdat", &[frame, frame]),
    ]
    .concat()
}

/// What comes before the fragments of a movie that states `millis`.
pub fn initialisation(millis: u32) -> Vec<u8> {
    let extends = atom(
        b"mvex",
        &[
            &numbers(b"mehd", &[0, millis]),
            &numbers(b"trex", &[0, 1, 1, 100, 0, 0]),
        ],
    );
    [
        file_type(b"iso5"),
        movie_box(
            &[Track {
                samples: vec![],
                ..Track::avc()
            }],
            0,
            &extends,
        ),
    ]
    .concat()
}

pub fn fragmented() -> Vec<u8> {
    let len = fragment().len() as u32;
    let index = numbers(b"sidx", &[0, 1, 2500, 0, 0, 2, len, 200, 0, len, 200, 0]);
    [initialisation(160), index, fragment(), fragment()].concat()
}
