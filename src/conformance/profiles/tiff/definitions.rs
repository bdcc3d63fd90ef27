//! The type and the number of values that each standard gives its tags.

use super::image::{Flaw, Image};
use crate::parse::image::tiff::tag::*;
use crate::parse::image::tiff::{Entry, FieldType};
use Count::{Any, Between, Fixed, PerLevel, PerSample};

pub(super) struct Definition {
    pub tag: u16,
    types: &'static [FieldType],
    count: Count,
}

enum Count {
    Any,
    Fixed(u64),
    Between(u64, u64),
    /// So many for each sample.
    PerSample(u64),
    /// One of these for each value that a sample can take.
    PerLevel(&'static [u64]),
}

impl Definition {
    pub(super) fn check_type(&self, entry: &Entry, image: &Image) -> Option<Flaw> {
        let name = |kind: &FieldType| format!("{kind:?}").to_uppercase();
        let found = match entry.field_type() {
            Some(kind) if self.types.contains(&kind) => return None,
            // A BigTIFF file fails on its header; its wide offsets are no further news.
            Some(FieldType::Long8) if image.tiff.big => return None,
            Some(kind) => name(&kind),
            None => entry.type_code.to_string(),
        };
        let wanted = Vec::from_iter(self.types.iter().map(name)).join(" or ");
        Some(Flaw::of(
            entry,
            format!("has the type {found}, not {wanted}"),
        ))
    }

