//! The video genre.

use std::time::Duration;

use serde_json::{Value as Json, json};

use super::codec::{
    Bits, Codec, Count, Date, Integer, Millis, Pixels, Thousandths, TrackOrder, Words,
};
use super::record::{Record, record};
use super::serial::serde_as_json;
use super::{ByteOrder, DateTime, Element, Rational};

record! {
    /// Technical metadata of a file with moving pictures.
    Video {
        location: String as Words = "location",
        mime_type: String as Words = "mimeType",
        format: String as Words = "format",
        format_profile: String as Words = "formatProfile",
        duration: Duration as Millis = "duration",
        timecode_start: String as Words = "timecodeStart",
        /// Bits per second.
        bit_rate: u64 as Count = "bitRate",
        date_created: DateTime as Date = "dateCreated",
        date_modified: DateTime as Date = "dateModified",
        image_width: u64 as Count = "imageWidth",
        image_height: u64 as Count = "imageHeight",
        frame_rate: Rational as Thousandths = "frameRate",
        audio_sample_rate: u64 as Count = "audioSampleRate",
        channels: u64 as Count = "channels",
        /// A list.
        tracks: Track as TrackList = "track",
    }
}

record! {
    /// Technical metadata of one track.
    TrackFacts {
        video_data_encoding: String as Words = "videoDataEncoding",
        audio_data_encoding: String as Words = "audioDataEncoding",
        codec_id: String as Words = "codecId",
        codec_cc: String as Words = "codecCC",
        codec_version: String as Words = "codecVersion",
        codec_name: String as Words = "codecName",
        codec_family: String as Words = "codecFamily",
        codec_info: String as Words = "codecInfo",
        compression: String as Words = "compression",
        byte_order: ByteOrder as TrackOrder = "byteOrder",
        bit_depth: u64 as Bits = "bitDepth",
        /// Bits per second.
        bit_rate: u64 as Count = "bitRate",
        bit_rate_mode: String as Words = "bitRateMode",
        duration: Duration as Millis = "duration",
        /// In milliseconds.
        delay: i64 as Integer = "delay",
        /// In bytes.
        track_size: u64 as Count = "trackSize",
        width: u64 as Pixels = "width",
        height: u64 as Pixels = "height",
        frame_rate: Rational as Thousandths = "frameRate",
        frame_rate_mode: String as Words = "frameRateMode",
        frame_count: u64 as Count = "frameCount",
        aspect_ratio: String as Words = "aspectRatio",
        scanning_format: String as Words = "scanningFormat",
        scanning_order: String as Words = "scanningOrder",
        chroma_subsampling: String as Words = "chromaSubsampling",
        color_space: String as Words = "colorspace",
        broadcast_standard: String as Words = "broadcastStandard",
        sound_field: String as Words = "soundField",
        sampling_rate: u64 as Count = "samplingRate",
        num_samples: u64 as Count = "numSamples",
        channels: u64 as Count = "channels",
    }
}

/// What a track carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TrackKind {
    /// Moving pictures.
    Video,
    /// Audio.
    Audio,
}

super::named!(TrackKind {
    Video = "video",
    Audio = "audio",
});

/// One stream of a video file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Track {
    /// What it carries.
    pub kind: TrackKind,
    /// Its number in the file.
    pub id: Option<u64>,
    /// What is true of it.
    pub facts: TrackFacts,
}

impl Track {
    /// A track of which nothing else is known yet.
    pub fn new(kind: TrackKind, id: Option<u64>) -> Self {
        Self {
            kind,
            id,
            facts: TrackFacts::default(),
        }
    }
}

serde_as_json!(Track, TrackList::json, |json| TrackList::from_json(json)
    .ok_or("not a track"));

struct TrackList;

impl Codec for TrackList {
    type Value = Track;
    const LIST: bool = true;

    fn write(track: &Track, element: Element) -> Element {
        element
            .attribute("type", track.kind.name())
            .optional("id", track.id)
            .with(track.facts.elements())
    }

    fn read(element: &Element) -> Option<Track> {
        let kind = [TrackKind::Video, TrackKind::Audio]
            .into_iter()
            .find(|kind| element.get("type") == Some(kind.name()))?;
        let id = element.get("id").and_then(|id| id.parse().ok());
        Some(Track {
            facts: TrackFacts::from_elements(&element.children),
            ..Track::new(kind, id)
        })
    }

    fn json(track: &Track) -> Json {
        let mut object = track.facts.json();
        object["type"] = json!(track.kind.name());
        if let Some(id) = track.id {
            object["id"] = json!(id);
        }
        object
    }

    fn from_json(json: &Json) -> Option<Track> {
        Some(Track {
            facts: TrackFacts::from_json(json).ok()?,
            ..Track::new(json["type"].as_str()?.parse().ok()?, json["id"].as_u64())
        })
    }

    fn json_schema() -> Json {
        let mut schema = TrackFacts::json_schema();
        schema["properties"]["type"] = json!({ "enum": ["video", "audio"] });
        schema["properties"]["id"] = json!({ "type": "integer" });
        schema
    }
}
