//! MPEG program and transport streams, at 25 frames a second.

use super::{big, codecs, from_hex};
use crate::samples::audio::{crc, pack};

const FRAME_TICKS: u64 = 3600;
const MAP: u16 = 0x1000;
pub const PICTURES: u16 = 0x100;
const AUDIO: u16 = 0x101;

/// A packet of an elementary stream, with its time stamp.
pub fn packet(id: u8, stamp: u64, payload: &[u8]) -> Vec<u8> {
    let stamp = pack(&[
        (4, 2),
        (3, stamp >> 30),
        (1, 1),
        (15, stamp >> 15),
        (1, 1),
        (15, stamp),
        (1, 1),
    ]);
    [
        &[0, 0, 1, id][..],
        &(payload.len() as u16 + 8).to_be_bytes(),
        &[0x80, 0x80, 5],
        &stamp,
        payload,
    ]
    .concat()
}

pub fn pack_header() -> Vec<u8> {
    from_hex("000001ba440004000401018963f8")
}

/// One pack of MPEG-2 video for each frame.
pub fn program_stream(frames: u64) -> Vec<u8> {
    let frame = codecs::mpeg_2_frame();
    (0..frames)
        .flat_map(|index| [pack_header(), packet(0xe0, index * FRAME_TICKS, &frame)].concat())
        .collect()
}

#[derive(Default)]
struct Multiplexer {
    packets: Vec<Vec<u8>>,
    counters: std::collections::HashMap<u16, u8>,
}

impl Multiplexer {
    fn send(&mut self, pid: u16, unit: &[u8]) {
        for (index, part) in unit.chunks(182).enumerate() {
            let counter = self.counters.entry(pid).or_default();
            let header = pack(&[
                (8, 0x47),
                (2, (index == 0).into()),
                (14, pid.into()),
                (4, 3),
                (4, (*counter).into()),
            ]);
            *counter = (*counter + 1) % 16;
            let adaptation = [
                vec![183 - part.len() as u8, 0],
                vec![0xff; 182 - part.len()],
            ]
            .concat();
            self.packets
                .push([header, adaptation, part.to_vec()].concat());
        }
    }

    fn send_table(&mut self, pid: u16, table: u8, body: &[u8]) {
        let section = [&[table, 0xb0, body.len() as u8 + 9, 0, 1, 0xc1, 0, 0], body].concat();
        self.send(
            pid,
            &[
                &[0],
                &section[..],
                &big(&[crc(32, 0x04c1_1db7, u32::MAX, &section)]),
            ]
            .concat(),
        );
    }
}

/// The two tables, then one packet of a stream of a private type.
pub fn private_transport_stream() -> Vec<u8> {
    let mut stream = Multiplexer::default();
    stream.send_table(0, 0, &big(&[1 << 16 | 0xe000 | u32::from(MAP)]));
    stream.send_table(MAP, 2, &from_hex("e100f000c7e100f000"));
    stream.send(PICTURES, &packet(0xbd, 0, &[7; 400]));
    stream.packets.concat()
}

/// The two tables, then H.264 in three packets for each frame, with a frame of AC-3 after all but the first.
pub fn transport_packets(frames: u64, first_stamp: u64) -> Vec<Vec<u8>> {
    let mut stream = Multiplexer::default();
    stream.send_table(0, 0, &big(&[1 << 16 | 0xe000 | u32::from(MAP)]));
    stream.send_table(MAP, 2, &from_hex("e100f0001be100f00006e101f0036a0100"));
    for index in 0..frames {
        stream.send(
            PICTURES,
            &packet(
                0xe0,
                first_stamp + index * FRAME_TICKS,
                &codecs::frame(codecs::AVC_422_STREAM, 400),
            ),
        );
        if index > 0 {
            stream.send(
                AUDIO,
                &packet(
                    0xbd,
                    first_stamp + index * 2880,
                    &codecs::frame(codecs::AC3_FRAME, 768),
                ),
            );
        }
    }
    stream.packets
}
