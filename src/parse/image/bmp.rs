//! Windows and OS/2 bitmaps.

use super::{Alpha, Picture, Resolution, color, jpeg, png};
use crate::model::Depth;
use crate::source::{Bytes, Endian, Fault, Scan, Source, codes, general};

codes! {
    BAD_HEADER: Malformed(Lost) "bmp.bad-header" "The headers do not describe a bitmap.";
    CUT_SHORT: Malformed(Lost) "bmp.cut-short" "The file ends before its pixels or its colour profile do.";
    WRONG_SIZE: Malformed(Rule) "bmp.cut-short" "All the pixels are there, but the header states a larger size than the file has.";
    BAD_RUNS: Malformed(Lost) "bmp.bad-runs" "The compressed data places pixels outside the picture.";
}

const FILE_HEADER_LEN: u64 = 14;
const CORE_HEADER_LEN: u32 = 12;
const INFO_HEADER_LEN: u32 = 40;
const V5_HEADER_LEN: u32 = 124;
/// Where the longer headers keep the alpha mask, the kind of colour space, and the offset of a profile.
const ALPHA_MASK_AT: u64 = 66;
const COLOR_SPACE_AT: u64 = 70;
const PROFILE_AT: u64 = 126;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Coding {
    Plain,
    /// So many masks follow the shortest Windows header.
    Masked(u64),
    Runs,
    Jpeg,
    Png,
    Huffman,
}

struct Header {
    file_len: u64,
    data_offset: u64,
    len: u32,
    size: [u64; 2],
    depth: u64,
    coding: Coding,
    coding_name: &'static str,
    resolution: Option<Resolution>,
    colors_used: u64,
}

/// Two letters are weak evidence: the header's length and its count of planes must be right too.
pub(crate) fn sniff(head: &[u8]) -> bool {
    head.starts_with(b"BM") && has_header(head)
}

/// Whatever the type in its first two bytes.
pub(super) fn has_header(head: &[u8]) -> bool {
    let Some((start, rest)) = head.split_first_chunk::<18>() else {
        return false;
    };
    let len = u32::from_le_bytes([start[14], start[15], start[16], start[17]]);
    let planes_at = if len == CORE_HEADER_LEN { 4 } else { 8 };
    is_header_len(len) && rest.get(planes_at..planes_at + 2) == Some(&[1, 0])
}

fn is_header_len(len: u32) -> bool {
    matches!(
        len,
        CORE_HEADER_LEN | 16 | INFO_HEADER_LEN | 52 | 56 | 64 | 108 | V5_HEADER_LEN
    )
}

pub(crate) fn read(source: Source, scan: &mut Scan, picture: &mut Picture) -> Result<(), Fault> {
    if *source.up_to(0, 2)? != *b"BM" {
        return Err(BAD_HEADER.at(0, "The file does not start with 'BM'."));
    }
    let header = Header::read(source)
        .map_err(|fault| fault.cut_short(&CUT_SHORT, "The file ends inside its header."))?;
    header.describe(source, scan, picture);
    header.check_tables()?;
    header.check_masks(source)?;
    let (data, [width, height]) = (source.slice(header.data_offset, u64::MAX), header.size);
    match header.coding {
        Coding::Plain | Coding::Masked(_) => {
            let needed = ((width * header.depth).div_ceil(32) * 4).saturating_mul(height);
            if data.len() < needed {
                let text = format!(
                    "The file is cut short: the pixels need {needed} bytes, and {} are there.",
                    data.len()
                );
                return Err(CUT_SHORT.at(source.len(), text));
            }
        }
        _ if !scan.validate => {}
        Coding::Runs => header.check_runs(data).map_err(|fault| {
            fault.cut_short(
                &CUT_SHORT,
                "The file is cut short: the run-length data ends before the picture does.",
            )
        })?,
        Coding::Jpeg => {
            jpeg::check_embedded(data, jpeg::Tables::default(), scan)?;
            scan.reached(Depth::Decoded);
        }
        Coding::Png => png::read(data, scan, &mut Picture::default())?,
        Coding::Huffman => scan.report(
            general::UNSUPPORTED.at(0, "Not checked: the pixels are in OS/2's fax coding."),
        ),
    }
    if header.file_len > source.len() {
        let text = format!(
            "The header states a size of {} bytes, but the file has {}.",
            header.file_len,
            source.len()
        );
        // Only the longest header can place something after the pixels: a colour profile.
        let code = if header.len == V5_HEADER_LEN {
            &CUT_SHORT
        } else {
            &WRONG_SIZE
        };
        return Err(code.at(source.len(), text));
    }
    Ok(())
}

