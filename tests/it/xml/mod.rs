//! XML: well-formedness, encodings and limits.

mod dialects;
mod dtd;
mod library;
#[cfg(feature = "xsd")]
mod schema;

use std::net::TcpListener;

use fits::{FitsOutput, Verdict};

use crate::samples::text as samples;
use crate::support::{assert_finding, assert_sound, codes, examine};
use crate::text::{charset, identity};

const XML: (&str, &str) = ("Extensible Markup Language", "fmt/101");

fn check(document: impl AsRef<[u8]>) -> FitsOutput {
    examine("a.xml", document.as_ref())
}

fn with_subset(subset: &str, root: &str) -> String {
    format!("<!DOCTYPE a [{subset}]>{root}")
}

#[track_caller]
fn assert_malformed(document: &str, code: &str) {
    let report = check(document);
    let as_expected =
        report.file_status().well_formed.value() == Some(&false) && codes(&report).contains(&code);
    assert!(as_expected, "{document}: {:?}", report.findings());
}

#[track_caller]
fn assert_only_well_formed(document: &str) {
    let report = check(document);
    let status = report.file_status();
    let verdicts = (status.well_formed.value(), status.valid.value());
    assert_eq!(
        verdicts,
        (Some(&true), None),
        "{document}: {:?}",
        report.findings()
    );
}

#[test]
fn identity_needs_neither_a_name_nor_a_declaration() {
    for document in [samples::XML, "<a><b/></a>", samples::XML_WITH_DTD] {
        let report = examine("unnamed", document.as_bytes());
        assert_eq!((identity(&report), charset(&report)), (XML, "UTF-8"));
        let text = report.text().unwrap();
        assert_eq!(
            [&text.markup_basis, &text.markup_basis_version].map(|field| field.value().unwrap()),
            ["XML", "1.0"]
        );
    }
}

#[test]
fn each_rule_of_content_is_applied() {
    let many: String = (0..40)
        .map(|number| format!(" a{}=''", number % 39))
        .collect();
    let cases: [(&str, &[&str]); 8] = [
        (
            "xml.syntax",
            &[
                "<1/>",
                "<a b=c/>",
                "<a b='<'/>",
                "<a b=''c=''/>",
                "<a>&</a>",
                "<a>]]></a>",
                "<a>&#X41;</a>",
            ],
        ),
        (
            "xml.syntax",
            &[
                "<a><!-- -- --></a>",
                " <?xml version='1.0'?><a/>",
                "<?xml version='2.0'?><a/>",
                "<a/ >",
            ],
        ),
        (
            "xml.mismatched-tag",
            &["<a></A>", "<a><b></a></b>", "<a></ab>"],
        ),
        (
            "xml.outside-root",
            &["words", "x<?xml version='1.0'?><a/>", "<a/><a/>", "<a/>x"],
        ),
        (
            "xml.repeated-attribute",
            &[
                "<a b='' b=''/>",
                "<a xmlns:p='u' xmlns:q='u' p:b='' q:b=''/>",
                &format!("<a{many}/>"),
            ],
        ),
        (
            "xml.forbidden-character",
            &[
                "<a>\0</a>",
                "<a>\u{ffff}</a>",
                "<a>&#1;</a>",
                "<a>&#xD800;</a>",
                "<a>&#4294967361;</a>",
            ],
        ),
        (
            "xml.namespace",
            &[
                "<p:a/>",
                "<a p:b=''/>",
                "<a xmlns:p=''/>",
                "<a xmlns:xml='u'/>",
                "<a><b xmlns:p='u'/><p:b/></a>",
            ],
        ),
        (
            "xml.bad-entity",
            &[
                "<a>&nbsp;</a>",
                "<?xml version='1.0' standalone='yes'?><!DOCTYPE a SYSTEM 'x'><a>&e;</a>",
            ],
        ),
    ];
    cases.iter().for_each(|(code, documents)| {
        documents
            .iter()
            .for_each(|document| assert_malformed(document, code))
    });
}

#[test]
fn a_name_that_only_namespaces_forbid_is_well_formed_but_not_valid() {
    let report = check("<a:b:c :='1'></a:b:c>");
    assert_finding(&report, Verdict::Damaged, "xml.qualified-name");
    assert_eq!(report.file_status().well_formed.value(), Some(&true));
}

