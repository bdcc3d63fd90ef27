//! Tools for moving pictures.

mod containers;
mod matroska;
pub(crate) mod report;
pub(crate) mod words;

use super::FormatTool;

pub(super) static TOOLS: &[FormatTool] = &[
    containers::MP4,
    matroska::TOOL,
    containers::AVI,
    containers::MXF,
    containers::PROGRAM_STREAM,
    containers::TRANSPORT_STREAM,
    containers::DV,
    containers::OGG,
    containers::ASF,
    containers::FLV,
    containers::ELEMENTARY_STREAM,
];
