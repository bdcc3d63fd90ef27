//! A picture in the elements of a report.

use super::tags::Tags;
use super::{capture, gps, words};
use crate::model::{FileInfo, Image, ToolOutput};
use crate::parse::image::exif::Tag;
use crate::parse::image::{Alpha, Picture, Resolution, Unit};
use crate::parse::xmp::ns;

const UPRIGHT: u64 = 1;

pub(super) fn fill(picture: &Picture, output: &mut ToolOutput) {
    let tags = Tags::of(picture);
    provenance(picture, tags, &mut output.file_info);
    if picture.size.is_none() && picture.exif.is_none() {
        return;
    }
    let image = output.image();
    structure(picture, image);
    geometry(picture, tags, image);
    color(picture, tags.without_xmp(), image);
    capture::fill(picture, tags, image);
    gps::fill(tags.without_xmp(), image);
}

fn provenance(picture: &Picture, tags: Tags, info: &mut FileInfo) {
    let (created, modified) = (
        tags.property(ns::XMP, "CreateDate"),
        tags.property(ns::XMP, "ModifyDate"),
    );
    info.created
        .offer(tags.date(Tag::DateTimeOriginal, Tag::OffsetTimeOriginal, created));
    info.created.offer(
        tags.date(Tag::DateTimeDigitized, Tag::OffsetTimeDigitized, None)
            .or(picture.created),
    );
    info.last_modified.offer(
        tags.date(Tag::DateTime, Tag::OffsetTime, modified)
            .or(picture.modified),
    );
    info.creating_application_name
        .offer_text(tags.text(Tag::Software).or(picture.software.clone()));
    info.creating_application_name
        .offer_text(tags.property(ns::XMP, "CreatorTool"));
    info.copyright_note
        .offer_text(tags.text(Tag::Copyright).or(picture.copyright.clone()));
    info.copyright_note
        .offer_text(tags.property(ns::DC, "rights"));
}

fn structure(picture: &Picture, image: &mut Image) {
    image.byte_order.offer(picture.endian);
    image.compression_scheme.offer(picture.compression);
    image
        .image_width
        .offer(picture.size.map(|[width, _]| width));
    image
        .image_height
        .offer(picture.size.map(|[_, height]| height));
    image.tile_width.offer(picture.tile.map(|[width, _]| width));
    image
        .tile_height
        .offer(picture.tile.map(|[_, height]| height));
    image.quality_layers.offer(picture.quality_layers);
    image.resolution_levels.offer(picture.decomposition_levels);
    if !picture.bits.is_empty() {
        image.bits_per_sample.set(picture.bits.clone());
        image.samples_per_pixel.set(picture.bits.len() as u64);
    }
    image
        .extra_samples
        .offer(picture.alpha.map(|alpha| match alpha {
            Alpha::Unspecified => "unspecified data",
            Alpha::Premultiplied => "associated alpha data (with pre-multiplied color)",
            Alpha::Straight => "unassociated alpha data",
        }));
}

fn geometry(picture: &Picture, tags: Tags, image: &mut Image) {
    // XMP's copy of the orientation is often left over from before the pixels were turned.
    let orientation = picture
        .orientation
        .or(tags.without_xmp().uint(Tag::Orientation))
        .unwrap_or(UPRIGHT);
    image
        .orientation
        .set(words::find(words::ORIENTATIONS, orientation).unwrap_or("unknown"));

    let stated = [
        tagged_resolution(tags.without_xmp()),
        picture.resolution,
        tagged_resolution(tags),
    ];
    let absolute = stated
        .iter()
        .flatten()
        .find(|resolution| resolution.unit != Unit::None);
    if let Some(resolution) = absolute.or(stated.iter().flatten().next()) {
        image.x_sampling_frequency.set(resolution.x);
        image.y_sampling_frequency.set(resolution.y);
        image.sampling_frequency_unit.set(match resolution.unit {
            Unit::None => "no absolute unit of measurement",
            Unit::Inch => "in.",
            Unit::Centimetre => "cm",
        });
    }
}

fn tagged_resolution(tags: Tags) -> Option<Resolution> {
    let along = |tag| tags.number(tag).filter(|value| value.numerator() > 0);
    let unit = match tags.uint(Tag::ResolutionUnit) {
        None | Some(2) => Unit::Inch,
        Some(3) => Unit::Centimetre,
        Some(_) => Unit::None,
    };
    Some(Resolution {
        x: along(Tag::XResolution)?,
        y: along(Tag::YResolution)?,
        unit,
    })
}

fn color(picture: &Picture, tags: Tags, image: &mut Image) {
    image.color_space.offer(picture.color);
    if let Some(profile) = &picture.icc {
        let [major, minor, fix] = profile.version;
        image
            .icc_profile_name
            .offer_text(profile.description.as_ref());
        image
            .icc_profile_version
            .set(format!("{major}.{minor}.{fix}"));
    }
    image.ycbcr_sub_sampling.offer(picture.subsampling);
    image.ycbcr_positioning.offer(
        Tags::of(picture)
            .uint(Tag::YCbCrPositioning)
            .filter(|code| matches!(code, 1 | 2)),
    );
    image
        .ycbcr_coefficients
        .offer(tags.array::<3>(Tag::YCbCrCoefficients));
    image
        .reference_black_white
        .offer(tags.numbers(Tag::ReferenceBlackWhite));
    image
        .gray_response_unit
        .offer(tags.word(words::GRAY_RESPONSE_UNIT, words::GRAY_RESPONSE_UNITS));
    if let Some([x, y]) = tags.array(Tag::WhitePoint) {
        image.white_point_x.set(x);
        image.white_point_y.set(y);
    }
    if let Some([red_x, red_y, green_x, green_y, blue_x, blue_y]) =
        tags.array(Tag::PrimaryChromaticities)
    {
        image.primary_chromaticities_red_x.set(red_x);
        image.primary_chromaticities_red_y.set(red_y);
        image.primary_chromaticities_green_x.set(green_x);
        image.primary_chromaticities_green_y.set(green_y);
        image.primary_chromaticities_blue_x.set(blue_x);
        image.primary_chromaticities_blue_y.set(blue_y);
    }
}
