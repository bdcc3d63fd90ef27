//! ASF: four frames at 30 a second, one in each packet, beside a declared stream of audio.

use super::avi::bitmap_info;
use super::{from_hex, little};
use crate::samples::audio::chunked::format_fields;

pub const DATA: &str = "3626b2758e66cf11a6d900aa0062ce6c";
pub const ENCRYPTION: &str = "fbb3112223bdd211b4b700a0c955fc6e";
const PACKET_LEN: u32 = 64;

pub fn object(guid: &str, body: &[u8]) -> Vec<u8> {
    [
        from_hex(guid),
        little(&[body.len() as u32 + 24, 0]),
        body.to_vec(),
    ]
    .concat()
}

fn stream(media: &str, number: u8, format: &[u8]) -> Vec<u8> {
    let fields = [
        &from_hex(media),
        &[0; 24][..],
        &little(&[format.len() as u32, 0]),
        &[number, 0, 0, 0, 0, 0],
        format,
    ];
    object("9107dcb7b7a9cf118ee600c00c205365", &fields.concat())
}

fn packet(number: u8, millis: u32) -> Vec<u8> {
    let header = [
        0x82, 0, 0, 0x08, 0x5d, 7, 0, 0, 0, 0, 0, 0, 0x81, number, 0, 0, 0, 0, 8,
    ];
    [
        &header[..],
        &little(&[30, 3000 + millis]),
        &[0x55; 30],
        &[0; 7],
    ]
    .concat()
}

pub struct Asf {
    pub has_pictures: bool,
    pub is_broadcast: bool,
    /// Further objects of the header.
    pub extra: Vec<u8>,
}

impl Default for Asf {
    fn default() -> Self {
        Self {
            has_pictures: true,
            is_broadcast: false,
            extra: Vec::new(),
        }
    }
}

impl Asf {
    fn header(&self, file_len: usize) -> Vec<u8> {
        // 2001-09-09T01:46:40Z
        let created = (11_644_473_600u64 + 1_000_000_000) * 10_000_000;
        let sizes = [file_len as u64, created, 4, 31_340_000, 0, 3000]
            .map(u64::to_le_bytes)
            .concat();
        let flags = little(&[self.is_broadcast.into(), PACKET_LEN, PACKET_LEN, 0]);
        let properties = object(
            "a1dcab8c47a9cf118ee400c00c205365",
            &[vec![0; 16], sizes, flags].concat(),
        );
        let audio = |number| {
            stream(
                "409e69f84d5bcf11a8fd00805f5c442b",
                number,
                &format_fields(0x161, 2, 743, 16),
            )
        };
        let format = [vec![0; 11], bitmap_info(b"WMV2", (160, 120), &[])].concat();
        let first = if self.has_pictures {
            stream("c0ef19bc4d5bcf11a8fd00805f5c442b", 1, &format)
        } else {
            audio(1)
        };
        let objects = [
            vec![3, 0, 0, 0, 1, 2],
            properties,
            first,
            audio(2),
            self.extra.clone(),
        ]
        .concat();
        object("3026b2758e66cf11a6d900aa0062ce6c", &objects)
    }

    pub fn build(&self) -> Vec<u8> {
        let packets: Vec<_> = (0..)
            .zip([0, 33, 67, 100])
            .flat_map(|(number, millis)| packet(number, millis))
            .collect();
        let fields = [vec![0; 16], little(&[4, 0]), vec![1, 1]].concat();
        let data = if self.is_broadcast {
            [object(DATA, &fields), packets].concat()
        } else {
            object(DATA, &[fields, packets].concat())
        };
        [self.header(self.header(0).len() + data.len()), data].concat()
    }
}
