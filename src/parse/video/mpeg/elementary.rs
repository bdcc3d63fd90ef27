//! One elementary stream: its codec's headers, and its duration from its time stamps.

use std::sync::LazyLock;
use std::time::Duration;

use memchr::memmem::Finder;

use super::NO_CONTENT;
use crate::model::TrackKind;
use crate::parse::video::codec::{self, Codec, Scanner};
use crate::parse::video::{Movie, Stream, rate_of, time_of};
use crate::source::{Endian, Fault, Scan, general};

const TICKS_A_SECOND: u32 = 90_000;
/// Stamps must come every 0.7 seconds; a far longer step is a splice, not time that passes.
const LONGEST_STEP: i64 = 10 * TICKS_A_SECOND as i64;
const STAMP_BITS: u32 = 33;
/// Enough for the headers of a picture, and for all the audio frames between two stamps.
const UNIT_KEPT: usize = 32 << 10;
/// A recording can start long before its first sequence header.
const UNITS_SEARCHED: u32 = 600;

/// The start codes of a picture, in the codecs that put several in one packet.
static MPEG_PICTURE: LazyLock<Finder> = LazyLock::new(|| Finder::new(&[0, 0, 1, 0x00]));
static MPEG_4_PICTURE: LazyLock<Finder> = LazyLock::new(|| Finder::new(&[0, 0, 1, 0xb6]));

pub(super) struct Elementary {
    pub stream: Stream,
    pub bytes: u64,
    clock: Clock,
    /// The first bytes since the last stamp, and how many there were in all.
    unit: Vec<u8>,
    unit_len: u64,
    units_searched: u32,
    /// The pictures that have started since the last stamp.
    pictures: u64,
    /// The last bytes fed, for a start code that two packets share.
    carried: u32,
    scanner: Option<Scanner>,
    is_scrambled: bool,
}

/// The time that the stamps of a stream have covered.
#[derive(Default)]
struct Clock {
    last: Option<u64>,
    elapsed: i64,
    /// The shortest step forward: the length of a frame.
    step: Option<i64>,
    /// The reading has jumped over a part of the file.
    jumped: bool,
}

impl Clock {
    fn advance(&mut self, stamp: u64) {
        let Some(last) = self.last.replace(stamp) else {
            return;
        };
        let unused = u64::BITS - STAMP_BITS;
        let step = ((stamp.wrapping_sub(last) << unused) as i64) >> unused;
        let jumped = std::mem::take(&mut self.jumped);
        let is_splice = !jumped && step.abs() > LONGEST_STEP;
        self.elapsed = self.elapsed.saturating_add(if is_splice {
            self.step.unwrap_or(0)
        } else {
            step
        });
        if step > 0 && !jumped && !is_splice {
            self.step = Some(self.step.map_or(step, |shortest| shortest.min(step)));
        }
    }
}

impl Elementary {
    pub(super) fn new(kind: TrackKind, id: u16, codec: Codec) -> Self {
        let stream = Stream {
            codec,
            ..Stream::new(kind, Some(id.into()))
        };
        let clock = Clock::default();
        Self {
            stream,
            bytes: 0,
            clock,
            unit: Vec::new(),
            unit_len: 0,
            units_searched: 0,
            pictures: 0,
            carried: u32::MAX,
            scanner: None,
            is_scrambled: false,
        }
    }

    /// Describes the samples that a disc's own header announces.
    pub(super) fn set_pcm(&mut self, sample_rate: u32, channels: u32, bit_depth: u32) {
        self.stream.bit_depth = Some(bit_depth);
        let audio = &mut self.stream.audio;
        (audio.sample_rate, audio.channels, audio.byte_order) =
            (Some(sample_rate), Some(channels), Some(Endian::Big));
    }

    /// What is fed next does not go on from what was fed last.
    pub(super) fn lose_place(&mut self) {
        if let Some(scanner) = &mut self.scanner {
            scanner.lose_place();
        }
    }

    /// From here on, the stream is only counted.
    pub(super) fn set_scrambled(&mut self) {
        self.is_scrambled = true;
    }

    pub(super) fn jump(&mut self) {
        self.clock.jumped = self.clock.last.is_some();
    }

    /// Takes the stamp of the payload that comes next.
    pub(super) fn stamp(&mut self, stamp: u64) {
        self.read_headers();
        self.clock.advance(stamp);
        self.unit.clear();
        (self.unit_len, self.pictures) = (0, 0);
    }

