//! The built-in container rules, written from the formats' specifications. The first rule that
//! matches decides.

use crate::compile::{ContainerKind, Rule};
use crate::from_start;

/// A PUID, and the entries that the container must have: each a path, and a pattern for its content
/// or nothing.
type Row<'a> = (&'a str, &'a [(&'a str, &'a str)]);

/// OLE2 names are given without the control character that some begin with.
const OLE2: &[Row] = &[
    // MS-OFFCRYPTO 2.3.4: an encrypted Office Open XML package.
    (
        "fmt/494",
        &[("EncryptionInfo", ""), ("EncryptedPackage", "")],
    ),
    // MS-DOC 2.5.2, FibBase: wIdent, nFib, then at byte 10 fDot and at byte 11 fEncrypted.
    ("fmt/39", &[("WordDocument", "(DC|EC) A5 [65:69] 00")]),
    ("fmt/755", &[("WordDocument", "EC A5 {8} [&01] [&01]")]),
    ("fmt/754", &[("WordDocument", "EC A5 {9} [&01]")]),
    ("x-fmt/45", &[("WordDocument", "EC A5 {8} [&01]")]),
    ("fmt/40", &[("WordDocument", "EC A5")]),
    ("fmt/609", &[("WordDocument", "")]),
    // MS-XLS 2.1.7.20.3: the globals begin with BOF, then WriteProtect and Template where they
    // apply.
    (
        "x-fmt/17",
        &[(
            "Workbook",
            "0908 1000 0006 0500 {12} (60000000|86000000 60000000)",
        )],
    ),
    ("fmt/59", &[("Workbook", "0908 {2} 0005 0500")]),
    ("fmt/61", &[("Workbook", "0908")]),
    ("fmt/61", &[("WORKBOOK", "0908 {2} 0006")]),
    ("fmt/59", &[("Book", "0908")]),
    // MS-PPT 2.3.2: the CurrentUserAtom is new in PowerPoint 97.
    (
        "fmt/126",
        &[("PowerPoint Document", ""), ("Current User", "0000 F60F")],
    ),
    ("fmt/125", &[("PowerPoint Document", ""), ("Header", "")]),
    ("fmt/126", &[("PowerPoint Document", "")]),
    ("x-fmt/88", &[("PP40", "")]),
    // The version of a Visio drawing is at byte 26.
    (
        "fmt/1509",
        &[("VisioDocument", "'Visio (TM) Drawing' {8} 03")],
    ),
    (
        "fmt/1510",
        &[("VisioDocument", "'Visio (TM) Drawing' {8} 04")],
    ),
    (
        "x-fmt/113",
        &[("VisioDocument", "'Visio (TM) Drawing' {8} 05")],
    ),
    (
        "x-fmt/258",
        &[("VisioDocument", "'Visio (TM) Drawing' {8} 06")],
    ),
    (
        "fmt/443",
        &[("VisioDocument", "'Visio (TM) Drawing' {8} 0B")],
    ),
    ("fmt/442", &[("VisioDocument", "")]),
    // MS-OXMSG 2.2.3 and 2.4: the top level has the property stream and the named property mapping.
    (
        "x-fmt/430",
        &[("__properties_version1.0", ""), ("__nameid_version1.0", "")],
    ),
    // MS-OLEDS 2.3.8: CompObj names the clipboard format.
    ("x-fmt/245", &[("CompObj", "{28-512} 'MSProject.MPP8' 00")]),
    ("x-fmt/247", &[("CompObj", "{28-512} 'MSProject.MPP9' 00")]),
    ("fmt/440", &[("CompObj", "{28-512} 'MSProject.MPP12' 00")]),
    ("fmt/725", &[("CompObj", "{28-512} 'MSProject.MPP14' 00")]),
    ("fmt/812", &[("StarWriterDocument", "'SW3HDR'")]),
    ("fmt/813", &[("StarWriterDocument", "'SW4HDR'")]),
    ("x-fmt/400", &[("StarWriterDocument", "'SW5HDR'")]),
    (
        "fmt/808",
        &[
            ("StarCalcDocument", ""),
            ("CompObj", "{28-512} 'StarCalc 3.'"),
        ],
    ),
    (
        "fmt/809",
        &[
            ("StarCalcDocument", ""),
            ("CompObj", "{28-512} 'StarCalc 4.'"),
        ],
    ),
    (
        "x-fmt/359",
        &[
            ("StarCalcDocument", ""),
            ("CompObj", "{28-512} 'StarCalc 5.'"),
        ],
    ),
    ("fmt/258", &[("CONTENTS", "'CHNKWKS'")]),
    ("fmt/233", &[("MatOST", ""), ("MN0", "")]),
    ("fmt/892", &[("PerfectOffice_MAIN", "FF 'WPC' {4} 01 0A")]),
    // Quattro Pro's first record is BOF, with the version of the file.
    ("fmt/836", &[("PerfectOffice_MAIN", "0000 0200 0710")]),
    ("fmt/837", &[("NativeContent_MAIN", "{4} 'QPW9'")]),
    ("fmt/1084", &[("FileHeader", "'HWP Document File'")]),
    ("fmt/682", &[("Catalog", "1000 [05:07] 00")]),
];

