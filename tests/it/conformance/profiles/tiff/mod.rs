//! The profiles of the `Tiff` checker.

mod files;
mod table;

use fits::conformance::{BuiltIn, Checker, Conformance, Report, Request};

use crate::support::{FITS, assert_generated};
use files::build;
use table::{Kind, PROFILES, Row, count, rows};

fn check_bytes(profile: Option<&str>, bytes: &[u8]) -> Report {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let mut request = Request::new(file.path());
    request.configuration = profile.map(str::to_owned);
    let checker = BuiltIn::all(&FITS)
        .into_iter()
        .find(|checker| checker.name() == "Tiff")
        .unwrap();
    let report = checker.check(&request, &|_| {}).unwrap();
    assert!(
        report
            .not_run
            .iter()
            .all(|skipped| !skipped.reason.contains("panicked")),
        "{report:#?}"
    );
    report
}

fn check(profile: &str, words: &str) -> Report {
    check_bytes(Some(profile), &build(words, false))
}

fn broken(report: &Report) -> Vec<&str> {
    report
        .failures
        .iter()
        .map(|failure| failure.rule.id.as_str())
        .collect()
}

fn cases() -> Vec<[&'static str; 4]> {
    let lines = include_str!("cases.txt")
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines
        .map(|line| Vec::from_iter(line.split(" | ")).try_into().unwrap())
        .collect()
}

fn names(report: &Report, row: &Row) -> bool {
    match row.kind {
        Kind::Implemented => broken(report).contains(&row.id),
        Kind::NotImplemented => report
            .not_run
            .iter()
            .any(|skipped| skipped.rule.id == row.id),
        Kind::Advice => report
            .notes
            .iter()
            .any(|note| note.starts_with(row.requirement)),
    }
}