    /// Takes the payload of the packet at `offset`.
    #[inline]
    pub(super) fn feed(&mut self, payload: &[u8], offset: u64, scan: &mut Scan) {
        if scan.validate && self.stream.kind == TrackKind::Video && !self.is_scrambled {
            let checked = self.check_pictures(payload, offset, scan);
            scan.keep(checked);
        }
        self.bytes += payload.len() as u64;
        self.unit_len += payload.len() as u64;
        self.unit
            .extend_from_slice(&payload[..payload.len().min(UNIT_KEPT - self.unit.len())]);
        match self.stream.codec {
            Codec::MpegVideo => self.count_pictures(&MPEG_PICTURE, payload),
            Codec::Mpeg4Visual => self.count_pictures(&MPEG_4_PICTURE, payload),
            _ => {}
        }
    }

    fn check_pictures(&mut self, payload: &[u8], offset: u64, scan: &Scan) -> Result<(), Fault> {
        if self.bytes == 0 && self.stream.codec == Codec::Unknown {
            self.stream.codec = codec::recognise(TrackKind::Video, payload);
        }
        if self.scanner.is_none() {
            self.scanner = Scanner::of(self.stream.codec, scan);
        }
        match &mut self.scanner {
            Some(scanner) => scanner.check_piece(payload, offset),
            None => Ok(()),
        }
    }

    fn count_pictures(&mut self, start_code: &Finder, payload: &[u8]) {
        for byte in payload.iter().take(3) {
            self.carried = self.carried << 8 | u32::from(*byte);
            self.pictures += u64::from(self.carried.to_be_bytes() == start_code.needle());
        }
        if let Some(last) = payload.last_chunk() {
            self.pictures += start_code.find_iter(payload).count() as u64;
            self.carried = u32::from_be_bytes(*last);
        }
    }

    fn read_headers(&mut self) {
        let stream = &mut self.stream;
        if stream.picture.size.is_some()
            || stream.audio.sample_rate.is_some()
            || self.units_searched == UNITS_SEARCHED
        {
            return;
        }
        self.units_searched += 1;
        if stream.codec == Codec::Unknown {
            stream.codec = codec::recognise(stream.kind, &self.unit);
        }
        codec::read_frame(stream, &self.unit);
    }

    /// The time of the frames from the last stamp on.
    fn last_unit_time(&self) -> Option<Duration> {
        let Stream {
            kind,
            codec,
            bit_depth,
            picture,
            audio,
            ..
        } = &self.stream;
        if *kind == TrackKind::Video {
            let pictures = if *codec == Codec::Avc {
                codec::count_avc_pictures(&self.unit)
            } else {
                self.pictures
            };
            return time_of(pictures.max(1), picture.frame_rate?);
        }
        let samples = match codec {
            Codec::Pcm => {
                (self.unit_len * 8).checked_div(u64::from(audio.channels? * (*bit_depth)?))
            }
            _ => codec::count_samples(&self.stream, &self.unit),
        };
        time_of(samples?, audio.sample_rate?.into())
    }

    fn finish(mut self, read_all: bool) -> Stream {
        self.read_headers();
        if self.stream.kind == TrackKind::Video && self.stream.picture.frame_rate.is_none() {
            self.stream.picture.frame_rate = self
                .clock
                .step
                .and_then(|step| rate_of(TICKS_A_SECOND.into(), step as u64));
        }
        let has_reached_the_end = self.clock.last.is_some() && !self.clock.jumped;
        let stamped = match u64::try_from(self.clock.elapsed) {
            Ok(ticks) if has_reached_the_end => time_of(ticks, TICKS_A_SECOND.into()),
            _ => None,
        };
        self.stream.duration =
            stamped.map(|time| time.saturating_add(self.last_unit_time().unwrap_or_default()));
        self.stream.size = read_all.then_some(self.bytes);
        self.stream
    }
}

/// Adds the streams that have carried anything to the movie, pictures first.
pub(super) fn finish(
    streams: Vec<Elementary>,
    read_all: bool,
    movie: &mut Movie,
) -> Result<(), Fault> {
    movie.streams = streams
        .into_iter()
        .filter(|stream| stream.bytes > 0)
        .map(|stream| stream.finish(read_all))
        .collect();
    movie
        .streams
        .sort_by_key(|stream| stream.kind != TrackKind::Video);
    if movie.streams.is_empty() && movie.protection.is_none() && read_all {
        return Err(NO_CONTENT.at(
            0,
            "The file holds no pictures and no audio that its tables and headers declare.",
        ));
    }
    Ok(())
}

/// Notes, once, that a packet at `offset` is scrambled.
pub(super) fn note_scrambling(offset: u64, scan: &mut Scan, movie: &mut Movie) {
    if movie.protection.is_none() {
        movie.protection = Some("Scrambling".into());
        scan.report(general::ENCRYPTED.at(
            offset,
            "The content is scrambled, so it could not be checked.",
        ));
    }
}
