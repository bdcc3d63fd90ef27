//! GIF 87a and 89a: the blocks, and the LZW data of every frame.

use super::compression::{Lzw, State};
use super::picture::LARGEST_METADATA;
use super::{Picture, color, report_trailing};
use crate::model::Depth;
use crate::source::{Bytes, Endian, Fault, Reader, Scan, Source, codes};

codes! {
    BAD_HEADER: Malformed(Lost) "gif.bad-header" "The file does not start with GIF87a or GIF89a.";
    CUT_SHORT: Malformed(Lost) "gif.cut-short" "The file ends before the mark that closes a GIF image.";
    BAD_BLOCK: Malformed(Lost) "gif.bad-block" "A block is of no known kind, so the rest of the file cannot be read.";
    BAD_EXTENSION: Malformed(Rule) "gif.bad-block" "An extension block has the wrong size for its kind.";
    NO_IMAGE: Invalid(Lost) "gif.no-image" "The file has no frame.";
    DATA_CORRUPT: Malformed(Lost) "gif.data-corrupt" "The LZW data of a frame cannot be decoded.";
    DATA_SHORT: Malformed(Lost) "gif.data-short" "The data of a frame ends before its pixels are complete.";
    DATA_TO_SPARE: Invalid(Lost) "gif.data-to-spare" "The data of a frame holds more pixels than the frame: a sign of corruption.";
    IRREGULAR: Warning "gif.irregular" "A frame lies outside the screen or has no colours, or padding stands between blocks.";
}

const EXTENSION: u8 = b'!';
const IMAGE: u8 = b',';
const TRAILER: u8 = b';';
const PLAIN_TEXT: u8 = 0x01;
const GRAPHIC_CONTROL: u8 = 0xf9;
const APPLICATION: u8 = 0xff;
const HAS_COLOR_TABLE: u8 = 0x80;
/// The bytes after an XMP packet that lead a reader of sub-blocks to their end.
const XMP_RAMP_LEN: u64 = 258;
/// Setting up a frame's decoder, in steps of the work budget.
const FRAME_WORK: u64 = 32;

pub(crate) fn sniff(head: &[u8]) -> bool {
    // Text can start with the same six letters; in an image, what follows them is never all text.
    let is_text = head.len() > 6
        && head[6..]
            .iter()
            .take(64)
            .all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace());
    has_signature(head) && !is_text
}

fn has_signature(head: &[u8]) -> bool {
    head.starts_with(b"GIF87a") || head.starts_with(b"GIF89a")
}

pub(crate) fn read(source: Source, scan: &mut Scan, picture: &mut Picture) -> Result<(), Fault> {
    let signature = source.up_to(0, 6)?;
    if !has_signature(&signature) {
        return Err(BAD_HEADER.at(
            0,
            format!(
                "The file starts with '{}', not with GIF87a or GIF89a.",
                signature.escape_ascii()
            ),
        ));
    }
    picture.version = Some(signature[3..].escape_ascii().to_string());
    let mut blocks = Blocks {
        source,
        reader: source.reader_at(6),
        screen: [0; 2],
        has_colors: false,
    };
    let result = blocks
        .read_screen(picture)
        .and_then(|()| blocks.read_all(scan, picture));
    result.map_err(|fault| {
        fault.cut_short(
            &CUT_SHORT,
            "The file is cut short: it ends before its closing mark.",
        )
    })
}

struct Blocks<'a> {
    source: Source<'a>,
    reader: Reader<'a>,
    screen: [u64; 2],
    has_colors: bool,
}

