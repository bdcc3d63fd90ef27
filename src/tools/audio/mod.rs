//! Tools for sound files.

mod chunked;
mod framed;
mod ogg;
mod report;

use super::FormatTool;

pub(super) static TOOLS: &[FormatTool] = &[
    chunked::WAV,
    chunked::AIFF,
    framed::FLAC,
    framed::MPEG,
    framed::ADTS,
    ogg::TOOL,
];
