//! The tags of pictures (E.4.3) or of audio (E.4.2).

use std::time::Duration;

use super::script::Metadata;
use crate::model::TrackKind;
use crate::parse::bits::Bits;
use crate::parse::video::codec::{self, Codec, FRAME_HEAD, FrameChecker, Framing};
use crate::parse::video::{Chroma, Stream, rate_of};
use crate::source::{Endian, Fault, Scan, Source};

const SPARK: Codec = Codec::lossy("Sorenson Spark");
const VP6: Codec = Codec::lossy("VP6");
const SCREEN_VIDEO: Codec = Codec::lossless("Screen Video");
/// Enhanced FLV sets this bit, and names the codec by a four-character code.
const IS_ENHANCED: u8 = 0x80;
const COMMAND_FRAME: u8 = 5;
const LONGEST_HEADER: usize = 8;

/// What a tag holds, behind a header of so many bytes.
enum Payload {
    Config(u64),
    Frame(u64),
    Other,
}

pub(super) struct Track {
    stream: Stream,
    /// The first byte of the first tag, less the kind of frame.
    format: Option<u8>,
    framing: Option<Framing>,
    frames: u64,
    bytes: u64,
    /// Of the first and the last frame, in milliseconds.
    times: (u64, u64),
}

impl Track {
    pub(super) fn new(kind: TrackKind) -> Self {
        Self {
            stream: Stream::new(kind, None),
            format: None,
            framing: None,
            frames: 0,
            bytes: 0,
            times: (0, 0),
        }
    }

    pub(super) fn add(
        &mut self,
        tag: Source,
        time: u64,
        frames: &mut FrameChecker,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let header = tag.up_to(0, LONGEST_HEADER)?;
        let (format, payload) = match (self.stream.kind, &*header) {
            (_, []) => return Ok(()),
            (TrackKind::Audio, [first, ..]) => (first >> 4, audio_payload(&header)),
            (_, [IS_ENHANCED..=0xff, ..]) => (IS_ENHANCED, picture_payload(&header)),
            (_, [first, ..]) => (first & 0xf, picture_payload(&header)),
        };
        if matches!(payload, Payload::Other) {
            return Ok(());
        }
        if self.format.is_none() {
            self.format = Some(format);
            match self.stream.kind {
                TrackKind::Audio => name_audio(&mut self.stream, header[0]),
                TrackKind::Video => name_pictures(&mut self.stream, &header),
            }
        }
        match payload {
            // A recording of a live stream can change its codec, or its settings.
            _ if self.format != Some(format) => {}
            Payload::Config(start) => {
                let config = tag.up_to(start, codec::LONGEST_CONFIG)?;
                if self.frames == 0 {
                    codec::read_config(&mut self.stream, &config);
                    scan.keep(codec::check_config(&self.stream, tag.absolute(0)));
                } else if *config != *self.stream.config && self.stream.kind == TrackKind::Audio {
                    self.framing = None;
                }
            }
            Payload::Frame(start) => {
                self.add_frame(tag.slice(start, u64::MAX), time, frames, scan)?
            }
            Payload::Other => {}
        }
        Ok(())
    }

    fn add_frame(
        &mut self,
        frame: Source,
        time: u64,
        frames: &mut FrameChecker,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let stream = &mut self.stream;
        if self.frames == 0 {
            let head = frame.up_to(0, FRAME_HEAD)?;
            codec::read_frame(stream, &head);
            stream.picture.size = stream
                .picture
                .size
                .or_else(|| flash_picture_size(stream.codec, &head));
            // A tag can hold several frames of MP3.
            if stream.codec != Codec::MpegAudio {
                self.framing = frames.framing(stream, frame.absolute(0), scan);
            }
            self.times.0 = time;
        }
        self.frames += 1;
        self.bytes += frame.len();
        self.times.1 = time;
        match self.framing {
            Some(framing) => frames.check_frame(framing, &[], frame, scan),
            None => Ok(()),
        }
    }

    pub(super) fn finish(self, metadata: &Metadata, has_read_all: bool) -> Option<Stream> {
        self.format?;
        let mut stream = self.stream;
        let (steps, millis) = (
            self.frames.saturating_sub(1),
            self.times.1.saturating_sub(self.times.0),
        );
        stream.size = has_read_all.then_some(self.bytes);
        if stream.kind == TrackKind::Video {
            let picture = &mut stream.picture;
            picture.size = picture.size.or(metadata.width.zip(metadata.height));
            picture.frame_rate = metadata
                .frame_rate
                .or(picture.frame_rate)
                .or(rate_of(steps * 1000, millis));
            picture.frame_count = has_read_all.then_some(self.frames);
        } else if has_read_all && steps > 0 {
            // The last frame is taken to last as long as the others.
            stream.duration = Some(Duration::from_millis(millis + millis / steps));
        }
        Some(stream)
    }
}

