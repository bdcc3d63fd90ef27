//! The rules of TIFF 6.0. TIFF/EP and TIFF/IT build on them.

use super::definitions::{self, wrong_count};
use super::image::{Flaw, Image, subfile};
use super::table::Test::*;
use super::table::When::*;
use super::table::rules;
use crate::model::DateTime;
use crate::parse::image::tiff::compression::{
    GROUP_3, GROUP_4, LZW, MODIFIED_HUFFMAN, NONE, OLD_JPEG, PACKBITS,
};
use crate::parse::image::tiff::photometric::*;
use crate::parse::image::tiff::tag::*;
use crate::parse::image::tiff::{Entry, FieldType};
use crate::source::Fault;

pub(super) const BAD_HEADER: &str = "tiff.bad-header";
pub(super) const CORRUPT_DATA: &str = "tiff.data-corrupt";
pub(super) const CMYK_INKS: u64 = 1;
pub(super) const OTHER_INKS: u64 = 2;
const TILE_GRID: u64 = 16;
const DITHERED: u64 = 2;
const LOW_BIT_FIRST: u64 = 2;
const JPEG_BASELINE: u64 = 1;
const JPEG_LOSSLESS: u64 = 14;

rules! {
    required [Baseline Extended Ep It P1 P2] {
        "header" "TIFF 6.0, 2" "The file starts with II or MM, the number 42 and the offset of a directory."
            FirstImage => Parser(&[BAD_HEADER]);
        "not-bigtiff" "TIFF 6.0, 2" "The file is not BigTIFF, which has the number 43 and offsets of 8 bytes."
            FirstImage => Check(is_classic);
        "directory-inside" "TIFF 6.0, 2" "There is a directory, and each lies between the header and the end of the file."
            AnyDirectory => Parser(&["tiff.directory-outside"]);
        "directory-chain" "TIFF 6.0, 2" "The chain of directories comes to an end, and does not loop."
            AnyDirectory => Parser(&["tiff.directory-loop"]);
        "directory-aligned" "TIFF 6.0, 2" "A directory starts at an even offset."
            AnyDirectory => Check(directory_is_aligned);
        "directory-entries" "TIFF 6.0, 2" "An image directory has at least one entry."
            DirectoryIf(is_image_directory) => Check(has_entries);
        "tag-order" "TIFF 6.0, 2" "The tags of an image directory are in ascending order, and none is repeated."
            AnyImage => Parser(&["tiff.tag-order"]);
        "value-inside" "TIFF 6.0, 2" "The values of a tag lie in the file."
            AnyDirectory => Parser(&["tiff.value-outside"]);
        "value-aligned" "TIFF 6.0, 2" "The values of an image's tag start at an even offset."
            DirectoryIf(is_image_directory) => EachEntry(value_is_aligned);
        "ascii-7-bit" "TIFF 6.0, 2" "A text value holds only ASCII characters: no accented letters or symbols such as ©."
            DirectoryIf(is_image_directory) => EachEntry(text_is_seven_bit);
        "ascii-nul" "TIFF 6.0, 2" "A text value ends with a zero byte, and has exactly one zero byte between its strings."
            DirectoryIf(is_image_directory) => EachEntry(text_is_terminated);
        "no-shared-data" "TIFF 6.0, 7" "The header, image directories, tag values, strips and tiles do not overlap."
            AnyImage => Check(shares_nothing);
        "tag-type" "TIFF 6.0, 8" "A baseline tag has a type that its definition allows."
            AnyImage => Types(definitions::BASELINE);
        "tag-count" "TIFF 6.0, 8" "A baseline tag has the number of values that its definition gives."
            AnyImage => Counts(definitions::BASELINE);
        "image-size" "TIFF 6.0, 3 to 6" "An image has an ImageWidth and an ImageLength above 0."
            AnyImage => All(&[Has(&[IMAGE_WIDTH, IMAGE_LENGTH]), Within(IMAGE_WIDTH, 1..=u64::MAX), Within(IMAGE_LENGTH, 1..=u64::MAX)]);
        "photometric-present" "TIFF 6.0, 3 to 6" "An image has a PhotometricInterpretation."
            AnyImage => Has(&[PHOTOMETRIC_INTERPRETATION]);
        "resolution-present" "TIFF 6.0, 3 to 6" "An image has an XResolution and a YResolution."
            AnyImage => Has(&[X_RESOLUTION, Y_RESOLUTION]);
        "resolution-number" "TIFF 6.0, 2 and 8" "A resolution has a denominator other than 0."
            AnyImage => EachEntry(resolution_is_a_number);
        "resolution-unit" "TIFF 6.0, 8" "ResolutionUnit is 1, 2 or 3."
            AnyImage => Within(RESOLUTION_UNIT, 1..=3);
        "strip-tags" "TIFF 6.0, 3" "An image without tiles has StripOffsets and StripByteCounts, and its RowsPerStrip is not 0."
            ImageIf(has_strips) => All(&[Has(&[STRIP_OFFSETS, STRIP_BYTE_COUNTS]), Within(ROWS_PER_STRIP, 1..=u64::MAX)]);
        "data-count" "TIFF 6.0, 8 and 15" "There is one offset and one byte count for each strip or tile of the image."
            AnyImage => Parser(&["tiff.parts-missing", "tiff.parts-to-spare"]);
        "data-paired" "TIFF 6.0, 8 and 15" "There are as many byte counts as offsets."
            AnyImage => Check(counts_pair_with_offsets);
        "data-inside" "TIFF 6.0, 3 and 15" "Every strip or tile lies between the header and the end of the file."
            AnyImage => Parser(&["tiff.data-outside"]);
        "data-decodes" "TIFF 6.0, 3 and 9 to 15" "Every strip or tile can be decoded, and gives all the pixels that it should."
            AnyImage => Parser(&["tiff.data-short", CORRUPT_DATA]);
        "packbits-rows" "TIFF 6.0, 9" "PackBits packs each row separately."
            AnyImage => Parser(&["tiff.runs-cross-rows"]);
        "gray-samples" "TIFF 6.0, 3, 4 and 7" "A bilevel or greyscale image has one sample, besides those that ExtraSamples describes."
            Color(&[WHITE_IS_ZERO, BLACK_IS_ZERO]) => Samples(&[1]);
        "rgb-samples" "TIFF 6.0, 6 and 7" "An RGB image has three samples, besides those that ExtraSamples describes."
            Color(&[RGB]) => Samples(&[3]);
        "palette" "TIFF 6.0, 5 and 8" "A palette image has a ColorMap and one sample."
            Color(&[PALETTE]) => All(&[Has(&[COLOR_MAP]), OneOf(SAMPLES_PER_PIXEL, &[1])]);
        "extra-samples" "TIFF 6.0, 8" "Each value of ExtraSamples is 0, 1 or 2."
            AnyImage => Within(EXTRA_SAMPLES, 0..=2);
        "fill-order" "TIFF 6.0, 8" "FillOrder is 1, or 2 for 1-bit data that is uncompressed or CCITT-coded."
            AnyImage => Check(fill_order_suits_data);
        "subfile-type" "TIFF 6.0, 8" "SubfileType is 1, 2 or 3."
            AnyImage => Within(SUBFILE_TYPE, 1..=3);
        "threshholding" "TIFF 6.0, 8" "Threshholding is 1, 2 or 3."
            AnyImage => Within(THRESHHOLDING, 1..=3);
        "dither-cell" "TIFF 6.0, 8" "CellWidth and CellLength are present only with Threshholding 2."
            ImageIf(is_not_dithered) => Lacks(&[CELL_WIDTH, CELL_LENGTH]);
        "gray-response-unit" "TIFF 6.0, 8" "GrayResponseUnit is from 1 to 5."
            AnyImage => Within(GRAY_RESPONSE_UNIT, 1..=5);
    }
    required [Baseline Extended It P1 P2] {
        "orientation" "TIFF 6.0, 8" "Orientation is from 1 to 8."
            AnyImage => Within(ORIENTATION, 1..=8);
        "date-time" "TIFF 6.0, 8" "DateTime is a real date and time, written YYYY:MM:DD HH:MM:SS."
            AnyImage => Check(date_is_real);
    }
    required [Baseline Extended Ep] {
        "planar-configuration" "TIFF 6.0, 8" "PlanarConfiguration is 1 or 2."
            AnyImage => Within(PLANAR_CONFIGURATION, 1..=2);
    }
    required [Baseline Extended] {
        "new-subfile-type" "TIFF 6.0, 8" "NewSubfileType uses only bits 0 to 2."
            AnyImage => Within(NEW_SUBFILE_TYPE, 0..=7);
        "first-image" "TIFF 6.0, 7" "The first of several images is not a reduced copy."
            FirstImage => Check(first_image_is_whole);
        "mask" "TIFF 6.0, 8" "A transparency mask has one sample of 1 bit."
            Color(&[MASK]) => All(&[OneOf(SAMPLES_PER_PIXEL, &[1]), OneOf(BITS_PER_SAMPLE, &[1])]);
        "mask-flag" "TIFF 6.0, 8" "NewSubfileType marks an image as a transparency mask (bit 2) if PhotometricInterpretation is 4, and not otherwise."
            AnyImage => Check(mask_flag_agrees);
        "ccitt-bilevel" "TIFF 6.0, 10 and 11" "CCITT compression is used only for one sample of 1 bit."
            Compressed(&[MODIFIED_HUFFMAN, GROUP_3, GROUP_4]) => All(&[OneOf(SAMPLES_PER_PIXEL, &[1]), OneOf(BITS_PER_SAMPLE, &[1])]);
    }
    required [Baseline It P1 P2] {
        "no-tiles" "TIFF 6.0, 3 and 15" "The image is stored in strips; tiles are an extension."
            AnyImage => Lacks(&[TILE_WIDTH, TILE_LENGTH, TILE_OFFSETS, TILE_BYTE_COUNTS]);
    }
    required [Baseline] {
        "baseline-compression" "TIFF 6.0, 3 to 8" "Compression is 1 (none), 2 (modified Huffman) or 32773 (PackBits)."
            AnyImage => OneOf(COMPRESSION, &[NONE, MODIFIED_HUFFMAN, PACKBITS]);
        "baseline-chunky" "TIFF 6.0, 8" "The samples of a pixel, extra ones too, are stored together; separate planes are an extension."
            ImageIf(has_several_samples) => OneOf(PLANAR_CONFIGURATION, &[1]);
        "baseline-photometric" "TIFF 6.0, 8" "The image is bilevel, greyscale, RGB, palette or a mask: PhotometricInterpretation is from 0 to 4."
            AnyImage => Within(PHOTOMETRIC_INTERPRETATION, WHITE_IS_ZERO..=MASK);
        "baseline-gray-bits" "TIFF 6.0, 3 and 4" "A bilevel or greyscale image has 1, 4 or 8 bits."
            Color(&[WHITE_IS_ZERO, BLACK_IS_ZERO]) => Bits(&[1, 4, 8]);
        "baseline-palette-bits" "TIFF 6.0, 5" "A palette image has 4 or 8 bits."
            Color(&[PALETTE]) => Bits(&[4, 8]);
        "baseline-rgb-bits" "TIFF 6.0, 6" "An RGB image has 8 bits for each colour."
            Color(&[RGB]) => Bits(&[8]);
        "baseline-plain-samples" "TIFF 6.0, 14 and 19" "Samples are unsigned integers, and no predictor is used. Anything else is an extension to Baseline TIFF."
            AnyImage => All(&[OneOf(SAMPLE_FORMAT, &[1, 4]), OneOf(PREDICTOR, &[1])]);
    }
    required [Extended Ep] {
        "extension-type" "TIFF 6.0, 11 to 22" "An extension tag has a type that its definition allows."
            AnyImage => Types(definitions::EXTENSIONS);
        "extension-count" "TIFF 6.0, 11 to 22" "An extension tag has the number of values that its definition gives."
            AnyImage => Counts(definitions::EXTENSIONS);
        "predictor" "TIFF 6.0, 14" "Predictor is 1 or 2."
            AnyImage => Within(PREDICTOR, 1..=2);
        "tile-tags" "TIFF 6.0, 15" "A tiled image has TileWidth, TileLength, TileOffsets and TileByteCounts."
            ImageIf(has_tiles) => Has(&[TILE_WIDTH, TILE_LENGTH, TILE_OFFSETS, TILE_BYTE_COUNTS]);
        "tile-no-strips" "TIFF 6.0, 15" "A tiled image has no strips."
            ImageIf(has_tiles) => Lacks(&[STRIP_OFFSETS, STRIP_BYTE_COUNTS]);
        "tile-size" "TIFF 6.0, 15" "TileWidth and TileLength are multiples of 16, above 0."
            ImageIf(has_tiles) => Check(tiles_fit_the_grid);
        "sample-format" "TIFF 6.0, 19" "Each value of SampleFormat is from 1 to 4."
            AnyImage => Within(SAMPLE_FORMAT, 1..=4);
        "transfer-range" "TIFF 6.0, 20" "TransferRange is present only if there is also a TransferFunction."
            AnyImage => Needs(TRANSFER_RANGE, TRANSFER_FUNCTION);
        "ycbcr-samples" "TIFF 6.0, 21" "A YCbCr image has three samples of 8 bits."
            Color(&[YCBCR]) => All(&[Samples(&[3]), Bits(&[8])]);
        "ycbcr-reference" "TIFF 6.0, 21" "A YCbCr image has a ReferenceBlackWhite."
            Color(&[YCBCR]) => Has(&[REFERENCE_BLACK_WHITE]);
        "ycbcr-subsampling" "TIFF 6.0, 21" "Each subsampling factor is 1, 2 or 4, and the vertical factor is not larger than the horizontal one."
            Color(&[YCBCR]) => Check(subsampling_is_defined);
        "ycbcr-size" "TIFF 6.0, 21" "The width, the length and the rows of a strip are multiples of the subsampling factors."
            Color(&[YCBCR]) => Check(size_suits_subsampling);
        "ycbcr-positioning" "TIFF 6.0, 21" "YCbCrPositioning is 1 or 2."
            Color(&[YCBCR]) => Within(YCBCR_POSITIONING, 1..=2);
    }
    required [Extended] {
        "extended-compression" "TIFF 6.0, appendix A" "Compression is from 1 to 6, or 32773. The newer JPEG compression (7) and Deflate are not part of TIFF 6.0."
            AnyImage => OneOf(COMPRESSION, &[NONE, MODIFIED_HUFFMAN, GROUP_3, GROUP_4, LZW, OLD_JPEG, PACKBITS]);
        "extended-photometric" "TIFF 6.0, appendix A" "PhotometricInterpretation is from 0 to 6, or 8."
            AnyImage => OneOf(PHOTOMETRIC_INTERPRETATION, &[WHITE_IS_ZERO, BLACK_IS_ZERO, RGB, PALETTE, MASK, SEPARATED, YCBCR, LAB]);
        "ccitt-options" "TIFF 6.0, 11" "T4Options uses only bits 0 to 2, and T6Options only bit 1."
            AnyImage => All(&[Within(T4_OPTIONS, 0..=7), OneOf(T6_OPTIONS, &[0, 2])]);
        "ink-set" "TIFF 6.0, 16" "InkSet is 1 (CMYK), or 2 with InkNames."
            Color(&[SEPARATED]) => Check(ink_set_is_described);
        "ink-samples" "TIFF 6.0, 16" "A separated image has one sample for each ink, besides extra ones; CMYK has four inks."
            Color(&[SEPARATED]) => Check(samples_match_inks);
        "ink-names" "TIFF 6.0, 16" "InkNames has one name for each ink."
            Color(&[SEPARATED]) => Check(each_ink_is_named);
        "dot-range" "TIFF 6.0, 16" "DotRange has two values, or two for each sample."
            AnyImage => Check(dot_range_is_paired);
        "ycbcr-compression" "TIFF 6.0, 21" "A YCbCr image is uncompressed, LZW or JPEG."
            Color(&[YCBCR]) => OneOf(COMPRESSION, &[NONE, LZW, OLD_JPEG]);
        "jpeg-color" "TIFF 6.0, 22 and 23" "JPEG is used only for greyscale, RGB, CMYK, YCbCr and L*a*b* images."
            Compressed(&[OLD_JPEG]) => OneOf(PHOTOMETRIC_INTERPRETATION, &[BLACK_IS_ZERO, RGB, SEPARATED, YCBCR, LAB]);
        "jpeg-process" "TIFF 6.0, 22" "A JPEG image has a JPEGProc of 1 or 14."
            Compressed(&[OLD_JPEG]) => All(&[Has(&[JPEG_PROC]), OneOf(JPEG_PROC, &[JPEG_BASELINE, JPEG_LOSSLESS])]);
        "jpeg-tables" "TIFF 6.0, 22" "A JPEG image has the tables that its process needs."
            Compressed(&[OLD_JPEG]) => Check(has_jpeg_tables);
        "jpeg-interchange" "TIFF 6.0, 22" "JPEGInterchangeFormatLength is present only if there is also a JPEGInterchangeFormat."
            AnyImage => Needs(JPEG_INTERCHANGE_FORMAT_LENGTH, JPEG_INTERCHANGE_FORMAT);
        "jpeg-data" "TIFF 6.0, 22" "Old-style JPEG data (Compression 6) is coded as its tags say."
            Compressed(&[OLD_JPEG]) => NotRun("JPEG data in the form of Compression 6 is not decoded.");
        "lab-samples" "TIFF 6.0, 23" "An L*a*b* image has one or three samples of 8 bits, besides extra ones."
            Color(&[LAB]) => All(&[Samples(&[1, 3]), Bits(&[8])]);
        "lab-colorimetry" "TIFF 6.0, 23" "An L*a*b* image has no WhitePoint, PrimaryChromaticities or TransferFunction."
            Color(&[LAB]) => Lacks(&[WHITE_POINT, PRIMARY_CHROMATICITIES, TRANSFER_FUNCTION]);
    }
    advised [Baseline Extended] {
        "advice-free-space" "TIFF 6.0, 8" "FreeOffsets and FreeByteCounts are not recommended for interchange."
            AnyImage => Lacks(&[FREE_OFFSETS, FREE_BYTE_COUNTS]);
        "advice-subfile-type" "TIFF 6.0, 8" "NewSubfileType has replaced SubfileType."
            AnyImage => Lacks(&[SUBFILE_TYPE]);
    }
    advised [Baseline] {
        "advice-reader-support" "TIFF 6.0, 8" "A baseline reader need not support a FillOrder, Orientation or PlanarConfiguration other than 1."
            AnyImage => All(&[OneOf(FILL_ORDER, &[1]), OneOf(ORIENTATION, &[1]), OneOf(PLANAR_CONFIGURATION, &[1])]);
    }
}

