//! tar archives.

use super::census::Census;
use crate::formats;
use crate::model::ToolOutput;
use crate::parse::container::{InPlace, tar};
use crate::source::{Fault, Scan};
use crate::tool::Input;
use crate::tools::{Checked, FormatTool};

pub(super) const TOOL: FormatTool = FormatTool::new("fits-tar", accepts, describe);

fn is_tar(input: &Input) -> bool {
    tar::is_header(input.head()) || tar::has_magic(input.head())
}

fn accepts(input: &Input) -> bool {
    is_tar(input) || input.claims(&formats::TAR)
}

fn describe(input: &Input, scan: &mut Scan, output: &mut ToolOutput) -> Result<Checked, Fault> {
    output.identity = is_tar(input).then(|| formats::TAR.identity());
    let mut census = Census::new(input);
    let walked = tar::walk(&mut InPlace(input.source()), scan, &mut |file| {
        census.add_tar_file(file)
    });
    if output.identity.is_none() {
        // An archive of no files is all zeros, and so is a file that was wiped.
        return walked.map(|()| Checked::Nothing);
    }
    output.container().compression_method.set("stored");
    census.report(scan, output);
    walked.map(|()| Checked::Fully)
}
