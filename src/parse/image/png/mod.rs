//! PNG and APNG (W3C PNG, third edition): the chunks, their order and their checksums.

mod ancillary;
mod animation;
mod header;
mod pixels;
mod text;

use self::animation::Animation;
use self::header::Header;
use self::pixels::Pixels;
use super::{Picture, report_trailing};
use crate::model::Depth;
use crate::source::{Bytes, Fault, Scan, Source, codes};

codes! {
    BAD_SIGNATURE: Malformed(Lost) "png.bad-signature" "The eight bytes that start a PNG file are changed.";
    CUT_SHORT: Malformed(Lost) "png.cut-short" "The file ends before its IEND chunk is complete.";
    END_MISSING: Malformed(Rule) "png.cut-short" "The whole picture is there, but not the IEND chunk that closes the file.";
    NOT_A_CHUNK: Malformed(Lost) "png.not-a-chunk" "Something other than a chunk stands where the next chunk should start.";
    BAD_CRC: Malformed(Lost) "png.bad-crc" "A chunk does not match its checksum.";
    MISSING_CHUNK: Malformed(Lost) "png.missing-chunk" "The IHDR, PLTE or IDAT chunk is missing.";
    MISPLACED: Invalid(Rule) "png.misplaced-chunk" "A chunk is repeated, out of order, or not allowed in this kind of image.";
    BAD_CHUNK: Invalid(Rule) "png.bad-chunk" "A chunk has a length or a value that PNG does not allow.";
    BAD_PALETTE: Invalid(Lost) "png.bad-chunk" "The palette has an impossible length, so the colours of the picture are not known.";
    UNKNOWN_CRITICAL: Invalid(Lost) "png.unknown-critical-chunk" "A chunk is marked as needed to show the picture, but PNG does not define it.";
    IRREGULAR: Warning "png.irregular-chunk" "A chunk of descriptive metadata is irregular; the picture is not affected.";
}

const SIGNATURE: &[u8; 8] = b"\x89PNG\r\n\x1a\n";
const HEADER_START: &[u8; 8] = b"\0\0\0\x0dIHDR";
const END_CHUNK: &[u8; 12] = b"\0\0\0\0IEND\xae\x42\x60\x82";
const LONGEST_CHUNK: u32 = i32::MAX as u32;

type Kind = [u8; 4];

/// Whether the file starts with the signature, or with a header behind a signature that was changed in transfer.
pub(crate) fn sniff(head: &[u8]) -> bool {
    head.starts_with(SIGNATURE) || header_position(head).is_some()
}

/// Converting line breaks makes the signature up to two bytes shorter or longer.
fn header_position(head: &[u8]) -> Option<u64> {
    let at = |position: usize| head.get(position + 4..position + 8) == Some(&HEADER_START[4..]);
    let moved = (6..=11).find(|position| head.get(1..4) == Some(b"PNG") && at(*position));
    moved
        .or(head
            .get(8..16)
            .filter(|start| start == HEADER_START)
            .map(|_| 8))
        .map(|position| position as u64)
}

#[derive(Clone, Copy)]
struct Chunk<'a> {
    kind: Kind,
    /// In the file, which may hold the image inside another format.
    offset: u64,
    /// Where the next chunk starts in the image.
    end: u64,
    body: Source<'a>,
}

impl<'a> Chunk<'a> {
    fn at(source: Source<'a>, position: u64) -> Result<Self, Fault> {
        let offset = source.absolute(position);
        let cut = |fault: Fault| {
            fault.cut_short(
                &CUT_SHORT,
                "The file is cut short: it ends with no IEND chunk.",
            )
        };
        let head = source.array::<8>(position).map_err(cut)?;
        let mut fields = Bytes::big(&head, offset);
        let (len, kind) = (fields.u32()?, fields.array::<4>()?);
        if len > LONGEST_CHUNK || !kind.iter().all(u8::is_ascii_alphabetic) {
            return Err(NOT_A_CHUNK.at(
                offset,
                "A chunk should start here, but its length and name are not those of one.",
            ));
        }
        let chunk = Self {
            kind,
            offset,
            end: position + 12 + u64::from(len),
            body: source.slice(position + 8, len.into()),
        };
        if chunk.end > source.len() {
            let text = format!(
                "The file is cut short inside the {} chunk, which states {len} bytes.",
                chunk.name()
            );
            return Err(CUT_SHORT.at(offset, text));
        }
        Ok(chunk)
    }

