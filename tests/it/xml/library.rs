//! DTDs in folders and catalogues: how they are found and read, and that nothing else is.

use std::fs;
use std::path::PathBuf;

use fits::{Finding, Fits, FitsOutput, Verdict};
use tempfile::TempDir;

use crate::samples::text as samples;
use crate::support::{assert_finding, assert_sound, codes};

const EMPTY_A: &str = "<!ELEMENT a EMPTY>";

/// A temporary folder with files in it.
pub struct Folder(TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for (name, text) in files {
            folder.write(name, text);
        }
        folder
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Examines a document with the whole folder at hand.
    pub fn check(&self, document: &str) -> FitsOutput {
        let fits = Fits::builder().schemas(self.0.path()).build().unwrap();
        check_with(&fits, document)
    }
}

pub fn check_with(fits: &Fits, document: &str) -> FitsOutput {
    fits.examine_bytes("a.xml", document.as_bytes()).unwrap()
}

pub fn catalog(entries: &str) -> String {
    format!("<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>\n{entries}\n</catalog>")
}

/// Asserts that a document is well-formed and no more, for a reason that has these words.
#[track_caller]
pub fn assert_not_validated(report: &FitsOutput, code: &str, words: &str) {
    assert_finding(report, Verdict::NotChecked, code);
    assert_eq!(report.file_status().well_formed.value(), Some(&true));
    let says = |finding: &Finding| finding.code() == code && finding.text().contains(words);
    assert!(
        report.findings().iter().any(says),
        "{:#?}",
        report.findings()
    );
}

fn naming(location: &str) -> String {
    format!("<!DOCTYPE a SYSTEM '{location}'><a/>")
}

