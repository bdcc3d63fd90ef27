//! The rules that TIFF/IT and its levels P1 and P2 add.

use super::definitions::{self, wrong_count};
use super::image::ItType::*;
use super::image::{Flaw, Image, UNWANTED};
use super::table::Test::*;
use super::table::When::*;
use super::table::rules;
use super::tiff6::{CMYK_INKS, OTHER_INKS, each_ink_is_named};
use crate::parse::image::tiff::compression::{DEFLATE, GROUP_4, JPEG, NONE, PACKBITS};
use crate::parse::image::tiff::photometric::*;
use crate::parse::image::tiff::tag::*;

/// The Compression of uncompressed lines with padding.
pub(super) const PADDED: u64 = 32895;

/// The values of PlanarConfiguration.
const CHUNKY: u64 = 1;
const PLANAR: u64 = 2;
const LINE_INTERLEAVED: u64 = 32768;

/// Each is the binary logarithm of a number of bytes.
const PADDINGS: &[u64] = &[0, 1, 2, 9, 10];
const COLOR_TABLE_ENTRY: u64 = 20;
const FULL_RANGE: &[u64] = &[0, 255];
const INK_TAGS: &[u16] = &[INK_SET, INK_NAMES, NUMBER_OF_INKS];

rules! {
    required [It P1 P2] {
        "it-file-type" "TIFF/IT, 2.2" "An image is of one of the types CT, LW, HC, MP, BP, BL, SD and FP."
            AnyImage => Check(has_a_type);
        "it-type" "TIFF/IT, 7.2" "A TIFF/IT tag has a type that its definition allows."
            AnyImage => Types(definitions::IT);
        "it-count" "TIFF/IT, 7.2" "A TIFF/IT tag has the number of values that its definition gives."
            AnyImage => Counts(definitions::IT);
        "it-subfile-type" "TIFF/IT, 7.10.2.2" "NewSubfileType uses only bits 0 to 3."
            AnyImage => Within(NEW_SUBFILE_TYPE, 0..=15);
        "it-position" "TIFF/IT, 7.10.2.2" "Only a final page has XPosition and YPosition."
            NotTyped(&[Fp]) => Lacks(&[X_POSITION, Y_POSITION]);
        "it-resolution-unit" "TIFF/IT, 7.2.5" "ResolutionUnit is 2 (inch) or 3 (centimetre)."
            AnyImage => Within(RESOLUTION_UNIT, 2..=3);
        "it-planar" "TIFF/IT, 7.2.6" "PlanarConfiguration is 1, 2 or 32768 (line interleaved)."
            AnyImage => OneOf(PLANAR_CONFIGURATION, &[CHUNKY, PLANAR, LINE_INTERLEAVED]);
        "it-padding" "TIFF/IT, 7.2.6" "RasterPadding is 0, 1, 2, 9 or 10."
            AnyImage => OneOf(RASTER_PADDING, PADDINGS);
        "it-padding-use" "TIFF/IT, 7.3.3 and 7.6.3" "RasterPadding is present only with Compression 32895."
            ImageIf(is_not_padded) => Lacks(&[RASTER_PADDING]);
        "it-padded-data" "TIFF/IT, 7.2.6" "A strip of Compression 32895 is long enough for its padded lines."
            Compressed(&[PADDED]) => Check(strips_hold_padded_lines);
        "it-trap" "TIFF/IT, 7.2.6" "TrapIndicator is 0 or 1."
            AnyImage => Within(TRAP_INDICATOR, 0..=1);
        "it-color-sequence" "TIFF/IT, 7.3.3 to 7.9.3" "ColorSequence is CMYK or YMCK."
            AnyImage => Check(sequence_is_defined);
        "it-ink-set" "TIFF/IT, 7.2.8" "InkSet is 1 with the sequence CMYK, or 2 with InkNames or a ColorSequence."
            Color(&[SEPARATED]) => Check(ink_set_suits_sequence);
        "it-ink-names" "TIFF/IT, 7.2.8" "InkNames has one name for each ink."
            Color(&[SEPARATED]) => Check(each_ink_is_named);
        "it-ink-samples" "TIFF/IT, 7.3.3 and 7.5.3" "A separated CT or HC image has one sample for each ink, and four unless InkSet is 2."
            Typed(&[Ct, Hc]) => Check(samples_match_inks);
        "it-icc" "TIFF/IT, annex J" "Only CT, LW, HC and MP images have an ICC profile."
            NotTyped(&[Ct, Lw, Hc, Mp]) => Lacks(&[ICC_PROFILE]);
        "it-rgb-tags" "TIFF/IT, annex G" "Only an RGB CT image has TransferFunction, WhitePoint or PrimaryChromaticities."
            ImageIf(is_not_rgb_ct) => Lacks(&[TRANSFER_FUNCTION, WHITE_POINT, PRIMARY_CHROMATICITIES]);
        "it-reference" "TIFF/IT, annex G" "Only an RGB or YCbCr CT image has ReferenceBlackWhite."
            AnyImage => Check(reference_suits_color);
        "it-lw-tags" "TIFF/IT, 7.2.6 and 7.2.8" "Only an LW image has BitsPerRunLength, BitsPerExtendedRunLength or ColorTable."
            NotTyped(&[Lw]) => Lacks(&[BITS_PER_RUN_LENGTH, BITS_PER_EXTENDED_RUN_LENGTH, COLOR_TABLE]);
        "it-hc-tags" "TIFF/IT, 7.2.6 and 7.2.8" "Only an HC image has HCUsage or TransparencyIndicator."
            NotTyped(&[Hc]) => Lacks(&[HC_USAGE, TRANSPARENCY_INDICATOR]);
        "it-mp-tags" "TIFF/IT, 7.2.8" "Only an MP image has PixelIntensityRange."
            NotTyped(&[Mp]) => Lacks(&[PIXEL_INTENSITY_RANGE]);
        "it-image-color-tags" "TIFF/IT, 7.2.9" "Only MP, BP and BL images have ImageColorIndicator or ImageColorValue."
            NotTyped(&[Mp, Bp, Bl]) => Lacks(&[IMAGE_COLOR_INDICATOR, IMAGE_COLOR_VALUE]);
        "it-background-tags" "TIFF/IT, 7.2.9" "Only BP and BL images have BackgroundColorIndicator or BackgroundColorValue."
            NotTyped(&[Bp, Bl]) => Lacks(&[BACKGROUND_COLOR_INDICATOR, BACKGROUND_COLOR_VALUE]);
        "it-indicators" "TIFF/IT, 7.2.9" "ImageColorIndicator and BackgroundColorIndicator are 0, 1 or 2."
            Typed(&[Bp, Bl]) => All(&[Within(IMAGE_COLOR_INDICATOR, 0..=2), Within(BACKGROUND_COLOR_INDICATOR, 0..=2)]);
        "it-color-values" "TIFF/IT, 7.6.3 to 7.8.3" "If a colour indicator is 1, its colour value is present. If it is 0, the colour value is absent."
            Typed(&[Mp, Bp, Bl]) => Check(color_values_follow_indicators);
        "it-run-data" "TIFF/IT, 7.4, 7.5 and 7.8" "The runs of an LW, HC or BL image are well formed and fill each line."
            Typed(&[Lw, Hc, Bl]) => NotRun("The run-length data of TIFF/IT is not decoded.");
        "ct-bits" "TIFF/IT, 7.3.3" "The samples of a CT image all have 8 bits, or all 16."
            Typed(&[Ct]) => All(&[Bits(&[8, 16]), Check(depths_are_equal)]);
        "ct-compression" "TIFF/IT, 7.3.3, annexes G and H" "A CT image has Compression 1, 7 or 8, or 32895 if it is separated; YCbCr has 7."
            Typed(&[Ct]) => Check(compression_suits_color);
        "ct-three-samples" "TIFF/IT, 7.3.3, annexes G and H" "An RGB, YCbCr or L*a*b* image has three samples."
            Color(&[RGB, YCBCR, LAB]) => OneOf(SAMPLES_PER_PIXEL, &[3]);
        "ct-no-inks" "TIFF/IT, annexes G and H" "An RGB or L*a*b* image has no InkSet, NumberOfInks, DotRange, ColorSequence or IT8Header."
            Color(&[RGB, LAB]) => Lacks(&[INK_SET, NUMBER_OF_INKS, DOT_RANGE, COLOR_SEQUENCE, IT8_HEADER]);
        "ct-lab" "TIFF/IT, annex H" "An L*a*b* image has no ColorCharacterization."
            Color(&[LAB]) => Lacks(&[COLOR_CHARACTERIZATION]);
        "ct-equivalents" "TIFF/IT, 7.3.3" "CMYKEquivalent has four values for each sample of a CT image."
            Typed(&[Ct]) => Check(each_ink_has_an_equivalent);
        "lw-samples" "TIFF/IT, 7.4.3" "An LW image has PhotometricInterpretation 5 and one sample."
            Typed(&[Lw]) => All(&[OneOf(PHOTOMETRIC_INTERPRETATION, &[SEPARATED]), OneOf(SAMPLES_PER_PIXEL, &[1])]);
        "lw-color-table" "TIFF/IT, 7.4.3" "An LW image has a ColorTable, with 20 bytes for each colour."
            Typed(&[Lw]) => Check(has_a_color_table);
        "lw-run-bits" "TIFF/IT, 7.4.3" "BitsPerRunLength is 8 or 16."
            Typed(&[Lw]) => OneOf(BITS_PER_RUN_LENGTH, &[8, 16]);
        "hc-samples" "TIFF/IT, 7.5.3" "An HC image has PhotometricInterpretation 5, PlanarConfiguration 1 and samples of 8 bits."
            Typed(&[Hc]) => All(&[OneOf(PHOTOMETRIC_INTERPRETATION, &[SEPARATED]), OneOf(PLANAR_CONFIGURATION, &[CHUNKY]), Bits(&[8])]);
        "hc-flags" "TIFF/IT, 7.2.6 and 7.2.8" "TransparencyIndicator is 0 or 1, and HCUsage uses only bits 0 to 2."
            Typed(&[Hc]) => All(&[Within(TRANSPARENCY_INDICATOR, 0..=1), Within(HC_USAGE, 0..=7)]);
        "mp-samples" "TIFF/IT, 7.6.3" "An MP image has one sample of 8 or 16 bits."
            Typed(&[Mp]) => All(&[OneOf(SAMPLES_PER_PIXEL, &[1]), Bits(&[8, 16])]);
        "mp-compression" "TIFF/IT, 7.6.3" "An MP image has Compression 1, 7, 8 or 32895."
            Typed(&[Mp]) => OneOf(COMPRESSION, &[NONE, JPEG, DEFLATE, PADDED]);
        "mp-indicator" "TIFF/IT, 7.6.3" "The ImageColorIndicator of an MP image is 0 or 1."
            Typed(&[Mp]) => Within(IMAGE_COLOR_INDICATOR, 0..=1);
        "binary-samples" "TIFF/IT, 7.7.3 and 7.8.3" "A BP or BL image has one sample of 1 bit, and PhotometricInterpretation 0 or 1."
            Typed(&[Bp, Bl]) => All(&[OneOf(SAMPLES_PER_PIXEL, &[1]), Bits(&[1]), Within(PHOTOMETRIC_INTERPRETATION, WHITE_IS_ZERO..=BLACK_IS_ZERO)]);
        "binary-compression" "TIFF/IT, 7.7.3 and 7.9.3" "A BP or SD image has Compression 1, 4 or 8."
            Typed(&[Bp, Sd]) => OneOf(COMPRESSION, &[NONE, GROUP_4, DEFLATE]);
        "sd-samples" "TIFF/IT, 7.9.3" "An SD image has one sample of 1 bit, or four in separate planes."
            Typed(&[Sd]) => All(&[OneOf(SAMPLES_PER_PIXEL, &[1, 4]), Bits(&[1]), Check(samples_are_in_planes)]);
        "sd-flags" "TIFF/IT, 7.2.6 and 7.9.3" "The InkSet and the TrapIndicator of an SD image are 1."
            Typed(&[Sd]) => All(&[OneOf(INK_SET, &[CMYK_INKS]), OneOf(TRAP_INDICATOR, &[1])]);
        "fp-name" "TIFF/IT, 7.10.3" "A final page has an ImageDescription, which names it."
            Typed(&[Fp]) => Has(&[IMAGE_DESCRIPTION]);
        "fp-position" "TIFF/IT, 7.10.2.2" "XPosition and YPosition have the same number of values."
            DirectoryIf(has_a_position) => Check(positions_are_paired);
        "fp-compression" "TIFF/IT, 7.10.3" "The preview of a final page has Compression 1, 8 or 32773."
            Typed(&[Fp]) => OneOf(COMPRESSION, &[NONE, DEFLATE, PACKBITS]);
        "fp-preview" "TIFF/IT, 7.10.3" "The preview is bilevel, greyscale or palette of 4 or 8 bits, or RGB or CMYK of 8 bits."
            Typed(&[Fp]) => Check(preview_is_defined);
        "fp-preview-tags" "TIFF/IT, 7.10.3" "Only a palette preview has a ColorMap, and only a CMYK one has InkSet, NumberOfInks or DotRange."
            Typed(&[Fp]) => Check(preview_tags_suit_color);
        "fp-inks" "TIFF/IT, 7.10.3" "In a final page, InkSet is 1, NumberOfInks is 4 and DotRange is 0, 255."
            Typed(&[Fp]) => All(&[OneOf(INK_SET, &[CMYK_INKS]), OneOf(NUMBER_OF_INKS, &[4]), Exactly(DOT_RANGE, FULL_RANGE)]);
        "fp-components" "TIFF/IT, 7.10" "The component files of a final page conform to the same level of TIFF/IT, and match what the final page says of them."
            Typed(&[Fp]) => NotRun("The components of a final page are other files: check each of them.");
    }
    required [P1 P2] {
        "level-no-names" "TIFF/IT, 7.3.3 to 7.10.3" "There is no DocumentName, Model, PageName, HostComputer, Site or IT8Header."
            AnyImage => Lacks(&[DOCUMENT_NAME, MODEL, PAGE_NAME, HOST_COMPUTER, SITE, IT8_HEADER]);
        "level-orientation" "TIFF/IT, 7.3.3 to 7.10.3" "Orientation is 1."
            AnyImage => OneOf(ORIENTATION, &[1]);
        "level-ct-color" "TIFF/IT, 7.3.3" "A CT image is CMYK: PhotometricInterpretation is 5."
            Typed(&[Ct]) => OneOf(PHOTOMETRIC_INTERPRETATION, &[SEPARATED]);
        "level-chunky" "TIFF/IT, 7.3.3 and 7.10.3" "A CT image or a final page has PlanarConfiguration 1."
            Typed(&[Ct, Fp]) => OneOf(PLANAR_CONFIGURATION, &[CHUNKY]);
        "level-bits" "TIFF/IT, 7.3.3, 7.4.3 and 7.6.3" "The samples of a CT, LW or MP image have 8 bits."
            Typed(&[Ct, Lw, Mp]) => Bits(&[8]);
        "level-inks" "TIFF/IT, 7.3.3 to 7.5.3 and 7.9.3" "In a CT, LW, HC or SD image, InkSet is 1 and NumberOfInks is 4."
            Typed(&[Ct, Lw, Hc, Sd]) => All(&[OneOf(INK_SET, &[CMYK_INKS]), OneOf(NUMBER_OF_INKS, &[4])]);
        "level-dot-range" "TIFF/IT, 7.3.3 and 7.5.3 to 7.8.3" "The DotRange of a CT, HC, MP, BP or BL image is 0, 255."
            Typed(&[Ct, Hc, Mp, Bp, Bl]) => Exactly(DOT_RANGE, FULL_RANGE);
        "level-extended-runs" "TIFF/IT, 7.4.3" "BitsPerExtendedRunLength is 16."
            Typed(&[Lw]) => OneOf(BITS_PER_EXTENDED_RUN_LENGTH, &[16]);
        "level-monochrome" "TIFF/IT, 7.6.3 to 7.8.3" "An MP, BP or BL image has PhotometricInterpretation 0."
            Typed(&[Mp, Bp, Bl]) => OneOf(PHOTOMETRIC_INTERPRETATION, &[WHITE_IS_ZERO]);
        "level-monochrome-tags" "TIFF/IT, 7.6.3 to 7.8.3" "An MP, BP or BL image has no InkSet, InkNames, NumberOfInks, ColorSequence or CMYKEquivalent."
            Typed(&[Mp, Bp, Bl]) => All(&[Lacks(INK_TAGS), Lacks(&[COLOR_SEQUENCE, CMYK_EQUIVALENT])]);
        "level-intensity" "TIFF/IT, 7.6.3" "PixelIntensityRange is 0, 255."
            Typed(&[Mp]) => Exactly(PIXEL_INTENSITY_RANGE, FULL_RANGE);
    }
    required [P1] {
        "p1-no-sd" "TIFF/IT, 7.9" "There is no SD (screened data) image, since level P1 does not allow that type."
            Typed(&[Sd]) => Check(is_screened);
        "p1-compression" "TIFF/IT, 7.3.3, 7.6.3 and 7.7.3" "A CT, MP or BP image is uncompressed."
            Typed(&[Ct, Mp, Bp]) => OneOf(COMPRESSION, &[NONE]);
        "p1-tags" "TIFF/IT, 7.3.3 to 7.8.3" "Apart from a final page, there is no InkNames, ColorSequence, TrapIndicator, CMYKEquivalent or ICC profile."
            NotTyped(&[Fp]) => Lacks(&[INK_NAMES, COLOR_SEQUENCE, TRAP_INDICATOR, CMYK_EQUIVALENT, ICC_PROFILE]);
        "p1-lw" "TIFF/IT, 7.4.3" "In an LW image, BitsPerRunLength is 8 and DotRange is 0, 255."
            Typed(&[Lw]) => All(&[OneOf(BITS_PER_RUN_LENGTH, &[8]), Exactly(DOT_RANGE, FULL_RANGE)]);
    }
    required [P2] {
        "p2-compression" "TIFF/IT, 7.3.3 and 7.6.3" "A CT or MP image has Compression 1, 7 or 8."
            Typed(&[Ct, Mp]) => OneOf(COMPRESSION, &[NONE, JPEG, DEFLATE]);
        "p2-color-sequence" "TIFF/IT, 7.3.3 and 7.5.3" "The ColorSequence of a CT or HC image is CMYK."
            Typed(&[Ct, Hc]) => Check(sequence_is_cmyk);
        "p2-mp-tags" "TIFF/IT, 7.6.3" "An MP image has no TrapIndicator or ICC profile."
            Typed(&[Mp]) => Lacks(&[TRAP_INDICATOR, ICC_PROFILE]);
        "p2-sd-tags" "TIFF/IT, 7.9.3" "An SD image has no ColorSequence."
            Typed(&[Sd]) => Lacks(&[COLOR_SEQUENCE]);
    }
    advised [It] {
        "advice-it-orientation" "TIFF/IT, 7.2.4" "Orientation should be 1, 4, 5 or 8."
            AnyImage => OneOf(ORIENTATION, &[1, 4, 5, 8]);
    }
}

