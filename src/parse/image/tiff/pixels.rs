//! The strips and tiles: each lies in the file, and holds as many bytes as its part of the picture needs.

use std::cmp::Ordering;

use super::fax::Fax;
use super::layout::{self, Layout, compression};
use super::{Directory, Entry, Tiff, tag};
use crate::model::Depth;
use crate::parse::image::compression::{Lzw, PackBits, State, Zlib};
use crate::parse::image::{NOT_DECODED, jpeg, stream};
use crate::source::{Fault, Scan, Source, codes};

codes! {
    DATA_OUTSIDE: Malformed(Lost) "tiff.data-outside" "A strip, tile or thumbnail lies wholly or partly outside the file.";
    PARTS_MISSING: Malformed(Lost) "tiff.parts-missing" "There are fewer strips or tiles than the picture needs.";
    PARTS_TO_SPARE: Warning "tiff.parts-to-spare" "There are more strips or tiles than the picture needs.";
    RUNS_CROSS_ROWS: Warning "tiff.runs-cross-rows" "PackBits data is not packed row by row, which some readers need.";
    DATA_SHORT: Malformed(Lost) "tiff.data-short" "A strip or tile holds less data than its part of the picture needs.";
    DATA_CORRUPT: Malformed(Lost) "tiff.data-corrupt" "The compressed data of a strip or tile is corrupt.";
}

const REVERSAL_PIECE: usize = 4 << 10;
const PART_TAGS: [[u16; 2]; 3] = [
    [tag::STRIP_OFFSETS, tag::STRIP_BYTE_COUNTS],
    [tag::TILE_OFFSETS, tag::TILE_BYTE_COUNTS],
    [
        tag::JPEG_INTERCHANGE_FORMAT,
        tag::JPEG_INTERCHANGE_FORMAT_LENGTH,
    ],
];

/// Each offset with its byte count.
fn extents<'a>(
    offsets: &Entry<'a>,
    counts: &Entry<'a>,
) -> impl Iterator<Item = Result<(u64, u64), Fault>> + use<'a> {
    offsets
        .uints()
        .zip(counts.uints())
        .map(|(offset, count)| Ok((offset?, count?)))
}

/// Checks that all the data that a directory points to is in the file.
pub(super) fn check_extents(
    tiff: &Tiff,
    directory: &Directory,
    scan: &mut Scan,
) -> Result<(), Fault> {
    for [offsets, counts] in PART_TAGS {
        let (Some(offsets), Some(counts)) = (directory.get(offsets), directory.get(counts)) else {
            continue;
        };
        for (index, extent) in extents(offsets, counts).enumerate() {
            let (offset, len) = extent?;
            scan.work(1, offsets.offset)?;
            if len > 0 && (offset < tiff.header_len() || !tiff.source.holds(offset, len)) {
                let (name, number, end) = (tag::show(offsets.tag), index + 1, tiff.source.len());
                let text = format!(
                    "Entry {number} of {name} is {len} bytes at offset {offset}, which a file of {end} bytes cannot hold."
                );
                return Err(DATA_OUTSIDE.at(offset.min(end), text));
            }
        }
    }
    Ok(())
}