fn is_image_directory(image: &Image) -> bool {
    image.directory.role.is_image()
}

pub(super) fn has_strips(image: &Image) -> bool {
    !image.is_tiled
}

fn has_tiles(image: &Image) -> bool {
    image.is_tiled
}

fn has_several_samples(image: &Image) -> bool {
    image.samples > 1
}

fn is_not_dithered(image: &Image) -> bool {
    image.value(THRESHHOLDING) != Some(DITHERED)
}

fn is_classic(image: &Image) -> Option<Flaw> {
    image.tiff.big.then(|| Flaw {
        offset: 2,
        detail: "The file is BigTIFF, which TIFF 6.0 readers cannot open.".into(),
    })
}

fn directory_is_aligned(image: &Image) -> Option<Flaw> {
    let offset = image.directory.offset;
    (offset % 2 == 1).then(|| Flaw {
        offset,
        detail: format!("The directory starts at an odd offset, {offset}."),
    })
}

fn has_entries(image: &Image) -> Option<Flaw> {
    let offset = image.directory.offset;
    image.directory.entries.is_empty().then(|| Flaw {
        offset,
        detail: "The directory is empty.".into(),
    })
}

fn shares_nothing(image: &Image) -> Option<Flaw> {
    image.shared.clone()
}

fn value_is_aligned(entry: &Entry) -> Result<Option<Flaw>, Fault> {
    let odd = entry.value_offset.filter(|offset| offset % 2 == 1);
    Ok(odd.map(|offset| Flaw::of(entry, format!("has its values at an odd offset, {offset}"))))
}

