//! What a file claims, and what a pass then means.

use fits::conformance::{Conformance, ReportFormat};

use super::table::{self, LEVELS};
use super::{assert_result, check, check_as, sample};
use crate::samples::pdf::Pdf;

#[test]
fn a_file_conforms_to_the_profile_that_it_claims() {
    for level in LEVELS {
        let report = check_as(None, &sample(level).pdf().with_table());
        assert_result(&report, Conformance::Conforms);
        assert_eq!(report.configuration, Some(format!("pdfa-{level}")));
        assert_eq!(report.rule_count, Some(table::count(level) as u64));
    }
    assert_result(
        &check("2b", &sample("2a").pdf().with_streams()),
        Conformance::Conforms,
    );
}

#[test]
fn the_version_in_the_header_is_judged_by_the_part_alone() {
    for (level, version) in [("1b", "1.9"), ("4", "2.9")] {
        let file = sample(level).pdf().version(version).with_table();
        assert_result(&check(level, &file), Conformance::Conforms);
    }
}

#[test]
fn a_claim_that_cannot_be_tested_is_undecided() {
    for (level, old, new) in [
        ("2b", "part='2'", "part='5'"),
        ("2b", "part='2'", "part='two'"),
        ("2b", "pdfaid:part='2'", ""),
        ("2b", "conformance='B'", "conformance='Z'"),
        ("2u", "part='2'", "part='1'"),
        ("4e", "conformance='E'", "conformance='B'"),
        ("2b", "pdfa/ns/id/", "pdfa/ns/id.html"),
        ("2b", "</rdf:RDF>", ""),
    ] {
        let report = check_as(None, &sample(level).change_xmp(old, new).pdf().with_table());
        assert_result(&report, Conformance::Undecided);
        assert!(
            report.not_run[0].reason.contains("claims to be PDF/A"),
            "{report:#?}"
        );
    }
}

#[test]
fn a_part_without_its_level_fails() {
    let file = sample("2b").change_xmp("pdfaid:conformance='B'", "");
    let report = check_as(None, &file.pdf().with_table());
    assert_eq!(report.failures[0].rule.id, "pdfa.identified-level");
}

#[test]
fn a_script_can_tell_a_sound_pdf_from_pdfa() {
    for (file, is_plain) in [(Pdf::one_page(), true), (sample("2b").pdf(), false)] {
        let report = check_as(None, &file.with_table());
        assert_result(&report, Conformance::Conforms);
        let (xml, json) = (
            report.render(ReportFormat::Xml),
            report.render(ReportFormat::Json),
        );
        let json: serde_json::Value = serde_json::from_str(&json).unwrap();
        assert_eq!(json["structureOnly"], is_plain);
        assert_eq!(xml.contains(r#"structureOnly="true""#), is_plain);
    }
}
