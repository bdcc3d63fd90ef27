//! One track: its headers, and what its samples add up to.

use std::ops::Range;
use std::time::Duration;

use super::audio_entry::Packing;
use super::boxes::{self, Children, Times, fields, time_len};
use super::fragment::Defaults;
use super::media::Media;
use super::{TABLE, entry, table};
use crate::model::TrackKind;
use crate::parse::bmff::{Atom, FourCc, show};
use crate::parse::video::codec::{self, FRAME_HEAD, Framing};
use crate::parse::video::{
    Aspect, Listing, Movie, SideKind, SideTrack, Stream, Timecode, rate_of, time_of,
};
use crate::source::{Fault, Scan, Source, general};

const SELF_CONTAINED: u32 = 1;
const DROP_FRAME: u32 = 1;

#[derive(Default)]
pub(super) struct Track {
    pub id: u32,
    /// Only pictures and audio are reported.
    pub stream: Option<Stream>,
    pub listing: Listing,
    /// The type of the media, and the code of its first description.
    handler: FourCc,
    code: FourCc,
    /// How many sample descriptions there are.
    pub descriptions: u64,
    pub framing: Option<Framing>,
    pub packing: Option<Packing>,
    pub protection: Option<String>,
    /// What a track extends box sets for the fragments.
    pub defaults: Option<Defaults>,
    pub timing: Timing,
    pub bytes: u64,
    pub first_sample: Option<Range<u64>>,
    /// The samples are in another file.
    pub is_elsewhere: bool,
    /// A sample was not where the tables say.
    pub is_lost: bool,
    /// The frames in a second of a time code track, and whether labels are dropped.
    timecode: Option<(u8, bool)>,
    /// Ticks of the media in a second.
    scale: u32,
    /// The length once edited, in the movie's ticks.
    edited: Option<u64>,
    start: Start,
    shown_aspect: Option<Aspect>,
}

/// The samples of a track in time.
#[derive(Default)]
pub(super) struct Timing {
    pub samples: u64,
    pub ticks: u64,
    first_step: Option<u64>,
    /// Samples from the first one of another duration on.
    irregular: u64,
}

impl Timing {
    pub(super) fn add(&mut self, samples: u64, step: u64) {
        self.samples = self.samples.saturating_add(samples);
        self.ticks = self.ticks.saturating_add(samples.saturating_mul(step));
        if samples > 0 && (*self.first_step.get_or_insert(step) != step || self.irregular > 0) {
            self.irregular = self.irregular.saturating_add(samples);
        }
    }

    /// The duration of every sample but the last, which is often cut to fit, when they share one.
    fn constant_step(&self) -> Option<u64> {
        if self.irregular <= 1 {
            self.first_step
        } else {
            None
        }
    }
}

/// How an edit list begins.
#[derive(Clone, Copy, Default)]
struct Start {
    /// The movie's ticks of nothing.
    delay: u64,
    /// The media's ticks that are not played.
    skipped: u64,
}

impl Track {
    pub(super) fn read(trak: &Atom, media: &mut Media, scan: &mut Scan) -> Result<Self, Fault> {
        let parts = Children::inside(trak, scan);
        let mut track = Self::from_header(&parts.need(b"tkhd")?)?;
        if let Some(elst) = parts
            .get(b"edts")
            .and_then(|edts| Children::inside(&edts, scan).get(b"elst"))
        {
            track.start = scan.keep(read_start(&elst)).unwrap_or_default();
        }
        let read = track.read_media(&parts, media, scan);
        scan.keep(read);
        Ok(track)
    }

    fn from_header(tkhd: &Atom) -> Result<Self, Fault> {
        let full = tkhd.full()?;
        fields(full.body, |fields| {
            let len = time_len(full.version);
            let listing = Listing {
                created: boxes::date(fields.uint(len)?),
                modified: boxes::date(fields.uint(len)?),
                ..Listing::default()
            };
            let id = fields.u32()?;
            fields.skip(4)?;
            let edited = boxes::duration(fields, full.version)?;
            fields.skip(52)?; // Layer, group, volume and matrix
            Ok(Self {
                id,
                listing,
                edited,
                shown_aspect: Aspect::display(fields.u32()?, fields.u32()?),
                ..Self::default()
            })
        })
    }

