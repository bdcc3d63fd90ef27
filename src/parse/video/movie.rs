//! What a movie and its streams are, whatever container holds them.

use std::time::Duration;

use super::{Codec, Colour, Listing, Packaging, Timecode};
use crate::model::{DateTime, Rational, TrackKind};
use crate::parse::bmff::FourCc;
use crate::source::{Endian, Fault, general};

/// Far more than any real file has; it bounds the memory and the report of one that lists millions.
const MOST_STREAMS: usize = 1024;

/// A container's parser fills this as it goes, so that what precedes a fault is kept.
#[derive(Clone, Debug, Default)]
pub(crate) struct Movie {
    /// The container's own variety, such as `OP-1a`.
    pub profile: Option<String>,
    /// Where the container states none, the longest stream's is reported.
    pub duration: Option<Duration>,
    pub timecode: Option<Timecode>,
    pub created: Option<DateTime>,
    pub modified: Option<DateTime>,
    pub title: Option<String>,
    pub copyright: Option<String>,
    pub application: Option<String>,
    pub application_version: Option<String>,
    /// The scheme that the content is encrypted with.
    pub protection: Option<String>,
    pub streams: Vec<Stream>,
    pub packaging: Packaging,
}

impl Movie {
    pub(crate) fn first(&self, kind: TrackKind) -> Option<&Stream> {
        self.streams.iter().find(|stream| stream.kind == kind)
    }

    pub(crate) fn playing_time(&self) -> Option<Duration> {
        self.duration
            .or_else(|| self.streams.iter().filter_map(Stream::playing_time).max())
    }

    /// Whether there is audio and no picture.
    pub(crate) fn is_audio_only(&self) -> bool {
        self.first(TrackKind::Audio).is_some() && self.first(TrackKind::Video).is_none()
    }
}

/// Refuses a further stream, declared at `offset`, when `count` are already known.
pub(crate) fn check_stream_count(count: usize, offset: u64) -> Result<(), Fault> {
    if count < MOST_STREAMS {
        return Ok(());
    }
    Err(general::UNSUPPORTED.at(
        offset,
        format!("Not checked: the file has more than {MOST_STREAMS} streams."),
    ))
}

/// One stream of pictures or of audio.
#[derive(Clone, Debug)]
pub(crate) struct Stream {
    pub kind: TrackKind,
    pub id: Option<u64>,
    pub codec: Codec,
    /// The container's name for the codec.
    pub codec_id: Option<String>,
    pub four_cc: Option<FourCc>,
    /// The codec's profile and level, such as `High@L4.1`.
    pub profile: Option<String>,
    pub bit_depth: Option<u32>,
    /// As a header states it. Without one, the size and the duration give it.
    pub bit_rate: Option<u64>,
    pub constant_bit_rate: Option<bool>,
    pub duration: Option<Duration>,
    /// How late the stream starts, in milliseconds.
    pub delay: Option<i64>,
    /// The bytes of all its frames.
    pub size: Option<u64>,
    /// The codec's configuration as the container keeps it. Empty if there is none, or it is too long.
    pub config: Vec<u8>,
    /// Whether all frames have one size, where the container shows that.
    pub is_of_even_frames: Option<bool>,
    pub listing: Listing,
    pub picture: Picture,
    pub audio: Audio,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Picture {
    /// Width and height.
    pub size: Option<(u32, u32)>,
    pub frame_rate: Option<Rational>,
    pub constant_frame_rate: Option<bool>,
    pub frame_count: Option<u64>,
    pub aspect: Option<Aspect>,
    /// The shape of a pixel, where the container states that and may state an aperture too.
    pub pixel_aspect: Option<f64>,
    pub scan: Option<ScanType>,
    /// As the codec has it, whatever the container says.
    pub coded_scan: Option<ScanType>,
    pub field_order: Option<FieldOrder>,
    pub chroma: Option<Chroma>,
    pub color_space: Option<ColorSpace>,
    pub colour: Colour,
    /// The version of a ProRes bitstream, and the code of its encoder.
    pub prores_origin: Option<(u16, FourCc)>,
    /// The television system that the stream names.
    pub standard: Option<&'static str>,
    /// The time code inside the first frame.
    pub timecode: Option<Timecode>,
    /// The bytes that give the length of each H.264 or HEVC unit, where start codes do not divide them.
    pub unit_length_bytes: Option<u8>,
    /// The configuration record of FFV1, without which its frames cannot be read.
    pub ffv1_record: Vec<u8>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Audio {
    pub sample_rate: Option<u32>,
    pub channels: Option<u32>,
    /// The loudspeakers, as the channel mask of `WAVEFORMATEXTENSIBLE` has them.
    pub layout: Option<u32>,
    /// For each channel.
    pub samples: Option<u64>,
    pub byte_order: Option<Endian>,
}

/// Width divided by height.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Aspect {
    Pixel(f64),
    Display(f64),
}

impl Aspect {
    pub(crate) fn pixel(width: u32, height: u32) -> Option<Self> {
        (width > 0 && height > 0).then(|| Self::Pixel(f64::from(width) / f64::from(height)))
    }

