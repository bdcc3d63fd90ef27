//! Photoshop documents, PSD and PSB: the five sections, the layers' channels and the merged image.

use super::compression::{PackBits, State, Zlib};
use super::{Picture, Resolution, Unit, color, stream};
use crate::source::{Bytes, Endian, Fault, Scan, Source, codes};

codes! {
    BAD_HEADER: Malformed(Lost) "psd.bad-header" "The header does not describe a Photoshop document.";
    CUT_SHORT: Malformed(Lost) "psd.cut-short" "A section runs past the end of the file, or of the section that holds it.";
    BAD_RECORD: Malformed(Lost) "psd.bad-record" "An image resource or a layer record lacks its signature.";
    DATA_CORRUPT: Malformed(Lost) "psd.data-corrupt" "The pixels of the image or of a layer do not decode to their size.";
}

const MOST_CHANNELS: u16 = 56;
const INDEXED_MODE: u16 = 2;
const PALETTE_LEN: u64 = 768;
/// Setting up a decompressor, in steps of the work budget.
const INFLATION_WORK: u64 = 256;

mod resource {
    pub(super) const RESOLUTION: u16 = 1005;
    pub(super) const ICC: u16 = 1039;
    pub(super) const EXIF: u16 = 1058;
    pub(super) const XMP: u16 = 1060;
}

pub(crate) fn sniff(head: &[u8]) -> bool {
    matches!(head, [b'8', b'B', b'P', b'S', 0, 1 | 2, ..])
}

/// What is left of a section.
#[derive(Clone, Copy)]
struct Section<'a>(Source<'a>);

impl<'a> Section<'a> {
    fn take(&mut self, len: u64) -> Result<Source<'a>, Fault> {
        let taken = self.0.part(0, len)?;
        self.0 = self.0.slice(len, u64::MAX);
        Ok(taken)
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        self.take(N as u64)?.array(0)
    }

    fn uint(&mut self, len: usize) -> Result<u64, Fault> {
        Bytes::big(&self.take(len as u64)?.bytes(0, len)?, 0).uint(len)
    }

    /// A length of `width` bytes, and what it covers.
    fn counted(&mut self, width: usize) -> Result<Self, Fault> {
        let len = self.uint(width)?;
        self.take(len).map(Self)
    }

    fn offset(&self) -> u64 {
        self.0.absolute(0)
    }
}

/// One channel of a layer.
struct Channel {
    /// A mask has a size of its own, which is not read.
    size: Option<[u64; 2]>,
    /// The bytes that it is stored in.
    len: u64,
}

struct Header {
    /// PSB, whose lengths are twice as wide.
    large: bool,
    channels: u64,
    size: [u64; 2],
    depth: u64,
    mode: u16,
}

pub(crate) fn read(source: Source, scan: &mut Scan, picture: &mut Picture) -> Result<(), Fault> {
    let cut = |name: &'static str| {
        move |fault: Fault| fault.cut_short(&CUT_SHORT, format!("The {name} is cut short."))
    };
    let mut file = Section(source);
    let header = Header::read(&mut file, picture).map_err(cut("header"))?;
    let palette = file.counted(4).map_err(cut("colour mode section"))?;
    if header.mode == INDEXED_MODE && palette.0.len() < PALETTE_LEN {
        scan.report(BAD_HEADER.at(
            palette.offset(),
            format!("The palette has {} bytes, not 768.", palette.0.len()),
        ));
    }
    let resources = file.counted(4).map_err(cut("image resources section"))?;
    let result = read_resources(resources, scan, picture).map_err(cut("last image resource"));
    scan.keep(result);
    let layers = file
        .counted(header.length_width())
        .map_err(cut("layer section"))?;
    picture.compression = match file.0.array(0).map_err(cut("merged image"))? {
        [0, 0] => Some("Uncompressed"),
        [0, 1] => Some("PackBits"),
        [0, 2 | 3] => Some("Deflate"),
        _ => None,
    };
    if scan.validate {
        let result = header
            .check_layers(layers, scan)
            .map_err(cut("data of a layer"));
        scan.keep(result);
        let [width, height] = header.size;
        header
            .check_pixels(file, [width, height * header.channels], scan)
            .map_err(cut("merged image"))?;
    }
    Ok(())
}

