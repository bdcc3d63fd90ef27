//! The four-character codes by which QuickTime, MP4, AVI, ASF and Matroska name picture codecs.

use super::{Codec, read_config};
use crate::parse::bmff::{FourCc, show};
use crate::parse::video::{Chroma, ColorSpace, Stream};
use crate::source::{Bytes, Fault};

const BITMAP_INFO_LEN: usize = 40;
const BI_RGB: FourCc = [0; 4];
const BI_BITFIELDS: FourCc = [3, 0, 0, 0];

/// What a code alone says of the samples.
#[derive(Clone, Copy)]
enum Samples {
    /// The codec's header says.
    Open,
    Depth(u32),
    Yuv(u32, Chroma),
    Other(u32, ColorSpace),
}

use Samples::{Depth, Open, Other, Yuv};

const YUV_420: Samples = Yuv(8, Chroma::C420);
const YUV_422: Samples = Yuv(8, Chroma::C422);
const RGB: Samples = Other(8, ColorSpace::Rgb);

/// Codes in lower case, where `?` is any character and `_` a space. The first match counts.
const CODECS: &[(&str, Codec, Samples)] = &[
    (
        "avc1 avc2 avc3 avc4 h264 x264 davc vssh dva1 dvav ai1? ai5? aivx avin",
        Codec::Avc,
        Open,
    ),
    ("hvc1 hev1 hevc h265 x265 dvh1 dvhe", Codec::Hevc, Open),
    (
        "m1v? m2v1 mp2v mpeg mpg1 mpg2 mmes pim1 hdv? xdv? xd5? xdhd xdh2 mx3? mx4? mx5?",
        Codec::MpegVideo,
        Depth(8),
    ),
    (
        "mp4v fmp4 xvid divx dx50 3iv2 m4s2 mp4s rmp4 sedg",
        Codec::Mpeg4Visual,
        Open,
    ),
    (
        "mpg4 mp41 mp42 mp43 div3 div4 3ivd",
        Codec::lossy("MPEG-4 Visual"),
        YUV_420,
    ),
    ("s263 h263 i263 u263", Codec::H263, YUV_420),
    ("h261", Codec::lossy("H.261"), YUV_420),
    ("flv1", Codec::lossy("Sorenson Spark"), YUV_420),
    ("apco apcs apcn apch", Codec::ProRes, Yuv(10, Chroma::C422)),
    ("ap4h ap4x", Codec::ProRes, Yuv(12, Chroma::C444)),
    ("icod", Codec::lossy("AIC"), YUV_420),
    (
        "dvc_ dvcp dvpp dvsd dvhd dvsl dv25 dv50 dv5n dv5p dvh? cdvc avdv avd1",
        Codec::Dv,
        Depth(8),
    ),
    ("avdn avdh", Codec::Vc3, Open),
    ("jpeg mjpg mjpa avdj avrn dmb1 ljpg", Codec::Jpeg, Open),
    ("mjpb", Codec::Jpeg, YUV_422),
    ("mjp2 mj2c j2ki", Codec::Jpeg2000, Open),
    ("png_ mpng png1", Codec::Png, Open),
    ("ffv1", Codec::Ffv1, Open),
    ("vp08 vp80", Codec::Vp8, YUV_420),
    ("vp09 vp90", Codec::Vp9, Open),
    ("av01", Codec::Av1, Open),
    ("theo", Codec::Theora, Depth(8)),
    ("vp6?", Codec::lossy("VP6"), YUV_420),
    ("wmv1", Codec::lossy("WMV1"), YUV_420),
    ("wmv2", Codec::lossy("WMV2"), YUV_420),
    ("wmv3 wmva wvc1 vc-1", Codec::VC1, YUV_420),
    ("cvid", Codec::lossy("Cinepak"), Depth(8)),
    ("svq1", Codec::lossy("Sorenson 1"), Yuv(8, Chroma::C410)),
    ("svq3", Codec::lossy("Sorenson 3"), YUV_420),
    ("iv31 iv32", Codec::lossy("Indeo 3"), Yuv(8, Chroma::C410)),
    ("iv41", Codec::lossy("Indeo 4"), Depth(8)),
    ("iv50", Codec::lossy("Indeo 5"), Depth(8)),
    ("cram msvc", Codec::lossy("Microsoft Video 1"), Open),
    (
        "rpza",
        Codec::lossy("Road Pizza"),
        Other(5, ColorSpace::Rgb),
    ),
    ("cfhd", Codec::lossy("CineForm"), Open),
    (
        "rle_ mrle \x01\0\0\0 \x02\0\0\0",
        Codec::lossless("RLE"),
        RGB,
    ),
    ("hfyu ffvh", Codec::lossless("HuffYUV"), Open),
    ("lags", Codec::lossless("Lagarith"), Depth(8)),
    ("uly0 ulh0", Codec::lossless("Ut Video"), YUV_420),
    ("uly2 ulh2", Codec::lossless("Ut Video"), YUV_422),
    ("ulrg ulra", Codec::lossless("Ut Video"), RGB),
    (
        "2vuy uyvy yuy2 yuyv yvyu yuvs yuv2 hdyc uynv y42b yv16 avui",
        Codec::Yuv,
        YUV_422,
    ),
    ("i420 iyuv yv12 nv12 nv21", Codec::Yuv, YUV_420),
    ("y41b y41p", Codec::Yuv, Yuv(8, Chroma::C411)),
    ("yvu9 yuv9", Codec::Yuv, Yuv(8, Chroma::C410)),
    ("v308 v408 ayuv 444p yv24", Codec::Yuv, Yuv(8, Chroma::C444)),
    ("v210", Codec::Yuv, Yuv(10, Chroma::C422)),
    ("v216", Codec::Yuv, Yuv(16, Chroma::C422)),
    ("v410", Codec::Yuv, Yuv(10, Chroma::C444)),
    ("y800 y8__ grey", Codec::Yuv, Other(8, ColorSpace::Grey)),
    ("raw_ dib_ 24bg \0\0\0\0 \x03\0\0\0", Codec::Rgb, RGB),
    ("bgra rgba abgr", Codec::Rgb, Other(8, ColorSpace::RgbAlpha)),
    ("r210 r10k avrp", Codec::Rgb, Other(10, ColorSpace::Rgb)),
    ("b48r", Codec::Rgb, Other(16, ColorSpace::Rgb)),
    ("b64a", Codec::Rgb, Other(16, ColorSpace::RgbAlpha)),
];

