//! The rules that TIFF/EP adds.

use super::definitions::{self, wrong_count};
use super::image::{Flaw, Image, subfile};
use super::table::Test::*;
use super::table::When::*;
use super::table::rules;
use super::tiff6::{check_date, has_strips};
use crate::parse::image::tiff::compression::{JPEG, NONE};
use crate::parse::image::tiff::photometric::{BLACK_IS_ZERO, CFA, RGB, YCBCR};
use crate::parse::image::tiff::tag::*;
use crate::parse::image::tiff::{FieldType, Role};

/// Values from here up are for vendors to define.
const VENDOR_VALUES: u64 = 32768;
const GPS_VERSION_ID: u16 = 0;
const LARGEST_THUMBNAIL: u64 = 256;
const FIRST_DIRECTORY_ONLY: &[u16] = &[
    ORIENTATION,
    DATE_TIME,
    BATTERY_LEVEL,
    EXPOSURE_TIME,
    F_NUMBER,
    ICC_PROFILE,
    EXPOSURE_PROGRAM,
    SPECTRAL_SENSITIVITY,
    ISO_SPEED_RATINGS,
    OECF,
    INTERLACE,
    TIME_ZONE_OFFSET,
    SELF_TIMER_MODE,
    DATE_TIME_ORIGINAL,
    SHUTTER_SPEED_VALUE,
    APERTURE_VALUE,
    BRIGHTNESS_VALUE,
    EXPOSURE_BIAS_VALUE,
    MAX_APERTURE_VALUE,
    SUBJECT_DISTANCE,
    METERING_MODE,
    LIGHT_SOURCE,
    FLASH,
    FOCAL_LENGTH,
    SPATIAL_FREQUENCY_RESPONSE,
    NOISE,
    FOCAL_PLANE_X_RESOLUTION,
    FOCAL_PLANE_Y_RESOLUTION,
    FOCAL_PLANE_RESOLUTION_UNIT,
    SUBJECT_LOCATION,
    EXPOSURE_INDEX,
    EP_STANDARD_ID,
    SENSING_METHOD,
];

