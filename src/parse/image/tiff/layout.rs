//! How an image directory divides its pixels into strips or tiles, and how many bytes each must hold.

use super::{Directory, tag};
use crate::source::{Fault, Scan, codes};

codes! {
    MISSING_TAG: Invalid(Lost) "tiff.missing-tag" "An image lacks a tag without which its pixels cannot be read.";
    UNDESCRIBED: Invalid(Rule) "tiff.missing-tag" "An image lacks a required tag, but readers can do without it.";
    BAD_VALUE: Invalid(Lost) "tiff.bad-value" "A tag that describes the pixels has an impossible value, or contradicts another.";
    ODD_TILES: Invalid(Rule) "tiff.bad-value" "The width or the length of the tiles is not a multiple of 16.";
}

pub(crate) mod compression {
    pub(crate) const NONE: u64 = 1;
    pub(crate) const MODIFIED_HUFFMAN: u64 = 2;
    pub(crate) const GROUP_3: u64 = 3;
    pub(crate) const GROUP_4: u64 = 4;
    pub(crate) const LZW: u64 = 5;
    pub(crate) const OLD_JPEG: u64 = 6;
    pub(crate) const JPEG: u64 = 7;
    pub(crate) const DEFLATE: u64 = 8;
    pub(crate) const PACKBITS: u64 = 32773;
    pub(crate) const OLD_DEFLATE: u64 = 32946;
    pub(crate) const LOSSY_DNG_JPEG: u64 = 34892;
    pub(crate) const LZMA: u64 = 34925;
    pub(crate) const ZSTANDARD: u64 = 50000;
}

pub(crate) mod photometric {
    pub(crate) const WHITE_IS_ZERO: u64 = 0;
    pub(crate) const BLACK_IS_ZERO: u64 = 1;
    pub(crate) const RGB: u64 = 2;
    pub(crate) const PALETTE: u64 = 3;
    pub(crate) const MASK: u64 = 4;
    pub(crate) const SEPARATED: u64 = 5;
    pub(crate) const YCBCR: u64 = 6;
    pub(crate) const LAB: u64 = 8;
    pub(crate) const CFA: u64 = 32803;
    pub(crate) const LINEAR_RAW: u64 = 34892;
}

const SEPARATE_PLANES: u64 = 2;
/// TIFF/IT: each line holds one sample of all its pixels, then the next. It takes the bytes of chunky data.
const LINE_INTERLEAVED: u64 = 32768;
const TILE_GRID: u64 = 16;
/// Values are bounded so that the sizes made from them cannot overflow.
const LARGEST_SIDE: u64 = u32::MAX as u64;
const MOST_SAMPLES: u64 = u16::MAX as u64;
const MOST_BITS: u64 = 128;

pub(super) struct Layout {
    pub size: [u64; 2],
    /// One for each sample.
    pub bits: Vec<u64>,
    pub compression: u64,
    pub tile: Option<[u64; 2]>,
    /// The bits of each byte are stored lowest first.
    pub reversed_bits: bool,
    rows_per_strip: u64,
    planar: bool,
    /// Of YCbCr.
    subsampling: Option<[u64; 2]>,
}

/// The value of a tag, from 1 to `highest`. Without a default, the tag is required.
fn value(
    directory: &Directory,
    number: u16,
    default: Option<u64>,
    highest: u64,
) -> Result<u64, Fault> {
    match directory.uint(number).or(default) {
        None => Err(missing(directory, number)),
        Some(value) if (1..=highest).contains(&value) => Ok(value),
        Some(value) => Err(bad(directory, number, &format!("has the value {value}"))),
    }
}

pub(super) fn missing(directory: &Directory, number: u16) -> Fault {
    let (place, page, name) = (directory.role.name(), directory.page + 1, tag::show(number));
    MISSING_TAG.at(
        directory.offset,
        format!("The {place} of page {page} has no usable tag {name}."),
    )
}

/// As [`missing`], for a tag whose value readers guess or do not need.
pub(super) fn undescribed(directory: &Directory, number: u16) -> Fault {
    Fault {
        code: &UNDESCRIBED,
        ..missing(directory, number)
    }
}

