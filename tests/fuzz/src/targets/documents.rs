//! Documents of several files: office packages, and XML with its DTD or schema.

use std::io::Read;

use super::{Target, examining, samples_named};
use crate::harness::{assert_lawful, builder, halves, joined, on_disk, pieces};
use crate::samples::container::zip;

const DTD: &str =
    "<!DOCTYPE a SYSTEM 'rules.dtd' [<!ENTITY % on 'INCLUDE'>]><a i='x'><b r='x'/>&e;</a>@@@@
    <!ENTITY % b 'b'><![%on;[<!ELEMENT a (%b;+, (b | a)?)>]]><![IGNORE[ ]]><!ELEMENT b EMPTY>
    <!ATTLIST a i ID #REQUIRED><!ATTLIST %b; r IDREFS #IMPLIED><!ENTITY e '<%b;/>'>";
const XSD: &str = "<a xmlns='u' i='x'><b>12</b><c xmlns='v'/></a>@@@@
    <schema xmlns='http://www.w3.org/2001/XMLSchema' targetNamespace='u' elementFormDefault='qualified'>
    <element name='a'><complexType><sequence><element name='b' maxOccurs='3'><simpleType>
    <restriction base='int'><pattern value='[0-9]+'/></restriction></simpleType></element>
    <any namespace='##other' processContents='lax'/></sequence><attribute name='i' type='ID'/>
    </complexType></element></schema>";

pub fn all() -> Vec<Target> {
    let package = |name, extensions: &'static str| {
        let seeds =
            move || Vec::from_iter(samples_named(extensions).iter().map(|file| unpacked(file)));
        let run = examining("zip", extensions.split(' ').next().unwrap(), packed);
        Target::new(name, "parse/document/package", seeds, run)
    };
    let valid = |name, seed: &'static str, rules: &'static str| {
        Target::new(
            name,
            "parse/xml",
            move || vec![seed.into()],
            move |bytes| validate(rules, bytes),
        )
    };
    vec![
        package("ooxml", "docx xlsx pptx xps"),
        package("opendocument", "odt"),
        package("epub", "epub pages"),
        valid("xml-dtd", DTD, "dtd/rules.dtd"),
        valid("xml-schema", XSD, "xsd/rules.xsd"),
    ]
}

/// The input is a name and a content for each entry, with separators between.
fn packed(bytes: &[u8]) -> Vec<u8> {
    let pieces = pieces(bytes);
    let named = |[name, content]: &[&[u8]; 2]| {
        (String::from_utf8_lossy(name).into_owned(), content.to_vec())
    };
    let entries = Vec::from_iter(pieces.as_chunks().0.iter().map(named));
    let writer = zip::Writer {
        stored: true,
        ..Default::default()
    };
    writer.write(&Vec::from_iter(
        entries
            .iter()
            .map(|(name, content)| (&name[..], &content[..])),
    ))
}

/// The reverse, for a sample, whose local headers state their sizes.
fn unpacked(mut file: &[u8]) -> Vec<u8> {
    const HEADER_LEN: usize = 30;
    let mut pieces = Vec::new();
    while file.starts_with(b"PK\x03\x04") {
        let [method, len, name_len, extra_len] =
            [8, 18, 26, 28].map(|at| usize::from(u16::from_le_bytes([file[at], file[at + 1]])));
        let (data, rest) = file[HEADER_LEN + name_len + extra_len..].split_at(len);
        let mut content = data.to_vec();
        if method != 0 {
            content.clear();
            flate2::read::DeflateDecoder::new(data)
                .read_to_end(&mut content)
                .unwrap();
        }
        pieces.extend([file[HEADER_LEN..][..name_len].to_vec(), content]);
        file = rest;
    }
    joined(&Vec::from_iter(pieces.iter().map(Vec::as_slice)))
}

/// The input is a document, a separator, and the file that it finds as `rules`.
fn validate(rules: &str, bytes: &[u8]) {
    let (document, grammar) = halves(bytes);
    let path = on_disk(rules, grammar);
    let builder = builder()
        .without_tool("fits-pronom")
        .schemas(path.parent().unwrap());
    assert_lawful(
        &builder
            .build()
            .unwrap()
            .examine_bytes("input.xml", document)
            .unwrap(),
    );
}
