//! MXF of operational pattern 1a: two frames of MPEG-2 at 25 a second, and uncompressed audio.

use super::{big, codecs, ffv1, from_hex};

pub const PARTITION: &str = "060e2b34020501010d01020101";
pub const PICTURE_ELEMENT: &str = "060e2b34010201010d01030115010500";
const AUDIO_ELEMENT: &str = "060e2b34010201010d01030116010100";

pub fn packet(key: &str, value: &[u8]) -> Vec<u8> {
    [
        from_hex(key),
        big(&[0x8300_0000 | value.len() as u32]),
        value.to_vec(),
    ]
    .concat()
}

fn set(class: u8, instance: u8, properties: &[(u16, Vec<u8>)]) -> Vec<u8> {
    let identifier = [(0x3c0a, vec![instance; 16])];
    let property = |(tag, value): &(u16, Vec<u8>)| {
        [
            big(&[u32::from(*tag) << 16 | value.len() as u32]),
            value.clone(),
        ]
        .concat()
    };
    let value: Vec<_> = identifier
        .iter()
        .chain(properties)
        .flat_map(property)
        .collect();
    packet(
        &format!("060e2b34025301010d0101010101{class:02x}00"),
        &value,
    )
}

fn batch(instances: &[u8]) -> Vec<u8> {
    [
        big(&[instances.len() as u32, 16]),
        instances
            .iter()
            .flat_map(|instance| [*instance; 16])
            .collect(),
    ]
    .concat()
}

/// A track, and its sequence under the next instance.
fn track(instance: u8, id: u32, number: u32, components: &[u8]) -> Vec<u8> {
    let properties = [
        (0x4801, big(&[id])),
        (0x4804, big(&[number])),
        (0x4b01, big(&[25, 1])),
        (0x4803, vec![instance + 1; 16]),
    ];
    [
        set(0x3b, instance, &properties),
        set(
            0x0f,
            instance + 1,
            &[(0x0202, big(&[0, 2])), (0x1001, batch(components))],
        ),
    ]
    .concat()
}

fn metadata(ffv1_record: &[u8]) -> Vec<u8> {
    let date = vec![0x07, 0xd6, 1, 11, 18, 59, 25, 0];
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let mpeg_2 = vec![
        (0x3006, big(&[2])),
        (0x3004, from_hex("060e2b34040101020d01030102046001")),
        (0x3203, big(&[720])),
        (0x3202, big(&[304])),
        (0x3208, big(&[288])),
        (0x320c, vec![1]),
        (0x320e, big(&[16, 9])),
    ];
    let ffv1 = vec![
        (0x3006, big(&[2])),
        (0x3004, from_hex("060e2b340401010d0d01030102230100")),
        (0x3203, big(&[ffv1::WIDTH as u32])),
        (0x3202, big(&[ffv1::HEIGHT as u32])),
    ];
    let picture = if ffv1_record.is_empty() {
        set(0x51, 7, &mpeg_2)
    } else {
        [
            set(0x28, 7, &ffv1),
            set(0x81, 9, &[(0xffd9, ffv1_record.to_vec())]),
        ]
        .concat()
    };
    let primer = from_hex("0000000100000012ffd9060e2b340101010e0401060c01000000");
    [
        packet(&format!("{PARTITION}050100"), &primer),
        set(
            0x2f,
            1,
            &[
                (0x3b02, date.clone()),
                (0x3b06, batch(&[2])),
                (0x3b03, vec![3; 16]),
            ],
        ),
        set(
            0x30,
            2,
            &[
                (0x3c02, utf16("Lathe")),
                (0x3c04, utf16("2.1")),
                (0x3c06, date),
            ],
        ),
        set(0x18, 3, &[(0x1901, batch(&[4, 5]))]),
        set(0x36, 4, &[(0x4403, batch(&[10, 12]))]),
        track(10, 1, 0, &[20]),
        set(
            0x14,
            20,
            &[
                (0x1501, big(&[0, 900_001])),
                (0x1502, vec![0, 25]),
                (0x1503, vec![0]),
            ],
        ),
        track(12, 2, 0, &[]),
        set(
            0x37,
            5,
            &[(0x4403, batch(&[14, 16])), (0x4701, vec![6; 16])],
        ),
        track(14, 2, 0x1501_0500, &[]),
        track(16, 3, 0x1601_0100, &[]),
        set(0x44, 6, &[(0x3f01, batch(&[7, 8]))]),
        picture,
        set(
            0x48,
            8,
            &[
                (0x3006, big(&[3])),
                (0x3d03, big(&[48_000, 1])),
                (0x3d07, big(&[2])),
                (0x3d01, big(&[24])),
            ],
        ),
    ]
    .concat()
}

fn partition(kind: u8, status: u8, this: usize, footer: usize, metadata: &[u8]) -> Vec<u8> {
    let fields = big(&[
        0x1_0003,
        1,
        0,
        this as u32,
        0,
        0,
        0,
        footer as u32,
        0,
        metadata.len() as u32,
        0,
        0,
        0,
        0,
        0,
        1,
    ]);
    let pack = [
        fields,
        from_hex("060e2b34040101010d01020101010900"),
        big(&[0, 16]),
    ]
    .concat();
    [
        packet(&format!("{PARTITION}{kind:02x}{status:02x}00"), &pack),
        metadata.to_vec(),
    ]
    .concat()
}

pub struct Mxf {
    /// The header is open and has only a preface; the footer has the metadata.
    pub is_streamed: bool,
    pub essence: Vec<u8>,
    /// Without one, the pictures are MPEG-2.
    pub ffv1_record: Vec<u8>,
}

impl Default for Mxf {
    fn default() -> Self {
        let unit = [
            packet(PICTURE_ELEMENT, &codecs::mpeg_2_frame()),
            packet(AUDIO_ELEMENT, &[1; 60]),
        ];
        Self {
            is_streamed: false,
            essence: unit.concat().repeat(2),
            ffv1_record: Vec::new(),
        }
    }
}

impl Mxf {
    pub fn ffv1(record: &[u8], frame: &[u8]) -> Self {
        Self {
            is_streamed: false,
            essence: packet(PICTURE_ELEMENT, frame).repeat(2),
            ffv1_record: record.to_vec(),
        }
    }

    pub fn build(&self) -> Vec<u8> {
        let (status, first, last) = if self.is_streamed {
            (1, set(0x2f, 1, &[]), metadata(&self.ffv1_record))
        } else {
            (4, metadata(&self.ffv1_record), vec![])
        };
        let footer = partition(2, status, 0, 0, &first).len() + self.essence.len();
        let header = partition(
            2,
            status,
            0,
            if self.is_streamed { 0 } else { footer },
            &first,
        );
        let index = packet(
            &format!("{PARTITION}110100"),
            &big(&[1, 0, 0, 0, 0, footer as u32, 48]),
        );
        let index = if self.is_streamed { index } else { vec![] };
        [
            header,
            self.essence.clone(),
            partition(4, 4, footer, footer, &last),
            index,
        ]
        .concat()
    }
}