#[test]
fn a_modular_dtd_is_read_with_its_entities_and_sections() {
    let main = "<?xml encoding='UTF-8'?><?IS10744:arch a?>
        <!ENTITY % draft 'IGNORE'><!ENTITY % quote \"'\">
        <!ENTITY % names SYSTEM '../shared/names.ent'>%names;
        <![%draft;[ <!ELEMENT a (note)> <![ IGNORE [ ' <!junk ]]> ]]>
        <![ INCLUDE [ <!ENTITY % model '(%name;)+'> <!ELEMENT%name;(#PCDATA)> ]]>
        <!ELEMENT c %model;><!ELEMENT note EMPTY>
        <!ATTLIST %name; xmlns:p CDATA #FIXED 'u' p:v CDATA #IMPLIED>
        <!ENTITY said 'it%quote;s'><!ENTITY chapter SYSTEM 'chapter.xml'>";
    let folder = Folder::with(&[
        ("v1/main.dtd", main),
        ("v1/chapter.xml", "<?xml encoding='UTF-8'?><b>x</b>\r\n"),
        ("shared/names.ent", "<!ENTITY % name 'b'>"),
    ]);
    let document = |root: &str, subset: &str, content: &str| {
        let doctype = format!("<!DOCTYPE {root} SYSTEM 'http://example.org/main.dtd' [{subset}]>");
        folder.check(&format!("{doctype}<{root}>{content}</{root}>"))
    };
    let valid = document("c", "", "<b p:v=''>&said;</b>&chapter;");
    assert_finding(&valid, Verdict::Sound, "xml.schema-applied");
    assert_eq!(codes(&valid).len(), 1);
    assert_sound(&document("a", "<!ENTITY % draft 'INCLUDE'>", "<note/>"));
    for (report, code) in [
        (document("a", "", "<note/>"), "xml.dtd-element"),
        (document("c", "", ""), "xml.dtd-content"),
        (document("b", "", "&chapter;"), "xml.dtd-content"),
        (document("b", "", "&unknown;"), "xml.undeclared-entity"),
    ] {
        assert_finding(&report, Verdict::Damaged, code);
    }
}

#[test]
fn xhtml_is_validated_when_its_dtd_is_at_hand() {
    let dtd = "<!ELEMENT html (head, body)><!ATTLIST html xmlns CDATA #IMPLIED>\
               <!ELEMENT head EMPTY><!ELEMENT body (#PCDATA)><!ENTITY nbsp '&#160;'>";
    let folder = Folder::with(&[("xhtml1-strict.dtd", dtd)]);
    let fits = Fits::builder().schemas(folder.path("")).build().unwrap();
    let page = "<!DOCTYPE html PUBLIC '-//W3C//DTD XHTML 1.0 Strict//EN' \
                'http://www.w3.org/TR/xhtml1/DTD/xhtml1-strict.dtd'>\
                <html xmlns='http://www.w3.org/1999/xhtml'><head/><body>&nbsp;</body></html>";
    for name in ["a.html", "a.xhtml"] {
        let examine = |page: &str| fits.examine_bytes(name, page.as_bytes()).unwrap();
        assert_sound(&examine(page));
        let headless = examine(&page.replace("<head/>", ""));
        assert_finding(&headless, Verdict::Damaged, "xml.dtd-content");
        let soup = examine(&page.replace("<head/>", "<head>"));
        assert_finding(&soup, Verdict::Damaged, "xml.mismatched-tag");
        let without_dtd = crate::support::examine(name, page.as_bytes());
        assert_finding(&without_dtd, Verdict::NotChecked, "xml.schema-not-applied");
    }
}

#[test]
fn what_is_missing_is_named() {
    let folder = Folder::with(&[(
        "a.dtd",
        "<!ENTITY % m PUBLIC '-//M' 'http://example.org/m.mod'>%m;<!ELEMENT a %model;>",
    )]);
    for (document, words) in [
        (
            naming("https://example.org/b.dtd"),
            "the DTD https://example.org/b.dtd is not at hand. Download it",
        ),
        (
            naming("a.dtd"),
            "http://example.org/m.mod (-//M), which a.dtd needs,",
        ),
        (
            "<!DOCTYPE a [<!ELEMENT a (a)><!ENTITY e SYSTEM 'e.xml'>]><a>&e;</a>".into(),
            "the file e.xml is not at hand",
        ),
    ] {
        assert_not_validated(&folder.check(&document), "xml.schema-not-applied", words);
    }
}

#[test]
fn a_faulty_dtd_neither_damages_a_document_nor_hides_its_damage() {
    for (dtd, words) in [
        ("\n<!ELEMENT a EMPTY", "a.dtd cannot be used: on line 2"),
        ("<![INCLUDE[<!ELEMENT a EMPTY>", "a.dtd"),
        ("<!ELEMENT a EMPTY><!ELEMENT a ANY>", "declared twice"),
        ("<!ENTITY % e 'EMPTY>'><!ELEMENT a %e;", "ends in another"),
        ("<!ENTITY % e SYSTEM 'a.dtd'>%e;", "refers to itself"),
        ("<!ELEMENT a %unknown;>", "'unknown' is not declared"),
        ("\u{1}", "a character that XML forbids"),
    ] {
        let folder = Folder::with(&[("a.dtd", dtd)]);
        let report = folder.check(&naming("a.dtd"));
        assert_not_validated(&report, "xml.schema-unusable", words);
        let cut = folder.check(&naming("a.dtd").replace("<a/>", "<a>"));
        assert_finding(&cut, Verdict::Damaged, "xml.cut-short");
    }
}

#[test]
fn of_files_with_one_name_the_closest_path_and_then_the_first_folder_wins() {
    let other = "<!ELEMENT b EMPTY>";
    let folder = Folder::with(&[("v1/a.dtd", other), ("v2/a.dtd", EMPTY_A)]);
    assert_sound(&folder.check(&naming("http://example.org/v2/a.dtd?raw")));
    let builder = Fits::builder().schemas(folder.path("v2"));
    let fits = builder.schemas(folder.path("v1")).build().unwrap();
    assert_sound(&check_with(&fits, &naming("C:\\DTD\\A.DTD")));
}

#[test]
fn each_kind_of_catalogue_entry_finds_its_file() {
    let folder = Folder::with(&[
        ("dtds/a b.dtd", "<!ENTITY % m SYSTEM 'm.mod'>%m;"),
        ("dtds/m.mod", EMPTY_A),
    ]);
    let listed = "<public publicId='-//A  B' uri='dtds/a%20b.dtd'/><nextCatalog catalog='c.xml'/>";
    folder.write("next.xml", catalog(listed));
    let document = "<!DOCTYPE a PUBLIC '-//A B' 'https://example.org/x/a%20b.dtd'><a/>";
    let check = |entries: &str| {
        folder.write("c.xml", catalog(entries));
        let fits = Fits::builder().catalog(folder.path("c.xml")).build();
        check_with(&fits.unwrap(), document)
    };
    for entries in [
        "<system systemId='http://example.org/x/a b.dtd' uri='dtds/a b.dtd'/>",
        "<group xml:base='dtds/'><uri name='https://example.org/x/a%20b.dtd' uri='a b.dtd'/></group>",
        "<rewriteSystem systemIdStartString='http://example.org/x/' rewritePrefix='dtds/'/>",
        "<systemSuffix systemIdSuffix='b.dtd' uri='dtds/a b.dtd'/>",
        "<delegatePublic publicIdStartString='-//A' catalog='next.xml'/>",
        "<nextCatalog catalog='absent.xml'/><nextCatalog catalog='next.xml'/>",
    ] {
        assert_sound(&check(entries));
    }
    for entries in [
        "<group prefer='system'><public publicId='-//A B' uri='dtds/a b.dtd'/></group>",
        "<public publicId='-//A B' uri='http://example.org/dtds/a b.dtd'/>",
        "<delegatePublic publicIdStartString='-//B' catalog='next.xml'/>",
    ] {
        assert_not_validated(&check(entries), "xml.schema-not-applied", "a%20b.dtd");
    }
}

#[test]
fn nothing_outside_the_folders_and_catalogues_is_read() {
    let rewrite = "<rewriteSystem systemIdStartString='http://example.org/' rewritePrefix='in/'/>";
    let folder = Folder::with(&[("outside.dtd", EMPTY_A), ("c.xml", &catalog(rewrite))]);
    let outside = folder.path("outside.dtd").display().to_string();
    folder.write("in/up.dtd", "<!ENTITY % e SYSTEM '../outside.dtd'>%e;");
    folder.write("in/far.dtd", format!("<!ENTITY % e SYSTEM '{outside}'>%e;"));
    #[cfg(unix)]
    for (target, link) in [("outside.dtd", "in/link.dtd"), ("", "in/all")] {
        std::os::unix::fs::symlink(folder.path(target), folder.path(link)).unwrap();
    }
    let builder = Fits::builder().schemas(folder.path("in"));
    let fits = builder.catalog(folder.path("c.xml")).build().unwrap();
    for location in [
        "outside.dtd",
        "../outside.dtd",
        &outside,
        &format!("file://{outside}"),
        "http://example.org/../outside.dtd",
        "http://example.org/%2e%2e/outside.dtd",
        "http://example.org/all/outside.dtd",
        "link.dtd",
        "up.dtd",
        "far.dtd",
    ] {
        folder.write("a.xml", naming(location));
        let report = fits.examine(folder.path("a.xml")).unwrap();
        assert_not_validated(&report, "xml.schema-not-applied", "is not at hand");
    }
    assert_sound(&folder.check(&naming("outside.dtd")));
}

#[test]
fn dtds_and_catalogues_may_be_saved_in_any_way() {
    let dtd = "<?xml version='1.0' encoding='UTF-8'?>\n<!ELEMENT é EMPTY>\n\
               <!ATTLIST é v CDATA #FIXED '1\n2'>\n";
    let catalog = catalog("<system systemId='urn:é' uri='a.dtd'/>");
    for line_end in ["\n", "\r\n", "\r"] {
        let saved = |text: &str| samples::marked(&text.replace('\n', line_end)).into_iter();
        for ((_, dtd), (_, catalog)) in saved(dtd).zip(saved(&catalog)).take(3) {
            let folder = Folder::with(&[]);
            folder.write("a.dtd", dtd);
            folder.write("c.xml", catalog);
            let fits = Fits::builder().catalog(folder.path("c.xml")).build();
            let document = "<!DOCTYPE é SYSTEM 'urn:é'><é v='1 2'/>";
            assert_sound(&check_with(&fits.unwrap(), document));
        }
    }
}

#[test]
fn a_setting_that_cannot_be_used_is_an_error_that_names_it() {
    let folder = Folder::with(&[("a.xml", "<a/>"), ("c.xml", &catalog("<system uri='a'/>"))]);
    for (builder, name, line) in [
        (Fits::builder().schemas(folder.path("no")), "no", None),
        (Fits::builder().schemas(folder.path("a.xml")), "a.xml", None),
        (Fits::builder().catalog(folder.path("no")), "no", None),
        (
            Fits::builder().catalog(folder.path("a.xml")),
            "a.xml",
            Some(1),
        ),
        (
            Fits::builder().catalog(folder.path("c.xml")),
            "c.xml",
            Some(2),
        ),
    ] {
        let error = builder.build().unwrap_err();
        assert_eq!(
            (error.path(), error.line()),
            (Some(&*folder.path(name)), line)
        );
    }
}

#[cfg(feature = "cli")]
#[test]
fn the_command_takes_several_folders_and_a_catalogue() {
    let folder = Folder::with(&[
        ("a.xml", &naming("urn:a")),
        (
            "c.xml",
            &catalog("<system systemId='urn:a' uri='x/a.dtd'/>"),
        ),
        ("x/a.dtd", "<!ENTITY % m SYSTEM 'm.mod'>%m;%n;"),
        ("y/m.mod", "<!ENTITY % n SYSTEM 'n.mod'>"),
        ("z/n.mod", EMPTY_A),
    ]);
    let output = crate::support::command(&folder.path(""))
        .args("--schemas y --schemas z --catalog c.xml a.xml".split(' '))
        .output()
        .unwrap();
    assert_sound(&FitsOutput::from_xml(output.stdout).unwrap());
}
