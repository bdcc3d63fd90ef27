//! Formats that are measured, and checked only as the ZIP or OLE2 file that they are.

use super::samples::binary::publication;
use super::samples::packages::{Parts, iwork, pack, xps};
use super::*;
use crate::support::assert_finding;

fn pages(parts: &Parts) -> Option<u64> {
    examine("a", &pack(parts))
        .document()?
        .page_count
        .value()
        .copied()
}

#[test]
fn measures_xps_and_iwork_and_says_that_they_were_not_validated() {
    for parts in [xps(), iwork()] {
        let report = examine("a", &pack(&parts));
        assert_finding(&report, Verdict::Sound, "file.carrier-only");
        assert_states(&report, &COMMON_FACTS[..2]);
        assert_states(&report, &[("created", "2017-07-14T02:40:00Z")]);
    }
    let facts = [("creatingApplicationName", "Pages"), ("fontName", "Futura")];
    assert_states(&examine("a", &pack(&iwork())), &facts);
    assert_eq!(pages(&xps()), Some(2));
}

#[test]
fn counts_the_slides_of_keynote_in_both_its_forms() {
    let slides = "<presentation xmlns='http://developer.apple.com/namespaces/keynote2'>\
        <master-slide/><slide/><slide/></presentation>";
    assert_eq!(pages(&vec![("index.apxl".into(), slides.into())]), Some(2));
    let binary = ["Document", "MasterSlide", "Slide", "Slide-2"];
    let binary = binary.map(|name| (format!("Index/{name}.iwa"), "\0\u{1}".to_owned()));
    assert_eq!(pages(&binary.to_vec()), Some(2));
}

#[test]
fn another_archive_with_an_index_is_no_document() {
    let report = examine(
        "a.zip",
        &pack(&vec![("index.xml".into(), "<index>".into())]),
    );
    assert_eq!(
        (report.verdict(), report.document()),
        (Verdict::Sound, None)
    );
}

#[test]
fn measures_publisher() {
    let facts = [
        ("author", "Ada"),
        ("fontName", "Futura"),
        ("hasPictures", "yes"),
    ];
    assert_states(&examine("a.pub", &publication()), &facts);
}
