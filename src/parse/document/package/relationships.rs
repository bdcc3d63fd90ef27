//! How the parts of an Office Open XML package refer to each other (ECMA-376 part 2).

use super::parts::{Need, Parts, resolve};
use crate::parse::document::Properties;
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
            // Office itself writes NULL for a picture that it has dropped.
            let inside = tag.attribute("TargetMode") != Some("External")
                && kind != "hyperlink"
                && !target.ends_with("NULL");
            visit(Relationship {
                kind,
                target: if inside {
                    resolve(&source, target)
                } else {
                    None
                },
            });
        }
    })
}

/// Notes the features that the relationships in `name` show, and checks that their targets exist.
pub(super) fn check(parts: &mut Parts, name: &str, properties: &mut Properties, scan: &mut Scan) {
    let (has, mut targets, mut held) = (&mut properties.has, Vec::new(), 0);
    let most = scan.limits.block_bytes;
    read(parts, name, scan, |Relationship { kind, target }| {
        match kind {
            "hyperlink" => has.hyperlinks = true,
            "image" => has.pictures = true,
            "table" => has.tables = true,
            "comments" => has.annotations = true,
            "control" | "ctrlProp" => has.forms = true,
            "oleObject" | "package" | "font" | "media" | "video" | "audio" => {
                has.embedded_resources |= target.is_some()
            }
            _ => {}
        }
        held += target.as_ref().map_or(0, |target| {
            (size_of::<(String, Need)>() + target.len()) as u64
        });
        let need = if CONTENT_KINDS.contains(&kind) {
            Need::Content
        } else {
            Need::Nothing
        };
        if held <= most && kind != "officeDocument" {
            targets.extend(target.map(|target| (target, need)));
        }
    });
    scan.keep(scan.check_block(held, 0));
    for (target, need) in targets {
        parts.require(&target, need, scan);
    }
}