#[test]
fn each_rule_tells_a_file_that_breaks_it_from_one_that_does_not() {
    let (rows, mut wrong) = (rows(), Vec::new());
    for [id, profile, sound, change] in cases() {
        let row = rows.iter().find(|row| row.id == id).expect(id);
        for big_endian in [false, true] {
            let report = check_bytes(Some(&format!("tiff-{profile}")), &build(sound, big_endian));
            if !report.failures.is_empty() || names(&report, row) {
                wrong.push(format!(
                    "{id}: '{sound}' gives {:?} {:?}",
                    report.failures, report.notes
                ));
            }
        }
        let changed = build(&format!("{sound} {change}"), true);
        for profile in &row.profiles {
            let report = check_bytes(Some(profile), &changed);
            if !names(&report, row) {
                wrong.push(format!(
                    "{id}: '{change}' gives only {:?} in {profile}",
                    broken(&report)
                ));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn every_rule_has_a_case_and_a_name_of_its_own() {
    let (rows, cases) = (rows(), cases());
    for row in &rows {
        assert!(
            cases.iter().any(|[id, ..]| *id == row.id),
            "{} has no case",
            row.id
        );
        assert_eq!(
            rows.iter().filter(|other| other.id == row.id).count(),
            1,
            "{}",
            row.id
        );
    }
}

#[test]
fn the_docs_list_the_rules_that_a_report_counts() {
    for (_, profile) in PROFILES {
        let listed = count(profile, Kind::Implemented) + count(profile, Kind::NotImplemented);
        assert_eq!(
            check(profile, "gray").rule_count,
            Some(listed as u64),
            "{profile}"
        );
    }
    assert_generated("docs/profile-tiff.md", &table::markdown());
}

#[test]
fn each_kind_of_image_gets_its_verdict_from_each_profile() {
    // Conforms, Undecided or Fails, in the order of PROFILES.
    for (words, wanted) in [
        ("bilevel", "CCFCCC"),
        ("gray", "CCFCCC"),
        ("palette", "CCFFFF"),
        ("rgb", "CCFCFF"),
        ("rgb page mask", "CCFFFF"),
        ("cmyk", "FCFCCC"),
        ("ycbcr", "FCFFFF"),
        ("lab", "FCFCFF"),
        ("tiled", "FCFFFF"),
        ("old-jpeg", "FUFFFF"),
        ("ep", "CCCCFF"),
        ("thumbnailed cfa", "FFCFFF"),
        ("ep 259=40000", "FFUFFF"),
        ("sd", "FCFCFC"),
        ("lw", "FFFUUU"),
        ("hc", "FFFUUU"),
        ("bl", "FFFUUU"),
        ("fp", "FFFUUU"),
        ("gray big", "FFFFFF"),
    ] {
        let letters = PROFILES
            .map(|(_, profile)| check(profile, words).conformance().name()[..1].to_uppercase());
        assert_eq!(letters.concat(), wanted, "{words}");
    }
}

#[test]
fn the_default_is_baseline() {
    let report = check_bytes(None, &build("rgb", false));
    assert_eq!(
        (report.configuration.as_deref(), report.conformance()),
        (Some("tiff-baseline"), Conformance::Conforms)
    );
}

#[test]
fn a_breach_gives_the_page_the_entry_and_the_value() {
    let file = build("gray page gray 274=9", false);
    let report = check_bytes(Some("tiff-baseline"), &file);
    assert_eq!(broken(&report), ["orientation"]);
    let breach = &report.failures[0].breaches[0];
    assert_eq!(
        (breach.place.as_str(), breach.detail.as_str()),
        ("page 2", "Orientation (274) is 9, not from 1 to 8.")
    );
    assert_eq!(
        file[breach.offset.unwrap() as usize..][..2],
        274u16.to_le_bytes()
    );
}

#[test]
fn a_breach_says_what_is_wrong() {
    for (words, detail) in [
        (
            "gray 259=5",
            "Compression (259) is 5 (LZW), not 1, 2 or 32773.",
        ),
        ("gray 258=16", "BitsPerSample (258) is 16, not 1, 4 or 8."),
        (
            "gray 263=1 264=4",
            "CellWidth (264) is present, and should not be.",
        ),
    ] {
        let report = check("tiff-baseline", words);
        assert_eq!(report.failures[0].breaches[0].detail, detail);
    }
}

#[test]
fn advice_is_given_once_and_leaves_the_verdict() {
    let report = check("tiff-baseline", "gray 274=6 page gray 274=3");
    assert_eq!(
        (report.conformance(), report.notes.len()),
        (Conformance::Conforms, 1)
    );
}

#[test]
fn pixels_that_cannot_be_read_are_named_as_not_checked() {
    let report = check("tiff-baseline", "gray 256=0");
    assert_eq!(broken(&report), ["image-size"]);
    assert_eq!(report.not_run[0].rule.id, "data-decodes");
}

#[test]
fn damage_that_no_rule_names_still_fails() {
    assert_eq!(
        broken(&check("tiff-extended", "gray 258=0")),
        ["tiff.bad-value"]
    );
}

#[test]
fn short_data_is_found_in_every_layout() {
    for (profile, words) in [
        ("tiff-it", "cmyk 284=32768 data=0*127"),
        ("tiff-it", "cmyk 259=32895 data=0*127"),
        ("tiff-ep", "thumbnailed cfa data=0*63"),
        ("tiff-extended", "gray page tiled 513=L:0 data=0*255"),
    ] {
        assert_eq!(broken(&check(profile, words)), ["data-decodes"], "{words}");
    }
}

#[test]
fn a_file_cut_anywhere_fails_and_no_changed_byte_stops_the_checker() {
    for (profile, words) in [
        ("tiff-baseline", "palette page mask"),
        ("tiff-extended", "ycbcr 530=2,2 278=2"),
        ("tiff-ep", "thumbnailed cfa"),
        ("tiff-it", "cmyk 256=L:8 259=32895 34019=2"),
    ] {
        let file = build(words, false);
        for at in 0..file.len() {
            assert_eq!(
                check_bytes(Some(profile), &file[..at]).conformance(),
                Conformance::Fails,
                "{words}, {at}"
            );
            let mut changed = file.clone();
            changed[at] = if changed[at] == 0 { 0xFF } else { 0 };
            check_bytes(Some(profile), &changed);
        }
    }
}