pub(super) fn bad(directory: &Directory, number: u16, what: &str) -> Fault {
    let offset = directory
        .get(number)
        .map_or(directory.offset, |entry| entry.offset);
    BAD_VALUE.at(
        offset,
        format!(
            "Tag {} of page {} {what}.",
            tag::show(number),
            directory.page + 1
        ),
    )
}

/// The bits of each sample. Many writers state them once for all.
pub(super) fn sample_bits(directory: &Directory) -> Vec<u64> {
    let samples = directory
        .uint(tag::SAMPLES_PER_PIXEL)
        .unwrap_or(1)
        .min(MOST_SAMPLES) as usize;
    let mut bits = directory
        .get(tag::BITS_PER_SAMPLE)
        .map_or(vec![1], |entry| entry.first_uints(samples));
    if let Some(last) = bits.last() {
        bits.resize(samples, *last);
    }
    bits
}

impl Layout {
    pub(super) fn read(directory: &Directory) -> Result<Self, Fault> {
        let side = |number| value(directory, number, None, LARGEST_SIDE);
        let size = [side(tag::IMAGE_WIDTH)?, side(tag::IMAGE_LENGTH)?];
        let samples = value(directory, tag::SAMPLES_PER_PIXEL, Some(1), MOST_SAMPLES)?;
        let bits = sample_bits(directory);
        if bits.is_empty() || bits.iter().any(|bits| !(1..=MOST_BITS).contains(bits)) {
            return Err(bad(
                directory,
                tag::BITS_PER_SAMPLE,
                "does not give each sample a possible depth",
            ));
        }
        let is_tiled =
            (tag::TILE_WIDTH..=tag::TILE_BYTE_COUNTS).any(|number| directory.get(number).is_some());
        let tile = if is_tiled {
            Some([side(tag::TILE_WIDTH)?, side(tag::TILE_LENGTH)?])
        } else {
            None
        };
        let rows_per_strip = if is_tiled {
            1
        } else {
            value(directory, tag::ROWS_PER_STRIP, Some(size[1]), u64::MAX)?
        };
        let is_ycbcr = samples == 3
            && directory.uint(tag::PHOTOMETRIC_INTERPRETATION) == Some(photometric::YCBCR);
        Ok(Self {
            size,
            bits,
            compression: value(
                directory,
                tag::COMPRESSION,
                Some(compression::NONE),
                u16::MAX.into(),
            )?,
            tile,
            reversed_bits: value(directory, tag::FILL_ORDER, Some(1), 2)? == 2,
            rows_per_strip,
            planar: is_planar(directory)? && samples > 1,
            subsampling: is_ycbcr.then(|| subsampling(directory)).transpose()?,
        })
    }

    /// The tags that the colour space and the compression call for.
    pub(super) fn check_required(&self, directory: &Directory, scan: &mut Scan) {
        match directory.uint(tag::PHOTOMETRIC_INTERPRETATION) {
            None => scan.report(undescribed(directory, tag::PHOTOMETRIC_INTERPRETATION)),

            Some(photometric::PALETTE) => match directory.get(tag::COLOR_MAP) {
                None => scan.report(missing(directory, tag::COLOR_MAP)),
                Some(map) if map.count < 3 << self.bits[0].min(32) => {
                    let what = format!(
                        "has {} values, too few for {} bits",
                        map.count, self.bits[0]
                    );
                    scan.report(bad(directory, tag::COLOR_MAP, &what));
                }
                Some(_) => {}
            },
            Some(_) => {}
        }
        if self.compression == compression::OLD_JPEG && directory.get(tag::JPEG_PROC).is_none() {
            scan.report(undescribed(directory, tag::JPEG_PROC));
        }
        // DNG lifts this rule.
        let is_raw = matches!(
            directory.uint(tag::PHOTOMETRIC_INTERPRETATION),
            Some(photometric::CFA | photometric::LINEAR_RAW)
        );
        if let Some([width, length]) = self
            .tile
            .filter(|tile| !is_raw && tile.iter().any(|side| side % TILE_GRID != 0))
        {
            let what = format!(
                "makes tiles of {width} by {length}, which are not multiples of {TILE_GRID}"
            );
            scan.report(Fault {
                code: &ODD_TILES,
                ..bad(directory, tag::TILE_WIDTH, &what)
            });
        }
    }

