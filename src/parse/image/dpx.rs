//! Digital Picture Exchange (SMPTE ST 268).

use super::{Picture, color};
use crate::model::DateTime;
use crate::parse::riff;
use crate::source::{Bytes, Endian, Fault, Scan, Source, codes, general};

codes! {
    BAD_HEADER: Malformed(Lost) "dpx.bad-header" "The header does not describe a DPX image.";
    CUT_SHORT: Malformed(Lost) "dpx.cut-short" "The file ends before its pixels do, or before the size that it states.";
    WRONG_SIZE: Warning "dpx.wrong-size" "The file is longer than its header states.";
}

/// The generic header, which every file has.
const HEADER_LEN: usize = 1664;
const UNDEFINED: u32 = u32::MAX;

/// Where the fields lie.
mod at {
    use std::ops::Range;

    pub(super) const DATA_OFFSET: usize = 4;
    pub(super) const VERSION: Range<usize> = 9..16;
    pub(super) const FILE_SIZE: usize = 16;
    pub(super) const CREATED: Range<usize> = 136..160;
    pub(super) const CREATOR: Range<usize> = 160..260;
    pub(super) const COPYRIGHT: Range<usize> = 460..660;
    pub(super) const ENCRYPTION_KEY: usize = 660;
    pub(super) const IMAGE: usize = 768;
    pub(super) const DEVICE: Range<usize> = 1556..1588;
    pub(super) const DEVICE_SERIAL: Range<usize> = 1588..1620;
}

/// The magic number, then the `V` of the version. The offset between them is small, so it has a
/// byte of zero, which text does not.
pub(crate) fn sniff(head: &[u8]) -> bool {
    endian(head).is_some()
        && matches!(head.get(8..10), Some([b'V' | b'v', b'1'..=b'9'] | [0, 0]))
        && head[4..8].contains(&0)
}

pub(crate) fn endian(head: &[u8]) -> Option<Endian> {
    match head.get(..4)? {
        b"SDPX" => Some(Endian::Big),
        b"XPDS" => Some(Endian::Little),
        _ => None,
    }
}

pub(crate) fn read(source: Source, scan: &mut Scan, picture: &mut Picture) -> Result<(), Fault> {
    let endian = endian(&source.up_to(0, 4)?)
        .ok_or_else(|| BAD_HEADER.at(0, "The file does not start with 'SDPX' or 'XPDS'."))?;
    let header = source
        .bytes(0, HEADER_LEN)
        .map_err(|fault| fault.cut_short(&CUT_SHORT, "The file ends inside its header."))?;
    let fields_at = |offset: usize| Bytes::new(&header[offset..], offset as u64, endian);
    picture.endian = Some(endian);
    read_texts(&header, picture);

    let mut fields = fields_at(at::IMAGE);
    let (orientation, count, size) = (fields.u16()?, fields.u16()?, [fields.u32()?, fields.u32()?]);
    if !(1..=8).contains(&count) || size.iter().any(|side| matches!(*side, 0 | UNDEFINED)) {
        let text = format!(
            "The header states {count} image elements of {} by {} pixels.",
            size[0], size[1]
        );
        return Err(BAD_HEADER.at(at::IMAGE as u64, text));
    }
    let elements = (0..count)
        .map(|_| Element::read(&mut fields))
        .collect::<Result<Vec<_>, _>>()?;
    picture.size = Some(size.map(u64::from));
    picture.orientation = [1, 2, 4, 3, 5, 6, 8, 7]
        .get(usize::from(orientation))
        .copied();
    elements[0].describe(picture);

    let mut next_offset = u64::from(fields_at(at::DATA_OFFSET).u32()?);
    for element in &elements {
        let start = if matches!(element.offset, 0 | UNDEFINED) {
            next_offset
        } else {
            element.offset.into()
        };
        let needed = element.fewest_bytes(size, scan)?;
        if start < HEADER_LEN as u64 {
            return Err(BAD_HEADER.at(
                4,
                format!("The pixels are said to start at byte {start}, inside the header."),
            ));
        }
        if !source.holds(start, needed) {
            let text =
                format!("The file is cut short: the pixels need {needed} bytes from byte {start}.");
            return Err(CUT_SHORT.at(source.len(), text));
        }
        next_offset = start + needed;
    }
    // Writers that do not encrypt leave the key undefined or zero.
    if !matches!(fields_at(at::ENCRYPTION_KEY).u32()?, 0 | UNDEFINED) {
        scan.report(general::ENCRYPTED.at(
            at::ENCRYPTION_KEY as u64,
            "Not checked: the header holds an encryption key.",
        ));
    }
    check_file_size(fields_at(at::FILE_SIZE).u32()?, source.len(), scan);
    Ok(())
}

