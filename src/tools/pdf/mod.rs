//! The PDF tool.

mod claims;
mod describe;
mod illustrator;
mod sniff;

use super::FormatTool;

pub(super) static TOOLS: &[FormatTool] = &[FormatTool::new(
    "fits-pdf",
    sniff::accepts,
    describe::describe,
)];
