//! JPEG 2000, HEIF and AVIF.

use super::*;
use crate::samples::image::boxed::{atom, avif, codestream, heic, jp2, jp2_header};
use crate::samples::image::metadata;

#[test]
fn jpeg_2000_gives_its_coding_parameters() {
    let names = ["tiled.jp2", "tiled.jpx", "bare.j2k"]
        .map(|name| report(name).identity().format().to_owned());
    assert_eq!(
        names,
        ["JPEG 2000 JP2", "JPEG 2000 JPX", "JPEG 2000 Codestream"]
    );
    assert_elements(
        &report("tiled.jp2"),
        &[
            ("colorSpace", "sRGB"),
            ("tileWidth", "32"),
            ("qualityLayers", "3"),
            ("resolutionLevels", "2"),
            ("bitsPerSample", "8 8 8"),
            ("xSamplingFrequency", "120"),
            ("imageProducer", "Zoë Ash"),
        ],
    );
}

#[test]
fn a_jp2_cut_inside_its_header_is_still_jp2() {
    let report = examine("nameless", &sample("tiled.jp2")[..55]);
    assert_finding(&report, Verdict::Damaged, "box.cut-short");
    assert_eq!(report.identity().format(), "JPEG 2000 JP2");
    assert_eq!(report.file_status().well_formed.value(), Some(&false));
    assert!(
        report
            .findings()
            .iter()
            .all(|finding| finding.offset().is_some())
    );
}

#[test]
fn the_boxes_of_jp2_are_checked() {
    let [image, color, resolution] = jp2_header().try_into().unwrap();
    let with_header = |boxes: &[&Vec<u8>]| {
        jp2(
            b"jp2 ",
            &boxes.iter().copied().cloned().collect::<Vec<_>>(),
            &codestream(2),
        )
    };
    let profiled = |method, profile: &[u8]| {
        with_header(&[&image, &atom(b"colr", &[&[method, 0, 0], profile])])
    };
    let with = |old: &[u8], new: &[u8]| replaced(&sample("tiled.jp2"), old, new);
    assert_sound(&examine("a.jp2", &profiled(2, &metadata::profile())));
    for (bytes, code) in [
        (with(b"\x87\n", b"\x87\r"), "jp2.bad-signature"),
        (with(b"jp2c", b"free"), "jp2.missing-box"),
        (with_header(&[&image]), "jp2.missing-box"),
        (
            with_header(&[&resolution, &image, &color]),
            "jp2.misplaced-box",
        ),
        (
            with(b"ihdr\0\0\0\x30", b"ihdr\0\0\0\x31"),
            "jp2.header-mismatch",
        ),
        (with(&[0, 3, 7, 7], &[0, 3, 8, 7]), "jp2.header-mismatch"),
        (with(b"</r:Seq>", b"</r:Bag>"), "jp2.bad-box"),
        (profiled(2, &[0; 4]), "jp2.bad-box"),
        (profiled(3, &metadata::profile()), "jp2.bad-box"),
        (
            profiled(2, &replaced(&metadata::profile(), b"mntr", b"prtr")),
            "jp2.bad-box",
        ),
    ] {
        assert_damaged("a.jp2", &bytes, code);
    }
}

#[test]
fn the_codestream_is_checked() {
    let with = |old: &[u8], new: &[u8]| replaced(&codestream(2), old, new);
    for (bytes, code) in [
        (codestream(1), "j2k.tiles-missing"),
        (with(&[7, 1, 1], &[7, 0, 1]), "j2k.bad-size"),
        (with(b"\xff\x5c", b"\xff\x6f"), "j2k.missing-segment"),
        (with(b"\xff\x5c", b"\x00\x5c"), "j2k.bad-marker"),
        (with(&[2, 4, 4], &[2, 5, 4]), "j2k.bad-segment"),
        (with(b"\xff\xd9", b""), "j2k.cut-short"),
        (with(b"by hand", b"by\0hand"), "j2k.bad-segment"),
        (
            with(b"\xff\x90\0\x0a\0\x01", b"\xff\x90\0\x0a\0\x02"),
            "j2k.bad-tile-part",
        ),
        (with(b"\xff\x93\0", b"\xff\x93"), "j2k.bad-tile-part"),
        (with(b"\xff\x93\0\0", b"\xff\x93\xff\xe0"), "j2k.bad-packet"),
    ] {
        assert_damaged("a.j2k", &bytes, code);
    }
}

#[test]
fn heif_reports_the_primary_item_as_its_properties_show_it() {
    let common = [
        ("orientation", "normal, rotated cw 90°"),
        ("digitalCameraManufacturer", "Acme"),
    ];
    let (heic, avif) = (report("photo.heic"), report("photo.avif"));
    assert_elements(
        &heic,
        &[
            common,
            [("bitsPerSample", "10 10 10"), ("YCbCrSubSampling", "2 2")],
        ]
        .concat(),
    );
    assert_elements(
        &avif,
        &[
            common,
            [("compressionScheme", "AV1"), ("YCbCrSubSampling", "1 1")],
        ]
        .concat(),
    );
    assert_eq!(avif.identity().mime_type(), "image/avif");
}

#[test]
fn heif_items_are_checked() {
    let with = |old: &[u8], new: &[u8]| replaced(&sample("photo.heic"), old, new);
    for (bytes, code) in [
        (heic(&[0, 0, 0, 4, 0x26, 1, 0xaf]), "heif.data-corrupt"),
        (
            heic(&[&[0, 0, 2, 3, 0x26, 1, 0xaf][..], &[0; 512]].concat()),
            "heif.data-corrupt",
        ),
        (heic(&[0; 8]), "heif.data-corrupt"),
        (
            replaced(&sample("photo.avif"), &[0x32, 2], &[0x32, 3]),
            "heif.data-corrupt",
        ),
        (
            with(b"pitm\0\0\0\0\0\x01", b"pitm\0\0\0\0\0\x07"),
            "heif.bad-item",
        ),
        (with(b"hvcC", b"free"), "heif.bad-item"),
        (with(b"hvcC\x01", b"hvcC\0"), "heif.bad-item"),
        (
            with(b"ispe\0\0\0\0\0\0\0\x40", b"ispe\0\0\0\0\0\0\0\0"),
            "heif.bad-item",
        ),
        (
            heic(&[0, 0, 0, 7, 0x26, 1, 0xaf, 0, 0, 0, 0xaf]),
            "heif.data-corrupt",
        ),
        (
            avif(&[&[0x32, 0x81, 4][..], &[0; 512], &[1]].concat()),
            "heif.data-corrupt",
        ),
        (with(b"iloc", b"free"), "heif.missing-box"),
        (sample("photo.heic")[..400].to_vec(), "heif.data-outside"),
    ] {
        assert_damaged("a.heic", &bytes, code);
    }
}

#[test]
fn an_item_too_large_to_hold_is_checked_in_outline() {
    let within = |len: u32, filling| {
        let units = [&len.to_be_bytes()[..], &[0x26, 1], &[filling; 4998]].concat();
        crate::support::examine_within(&[("block_bytes", 4000)], false, &heic(&units))
    };
    assert_finding(&within(5000, 7), Verdict::Sound, "heif.image-too-large");
    assert_finding(&within(5001, 7), Verdict::Damaged, "heif.data-corrupt");
    assert_finding(&within(5000, 0), Verdict::Damaged, "heif.data-corrupt");
}
