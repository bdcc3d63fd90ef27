//! Who and what made a picture, and the camera's settings.

use super::tags::Tags;
use super::words;
use crate::model::{Image, Rational};
use crate::parse::image::Picture;
use crate::parse::image::exif::{Context, Tag};
use crate::parse::image::tiff::tag;
use crate::parse::xmp::ns;

const FROM_CAMERA: u64 = 3;
/// Where TIFF/EP and DNG number a tag otherwise than Exif does.
const EP_CFA_PATTERN: Tag = Tag(Context::Tiff, tag::CFA_PATTERN);
const EP_SENSING_METHOD: Tag = Tag(Context::Tiff, 37399);
const DNG_SERIAL_NUMBER: Tag = Tag(Context::Tiff, 50735);

pub(super) fn fill(picture: &Picture, tags: Tags, image: &mut Image) {
    image.image_producer.offer_text(
        tags.without_xmp()
            .text(Tag::Artist)
            .or(picture.author.clone()),
    );
    image
        .image_producer
        .offer_text(tags.property(ns::DC, "creator"));
    image.image_producer.offer_text(tags.text(Tag::Artist));
    image
        .scanning_software_name
        .offer_text(tags.text(Tag::Software).or(picture.software.clone()));
    device(picture, tags, image);
    exposure(tags, image);
    sensor(tags, image);
}

/// Make and Model name a camera or a scanner. Where no tag says which, only a camera has an exposure.
fn device(picture: &Picture, tags: Tags, image: &mut Image) {
    image
        .capture_device
        .offer(tags.word(Tag::FileSource, words::CAPTURE_DEVICES));
    let signs = [
        Tag::ExposureTime,
        Tag::FNumber,
        Tag::ShutterSpeedValue,
        Tag::FocalLength,
        EP_CFA_PATTERN,
    ];
    let is_camera = match tags.uint(Tag::FileSource) {
        Some(source @ 1..=FROM_CAMERA) => source == FROM_CAMERA,
        _ => signs.into_iter().any(|tag| tags.number(tag).is_some()),
    };
    let (maker, model, serial) = if is_camera {
        (
            &mut image.digital_camera_manufacturer,
            &mut image.digital_camera_model_name,
            &mut image.digital_camera_serial_no,
        )
    } else {
        (
            &mut image.scanner_manufacturer,
            &mut image.scanner_model_name,
            &mut image.scanner_model_serial_no,
        )
    };
    maker.offer_text(tags.text(Tag::Make));
    model.offer_text(tags.text(Tag::Model).or(picture.scanner.clone()));
    serial.offer_text(
        tags.text(Tag::BodySerialNumber)
            .or(tags.text(DNG_SERIAL_NUMBER))
            .or(picture.scanner_serial.clone()),
    );
}

fn exposure(tags: Tags, image: &mut Image) {
    // APEX values are logarithms to the base 2: of the square of the f-number, and of one over the time.
    let apex = |tag, factor: f64| {
        Rational::from_f64((tags.number(tag)?.to_f64() * factor).exp2())
            .filter(|value| value.numerator() > 0)
    };
    image.exif_version.offer_text(tags.text(Tag::ExifVersion));
    image.f_number.offer(tags.number(Tag::FNumber));
    image.exposure_time.offer(tags.number(Tag::ExposureTime));
    image
        .exposure_program
        .offer(tags.word(Tag::ExposureProgram, words::EXPOSURE_PROGRAMS));
    image
        .iso_speed_rating
        .offer(tags.uint(Tag::PhotographicSensitivity));
    image
        .shutter_speed_value
        .offer(apex(Tag::ShutterSpeedValue, -1.0));
    image.aperture_value.offer(apex(Tag::ApertureValue, 0.5));
    image
        .max_aperture_value
        .offer(apex(Tag::MaxApertureValue, 0.5));
    image
        .brightness_value
        .offer(tags.number(Tag::BrightnessValue));
    image
        .exposure_bias_value
        .offer(tags.number(Tag::ExposureBiasValue));
    image
        .subject_distance
        .offer(tags.number(Tag::SubjectDistance));
    image
        .metering_mode
        .offer(tags.word(Tag::MeteringMode, words::METERING_MODES));
    image
        .light_source
        .offer(tags.word(Tag::LightSource, words::LIGHT_SOURCES));
    image
        .flash
        .offer(tags.uint(Tag::Flash).and_then(words::flash));
    image.focal_length.offer(tags.number(Tag::FocalLength));
    image.flash_energy.offer(tags.number(Tag::FlashEnergy));
    image.exposure_index.offer(tags.number(Tag::ExposureIndex));
}

fn sensor(tags: Tags, image: &mut Image) {
    image
        .spectral_sensitivity
        .offer_text(tags.text(Tag::SpectralSensitivity));
    image
        .sensing_method
        .offer(tags.word(Tag::SensingMethod, words::SENSING_METHODS));
    image
        .sensing_method
        .offer(tags.word(EP_SENSING_METHOD, words::SENSING_METHODS));
    image.cfa_pattern.offer(
        tags.exif
            .and_then(|exif| filter_pattern(exif.bytes(Tag::CFAPattern)?)),
    );
    image.cfa_pattern2.offer(
        tags.numbers(EP_CFA_PATTERN)
            .map(|colors| words::joined(&colors, " ")),
    );
}

/// `[Red,Green][Green,Blue]`, from two 16-bit sides in either byte order and a code for each cell.
fn filter_pattern(data: &[u8]) -> Option<String> {
    const COLORS: [&str; 7] = ["Red", "Green", "Blue", "Cyan", "Magenta", "Yellow", "White"];
    let (sides, cells) = data.split_first_chunk::<4>()?;
    let (columns, rows) = (
        usize::from(sides[0] | sides[1]),
        usize::from(sides[2] | sides[3]),
    );
    if cells.is_empty() || cells.len() != columns * rows {
        return None;
    }
    let names = cells
        .iter()
        .map(|cell| COLORS.get(usize::from(*cell)).copied())
        .collect::<Option<Vec<_>>>()?;
    Some(
        names
            .chunks(columns)
            .map(|row| format!("[{}]", row.join(",")))
            .collect(),
    )
}
