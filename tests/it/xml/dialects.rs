//! The formats that are built on XML, and those that only resemble it.

use fits::Verdict;

use crate::samples::text as samples;
use crate::support::{assert_finding, codes, examine};
use crate::text::identity;

#[test]
fn dialects_are_told_by_their_root() {
    let xhtml = r#"<!DOCTYPE html PUBLIC "-//W3C//DTD XHTML 1.0 Strict//EN" "strict.dtd">
        <html xmlns="http://www.w3.org/1999/xhtml"><head><title>&nbsp;</title></head></html>"#;
    for (text, expected) in [
        (samples::SVG, ("Scalable Vector Graphics (SVG)", "fmt/92")),
        (samples::KML, ("Keyhole Markup Language", "fmt/244")),
        (samples::TEI, ("TEI", "fmt/1476")),
        (xhtml, ("Extensible Hypertext Markup Language", "fmt/102")),
    ] {
        let report = examine("unnamed", text.as_bytes());
        assert_eq!(
            (identity(&report), report.file_status().well_formed.value()),
            (expected, Some(&true))
        );
        assert_finding(
            &examine("a.xml", &text.as_bytes()[..text.len() - 3]),
            Verdict::Damaged,
            "xml.cut-short",
        );
    }
}

#[test]
fn xhtml_with_the_doctype_of_html_5_has_one_identity() {
    let report = examine(
        "a.xhtml",
        br#"<!DOCTYPE html><html xmlns="http://www.w3.org/1999/xhtml"></html>"#,
    );
    assert_eq!(
        (
            identity(&report).1,
            report.file_status().well_formed.value()
        ),
        ("fmt/471", Some(&true))
    );
    assert_eq!(
        (report.verdict(), codes(&report)),
        (Verdict::NotChecked, vec!["xml.schema-not-applied"])
    );
}

#[test]
fn svg_is_measured_in_pixels() {
    for (attributes, expected) in [
        ("width='2in' viewBox='0 0 40 30'", [Some(192), Some(144)]),
        (
            "width='100%' height='100%' viewBox='-5,-5, 40,30'",
            [Some(40), Some(30)],
        ),
        ("width='210mm' height='12.4px'", [Some(794), Some(12)]),
        ("width='inf' height='3em'", [None, None]),
    ] {
        let report = examine(
            "a.svg",
            format!("<!-- logo --><svg {attributes}/>").as_bytes(),
        );
        let image = report.image().unwrap();
        assert_eq!(
            [
                image.image_width.value().copied(),
                image.image_height.value().copied()
            ],
            expected
        );
    }
}