fn is_text(entry: &Entry) -> bool {
    entry.field_type() == Some(FieldType::Ascii) && entry.is_whole()
}

fn text_is_seven_bit(entry: &Entry) -> Result<Option<Flaw>, Fault> {
    let mut wide = None;
    if is_text(entry) {
        entry.value.for_each_block(|block| {
            wide = wide.or_else(|| block.iter().copied().find(|byte| !byte.is_ascii()))
        })?;
    }
    Ok(wide.map(|byte| {
        Flaw::of(
            entry,
            format!("holds a character that is not ASCII (byte {byte:#04X})"),
        )
    }))
}

/// Further NULs after the last string are between no strings, so they pass.
fn text_is_terminated(entry: &Entry) -> Result<Option<Flaw>, Fault> {
    if !is_text(entry) {
        return Ok(None);
    }
    let (mut nuls, mut has_gap) = (0u64, false);
    entry.value.for_each_block(|block| {
        for byte in block {
            has_gap |= *byte != 0 && nuls > 1;
            nuls = if *byte == 0 { nuls + 1 } else { 0 };
        }
    })?;
    Ok(match nuls {
        0 => Some(Flaw::of(entry, "does not end with a zero byte")),
        _ => has_gap.then(|| Flaw::of(entry, "has several zero bytes between two strings")),
    })
}

