//! EBUCore 1.5.

use std::time::Duration;

use super::one_of;
use crate::model::{
    ByteOrder, DateTime, Element, Field, FitsOutput, Rational, Track, TrackFacts, TrackKind, Video,
};
use crate::write::url;
use crate::write::xml::Vocabulary;

const EBU: Vocabulary = Vocabulary {
    prefix: "ebucore",
    namespace: "urn:ebu:metadata-schema:ebuCore_2014",
};
const DC: Vocabulary = Vocabulary {
    prefix: "dc",
    namespace: "http://purl.org/dc/elements/1.1/",
};
const RATE_MODES: &[&str] = &["constant", "variable"];

/// Each loudspeaker's place: from left to right, and from front to rear.
const SPEAKERS: &[(&str, &str, i32, i32)] = &[
    ("Front", "L", -100, 0),
    ("Front", "C", 0, 0),
    ("Front", "R", 100, 0),
    ("Side", "L", -100, -100),
    ("Side", "R", 100, -100),
    ("Back", "L", -100, -200),
    ("Back", "C", 0, -200),
    ("Back", "R", 100, -200),
];

pub(super) fn main(report: &FitsOutput, video: &Video) -> Element {
    let tracks = |kind| {
        video
            .tracks
            .values()
            .filter(move |track| track.kind == kind)
    };
    let comment =
        |label, text: Option<&str>| Some(EBU.value("comment", text)?.attribute("typeLabel", label));
    let container = [
        comment(
            "format",
            Some(
                video
                    .format
                    .value()
                    .map_or(report.identity().format(), String::as_str),
            ),
        ),
        comment(
            "formatProfile",
            video.format_profile.value().map(String::as_str),
        ),
    ];
    let duration = millis(&video.duration).map(|count| {
        EBU.element("editUnitNumber")
            .attribute("editRate", 1000)
            .text(count)
    });
    let info = &report.file_info;
    let whole = [
        EBU.group("containerFormat", container),
        EBU.group(
            "start",
            [EBU.value(
                "timecode",
                video
                    .timecode_start
                    .value()
                    .filter(|code| is_timecode(code)),
            )],
        ),
        EBU.group("duration", [duration]),
        EBU.value("fileSize", long(&info.size)),
        EBU.value("fileName", info.file_name.value()),
        labelled("mimeType", Some(report.identity().mime_type())),
        EBU.value(
            "locator",
            info.file_path
                .value()
                .map(|path| url::encode_path(path.as_bytes())),
        ),
        attribute("String", "overallBitRate", video.bit_rate.value()),
        date("dateCreated", video.date_created.value()),
        date("dateModified", video.date_modified.value()),
    ];
    let formats = tracks(TrackKind::Video)
        .map(video_format)
        .chain(tracks(TrackKind::Audio).map(audio_format));
    let parts = formats
        .chain(tracks(TrackKind::Audio).map(speakers))
        .chain(whole);
    EBU.root(
        "ebuCoreMain",
        [EBU.group("coreMetadata", [EBU.group("format", parts)])],
    )
}

fn labelled(name: &str, label: Option<impl ToString>) -> Option<Element> {
    Some(EBU.element(name).attribute("typeLabel", label?))
}

fn attribute(kind: &str, label: &str, value: Option<impl ToString>) -> Option<Element> {
    Some(
        EBU.value(&format!("technicalAttribute{kind}"), value)?
            .attribute("typeLabel", label),
    )
}

fn long(field: &Field<u64>) -> Option<i64> {
    (*field.value()?).try_into().ok()
}

fn millis(field: &Field<Duration>) -> Option<i64> {
    ((field.value()?.as_micros() + 500) / 1000).try_into().ok()
}

fn lower(field: &Field<String>) -> Option<String> {
    field.value().map(|text| text.to_lowercase())
}

/// The schema's pattern: hours below 24, minutes and seconds below 60, and two to five digits of frames.
fn is_timecode(code: &str) -> bool {
    let below = |digits: &str, limit| {
        digits.len() == 2 && digits.bytes().all(|b| b.is_ascii_digit()) && digits < limit
    };
    let parts: Vec<_> = code.splitn(3, ':').collect();
    let [hours, minutes, rest] = parts[..] else {
        return false;
    };
    let Some((seconds, frames)) = rest.split_once([':', ';', '.', ',']) else {
        return false;
    };
    let frames_fit = (2..=5).contains(&frames.len()) && frames.bytes().all(|b| b.is_ascii_digit());
    below(hours, "24") && below(minutes, "60") && below(seconds, "60") && frames_fit
}

fn date(name: &str, date: Option<&DateTime>) -> Option<Element> {
    let iso = date?.to_string();
    let mut parts = iso.split('T');
    Some(
        EBU.element(name)
            .optional("startDate", parts.next())
            .optional("startTime", parts.next()),
    )
}

fn codec(facts: &TrackFacts) -> Option<Element> {
    let identifier = facts
        .codec_id
        .value()
        .map(|id| DC.root("identifier", []).text(id));
    let parts = [
        EBU.group("codecIdentifier", [identifier]),
        EBU.value("name", facts.codec_name.value()),
        EBU.value("version", facts.codec_version.value()),
        EBU.value("family", facts.codec_family.value()),
    ];
    EBU.group("codec", parts)
}

