//! What the fuzz targets share. libFuzzer stops at any panic, even one that the engine would catch.

// The tests use builders and options that the seeds have no need of.
#[allow(dead_code, unused_imports)]
#[path = "../it/samples/mod.rs"]
pub mod samples;

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use fits::conformance::{BuiltIn, Checker, Policy, Request};
use fits::{Builder, Fits, FitsOutput, Limits};
use samples::Sample;
use tempfile::NamedTempFile;

/// Low limits, so that an input which runs up to them is not taken for a hang.
fn builder() -> Builder {
    let mut limits = Limits::default();
    (limits.work, limits.inflated_bytes, limits.entity_bytes) = (200_000, 4 << 20, 1 << 20);
    Fits::builder()
        .checksums([])
        .statistics(false)
        .limits(limits)
}

static FITS: LazyLock<Fits> = LazyLock::new(|| builder().build().unwrap());
static PARSERS: LazyLock<Fits> =
    LazyLock::new(|| builder().without_tool("fits-pronom").build().unwrap());

static FILE: LazyLock<NamedTempFile> = LazyLock::new(|| NamedTempFile::new().unwrap());

/// Puts the first inputs where cargo-fuzz looks for a target's corpus.
pub fn seed(target: &str, seeds: Vec<Sample>) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("corpus")
        .join(target);
    fs::create_dir_all(&folder).unwrap();
    seeds
        .into_iter()
        .for_each(|(name, bytes)| fs::write(folder.join(name), bytes).unwrap());
}

fn on_disk(bytes: &[u8]) -> &'static Path {
    fs::write(&*FILE, bytes).unwrap();
    FILE.path()
}

/// Every parser. Signatures and writers cost more than parsing, so they see one input in sixteen.
pub fn examine(bytes: &[u8]) {
    if crc32fast::hash(bytes) % 16 != 0 {
        PARSERS.examine_bytes("input", bytes).unwrap();
        return;
    }
    let report = FITS.examine_bytes("input", bytes).unwrap();
    let read = FitsOutput::from_xml(report.to_combined_xml()).unwrap();
    assert_eq!(read.verdict(), report.verdict());
}

/// One profile of the checker that the first bytes suggest; the length picks it.
pub fn check(bytes: &[u8]) {
    static CHECKERS: LazyLock<Vec<BuiltIn>> = LazyLock::new(|| BuiltIn::all(&FITS));
    let name = match bytes.first() {
        Some(b'%') => "Pdf",
        Some(b'I' | b'M') => "Tiff",
        Some(0x1a) => "Video",
        _ => return,
    };
    let checker = CHECKERS
        .iter()
        .find(|checker| checker.name() == name)
        .unwrap();
    let configurations = checker.info().unwrap().configurations;
    let mut request = Request::new(on_disk(bytes));
    request.configuration = Some(
        configurations[bytes.len() % configurations.len()]
            .name
            .clone(),
    );
    checker.check(&request, &|_| {}).unwrap();
}

/// Every reader of a file that a user names. Policies are read, never applied, so no command runs.
pub fn load(bytes: &[u8]) {
    let path = on_disk(bytes);
    let builders = [
        builder().config_file(path),
        builder().format_tree_file(path),
        builder().value_map_file(path),
    ];
    for builder in builders.into_iter().flatten().chain([
        builder().signatures(path),
        builder().container_signatures(path),
        builder().catalog(path),
    ]) {
        if let Ok(fits) = builder.build() {
            fits.examine_bytes("input.xml", bytes).unwrap();
        }
    }
    FitsOutput::from_xml(bytes)
        .iter()
        .for_each(|report| drop((report.to_combined_xml(), report.to_json())));
    fits::mets::Document::read(path).ok();
    Policy::load(path).ok();
}

