//! A tool for each container: it reads the file into a [`Movie`], whose streams can refine the format.

use super::report::{describe_audio, describe_video};
use crate::formats::{self, Format};
use crate::model::{ToolOutput, TrackKind};
use crate::parse::audio;
use crate::parse::video::mp4::Family;
use crate::parse::video::mpeg::{program, transport};
use crate::parse::video::{Movie, asf, avi, dv, mp4, mxf, ogg};
use crate::source::{Fault, Scan, Source};
use crate::tool::{Input, Match};
use crate::tools::{Checked, FormatTool};

pub(super) const MP4: FormatTool = FormatTool {
    name: "fits-mp4",
    formats: &[
        &formats::MP4,
        &formats::M4A,
        &formats::MJ2,
        &formats::QUICKTIME,
    ],
    probe: |input| {
        Some(Match::firm(
            match mp4::sniff(input.head(), input.source())? {
                Family::QuickTime => &formats::QUICKTIME,
                Family::MotionJpeg2000 => &formats::MJ2,
                Family::Mp4 => &formats::MP4,
                Family::Mp4Audio => &formats::M4A,
            },
        ))
    },
    describe: |input, found, scan, output| {
        let branded = found.shown().ok_or_else(mp4::not_a_movie)?;
        let reading = Reading::of(input, scan, mp4::read);
        let is_audio = branded == &formats::MP4 && reading.movie.is_audio_only();
        reading.report(
            Some(if is_audio { &formats::M4A } else { branded }),
            input,
            output,
        )
    },
};

pub(super) const AVI: FormatTool = FormatTool {
    name: "fits-avi",
    formats: &[&formats::AVI],
    probe: |input| Match::when(avi::sniff(input.head()), &formats::AVI),
    describe: |input, found, scan, output| {
        Reading::of(input, scan, avi::read).report(found.shown(), input, output)
    },
};

pub(super) const MXF: FormatTool = FormatTool {
    name: "fits-mxf",
    formats: &[&formats::MXF],
    probe: |input| Some(Match::at(&formats::MXF, mxf::sniff(input.head())?)),
    describe: describe_mxf,
};

pub(super) const PROGRAM_STREAM: FormatTool = FormatTool {
    name: "fits-mpeg-ps",
    formats: &[&formats::MPEG_PS],
    probe: |input| Match::when(program::sniff(input.head()), &formats::MPEG_PS),
    describe: |input, found, scan, output| {
        let reading = Reading::of(input, scan, program::read);
        // Streams behind a damaged start bear out what the name claims.
        let is_shown = !found.is_claim || !reading.movie.streams.is_empty();
        reading.report(is_shown.then_some(&formats::MPEG_PS), input, output)
    },
};

pub(super) const TRANSPORT_STREAM: FormatTool = FormatTool {
    name: "fits-mpeg-ts",
    formats: &[&formats::MPEG_TS],
    probe: |input| {
        let transport::Layout { stride, start } = transport::sniff(input.head())?;
        Some(Match {
            stride,
            ..Match::at(&formats::MPEG_TS, start as u64)
        })
    },
    describe: |input, found, scan, output| {
        let layout = found.shown().map(|_| transport::Layout {
            stride: found.stride,
            start: found.offset as usize,
        });
        let reading = Reading::of(input, scan, |file, scan, movie| {
            transport::read(file, layout, scan, movie)
        });
        reading.report(found.shown(), input, output)
    },
};

pub(super) const DV: FormatTool = FormatTool {
    name: "fits-dv",
    formats: &[&formats::DV],
    probe: |input| Match::when(dv::sniff(input.head()), &formats::DV),
    describe: |input, found, scan, output| {
        Reading::of(input, scan, dv::read).report(found.shown(), input, output)
    },
};

pub(super) const OGG: FormatTool = FormatTool {
    name: "fits-ogg-video",
    formats: &[&formats::THEORA],
    probe: |input| {
        let is_theora = audio::ogg::first_packets(input.head())
            .any(|packet| packet.starts_with(ogg::THEORA_MAGIC));
        Match::when(
            audio::ogg::has_video(input.head()),
            if is_theora {
                &formats::THEORA
            } else {
                &formats::OGG
            },
        )
    },
    describe: |input, found, scan, output| {
        Reading::of(input, scan, ogg::read).report(found.shown(), input, output)
    },
};

pub(super) const ASF: FormatTool = FormatTool {
    name: "fits-asf",
    formats: &[&formats::ASF, &formats::WMV, &formats::WMA],
    probe: |input| Match::when(asf::sniff(input.head()), &formats::ASF),
    describe: |input, found, scan, output| {
        let reading = Reading::of(input, scan, asf::read);
        let format = match reading.movie.first(TrackKind::Video) {
            Some(_) => &formats::WMV,
            None if reading.movie.is_audio_only() => &formats::WMA,
            None => &formats::ASF,
        };
        reading.report(found.shown().and(Some(format)), input, output)
    },
};

fn describe_mxf(
    input: &Input,
    found: Match,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    let reading = Reading::of(input, scan, |file, scan, movie| {
        mxf::read(file, found.offset, scan, movie)
    });
    let version = reading
        .movie
        .profile
        .as_ref()
        .map(|profile| profile.replace("OP-", "Operational Pattern "));
    let checked = reading.report(found.shown(), input, output);
    if let Some(identity) = &mut output.identity {
        identity.version.offer(version);
    }
    checked
}

/// A movie as far as it could be read, and what stopped the reading.
struct Reading {
    movie: Movie,
    end: Result<(), Fault>,
}

impl Reading {
    fn of(
        input: &Input,
        scan: &mut Scan,
        read: impl FnOnce(Source, &mut Scan, &mut Movie) -> Result<(), Fault>,
    ) -> Self {
        let mut movie = Movie::default();
        let end = read(input.source(), scan, &mut movie);
        Self { movie, end }
    }

    /// Without a format, only the name claimed that the file is a movie, and the findings say why it is none.
    fn report(
        self,
        format: Option<&'static Format>,
        input: &Input,
        output: &mut ToolOutput,
    ) -> Result<Checked, Fault> {
        let Some(format) = format else {
            return self.end.map(|()| Checked::Nothing);
        };
        output.identity = Some(format.identity());
        if format.mime_type.starts_with("audio/") {
            describe_audio(&self.movie, output);
        } else {
            describe_video(&self.movie, format, input, output);
        }
        self.end.map(|()| Checked::Fully)
    }
}
