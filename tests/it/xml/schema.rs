//! Validity against XML Schema.

use fits::{Fits, Impact, Limits, Verdict};

use super::library::{Folder, assert_not_validated, catalog, check_with};
use crate::samples::text as samples;
use crate::support::{assert_finding, assert_sound, codes};

const XSI: &str = "xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'";
const VIOLATION: &str = "xml.schema-violation";
const NOT_APPLIED: &str = "xml.schema-not-applied";

/// A package in the manner of METS: it wraps records of any other vocabulary, and refers to them.
const PACKAGE: &str = "
    <xs:import namespace='http://www.w3.org/XML/1998/namespace' schemaLocation='http://example.org/xml.xsd'/>
    <xs:element name='package'><xs:complexType>
      <xs:sequence>
        <xs:element name='size' type='xs:positiveInteger'/>
        <xs:any namespace='##other' processContents='lax' minOccurs='0' maxOccurs='unbounded'/>
      </xs:sequence>
      <xs:attribute name='about' type='xs:IDREF'/><xs:attribute ref='xml:lang'/>
    </xs:complexType></xs:element>";
const RECORD: &str = r"
    <xs:element name='record' type='Record'/>
    <xs:complexType name='Record' abstract='true'><xs:attribute name='ID' type='xs:ID'/></xs:complexType>
    <xs:complexType name='Book'><xs:complexContent><xs:extension base='Record'>
      <xs:attribute name='code'><xs:simpleType><xs:restriction base='xs:string'>
        <xs:pattern value='\p{IsBasicLatin}[a-z-[aeiou]]$'/>
      </xs:restriction></xs:simpleType></xs:attribute>
    </xs:extension></xs:complexContent></xs:complexType>";

fn schema(namespace: &str, content: &str) -> String {
    let target = match namespace {
        "" => String::new(),
        _ => format!("targetNamespace='{namespace}' xmlns='{namespace}'"),
    };
    format!(
        "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' {target} \
         elementFormDefault='qualified'>{content}</xs:schema>"
    )
}

fn package(attributes: &str, size: &str, records: &str) -> String {
    format!(
        "<package xmlns='urn:p' {XSI} {attributes}>\n  <size>{size}</size>\n{records}</package>"
    )
}

fn record(attributes: &str) -> String {
    format!("<r:record xmlns:r='urn:r' xsi:type='r:Book' {attributes}/>")
}

fn both_schemas() -> Folder {
    Folder::with(&[
        ("p.xsd", &schema("urn:p", PACKAGE)),
        ("r.xsd", &schema("urn:r", RECORD)),
    ])
}

fn plain(content: &str) -> String {
    format!("<a {XSI} xsi:noNamespaceSchemaLocation='a.xsd'>{content}</a>")
}

#[test]
fn each_vocabulary_of_a_document_is_held_to_its_schema() {
    let folder = both_schemas();
    let fits = Fits::builder().schemas(folder.path("")).build().unwrap();
    let named = record("xsi:schemaLocation='urn:r http://example.org/r.xsd'");
    for document in [
        package("about='x' xml:lang='en'", "1", &record("ID='x' code='ab$'")),
        package(
            "xsi:schemaLocation='urn:p p.xsd'",
            " 1&#48;<![CDATA[0]]> ",
            &named.repeat(2),
        ),
    ] {
        let report = check_with(&fits, &document);
        assert_sound(&report);
        assert_eq!(
            report.findings()[0].text(),
            "The document was checked against p.xsd, r.xsd."
        );
    }
    for (document, place) in [
        (package("", "0", ""), "Line 2, column 3, element <size>: "),
        (
            package("", "1", "<size/>"),
            "Line 3, column 1, element <size>: ",
        ),
        (
            package("", "1", "\u{a0}"),
            "Line 1, column 1, element <package>: ",
        ),
        (
            package("about='x'", "1", ""),
            "Line 1, column 1, element <package>: ",
        ),
        (
            package("", "1", &record("code='aa$'")),
            "Line 3, column 1, element <r:record>: ",
        ),
    ] {
        let report = check_with(&fits, &document);
        assert_finding(&report, Verdict::Damaged, VIOLATION);
        assert_eq!(report.file_status().well_formed.value(), Some(&true));
        let finding = &report.findings()[0];
        assert!(finding.text().starts_with(place), "{finding:?}");
        assert_eq!(finding.impact(), Some(Impact::Rule));
    }
}

