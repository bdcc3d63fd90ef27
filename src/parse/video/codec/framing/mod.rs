//! Whether the bytes that a container points to can be a frame of their codec.

mod audio;
mod config;
mod macroblocks;
mod obu;
mod outline;
mod prores;
mod start_codes;
mod stills;
mod units;
mod vpx;

pub(crate) use config::check_config;
pub(crate) use obu::check as check_av1_units;
pub(crate) use start_codes::Scanner;
pub(crate) use units::{check as check_units, check_lengths as check_unit_lengths};

use audio::AudioTrack;

use super::Codec;
use super::dv::{self, BLOCK_LEN, SEQUENCE_LEN};
use crate::model::{Depth, TrackKind};

use crate::parse::video::{Stream, ffv1};
use crate::source::{Fault, Scan, Source, codes};

codes! {
    BAD_FRAME: Malformed(Lost) "video.frame-damaged" "A frame holds data that its codec does not allow, so it cannot be decoded as it was made.";
    START_CODES: Invalid(Rule) "video.frame-damaged" "A frame of H.264 or HEVC is whole, but start codes divide it where its container calls for lengths. Some players refuse it.";
    TOO_LARGE: Info "video.frame-too-large" "A frame is larger than the limit block_bytes, so only its outline was checked.";
}

/// No compressed frame this long starts with [`ZEROS_READ`] zeros, or is all zeros.
const SHORTEST_BLANK: u64 = 256;
const ZEROS_READ: usize = 2048;
/// Reading so many bytes counts as a step of work, which bounds an index that lists one frame many
/// times.
const BYTES_PER_STEP: u64 = 4;
/// Taller DV has sequences that carry no picture, which writers may leave empty.
const TALLEST_STANDARD_DV: u32 = 576;

/// What is wrong with a frame, as the end of a sentence.
pub(crate) type Flaw = &'static str;

const ZEROS: Flaw = "it holds zeros in place of data";
const WRONG_START: Flaw = "it does not start as its codec's frames do";

/// The depth to give for a frame whose true depth something else records: it sets no bound.
const RECORDED_ELSEWHERE: Depth = Depth::Decoded;

fn require(holds: bool, flaw: Flaw) -> Result<(), Flaw> {
    if holds { Ok(()) } else { Err(flaw) }
}

fn is_zeros(data: &[u8]) -> bool {
    data.iter().all(|byte| *byte == 0)
}

/// How the frames of a stream are checked. A number is the stream's place in the checker, unless
/// it says otherwise.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Framing {
    /// Units of H.264 or HEVC, each behind a length of so many bytes, fill the frame.
    Units(usize),
    StartCodes(usize),
    Av1,
    Vp8,
    Vp9,
    ProRes,
    Dv,
    Jpeg,
    Jpeg2000,
    Png,
    Ffv1(usize),
    Audio(usize),
    NotBlank,
}

impl Framing {
    /// Whether a picture must be in memory to be checked. Joining a prefix to it puts it there.
    fn is_held_whole(self, prefix: &[u8]) -> bool {
        use Framing::*;
        match self {
            Units(_) | Av1 | Vp8 | Vp9 | ProRes | Jpeg | Png => true,
            StartCodes(_) | Dv | Jpeg2000 | NotBlank => !prefix.is_empty(),
            // Their decoders cannot go on after a frame that was left out.
            Ffv1(_) | Audio(_) => false,
        }
    }
}

/// Checks the frames of all the streams of a file, and tells the scan how deep that went.
pub(crate) struct FrameChecker<'a> {
    /// The container checks a checksum over the frames that come next.
    pub is_under_checksum: bool,
    source: Source<'a>,
    buffer: Vec<u8>,
    ffv1: Vec<ffv1::Stream>,
    scanners: Vec<Scanner>,
    audio: Vec<AudioTrack>,
}

impl<'a> FrameChecker<'a> {
    pub(crate) fn new(source: Source<'a>) -> Self {
        Self {
            is_under_checksum: false,
            source,
            buffer: Vec::new(),
            ffv1: Vec::new(),
            scanners: Vec::new(),
            audio: Vec::new(),
        }
    }

