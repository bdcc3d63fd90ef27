//! HTML, the dialects of XML, WebVTT and ADL.

use fits::{Field, Verdict};

use super::{charset, identity, samples};
use crate::support::{assert_finding, codes, examine};

fn words(field: &Field<String>) -> &str {
    field.value().map_or("", String::as_str)
}

#[test]
fn html_is_measured_and_not_called_valid() {
    let report = examine("page", samples::HTML.as_bytes());
    assert_finding(&report, Verdict::NotChecked, "html.not-validated");
    assert_eq!(identity(&report), ("Hypertext Markup Language", "fmt/100"));
    let text = report.text().unwrap();
    assert_eq!(
        [&text.markup_basis, &text.markup_basis_version, &text.title].map(words),
        ["HTML", "4.01", "Café & crème"]
    );
    assert_eq!(
        words(&report.file_info().creating_application_name),
        "Quill 2"
    );
    assert_eq!(
        identity(&examine("a.htm", b"<!doctype html><p>Hi")).1,
        "fmt/471"
    );
    assert_eq!(
        identity(&examine("a.htm", b"A <b>fragment</b>")).1,
        "fmt/96"
    );
}

#[test]
fn a_page_is_in_its_declared_encoding_unless_the_bytes_deny_it() {
    let page =
        "<html><meta http-equiv=Content-Type content='text/html; charset=KOI8-R'><title>Да</title>";
    let report = examine("a.html", &samples::legacy(page, "KOI8-R"));
    assert_eq!(
        (charset(&report), words(&report.text().unwrap().title)),
        ("KOI8-R", "Да")
    );
    let report = examine("a.html", page.as_bytes());
    assert_finding(&report, Verdict::NotChecked, "html.wrong-charset");
    assert_eq!(charset(&report), "UTF-8");
}

#[test]
fn a_binary_with_tags_in_it_is_not_html() {
    let bytes = [
        &b"\x93\x01\x02\0"[..],
        &[3; 50],
        b"<b><title>x</title>",
        &[0, 4, 0x99],
    ]
    .concat();
    for name in ["a.html", "a"] {
        assert_eq!(identity(&examine(name, &bytes)).0, "Unknown Binary");
    }
}

#[test]
fn dialects_are_told_by_their_root() {
    let xhtml = r#"<!DOCTYPE html PUBLIC "-//W3C//DTD XHTML 1.0 Strict//EN" "strict.dtd">
        <html xmlns="http://www.w3.org/1999/xhtml"><head><title>&nbsp;</title></head></html>"#;
    for (text, expected) in [
        (samples::SVG, ("Scalable Vector Graphics (SVG)", "fmt/92")),
        (samples::KML, ("Keyhole Markup Language", "fmt/244")),
        (samples::TEI, ("TEI", "fmt/1476")),
        (xhtml, ("Extensible Hypertext Markup Language", "fmt/102")),
    ] {
        let report = examine("unnamed", text.as_bytes());
        assert_eq!(
            (identity(&report), report.file_status().well_formed.value()),
            (expected, Some(&true))
        );
        assert_finding(
            &examine("a.xml", &text.as_bytes()[..text.len() - 3]),
            Verdict::Damaged,
            "xml.cut-short",
        );
    }
}

#[test]
fn xhtml_with_the_doctype_of_html_5_has_one_identity() {
    let report = examine(
        "a.xhtml",
        br#"<!DOCTYPE html><html xmlns="http://www.w3.org/1999/xhtml"></html>"#,
    );
    assert_eq!(
        (
            identity(&report).1,
            report.file_status().well_formed.value()
        ),
        ("fmt/471", Some(&true))
    );
    assert_eq!(
        (report.verdict(), codes(&report)),
        (Verdict::NotChecked, vec!["xml.schema-not-applied"])
    );
}

#[test]
fn svg_is_measured_in_pixels() {
    for (attributes, expected) in [
        ("width='2in' viewBox='0 0 40 30'", [Some(192), Some(144)]),
        (
            "width='100%' height='100%' viewBox='-5,-5, 40,30'",
            [Some(40), Some(30)],
        ),
        ("width='210mm' height='12.4px'", [Some(794), Some(12)]),
        ("width='inf' height='3em'", [None, None]),
    ] {
        let report = examine(
            "a.svg",
            format!("<!-- logo --><svg {attributes}/>").as_bytes(),
        );
        let image = report.image().unwrap();
        assert_eq!(
            [
                image.image_width.value().copied(),
                image.image_height.value().copied()
            ],
            expected
        );
    }
}

#[test]
fn webvtt_faults() {
    for (cues, verdict, code) in [
        (
            "\n00:01,000 --> 00:02,000\nHi",
            Verdict::Damaged,
            "webvtt.timing",
        ),
        ("\n00:01.000 --> 00:0", Verdict::Damaged, "webvtt.timing"),
        ("\n7\n00:01.0", Verdict::Damaged, "webvtt.stray-text"),
        (
            "\n00:01.000 --> 00:02.000\nHi\n\nthere",
            Verdict::Damaged,
            "webvtt.stray-text",
        ),
        (
            "00:01.000 --> 00:02.000\nHi",
            Verdict::Sound,
            "webvtt.no-blank-line",
        ),
        (
            "\n00:02.000 --> 00:01.000\nHi",
            Verdict::Sound,
            "webvtt.order",
        ),
        (
            "\n00:01.000 --> 00:02.000 colour:red\nHi",
            Verdict::Sound,
            "webvtt.setting",
        ),
    ] {
        let report = examine("captions", format!("WEBVTT\n{cues}").as_bytes());
        assert_finding(&report, verdict, code);
        assert_eq!(identity(&report), ("WebVTT", "fmt/1454"));
    }
    assert_finding(
        &examine("a.vtt", b"1\n00:01.000 --> 00:02.000\nHi"),
        Verdict::Damaged,
        "webvtt.signature",
    );
    assert_finding(
        &examine("a.vtt", b"WEBVTT caf\xe9 noir\n"),
        Verdict::Damaged,
        "webvtt.not-utf-8",
    );
}

#[test]
fn adl_gives_its_header_and_must_close_its_sections() {
    let report = examine("edits", samples::ADL.as_bytes());
    assert_eq!(
        (identity(&report).0, words(report.identity().version())),
        ("Audio Decision List", "01.02")
    );
    assert_eq!(
        (report.file_status().well_formed.value(), report.verdict()),
        (Some(&true), Verdict::NotChecked)
    );
    let (text, info) = (report.text().unwrap(), report.file_info());
    assert_eq!(
        [&text.markup_language, &text.title].map(words),
        ["EDML", "Side one"]
    );
    assert_eq!(
        [
            &info.creating_application_name,
            &info.creating_application_version
        ]
        .map(words),
        ["Tape <Room>", "4.1"]
    );
    assert_eq!(info.created.value().unwrap().date(), (2001, 2, 3));
    for lost in ["</ADL>", "</VERSION>"] {
        assert_finding(
            &examine("a.adl", samples::ADL.replace(lost, "").as_bytes()),
            Verdict::Damaged,
            "adl.section",
        );
    }
}