impl Blocks<'_> {
    fn array<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        let position = self.reader.position();
        let array = Bytes::little(self.reader.peek(N)?, position).array()?;
        self.reader.advance(N);
        Ok(array)
    }

    fn pair(&mut self) -> Result<[u64; 2], Fault> {
        Ok([self.array()?, self.array()?].map(|bytes| u16::from_le_bytes(bytes).into()))
    }

    /// Passes the colour table that `flags` announces, and gives the bits of an index into it.
    fn color_table(&mut self, flags: u8) -> Option<u64> {
        let bits = (flags & HAS_COLOR_TABLE != 0).then_some((flags & 7) + 1)?;
        self.reader.advance(3 << bits);
        Some(bits.into())
    }

    fn read_screen(&mut self, picture: &mut Picture) -> Result<(), Fault> {
        self.screen = self.pair()?;
        (picture.size, picture.endian) = (Some(self.screen), Some(Endian::Little));
        (picture.compression, picture.color) = (Some("LZW"), Some(color::PALETTE));
        let [flags, ..] = self.array::<3>()?;
        // The colour resolution, which is what FITS reports.
        picture.bits = vec![u64::from(flags >> 4 & 7) + 1];
        self.has_colors = self.color_table(flags).is_some();
        Ok(())
    }

    fn read_all(&mut self, scan: &mut Scan, picture: &mut Picture) -> Result<(), Fault> {
        let (mut frames, mut has_text) = (0, false);
        loop {
            let offset = self.reader.position();
            scan.work(1, offset)?;
            match self.array()? {
                [IMAGE] if !scan.validate => return Ok(()),
                [IMAGE] => {
                    frames += 1;
                    self.read_frame(frames, scan)?;
                }
                [EXTENSION] => has_text |= self.read_extension(scan, picture)? == PLAIN_TEXT,
                [TRAILER] => break,
                [0] => scan.report(
                    IRREGULAR.at(offset, "A spare byte of zero stands between two blocks."),
                ),
                _ => {
                    return Err(BAD_BLOCK.at(
                        offset,
                        "A frame or an extension should start here, but neither does.",
                    ));
                }
            }
        }
        if frames == 0 && !has_text {
            scan.report(NO_IMAGE.at(
                self.reader.position() - 1,
                "The file closes before any frame.",
            ));
        }
        scan.reached(Depth::Decoded);
        report_trailing(self.source, self.reader.position(), scan);
        Ok(())
    }

    /// Hands each sub-block to `take`, up to the empty one that ends them.
    fn sub_blocks(&mut self, mut take: impl FnMut(&[u8])) -> Result<(), Fault> {
        while let [len @ 1..=u8::MAX] = self.array()? {
            let position = self.reader.position();
            take(Bytes::little(self.reader.peek(len.into())?, position).take(len.into())?);
            self.reader.advance(len.into());
        }
        Ok(())
    }

    /// Gives the extension's label.
    fn read_extension(&mut self, scan: &mut Scan, picture: &mut Picture) -> Result<u8, Fault> {
        let ([label], start) = (self.array()?, self.reader.position());
        let head = self.source.up_to(start, 12)?;
        let wanted = match label {
            PLAIN_TEXT => Some(("A text", 12)),
            GRAPHIC_CONTROL => Some(("A frame control", 4)),
            APPLICATION => Some(("An application", 11)),
            _ => None,
        };
        if let (Some((name, wanted)), Some(&size)) = (wanted, head.first())
            && size != wanted
        {
            let text =
                format!("{name} extension starts with a block of {size} bytes, not {wanted}.");
            scan.report(BAD_EXTENSION.at(start, text));
        }
        let (is_profile, mut profile) = (
            label == APPLICATION && *head == *b"\x0bICCRGBG1012",
            Vec::new(),
        );
        self.sub_blocks(|data| {
            if is_profile && profile.len() < LARGEST_METADATA {
                profile.extend_from_slice(data);
            }
        })?;
        if is_profile {
            picture.read_unpacked_icc(&profile[11..], start, scan);
        } else if label == APPLICATION && *head == *b"\x0bXMP DataXMP" {
            let len = (self.reader.position() - start).saturating_sub(12 + XMP_RAMP_LEN);
            picture.read_xmp(self.source.slice(start + 12, len), start, scan)?;
        }
        Ok(label)
    }

    fn read_frame(&mut self, number: u64, scan: &mut Scan) -> Result<(), Fault> {
        let offset = self.reader.position() - 1;
        scan.work(FRAME_WORK, offset)?;
        let ([left, top], [width, height], [flags]) = (self.pair()?, self.pair()?, self.array()?);
        if left + width > self.screen[0] || top + height > self.screen[1] {
            let text = format!(
                "Frame {number}, {width} by {height} at {left}, {top}, reaches outside the screen."
            );
            scan.report(IRREGULAR.at(offset, text));
        }
        if self.color_table(flags).is_none() && !self.has_colors {
            scan.report(IRREGULAR.at(
                offset,
                format!("Frame {number} has no colour table; readers choose their own."),
            ));
        }
        let [root_bits] = self.array()?;
        if !(1..=11).contains(&root_bits) {
            return Err(DATA_CORRUPT.at(
                offset,
                format!("Frame {number} states an LZW code size of {root_bits}."),
            ));
        }
        let mut lzw = Lzw::new(root_bits.into(), false);
        self.sub_blocks(|data| lzw.feed(data))?;
        let (produced, needed) = (lzw.produced, width * height);
        let counts =
            || format!("Frame {number} needs {needed} pixels, and its data gives {produced}.");
        // Some writers add a pixel, or give the end code the wrong width: one code after the last pixel is no fault.
        if produced >= needed && produced - u64::from(lzw.last_len) <= needed {
            return Ok(());
        }
        scan.report(match lzw.state {
            State::Corrupt => DATA_CORRUPT.at(
                offset,
                format!("Frame {number} is corrupt after {produced} pixels."),
            ),
            _ if produced < needed => DATA_SHORT.at(offset, counts()),
            _ => DATA_TO_SPARE.at(offset, counts()),
        });
        Ok(())
    }
}
