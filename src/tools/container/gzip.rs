//! gzip files.

use super::carrier;
use crate::formats;
use crate::model::ToolOutput;
use crate::parse::container::gzip::{self, Header, Members};
use crate::source::{Fault, Scan};
use crate::tool::{Input, Match};
use crate::tools::{Checked, FormatTool};

pub(super) const TOOL: FormatTool = FormatTool {
    name: "fits-gzip",
    formats: &[&formats::GZIP],
    probe: |input| Match::when(input.head().starts_with(gzip::SIGNATURE), &formats::GZIP),
    describe,
};

fn describe(
    input: &Input,
    _: Match,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    let header = Header::read(input.source(), 0)?;
    output.file_info.last_modified.offer(header.modified);
    output.file_info.creating_os.offer(header.system);
    output.container().compression_method.set("deflate");
    let mut members = Members::new(input.source(), &header);
    carrier::describe(input, header.name.as_deref(), &mut members, scan, output)
}
