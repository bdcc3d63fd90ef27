//! Embedded files and media clips, wherever in the file they are described.

use super::super::pdfa::{Node, is_specification};
use super::audit::{Audit, has_text};
use super::rules;
use crate::parse::pdf::Value;
use crate::source::Fault;

pub(super) fn check(audit: &Audit) -> Result<(), Fault> {
    let document = audit.document;
    // In the file's order, so that each object stream is decoded once.
    let mut entries = Vec::from_iter(document.table.in_use());
    entries.sort_by_key(|entry| entry.place);
    for entry in entries {
        document.work(1)?;
        let Some(object) = document.object((entry.number, entry.generation)) else {
            continue;
        };
        audit
            .node(Value::Indirect(object))
            .visit_written(b"", &mut |_, node| {
                if is_specification(node) {
                    check_names(audit, node);
                } else if is_clip(node) {
                    check_clip(audit, node);
                }
            });
    }
    Ok(())
}

fn check_names(audit: &Audit, specification: &Node) {
    if let Some(key) = ["F", "UF"]
        .into_iter()
        .find(|key| !has_text(specification, key))
    {
        let detail = format!("An embedded file has no name in its entry {key}.");
        audit.fail(&rules::EMBEDDED_NAME, specification.owner, detail);
    }
}

/// A section (MCS) only points into another clip (ISO 32000-1, 13.2.4.3).
fn is_clip(node: &Node) -> bool {
    let subtype = node.get("S");
    subtype.is_name("MCD") || (node.get("Type").is_name("MediaClip") && !subtype.is_name("MCS"))
}

fn check_clip(audit: &Audit, clip: &Node) {
    if clip.get("CT").bytes().is_none() {
        let detail = "A media clip does not state its content type (CT).";
        audit.fail(&rules::CLIP_TYPE, clip.owner, detail);
    }
    // Pairs of a language, which may be empty, and a text (ISO 32000-1, 14.9.2.4).
    let alternatives = clip.get("Alt");
    audit.keep(audit.document.work(alternatives.items().len()));
    let is_pair = |pair: &[_]| match pair {
        [language, text] => {
            alternatives.inner(language).bytes().is_some()
                && alternatives
                    .inner(text)
                    .text()
                    .is_some_and(|text| !text.is_empty())
        }
        _ => false,
    };
    let items = alternatives.items();
    if items.is_empty() || !items.chunks(2).all(is_pair) {
        let detail = "A media clip's alternative text (Alt) is missing, empty, or not in pairs of \
            a language and a text.";
        audit.fail(&rules::CLIP_TEXT, clip.owner, detail);
    }
}
