//! HTML, WebVTT and ADL.

use fits::{Field, Verdict};

use super::{charset, identity, samples};
use crate::support::{assert_finding, examine};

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
