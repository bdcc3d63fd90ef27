//! Office documents and PostScript.

mod binary;
mod measured;
mod packages;
mod pictures;
mod single;

use fits::{Fits, FitsOutput, Verdict};

use crate::container::{assert_damaged, assert_states, changed, find};
use crate::samples::{Sample, container, document as samples};
use crate::support::{assert_finding, examine};

/// What the samples of the richer formats all say.
const COMMON_FACTS: [(&str, &str); 5] = [
    ("title", "Café notes"),
    ("author", "Ada"),
    ("pageCount", "3"),
    ("wordCount", "250"),
    ("creatingApplicationName", "Test Office"),
];

/// The documents, and the containers that they are built on.
fn with_containers() -> Vec<Sample> {
    [container::all(), samples::all()].concat()
}

#[test]
fn every_sample_has_one_identity_and_no_damage() {
    for (name, bytes) in with_containers() {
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
    for (name, bytes) in with_containers() {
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
    for (name, bytes) in with_containers() {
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