fn is_not_padded(image: &Image) -> bool {
    image.compression != PADDED
}

fn is_not_rgb_ct(image: &Image) -> bool {
    (image.it_type, image.photometric) != (Some(Ct), Some(RGB))
}

fn has_a_position(image: &Image) -> bool {
    image.directory.role.is_image() && (image.has(X_POSITION) || image.has(Y_POSITION))
}

fn has_a_type(image: &Image) -> Option<Flaw> {
    image.wrong_unless(image.it_type.is_some(), PHOTOMETRIC_INTERPRETATION)
}

fn is_screened(image: &Image) -> Option<Flaw> {
    Some(image.flaw(
        BITS_PER_SAMPLE,
        "is 1 in a separated image, which makes it screened data",
    ))
}

fn strips_hold_padded_lines(image: &Image) -> Option<Flaw> {
    let unit = 1u64
        << image
            .value(RASTER_PADDING)
            .filter(|padding| PADDINGS.contains(padding))?;
    let (samples_in_line, lines_in_row) = match image.value(PLANAR_CONFIGURATION)? {
        PLANAR => (1, 1),
        LINE_INTERLEAVED => (1, image.samples),
        _ => (image.samples, 1),
    };
    let line_bits = image
        .value(IMAGE_WIDTH)?
        .saturating_mul(image.bits[0])
        .saturating_mul(samples_in_line);
    let row = line_bits
        .div_ceil(8)
        .next_multiple_of(unit)
        .saturating_mul(lines_in_row);
    let length = image.value(IMAGE_LENGTH).filter(|length| *length > 0)?;
    let rows = image
        .value(ROWS_PER_STRIP)
        .unwrap_or(length)
        .clamp(1, length);
    let counts = image.get(STRIP_BYTE_COUNTS)?;
    (0u64..)
        .zip(counts.uints().map_while(Result::ok))
        .find_map(|(index, count)| {
            let needed =
                row.saturating_mul(rows.min(length - index % length.div_ceil(rows) * rows));
            (count < needed).then(|| {
                Flaw::of(
                    counts,
                    format!("gives strip {} {count} bytes, not {needed}", index + 1),
                )
            })
        })
}

