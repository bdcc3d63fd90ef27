//! The readers of files that a user names. Policies are read, never applied, so no command runs.

use std::path::Path;

use fits::conformance::Policy;
use fits::{Builder, Error, FitsOutput};

use super::Target;
use crate::harness::{assert_lawful, builder, on_disk, pieces};

const CATALOG: &str = r#"<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><group xml:base="a/">
    <public publicId="p" uri="a.dtd"/><rewriteURI uriStartString="u" rewritePrefix="b/"/></group></catalog>"#;
const CONFIGURATIONS: [&str; 3] = [
    r#"<fits_configuration><tools><tool class="Jhove" exclude-exts="a"/></tools><droid_read_limit read-limit-kb="1"/></fits_configuration>"#,
    r#"<format-tree><branch format="A"><branch format="Plain text"/></branch></format-tree>"#,
    r#"<fitsXmlMap><tool name="Tika"><mime type="all"><element name="charset"><map from="UTF-8" to="b"/></element></mime></tool></fitsXmlMap>"#,
];
const POLICY: &str = r#"<policy type="and" name="p"><rule name="r" value="Width" tracktype="Video" occurrence="*" operator="&gt;=">720</rule></policy>"#;
const SIGNATURES: [&str; 3] = [
    r#"<FFSignatureFile Version="1"><InternalSignatureCollection><InternalSignature ID="1">
    <ByteSequence Reference="BOFoffset"><SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="9"><Sequence>4646</Sequence>
    <RightFragment Position="1" MinOffset="0" MaxOffset="2">[30:7A][!00][&amp;01]</RightFragment></SubSequence></ByteSequence>
    <ByteSequence Reference="EOFoffset" Sequence="(3C|3D) {1-4} 'i' * ?? 3E"/></InternalSignature></InternalSignatureCollection>
    <FileFormatCollection><FileFormat ID="1" Name="A" PUID="fmt/1"><InternalSignatureID>1</InternalSignatureID><Extension>xml</Extension>
    <HasPriorityOverFileFormatID>1</HasPriorityOverFileFormatID></FileFormat></FileFormatCollection></FFSignatureFile>"#,
    include_str!("../../../it/stored/state-1/registry/signatures.xml"),
    include_str!("../../../it/stored/state-1/registry/containers.xml"),
];
const RECORDS: [&str; 2] = [
    include_str!("../../../it/stored/records-1.csv"),
    include_str!("../../../it/stored/records-1.jsonl"),
];
const REPORT: &str = include_str!("../../../it/stored/report-1.xml");
const METS: &str = include_str!("../../../it/stored/mets-1.xml");
const BAG_FILES: [&str; 4] = ["bagit.txt", "manifest-md5.txt", "bag-info.txt", "fetch.txt"];
const BAG: &str = "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n@@@@\
    0cc175b9c0f1b6a831c399e269772661  data/a\n@@@@Payload-Oxum: 1.1\n@@@@urn:a 1 data/a\n";

pub fn all() -> Vec<Target> {
    let target = |name, sources, seeds: &[&str], read: fn(&Path, &[u8])| {
        let seeds = Vec::from_iter(seeds.iter().map(|seed| seed.as_bytes().to_vec()));
        Target::new(
            name,
            sources,
            move || seeds.clone(),
            move |bytes| read(&on_disk("input", bytes), bytes),
        )
    };
    let json = RECORDS[1].lines().next().unwrap();
    vec![
        target("configuration", "config", &CONFIGURATIONS, |path, bytes| {
            for read in [
                Builder::config_file,
                Builder::format_tree_file,
                Builder::value_map_file,
            ] {
                examine_with(read(builder(), path), bytes);
            }
        }),
        target(
            "signature-file",
            "parse/pronom",
            &SIGNATURES,
            |path, bytes| {
                examine_with(Ok(builder().signatures(path)), bytes);
                examine_with(Ok(builder().container_signatures(path)), bytes);
            },
        ),
        target("catalog", "parse/xml/library", &[CATALOG], |path, _| {
            examine_with(
                Ok(builder().catalog(path)),
                b"<!DOCTYPE a PUBLIC 'p' 'u/a.dtd'><a/>",
            );
        }),
        target("policy", "conformance/policy", &[POLICY], |path, _| {
            drop(Policy::load(path))
        }),
        target(
            "stored-report",
            "write model",
            &[REPORT, json],
            |_, bytes| {
                for report in [FitsOutput::from_xml(bytes), FitsOutput::from_json(bytes)]
                    .iter()
                    .flatten()
                {
                    drop((report.to_combined_xml(), report.to_json()));
                }
            },
        ),
        target("stored-run", "diff", &RECORDS, |path, _| {
            drop(fits::diff::Inventory::read(path))
        }),
        target("mets", "mets/read.rs", &[METS], |path, _| {
            drop(fits::mets::Document::read(path))
        }),
        target("bag", "bag", &[BAG], |path, bytes| {
            on_disk("bag/data/a", b"a");
            let contents = pieces(bytes).into_iter().chain(std::iter::repeat(&b""[..]));
            for (name, content) in BAG_FILES.iter().zip(contents) {
                on_disk(&format!("bag/{name}"), content);
            }
            drop(fits::bag::verify(path.with_file_name("bag")));
        }),
    ]
}

fn examine_with(builder: Result<Builder, Error>, bytes: &[u8]) {
    if let Ok(fits) = builder.and_then(Builder::build) {
        assert_lawful(&fits.examine_bytes("input.xml", bytes).unwrap());
    }
}
