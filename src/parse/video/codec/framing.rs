//! Whether the bytes that an index points to can be a frame of their codec.

use super::Codec;
use super::intra::{JPEG_START, PNG_SIGNATURE, PRORES_MARK};
use crate::model::TrackKind;
use crate::parse::video::{Stream, ffv1};
use crate::source::{Bytes, Fault, Reader, Scan, Source, codes};

codes! {
    BAD_FRAME: Malformed(Lost) "video.frame-damaged" "A frame does not have the outward form that its codec requires.";
}

/// No compressed frame this long starts with [`ZEROS_READ`] zeros, or is all zeros.
const SHORTEST_BLANK: u64 = 256;
const ZEROS_READ: usize = 2048;

/// What can be told of a frame without decoding it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Framing {
    /// Units, each behind a length of so many bytes, fill the frame.
    Units(usize),
    /// These bytes stand at this place.
    Mark(usize, &'static [u8]),
    NotBlank,
    /// FFV1 has slices with checksums; this is the stream's place in the checker.
    Ffv1(usize),
}

impl Framing {
    fn of(stream: &Stream) -> Option<Self> {
        let is_plain_jpeg = matches!(stream.four_cc.as_ref(), Some(b"jpeg" | b"mjpa" | b"MJPG"));
        match (stream.codec, stream.picture.unit_length_bytes) {
            (_, Some(bytes)) => Some(Self::Units(bytes.into())),
            (Codec::ProRes, _) => Some(Self::Mark(4, PRORES_MARK)),
            (Codec::Png, _) => Some(Self::Mark(0, PNG_SIGNATURE)),
            (Codec::Jpeg, _) if is_plain_jpeg => Some(Self::Mark(0, JPEG_START)),
            (Codec::Unknown | Codec::Named(..) | Codec::Rgb | Codec::Yuv, _) => None,
            (Codec::Aac | Codec::Alac, _) => Some(Self::NotBlank),
            _ => (stream.kind == TrackKind::Video).then_some(Self::NotBlank),
        }
    }
}

/// Checks the frames of all the streams of a file.
pub(crate) struct FrameChecker<'a> {
    source: Source<'a>,
    reader: Reader<'a>,
    ffv1: Vec<ffv1::Stream>,
}

impl<'a> FrameChecker<'a> {
    pub(crate) fn new(source: Source<'a>) -> Self {
        Self {
            source,
            reader: source.reader_at(0),
            ffv1: Vec::new(),
        }
    }

    /// How to check a stream that is declared at `offset`. `None` without validation, or where any bytes will do.
    pub(crate) fn framing(
        &mut self,
        stream: &Stream,
        offset: u64,
        scan: &mut Scan,
    ) -> Option<Framing> {
        let record = &stream.picture.ffv1_record;
        let has_parameters =
            stream.codec == Codec::Ffv1 && (!record.is_empty() || stream.profile.is_some());
        let Some((width, height)) = stream
            .picture
            .size
            .filter(|_| has_parameters && scan.validate)
        else {
            return Framing::of(stream).filter(|_| scan.validate);
        };
        let opened = scan
            .check_block(self.ffv1.iter().map(ffv1::Stream::held).sum(), offset)
            .and_then(|()| {
                ffv1::Stream::new(
                    record,
                    offset,
                    (width.into(), height.into()),
                    ffv1::Depth::Slices,
                    scan,
                )
            });
        self.ffv1.push(scan.keep(opened)?);
        Some(Framing::Ffv1(self.ffv1.len() - 1))
    }

    /// Reports the frame of `len` bytes at `offset` if it is damaged. An empty frame repeats the one before.
    pub(crate) fn check(
        &mut self,
        framing: Framing,
        offset: u64,
        len: u64,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        scan.work(1, offset)?;
        let file = &mut self.reader;
        file.set_position(offset);
        let (sound, lack) = match framing {
            _ if len == 0 => return Ok(()),
            Framing::Ffv1(place) => {
                scan.work(len, offset)?;
                return self.ffv1[place].check_frame(self.source.slice(offset, len), scan);
            }
            Framing::Units(bytes) => (
                units_fill(file, bytes, len, scan)?,
                "the lengths of its units do not add up to it",
            ),
            Framing::Mark(at, mark) => {
                let marked = file
                    .peek(at + mark.len())?
                    .get(at..)
                    .is_some_and(|rest| rest.starts_with(mark));
                (marked, "it does not start as its codec's frames do")
            }
            Framing::NotBlank => {
                let mut start = file
                    .peek(ZEROS_READ)?
                    .iter()
                    .take(len.min(ZEROS_READ as u64) as usize);
                (
                    len < SHORTEST_BLANK || start.any(|byte| *byte != 0),
                    "it holds zeros in place of data",
                )
            }
        };
        if !sound {
            scan.report(BAD_FRAME.at(
                offset,
                format!("The frame of {len} bytes at byte {offset} is damaged: {lack}."),
            ));
        }
        Ok(())
    }
}

/// Encoders of a constant rate pad a frame with zeros after its last unit.
fn units_fill(
    file: &mut Reader,
    length_bytes: usize,
    len: u64,
    scan: &mut Scan,
) -> Result<bool, Fault> {
    let mut left = len;
    while left > length_bytes as u64 {
        scan.work(1, file.position())?;
        let unit = Bytes::big(file.peek(length_bytes)?, 0).uint(length_bytes)?;
        let Some(rest) = (left - length_bytes as u64).checked_sub(unit) else {
            return Ok(false);
        };
        if unit == 0 {
            return Ok(left < len);
        }
        file.set_position(file.position() + (left - rest));
        left = rest;
    }
    Ok(true)
}
