//! Still images.

mod boxed;
mod jpeg;
mod jpeg2000;
mod measured;
mod png;
mod simple;
mod strips;
mod tiff;
mod webp;

use fits::{Depth, Field, Fits, FitsOutput, Verdict};

use crate::samples::image::{HEIGHT, WIDTH, all, validated};
use crate::support::{assert_finding, assert_sound, codes, examine};

fn sample(name: &str) -> Vec<u8> {
    all()
        .into_iter()
        .find(|(listed, _)| *listed == name)
        .unwrap()
        .1
}

fn report(name: &str) -> FitsOutput {
    examine(name, &sample(name))
}

/// `bytes` with the first `old` replaced.
#[track_caller]
fn replaced(bytes: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    let start = bytes
        .windows(old.len())
        .position(|window| window == old)
        .unwrap();
    [&bytes[..start], new, &bytes[start + old.len()..]].concat()
}

#[cfg(feature = "decoders")]
fn examine_deep(name: &str, bytes: &[u8], limits: fits::Limits) -> FitsOutput {
    let fits = Fits::builder().deep(true).limits(limits).build().unwrap();
    fits.examine_bytes(name, bytes).unwrap()
}

fn text(field: &Field<String>) -> &str {
    field.value().map_or("", String::as_str)
}

/// The text of an element of the FITS XML.
#[track_caller]
fn element(report: &FitsOutput, name: &str) -> String {
    let xml = report.to_xml();
    let document = roxmltree::Document::parse(&xml).unwrap();
    document
        .descendants()
        .find(|node| node.tag_name().name() == name)
        .and_then(|node| node.text())
        .unwrap_or("")
        .into()
}

#[track_caller]
fn assert_elements(report: &FitsOutput, expected: &[(&str, &str)]) {
    for (name, value) in expected {
        assert_eq!(element(report, name), *value, "{name}");
    }
}

#[track_caller]
fn assert_damaged(name: &str, bytes: &[u8], code: &str) {
    assert_finding(&examine(name, bytes), Verdict::Damaged, code);
}

#[track_caller]
fn assert_warned(name: &str, bytes: &[u8], code: &str) {
    assert_finding(&examine(name, bytes), Verdict::Sound, code);
}

fn size(report: &FitsOutput) -> Option<(usize, usize)> {
    let image = report.image()?;
    Some((
        *image.image_width.value()? as usize,
        *image.image_height.value()? as usize,
    ))
}

#[test]
fn every_sample_is_sound_and_measured_with_or_without_its_name() {
    for (name, bytes) in validated() {
        let report = examine(name, &bytes);
        assert_sound(&report);
        assert_eq!(
            (name, codes(&report), size(&report)),
            (name, vec![], Some((WIDTH, HEIGHT)))
        );
        assert!(
            report.identity().mime_type().starts_with("image/") && report.identities().len() == 1,
            "{name}"
        );
        assert_eq!(
            examine("nameless", &bytes).identity().format(),
            report.identity().format()
        );
    }
}

#[test]
fn without_validation_there_are_measures_and_no_verdict() {
    let fits = Fits::builder().validate(false).build().unwrap();
    for (name, bytes) in validated() {
        let report = fits.examine_bytes(name, &bytes).unwrap();
        assert_eq!(
            (name, report.verdict(), size(&report)),
            (name, Verdict::NotChecked, Some((WIDTH, HEIGHT)))
        );
    }
}

#[test]
fn a_cut_file_is_damaged_and_keeps_its_format() {
    for (name, bytes) in validated() {
        let mime_type = examine(name, &bytes).identity().mime_type().to_owned();
        for len in [bytes.len() * 3 / 5, bytes.len() - 1] {
            let report = examine(name, &bytes[..len]);
            assert_eq!((name, len, report.verdict()), (name, len, Verdict::Damaged));
            assert_eq!(report.identity().mime_type(), mime_type, "{name}");
        }
    }
}

#[test]
fn a_name_alone_gets_the_reason_why_the_file_is_not_that_image() {
    let noise: Vec<u8> = (0..4000_u32)
        .map(|index| (index * index / 7 + 200) as u8)
        .collect();
    for (name, code) in [
        ("a.jpg", "jpeg.no-start"),
        ("a.tif", "tiff.bad-header"),
        ("a.png", "png.bad-signature"),
        ("a.gif", "gif.bad-header"),
        ("a.jp2", "jp2.bad-signature"),
        ("a.j2k", "j2k.no-start"),
        ("a.bmp", "bmp.bad-header"),
        ("a.webp", "webp.bad-header"),
        ("a.heic", "heif.missing-box"),
        ("a.dpx", "dpx.bad-header"),
        ("a.psd", "psd.bad-header"),
    ] {
        assert_damaged(name, &noise, code);
    }
}

#[test]
fn text_that_starts_like_an_image_is_text() {
    for start in ["BMW", "GIF89a", "SDPX", "8BPS", "II*"] {
        let words = format!(
            "{start} is how this sentence starts, and it goes on for some time after that.\n"
        );
        assert_eq!(
            examine("note", words.as_bytes()).identity().mime_type(),
            "text/plain",
            "{start}"
        );
    }
}

#[test]
fn the_depth_follows_the_compression() {
    for name in [
        "baseline.jpg",
        "stereo.mpo",
        "animated.png",
        "still.gif",
        "lzw.tif",
        "deflate.tif",
        "fax.tif",
        "jpeg.tif",
    ] {
        assert_eq!(report(name).depth(), Some(Depth::Decoded), "{name}");
    }
    for name in [
        "plain.tif",
        "packbits.tif",
        "plain.bmp",
        "frame.dpx",
        "layered.psd",
        "tiled.jp2",
        "photo.heic",
    ] {
        assert_eq!(report(name).depth(), Some(Depth::Structure), "{name}");
    }
    use crate::samples::image::tiff::{fax, file, gray};
    let mixed = examine("a.tif", &file(&[gray(WIDTH, HEIGHT), fax(HEIGHT)]));
    assert_eq!(mixed.depth(), Some(Depth::Structure));
}