/// Describes a bitmap from its headers alone.
pub(super) fn measure(source: Source, scan: &mut Scan, picture: &mut Picture) -> Result<(), Fault> {
    Header::read(source).map(|header| header.describe(source, scan, picture))
}

fn bad(offset: u64, what: String) -> Fault {
    BAD_HEADER.at(offset, format!("The bitmap's header states {what}."))
}

impl Header {
    fn read(source: Source) -> Result<Self, Fault> {
        let start = source.array::<18>(0)?;
        let mut fields = Bytes::little(&start, 0);
        let (_type, file_len, _reserved) =
            (fields.array::<2>()?, fields.u32()?.into(), fields.u32()?);
        let (data_offset, len) = (fields.u32()?.into(), fields.u32()?);
        if !is_header_len(len) {
            return Err(bad(0, format!("a length of {len}")));
        }
        // The fields that a short header leaves out are zero.
        let mut info = source.bytes(18, len as usize - 4)?.into_owned();
        info.resize(V5_HEADER_LEN as usize, 0);
        let mut fields = Bytes::little(&info, 18);
        let (width, height) = match len {
            CORE_HEADER_LEN => (fields.u16()?.into(), fields.u16()?.into()),
            _ => (fields.i32()?, fields.i32()?),
        };
        let (planes, depth, code, _data_len) =
            (fields.u16()?, fields.u16()?, fields.u32()?, fields.u32()?);
        let is_os2 = matches!(len, 16 | 64);
        let (coding, coding_name) = match (code, depth) {
            (0, 1 | 2 | 4 | 8 | 16 | 24 | 32 | 64) => (Coding::Plain, "BI_RGB"),
            (1, 8) => (Coding::Runs, "BI_RLE8"),
            (2, 4) => (Coding::Runs, "BI_RLE4"),
            (3, 1) if is_os2 => (Coding::Huffman, "CCITT 1D"),
            (4, 24) if is_os2 => (Coding::Runs, "RLE24"),
            (3, 16 | 32) => (Coding::Masked(3), "BI_BITFIELDS"),
            (4, _) => (Coding::Jpeg, "BI_JPEG"),
            (5, _) => (Coding::Png, "BI_PNG"),
            (6, 16 | 32) => (Coding::Masked(4), "BI_ALPHABITFIELDS"),
            _ => {
                return Err(bad(
                    FILE_HEADER_LEN,
                    format!("compression {code} with {depth} bits a pixel"),
                ));
            }
        };
        // A negative height puts the top row first.
        if width <= 0 || height == 0 || planes != 1 {
            return Err(bad(
                FILE_HEADER_LEN,
                format!("a size of {width} by {height} in {planes} planes"),
            ));
        }
        if height < 0 && coding == Coding::Runs {
            return Err(bad(
                FILE_HEADER_LEN,
                "compressed rows from the top down, which is not allowed".into(),
            ));
        }
        Ok(Self {
            file_len,
            data_offset,
            len,
            size: [width, height].map(|side| side.unsigned_abs().into()),
            depth: depth.into(),
            coding,
            coding_name,
            resolution: Resolution::per_metre(fields.u32()?, fields.u32()?),
            colors_used: fields.u32()?.into(),
        })
    }

