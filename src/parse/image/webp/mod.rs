//! WebP (RFC 9649): the chunks, the frames, and the header of each bitstream.

mod bitstream;
#[cfg(feature = "decoders")]
mod decode;
mod lossless;
mod lossy;
mod prefix_code;
mod tables;

use super::{Alpha, Picture, color, show_size};
use crate::parse::riff::{self, Chunk, Chunks, Form};
use crate::parse::text::looks_like_text;
use crate::source::{Bytes, Endian, Fault, Scan, Source, codes};

codes! {
    NOT_WEBP: Malformed(Lost) "webp.bad-header" "The file does not start with the header of WebP.";
    BAD_BITSTREAM: Malformed(Lost) "webp.bad-bitstream" "The compressed picture, or its transparency, has a damaged header.";
    NO_IMAGE: Malformed(Lost) "webp.no-image" "The file, or a frame of it, has no image data.";
    INCONSISTENT: Invalid(Rule) "webp.inconsistent" "A chunk is repeated, or out of order.";
    WRONG_SIZE: Invalid(Lost) "webp.inconsistent" "A picture or a frame does not have the size that the file states for it, so readers refuse it.";
}

const HAS_ALPHA: u8 = 0x10;
const IS_ANIMATED: u8 = 0x02;
const FRAME_HEADER_LEN: u64 = 16;
const LOSSY_HEADER_LEN: usize = 10;
const LOSSLESS_HEADER_LEN: usize = 5;

pub(crate) fn sniff(head: &[u8]) -> bool {
    has_signature(head) && !looks_like_text(head)
}

fn has_signature(head: &[u8]) -> bool {
    head.starts_with(b"RIFF") && head.get(8..12) == Some(b"WEBP")
}

pub(crate) fn read(source: Source, scan: &mut Scan, picture: &mut Picture) -> Result<(), Fault> {
    if !has_signature(&source.up_to(0, 12)?) {
        return Err(NOT_WEBP.at(0, "The file does not start with 'RIFF', a size and 'WEBP'."));
    }
    let form = Form::read(source)?;
    let mut chunks = form.chunks(scan);
    picture.endian = Some(Endian::Little);
    let (mut canvas, mut still, mut has_loop, mut frames) = (None, Frame::default(), false, 0_u64);
    while let Some(chunk) = chunks.next(scan)? {
        match (&chunk.id, canvas) {
            (b"VP8X", None) if chunk.offset == 12 => canvas = Some(Canvas::read(&chunk, picture)?),
            (
                b"VP8 " | b"VP8L",
                None
                | Some(Canvas {
                    animated: false, ..
                }),
            )
            | (b"ALPH", Some(_)) => {
                still.read(&chunk, canvas.map(|canvas| canvas.size), scan, picture)?;
            }
            (b"ANIM", Some(_)) => has_loop = chunk.body.part(0, 6).map(|_| true)?,
            (b"ANMF", Some(canvas)) if canvas.animated && has_loop => {
                frames += 1;
                canvas.read_frame(&chunk, scan, picture)?;
                if !scan.validate {
                    return Ok(());
                }
            }
            (b"ICCP", _) => picture.read_icc(chunk.body, scan),
            (b"EXIF", _) => picture.read_exif(chunk.body, chunk.body.absolute(0), scan)?,
            (b"XMP ", _) => picture.read_xmp(chunk.body, chunk.body.absolute(0), scan)?,
            (b"VP8X" | b"VP8 " | b"VP8L" | b"ALPH" | b"ANIM" | b"ANMF", _) => {
                scan.report(misplaced(&chunk))
            }
            _ => {}
        }
    }
    form.report_trailing(scan);
    if !still.has_image && frames == 0 {
        return Err(NO_IMAGE.at(source.len(), "The file has no image data."));
    }
    #[cfg(feature = "decoders")]
    if let Some(size) = picture.size
        && scan.validate
        && scan.deep
        && !scan.is_damaged()
    {
        decode::decode(source, size, frames, scan)?;
    }
    Ok(())
}

