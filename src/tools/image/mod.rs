//! Tools for still images.

mod capture;
mod formats;
mod gps;
mod measured;
mod report;
mod tags;
mod words;

use super::FormatTool;

pub(super) const HEADER_TOOL: &str = measured::TOOL.name;

pub(super) static TOOLS: &[FormatTool] = &[
    formats::JPEG,
    formats::TIFF,
    formats::PNG,
    formats::GIF,
    formats::JPEG_2000,
    formats::BMP,
    formats::WEBP,
    formats::HEIF,
    formats::DPX,
    formats::PSD,
    measured::TOOL,
];
