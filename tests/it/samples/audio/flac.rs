//! FLAC: four frames of 32 samples, in two 16-bit channels at 44.1 kHz.

use super::{comments, crc, pack};

pub struct Flac {
    pub block_sizes: (u64, u64),
    pub max_frame_size: u64,
    pub channels: u64,
    pub bits: u64,
    pub total_samples: u64,
    pub md5: [u8; 16],
    /// The type and body of each block after STREAMINFO.
    pub blocks: Vec<(u8, Vec<u8>)>,
    pub frames: Vec<Vec<u8>>,
}

impl Default for Flac {
    fn default() -> Self {
        Self {
            block_sizes: (32, 32),
            max_frame_size: 0,
            channels: 2,
            bits: 16,
            total_samples: 128,
            md5: [0; 16],
            blocks: vec![(4, comments(&["title=Bells"]))],
            frames: (0..4).map(|number| frame(number, false)).collect(),
        }
    }
}

impl Flac {
    pub fn stream_info(&self) -> Vec<u8> {
        let sizes = [
            (16, self.block_sizes.0),
            (16, self.block_sizes.1),
            (24, 0),
            (24, self.max_frame_size),
        ];
        let shape = [
            (20, 44_100),
            (3, self.channels - 1),
            (5, self.bits - 1),
            (36, self.total_samples),
        ];
        [pack(&sizes), pack(&shape), self.md5.to_vec()].concat()
    }

    pub fn build(&self) -> Vec<u8> {
        self.with_blocks(&[&[(0, self.stream_info())], &self.blocks[..]].concat())
    }

    pub fn with_blocks(&self, blocks: &[(u8, Vec<u8>)]) -> Vec<u8> {
        let blocks = blocks
            .iter()
            .enumerate()
            .map(|(index, (kind, body))| block(*kind, index + 1 == blocks.len(), body));
        [
            b"fLaC".to_vec(),
            blocks.flatten().collect(),
            self.frames.concat(),
        ]
        .concat()
    }
}

pub fn block(kind: u8, last: bool, body: &[u8]) -> Vec<u8> {
    [
        &pack(&[(1, last.into()), (7, kind.into()), (24, body.len() as u64)]),
        body,
    ]
    .concat()
}

/// The left channel is predicted and Rice-coded, and the side channel is constant.
pub fn frame(number: u8, variable: bool) -> Vec<u8> {
    let mut frame = vec![0xff, 0xf8 | u8::from(variable), 0x69, 0x88, number, 31];
    frame.push(crc(8, 0x07, 0, &frame) as u8);
    let predictor = [
        (8, 32 << 1),
        (16, 1000),
        (4, 2),
        (5, 1),
        (3, 2),
        (2, 0),
        (4, 0),
        (4, 3),
    ];
    let residual: Vec<_> = (0..31)
        .flat_map(|index| [(index % 3 + 1, 1), (3, u64::from(index))])
        .collect();
    frame.extend(pack(
        &[&predictor[..], &residual, &[(8, 0), (17, 7)]].concat(),
    ));
    frame.extend((crc(16, 0x8005, 0, &frame) as u16).to_be_bytes());
    frame
}
