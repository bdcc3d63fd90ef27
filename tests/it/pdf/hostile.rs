//! Files that are large, deep or built to exhaust a reader.

use fits::{Fits, Limits, Verdict};

use super::description::title;
use crate::samples::pdf::{CONTENTS, INFO, Pdf, deflate, replace, stream};
use crate::support::{FITS, assert_finding, assert_sound, examine};

pub fn with_limits(change: impl FnOnce(&mut Limits)) -> Fits {
    let mut limits = Limits::default();
    change(&mut limits);
    Fits::builder().limits(limits).build().unwrap()
}

#[test]
fn many_pages_need_no_work_beyond_their_size() {
    let report = with_limits(|limits| limits.work = 0)
        .examine_bytes("a.pdf", &Pdf::many_pages(5_000).with_table());
    let report = report.unwrap();
    assert_sound(&report);
    assert_eq!(report.document().unwrap().page_count.value(), Some(&5_000));
}

#[test]
fn a_file_too_large_for_memory_is_read_through_windows() {
    let long_title = format!("<</Title({})>>", "x".repeat(70_000));
    let pdf = Pdf::many_pages(500)
        .set(INFO, long_title)
        .set(7, stream("", &vec![0; 9 << 20]));
    let content =
        format!("q % ) \n({}) Tj Q ", "long ".repeat(999)) + &"% ) >\n(a(b)) Tj ".repeat(9_999);
    let pdf = pdf.set(CONTENTS, stream("", content.as_bytes()));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.pdf");
    let sound = pdf.with_table();
    for (bytes, verdict) in [
        (replace(&sound, "xref", "xraf"), Verdict::Damaged),
        (sound, Verdict::Sound),
    ] {
        std::fs::write(&path, bytes).unwrap();
        let report = FITS.examine(&path).unwrap();
        assert_eq!(
            (report.verdict(), title(&report).map(str::len)),
            (verdict, Some(70_000))
        );
        assert_eq!(report.document().unwrap().page_count.value(), Some(&500));
    }
}

#[test]
fn a_deep_page_tree_is_walked_without_recursion() {
    const LAST: u32 = 5_000;
    let node = |kid, parent| format!("<</Type/Pages/Kids[{kid} 0 R]/Count 1/Parent {parent} 0 R>>");
    let pdf = (11..LAST).fold(Pdf::one_page(), |pdf, number| {
        pdf.set(number, node(number + 1, number - 1))
    });
    let pdf = pdf
        .set(10, node(11, 2))
        .set(LAST, node(3, LAST - 1))
        .change(2, "[3 0 R]", "[10 0 R]");
    assert_sound(&examine(
        "a.pdf",
        &pdf.change(3, "/Parent 2", &format!("/Parent {LAST}"))
            .with_table(),
    ));
}

#[test]
fn chains_and_loops_end() {
    let link = |next: u32| format!("<</Length {next} 0 R>>\nstream\nx\nendstream");
    let lengths = (10..5_010).fold(Pdf::one_page(), |pdf, number| {
        pdf.set(number, link(number + 1))
    });
    assert_finding(
        &examine("a.pdf", &lengths.with_table()),
        Verdict::Damaged,
        "pdf.stream-length",
    );

    let references = Pdf::one_page().set(INFO, "7 0 R").set(7, "6 0 R");
    assert_finding(
        &examine("a.pdf", &references.with_table()),
        Verdict::Damaged,
        "pdf.bad-object",
    );

    let sound = Pdf::one_page().with_table();
    let table_start = memchr::memmem::find(&sound, b"xref").unwrap();
    let sections = replace(&sound, "/Size", &format!("/Prev {table_start}/Size"));
    assert_finding(
        &examine("a.pdf", &sections),
        Verdict::Damaged,
        "pdf.bad-xref",
    );
}

#[test]
fn past_a_limit_the_file_is_not_checked() {
    let nested = Pdf::one_page().add(
        2,
        &format!("/Deep{}{}", "[".repeat(50_000), "]".repeat(50_000)),
    );
    assert_finding(
        &examine("a.pdf", &nested.with_table()),
        Verdict::NotChecked,
        "file.limit",
    );

    let bomb = Pdf::one_page().set(
        CONTENTS,
        stream("/Filter/FlateDecode", &deflate(&vec![b' '; 1 << 20])),
    );
    let padded = Pdf::one_page().add(INFO, &" ".repeat(1 << 20));
    for (fits, bytes) in [
        (
            with_limits(|limits| limits.inflated_bytes = 0),
            bomb.with_table(),
        ),
        (
            with_limits(|limits| limits.block_bytes = 1 << 16),
            padded.with_streams(),
        ),
        (
            with_limits(|limits| limits.entries = 50),
            Pdf::many_pages(100).with_streams(),
        ),
    ] {
        assert_finding(
            &fits.examine_bytes("a.pdf", &bytes).unwrap(),
            Verdict::NotChecked,
            "file.limit",
        );
    }
}