    /// "strip" or "tile".
    pub(super) fn part_name(&self) -> &'static str {
        if self.tile.is_some() { "tile" } else { "strip" }
    }

    fn parts_in_plane(&self) -> u64 {
        let [width, height] = self.size;
        self.tile
            .map_or(height.div_ceil(self.rows_per_strip), |[across, down]| {
                width.div_ceil(across) * height.div_ceil(down)
            })
    }

    pub(super) fn part_count(&self) -> u64 {
        self.parts_in_plane().saturating_mul(if self.planar {
            self.bits.len() as u64
        } else {
            1
        })
    }

    /// The width and height of a strip or tile. Tiles are padded; the last strip need not be.
    pub(super) fn part_size(&self, index: u64) -> [u64; 2] {
        let rows_before = || index % self.parts_in_plane() * self.rows_per_strip;
        self.tile.unwrap_or_else(|| {
            [
                self.size[0],
                self.rows_per_strip.min(self.size[1] - rows_before()),
            ]
        })
    }

    /// The bytes that a strip or tile must decode to, and the most that it may.
    pub(super) fn part_bytes(&self, index: u64, pixel_bits: u64) -> [u64; 2] {
        let [width, rows] = self.part_size(index);
        let padded_rows = if self.tile.is_some() {
            rows
        } else {
            self.rows_per_strip
        };
        let plane = (index / self.parts_in_plane()) as usize;
        let bytes = |row_bits: u64, rows: u64| row_bits.div_ceil(8).saturating_mul(rows);
        match (self.planar, self.subsampling) {
            (true, Some([across, down])) if plane > 0 => [
                bytes(width / across * self.bits[plane], rows / down),
                bytes(width * self.bits[plane], padded_rows),
            ],
            (true, _) => [rows, padded_rows].map(|rows| bytes(width * self.bits[plane], rows)),
            // A block of luma samples, then one of each chroma (section 21).
            (false, Some([across, down])) => [rows, padded_rows].map(|rows| {
                bytes(
                    width.div_ceil(across) * (across * down + 2) * self.bits[0],
                    rows.div_ceil(down),
                )
            }),
            (false, None) => [rows, padded_rows].map(|rows| bytes(width * pixel_bits, rows)),
        }
    }

    /// The bytes of one row of a strip or tile. Rows that share their chroma count as one, and a
    /// subsampled plane is not divided.
    pub(super) fn row_len(&self, index: u64, pixel_bits: u64) -> u64 {
        let ([needed, _], [_, rows]) = (self.part_bytes(index, pixel_bits), self.part_size(index));
        match self.subsampling {
            Some(_) if self.planar => needed,
            Some([_, down]) => needed / rows.div_ceil(down),
            None => needed / rows,
        }
    }

    /// The samples of a pixel in one strip or tile, and the bits of the first.
    pub(super) fn part_pixel(&self) -> (usize, u64) {
        (if self.planar { 1 } else { self.bits.len() }, self.bits[0])
    }

    /// The fewest samples that a JPEG image of a strip or tile can state.
    pub(super) fn part_samples(&self, index: u64) -> u64 {
        let [width, rows] = self.part_size(index);
        match (self.planar, self.subsampling) {
            (true, Some([across, down])) => (width / across) * (rows / down),
            (true, None) => width * rows,
            (false, _) => (width * rows).saturating_mul(self.bits.len() as u64),
        }
    }
}

fn is_planar(directory: &Directory) -> Result<bool, Fault> {
    if directory.uint(tag::PLANAR_CONFIGURATION) == Some(LINE_INTERLEAVED) {
        return Ok(false);
    }
    Ok(value(
        directory,
        tag::PLANAR_CONFIGURATION,
        Some(1),
        SEPARATE_PLANES,
    )? == SEPARATE_PLANES)
}

fn subsampling(directory: &Directory) -> Result<[u64; 2], Fault> {
    match directory
        .get(tag::YCBCR_SUB_SAMPLING)
        .map(|entry| entry.first_uints(2))
        .as_deref()
    {
        None => Ok([2, 2]),
        Some(&[across @ (1 | 2 | 4), down @ (1 | 2 | 4)]) => Ok([across, down]),
        Some(_) => Err(bad(
            directory,
            tag::YCBCR_SUB_SAMPLING,
            "does not hold two factors of 1, 2 or 4",
        )),
    }
}
