//! The fields of a track of moving pictures.

use super::spelling::{self, thousandths};
use super::stream::{Container, Track};
use super::tags;
use crate::conformance::policy::reading::Reading;
use crate::model::Rational;
use crate::parse::bmff::show;
use crate::parse::video::{Chroma, Codec, ScanType, Stream, ffv1};
use crate::tools::video::words;

const NANOSECONDS: i64 = 1_000_000_000;

pub(super) fn field(track: Track, name: &str) -> Reading {
    let (stream, picture) = (track.stream, &track.stream.picture);
    match name {
        "Width" => Reading::if_measured(picture.size.map(|size| size.0)),
        "Height" => Reading::if_measured(picture.size.map(|size| size.1)),
        "PixelAspectRatio" => Reading::if_measured(aspects(stream).map(|both| thousandths(both.0))),
        "DisplayAspectRatio" => {
            Reading::if_measured(aspects(stream).map(|both| thousandths(both.1)))
        }
        "FrameRate" => {
            Reading::if_measured(frame_rate(track).map(|rate| thousandths(rate.to_f64())))
        }
        "FrameRate_Num" => Reading::if_measured(exact_rate(track).map(Rational::numerator)),
        "FrameRate_Den" => Reading::if_measured(exact_rate(track).map(Rational::denominator)),
        "FrameRate_Mode" => frame_rate_mode(track),
        "FrameCount" if track.container == Container::Other => Reading::Unmeasured,
        "FrameCount" => Reading::if_measured(picture.frame_count),
        "Standard" => standard(track),
        "colour_description_present"
        | "colour_range"
        | "colour_primaries"
        | "transfer_characteristics"
        | "matrix_coefficients" => colour(track, name),
        // MediaInfo names ProRes in Matroska, but does not look at its frames.
        _ if stream.codec == Codec::ProRes && track.container == Container::Matroska => {
            track.field(name)
        }
        _ => coding(track, name),
    }
}

/// What the codec's headers say.
fn coding(track: Track, name: &str) -> Reading {
    let (stream, picture) = (track.stream, &track.stream.picture);
    match (name, stream.codec) {
        ("BitDepth", Codec::ProRes) => Reading::Absent,
        ("BitDepth", Codec::Yuv) if stream.four_cc == Some(*b"2vuy") => Reading::Absent,
        ("BitDepth", Codec::Yuv) if stream.bit_depth != Some(10) => Reading::Unmeasured,
        ("BitDepth", _) => Reading::if_measured(stream.bit_depth),
        ("ColorSpace", Codec::ProRes) if picture.chroma == Some(Chroma::C444) => {
            Reading::Unmeasured
        }
        ("ColorSpace", Codec::Vp8 | Codec::Vp9) => Reading::Unmeasured,
        ("ColorSpace", _) => Reading::if_measured(picture.color_space.map(words::color_space)),
        ("ChromaSubsampling", Codec::Ffv1) if picture.color_space.is_some() => {
            Reading::if_stated(picture.chroma.and_then(words::chroma))
        }
        ("ChromaSubsampling", _) => Reading::if_measured(picture.chroma.and_then(words::chroma)),
        ("ScanType", _) => Reading::if_measured(scan(track).map(words::scan_type)),
        ("ScanOrder", _) => match (scan(track), picture.field_order) {
            (Some(ScanType::Progressive), None) => Reading::Absent,
            (Some(ScanType::Progressive) | None, _) => Reading::Unmeasured,
            (_, order) => Reading::if_measured(order.map(words::field_order)),
        },
        ("Format_Version", _) => version(stream),
        ("Format_Profile", _) => profile_part(stream, 0),
        ("Format_Level", _) => profile_part(stream, 1),
        ("Format_Tier", Codec::Hevc) => profile_part(stream, 2),
        ("Encoded_Library", Codec::ProRes) => prores_encoder(stream),
        // Only a sequence of still images has these.
        ("Format_Compression" | "Format_Settings_Endianness", codec) if is_well_known(codec) => {
            Reading::Absent
        }
        _ => ffv1_setting(stream, name).unwrap_or_else(|| track.field(name)),
    }
}

/// The codecs of which we read all that MediaInfo does about colour, and whose fields we know.
fn is_well_known(codec: Codec) -> bool {
    use Codec::*;
    matches!(codec, Avc | Hevc | MpegVideo | ProRes | Ffv1 | Yuv | Dv)
}

/// The shape of a pixel, and that of the whole picture whatever its clean aperture.
fn aspects(stream: &Stream) -> Option<(f64, f64)> {
    let (width, height) = stream
        .picture
        .size
        .filter(|size| size.0 > 0 && size.1 > 0)?;
    let stored = f64::from(width) / f64::from(height);
    Some(match stream.picture.pixel_aspect {
        Some(pixel) => (pixel, pixel * stored),
        None => {
            let display = stream.picture.display_aspect()?;
            (display / stored, display)
        }
    })
}

pub(super) fn frame_rate(track: Track) -> Option<Rational> {
    let stream = track.stream;
    // MediaInfo takes H.264's clock for a rate only where the stream says that it is fixed.
    if track.container == Container::Other && matches!(stream.codec, Codec::Avc | Codec::Hevc) {
        return None;
    }
    let rate = stream.picture.frame_rate?;
    // It prefers a muxer's statistics, whose rounded duration misleads it about a short file.
    let has_statistics = tags::find(&stream.listing.tags, "NUMBER_OF_FRAMES").is_some();
    let is_short = stream.playing_time().is_none_or(|time| time.as_secs() < 60);
    (!(has_statistics && is_short && rate.denominator() != 1)).then_some(rate)
}

