//! The four bytes that start each frame (ISO/IEC 11172-3, 2.4.2.3).

/// Kilobits per second by index, for layers I, II and III. Index 0 is the free format.
const MPEG_1_BIT_RATES: [[u16; 15]; 3] = [
    [
        0, 32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448,
    ],
    [
        0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384,
    ],
    [
        0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320,
    ],
];
/// For layer I, and for layers II and III.
const MPEG_2_BIT_RATES: [[u16; 15]; 2] = [
    [
        0, 32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256,
    ],
    [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
];
const MPEG_1_SAMPLE_RATES: [u32; 3] = [44_100, 48_000, 32_000];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Version {
    Mpeg1,
    Mpeg2,
    /// The unofficial extension to yet lower sample rates.
    Mpeg25,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FrameHeader {
    pub version: Version,
    /// 1, 2 or 3.
    pub layer: u8,
    /// A CRC follows the header.
    pub protected: bool,
    /// Bits per second; zero in the free format.
    pub bit_rate: u32,
    pub sample_rate: u32,
    pub padded: bool,
    pub channels: u8,
}

impl FrameHeader {
    pub(crate) const LEN: usize = 4;

    /// The header at the start of `bytes`, if there is one.
    #[inline]
    pub(crate) fn parse(bytes: &[u8]) -> Option<Self> {
        let &[0xff, second @ 0xe0..=0xff, third, fourth] = bytes.first_chunk()? else {
            return None;
        };
        let (version, halvings) = match second >> 3 & 3 {
            3 => (Version::Mpeg1, 0),
            2 => (Version::Mpeg2, 1),
            0 => (Version::Mpeg25, 2),
            _ => return None,
        };
        let layer = Some(4 - (second >> 1 & 3)).filter(|layer| *layer < 4)?;
        let bit_rates = match version {
            Version::Mpeg1 => &MPEG_1_BIT_RATES[usize::from(layer - 1)],
            _ => &MPEG_2_BIT_RATES[usize::from(layer > 1)],
        };
        Some(Self {
            version,
            layer,
            protected: second & 1 == 0,
            bit_rate: u32::from(*bit_rates.get(usize::from(third >> 4))?) * 1000,
            sample_rate: MPEG_1_SAMPLE_RATES.get(usize::from(third >> 2 & 3))? >> halvings,
            padded: third & 2 != 0,
            channels: if fourth >> 6 == 3 { 1 } else { 2 },
        })
    }

    /// Samples in the frame, for each channel.
    pub(crate) fn samples(&self) -> u32 {
        match (self.layer, self.version) {
            (1, _) => 384,
            (2, _) | (_, Version::Mpeg1) => 1152,
            _ => 576,
        }
    }

    /// Bytes in the frame, with the header. The free format does not state it.
    pub(crate) fn frame_len(&self) -> Option<usize> {
        let slots = self.samples() / 8 / self.slot_len() * self.bit_rate / self.sample_rate;
        (self.bit_rate != 0).then(|| (slots * self.slot_len()) as usize + self.padding())
    }

    pub(crate) fn padding(&self) -> usize {
        if self.padded {
            self.slot_len() as usize
        } else {
            0
        }
    }

    fn slot_len(&self) -> u32 {
        if self.layer == 1 { 4 } else { 1 }
    }
}
