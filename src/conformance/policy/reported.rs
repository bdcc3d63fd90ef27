//! The elements of the FITS report as fields, arranged in tracks as MediaInfo's are.

use super::reading::{Found, Reading};
use super::track_type::TrackType;
use crate::conformance::render::leaf;
use crate::model::{
    Audio, Container, Document, Element, FileInfo, FileStatus, FitsOutput, Image, Record, Text,
    Track, TrackFacts, TrackKind, Video,
};
use crate::source::general;

const IDENTITY: [&str; 4] = ["format", "mimetype", "puid", "version"];
const TRACK_ID: &str = "id";

pub(super) struct Reported {
    tracks: Vec<(TrackType, Vec<Element>)>,
    has_unseen_audio: bool,
}

impl Reported {
    pub(super) fn new(output: &FitsOutput) -> Self {
        let genres = [
            (TrackType::General, Some(of_file(output))),
            (TrackType::Audio, output.audio().map(Record::elements)),
            (TrackType::Image, output.image().map(Record::elements)),
            (TrackType::Document, output.document().map(Record::elements)),
            (TrackType::Text, output.text().map(Record::elements)),
            (
                TrackType::Container,
                output.container().map(Record::elements),
            ),
        ];
        let genres = genres
            .into_iter()
            .filter_map(|(kind, fields)| Some((kind, fields?)));
        let streams = output
            .video()
            .into_iter()
            .flat_map(|video| video.tracks.values());
        Self {
            tracks: genres.chain(streams.map(of_stream)).collect(),
            has_unseen_audio: has_unseen_audio(output),
        }
    }

    pub(super) fn read(&self, kind: TrackType, name: &str) -> Found {
        let tracks = self.tracks.iter().filter(|track| track.0 == kind);
        Found {
            readings: tracks.flat_map(|track| readings(&track.1, name)).collect(),
            is_open: self.has_unseen_audio && kind == TrackType::Audio,
        }
    }
}

/// Whether the file has audio streams that the report does not describe.
pub(super) fn has_unseen_audio(output: &FitsOutput) -> bool {
    let mut findings = output.findings().iter();
    findings.any(|finding| finding.code() == general::FIRST_STREAM_ONLY.id)
}

fn of_file(output: &FitsOutput) -> Vec<Element> {
    let identity = output.identity();
    let values = [
        Some(identity.format()),
        Some(identity.mime_type()),
        identity.puid(),
        identity.version().value().map(|version| &**version),
    ];
    let of_video = output.video().map(Record::elements).unwrap_or_default();
    IDENTITY
        .into_iter()
        .zip(values)
        .filter_map(|(name, value)| Some(leaf(name, value?)))
        .chain(output.file_info().elements())
        .chain(output.file_status().elements())
        .chain(
            of_video
                .into_iter()
                .filter(|field| field.name() != "format"),
        )
        .collect()
}

fn of_stream(track: &Track) -> (TrackType, Vec<Element>) {
    let mut fields = track.facts.elements();
    fields.extend(track.id.map(|id| leaf(TRACK_ID, id)));
    match track.kind {
        TrackKind::Video => (TrackType::Video, fields),
        TrackKind::Audio => (TrackType::Audio, fields),
    }
}

/// Each item of a list, such as the fonts, is an occurrence of its own.
fn readings(fields: &[Element], name: &str) -> Vec<Reading> {
    let elements = Vec::from_iter(fields.iter().filter(|field| field.name() == name));
    let values = elements.iter().map(|element| value(element).to_owned());
    let is_disputed = |element: &&Element| element.get("status") == Some("CONFLICT");
    if elements.is_empty() {
        vec![Reading::Absent]
    } else if elements.iter().any(is_disputed) {
        vec![Reading::Disputed(values.collect())]
    } else {
        values.map(Reading::Text).collect()
    }
}

fn value(element: &Element) -> &str {
    element
        .get("totalEntries")
        .unwrap_or(element.children().first().unwrap_or(element).content())
}

pub(super) fn names(kind: TrackType) -> Vec<&'static str> {
    match kind {
        TrackType::General => [
            IDENTITY.to_vec(),
            columns::<FileInfo>(),
            columns::<FileStatus>(),
            columns::<Video>(),
        ]
        .concat(),
        TrackType::Video => [columns::<TrackFacts>(), vec![TRACK_ID]].concat(),
        TrackType::Audio => [columns::<TrackFacts>(), vec![TRACK_ID], columns::<Audio>()].concat(),
        TrackType::Image => columns::<Image>(),
        TrackType::Document => columns::<Document>(),
        TrackType::Text => columns::<Text>(),
        TrackType::Container => columns::<Container>(),
        TrackType::Other | TrackType::Menu => Vec::new(),
    }
}

fn columns<R: Record>() -> Vec<&'static str> {
    R::COLUMNS
        .iter()
        .map(|column| column.name())
        .filter(|name| !["track", "location", "fontIsEmbedded"].contains(name))
        .collect()
}
