//! Files that are made to cost far more than their size.
//!
//! In the PDFs, many small objects share a huge one. Copying or hashing it for each would take hours.

use fits::Verdict;

use crate::samples::container::zip;
use crate::samples::mail;
use crate::samples::pdf::{CATALOG, PAGE, Pdf, stream};
use crate::support::{assert_finding, assert_sound, codes, examine, examine_within};

const HUGE: usize = 2 << 20;
const MANY: u32 = 5000;

fn with_streams_of(entries: &str, shared: String) -> Vec<u8> {
    let pdf = Pdf::one_page().set(7, shared);
    let streams = (10..10 + MANY).fold(pdf, |pdf, number| pdf.set(number, stream(entries, b"41>")));
    streams.with_table()
}

#[test]
fn links_that_share_a_huge_name_of_a_destination() {
    let links = "<</Subtype/Link/Rect[0 0 1 1]/Dest 7 0 R>>".repeat(MANY as usize);
    let pdf = Pdf::one_page()
        .set(7, format!("({})", "n".repeat(HUGE)))
        .add(PAGE, &format!("/Annots[{links}]"));
    let defined = pdf
        .clone()
        .add(CATALOG, "/Names<</Dests<</Names[7 0 R[3 0 R/Fit]]>>>>");
    assert_eq!(codes(&examine("a.pdf", &defined.with_table())), [""; 0]);
    assert_ne!(codes(&examine("a.pdf", &pdf.with_table())), [""; 0]);
}

#[test]
fn streams_that_share_huge_parameters() {
    let entries = "/Filter/ASCIIHexDecode/DecodeParms 7 0 R";
    let long = "x".repeat(HUGE);
    for parameters in [
        format!("<</A({long})>>"),
        format!("<</A/{long}>>"),
        format!("<</{long} 1>>"),
    ] {
        assert_sound(&examine("a.pdf", &with_streams_of(entries, parameters)));
    }
}

#[test]
fn streams_that_share_a_huge_name_of_a_filter() {
    let report = examine(
        "a.pdf",
        &with_streams_of("/Filter 7 0 R", format!("/{}", "x".repeat(HUGE))),
    );
    assert_ne!(report.verdict(), Verdict::Sound);
    assert!(report.to_xml().len() < HUGE / 100);
}

/// Each level has `width` messages, and each message has the level below attached.
fn archives_in_mail(levels: usize, width: usize) -> Vec<u8> {
    let names = Vec::from_iter((0..width).map(|number| format!("{number}.eml")));
    (0..levels).fold(zip::zip(&[("blank", &[0; 50_000])]), |inner, _| {
        let message = mail::with_attachment("a.zip", &inner);
        zip::zip(&Vec::from_iter(
            names.iter().map(|name| (&name[..], message.as_bytes())),
        ))
    })
}

#[test]
fn archives_in_mail_in_archives_stop_at_the_limits() {
    let examine = |settings: &[(&str, u64)], levels, width| {
        examine_within(settings, true, &archives_in_mail(levels, width))
    };
    let little_inflation = [("inflated_bytes", 1 << 20), ("inflation_ratio", 0)];
    // Enough for many more parts, if they did not lie so deep.
    let little_work = [("work", 300_000)];
    assert_sound(&examine(&little_inflation, 3, 2));
    assert_sound(&examine(&little_work, 1, 60));
    for (report, limit) in [
        (examine(&[], 5, 1), "limit part_depth"),
        (examine(&little_inflation, 3, 6), "limit inflated_bytes"),
        (examine(&little_work, 3, 4), "limit work"),
    ] {
        assert_finding(&report, Verdict::NotChecked, "file.limit");
        let findings = format!("{:?}", report.findings());
        assert!(findings.contains(limit), "{findings}");
    }
}
