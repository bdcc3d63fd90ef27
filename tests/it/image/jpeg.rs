use fits::{Fits, Limits, Verdict};

use super::*;
use crate::samples::image::jpeg::{
    self, BLOCK, baseline, file, frame, progressive, scan, segment, tables,
};
use crate::samples::image::{metadata, tiff};

/// Gray, of 48 blocks, with the given coded data.
fn gray(data: &str) -> Vec<u8> {
    file(&[
        tables(),
        frame(0xc0, [WIDTH, HEIGHT], &[0x11]),
        scan(1, [0, 63, 0], data),
    ])
}

#[test]
fn jfif_with_exif_is_one_identity_with_all_the_metadata() {
    let report = report("baseline.jpg");
    assert_eq!(report.identity().format(), "JPEG EXIF");
    assert!(!report.to_xml().contains("CONFLICT"));
    assert_elements(
        &report,
        &[
            ("colorSpace", "YCbCr"),
            ("YCbCrSubSampling", "2 2"),
            ("bitsPerSample", "8 8 8"),
            ("xSamplingFrequency", "300"),
            ("samplingFrequencyUnit", "in."),
            ("orientation", "normal, rotated ccw 90°"),
            ("iccProfileName", "Studio RGB"),
            ("iccProfileVersion", "2.1.0"),
            ("imageProducer", "Zoë Ash"),
            ("digitalCameraModelName", "Box 2"),
            ("exposureTime", "0.004"),
            ("fNumber", "2.8"),
            ("isoSpeedRating", "400"),
            ("shutterSpeedValue", "1/256"),
            ("apertureValue", "4.0"),
            ("flash", "Flash fired, auto mode, red-eye reduction mode"),
            ("gpsLatitude", "33 deg 51' 30.00\" S"),
            ("gpsTimeStamp", "10:30:05.5"),
            ("created", "2021-06-01T12:30:00+02:00"),
            ("lastmodified", "2022-01-02T03:04:05Z"),
        ],
    );
}

#[test]
fn the_application_segments_name_the_kind() {
    let jfif = report("restarts.jpg");
    assert_eq!(
        (jfif.identity().format(), text(jfif.identity().version())),
        ("JPEG File Interchange Format", "1.02")
    );
    let adobe = examine(
        "a.jpg",
        &baseline(&segment(0xee, b"Adobe\0\x64\0\0\0\0\0"), 0),
    );
    assert_eq!(
        (adobe.identity().format(), &*element(&adobe, "colorSpace")),
        ("Raw JPEG Stream", "RGB")
    );
}

#[test]
fn damaged_metadata_is_a_warning_and_the_rest_is_read() {
    let mut tags = metadata::exif_tags();
    tags.0.swap(0, 2);
    let report = examine("a.jpg", &baseline(&jpeg::exif(&tiff::file(&[tags])), 0));
    assert_finding(&report, Verdict::Sound, "exif.irregular");
    assert_eq!(element(&report, "digitalCameraManufacturer"), "Acme");

    assert_warned(
        "a.jpg",
        &baseline(&jpeg::exif(&metadata::exif()[..100]), 0),
        "exif.irregular",
    );
    assert_warned(
        "a.jpg",
        &replaced(&sample("baseline.jpg"), b"</r:Seq>", b"</r:Bag>"),
        "xmp.malformed",
    );
    assert_warned(
        "a.jpg",
        &replaced(&sample("baseline.jpg"), b"FILE\0\x02", b"FILE\0\x03"),
        "icc.malformed",
    );
}

#[test]
fn every_block_must_be_there_and_no_more() {
    assert_sound(&examine("a.jpg", &gray(&BLOCK.repeat(48))));
    assert_damaged("a.jpg", &gray(&BLOCK.repeat(47)), "jpeg.data-missing");
    assert_damaged("a.jpg", &gray(&BLOCK.repeat(51)), "jpeg.data-left-over");
    assert_damaged(
        "a.jpg",
        &gray(&["11", &BLOCK.repeat(48)].concat()),
        "jpeg.corrupt-data",
    );
    assert_damaged(
        "a.jpg",
        &gray(&["00 010 010 010 010 000", &BLOCK.repeat(47)].concat()),
        "jpeg.corrupt-data",
    );
    assert_warned(
        "a.jpg",
        &gray(&(BLOCK.repeat(48) + &"0".repeat(80))),
        "jpeg.padding",
    );
}

