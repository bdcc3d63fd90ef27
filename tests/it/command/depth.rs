//! `--deep`, `--timeout`, and the columns that tell how far a check went.

use std::io::Write;

use super::{Desk, Run};

const TREE: &[(&str, &str)] = &[
    ("in/a.txt", "one\n"),
    ("in/b.xml", "<?xml version='1.0'?><a>"),
];

#[test]
fn csv_gives_the_depth_and_the_impact() {
    let desk = Desk::with(TREE);
    for (flag, deep) in [("", "false"), ("--deep", "true")] {
        let text = desk.ok(&format!("in --format csv {flag}"));
        let rows = csv::Reader::from_reader(text.as_bytes()).into_deserialize();
        let rows: Vec<std::collections::HashMap<String, String>> =
            rows.map(Result::unwrap).collect();
        let cells = |row: usize| ["depth", "impact", "deep"].map(|name| rows[row][name].as_str());
        assert_eq!(
            [cells(0), cells(1)],
            [["decoded", "", deep], ["", "content-lost", deep]]
        );
    }
}

#[test]
fn deep_and_timeout_reach_mets() {
    let desk = Desk::with(TREE);
    let plain = desk.ok("mets in");
    for (flag, mark) in [
        ("--deep", "deep=\"true\""),
        ("--timeout 0.000000001", "file.timed-out"),
    ] {
        assert!(
            desk.ok(&format!("mets in {flag}")).contains(mark) && !plain.contains(mark),
            "{flag}"
        );
    }
}

#[cfg(unix)]
#[test]
fn a_large_member_that_finds_no_temporary_folder_is_not_checked() {
    let desk = Desk::with(&[]);
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::none());
    packed.write_all(&vec![0; 9 << 20]).unwrap();
    desk.put("a.gz", packed.finish().unwrap());
    let run = Run::of(
        desk.command("a.gz --deep --format jsonl")
            .env("TMPDIR", desk.path("gone")),
    );
    let report = fits::FitsOutput::from_json(run.out).unwrap();
    crate::support::assert_finding(&report, fits::Verdict::NotChecked, "file.unreadable");
}
