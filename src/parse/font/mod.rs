//! Fonts as PDF embeds them: programs, encodings and CMaps.

pub(crate) mod check;
pub(crate) mod cmap;
pub(crate) mod encoding;
pub(crate) mod program;
pub(crate) mod ranges;
pub(crate) mod sfnt;
