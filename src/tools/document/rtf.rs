//! Rich Text Format.

use super::report;
use crate::formats;
use crate::model::ToolOutput;
use crate::parse::document::rtf;
use crate::source::{Fault, Scan};
use crate::tool::Input;
use crate::tools::{Checked, FormatTool};

pub(super) const TOOL: FormatTool = FormatTool::new("fits-rtf", accepts, describe);

fn accepts(input: &Input) -> bool {
    rtf::start(input.head()).is_some() || input.claims(&formats::RTF)
}

fn describe(input: &Input, scan: &mut Scan, output: &mut ToolOutput) -> Result<Checked, Fault> {
    let start = rtf::start(input.head());
    let start = start.ok_or_else(|| {
        rtf::BAD_HEADER.at(
            0,
            "The file does not start with {\\rtf, as an RTF document does.",
        )
    })?;
    output.identity = Some(formats::RTF.identity());
    report::document(output, |properties| {
        rtf::read(input.source(), start, properties, scan)
    })?;
    Ok(Checked::Fully)
}