fn audio_payload(header: &[u8]) -> Payload {
    match header {
        // AAC
        [0xa0..=0xaf, 0, ..] => Payload::Config(2),
        [0xa0..=0xaf, ..] => Payload::Frame(2),
        _ => Payload::Frame(1),
    }
}

fn picture_payload(header: &[u8]) -> Payload {
    let (is_enhanced, low) = (header[0] & IS_ENHANCED != 0, header[0] & 0xf);
    match (is_enhanced, low, &header[1..]) {
        _ if header[0] >> 4 & 7 == COMMAND_FRAME => Payload::Other,
        (true, 0, _) => Payload::Config(5),
        // These two have a composition time after the code.
        (true, 1, [b'a', b'v', b'c', ..] | [b'h', b'v', b'c', ..]) => Payload::Frame(8),
        (true, 1 | 3, _) => Payload::Frame(5),
        // H.264, and HEVC by common use
        (false, 7 | 12, [0, ..]) => Payload::Config(5),
        (false, 7 | 12, [1, ..]) => Payload::Frame(5),
        (true, ..) | (false, 7 | 12, _) => Payload::Other,
        (false, ..) => Payload::Frame(1),
    }
}

fn name_pictures(stream: &mut Stream, header: &[u8]) {
    if let [IS_ENHANCED..=0xff, a, b, c, d, ..] = *header {
        return codec::name_by_four_cc(stream, [a, b, c, d]);
    }
    let id = header[0] & 0xf;
    stream.codec_id = Some(id.to_string());
    stream.codec = match id {
        2 => SPARK,
        3 | 6 => SCREEN_VIDEO,
        4 | 5 => VP6,
        7 => Codec::Avc,
        12 => Codec::Hevc,
        _ => Codec::Unknown,
    };
    if [SPARK, VP6].contains(&stream.codec) {
        stream.bit_depth = Some(8);
        stream.picture.set_yuv(Some(Chroma::C420));
    }
}

fn name_audio(stream: &mut Stream, flags: u8) {
    const NELLYMOSER: Codec = Codec::lossy("Nellymoser");
    let id = flags >> 4;
    let rate = [5512, 11_025, 22_050, 44_100][usize::from(flags >> 2 & 3)];
    let (codec, rate) = match id {
        0 | 3 => (Codec::Pcm, rate),
        1 => (Codec::ADPCM, rate),
        2 | 14 => (Codec::MpegAudio, rate),
        4 => (NELLYMOSER, 16_000),
        5 => (NELLYMOSER, 8000),
        6 => (NELLYMOSER, rate),
        7 => (Codec::A_LAW, 8000),
        8 => (Codec::MU_LAW, 8000),
        10 => (Codec::Aac, rate),
        11 => (Codec::lossy("Speex"), 16_000),
        _ => (Codec::Unknown, rate),
    };
    stream.codec = codec;
    stream.codec_id = Some(id.to_string());
    stream.audio.sample_rate = Some(rate);
    stream.audio.channels = Some(1 + u32::from(flags & 1));
    if codec == Codec::Pcm {
        stream.bit_depth = Some(if flags & 2 == 0 { 8 } else { 16 });
        stream.audio.byte_order = Some(Endian::Little);
    }
}

/// The size in a key frame of Flash's own codecs (the SWF specification, chapter 14).
fn flash_picture_size(codec: Codec, frame: &[u8]) -> Option<(u32, u32)> {
    const SPARK_SIZES: [(u32, u32); 5] =
        [(352, 288), (176, 144), (128, 96), (320, 240), (160, 120)];
    let bits = &mut Bits::new(frame);
    match codec {
        SPARK if bits.take(17)? == 1 => {
            bits.skip(13)?; // Version and time
            match bits.take(3)? as usize {
                0 => Some((bits.take(8)?, bits.take(8)?)),
                1 => Some((bits.take(16)?, bits.take(16)?)),
                code => SPARK_SIZES.get(code - 2).copied(),
            }
        }
        SCREEN_VIDEO => Some((bits.take(16)? & 0xfff, bits.take(16)? & 0xfff)),
        _ => None,
    }
}
