//! Archives, office documents and PostScript.

mod archives;
mod binary;
mod packages;
mod single;
mod zip;

use fits::{Fits, FitsOutput, Limits, Verdict};

use crate::samples::document as samples;
use crate::support::{assert_finding, examine};

#[track_caller]
fn assert_damaged(name: &str, bytes: &[u8], code: &str) -> FitsOutput {
    let report = examine(name, bytes);
    assert_finding(&report, Verdict::Damaged, code);
    report
}

/// Asserts that the report's XML has each of these elements, with this text.
#[track_caller]
fn assert_states(report: &FitsOutput, facts: &[(&str, &str)]) {
    let xml = report.to_xml();
    for (element, text) in facts {
        assert!(
            xml.contains(&format!(">{text}</{element}>")),
            "no {element} of {text} in {xml}"
        );
    }
}

/// What the samples of the richer formats all say.
const COMMON_FACTS: [(&str, &str); 5] = [
    ("title", "Café notes"),
    ("author", "Ada"),
    ("pageCount", "3"),
    ("wordCount", "250"),
    ("creatingApplicationName", "Test Office"),
];

fn entries(report: &FitsOutput) -> Vec<(&str, u64)> {
    let entries = report.container().unwrap().entries.value().unwrap();
    assert_eq!(
        entries.total,
        entries.formats.iter().map(|(_, count)| count).sum::<u64>()
    );
    entries
        .formats
        .iter()
        .map(|(format, count)| (format.as_str(), *count))
        .collect()
}

const SAMPLE_ENTRIES: [(&str, u64); 2] = [("Plain text", 2), ("Rich Text Format (RTF)", 1)];

fn find(bytes: &[u8], wanted: &[u8]) -> usize {
    memchr::memmem::find(bytes, wanted).unwrap()
}

fn changed(bytes: &[u8], at: usize, new: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    samples::put(&mut bytes, at, new);
    bytes
}

fn examine_with_little_inflation(name: &str, bytes: &[u8]) -> FitsOutput {
    let mut limits = Limits::default();
    (limits.inflated_bytes, limits.inflation_ratio) = (100_000, 1);
    Fits::builder()
        .limits(limits)
        .build()
        .unwrap()
        .examine_bytes(name, bytes)
        .unwrap()
}

#[test]
fn every_sample_has_one_identity_and_no_damage() {
    for (name, bytes) in samples::all() {
        let report = examine(name, &bytes);
        assert_eq!(report.identities().len(), 1, "{name}");
        assert_ne!(
            report.verdict(),
            Verdict::Damaged,
            "{name}: {:?}",
            report.findings()
        );
        assert_eq!(
            examine("unnamed", &bytes).identity().format(),
            report.identity().format(),
            "{name}"
        );
    }
}

#[test]
fn no_cut_sample_is_sound() {
    for (name, bytes) in samples::all() {
        for len in (8..bytes.len()).rev().step_by(bytes.len() / 40 + 1) {
            assert_ne!(
                examine(name, &bytes[..len]).verdict(),
                Verdict::Sound,
                "{name} cut to {len}"
            );
        }
    }
}

#[test]
fn without_validation_nothing_is_sound_but_the_metadata_stays() {
    let fits = Fits::builder().validate(false).build().unwrap();
    for (name, bytes) in samples::all() {
        let (quick, full) = (
            fits.examine_bytes(name, &bytes).unwrap(),
            examine(name, &bytes),
        );
        let title = |report: &FitsOutput| {
            report
                .document()
                .and_then(|document| document.title.value().cloned())
        };
        assert_eq!(quick.verdict(), Verdict::NotChecked, "{name}");
        assert_eq!(
            (quick.identity().format(), title(&quick)),
            (full.identity().format(), title(&full)),
            "{name}"
        );
    }
    let archive = fits
        .examine_bytes("a.zip", &samples::zip::zip(&samples::FILES))
        .unwrap();
    assert_eq!(entries(&archive), SAMPLE_ENTRIES);
}

#[test]
fn a_name_alone_is_a_claim_that_is_refuted() {
    let noise = b"\x01\x02\x03\0\xFF\x90\x17\x05".repeat(80);
    for (name, code) in [
        ("a.docx", "zip.no-directory"),
        ("a.xls", "ole2.bad-header"),
        ("a.gz", "gzip.bad-header"),
        ("a.tar", "tar.bad-header"),
        ("a.rtf", "rtf.bad-header"),
        ("a.ps", "postscript.bad-header"),
    ] {
        assert_damaged(name, &noise, code);
    }
    assert_eq!(examine("a.doc", b"").identity().format(), "empty");
}