/// A document, and after a zero byte the file that it finds as `rules.dtd` and `rules.xsd`.
pub fn validate(bytes: &[u8]) {
    static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());
    let (document, rules) = bytes.split_at(memchr::memchr(0, bytes).unwrap_or(bytes.len()));
    for name in ["rules.dtd", "rules.xsd"] {
        fs::write(FOLDER.path().join(name), rules.get(1..).unwrap_or_default()).unwrap();
    }
    let builder = builder().without_tool("fits-pronom").schemas(FOLDER.path());
    let fits = builder.build().unwrap();
    fits.examine_bytes("input.xml", document).unwrap();
}

pub fn validation_seeds() -> Vec<Sample> {
    let dtd =
        "<!DOCTYPE a SYSTEM 'rules.dtd' [<!ENTITY % on 'INCLUDE'>]><a i='x'><b r='x'/>&e;</a>\0
        <!ENTITY % b 'b'><![%on;[<!ELEMENT a (%b;+, (b | a)?)>]]><![IGNORE[ ]]><!ELEMENT b EMPTY>
        <!ATTLIST a i ID #REQUIRED><!ATTLIST %b; r IDREFS #IMPLIED><!ENTITY e '<%b;/>'>";
    let xsd = "<a xmlns='u' i='x'><b>12</b><c xmlns='v'/></a>\0
        <schema xmlns='http://www.w3.org/2001/XMLSchema' targetNamespace='u' elementFormDefault='qualified'>
        <element name='a'><complexType><sequence><element name='b' maxOccurs='3'><simpleType>
        <restriction base='int'><pattern value='[0-9]+'/></restriction></simpleType></element>
        <any namespace='##other' processContents='lax'/></sequence><attribute name='i' type='ID'/>
        </complexType></element></schema>";
    vec![("dtd", dtd.into()), ("xsd", xsd.into())]
}

pub fn settings_seeds() -> Vec<Sample> {
    let seeds = [
        (
            "catalog",
            r#"<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><group xml:base="a/"><public publicId="p" uri="a.dtd"/><rewriteURI uriStartString="u" rewritePrefix="b/"/></group></catalog>"#,
        ),
        ("report", include_str!("../it/stored/report-1.xml")),
        ("mets", include_str!("../it/stored/mets-1.xml")),
        (
            "config",
            r#"<fits_configuration><tools><tool class="Jhove" exclude-exts="a"/></tools><droid_read_limit read-limit-kb="1"/></fits_configuration>"#,
        ),
        (
            "tree",
            r#"<format-tree><branch format="A"><branch format="Plain text"/></branch></format-tree>"#,
        ),
        (
            "map",
            r#"<fitsXmlMap><tool name="Tika"><mime type="all"><element name="charset"><map from="UTF-8" to="b"/></element></mime></tool></fitsXmlMap>"#,
        ),
        (
            "policy",
            r#"<policy type="and" name="p"><rule name="r" value="Width" tracktype="Video" occurrence="*" operator="&gt;=">720</rule></policy>"#,
        ),
        (
            "signatures",
            r#"<FFSignatureFile Version="1"><InternalSignatureCollection><InternalSignature ID="1">
<ByteSequence Reference="BOFoffset"><SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="9"><Sequence>4646</Sequence>
<RightFragment Position="1" MinOffset="0" MaxOffset="2">[30:7A][!00][&amp;01]</RightFragment></SubSequence></ByteSequence>
<ByteSequence Reference="EOFoffset" Sequence="(3C|3D) {1-4} 'i' * ?? 3E"/></InternalSignature></InternalSignatureCollection>
<FileFormatCollection><FileFormat ID="1" Name="A" PUID="fmt/1"><InternalSignatureID>1</InternalSignatureID><Extension>xml</Extension>
<HasPriorityOverFileFormatID>1</HasPriorityOverFileFormatID></FileFormat></FileFormatCollection></FFSignatureFile>"#,
        ),
    ];
    seeds.map(|(name, text)| (name, text.into())).into()
}