#[test]
fn a_full_block_needs_no_end_code_however_long_the_scan() {
    let full = ["01 1", &"001 1".repeat(63)].concat();
    let image = |blocks| {
        file(&[
            tables(),
            frame(0xc0, [400, 400], &[0x11]),
            scan(1, [0, 63, 0], &full.repeat(blocks)),
        ])
    };
    assert_sound(&examine("a.jpg", &image(2500)));
    assert_damaged("a.jpg", &image(2499), "jpeg.data-missing");
}

#[test]
fn restart_markers_must_come_in_turn() {
    assert_sound(&examine("a.jpg", &baseline(&[], 1)));
    assert_damaged(
        "a.jpg",
        &replaced(&baseline(&[], 1), b"\xff\xd3", b"\xff\xd4"),
        "jpeg.bad-restart",
    );
}

#[test]
fn progressive_scans_must_build_on_each_other() {
    let without = |index| file(&[&progressive()[..index], &progressive()[index + 1..]].concat());
    assert_damaged("a.jpg", &without(3), "jpeg.bad-progression");
    assert_warned("a.jpg", &without(5), "jpeg.unrefined");
    let mut short = progressive();
    short[5] = scan(1, [1, 63, 0x10], &"001 1 11 011 0".repeat(22));
    assert_damaged("a.jpg", &file(&short), "jpeg.data-missing");

    let mut limits = Limits::default();
    limits.block_bytes = 100;
    let report = Fits::builder()
        .limits(limits)
        .build()
        .unwrap()
        .examine_bytes("a.jpg", &sample("progressive.jpg"));
    assert_finding(&report.unwrap(), Verdict::NotChecked, "file.limit");
}

#[test]
fn headers_and_tables_are_checked() {
    let (header, data) = (
        frame(0xc0, [WIDTH, HEIGHT], &[0x11]),
        scan(1, [0, 63, 0], &BLOCK.repeat(48)),
    );
    let two_components = frame(0xc0, [WIDTH, HEIGHT], &[0x11, 0x11]);
    for (parts, code) in [
        (vec![header.clone(), data.clone()], "jpeg.missing-table"),
        (vec![tables(), data.clone()], "jpeg.no-image"),
        (
            vec![tables(), two_components, data.clone()],
            "jpeg.no-image",
        ),
        (
            vec![tables(), header.clone(), header.clone(), data.clone()],
            "jpeg.bad-marker",
        ),
        (
            vec![tables(), b"junk".to_vec(), header, data.clone()],
            "jpeg.not-a-marker",
        ),
        (
            vec![tables(), frame(0xc0, [WIDTH, HEIGHT], &[0x51]), data],
            "jpeg.bad-segment",
        ),
    ] {
        assert_damaged("a.jpg", &file(&parts), code);
    }
}

#[test]
fn the_height_can_follow_the_scan() {
    let parts = [
        tables(),
        frame(0xc0, [WIDTH, 0], &[0x11]),
        scan(1, [0, 63, 0], &BLOCK.repeat(48)),
        segment(0xdc, &[0, 48]),
    ];
    let report = examine("a.jpg", &file(&parts));
    assert_eq!(
        (report.verdict(), size(&report)),
        (Verdict::Sound, Some((WIDTH, HEIGHT)))
    );
}

#[test]
fn what_is_not_decoded_is_said() {
    let arithmetic = replaced(&baseline(&[], 2), b"\xff\xc0", b"\xff\xc9");
    assert_finding(
        &examine("a.jpg", &arithmetic),
        Verdict::NotChecked,
        "image.not-decoded",
    );
    let hierarchical = replaced(&baseline(&[], 0), b"\xff\xc0", b"\xff\xde");
    assert_finding(
        &examine("a.jpg", &hierarchical),
        Verdict::NotChecked,
        "file.unsupported",
    );
}

#[test]
fn what_follows_the_image_is_accounted_for() {
    assert_warned(
        "a.jpg",
        &[baseline(&[], 0), b"more".to_vec()].concat(),
        "image.trailing-bytes",
    );
    let pair = sample("stereo.mpo");
    let first_len = pair.len() - baseline(&[], 0).len();
    assert_warned("a.jpg", &pair[..first_len], "jpeg.stale-picture-index");
    assert_damaged("a.jpg", &pair[..first_len + 2], "jpeg.cut-short");
    assert_damaged(
        "a.jpg",
        &[&pair[..first_len], &[0; 16], &pair[first_len + 16..]].concat(),
        "jpeg.no-start",
    );
}