#[test]
fn a_missing_inner_schema_is_no_damage_and_hides_none() {
    let folder = Folder::with(&[("p.xsd", &schema("urn:p", PACKAGE))]);
    let named = record("ID='x' xsi:schemaLocation='urn:r http://example.org/r.xsd'");
    let report = folder.check(&package("about='x'", "1", &named));
    assert_not_validated(&report, NOT_APPLIED, "http://example.org/r.xsd");
    for document in [package("", "0", &named), package("about='y'", "1", &named)] {
        assert_finding(&folder.check(&document), Verdict::Damaged, VIOLATION);
    }
    let unnamed = package("", "1", &record(""));
    let code = "xml.namespace-not-validated";
    assert_finding(&folder.check(&unnamed), Verdict::Sound, code);

    folder.write("p.xsd", schema("urn:p", &PACKAGE.replace("lax", "strict")));
    assert_not_validated(&folder.check(&unnamed), NOT_APPLIED, "namespace urn:r");
}

#[test]
fn a_missing_schema_or_module_is_named() {
    let include = "<xs:include schemaLocation='types.xsd'/>";
    let import = "<xs:import namespace='urn:q' schemaLocation='http://example.org/q.xsd'/>";
    for (files, words) in [
        (("b.xsd", schema("", "")), "the schema a.xsd is not at hand"),
        (("a.xsd", schema("urn:other", "")), "the schema a.xsd"),
        (
            ("a.xsd", schema("", include)),
            "types.xsd, which a.xsd needs",
        ),
        (("a.xsd", schema("", import)), "http://example.org/q.xsd"),
    ] {
        let report = Folder::with(&[(files.0, &files.1)]).check(&plain(""));
        assert_not_validated(&report, NOT_APPLIED, words);
    }
}

#[test]
fn a_schema_that_cannot_be_compiled_leaves_the_document_not_checked() {
    for (text, words) in [
        (
            schema("", "<xs:element name='a' type='unknown'/>"),
            "unknown",
        ),
        (schema("", "\n<xs:element>"), "a.xsd cannot be used: line 2"),
        ("<html/>".to_owned(), "it is not an XML schema"),
    ] {
        let report = Folder::with(&[("a.xsd", &text)]).check(&plain(""));
        assert_not_validated(&report, "xml.schema-unusable", words);
    }
}

#[test]
fn a_schema_draws_on_its_modules_and_on_nothing_outside_the_folders() {
    let number = "<xs:simpleType name='N'><xs:restriction base='xs:int'/></xs:simpleType>";
    let main = "<xs:include schemaLocation='../types.xsd'/><xs:element name='a' type='N'/>";
    let folder = Folder::with(&[
        ("in/main.xsd", &schema("urn:a", main)),
        ("types.xsd", &schema("", number)),
    ]);
    assert_sound(&folder.check("<a xmlns='urn:a'>1</a>"));
    let wrong = "<a xmlns='urn:a'>x</a>";
    assert_finding(&folder.check(wrong), Verdict::Damaged, VIOLATION);
    let fits = Fits::builder().schemas(folder.path("in")).build().unwrap();
    assert_not_validated(&check_with(&fits, wrong), NOT_APPLIED, "../types.xsd");
}

#[test]
fn the_version_that_is_named_is_used_or_else_the_latest() {
    let typed = |kind| schema("urn:a", &format!("<xs:element name='a' type='xs:{kind}'/>"));
    let folder = Folder::with(&[
        ("a-1-9.xsd", &typed("int")),
        ("a-1-10.xsd", &typed("string")),
        ("c.xml", &catalog("<uri name='urn:a' uri='a-1-9.xsd'/>")),
    ]);
    let naming = |name| format!("<a xmlns='urn:a' {XSI} xsi:schemaLocation='urn:a {name}'>x</a>");
    assert_finding(
        &folder.check(&naming("a-1-9.xsd")),
        Verdict::Damaged,
        VIOLATION,
    );
    assert_sound(&folder.check(&naming("a-1-2.xsd")));
    assert_sound(&folder.check(&naming("a-1-9.xsd urn:a a-1-10.xsd")));

    let fits = Fits::builder().catalog(folder.path("c.xml")).build();
    let report = check_with(&fits.unwrap(), "<a xmlns='urn:a'>x</a>");
    assert_finding(&report, Verdict::Damaged, VIOLATION);
}

