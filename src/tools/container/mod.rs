//! Tools for archives, and for the compound files and packages that documents are stored in.

mod carrier;
#[cfg(feature = "archives")]
mod compressed;
mod gzip;
mod iso9660;
mod ole2;
#[cfg(feature = "archives")]
mod seven_zip;
mod tar;
mod web;
mod zip;

use super::FormatTool;
use crate::model::ToolOutput;
use crate::parse::container::Census;

pub(super) static TOOLS: &[FormatTool] = &[
    zip::TOOL,
    ole2::TOOL,
    gzip::TOOL,
    tar::TOOL,
    web::TOOL,
    #[cfg(feature = "archives")]
    compressed::BZIP2_TOOL,
    #[cfg(feature = "archives")]
    compressed::XZ_TOOL,
    #[cfg(feature = "archives")]
    compressed::ZSTD_TOOL,
    #[cfg(feature = "archives")]
    seven_zip::TOOL,
    iso9660::TOOL,
];

pub(super) fn describe_members(census: Census, output: &mut ToolOutput) {
    let container = output.container();
    container.original_size.offer(Some(census.size));
    container.entries.set(census.into_entries());
}
