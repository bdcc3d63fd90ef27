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

#[test]
fn the_root_tells_the_format_behind_a_prolog_of_any_length() {
    let prolog = format!(
        "<?xml version='1.0'?>\n<!--{}-->\n",
        " licence".repeat(2000)
    );
    for (root, puid, mime_type) in [
        (
            "<r:RDF xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#'/>",
            "fmt/875",
            "text/xml",
        ),
        (
            "<smil xmlns='http://www.w3.org/2001/SMIL20/'/>",
            "fmt/205",
            "application/smil+xml",
        ),
        (
            "<gpx xmlns='http://www.topografix.com/GPX/1/1'/>",
            "fmt/1134",
            "application/gpx+xml",
        ),
        (
            "<s:schema xmlns:s='http://www.w3.org/2001/XMLSchema'/>",
            "x-fmt/280",
            "text/xml",
        ),
        ("<plist version='1.0'/>", "fmt/979", "text/xml"),
        // PRONOM takes whatever ends in </schema> for an XML Schema.
        (
            "<schema xmlns='http://purl.oclc.org/dsdl/schematron'></schema>",
            "fmt/101",
            "text/xml",
        ),
    ] {
        for name in ["a", "a.xml", "a.other"] {
            let report = examine(name, format!("{prolog}{root}").as_bytes());
            assert_eq!(
                (identity(&report).1, report.identity().mime_type()),
                (puid, mime_type)
            );
            assert_eq!(report.verdict(), Verdict::Sound, "{root}");
            assert!(!codes(&report).contains(&"file.misnamed"), "{name}: {root}");
        }
    }
}

#[test]
fn a_dtd_is_not_a_damaged_document() {
    const DTD: &str = "<!ENTITY % text '(#PCDATA)'>\n%shared;\n<![%draft;[<!ELEMENT note %text;>]]>\n\
        <!ATTLIST note sign CDATA '>'>\n";
    let licence = format!("<!--{}-->", " licence".repeat(2000));
    for start in ["", "<?xml version='1.0' encoding='UTF-8'?>\n"] {
        for comment in ["", &licence] {
            for name in ["a.dtd", "a.ent", "a.mod", "a.xml", "a"] {
                let report = examine(name, format!("{start}{comment}{DTD}").as_bytes());
                assert_eq!(
                    identity(&report),
                    ("Document Type Definition", "x-fmt/315"),
                    "{name}"
                );
                assert_eq!(report.verdict(), Verdict::NotChecked, "{name}");
                assert_eq!(
                    codes(&report).contains(&"file.misnamed"),
                    name == "a.xml",
                    "{name}"
                );
            }
        }
    }
    let misplaced = examine("a.xml", b"<!ELEMENT a EMPTY><a/>");
    assert_finding(&misplaced, Verdict::Damaged, "xml.syntax");
    let chapters = examine("a.ent", b"<?xml version='1.0' encoding='UTF-8'?><a/><a/>");
    assert_eq!(chapters.verdict(), Verdict::NotChecked);
}

#[test]
fn a_page_that_begins_with_an_xml_declaration_is_a_page() {
    const XHTML: &str = "Extensible Hypertext Markup Language";
    let old = "<!DOCTYPE HTML PUBLIC '-//W3C//DTD HTML 4.01//EN'><html><p>One<br>two</html>";
    for (page, format, verdict) in [
        ("<html><body/></html>", XHTML, Verdict::NotChecked),
        ("<html><body></html>", XHTML, Verdict::Damaged),
        (old, "Hypertext Markup Language", Verdict::NotChecked),
    ] {
        let report = examine(
            "a.html",
            format!("<?xml version=\"1.0\"?>\n{page}").as_bytes(),
        );
        assert_eq!(
            (identity(&report).0, report.verdict()),
            (format, verdict),
            "{page}"
        );
        assert!(!codes(&report).contains(&"file.misnamed"), "{page}");
    }
}