/// The resolution among image resources that another format holds.
pub(super) fn resolution_in(
    resources: Source,
    scan: &mut Scan,
) -> Result<Option<Resolution>, Fault> {
    let mut resources = Section(resources);
    while let Some((id, data)) = next_resource(&mut resources, scan)? {
        if id == resource::RESOLUTION {
            return read_resolution(data);
        }
    }
    Ok(None)
}

fn next_resource<'a>(
    resources: &mut Section<'a>,
    scan: &mut Scan,
) -> Result<Option<(u16, Source<'a>)>, Fault> {
    const SHORTEST_RESOURCE: u64 = 12;
    let offset = resources.offset();
    if resources.0.len() < SHORTEST_RESOURCE {
        return Ok(None);
    }
    scan.work(1, offset)?;
    let signature = resources.array::<4>()?;
    if !matches!(&signature, b"8BIM" | b"MeSa" | b"PHUT" | b"AgHg" | b"DCSR") {
        return Err(BAD_RECORD.at(
            offset,
            format!(
                "An image resource starts with '{}'.",
                signature.escape_ascii()
            ),
        ));
    }
    let (id, name_len) = (resources.uint(2)? as u16, resources.uint(1)?);
    // The name with its length, and the data, are each padded to an even size.
    resources.take(name_len | 1)?;
    let data = resources.counted(4)?.0;
    resources.0 = resources.0.slice(data.len() % 2, u64::MAX);
    Ok(Some((id, data)))
}

fn read_resources(
    mut resources: Section,
    scan: &mut Scan,
    picture: &mut Picture,
) -> Result<(), Fault> {
    while let Some((id, data)) = next_resource(&mut resources, scan)? {
        match id {
            resource::RESOLUTION => picture.resolution = read_resolution(data)?,
            resource::ICC => picture.read_icc(data, scan),
            resource::EXIF => picture.read_exif(data, data.absolute(0), scan)?,
            resource::XMP => picture.read_xmp(data, data.absolute(0), scan)?,
            _ => {}
        }
    }
    Ok(())
}

/// Always in pixels to an inch, with 16 bits of fraction; the units beside them are only for display.
fn read_resolution(data: Source) -> Result<Option<Resolution>, Fault> {
    Ok(Resolution::new(
        u32::from_be_bytes(data.array(0)?),
        u32::from_be_bytes(data.array(8)?),
        1 << 16,
        Unit::Inch,
    ))
}

impl Header {
    fn read(file: &mut Section, picture: &mut Picture) -> Result<Self, Fault> {
        if !sniff(&file.0.up_to(0, 6)?) {
            return Err(BAD_HEADER.at(
                0,
                "The file does not start with '8BPS' and the version 1 or 2.",
            ));
        }
        let data = file.array::<26>()?;
        let mut fields = Bytes::big(&data[12..], 12);
        let (channels, height, width) = (fields.u16()?, fields.u32()?.into(), fields.u32()?.into());
        let (depth, mode, large) = (fields.u16()?.into(), fields.u16()?, data[5] == 2);
        let color = match mode {
            0 => Some(color::WHITE_IS_ZERO),
            1 => Some(color::BLACK_IS_ZERO),
            INDEXED_MODE => Some(color::PALETTE),
            3 => Some(color::RGB),
            4 => Some(color::CMYK),
            7 => Some("Multichannel"),
            8 => Some("Duotone"),
            9 => Some(color::LAB),
            _ => None,
        };
        let sides = 1..=if large { 300_000 } else { 30_000 };
        let possible = (1..=MOST_CHANNELS).contains(&channels)
            && sides.contains(&width)
            && sides.contains(&height);
        if !possible || !matches!(depth, 1 | 8 | 16 | 32) || color.is_none() {
            let text = format!(
                "The header states {width} by {height} pixels, {channels} channels of {depth} bits, and mode {mode}."
            );
            return Err(BAD_HEADER.at(12, text));
        }
        (picture.size, picture.endian, picture.color) =
            (Some([width, height]), Some(Endian::Big), color);
        picture.bits = vec![depth; channels.into()];
        Ok(Self {
            large,
            channels: channels.into(),
            size: [width, height],
            depth,
            mode,
        })
    }

    fn length_width(&self) -> usize {
        if self.large { 8 } else { 4 }
    }