#[test]
fn the_speed_comes_from_the_maker_note_where_exif_has_none() {
    use tiff::{Directory, Value};
    let assert_speed = |make: &str, tags: Directory, note: Value, speed: &str| {
        let root = Directory::of([
            (271, Value::text(make)),
            (34665, Value::Directory(tags.with(37500, note))),
        ]);
        let mut block = tiff::file(&[root]);
        // The builder writes a pointer to a directory; a note is that directory as bytes of no type.
        if let Some(at) = block
            .windows(8)
            .position(|entry| entry == b"\x7c\x92\x04\0\x01\0\0\0")
        {
            (block[at + 2], block[at + 4]) = (7, 18);
        }
        let report = examine("a.jpg", &baseline(&jpeg::exif(&block), 0));
        assert_sound(&report);
        assert_elements(&report, &[("isoSpeedRating", speed)]);
    };
    let canon =
        |tag, values: &[usize]| Value::Directory(Directory::of([(tag, Value::shorts(values))]));
    let nikon = tiff::file(&[Directory::of([(2, Value::shorts(&[0, 200]))])]);
    let nikon = Value::bytes(7, &[&b"Nikon\0\x02\x10\0\0"[..], &nikon].concat());
    let bare = || metadata::exif_directory().without(34855);
    assert_speed("NIKON", bare(), nikon.clone(), "200");
    assert_speed("NIKON", metadata::exif_directory(), nikon, "400");
    assert_speed("Canon", bare(), canon(1, &[17; 17]), "100");
    assert_speed("Canon", bare(), canon(1, &[0x4000 + 80; 17]), "80");
    assert_speed("Canon", bare(), canon(4, &[6, 32, 128]), "100");
    assert_speed("Acme", bare(), canon(1, &[17; 17]), "");
}

#[test]
fn values_that_readers_pass_over_are_warnings() {
    let short_jfif = baseline(&segment(0xe0, b"JFIF\0\x01"), 0);
    assert_warned("a.jpg", &short_jfif, "jpeg.bad-application-segment");
    let no_band = [
        tables(),
        frame(0xc0, [WIDTH, HEIGHT], &[0x11]),
        scan(1, [0, 0, 0], &BLOCK.repeat(48)),
    ];
    assert_warned("a.jpg", &file(&no_band), "jpeg.ignored-values");
}

#[test]
fn zeros_over_the_end_of_the_data_are_not_padding() {
    // Zeros decode to empty blocks, so the picture completes before they run out.
    let wiped = BLOCK.repeat(8) + &"0".repeat(40 * 18);
    assert_damaged("a.jpg", &gray(&wiped), "jpeg.data-left-over");
    assert_sound(&examine("a.jpg", &gray(&"00 000".repeat(48))));
    let blank_table = replaced(&gray(&BLOCK.repeat(48)), &[1; 64], &[0; 64]);
    assert_damaged("a.jpg", &blank_table, "jpeg.missing-table");
}

#[test]
fn exif_can_hold_utf_8_and_point_with_the_type_ifd() {
    let tags = metadata::exif_tags().with(271, tiff::Value::bytes(129, "Acmé\0".as_bytes()));
    let block = replaced(&tiff::file(&[tags]), b"\x69\x87\x04\0", b"\x69\x87\x0d\0");
    let report = examine("a.jpg", &baseline(&jpeg::exif(&block), 0));
    assert_elements(
        &report,
        &[
            ("digitalCameraManufacturer", "Acmé"),
            ("isoSpeedRating", "400"),
        ],
    );
}

#[test]
fn a_long_trailer_does_not_change_the_puid() {
    let exif = jpeg::exif(&metadata::exif());
    for (segments, puid) in [
        (exif.clone(), "fmt/1507"),
        ([jpeg::jfif(), exif].concat(), "fmt/44"),
        (vec![], "fmt/41"),
    ] {
        for trailer in [0, 1 << 20] {
            let report = examine(
                "a.jpg",
                &[baseline(&segments, 0), vec![7; trailer]].concat(),
            );
            assert_eq!(report.identity().puid(), Some(puid), "{trailer}");
        }
    }
}
