//! 7z archives.

use super::describe_members;
use crate::formats;
use crate::model::{Depth, ToolOutput};
use crate::parse::container::Census;
use crate::parse::container::seven_zip::{self, Archive};
use crate::parse::document::Protection;
use crate::source::{Fault, Scan, general};
use crate::tool::{Input, Match};
use crate::tools::document::report;
use crate::tools::{Checked, FormatTool};

pub(super) const TOOL: FormatTool = FormatTool {
    name: "fits-7z",
    formats: &[&formats::SEVEN_ZIP],
    probe: |input| {
        let is_shown = input.head().starts_with(seven_zip::SIGNATURE);
        Match::when(is_shown, &formats::SEVEN_ZIP)
    },
    describe,
};

fn describe(
    input: &Input,
    _: Match,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    let opened = Archive::open(input.source(), scan);
    let is_encrypted = match &opened {
        Ok(archive) => archive.is_encrypted(),
        Err(fault) => fault.code == &general::ENCRYPTED,
    };
    if is_encrypted {
        report::inhibitor(Protection::Password, &mut output.file_info);
    }
    let archive = match opened {
        // Only its name tells the first volume of several from an archive that was cut.
        Err(fault) if fault.code == &seven_zip::CUT && input.extension() == "001" => {
            let text =
                "Not checked: this is the first part of a split archive. Join the parts first.";
            return Err(general::UNSUPPORTED.at(0, text));
        }
        opened => opened?,
    };
    output.container().compression_method.set(archive.method());
    if !scan.validate {
        // Even the start of a member can lie behind all the others.
        output.container().original_size.set(archive.size());
        return Ok(Checked::Fully);
    }
    // The archive has no content but its members, so theirs is the depth.
    scan.reached(Depth::Decoded);
    let mut census = Census::under_checksum();
    archive.walk(&mut census, scan);
    describe_members(census, output);
    Ok(Checked::Fully)
}
