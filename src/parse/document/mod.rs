//! Office documents, e-books and PostScript. Each parser fills the same [`Properties`].

pub(crate) mod binary;
pub(crate) mod package;
mod pictures;
pub(crate) mod postscript;
mod properties;
pub(crate) mod rtf;
pub(crate) mod wordperfect;

pub(crate) use properties::{Properties, Protection};
