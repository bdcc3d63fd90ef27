//! Codecs whose every frame is a picture of its own: ProRes, VC-3, JPEG, JPEG 2000 and PNG.

use super::{look_up, pick};
use crate::parse::image::jpeg2000::codestream;
use crate::parse::video::{Chroma, ColorSpace, FieldOrder, ScanType, Stream};
use crate::source::Bytes;

pub(super) const PRORES_MARK: &[u8] = b"icpf";
pub(super) const JPEG_START: &[u8] = b"\xff\xd8";
pub(super) const PNG_SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";

const JPEG_APP0: u8 = 0xe0;
const CINEMA_PROFILES: [(u32, &str); 2] = [(3, "D-Cinema 2k"), (4, "D-Cinema 4k")];
const DNXHR_PROFILES: [(u32, &str); 5] = [
    (1270, "RI@444"),
    (1271, "RI@HQX"),
    (1272, "RI@HQ"),
    (1273, "RI@SQ"),
    (1274, "RI@LB"),
];

fn side(high: u8, low: u8) -> u32 {
    u16::from_be_bytes([high, low]).into()
}

/// SMPTE RDD 36, 5.1.
pub(super) fn read_prores(stream: &mut Stream, frame: &[u8]) -> Option<()> {
    let header = frame
        .get(4..)?
        .strip_prefix(PRORES_MARK)?
        .first_chunk::<18>()?;
    let [_, _, v0, v1, e0, e1, e2, e3, w0, w1, h0, h1, format, ..] = *header;
    let [.., primaries, transfer, matrix, alpha] = *header;
    let picture = &mut stream.picture;
    picture.prores_origin = Some((u16::from_be_bytes([v0, v1]), [e0, e1, e2, e3]));
    picture.colour.describe([primaries, transfer, matrix]);
    picture.size = Some((side(w0, w1), side(h0, h1)));
    picture.chroma = Chroma::from_format((format >> 6).into());
    picture.color_space = Some(if alpha & 0xf == 0 {
        ColorSpace::Yuv
    } else {
        ColorSpace::YuvAlpha
    });
    picture.field_order = look_up(
        &[(1, FieldOrder::TopFirst), (2, FieldOrder::BottomFirst)],
        (format >> 2 & 3).into(),
    );
    picture.scan = Some(ScanType::from_interlaced(picture.field_order.is_some()));
    Some(())
}

/// DNxHD and DNxHR: SMPTE ST 2019-1, 7.2.
pub(super) fn read_vc3(stream: &mut Stream, frame: &[u8]) -> Option<()> {
    let header = frame
        .first_chunk::<0x2d>()
        .filter(|header| header.starts_with(&[0, 0]))?;
    let interlaced = header[5] & 2 != 0;
    stream.bit_depth = Some(look_up(
        &[(1, 8), (2, 10), (3, 12)],
        (header[0x21] >> 5).into(),
    )?);
    stream.profile = look_up(&DNXHR_PROFILES, side(header[0x2a], header[0x2b])).map(str::to_owned);
    let picture = &mut stream.picture;
    picture.size = Some((
        side(header[0x1a], header[0x1b]),
        side(header[0x18], header[0x19]) << u8::from(interlaced),
    ));
    picture.scan = Some(ScanType::from_interlaced(interlaced));
    picture.chroma = pick(
        &[Chroma::C422, Chroma::C420, Chroma::C444],
        (header[0x2c] >> 5 & 3).into(),
    );
    picture.color_space = Some(if header[0x2c] & 1 == 0 {
        ColorSpace::Yuv
    } else {
        ColorSpace::Rgb
    });
    Some(())
}

/// Finds the frame header (ITU-T T.81, B.2.2). Motion JPEG leaves out tables, so it is no file for the JPEG parser.
pub(super) fn read_jpeg(stream: &mut Stream, frame: &[u8]) -> Option<()> {
    let mut rest = Bytes::big(frame.strip_prefix(JPEG_START)?, 0);
    loop {
        rest.u8().ok().filter(|byte| *byte == 0xff)?;
        let marker = std::iter::from_fn(|| rest.u8().ok()).find(|byte| *byte != 0xff)?;
        let len = rest.u16().ok()?.checked_sub(2)?;
        match (marker, rest.take(len.into()).ok()?) {
            // The OpenDML marker says whether this is a frame or one of two fields.
            (JPEG_APP0, [b'A', b'V', b'I', b'1', field, ..]) => {
                stream.picture.scan = Some(ScanType::from_interlaced(*field != 0));
            }
            (0xc0..=0xc3 | 0xc9..=0xcb, header) => return read_jpeg_frame_header(stream, header),
            _ => {}
        }
    }
}

fn read_jpeg_frame_header(stream: &mut Stream, header: &[u8]) -> Option<()> {
    let ([precision, h0, h1, w0, w1, _], components) = header.split_first_chunk()?;
    stream.bit_depth = Some((*precision).into());
    let picture = &mut stream.picture;
    picture.size = Some((side(*w0, *w1), side(*h0, *h1)));
    match components.as_chunks::<3>().0 {
        [_] => picture.set_yuv(None),
        [[b'R', ..], [b'G', ..], [b'B', ..]] => picture.color_space = Some(ColorSpace::Rgb),
        [[_, luma, _], [_, chroma, _], _] => {
            let (across, down) = (
                (luma >> 4).checked_div(chroma >> 4)?,
                (luma & 0xf).checked_div(chroma & 0xf)?,
            );
            picture.set_yuv(Some(Chroma(across.into(), down.into())));
        }
        _ => {}
    }
    Some(())
}

/// The codestream can stand alone, in a `jp2c` box, or at the end of a whole JP2 file.
pub(super) fn read_jpeg_2000(stream: &mut Stream, frame: &[u8]) -> Option<()> {
    let size =
        codestream::Size::read(frame[memchr::memmem::find(frame, codestream::START)?..].into())
            .ok()?;
    stream.bit_depth = Some(size.components.first()?.bits() as u32);
    stream.profile = look_up(&CINEMA_PROFILES, size.capabilities.into()).map(str::to_owned);
    let picture = &mut stream.picture;
    picture.size = Some((size.image[0] as u32, size.image[1] as u32));
    // Three whole components can be RGB or YUV; only the container can say.
    match size.components[..] {
        [_] => picture.set_yuv(None),
        [_, chroma, ..] if chroma.separation != [1, 1] => {
            picture.set_yuv(Some(Chroma(
                chroma.separation[0].into(),
                chroma.separation[1].into(),
            )));
        }
        _ if stream.profile.is_some() => picture.color_space = Some(ColorSpace::Xyz),
        _ => {}
    }
    Some(())
}

pub(super) fn read_png(stream: &mut Stream, frame: &[u8]) -> Option<()> {
    use ColorSpace::{Grey, GreyAlpha, Rgb, RgbAlpha};
    let mut header = Bytes::big(
        frame
            .strip_prefix(PNG_SIGNATURE)?
            .strip_prefix(b"\0\0\0\x0dIHDR")?,
        0,
    );
    stream.picture.size = Some((header.u32().ok()?, header.u32().ok()?));
    let [depth, color_type] = header.array().ok()?.map(u32::from);
    stream.bit_depth = Some(depth);
    stream.picture.color_space = look_up(
        &[(0, Grey), (2, Rgb), (3, Rgb), (4, GreyAlpha), (6, RgbAlpha)],
        color_type,
    );
    Some(())
}
