//! The built-in tools: they turn parsed structures into the facts of a report.

pub(crate) mod audio;
pub(crate) mod container;
pub(crate) mod digest;
pub(crate) mod document;
pub(crate) mod file_info;
mod format_tool;
pub(crate) mod image;
mod json;
mod magic;
mod mail;
pub(crate) mod pdf;
pub(crate) mod pronom;
pub(crate) mod text;
pub(crate) mod video;
pub(crate) mod xml;

use std::time::Duration;

use crate::Error;
use crate::tool::Tool;
pub(crate) use format_tool::{Checked, FormatTool};

type Named = (&'static str, Box<dyn Tool>);

/// The identifiers, in order of precedence.
pub(crate) fn identifiers(settings: &pronom::Settings) -> Result<[Named; 2], Error> {
    Ok([
        (pronom::NAME, Box::new(pronom::Pronom::new(settings)?)),
        (magic::NAME, Box::new(magic::Magic)),
    ])
}

/// The format tools by family, in order of precedence.
pub(crate) static FAMILIES: [(&str, &[FormatTool]); 10] = [
    ("image", image::TOOLS),
    ("pdf", pdf::TOOLS),
    ("audio", audio::TOOLS),
    ("video", video::TOOLS),
    ("container", container::TOOLS),
    ("document", document::TOOLS),
    ("xml", xml::TOOLS),
    ("text", text::TOOLS),
    ("json", json::TOOLS),
    ("mail", mail::TOOLS),
];

pub(crate) fn format_tools() -> impl Iterator<Item = &'static FormatTool> {
    FAMILIES.iter().flat_map(|(_, tools)| *tools)
}

pub(crate) fn bits_per_second(bytes: Option<u64>, time: Option<Duration>) -> Option<u64> {
    let seconds = time.filter(|time| !time.is_zero())?.as_secs_f64();
    Some((bytes? as f64 * 8.0 / seconds).round() as u64)
}
