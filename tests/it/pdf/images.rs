//! Images are parts: their damage is the document's.

use fits::{Depth, Fits, FitsOutput, Impact, Verdict};

use crate::samples::image::{HEIGHT, WIDTH, big, bits, boxed, jpeg};
use crate::samples::pdf::codings::{BILEVEL, GROUP_4, jbig2, jbig2_fax, jbig2_segment, white_rows};
use crate::samples::pdf::{PAGE, Pdf, deflate, stream};
use crate::support::{assert_finding, assert_sound, codes, examine};

fn with_image(filter: &str, data: &[u8]) -> Vec<u8> {
    let entries = format!(
        "/Subtype/Image/Width 16/Height 16/BitsPerComponent 8/ColorSpace/DeviceGray/Filter{filter}"
    );
    Pdf::one_page()
        .change(PAGE, "/Resources<<", "/Resources<</XObject<</I 12 0 R>>")
        .set(12, stream(&entries, data))
        .with_table()
}

#[test]
fn a_jpeg_that_is_cut_or_wiped_damages_the_document_and_is_named_by_page_and_object() {
    let whole = jpeg::baseline(&[], 0);
    let plain = |data: &[u8]| with_image("/DCTDecode", data);
    let deflated = |data: &[u8]| with_image("[/FlateDecode/DCTDecode]", &deflate(data));
    for build in [plain, deflated] {
        assert_sound(&examine("a.pdf", &build(&whole)));
        for damaged in [&whole[..whole.len() - 5], &vec![0; whole.len()]] {
            let report = examine("a.pdf", &build(damaged));
            assert_eq!(
                (report.verdict(), report.impact()),
                (Verdict::Damaged, Some(Impact::Lost))
            );
            let finding = &report.findings()[0];
            assert!(finding.code().starts_with("jpeg."), "{finding}");
            assert!(
                finding.text().starts_with("In page 1, image object 12: "),
                "{finding}"
            );
        }
    }
}

#[test]
fn a_sites_list_of_extensions_for_a_tool_does_not_keep_it_from_parts() {
    let fits = Fits::builder()
        .tool_extensions("fits-jpeg", &["jpg"], &[])
        .build()
        .unwrap();
    let report = fits
        .examine_bytes("a.pdf", &with_image("/DCTDecode", &[0; 99]))
        .unwrap();
    assert_eq!(report.verdict(), Verdict::Damaged);
}

fn image(entries: &str, data: &[u8]) -> FitsOutput {
    let pdf = Pdf::one_page().with_object(12, &format!("/Subtype/Image{entries}"), data);
    examine("a.pdf", &pdf.with_table())
}

#[test]
fn a_jpeg_may_have_stray_bytes_and_no_end_marker() {
    let whole = jpeg::baseline(&[], 0);
    let report = |data: &[u8]| examine("a.pdf", &with_image("/DCTDecode", data));
    let with_strays = |strays: &[u8]| [&whole[..2], &jpeg::jfif(), strays, &whole[2..]].concat();
    assert_eq!(codes(&report(&[&whole[..], b"\r\n"].concat())), [""; 0]);
    for untidy in [
        whole[..whole.len() - 2].to_vec(),
        [b"\r\n", &whole[..]].concat(),
        with_strays(b"ab"),
    ] {
        assert_finding(&report(&untidy), Verdict::Sound, "pdf.odd-image");
    }
    let wiped = [&whole[..whole.len() - 3], &[0; 600]].concat();
    for damaged in [wiped, with_strays(&[b'a'; 512])] {
        assert_eq!(report(&damaged).verdict(), Verdict::Damaged);
    }
}

#[test]
fn a_progressive_jpeg_with_no_end_marker_must_have_all_its_passes() {
    let report = |count: usize, end: &[u8]| {
        let passes = jpeg::progressive()[..count].concat();
        examine(
            "a.pdf",
            &with_image("/DCTDecode", &[b"\xff\xd8", &passes[..], end].concat()),
        )
    };
    assert_finding(&report(6, b""), Verdict::Sound, "pdf.odd-image");
    for count in 3..6 {
        assert_sound(&report(count, b"\xff\xd9"));
        assert_finding(&report(count, b""), Verdict::Damaged, "pdf.bad-image");
    }
}