    pub(crate) fn display(width: u32, height: u32) -> Option<Self> {
        (width > 0 && height > 0).then(|| Self::Display(f64::from(width) / f64::from(height)))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ScanType {
    Progressive,
    Interlaced,
    /// H.264's interlace, with frame or field coding chosen for each macroblock.
    Mbaff,
}

impl ScanType {
    pub(crate) fn from_interlaced(interlaced: bool) -> Self {
        if interlaced {
            Self::Interlaced
        } else {
            Self::Progressive
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FieldOrder {
    TopFirst,
    BottomFirst,
}

impl FieldOrder {
    /// As QuickTime and Matroska number it. For 9 and 14 this follows what FFmpeg, which writes nearly all of them,
    /// means: the field that is shown first.
    pub(crate) fn from_code(code: u64) -> Option<Self> {
        match code {
            1 | 9 => Some(Self::TopFirst),
            6 | 14 => Some(Self::BottomFirst),
            _ => None,
        }
    }

    pub(crate) fn from_top_first(top_first: bool) -> Self {
        if top_first {
            Self::TopFirst
        } else {
            Self::BottomFirst
        }
    }
}

/// How many luma samples, across and down, share a chroma sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Chroma(pub u32, pub u32);

impl Chroma {
    pub(crate) const C444: Self = Self(1, 1);
    pub(crate) const C422: Self = Self(2, 1);
    pub(crate) const C420: Self = Self(2, 2);
    pub(crate) const C411: Self = Self(4, 1);
    pub(crate) const C410: Self = Self(4, 4);

    /// From `chroma_format` as MPEG-2, MPEG-4, H.264 and HEVC number it.
    pub(crate) fn from_format(format: u32) -> Option<Self> {
        [Self::C420, Self::C422, Self::C444]
            .get((format as usize).checked_sub(1)?)
            .copied()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ColorSpace {
    Grey,
    GreyAlpha,
    Yuv,
    YuvAlpha,
    Rgb,
    RgbAlpha,
    Xyz,
}

impl Stream {
    pub(crate) fn new(kind: TrackKind, id: Option<u64>) -> Self {
        Self {
            kind,
            id,
            codec: Codec::Unknown,
            codec_id: None,
            four_cc: None,
            profile: None,
            bit_depth: None,
            bit_rate: None,
            constant_bit_rate: None,
            duration: None,
            delay: None,
            size: None,
            config: Vec::new(),
            is_of_even_frames: None,
            listing: Listing::default(),
            picture: Picture::default(),
            audio: Audio::default(),
        }
    }

    /// The stated duration, or else the one that follows from a count and a rate.
    pub(crate) fn playing_time(&self) -> Option<Duration> {
        self.duration
            .or_else(|| time_of(self.picture.frame_count?, self.picture.frame_rate?))
            .or_else(|| time_of(self.audio.samples?, self.audio.sample_rate?.into()))
    }

    /// Takes in what a codec's header says.
    ///
    /// The codec knows best how it is coded. How it is shown (size, rate, shape, scan) is the container's to override.
    pub(super) fn complete(&mut self, coded: Self) {
        self.profile = coded.profile.or(self.profile.take());
        self.bit_depth = coded.bit_depth.or(self.bit_depth);
        self.bit_rate = self.bit_rate.or(coded.bit_rate);
        self.constant_bit_rate = coded.constant_bit_rate.or(self.constant_bit_rate);
        self.picture.complete(&coded.picture);
        self.audio.complete(&coded.audio);
    }
}

impl Picture {
    /// The shape of the whole picture; pixels are square unless something says otherwise.
    pub(crate) fn display_aspect(&self) -> Option<f64> {
        let of_square_pixels = self
            .size
            .filter(|(width, height)| *width > 0 && *height > 0);
        let of_square_pixels =
            of_square_pixels.map(|(width, height)| f64::from(width) / f64::from(height));
        match self.aspect {
            Some(Aspect::Display(ratio)) => Some(ratio),
            Some(Aspect::Pixel(ratio)) => Some(of_square_pixels? * ratio),
            None => of_square_pixels,
        }
    }

    /// Sets the colour space of luma with chroma, or of luma alone.
    pub(crate) fn set_yuv(&mut self, chroma: Option<Chroma>) {
        self.chroma = chroma;
        self.color_space = Some(if chroma.is_some() {
            ColorSpace::Yuv
        } else {
            ColorSpace::Grey
        });
    }

    fn complete(&mut self, coded: &Self) {
        self.size = self.size.or(coded.size);
        self.frame_rate = self.frame_rate.or(coded.frame_rate);
        self.aspect = self.aspect.or(coded.aspect);
        self.scan = coded
            .scan
            .filter(|scan| *scan == ScanType::Mbaff)
            .or(self.scan)
            .or(coded.scan);
        self.coded_scan = coded.scan.or(self.coded_scan);
        self.colour = self.colour.or(coded.colour);
        self.prores_origin = coded.prores_origin.or(self.prores_origin);
        self.field_order = self.field_order.or(coded.field_order);
        self.chroma = coded.chroma.or(self.chroma);
        self.color_space = coded.color_space.or(self.color_space);
        self.standard = coded.standard.or(self.standard);
        self.timecode = self.timecode.or(coded.timecode);
        self.unit_length_bytes = self.unit_length_bytes.or(coded.unit_length_bytes);
    }
}

impl Audio {
    fn complete(&mut self, coded: &Self) {
        self.sample_rate = coded.sample_rate.or(self.sample_rate);
        self.channels = coded.channels.or(self.channels);
        self.layout = coded.layout.or(self.layout);
        self.byte_order = coded.byte_order.or(self.byte_order);
    }
}

/// How long `count` ticks last at `rate` a second.
pub(crate) fn time_of(count: u64, rate: Rational) -> Option<Duration> {
    Duration::try_from_secs_f64(count as f64 / rate.to_f64()).ok()
}

/// A rate of `count` in `period`, or `None` when either is zero.
pub(crate) fn rate_of(count: u64, period: u64) -> Option<Rational> {
    Rational::new(
        i64::try_from(count).ok().filter(|count| *count > 0)?,
        period,
    )
}
