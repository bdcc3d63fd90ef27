//! A TIFF file as a picture: which image is the primary one, what its tags say, and the checks on every directory.

use super::layout::{self, Layout, compression, photometric};
use super::{Directory, FieldType, Role, Tiff, fields, pixels, samples, tag};
use crate::model::Depth;
use crate::parse::image::exif::Exif;
use crate::parse::image::{Alpha, Picture, color};
use crate::source::{Fault, Scan, codes, general};

codes! {
    IMAGE_ELSEWHERE: Info "tiff.image-elsewhere" "A TIFF/IT final page places an image that is kept in another file.";
}

/// The bits of NewSubfileType for a smaller copy of another image, and for a mask.
const DEPENDENT_IMAGE: u64 = 0b101;
/// The bit of NewSubfileType for a final page of TIFF/IT (ISO 12639).
const FINAL_PAGE: u64 = 0b1000;
const OLD_REDUCED_IMAGE: u64 = 2;
/// Of a file that a final page refers to.
const LONGEST_NAME: u64 = 1024;
/// How far to look for an image that is not a thumbnail.
const DIRECTORIES_SEARCHED: usize = 64;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    #[default]
    Plain,
    Dng,
    /// A camera maker's raw format, which has TIFF's structure and rules of its own.
    Raw,
}

pub(crate) fn read(
    tiff: &Tiff,
    scan: &mut Scan,
    picture: &mut Picture,
    kind: &mut Kind,
) -> Result<(), Fault> {
    let (opening, faults) = scan.aside(|scan| Ok(opening_directories(tiff, scan)));
    let opening = opening.unwrap_or_default();
    let images = || opening.iter().filter(|directory| directory.role.is_image());
    picture.endian = Some(tiff.endian);
    if let Some(first) = opening.first() {
        let primary = images()
            .find(|directory| is_whole_image(directory))
            .unwrap_or(first);
        *kind = kind_of(tiff, first, primary);
        picture.version = version(tiff, first, *kind);
        describe(primary, picture);
        let mut exif = Exif::default();
        let metadata = opening.iter().filter(|directory| {
            !directory.role.is_image() && [0, primary.page].contains(&directory.page)
        });
        [primary, first]
            .into_iter()
            .chain(metadata)
            .try_for_each(|directory| exif.add(directory))?;
        picture.exif = Some(exif);
        let block = |number| {
            primary
                .get(number)
                .or(first.get(number))
                .map(|entry| entry.value)
        };
        if let Some(profile) = block(tag::ICC_PROFILE) {
            picture.read_icc(profile, scan);
        }
        if let Some(packet) = block(tag::XMP) {
            picture.read_xmp(packet, packet.absolute(0), scan)?;
        }
    }
    if scan.validate {
        return check(tiff, *kind, scan);
    }
    faults.into_iter().for_each(|fault| scan.report(fault));
    Ok(())
}

/// The directories up to the end of the first page that has a whole image.
fn opening_directories<'a>(tiff: &Tiff<'a>, scan: &mut Scan) -> Vec<Directory<'a>> {
    const MOST_ENTRIES_HELD: usize = 1 << 17;
    let (mut walk, mut opening, mut entries) = (tiff.walk(), Vec::new(), 0);
    while opening.len() < DIRECTORIES_SEARCHED && entries < MOST_ENTRIES_HELD {
        match walk.next(scan) {
            Some(directory)
                if directory.role != Role::Page || !opening.iter().any(is_whole_image) =>
            {
                entries += directory.entries.len();
                opening.push(directory);
            }
            _ => break,
        }
    }
    opening
}

fn is_whole_image(directory: &Directory) -> bool {
    let dependent = directory
        .uint(tag::NEW_SUBFILE_TYPE)
        .is_some_and(|flags| flags & DEPENDENT_IMAGE != 0)
        || directory.uint(tag::SUBFILE_TYPE) == Some(OLD_REDUCED_IMAGE);
    directory.role.is_image() && !dependent && directory.get(tag::IMAGE_WIDTH).is_some()
}

