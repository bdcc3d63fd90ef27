use fits::{Impact, Verdict};

use super::samples::packages::*;
use super::*;
use crate::samples::container::zip::Writer;
use crate::support::assert_sound;

fn without(mut parts: Parts, name: &str) -> Parts {
    parts.remove(parts.iter().position(|(listed, _)| listed == name).unwrap());
    parts
}

#[test]
fn describes_office_documents() {
    for (parts, format, font) in [
        (docx(), "Office Open XML Document", "Garamond"),
        (xlsx(), "Office Open XML Workbook", "Arial"),
        (pptx(), "Office Open XML Presentation", "Futura"),
        (opendocument("text"), "OpenDocument Text", "Gill Sans"),
        (
            opendocument("spreadsheet"),
            "OpenDocument Spreadsheet",
            "Gill Sans",
        ),
    ] {
        let report = examine("a", &pack(&parts));
        assert_sound(&report);
        assert_eq!(report.identity().format(), format);
        assert_states(&report, &COMMON_FACTS);
        assert_states(
            &report,
            &[("created", "2017-07-14T02:40:00Z"), ("isProtected", "no")],
        );
        assert_eq!(
            report
                .document()
                .unwrap()
                .fonts
                .values()
                .collect::<Vec<_>>(),
            [font]
        );
    }
    assert_states(
        &examine("a", &pack(&docx())),
        &[("hasTables", "yes"), ("hasHyperlinks", "yes")],
    );
}

#[test]
fn describes_a_book() {
    let report = examine("a.epub", &pack(&epub()));
    assert_sound(&report);
    assert_states(
        &report,
        &[
            ("title", "Café notes"),
            ("author", "Ada, Charles"),
            ("identifier", "urn:isbn:1"),
            ("language", "en"),
        ],
    );
    assert_states(
        &report,
        &[
            ("version", "3.0"),
            ("lastmodified", "2017-07-14T02:40:00Z"),
            ("hasTables", "yes"),
        ],
    );
}

#[test]
fn templates_and_macros_are_no_conflict() {
    let word = "openxmlformats-officedocument.wordprocessingml.document.main";
    for (parts, puid) in [
        (
            edited(docx(), word, "ms-word.document.macroEnabled.main"),
            "fmt/523",
        ),
        (
            edited(docx(), word, "ms-word.template.macroEnabledTemplate.main"),
            "fmt/599",
        ),
        (edited(docx(), "document.main", "template.main"), "fmt/597"),
        (
            edited(
                xlsx(),
                "openxmlformats-officedocument.spreadsheetml.sheet",
                "ms-excel.sheet.macroEnabled",
            ),
            "fmt/445",
        ),
        (opendocument("text-template"), "fmt/291"),
    ] {
        let report = examine("a", &pack(&parts));
        assert_sound(&report);
        assert_eq!(
            (report.identities().len(), report.identity().puid()),
            (1, Some(puid))
        );
        assert_states(&report, &COMMON_FACTS);
    }
}

#[test]
fn a_missing_part_costs_what_it_held() {
    for (parts, name, verdict, code) in [
        (
            docx(),
            "[Content_Types].xml",
            Verdict::Damaged,
            "package.missing-part",
        ),
        (
            docx(),
            "_rels/.rels",
            Verdict::Damaged,
            "package.missing-part",
        ),
        (
            docx(),
            "word/document.xml",
            Verdict::Damaged,
            "package.missing-part",
        ),
        (
            docx(),
            "docProps/app.xml",
            Verdict::Sound,
            "package.missing-extra",
        ),
        (
            xlsx(),
            "xl/worksheets/sheet1.xml",
            Verdict::Damaged,
            "package.missing-content",
        ),
        (
            opendocument("text"),
            "content.xml",
            Verdict::Damaged,
            "package.missing-part",
        ),
        (
            opendocument("text"),
            "META-INF/manifest.xml",
            Verdict::Damaged,
            "package.missing-part",
        ),
        (
            opendocument("text"),
            "Pictures/a b.png",
            Verdict::Damaged,
            "package.missing-content",
        ),
        (
            epub(),
            "META-INF/container.xml",
            Verdict::Damaged,
            "package.missing-part",
        ),
        (
            epub(),
            "book/package.opf",
            Verdict::Damaged,
            "package.missing-part",
        ),
        (
            epub(),
            "text/part one.xhtml",
            Verdict::Damaged,
            "package.missing-content",
        ),
        (epub(), "mimetype", Verdict::Sound, "package.missing-extra"),
    ] {
        let (whole, report) = (
            examine("a", &pack(&parts)),
            examine("a", &pack(&without(parts, name))),
        );
        assert_finding(&report, verdict, code);
        assert_eq!(
            report.identity().format(),
            whole.identity().format(),
            "{name}"
        );
    }
}

