//! The built-in rules for ZIP and OLE2 files.

use fits::Basis;

use super::matched;
use crate::samples::container::ole2::compound_file;
use crate::samples::container::zip::zip;
use crate::support::examine;

type Entries<'a> = &'a [(&'a str, &'a [u8])];

fn content_types(main: &str) -> String {
    format!("<Types><Override PartName='/main.xml' ContentType='application/vnd.{main}'/></Types>")
}

#[test]
fn office_open_xml_is_told_by_its_main_content_type() {
    for (main, expected) in [
        (
            "openxmlformats-officedocument.wordprocessingml.document.main+xml",
            "fmt/412",
        ),
        (
            "openxmlformats-officedocument.wordprocessingml.template.main+xml",
            "fmt/597",
        ),
        ("ms-word.document.macroEnabled.main+xml", "fmt/523"),
        (
            "openxmlformats-officedocument.spreadsheetml.sheet.main+xml",
            "fmt/214",
        ),
        ("ms-excel.template.macroEnabled.main+xml", "fmt/627"),
        ("ms-excel.sheet.binary.macroEnabled.main", "fmt/595"),
        (
            "openxmlformats-officedocument.presentationml.slideshow.main+xml",
            "fmt/629",
        ),
        ("ms-visio.drawing.main+xml", "fmt/924"),
    ] {
        let text = content_types(main);
        let wide = |order: fn(u16) -> [u8; 2]| {
            format!("\u{feff}{text}")
                .encode_utf16()
                .flat_map(order)
                .collect()
        };
        for types in [
            text.clone().into_bytes(),
            wide(u16::to_le_bytes),
            wide(u16::to_be_bytes),
        ] {
            let report = examine(
                "file",
                &zip(&[("first", b"x"), ("[Content_Types].xml", &types)]),
            );
            assert_eq!(
                (report.identities().len(), report.identity().puid()),
                (1, Some(expected)),
                "{main}"
            );
        }
    }
}

#[test]
fn a_container_match_names_its_entries_and_survives_a_lost_directory() {
    let types = content_types("openxmlformats-officedocument.wordprocessingml.document.main+xml");
    let bytes = zip(&[
        ("[Content_Types].xml", types.as_bytes()),
        ("main.xml", b"<document/>"),
    ]);
    for bytes in [&bytes[..], &bytes[..bytes.len() - 60]] {
        let report = examine("letter.docx", bytes);
        let identity = report.identity();
        assert_eq!(
            (identity.format(), identity.puid()),
            ("Office Open XML Document", Some("fmt/412"))
        );
        assert_eq!(
            (identity.basis(), identity.evidence()),
            (Some(Basis::Container), Some("entry [Content_Types].xml"))
        );
    }
}

#[test]
fn opendocument_is_told_by_media_type_and_version() {
    let content = |version| {
        (
            "content.xml",
            format!("<office:document-content office:version=\"{version}\"/>"),
        )
    };
    for (kind, (path, text), expected) in [
        ("text", content("1.0"), "fmt/136"),
        ("text-template", content("1.2"), "fmt/291"),
        ("text", content("1.4"), "fmt/2044"),
        ("spreadsheet", content("1.3"), "fmt/1755"),
        (
            "presentation",
            ("content.xml", "<office:document-content/>".into()),
            "fmt/292",
        ),
        (
            "graphics",
            (
                "META-INF/manifest.xml",
                "<manifest:manifest manifest:version='1.2'/>".into(),
            ),
            "fmt/297",
        ),
    ] {
        let media_type = format!("application/vnd.oasis.opendocument.{kind}");
        let report = examine(
            "file",
            &zip(&[("mimetype", media_type.as_bytes()), (path, text.as_bytes())]),
        );
        assert_eq!(
            (report.identities().len(), report.identity().puid()),
            (1, Some(expected)),
            "{kind}"
        );
    }
}

#[test]
fn other_zip_formats_are_told_by_their_entries() {
    let cases: [(&str, &[u8], &str); 7] = [
        ("mimetype", b"application/epub+zip", "fmt/483"),
        ("mimetype", b"application/x-ibooks+zip", "fmt/482"),
        (
            "META-INF/MANIFEST.MF",
            b"Manifest-Version: 1.0\n",
            "x-fmt/412",
        ),
        ("doc.kml", b"<kml/>", "fmt/724"),
        (
            "index.xml",
            b"<?xml version=\"1.0\"?>\n<sl:document/>",
            "fmt/1439",
        ),
        ("Index/Document.iwa", b"\0", "fmt/1441"),
        ("index.xml", b"<index/>", "x-fmt/263"),
    ];
    for (path, content, expected) in cases {
        assert_eq!(
            matched(&examine("file", &zip(&[("readme", b"x"), (path, content)]))),
            [expected],
            "{path}"
        );
    }
}

