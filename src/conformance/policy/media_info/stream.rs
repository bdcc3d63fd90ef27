//! The fields that tracks of all types have.

use super::spelling::{date, rough_duration, rough_rate, yes_or_no};
use super::tags;
use crate::conformance::policy::reading::Reading;
use crate::formats::{self, Format};
use crate::model::TrackKind;
use crate::parse::video::codec::aac_object_type;
use crate::parse::video::{Codec, Listing, Movie, Packaging, Stream};
use crate::tools::video::{report, words};

/// What MediaInfo says of a stream depends on what holds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Container {
    Matroska,
    /// With QuickTime and the rest of the family.
    Mp4,
    Avi,
    Mxf,
    Dv,
    Other,
}

impl Container {
    pub(super) fn of(format: Option<&'static Format>) -> Self {
        let is_a = |general| format.is_some_and(|format| format.is_a(general));
        let containers = [
            (&formats::MATROSKA, Self::Matroska),
            (&formats::WEBM, Self::Matroska),
            (&formats::MP4, Self::Mp4),
            (&formats::M4A, Self::Mp4),
            (&formats::MJ2, Self::Mp4),
            (&formats::QUICKTIME, Self::Mp4),
            (&formats::AVI, Self::Avi),
            (&formats::MXF, Self::Mxf),
            (&formats::DV, Self::Dv),
        ];
        let found = containers.into_iter().find(|(general, _)| is_a(general));
        found.map_or(Self::Other, |(_, container)| container)
    }
}

/// A stream in its container.
#[derive(Clone, Copy)]
pub(super) struct Track<'a> {
    pub stream: &'a Stream,
    pub container: Container,
    pub packaging: &'a Packaging,
}

pub(super) fn tracks(
    movie: &Movie,
    container: Container,
    kind: TrackKind,
) -> impl Iterator<Item = Track<'_>> {
    let streams = movie.streams.iter().filter(move |one| one.kind == kind);
    streams.map(move |stream| Track {
        stream,
        container,
        packaging: &movie.packaging,
    })
}

impl Track<'_> {
    pub(super) fn field(self, name: &str) -> Reading {
        let stream = self.stream;
        match name {
            "ID" => Reading::if_measured(stream.id),
            "StreamOrder" if self.container == Container::Avi => Reading::if_measured(stream.id),
            "Format" if stream.codec == Codec::Unknown => Reading::Unmeasured,
            "Format" => Reading::if_measured(words::codec_name(stream)),
            "CodecID" => self.codec_id(),
            "Duration" => rough_duration(stream.playing_time(), 1.0),
            "BitRate" => self.bit_rate(),
            "BitRate_Mode" => self.rate_mode(),
            "StreamSize" => self.size(),
            "Compression_Mode" => compression(stream.codec),
            "Encoded_Library" if self.container == Container::Matroska => self.library(),
            _ => listed(&stream.listing, self.container, self.packaging, name),
        }
    }

    fn codec_id(self) -> Reading {
        let stream = self.stream;
        match (stream.codec_id.as_deref(), self.container) {
            (Some("A_AAC"), _) => Reading::if_measured(
                aac_object_type(&stream.config).map(|number| format!("A_AAC-{number}")),
            ),
            (_, Container::Dv) => Reading::Absent,
            // An extensible format is named by its GUID, which is not kept.
            (Some(_), Container::Avi) if stream.audio.layout.is_some() => Reading::Present,
            (id, _) => Reading::if_measured(id),
        }
    }

    /// Whether it is constant, as MediaInfo has it.
    pub(super) fn has_constant_rate(self) -> Option<bool> {
        match self.stream.codec {
            Codec::Pcm | Codec::Dv | Codec::Ac3 => Some(true),
            Codec::Ffv1 | Codec::Flac | Codec::Vorbis => Some(false),
            Codec::ProRes | Codec::Yuv | Codec::Rgb => self.stream.is_of_even_frames,
            _ => None,
        }
    }

    fn rate_mode(self) -> Reading {
        Reading::if_measured(self.has_constant_rate().map(super::spelling::rate_mode))
    }

    /// Of the other containers, MediaInfo reads too little to count a stream's bytes.
    fn is_counted(self) -> bool {
        matches!(self.container, Container::Mp4 | Container::Avi)
    }

    fn bit_rate(self) -> Reading {
        let stream = self.stream;
        match stream.codec {
            Codec::Pcm => Reading::if_measured(report::bit_rate(stream)),
            // It leaves out the room that DV keeps for audio and subcodes.
            Codec::Dv => Reading::Present,
            _ if self.is_counted() => rough_rate(report::bit_rate(stream), stream.playing_time()),
            _ => Reading::if_measured(tags::find(&stream.listing.tags, "BPS")),
        }
    }

    fn size(self) -> Reading {
        match self.stream.codec {
            // It leaves out the frames that only prime the decoder.
            Codec::Dv | Codec::Aac if self.is_counted() => Reading::Present,
            _ if self.is_counted() => Reading::if_measured(self.stream.size),
            _ => Reading::if_measured(tags::find(&self.stream.listing.tags, "NUMBER_OF_BYTES")),
        }
    }

    /// The tag counts where the stream itself names no encoder.
    fn library(self) -> Reading {
        match tags::find(&self.stream.listing.tags, "ENCODER") {
            Some(name) if matches!(self.stream.codec, Codec::Ffv1 | Codec::Pcm) => {
                Reading::of(name)
            }
            Some(_) => Reading::Present,
            None => Reading::Unmeasured,
        }
    }
}

fn compression(codec: Codec) -> Reading {
    use Codec::*;
    match codec {
        Ffv1 | Flac | Yuv => Reading::of("Lossless"),
        Aac | Ac3 | Eac3 | MpegAudio | Opus | Vorbis | Dv | MpegVideo => Reading::of("Lossy"),
        Pcm | ProRes | Avc | Hevc => Reading::Absent,
        _ => Reading::Unmeasured,
    }
}

/// What the container's list of tracks gives.
pub(super) fn listed(
    listing: &Listing,
    container: Container,
    packaging: &Packaging,
    name: &str,
) -> Reading {
    match (name, container) {
        ("StreamOrder", _) => Reading::if_measured(listing.order),
        ("UniqueID", _) => Reading::if_measured(listing.unique_id),
        ("Default", _) => Reading::if_measured(listing.is_default.map(yes_or_no)),
        ("Forced", _) => Reading::if_measured(listing.is_forced.map(yes_or_no)),
        ("Encoded_Date", Container::Mp4) => Reading::if_stated(date(listing.created)),
        ("Tagged_Date", Container::Mp4) => Reading::if_stated(date(listing.modified)),
        (_, Container::Matroska) if let Some(tag) = name.strip_prefix("extra/") => {
            tags::extra(&listing.tags, packaging, tag)
        }
        _ => Reading::Unmeasured,
    }
}
