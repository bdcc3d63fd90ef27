//! A tool for each container: it reads the file into a [`Movie`], whose streams can refine the format.

use super::report::{describe_audio, describe_video};
use crate::formats::{self, Format};
use crate::model::{ToolOutput, TrackKind};
use crate::parse::audio;
use crate::parse::video::mp4::Family;
use crate::parse::video::mpeg::{program, transport};
use crate::parse::video::{Codec, Movie, asf, avi, bare, dv, flv, mp4, mxf, ogg};
use crate::rank::Strength;
use crate::source::{Fault, Scan, Source};
use crate::tool::{Input, Match};
use crate::tools::{Checked, FormatTool};

/// The formats that have another name and MIME type when they hold no pictures.
static AUDIO_FORMS: [(&Format, &Format); 3] = [
    (&formats::MP4, &formats::M4A),
    (&formats::THREE_GPP, &formats::THREE_GPP_AUDIO),
    (&formats::THREE_GPP2, &formats::THREE_GPP2_AUDIO),
];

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
                Family::ThreeGpp => &formats::THREE_GPP,
                Family::ThreeGpp2 => &formats::THREE_GPP2,
            },
        ))
    },
    describe: |input, found, scan, output| {
        let branded = found.shown().ok_or_else(mp4::not_a_movie)?;
        let reading = Reading::of(input, scan, mp4::read);
        let format = match AUDIO_FORMS.iter().find(|(general, _)| *general == branded) {
            Some((_, audio)) if reading.movie.is_audio_only() => *audio,
            _ => branded,
        };
        reading.report(Some(format), input, output)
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

pub(super) const FLV: FormatTool = FormatTool {
    name: "fits-flv",
    formats: &[&formats::FLV],
    probe: |input| Match::when(flv::sniff(input.head()), &formats::FLV),
    describe: |input, found, scan, output| {
        Reading::of(input, scan, flv::read).report(found.shown(), input, output)
    },
};

pub(super) const ELEMENTARY_STREAM: FormatTool = FormatTool {
    name: "fits-video-stream",
    formats: &[
        &formats::MPEG_1_VIDEO,
        &formats::MPEG_2_VIDEO,
        &formats::MPEG_4_VIDEO,
        &formats::AVC_VIDEO,
        &formats::HEVC_VIDEO,
    ],
    probe: probe_elementary_stream,
    describe: |input, found, scan, output| {
        Reading::of(input, scan, bare::read).report(found.shown(), input, output)?;
        Ok(Checked::Nothing)
    },
};

fn probe_elementary_stream(input: &Input) -> Option<Match> {
    let stream = bare::sniff(input.head())?;
    // Many files start with the number one, so these yield to any signature.
    let likely = |format| Match::new(format, Strength::Likely);
    Some(match stream.codec {
        Codec::Avc => likely(&formats::AVC_VIDEO),
        Codec::Hevc => likely(&formats::HEVC_VIDEO),
        Codec::Mpeg4Visual => likely(&formats::MPEG_4_VIDEO),
        // Only MPEG-2 has profiles.
        _ if stream.profile.is_some() => Match::firm(&formats::MPEG_2_VIDEO),
        _ => Match::firm(&formats::MPEG_1_VIDEO),
    })
}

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