/// The rate where MediaInfo gives it as a fraction in lowest terms.
fn exact_rate(track: Track) -> Option<Rational> {
    let rate = frame_rate(track)?;
    let is_given = match (track.container, rate.denominator()) {
        (Container::Matroska, 1) => NANOSECONDS.checked_rem(rate.numerator()) == Some(0),
        (_, 1) => true,
        (container, 1001) => container != Container::Dv,
        _ => false,
    };
    is_given.then_some(rate)
}

fn frame_rate_mode(track: Track) -> Reading {
    match (track.container, track.stream.picture.constant_frame_rate) {
        (Container::Dv, _) | (Container::Matroska | Container::Mp4, Some(true)) => {
            Reading::of("CFR")
        }
        (Container::Mp4, Some(false)) => Reading::of("VFR"),
        _ => Reading::Unmeasured,
    }
}

fn standard(track: Track) -> Reading {
    let picture = &track.stream.picture;
    let rate = frame_rate(track).map(|rate| thousandths(rate.to_f64()));
    match (picture.standard, picture.size, rate.as_deref()) {
        (Some(named), ..) => Reading::of(named),
        (_, Some((720, 576)), Some("25.000")) => Reading::of("PAL"),
        (_, Some((720, 480 | 486)), Some("29.970")) => Reading::of("NTSC"),
        (_, Some((_, 480 | 486 | 576)) | None, _) => Reading::Unmeasured,
        _ => Reading::Absent,
    }
}

/// MediaInfo does not heed Matroska's word that pictures are progressive.
fn scan(track: Track) -> Option<ScanType> {
    let picture = &track.stream.picture;
    match (track.container, picture.scan) {
        (Container::Matroska, Some(ScanType::Progressive))
            if !is_well_known(track.stream.codec) =>
        {
            None
        }
        (Container::Matroska, Some(ScanType::Progressive)) => picture.coded_scan,
        (Container::Matroska, Some(_)) if picture.coded_scan == Some(ScanType::Progressive) => None,
        (_, scan) => scan,
    }
}

fn colour(track: Track, name: &str) -> Reading {
    let colour = track.stream.picture.colour;
    let value = match name {
        "colour_primaries" => colour.primaries.and_then(spelling::primaries),
        "transfer_characteristics" => colour.transfer.and_then(spelling::transfer),
        "matrix_coefficients" => colour.matrix.and_then(spelling::matrix),
        "colour_range" => colour
            .is_full_range
            .map(|is_full| if is_full { "Full" } else { "Limited" }),
        _ => colour.is_described.then_some("Yes"),
    };
    if is_well_known(track.stream.codec) && track.container != Container::Mxf {
        Reading::if_stated(value)
    } else {
        Reading::if_measured(value)
    }
}

fn version(stream: &Stream) -> Reading {
    match stream.codec {
        Codec::Ffv1 => Reading::if_measured(stream.profile.as_ref()),
        Codec::ProRes => Reading::if_measured(stream.picture.prores_origin.map(|origin| origin.0)),
        // Only MPEG-2 has profiles.
        Codec::MpegVideo if stream.profile.is_some() => Reading::of(2),
        Codec::Avc | Codec::Hevc | Codec::Yuv | Codec::Dv => Reading::Absent,
        _ => Reading::Unmeasured,
    }
}

/// Of the profile, the level and the tier, as in `Main@L4.1@High`.
fn profile_part(stream: &Stream, index: usize) -> Reading {
    if matches!(stream.codec, Codec::Ffv1 | Codec::Yuv) {
        return Reading::Absent;
    }
    let part = stream
        .profile
        .as_ref()
        .and_then(|all| all.split('@').nth(index));
    Reading::if_measured(part.map(|part| match part.as_bytes() {
        [b'L', b'0'..=b'9', ..] => &part[1..],
        _ => part,
    }))
}

fn prores_encoder(stream: &Stream) -> Reading {
    match stream.picture.prores_origin.map(|origin| origin.1).as_ref() {
        Some(b"apl0") => Reading::of("Apple"),
        // MediaInfo spells out these makers' names too.
        Some(b"arri" | b"aja0") => Reading::Present,
        Some(code) if code.iter().all(u8::is_ascii_graphic) => Reading::of(show(*code)),
        _ => Reading::Unmeasured,
    }
}

/// `None` for a field that is no setting of FFV1.
fn ffv1_setting(stream: &Stream, name: &str) -> Option<Reading> {
    // Versions 0 and 1 have no record, no slices and no checksums.
    let record = || ffv1::Parameters::from_record(&stream.picture.ffv1_record, 0).ok();
    Some(match name {
        "extra/MaxSlicesCount" | "Format_Settings_SliceCount" => match record() {
            Some(record) => Reading::of(record.raster.0.saturating_mul(record.raster.1)),
            // Later versions of MediaInfo count the slices of other codecs too.
            None if stream.codec != Codec::Ffv1 && name.starts_with("Format") => {
                Reading::Unmeasured
            }
            None => Reading::Absent,
        },
        "extra/ErrorDetectionType" => {
            let has_checksums = record().is_some_and(|record| record.slice_crcs);
            Reading::if_stated(has_checksums.then_some("Per slice"))
        }
        "extra/coder_type" => Reading::if_measured(record().map(|record| {
            if record.golomb {
                "Golomb Rice"
            } else {
                "Range Coder"
            }
        })),
        "Format_Settings_GOP" => match stream.codec {
            Codec::ProRes | Codec::Yuv | Codec::Dv => Reading::Absent,
            _ => Reading::if_measured(record().is_some_and(|record| record.intra).then_some("N=1")),
        },
        _ => return None,
    })
}