fn sequence_outside(image: &Image, allowed: &[&str]) -> Option<Flaw> {
    let sequence = image.get(COLOR_SEQUENCE)?.text()?;
    (!allowed.contains(&sequence.as_str())).then(|| {
        image.flaw(
            COLOR_SEQUENCE,
            format!("is '{sequence:.40}', not {}", allowed.join(" or ")),
        )
    })
}

fn sequence_is_defined(image: &Image) -> Option<Flaw> {
    sequence_outside(image, &["CMYK", "YMCK"])
}

fn sequence_is_cmyk(image: &Image) -> Option<Flaw> {
    sequence_outside(image, &["CMYK"])
}

fn ink_set_suits_sequence(image: &Image) -> Option<Flaw> {
    match image.value(INK_SET)? {
        // These two types keep InkSet 1 with either sequence.
        CMYK_INKS if matches!(image.it_type, Some(Sd | Fp)) => None,
        CMYK_INKS => sequence_is_cmyk(image),
        OTHER_INKS => {
            image.wrong_unless(image.has(INK_NAMES) || image.has(COLOR_SEQUENCE), INK_NAMES)
        }
        _ => Some(image.wrong(INK_SET)),
    }
}

fn samples_match_inks(image: &Image) -> Option<Flaw> {
    image.photometric.filter(|color| *color == SEPARATED)?;
    let is_counted = image
        .value(NUMBER_OF_INKS)
        .is_none_or(|inks| inks == image.samples);
    let is_possible = image.samples == 4 || image.value(INK_SET) == Some(OTHER_INKS);
    image
        .wrong_unless(is_possible, SAMPLES_PER_PIXEL)
        .or_else(|| image.wrong_unless(is_counted, NUMBER_OF_INKS))
}