/// A whole number of frames, and the factor that makes it exact: 30 times 1000/1001.
fn frame_rate(rate: &Rational) -> Option<Element> {
    let whole = (rate.to_f64().round() as u64).max(1);
    let factor = Rational::new(rate.numerator(), rate.denominator().checked_mul(whole)?)?;
    let element = EBU
        .element("frameRate")
        .attribute("factorNumerator", factor.numerator());
    Some(
        element
            .attribute("factorDenominator", factor.denominator())
            .text(i64::try_from(whole).ok()?),
    )
}

/// From `16:9`, `2.35:1` or `1.422`.
fn aspect_ratio(ratio: &str) -> Option<Element> {
    let (width, height) = ratio.split_once(':').unwrap_or((ratio, "1"));
    let width = Rational::from_f64(width.parse().ok()?)?;
    let ratio = Rational::new(
        width.numerator(),
        width.denominator().checked_mul(height.parse().ok()?)?,
    )?;
    let factors = [
        EBU.value("factorNumerator", Some(ratio.numerator())),
        EBU.value("factorDenominator", Some(ratio.denominator())),
    ];
    Some(
        EBU.group("aspectRatio", factors)?
            .attribute("typeLabel", "display"),
    )
}

/// The last of the string attributes and the first of the long ones, which both kinds of track have.
fn common_attributes(facts: &TrackFacts) -> [Option<Element>; 6] {
    [
        attribute(
            "String",
            "byteOrder",
            facts.byte_order.value().map(|order| {
                if *order == ByteOrder::Big {
                    "big"
                } else {
                    "little"
                }
            }),
        ),
        attribute("String", "delay", facts.delay.value()),
        attribute("String", "compression", lower(&facts.compression)),
        attribute("Long", "streamSize", long(&facts.track_size)),
        attribute("Long", "bitDepth", long(&facts.bit_depth)),
        attribute("Long", "duration", millis(&facts.duration)),
    ]
}

fn video_format(Track { id, facts, .. }: &Track) -> Option<Element> {
    let pixels =
        |name, field: &Field<u64>| Some(EBU.value(name, field.value())?.attribute("unit", "pixel"));
    let order = one_of(&facts.scanning_order, &["TFF", "BFF"])
        .map(|order| if order == "TFF" { "top" } else { "bottom" });
    let measures = [
        pixels("width", &facts.width),
        pixels("height", &facts.height),
        facts.frame_rate.value().and_then(frame_rate),
        facts
            .aspect_ratio
            .value()
            .and_then(|ratio| aspect_ratio(ratio)),
        labelled("videoEncoding", facts.video_data_encoding.value()),
        codec(facts),
        EBU.value("bitRate", facts.bit_rate.value()),
        EBU.value("bitRateMode", one_of(&facts.bit_rate_mode, RATE_MODES)),
        EBU.value(
            "scanningFormat",
            one_of(
                &facts.scanning_format,
                &["interlaced", "progressive", "mixed"],
            ),
        ),
        EBU.value("scanningOrder", order),
        Some(EBU.element("videoTrack").optional("trackId", *id)),
        attribute(
            "String",
            "chromaSubsampling",
            facts.chroma_subsampling.value(),
        ),
        attribute("String", "colorspace", facts.color_space.value()),
        attribute("String", "frameRateMode", lower(&facts.frame_rate_mode)),
        attribute(
            "String",
            "broadcastStandard",
            facts.broadcast_standard.value(),
        ),
    ];
    let frames = attribute("Long", "frameCount", long(&facts.frame_count));
    EBU.group(
        "videoFormat",
        measures
            .into_iter()
            .chain(common_attributes(facts))
            .chain([frames]),
    )
}

fn audio_format(Track { id, facts, .. }: &Track) -> Option<Element> {
    let measures = [
        labelled("audioEncoding", facts.audio_data_encoding.value()),
        codec(facts),
        labelled("audioTrackConfiguration", facts.sound_field.value()),
        EBU.value("samplingRate", long(&facts.sampling_rate)),
        EBU.value("sampleSize", facts.bit_depth.value()),
        EBU.value("bitRate", facts.bit_rate.value()),
        EBU.value("bitRateMode", one_of(&facts.bit_rate_mode, RATE_MODES)),
        Some(EBU.element("audioTrack").optional("trackId", *id)),
        EBU.value("channels", facts.channels.value()),
    ];
    let samples = attribute("Long", "sampleCount", long(&facts.num_samples));
    EBU.group(
        "audioFormat",
        measures
            .into_iter()
            .chain(common_attributes(facts))
            .chain([samples]),
    )
}

/// From a `soundField` such as `Front: L C R, Side: L R, LFE`.
fn speakers(track: &Track) -> Option<Element> {
    let rows = track
        .facts
        .sound_field
        .value()?
        .split(',')
        .filter_map(|row| row.trim().split_once(':'));
    let places = rows.flat_map(|(row, sides)| {
        sides.split_whitespace().filter_map(move |side| {
            SPEAKERS
                .iter()
                .find(|speaker| (speaker.0, speaker.1) == (row, side))
        })
    });
    let channel = |&(_, _, x, y): &(&str, &str, i32, i32)| {
        let position = |axis, value| {
            Some(
                EBU.element("position")
                    .attribute("coordinate", axis)
                    .text(value),
            )
        };
        EBU.group(
            "audioChannelFormat",
            [EBU.group("audioBlockFormat", [position("x", x), position("y", y)])],
        )
    };
    EBU.group("audioFormatExtended", places.map(channel))
}