rules! {
    required [Ep] {
        "ep-type" "TIFF/EP, 5.2" "A TIFF/EP tag has a type that its definition allows."
            AnyImage => Types(definitions::EP);
        "ep-count" "TIFF/EP, 5.2" "A TIFF/EP tag has the number of values that its definition gives."
            AnyImage => All(&[Counts(definitions::EP), Check(battery_level_is_one_number)]);
        "ep-standard-id" "TIFF/EP, 5.2" "The first directory has a TIFFEPStandardID of 1, 0, 0, 0."
            FirstImage => All(&[Has(&[EP_STANDARD_ID]), Exactly(EP_STANDARD_ID, &[1, 0, 0, 0])]);
        "ep-first-tags" "TIFF/EP, 5.2" "The first directory has ImageDescription, Make, Model, Software, DateTime, Copyright, DateTimeOriginal and SensingMethod."
            FirstImage => Has(&[IMAGE_DESCRIPTION, MAKE, MODEL, SOFTWARE, DATE_TIME, COPYRIGHT, DATE_TIME_ORIGINAL, SENSING_METHOD]);
        "ep-first-only" "TIFF/EP, 5.2" "The tags about the camera and the exposure, the dates, Orientation and the ICC profile are in the first directory only."
            ImageIf(is_later) => Lacks(FIRST_DIRECTORY_ONLY);
        "ep-no-defaults" "TIFF/EP, 5.2" "An image does not rely on defaults: it states NewSubfileType, BitsPerSample, Compression, PlanarConfiguration and ResolutionUnit."
            AnyImage => Has(&[NEW_SUBFILE_TYPE, BITS_PER_SAMPLE, COMPRESSION, PLANAR_CONFIGURATION, RESOLUTION_UNIT]);
        "ep-rows-per-strip" "TIFF/EP, 5.2" "An image in strips states RowsPerStrip."
            ImageIf(has_strips) => Has(&[ROWS_PER_STRIP]);
        "ep-subfile-type" "TIFF/EP, 5.2" "NewSubfileType is 0 (a main image) or 1 (a thumbnail)."
            AnyImage => Within(NEW_SUBFILE_TYPE, 0..=1);
        "ep-photometric" "TIFF/EP, 5.2" "PhotometricInterpretation is 1, 2, 6, 32803 (CFA) or a vendor's value above 32767."
            AnyImage => Check(color_is_defined);
        "ep-samples" "TIFF/EP, 5.2" "A greyscale or CFA image has one sample, and an RGB or YCbCr image three."
            AnyImage => Check(samples_suit_color);
        "ep-compression" "TIFF/EP, 5.2" "Compression is 1, 7 (JPEG) or a vendor's value above 32767."
            AnyImage => Check(compression_is_defined);
        "ep-compressed-bits" "TIFF/EP, 5.2" "An uncompressed image has no CompressedBitsPerPixel."
            Compressed(&[NONE]) => Lacks(&[COMPRESSED_BITS_PER_PIXEL]);
        "ep-jpeg-tables" "TIFF/EP, 5.2" "JPEGTables is present only with Compression 7."
            ImageIf(is_not_jpeg) => Lacks(&[JPEG_TABLES]);
        "ep-ycbcr" "TIFF/EP, 5.2" "A YCbCr image states YCbCrCoefficients, YCbCrSubSampling and a YCbCrPositioning of 2."
            Color(&[YCBCR]) => All(&[Has(&[YCBCR_COEFFICIENTS, YCBCR_SUB_SAMPLING, YCBCR_POSITIONING]), OneOf(YCBCR_POSITIONING, &[2])]);
        "ep-cfa-tags" "TIFF/EP, 5.2" "A CFA image has CFARepeatPatternDim and CFAPattern."
            Color(&[CFA]) => Has(&[CFA_REPEAT_PATTERN_DIM, CFA_PATTERN]);
        "ep-cfa-pattern" "TIFF/EP, 5.2" "CFAPattern has one value for each cell of CFARepeatPatternDim."
            AnyImage => Check(pattern_fills_its_grid);
        "ep-no-colorimetry" "TIFF/EP, 4.5" "There is no TransferFunction, WhitePoint or PrimaryChromaticities."
            AnyImage => Lacks(&[TRANSFER_FUNCTION, WHITE_POINT, PRIMARY_CHROMATICITIES]);
        "ep-orientation" "TIFF/EP, 5.2" "Orientation is 1, 3, 6, 8 or 9 (unknown)."
            AnyImage => OneOf(ORIENTATION, &[1, 3, 6, 8, 9]);
        "ep-dates" "TIFF/EP, 5.2" "DateTime and DateTimeOriginal are real or all zeros, written YYYY:MM:DD HH:MM:SS."
            AnyImage => Check(dates_are_real_or_unknown);
        "ep-time-zone" "TIFF/EP, 5.2" "Each TimeZoneOffset is from -12 to 11."
            AnyImage => Check(time_zones_are_in_range);
        "ep-focal-plane" "TIFF/EP, 5.2" "FocalPlaneXResolution, FocalPlaneYResolution and FocalPlaneResolutionUnit come together."
            AnyImage => All(&[
                Needs(FOCAL_PLANE_X_RESOLUTION, FOCAL_PLANE_Y_RESOLUTION),
                Needs(FOCAL_PLANE_Y_RESOLUTION, FOCAL_PLANE_RESOLUTION_UNIT),
                Needs(FOCAL_PLANE_RESOLUTION_UNIT, FOCAL_PLANE_X_RESOLUTION),
            ]);
        "ep-focal-plane-unit" "TIFF/EP, 5.2" "FocalPlaneResolutionUnit is from 1 to 5."
            AnyImage => Within(FOCAL_PLANE_RESOLUTION_UNIT, 1..=5);
        "ep-sensing-method" "TIFF/EP, 5.2" "SensingMethod is from 0 to 8."
            AnyImage => Within(SENSING_METHOD, 0..=8);
        "ep-interlace" "TIFF/EP, 5.2" "Interlace is below 16384."
            AnyImage => Within(INTERLACE, 0..=16383);
        "ep-exposure-program" "TIFF/EP, 5.2" "ExposureProgram is from 0 to 8, or above 32767."
            AnyImage => Check(exposure_program_is_defined);
        "ep-metering-mode" "TIFF/EP, 5.2" "MeteringMode is from 0 to 4, or above 32767."
            AnyImage => Check(metering_mode_is_defined);
        "ep-light-source" "TIFF/EP, 5.2" "LightSource is from 0 to 3, 10, from 17 to 22, or a colour temperature with bit 15 set."
            AnyImage => Check(light_source_is_defined);
        "ep-flash" "TIFF/EP, 5.2" "Flash is 0, 1, 5, 7, 9, 13, 15, 16, 24, 25, 29, 31 or 32."
            AnyImage => OneOf(FLASH, &[0, 1, 5, 7, 9, 13, 15, 16, 24, 25, 29, 31, 32]);
        "ep-gps-tags" "TIFF/EP, 5.2" "A GPS tag has the type and the number of values that its definition gives."
            DirectoryIf(is_gps) => All(&[Types(definitions::GPS), Counts(definitions::GPS)]);
        "ep-main-image" "TIFF/EP, 4.2" "A main image has no SubIFDs."
            ImageIf(is_main) => Lacks(&[SUB_IFDS]);
        "ep-sub-image" "TIFF/EP, 4.3" "A directory under SubIFDs holds a main image."
            ImageIf(is_sub_image) => OneOf(NEW_SUBFILE_TYPE, &[0]);
        "ep-thumbnail-parent" "TIFF/EP, 4.3" "A thumbnail's SubIFDs tag points to a main image that is wider and taller than the thumbnail."
            ImageIf(is_thumbnail) => Check(leads_to_a_larger_image);
        "ep-thumbnail-size" "TIFF/EP, 4.3" "A thumbnail is at most 256 by 256."
            ImageIf(is_thumbnail) => All(&[Within(IMAGE_WIDTH, 0..=LARGEST_THUMBNAIL), Within(IMAGE_LENGTH, 0..=LARGEST_THUMBNAIL)]);
        "ep-thumbnail-data" "TIFF/EP, 4.3" "A thumbnail is uncompressed and in strips."
            ImageIf(is_thumbnail) => All(&[OneOf(COMPRESSION, &[NONE]), Lacks(&[TILE_OFFSETS])]);
        "ep-thumbnail-color" "TIFF/EP, 5.2" "A thumbnail is greyscale, RGB or YCbCr."
            ImageIf(is_thumbnail) => OneOf(PHOTOMETRIC_INTERPRETATION, &[BLACK_IS_ZERO, RGB, YCBCR]);
    }
    advised [Ep] {
        "advice-square-pixels" "TIFF/EP, 4.2 and 4.3" "XResolution and YResolution should be equal."
            AnyImage => Check(pixels_are_square);
        "advice-gps-version" "TIFF/EP, 5.2" "TIFF/EP describes version 2.0.0.0 of the GPS directory."
            DirectoryIf(is_gps) => Exactly(GPS_VERSION_ID, &[2, 0, 0, 0]);
    }
}

