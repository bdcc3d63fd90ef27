//! Compiles the built-in PRONOM registry and container rules into the blocks that the library
//! embeds.
//!
//! The PRONOM data comes from the `file_type` crate. It is the work of The National Archives (UK),
//! and contains public sector information licensed under the Open Government Licence v3.0.

#[path = "../src/parse/pronom/compile.rs"]
mod compile;
#[path = "../src/parse/pronom/pattern.rs"]
mod pattern;
#[path = "../src/parse/pronom/plan.rs"]
mod plan;
#[path = "../src/parse/pronom/tables.rs"]
mod tables;

mod containers;
mod supplement;

use std::collections::HashMap;
use std::error::Error;
use std::path::PathBuf;

use file_type::FileType;
use file_type::format::{
    ByteSequence, FileFormat, InternalSignature, PositionType, RelationshipType,
};

use compile::Format;
use pattern::{Gap, Sequence};
use plan::{Plan, Signature};
use tables::Block;

const REGISTRY_LABEL: &str = "built-in PRONOM V119 with supplement";
const RULES_LABEL: &str = "built-in container rules";
/// Above every PUID in the data, which can only be asked for one at a time.
const PUID_NUMBERS: u32 = 3000;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build");
    let mut formats = pronom_formats()?;
    supplement::add_to(&mut formats)?;
    let registry = compile::registry(REGISTRY_LABEL, formats);
    let rules = compile::container_rules(RULES_LABEL, &containers::rules()?, true);
    check_puids(&registry, &rules)?;

    let folder = PathBuf::from(std::env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    std::fs::write(folder.join("registry.bin"), registry.0)?;
    std::fs::write(folder.join("container-rules.bin"), rules.0)?;
    Ok(())
}

fn pronom_formats() -> Result<Vec<Format>, String> {
    let puids = ["fmt", "x-fmt"]
        .iter()
        .flat_map(|kind| (1..PUID_NUMBERS).map(move |number| format!("{kind}/{number}")));
    let records: Vec<&FileFormat> = puids
        .filter_map(FileType::from_id)
        .map(FileType::file_format)
        .collect();
    let puids: HashMap<usize, &str> = records
        .iter()
        .map(|record| (record.id(), record.puid()))
        .collect();
    let convert = |record: &&FileFormat| {
        let related = record.related_formats().iter();
        let outranked = related
            .filter(|other| matches!(other.relationship_type(), RelationshipType::HasPriorityOver));
        let signatures = record
            .internal_signatures()
            .iter()
            .map(signature)
            .collect::<Result<_, _>>();
        Ok(Format {
            puid: record.puid().to_owned(),
            name: record.name().to_owned(),
            version: record.version().to_owned(),
            mime_types: record.media_types().join(","),
            extensions: record.extensions().into_iter().map(str::to_owned).collect(),
            signatures: signatures.map_err(|cause| format!("{}: {cause}", record.puid()))?,
            outranks: outranked
                .filter_map(|other| puids.get(&other.id()))
                .map(|puid| (*puid).to_owned())
                .collect(),
        })
    };
    records.iter().map(convert).collect()
}

fn signature(record: &InternalSignature) -> Result<Signature, String> {
    Signature::new(
        record
            .byte_sequences()
            .iter()
            .map(plan)
            .collect::<Result<_, _>>()?,
    )
}

fn plan(record: &ByteSequence) -> Result<Plan, String> {
    let number =
        |value: Option<usize>| u32::try_from(value.unwrap_or(0)).map_err(|error| error.to_string());
    // PRONOM's maximum offset counts from the offset.
    let min = number(record.offset())?;
    let offset = Gap {
        min,
        max: min + number(record.max_offset())?,
    };
    // The crate has lost the operand of the registry's one bit mask, in fmt/1105.
    let parts = pattern::parse(&record.regex().to_string().replace("[!]", "[!&01]"))?;
    Plan::new(match record.position_type() {
        PositionType::AbsoluteFromBOF => Sequence::new(false, offset, parts),
        PositionType::AbsoluteFromEOF => Sequence::new(true, offset, parts),
        PositionType::Variable => Sequence::new(false, Gap::ANY, parts),
    })
}

/// A signature of one sequence, measured from the first byte.
fn from_start(pattern: &str) -> Result<Signature, String> {
    Signature::new(vec![Plan::new(Sequence::new(
        false,
        Gap::NONE,
        pattern::parse(pattern)?,
    ))?])
}

fn check_puids(registry: &Block, rules: &Block) -> Result<(), String> {
    let (formats, root) = (
        registry.root::<tables::Registry>().formats,
        rules.root::<tables::ContainerRules>(),
    );
    let mut puids = rules
        .iter(root.zip)
        .chain(rules.iter(root.ole2))
        .map(|rule| rules.text(rule.puid));
    let unknown = puids.find(|puid| {
        registry
            .search(formats, |format| format.puid, puid)
            .is_none()
    });
    unknown.map_or(Ok(()), |puid| {
        Err(format!(
            "a container rule names {puid}, which is not in the registry"
        ))
    })
}
