//! The catalogue's XMP metadata: the PDF/UA identification, the title and its language.

use super::super::pdfa::{Node, Owner, shown};
use super::audit::Audit;
use super::rules;
use crate::parse::xmp::{self, ArrayKind, Form, Property, Xmp, ns};

const NAMESPACE: &str = "http://www.aiim.org/pdfua/ns/id/";
const PREFIX: &str = "pdfuaid";

pub(super) fn check(audit: &Audit, catalog: &Node) {
    let stream = catalog.get("Metadata");
    let Some(xmp) = read(audit, &stream) else {
        return;
    };
    check_identification(audit, &xmp, stream.owner);
    if xmp
        .texts(ns::DC, "title")
        .all(|title| title.trim().is_empty())
    {
        audit.fail(
            &rules::TITLE,
            stream.owner,
            "The metadata has no title (dc:title).",
        );
    }
    if !audit.has_language
        && let Some(property) = xmp.properties.iter().find(|one| has_only_default(one))
    {
        let detail = format!(
            "No language is stated for {} in the metadata.",
            qualified(property)
        );
        audit.fail(&rules::METADATA_LANGUAGE, stream.owner, detail);
    }
}

fn read(audit: &Audit, stream: &Node) -> Option<Xmp> {
    let fail = |detail: &str| audit.fail(&rules::METADATA, stream.owner, detail);
    if stream.stream().is_none() {
        fail("The catalogue has no metadata stream.");
        return None;
    }
    if !stream.get("Type").is_name("Metadata") || !stream.get("Subtype").is_name("XML") {
        fail("The catalogue's metadata is not labelled as XMP (Type and Subtype).");
    }
    let data = audit.keep(audit.data(stream, 0))?;
    match audit
        .document
        .with_scan(|scan| Xmp::parse(&data, stream.offset_or(0), scan))
    {
        Err(fault) if fault.code == &xmp::MALFORMED => {
            fail(&fault.text);
            None
        }
        other => audit.keep(other),
    }
}

fn check_identification(audit: &Audit, xmp: &Xmp, owner: Owner) {
    let identifies = |property: &&Property| property.namespace == NAMESPACE;
    let properties = Vec::from_iter(xmp.properties.iter().filter(identifies));
    if properties.is_empty() {
        let detail =
            "The file does not claim to be PDF/UA: its metadata has no such identification.";
        return audit.fail(&rules::IDENTIFICATION, owner, detail);
    }
    let part = xmp.text(NAMESPACE, "part");
    if part.and_then(|part| part.trim().parse().ok()) != Some(1) {
        let stated = part.map_or("missing".into(), |part| {
            format!("'{}'", shown(part.as_bytes()))
        });
        let detail =
            format!("The file does not claim to be PDF/UA-1: its pdfuaid:part is {stated}.");
        audit.fail(&rules::IDENTIFIED_PART, owner, detail);
    }
    for property in properties
        .iter()
        .filter(|property| property.prefix != PREFIX)
    {
        let name = qualified(property);
        let detail = format!("The PDF/UA identification has the wrong prefix in {name}.");
        audit.fail(&rules::IDENTIFICATION_PREFIX, owner, detail);
    }
}

/// Whether a text that can be given in several languages is given only as `x-default`.
fn has_only_default(property: &Property) -> bool {
    match &property.value.form {
        Form::Array(ArrayKind::Alt, items) => {
            matches!(&items[..], [only] if only.language.as_deref() == Some("x-default"))
        }
        _ => false,
    }
}

fn qualified(property: &Property) -> String {
    shown(format!("{}:{}", property.prefix, property.name).as_bytes())
}
