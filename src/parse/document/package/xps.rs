//! XPS and OpenXPS (ECMA-388). The pages are counted, but not read.

use super::parts::Parts;
use super::{ooxml, relationships};
use crate::parse::document::Properties;
use crate::source::Scan;

/// Whether `key` names a part with this extension, or the first of the pieces that a printer
/// driver stores such a part in (ECMA-376 part 2, 7.2.5).
pub(super) fn is_part(key: &str, extension: &str) -> bool {
    ["", "/[0].piece", "/[0].last.piece"]
        .iter()
        .filter_map(|piece| key.strip_suffix(piece))
        .any(|name| name.ends_with(extension))
}

pub(super) fn read(parts: &mut Parts, properties: &mut Properties, scan: &mut Scan) {
    const PICTURES: [&str; 6] = [".png", ".jpg", ".tif", ".tiff", ".wdp", ".jxr"];
    let mut core = None;
    relationships::read(parts, ooxml::ROOT_RELATIONSHIPS, scan, |relationship| {
        if relationship.kind == "core-properties" {
            core = relationship.target;
        }
    });
    let core = core.as_deref().unwrap_or(ooxml::USUAL_CORE_PROPERTIES);
    parts.fields(core, scan, |field| ooxml::take_property(field, properties));

    let keys = parts.keys();
    let pages = keys.iter().filter(|key| is_part(key, ".fpage")).count();
    properties.pages = (pages > 0).then_some(pages as u64);
    // Thumbnails lie in other folders.
    for key in keys.iter().filter(|key| key.contains("resources/")) {
        properties.has.pictures |= PICTURES.iter().any(|extension| is_part(key, extension));
        properties.has.embedded_resources |= is_part(key, ".odttf");
    }
}
