//! PDF (ISO 32000), read lazily: only the cross-reference is held, and an object is parsed when it is asked for.
//!
//! Start from [`Document::open`]. The object model, the PNG predictors and the ciphers are lopdf's.

mod cache;
pub(crate) mod check;
pub(crate) mod codes;
pub(crate) mod content;
mod document;
pub(crate) mod filters;
pub(crate) mod frame;
pub(crate) mod indirect;
pub(crate) mod inventory;
pub(crate) mod lexer;
mod object_stream;
pub(crate) mod pages;
pub(crate) mod parser;
mod recovery;
pub(crate) mod resources;
pub(crate) mod security;
pub(crate) mod signed_data;
mod streams;
pub(crate) mod text;
mod value;
pub(crate) mod xref;
pub(crate) mod zeros;

pub(crate) use document::Document;
pub(crate) use value::Value;
