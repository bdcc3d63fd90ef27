//! Plain text and markup.

mod markup;
mod plain;

use fits::{FitsOutput, LineBreak};

use crate::samples::text as samples;
use crate::support::{assert_sound, examine};

pub fn charset(report: &FitsOutput) -> &str {
    report.text().unwrap().charset.value().unwrap()
}

/// The one identity's format and PUID.
#[track_caller]
pub fn identity(report: &FitsOutput) -> (&str, &str) {
    assert_eq!(report.identities().len(), 1, "{:#?}", report.identities());
    (
        report.identity().format(),
        report.identity().puid().unwrap_or_default(),
    )
}

#[test]
fn samples_are_sound() {
    samples::all()
        .iter()
        .for_each(|(name, bytes)| assert_sound(&examine(name, bytes)));
}

#[test]
fn the_way_a_file_is_saved_changes_only_its_charset_and_line_break() {
    for (name, bytes) in [samples::all(), samples::never_valid()].concat() {
        let (clean, text) = (examine(name, &bytes), String::from_utf8(bytes).unwrap());
        for (ending, kind) in [
            ("\n", LineBreak::Lf),
            ("\r\n", LineBreak::CrLf),
            ("\r", LineBreak::Cr),
        ] {
            for (encoding, saved) in samples::marked(
                &text
                    .replace(r#" encoding="UTF-8""#, "")
                    .replace('\n', ending),
            ) {
                let report = examine(&name.to_uppercase(), &saved);
                assert_eq!(
                    identity(&report).0,
                    identity(&clean).0,
                    "{name} in {encoding}"
                );
                assert_eq!(
                    report.identity().version().value(),
                    clean.identity().version().value(),
                    "{name}"
                );
                assert_eq!(
                    identity(&report).1,
                    identity(&clean).1,
                    "{name} in {encoding}"
                );
                // WebVTT allows UTF-8 alone.
                if name != "a.vtt" || encoding == "UTF-8" {
                    assert_eq!(
                        report.verdict(),
                        clean.verdict(),
                        "{name} in {encoding}: {:?}",
                        report.findings()
                    );
                }
                if let Some(facts) = report.text() {
                    assert_eq!(
                        (charset(&report), facts.line_break.value()),
                        (encoding, Some(&kind)),
                        "{name}"
                    );
                    assert_eq!(facts.line_count, clean.text().unwrap().line_count);
                    assert_eq!(facts.title, clean.text().unwrap().title);
                }
            }
        }
    }
}

#[test]
fn without_validation_only_the_start_is_read() {
    let fits = fits::Fits::builder().validate(false).build().unwrap();
    for (name, start) in [
        ("a.txt", "é"),
        ("a.xml", "<a>"),
        ("a.vtt", "WEBVTT\n\nNOTE é"),
        ("a.html", "<html>é"),
    ] {
        let damaged_later = [
            start.as_bytes(),
            "déjà vu\n".repeat(20_000).as_bytes(),
            b"\0",
        ]
        .concat();
        assert_eq!(
            examine(name, &damaged_later).verdict(),
            fits::Verdict::Damaged,
            "{name}"
        );
        let report = fits.examine_bytes(name, &damaged_later).unwrap();
        assert_eq!(
            (report.verdict(), charset(&report)),
            (fits::Verdict::NotChecked, "UTF-8"),
            "{name}"
        );
        assert_eq!(report.text().unwrap().line_count.value(), None);
    }
}