/// ECMA-376 part 2: the content type of the main part tells the kind. Each follows
/// `application/vnd.`.
const OFFICE_OPEN_XML: &[(&str, &str)] = &[
    ("fmt/523", "ms-word.document.macroEnabled.main+xml"),
    ("fmt/599", "ms-word.template.macroEnabledTemplate.main+xml"),
    (
        "fmt/597",
        "openxmlformats-officedocument.wordprocessingml.template.main+xml",
    ),
    (
        "fmt/412",
        "openxmlformats-officedocument.wordprocessingml.document.main+xml",
    ),
    (
        "fmt/487",
        "ms-powerpoint.presentation.macroEnabled.main+xml",
    ),
    ("fmt/630", "ms-powerpoint.slideshow.macroEnabled.main+xml"),
    ("fmt/632", "ms-powerpoint.template.macroEnabled.main+xml"),
    ("fmt/633", "ms-powerpoint.addin.macroEnabled.main+xml"),
    ("fmt/636", "ms-powerpoint.slide.macroEnabled.main+xml"),
    (
        "fmt/629",
        "openxmlformats-officedocument.presentationml.slideshow.main+xml",
    ),
    (
        "fmt/631",
        "openxmlformats-officedocument.presentationml.template.main+xml",
    ),
    (
        "fmt/215",
        "openxmlformats-officedocument.presentationml.presentation.main+xml",
    ),
    ("fmt/924", "ms-visio.drawing.main+xml"),
    ("fmt/925", "ms-visio.stencil.main+xml"),
    ("fmt/926", "ms-visio.template.main+xml"),
    ("fmt/927", "ms-visio.drawing.macroEnabled.main+xml"),
    ("fmt/928", "ms-visio.stencil.macroEnabled.main+xml"),
    ("fmt/929", "ms-visio.template.macroEnabled.main+xml"),
    ("fmt/445", "ms-excel.sheet.macroEnabled.main+xml"),
    ("fmt/627", "ms-excel.template.macroEnabled.main+xml"),
    ("fmt/628", "ms-excel.addin.macroEnabled.main+xml"),
    (
        "fmt/598",
        "openxmlformats-officedocument.spreadsheetml.template.main+xml",
    ),
    (
        "fmt/214",
        "openxmlformats-officedocument.spreadsheetml.sheet.main+xml",
    ),
    ("fmt/595", "ms-excel.sheet.binary.macroEnabled.main"),
    ("fmt/657", "ms-package.xps-fixeddocumentsequence+xml"),
];

const OPENDOCUMENT_VERSIONS: [&str; 5] = ["1.0", "1.1", "1.2", "1.3", "1.4"];
/// Before 1.2 the version was optional; PRONOM files such a document under 1.1.
const UNSTATED_VERSION: usize = 1;
/// The start of the `mimetype` entry after `application/vnd.`, which templates share, and the PUID
/// of each version.
const OPENDOCUMENT: &[(&str, [&str; 5])] = &[
    (
        "oasis.opendocument.text",
        ["fmt/136", "fmt/290", "fmt/291", "fmt/1756", "fmt/2044"],
    ),
    (
        "oasis.opendocument.spreadsheet",
        ["fmt/137", "fmt/294", "fmt/295", "fmt/1755", "fmt/2045"],
    ),
    (
        "oasis.opendocument.presentation",
        ["fmt/138", "fmt/292", "fmt/293", "fmt/1754", "fmt/2046"],
    ),
    (
        "oasis.opendocument.graphics",
        ["fmt/139", "fmt/296", "fmt/297", "fmt/1753", "fmt/2048"],
    ),
    (
        "oasis.opendocument.base",
        ["fmt/140", "fmt/444", "fmt/424", "fmt/1752", "fmt/2047"],
    ),
];