#[test]
fn a_part_must_be_well_formed_and_say_what_it_is_for() {
    for parts in [
        edited(docx(), "</body>", ""),
        edited(
            docx(),
            "relationships/officeDocument",
            "relationships/other",
        ),
        edited(xlsx(), "<sheetData/>", "&"),
        edited(pptx(), "</sld>", ""),
        edited(opendocument("text"), "<table:table/>", "<table:table>"),
        edited(epub(), "<table/>", "<br>"),
        edited(epub(), r#"idref="one""#, r#"idref="two""#),
    ] {
        assert_states(
            &assert_damaged("a", &pack(&parts), "package.bad-part"),
            &[("title", "Café notes")],
        );
    }
}

#[test]
fn a_part_that_is_there_twice_is_pointed_out() {
    let twice = [docx(), docx().split_off(5)].concat();
    assert_finding(
        &examine("a.docx", &pack(&twice)),
        Verdict::Sound,
        "package.repeated-part",
    );
}

#[test]
fn a_part_that_only_breaks_a_rule_has_lost_nothing() {
    let parts = edited(
        epub(),
        "<html ",
        "<!DOCTYPE html [<!ENTITY % a ''>%a;]><html title='&b;' ",
    );
    let report = assert_damaged("a.epub", &pack(&parts), "package.bad-part");
    assert_eq!(report.impact(), Some(Impact::Rule));
}

#[test]
fn every_part_is_checked_against_its_crc() {
    let file = pack_with(
        Writer {
            stored: true,
            ..Writer::default()
        },
        &opendocument("text"),
    );
    for text in [&b"Ada"[..], b"A picture's"] {
        assert_damaged(
            "a.odt",
            &changed(&file, find(&file, text), b"B"),
            "zip.wrong-crc",
        );
    }
}

#[test]
fn a_cut_package_keeps_its_identity_and_what_was_read() {
    for descriptors in [false, true] {
        for (parts, last) in [
            (docx(), "word/settings.xml"),
            (opendocument("text"), "META-INF/manifest"),
            (epub(), "text/part"),
        ] {
            let file = pack_with(
                Writer {
                    descriptors,
                    ..Writer::default()
                },
                &parts,
            );
            let report = assert_damaged(
                "a",
                &file[..find(&file, last.as_bytes()) + 40],
                "zip.no-directory",
            );
            assert_eq!(
                report.identity().format(),
                examine("a", &file).identity().format()
            );
            assert_states(&report, &[("title", "Café notes")]);
        }
    }
    let file = pack(&docx().into_iter().rev().collect());
    assert_eq!(
        examine("a", &file[..file.len() / 4]).identity().format(),
        "Office Open XML Document"
    );
}

#[test]
fn tolerates_a_misplaced_or_missing_mimetype() {
    let mut parts = epub();
    parts.rotate_left(1);
    assert_finding(
        &examine("a.epub", &pack(&parts)),
        Verdict::Sound,
        "package.mimetype-misplaced",
    );
    let report = examine("a", &pack(&without(opendocument("text"), "mimetype")));
    assert_sound(&report);
    assert_eq!(report.identity().format(), "OpenDocument Text");
}

#[test]
fn reports_protection() {
    let locked = edited(
        docx(),
        "<zoom/>",
        r#"<documentProtection edit="readOnly" enforcement="1"/>"#,
    );
    let report = examine("a.docx", &pack(&locked));
    assert_sound(&report);
    assert_states(&report, &[("isProtected", "yes")]);

    let marked = r#""content.xml"><manifest:encryption-data/></manifest:file-entry>"#;
    let encrypted = edited(
        edited(opendocument("text"), r#""content.xml"/>"#, marked),
        "<table:table/>",
        "<<",
    );
    let report = examine("a.odt", &pack(&encrypted));
    assert_finding(&report, Verdict::NotChecked, "file.encrypted");
    assert_states(&report, &[("isProtected", "yes")]);

    let with_algorithm = |algorithm: &str| {
        let listing =
            format!(r#"<encryption><EncryptionMethod Algorithm="{algorithm}"/></encryption>"#);
        examine(
            "a.epub",
            &pack(&[epub(), vec![("META-INF/encryption.xml".into(), listing)]].concat()),
        )
    };
    assert_sound(&with_algorithm("http://www.idpf.org/2008/embedding"));
    let report = with_algorithm("http://www.w3.org/2001/04/xmlenc#aes128-cbc");
    assert_finding(&report, Verdict::NotChecked, "file.encrypted");
    assert_states(&report, &[("isRightsManaged", "yes")]);
}

#[test]
fn strict_office_open_xml_is_read_like_transitional() {
    let strict = |parts: Parts| -> Parts {
        let respell = |text: String| {
            let names = [
                "wordprocessingml",
                "spreadsheetml",
                "presentationml",
                "officeDocument",
            ];
            let moved = names.iter().fold(text, |text, name| {
                text.replace(
                    &format!("schemas.openxmlformats.org/{name}/2006"),
                    &format!("purl.oclc.org/ooxml/{name}"),
                )
            });
            moved.replace("extended-properties", "extendedProperties")
        };
        parts
            .into_iter()
            .map(|(name, text)| (name, respell(text)))
            .collect()
    };
    for parts in [docx(), xlsx(), pptx()] {
        let strict = strict(parts.clone());
        assert_ne!(strict, parts);
        let report = examine("a", &pack(&strict));
        assert_sound(&report);
        assert_eq!(report.document(), examine("a", &pack(&parts)).document());
    }
    let sheetless = without(strict(xlsx()), "xl/worksheets/sheet1.xml");
    assert_damaged("a", &pack(&sheetless), "package.missing-content");
}

#[test]
fn a_manifest_may_leave_its_prefix_to_its_dtd() {
    let manifest = r#"<!DOCTYPE manifest:manifest SYSTEM "Manifest.dtd"><manifest:manifest>
        <manifest:file-entry manifest:full-path="content.xml"/></manifest:manifest>"#;
    let mut parts = without(opendocument("text"), "META-INF/manifest.xml");
    parts.push(("META-INF/manifest.xml".into(), manifest.into()));
    assert_sound(&examine("a.odt", &pack(&parts)));
}

#[test]
fn the_attributes_that_macos_adds_are_not_taken_for_the_package_document() {
    let mut book = epub();
    book.push((
        "__MACOSX/book/._package.opf".into(),
        "\0\x05\x16\x07".into(),
    ));
    let report = crate::support::examine_within(&[("markup_depth", 1)], false, &pack(&book));
    assert_finding(&report, Verdict::NotChecked, "file.limit");
}