fn is_later(image: &Image) -> bool {
    !image.is_first()
}

fn is_not_jpeg(image: &Image) -> bool {
    image.compression != JPEG
}

fn is_gps(image: &Image) -> bool {
    image.directory.role == Role::Gps
}

fn is_sub_image(image: &Image) -> bool {
    image.directory.role == Role::SubImage
}

fn is_thumbnail(image: &Image) -> bool {
    image.subfile_type & subfile::REDUCED != 0
}

fn is_main(image: &Image) -> bool {
    !is_thumbnail(image)
}

fn defined_or_vendors(image: &Image, number: u16, is_defined: fn(u64) -> bool) -> Option<Flaw> {
    let value = image.value(number)?;
    image.wrong_unless(is_defined(value) || value >= VENDOR_VALUES, number)
}

fn color_is_defined(image: &Image) -> Option<Flaw> {
    defined_or_vendors(image, PHOTOMETRIC_INTERPRETATION, |value| {
        matches!(value, BLACK_IS_ZERO | RGB | YCBCR)
    })
}

fn compression_is_defined(image: &Image) -> Option<Flaw> {
    defined_or_vendors(image, COMPRESSION, |value| matches!(value, NONE | JPEG))
}

fn exposure_program_is_defined(image: &Image) -> Option<Flaw> {
    defined_or_vendors(image, EXPOSURE_PROGRAM, |value| value <= 8)
}

