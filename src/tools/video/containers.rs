//! A tool for each container: it tells the file by its first bytes, reads it into a [`Movie`] and names its format.

use super::report::{describe_audio, describe_video};
use crate::formats::{self, Format};
use crate::model::{ToolOutput, TrackKind};
use crate::parse::audio;
use crate::parse::text::looks_like_text;
use crate::parse::video::mp4::Family;
use crate::parse::video::mpeg::{program, transport};
use crate::parse::video::{Movie, asf, avi, dv, mp4, mxf, ogg};
use crate::source::{Fault, Scan, Source};
use crate::tool::Input;
use crate::tools::{Checked, FormatTool};

pub(super) const MP4: FormatTool = FormatTool::new(
    "fits-mp4",
    |input| {
        let family = [
            &formats::MP4,
            &formats::M4A,
            &formats::MJ2,
            &formats::QUICKTIME,
        ];
        mp4::sniff(input.head(), input.source()).is_some() || claims_any(input, &family)
    },
    |input, scan, output| {
        let family = mp4::sniff(input.head(), input.source()).ok_or_else(mp4::not_a_movie)?;
        let reading = Reading::of(input, scan, mp4::read);
        let format = match family {
            Family::QuickTime => &formats::QUICKTIME,
            Family::MotionJpeg2000 => &formats::MJ2,
            Family::Mp4 if !reading.movie.is_audio_only() => &formats::MP4,
            Family::Mp4 | Family::Mp4Audio => &formats::M4A,
        };
        reading.report(Some(format), input, output)
    },
);

pub(super) const AVI: FormatTool = FormatTool::new(
    "fits-avi",
    |input| {
        (avi::sniff(input.head()) && !looks_like_text(input.head())) || input.claims(&formats::AVI)
    },
    |input, scan, output| {
        Reading::of(input, scan, avi::read).report(
            avi::sniff(input.head()).then_some(&formats::AVI),
            input,
            output,
        )
    },
);

pub(super) const MXF: FormatTool = FormatTool::new(
    "fits-mxf",
    |input| sniff_mxf(input).is_some() || input.claims(&formats::MXF),
    describe_mxf,
);

pub(super) const PROGRAM_STREAM: FormatTool = FormatTool::new(
    "fits-mpeg-ps",
    |input| program::sniff(input.head()) || input.claims(&formats::MPEG_PS),
    |input, scan, output| {
        let reading = Reading::of(input, scan, program::read);
        let recognised = program::sniff(input.head()) || !reading.movie.streams.is_empty();
        reading.report(recognised.then_some(&formats::MPEG_PS), input, output)
    },
);

pub(super) const TRANSPORT_STREAM: FormatTool = FormatTool::new(
    "fits-mpeg-ts",
    |input| {
        sniff_transport(input).is_some()
            || (input.claims(&formats::MPEG_TS) && !input.claims(&formats::MPEG_PS))
    },
    |input, scan, output| {
        let layout = sniff_transport(input);
        let reading = Reading::of(input, scan, |file, scan, movie| {
            transport::read(file, layout, scan, movie)
        });
        reading.report(layout.map(|_| &formats::MPEG_TS), input, output)
    },
);

pub(super) const DV: FormatTool = FormatTool::new(
    "fits-dv",
    |input| dv::sniff(input.head()) || input.claims(&formats::DV),
    |input, scan, output| {
        Reading::of(input, scan, dv::read).report(
            dv::sniff(input.head()).then_some(&formats::DV),
            input,
            output,
        )
    },
);

pub(super) const OGG: FormatTool = FormatTool::new(
    "fits-ogg-video",
    |input| audio::ogg::has_video(input.head()) || input.claims(&formats::THEORA),
    |input, scan, output| {
        let is_theora = audio::ogg::first_packets(input.head())
            .any(|packet| packet.starts_with(ogg::THEORA_MAGIC));
        let format = if is_theora {
            &formats::THEORA
        } else {
            &formats::OGG
        };
        Reading::of(input, scan, ogg::read).report(
            audio::ogg::has_video(input.head()).then_some(format),
            input,
            output,
        )
    },
);

pub(super) const ASF: FormatTool = FormatTool::new(
    "fits-asf",
    |input| {
        asf::sniff(input.head())
            || claims_any(input, &[&formats::ASF, &formats::WMV, &formats::WMA])
    },
    |input, scan, output| {
        let reading = Reading::of(input, scan, asf::read);
        let format = match reading.movie.first(TrackKind::Video) {
            Some(_) => &formats::WMV,
            None if reading.movie.is_audio_only() => &formats::WMA,
            None => &formats::ASF,
        };
        reading.report(asf::sniff(input.head()).then_some(format), input, output)
    },
);

fn claims_any(input: &Input, formats: &[&Format]) -> bool {
    formats.iter().any(|format| input.claims(format))
}

/// A signature behind other bytes counts only in a file that is nothing else: an archive can hold one there too.
fn may_start_late(input: &Input, format: &Format) -> bool {
    input.is_unidentified() || input.identified_as(format)
}

fn sniff_transport(input: &Input) -> Option<transport::Layout> {
    transport::sniff(input.head())
        .filter(|layout| layout.start == 0 || may_start_late(input, &formats::MPEG_TS))
}

fn sniff_mxf(input: &Input) -> Option<u64> {
    mxf::sniff(input.head()).filter(|start| *start == 0 || may_start_late(input, &formats::MXF))
}

fn describe_mxf(input: &Input, scan: &mut Scan, output: &mut ToolOutput) -> Result<Checked, Fault> {
    let start = sniff_mxf(input);
    let reading = Reading::of(input, scan, |file, scan, movie| {
        mxf::read(file, start.unwrap_or(0), scan, movie)
    });
    let version = reading
        .movie
        .profile
        .as_ref()
        .map(|profile| profile.replace("OP-", "Operational Pattern "));
    let checked = reading.report(start.map(|_| &formats::MXF), input, output);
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