    /// How to check a stream that is declared at `offset`. `None` without validation, or where any
    /// bytes will do.
    pub(crate) fn framing(
        &mut self,
        stream: &Stream,
        offset: u64,
        scan: &mut Scan,
    ) -> Option<Framing> {
        if !scan.validate {
            return None;
        }
        if stream.kind == TrackKind::Audio {
            self.audio.push(AudioTrack::open(stream, offset, scan)?);
            return Some(Framing::Audio(self.audio.len() - 1));
        }
        if let Some(bytes) = stream.picture.unit_length_bytes {
            return Some(Framing::Units(bytes.into()));
        }
        if let Some(scanner) = Scanner::of(stream.codec, scan) {
            self.scanners.push(scanner);
            return Some(Framing::StartCodes(self.scanners.len() - 1));
        }
        // Other variants of Motion JPEG put a header of their own first, or drop the markers.
        let is_plain_jpeg = matches!(
            stream.four_cc.as_ref(),
            None | Some(b"jpeg" | b"mjpa" | b"MJPG")
        );
        Some(match (stream.codec, stream.picture.size) {
            (Codec::Ffv1, Some(size)) => self.open_ffv1(stream, size, offset, scan)?,
            (Codec::Av1, _) => Framing::Av1,
            (Codec::Vp8, _) => Framing::Vp8,
            (Codec::Vp9, _) => Framing::Vp9,
            (Codec::ProRes, _) => Framing::ProRes,
            (Codec::Dv, Some((_, ..=TALLEST_STANDARD_DV))) => Framing::Dv,
            (Codec::Jpeg, _) if is_plain_jpeg => Framing::Jpeg,
            (Codec::Jpeg2000, _) => Framing::Jpeg2000,
            (Codec::Png, _) => Framing::Png,

            (Codec::Unknown | Codec::Named(..) | Codec::Rgb | Codec::Yuv, _) => return None,
            _ => Framing::NotBlank,
        })
    }

    fn open_ffv1(
        &mut self,
        stream: &Stream,
        (width, height): (u32, u32),
        offset: u64,
        scan: &mut Scan,
    ) -> Option<Framing> {
        let held = self.ffv1.iter().map(ffv1::Stream::held).sum();
        let opened = scan.check_block(held, offset).and_then(|()| {
            let (record, size) = (&stream.picture.ffv1_record, (width.into(), height.into()));
            ffv1::Stream::new(record, offset, size, ffv1::Depth::wanted_by(scan), scan)
        });
        self.ffv1.push(scan.keep(opened)?);
        Some(Framing::Ffv1(self.ffv1.len() - 1))
    }

    /// Ends the audio tracks. A container that has asked how to check one must call this.
    pub(crate) fn finish(&mut self, scan: &mut Scan) {
        for track in self.audio.drain(..) {
            track.finish(scan);
        }
    }

    /// Records how deep some content was checked, counting the container's checksum.
    pub(crate) fn reached(&self, depth: Depth, scan: &mut Scan) {
        scan.reached(if self.is_under_checksum {
            depth.max(Depth::Checksums)
        } else {
            depth
        });
    }

    /// Reports the frame of `len` bytes at `offset` if it is damaged.
    pub(crate) fn check(
        &mut self,
        framing: Framing,
        offset: u64,
        len: u64,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        self.check_frame(framing, &[], self.source.slice(offset, len), scan)
    }

    /// As [`Self::check`], for a frame from whose start the container has taken `prefix`.
    pub(crate) fn check_frame(
        &mut self,
        framing: Framing,
        prefix: &[u8],
        stored: Source,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let (offset, len) = (stored.absolute(0), prefix.len() as u64 + stored.len());
        scan.work(1 + len / BYTES_PER_STEP, offset)?;
        // An empty frame repeats the one before.
        if stored.is_empty() {
            return Ok(());
        }
        let found = if len > scan.limits.block_bytes && framing.is_held_whole(prefix) {
            let text =
                "The frame is larger than the limit block_bytes, so only its outline was checked.";
            scan.report(TOO_LARGE.at(offset, text));
            outline::check(framing, prefix, stored, scan)?.map(|()| Depth::Structure)
        } else if prefix.is_empty() {
            self.examine(framing, stored, offset, scan)?
        } else {
            let whole = [prefix, &scan.read(stored, 0, stored.len())?].concat();
            self.examine(framing, Source::from(&whole[..]), offset, scan)?
        };
        match found {
            Ok(depth) => self.reached(depth, scan),
            Err(flaw) => {
                let text = format!(
                    "The frame of {} bytes at byte {offset} is damaged: {flaw}.",
                    stored.len()
                );
                scan.report(BAD_FRAME.at(offset, text));
            }
        }
        Ok(())
    }