    fn describe(&self, source: Source, scan: &mut Scan, picture: &mut Picture) {
        let word = |offset| source.array(offset).map_or(0, u32::from_le_bytes);
        (picture.size, picture.endian) = (Some(self.size), Some(Endian::Little));
        (picture.compression, picture.resolution) = (Some(self.coding_name), self.resolution);
        picture.bits = match (self.coding, self.depth) {
            (Coding::Jpeg | Coding::Png, _) => return,
            (Coding::Masked(count), _) => {
                let count = if self.len > 52 { 4 } else { count };
                let masks = (0..count).map(|index| word(ALPHA_MASK_AT - 12 + 4 * index));
                masks
                    .map(|mask| mask.count_ones().into())
                    .filter(|bits| *bits > 0)
                    .collect()
            }
            (_, ..=8) => vec![self.depth],
            (_, 16) => vec![5; 3],
            (_, 64) => vec![16; 4],
            _ => vec![8; 3],
        };
        picture.color = Some(if self.depth <= 8 {
            color::PALETTE
        } else {
            color::RGB
        });
        picture.alpha = (picture.bits.len() == 4).then_some(Alpha::Straight);
        if self.len == V5_HEADER_LEN && word(COLOR_SPACE_AT).to_be_bytes() == *b"MBED" {
            let (offset, len) = (u64::from(word(PROFILE_AT)), word(PROFILE_AT + 4).into());
            picture.read_icc(source.slice(FILE_HEADER_LEN + offset, len), scan);
        }
    }

    /// Each colour has bits of its own.
    fn check_masks(&self, source: Source) -> Result<(), Fault> {
        let Coding::Masked(_) = self.coding else {
            return Ok(());
        };
        let offset = ALPHA_MASK_AT - 12;
        let data = source.array::<12>(offset)?;
        let mut fields = Bytes::little(&data, offset);
        let (red, green, blue) = (fields.u32()?, fields.u32()?, fields.u32()?);
        if red | green | blue == 0 || (red & green) | (red & blue) | (green & blue) != 0 {
            return Err(bad(offset, "colour masks that are empty or overlap".into()));
        }
        Ok(())
    }

    /// The masks and the palette must fit between the header and the pixels.
    fn check_tables(&self) -> Result<(), Fault> {
        let tables_len = match self.coding {
            Coding::Masked(count) if self.len == INFO_HEADER_LEN => 4 * count,
            Coding::Jpeg | Coding::Png => 0,
            // A palette may be shorter than the depth allows without saying so.
            _ if self.depth <= 8 => {
                self.colors_used.max(1) * if self.len == CORE_HEADER_LEN { 3 } else { 4 }
            }
            _ => 0,
        };
        let end = FILE_HEADER_LEN + u64::from(self.len) + tables_len;
        if self.data_offset < end {
            return Err(bad(
                10,
                format!(
                    "that the pixels start at byte {}, but its tables end at {end}",
                    self.data_offset
                ),
            ));
        }
        Ok(())
    }

    fn check_runs(&self, data: Source) -> Result<(), Fault> {
        const END_OF_LINE: u8 = 0;
        const END_OF_BITMAP: u8 = 1;
        const JUMP: u8 = 2;
        let [width, height] = self.size;
        // Writers may code a row's padding too.
        let padded_width = (width * self.depth).next_multiple_of(32) / self.depth;
        let (mut reader, mut x, mut y) = (data.reader_at(0), 0, 0);
        loop {
            let offset = data.absolute(reader.position());
            let mut bytes = Bytes::little(reader.peek(4)?, offset);
            let len = match bytes.array()? {
                [0, END_OF_BITMAP] => return Ok(()),
                [0, END_OF_LINE] => {
                    (x, y) = (0, y + 1);
                    2
                }
                [0, JUMP] => {
                    (x, y) = (x + u64::from(bytes.u8()?), y + u64::from(bytes.u8()?));
                    4
                }
                [0, literal] => {
                    x += u64::from(literal);
                    2 + (u64::from(literal) * self.depth).div_ceil(16) * 2
                }
                [run, _] => {
                    x += u64::from(run);
                    1 + self.depth.div_ceil(8)
                }
            };
            if x > padded_width || y > height || (y == height && x > 0) {
                return Err(BAD_RUNS.at(
                    offset,
                    format!("A run reaches {x}, {y} in a picture of {width} by {height}."),
                ));
            }
            reader.advance(len as usize);
        }
    }
}
