//! Exif's GPS directory, spelled as FITS spells it.

use super::tags::Tags;
use super::words;
use crate::model::{DateTime, Field, Image, Rational};
use crate::parse::image::exif::Tag;
use crate::parse::riff;

pub(super) fn fill(tags: Tags, image: &mut Image) {
    let texts: [(&mut Field<String>, Tag); _] = [
        (&mut image.gps_latitude_ref, Tag::GPSLatitudeRef),
        (&mut image.gps_longitude_ref, Tag::GPSLongitudeRef),
        (&mut image.gps_satellites, Tag::GPSSatellites),
        (&mut image.gps_status, Tag::GPSStatus),
        (&mut image.gps_speed_ref, Tag::GPSSpeedRef),
        (&mut image.gps_track_ref, Tag::GPSTrackRef),
        (&mut image.gps_img_direction_ref, Tag::GPSImgDirectionRef),
        (&mut image.gps_map_datum, Tag::GPSMapDatum),
        (&mut image.gps_dest_latitude_ref, Tag::GPSDestLatitudeRef),
        (&mut image.gps_dest_longitude_ref, Tag::GPSDestLongitudeRef),
        (&mut image.gps_dest_bearing_ref, Tag::GPSDestBearingRef),
        (&mut image.gps_dest_distance_ref, Tag::GPSDestDistanceRef),
    ];
    texts
        .into_iter()
        .for_each(|(field, tag)| field.offer_text(tags.text(tag)));
    let numbers: [(&mut Field<Rational>, Tag); _] = [
        (&mut image.gps_altitude, Tag::GPSAltitude),
        (&mut image.gps_dop, Tag::GPSDOP),
        (&mut image.gps_speed, Tag::GPSSpeed),
        (&mut image.gps_track, Tag::GPSTrack),
        (&mut image.gps_img_direction, Tag::GPSImgDirection),
        (&mut image.gps_dest_bearing, Tag::GPSDestBearing),
        (&mut image.gps_dest_distance, Tag::GPSDestDistance),
    ];
    numbers
        .into_iter()
        .for_each(|(field, tag)| field.offer(tags.number(tag)));

    image.gps_version_id.offer(
        tags.numbers(Tag::GPSVersionID)
            .map(|parts| words::joined(&parts, ".")),
    );
    image
        .gps_latitude
        .offer(coordinate(tags, Tag::GPSLatitude, Tag::GPSLatitudeRef));
    image
        .gps_longitude
        .offer(coordinate(tags, Tag::GPSLongitude, Tag::GPSLongitudeRef));
    image.gps_dest_latitude.offer(coordinate(
        tags,
        Tag::GPSDestLatitude,
        Tag::GPSDestLatitudeRef,
    ));
    image.gps_dest_longitude.offer(coordinate(
        tags,
        Tag::GPSDestLongitude,
        Tag::GPSDestLongitudeRef,
    ));
    image
        .gps_altitude_ref
        .offer(tags.word(Tag::GPSAltitudeRef, words::ALTITUDE_REFERENCES));
    image
        .gps_differential
        .offer(tags.word(Tag::GPSDifferential, words::DIFFERENTIALS));
    let dimensions = tags
        .text(Tag::GPSMeasureMode)
        .filter(|mode| mode == "2" || mode == "3");
    image
        .gps_measure_mode
        .offer(dimensions.map(|count| format!("{count}-dimensional measurement")));
    image.gps_time_stamp.offer(time(tags));
    image.gps_date_stamp.offer(
        tags.text(Tag::GPSDateStamp)
            .and_then(|text| Some(DateTime::parse(&text)?.to_string())),
    );
    image
        .gps_processing_method
        .offer_text(coded_text(tags, Tag::GPSProcessingMethod));
    image
        .gps_area_information
        .offer_text(coded_text(tags, Tag::GPSAreaInformation));
}

/// Whole units, sixtieths, and `scale`ths of a sixtieth of those. Any of the stored three can have a fraction.
fn sexagesimal(tags: Tags, tag: Tag, scale: u64) -> Option<[u64; 3]> {
    let [units, minutes, seconds] = tags.array(tag)?.map(Rational::to_f64);
    let total = (((units * 60.0 + minutes) * 60.0 + seconds).abs() * scale as f64).round() as u64;
    Some([
        total / (3600 * scale),
        total / (60 * scale) % 60,
        total % (60 * scale),
    ])
}

/// `43 deg 28' 6.39" N`.
fn coordinate(tags: Tags, tag: Tag, side: Tag) -> Option<String> {
    let [degrees, minutes, hundredths] = sexagesimal(tags, tag, 100)?;
    let (seconds, side) = (
        hundredths as f64 / 100.0,
        tags.text(side).unwrap_or_default(),
    );
    Some(
        format!("{degrees} deg {minutes}' {seconds:.2}\" {side}")
            .trim_end()
            .to_owned(),
    )
}

/// `14:50:40.9`.
fn time(tags: Tags) -> Option<String> {
    let [hours, minutes, micros] = sexagesimal(tags, Tag::GPSTimeStamp, 1_000_000)?;
    let seconds = format!("{:09.6}", micros as f64 / 1e6);
    Some(format!(
        "{hours:02}:{minutes:02}:{}",
        seconds.trim_end_matches('0').trim_end_matches('.')
    ))
}

/// Text behind eight bytes that name its character code, which many phones leave out.
fn coded_text(tags: Tags, tag: Tag) -> Option<String> {
    match tags.exif?.bytes(tag)?.split_at_checked(8) {
        Some((b"ASCII\0\0\0" | b"\0\0\0\0\0\0\0\0", text)) => Some(riff::text(text)),
        Some((b"UNICODE\0", text)) => {
            let encoding = if text.starts_with(&[0]) {
                encoding_rs::UTF_16BE
            } else {
                encoding_rs::UTF_16LE
            };
            Some(encoding.decode(text).0.into_owned())
        }
        Some((b"JIS\0\0\0\0\0", _)) => None,
        _ => tags.text(tag),
    }
}