fn check_file_size(stated: u32, len: u64, scan: &mut Scan) {
    if !matches!(stated, 0 | UNDEFINED) && u64::from(stated) != len {
        let code = if u64::from(stated) > len {
            &CUT_SHORT
        } else {
            &WRONG_SIZE
        };
        let text = format!("The header states a size of {stated} bytes, but the file has {len}.");
        scan.report(code.at(at::FILE_SIZE as u64, text));
    }
}

fn read_texts(header: &[u8], picture: &mut Picture) {
    let text = |range| {
        Some(&header[range])
            .filter(|field: &&[u8]| field[0] != 0xff)
            .map(riff::text)
            .filter(|text| !text.is_empty())
    };
    picture.version = text(at::VERSION);
    (picture.author, picture.copyright) = (text(at::CREATOR), text(at::COPYRIGHT));
    (picture.scanner, picture.scanner_serial) = (text(at::DEVICE), text(at::DEVICE_SERIAL));
    // `YYYY:MM:DD:hh:mm:ss`, then a zone with or without a colon before it.
    picture.created = text(at::CREATED).and_then(|stamp| {
        let (date, rest) = stamp.split_at_checked(10)?;
        let (time, zone) = rest
            .get(1..)
            .and_then(|rest| rest.split_at_checked(8))
            .unwrap_or_default();
        DateTime::parse(&format!("{date} {time}{}", zone.trim_start_matches(':')))
            .or_else(|| DateTime::parse(date))
    });
}

struct Element {
    descriptor: u8,
    depth: u8,
    /// Samples are padded so that none crosses a 32-bit word.
    filled: bool,
    run_length_coded: bool,
    offset: u32,
    header_offset: u64,
}

impl Element {
    fn read(fields: &mut Bytes) -> Result<Self, Fault> {
        let (header_offset, mut fields) = (fields.offset(), fields.part(72)?);
        fields.skip(20)?;
        let [descriptor, _transfer, _colorimetry, depth] = fields.array()?;
        let (packing, encoding, offset) = (fields.u16()?, fields.u16()?, fields.u32()?);
        Ok(Self {
            descriptor,
            depth,
            filled: matches!(packing, 1 | 2),
            run_length_coded: encoding == 1,
            offset,
            header_offset,
        })
    }

    /// The samples in a pixel, and the name of the descriptor (table 1).
    fn samples(&self) -> Option<(u64, &'static str)> {
        Some(match self.descriptor {
            0 | 5 | 7..=9 => (1, "Other"),
            1 => (1, "Red (R)"),
            2 => (1, "Green (G)"),
            3 => (1, "Blue (B)"),
            4 => (1, "Alpha (matte)"),
            6 => (1, "Luma (Y)"),
            50 => (3, "R,G,B"),
            51 => (4, "R,G,B,A"),
            52 => (4, "A,B,G,R"),
            100 => (2, color::YCBCR),
            101 | 102 => (3, color::YCBCR),
            103 => (4, color::YCBCR),
            150..=156 => (u64::from(self.descriptor) - 148, "Other"),
            _ => return None,
        })
    }

    fn describe(&self, picture: &mut Picture) {
        picture.compression = Some(if self.run_length_coded {
            "RLE"
        } else {
            "Uncompressed"
        });
        if let Some((samples, name)) = self.samples() {
            let is_subsampled = matches!(self.descriptor, 100 | 101);
            picture.bits = vec![self.depth.into(); samples as usize + usize::from(is_subsampled)];
            picture.subsampling = is_subsampled.then_some([2, 1]);
            picture.color = Some(name);
        }
    }

    /// Not all writers pad their lines as they should, so no padding is counted.
    fn fewest_bytes(&self, [width, height]: [u32; 2], scan: &mut Scan) -> Result<u64, Fault> {
        let (Some((samples, _)), false) = (self.samples(), self.run_length_coded) else {
            let text = format!(
                "Not checked: an element is run-length coded or of a rare kind ({}).",
                self.descriptor
            );
            scan.report(general::UNSUPPORTED.at(self.header_offset, text));
            return Ok(0);
        };
        let count = (u64::from(width) * u64::from(height)).saturating_mul(samples);
        Ok(match (self.depth, self.filled) {
            (10, true) => count.div_ceil(3).saturating_mul(4),
            (12, true) => count.saturating_mul(2),
            (1 | 8 | 10 | 12 | 16 | 32 | 64, _) => {
                count.saturating_mul(self.depth.into()).div_ceil(8)
            }
            (depth, _) => {
                return Err(BAD_HEADER.at(
                    self.header_offset,
                    format!("An element has {depth} bits a sample."),
                ));
            }
        })
    }
}
