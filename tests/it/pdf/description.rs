//! Identity and metadata.

use fits::{FitsOutput, Verdict};

use crate::samples::pdf::{CATALOG, INFO, Pdf, fonts, replace, stream};
use crate::support::{assert_finding, assert_sound, codes, examine};

pub fn title(report: &FitsOutput) -> Option<&str> {
    report.document()?.title.value().map(String::as_str)
}

fn identity(report: &FitsOutput) -> (&str, &str) {
    (
        report.identity().format(),
        report
            .identity()
            .version()
            .value()
            .map_or("", String::as_str),
    )
}

fn features(report: &FitsOutput) -> [Option<bool>; 7] {
    let it = report.document().unwrap();
    [
        &it.is_tagged,
        &it.has_outline,
        &it.has_annotations,
        &it.has_forms,
        &it.has_layers,
        &it.has_attachments,
        &it.has_thumbnails,
    ]
    .map(|field| field.value().copied())
}

#[test]
fn every_layout_gives_the_same_facts() {
    let pdf = Pdf::furnished();
    for bytes in [
        pdf.with_table(),
        pdf.with_streams(),
        pdf.hybrid(),
        pdf.linearized(),
    ] {
        let report = examine("a.pdf", &bytes);
        assert_sound(&report);
        assert_eq!(codes(&report), [""; 0]);
        assert_eq!(identity(&report), ("Portable Document Format", "1.5"));
        let (document, file) = (report.document().unwrap(), report.file_info());
        let texts = [
            &document.title,
            &document.author,
            &document.subject,
            &document.language,
        ];
        assert_eq!(
            texts.map(|text| text.value().unwrap().as_str()),
            ["Minutes", "Zoë", "Governors", "en-GB"]
        );
        assert_eq!(
            document.fonts.values().collect::<Vec<_>>(),
            ["Gill Sans", "Mincho"]
        );
        assert_eq!(
            (document.page_count.value(), document.graphics_count.value()),
            (Some(&1), Some(&1))
        );
        assert_eq!(features(&report), [Some(true); 7]);
        assert_eq!(
            file.creating_application_name.value().unwrap(),
            "Press/Quill"
        );
        assert_eq!(
            file.created.value().unwrap().to_string(),
            "2001-02-03T04:05:06+01:00"
        );
        assert_eq!(
            file.last_modified.value().unwrap().to_string(),
            "2002-03-04T05:06:07Z"
        );
    }
}

#[test]
fn a_bare_document_has_no_features() {
    let report = examine("a.pdf", &Pdf::one_page().with_table());
    assert_eq!(features(&report), [Some(false); 7]);
    assert_eq!(
        report.document().unwrap().is_protected.value(),
        Some(&false)
    );
}

#[test]
fn an_update_replaces_older_objects() {
    let update = Pdf::default()
        .set(20, "<</Title(Revised)>>")
        .set(5, "<</Type/Font/BaseFont/Courier>>");
    let update = update.trailer("/Root 1 0 R/Info 20 0 R");
    for older in [
        Pdf::one_page().with_table(),
        Pdf::one_page().with_streams(),
        Pdf::one_page().linearized(),
    ] {
        let report = examine("a.pdf", &update.as_update_of(&older));
        assert_sound(&report);
        assert_eq!(title(&report), Some("Revised"));
        assert_eq!(
            report
                .document()
                .unwrap()
                .fonts
                .values()
                .collect::<Vec<_>>(),
            ["Courier"]
        );
    }
}

#[test]
fn xmp_fills_what_the_information_dictionary_lacks() {
    let pdf = Pdf::one_page().set(INFO, "<</Title( )/Subject(Own)>>").with_xmp(
        "<dc:title>Plan</dc:title><dc:description>Other</dc:description><xmp:CreateDate>2020-01-02</xmp:CreateDate>\
         <dc:creator><rdf:Seq><rdf:li>Ann</rdf:li><rdf:li>Bo</rdf:li></rdf:Seq></dc:creator>",
    );
    let report = examine("a.pdf", &pdf.with_table());
    let document = report.document().unwrap();
    let texts = [&document.title, &document.author, &document.subject];
    assert_eq!(
        texts.map(|text| text.value().unwrap().as_str()),
        ["Plan", "Ann; Bo", "Own"]
    );
    assert_eq!(
        report.file_info().created.value().unwrap().to_string(),
        "2020-01-02"
    );
}

#[test]
fn a_claimed_standard_is_the_identity_and_is_said_to_be_untested() {
    let archival = Pdf::one_page()
        .with_xmp("<pdfaid:part>2</pdfaid:part><pdfaid:conformance>U</pdfaid:conformance>");
    let report = examine("a.pdf", &archival.with_streams());
    assert_eq!(identity(&report), ("PDF/A", "2u"));
    assert_finding(&report, Verdict::Sound, "file.carrier-only");

    let print = Pdf::one_page().add(
        INFO,
        "/GTS_PDFXVersion(PDF/X-1:2001)/GTS_PDFXConformance(PDF/X-1a:2001)",
    );
    assert_eq!(
        identity(&examine("a.pdf", &print.with_streams())),
        ("PDF/X", "1a:2001")
    );
}

