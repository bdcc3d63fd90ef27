//! Font programs and attachments.

use fits::{Depth, FitsOutput, Impact, Verdict};
use md5::{Digest, Md5};

use crate::samples::image::jpeg;
use crate::samples::pdf::codings::hex;
use crate::samples::pdf::{CATALOG, FONT, Pdf, deflate, fonts, replace, stream};
use crate::support::{assert_finding, assert_sound, codes, examine};

/// Stored plain, and compressed.
fn with_font(program: &[u8]) -> [FitsOutput; 2] {
    [
        stream("", program),
        stream("/Filter/FlateDecode", &deflate(program)),
    ]
    .map(|program| {
        let pdf = Pdf::one_page().add(FONT, "/FontDescriptor<</FontFile2 7 0 R>>");
        examine("a.pdf", &pdf.set(7, program).with_table())
    })
}

fn overwritten(mut data: Vec<u8>, at: usize, bytes: &[u8]) -> Vec<u8> {
    data[at..at + bytes.len()].copy_from_slice(bytes);
    data
}

fn programs() -> [Vec<u8>; 3] {
    [
        fonts::true_type_of(100),
        fonts::compact_of(100),
        fonts::type_1(),
    ]
}

#[test]
fn whole_fonts_give_no_finding() {
    let type_1 = fonts::type_1();
    let (clear, cipher) = type_1.split_at(memchr::memmem::find(&type_1, b"eexec\n").unwrap() + 6);
    let segment =
        |kind, data: &[u8]| [&[0x80, kind], &(data.len() as u32).to_le_bytes()[..], data].concat();
    let variants = [
        [clear, &hex(cipher)].concat(),
        [segment(1, clear), segment(2, cipher), vec![0x80, 3]].concat(),
        // With no checksums at all.
        fonts::true_type(&[]),
        fonts::compact(),
    ];
    for program in programs().iter().chain(&variants) {
        for report in with_font(program) {
            assert_eq!(codes(&report), [""; 0]);
        }
    }
}

#[test]
fn a_font_that_is_cut_or_overwritten_damages_the_document() {
    for program in programs() {
        let middle = program.len() * 2 / 3;
        for damaged in [
            program[..middle].to_vec(),
            vec![0; program.len()],
            overwritten(program.clone(), middle, &[0x93; 60]),
        ] {
            for report in with_font(&damaged) {
                assert_finding(&report, Verdict::Damaged, "pdf.bad-font");
                assert_eq!(report.impact(), Some(Impact::Lost));
            }
        }
    }
    for program in &programs()[..2] {
        let [plain, _] = with_font(&overwritten(
            program.clone(),
            program.len() - 600,
            &[0; 512],
        ));
        assert_finding(&plain, Verdict::Damaged, "pdf.bad-font");
    }
}

#[test]
fn a_stale_checksum_or_an_empty_font_is_a_warning() {
    let program = fonts::true_type_of(100);
    let stale = overwritten(program.clone(), program.len() - 2, &[77]);
    for report in [with_font(&stale), with_font(b"")].iter().flatten() {
        assert_finding(report, Verdict::Sound, "pdf.odd-font");
    }
}

fn with_attachment(name: &str, entries: &str, data: &[u8]) -> FitsOutput {
    let names = format!("/Names<</EmbeddedFiles<</Names[(a)<</F({name})/EF<</F 7 0 R>>>>]>>>>");
    examine(
        "a.pdf",
        &Pdf::one_page()
            .add(CATALOG, &names)
            .set(7, stream(entries, data))
            .with_table(),
    )
}

#[test]
fn a_damaged_attachment_damages_the_document() {
    let packed = |name, data: &[u8]| with_attachment(name, "/Filter/FlateDecode", &deflate(data));
    let photo = jpeg::baseline(&[], 0);
    assert_sound(&packed("a.jpg", &photo));
    for report in [
        packed("a.jpg", &photo[..photo.len() - 5]),
        with_attachment("a.jpg", "", &photo[..99]),
    ] {
        assert_eq!(
            (report.verdict(), report.impact()),
            (Verdict::Damaged, Some(Impact::Lost))
        );
        let text = report.findings()[0].text();
        assert!(
            text.starts_with("In attachment 'a.jpg' in object 7: "),
            "{text}"
        );
    }
    let inner = replace(&Pdf::one_page().with_table(), "/Size 7", "/Size 6");
    assert_eq!(packed("b.pdf", &inner).impact(), Some(Impact::Rule));
}

#[test]
fn an_attachment_is_held_to_its_md5() {
    let data = [0x80, 0x01, 0xfe, 0x00, 0x07].repeat(9);
    let digest = String::from_utf8(hex(&Md5::digest(&data))).unwrap();
    let stated = format!("/Params<</CheckSum<{digest}>>");
    assert_eq!(
        with_attachment("a", "", &data).depth(),
        Some(Depth::Structure)
    );
    assert_eq!(
        with_attachment("a", &stated, &data).depth(),
        Some(Depth::Checksums)
    );
    assert_finding(
        &with_attachment("a", &stated, &data[1..]),
        Verdict::Damaged,
        "pdf.attachment-changed",
    );
    let packed = with_attachment(
        "a",
        &format!("{stated}/Filter/FlateDecode"),
        &deflate(&data[1..]),
    );
    assert_finding(&packed, Verdict::Sound, "pdf.odd-entry");
}

#[test]
fn a_fragment_of_a_form_is_no_attachment() {
    let fragment = b"<?xml version='1.0'?><xdp:xdp xmlns:xdp='http://ns.adobe.com/xdp/'>";
    let form = Pdf::one_page()
        .set(7, stream("/Type/EmbeddedFile", fragment))
        .add(CATALOG, "/AcroForm<</XFA[(preamble)7 0 R]>>");
    assert_sound(&examine("a.pdf", &form.with_table()));
    assert_eq!(
        with_attachment("a.xml", "", fragment).verdict(),
        Verdict::Damaged
    );
}

#[test]
fn wiped_hints_are_damage_and_changed_ones_a_warning() {
    let program = fonts::true_type_of(2);
    let hints = memchr::memmem::find(&program, &fonts::HINTS).unwrap();
    for (bytes, verdict, code) in [
        (&[0; 512][..], Verdict::Damaged, "pdf.bad-font"),
        (&[0x19], Verdict::Sound, "pdf.odd-font"),
    ] {
        for report in with_font(&overwritten(program.clone(), hints, bytes)) {
            assert_finding(&report, verdict, code);
        }
    }
}

#[test]
fn of_a_font_larger_than_a_block_only_the_filters_are_checked() {
    let mut limits = fits::Limits::default();
    limits.block_bytes = 20_000;
    let fits = fits::Fits::builder().limits(limits).build().unwrap();
    let report = |packed: &[u8]| {
        let pdf = Pdf::one_page().add(FONT, "/FontDescriptor<</FontFile2 7 0 R>>");
        let pdf = pdf.set(7, stream("/Filter/FlateDecode", packed));
        fits.examine_bytes("a.pdf", &pdf.with_table()).unwrap()
    };
    let packed = deflate(&vec![7; 200_000]);
    assert_sound(&report(&packed));
    let cut = report(&packed[..packed.len() - 20]);
    assert_finding(&cut, Verdict::Damaged, "pdf.bad-stream-data");
}