fn reference_suits_color(image: &Image) -> Option<Flaw> {
    let is_allowed = image.it_type == Some(Ct) && matches!(image.photometric, Some(RGB | YCBCR));
    if is_allowed {
        return None;
    }
    image
        .get(REFERENCE_BLACK_WHITE)
        .map(|entry| Flaw::of(entry, UNWANTED))
}

fn color_values_follow_indicators(image: &Image) -> Option<Flaw> {
    let pairs = [
        (IMAGE_COLOR_INDICATOR, IMAGE_COLOR_VALUE),
        (BACKGROUND_COLOR_INDICATOR, BACKGROUND_COLOR_VALUE),
    ];
    pairs.into_iter().find_map(|(indicator, color)| {
        match (image.value(indicator)?, image.has(color)) {
            (0, true) => {
                Some(image.flaw(indicator, format!("is 0, but there is a {}", show(color))))
            }
            (1, false) => {
                Some(image.flaw(indicator, format!("is 1, but there is no {}", show(color))))
            }
            _ => None,
        }
    })
}

fn depths_are_equal(image: &Image) -> Option<Flaw> {
    image.wrong_unless(
        image.bits.iter().all(|bits| *bits == image.bits[0]),
        BITS_PER_SAMPLE,
    )
}

fn compression_suits_color(image: &Image) -> Option<Flaw> {
    let allowed: &[u64] = match image.photometric? {
        SEPARATED => &[NONE, JPEG, DEFLATE, PADDED],
        YCBCR => &[JPEG],
        _ => &[NONE, JPEG, DEFLATE],
    };
    image.wrong_unless(allowed.contains(&image.compression), COMPRESSION)
}

