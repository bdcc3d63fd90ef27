//! The instructions of pages and drawings, and what they refer to.

use fits::{Depth, FitsOutput, Verdict};

use crate::samples::image::jpeg;
use crate::samples::pdf::codings::{base_85, white_rows};
use crate::samples::pdf::{CATALOG, CONTENTS, FONT, PAGE, Pdf, TEXT, deflate, stream};
use crate::support::{assert_finding, assert_sound, codes, examine};

fn report(pdf: Pdf) -> FitsOutput {
    examine("a.pdf", &pdf.with_table())
}

/// `content` as a page, plain and compressed, and as a form, a pattern and a glyph.
fn in_every_place(content: &[u8]) -> [FitsOutput; 5] {
    let packed =
        |entries: &str| stream(&format!("{entries}/Filter/FlateDecode"), &deflate(content));
    [
        Pdf::one_page().set(CONTENTS, stream("", content)),
        Pdf::one_page().set(CONTENTS, packed("")),
        Pdf::one_page().set(7, packed("/Subtype/Form")),
        Pdf::one_page().set(7, packed("/PatternType 1")),
        Pdf::one_page()
            .add(FONT, "/CharProcs<</a 7 0 R>>")
            .set(7, packed("")),
    ]
    .map(report)
}

#[test]
fn garbled_instructions_are_found_wherever_they_are() {
    for content in [
        &b"BT (open Tj ET"[..],
        b"BT shut) Tj ET",
        b"BT <4x> Tj ET",
        b"BT \x93\x01 ET",
        b"BX EX \xe9op q",
        b"BI/W 3/H 1/BPC 8/CS/G ID abc EI \x93 Q",
        b"BI/W 3/H 1/BPC 8/CS/G ID abc",
    ] {
        for report in in_every_place(content) {
            assert_finding(&report, Verdict::Damaged, "pdf.bad-contents");
        }
    }
}

#[test]
fn untidy_instructions_are_no_damage() {
    for content in [
        TEXT,
        b"",
        b"% (\xff\nq q q %",
        b"Q Q ET 1 2 m",
        b"BX \xe9op BX { } EX \x01 EX q",
        b"/P<</A true/B[null]>>BDC EMC",
        b"BI/W 3/H 1/BPC 8/CS/G ID )(\xff EI",
    ] {
        for report in in_every_place(content) {
            assert_eq!((report.verdict(), codes(&report)), (Verdict::Sound, vec![]));
        }
    }
    for report in in_every_place(b"NaN 0 m") {
        assert_finding(&report, Verdict::Sound, "pdf.odd-contents");
    }
    let [plain, packed, ..] = in_every_place(b"q Q \x1a");
    assert_finding(&packed, Verdict::Sound, "pdf.odd-contents");
    assert_finding(&plain, Verdict::Damaged, "pdf.bad-contents");
}

#[test]
fn the_streams_of_a_page_count_as_one() {
    let page = |second: &[u8]| {
        let pdf = Pdf::one_page().change(
            PAGE,
            "/Contents 4 0 R",
            "/Contents[4 0 R 7 0 R 4 0 R 7 0 R]",
        );
        report(
            pdf.set(CONTENTS, stream("", b"BT (first"))
                .set(7, stream("", second)),
        )
    };
    assert_sound(&page(b"second) Tj ET"));
    assert_finding(&page(b"second Tj ET"), Verdict::Damaged, "pdf.bad-contents");
}