fn resolution_is_a_number(entry: &Entry) -> Result<Option<Flaw>, Fault> {
    let is_undefined =
        matches!(entry.tag, X_RESOLUTION | Y_RESOLUTION) && entry.first_numbers(1) == [None];
    Ok(is_undefined.then(|| Flaw::of(entry, "is not a number: its denominator is 0 or missing")))
}

fn counts_pair_with_offsets(image: &Image) -> Option<Flaw> {
    [
        (STRIP_OFFSETS, STRIP_BYTE_COUNTS),
        (TILE_OFFSETS, TILE_BYTE_COUNTS),
    ]
    .into_iter()
    .find_map(|(offsets, counts)| {
        let (offsets, counts) = (image.get(offsets)?, image.get(counts)?);
        (offsets.count != counts.count).then(|| wrong_count(counts, &offsets.count.to_string()))
    })
}

fn fill_order_suits_data(image: &Image) -> Option<Flaw> {
    let may_reverse = image.bits[0] == 1 && (NONE..=GROUP_4).contains(&image.compression);
    match image.value(FILL_ORDER)? {
        LOW_BIT_FIRST if !may_reverse => Some(image.flaw(
            FILL_ORDER,
            format!(
                "is 2, which is not allowed with {} bits and Compression {}",
                image.bits[0], image.compression
            ),
        )),
        order => image.wrong_unless(matches!(order, 1 | LOW_BIT_FIRST), FILL_ORDER),
    }
}