const PRORES_PROFILES: [(&FourCc, &str); 6] = [
    (b"apco", "422 Proxy"),
    (b"apcs", "422 LT"),
    (b"apcn", "422"),
    (b"apch", "422 HQ"),
    (b"ap4h", "4444"),
    (b"ap4x", "4444 XQ"),
];

fn matches(pattern: &str, code: FourCc) -> bool {
    let spelled = code.map(|byte| {
        if byte == b' ' {
            b'_'
        } else {
            byte.to_ascii_lowercase()
        }
    });
    pattern
        .bytes()
        .zip(spelled)
        .all(|(wanted, found)| wanted == found || wanted == b'?')
}

/// Sets a picture stream's codec and codec id from its code, with all that the code implies.
pub(crate) fn name_by_four_cc(stream: &mut Stream, code: FourCc) {
    let printable = code
        .iter()
        .all(|byte| byte.is_ascii_graphic() || *byte == b' ');
    stream.four_cc = printable.then_some(code);
    stream.codec_id = Some(if printable {
        show(code)
    } else {
        format!("0x{:08X}", u32::from_le_bytes(code))
    });
    stream.profile = PRORES_PROFILES
        .iter()
        .find(|(listed, _)| **listed == code)
        .map(|(_, name)| (*name).to_owned());
    let row = CODECS
        .iter()
        .find(|(patterns, ..)| patterns.split(' ').any(|pattern| matches(pattern, code)));
    let Some(&(_, codec, samples)) = row else {
        return;
    };
    stream.codec = codec;
    (
        stream.bit_depth,
        stream.picture.chroma,
        stream.picture.color_space,
    ) = match samples {
        Open => (None, None, None),
        Depth(depth) => (Some(depth), None, None),
        Yuv(depth, chroma) => (Some(depth), Some(chroma), Some(ColorSpace::Yuv)),
        Other(depth, color_space) => (Some(depth), None, Some(color_space)),
    };
}

/// Applies the bits for each pixel that a container states to a codec that stores plain RGB.
pub(crate) fn apply_pixel_depth(stream: &mut Stream, bits: u16) {
    if stream.picture.color_space == Some(ColorSpace::Rgb) && stream.bit_depth == Some(8) {
        match bits {
            15 | 16 => stream.bit_depth = Some(5),
            32 => stream.picture.color_space = Some(ColorSpace::RgbAlpha),
            _ => {}
        }
    }
}

/// Reads a `BITMAPINFOHEADER` and the codec's configuration behind it, which it returns.
pub(crate) fn read_bitmap_info<'a>(
    stream: &mut Stream,
    mut info: Bytes<'a>,
) -> Result<&'a [u8], Fault> {
    let mut header = info.part(BITMAP_INFO_LEN)?;
    // The stated length leaves out a byte of padding, but many writers state only the header's.
    let config_len = (header.u32()? as usize)
        .checked_sub(BITMAP_INFO_LEN)
        .filter(|len| *len > 0);
    let config = config_len
        .and_then(|len| info.rest().get(..len))
        .unwrap_or(info.rest());
    let size = (header.i32()?.unsigned_abs(), header.i32()?.unsigned_abs());
    stream.picture.size = stream.picture.size.or(Some(size));
    header.skip(2)?;
    let (bits, code) = (header.u16()?, header.array()?);
    name_by_four_cc(stream, code);
    // The fourth byte of a plain 32-bit bitmap is padding.
    if bits != 32 || ![BI_RGB, BI_BITFIELDS].contains(&code) {
        apply_pixel_depth(stream, bits);
    }
    // FFmpeg's variant has other depths too, but twelve bits are always 4:2:0.
    if matches("hfyu", code) || (matches("ffvh", code) && bits == 12) {
        read_huffyuv(stream, bits);
    }
    read_config(stream, config);
    Ok(config)
}

/// The low three bits of HuffYUV's depth can name its predictor.
fn read_huffyuv(stream: &mut Stream, bits: u16) {
    stream.bit_depth = Some(8);
    match bits & !7 {
        8 => stream.picture.set_yuv(Some(Chroma::C420)),
        16 => stream.picture.set_yuv(Some(Chroma::C422)),
        24 => stream.picture.color_space = Some(ColorSpace::Rgb),
        32 => stream.picture.color_space = Some(ColorSpace::RgbAlpha),
        _ => {}
    }
}
