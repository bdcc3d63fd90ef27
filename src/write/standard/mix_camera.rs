//! The `DigitalCameraCapture` part of MIX.

use super::mix::{MIX, fraction, text};
use super::{one_of, positive};
use crate::model::codec::decimal;
use crate::model::{DateTime, Element, Field, Image, Rational};

const EXPOSURE_PROGRAMS: &[&str] = &[
    "Not defined",
    "Manual",
    "Normal program",
    "Aperture priority",
    "Shutter priority",
    "Creative program (biased toward depth of field)",
    "Action program (biased toward fast shutter speed)",
    "Portrait mode (for closeup photos with the background out of focus)",
    "Landscape mode (for landscape photos with the background in focus)",
];
const EXIF_VERSIONS: &[&str] = &["0220", "0221", "0230"];
const METERING_MODES: &[&str] = &[
    "Average",
    "Center weighted average",
    "Spot",
    "Multispot",
    "Pattern",
    "Partial",
];
const LIGHT_SOURCES: &[&str] = &[
    "Daylight",
    "Fluorescent",
    "Tungsten (incandescent light)",
    "Flash",
    "Fine weather",
    "Cloudy weather",
    "Shade",
    "Daylight fluorescent (D 5700 - 7100K)",
    "Day white fluorescent (N 4600 - 5400K)",
    "Cool white fluorescent (W 3900 - 4500K)",
    "White fluorescent (WW 3200 - 3700K)",
    "Standard light A",
    "Standard light B",
    "Standard light C",
    "D55",
    "D65",
    "D75",
    "D50",
    "ISO studio tungsten",
    "other light source",
    "unknown",
];
const FLASHES: &[&str] = &[
    "Flash did not fire",
    "Flash fired",
    "Strobe return light not detected",
    "Strobe return light detected",
    "Flash fired, compulsory flash mode",
    "Flash fired, compulsory flash mode, return light not detected",
    "Flash fired, compulsory flash mode, return light detected",
    "Flash did not fire, compulsory flash mode",
    "Flash did not fire, auto mode",
    "Flash fired, auto mode",
    "Flash fired, auto mode, return light not detected",
    "Flash fired, auto mode, return light detected",
    "No flash function",
    "Flash fired, red-eye reduction mode",
    "Flash fired, red-eye reduction mode, return light not detected",
    "Flash fired, red-eye reduction mode, return light detected",
    "Flash fired, compulsory flash mode, red-eye reduction mode",
    "Flash fired, compulsory flash mode, red-eye reduction mode, return light not detected",
    "Flash fired, compulsory flash mode, red-eye reduction mode, return light detected",
    "Flash fired, auto mode, red-eye reduction mode",
    "Flash fired, auto mode, return light not detected, red-eye reduction mode",
    "Flash fired, auto mode, return light detected, red-eye reduction mode",
];
const SENSING_METHODS: &[&str] = &[
    "Not defined",
    "One-chip color area sensor",
    "Two-chip color area sensor",
    "Three-chip color area sensor",
    "Color sequential area sensor",
    "Trilinear sensor",
    "Color sequential linear sensor",
];
const ALTITUDE_REFERENCES: &[&str] = &["Sea level", "Sea level reference (negative value)"];
const MEASURE_MODES: &[&str] = &["2-dimensional measurement", "3-dimensional measurement"];
const DIFFERENTIALS: &[&str] = &[
    "Measurement without differential correction",
    "Differential correction applied",
];
const LATITUDES: &[&str] = &["N", "S"];
const LONGITUDES: &[&str] = &["E", "W"];
const NORTHS: &[&str] = &["T", "M"];
const DISTANCE_UNITS: &[&str] = &["K", "M", "N"];

pub(super) fn capture(image: &Image) -> Option<Element> {
    let model = [
        text("digitalCameraModelName", &image.digital_camera_model_name),
        text(
            "digitalCameraModelSerialNo",
            &image.digital_camera_serial_no,
        ),
    ];
    MIX.group(
        "DigitalCameraCapture",
        [
            text(
                "digitalCameraManufacturer",
                &image.digital_camera_manufacturer,
            ),
            MIX.group("DigitalCameraModel", model),
            MIX.group("CameraCaptureSettings", [exposure(image), position(image)]),
        ],
    )
}

