//! One TrackEntry, and what its blocks add up to.

use super::{Block, Element, ElementName};
use crate::parse::video::colour::specified;
use crate::parse::video::{Colour, ffv1};
use crate::source::{Fault, Scan, Source, codes, general};

codes! {
    BITMAP_INFO: Invalid(Lost) "matroska.bitmap-info" "A Video for Windows track lacks the header that names its codec.";
}

pub(crate) const VIDEO: u64 = 1;
pub(crate) const AUDIO: u64 = 2;
pub(super) const SUBTITLES: u64 = 17;
pub(crate) const VFW: &str = "V_MS/VFW/FOURCC";
const BITMAP_INFO_LEN: u64 = 40;
const FOUR_CC_OFFSET: u64 = 16;
/// The values of Range.
const BROADCAST_RANGE: u64 = 1;
const FULL_RANGE: u64 = 2;
const HEADER_STRIPPING: u64 = 3;
/// The bits of ContentEncodingScope.
const FRAMES: u64 = 1;
const PRIVATE: u64 = 2;

/// How the track's data is wrapped (RFC 9559, 5.1.4.1.31).
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Encoding<'a> {
    count: usize,
    scope: u64,
    algorithm: u64,
    settings: Option<Source<'a>>,
    pub encrypted: bool,
}

impl<'a> Encoding<'a> {
    /// The bytes that were taken off the front of each frame; `None` where frames are wrapped in any other way.
    pub(super) fn frame_prefix(&self) -> Option<Source<'a>> {
        if self.count == 0 || (self.count == 1 && self.scope & FRAMES == 0) {
            return Some(Source::from(&[][..]));
        }
        let is_stripped = self.count == 1 && self.algorithm == HEADER_STRIPPING && !self.encrypted;
        if is_stripped { self.settings } else { None }
    }
}

/// The blocks of a track that have been met. Times are in ticks.
#[derive(Clone, Copy, Debug)]
pub(super) struct Totals<'a> {
    pub frames: u64,
    pub bytes: u64,
    pub first_frame: Source<'a>,
    pub earliest: i64,
    pub latest: i64,
    /// The frames in the latest block.
    pub latest_frames: u64,
}

#[derive(Debug, Default)]
pub(crate) struct Track<'a> {
    pub number: Option<u64>,
    pub uid: Option<u64>,
    pub kind: Option<u64>,
    pub codec_id: String,
    pub lacing_forbidden: bool,
    pub width: Option<u64>,
    pub height: Option<u64>,
    /// Taken off the width and off the height.
    pub crop: (u64, u64),
    pub channels: Option<u64>,
    pub bit_depth: Option<u64>,
    pub(super) private: Option<Source<'a>>,
    /// In nanoseconds.
    pub(super) frame_duration: Option<u64>,
    pub(super) display_width: Option<u64>,
    pub(super) display_height: Option<u64>,
    pub(super) display_unit: Option<u64>,
    pub(super) interlaced: Option<u64>,
    pub(super) field_order: Option<u64>,
    pub(super) colour: Colour,
    pub(super) is_default: Option<bool>,
    pub(super) is_forced: bool,
    pub(super) pixel_format: Option<u64>,
    pub(super) sample_rate: Option<f64>,
    pub(super) output_sample_rate: Option<f64>,
    pub(super) encoding: Encoding<'a>,
    /// The `DURATION` tag that muxers add.
    pub(super) tagged_duration: Option<String>,
    pub(super) totals: Option<Totals<'a>>,
    pub(super) ffv1: Option<ffv1::Stream>,
}

impl<'a> Track<'a> {
    /// Takes in an element from inside the TrackEntry.
    pub(super) fn apply(&mut self, name: ElementName, element: &Element<'a>) -> Result<(), Fault> {
        let number = element.unsigned()?;
        let plus = |total: u64| total.saturating_add(number.unwrap_or(0));
        match name {
            ElementName::TrackNumber => self.number = number,
            ElementName::TrackUID => self.uid = number,
            ElementName::TrackType => self.kind = number,
            ElementName::FlagLacing => self.lacing_forbidden = number == Some(0),
            ElementName::DefaultDuration => {
                self.frame_duration = number.filter(|duration| *duration > 0)
            }
            ElementName::CodecID => self.codec_id = element.text()?,
            ElementName::CodecPrivate => self.private = Some(element.body),
            ElementName::PixelWidth => self.width = number,
            ElementName::PixelHeight => self.height = number,
            ElementName::PixelCropLeft | ElementName::PixelCropRight => {
                self.crop.0 = plus(self.crop.0)
            }
            ElementName::PixelCropTop | ElementName::PixelCropBottom => {
                self.crop.1 = plus(self.crop.1)
            }
            ElementName::DisplayWidth => self.display_width = number,
            ElementName::DisplayHeight => self.display_height = number,
            ElementName::DisplayUnit => self.display_unit = number,
            ElementName::FlagInterlaced => self.interlaced = number,
            ElementName::FieldOrder => self.field_order = number,
            ElementName::FlagDefault => self.is_default = number.map(|flag| flag != 0),
            ElementName::FlagForced => self.is_forced = number == Some(1),
            ElementName::Colour => self.colour.is_described = true,
            ElementName::Primaries => self.colour.primaries = number.and_then(specified),
            ElementName::TransferCharacteristics => {
                self.colour.transfer = number.and_then(specified)
            }
            ElementName::MatrixCoefficients => self.colour.matrix = number.and_then(specified),
            ElementName::Range => {
                self.colour.is_full_range = match number {
                    Some(BROADCAST_RANGE) => Some(false),
                    Some(FULL_RANGE) => Some(true),
                    _ => None,
                }
            }
            ElementName::UncompressedFourCC => self.pixel_format = number,
            ElementName::SamplingFrequency => self.sample_rate = element.float()?,
            ElementName::OutputSamplingFrequency => self.output_sample_rate = element.float()?,
            ElementName::Channels => self.channels = number,
            ElementName::BitDepth => self.bit_depth = number,
            ElementName::ContentEncoding => {
                (self.encoding.count, self.encoding.scope) = (self.encoding.count + 1, FRAMES)
            }
            ElementName::ContentEncodingScope => self.encoding.scope = number.unwrap_or(FRAMES),
            ElementName::ContentEncodingType => self.encoding.encrypted |= number == Some(1),
            ElementName::ContentCompAlgo => self.encoding.algorithm = number.unwrap_or(0),
            ElementName::ContentCompSettings => self.encoding.settings = Some(element.body),
            _ => {}
        }
        Ok(())
    }