#[test]
fn the_height_in_the_pdf_counts_where_a_scanner_left_that_of_the_jpeg_open() {
    let report = |in_jpeg: usize, in_pdf: usize, after_data: &[u8]| {
        let data = jpeg::file(&[
            jpeg::tables(),
            jpeg::frame(0xc0, [WIDTH, in_jpeg], &[0x11]),
            jpeg::scan(1, [0, 63, 0], &jpeg::BLOCK.repeat(WIDTH * HEIGHT / 64)),
            after_data.to_vec(),
        ]);
        image(
            &format!("/Width {WIDTH}/Height {in_pdf}/Filter/DCTDecode"),
            &data,
        )
    };
    let line_count = jpeg::segment(0xdc, &big(2, &[HEIGHT]));
    for in_jpeg in [0, 65_000] {
        for after_data in [&[][..], &line_count] {
            assert_finding(
                &report(in_jpeg, HEIGHT, after_data),
                Verdict::Sound,
                "pdf.odd-image",
            );
        }
        assert_eq!(
            report(in_jpeg, 2 * HEIGHT, &[]).impact(),
            Some(Impact::Lost)
        );
    }
    assert_eq!(codes(&report(HEIGHT, HEIGHT / 2, &[])), [""; 0]);
}

#[test]
fn jpeg_2000_is_a_part_with_or_without_its_boxes() {
    let report = |data: &[u8]| examine("a.pdf", &with_image("/JPXDecode", data));
    let boxed = |codestream: &[u8]| boxed::jp2(b"jp2 ", &boxed::jp2_header(), codestream);
    let (whole, half) = (boxed::codestream(2), boxed::codestream(1));
    assert_sound(&report(&whole));
    assert_sound(&report(&boxed(&whole)));
    assert_finding(
        &report(&boxed(&half)),
        Verdict::Damaged,
        "j2k.tiles-missing",
    );
    assert_eq!(report(&[0; 99]).impact(), Some(Impact::Lost));
    let misbranded = boxed::jp2(b"jp3 ", &boxed::jp2_header(), &whole);
    assert_finding(&report(&misbranded), Verdict::Sound, "file.part-irregular");
}

#[test]
fn bare_samples_must_fill_the_picture() {
    for (entries, row_len) in [
        ("/ImageMask true", 2),
        ("/BitsPerComponent 4/ColorSpace/DeviceRGB", 14),
        ("/BitsPerComponent 16/ColorSpace/DeviceCMYK", 72),
        (
            "/BitsPerComponent 8/ColorSpace[/Indexed/DeviceRGB 0<000000>]",
            9,
        ),
        ("/BitsPerComponent 8/ColorSpace[/ICCBased<</N 4>>]", 36),
        (
            "/BitsPerComponent 8/ColorSpace[/DeviceN[/A/B]/DeviceGray null]",
            18,
        ),
    ] {
        let entries = format!("/Width 9/Height 20{entries}");
        let packed = |len| {
            image(
                &format!("{entries}/Filter/FlateDecode"),
                &deflate(&vec![1; len]),
            )
        };
        let plain = |len| image(&entries, &vec![1; len]);
        for report in [&packed as &dyn Fn(usize) -> FitsOutput, &plain] {
            assert_eq!(codes(&report(20 * row_len)), [""; 0]);
            assert_eq!(codes(&report(20 * row_len + 3)), [""; 0]);
            assert_finding(&report(20 * row_len - 1), Verdict::Sound, "pdf.odd-image");
            assert_finding(&report(19 * row_len - 1), Verdict::Damaged, "pdf.bad-image");
        }
    }
    assert_finding(&image("/Width 9", b"x"), Verdict::Damaged, "pdf.bad-image");
}

#[test]
fn every_row_of_a_fax_image_is_decoded() {
    let group_4 = |data: &[u8]| image(&format!("{BILEVEL}{GROUP_4}"), data);
    let group_3 = |row: &str, parameters: &str| {
        let entries =
            format!("{BILEVEL}/Filter/CCITTFaxDecode/DecodeParms<</Columns 16{parameters}>>");
        image(&entries, &bits(&row.repeat(16)))
    };
    let (white_16, white_17, line_end) = ("101010", "101011", "000000000001");
    for sound in [
        group_4(&white_rows(16)),
        group_4(&white_rows(16)[..2]),
        group_4(&white_rows(999)),
        group_3(white_16, ""),
        group_3(&format!("{white_16}00"), "/EncodedByteAlign true"),
        group_3(&format!("{line_end}1{white_16}"), "/K 4"),
    ] {
        assert_eq!(
            (codes(&sound), sound.depth()),
            (vec![], Some(Depth::Checksums))
        );
    }
    let bad_rows = format!("{line_end}{white_17}");
    let kept = group_3(&bad_rows, "/EndOfLine true/DamagedRowsBeforeError 16");
    assert_eq!(kept.depth(), Some(Depth::Structure));
    for damaged in [
        group_4(&white_rows(9)),
        group_4(&[0xff]),
        group_4(&[0; 99]),
        group_4(&[&[0xff; 3][..], &[0x02; 99]].concat()),
        group_3(&bad_rows, "/EndOfLine true"),
    ] {
        assert_finding(&damaged, Verdict::Damaged, "pdf.bad-image");
    }
}