/// Checks the content of every strip or tile, after [`check_extents`].
pub(super) fn check_parts(
    tiff: &Tiff,
    directory: &Directory,
    layout: &Layout,
    scan: &mut Scan,
) -> Result<(), Fault> {
    let [offsets, counts] = PART_TAGS[usize::from(layout.tile.is_some())].map(|number| {
        directory
            .get(number)
            .ok_or_else(|| layout::missing(directory, number))
    });
    let (offsets, counts, needed, name) =
        (offsets?, counts?, layout.part_count(), layout.part_name());
    let page = directory.page + 1;
    let counted = || {
        format!(
            "Page {page} needs {needed} {name}s; it has {} offsets and {} byte counts.",
            offsets.count, counts.count
        )
    };
    match offsets.count.min(counts.count).cmp(&needed) {
        Ordering::Less => return Err(PARTS_MISSING.at(offsets.offset, counted())),
        Ordering::Greater => scan.report(PARTS_TO_SPARE.at(offsets.offset, counted())),
        Ordering::Equal => {}
    }
    let mut decoder = Decoder::new(directory, layout, scan)?;
    scan.reached(decoder.depth());
    let (pixel_bits, mut previous) = (layout.bits.iter().sum(), None);
    for (index, extent) in (0..needed).zip(extents(offsets, counts)) {
        let (offset, len) = extent?;
        let part = Part {
            data: tiff.source.slice(offset, len),
            bytes: layout.part_bytes(index, pixel_bits),
            size: layout.part_size(index),
            row_len: layout.row_len(index, pixel_bits),
            samples: layout.part_samples(index),
            pixel: layout.part_pixel(),
            reversed_bits: layout.reversed_bits,
        };
        // Blank tiles often share their data.
        if previous.replace((offset, len, part.bytes)) == Some((offset, len, part.bytes)) {
            continue;
        }
        match decoder.check(&part, scan) {
            Err(fault) if fault.is_damage() => {
                let text = format!("In {name} {} of page {page}: {}", index + 1, fault.text);
                scan.report(Fault { text, ..fault });
            }
            other => other?,
        }
    }
    Ok(())
}

struct Part<'a> {
    data: Source<'a>,
    /// The bytes that it must decode to, and the most that it may.
    bytes: [u64; 2],
    size: [u64; 2],
    /// The bytes of a row, or of the rows that share their chroma.
    row_len: u64,
    samples: u64,
    pixel: (usize, u64),
    reversed_bits: bool,
}

enum Decoder {
    Uncompressed,
    Lzw,
    PackBits,
    Deflate(Zlib),
    Jpeg(jpeg::Tables),
    Fax(Fax),
    Opaque,
}

impl Decoder {
    fn new(directory: &Directory, layout: &Layout, scan: &mut Scan) -> Result<Self, Fault> {
        Ok(match layout.compression {
            compression::NONE => Self::Uncompressed,
            compression::LZW => Self::Lzw,
            compression::PACKBITS => Self::PackBits,
            compression::DEFLATE | compression::OLD_DEFLATE => Self::Deflate(Zlib::new()),
            compression::JPEG | compression::LOSSY_DNG_JPEG => {
                let shared = directory.get(tag::JPEG_TABLES).map(|tables| tables.value);
                scan.work(shared.map_or(0, |tables| tables.len()), directory.offset)?;
                Self::Jpeg(
                    shared
                        .map(|tables| jpeg::read_tables(tables, scan))
                        .transpose()?
                        .unwrap_or_default(),
                )
            }
            _ if let Some(fax) = Fax::of(directory, layout) => Self::Fax(fax),
            other => {
                let text = format!(
                    "Not checked: the data of compression scheme {other} is in the file, but is not decoded."
                );
                scan.report(NOT_DECODED.at(0, text));
                Self::Opaque
            }
        })
    }

    fn depth(&self) -> Depth {
        match self {
            // PackBits stores most pixels as they are, where a change goes unseen.
            Self::Uncompressed | Self::PackBits | Self::Opaque => Depth::Structure,
            Self::Lzw | Self::Deflate(_) | Self::Jpeg(_) | Self::Fax(_) => Depth::Decoded,
        }
    }

    fn check(&mut self, part: &Part, scan: &mut Scan) -> Result<(), Fault> {
        let (offset, [needed, _]) = (part.data.absolute(0), part.bytes);
        if part.data.is_empty() {
            return Err(DATA_SHORT.at(offset, "It has no data."));
        }
        if !matches!(self, Self::Uncompressed | Self::Opaque) {
            scan.work(part.data.len(), offset)?;
        }
        match self {
            Self::Opaque => Ok(()),
            Self::Uncompressed => part.check_len(part.data.len().min(needed)),
            Self::Lzw => part.check_lzw(),
            Self::Fax(fax) => part.check_fax(*fax, scan),
            Self::PackBits => part.check_runs(scan),
            Self::Deflate(zlib) => {
                zlib.restart();
                part.feed(|piece| zlib.feed(piece, offset, scan, |_| {}))?;
                if zlib.state != State::Ended {
                    return Err(
                        DATA_CORRUPT.at(offset, "The Deflate data is corrupt or incomplete.")
                    );
                }
                part.check_len(zlib.produced().min(needed))
            }
            Self::Jpeg(tables) => part.check_jpeg(tables, scan),
        }
    }
}

