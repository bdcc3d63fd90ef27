//! Validity against a DTD that is inside the document.

use fits::{Fits, Impact, Limits, Verdict};

use super::{assert_only_well_formed, check, with_subset};
use crate::samples::text as samples;
use crate::support::{assert_finding, assert_sound, codes, examine};

const LEAVES: &str = "<!ELEMENT b EMPTY><!ELEMENT c EMPTY><!ELEMENT d EMPTY>";

/// Asserts that the document is well-formed, and breaks only the rule of `code`.
#[track_caller]
fn assert_invalid(document: &str, code: &str) {
    let report = check(document);
    let well_formed = report.file_status().well_formed.value();
    assert_eq!(
        (report.verdict(), well_formed, codes(&report)),
        (Verdict::Damaged, Some(&true), vec![code]),
        "{document}: {:?}",
        report.findings()
    );
    assert_eq!(report.findings()[0].impact(), Some(Impact::Rule));
}

/// `children` has a letter for each.
fn with_model(model: &str, children: &str) -> String {
    let children: String = children.chars().map(|name| format!("<{name}/>")).collect();
    with_subset(
        &format!("<!ELEMENT a {model}>{LEAVES}"),
        &format!("<a>{children}</a>"),
    )
}

#[test]
fn children_follow_their_model_even_an_ambiguous_one() {
    let cases: [(&str, &[&str], &[&str]); 8] = [
        ("(b, c?, d+)", &["bd", "bcdd"], &["", "b", "bccd", "bdc"]),
        ("(b | c)*", &["", "cbbc"], &["bd"]),
        ("((b, c) | (b, d))", &["bc", "bd"], &["b", "bcd"]),
        ("(b*, b, c)", &["bc", "bbbc"], &["c"]),
        ("((b?, c?)*)+", &["", "ccb"], &["d"]),
        ("(b, (c, d+)?)", &["b", "bcdd"], &["bd", "bc"]),
        ("(#PCDATA | b)*", &["", "bb"], &["c"]),
        ("EMPTY", &[""], &["b"]),
    ];
    for (model, allowed, refused) in cases {
        for children in allowed {
            assert_sound(&check(with_model(model, children)));
        }
        for children in refused {
            assert_invalid(&with_model(model, children), "xml.dtd-content");
        }
    }
}

#[test]
fn a_model_with_a_billion_states_takes_work_in_step_with_the_document() {
    let mut random = fastrand::Rng::with_seed(1);
    let start: String = (0..15_000).map(|_| ['b', 'c'][random.usize(..2)]).collect();
    let model = format!("((b | c)*, b{})", ", (b | c)".repeat(30));
    let document = |decisive| with_model(&model, &format!("{start}{decisive}{}", "c".repeat(30)));
    assert_sound(&check(document('b')));
    assert_invalid(&document('c'), "xml.dtd-content");

    let mut limits = Limits::default();
    limits.work = 1000;
    let fits = Fits::builder().limits(limits).build().unwrap();
    let report = fits.examine_bytes("a.xml", document('b').as_bytes());
    assert_finding(&report.unwrap(), Verdict::NotChecked, "file.limit");
}

#[test]
fn only_plain_white_space_stands_between_children() {
    let document = |model, content| {
        let subset = format!("<!ELEMENT a {model}>{LEAVES}<!ENTITY space ' '><!ENTITY none ''>");
        with_subset(&subset, &format!("<a>{content}</a>"))
    };
    assert_sound(&check(document("(b)", "\r\n&space;<b/><!-- --><?p?>")));
    assert_sound(&check(document("ANY", "x<b/><![CDATA[y]]>")));
    for content in ["x<b/>", "<b/>&#32;", "<![CDATA[]]><b/>", "<b/>\u{a0}"] {
        assert_invalid(&document("(b)", content), "xml.dtd-content");
    }
    for content in [" ", "\r", "<!---->", "<?p?>", "&none;"] {
        assert_invalid(&document("EMPTY", content), "xml.dtd-content");
    }
}

#[test]
fn elements_are_declared_and_the_root_is_the_one_named() {
    assert_invalid(&with_model("ANY", "e"), "xml.dtd-element");
    assert_invalid(&with_subset(LEAVES, "<b/>"), "xml.dtd-element");
}

#[test]
fn attributes_have_their_declared_forms() {
    let document = |declaration, attributes| {
        let subset = format!(
            "<!ELEMENT a ANY><!ATTLIST a v {declaration}><!NOTATION n SYSTEM 'n'>\
             <!ENTITY picture SYSTEM 'p' NDATA n><!ENTITY words 'w'>"
        );
        with_subset(&subset, &format!("<a {attributes}/>"))
    };
    for (declaration, right, wrong) in [
        ("CDATA #REQUIRED", "v=''", ""),
        ("CDATA #IMPLIED", "", "w=''"),
        ("CDATA #IMPLIED", "", "xmlns:p='u'"),
        ("CDATA #FIXED 'x'", "v='x'", "v=' x'"),
        ("(x | y) 'x'", "v=' y '", "v='z'"),
        ("ID #IMPLIED", "v='é1'", "v='1'"),
        ("NMTOKEN #IMPLIED", "v='1'", "v='1 2'"),
        ("NMTOKENS #IMPLIED", "v=' 1\n2'", "v='1&#9;2'"),
        ("IDREFS #IMPLIED", "", "v=''"),
        ("ENTITY #IMPLIED", "v='picture'", "v='words'"),
        ("ENTITIES 'absent'", "v='picture picture'", ""),
        ("NOTATION (n) #IMPLIED", "v='n'", "v='m'"),
    ] {
        assert_sound(&check(document(declaration, right)));
        assert_invalid(&document(declaration, wrong), "xml.dtd-attribute");
    }
    let long = format!("v='{}!'", "x ".repeat(1 << 20));
    let report = check(document("NMTOKENS #IMPLIED", &long));
    assert_finding(&report, Verdict::NotChecked, "file.unsupported");
}

