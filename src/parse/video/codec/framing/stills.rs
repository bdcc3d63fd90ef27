//! Frames that are images in their own right, and go to the image parsers as parts.

use memchr::memmem;

use super::super::intra::{JPEG_START, PNG_SIGNATURE};
use super::{Flaw, RECORDED_ELSEWHERE, WRONG_START, require};
use crate::model::Depth;
use crate::parse::bmff::Atoms;
use crate::parse::image::jpeg2000::codestream;
use crate::source::{Fault, Part, Scan, Source};

const HUFFMAN_TABLES: u8 = 0xc4;
const END_OF_IMAGE: u8 = 0xd9;
const START_OF_SCAN: u8 = 0xda;
/// A flat picture can be coded as zeros, so these prove nothing. They are reason enough to decode.
const SUSPICIOUS_ZEROS: [u8; 64] = [0; 64];
/// The end of one JPEG 2000 codestream, and the start of the next.
const NEXT_CODESTREAM: &[u8] = b"\xff\xd9\xff\x4f\xff\x51";

pub(super) struct Frame {
    pub offset: u64,
    pub is_under_checksum: bool,
}

impl Frame {
    fn examine(&self, image: Source, scan: &mut Scan) -> Depth {
        let mut part = Part::component(format!("the frame at byte {}", self.offset))
            .unpacked_from(self.offset)
            .only_losses_count();
        if self.is_under_checksum {
            part = part.under_checksum();
        }
        scan.examine_part(&part, image);
        RECORDED_ELSEWHERE
    }

    pub(super) fn check_png(&self, frame: &[u8], scan: &mut Scan) -> Result<Depth, Flaw> {
        require(frame.starts_with(PNG_SIGNATURE), WRONG_START)?;
        // A long film of flat graphics can inflate to more than a file may.
        let is_decoded = scan.deep && scan.may_decode(most_png_bytes(frame), self.offset);
        Ok(if is_decoded {
            self.examine(frame.into(), scan)
        } else {
            Depth::Structure
        })
    }

    /// An interlaced frame holds an image for each field, perhaps with padding after it.
    pub(super) fn check_jpeg(&self, frame: &[u8], scan: &mut Scan) -> Result<Depth, Flaw> {
        require(frame.starts_with(JPEG_START), WRONG_START)?;
        let first = JpegImage::read(frame)?;
        let rest = &frame[first.bytes.len()..];
        // Cameras pad with whatever their buffers hold, so a field must follow plain padding.
        let second = match rest.iter().position(|byte| ![0, 0xff].contains(byte)) {
            Some(at @ 1..) if rest[at - 1..].starts_with(JPEG_START) => {
                Some(JpegImage::read(&rest[at - 1..])?)
            }
            _ => None,
        };
        let mut depth = RECORDED_ELSEWHERE;
        for image in [Some(first), second].into_iter().flatten() {
            let is_wanted = scan.deep || memmem::find(image.coded, &SUSPICIOUS_ZEROS).is_some();
            if is_wanted && image.stands_alone {
                self.examine(image.bytes.into(), scan);
            } else {
                depth = Depth::Structure;
            }
        }
        Ok(depth)
    }

    /// The codestreams stand alone (MXF) or in boxes (Motion JPEG 2000), one for each field.
    pub(super) fn check_jpeg_2000(
        &self,
        frame: Source,
        scan: &mut Scan,
    ) -> Result<Result<Depth, Flaw>, Fault> {
        let mut found = Err("it holds no JPEG 2000 codestream");
        for atom in Atoms::new(frame).map_while(Result::ok) {
            scan.work(1, self.offset)?;
            if &atom.kind == b"jp2c" {
                if *atom.body.up_to(0, codestream::START.len())? != *codestream::START {
                    return Ok(Err(WRONG_START));
                }
                found = Ok(self.examine(atom.body, scan));
            }
        }
        let mut reader = frame.reader_at(0);
        if found.is_ok() || !reader.find(codestream::START)? {
            return Ok(found);
        }
        while reader.position() < frame.len() {
            let start = reader.position();
            if reader.find(NEXT_CODESTREAM)? {
                reader.advance(2);
            }
            scan.work(1, self.offset)?;
            found = Ok(self.examine(frame.slice(start, reader.position() - start), scan));
        }
        Ok(found)
    }
}

/// By the size in its header, at eight bytes a pixel and one for each row's filter.
fn most_png_bytes(frame: &[u8]) -> u64 {
    let side = |at| Source::from(frame).array(at).map_or(0, u32::from_be_bytes);
    (8 * u64::from(side(16)) + 1).saturating_mul(side(20).into())
}

/// One image of Motion JPEG, as its markers outline it (ITU-T T.81, B.1).
struct JpegImage<'a> {
    bytes: &'a [u8],
    /// From its first scan on.
    coded: &'a [u8],
    /// Motion JPEG may leave out the Huffman tables, and some cameras leave out the last marker.
    /// The JPEG parser needs both.
    stands_alone: bool,
}

impl<'a> JpegImage<'a> {
    fn read(data: &'a [u8]) -> Result<Self, Flaw> {
        const SEGMENTS: Flaw = "its headers are incomplete";
        let (mut at, mut first_scan) = (JPEG_START.len(), None);
        let (mut has_tables, mut has_end) = (false, false);
        while !has_end && let Some(gap) = memchr::memchr(0xff, &data[at..]) {
            at += gap + 1;
            match data[at..] {
                // A stuffed byte, a restart marker, or fill
                [] | [0x00 | 0xd0..=0xd7 | 0xff, ..] => {}
                [END_OF_IMAGE, ..] => (at, has_end) = (at + 1, true),
                // The second field, after a first that has no end
                [0xd8, 0xff, ..] if first_scan.is_some() => {
                    at -= 1;
                    break;
                }
                [marker @ 0xc0..=0xfe, high, low, ..] => {
                    at += 1 + usize::from(u16::from_be_bytes([high, low]));
                    require(at <= data.len(), SEGMENTS)?;
                    has_tables |= marker == HUFFMAN_TABLES;
                    if marker == START_OF_SCAN {
                        first_scan.get_or_insert(at);
                    }
                }
                _ => return Err("it holds a marker that JPEG does not define"),
            }
        }
        Ok(Self {
            bytes: &data[..at],
            coded: &data[first_scan.ok_or(SEGMENTS)?..at],
            stands_alone: has_tables && has_end,
        })
    }
}
