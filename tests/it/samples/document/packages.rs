//! Office Open XML, OpenDocument and EPUB, as lists of parts that a test can change before it packs
//! them.

use crate::samples::container::zip::Writer;

pub type Parts = Vec<(String, String)>;

const OPENXML: &str = "http://schemas.openxmlformats.org";
const DUBLIN_CORE: &str = r#"xmlns:dc="http://purl.org/dc/elements/1.1/""#;

pub fn pack(parts: &Parts) -> Vec<u8> {
    pack_with(Writer::default(), parts)
}

pub fn pack_with(writer: Writer, parts: &Parts) -> Vec<u8> {
    writer.write(
        &parts
            .iter()
            .map(|(name, text)| (name.as_str(), text.as_bytes()))
            .collect::<Vec<_>>(),
    )
}

/// With the first `old` replaced.
pub fn edited(mut parts: Parts, old: &str, new: &str) -> Parts {
    let (_, text) = parts
        .iter_mut()
        .find(|(_, text)| text.contains(old))
        .unwrap();
    *text = text.replacen(old, new, 1);
    parts
}

fn parts<const N: usize>(parts: [(&str, String); N]) -> Parts {
    parts
        .into_iter()
        .map(|(name, text)| (name.to_owned(), text))
        .collect()
}

fn relationships(targets: &[(&str, &str)]) -> String {
    let each = targets.iter().enumerate().map(|(index, (kind, target))| {
        format!(r#"<Relationship Id="r{index}" Type="{OPENXML}/officeDocument/2006/relationships/{kind}" Target="{target}"/>"#)
    });
    format!(
        r#"<Relationships xmlns="{OPENXML}/package/2006/relationships">{}</Relationships>"#,
        each.collect::<String>()
    )
}

/// Each part is a file in `folder`, the kind of its relationship, the end of its content type and
/// its text. The main one is first.
fn ooxml(folder: &str, family: &str, listed: &[(&str, &str, &str, &str)]) -> Parts {
    let types = listed.iter().map(|(file, _, content_type, _)| {
        let content_type =
            format!("application/vnd.openxmlformats-officedocument.{family}.{content_type}+xml");
        format!(r#"<Override PartName="/{folder}/{file}" ContentType="{content_type}"/>"#)
    });
    let main = format!("{folder}/{}", listed[0].0);
    let targets: Vec<_> = listed[1..]
        .iter()
        .map(|(file, kind, ..)| (*kind, *file))
        .collect();
    let root = [
        ("officeDocument", &*main),
        ("core-properties", "docProps/core.xml"),
        ("extended-properties", "/docProps/app.xml"),
    ];
    let core = "<dc:title>Café notes</dc:title><dc:creator>Ada</dc:creator><created>2017-07-14T02:40:00Z</created>";
    let mut parts = parts([
        (
            "[Content_Types].xml",
            format!(
                r#"<Types xmlns="{OPENXML}/package/2006/content-types">{}</Types>"#,
                types.collect::<String>()
            ),
        ),
        ("_rels/.rels", relationships(&root)),
        (
            "docProps/core.xml",
            format!("<coreProperties {DUBLIN_CORE}>{core}</coreProperties>"),
        ),
        (
            "docProps/app.xml",
            "<Properties><Application>Test Office</Application><Pages>3</Pages><Words>250</Words>\
             <Characters>1400</Characters></Properties>"
                .into(),
        ),
        (
            &format!("{folder}/_rels/{}.rels", listed[0].0),
            relationships(&targets),
        ),
    ]);
    let namespace = format!(r#"xmlns="{OPENXML}/{family}/2006/main""#);
    parts.extend(
        listed
            .iter()
            .map(|(file, _, _, text)| (format!("{folder}/{file}"), text.replace("NS", &namespace))),
    );
    parts
}

pub fn docx() -> Parts {
    ooxml(
        "word",
        "wordprocessingml",
        &[
            (
                "document.xml",
                "",
                "document.main",
                "<document NS><body><p><hyperlink/></p><tbl/></body></document>",
            ),
            (
                "fontTable.xml",
                "fontTable",
                "fontTable",
                r#"<fonts NS><font name="Garamond"/></fonts>"#,
            ),
            (
                "settings.xml",
                "settings",
                "settings",
                "<settings NS><zoom/></settings>",
            ),
        ],
    )
}

pub fn xlsx() -> Parts {
    ooxml(
        "xl",
        "spreadsheetml",
        &[
            (
                "workbook.xml",
                "",
                "sheet.main",
                "<workbook NS><sheets><sheet/></sheets></workbook>",
            ),
            (
                "worksheets/sheet1.xml",
                "worksheet",
                "worksheet",
                "<worksheet NS><sheetData/></worksheet>",
            ),
            (
                "styles.xml",
                "styles",
                "styles",
                r#"<styleSheet NS><fonts><font><name val="Arial"/></font></fonts></styleSheet>"#,
            ),
        ],
    )
}

pub fn pptx() -> Parts {
    ooxml(
        "ppt",
        "presentationml",
        &[
            (
                "presentation.xml",
                "",
                "presentation.main",
                "<presentation NS/>",
            ),
            (
                "slides/slide1.xml",
                "slide",
                "slide",
                r#"<sld NS><latin typeface="Futura"/><latin typeface="+mn-lt"/></sld>"#,
            ),
        ],
    )
}

/// `kind` ends the media type.
pub fn opendocument(kind: &str) -> Parts {
    let media_type = format!("application/vnd.oasis.opendocument.{kind}");
    let namespaces = ["office", "meta", "table", "style", "manifest"]
        .map(|prefix| {
            format!(r#"xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{prefix}:1.0""#)
        })
        .join(" ");
    let document = |root, body| {
        format!(
            r#"<office:{root} office:version="1.2" {namespaces} {DUBLIN_CORE}>{body}</office:{root}>"#
        )
    };
    let meta = r#"<office:meta><dc:creator>Editor</dc:creator><meta:initial-creator>Ada</meta:initial-creator>
        <dc:title>Café notes</dc:title><meta:creation-date>2017-07-14T02:40:00Z</meta:creation-date>
        <meta:generator>Test Office</meta:generator>
        <meta:document-statistic meta:page-count="3" meta:word-count="250"/></office:meta>"#;
    let content =
        r#"<style:font-face font-family="'Gill Sans'"/><office:body><table:table/></office:body>"#;
    let listed = ["meta.xml", "content.xml", "Pictures/a b.png"]
        .map(|path| format!(r#"<manifest:file-entry manifest:full-path="{path}"/>"#));
    let root = format!(
        r#"<manifest:file-entry manifest:full-path="/" manifest:version="1.2" manifest:media-type="{media_type}"/>"#
    );
    parts([
        ("mimetype", media_type),
        ("meta.xml", document("document-meta", meta)),
        ("content.xml", document("document-content", content)),
        ("Pictures/a b.png", "A picture's bytes".into()),
        (
            "META-INF/manifest.xml",
            format!(
                "<manifest:manifest {namespaces}>{root}{}</manifest:manifest>",
                listed.concat()
            ),
        ),
    ])
}

pub fn epub() -> Parts {
    let package = format!(
        r#"<package xmlns="http://www.idpf.org/2007/opf" version="3.0" unique-identifier="id"><metadata {DUBLIN_CORE}>
        <dc:identifier>other</dc:identifier><dc:identifier id="id">urn:isbn:1</dc:identifier><dc:title>Café notes</dc:title>
        <dc:creator>Ada</dc:creator><dc:creator>Charles</dc:creator><dc:language>en</dc:language>
        <meta property="dcterms:modified">2017-07-14T02:40:00Z</meta></metadata>
        <manifest><item id="one" href="../text/part%20one.xhtml" media-type="application/xhtml+xml"/></manifest>
        <spine><itemref idref="one"/></spine></package>"#
    );
    let root =
        r#"<rootfile full-path="book/package.opf" media-type="application/oebps-package+xml"/>"#;
    parts([
        ("mimetype", "application/epub+zip".into()),
        (
            "META-INF/container.xml",
            format!("<container><rootfiles>{root}</rootfiles></container>"),
        ),
        ("book/package.opf", package),
        (
            "text/part one.xhtml",
            r#"<html xmlns="http://www.w3.org/1999/xhtml"><body><table/></body></html>"#.into(),
        ),
    ])
}

/// Two pages, of which one is stored in pieces.
pub fn xps() -> Parts {
    let sequence = "application/vnd.ms-package.xps-fixeddocumentsequence+xml";
    let core = "<dc:title>Café notes</dc:title><dc:creator>Ada</dc:creator><created>2017-07-14T02:40:00Z</created>";
    parts([
        (
            "[Content_Types].xml",
            format!(r#"<Types><Default Extension="fdseq" ContentType="{sequence}"/></Types>"#),
        ),
        (
            "_rels/.rels",
            relationships(&[("core-properties", "/Metadata/Core.xml")]),
        ),
        (
            "Metadata/Core.xml",
            format!("<coreProperties {DUBLIN_CORE}>{core}</coreProperties>"),
        ),
        ("Sequence.fdseq", "<FixedDocumentSequence/>".into()),
        ("Pages/1.fpage", "<FixedPage/>".into()),
        ("Pages/2.fpage/[0].piece", "<Fixed".into()),
        ("Pages/2.fpage/[1].last.piece", "Page/>".into()),
    ])
}

/// A document of Pages '09.
pub fn iwork() -> Parts {
    let index = r#"<sl:document xmlns:sl="http://developer.apple.com/namespaces/sl">
        <title><string string="A chart's"/></title>
        <metadata><title><string string="Café notes"/></title>
        <authors><array><string string="Ada"/></array></authors></metadata>
        <SLCreationDateProperty><date val="2017-07-14T02:40:00Z"/></SLCreationDateProperty>
        <fontName><string string="Futura"/></fontName></sl:document>"#;
    parts([("index.xml", index.into())])
}
