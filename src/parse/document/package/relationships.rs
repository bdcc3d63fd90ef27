//! How the parts of an Office Open XML package refer to each other (ECMA-376 part 2).

use std::collections::HashMap;

use super::parts::{Need, Parts, resolve};
use crate::parse::document::{Properties, pictures};
use crate::source::Scan;

/// A part of one of these kinds holds content. Office opens a file that lacks any other without
/// complaint or loss.
const CONTENT_KINDS: [&str; 20] = [
    "worksheet",
    "chartsheet",
    "sharedStrings",
    "slide",
    "slideLayout",
    "slideMaster",
    "notesSlide",
    "header",
    "footer",
    "footnotes",
    "endnotes",
    "comments",
    "drawing",
    "chart",
    "image",
    "oleObject",
    "package",
    "media",
    "video",
    "audio",
];

pub(super) struct Relationship<'r> {
    /// The last step of its type, which the strict and the transitional schemas share.
    pub kind: &'r str,
    /// `None` when the target is outside the package.
    pub target: Option<String>,
    id: &'r str,
    /// The target as it is written, when that is another file.
    outside: Option<&'r str>,
}

/// The part whose relationships `name` holds: empty for the package itself.
pub(super) fn source_of(name: &str) -> Option<String> {
    let (folder, file) = name.strip_suffix(".rels")?.rsplit_once("_rels/")?;
    Some([folder, file].concat())
}

pub(super) fn read(
    parts: &mut Parts,
    name: &str,
    scan: &mut Scan,
    mut visit: impl FnMut(Relationship),
) -> bool {
    let source = source_of(name).unwrap_or_default();
    parts.tags(name, scan, |tag| {
        if let Some((kind, target)) = tag.attribute("Type").zip(tag.attribute("Target")) {
            let kind = kind.rsplit('/').next().unwrap_or_default();
            let is_outside = tag.attribute("TargetMode") == Some("External") || kind == "hyperlink";
            let (target, outside) = match target {
                // Office itself writes NULL for a picture that it has dropped.
                _ if target.ends_with("NULL") => (None, None),
                _ if is_outside => (None, Some(target)),
                _ => (resolve(&source, target), None),
            };
            let id = tag.attribute("Id").unwrap_or_default();
            visit(Relationship {
                kind,
                target,
                id,
                outside,
            });
        }
    })
}

/// The pictures that one part links to: where each lies, by the id of its relationship.
pub(super) type Links = HashMap<String, String>;

/// Notes the features that the relationships in `name` show, and checks their targets.
///
/// `held` counts the memory that all the links of the package take.
pub(super) fn check(
    parts: &mut Parts,
    name: &str,
    held: &mut u64,
    properties: &mut Properties,
    scan: &mut Scan,
) -> Links {
    let (has, most) = (&mut properties.has, scan.limits.block_bytes);
    let (mut targets, mut target_bytes) = (Vec::new(), 0);
    let (mut links, mut links_media) = (Links::new(), false);
    read(parts, name, scan, |relationship| {
        let Relationship {
            kind,
            target,
            id,
            outside,
        } = relationship;
        match kind {
            "hyperlink" => has.hyperlinks = true,
            "image" => has.pictures = true,
            "table" => has.tables = true,
            "comments" => has.annotations = true,
            "control" | "ctrlProp" => has.forms = true,
            "oleObject" | "package" | "font" | "media" | "video" | "audio" => {
                has.embedded_resources |= target.is_some();
                links_media |= outside.is_some();
            }
            _ => {}
        }
        let is_picture = kind == "image";
        match (target, outside) {
            _ if *held + target_bytes > most || kind == "officeDocument" => {}
            (Some(target), _) => {
                target_bytes += (size_of::<(String, Need, bool)>() + target.len()) as u64;
                let need = if CONTENT_KINDS.contains(&kind) {
                    Need::Content
                } else {
                    Need::Nothing
                };
                targets.push((target, need, is_picture));
            }
            (None, Some(outside)) if is_picture => {
                *held += (size_of::<(String, String)>() + id.len() + outside.len()) as u64;
                links.insert(id.to_owned(), outside.to_owned());
            }
            _ => {}
        }
    });
    scan.keep(scan.check_block(*held + target_bytes, 0));
    for (target, need, is_picture) in targets {
        if parts.require(&target, need, scan) && is_picture {
            parts.check_picture(&target, scan);
        }
    }
    if links_media {
        pictures::note_linked_media(parts.offset(name), scan);
    }
    links
}
