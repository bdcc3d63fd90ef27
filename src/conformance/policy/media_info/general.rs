//! The fields of the file as a whole.

use std::time::Duration;

use super::spelling::{date, rate_mode, rough_duration, rough_rate, thousandths, yes_or_no};
use super::stream::{self, Container};
use super::{audio, tags, video};
use crate::conformance::policy::reading::Reading;
use crate::formats::{self, Format};
use crate::model::{DateTime, FitsOutput, TrackKind};
use crate::parse::bmff::show;
use crate::parse::video::{Movie, Packaging};
use crate::tools::bits_per_second;

/// MediaInfo's name for each format and for its cases. The first that fits counts.
static FORMAT_NAMES: [(&Format, &str); 32] = [
    (&formats::TIFF, "TIFF"),
    (&formats::JPEG, "JPEG"),
    (&formats::JPEG_2000, "JPEG 2000"),
    (&formats::PNG, "PNG"),
    (&formats::GIF, "GIF"),
    (&formats::BMP, "Bitmap"),
    (&formats::DPX, "DPX"),
    (&formats::PSD, "PSD"),
    (&formats::WEBP, "WebP"),
    (&formats::PDF, "PDF"),
    (&formats::ZIP, "ZIP"),
    (&formats::WAV, "Wave"),
    (&formats::AIFF, "AIFF"),
    (&formats::FLAC, "FLAC"),
    (&formats::MP3, "MPEG Audio"),
    (&formats::OGG, "Ogg"),
    (&formats::WEBM, "WebM"),
    (&formats::MATROSKA, "Matroska"),
    (&formats::MP4, "MPEG-4"),
    (&formats::M4A, "MPEG-4"),
    (&formats::MJ2, "MPEG-4"),
    (&formats::QUICKTIME, "MPEG-4"),
    (&formats::AVI, "AVI"),
    (&formats::MXF, "MXF"),
    (&formats::DV, "DV"),
    (&formats::ASF, "Windows Media"),
    (&formats::FLV, "Flash Video"),
    (&formats::MPEG_TS, "MPEG-TS"),
    (&formats::MPEG_PS, "MPEG-PS"),
    (&formats::MPEG_2_VIDEO, "MPEG Video"),
    (&formats::AVC_VIDEO, "AVC"),
    (&formats::HEVC_VIDEO, "HEVC"),
];

pub(super) fn format_name(format: Option<&'static Format>) -> Option<&'static str> {
    let format = format?;
    let (_, name) = FORMAT_NAMES
        .iter()
        .find(|(general, _)| format.is_a(general))?;
    Some(name)
}

pub(super) struct General<'a> {
    pub output: &'a FitsOutput,
    pub format: Option<&'static Format>,
    pub movie: Option<&'a Movie>,
    pub container: Container,
    pub file_created: Option<DateTime>,
}

