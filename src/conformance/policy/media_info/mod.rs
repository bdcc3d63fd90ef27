//! MediaInfo's fields, with its units and spellings, from what the parsers have measured.
//!
//! A field has a value only where MediaInfo gives that value, and is absent only where MediaInfo
//! leaves it out. Everything else is unmeasured, so that no rule passes which MediaConch fails.

mod audio;
mod general;
mod image;
mod side_track;
mod spelling;
mod stream;
mod tags;
mod video;

use general::General;
use stream::Container;

use super::reading::{Found, Reading};
use super::reported::has_unseen_audio;
use super::track_type::TrackType;
use crate::formats::Format;
use crate::model::{DateTime, FitsOutput, TrackKind};
use crate::parse::video::{Codec, Movie, SideKind};

/// Every name in MediaInfo's XML, for any type of track, and those that other versions use.
pub(super) fn names() -> impl Iterator<Item = &'static str> {
    include_str!("names.txt").split_ascii_whitespace()
}

/// Under `extra`, a file's own tags can have any name.
pub(super) fn knows(name: &str) -> bool {
    let name = without_positions(name);
    // A field for display, such as `Duration_String3`, is known if its field is.
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let field = stem.strip_suffix("_String").unwrap_or(&name);
    name.starts_with("extra/") || names().any(|known| known == field)
}

/// MediaConch's editor writes `extra[1]/Name`, though a track has only one of each.
fn without_positions(name: &str) -> String {
    name.replace("[1]", "").replace("[*]", "")
}

pub(super) struct MediaInfo<'a> {
    pub format: Option<&'static Format>,
    output: &'a FitsOutput,
    movie: Option<&'a Movie>,
    container: Container,
    file_created: Option<DateTime>,
}

impl<'a> MediaInfo<'a> {
    pub(super) fn new(output: &'a FitsOutput, file_created: Option<DateTime>) -> Self {
        let identity = output.identity();
        let format = Format::named(identity.format());
        let format = identity.is_from_content().then_some(format).flatten();
        Self {
            format,
            output,
            movie: output.unreported.get(),
            container: Container::of(format),
            file_created,
        }
    }

    pub(super) fn read(&self, kind: TrackType, name: &str) -> Found {
        let name = without_positions(name);
        let readings = match (kind, self.movie) {
            (TrackType::General, _) => vec![self.general(&name)],
            (_, Some(movie)) => self.read_movie(movie, kind, &name),
            (TrackType::Audio, None) => Vec::from_iter(audio::of_file(self.output, &name)),
            (TrackType::Image, None) => {
                Vec::from_iter(image::field(self.output, self.format, &name))
            }
            _ => Vec::new(),
        };
        Found {
            readings,
            is_open: self.may_have_more(kind),
        }
    }

    fn general(&self, name: &str) -> Reading {
        let counted = TrackType::NAMES
            .into_iter()
            .filter(|(_, kind)| *kind != TrackType::General)
            .find(|(kind, _)| name.strip_suffix("Count") == Some(kind));
        if let Some((_, kind)) = counted {
            return self.count(kind);
        }
        let general = General {
            output: self.output,
            format: self.format,
            movie: self.movie,
            container: self.container,
            file_created: self.file_created,
        };
        general.field(name)
    }

    /// MediaInfo leaves out a count of none.
    fn count(&self, kind: TrackType) -> Reading {
        let found = self.read(kind, "Format");
        match (found.readings.len(), found.is_open) {
            (0, false) => Reading::Absent,
            (0, true) => Reading::Unmeasured,
            (count, false) => Reading::of(count),
            (count, true) => Reading::Between(count as f64, f64::INFINITY),
        }
    }

    fn read_movie(&self, movie: &Movie, kind: TrackType, name: &str) -> Vec<Reading> {
        let tracks = |kind| stream::tracks(movie, self.container, kind);
        match kind {
            TrackType::Video => tracks(TrackKind::Video)
                .map(|track| video::field(track, name))
                .collect(),
            TrackType::Audio => tracks(TrackKind::Audio)
                .map(|track| audio::field(track, name))
                .collect(),
            TrackType::Text => side_track::subtitles(movie, self.container, name),
            TrackType::Other => side_track::timecodes(movie, self.container, name),
            TrackType::Menu if movie.packaging.has_chapters => vec![Reading::Unmeasured],
            _ => Vec::new(),
        }
    }

    /// Whether MediaInfo may list tracks of this type that we do not.
    fn may_have_more(&self, kind: TrackType) -> bool {
        let Some(movie) = self.movie else {
            return match kind {
                TrackType::General => false,
                // A cue sheet makes a menu.
                TrackType::Menu if self.output.audio().is_some() => true,
                TrackType::Audio if has_unseen_audio(self.output) => true,
                // A format that we only name may be one that MediaInfo reads.
                _ => self.output.metadata.is_none(),
            };
        };
        let has_codec = |codecs: &[Codec]| {
            let mut streams = movie.streams.iter();
            streams.any(|stream| codecs.contains(&stream.codec))
        };
        let mut side_tracks = movie.packaging.side_tracks.iter();
        let may_have_unlisted = side_tracks.any(|track| track.kind == SideKind::Unknown)
            || !matches!(self.container, Container::Matroska | Container::Mp4);
        match kind {
            TrackType::Audio if movie.packaging.has_unread_streams => true,
            // Audio can be woven into DV's frames, and captions into those of several codecs.
            TrackType::Audio => self.container != Container::Dv && has_codec(&[Codec::Dv]),
            TrackType::Text => {
                may_have_unlisted
                    || has_codec(&[Codec::Dv, Codec::Avc, Codec::Hevc, Codec::MpegVideo])
            }
            TrackType::Other => may_have_unlisted,
            // Each edition of the chapters is a menu.
            TrackType::Menu => {
                self.container != Container::Matroska || movie.packaging.has_chapters
            }
            _ => false,
        }
    }
}