    fn name(&self) -> impl std::fmt::Display {
        self.kind.escape_ascii()
    }

    fn bad(&self, what: &str) -> Fault {
        BAD_CHUNK.at(self.offset, format!("The {} chunk {what}.", self.name()))
    }

    fn misplaced(&self, what: &str) -> Fault {
        MISPLACED.at(self.offset, format!("The {} chunk {what}.", self.name()))
    }

    /// The body of a chunk that has a fixed length.
    fn array<const N: usize>(&self) -> Result<[u8; N], Fault> {
        self.expect_len(N as u64)?;
        self.body.array(0)
    }

    fn expect_len(&self, len: u64) -> Result<(), Fault> {
        if self.body.len() == len {
            Ok(())
        } else {
            Err(self.bad(&format!("has {} bytes, not {len}", self.body.len())))
        }
    }

    /// The same chunk as several, if it holds so much of the picture that its CRC and its pixels
    /// could not be checked on one reading.
    fn pieces(&self) -> impl Iterator<Item = Self> {
        const LONGEST_PIECE: usize = 1 << 20;
        let len = match &self.kind {
            b"IDAT" => LONGEST_PIECE,
            _ => LONGEST_CHUNK as usize,
        };
        let starts = (0..self.body.len().max(1)).step_by(len);
        starts.map(move |start| Self {
            body: self.body.slice(start, len as u64),
            ..*self
        })
    }

    /// Adds a piece to the CRC, and checks that if it is the last.
    fn check_crc(&self, crc: &mut crc32fast::Hasher, source: Source) -> Result<(), Fault> {
        if self.body.absolute(0) == self.offset + 8 {
            crc.update(&self.kind);
        }
        self.body.for_each_block(|block| crc.update(block))?;
        if self.body.absolute(self.body.len()) < source.absolute(self.end - 4) {
            return Ok(());
        }
        let (computed, stored) = (
            crc.clone().finalize(),
            u32::from_be_bytes(source.array(self.end - 4)?),
        );
        if computed == stored {
            return Ok(());
        }
        let text = format!(
            "The {} chunk has changed: its CRC is {computed:08X}, not {stored:08X}.",
            self.name()
        );
        Err(BAD_CRC.at(self.offset, text))
    }
}

pub(crate) fn read(source: Source, scan: &mut Scan, picture: &mut Picture) -> Result<(), Fault> {
    let head = source.up_to(0, 32)?;
    let mut position = SIGNATURE.len() as u64;
    if !head.starts_with(SIGNATURE) {
        let fault = BAD_SIGNATURE.at(0, "The file does not start with the signature of PNG.");
        position = header_position(&head).ok_or_else(|| fault.clone())?;
        scan.report(fault);
    }
    let first = Chunk::at(source, position)?;
    if &first.kind != b"IHDR" {
        return Err(MISSING_CHUNK.at(
            position,
            format!("The first chunk is {}, not IHDR.", first.name()),
        ));
    }
    scan.keep(first.check_crc(&mut crc32fast::Hasher::new(), source));
    let mut image = Image::new(Header::read(&first, picture)?);
    let mut chunk = first;
    while &chunk.kind != b"IEND" {
        if !source.holds(chunk.end, END_CHUNK.len() as u64)
            && END_CHUNK.starts_with(&source.up_to(chunk.end, END_CHUNK.len())?)
            && image.is_complete(&chunk)
        {
            let text = "The picture is complete, but the file ends without a whole IEND chunk.";
            return Err(END_MISSING.at(source.absolute(chunk.end), text));
        }
        chunk = Chunk::at(source, chunk.end)?;
        scan.work(1, chunk.offset)?;
        if !scan.validate && &chunk.kind == b"IDAT" {
            return Ok(());
        }
        // The CRC is checked to the end, even when a limit has stopped the rest.
        let (mut crc, mut within_limits) = (crc32fast::Hasher::new(), Ok(()));
        for piece in chunk.pieces() {
            if scan.validate {
                scan.keep(piece.check_crc(&mut crc, source));
            }
            within_limits = within_limits.and_then(|()| match image.read(&piece, scan, picture) {
                Err(fault) if fault.is_damage() => {
                    scan.report(fault);
                    Ok(())
                }
                other => other,
            });
            image.previous = chunk.kind;
        }
        within_limits?;
    }
    scan.reached(Depth::Decoded);
    report_trailing(source, chunk.end, scan);
    Ok(())
}

