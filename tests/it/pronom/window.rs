//! The scan window, and marks that lie outside it.

use fits::Fits;

use super::{matched, note};
use crate::samples::pdf::Pdf;
use crate::support::examine;

/// A PNG 1.2, which PRONOM knows by an `iTXt` chunk, with so many bytes on each side of that.
fn png_with_late_mark(padding: usize) -> Vec<u8> {
    let padding = vec![0; padding];
    [
        &b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR"[..],
        &padding,
        b"iTXt",
        &padding,
        b"\0\0\0\0IEND\xAE\x42\x60\x82",
    ]
    .concat()
}

#[test]
fn the_window_is_set_for_all_files_or_by_extension() {
    let fits = Fits::builder()
        .scan_window(1_000)
        .scan_window_for(".PNG", 9_000)
        .build()
        .unwrap();
    let bytes = png_with_late_mark(5_000);
    let (narrow, wide) = (
        fits.examine_bytes("a", &bytes).unwrap(),
        fits.examine_bytes("a.png", &bytes).unwrap(),
    );
    assert_eq!(
        (matched(&narrow), note(&narrow).get("scanWindow")),
        (vec!["fmt/11"], Some("1000"))
    );
    assert_eq!(
        (matched(&wide), note(&wide).get("scanWindow")),
        (vec!["fmt/13"], Some("9000"))
    );
    assert!(Fits::builder().scan_window(0).build().is_err());
}

#[test]
fn a_file_on_disk_can_be_searched_throughout() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("large.png");
    std::fs::write(&path, png_with_late_mark(5 << 20)).unwrap();
    let builder = || Fits::builder().checksums([]).validate(false);
    assert_eq!(
        matched(&builder().build().unwrap().examine(&path).unwrap()),
        ["fmt/11"]
    );
    assert_eq!(
        matched(
            &builder()
                .scan_window(u64::MAX)
                .build()
                .unwrap()
                .examine(&path)
                .unwrap()
        ),
        ["fmt/13"]
    );
}

#[test]
fn a_claim_that_no_signature_can_see_gets_its_puid_from_the_parser() {
    let claim = "<pdfaid:part>2</pdfaid:part><pdfaid:conformance>U</pdfaid:conformance>";
    let report = examine("minutes.pdf", &Pdf::one_page().with_xmp(claim).with_table());
    assert!(
        !matched(&report).contains(&"fmt/478"),
        "the claim is compressed"
    );
    let identity = report.identity();
    assert_eq!(
        (
            report.identities().len(),
            identity.format(),
            identity.puid()
        ),
        (1, "PDF/A", Some("fmt/478"))
    );
}