fn date_is_real(image: &Image) -> Option<Flaw> {
    check_date(image, DATE_TIME, false)
}

/// TIFF/EP writes an unknown date as zeros.
pub(super) fn check_date(image: &Image, number: u16, may_be_unknown: bool) -> Option<Flaw> {
    const ZEROS: &str = "0000:00:00 00:00:00";
    let text = image.get(number)?.text()?;
    let has_form = text
        .bytes()
        .map(|byte| if byte.is_ascii_digit() { b'0' } else { byte })
        .eq(ZEROS.bytes());
    let is_right =
        has_form && (DateTime::parse(&text).is_some() || (may_be_unknown && text == ZEROS));
    (!is_right).then(|| {
        image.flaw(
            number,
            format!("is '{text:.40}', which is not a real date in the form YYYY:MM:DD HH:MM:SS"),
        )
    })
}

fn first_image_is_whole(image: &Image) -> Option<Flaw> {
    let is_alone = image.directory.next == 0 && !image.has(SUB_IFDS);
    (!is_alone && image.subfile_type & subfile::REDUCED != 0)
        .then(|| image.flaw(NEW_SUBFILE_TYPE, "marks the first image as a reduced copy"))
}

fn mask_flag_agrees(image: &Image) -> Option<Flaw> {
    let color = image.photometric?;
    let what = match (image.subfile_type & subfile::MASK != 0, color == MASK) {
        (true, false) => "marks the image as a mask",
        (false, true) => "does not mark the image as a mask",
        _ => return None,
    };
    Some(image.flaw(
        NEW_SUBFILE_TYPE,
        format!("{what}, but PhotometricInterpretation is {color}"),
    ))
}