const OTHER_ZIP: &[Row] = &[
    (
        "fmt/524",
        &[
            ("[Content_Types].xml", ""),
            ("theme/theme/themeManager.xml", ""),
        ],
    ),
    ("fmt/482", &[("mimetype", "'application/x-ibooks+zip'")]),
    ("fmt/483", &[("mimetype", "{0-4} 'application/epub+zip'")]),
    (
        "fmt/1184",
        &[("mimetype", "'application/vnd.adobe.indesign-idml-package'")],
    ),
    (
        "fmt/128",
        &[("mimetype", "'application/vnd.sun.xml.writer'")],
    ),
    ("fmt/129", &[("mimetype", "'application/vnd.sun.xml.calc'")]),
    (
        "fmt/130",
        &[("mimetype", "'application/vnd.sun.xml.impress'")],
    ),
    ("fmt/127", &[("mimetype", "'application/vnd.sun.xml.draw'")]),
    // iWork '09 is XML; later versions keep Protocol Buffers in .iwa entries.
    ("fmt/1439", &[("index.xml", "{0-256} '<sl:document'")]),
    ("fmt/1440", &[("index.xml", "{0-256} '<ls:document'")]),
    ("fmt/646", &[("index.apxl", "{0-256} '<key:presentation'")]),
    ("fmt/1441", &[("Index/Document.iwa", "")]),
    ("fmt/724", &[("doc.kml", "")]),
    ("fmt/2041", &[("AndroidManifest.xml", "03 00 08 00")]),
    ("x-fmt/412", &[("META-INF/MANIFEST.MF", "")]),
];

pub(crate) fn rules() -> Result<Vec<Rule>, String> {
    let listed = |kind, rows: &'static [Row]| {
        rows.iter()
            .map(move |(puid, members)| rule(kind, puid, members))
    };
    listed(ContainerKind::Ole2, OLE2)
        .chain(
            OFFICE_OPEN_XML
                .iter()
                .map(|(puid, content_type)| office_open_xml(puid, content_type)),
        )
        .chain(
            OPENDOCUMENT
                .iter()
                .flat_map(|(media_type, puids)| opendocument(media_type, puids)),
        )
        .chain(listed(ContainerKind::Zip, OTHER_ZIP))
        .collect()
}

fn rule(kind: ContainerKind, puid: &str, members: &[(&str, &str)]) -> Result<Rule, String> {
    let member = |&(path, pattern): &(&str, &str)| {
        Ok((
            path.to_owned(),
            if pattern.is_empty() {
                Vec::new()
            } else {
                vec![from_start(pattern)?]
            },
        ))
    };
    Ok(Rule {
        puid: puid.to_owned(),
        kind,
        members: members.iter().map(member).collect::<Result<_, String>>()?,
    })
}

/// The list of content types may be in UTF-8 or in UTF-16 of either byte order.
fn office_open_xml(puid: &str, content_type: &str) -> Result<Rule, String> {
    let wide: Vec<_> = content_type
        .chars()
        .map(|character| format!("'{character}'"))
        .collect();
    let signatures = vec![
        from_start(&format!("* '{content_type}'"))?,
        from_start(&format!("{{0-3}} '<' 00 * {}", wide.join("00")))?,
    ];
    Ok(Rule {
        puid: puid.to_owned(),
        kind: ContainerKind::Zip,
        members: vec![("[Content_Types].xml".into(), signatures)],
    })
}

/// The manifest states the version from 1.2 on, and can be read when the document is encrypted.
fn opendocument(media_type: &str, puids: &[&str; 5]) -> Vec<Result<Rule, String>> {
    let media_type = format!("'application/vnd.{media_type}'");
    let stated_in = |path, attribute| {
        let media_type = &media_type;
        puids
            .iter()
            .zip(OPENDOCUMENT_VERSIONS)
            .map(move |(puid, version)| {
                let pattern = format!("{{0-8192}} '{attribute}=' (22|27) '{version}' (22|27)");
                rule(
                    ContainerKind::Zip,
                    puid,
                    &[("mimetype", media_type), (path, &pattern)],
                )
            })
    };
    let unstated = rule(
        ContainerKind::Zip,
        puids[UNSTATED_VERSION],
        &[("mimetype", &media_type)],
    );
    let stated = stated_in("content.xml", "office:version")
        .chain(stated_in("META-INF/manifest.xml", "manifest:version"));
    stated.chain([unstated]).collect()
}
