//! FITS's words for codecs and their properties.

use crate::model::TrackKind;
use crate::parse::video::{Chroma, Codec, ColorSpace, FieldOrder, Picture, ScanType, Stream};

/// Each name covers the shapes that pass for it: 720 by 576 pixels at 59:54 is 1.366, and is "4:3".
const ASPECT_RATIOS: [(f64, f64, &str); 13] = [
    (0.54, 0.58, "9:16"),
    (1.23, 1.27, "5:4"),
    (1.30, 1.37, "4:3"),
    (1.45, 1.55, "3:2"),
    (1.55, 1.65, "16:10"),
    (1.65, 1.67, "5:3"),
    (1.74, 1.825, "16:9"),
    (1.825, 1.88, "1.85:1"),
    (2.15, 2.22, "2.2:1"),
    (2.23, 2.30, "2.25:1"),
    (2.30, 2.37, "2.35:1"),
    (2.37, 2.395, "2.39:1"),
    (2.395, 2.45, "2.40:1"),
];

/// The bits of a channel mask, by the row that the loudspeakers stand in.
const SPEAKER_ROWS: [(&str, &[(u32, &str)]); 3] = [
    (
        "Front",
        &[
            (0x1, "L"),
            (0x40, "Lc"),
            (0x4, "C"),
            (0x80, "Rc"),
            (0x2, "R"),
        ],
    ),
    ("Side", &[(0x200, "L"), (0x400, "R")]),
    ("Back", &[(0x10, "L"), (0x100, "C"), (0x20, "R")]),
];
const LOW_FREQUENCY: u32 = 0x8;

/// The codec's name, or the container's code for one that we do not know.
pub(crate) fn codec_name(stream: &Stream) -> Option<&str> {
    Some(match stream.codec {
        Codec::Unknown => return stream.codec_id.as_deref(),
        Codec::Named(name, _) => name,
        Codec::Av1 => "AV1",
        Codec::Avc => "AVC",
        Codec::Dv => "DV",
        Codec::Ffv1 => "FFV1",
        Codec::Hevc => "HEVC",
        Codec::Jpeg => "JPEG",
        Codec::Jpeg2000 => "JPEG 2000",
        Codec::Mpeg4Visual => "MPEG-4 Visual",
        Codec::MpegVideo => "MPEG Video",
        Codec::Png => "PNG",
        Codec::ProRes => "ProRes",
        Codec::Rgb => "RGB",
        Codec::Theora => "Theora",
        Codec::Vc3 => "VC-3",
        Codec::Vp8 => "VP8",
        Codec::Vp9 => "VP9",
        Codec::Yuv => "YUV",
        Codec::Aac => "AAC",
        Codec::Ac3 => "AC-3",
        Codec::Alac => "ALAC",
        Codec::Eac3 => "E-AC-3",
        Codec::Flac => "FLAC",
        Codec::MpegAudio => "MPEG Audio",
        Codec::Opus => "Opus",
        Codec::Pcm => "PCM",
        Codec::Vorbis => "Vorbis",
    })
}

/// The name of an audio codec; AAC's includes its object type.
pub(super) fn encoding(stream: &Stream) -> Option<String> {
    match (stream.codec, &stream.profile) {
        (Codec::Aac, Some(profile)) => Some(format!("AAC {profile}")),
        _ => codec_name(stream).map(str::to_owned),
    }
}

pub(super) fn family(stream: &Stream) -> Option<&str> {
    match stream.codec {
        Codec::Avc => Some("H.264"),
        Codec::Hevc => Some("H.265"),
        // Only MPEG-2 has profiles.
        Codec::MpegVideo if stream.profile.is_some() => Some("MPEG-2"),
        Codec::ProRes => Some("Apple ProRes"),
        Codec::Rgb | Codec::Yuv => Some("Uncompressed"),
        Codec::Dv | Codec::Jpeg2000 => codec_name(stream),
        _ if stream.kind == TrackKind::Audio => codec_name(stream),
        _ => None,
    }
}

