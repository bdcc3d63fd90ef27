//! The `matroska` profile.

mod breaches;
mod reference_streams;

use fits::conformance::{BuiltIn, Checker, Conformance, Report, Request};

use crate::samples::audio::flipped;
use crate::samples::video::ffv1;
use crate::samples::video::matroska::{KEYFRAME, Matroska, block, element, master, number};
use crate::support::{FITS, assert_generated};

fn check(bytes: &[u8]) -> Report {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let mut request = Request::new(file.path());
    request.configuration = Some("matroska".into());
    let checker = BuiltIn::all(&FITS)
        .into_iter()
        .find(|checker| checker.name() == "Video")
        .unwrap();
    checker.check(&request, &|_| {}).unwrap()
}

/// The rules that the file breaks.
fn broken(bytes: &[u8]) -> Vec<String> {
    check(bytes)
        .failures
        .into_iter()
        .map(|failure| failure.rule.id)
        .collect()
}

/// The identifier, clause and requirement of each rule, from the rows of the table.
fn rules() -> Vec<[&'static str; 3]> {
    let rows = include_str!("../../../../../src/conformance/profiles/matroska/rules.rs").lines();
    rows.filter_map(|row| {
        Vec::from_iter(row.split('"').skip(1).step_by(2))
            .try_into()
            .ok()
    })
    .collect()
}

#[test]
fn a_sound_file_conforms_to_every_rule() {
    let report = check(&Matroska::default().build());
    assert_eq!(
        (report.conformance(), report.rule_count),
        (Conformance::Conforms, Some(rules().len() as u64)),
        "{report:#?}"
    );
}

#[test]
fn the_docs_list_the_rules() {
    let rows: String = rules()
        .iter()
        .map(|[id, clause, text]| format!("| `{id}` | {clause} | {text} |\n"))
        .collect();
    let table = format!(
        "{} rules.\n\n| Rule | Clause | Requirement |\n|---|---|---|\n{rows}",
        rules().len()
    );
    assert_generated("docs/profile-matroska.md", &table);
}

#[test]
fn one_flipped_bit_in_a_slice_is_reported_with_its_frame() {
    let frame = ffv1::frame();
    for offset in 0..frame.len() {
        let mut file = Matroska::default();
        file.blocks[2] = block(1, 40, KEYFRAME, &flipped(frame.clone(), offset));
        let report = check(&file.build());
        let [failure] = &report.failures[..] else {
            panic!("at {offset}: {report:#?}")
        };
        assert!(["ffv1-slice-crc", "ffv1-slice-size"].contains(&failure.rule.id.as_str()));
        assert_eq!(
            (failure.count, failure.breaches[0].place.as_str()),
            (1, "track 1, frame 1")
        );
    }
}

#[test]
fn an_unknown_element_of_a_later_version_leaves_the_file_undecided() {
    let mut file = Matroska::default();
    file.header[1] = number(0x4287, 5);
    file.info.push(element(0x7abc, b"new"));
    assert_eq!(check(&file.build()).conformance(), Conformance::Undecided);
}

#[test]
fn a_later_read_version_or_compressed_pcm_leaves_the_file_undecided() {
    let mut later = Matroska::default();
    (later.header[1], later.header[2]) = (number(0x4287, 5), number(0x4285, 5));
    let mut compressed = Matroska::default();
    let zlib = master(0x6240, &[master(0x5034, &[number(0x4254, 0)])]);
    compressed.tracks[1].push(master(0x6d80, &[zlib]));
    for (file, rule) in [
        (later, "matroska-read-version"),
        (compressed, "pcm-whole-samples"),
    ] {
        let report = check(&file.build());
        assert_eq!(report.conformance(), Conformance::Undecided, "{report:#?}");
        assert_eq!(report.not_run[0].rule.id, rule);
    }
}
