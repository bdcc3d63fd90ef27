//! AES57-2011, for an audio file with one face and one region.

use sha2::{Digest, Sha256};

use super::positive;
use crate::formats::{self, Format};
use crate::model::codec::{AudioOrder, Codec};
use crate::model::{Audio, Element, FitsOutput};
use crate::tools::digest::hex;
use crate::write::xml::{Vocabulary, XSI};

const AES: Vocabulary = Vocabulary {
    prefix: "aes",
    namespace: "http://www.aes.org/audioObject",
};
/// Each channel is an element; a damaged header can claim any number.
const MOST_STREAMS: u64 = 256;

/// XML IDs that differ between files, so that several objects can stand in one METS document.
struct Ids(String);

impl Ids {
    fn new(report: &FitsOutput) -> Self {
        let info = &report.file_info;
        let names = [&info.file_path, &info.file_name, &info.md5_checksum]
            .map(|field| field.value().map_or("", String::as_str));
        Self(hex(&Sha256::digest(names.join("\0"))[..12]))
    }

    fn of(&self, part: &str) -> String {
        format!("{part}_{}", self.0)
    }

    fn element(&self, name: &str, part: &str, label: &str) -> Element {
        AES.element(name)
            .attribute("ID", self.of(part))
            .attribute("label", label)
    }
}

pub(super) fn audio_object(report: &FitsOutput, audio: &Audio) -> Element {
    let (ids, identity) = (Ids::new(report), report.identity());
    let name = report
        .file_info
        .file_name
        .value()
        .map_or("", String::as_str);
    let parts = [
        Some(
            AES.element("format")
                .optional("specificationVersion", identity.version().value())
                .text(identity.format()),
        ),
        AES.value("appSpecificData", audio.software.value()),
        AES.value("audioDataEncoding", audio.audio_data_encoding.value()),
        audio
            .byte_order
            .value()
            .map(|order| AudioOrder::write(order, AES.element("byteOrder"))),
        AES.value("firstSampleOffset", long(audio.offset.value().copied())),
        AES.value(
            "audioDataBlockSize",
            long(audio.block_align.value().copied()),
        ),
        Some(
            AES.element("use")
                .attribute("useType", "OTHER")
                .attribute("otherType", "unknown"),
        ),
        Some(
            AES.element("primaryIdentifier")
                .attribute("identifierType", "FILE_NAME")
                .text(name),
        ),
        Some(face(&ids, audio)),
        Some(
            AES.element("formatList")
                .child(format_region(&ids, report, audio)),
        ),
    ];
    AES.root("audioObject", parts)
        .attribute("xmlns:xsi", XSI)
        .attribute("ID", ids.of("AUDIO_OBJECT"))
        .attribute("analogDigitalFlag", "FILE_DIGITAL")
        .attribute("disposition", "")
        .attribute("schemaVersion", "1.0.0")
}

fn long(value: Option<u64>) -> Option<i64> {
    value?.try_into().ok()
}

fn face(ids: &Ids, audio: &Audio) -> Element {
    let channels = audio.channels.value().copied().unwrap_or(0);
    let stream = |number| {
        let assignment = AES
            .element("channelAssignment")
            .attribute("channelNum", number);
        let stream = ids.element(
            "stream",
            &format!("STREAM_{number}"),
            &format!("stream {number}"),
        );
        stream
            .attribute("faceRegionRef", ids.of("REGION"))
            .child(assignment)
    };
    let region = ids
        .element("region", "REGION", "region 1")
        .attribute("formatRef", ids.of("FORMAT_REGION"))
        .attribute("faceRef", ids.of("FACE"))
        .child(time_range("timeRange", audio))
        .child(AES.element("numChannels").text(channels))
        .with((0..channels.clamp(1, MOST_STREAMS)).map(stream));
    let face = ids
        .element("face", "FACE", "face 1")
        .attribute("direction", "NONE");
    face.attribute("audioObjectRef", ids.of("AUDIO_OBJECT"))
        .child(time_range("timeline", audio))
        .child(region)
}

/// In samples where they are counted, otherwise in milliseconds.
fn time_range(name: &str, audio: &Audio) -> Element {
    let units = |name, count: Option<i64>, rate: u64| {
        AES.element(name)
            .attribute("editRate", rate)
            .text(count.unwrap_or(0))
    };
    let rate = positive(&audio.sample_rate);
    let duration = match rate.zip(audio.num_samples.value()) {
        Some((rate, samples)) => units("duration", long(Some(*samples)), rate),
        None => units(
            "duration",
            audio
                .duration
                .value()
                .and_then(|time| time.as_millis().try_into().ok()),
            1000,
        ),
    };
    AES.element(name)
        .child(units(
            "startTime",
            long(rate.and(audio.time.value().copied())),
            rate.unwrap_or(1),
        ))
        .child(duration)
}

fn format_region(ids: &Ids, report: &FitsOutput, audio: &Audio) -> Element {
    let by_count = match audio.channels.value() {
        Some(1) => Some("MONO"),
        Some(2) => Some("STEREO"),
        Some(3..) => Some("SURROUND"),
        _ => None,
    };
    let facts = [
        AES.value("bitDepth", positive(&audio.bit_depth)),
        AES.value("sampleRate", audio.sample_rate.value()),
        AES.value("wordSize", positive(&audio.word_size)),
        AES.value(
            "soundField",
            audio.sound_field.value().map(String::as_str).or(by_count),
        ),
        bitrate_reduction(report, audio),
    ];
    let region = ids
        .element("formatRegion", "FORMAT_REGION", "format region 1")
        .attribute("xsi:type", "aes:formatRegionType");
    region
        .attribute("ownerRef", ids.of("REGION"))
        .with(facts.into_iter().flatten())
}

/// Only for a codec that is known to be lossless or lossy: the schema has no way to say neither.
fn bitrate_reduction(report: &FitsOutput, audio: &Audio) -> Option<Element> {
    let format = Format::named(report.identity().format());
    let codec = audio
        .audio_data_encoding
        .value()
        .map_or(report.identity().format(), String::as_str);
    let mentions = |words: &[&str]| words.iter().any(|word| codec.contains(word));
    let lossless = mentions(&["FLAC", "ALAC", "Lossless"]);
    let is_mp3 = format == Some(&formats::MP3);
    if !(lossless || is_mp3 || mentions(&["MPEG", "AAC", "Vorbis", "Opus", "WMA", "AC-3", "ADPCM"]))
    {
        return None;
    }
    let rate = audio.bit_rate.value().or(audio.avg_bit_rate.value());
    let fixed = is_mp3
        && audio
            .avg_bit_rate
            .value()
            .is_none_or(|average| Some(average) == audio.bit_rate.value());
    let facts = [
        ("codecName", codec),
        ("codecNameVersion", ""),
        (
            "codecCreatorApplication",
            audio.software.value().map_or("", String::as_str),
        ),
        ("codecCreatorApplicationVersion", ""),
        (
            "codecQuality",
            if lossless {
                "CODE_REGENERATING"
            } else {
                "LOSSY"
            },
        ),
        ("dataRate", &rate.map(u64::to_string).unwrap_or_default()),
        ("dataRateMode", if fixed { "FIXED" } else { "VARIABLE" }),
    ];
    AES.group(
        "bitrateReduction",
        facts.map(|(name, value)| AES.value(name, Some(value))),
    )
}