pub(super) fn codec_info(codec: Codec) -> Option<&'static str> {
    match codec {
        Codec::Avc => Some("Advanced Video Codec"),
        Codec::Hevc => Some("High Efficiency Video Coding"),
        Codec::Av1 => Some("AOMedia Video 1"),
        Codec::Png => Some("Portable Network Graphic"),
        _ => None,
    }
}

pub(super) fn compression(codec: Codec) -> Option<&'static str> {
    use Codec::*;
    match codec {
        Pcm => Some("none"),
        Named(_, true) | Alac | Ffv1 | Flac | Png | Rgb | Yuv => Some("Lossless"),
        // These have a lossless mode, which their first headers do not reveal.
        Av1 | Avc | Hevc | Jpeg2000 | Vp9 => Some("Unknown"),
        Unknown => None,
        _ => Some("Lossy"),
    }
}

pub(super) fn constancy(constant: bool) -> &'static str {
    if constant { "Constant" } else { "Variable" }
}

pub(super) fn aspect_ratio(ratio: f64) -> String {
    let named = ASPECT_RATIOS
        .iter()
        .find(|(least, most, _)| (*least..*most).contains(&ratio));
    named.map_or_else(|| format!("{ratio:.3}"), |(.., name)| (*name).to_owned())
}

pub(crate) fn scan_type(scan: ScanType) -> &'static str {
    match scan {
        ScanType::Progressive => "Progressive",
        ScanType::Interlaced => "Interlaced",
        ScanType::Mbaff => "MBAFF",
    }
}

pub(crate) fn field_order(order: FieldOrder) -> &'static str {
    if order == FieldOrder::TopFirst {
        "TFF"
    } else {
        "BFF"
    }
}

pub(crate) fn chroma(chroma: Chroma) -> Option<&'static str> {
    match chroma {
        Chroma::C444 => Some("4:4:4"),
        Chroma(1, 2) => Some("4:4:0"),
        Chroma::C422 => Some("4:2:2"),
        Chroma::C420 => Some("4:2:0"),
        Chroma::C411 => Some("4:1:1"),
        Chroma(4, 2) | Chroma::C410 => Some("4:1:0"),
        _ => None,
    }
}

pub(crate) fn color_space(color_space: ColorSpace) -> &'static str {
    match color_space {
        ColorSpace::Grey => "Y",
        ColorSpace::GreyAlpha => "YA",
        ColorSpace::Yuv => "YUV",
        ColorSpace::YuvAlpha => "YUVA",
        ColorSpace::Rgb => "RGB",
        ColorSpace::RgbAlpha => "RGBA",
        ColorSpace::Xyz => "XYZ",
    }
}

/// The television system that the stream names, or that its raster and rate belong to.
pub(super) fn standard(picture: &Picture) -> Option<&'static str> {
    picture.standard.or_else(|| {
        match (picture.size?, picture.frame_rate?.to_f64().round() as u32) {
            ((704 | 720, 576), 25) => Some("PAL"),
            ((704 | 720, 480 | 486), 30) => Some("NTSC"),
            _ => None,
        }
    })
}

/// As in `Front: L C R, Side: L R, LFE`.
pub(crate) fn sound_field(mask: u32) -> Option<String> {
    let rows = SPEAKER_ROWS.iter().filter_map(|(row, speakers)| {
        let present: Vec<_> = speakers
            .iter()
            .filter(|(bit, _)| mask & bit != 0)
            .map(|(_, name)| *name)
            .collect();
        (!present.is_empty()).then(|| format!("{row}: {}", present.join(" ")))
    });
    let parts: Vec<_> = rows
        .chain((mask & LOW_FREQUENCY != 0).then(|| "LFE".to_owned()))
        .collect();
    (!parts.is_empty()).then(|| parts.join(", "))
}