impl General<'_> {
    pub(super) fn field(&self, name: &str) -> Reading {
        let info = self.output.file_info();
        match name {
            "Format" => self.format(),
            "FileSize" => Reading::if_measured(info.size.value()),
            "FileExtension" => {
                let parts = info
                    .file_name
                    .value()
                    .and_then(|name| name.rsplit_once('.'));
                Reading::if_stated(parts.map(|(_, extension)| extension))
            }
            "File_Modified_Date" => {
                let millis = info.fs_last_modified.value();
                let time =
                    millis.and_then(|millis| DateTime::from_unix_seconds(millis.div_euclid(1000)));
                Reading::if_measured(date(time))
            }
            // MediaInfo does not ask Linux when a file was made.
            "File_Created_Date" if cfg!(target_os = "linux") => Reading::Absent,
            "File_Created_Date" => {
                date(self.file_created).map_or(Reading::Unmeasured, |_| Reading::Present)
            }
            "OverallBitRate" => {
                let time = self.playing_time();
                rough_rate(bits_per_second(info.size.value().copied(), time), time)
            }
            _ => match self.movie {
                Some(movie) => self.of_movie(movie, name),
                None => self.of_other_file(name),
            },
        }
    }

    fn format(&self) -> Reading {
        match self.movie.and_then(|movie| movie.profile.as_deref()) {
            // MediaInfo takes Blu-ray's transport stream for a format of its own.
            Some("BDAV") => Reading::of("BDAV"),
            _ => Reading::if_measured(format_name(self.format)),
        }
    }

    fn playing_time(&self) -> Option<Duration> {
        match self.movie {
            Some(movie) => movie.playing_time(),
            None => self.output.audio()?.duration.value().copied(),
        }
    }

    fn of_movie(&self, movie: &Movie, name: &str) -> Reading {
        let first_video = || stream::tracks(movie, self.container, TrackKind::Video).next();
        match (name, self.container) {
            ("FrameRate" | "FrameCount", _) => {
                first_video().map_or(Reading::Absent, |track| video::field(track, name))
            }
            ("Duration", Container::Matroska | Container::Mp4)
                if let Some(time) = movie.duration =>
            {
                Reading::of(thousandths(time.as_secs_f64()))
            }
            // Where Matroska states none, MediaInfo may have none.
            ("Duration", Container::Matroska) => Reading::Unmeasured,
            ("Duration", _) => rough_duration(movie.playing_time(), 1.0),
            ("OverallBitRate_Mode", Container::Other) => Reading::Unmeasured,
            ("OverallBitRate_Mode", _) => {
                Reading::if_measured(self.has_constant_rate(movie).map(rate_mode))
            }
            ("Format_Profile", Container::Mp4 | Container::Mxf) => {
                Reading::if_measured(movie.profile.as_ref())
            }
            ("IsStreamable", Container::Matroska | Container::Mp4) => {
                Reading::if_measured(movie.packaging.is_streamable.map(yes_or_no))
            }
            (_, Container::Matroska) => of_matroska(movie, name),
            (_, Container::Mp4) => self.of_mp4(movie, name),
            ("Encoded_Application", Container::Avi) => {
                Reading::if_measured(movie.application.as_ref())
            }
            _ => lacking(name),
        }
    }

    fn has_constant_rate(&self, movie: &Movie) -> Option<bool> {
        let modes = [TrackKind::Video, TrackKind::Audio]
            .into_iter()
            .flat_map(|kind| stream::tracks(movie, self.container, kind))
            .map(stream::Track::has_constant_rate);
        let modes = Vec::from_iter(modes);
        if modes.contains(&Some(false)) {
            return Some(false);
        }
        (!modes.contains(&None) && movie.packaging.side_tracks.is_empty()).then_some(true)
    }

    fn of_mp4(&self, movie: &Movie, name: &str) -> Reading {
        let (brands, data) = (&movie.packaging.brands, movie.packaging.media_data.as_ref());
        let size = self.output.file_info().size.value();
        match name {
            "CodecID" => Reading::if_measured(brands.as_ref().map(|brands| show(brands.major))),
            "CodecID_Compatible" => Reading::if_measured(brands.as_ref().and_then(|brands| {
                let named = brands.compatible.iter().filter(|brand| **brand != [0; 4]);
                let names = Vec::from_iter(named.copied().map(show));
                (!names.is_empty()).then(|| names.join("/"))
            })),
            "HeaderSize" => Reading::if_measured(data.map(|data| data.start)),
            "DataSize" => Reading::if_measured(data.map(|data| data.end - data.start)),
            "FooterSize" => Reading::if_measured(
                data.zip(size)
                    .map(|(data, size)| size.saturating_sub(data.end)),
            ),
            "Encoded_Date" => Reading::if_measured(date(movie.created)),
            "Tagged_Date" => Reading::if_measured(date(movie.modified)),
            "Title" => Reading::if_measured(movie.title.as_ref()),
            "Copyright" => Reading::if_measured(movie.copyright.as_ref()),
            "Encoded_Application" => Reading::if_measured(movie.application.as_ref()),
            "Format_Version" => Reading::Absent,
            _ => lacking(name),
        }
    }

    fn of_other_file(&self, name: &str) -> Reading {
        let (identity, audio) = (self.output.identity(), self.output.audio());
        let (image, format) = (self.output.image(), format_name(self.format));
        match (name, format) {
            ("Format_Version", Some("DPX")) => Reading::if_measured(identity.version().value()),
            // A PDF/A's version is that of its profile.
            ("Format_Version", _) if identity.format() == formats::PDF.name => {
                Reading::if_measured(identity.version().value())
            }
            ("Format_Version" | "Format_Profile", Some("TIFF" | "FLAC")) => Reading::Absent,
            ("Encoded_Application", Some("Wave")) => {
                Reading::if_measured(audio.and_then(|audio| audio.software.value()))
            }
            ("extra/bext_Present", Some("Wave")) => {
                Reading::if_stated(audio.and_then(|audio| audio.time.value()).and(Some("Yes")))
            }
            ("Duration", _) if let Some(audio) = audio => audio::duration(audio),
            ("OverallBitRate_Mode", _) if let Some(audio) = audio => {
                Reading::if_measured(audio::has_constant_rate(audio).map(rate_mode))
            }
            ("FrameRate" | "FrameCount", _) if audio.is_some() || image.is_some() => {
                Reading::Absent
            }
            (_, Some(_)) => lacking(name),
            (_, None) => Reading::Unmeasured,
        }
    }
}

