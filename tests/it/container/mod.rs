//! Archives and compound files.

mod archives;
mod carriers;
#[cfg(feature = "archives")]
mod compressed;
mod iso9660;
mod members;
mod ole2;
#[cfg(feature = "archives")]
mod seven_zip;
mod web;
mod zip;

use fits::{Fits, FitsOutput, Impact, Verdict};

use crate::limits::examine_under;
use crate::samples::container as samples;
use crate::samples::image::jpeg;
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
    examine_under(
        &[("inflated_bytes", 100_000), ("inflation_ratio", 1)],
        name,
        bytes,
    )
}

fn examine_deeply(bytes: &[u8]) -> FitsOutput {
    static DEEP: std::sync::LazyLock<Fits> =
        std::sync::LazyLock::new(|| Fits::builder().deep(true).build().unwrap());
    DEEP.examine_bytes("a", bytes).unwrap()
}

fn cut_picture() -> Vec<u8> {
    let whole = jpeg::baseline(&[], 0);
    whole[..whole.len() - 5].to_vec()
}

#[track_caller]
fn assert_names_damage(archive: &[u8], place: &str) {
    let report = examine_deeply(archive);
    assert_eq!(
        (report.verdict(), report.impact()),
        (Verdict::Damaged, Some(Impact::Lost))
    );
    assert_eq!(report.file_status().well_formed.value(), Some(&true));
    let findings = report.findings();
    assert!(
        findings
            .iter()
            .any(|finding| finding.text().contains(place)),
        "{findings:?}"
    );
}

#[test]
fn without_validation_the_members_are_still_counted() {
    let fits = Fits::builder().validate(false).build().unwrap();
    let archive = fits
        .examine_bytes("a.zip", &samples::zip::zip(&samples::FILES))
        .unwrap();
    assert_eq!(entries(&archive), SAMPLE_ENTRIES);
}