fn each_ink_has_an_equivalent(image: &Image) -> Option<Flaw> {
    let (entry, wanted) = (image.get(CMYK_EQUIVALENT)?, 4 * image.samples);
    (entry.count != wanted).then(|| wrong_count(entry, &wanted.to_string()))
}

fn has_a_color_table(image: &Image) -> Option<Flaw> {
    let Some(table) = image.get(COLOR_TABLE) else {
        return Some(image.wrong(COLOR_TABLE));
    };
    (table.count == 0 || table.count % COLOR_TABLE_ENTRY != 0)
        .then(|| wrong_count(table, "a multiple of 20"))
}

fn samples_are_in_planes(image: &Image) -> Option<Flaw> {
    image.wrong_unless(
        image.samples == 1 || image.value(PLANAR_CONFIGURATION) == Some(PLANAR),
        PLANAR_CONFIGURATION,
    )
}

fn positions_are_paired(image: &Image) -> Option<Flaw> {
    let [across, down] =
        [X_POSITION, Y_POSITION].map(|number| image.get(number).map_or(0, |entry| entry.count));
    (across != down).then(|| {
        image.flaw(
            X_POSITION,
            format!("has {across} values, and YPosition has {down}"),
        )
    })
}

fn preview_is_defined(image: &Image) -> Option<Flaw> {
    let is_defined = match image.photometric? {
        WHITE_IS_ZERO | BLACK_IS_ZERO => matches!(image.bits[..], [1 | 4 | 8]),
        PALETTE => matches!(image.bits[..], [4 | 8]),
        RGB => image.bits == [8; 3],
        SEPARATED => image.bits == [8; 4],
        _ => return Some(image.wrong(PHOTOMETRIC_INTERPRETATION)),
    };
    image.wrong_unless(
        is_defined && image.bits.len() as u64 == image.samples,
        BITS_PER_SAMPLE,
    )
}

fn preview_tags_suit_color(image: &Image) -> Option<Flaw> {
    let owners = [
        (COLOR_MAP, PALETTE),
        (INK_SET, SEPARATED),
        (NUMBER_OF_INKS, SEPARATED),
        (DOT_RANGE, SEPARATED),
    ];
    let mut foreign = owners
        .into_iter()
        .filter(|(_, color)| image.photometric != Some(*color));
    foreign.find_map(|(number, _)| Some(Flaw::of(image.get(number)?, UNWANTED)))
}