#[test]
fn each_rule_of_the_internal_subset_is_applied() {
    for subset in [
        "<!ELEMENT a (b, c | d)>",
        "<!ELEMENT a (#PCDATA | b)>",
        "<!ELEMENT a ()>",
        "<!ATTLIST a b NUMBER #IMPLIED>",
        "<!ATTLIST a b CDATA>",
        "<!ENTITY e PUBLIC 'p'>",
        "<!ENTITY % e SYSTEM 's' NDATA n>",
        "<!NOTATION n PUBLIC '{'>",
        "<![INCLUDE[]]>",
    ] {
        assert_malformed(&with_subset(subset, "<a/>"), "xml.syntax");
    }
    for (subset, root) in [
        ("<!ENTITY e '&f;'><!ENTITY f '&e;'>", "<a>&e;</a>"),
        ("<!ENTITY e '<b>'>", "<a>&e;</b></a>"),
        ("<!ENTITY e '</a><a>'>", "<a>&e;</a>"),
        ("<!ENTITY e SYSTEM 's'>", "<a b='&e;'/>"),
        ("<!ENTITY e SYSTEM 's' NDATA n>", "<a>&e;</a>"),
        ("<!ATTLIST a b CDATA '&e;'><!ENTITY e ''>", "<a/>"),
        ("<!ENTITY % p ''><!ENTITY e '%p;'>", "<a/>"),
        ("<!ENTITY % p '<!ELEMENT a '>%p;ANY>", "<a/>"),
    ] {
        assert_malformed(&with_subset(subset, root), "xml.bad-entity");
    }
    assert_finding(
        &check(with_subset("<!ENTITY % p ''>%p;", "<a>&e;</a>")),
        Verdict::Damaged,
        "xml.undeclared-entity",
    );
    assert_only_well_formed(&with_subset(
        "<!ENTITY % p SYSTEM 's'>%p;<!ENTITY e '<'>",
        "<a>&e;</a>",
    ));
}

#[test]
fn a_document_cut_anywhere_is_damaged() {
    for document in [samples::XML, samples::XML_WITH_DTD] {
        for len in 1..document.len() {
            assert_eq!(
                check(&document.as_bytes()[..len]).verdict(),
                Verdict::Damaged,
                "{len}"
            );
        }
    }
}

#[test]
fn a_finding_has_the_line_and_the_offset_in_the_file() {
    let before = format!("<a>{}<b></c", "😀é\r\n".repeat(5000));
    for ((_, whole), (_, start)) in samples::marked(&format!("{before}></a>"))
        .iter()
        .zip(samples::marked(&before))
    {
        let report = check(whole);
        let finding = &report.findings()[0];
        assert_eq!(
            finding.text(),
            "Line 5001: the end tag </c> does not match the open <b>."
        );
        assert_eq!(finding.offset(), Some(start.len() as u64));
    }
}

#[test]
fn the_declared_encoding_is_used_and_checked() {
    let declaring =
        |label: &str| format!("<?xml version='1.0' encoding='{label}'?><a>Съешь булок</a>");
    for label in ["windows-1251", "KOI8-R", "EUC-JP"] {
        let report = check(samples::legacy(&declaring(label), label));
        assert_eq!(
            (report.verdict(), charset(&report)),
            (Verdict::Sound, label)
        );
    }
    let resaved = check(&samples::marked(&declaring("UTF-8"))[1].1);
    assert_finding(&resaved, Verdict::Damaged, "xml.wrong-encoding");
    assert_eq!((identity(&resaved), charset(&resaved)), (XML, "UTF-16LE"));

    let undeclared = check(samples::legacy(
        &format!("<a>{}</a>", samples::TEXT),
        "windows-1252",
    ));
    assert_finding(&undeclared, Verdict::Damaged, "xml.bad-bytes");
    assert_eq!(
        (identity(&undeclared), charset(&undeclared)),
        (XML, "windows-1252")
    );

    assert_malformed(&declaring("US-ASCII"), "xml.bad-bytes");
    assert_malformed(&declaring("UTF-16"), "xml.wrong-encoding");
    assert_finding(
        &check(declaring("x-unheard-of")),
        Verdict::NotChecked,
        "file.unsupported",
    );
    let unmarked = samples::utf16(&declaring("UTF-16"), u16::to_be_bytes);
    assert_finding(&check(unmarked), Verdict::Sound, "xml.no-byte-order-mark");
}

#[test]
fn version_1_1_has_its_own_characters() {
    let document = |content| format!("<?xml version='1.1'?><a xmlns:p=''>{content}</a>");
    let report = check(document("&#1;"));
    assert_eq!(
        (report.verdict(), identity(&report).1),
        (Verdict::Sound, "fmt/1776")
    );
    assert_malformed(&document("\u{80}"), "xml.forbidden-character");
    assert_finding(
        &check(document("\u{85}")),
        Verdict::NotChecked,
        "file.unsupported",
    );
}