fn kind_of(tiff: &Tiff, first: &Directory, primary: &Directory) -> Kind {
    let is_canon = tiff.source.array(8).is_ok_and(|mark| &mark == b"CR\x02\0");
    match primary.uint(tag::PHOTOMETRIC_INTERPRETATION) {
        _ if first.get(tag::DNG_VERSION).is_some() => Kind::Dng,
        Some(photometric::CFA | photometric::LINEAR_RAW) => Kind::Raw,
        _ if is_canon => Kind::Raw,
        _ => Kind::Plain,
    }
}

/// A TIFF file does not state its revision: this is the earliest that has all that the first directory uses.
fn version(tiff: &Tiff, first: &Directory, kind: Kind) -> Option<String> {
    if kind == Kind::Dng {
        let parts: Vec<_> = first
            .get(tag::DNG_VERSION)?
            .first_uints(2)
            .iter()
            .map(u64::to_string)
            .collect();
        return Some(parts.join("."));
    }
    if tiff.big || kind != Kind::Plain {
        return None;
    }
    let revisions = first.entries.iter().map(|entry| {
        use FieldType::{Ascii, Byte, Long, Rational, Short};
        match (entry.tag, entry.uint()) {
            _ if !matches!(
                entry.field_type(),
                Some(Byte | Ascii | Short | Long | Rational)
            ) =>
            {
                6
            }
            (tag::COMPRESSION, Some(compression::OLD_JPEG | compression::JPEG)) => 6,
            (tag::PHOTOMETRIC_INTERPRETATION, Some(5..)) => 6,
            (number, _) if (tag::COLOR_MAP + 1..=tag::REFERENCE_BLACK_WHITE).contains(&number) => 6,
            (tag::COPYRIGHT, _) => 6,
            (tag::COMPRESSION, Some(compression::LZW))
            | (tag::PHOTOMETRIC_INTERPRETATION, Some(3..)) => 5,
            (tag::NEW_SUBFILE_TYPE | tag::SOFTWARE..=tag::COLOR_MAP, _) => 5,
            _ => 4,
        }
    });
    revisions.max().map(|revision| format!("{revision}.0"))
}

fn describe(directory: &Directory, picture: &mut Picture) {
    let pair = |first, second| Some([directory.uint(first)?, directory.uint(second)?]);
    picture.size = pair(tag::IMAGE_WIDTH, tag::IMAGE_LENGTH);
    picture.tile = pair(tag::TILE_WIDTH, tag::TILE_LENGTH);
    picture.bits = layout::sample_bits(directory);
    picture.compression = compression_name(
        directory
            .uint(tag::COMPRESSION)
            .unwrap_or(compression::NONE),
    );
    picture.color = directory
        .uint(tag::PHOTOMETRIC_INTERPRETATION)
        .and_then(color_name);
    picture.subsampling = directory
        .get(tag::YCBCR_SUB_SAMPLING)
        .and_then(|entry| entry.first_uints(2).try_into().ok());
    picture.alpha = directory
        .uint(tag::EXTRA_SAMPLES)
        .map(|meaning| match meaning {
            1 => Alpha::Premultiplied,
            2 => Alpha::Straight,
            _ => Alpha::Unspecified,
        });
}

pub(crate) fn compression_name(code: u64) -> Option<&'static str> {
    Some(match code {
        compression::NONE => "Uncompressed",
        compression::MODIFIED_HUFFMAN => "CCITT 1D",
        compression::GROUP_3 => "Group 3 Fax",
        compression::GROUP_4 => "Group 4 Fax",
        compression::LZW => "LZW",
        compression::OLD_JPEG | compression::JPEG | compression::LOSSY_DNG_JPEG => "JPEG",
        compression::DEFLATE | compression::OLD_DEFLATE => "Deflate",
        9 | 10 | 34661 => "JBIG",
        32766 => "NeXT",
        32767 => "Sony ARW Compressed",
        32771 => "CCITTRLEW",
        compression::PACKBITS => "PackBits",
        32809 => "Thunderscan",
        32909 => "PixarLog",
        33003 | 33005 | 34712 => "JPEG 2000",
        34676 => "SGILog",
        34677 => "SGILog24",
        34713 => "Nikon NEF Compressed",
        34887 => "LERC",
        compression::LZMA => "LZMA2",
        compression::ZSTANDARD => "Zstandard",
        50001 => "WebP",
        50002 | 52546 => "JPEG XL",
        65535 => "Pentax PEF Compressed",
        _ => return None,
    })
}