    pub(super) fn check_count(&self, entry: &Entry, image: &Image) -> Option<Flaw> {
        let allowed = match self.count {
            Any => return None,
            Fixed(count) => vec![count],
            Between(fewest, most) if (fewest..=most).contains(&entry.count) => return None,
            Between(fewest, most) => {
                return Some(wrong_count(entry, &format!("{fewest} to {most}")));
            }
            PerSample(count) => vec![count * image.samples],
            PerLevel(counts) => counts.iter().map(|count| count * image.levels()).collect(),
        };
        let wanted = || Vec::from_iter(allowed.iter().map(u64::to_string)).join(" or ");
        (!allowed.contains(&entry.count)).then(|| wrong_count(entry, &wanted()))
    }
}

pub(super) fn wrong_count(entry: &Entry, wanted: &str) -> Flaw {
    Flaw::of(
        entry,
        format!("has a count of {}, not {wanted}", entry.count),
    )
}

macro_rules! definitions {
    (@one $tag:ident [$($kind:ident)*] $count:expr) => {
        Definition { tag: $tag, types: &[$(FieldType::$kind),*], count: $count }
    };
    ($($types:tt $count:expr => $($tag:ident)*;)*) => { &[$($(definitions!(@one $tag $types $count)),*),*] };
}

/// TIFF 6.0, section 8.
pub(super) const BASELINE: &[Definition] = definitions! {
    [Short] Fixed(1) => SUBFILE_TYPE COMPRESSION PHOTOMETRIC_INTERPRETATION THRESHHOLDING CELL_WIDTH CELL_LENGTH
        FILL_ORDER ORIENTATION SAMPLES_PER_PIXEL PLANAR_CONFIGURATION GRAY_RESPONSE_UNIT RESOLUTION_UNIT;
    [Short] PerSample(1) => BITS_PER_SAMPLE MIN_SAMPLE_VALUE MAX_SAMPLE_VALUE;
    [Short] PerLevel(&[1]) => GRAY_RESPONSE_CURVE;
    [Short] PerLevel(&[3]) => COLOR_MAP;
    [Short] Any => EXTRA_SAMPLES;
    [Long] Fixed(1) => NEW_SUBFILE_TYPE;
    [Long] Any => FREE_OFFSETS FREE_BYTE_COUNTS;
    [Short Long] Fixed(1) => IMAGE_WIDTH IMAGE_LENGTH ROWS_PER_STRIP;
    [Short Long] Any => STRIP_OFFSETS STRIP_BYTE_COUNTS;
    [Rational] Fixed(1) => X_RESOLUTION Y_RESOLUTION;
    [Ascii] Fixed(20) => DATE_TIME;
    [Ascii] Any => IMAGE_DESCRIPTION MAKE MODEL SOFTWARE ARTIST HOST_COMPUTER COPYRIGHT;
};

/// TIFF 6.0, sections 11 to 22.
pub(super) const EXTENSIONS: &[Definition] = definitions! {
    [Short] Fixed(1) => PREDICTOR INK_SET NUMBER_OF_INKS YCBCR_POSITIONING JPEG_PROC JPEG_RESTART_INTERVAL;
    [Short] Fixed(2) => PAGE_NUMBER HALFTONE_HINTS YCBCR_SUB_SAMPLING;
    [Short] Fixed(6) => TRANSFER_RANGE;
    [Short] PerSample(1) => SAMPLE_FORMAT JPEG_LOSSLESS_PREDICTORS JPEG_POINT_TRANSFORMS;
    [Short] PerLevel(&[1, 3]) => TRANSFER_FUNCTION;
    [Byte Short] Any => DOT_RANGE;
    [Long] Fixed(1) => T4_OPTIONS T6_OPTIONS JPEG_INTERCHANGE_FORMAT JPEG_INTERCHANGE_FORMAT_LENGTH;
    [Long] PerSample(1) => JPEG_Q_TABLES JPEG_DC_TABLES JPEG_AC_TABLES;
    [Long] Any => TILE_OFFSETS;
    [Short Long] Fixed(1) => TILE_WIDTH TILE_LENGTH;
    [Short Long] Any => TILE_BYTE_COUNTS;
    [Rational] Fixed(1) => X_POSITION Y_POSITION;
    [Rational] Fixed(2) => WHITE_POINT;
    [Rational] Fixed(3) => YCBCR_COEFFICIENTS;
    [Rational] Fixed(6) => PRIMARY_CHROMATICITIES REFERENCE_BLACK_WHITE;
    [Byte Short Long SByte SShort SLong Rational SRational Float Double] PerSample(1) => S_MIN_SAMPLE_VALUE
        S_MAX_SAMPLE_VALUE;
    [Ascii] Any => DOCUMENT_NAME PAGE_NAME INK_NAMES TARGET_PRINTER;
};

/// TIFF/EP, 5.2.
pub(super) const EP: &[Definition] = definitions! {
    [Byte] Fixed(4) => EP_STANDARD_ID;
    [Byte] Any => CFA_PATTERN;
    [Short] Fixed(1) => FOCAL_PLANE_RESOLUTION_UNIT INTERLACE SENSING_METHOD EXPOSURE_PROGRAM METERING_MODE FLASH
        SELF_TIMER_MODE LIGHT_SOURCE;
    [Short] Fixed(2) => CFA_REPEAT_PATTERN_DIM;
    [Short] Between(2, 4) => SUBJECT_LOCATION;
    [Short] Any => ISO_SPEED_RATINGS;
    [SShort] Between(1, 2) => TIME_ZONE_OFFSET;
    [Long] Fixed(1) => GPS_IFD;
    [Long] Any => SUB_IFDS;
    [Rational] Fixed(1) => FOCAL_PLANE_X_RESOLUTION FOCAL_PLANE_Y_RESOLUTION COMPRESSED_BITS_PER_PIXEL
        SHUTTER_SPEED_VALUE APERTURE_VALUE MAX_APERTURE_VALUE;
    [Rational] Between(1, 2) => EXPOSURE_TIME F_NUMBER FOCAL_LENGTH EXPOSURE_INDEX;
    [SRational] Between(1, 2) => BRIGHTNESS_VALUE EXPOSURE_BIAS_VALUE SUBJECT_DISTANCE;
    [Ascii] Fixed(20) => DATE_TIME_ORIGINAL;
    [Ascii] Any => IMAGE_HISTORY SECURITY_CLASSIFICATION SPECTRAL_SENSITIVITY;
    [Ascii Long] Any => IPTC;
    [Ascii Rational] Any => BATTERY_LEVEL;
    [Undefined] Any => JPEG_TABLES ICC_PROFILE OECF SPATIAL_FREQUENCY_RESPONSE NOISE;
};

/// TIFF/IT, 7.2 and annexes G and J.
pub(super) const IT: &[Definition] = definitions! {
    [Byte] Fixed(1) => TRAP_INDICATOR TRANSPARENCY_INDICATOR IMAGE_COLOR_INDICATOR BACKGROUND_COLOR_INDICATOR;
    [Byte] Fixed(2) => PIXEL_INTENSITY_RANGE;
    [Byte] Any => COLOR_TABLE IMAGE_COLOR_VALUE BACKGROUND_COLOR_VALUE;
    [Byte Short] Fixed(2) => DOT_RANGE;
    [Byte Short] Any => CMYK_EQUIVALENT;
    [Short] Fixed(1) => RASTER_PADDING BITS_PER_RUN_LENGTH BITS_PER_EXTENDED_RUN_LENGTH INK_SET NUMBER_OF_INKS;
    [Short] PerLevel(&[1, 3]) => TRANSFER_FUNCTION;
    [Long] Fixed(1) => HC_USAGE;
    [Rational] Fixed(2) => WHITE_POINT;
    [Rational] Fixed(6) => PRIMARY_CHROMATICITIES REFERENCE_BLACK_WHITE;
    [Rational] Any => X_POSITION Y_POSITION;
    [Ascii] Between(1, 17) => COLOR_SEQUENCE;
    [Ascii] Any => DOCUMENT_NAME PAGE_NAME SITE IT8_HEADER INK_NAMES COLOR_CHARACTERIZATION;
    [Undefined] Any => ICC_PROFILE;
};

/// The GPS directory of TIFF/EP, whose tags are numbered from 0.
pub(super) const GPS: &[Definition] = {
    const fn gps(tag: u16, types: &'static [FieldType], count: Count) -> Definition {
        Definition { tag, types, count }
    }
    use FieldType::{Ascii, Byte, Rational};
    &[
        gps(0, &[Byte], Fixed(4)),      // VersionID
        gps(1, &[Ascii], Fixed(2)),     // LatitudeRef
        gps(2, &[Rational], Fixed(3)),  // Latitude
        gps(3, &[Ascii], Fixed(2)),     // LongitudeRef
        gps(4, &[Rational], Fixed(3)),  // Longitude
        gps(5, &[Byte], Fixed(1)),      // AltitudeRef
        gps(6, &[Rational], Fixed(1)),  // Altitude
        gps(7, &[Rational], Fixed(3)),  // TimeStamp
        gps(8, &[Ascii], Any),          // Satellites
        gps(9, &[Ascii], Fixed(2)),     // Status
        gps(10, &[Ascii], Fixed(2)),    // MeasureMode
        gps(11, &[Rational], Fixed(1)), // DOP
        gps(12, &[Ascii], Fixed(2)),    // SpeedRef
        gps(13, &[Rational], Fixed(1)), // Speed
        gps(14, &[Ascii], Fixed(2)),    // TrackRef
        gps(15, &[Rational], Fixed(1)), // Track
        gps(16, &[Ascii], Fixed(2)),    // ImgDirectionRef
        gps(17, &[Rational], Fixed(1)), // ImgDirection
        gps(18, &[Ascii], Any),         // MapDatum
        gps(19, &[Ascii], Fixed(2)),    // DestLatitudeRef
        gps(20, &[Rational], Fixed(3)), // DestLatitude
        gps(21, &[Ascii], Fixed(2)),    // DestLongitudeRef
        gps(22, &[Rational], Fixed(3)), // DestLongitude
        gps(23, &[Ascii], Fixed(2)),    // DestBearingRef
        gps(24, &[Rational], Fixed(1)), // DestBearing
        gps(25, &[Ascii], Fixed(2)),    // DestDistanceRef
        gps(26, &[Rational], Fixed(1)), // DestDistance
    ]
};