    /// Documents of 16 and 32 bits keep their layers in a tagged block after the global mask.
    fn check_layers(&self, mut section: Section, scan: &mut Scan) -> Result<(), Fault> {
        if section.0.is_empty() {
            return Ok(());
        }
        self.check_layer_list(section.counted(self.length_width())?, scan)?;
        if self.depth > 8 && section.0.len() >= 4 {
            section.counted(4)?;
            while let Ok([b'8', b'B', _, _, key @ ..]) = section.array::<8>() {
                scan.work(1, section.offset())?;
                match &key {
                    b"Lr16" | b"Lr32" => {
                        return self.check_layer_list(section.counted(self.length_width())?, scan);
                    }
                    b"Mt16" | b"Mt32" | b"Mtrn" => section.counted(self.length_width())?,
                    _ => break,
                };
            }
        }
        Ok(())
    }

    fn check_layer_list(&self, mut list: Section, scan: &mut Scan) -> Result<(), Fault> {
        if list.0.is_empty() {
            return Ok(());
        }
        // The records come first and all the channels after them, so the records are walked twice.
        let count = i16::from_be_bytes(list.array()?).unsigned_abs();
        let mut records = list;
        for _ in 0..count {
            self.read_layer(&mut list, scan)?;
        }
        for _ in 0..count {
            for Channel { size, len } in self.read_layer(&mut records, scan)? {
                let data = Section(list.take(len)?);
                if let Some(size) = size.filter(|size| !size.contains(&0)) {
                    self.check_pixels(data, size, scan)?;
                }
            }
        }
        Ok(())
    }

    fn read_layer(&self, records: &mut Section, scan: &mut Scan) -> Result<Vec<Channel>, Fault> {
        const TRANSPARENCY: i16 = -1;
        let offset = records.offset();
        let mut edge = || {
            records
                .array()
                .map(|bytes| i64::from(i32::from_be_bytes(bytes)))
        };
        let (top, left, bottom, right) = (edge()?, edge()?, edge()?, edge()?);
        let size = [right - left, bottom - top].map(|side| side.max(0) as u64);
        let mut channels = Vec::new();
        for _ in 0..records.uint(2)? {
            scan.work(1, offset)?;
            let is_mask = i16::from_be_bytes(records.array()?) < TRANSPARENCY;
            channels.push(Channel {
                size: (!is_mask).then_some(size),
                len: records.uint(self.length_width())?,
            });
        }
        if !records.array::<12>()?.starts_with(b"8BIM") {
            return Err(BAD_RECORD.at(
                offset,
                "A layer record lacks the signature of its blend mode.",
            ));
        }
        records.counted(4)?;
        Ok(channels)
    }

    /// A compression method, then the data of so many rows.
    fn check_pixels(
        &self,
        mut data: Section,
        [width, rows]: [u64; 2],
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let (offset, row_len) = (data.offset(), (width * self.depth).div_ceil(8));
        let needed = row_len.saturating_mul(rows);
        match data.uint(2)? {
            0 => data.take(needed).map(drop),
            1 => self.check_runs(data, row_len, rows),
            2 | 3 => {
                scan.work(INFLATION_WORK, offset)?;
                let mut zlib = Zlib::new();
                stream(data.0, |piece| zlib.feed(piece, offset, scan, |_| {}))?;
                if zlib.state == State::Ended && zlib.produced() == needed {
                    return Ok(());
                }
                Err(DATA_CORRUPT.at(
                    offset,
                    format!("The Deflate data does not give its {needed} bytes of pixels."),
                ))
            }
            method => Err(DATA_CORRUPT.at(
                offset,
                format!("The compression method {method} is not defined."),
            )),
        }
    }

    /// A table of the rows' lengths, then the rows.
    fn check_runs(&self, mut data: Section, row_len: u64, rows: u64) -> Result<(), Fault> {
        let width = self.length_width() / 2;
        let mut lengths = Section(data.take(rows * width as u64)?);
        for _ in 0..rows {
            let (row, mut runs) = (data.take(lengths.uint(width)?)?, PackBits::new(row_len));
            stream(row, |piece| {
                runs.feed(piece);
                Ok(())
            })?;
            if runs.produced() != row_len {
                let text = format!(
                    "A row of pixels decodes to {} bytes, not {row_len}.",
                    runs.produced()
                );
                return Err(DATA_CORRUPT.at(row.absolute(0), text));
            }
        }
        Ok(())
    }
}
