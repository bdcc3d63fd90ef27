//! Texts and markup, and the ways in which people save them.

use super::Sample;

pub const TEXT: &str = "Crème brûlée, déjà vu: a naïve café\ncharges €4 for “one” crêpe.\n";

pub const CSV: &str =
    "name,place,note\nZoë,Besançon,\"first, \"\"quoted\"\"\"\nRené,Orléans,\"café\ncrème\"\n";

pub const XML: &str = r#"<?xml version="1.0"?>
<c:catalogue xmlns:c="urn:example:catalogue" xml:lang="fr">
  <!-- one entry -->
  <c:entry id='1'>Café &amp; crème &#x263A;<![CDATA[<raw>]]></c:entry>
  <?sort by-name?>
</c:catalogue>"#;

pub const SVG: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" version="1.1" width="2in" viewBox="0 0 40 30">
  <circle cx="20" cy="15" r="9"/>
</svg>"#;

pub const KML: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Placemark><name>Cork</name></Placemark></kml>"#;

pub const TEI: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader/><text><body><p>Dear Sir</p></body></text></TEI>"#;

pub const WEBVTT: &str = "WEBVTT - a tour\n\nNOTE checked\nby ear\n\nfirst\n00:01.000 --> 00:02.500 align:start\nHello\n\n\
    00:00:03.000 --> 01:00:04.000\nGoodbye\n";

pub const XML_WITH_DTD: &str = r#"<!DOCTYPE letter [
  <!ELEMENT letter (to+, (body | note)?)>
  <!ELEMENT to (#PCDATA | em)*>
  <!ELEMENT em (#PCDATA)>
  <!ATTLIST to id ID #REQUIRED with IDREFS #IMPLIED as NOTATION (png) #IMPLIED>
  <!NOTATION png PUBLIC "image/png">
  <!ENTITY seal SYSTEM "seal.png" NDATA png>
  <!ENTITY % names "<!ENTITY who '<em>Ada</em>'>">
  %names;
  <!ATTLIST letter tone (warm | cold) "warm" seal ENTITY #IMPLIED>
]>
<letter seal="seal"><to id="a" with="a">&who;</to></letter>"#;

pub const HTML: &str = r#"<!DOCTYPE html PUBLIC "-//W3C//DTD HTML 4.01//EN">
<html><head><meta name=generator content="Quill 2">
<script>document.write("<title>not this</title>")</script>
<title>Café &amp;
  crème</title></head>
<body><p>Déjà vu</body></html>
"#;

pub const ADL: &str = r#"<ADL>
<VERSION>
    (VER_ADL_VERSION) 01.02
    (VER_CREATOR) "Tape <Room>"
    (VER_CRTR) 4.1
</VERSION>
<PROJECT>
    (PROJ_TITLE) "Side one"
    (PROJ_CREATE_DATE) 2001-02-03T04:05:06
</PROJECT>
</ADL>"#;

/// The samples that can be called valid.
pub fn all() -> Vec<Sample> {
    let texts = [
        ("a.txt", TEXT),
        ("a.csv", CSV),
        ("a.xml", XML),
        ("a.svg", SVG),
        ("a.kml", KML),
        ("a.tei", TEI),
    ];
    texts
        .into_iter()
        .chain([("a.vtt", WEBVTT)])
        .map(|(name, text)| (name, text.into()))
        .collect()
}

/// Undamaged samples of the formats whose rules are not all applied.
pub fn never_valid() -> Vec<Sample> {
    vec![
        ("dtd.xml", XML_WITH_DTD.into()),
        ("a.html", HTML.into()),
        ("a.adl", ADL.into()),
    ]
}

pub fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

/// The text in each Unicode encoding, behind a byte-order mark, with the encoding's name.
pub fn marked(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let text = format!("\u{feff}{text}");
    let utf32 =
        |to_bytes: fn(u32) -> [u8; 4]| text.chars().map(u32::from).flat_map(to_bytes).collect();
    vec![
        ("UTF-8", text.clone().into()),
        ("UTF-16LE", utf16(&text, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&text, u16::to_be_bytes)),
        ("UTF-32LE", utf32(u32::to_le_bytes)),
        ("UTF-32BE", utf32(u32::to_be_bytes)),
    ]
}

pub fn legacy(text: &str, label: &str) -> Vec<u8> {
    encoding_rs::Encoding::for_label(label.as_bytes())
        .unwrap()
        .encode(text)
        .0
        .into_owned()
}
