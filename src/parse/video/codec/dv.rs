//! The first DIF sequence of a DV frame (IEC 61834, SMPTE ST 314 and ST 370).

use super::{Codec, pick};
use crate::model::{DateTime, TrackKind};
use crate::parse::video::{Aspect, Chroma, FieldOrder, ScanType, Stream, Timecode, rate_of};
use crate::source::Endian;

pub(crate) const BLOCK_LEN: usize = 80;
pub(crate) const BLOCKS_IN_SEQUENCE: usize = 150;
pub(crate) const SEQUENCE_LEN: usize = BLOCK_LEN * BLOCKS_IN_SEQUENCE;
const ID_LEN: usize = 3;

pub(crate) const HEADER: u8 = 0;
pub(crate) const SUBCODE: u8 = 1;
pub(crate) const VIDEO_AUXILIARY: u8 = 2;
pub(crate) const AUDIO: u8 = 3;
pub(crate) const VIDEO: u8 = 4;

const TIMECODE_PACK: u8 = 0x13;
const AUDIO_SOURCE_PACK: u8 = 0x50;
const VIDEO_SOURCE_PACK: u8 = 0x60;
const VIDEO_CONTROL_PACK: u8 = 0x61;
const DATE_PACK: u8 = 0x62;
const TIME_PACK: u8 = 0x63;

const SIGNAL_50_MBIT: u8 = 0x04;
const SIGNAL_1080: u8 = 0x14;
const SIGNAL_720: u8 = 0x18;

/// The header, subcode and auxiliary blocks that start a sequence.
pub(crate) const LEADING_BLOCKS: usize = 6;
/// After them, each block of audio is followed by fifteen of picture.
const GROUP_BLOCKS: usize = 16;

/// The kind of section that the block at this place in a sequence must belong to.
pub(crate) fn expected_section(index: usize) -> u8 {
    match index {
        0 => HEADER,
        1..=2 => SUBCODE,
        3..LEADING_BLOCKS => VIDEO_AUXILIARY,
        _ if (index - LEADING_BLOCKS).is_multiple_of(GROUP_BLOCKS) => AUDIO,
        _ => VIDEO,
    }
}

/// The kind of section that a block belongs to.
pub(crate) fn section(block: &[u8; BLOCK_LEN]) -> u8 {
    block[0] >> 5
}

/// The start of a frame.
#[derive(Clone, Copy)]
pub(crate) struct Frame<'a> {
    blocks: &'a [[u8; BLOCK_LEN]],
    is_50_hertz: bool,
    /// Consumer DV, as against DVCPRO.
    is_consumer: bool,
    signal: u8,
}

impl<'a> Frame<'a> {
    pub(crate) fn new(data: &'a [u8]) -> Option<Self> {
        let blocks = data[..data.len().min(SEQUENCE_LEN)].as_chunks().0;
        let header = blocks.first().filter(|block| section(block) == HEADER)?;
        let frame = Self {
            blocks,
            is_50_hertz: header[3] & 0x80 != 0,
            is_consumer: header[4] & 7 == 0,
            signal: 0,
        };
        Some(Self {
            signal: frame
                .pack(VIDEO_SOURCE_PACK)
                .map_or(0, |source| source[2] & 0x1f),
            ..frame
        })
    }

    /// The DIF sequences in each channel.
    pub(crate) fn sequences(&self) -> usize {
        if self.is_50_hertz { 12 } else { 10 }
    }

    pub(crate) fn len(&self) -> usize {
        let channels = match self.signal {
            SIGNAL_1080 => 4,
            SIGNAL_50_MBIT | SIGNAL_720 => 2,
            _ => 1,
        };
        channels * self.sequences() * SEQUENCE_LEN
    }

    /// The four bytes of the first pack of a kind.
    fn pack(&self, kind: u8) -> Option<[u8; 4]> {
        self.blocks.iter().find_map(|block| {
            let (start, step, count) = match section(block) {
                SUBCODE => (2 * ID_LEN, 8, 6),
                VIDEO_AUXILIARY => (ID_LEN, 5, 15),
                AUDIO => (ID_LEN, 5, 1),
                _ => return None,
            };
            let at = (start..)
                .step_by(step)
                .take(count)
                .find(|at| block[*at] == kind)?;
            block[at + 1..].first_chunk().copied()
        })
    }