fn misplaced(chunk: &Chunk) -> Fault {
    INCONSISTENT.at(
        chunk.offset,
        format!(
            "The '{}' chunk is repeated or out of place.",
            riff::show(chunk.id)
        ),
    )
}

/// Two numbers of 24 bits.
fn pair(fields: &mut Bytes) -> Result<[u64; 2], Fault> {
    Ok([fields.uint(3)?, fields.uint(3)?])
}

#[derive(Clone, Copy)]
struct Canvas {
    size: [u64; 2],
    animated: bool,
}

impl Canvas {
    fn read(chunk: &Chunk, picture: &mut Picture) -> Result<Self, Fault> {
        let data = chunk.body.array::<10>(0)?;
        let size = pair(&mut Bytes::little(&data[4..], 0))?.map(|side| side + 1);
        picture.size = Some(size);
        picture.alpha = (data[0] & HAS_ALPHA != 0).then_some(Alpha::Straight);
        Ok(Self {
            size,
            animated: data[0] & IS_ANIMATED != 0,
        })
    }

    fn read_frame(
        self,
        chunk: &Chunk,
        scan: &mut Scan,
        picture: &mut Picture,
    ) -> Result<(), Fault> {
        let data = chunk.body.array::<12>(0)?;
        let mut fields = Bytes::little(&data, 0);
        let (corner, size) = (
            pair(&mut fields)?.map(|half| 2 * half),
            pair(&mut fields)?.map(|side| side + 1),
        );
        if (0..2).any(|axis| corner[axis] + size[axis] > self.size[axis]) {
            let text = format!(
                "A frame of {} pixels at {}, {} does not fit the canvas of {}.",
                show_size(size),
                corner[0],
                corner[1],
                show_size(self.size)
            );
            scan.report(WRONG_SIZE.at(chunk.offset, text));
        }
        let (mut chunks, mut frame) = (
            Chunks::new(chunk.body.slice(FRAME_HEADER_LEN, u64::MAX), chunk.endian),
            Frame::default(),
        );
        while let Some(inner) = chunks.next(scan)? {
            if matches!(&inner.id, b"VP8 " | b"VP8L" | b"ALPH") {
                frame.read(&inner, Some(size), scan, picture)?;
            }
        }
        if frame.has_image {
            Ok(())
        } else {
            Err(NO_IMAGE.at(chunk.offset, "A frame has no image data."))
        }
    }
}

/// A still image, or one frame: any alpha plane, then one bitstream.
#[derive(Default)]
struct Frame<'a> {
    has_image: bool,
    /// A compressed alpha plane.
    alpha: Option<Source<'a>>,
}

impl<'a> Frame<'a> {
    fn read(
        &mut self,
        chunk: &Chunk<'a>,
        expected: Option<[u64; 2]>,
        scan: &mut Scan,
        picture: &mut Picture,
    ) -> Result<(), Fault> {
        if self.has_image {
            return Err(misplaced(chunk));
        }
        let (size, has_alpha, color, compression) = match &chunk.id {
            b"ALPH" => {
                self.alpha = compressed_alpha(chunk, expected.unwrap_or_default())?;
                return Ok(());
            }
            b"VP8 " => (lossy_size(chunk)?, false, color::YCBCR, "VP8"),
            _ => lossless_header(chunk)
                .map(|(size, has_alpha)| (size, has_alpha, color::RGB, "VP8L"))?,
        };
        self.has_image = true;
        if picture.compression.is_none() {
            picture.alpha = picture
                .alpha
                .or((has_alpha && expected.is_none()).then_some(Alpha::Straight));
            picture.size = picture.size.or(Some(size));
            picture.bits = vec![8; 3 + usize::from(picture.alpha.is_some())];
            picture.subsampling = (color == color::YCBCR).then_some([2, 2]);
            (picture.color, picture.compression) = (Some(color), Some(compression));
        }
        if let Some(expected) = expected
            && expected != size
        {
            let (size, expected) = (show_size(size), show_size(expected));
            let text = format!("The picture has {size} pixels, but the file states {expected}.");
            return Err(WRONG_SIZE.at(chunk.offset, text));
        }
        if !scan.validate || !chunk.is_whole() {
            return Ok(());
        }
        // The chunks still lead to the other frames, and to the metadata.
        match self.check_data(chunk, size, scan) {
            Err(fault) if fault.is_damage() => scan.report(fault),
            other => other?,
        }
        Ok(())
    }