#[test]
fn ole2_formats_are_told_by_their_streams() {
    const EXCEL: &[u8] = b"\x09\x08\x10\0\0\x06\x05\0\0\0\0\0\0\0\0\0\0\0\0\0";
    let template = [EXCEL, b"\x60\0\0\0"].concat();
    let cases: [(Entries, &str); 14] = [
        (
            &[("WordDocument", b"\xEC\xA5\xC1\0\0\0\0\0\0\0\0\0")],
            "fmt/40",
        ),
        (
            &[("WordDocument", b"\xEC\xA5\xC1\0\0\0\0\0\0\0\x01\0")],
            "x-fmt/45",
        ),
        (
            &[("WordDocument", b"\xEC\xA5\xC1\0\0\0\0\0\0\0\0\x13")],
            "fmt/754",
        ),
        (
            &[("WordDocument", b"\xEC\xA5\xC1\0\0\0\0\0\0\0\xF1\x13")],
            "fmt/755",
        ),
        (&[("WordDocument", b"\xDC\xA5\x65\0")], "fmt/39"),
        (&[("Workbook", EXCEL)], "fmt/61"),
        (&[("Workbook", &template)], "x-fmt/17"),
        (&[("Book", b"\x09\x08\x08\0\0\x05\x05\0")], "fmt/59"),
        (
            &[("Workbook", EXCEL), ("Notes", b"Microsoft Word 8.0")],
            "fmt/61",
        ),
        (
            &[
                ("PowerPoint Document", b""),
                ("Current User", b"\0\0\xF6\x0F"),
            ],
            "fmt/126",
        ),
        (
            &[("VisioDocument", b"Visio (TM) Drawing\r\n\0\0\0\0\0\0\x0B")],
            "fmt/443",
        ),
        (
            &[
                ("__properties_version1.0", b""),
                ("__nameid_version1.0", b""),
            ],
            "x-fmt/430",
        ),
        (
            &[("EncryptionInfo", b""), ("EncryptedPackage", b"")],
            "fmt/494",
        ),
        (&[("Other", b"")], "fmt/111"),
    ];
    for (streams, expected) in cases {
        let report = examine("file", &compound_file(streams));
        assert_eq!(
            (report.identities().len(), report.identity().puid()),
            (1, Some(expected))
        );
    }
}

#[test]
fn the_rarer_zip_formats_are_told_from_those_that_they_build_on() {
    const ASIC: (&str, &[u8]) = ("mimetype", b"application/vnd.etsi.asic-e+zip");
    const ODT_LISTED: (&str, &[u8]) = (
        "META-INF/manifest.xml",
        b"<file-entry media-type='application/vnd.oasis.opendocument.text'/>",
    );
    let word = content_types("openxmlformats-officedocument.wordprocessingml.document.main+xml");
    let theme = content_types("openxmlformats-officedocument.presentationml.presentation.main+xml")
        + &content_types("openxmlformats-officedocument.themeManager+xml");
    let model = content_types("ms-package.3dmanufacturing-3dmodel+xml");
    let strict = b"<w:document xmlns:w='http://purl.oclc.org/ooxml/wordprocessingml/main'/>";
    let cases: [(Entries, &str); 12] = [
        (
            &[
                ("[Content_Types].xml", word.as_bytes()),
                ("word/document.xml", strict),
            ],
            "fmt/1827",
        ),
        (&[("[Content_Types].xml", theme.as_bytes())], "fmt/524"),
        (&[("[Content_Types].xml", model.as_bytes())], "fmt/829"),
        (&[ASIC, ODT_LISTED, ("content.xml", b"<a/>")], "fmt/1564"),
        (&[ASIC, ("META-INF/signatures0.xml", b"<a/>")], "fmt/1342"),
        (
            &[ODT_LISTED, ("content.xml", b"<a office:version='1.2'/>")],
            "fmt/291",
        ),
        (
            &[
                (
                    "META-INF/manifest.xml",
                    b"<a b='application/vnd.sun.xml.calc'/>",
                ),
                ("content.xml", b"<a/>"),
            ],
            "fmt/129",
        ),
        (&[("header/siardversion/2.2/", b"")], "fmt/1777"),
        (
            &[("datapackage.json", br#"{"wacz_version": "1.1.1"}"#)],
            "fmt/1840",
        ),
        (
            &[("datapackage.json", br#"{"name": "tables"}"#)],
            "x-fmt/263",
        ),
        (&[("content/root.dat", b"RIFF\0\0\0\0CDRJ")], "fmt/1927"),
        (
            &[
                ("META-INF/MANIFEST.MF", b""),
                ("base/manifest/AndroidManifest.xml", b""),
            ],
            "fmt/2042",
        ),
    ];
    for (entries, expected) in cases {
        assert_eq!(matched(&examine("file", &zip(entries))), [expected]);
    }
}

#[test]
fn the_rarer_ole2_formats_have_their_version_and_mime_type() {
    let class = |name: &str| [&[0; 32], name.as_bytes(), b"\0"].concat();
    let (impress, works) = (class("StarImpress 5.0"), class("Quill96 Story Group Class"));
    let revit = crate::samples::text::utf16("Revit Build: 2008", u16::to_le_bytes);
    let cases: [(Entries, &str, &str); 7] = [
        (
            &[("Contents", b"\xE8\xAC\x22\0\0\0\0\0\0\0\0\0\xCD\x02")],
            "x-fmt/256",
            "application/x-mspublisher",
        ),
        (
            &[
                ("Contents", b"\xE8\xAC\x2C\0"),
                (
                    "\x05DocumentSummaryInformation",
                    b"\xFE\xFF\x03\0\0\0\0\0\x0E\0",
                ),
            ],
            "fmt/1514",
            "application/x-mspublisher",
        ),
        (
            &[("\x01CompObj", &impress)],
            "x-fmt/360",
            "application/vnd.stardivision.impress",
        ),
        (
            &[("\x01CompObj", &works)],
            "fmt/258",
            "application/vnd.ms-works",
        ),
        (&[("Dgn~H", b"")], "fmt/502", "image/vnd.dgn"),
        (
            &[("Formats", b""), ("BasicFileInfo", &revit)],
            "fmt/1347",
            "application/x-ole-storage",
        ),
        (
            &[
                ("__properties_version1.0", b""),
                ("__nameid_version1.0", b""),
            ],
            "x-fmt/430",
            "application/vnd.ms-outlook",
        ),
    ];
    for (streams, puid, mime_type) in cases {
        let report = examine("file", &compound_file(streams));
        let identity = report.identity();
        assert_eq!(
            (identity.puid(), identity.mime_type()),
            (Some(puid), mime_type)
        );
    }
}
