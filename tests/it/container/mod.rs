//! Archives and compound files.

mod archives;
mod members;
mod ole2;
mod zip;

use fits::{Fits, FitsOutput, Limits, Verdict};

use crate::samples::container as samples;
use crate::support::{assert_finding, examine};

#[track_caller]
pub fn assert_damaged(name: &str, bytes: &[u8], code: &str) -> FitsOutput {
    let report = examine(name, bytes);
    assert_finding(&report, Verdict::Damaged, code);
    report
}

/// Asserts that the report's XML has each of these elements, with this text.
#[track_caller]
pub fn assert_states(report: &FitsOutput, facts: &[(&str, &str)]) {
    let xml = report.to_xml();
    for (element, text) in facts {
        assert!(
            xml.contains(&format!(">{text}</{element}>")),
            "no {element} of {text} in {xml}"
        );
    }
}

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

pub fn find(bytes: &[u8], wanted: &[u8]) -> usize {
    memchr::memmem::find(bytes, wanted).unwrap()
}

pub fn changed(bytes: &[u8], at: usize, new: &[u8]) -> Vec<u8> {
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
fn without_validation_the_members_are_still_counted() {
    let fits = Fits::builder().validate(false).build().unwrap();
    let archive = fits
        .examine_bytes("a.zip", &samples::zip::zip(&samples::FILES))
        .unwrap();
    assert_eq!(entries(&archive), SAMPLE_ENTRIES);
}