    /// When the camera says that it recorded the frame.
    pub(crate) fn recorded(&self) -> Option<DateTime> {
        let [_, day, month, year] = self.pack(DATE_PACK)?;
        let year = u16::from(decimal(year)?);
        let century = if year < 75 { 2000 } else { 1900 };
        let date =
            DateTime::from_date(century + year, decimal(month & 0x1f)?, decimal(day & 0x3f)?)?;
        let time = self.pack(TIME_PACK).and_then(clock);
        time.and_then(|[hour, minute, second]| date.at(hour, minute, second))
            .or(Some(date))
    }

    fn timecode(&self) -> Option<Timecode> {
        let pack = self.pack(TIMECODE_PACK)?;
        let [hours, minutes, seconds] = clock(pack)?;
        let drop_frame = !self.is_50_hertz && pack[0] & 0x40 != 0;
        Timecode::new(
            [hours, minutes, seconds, decimal(pack[0] & 0x3f)?].map(u32::from),
            drop_frame,
        )
    }

    /// The audio that is woven into the frames, all its channels as one stream.
    pub(crate) fn audio(&self) -> Option<Stream> {
        let [_, _, mode, format] = self.pack(AUDIO_SOURCE_PACK)?;
        let mut stream = Stream::new(TrackKind::Audio, None);
        stream.codec = Codec::Pcm;
        stream.bit_depth = pick(&[16, 12, 20], (format & 7).into());
        stream.audio.sample_rate = pick(&[48_000, 44_100, 32_000], (format >> 3 & 7).into());
        // Twelve-bit samples leave room for a second pair of channels.
        let channels = pick(&[2, 2, 4, 8], (mode & 0x1f).into());
        stream.audio.channels = if stream.bit_depth == Some(12) {
            Some(4)
        } else {
            channels
        };
        stream.audio.byte_order = Some(Endian::Big);
        Some(stream)
    }
}

/// Hours, minutes and seconds.
fn clock([_, seconds, minutes, hours]: [u8; 4]) -> Option<[u8; 3]> {
    Some([
        decimal(hours & 0x3f)?,
        decimal(minutes & 0x7f)?,
        decimal(seconds & 0x7f)?,
    ])
}

fn decimal(digits: u8) -> Option<u8> {
    (digits >> 4 < 10 && digits & 0xf < 10).then_some((digits >> 4) * 10 + (digits & 0xf))
}

pub(super) fn read_frame(stream: &mut Stream, data: &[u8]) -> Option<()> {
    let frame = Frame::new(data)?;
    let (lines, standard) = if frame.is_50_hertz {
        (576, "PAL")
    } else {
        (480, "NTSC")
    };
    let (size, chroma) = match frame.signal {
        SIGNAL_1080 => (
            (if frame.is_50_hertz { 1440 } else { 1280 }, 1080),
            Chroma::C422,
        ),
        SIGNAL_720 => ((960, 720), Chroma::C422),
        SIGNAL_50_MBIT => ((720, lines), Chroma::C422),
        _ => (
            (720, lines),
            if frame.is_50_hertz && frame.is_consumer {
                Chroma::C420
            } else {
                Chroma::C411
            },
        ),
    };
    let is_high_definition = frame.signal >= SIGNAL_1080;
    let speed = if frame.signal == SIGNAL_720 { 2 } else { 1 };
    stream.bit_depth = Some(8);
    stream.constant_bit_rate = Some(true);
    let picture = &mut stream.picture;
    picture.size = Some(size);
    picture.set_yuv(Some(chroma));
    picture.frame_rate = if frame.is_50_hertz {
        rate_of(25 * speed, 1)
    } else {
        rate_of(30_000 * speed, 1001)
    };
    picture.standard = (!is_high_definition).then_some(standard);
    picture.timecode = frame.timecode();

    let [_, display, fields, _] = frame.pack(VIDEO_CONTROL_PACK)?;
    let is_wide = is_high_definition || display & 7 == 2 || (frame.is_consumer && display & 7 == 7);
    picture.aspect = if is_wide {
        Aspect::display(16, 9)
    } else {
        Aspect::display(4, 3)
    };
    let interlaced = frame.signal != SIGNAL_720 && (is_high_definition || fields & 0x10 != 0);
    picture.scan = Some(ScanType::from_interlaced(interlaced));
    // The first field is the lower one in standard definition, and the upper one in high definition.
    picture.field_order =
        interlaced.then(|| FieldOrder::from_top_first((fields & 0x40 != 0) == is_high_definition));
    Some(())
}