#[test]
fn the_catalogue_raises_the_version_but_does_not_lower_it() {
    for (stated, version, puid) in [
        ("/Version/1.7", "1.7", "fmt/276"),
        ("/Version/1.3", "1.5", "fmt/19"),
    ] {
        let report = examine(
            "a.pdf",
            &Pdf::one_page().add(CATALOG, stated).with_streams(),
        );
        assert_eq!(
            (identity(&report).1, report.identity().puid()),
            (version, Some(puid))
        );
        // The registry's own match, by the header, is still shown.
        assert!(report.to_xml().contains(r#"<match puid="fmt/19""#));
    }
}

#[test]
fn a_pdfa_mark_in_an_attachment_does_not_make_the_file_pdfa() {
    let attached = crate::samples::pdf::archival::Archival::new("2b")
        .pdf()
        .with_table();
    let attachment = stream("/Type/EmbeddedFile", &attached);
    let report = examine("a.pdf", &Pdf::one_page().set(7, attachment).with_table());
    assert!(report.to_xml().contains(r#"<match puid="fmt/477""#));
    assert_eq!(identity(&report), ("Portable Document Format", "1.5"));
    assert_eq!(report.identity().puid(), Some("fmt/19"));
}

#[test]
fn artwork_is_an_image_unless_it_was_saved_for_readers() {
    let bytes = Pdf::artwork().with_table();
    let report = examine("plan.ai", &bytes);
    assert_sound(&report);
    assert_eq!(identity(&report), ("Adobe Illustrator", "11.0"));
    let image = report.image().unwrap();
    assert_eq!(
        (image.image_width.value(), image.image_height.value()),
        (Some(&300), Some(&400))
    );
    assert_eq!(title(&examine("plan.pdf", &bytes)), Some("Minutes"));
}

#[test]
fn text_that_mentions_pdf_is_not_one() {
    for text in [
        "Files begin with %PDF-1.4 and end with %%EOF.\n",
        "%PDF-1.4 is how such a file begins.\n",
    ] {
        assert_ne!(
            examine("notes.txt", text.as_bytes()).identity().mime_type(),
            "application/pdf",
            "{text}"
        );
    }
}

#[test]
fn a_broken_header_leaves_a_damaged_pdf_under_any_name() {
    let ascii = Pdf::one_page().set(4, stream("", b"BT ET")).with_table();
    let ascii: Vec<u8> = ascii
        .into_iter()
        .map(|byte| if byte.is_ascii() { byte } else { b'x' })
        .collect();
    for name in ["a.pdf", "a"] {
        let report = examine(name, &replace(&ascii, "%PDF-", "%XDF-"));
        assert_eq!(report.identity().mime_type(), "application/pdf");
        assert_finding(&report, Verdict::Damaged, "pdf.no-header");
        assert_eq!(title(&report), Some("Minutes"));
    }
}

#[test]
fn unknown_bytes_named_pdf_are_told_why_they_are_not_one() {
    let report = examine("a.pdf", &[0x80, 0x01, 0xfe, 0x00, 0x07].repeat(50));
    assert_finding(&report, Verdict::Damaged, "pdf.no-header");
    assert!(report.document().is_none());
}

#[test]
fn an_envelope_round_a_pdf_is_another_format() {
    let arc = b"\x2a\x86\x48\x86\xf7\x0d\x01";
    for (last_arcs, mime_type) in [
        (&b"\x09\x10\x01\x1f"[..], "application/timestamped-data"),
        (b"\x07\x02", "application/pkcs7-mime"),
    ] {
        let start = [0x30, 0x80, 0x06, (arc.len() + last_arcs.len()) as u8];
        let sealed = [
            &start[..],
            arc,
            last_arcs,
            b"\xa0\x80\x04\x82\x02\x00",
            &Pdf::one_page().with_table(),
            &[0x30; 2000],
        ]
        .concat();
        for name in ["a.pdf", "a.tsd", "a"] {
            let report = examine(name, &sealed);
            assert_eq!(
                (report.identity().mime_type(), report.verdict()),
                (mime_type, Verdict::NotChecked)
            );
        }
    }
}

#[test]
fn each_font_says_whether_it_is_embedded() {
    let pdf = Pdf::furnished()
        .change(
            11,
            "/BaseFont/Mincho>>",
            "/BaseFont/Mincho/FontDescriptor<</FontFile3 13 0 R>>>>",
        )
        .set(13, stream("", &fonts::compact()));
    let report = examine("a.pdf", &pdf.with_table());
    let (xml, json) = (report.to_xml(), report.to_json());
    for read in [
        &report,
        &FitsOutput::from_xml(&xml).unwrap(),
        &FitsOutput::from_json(&json).unwrap(),
    ] {
        assert_eq!(
            Vec::from_iter(read.document().unwrap().font_embedding()),
            [("Gill Sans", Some(false)), ("Mincho", Some(true))]
        );
    }
    let squeezed = |text: &str| String::from_iter(text.split_whitespace());
    assert!(
        squeezed(&xml)
            .contains("<fontName>Mincho</fontName><fontIsEmbedded>true</fontIsEmbedded></font>")
    );
    for member in [
        r#""font":["GillSans","Mincho"]"#,
        r#""fontIsEmbedded":{"GillSans":false,"Mincho":true}"#,
    ] {
        assert!(squeezed(&json).contains(member), "{json}");
    }
    let standard = report.to_standard_xml().unwrap();
    for font in [
        r#"FontName="Gill Sans" isEmbedded="false""#,
        r#"FontName="Mincho" isEmbedded="true""#,
    ] {
        assert!(standard.contains(font), "{standard}");
    }

    // A name that is embedded in one place and not in another cannot be relied on.
    let mixed = examine(
        "a.pdf",
        &pdf.change(5, "Gill#20Sans", "Mincho").with_table(),
    );
    assert_eq!(
        Vec::from_iter(mixed.document().unwrap().font_embedding()),
        [("Mincho", Some(false))]
    );
}