#[test]
fn a_document_that_names_no_schema_and_has_none_at_hand_stays_sound() {
    let folder = Folder::with(&[("a.xsd", &schema("", "<xs:element name='a' type='xs:int'/>"))]);
    for document in ["<a>x</a>", "<a xmlns='urn:other'>x</a>"] {
        let report = folder.check(document);
        assert_eq!((report.verdict(), codes(&report)), (Verdict::Sound, vec![]));
    }
}

#[test]
fn schemas_and_documents_may_use_entities_and_be_saved_in_any_way() {
    let text = format!(
        "<?xml version='1.0' encoding='UTF-16'?>\n\
         <!DOCTYPE xs:schema SYSTEM 'XMLSchema.dtd' [<!ENTITY e 'é'>]>\n{}\n",
        schema("", "<xs:element name='a' fixed='&e;&#10;&lt;'/>")
    );
    let document = |content| format!("<!DOCTYPE a [<!ENTITY e 'é'>]>{}", plain(content));
    for line_end in ["\n", "\r\n", "\r"] {
        for (_, bytes) in &samples::marked(&text.replace('\n', line_end))[..3] {
            let folder = Folder::with(&[]);
            folder.write("a.xsd", bytes);
            assert_sound(&folder.check(&document("&e;\r\n&lt;")));
            assert_finding(&folder.check(&document("e")), Verdict::Damaged, VIOLATION);
        }
    }
}

#[test]
fn a_schema_is_read_once_and_serves_many_files_and_threads() {
    let folder = both_schemas();
    let fits = Fits::builder().schemas(folder.path("")).build().unwrap();
    let valid = package("", "1", &record("ID='x'"));
    assert_sound(&check_with(&fits, &valid));
    folder.write("p.xsd", "no longer a schema");
    std::thread::scope(|scope| {
        for _ in 0..2 {
            scope.spawn(|| {
                assert_sound(&check_with(&fits, &valid));
                // The ID of the file before is forgotten.
                let dangling = check_with(&fits, &package("about='x'", "1", &record("")));
                assert_finding(&dangling, Verdict::Damaged, VIOLATION);
            });
        }
    });
}

#[test]
fn what_the_validator_holds_is_bounded() {
    let folder = both_schemas();
    let mut limits = Limits::default();
    (limits.block_bytes, limits.entries) = (1 << 20, 2);
    let builder = Fits::builder().schemas(folder.path("")).limits(limits);
    let fits = builder.build().unwrap();
    let long = " ".repeat(2 << 20);
    let untyped = format!("{long}<x xmlns='urn:x'>{long}</x>");
    assert_sound(&check_with(&fits, &package("", "1", &untyped)));
    let ids = ["ID='a'", "ID='b'", "ID='c'"].map(record).concat();
    for document in [package("", &format!("1{long}"), ""), package("", "1", &ids)] {
        assert_finding(
            &check_with(&fits, &document),
            Verdict::NotChecked,
            "file.limit",
        );
    }
    let varied: String = (0..2000).map(|n| format!("<x xmlns='urn:{n}'/>")).collect();
    let report = check_with(&fits, &package("", "1", &varied));
    assert_not_validated(&report, NOT_APPLIED, "too many namespaces");
}

#[test]
fn values_and_nesting_that_are_dear_to_validate_stop_at_a_limit() {
    let elements = "<xs:element name='a'><xs:complexType><xs:choice minOccurs='0'><xs:element ref='a'/>
        <xs:element name='number' type='Number'/><xs:element name='words' type='xs:NMTOKENS'/>
        <xs:element name='numbers'><xs:simpleType><xs:list itemType='Number'/></xs:simpleType></xs:element>
        <xs:element name='text' type='xs:string'/></xs:choice></xs:complexType></xs:element>
        <xs:simpleType name='Number'><xs:restriction base='xs:integer'/></xs:simpleType>";
    let folder = Folder::with(&[("a.xsd", &schema("", elements))]);
    let holding = |name: &str, text: &str| plain(&format!("<{name}>{text}</{name}>"));
    let (digits, items) = ("7".repeat(1_000_000), "7 ".repeat(400_000));
    for document in [
        holding("number", &digits),
        holding("numbers", &digits),
        holding("numbers", &items),
        holding("words", &items),
        plain(&("<a>".repeat(30_000) + &"</a>".repeat(30_000))),
    ] {
        assert_finding(&folder.check(&document), Verdict::NotChecked, "file.limit");
    }
    for document in [
        holding("text", &digits),
        holding("text", &items),
        holding("numbers", &items[..2000]),
    ] {
        assert_sound(&folder.check(&document));
    }
}