    fn check_data(&self, chunk: &Chunk, size: [u64; 2], scan: &mut Scan) -> Result<(), Fault> {
        if &chunk.id == b"VP8L" {
            return lossless::check(
                chunk.body.slice(LOSSLESS_HEADER_LEN as u64, u64::MAX),
                size,
                scan,
            );
        }
        if let Some(alpha) = self.alpha {
            lossless::check(alpha, size, scan)?;
        }
        let (data, first_len) = (
            chunk.body.slice(LOSSY_HEADER_LEN as u64, u64::MAX),
            first_partition_len(chunk)?,
        );
        lossy::check(
            data.slice(0, first_len),
            data.slice(first_len, u64::MAX),
            size,
            scan,
        )
    }
}

fn bad(chunk: &Chunk, what: &str) -> Fault {
    BAD_BITSTREAM.at(
        chunk.offset,
        format!("The '{}' chunk {what}.", riff::show(chunk.id)),
    )
}

/// The header of a key frame (RFC 6386, 9.1).
fn lossy_size(chunk: &Chunk) -> Result<[u64; 2], Fault> {
    let data = chunk.body.array::<LOSSY_HEADER_LEN>(0)?;
    let mut fields = Bytes::little(&data, 0);
    let (tag, start_code) = (fields.uint(3)?, fields.array()?);
    let size = [fields.u16()?, fields.u16()?].map(|side| u64::from(side & 0x3fff));
    let (is_key, profile, is_shown) = (tag & 1 == 0, tag >> 1 & 7, tag & 0x10 != 0);
    if !is_key || !is_shown || profile > 3 || start_code != [0x9d, 0x01, 0x2a] || size.contains(&0)
    {
        return Err(bad(chunk, "does not start with a key frame"));
    }
    let first_partition = first_partition_len(chunk)?;
    if first_partition + LOSSY_HEADER_LEN as u64 > chunk.size {
        return Err(bad(
            chunk,
            &format!("is shorter than its first partition of {first_partition} bytes"),
        ));
    }
    Ok(size)
}

fn first_partition_len(chunk: &Chunk) -> Result<u64, Fault> {
    Ok(Bytes::little(&chunk.body.array::<3>(0)?, 0).uint(3)? >> 5)
}

/// The size, and whether alpha is used.
fn lossless_header(chunk: &Chunk) -> Result<([u64; 2], bool), Fault> {
    const SIGNATURE: u8 = 0x2f;
    let [signature, fields @ ..] = chunk.body.array::<LOSSLESS_HEADER_LEN>(0)?;
    let fields = u64::from(u32::from_le_bytes(fields));
    if signature != SIGNATURE || fields >> 29 != 0 {
        return Err(bad(
            chunk,
            "does not start with the signature and version of lossless WebP",
        ));
    }
    Ok((
        [fields, fields >> 14].map(|side| (side & 0x3fff) + 1),
        fields >> 28 & 1 == 1,
    ))
}

/// Checks the header of an alpha plane, and gives its data if that is compressed.
fn compressed_alpha<'a>(
    chunk: &Chunk<'a>,
    [width, height]: [u64; 2],
) -> Result<Option<Source<'a>>, Fault> {
    let [flags] = chunk.body.array(0)?;
    if flags >> 4 > 1 {
        return Err(bad(chunk, "names a preprocessing that is not defined"));
    }
    match flags & 3 {
        0 if chunk.size <= width * height => {
            Err(bad(chunk, "has fewer values than the image has pixels"))
        }
        0 => Ok(None),
        1 => Ok(Some(chunk.body.slice(1, u64::MAX))),
        method => Err(bad(
            chunk,
            &format!("names the compression method {method}, which is not defined"),
        )),
    }
}