    /// Whether frames are stored as the codec made them.
    pub(crate) fn has_plain_frames(&self) -> bool {
        self.encoding
            .frame_prefix()
            .is_some_and(|prefix| prefix.is_empty())
    }

    /// The frames that have been met.
    pub(crate) fn frames(&self) -> u64 {
        self.totals.map_or(0, |totals| totals.frames)
    }

    pub(crate) fn is_pcm(&self) -> bool {
        self.codec_id.starts_with("A_PCM/")
    }

    /// The bytes of one sample of every channel, if the track is PCM and states its depth.
    pub(crate) fn pcm_block_align(&self) -> Option<u64> {
        self.bit_depth?
            .div_ceil(8)
            .checked_mul(self.channels.unwrap_or(1))
            .filter(|len| *len > 0 && self.is_pcm())
    }

    /// CodecPrivate, where it is stored as the codec made it.
    pub(super) fn plain_private(&self) -> Option<Source<'a>> {
        if self.encoding.scope & PRIVATE == 0 {
            self.private
        } else {
            None
        }
    }

    /// The configuration record, which may be empty, if the codec is FFV1 (RFC 9043, 4.3.3.4).
    fn ffv1_record(&self) -> Result<Option<Source<'a>>, Fault> {
        let private = self.private.unwrap_or(Source::from(&[][..]));
        Ok(match self.codec_id.as_str() {
            "V_FFV1" => Some(private),
            VFW if private.len() >= BITMAP_INFO_LEN
                && private
                    .array::<4>(FOUR_CC_OFFSET)?
                    .eq_ignore_ascii_case(b"FFV1") =>
            {
                Some(private.slice(BITMAP_INFO_LEN, u64::MAX))
            }
            _ => None,
        })
    }

    /// Gets ready to check the frames, once the TrackEntry at `offset` is complete.
    pub(super) fn start(
        &mut self,
        depth: ffv1::Depth,
        offset: u64,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let number = self.number.unwrap_or(0);
        if self.encoding.encrypted {
            return Err(general::ENCRYPTED.at(
                offset,
                format!("Track {number} is encrypted, so its frames are not checked."),
            ));
        }
        if self.codec_id == VFW
            && self
                .private
                .is_none_or(|private| private.len() < BITMAP_INFO_LEN)
        {
            return Err(BITMAP_INFO.at(
                offset,
                format!("Track {number} is {VFW}, but holds no BITMAPINFOHEADER."),
            ));
        }
        let (Some(record), Some(size)) = (self.ffv1_record()?, self.width.zip(self.height)) else {
            return Ok(());
        };
        if !self.has_plain_frames() || self.encoding.scope & PRIVATE != 0 {
            let text = format!(
                "The FFV1 of track {number} is compressed again by the container, and is not checked."
            );
            return Err(general::UNSUPPORTED.at(offset, text));
        }
        let bytes = scan.read(record, 0, record.len())?;
        self.ffv1 = Some(ffv1::Stream::new(
            &bytes,
            record.absolute(0),
            size,
            depth,
            scan,
        )?);
        Ok(())
    }

    /// Counts a block whose time is `time`, and checks its frames.
    pub(super) fn add(
        &mut self,
        block: &Block<'a>,
        time: i64,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let frames = block.frame_count();
        let totals = self.totals.get_or_insert_with(|| {
            let first_frame = block.frames().next().unwrap_or(block.data);
            Totals {
                frames: 0,
                bytes: 0,
                first_frame,
                earliest: time,
                latest: time,
                latest_frames: frames,
            }
        });
        totals.frames += frames;
        totals.bytes += block.data.len();
        totals.earliest = totals.earliest.min(time);
        (totals.latest, totals.latest_frames) =
            (totals.latest, totals.latest_frames).max((time, frames));
        match &mut self.ffv1 {
            Some(stream) if scan.validate => block
                .frames()
                .try_for_each(|frame| stream.check_frame(frame, scan)),
            _ => Ok(()),
        }
    }
}
