//! One strip or tile: whether its data decodes to as many bytes as its part of the picture needs.

use super::fax::Fax;
use super::layout::{self, Layout, compression};
use super::{Directory, tag};
use crate::model::Depth;
use crate::parse::image::compression::{Lzw, PackBits, State, Zlib};
use crate::parse::image::{NOT_DECODED, jpeg, stream};
use crate::source::{Fault, Scan, Source, codes};

codes! {
    RUNS_CROSS_ROWS: Warning "tiff.runs-cross-rows" "PackBits data is not packed row by row, which some readers need.";
    DATA_SHORT: Malformed(Lost) "tiff.data-short" "A strip or tile holds less data than its part of the picture needs.";
    DATA_CORRUPT: Malformed(Lost) "tiff.data-corrupt" "The compressed data of a strip or tile is corrupt.";
}

const REVERSAL_PIECE: usize = 4 << 10;

pub(super) struct Part<'a> {
    /// From one.
    pub number: u64,
    pub data: Source<'a>,
    /// The bytes that it must decode to, and the most that it may.
    pub bytes: [u64; 2],
    pub size: [u64; 2],
    /// The bytes of a row, or of the rows that share their chroma.
    pub row_len: u64,
    pub samples: u64,
    pub pixel: (usize, u64),
    pub reversed_bits: bool,
}

pub(super) enum Decoder {
    Uncompressed,
    Lzw,
    PackBits,
    Deflate(Zlib),
    Jpeg(jpeg::Tables),
    Fax(Fax),
    Opaque,
}

impl Decoder {
    pub(super) fn new(
        directory: &Directory,
        layout: &Layout,
        scan: &mut Scan,
    ) -> Result<Self, Fault> {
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

    pub(super) fn depth(&self) -> Depth {
        match self {
            // PackBits stores most pixels as they are, where a change goes unseen.
            Self::Uncompressed | Self::PackBits | Self::Opaque => Depth::Structure,
            Self::Lzw | Self::Deflate(_) | Self::Jpeg(_) | Self::Fax(_) => Depth::Decoded,
        }
    }

    pub(super) fn check(&mut self, part: &Part, scan: &mut Scan) -> Result<(), Fault> {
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
