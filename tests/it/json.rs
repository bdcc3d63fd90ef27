//! JSON and JSON Lines.

use fits::{Depth, Fits, FitsOutput, Limits, Verdict};

use crate::samples::json::{JSON, LINES};
use crate::samples::text::marked;
use crate::support::{assert_finding, assert_sound, codes, examine};
use crate::text::identity;

const AS_JSON: (&str, &str) = ("JSON Data Interchange Format", "fmt/817");
const AS_LINES: (&str, &str) = ("JSON Lines Text Format", "fmt/2054");

#[track_caller]
fn assert_says(report: &FitsOutput, code: &str, start: &str) {
    assert_finding(report, Verdict::Damaged, code);
    let mut findings = report.findings().iter();
    let text = findings.find(|found| found.code() == code).unwrap().text();
    assert!(text.starts_with(start), "{text}");
}

#[test]
fn content_decides_however_it_is_named_or_saved() {
    for (text, wanted) in [(JSON, AS_JSON), (LINES, AS_LINES)] {
        for name in ["a", "a.txt", "a.json", "a.jsonl", "a.har"] {
            let report = examine(name, text.as_bytes());
            assert_sound(&report);
            assert_eq!(identity(&report), wanted, "{name}");
            assert_eq!(report.depth(), Some(Depth::Decoded));
        }
        for ending in ["\n", "\r\n", "\r"] {
            for (encoding, saved) in marked(&text.replace('\n', ending)) {
                let report = examine("a", &saved);
                assert_finding(&report, Verdict::Sound, "json.not-plain-utf8");
                assert_eq!(identity(&report), wanted, "{encoding}");
            }
        }
    }
}

#[test]
fn a_lone_value_is_json_only_by_its_name() {
    for text in ["42", "-0.1", "true", "null\n", "\"word\"", "\"\""] {
        let named = examine("a.json", text.as_bytes());
        assert_sound(&named);
        assert_eq!(identity(&named), AS_JSON);
        assert_eq!(identity(&examine("a.txt", text.as_bytes())).0, "Plain text");
    }
}

#[test]
fn text_that_only_begins_as_json_does_is_text() {
    let log = format!("{}Server stopped\n", "{\"a\": 1}\n".repeat(2000));
    for text in ["[1] Smith, 1999\n", "{name} is here", "[1, 2", &log] {
        let report = examine("a.txt", text.as_bytes());
        assert_sound(&report);
        assert_eq!(identity(&report).0, "Plain text");
    }
}

#[test]
fn text_named_json_that_does_not_parse_is_damaged_with_the_line() {
    for (text, start) in [
        (
            "{\n\"a\": 1,\n}",
            "Line 3: expected a name in double quotes",
        ),
        ("[\r\n1\r\n2]", "Line 3: expected a comma or ]"),
        (
            "// why\n{}",
            "Line 1: expected a value, but found a comment",
        ),
        ("[\"a long string\twith a tab\"]", "Line 1: there is a tab"),
        ("{\n}\n{}", "Line 3: expected nothing more"),
        ("[1]\n[2,\n3]\n", "Line 2: the line ends before"),
        ("[01]", "Line 1: expected a decimal point"),
        ("Page missing", "Line 1: expected a value, but found 'P'"),
    ] {
        let report = examine("a.json", text.as_bytes());
        assert_says(&report, "json.syntax", start);
        assert!(report.identity().format().starts_with("JSON"), "{text}");
    }
    let late = format!("[\n{}?]", "1,\n".repeat(50_000));
    let report = examine("a.json", late.as_bytes());
    assert_says(&report, "json.syntax", "Line 50002:");
    assert_eq!(report.findings()[0].offset(), Some(150_002));
}

#[test]
fn the_verdict_on_a_changed_text_is_that_of_another_parser() {
    const SIGNS: &[u8] = b"{}[]\",:\\ue+-.019 \t\0tn/";
    let (mut random, line) = (fastrand::Rng::with_seed(3), JSON.replace('\n', " "));
    for _ in 0..600 {
        let mut text = line.clone().into_bytes();
        let (at, len) = (random.usize(..text.len() - 1), random.usize(..2));
        text.splice(at..at + len, random.choice(SIGNS).copied());
        let is_json = str::from_utf8(&text)
            .is_ok_and(|text| serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok());
        let wanted = if is_json {
            Verdict::Sound
        } else {
            Verdict::Damaged
        };
        assert_eq!(
            examine("a.json", &text).verdict(),
            wanted,
            "{}",
            text.escape_ascii()
        );
    }
}

#[test]
fn every_cut_is_damage() {
    for len in 1..JSON.trim_end().len() {
        assert_says(
            &examine("a.json", &JSON.as_bytes()[..len]),
            "json.cut",
            "Line",
        );
    }
    let unnamed = examine("a", &JSON.as_bytes()[..60]);
    assert_says(
        &unnamed,
        "json.cut",
        "Line 3: the text ends inside an array",
    );
    assert_eq!(identity(&unnamed), AS_JSON);
}

#[test]
fn a_file_named_json_needs_a_value_in_unicode() {
    for bytes in [&b""[..], b" ", b"\xef\xbb\xbf"] {
        assert_finding(&examine("a.json", bytes), Verdict::Damaged, "json.no-value");
    }
    assert_eq!(examine("a.json", b"").identity().format(), "empty");
    assert_finding(&examine("a.jsonl", b""), Verdict::NotChecked, "file.empty");
    assert_says(
        &examine("a.json", b"[\n\"caf\xe9\"]"),
        "json.bad-bytes",
        "Line 2:",
    );
    assert_finding(
        &examine("a.json", &[0; 600]),
        Verdict::Damaged,
        "json.syntax",
    );
}

#[test]
fn formats_built_on_json_keep_their_identity_and_are_checked() {
    let model = r#"{"asset": {"version": "2.0"}}"#;
    let notebook = r#"{"cells": ["\\documentclass{a} \\usepackage{b} \\begin{document}"]}"#;
    for (name, text, puid) in [
        ("a.geojson", r#"{"type": "Point"}"#, "fmt/1367"),
        ("a.jsonld", r#"{"@id": "a"}"#, "fmt/880"),
        ("a.ipynb", notebook, "fmt/1119"),
        ("a", notebook, "fmt/817"),
        ("a.gltf", model, "fmt/1315"),
        ("a", model, "fmt/1315"),
        ("a.json", r#"{"id_str":"1","retweeted":false}"#, "fmt/1311"),
    ] {
        let report = examine(name, text.as_bytes());
        assert_sound(&report);
        assert_eq!(identity(&report).1, puid, "{name}");
        assert_eq!(
            codes(&report).contains(&"file.carrier-only"),
            puid != "fmt/817"
        );
        let cut = examine(name, &text.as_bytes()[..text.len() - 1]);
        assert_finding(&cut, Verdict::Damaged, "json.cut");
    }
}

#[test]
fn nesting_is_bounded_by_markup_depth() {
    let nested = |depth| "[".repeat(depth) + &"]".repeat(depth);
    assert_sound(&examine("a.json", nested(100_000).as_bytes()));
    let mut limits = Limits::default();
    limits.markup_depth = 10;
    let fits = Fits::builder().limits(limits).build().unwrap();
    let report = fits.examine_bytes("a.json", nested(11).as_bytes()).unwrap();
    assert_finding(&report, Verdict::NotChecked, "file.limit");
}