fn color_name(code: u64) -> Option<&'static str> {
    Some(match code {
        0 => color::WHITE_IS_ZERO,
        1 => color::BLACK_IS_ZERO,
        photometric::RGB => color::RGB,
        photometric::PALETTE => color::PALETTE,
        4 => "TransparencyMask",
        5 => color::CMYK,
        photometric::YCBCR => color::YCBCR,
        8 => color::LAB,
        9 => "ICCLab",
        10 => "ITULab",
        photometric::CFA => "CFA",
        32844 => "CIE Log2(L)",
        32845 => "CIE Log2(L)(u',v')",
        photometric::LINEAR_RAW => "LinearRaw",
        _ => return None,
    })
}

fn check(tiff: &Tiff, kind: Kind, scan: &mut Scan) -> Result<(), Fault> {
    let (mut walk, mut unaligned, mut is_final_page) = (tiff.walk(), None, false);
    while let Some(directory) = walk.next(scan) {
        unaligned = unaligned.or_else(|| fields::first_unaligned(&directory));
        fields::check_entries(&directory, scan);
        if directory.offset == tiff.first_directory {
            let flags = directory.uint(tag::NEW_SUBFILE_TYPE).unwrap_or(0);
            is_final_page = kind == Kind::Plain && flags & FINAL_PAGE != 0;
        }
        if is_final_page && directory.page > 0 && directory.uint(tag::STRIP_BYTE_COUNTS) == Some(0)
        {
            fields::check_definitions(&directory, scan);
            let name = directory
                .get(tag::IMAGE_DESCRIPTION)
                .filter(|entry| entry.count <= LONGEST_NAME);
            let name = name.and_then(|entry| entry.text()).unwrap_or_default();
            let text = format!(
                "The page places the image '{name}', which is another file: keep the two together."
            );
            scan.reached(Depth::Structure);
            scan.report(IMAGE_ELSEWHERE.at(directory.offset, text));
        } else if directory.role.is_image() {
            match check_image(tiff, &directory, kind, scan) {
                Err(fault) if fault.is_damage() => scan.report(fault),
                other => other?,
            }
        }
    }
    if let Some(offset) = unaligned {
        scan.report(fields::UNALIGNED.at(
            offset,
            "A directory or value starts at an odd offset; readers accept this.",
        ));
    }
    if kind == Kind::Raw {
        let text = "Not checked: the directories were followed, but a camera maker's raw format has rules of its own.";
        scan.report(general::UNSUPPORTED.at(0, text));
    }
    Ok(())
}

pub(crate) fn check_image(
    tiff: &Tiff,
    directory: &Directory,
    kind: Kind,
    scan: &mut Scan,
) -> Result<(), Fault> {
    if kind == Kind::Raw {
        return pixels::check_extents(tiff, directory, scan);
    }
    let is_first = directory.offset == tiff.first_directory;
    fields::check_definitions(directory, scan);
    if kind == Kind::Dng && is_first && directory.get(tag::UNIQUE_CAMERA_MODEL).is_none() {
        scan.report(layout::undescribed(directory, tag::UNIQUE_CAMERA_MODEL));
    }
    pixels::check_extents(tiff, directory, scan)?;
    // Exif's thumbnail is a whole JPEG image, which needs none of the tags that describe pixels.
    if !is_first
        && directory.get(tag::JPEG_INTERCHANGE_FORMAT).is_some()
        && directory.get(tag::STRIP_OFFSETS).is_none()
    {
        scan.reached(Depth::Structure);
        return Ok(());
    }
    let layout = Layout::read(directory)?;
    scan.work(layout.bits.len() as u64, directory.offset)?;
    layout.check_required(directory, scan);
    samples::check(directory, &layout, scan);
    pixels::check_parts(tiff, directory, &layout, scan)
}
