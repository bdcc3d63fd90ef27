//! Plain text and CSV.

use fits::{LineBreak, Verdict};

use super::{charset, identity, samples};
use crate::support::{assert_finding, assert_sound, codes, examine};

const PLAIN: (&str, &str) = ("Plain text", "x-fmt/111");

#[test]
fn measures_ascii() {
    let report = examine("notes", b"one\r\ntwo\r\n\r\nfour\nfive");
    assert_finding(&report, Verdict::Sound, "text.mixed-line-breaks");
    assert_eq!((identity(&report), charset(&report)), (PLAIN, "US-ASCII"));
    let text = report.text().unwrap();
    assert_eq!(
        (text.line_break.value(), text.line_count.value()),
        (Some(&LineBreak::CrLf), Some(&5))
    );
}

#[test]
fn names_the_encoding_of_unmarked_text() {
    let russian = "Съешь же ещё этих мягких французских булок, да выпей чаю.\n";
    let japanese = "これは日本語で書かれた短い文章です。保存のために記録します。\n";
    let legacy = [
        ("windows-1252", samples::TEXT),
        ("ISO-8859-1", "Un café, déjà payé"),
        ("windows-1251", russian),
        ("Shift_JIS", japanese),
        ("ISO-2022-JP", japanese),
    ];
    let unicode = [
        ("UTF-8", russian.into()),
        ("UTF-16LE", samples::utf16(russian, u16::to_le_bytes)),
    ];
    for (name, bytes) in legacy
        .map(|(name, text)| (name, samples::legacy(text, name)))
        .into_iter()
        .chain(unicode)
    {
        let report = examine("a.txt", &bytes);
        assert_sound(&report);
        assert_eq!((identity(&report), charset(&report)), (PLAIN, name));
        assert_eq!(
            codes(&report).contains(&"text.guessed-charset"),
            !name.starts_with("UTF")
        );
    }
}

#[test]
fn a_character_may_lie_across_any_two_reads() {
    for padding in 0..4 {
        let text = " ".repeat(padding) + &"😀".repeat(40_000);
        assert_sound(&examine("a.txt", text.as_bytes()));
        samples::marked(&text)
            .iter()
            .for_each(|(_, bytes)| assert_sound(&examine("a.txt", bytes)));
    }
}

#[test]
fn broken_unicode_is_damage() {
    let report = examine("a.txt", &[samples::TEXT.as_bytes(), b"ab\xc3(\n"].concat());
    assert_finding(&report, Verdict::Damaged, "text.bad-bytes");
    assert_eq!(
        (charset(&report), report.findings()[0].offset()),
        ("UTF-8", Some(samples::TEXT.len() as u64 + 2))
    );
    assert!(report.findings()[0].text().starts_with("Line 3:"));

    assert_finding(
        &examine("a.txt", b"\xef\xbb\xbfcaf\xe9 au lait"),
        Verdict::Damaged,
        "text.bad-bytes",
    );
    assert_finding(
        &examine("a.txt", b"\xff\xfea\0\0\xdcb\0c\0"),
        Verdict::Damaged,
        "text.bad-bytes",
    );
    for (_, bytes) in samples::marked("déjà") {
        assert_finding(
            &examine("a.txt", &bytes[..bytes.len() - 1]),
            Verdict::Damaged,
            "text.cut-character",
        );
    }
    assert_finding(
        &examine("a.txt", b"d\xc3\xa9j\xc3"),
        Verdict::Damaged,
        "text.cut-character",
    );
}

#[test]
fn zero_bytes_are_damage_and_other_controls_a_warning() {
    for lines in [1, 1000] {
        let text = "a line of text\n".repeat(lines);
        let report = examine("a.txt", &[text.as_bytes(), &[0; 4096]].concat());
        assert_finding(&report, Verdict::Damaged, "text.binary-data");
        assert_eq!(
            (identity(&report), report.findings()[0].offset()),
            (PLAIN, Some(text.len() as u64))
        );
        assert_finding(
            &examine("a.txt", format!("{text}\x02").as_bytes()),
            Verdict::Sound,
            "text.control-character",
        );
    }
}

#[test]
fn binary_data_is_not_text() {
    let binary: Vec<u8> = (0..=255u8).map(|n| n.wrapping_mul(37) ^ 0x93).collect();
    let report = examine("a.txt", &binary);
    assert_finding(&report, Verdict::Damaged, "text.binary-data");
    assert_eq!(identity(&report).0, "Unknown Binary");

    let behind_a_header = examine(
        "data",
        &["a header\n".repeat(2000).as_bytes(), &binary].concat(),
    );
    assert_eq!(
        (identity(&behind_a_header).0, behind_a_header.verdict()),
        ("Unknown Binary", Verdict::NotChecked)
    );
}

#[test]
fn text_that_resembles_something_else_is_text() {
    for text in [
        "BMW sales rose.",
        "ID3 tags",
        "A PDF begins with %PDF.",
        "<b>Bold</b> words, <i>too",
    ] {
        let report = examine("a.txt", text.as_bytes());
        assert_eq!(
            (identity(&report), report.verdict()),
            (PLAIN, Verdict::Sound),
            "{text}"
        );
    }
}

#[test]
fn sound_characters_do_not_make_another_format_valid() {
    let cut = [
        ("a.json", r#"{"a": [1, 2"#),
        ("unnamed", "{\n  \"a\": [1, 2"),
        ("a.ps", "%!PS-Adobe-3.0\n0 0 moveto ("),
        ("run", "#!/bin/sh\nif true; then"),
        ("a.py", "def f("),
        ("a.tif", "Not found"),
    ];
    for (name, text) in cut {
        assert_ne!(
            examine(name, text.as_bytes()).verdict(),
            Verdict::Sound,
            "{name}"
        );
    }
}

#[test]
fn csv_may_have_any_separator_and_uneven_rows() {
    for separator in [",", ";", "\t", "|"] {
        let table =
            format!("Title\n\n{}\n,,\n5\" nail,x,y\n", samples::CSV).replace(',', separator);
        let report = examine("a.CSV", &samples::legacy(&table, "windows-1252"));
        assert_sound(&report);
        assert_eq!(
            identity(&report),
            ("Comma-Separated Values (CSV)", "x-fmt/18")
        );
    }
}

#[test]
fn csv_cut_inside_a_quoted_field_is_damaged() {
    let report = examine("a.csv", b"a;b\n1;\"one \"\"and");
    assert_finding(&report, Verdict::Damaged, "csv.open-quote");
    assert_eq!(report.findings()[0].offset(), Some(6));
}

#[test]
fn a_text_that_stops_fitting_its_likeliest_encoding_is_not_checked() {
    let japanese = "これは日本語で書かれた短い文章です。保存のために記録します。\n".repeat(200);
    let bytes = [&samples::legacy(&japanese, "Shift_JIS")[..], b"\x82 \n"].concat();
    assert_finding(
        &examine("a.txt", &bytes),
        Verdict::NotChecked,
        "text.unknown-charset",
    );
}