fn word(name: &str, field: &Field<String>, allowed: &[&'static str]) -> Option<Element> {
    MIX.value(name, one_of(field, allowed))
}

/// A decimal that the schema wants not negative.
fn amount(name: &str, field: &Field<Rational>) -> Option<Element> {
    MIX.value(
        name,
        field
            .value()
            .filter(|value| value.numerator() >= 0)
            .map(|value| decimal(*value)),
    )
}

fn exposure(image: &Image) -> Option<Element> {
    let settings = [
        amount("fNumber", &image.f_number),
        amount("exposureTime", &image.exposure_time),
        word(
            "exposureProgram",
            &image.exposure_program,
            EXPOSURE_PROGRAMS,
        ),
        text("spectralSensitivity", &image.spectral_sensitivity),
        MIX.value("isoSpeedRatings", positive(&image.iso_speed_rating)),
        word("exifVersion", &image.exif_version, EXIF_VERSIONS),
        fraction("shutterSpeedValue", image.shutter_speed_value.value()),
        fraction("apertureValue", image.aperture_value.value()),
        fraction("brightnessValue", image.brightness_value.value()),
        fraction("exposureBiasValue", image.exposure_bias_value.value()),
        fraction("maxApertureValue", image.max_aperture_value.value()),
        MIX.group(
            "SubjectDistance",
            [amount("distance", &image.subject_distance)],
        ),
        word("meteringMode", &image.metering_mode, METERING_MODES),
        word("lightSource", &image.light_source, LIGHT_SOURCES),
        word("flash", &image.flash, FLASHES),
        amount("focalLength", &image.focal_length),
        fraction("flashEnergy", image.flash_energy.value()),
        amount("exposureIndex", &image.exposure_index).filter(|index| index.content() != "0"),
        word("sensingMethod", &image.sensing_method, SENSING_METHODS),
    ];
    MIX.group("ImageData", settings)
}

fn position(image: &Image) -> Option<Element> {
    let date = image
        .gps_date_stamp
        .value()
        .and_then(|date| DateTime::parse(date))
        .filter(|date| date.time().is_none());
    let facts = [
        text("gpsVersionID", &image.gps_version_id),
        word("gpsLatitudeRef", &image.gps_latitude_ref, LATITUDES),
        angle("GPSLatitude", &image.gps_latitude),
        word("gpsLongitudeRef", &image.gps_longitude_ref, LONGITUDES),
        angle("GPSLongitude", &image.gps_longitude),
        word(
            "gpsAltitudeRef",
            &image.gps_altitude_ref,
            ALTITUDE_REFERENCES,
        ),
        fraction("gpsAltitude", image.gps_altitude.value()),
        text("gpsTimeStamp", &image.gps_time_stamp),
        text("gpsSatellites", &image.gps_satellites),
        word("gpsStatus", &image.gps_status, &["A", "V"]),
        word("gpsMeasureMode", &image.gps_measure_mode, MEASURE_MODES),
        fraction("gpsDOP", image.gps_dop.value()),
        word("gpsSpeedRef", &image.gps_speed_ref, DISTANCE_UNITS),
        fraction("gpsSpeed", image.gps_speed.value()),
        word("gpsTrackRef", &image.gps_track_ref, NORTHS),
        fraction("gpsTrack", image.gps_track.value()),
        word("gpsImgDirectionRef", &image.gps_img_direction_ref, NORTHS),
        fraction("gpsImgDirection", image.gps_img_direction.value()),
        text("gpsMapDatum", &image.gps_map_datum),
        word(
            "gpsDestLatitudeRef",
            &image.gps_dest_latitude_ref,
            LATITUDES,
        ),
        angle("GPSDestLatitude", &image.gps_dest_latitude),
        word(
            "gpsDestLongitudeRef",
            &image.gps_dest_longitude_ref,
            LONGITUDES,
        ),
        angle("GPSDestLongitude", &image.gps_dest_longitude),
        word("gpsDestBearingRef", &image.gps_dest_bearing_ref, NORTHS),
        fraction("gpsDestBearing", image.gps_dest_bearing.value()),
        word(
            "gpsDestDistanceRef",
            &image.gps_dest_distance_ref,
            DISTANCE_UNITS,
        ),
        fraction("gpsDestDistance", image.gps_dest_distance.value()),
        text("gpsProcessingMethod", &image.gps_processing_method),
        text("gpsAreaInformation", &image.gps_area_information),
        MIX.value("gpsDateStamp", date),
        word("gpsDifferential", &image.gps_differential, DIFFERENTIALS),
    ];
    MIX.group("GPSData", facts)
}

/// From FITS's spelling: `33 deg 24' 51.80" N`.
fn angle(name: &str, field: &Field<String>) -> Option<Element> {
    let numbers = field
        .value()?
        .split([' ', '\'', '"'])
        .filter_map(|part| Rational::from_f64(part.parse().ok()?));
    MIX.group(
        name,
        ["degrees", "minutes", "seconds"]
            .into_iter()
            .zip(numbers)
            .map(|(unit, value)| fraction(unit, Some(&value))),
    )
}
