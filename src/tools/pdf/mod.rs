//! The PDF tool.

mod claims;
mod describe;
mod envelope;
mod illustrator;
mod probe;

use super::FormatTool;
use crate::formats;

pub(super) static TOOLS: &[FormatTool] = &[FormatTool {
    name: "fits-pdf",
    formats: &[
        &formats::PDF,
        &formats::PDF_A,
        &formats::PDF_X,
        &formats::ILLUSTRATOR,
    ],
    probe: probe::probe,
    describe: describe::describe,
}];
