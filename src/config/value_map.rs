//! `fits_xml_map.xml`.

use roxmltree::Node;

use super::{classes, required};
use crate::Error;
use crate::engine::Replacement;
use crate::parse::xml_tree;

pub(super) fn replacements(root: Node) -> Result<Vec<Replacement>, Error> {
    root.descendants()
        .filter(|node| node.has_tag_name("map"))
        .map(replacement)
        .collect()
}

fn replacement(map: Node) -> Result<Replacement, Error> {
    let around = |name| map.ancestors().find(|node| node.has_tag_name(name));
    let inside = |name| {
        around(name)
            .ok_or_else(|| xml_tree::error_at(map, format!("<map> must stand inside <{name}>")))
    };
    let tool = required(inside("tool")?, "name")?.trim();
    let mime_types = required(inside("mime")?, "type")?.split(',').map(str::trim);
    Ok(Replacement {
        // The name itself too, for a tool that an embedder adds.
        tools: classes::resolve(tool)
            .into_iter()
            .chain([tool])
            .map(str::to_owned)
            .collect(),
        mime_types: mime_types
            .filter(|listed| !listed.eq_ignore_ascii_case("all"))
            .map(str::to_owned)
            .collect(),
        element: required(inside("element")?, "name")?.trim().to_owned(),
        attribute: around("attribute")
            .map(|node| required(node, "name"))
            .transpose()?
            .map(str::to_owned),
        from: required(map, "from")?.to_owned(),
        to: required(map, "to")?.to_owned(),
    })
}