#[test]
fn a_named_schema_is_neither_fetched_nor_taken_as_met() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    listener.set_nonblocking(true).unwrap();
    let url = format!("http://{}/rules", listener.local_addr().unwrap());
    let hint = format!(
        "xmlns:s='http://www.w3.org/2001/XMLSchema-instance' s:schemaLocation='other o.xsd letters {url}'"
    );
    for document in [
        format!("<!DOCTYPE a SYSTEM '{url}'><a>&e;</a>"),
        format!("<a xmlns='letters' {hint}/>"),
        format!("<a><b xmlns='letters' {hint}/></a>"),
    ] {
        assert_only_well_formed(&document);
        assert_eq!(
            check(document).text().unwrap().markup_language.value(),
            Some(&url)
        );
    }
    assert_only_well_formed(&format!("<?xml-model href='{url}'?><a/>"));
    assert_only_well_formed(&with_subset(
        &format!("<!ENTITY e SYSTEM '{url}'><!ENTITY % p SYSTEM '{url}'>%p;"),
        "<a>&e;</a>",
    ));
    assert_eq!(
        listener.accept().unwrap_err().kind(),
        std::io::ErrorKind::WouldBlock
    );
}

#[test]
fn expansion_and_nesting_are_bounded() {
    let mut limits = fits::Limits::default();
    (limits.entity_bytes, limits.markup_depth) = (100_000, 1000);
    let fits = fits::Fits::builder().limits(limits).build().unwrap();
    let doubling: String = (1..60)
        .map(|n| format!("<!ENTITY e{n} '&e{0};&e{0};'>", n - 1))
        .collect();
    for document in [
        with_subset(&format!("<!ENTITY e0 ''>{doubling}"), "<a>&e59;</a>"),
        with_subset(&format!("<!ENTITY e0 'x'>{doubling}"), "<a b='&e59;'/>"),
        with_subset(
            &format!("<!ATTLIST b c CDATA '{}'>", "x".repeat(1000)),
            &format!("<a>{}</a>", "<b/>".repeat(1000)),
        ),
        with_subset(&format!("<!ELEMENT a {}", "(".repeat(1001)), "<a/>"),
        "<a>".repeat(1001),
    ] {
        assert_finding(
            &fits.examine_bytes("a.xml", document.as_bytes()).unwrap(),
            Verdict::NotChecked,
            "file.limit",
        );
    }
    assert_sound(&check("<a>".repeat(50_000) + &"</a>".repeat(50_000)));
}

#[test]
fn long_values_comments_and_text_are_checked_without_being_held() {
    let mut limits = fits::Limits::default();
    limits.block_bytes = 3 << 19;
    let fits = fits::Fits::builder().limits(limits).build().unwrap();
    let long = "x".repeat(1 << 21);
    let document = format!("<a b='{long}'><!--{long}-->{long}<![CDATA[{long}]]></a>");
    assert_sound(&fits.examine_bytes("a.xml", document.as_bytes()).unwrap());
    assert_malformed(&format!("<a b='{long}<'/>"), "xml.syntax");
}

#[test]
fn a_colon_in_the_name_of_an_instruction_is_a_warning() {
    assert_finding(&check("<?a:b c?><a/>"), Verdict::Sound, "xml.colon-in-name");
}

#[test]
fn an_entity_in_another_file_is_noted_as_unread() {
    let document = with_subset("<!ENTITY e SYSTEM 'chapter.xml'>", "<a>&e;</a>");
    assert_finding(&check(document), Verdict::NotChecked, "xml.entity-not-read");
}

#[test]
fn a_prefix_may_be_declared_in_a_dtd_that_is_not_read() {
    let document = "<!DOCTYPE p:a SYSTEM 'a.dtd'><p:a b='' p:b='' q:b=''><p:c/></p:a>";
    assert_only_well_formed(document);
    assert_finding(&check(document), Verdict::NotChecked, "xml.prefix-not-read");
    assert_malformed(
        &format!("<?xml version='1.0' standalone='yes'?>{document}"),
        "xml.namespace",
    );
    assert_malformed(
        &with_subset("<!ELEMENT p:a EMPTY>", "<p:a/>"),
        "xml.namespace",
    );
    assert_malformed(&document.replace("q:b", "p:b"), "xml.repeated-attribute");
}

#[test]
fn an_encoding_may_have_the_name_that_java_gives_it() {
    let document = "<?xml version='1.0' encoding='MacCyrillic'?><a>Съешь булок</a>";
    assert_sound(&check(samples::legacy(document, "x-mac-cyrillic")));
}

#[test]
fn a_table_of_names_in_angle_brackets_is_not_xml() {
    for rows in [3, 1000] {
        let table = "<code_set_name> ASCII\n".to_owned() + &"<U0041> /x41 LETTER A\n".repeat(rows);
        let report = crate::support::examine("ASCII", table.as_bytes());
        assert_eq!(report.identity().format(), "Plain text");
    }
}
