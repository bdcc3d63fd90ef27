//! Matroska: three frames of FFV1 at 25 a second with PCM beside them, a CRC on each top-level element, and indexes.

use super::ffv1::{self, HEIGHT, Record, WIDTH};

pub const SEGMENT: u32 = 0x1853_8067;
pub const SEEK_HEAD: u32 = 0x114d_9b74;
pub const INFO: u32 = 0x1549_a966;
pub const TRACKS: u32 = 0x1654_ae6b;
pub const CLUSTER: u32 = 0x1f43_b675;
pub const CUES: u32 = 0x1c53_bb6b;
pub const TAGS: u32 = 0x1254_c367;
pub const KEYFRAME: u8 = 0x80;

fn id_bytes(id: u32) -> Vec<u8> {
    id.to_be_bytes()[id.leading_zeros() as usize / 8..].to_vec()
}

/// A size takes two bytes, or eight if it must.
pub fn element(id: u32, body: &[u8]) -> Vec<u8> {
    let size = match body.len() {
        short @ ..0x3fff => (0x4000 | short as u16).to_be_bytes().to_vec(),
        long => (1 << 56 | long as u64).to_be_bytes().to_vec(),
    };
    [&id_bytes(id), &size, body].concat()
}

pub fn unsized_element(id: u32, body: &[u8]) -> Vec<u8> {
    [&id_bytes(id), &[0xff][..], body].concat()
}

pub fn number(id: u32, value: u64) -> Vec<u8> {
    let unused = if value > u32::MAX.into() { 0 } else { 4 };
    element(id, &value.to_be_bytes()[unused..])
}

pub fn master(id: u32, children: &[Vec<u8>]) -> Vec<u8> {
    element(id, &children.concat())
}

fn protected(id: u32, children: &[Vec<u8>]) -> Vec<u8> {
    let mut crc = flate2::Crc::new();
    crc.update(&children.concat());
    master(
        id,
        &[element(0xbf, &crc.sum().to_le_bytes()), children.concat()],
    )
}

pub fn block(track: u8, time: i16, flags: u8, data: &[u8]) -> Vec<u8> {
    element(
        0xa3,
        &[&[0x80 | track][..], &time.to_be_bytes(), &[flags], data].concat(),
    )
}

pub fn seek(id: u32, position: usize) -> Vec<u8> {
    master(
        0x4dbb,
        &[
            element(0x53ab, &id_bytes(id)),
            number(0x53ac, position as u64),
        ],
    )
}

pub fn tags(name: &str, value: &str) -> Vec<u8> {
    let simple = master(
        0x67c8,
        &[
            element(0x45a3, name.as_bytes()),
            element(0x4487, value.as_bytes()),
        ],
    );
    master(TAGS, &[master(0x7373, &[master(0x63c0, &[]), simple])])
}

/// The children of a TrackEntry: its number, UID, type and codec.
pub fn track(track: u64, kind: u64, codec: &str) -> Vec<Vec<u8>> {
    vec![
        number(0xd7, track),
        number(0x73c5, 100 + track),
        number(0x83, kind),
        element(0x86, codec.as_bytes()),
    ]
}

pub fn video_track(codec: &str, (width, height): (u64, u64)) -> Vec<Vec<u8>> {
    [
        track(1, 1, codec),
        vec![
            master(0xe0, &[number(0xb0, width), number(0xba, height)]),
            number(0x23_e383, 40_000_000),
        ],
    ]
    .concat()
}

pub fn ffv1_track(record: &[u8], size: (u64, u64)) -> Vec<Vec<u8>> {
    [video_track("V_FFV1", size), vec![element(0x63a2, record)]].concat()
}

/// Two 16-bit channels at 100 Hz.
pub fn pcm_track() -> Vec<Vec<u8>> {
    let audio = master(
        0xe1,
        &[
            element(0xb5, &100f32.to_be_bytes()),
            number(0x9f, 2),
            number(0x6264, 16),
        ],
    );
    [track(2, 2, "A_PCM/INT/LIT"), vec![audio]].concat()
}

pub struct Matroska {
    /// The DocType, its version and its read version; then any others.
    pub header: Vec<Vec<u8>>,
    pub info: Vec<Vec<u8>>,
    pub tracks: Vec<Vec<Vec<u8>>>,
    pub blocks: Vec<Vec<u8>>,
    /// Top-level elements after the Cues. The SeekHead lists the first `listed` of them.
    pub more: Vec<Vec<u8>>,
    pub listed: usize,
    pub cue_track: u64,
}

impl Default for Matroska {
    fn default() -> Self {
        let blocks = [0, 40, 80].map(|time| {
            [
                block(1, time, KEYFRAME, &ffv1::frame()),
                block(2, time, KEYFRAME, &[7; 16]),
            ]
        });
        Self {
            header: vec![
                element(0x4282, b"matroska"),
                number(0x4287, 4),
                number(0x4285, 2),
            ],
            info: vec![
                element(0x4d80, b"Spool 1"),
                element(0x5741, b"Lathe 2"),
                element(0x4489, &120f64.to_be_bytes()),
                element(0x4461, &86_400_000_000_000u64.to_be_bytes()),
            ],
            tracks: vec![
                ffv1_track(&Record::default().build(), (WIDTH, HEIGHT)),
                pcm_track(),
            ],
            blocks: blocks.concat(),
            more: vec![tags("TIMECODE", "10:00:00:01")],
            listed: usize::MAX,
            cue_track: 1,
        }
    }
}

impl Matroska {
    pub fn ebml(&self) -> Vec<u8> {
        master(0x1a45_dfa3, &self.header)
    }

    /// Info, Tracks and the Cluster.
    pub fn content(&self) -> [Vec<u8>; 3] {
        let entries: Vec<_> = self
            .tracks
            .iter()
            .map(|children| master(0xae, children))
            .collect();
        [
            protected(INFO, &self.info),
            protected(TRACKS, &entries),
            protected(CLUSTER, &[number(0xe7, 0), self.blocks.concat()]),
        ]
    }

    /// The header, and a Segment of just these elements.
    pub fn with_segment(&self, elements: &[Vec<u8>]) -> Vec<u8> {
        [self.ebml(), master(SEGMENT, elements)].concat()
    }

    pub fn build(&self) -> Vec<u8> {
        let content = self.content();
        let listed = self.listed.min(self.more.len()) + 4;
        let seek_head_len = protected(SEEK_HEAD, &vec![seek(INFO, 0); listed]).len();
        let cluster = (seek_head_len + content[0].len() + content[1].len()) as u64;
        let cue = master(
            0xbb,
            &[
                number(0xb3, 0),
                master(0xb7, &[number(0xf7, self.cue_track), number(0xf1, cluster)]),
            ],
        );
        let elements = [&content[..], &[protected(CUES, &[cue])], &self.more].concat();
        let entry = |index: usize| {
            let id = u32::from_be_bytes(*elements[index].first_chunk().unwrap());
            seek(id, seek_head_len + elements[..index].concat().len())
        };
        self.with_segment(&[
            protected(SEEK_HEAD, &Vec::from_iter((0..listed).map(entry))),
            elements.concat(),
        ])
    }
}

/// One VP8 keyframe.
pub fn webm() -> Matroska {
    let mut file = Matroska {
        tracks: vec![video_track("V_VP8", (16, 16))],
        ..Matroska::default()
    };
    file.header[0] = element(0x4282, b"webm");
    file.blocks = vec![block(
        1,
        0,
        KEYFRAME,
        b"\x50\0\0\x9d\x01\x2a\x10\0\x10\0\0\0",
    )];
    file
}