impl Part<'_> {
    fn feed(&self, mut take: impl FnMut(&[u8]) -> Result<(), Fault>) -> Result<(), Fault> {
        if !self.reversed_bits {
            return stream(self.data, take);
        }
        let reversed = |piece: &[u8]| {
            piece
                .iter()
                .map(|byte| byte.reverse_bits())
                .collect::<Vec<_>>()
        };
        stream(self.data, |piece| {
            piece
                .chunks(REVERSAL_PIECE)
                .try_for_each(|piece| take(&reversed(piece)))
        })
    }

    fn check_len(&self, produced: u64) -> Result<(), Fault> {
        let [needed, most] = self.bytes;
        if (needed..=most).contains(&produced) {
            return Ok(());
        }
        let code = if produced < needed {
            &DATA_SHORT
        } else {
            &DATA_CORRUPT
        };
        Err(code.at(
            self.data.absolute(0),
            format!("It gives {produced} bytes of pixels, where {needed} are needed."),
        ))
    }

    fn check_runs(&self, scan: &mut Scan) -> Result<(), Fault> {
        let [needed, _] = self.bytes;
        let mut runs = PackBits::new(needed).in_rows_of(self.row_len);
        self.feed(|piece| {
            runs.feed(piece);
            Ok(())
        })?;
        self.check_len(runs.produced())?;
        if runs.crosses_rows {
            let text = "A run of PackBits data goes on from one row into the next.";
            scan.report(RUNS_CROSS_ROWS.at(self.data.absolute(0), text));
        }
        Ok(())
    }

    fn check_jpeg(&self, tables: &jpeg::Tables, scan: &mut Scan) -> Result<(), Fault> {
        let offset = self.data.absolute(0);
        let jpeg::Embedded { samples, pixel } =
            jpeg::check_embedded(self.data, tables.clone(), scan)?;
        if let Some((count, bits)) = pixel
            && (count, bits) != self.pixel
        {
            let (stated_count, stated_bits) = self.pixel;
            let text = format!(
                "Its JPEG data has {count} samples of {bits} bits to a pixel, but the tags state {stated_count} of {stated_bits}."
            );
            return Err(layout::BAD_VALUE.at(offset, text));
        }
        if samples < self.samples {
            let text = format!(
                "It has {samples} samples, where {} are needed.",
                self.samples
            );
            return Err(DATA_SHORT.at(offset, text));
        }
        Ok(())
    }

    fn check_fax(&self, fax: Fax, scan: &Scan) -> Result<(), Fault> {
        let (offset, mut data) = (
            self.data.absolute(0),
            scan.read(self.data, 0, self.data.len())?,
        );
        if self.reversed_bits {
            data.to_mut()
                .iter_mut()
                .for_each(|byte| *byte = byte.reverse_bits());
        }
        match (fax.count_rows(&data, self.size), self.size[1]) {
            (Err(rows), _) => Err(DATA_CORRUPT.at(
                offset,
                format!("The fax data is corrupt after {rows} rows."),
            )),
            (Ok(rows), needed) if rows < needed => {
                Err(DATA_SHORT.at(offset, format!("It has {rows} of {needed} rows.")))
            }
            _ => Ok(()),
        }
    }

    fn check_lzw(&self) -> Result<(), Fault> {
        // Early writers packed codes from the low bit, so that the opening clear code starts with a byte of zero.
        let low_bit_first = *self.data.up_to(0, 1)? == [0];
        let mut lzw = Lzw::new(8, !low_bit_first);
        self.feed(|piece| {
            lzw.feed(piece);
            Ok(())
        })?;
        // Writers often give the end code the wrong width, so whatever one code follows the last pixel is no fault.
        if self.bytes.contains(&lzw.produced)
            || self
                .bytes
                .contains(&(lzw.produced - u64::from(lzw.last_len)))
        {
            return Ok(());
        }
        if lzw.state == State::Corrupt {
            return Err(DATA_CORRUPT.at(
                self.data.absolute(0),
                "The LZW data holds a code that is not defined.",
            ));
        }
        self.check_len(lzw.produced)
    }
}