#[test]
fn the_segments_of_jbig2_must_account_for_its_bytes() {
    let report = |data: &[u8]| image(&format!("{BILEVEL}/Filter/JBIG2Decode"), data);
    let arithmetic = |coded: &[u8]| {
        jbig2(
            38,
            &[],
            &[&[0; 9], &[0x55; 40][..], coded, &[0x55; 9], b"\xff\xac"].concat(),
        )
    };
    let whole = jbig2_fax(&white_rows(16));
    for sound in [
        whole.clone(),
        [&whole[..], b"\n"].concat(),
        arithmetic(b"\xff\x7f"),
    ] {
        assert_eq!(report(&sound).depth(), Some(Depth::Structure));
    }
    for damaged in [
        whole[..whole.len() - 1].to_vec(),
        whole[30..].to_vec(),
        vec![0; 99],
        jbig2(37, &[], &[1]),
        arithmetic(b"\xff\x90"),
        arithmetic(&[0; 512]),
    ] {
        assert_finding(&report(&damaged), Verdict::Damaged, "pdf.bad-image");
    }
}

#[test]
fn jbig2_text_needs_the_symbols_that_pages_share() {
    let entries =
        format!("/Subtype/Image{BILEVEL}/Filter/JBIG2Decode/DecodeParms<</JBIG2Globals 13 0 R>>");
    let page = Pdf::one_page().with_object(12, &entries, &jbig2(6, &[0], &[0; 8]));
    let symbols = jbig2_segment(0, 0, &[], &[0; 18]);
    let report = |shared: &[u8]| {
        examine(
            "a.pdf",
            &page.clone().set(13, stream("", shared)).with_table(),
        )
    };
    assert_sound(&report(&symbols));
    for damaged in [report(&symbols[..20]), examine("a.pdf", &page.with_table())] {
        assert_finding(&damaged, Verdict::Damaged, "pdf.bad-image");
    }
}

#[cfg(feature = "decoders")]
#[test]
fn a_deep_check_decodes_jbig2() {
    let fits = Fits::builder().deep(true).build().unwrap();
    let pdf = |data: &[u8]| with_image("/JBIG2Decode", data);
    let deep = |data: &[u8]| fits.examine_bytes("a.pdf", &pdf(data)).unwrap();
    // The page's instructions have only a checksum.
    assert_eq!(
        deep(&jbig2_fax(&white_rows(16))).depth(),
        Some(Depth::Checksums)
    );
    let garbled = jbig2_fax(&[0xf0, 0x01, 0x00, 0x00]);
    assert_sound(&examine("a.pdf", &pdf(&garbled)));
    assert_finding(&deep(&garbled), Verdict::Damaged, "pdf.bad-image");
    let unknown_extension = jbig2_segment(3, 62, &[], &[0x80, 0, 0, 9]);
    let report = deep(&[jbig2_fax(&white_rows(16)), unknown_extension].concat());
    assert_eq!(report.depth(), Some(Depth::Structure));
}

#[cfg(feature = "decoders")]
#[test]
fn decoding_jbig2_never_uses_up_the_work_that_other_checks_need() {
    const ROWS: usize = 8192;
    let size = big(4, &[65_000, ROWS, 0, 0]);
    let page = jbig2_segment(1, 48, &[], &[&size[..], &[0; 3]].concat());
    let region = jbig2_segment(
        2,
        38,
        &[],
        &[&size[..], &[0, 1], &white_rows(ROWS)].concat(),
    );
    let pdf = with_image("/JBIG2Decode", &[page, region].concat());
    for (work, depth) in [(1_000_000, Depth::Checksums), (500, Depth::Structure)] {
        let mut limits = fits::Limits::default();
        limits.work = work;
        let fits = Fits::builder().deep(true).limits(limits).build().unwrap();
        assert_eq!(
            fits.examine_bytes("a.pdf", &pdf).unwrap().depth(),
            Some(depth)
        );
    }
}