    fn read_media(
        &mut self,
        parts: &Children,
        media: &mut Media,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let mdia = parts.enter(b"mdia", scan)?;
        self.scale = Times::read(&mdia.need(b"mdhd")?, scan)?.scale;
        let handler = mdia.need(b"hdlr")?.body.array(8)?;
        let minf = mdia.enter(b"minf", scan)?;
        self.read_location(&minf, scan)?;
        let tables = minf.enter(b"stbl", scan)?;
        let stsd = tables.need(b"stsd")?;
        let entries = Children::of(stsd.body.slice(8, u64::MAX), &stsd, scan);
        let (stated, found) = (
            u32::from_be_bytes(stsd.body.array(4)?).into(),
            entries.iter().len() as u64,
        );
        // Readers stop at the stated count, so more boxes than that do no harm.
        self.descriptions = found.min(stated);
        if stated > found {
            let text = format!(
                "Track {} states {stated} sample descriptions, but has {found}.",
                self.id
            );
            scan.report(TABLE.at(stsd.offset, text));
        }
        if let Some(first) = entries.iter().next() {
            (self.handler, self.code) = (handler, first.kind);
            let described = match &handler {
                b"vide" => entry::read(self, TrackKind::Video, first, 0, scan),
                b"soun" => entry::read(self, TrackKind::Audio, first, stsd.full()?.version, scan),
                b"tmcd" => self.read_timecode_entry(first),
                _ => Ok(()),
            };
            scan.keep(described);
        }
        if self.protection.is_none()
            && let Some(stream) = &self.stream
            && scan
                .keep(codec::check_config(stream, stsd.offset))
                .is_some()
        {
            self.framing = media.frames.framing(stream, stsd.offset, scan);
        }
        table::read(&tables, self, media, scan)
    }

    fn read_location(&mut self, minf: &Children, scan: &mut Scan) -> Result<(), Fault> {
        let Some(dref) = minf
            .get(b"dinf")
            .and_then(|dinf| Children::inside(&dinf, scan).get(b"dref"))
        else {
            return Ok(());
        };
        for reference in Children::of(dref.body.slice(8, u64::MAX), &dref, scan).iter() {
            let location = reference.full()?;
            // A reference that names no file can only mean this one.
            if location.flags & SELF_CONTAINED == 0 && location.body.len() > 1 {
                self.is_elsewhere = true;
                let text = format!(
                    "Not checked: the samples of track {} are kept in another file.",
                    self.id
                );
                scan.report(general::UNSUPPORTED.at(reference.offset, text));
            }
        }
        Ok(())
    }

    fn read_timecode_entry(&mut self, entry: &Atom) -> Result<(), Fault> {
        let (flags, [frames]) = (
            u32::from_be_bytes(entry.body.array(12)?),
            entry.body.array(24)?,
        );
        self.timecode = Some((frames, flags & DROP_FRAME != 0));
        Ok(())
    }

    pub(super) fn is_timecode(&self) -> bool {
        self.timecode.is_some()
    }

    /// The time of all its samples, before any edit.
    pub(super) fn media_time(&self) -> Option<Duration> {
        time_of(self.timing.ticks, self.scale.into()).filter(|time| !time.is_zero())
    }

