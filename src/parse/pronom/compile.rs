//! Writes formats and container rules as blocks of tables.
//!
//! The build script shares this file, so it uses nothing else of the crate.

use std::collections::BTreeMap;

use super::plan::Signature;
use super::tables::{self, Block, List, Record, Text};

/// What a registry says of one format.
#[derive(Default)]
pub(crate) struct Format {
    pub puid: String,
    pub name: String,
    pub version: String,
    /// Separated by commas.
    pub mime_types: String,
    pub extensions: Vec<String>,
    pub signatures: Vec<Signature>,
    /// The PUIDs of the formats that this one has priority over.
    pub outranks: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ContainerKind {
    Zip,
    Ole2,
}

/// The entries by which a container is a format.
pub(crate) struct Rule {
    pub puid: String,
    pub kind: ContainerKind,
    /// Each path, with signatures of which its content must match one, if there are any.
    pub members: Vec<(String, Vec<Signature>)>,
}

pub(crate) fn registry(label: &str, mut formats: Vec<Format>) -> Block {
    formats.sort_by(|a, b| a.puid.cmp(&b.puid));
    for extension in formats.iter_mut().flat_map(|format| &mut format.extensions) {
        *extension = extension.trim().to_lowercase();
    }
    let block = &mut Vec::new();

    let mut groups: BTreeMap<Option<u8>, Vec<(u32, &Signature)>> = BTreeMap::new();
    for (index, format) in (0..).zip(&formats) {
        for signature in &format.signatures {
            let group = groups.entry(signature.first_byte()).or_default();
            group.push((index, signature));
        }
    }
    // A group lies in one piece, so that a file touches few pages of the block.
    let mut store_group = |first_byte| {
        let group = groups.remove(&first_byte).unwrap_or_default();
        let candidates: Vec<_> = group
            .iter()
            .map(|(format, signature)| signature.store_candidate(block, *format))
            .collect();
        List::append(block, &candidates)
    };
    let others = store_group(None);
    let by_first_byte: Vec<_> = (0..=u8::MAX).map(Some).map(store_group).collect();

    let stored: Vec<_> = formats
        .iter()
        .map(|format| store_format(block, format, &formats))
        .collect();
    let root = tables::Registry {
        formats: List::append(block, &stored),
        claims: store_claims(block, &formats),
        by_first_byte: List::append(block, &by_first_byte),
        others,
        label: text(block, label),
    };
    finish(block, root)
}

fn store_format(block: &mut Vec<u8>, format: &Format, all: &[Format]) -> tables::Format {
    let index = |puid: &String| {
        all.binary_search_by(|other| other.puid.cmp(puid))
            .ok()
            .map(|index| index as u32)
    };
    tables::Format {
        puid: text(block, &format.puid),
        name: text(block, &format.name),
        version: text(block, &format.version),
        mime_type: text(
            block,
            format.mime_types.split(',').next().unwrap_or_default(),
        ),
        extensions: text(block, &format.extensions.join(" ")),
        outranks: List::append(
            block,
            &format.outranks.iter().filter_map(index).collect::<Vec<_>>(),
        ),
    }
}

fn store_claims(block: &mut Vec<u8>, formats: &[Format]) -> List<tables::Claim> {
    let mut owners: BTreeMap<&str, Option<u32>> = BTreeMap::new();
    for (index, format) in (0..).zip(formats) {
        for extension in &format.extensions {
            let sole = format.signatures.is_empty().then_some(index);
            owners
                .entry(extension)
                .and_modify(|owner| *owner = owner.filter(|earlier| *earlier == index))
                .or_insert(sole);
        }
    }
    let sole = owners
        .into_iter()
        .filter_map(|(extension, owner)| Some((extension, owner?)));
    let claims: Vec<_> = sole
        .map(|(extension, format)| tables::Claim {
            extension: text(block, extension),
            format,
        })
        .collect();
    List::append(block, &claims)
}

pub(crate) fn container_rules(label: &str, rules: &[Rule], ordered: bool) -> Block {
    let block = &mut Vec::new();
    let [zip, ole2] = [ContainerKind::Zip, ContainerKind::Ole2].map(|kind| {
        let stored: Vec<_> = rules
            .iter()
            .filter(|rule| rule.kind == kind)
            .map(|rule| store_rule(block, rule))
            .collect();
        List::append(block, &stored)
    });
    let root = tables::ContainerRules {
        label: text(block, label),
        ordered,
        zip,
        ole2,
    };
    finish(block, root)
}

fn store_rule(block: &mut Vec<u8>, rule: &Rule) -> tables::Rule {
    let store_member = |(path, signatures): &(String, Vec<Signature>)| {
        let stored: Vec<_> = signatures
            .iter()
            .map(|signature| signature.store(block))
            .collect();
        let reach = signatures.iter().map(Signature::reach).max().unwrap_or(0);
        tables::Member {
            path: text(block, path),
            signatures: List::append(block, &stored),
            reach,
        }
    };
    let members: Vec<_> = rule.members.iter().map(store_member).collect();
    tables::Rule {
        puid: text(block, &rule.puid),
        members: List::append(block, &members),
    }
}

fn text(block: &mut Vec<u8>, text: &str) -> Text {
    List::append(block, text.trim().as_bytes())
}

fn finish(block: &mut Vec<u8>, root: impl Record) -> Block {
    root.store(block);
    Block(std::mem::take(block).into())
}