#[test]
fn ids_are_unique_and_references_find_them() {
    let document = |content| {
        let subset = "<!ELEMENT a ANY><!ATTLIST a id ID #IMPLIED to IDREFS #IMPLIED>";
        with_subset(subset, &format!("<a id='x'>{content}</a>"))
    };
    let linked = document("<a to='x y'/><a id='y'/>");
    assert_sound(&check(&linked));
    assert_invalid(&document("<a id='x'/>"), "xml.dtd-id");
    assert_invalid(&document("<a to='x y'/>"), "xml.dtd-id");

    let mut limits = Limits::default();
    limits.entries = 1;
    let fits = Fits::builder().limits(limits).build().unwrap();
    let report = fits.examine_bytes("a.xml", linked.as_bytes()).unwrap();
    assert_finding(&report, Verdict::NotChecked, "file.limit");
}

#[test]
fn the_declarations_have_rules_of_their_own() {
    for declarations in [
        "<!ELEMENT a EMPTY>",
        "<!ELEMENT b (#PCDATA | a | a)*>",
        "<!ATTLIST b v ID 'x'>",
        "<!ATTLIST b v ID #IMPLIED w ID #IMPLIED>",
        "<!ATTLIST b v (x | x) #IMPLIED>",
        "<!ATTLIST b v (x | y) 'z'>",
        "<!ATTLIST b v NOTATION (m) #IMPLIED>",
        "<!ATTLIST b v NOTATION (n) #IMPLIED w NOTATION (n) #IMPLIED>",
        "<!ATTLIST b v NOTATION (n) #IMPLIED><!ELEMENT b EMPTY>",
        "<!ENTITY e SYSTEM 'e' NDATA m>",
        "<!NOTATION n SYSTEM 'again'>",
    ] {
        let subset = format!("<!ELEMENT a ANY>{declarations}<!NOTATION n SYSTEM 'n'>");
        assert_invalid(&with_subset(&subset, "<a/>"), "xml.dtd-declaration");
    }
}

#[test]
fn a_standalone_document_does_not_rely_on_other_entities() {
    let subset =
        format!("<!ENTITY % p \"<!ELEMENT a (b?)><!ATTLIST a v NMTOKEN 'x'>\">%p;{LEAVES}");
    let document = |standalone, root| {
        let declaration = format!("<?xml version='1.0' standalone='{standalone}'?>");
        declaration + &with_subset(&subset, root)
    };
    assert_sound(&check(document("yes", "<a v='y'><b/></a>")));
    for root in ["<a/>", "<a v=' y'/>", "<a v='y'> <b/></a>"] {
        assert_sound(&check(document("no", root)));
        assert_invalid(&document("yes", root), "xml.dtd-standalone");
    }
}

#[test]
fn a_finding_has_the_line_the_column_and_the_element_in_any_encoding() {
    let before = format!(
        "<!DOCTYPE a [<!ELEMENT a (b*, c)>{LEAVES}]><a>{}<!--😀é-->",
        "<b/>\r\n".repeat(5000)
    );
    let wholes = samples::marked(&format!("{before}<d/></a>"));
    for ((_, whole), (_, start)) in wholes.iter().zip(samples::marked(&before)) {
        let report = check(whole);
        let finding = &report.findings()[0];
        assert_eq!(
            finding.text(),
            "Line 5001, column 10, element <d>: it is not allowed at this place in <a>, where the \
             DTD expects <b> or <c>."
        );
        assert_eq!(finding.offset(), Some(start.len() as u64));
    }
}

#[test]
fn many_errors_end_validation_but_not_the_check_of_the_syntax() {
    let document = with_model("ANY", &"e".repeat(500));
    let report = check(document.replace("</a>", "</A>"));
    assert_finding(&report, Verdict::Damaged, "xml.mismatched-tag");
    let mut texts = report.findings().iter().map(fits::Finding::text);
    assert!(texts.any(|text| text == "Validation stopped after 100 errors."));
}

#[test]
fn a_doctype_that_only_abbreviates_is_no_damage() {
    let entity = "[<!ENTITY e 'http://example.org/'>]";
    for document in [
        "<!DOCTYPE TS><TS/>".to_owned(),
        format!("<!DOCTYPE r:RDF {entity}><r:RDF xmlns:r='&e;'/>"),
        format!("<!DOCTYPE svg {entity}><svg xmlns:i='&e;'/>"),
        format!("<!DOCTYPE svg PUBLIC '-//W3C//DTD SVG 1.1//EN' 'svg11.dtd' {entity}><svg/>"),
    ] {
        assert_only_well_formed(&document);
    }
    let plain = format!("<!DOCTYPE a {entity}><a>&e;</a>");
    assert_invalid(&plain, "xml.dtd-without-elements");
}

#[test]
fn the_sample_is_valid_and_is_not_without_its_declarations() {
    assert_sound(&examine("a.xml", samples::XML_WITH_DTD.as_bytes()));
    let lacking = samples::XML_WITH_DTD.replace("<!ELEMENT em (#PCDATA)>", "");
    assert_invalid(&lacking, "xml.dtd-element");
}
