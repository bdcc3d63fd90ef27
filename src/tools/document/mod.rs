//! Tools for documents that are one plain file. Those in a package are under `container`.

mod early;
mod postscript;
pub(super) mod report;
mod rtf;
mod wordperfect;

use super::FormatTool;

pub(super) static TOOLS: &[FormatTool] = &[
    early::WORD,
    early::EXCEL,
    rtf::TOOL,
    wordperfect::TOOL,
    postscript::TOOL,
];
