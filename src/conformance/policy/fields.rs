//! What a rule can read: the report on a file, arranged in tracks as MediaInfo's is.

use super::track::{
    AUDIO, CONTAINER, DOCUMENT, GENERAL, IMAGE, Reading, TEXT, TRACK_TYPES, Track, UNMEASURED,
    VIDEO,
};
use super::{Assignment, media_info};
use crate::conformance::render::leaf;
use crate::model::{
    Audio, Checksum, Container, Document, FileInfo, FileStatus, FitsOutput, Image, Record, Text,
    TrackFacts, TrackKind, Verdict, Video,
};
use crate::source::{Source, general};
use crate::tools::digest;
use crate::{Error, Fits};

const IDENTITY: [&str; 4] = ["format", "mimetype", "puid", "version"];
const MD5: &str = "md5checksum";
const TRACK_ID: &str = "id";

pub(super) struct Facts {
    tracks: Vec<Track>,
    /// Why any field may be missing.
    doubt: Option<&'static str>,
    /// Whether the file has audio streams that are not among the tracks.
    pub has_unseen_audio: bool,
}

impl Facts {
    /// `is_read` tells which fields are wanted, so that costly ones can be left out.
    pub(super) fn gather(
        fits: &Fits,
        assignment: &Assignment,
        source: Source,
        is_read: &dyn Fn(&str) -> bool,
    ) -> Result<Self, Error> {
        let mut output = fits.examine_source(assignment.file_name, source)?;
        let info = &mut output.file_info;
        if is_read(MD5) && info.md5_checksum.value().is_none() {
            info.md5_checksum.offer(
                digest::compute(source, &[Checksum::Md5])
                    .map_err(Error::invalid)?
                    .pop(),
            );
        }
        info.file_path.offer_text(
            std::path::absolute(assignment.path)
                .ok()
                .map(|path| path.display().to_string()),
        );
        let modified = assignment
            .path
            .metadata()
            .and_then(|metadata| metadata.modified())
            .ok();
        info.fs_last_modified.offer(
            modified.and_then(|time| Some(jiff::Timestamp::try_from(time).ok()?.as_millisecond())),
        );
        let mut tracks = tracks(&output);
        media_info::add_names(&mut tracks, &output, source, fits.limits());
        let doubt = match output.verdict() {
            Verdict::Sound => None,
            Verdict::Damaged => Some("the file is damaged, so values may be missing"),
            Verdict::NotChecked => {
                Some("the file could not be read in full, so values may be missing")
            }
        };
        let has_unseen_audio = output
            .findings()
            .iter()
            .any(|finding| finding.code() == general::FIRST_STREAM_ONLY.id);
        Ok(Self {
            tracks,
            doubt,
            has_unseen_audio,
        })
    }

    /// Why a field with no value may have one after all.
    pub(super) fn doubt(&self, track_type: &str, field: &str) -> Option<&'static str> {
        let mut fields = self
            .tracks
            .iter()
            .filter(|track| track.kind == track_type)
            .flat_map(|track| &track.fields);
        let is_unmeasured =
            fields.any(|element| element.name() == field && element.get(UNMEASURED).is_some());
        is_unmeasured
            .then_some("the field is not measured for such a track")
            .or(self.doubt)
    }

    pub(super) fn read(&self, track_type: &str, field: &str) -> Vec<Reading> {
        self.tracks
            .iter()
            .filter(|track| track.kind == track_type)
            .flat_map(|track| track.read(field))
            .collect()
    }
}

fn tracks(output: &FitsOutput) -> Vec<Track> {
    let identity = output.identity();
    let of_identity = [
        Some(identity.format()),
        Some(identity.mime_type()),
        identity.puid(),
        identity.version().value().map(|version| &**version),
    ];
    let mut general = Vec::from_iter(
        IDENTITY
            .into_iter()
            .zip(of_identity)
            .filter_map(|(name, value)| Some(leaf(name, value?))),
    );
    general.extend(
        output
            .file_info()
            .elements()
            .into_iter()
            .chain(output.file_status().elements()),
    );
    general.extend(
        output
            .video()
            .iter()
            .flat_map(|video| video.elements())
            .filter(|element| element.name() != "format"),
    );
    let genres = [
        (GENERAL, Some(general)),
        (AUDIO, output.audio().map(Record::elements)),
        (IMAGE, output.image().map(Record::elements)),
        (DOCUMENT, output.document().map(Record::elements)),
        (TEXT, output.text().map(Record::elements)),
        (CONTAINER, output.container().map(Record::elements)),
    ];
    let streams = output
        .video()
        .into_iter()
        .flat_map(|video| video.tracks.values())
        .map(|track| Track {
            kind: if track.kind == TrackKind::Video {
                VIDEO
            } else {
                AUDIO
            },
            fields: track
                .facts
                .elements()
                .into_iter()
                .chain(track.id.map(|id| leaf(TRACK_ID, id)))
                .collect(),
        });
    genres
        .into_iter()
        .filter_map(|(kind, fields)| {
            Some(Track {
                kind,
                fields: fields?,
            })
        })
        .chain(streams)
        .collect()
}

fn names<R: Record>() -> Vec<&'static str> {
    R::COLUMNS
        .iter()
        .map(|column| column.name())
        .filter(|name| !["track", "location", "fontIsEmbedded"].contains(name))
        .collect()
}

fn known(track_type: &str) -> Vec<&'static str> {
    let reported = match track_type {
        GENERAL => [
            IDENTITY.to_vec(),
            names::<FileInfo>(),
            names::<FileStatus>(),
            names::<Video>(),
        ]
        .concat(),
        VIDEO => [names::<TrackFacts>(), vec![TRACK_ID]].concat(),
        AUDIO => [names::<TrackFacts>(), vec![TRACK_ID], names::<Audio>()].concat(),
        IMAGE => names::<Image>(),
        DOCUMENT => names::<Document>(),
        TEXT => names::<Text>(),
        _ => names::<Container>(),
    };
    media_info::names(track_type).chain(reported).collect()
}

/// Letter case counts: MediaInfo's `Duration` is in seconds, and a track's `duration` in milliseconds.
pub(super) fn check_known(track_type: &str, field: &str) -> Result<(), String> {
    if known(track_type).contains(&field) {
        return Ok(());
    }
    let alike = TRACK_TYPES.into_iter().flat_map(|kind| {
        let names = known(kind)
            .into_iter()
            .filter(|name| name.eq_ignore_ascii_case(field));
        names.map(move |name| format!("{kind}/{name}"))
    });
    let alike = Vec::from_iter(std::collections::BTreeSet::from_iter(alike)).join(", ");
    let hint = if alike.is_empty() {
        "docs/conformance.md lists the fields".to_owned()
    } else {
        format!("there are {alike}")
    };
    Err(format!(
        "the field '{field}' is unknown for the tracktype {track_type}; {hint}"
    ))
}