fn metering_mode_is_defined(image: &Image) -> Option<Flaw> {
    defined_or_vendors(image, METERING_MODE, |value| value <= 4)
}

fn light_source_is_defined(image: &Image) -> Option<Flaw> {
    defined_or_vendors(
        image,
        LIGHT_SOURCE,
        |value| matches!(value, 0..=3 | 10 | 17..=22),
    )
}

fn samples_suit_color(image: &Image) -> Option<Flaw> {
    let wanted = match image.photometric? {
        BLACK_IS_ZERO | CFA => 1,
        RGB | YCBCR => 3,
        _ => return None,
    };
    image.wrong_unless(image.samples == wanted, SAMPLES_PER_PIXEL)
}

fn battery_level_is_one_number(image: &Image) -> Option<Flaw> {
    let entry = image
        .get(BATTERY_LEVEL)
        .filter(|entry| entry.field_type() == Some(FieldType::Rational))?;
    (entry.count != 1).then(|| wrong_count(entry, "1"))
}

fn pattern_fills_its_grid(image: &Image) -> Option<Flaw> {
    let pattern = image.get(CFA_PATTERN)?;
    let [rows, columns] = image.values(CFA_REPEAT_PATTERN_DIM).try_into().ok()?;
    (Some(pattern.count) != rows.checked_mul(columns))
        .then(|| wrong_count(pattern, &format!("{rows} times {columns}")))
}

fn dates_are_real_or_unknown(image: &Image) -> Option<Flaw> {
    [DATE_TIME, DATE_TIME_ORIGINAL]
        .into_iter()
        .find_map(|number| check_date(image, number, true))
}

fn time_zones_are_in_range(image: &Image) -> Option<Flaw> {
    let entry = image.get(TIME_ZONE_OFFSET)?;
    let mut offsets = entry
        .first_numbers(2)
        .into_iter()
        .flatten()
        .map(|hours| hours.numerator());
    offsets
        .find(|hours| !(-12..=11).contains(hours))
        .map(|hours| Flaw::of(entry, format!("is {hours}, not from -12 to 11")))
}

fn leads_to_a_larger_image(image: &Image) -> Option<Flaw> {
    if !image.has(SUB_IFDS) {
        return Some(image.wrong(SUB_IFDS));
    }
    let Some(main) = image
        .following
        .filter(|directory| directory.role == Role::SubImage)
    else {
        return Some(image.flaw(SUB_IFDS, "leads to no other image"));
    };
    [IMAGE_WIDTH, IMAGE_LENGTH].into_iter().find_map(|number| {
        let (small, full) = (image.value(number)?, main.uint(number)?);
        (small >= full).then(|| {
            image.flaw(
                number,
                format!("is {small} in the thumbnail and {full} in the main image"),
            )
        })
    })
}

fn pixels_are_square(image: &Image) -> Option<Flaw> {
    let resolution = |number| Some(image.get(number)?.first_numbers(1).pop()??.to_f64());
    let (across, down) = (resolution(X_RESOLUTION)?, resolution(Y_RESOLUTION)?);
    (across != down).then(|| {
        image.flaw(
            Y_RESOLUTION,
            format!("is {down}, and XResolution is {across}"),
        )
    })
}
