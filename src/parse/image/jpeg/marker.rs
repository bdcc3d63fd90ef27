//! The second byte of each marker (T.81, table B.1), and its name in messages.

pub(super) const TEM: u8 = 0x01;
pub(super) const SOF0: u8 = 0xc0;
pub(super) const DHT: u8 = 0xc4;
pub(super) const JPG: u8 = 0xc8;
pub(super) const DAC: u8 = 0xcc;
pub(super) const SOF15: u8 = 0xcf;
pub(super) const RST0: u8 = 0xd0;
pub(super) const RST7: u8 = 0xd7;
pub(super) const SOI: u8 = 0xd8;
pub(super) const EOI: u8 = 0xd9;
pub(super) const SOS: u8 = 0xda;
pub(super) const DQT: u8 = 0xdb;
pub(super) const DNL: u8 = 0xdc;
pub(super) const DRI: u8 = 0xdd;
pub(super) const DHP: u8 = 0xde;
pub(super) const APP0: u8 = 0xe0;
pub(super) const APP15: u8 = 0xef;
/// The frame header of JPEG-LS (T.87).
pub(super) const SOF55: u8 = 0xf7;
pub(super) const COM: u8 = 0xfe;
pub(super) const PREFIX: u8 = 0xff;

/// What a marker starts, to follow "the".
pub(super) fn name(marker: u8) -> &'static str {
    match marker {
        DHT => "Huffman table",
        DAC => "arithmetic coding table",
        SOF0..=SOF15 | SOF55 | DHP => "frame header",
        RST0..=RST7 => "restart marker",
        SOI => "start of an image",
        EOI => "end of the image",
        SOS => "scan header",
        DQT => "quantization table",
        DNL => "number of lines",
        DRI => "restart interval",
        APP0..=APP15 => "metadata segment",
        COM => "comment",
        _ => "undefined marker",
    }
}
