//! gzip files. Where the content is a tar archive, its files are the members.

use super::describe_members;
use crate::formats;
use crate::model::{Depth, ToolOutput};
use crate::parse::container::gzip::{self, Header, Members};
use crate::parse::container::{Census, tar};
use crate::source::{Fault, Feed, Scan};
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
    // Nothing says what is inside, or how much, short of inflating all of it.
    if !scan.validate {
        return Ok(Checked::Fully);
    }
    scan.reached(Depth::Decoded);
    let mut census = Census::under_checksum();
    let counted = count(input, &header, &mut census, scan);
    // Past a limit the figures would describe only the start.
    if counted.as_ref().err().is_none_or(Fault::is_damage) {
        describe_members(census, output);
    }
    counted.map(|()| Checked::Fully)
}

fn count(
    input: &Input,
    header: &Header,
    census: &mut Census,
    scan: &mut Scan,
) -> Result<(), Fault> {
    let mut first = [0; tar::BLOCK];
    let (first_len, _) =
        scan.aside(|scan| Members::new(input.source(), header).fill_all(&mut first, scan));
    let mut members = Members::new(input.source(), header);
    if first_len == Some(tar::BLOCK) && tar::is_header(&first) {
        let walked = tar::walk(&mut members, census, scan);
        // The CRC comes last, wherever the archive inside has stopped.
        let rest = members.skip(u64::MAX, scan);
        scan.keep(rest);
        return walked;
    }
    let stem = input.name().rsplit_once('.').map(|(stem, _)| stem);
    let name = header.name.as_deref().or(stem).unwrap_or_default();
    census
        .add_packed(name, None, &mut members, u64::MAX, scan)
        .map(drop)
}