    /// Adds the track to the movie, whose clock has `movie_scale` ticks in a second.
    pub(super) fn finish(mut self, movie_scale: u32, file: Source, movie: &mut Movie) {
        let sample = self.first_sample.clone().unwrap_or_default();
        let head = file
            .slice(sample.start, sample.end - sample.start)
            .up_to(0, FRAME_HEAD)
            .unwrap_or_default();
        let first_label = self.timecode.zip(head.first_chunk());
        let timecode = first_label.and_then(|((rate, drop_frame), frame)| {
            Timecode::of_frame(u32::from_be_bytes(*frame).into(), rate.into(), drop_frame)
        });
        movie.timecode = movie.timecode.or(timecode);
        let Some(mut stream) = self.stream.take() else {
            let track = self.into_side_track(timecode);
            movie.packaging.side_tracks.push(track);
            return;
        };
        self.measure(&mut stream, movie_scale);
        stream.is_of_even_frames = self.is_of_even_frames(sample.end - sample.start);
        stream.listing = self.listing;
        match self.protection {
            None => codec::read_frame(&mut stream, &head),
            scheme => movie.protection = scheme,
        }
        stream.picture.aspect = stream.picture.aspect.or(self.shown_aspect);
        movie.streams.push(stream);
    }

    fn into_side_track(self, timecode: Option<Timecode>) -> SideTrack {
        SideTrack {
            // A 'text' track may as well hold the names of chapters.
            kind: match &self.handler {
                b"tmcd" => SideKind::Timecode(timecode),
                b"sbtl" | b"subt" => SideKind::Subtitles,
                _ => SideKind::Unknown,
            },
            id: Some(self.id.into()),
            codec_id: show(self.code),
            listing: self.listing,
        }
    }

    /// Judged by the first frame against the average. Within a few per cent that shows nothing.
    fn is_of_even_frames(&self, first_len: u64) -> Option<bool> {
        match first_len
            .checked_mul(self.timing.samples)?
            .abs_diff(self.bytes)
        {
            0 => Some(true),
            difference => (difference > self.bytes / 50).then_some(false),
        }
    }

    fn measure(&self, stream: &mut Stream, movie_scale: u32) {
        let in_movie = |ticks| time_of(ticks, movie_scale.into());
        // The header of a fragmented track covers only the samples before the fragments.
        let edited = if self.defaults.is_none() {
            self.edited.and_then(in_movie)
        } else {
            None
        };
        // It also counts the wait before a track that starts late.
        let edited = if self.start.delay > 0 {
            edited.min(self.media_time())
        } else {
            edited
        };
        stream.duration = edited.or_else(|| self.media_time());
        stream.delay = in_movie(self.start.delay)
            .map(|delay| delay.as_millis() as i64)
            .filter(|delay| *delay > 0);
        stream.size = Some(self.bytes);
        let Timing { samples, ticks, .. } = self.timing;
        if stream.kind == TrackKind::Video {
            let (step, scale) = (self.timing.constant_step(), u64::from(self.scale));
            stream.picture.frame_count = Some(samples);
            stream.picture.constant_frame_rate = Some(step.is_some());
            let rate = step.map_or_else(
                || rate_of(samples.checked_mul(scale)?, ticks),
                |step| rate_of(scale, step),
            );
            stream.picture.frame_rate = rate.or(stream.picture.frame_rate);
        } else if stream.audio.sample_rate == Some(self.scale) {
            // The movie's clock is coarser than the audio's, so an edit counts only where it takes samples away.
            let of_edit = edited.map_or(u64::MAX, |time| {
                (time.as_secs_f64() * f64::from(self.scale)).round() as u64
            });
            stream.audio.samples = Some(ticks.saturating_sub(self.start.skipped).min(of_edit));
        }
    }
}

fn read_start(elst: &Atom) -> Result<Start, Fault> {
    let full = elst.full()?;
    let len = time_len(full.version);
    let empty = u64::MAX >> (64 - 8 * len);
    table::Table::counted(elst, 2 * len as u64 + 4)?;
    fields(full.body, |fields| {
        let mut start = Start::default();
        for _ in 0..fields.u32()?.min(2) {
            let (duration, media_time, _rate) =
                (fields.uint(len)?, fields.uint(len)?, fields.u32()?);
            if media_time != empty {
                return Ok(Start {
                    skipped: media_time,
                    ..start
                });
            }
            start.delay = start.delay.saturating_add(duration);
        }
        Ok(start)
    })
}
