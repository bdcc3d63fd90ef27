//! `fits_format_tree.xml`.

use roxmltree::Node;

use super::required;
use crate::{Builder, Error};

pub(super) fn apply(mut builder: Builder, root: Node) -> Result<Builder, Error> {
    for branch in root
        .descendants()
        .filter(|node| node.has_tag_name("branch"))
    {
        let format = required(branch, "format")?.trim();
        if let Some(parent) = branch
            .parent_element()
            .filter(|parent| parent.has_tag_name("branch"))
        {
            builder = builder.format_branch(required(parent, "format")?.trim(), format);
        }
    }
    Ok(builder)
}