fn tiles_fit_the_grid(image: &Image) -> Option<Flaw> {
    [TILE_WIDTH, TILE_LENGTH].into_iter().find_map(|number| {
        let side = image.value(number)?;
        (side == 0 || side % TILE_GRID != 0)
            .then(|| image.wrong_for(number, "16 or a multiple of it"))
    })
}

fn subsampling(image: &Image) -> Option<[u64; 2]> {
    let factors = if image.has(YCBCR_SUB_SAMPLING) {
        image.values(YCBCR_SUB_SAMPLING)
    } else {
        vec![2, 2]
    };
    match factors[..] {
        [across @ (1 | 2 | 4), down @ (1 | 2 | 4)] if down <= across => Some([across, down]),
        _ => None,
    }
}

fn subsampling_is_defined(image: &Image) -> Option<Flaw> {
    image.wrong_unless(subsampling(image).is_some(), YCBCR_SUB_SAMPLING)
}

fn size_suits_subsampling(image: &Image) -> Option<Flaw> {
    let [across, down] = subsampling(image)?;
    let length = image.value(IMAGE_LENGTH)?;
    [
        (IMAGE_WIDTH, across),
        (IMAGE_LENGTH, down),
        (ROWS_PER_STRIP, down),
    ]
    .into_iter()
    .find_map(|(number, factor)| {
        let value = image
            .value(number)
            .filter(|value| number != ROWS_PER_STRIP || *value < length)?;
        (value % factor != 0).then(|| {
            image.flaw(
                number,
                format!("is {value}, which is not a multiple of {factor}"),
            )
        })
    })
}

