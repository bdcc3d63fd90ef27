//! Text and markup.

use super::*;

formats! {
    EMPTY "empty" "inode/x-empty" "";
    TEXT "Plain text" "text/plain" "txt text asc log";
    CSV "Comma-Separated Values (CSV)" "text/csv" "csv" in TEXT;
    XML "Extensible Markup Language" "text/xml" "xml" in TEXT;
    SVG "Scalable Vector Graphics (SVG)" "image/svg+xml" "svg" in XML;
    KML "Keyhole Markup Language" "application/vnd.google-earth.kml+xml" "kml" in XML;
    TEI "TEI" "application/tei+xml" "tei odd" in XML;
    SMIL "Synchronized Multimedia Integration Language (Generic)" "application/smil+xml" "" in XML;
    XSD "XML Schema Definition" "text/xml" "" in XML;
    GPX "GPS Exchange Format" "application/gpx+xml" "" in XML;
    PLIST "XML Property List" "text/xml" "" in XML;
    XHTML "Extensible Hypertext Markup Language" "application/xhtml+xml" "xhtml xht html htm" in XML;
    HTML "Hypertext Markup Language" "text/html" "html htm shtml xhtml xht" in TEXT;
    DTD "Document Type Definition" "application/xml-dtd" "dtd" in TEXT;
    WEBVTT "WebVTT" "text/vtt" "vtt" in TEXT;
    ADL "Audio Decision List" "text/x-adl" "adl" in TEXT;
    JSON "JSON Data Interchange Format" "application/json" "json" in TEXT;
    JSON_LINES "JSON Lines Text Format" "application/jsonl" "jsonl ndjson" in TEXT;
    JSON_LD "JSON-LD" "application/ld+json" "jsonld" in JSON;
    GEOJSON "GeoJSON" "application/geo+json" "geojson" in JSON;
    NOTEBOOK "Jupyter Python Notebook" "application/x-ipynb+json" "ipynb" in JSON;
    GLTF "GL Transmission Format (Text)" "application/json" "gltf" in JSON;
}

#[rustfmt::skip]
pub(super) static NAMES: &[Name] = &[
    ("Plain Text File", &TEXT),
    ("Comma Separated Values", &CSV),
    ("RDF/XML", &XML),
    ("Scalable Vector Graphics", &SVG),
    ("Scalable Vector Graphics Tiny", &SVG),
    ("Keyhole Markup Language (XML)", &KML),
    ("TEI P*", &TEI),
    // Its signature finds the web pages that Microsoft Office saves.
    ("Vector Markup Language", &HTML),
    ("Web Video Text Tracks*", &WEBVTT),
];

#[rustfmt::skip]
pub(super) static PUIDS: &[Puids] = &[
    (&TEXT, &[("", "x-fmt/111")]),
    (&CSV, &[("", "x-fmt/18")]),
    (&WEBVTT, &[("", "fmt/1454")]),
    (&JSON, &[("", "fmt/817")]),
    (&JSON_LINES, &[("", "fmt/2054")]),
    (&JSON_LD, &[("", "fmt/880")]),
    (&GEOJSON, &[("", "fmt/1367")]),
    (&NOTEBOOK, &[("", "fmt/1119")]),
    (&XML, &[("1.0", "fmt/101"), ("1.1", "fmt/1776"), ("RDF", "fmt/875"), ("", "fmt/101")]),
    (&DTD, &[("", "x-fmt/315")]),
    (&SMIL, &[("", "fmt/205")]),
    (&XSD, &[("", "x-fmt/280")]),
    (&GPX, &[("1.0", "fmt/243"), ("1.1", "fmt/1134")]),
    (&PLIST, &[("", "fmt/979")]),
    (&KML, &[("", "fmt/244")]),
    (&TEI, &[("P4", "fmt/1474"), ("P4 corpus", "fmt/1475"), ("P5", "fmt/1476"), ("P5 corpus", "fmt/1477")]),
    // Where PRONOM has no key for a version of SVG or XHTML, it is that of XML.
    (&SVG, &[("1.0", "fmt/91"), ("1.1", "fmt/92"), ("1.2", "fmt/413"), ("", "fmt/101")]),
    (&XHTML, &[("1.0", "fmt/102"), ("1.1", "fmt/103"), ("", "fmt/101")]),
    (&HTML, &[
        ("2.0", "fmt/97"), ("3.2", "fmt/98"), ("4.0", "fmt/99"), ("4.01", "fmt/100"), ("5", "fmt/471"),
        ("", "fmt/96"),
    ]),
];