/// A field that was not measured, of a file in a known format that is not Matroska.
fn lacking(name: &str) -> Reading {
    match name {
        "extra/ErrorDetectionType" | "extra/Attachments" => Reading::Absent,
        _ => Reading::Unmeasured,
    }
}

fn of_matroska(movie: &Movie, name: &str) -> Reading {
    let packaging = &movie.packaging;
    let has_tag = |name| tags::find(&packaging.tags, name).is_some();
    match name {
        "Format_Version" => Reading::if_measured(packaging.version),
        "Format_Profile" | "CodecID" => Reading::Absent,
        "UniqueID" => Reading::if_stated(packaging.unique_id),
        "Encoded_Application" => Reading::if_stated(movie.application.as_ref()),
        "Encoded_Library" => library(packaging),
        // These tags overrule the elements.
        "Title" | "Movie" if has_tag("TITLE") || has_tag("HANDLER_NAME") => Reading::Present,
        "Encoded_Date" if has_tag("CREATION_TIME") || has_tag("DATE_ENCODED") => Reading::Present,
        "Title" => Reading::if_stated(movie.title.as_ref()),
        "Encoded_Date" => Reading::if_measured(date(movie.created)),
        "extra/ErrorDetectionType" => {
            Reading::if_stated(packaging.has_checksums.then_some("Per level 1"))
        }
        "extra/Attachments" => attachments(packaging),
        "extra/TimeCode_FirstFrame" => tags::read(&packaging.tags, packaging, "TIMECODE"),
        _ => match name.strip_prefix("extra/") {
            Some(tag) => tags::extra(&packaging.tags, packaging, tag),
            None => tags::standard(packaging, name).unwrap_or(Reading::Unmeasured),
        },
    }
}

/// MediaInfo adds the ENCODER tag to the muxer's name.
fn library(packaging: &Packaging) -> Reading {
    match tags::find(&packaging.tags, "ENCODER") {
        Some(encoder) if Some(encoder) != packaging.library.as_deref() => Reading::Present,
        _ => Reading::if_stated(packaging.library.as_ref()),
    }
}

fn attachments(packaging: &Packaging) -> Reading {
    match &packaging.attachments[..] {
        _ if packaging.is_abridged => Reading::Unmeasured,
        [] => Reading::Absent,
        names => Reading::of(names.join(" / ")),
    }
}
