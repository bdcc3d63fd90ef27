//! The list of findings stays short enough to read.

use super::*;
use crate::support::{assert_finding, codes};

/// Takes each byte of a file for an XML part that is cut short.
struct ManyParts;

impl Tool for ManyParts {
    fn name(&self) -> &str {
        "many-parts"
    }

    fn version(&self) -> &str {
        "1"
    }

    fn accepts(&self, input: &Input) -> bool {
        input.head().starts_with(b"\0")
    }

    fn examine(&self, input: &Input) -> Result<ToolOutput, Error> {
        let mut output = ToolOutput::default();
        for number in 0..input.source().len() {
            let part = fits::Part::component(format!("page {number}"));
            input.examine_packed_part(&part, &b"<?xml version='1.0'?><a>"[..], &mut output)?;
        }
        Ok(output)
    }
}

#[test]
fn findings_of_one_code_beyond_the_fifth_are_counted() {
    let fits = Fits::builder().tool(ManyParts).build().unwrap();
    let five = fits.examine_bytes("a", &[0; 5]).unwrap();
    assert!(!codes(&five).contains(&"file.more-findings"));
    let eight = fits.examine_bytes("a", &[0; 8]).unwrap();
    assert_finding(&eight, fits::Verdict::Damaged, "file.more-findings");
    assert_eq!(eight.findings().len(), five.findings().len() + 1);
    assert!(
        eight
            .findings()
            .iter()
            .any(|finding| finding.text().starts_with("3 more"))
    );
}
