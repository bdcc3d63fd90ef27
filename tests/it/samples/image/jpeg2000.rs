//! JPEG 2000 codestreams with real packet headers, in the order that T.800, B.12, spells out.
//!
//! There are two layers, two resolutions and two components, the second of half the size. A
//! precinct covers 32 by 32 samples, and has one code-block in each band. Each precinct codes its
//! lengths in its own number of bits, and the second component has a length for each pass, so a
//! packet cannot be taken for another's.

use super::jpeg::segment;
use super::{HEIGHT, WIDTH, big};

/// Layer, resolution, component and precinct.
pub type Packet = [usize; 4];

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Headers {
    #[default]
    WithData,
    PackedInTileParts,
    PackedInMainHeader,
}

#[derive(Clone)]
pub struct Codestream {
    pub order: u8,
    pub packets: Vec<Packet>,
    /// The body of a POC segment.
    pub changes: Vec<u8>,
    pub packets_per_part: usize,
    pub headers: Headers,
    pub has_markers: bool,
    pub block_style: u8,
    /// For each layer, the passes that a code-block has in each of its segments.
    pub segments: [Vec<usize>; 2],
    /// The data of each segment.
    pub data: Vec<u8>,
}

impl Default for Codestream {
    fn default() -> Self {
        Self {
            order: 0,
            packets: packets(0),
            changes: Vec::new(),
            packets_per_part: usize::MAX,
            headers: Headers::default(),
            has_markers: false,
            block_style: 0,
            segments: [vec![1], vec![3]],
            data: vec![0x5a; 5],
        }
    }
}

pub fn packets(order: u8) -> Vec<Packet> {
    let all = (0..2 * 2 * 2 * 4).map(|index| [index / 16, index / 8 % 2, index / 4 % 2, index % 4]);
    let mut packets: Vec<_> = all
        .filter(|[.., component, precinct]| *component == 0 || *precinct == 0)
        .collect();
    // All precincts of one number start at the same place.
    packets.sort_by_key(|&[layer, resolution, component, place]| match order {
        0 => [layer, resolution, component, place],
        1 => [resolution, layer, component, place],
        2 => [resolution, place, component, layer],
        3 => [place, component, resolution, layer],
        _ => [component, place, resolution, layer],
    });
    packets
}

/// The bytes of a header, in which only seven bits follow 0xFF.
fn stuffed(bits: &str) -> Vec<u8> {
    let (mut digits, mut bytes) = (bits.bytes().peekable(), Vec::new());
    while digits.peek().is_some() || bytes.last() == Some(&0xff) {
        let count = 8 - usize::from(bytes.last() == Some(&0xff));
        bytes.push((0..count).fold(0, |byte, _| byte << 1 | digits.next().unwrap_or(0) & 1));
    }
    bytes
}

impl Codestream {
    /// The header, and the data.
    fn packet(&self, [layer, resolution, component, precinct]: Packet) -> (Vec<u8>, Vec<u8>) {
        let widening = 7 + resolution * 5 + component * 4 + precinct;
        let mut segments = self.segments[layer].clone();
        if component == 1 {
            segments = vec![1; segments.iter().sum()];
        }
        let passes = match segments.iter().sum::<usize>() {
            1 => "0".into(),
            2 => "10".into(),
            count @ ..6 => format!("11{:02b}", count - 3),
            count => format!("1111{:05b}", count - 6),
        };
        let mut block = match layer {
            0 => format!("11{passes}{}0", "1".repeat(widening)),
            _ => format!("1{passes}0"),
        };
        for passes in &segments {
            let width = 3 + widening + passes.ilog2() as usize;
            block += &format!("{:0width$b}", self.data.len());
        }
        let bands = 1 + 2 * resolution;
        let mut header = stuffed(&format!("1{}", block.repeat(bands)));
        if self.has_markers {
            header.extend([0xff, 0x92]);
        }
        (header, self.data.repeat(bands * segments.len()))
    }

    pub fn bytes(&self) -> Vec<u8> {
        let numbered: Vec<_> = self.packets.iter().enumerate().collect();
        let (mut parts, mut main_headers) = (Vec::new(), vec![0]);
        for (number, packets) in numbered.chunks(self.packets_per_part).enumerate() {
            let (mut headers, mut body) = (Vec::new(), vec![0xff, 0x93]);
            for (sequence, packet) in packets {
                let (header, data) = self.packet(**packet);
                if self.has_markers {
                    body.extend(segment(0x91, &big(2, &[*sequence])));
                }
                match self.headers {
                    Headers::WithData => body.extend(header),
                    _ => headers.extend(header),
                }
                body.extend(data);
            }
            main_headers.extend([big(4, &[headers.len()]), headers.clone()].concat());
            if self.headers == Headers::PackedInTileParts {
                body.splice(..0, segment(0x61, &[vec![0], headers].concat()));
            }
            let start = [
                big(2, &[0]),
                big(4, &[12 + body.len()]),
                big(1, &[number, 0]),
            ];
            parts.extend([segment(0x90, &start.concat()), body].concat());
        }
        let size = [
            big(2, &[0]),
            big(4, &[WIDTH, HEIGHT, 0, 0, WIDTH, HEIGHT, 0, 0]),
            vec![0, 2, 7, 1, 1, 7, 2, 2],
        ];
        let style = if self.has_markers { 7 } else { 1 };
        let mut file = [
            vec![0xff, 0x4f],
            segment(0x51, &size.concat()),
            segment(
                0x52,
                &[
                    style,
                    self.order,
                    0,
                    2,
                    0,
                    1,
                    4,
                    4,
                    self.block_style,
                    1,
                    0x44,
                    0x55,
                ],
            ),
            segment(
                0x53,
                &[1, 1, 1, 4, 4, self.block_style & 1 | 4, 1, 0x44, 0x55],
            ),
            segment(0x5c, &[0x40; 5]),
        ]
        .concat();
        if !self.changes.is_empty() {
            file.extend(segment(0x5f, &self.changes));
        }
        if self.headers == Headers::PackedInMainHeader {
            file.extend(segment(0x60, &main_headers));
        }
        [file, parts, vec![0xff, 0xd9]].concat()
    }
}
