//! ISO 9660 disc images.

use super::describe_members;
use crate::formats;
use crate::model::ToolOutput;
use crate::parse::container::Census;
use crate::parse::container::iso9660::{self, Volume};
use crate::source::{Fault, Scan};
use crate::tool::{Input, Match};
use crate::tools::{Checked, FormatTool};

pub(super) const TOOL: FormatTool = FormatTool {
    name: "fits-iso9660",
    formats: &[&formats::ISO_9660],
    probe: |input| Match::when(iso9660::is_image(input.source()), &formats::ISO_9660),
    describe,
};

/// The depth stays at the structure, whatever the members: an image can hold boot code and other
/// file systems beside them.
fn describe(
    input: &Input,
    _: Match,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    let volume = Volume::open(input.source(), scan)?;
    let info = &mut output.file_info;
    info.created.offer(volume.created);
    info.creating_application_name
        .offer(volume.application.clone());
    output.container().compression_method.set("stored");
    let mut census = Census::default();
    volume.walk(&mut census, scan)?;
    describe_members(census, output);
    Ok(Checked::Fully)
}
