//! Tools for audio files.

mod chunked;
mod framed;
mod ogg;
mod rare;
mod report;

pub(super) use report::describe;

use super::FormatTool;

pub(super) static TOOLS: &[FormatTool] = &[
    chunked::WAV,
    chunked::AIFF,
    framed::FLAC,
    framed::MPEG,
    framed::ADTS,
    ogg::TOOL,
    rare::TOOL,
];
