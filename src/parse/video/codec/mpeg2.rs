//! The headers of MPEG-1 and MPEG-2 video (ITU-T H.262, 6.2), up to the first picture's.

use super::{look_up, nal, pick};
use crate::parse::bits::Bits;
use crate::parse::video::{Aspect, Chroma, FieldOrder, ScanType, Stream, Timecode, rate_of};

const FIRST_SLICE: u8 = 0x01;
const SEQUENCE: u8 = 0xb3;
const EXTENSION: u8 = 0xb5;
const GROUP: u8 = 0xb8;

const SEQUENCE_EXTENSION: u32 = 1;
const DISPLAY_EXTENSION: u32 = 2;
const PICTURE_EXTENSION: u32 = 8;
const TOP_FIELD: u32 = 1;
const WHOLE_FRAME: u32 = 3;

const FRAME_RATES: [(u64, u64); 9] = [
    (0, 0),
    (24_000, 1001),
    (24, 1),
    (25, 1),
    (30_000, 1001),
    (30, 1),
    (50, 1),
    (60_000, 1001),
    (60, 1),
];
/// MPEG-1 gives a pixel's height, in ten-thousandths of its width.
const PIXEL_HEIGHTS: [u32; 15] = [
    0, 10_000, 6735, 7031, 7615, 8055, 8437, 8935, 9157, 9815, 10_255, 10_695, 10_950, 11_575,
    12_015,
];
const DISPLAY_ASPECTS: [(u32, (u32, u32)); 3] = [(2, (4, 3)), (3, (16, 9)), (4, (221, 100))];
const PROFILES: [(u32, &str); 5] = [
    (1, "High"),
    (2, "Spatial"),
    (3, "SNR"),
    (4, "Main"),
    (5, "Simple"),
];
const LEVELS: [(u32, &str); 4] = [(4, "High"), (6, "High 1440"), (8, "Main"), (10, "Low")];
const ESCAPED_PROFILES: [(u32, &str); 2] = [(0x82, "4:2:2@High"), (0x85, "4:2:2@Main")];

pub(super) fn read(stream: &mut Stream, data: &[u8]) -> Option<()> {
    let mut headers = nal::after_start_codes(data).filter_map(<[u8]>::split_first);
    let aspect_code = read_sequence(
        stream,
        &mut Bits::new(headers.find(|(code, _)| **code == SEQUENCE)?.1),
    )?;
    for (code, body) in headers.take_while(|(code, _)| **code != FIRST_SLICE) {
        let bits = &mut Bits::new(body);
        match (*code, code.eq(&EXTENSION).then(|| bits.take(4)).flatten()) {
            (GROUP, _) => stream.picture.timecode = read_timecode(bits),
            (_, Some(SEQUENCE_EXTENSION)) => read_sequence_extension(stream, bits, aspect_code)?,
            (_, Some(DISPLAY_EXTENSION)) => {
                stream.picture.standard = nal::standard(bits.take(3)?);
                nal::read_colour(&mut stream.picture, bits)?;
            }
            (_, Some(PICTURE_EXTENSION)) => read_picture_extension(stream, bits)?,
            _ => {}
        }
    }
    Some(())
}

/// Reads the header as MPEG-1, and returns the aspect code, which MPEG-2 reads otherwise.
fn read_sequence(stream: &mut Stream, bits: &mut Bits) -> Option<u32> {
    let picture = &mut stream.picture;
    picture.size = Some((bits.take(12)?, bits.take(12)?));
    let aspect_code = bits.take(4)?;
    picture.aspect =
        pick(&PIXEL_HEIGHTS, aspect_code).and_then(|height| Aspect::pixel(10_000, height));
    picture.frame_rate =
        pick(&FRAME_RATES, bits.take(4)?).and_then(|(frames, seconds)| rate_of(frames, seconds));
    picture.scan = Some(ScanType::Progressive);
    picture.set_yuv(Some(Chroma::C420));
    stream.bit_depth = Some(8);
    Some(aspect_code)
}

fn read_sequence_extension(stream: &mut Stream, bits: &mut Bits, aspect_code: u32) -> Option<()> {
    let code = bits.take(8)?;
    let plain = || {
        Some(format!(
            "{}@{}",
            look_up(&PROFILES, code >> 4)?,
            look_up(&LEVELS, code & 0xf)?
        ))
    };
    stream.profile = look_up(&ESCAPED_PROFILES, code)
        .map(str::to_owned)
        .or_else(plain);
    let picture = &mut stream.picture;
    picture.aspect = look_up(&DISPLAY_ASPECTS, aspect_code)
        .and_then(|(width, height)| Aspect::display(width, height));
    picture.scan = Some(ScanType::from_interlaced(!bits.flag()?));
    picture.chroma = Chroma::from_format(bits.take(2)?);
    let (width, height) = picture.size?;
    picture.size = Some((width | bits.take(2)? << 12, height | bits.take(2)? << 12));
    bits.skip(22)?; // Bit rate, buffer size and low delay
    let (rate, times, over) = (
        picture.frame_rate?,
        u64::from(bits.take(2)?) + 1,
        u64::from(bits.take(5)?) + 1,
    );
    picture.frame_rate = rate_of(
        rate.numerator().unsigned_abs() * times,
        rate.denominator() * over,
    );
    Some(())
}

/// An interlaced sequence can hold progressive frames, as film on DVD does.
fn read_picture_extension(stream: &mut Stream, bits: &mut Bits) -> Option<()> {
    bits.skip(18)?; // Motion ranges and precision
    let (structure, top_first) = (bits.take(2)?, bits.flag()?);
    bits.skip(7)?;
    let picture = &mut stream.picture;
    if bits.flag()? {
        picture.scan = Some(ScanType::Progressive);
    } else {
        let top_first = if structure == WHOLE_FRAME {
            top_first
        } else {
            structure == TOP_FIELD
        };
        picture.field_order = Some(FieldOrder::from_top_first(top_first));
    }
    Some(())
}

fn read_timecode(bits: &mut Bits) -> Option<Timecode> {
    let (drop_frame, hours, minutes) = (bits.flag()?, bits.take(5)?, bits.take(6)?);
    bits.skip(1)?;
    Timecode::new([hours, minutes, bits.take(6)?, bits.take(6)?], drop_frame)
}
