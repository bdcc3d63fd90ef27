//! The formats that are only measured.

use super::*;
use crate::samples::image::measured;

#[test]
fn each_is_measured_and_says_that_it_is_not_validated() {
    for (name, bytes) in measured::all() {
        let report = examine(name, &bytes);
        assert_eq!(
            (name, report.verdict(), codes(&report), size(&report)),
            (
                name,
                Verdict::NotChecked,
                vec!["file.no-validator"],
                Some((WIDTH, HEIGHT))
            )
        );
        assert!(report.findings()[0].text().contains("measured"), "{name}");
        assert!(
            report.identity().mime_type().starts_with("image/"),
            "{name}"
        );
    }
}

#[test]
fn the_headers_give_the_samples() {
    for (name, bits, color, further) in [
        ("sprite.tga", "8 8 8 8", "RGB", ("imageProducer", "Ann Lee")),
        ("paint.pcx", "8 8 8", "RGB", ("xSamplingFrequency", "300")),
        ("plain.pbm", "1", "WhiteIsZero", ("byteOrder", "")),
        ("raw.ppm", "10 10 10", "RGB", ("byteOrder", "big endian")),
        (
            "any.pam",
            "8 8",
            "BlackIsZero",
            ("extraSamples", "unassociated alpha data"),
        ),
        (
            "sizes.ico",
            "8 8 8 8",
            "RGB",
            ("compressionScheme", "Deflate"),
        ),
        ("array.bmp", "8 8 8", "RGB", ("compressionScheme", "BI_RGB")),
        (
            "boxed.jxl",
            "8 8 8",
            "RGB",
            ("digitalCameraManufacturer", "Acme"),
        ),
        ("light.exr", "16 16 16", "RGB", ("compressionScheme", "PIZ")),
        ("drawing.emf", "", "", ("xSamplingFrequency", "40")),
        ("drawing.wmf", "", "", ("xSamplingFrequency", "96")),
    ] {
        assert_elements(
            &report(name),
            &[("bitsPerSample", bits), ("colorSpace", color), further],
        );
    }
}

#[test]
fn a_header_that_chance_could_make_needs_a_second_witness() {
    let bare_tga = replaced(&sample("sprite.tga"), b"TRUEVISION", b"----------");
    // PRONOM does not expect these values in the unused fields of the palette.
    let odd_tga = [&bare_tga[..7], &[7, 5, 5, 5, 5], &bare_tga[12..]].concat();
    assert_eq!(size(&examine("a.tga", &odd_tga)), Some((WIDTH, HEIGHT)));
    assert_eq!(size(&examine("a.dat", &odd_tga)), None);
    for (name, text) in [
        (
            "notes.pgm",
            "P2 10 20 30 were the readings of the second probe.\n",
        ),
        (
            "icons.h",
            "/* Icons */\n#define a_width 8\n#define a_height 1\nint main() { return a_bits[0]; }\n",
        ),
    ] {
        assert_eq!(size(&examine(name, text.as_bytes())), None, "{name}");
    }
}
