//! What image formats have in common.

use super::exif::Exif;
use crate::model::{DateTime, Rational};
use crate::parse::icc::Profile;
use crate::parse::xmp::Xmp;
use crate::source::{Endian, Fault, Scan, Source, codes, general};

codes! {
    METADATA_TOO_LARGE: Info "image.metadata-too-large" "A block of descriptive metadata is too large to be read.";
}

/// No camera or editor has cause to write more in one block.
pub(super) const LARGEST_METADATA: usize = 3 << 20;

/// Colour spaces, under the names of TIFF's photometric interpretations.
pub(crate) mod color {
    pub(crate) const WHITE_IS_ZERO: &str = "WhiteIsZero";
    pub(crate) const BLACK_IS_ZERO: &str = "BlackIsZero";
    pub(crate) const RGB: &str = "RGB";
    pub(crate) const PALETTE: &str = "PaletteColor";
    pub(crate) const CMYK: &str = "CMYK";
    pub(crate) const YCBCR: &str = "YCbCr";
    pub(crate) const LAB: &str = "CIELab";
}

/// The primary image of a file.
#[derive(Debug, Default)]
pub(crate) struct Picture {
    /// The version of the format.
    pub version: Option<String>,
    pub is_animated: bool,
    pub endian: Option<Endian>,
    /// Width and height as stored, before any rotation.
    pub size: Option<[u64; 2]>,
    /// The bits of each sample of a pixel.
    pub bits: Vec<u64>,
    pub color: Option<&'static str>,
    pub alpha: Option<Alpha>,
    pub compression: Option<&'static str>,
    /// Luma samples to one chroma sample, across and down.
    pub subsampling: Option<[u64; 2]>,
    pub tile: Option<[u64; 2]>,
    pub quality_layers: Option<u64>,
    pub decomposition_levels: Option<u64>,
    pub resolution: Option<Resolution>,
    /// As TIFF numbers it, where the format's own structure overrules Exif.
    pub orientation: Option<u64>,
    pub software: Option<String>,
    pub author: Option<String>,
    pub copyright: Option<String>,
    pub scanner: Option<String>,
    pub scanner_serial: Option<String>,
    pub created: Option<DateTime>,
    pub modified: Option<DateTime>,
    pub exif: Option<Exif>,
    pub xmp: Option<Xmp>,
    pub icc: Option<Profile>,
}

/// The meaning of the first sample beyond those of the colour space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Alpha {
    Unspecified,
    Premultiplied,
    Straight,
}

/// Pixels to a unit, across and down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Resolution {
    pub x: Rational,
    pub y: Rational,
    pub unit: Unit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    /// The values give only the shape of a pixel.
    None,
    Inch,
    Centimetre,
}

impl Resolution {
    /// Of `x / scale` by `y / scale`. Zero means that it was not stated.
    pub(super) fn new(x: u32, y: u32, scale: u64, unit: Unit) -> Option<Self> {
        if x == 0 || y == 0 {
            return None;
        }
        let value = |count: u32| Rational::new(count.into(), scale);
        Some(Self {
            x: value(x)?,
            y: value(y)?,
            unit,
        })
    }

    pub(super) fn per_metre(x: u32, y: u32) -> Option<Self> {
        Self::new(x, y, 100, Unit::Centimetre)
    }
}

/// Embedded metadata. The first block of each kind counts. Its damage leaves the picture whole, so it is a warning.
impl Picture {
    pub(super) fn read_icc(&mut self, block: Source, scan: &mut Scan) {
        if self.icc.is_none() {
            self.icc = scan.keep(Profile::parse(block));
        }
    }

    /// For a profile that was put together or inflated from what lies at `offset`.
    pub(super) fn read_unpacked_icc(&mut self, profile: &[u8], offset: u64, scan: &mut Scan) {
        self.icc =
            scan.keep(Profile::parse(profile.into()).map_err(|fault| Fault { offset, ..fault }));
    }

    /// `offset` is where the block, or what it was unpacked from, lies in the file.
    pub(super) fn read_exif(
        &mut self,
        block: Source,
        offset: u64,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        if self.exif.is_none() && fits_in_memory(block, "Exif", offset, scan) {
            scan.work(block.len(), offset)?;
            self.exif = Exif::from_block(&block.up_to(0, LARGEST_METADATA)?, offset, scan);
        }
        Ok(())
    }

    /// For HEIF and JPEG XL, where the first four bytes give the distance to the TIFF header.
    pub(super) fn read_exif_behind_offset(
        &mut self,
        data: Source,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let skipped = data.array(0).map_or(0, u32::from_be_bytes);
        let block = data.slice(4 + u64::from(skipped), u64::MAX);
        self.read_exif(block, block.absolute(0), scan)
    }

    pub(super) fn read_xmp(
        &mut self,
        block: Source,
        offset: u64,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        if self.xmp.is_none() && fits_in_memory(block, "XMP", offset, scan) {
            scan.work(block.len(), offset)?;
            match Xmp::parse(&block.up_to(0, LARGEST_METADATA)?, offset, scan) {
                Ok(xmp) => self.xmp = Some(xmp),
                Err(fault) if fault.code == &general::LIMIT => {
                    scan.report(too_large("XMP", offset))
                }
                Err(fault) => scan.report(fault),
            }
        }
        Ok(())
    }
}

fn fits_in_memory(block: Source, kind: &str, offset: u64, scan: &mut Scan) -> bool {
    let fits = block.len() <= LARGEST_METADATA as u64;
    if !fits {
        scan.report(too_large(kind, offset));
    }
    fits
}

fn too_large(kind: &str, offset: u64) -> Fault {
    METADATA_TOO_LARGE.at(
        offset,
        format!("The {kind} block is too large to be read; its values are not reported."),
    )
}