    fn examine(
        &mut self,
        framing: Framing,
        frame: Source,
        offset: u64,
        scan: &mut Scan,
    ) -> Result<Result<Depth, Flaw>, Fault> {
        let still = stills::Frame {
            offset,
            is_under_checksum: self.is_under_checksum,
        };
        let buffer = &mut self.buffer;
        let structure = match framing {
            Framing::Units(bytes) => {
                let frame = load(frame, buffer, scan)?;
                let found = units::check(frame, bytes);
                if found.is_err() && units::is_whole_between_start_codes(frame, bytes) {
                    let text = format!(
                        "The frame at byte {offset} is divided by start codes, where its container calls for lengths."
                    );
                    scan.report(START_CODES.at(offset, text));
                    return Ok(Ok(Depth::Structure));
                }
                found
            }
            Framing::Av1 => obu::check(load(frame, buffer, scan)?),
            Framing::Vp8 => vpx::check_vp8(load(frame, buffer, scan)?),
            Framing::Vp9 => vpx::check_vp9(load(frame, buffer, scan)?),
            Framing::Dv => check_dv(frame)?,
            Framing::NotBlank => check_not_blank(frame)?,
            Framing::StartCodes(place) => {
                let scanner = &mut self.scanners[place];
                let form = check_not_blank(frame)?.and(scanner.check_frame(frame)?);
                return Ok(form.map(|()| scanner.depth()));
            }
            Framing::ProRes => return Ok(prores::check(load(frame, buffer, scan)?, scan.deep)),
            Framing::Audio(place) => {
                let packet = load(frame, buffer, scan)?;
                let form = self.audio[place].check(packet, offset, self.is_under_checksum, scan)?;
                return Ok(form.map(|()| RECORDED_ELSEWHERE));
            }
            Framing::Jpeg => return Ok(still.check_jpeg(load(frame, buffer, scan)?, scan)),
            Framing::Png => return Ok(still.check_png(load(frame, buffer, scan)?, scan)),
            Framing::Jpeg2000 => return still.check_jpeg_2000(frame, scan),
            Framing::Ffv1(place) => {
                self.ffv1[place].check_frame(frame, scan)?;
                scan.check_block(self.ffv1.iter().map(ffv1::Stream::held).sum(), offset)?;
                return Ok(Ok(self.ffv1[place].depth_reached()));
            }
        };
        Ok(structure.map(|()| Depth::Structure))
    }
}

/// The frame's bytes, through a buffer that serves every frame.
fn load<'a>(frame: Source<'a>, buffer: &'a mut Vec<u8>, scan: &Scan) -> Result<&'a [u8], Fault> {
    scan.check_block(frame.len(), frame.absolute(0))?;
    if let Some(bytes) = frame.in_memory() {
        return Ok(bytes);
    }
    let len = frame.len() as usize;
    if buffer.len() < len {
        buffer.resize(len, 0);
    }
    frame.read_into(0, &mut buffer[..len])?;
    Ok(&buffer[..len])
}

fn check_not_blank(frame: Source) -> Result<Result<(), Flaw>, Fault> {
    let is_blank = frame.len() >= SHORTEST_BLANK && is_zeros(&frame.up_to(0, ZEROS_READ)?);
    Ok(require(!is_blank, ZEROS))
}

/// Only the blocks of the picture are looked at: editors blank the others when they move the audio
/// to a track of its own.
fn check_dv(frame: Source) -> Result<Result<(), Flaw>, Fault> {
    let mut reader = frame.reader_at(0);
    while let Some(sequence) = reader.peek(SEQUENCE_LEN)?.get(..SEQUENCE_LEN) {
        let mut blocks = sequence.as_chunks::<BLOCK_LEN>().0.iter().enumerate();
        if blocks.any(|(index, block)| {
            dv::expected_section(index) == dv::VIDEO && dv::section(block) != dv::VIDEO
        }) {
            return Ok(Err("other data stands in place of blocks of its picture"));
        }
        reader.advance(SEQUENCE_LEN);
    }
    Ok(Ok(()))
}