#[test]
fn inline_images_are_checked_wherever_a_window_ends() {
    let inline = |entries: &str, data: &[u8]| {
        [
            format!("q BI/W 16/H 16{entries} ID ").as_bytes(),
            data,
            b"\nEI Q\n",
        ]
        .concat()
    };
    let (photo, gray) = (jpeg::baseline(&[], 0), "/BPC 8/CS/G");
    let fax = "/IM true/F/CCF/DP<</K -1/Columns 16>>";
    let sound = [
        inline(gray, &b" EI Q (\0".repeat(32)),
        inline("/BPC 8/CS/CMYK", &[0; 1024]),
        inline("/BPC 8/CS/G/F[/A85/Fl]", &base_85(&deflate(&[7; 256]))),
        inline("/BPC 8/CS/G/F/DCT", &photo),
        inline(fax, &white_rows(16)),
    ];
    for blanks in (0..2_100).step_by(37) {
        let content = [vec![b' '; blanks], sound.concat()].concat();
        let report = report(Pdf::one_page().set(CONTENTS, stream("", &content)));
        assert_eq!(codes(&report), [""; 0], "{blanks}");
    }
    for (content, code) in [
        (inline(gray, &[7; 99]), "pdf.bad-image"),
        (
            inline("/BPC 8/CS/G/F/Fl", &deflate(&[7; 99])),
            "pdf.bad-image",
        ),
        (
            inline("/BPC 8/CS/G/F/Fl", &deflate(TEXT)[..20]),
            "pdf.bad-stream-data",
        ),
        (inline("/BPC 8/CS/G/F/DCT", &photo[2..]), "jpeg.no-start"),
        (inline(fax, &white_rows(5)), "pdf.bad-image"),
    ] {
        for report in in_every_place(&content) {
            assert_finding(&report, Verdict::Damaged, code);
        }
    }
}

#[test]
fn a_reference_to_nothing_is_damage_only_where_a_page_needs_it() {
    let blank = || Pdf::one_page().set(CONTENTS, stream("", b"0 0 m"));
    for (old, new) in [
        ("/F1 5 0 R", "/F1 99 0 R"),
        ("<</F1 5 0 R>>", " 99 0 R"),
        ("<</Font<</F1 5 0 R>>>>", " 99 0 R"),
    ] {
        assert_finding(
            &report(blank().change(PAGE, old, new)),
            Verdict::Sound,
            "pdf.odd-page",
        );
        assert_finding(
            &report(Pdf::one_page().change(PAGE, old, new)),
            Verdict::Damaged,
            "pdf.bad-resource",
        );
    }
    let form = |content| {
        Pdf::one_page().with_object(
            7,
            "/Subtype/Form/Resources<</XObject<</I 99 0 R>>>>",
            content,
        )
    };
    assert_sound(&report(form(b"0 0 m")));
    assert_finding(
        &report(form(b"/I Do")),
        Verdict::Damaged,
        "pdf.bad-resource",
    );
    for pdf in [
        blank().set(CONTENTS, "null"),
        blank().change(PAGE, "/Contents 4 0 R", "/Contents[4 0 R null]"),
        blank().change(
            PAGE,
            "4 0 R/Resources<</Font<</F1 5 0 R>>",
            "99 0 R/Resources<<",
        ),
        blank().add(CATALOG, "/PageLabels<</Kids[99 0 R<</Nums[0 99 0 R]>>]>>"),
    ] {
        assert_sound(&report(pdf));
    }
}

#[test]
fn a_link_may_lead_to_an_element_of_the_structure() {
    for element in ["<</Type/StructElem/S/P>>", "<</S/Document/P 1 0 R>>"] {
        let pdf = Pdf::furnished()
            .change(8, "/Dest[3", "/Dest[13")
            .set(13, element);
        assert_eq!(codes(&report(pdf)), [""; 0]);
    }
}

#[test]
fn content_that_no_checksum_covers_bounds_the_depth() {
    let note = Pdf::one_page().set(7, "<</Subtype/Text/Contents(Approved)>>");
    assert_eq!(
        examine("a.pdf", &note.with_streams()).depth(),
        Some(Depth::Checksums)
    );
    for (pdf, depth) in [
        (Pdf::one_page(), Depth::Checksums),
        (
            Pdf::one_page().set(7, stream("/Type/Metadata", b"<a/>")),
            Depth::Checksums,
        ),
        (
            Pdf::one_page().set(CONTENTS, stream("", TEXT)),
            Depth::Structure,
        ),
        (
            Pdf::one_page().set(7, stream("/N 3", b"colours")),
            Depth::Structure,
        ),
        (note, Depth::Structure),
    ] {
        assert_eq!(report(pdf).depth(), Some(depth));
    }
}