/// Describes an image from its header alone.
pub(super) fn measure(source: Source, picture: &mut Picture) -> Result<(), Fault> {
    Header::read(&Chunk::at(source, SIGNATURE.len() as u64)?, picture).map(drop)
}

/// What the chunks so far have established.
struct Image {
    header: Header,
    palette_len: Option<u64>,
    previous: Kind,
    /// The kinds that may occur only once.
    seen: Vec<Kind>,
    has_data: bool,
    /// The image or frame whose data is arriving.
    pixels: Option<Pixels>,
    animation: Option<Animation>,
}

impl Image {
    fn new(header: Header) -> Self {
        Self {
            header,
            palette_len: None,
            previous: *b"IHDR",
            seen: Vec::new(),
            has_data: false,
            pixels: None,
            animation: None,
        }
    }

    fn read(&mut self, chunk: &Chunk, scan: &mut Scan, picture: &mut Picture) -> Result<(), Fault> {
        match &chunk.kind {
            b"IHDR" => Err(chunk.misplaced("is repeated")),
            b"PLTE" => self.read_palette(chunk),
            b"IDAT" => self.read_data(chunk, scan),
            b"IEND" => {
                self.finish_pixels(chunk.offset, scan);
                if let Some(animation) = &self.animation {
                    scan.keep(animation.finish(chunk));
                }
                if !self.has_data {
                    return Err(MISSING_CHUNK.at(
                        chunk.offset,
                        "The file has no IDAT chunk, and so no picture.",
                    ));
                }
                chunk.expect_len(0)
            }
            b"acTL" | b"fcTL" | b"fdAT" => {
                let result = self.read_animation(chunk, scan);
                picture.is_animated = self.animation.is_some();
                result
            }
            b"tEXt" | b"zTXt" | b"iTXt" => text::read(chunk, scan, picture),
            [b'A'..=b'Z', ..] => Err(UNKNOWN_CRITICAL.at(
                chunk.offset,
                format!("The critical chunk {} is not defined.", chunk.name()),
            )),
            _ => self.read_ancillary(chunk, scan, picture),
        }
    }

    fn read_palette(&mut self, chunk: &Chunk) -> Result<(), Fault> {
        let (len, header) = (chunk.body.len(), &self.header);
        let repeated = self.palette_len.replace(len / 3).is_some();
        if repeated || self.has_data || self.seen.iter().any(ancillary::follows_palette) {
            return Err(chunk.misplaced("is repeated, or follows a chunk that it must precede"));
        }
        if !header.has_color() {
            return Err(chunk.misplaced("is not allowed in a grayscale image"));
        }
        let most = if header.is_indexed() {
            1 << header.depth
        } else {
            256
        };
        if len % 3 != 0 || !(1..=most).contains(&(len / 3)) {
            let fault = chunk.bad(&format!(
                "has {len} bytes, which is not from 1 to {most} colours of 3 bytes"
            ));
            // Readers drop spare colours, and in a true-colour image the palette is only a suggestion.
            let is_needed = header.is_indexed() && (len == 0 || len % 3 != 0);
            return Err(if is_needed {
                Fault {
                    code: &BAD_PALETTE,
                    ..fault
                }
            } else {
                fault
            });
        }
        Ok(())
    }

    fn read_data(&mut self, chunk: &Chunk, scan: &mut Scan) -> Result<(), Fault> {
        if !self.has_data {
            self.has_data = true;
            self.pixels = Some(Pixels::new(&self.header, self.header.size));
            if self.header.is_indexed() && self.palette_len.is_none() {
                scan.report(MISSING_CHUNK.at(
                    chunk.offset,
                    "The image is indexed, but no PLTE chunk precedes its data.",
                ));
            }
        } else if self.previous != chunk.kind {
            scan.report(chunk.misplaced("is separated from the IDAT chunks before it"));
        }
        self.pixels
            .as_mut()
            .map_or(Ok(()), |pixels| pixels.feed(chunk.body, scan))
    }

    /// Whether every row of every frame has come by the end of `last`.
    fn is_complete(&self, last: &Chunk) -> bool {
        let has_all_frames = self
            .animation
            .as_ref()
            .is_none_or(|animation| animation.finish(last).is_ok());
        has_all_frames && self.pixels.as_ref().is_some_and(Pixels::is_complete)
    }

    fn finish_pixels(&mut self, offset: u64, scan: &mut Scan) {
        if let Some(pixels) = self.pixels.take()
            && scan.validate
        {
            scan.keep(pixels.finish(offset));
        }
    }
}
