//! Tests of the public API and the command, as one program so that it links once.

mod samples;
mod support;

mod audio;

mod bags;

#[cfg(feature = "cli")]
mod command;

mod conformance;

mod container;

mod document;

mod embedding;

mod engine;

mod floors;

mod generated;

mod image;

mod json;

mod limits;

mod mail;

mod mets;

mod pdf;

mod pronom;

mod properties;

mod standard;

mod stored;

mod text;

mod video;

mod xml;
