use fits::Verdict;

use super::*;
use crate::samples::image::tiff::{
    Directory, Value, big_file, compressed, dng, fax, file, gray, jpeg, lzw,
};
use crate::samples::image::{deflate, metadata};

fn page() -> Directory {
    gray(WIDTH, HEIGHT)
}

#[track_caller]
fn assert_faults(cases: impl IntoIterator<Item = (Directory, &'static str)>) {
    for (directory, code) in cases {
        assert_damaged("a.tif", &file(std::slice::from_ref(&directory)), code);
        assert_damaged("a.tif", &big_file(&[page(), directory]), code);
    }
}

#[test]
fn the_primary_image_is_the_first_that_is_not_a_reduction() {
    let layer = gray(16, 12).with(254, Value::longs(&[1]));
    for pages in [
        vec![page(), layer.clone()],
        vec![layer.clone(), page()],
        vec![page().with(330, Value::Directory(layer))],
    ] {
        let report = examine("a.tif", &file(&pages));
        assert_eq!(
            (report.verdict(), size(&report)),
            (Verdict::Sound, Some((WIDTH, HEIGHT)))
        );
        assert!(!report.to_xml().contains("CONFLICT"));
    }
}

#[test]
fn of_two_pages_the_first_is_reported_once() {
    let at = |dpi| {
        page()
            .with(282, Value::fractions(&[(dpi, 1)]))
            .with(283, Value::fractions(&[(dpi, 1)]))
    };
    let report = examine("a.tif", &file(&[at(600), at(72)]));
    assert_elements(
        &report,
        &[
            ("xSamplingFrequency", "600"),
            ("samplingFrequencyUnit", "in."),
        ],
    );
    assert_eq!(report.to_xml().matches("<xSamplingFrequency").count(), 1);
}

#[test]
fn an_exif_directory_costs_neither_the_puid_nor_the_verdict() {
    let tags = metadata::exif_tags()
        .0
        .into_iter()
        .fold(page(), |page, (tag, value)| page.with(tag, value));
    let report = examine(
        "a.tif",
        &file(&[tags.with(34675, Value::bytes(7, &metadata::profile()))]),
    );
    assert_sound(&report);
    assert_eq!(
        (
            report.identity().format(),
            report.identity().puid().is_some()
        ),
        ("TIFF EXIF", true)
    );
    assert_elements(
        &report,
        &[
            ("fNumber", "2.8"),
            ("gpsLatitudeRef", "S"),
            ("iccProfileName", "Studio RGB"),
        ],
    );
}

#[test]
fn a_device_with_no_exposure_is_a_scanner() {
    let report = examine(
        "a.tif",
        &file(&[page().with(272, Value::bytes(2, b"Caf\xe9 9000\0"))]),
    );
    assert_elements(
        &report,
        &[
            ("scannerModelName", "Café 9000"),
            ("digitalCameraModelName", ""),
            ("version", "4.0"),
        ],
    );
}

#[test]
fn raw_files_report_the_sensor_and_not_the_thumbnail() {
    let report = report("raw.dng");
    assert_eq!(
        (
            report.identity().format(),
            text(report.identity().version())
        ),
        ("Digital Negative (DNG)", "1.4")
    );
    assert_elements(
        &report,
        &[
            ("colorSpace", "CFA"),
            ("cfaPattern2", "0 1 1 2"),
            ("digitalCameraManufacturer", "Acme"),
        ],
    );
    assert_damaged("a.dng", &file(&[dng().without(50708)]), "tiff.missing-tag");

    let makers = file(&[dng().without(50706)]);
    assert_finding(
        &examine("a", &makers),
        Verdict::NotChecked,
        "file.unsupported",
    );
    assert_eq!(size(&examine("a", &makers)), Some((WIDTH, HEIGHT)));
    assert_damaged("a", &makers[..makers.len() - 100], "tiff.data-outside");
}

#[test]
fn changed_first_bytes_and_a_cut_value_are_not_well_formed() {
    let changed = examine("a.tif", &replaced(&sample("plain.tif"), b"II", b"\x01\x02"));
    assert_finding(&changed, Verdict::Damaged, "tiff.bad-header");
    assert_eq!(size(&changed), Some((WIDTH, HEIGHT)));
    let whole = file(&[page().with(305, Value::text("Scanning software"))]);
    let cut = examine("a.tif", &whole[..whole.len() - 5]);
    assert_finding(&cut, Verdict::Damaged, "tiff.value-outside");
    assert_eq!(
        (cut.identity().mime_type(), cut.findings()[0].offset()),
        ("image/tiff", Some(10 + 8 * 12))
    );
    assert_eq!(
        [changed, cut].map(|report| report.file_status().well_formed.value().copied()),
        [Some(false); 2]
    );
}

#[test]
fn a_circle_of_directories_ends() {
    let mut bytes = sample("plain.tif");
    bytes[10 + 8 * 12] = 8;
    assert_damaged("a.tif", &bytes, "tiff.directory-loop");
}

#[test]
fn tags_are_checked() {
    let mut unordered = page();
    unordered.0.swap(0, 1);
    assert_faults([
        (unordered, "tiff.tag-order"),
        (page().without(262), "tiff.missing-tag"),
        (page().without(279), "tiff.missing-tag"),
        (page().with_short(262, 3), "tiff.missing-tag"),
        (
            page().with_short(322, 16).with_short(323, 16),
            "tiff.missing-tag",
        ),
        (page().with_short(256, 0), "tiff.bad-value"),
        (page().with_short(262, 2), "tiff.bad-value"),
        (page().with_short(282, 72), "tiff.wrong-type"),
        (
            page().with(34665, Value::longs(&[1 << 20])),
            "tiff.directory-outside",
        ),
    ]);
    assert_warned(
        "a.tif",
        &file(&[page().with(306, Value::text("last May"))]),
        "tiff.odd-value",
    );
    assert_warned(
        "a.tif",
        &file(&[page().with(65000, Value::bytes(99, &[1]))]),
        "tiff.unknown-type",
    );
}

#[test]
fn strips_must_hold_the_whole_picture() {
    const PIXELS: usize = WIDTH * HEIGHT;
    let mut flipped = deflate(&[7; PIXELS]);
    *flipped.last_mut().unwrap() ^= 1;
    assert_faults([
        (page().with_short(278, 24), "tiff.parts-missing"),
        (
            page().with(279, Value::longs(&[1 << 20])),
            "tiff.data-outside",
        ),
        (compressed(1, vec![7; PIXELS - 1]), "tiff.data-short"),
        (compressed(5, lzw(PIXELS - 1)), "tiff.data-short"),
        (compressed(5, lzw(PIXELS + 9)), "tiff.data-corrupt"),
        (
            compressed(5, vec![0x80, 0x7f, 0xff, 0xff]),
            "tiff.data-corrupt",
        ),
        (compressed(8, deflate(&[7; PIXELS - 1])), "tiff.data-short"),
        (compressed(8, flipped), "tiff.data-corrupt"),
        (
            compressed(32773, [193, 7].repeat(HEIGHT - 1)),
            "tiff.data-short",
        ),
        (fax(HEIGHT - 1), "tiff.data-short"),
        (
            fax(HEIGHT).with_strip(vec![0xf0, 0x2f, 0xff]),
            "tiff.data-corrupt",
        ),
        (jpeg().with_short(256, WIDTH + 16), "tiff.data-short"),
    ]);
    let undecoded = file(&[compressed(50000, vec![1; 9])]);
    assert_finding(
        &examine("a.tif", &undecoded),
        Verdict::NotChecked,
        "image.not-decoded",
    );
}

#[test]
fn early_lzw_starts_from_the_low_bit() {
    let codes = [256, 7, 258, 259, 257]
        .into_iter()
        .rev()
        .fold(0_u64, |bits, code| bits << 9 | code);
    let row = |width| {
        file(&[gray(width, 1)
            .with_short(259, 5)
            .with_strip(codes.to_le_bytes().to_vec())])
    };
    assert_sound(&examine("a.tif", &row(6)));
    assert_damaged("a.tif", &row(7), "tiff.data-short");
}

#[test]
fn subsampling_tiles_and_bit_order_change_what_is_needed() {
    let ycbcr = |len| {
        jpeg()
            .with_short(259, 1)
            .with(530, Value::shorts(&[2, 1]))
            .with_strip(vec![7; len])
    };
    let tiled = |len| {
        let tile = page()
            .without(273)
            .without(279)
            .with_short(322, 80)
            .with_short(323, 64);
        tile.with(324, Value::Data(vec![7; len]))
            .with(325, Value::longs(&[len]))
    };
    let reversed = compressed(
        5,
        lzw(WIDTH * HEIGHT)
            .iter()
            .map(|byte| byte.reverse_bits())
            .collect(),
    )
    .with_short(266, 2);
    for directory in [ycbcr(WIDTH * HEIGHT * 2), tiled(80 * 64), reversed] {
        assert_sound(&examine("a.tif", &file(&[directory])));
    }
    assert_faults([
        (ycbcr(WIDTH * HEIGHT * 2 - 1), "tiff.data-short"),
        (tiled(80 * 64 - 1), "tiff.data-short"),
    ]);
}

#[test]
fn a_final_page_of_tiff_it_has_its_images_in_other_files() {
    let placed = page()
        .with(270, Value::text("cover.ct"))
        .with(273, Value::longs(&[0]))
        .with(279, Value::longs(&[0]));
    let final_page = page().with(254, Value::longs(&[8]));
    assert_warned(
        "a.tif",
        &file(&[final_page, placed.clone()]),
        "tiff.image-elsewhere",
    );
    assert_damaged("a.tif", &file(&[page(), placed]), "tiff.data-short");
}

#[test]
fn samples_can_be_interleaved_by_line() {
    let inks = |planar| {
        page()
            .with_short(262, 5)
            .with_short(277, 4)
            .with_short(284, planar)
    };
    assert_sound(&examine(
        "a.tif",
        &file(&[inks(32768).with_strip(vec![7; 4 * WIDTH * HEIGHT])]),
    ));
    assert_faults([
        (inks(32768), "tiff.data-short"),
        (inks(3), "tiff.bad-value"),
    ]);
}

#[test]
fn harmless_deviations_are_warnings() {
    let mut unordered = metadata::exif_directory();
    unordered.0.swap(0, 1);
    let tagged = page().with(34665, Value::Directory(unordered));
    assert_warned("a.tif", &file(&[tagged]), "tiff.metadata-tag-order");

    let spare = page()
        .with(273, Value::longs(&[8, 8]))
        .with(279, Value::longs(&[WIDTH * HEIGHT; 2]));
    let padded = [file(&[spare]), vec![0; WIDTH * HEIGHT]].concat();
    assert_warned("a.tif", &padded, "tiff.parts-to-spare");

    // A copy of the directory, at an odd offset.
    let mut moved = sample("plain.tif");
    let (start, directory) = (moved.len() + 1, moved[8..14 + 8 * 12].to_vec());
    moved.extend([vec![0], directory].concat());
    moved[4..8].copy_from_slice(&(start as u32).to_le_bytes());
    assert_warned("a.tif", &moved, "tiff.unaligned");

    let packet = Value::bytes(1, &vec![b' '; (3 << 20) + 1]);
    assert_warned(
        "a.tif",
        &file(&[page().with(700, packet)]),
        "image.metadata-too-large",
    );
}

#[test]
fn tiles_off_the_grid_break_only_a_rule() {
    let tiled = page()
        .without(273)
        .without(279)
        .with_short(322, WIDTH)
        .with_short(323, 50)
        .with(324, Value::Data(vec![7; WIDTH * 50]))
        .with(325, Value::longs(&[WIDTH * 50]));
    assert_faults([(tiled, "tiff.bad-value")]);
}

#[test]
fn tags_must_agree_with_each_other() {
    let deflated =
        |bits| compressed(8, deflate(&vec![7; WIDTH * HEIGHT * bits / 8])).with_short(258, bits);
    let rgb = || {
        page()
            .with_short(262, 2)
            .with_short(277, 3)
            .with_strip(vec![7; 3 * WIDTH * HEIGHT])
    };
    assert_faults(
        [
            deflated(8).with_short(317, 7),
            deflated(4).with_short(317, 2),
            deflated(32).with_short(317, 3),
            page().with_short(262, 6),
            page().with_short(262, 77),
            page().with_short(284, 7),
            page().with_short(339, 9),
            page().with_short(339, 3),
            page().with_short(338, 1),
            page().with(256, Value::shorts(&[WIDTH, WIDTH])),
            rgb().with_short(338, 2),
            rgb().with_short(262, 1).with(338, Value::shorts(&[0, 3])),
            rgb().with(258, Value::shorts(&[8, 8])),
            fax(HEIGHT).with_short(258, 8),
            jpeg().with_short(258, 12),
            jpeg().with_short(262, 1).with_short(277, 1),
        ]
        .map(|directory| (directory, "tiff.bad-value")),
    );
    for directory in [
        deflated(16).with_short(317, 2),
        deflated(32).with_short(317, 3).with_short(339, 3),
        page().with_short(317, 7),
        rgb().with_short(262, 1).with(338, Value::shorts(&[0, 2])),
    ] {
        assert_sound(&examine("a.tif", &file(&[directory])));
    }
}

#[test]
fn runs_should_end_with_their_rows() {
    let two_rows_each = compressed(32773, [129, 7].repeat(HEIGHT / 2));
    assert_warned("a.tif", &file(&[two_rows_each]), "tiff.runs-cross-rows");
}
