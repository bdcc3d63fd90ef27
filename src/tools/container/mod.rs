//! Tools for archives, and for the compound files and packages that documents are stored in.

mod gzip;
mod ole2;
mod tar;
mod zip;

use super::FormatTool;
use crate::model::ToolOutput;
use crate::parse::container::Census;

pub(super) static TOOLS: &[FormatTool] = &[zip::TOOL, ole2::TOOL, gzip::TOOL, tar::TOOL];

pub(super) fn describe_members(census: Census, output: &mut ToolOutput) {
    let container = output.container();
    container.original_size.offer(Some(census.size));
    container.entries.set(census.into_entries());
}
