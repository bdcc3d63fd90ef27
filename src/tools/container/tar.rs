//! tar archives.

use super::describe_members;
use crate::formats;
use crate::model::{Depth, ToolOutput};
use crate::parse::container::{Census, tar};
use crate::source::{Fault, InPlace, Scan};
use crate::tool::{Input, Match};
use crate::tools::{Checked, FormatTool};

pub(super) const TOOL: FormatTool = FormatTool {
    name: "fits-tar",
    formats: &[&formats::TAR],
    probe,
    describe,
};

fn probe(input: &Input) -> Option<Match> {
    Match::when(
        tar::is_header(input.head()) || tar::has_magic(input.head()),
        &formats::TAR,
    )
}

fn describe(
    input: &Input,
    found: Match,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    let mut census = Census::default();
    let walked = tar::walk(&mut InPlace(input.source()), &mut census, scan);
    if found.is_claim {
        // An archive of no files is all zeros, and so is a file that was wiped.
        return walked.map(|()| Checked::Nothing);
    }
    // The archive has no content but its members, so theirs is the depth.
    scan.reached(Depth::Decoded);
    output.container().compression_method.set("stored");
    describe_members(census, output);
    walked.map(|()| Checked::Fully)
}