fn ink_set_is_described(image: &Image) -> Option<Flaw> {
    match image.value(INK_SET)? {
        OTHER_INKS => image.wrong_unless(image.has(INK_NAMES), INK_NAMES),
        set => image.wrong_unless(set == CMYK_INKS, INK_SET),
    }
}

fn inks(image: &Image) -> u64 {
    image.value(NUMBER_OF_INKS).unwrap_or(4)
}

fn samples_match_inks(image: &Image) -> Option<Flaw> {
    let (inks, samples) = (inks(image), image.color_samples());
    if inks != samples {
        return Some(image.flaw(
            SAMPLES_PER_PIXEL,
            format!("gives {samples} colour samples for {inks} inks"),
        ));
    }
    image.wrong_unless(
        inks == 4 || image.value(INK_SET) == Some(OTHER_INKS),
        NUMBER_OF_INKS,
    )
}

pub(super) fn each_ink_is_named(image: &Image) -> Option<Flaw> {
    const LONGEST_LIST: usize = 1 << 20;
    let entry = image.get(INK_NAMES)?;
    let text = entry.value.up_to(0, LONGEST_LIST).unwrap_or_default();
    let (names, inks) = (
        text.split(|byte| *byte == 0)
            .filter(|name| !name.is_empty())
            .count() as u64,
        inks(image),
    );
    (names != inks).then(|| Flaw::of(entry, format!("has {names} names for {inks} inks")))
}

fn dot_range_is_paired(image: &Image) -> Option<Flaw> {
    let (entry, each) = (image.get(DOT_RANGE)?, 2 * image.samples);
    (entry.count != 2 && entry.count != each).then(|| wrong_count(entry, &format!("2 or {each}")))
}

fn has_jpeg_tables(image: &Image) -> Option<Flaw> {
    let needed: &[u16] = match image.value(JPEG_PROC)? {
        JPEG_LOSSLESS => &[JPEG_LOSSLESS_PREDICTORS, JPEG_DC_TABLES],
        _ => &[JPEG_Q_TABLES, JPEG_DC_TABLES, JPEG_AC_TABLES],
    };
    needed
        .iter()
        .find_map(|number| image.wrong_unless(image.has(*number), *number))
}
