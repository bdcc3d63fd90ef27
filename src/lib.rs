//! Tells an archive what a file is, whether it is sound, and what is technically true of it.
//!
//! [`examine`] runs every built-in [`Tool`] that applies to a file, and consolidates what they say into one
//! [`FitsOutput`], which is typed and writes FITS XML. [`Fits::builder`] changes the settings and adds tools.
//!
//! ```
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("letter.txt");
//! # std::fs::write(&path, "Dear reader,\n")?;
//! let report = fits::examine(&path)?;
//! assert_eq!(report.identity().mime_type(), "text/plain");
//! assert_eq!(report.verdict(), fits::Verdict::Sound);
//! assert_eq!(report.text().and_then(|text| text.line_break.value()), Some(&fits::LineBreak::Lf));
//! print!("{}", report.to_xml());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A stored report opens again with [`FitsOutput::from_xml`] or [`FitsOutput::from_json`], and the
//! report and its parts have the traits of `serde`.
//!
//! Examining a file starts no process, opens no socket and never changes the file.

#![forbid(unsafe_code)]
#![deny(missing_docs)]

mod atomic;
mod config;
mod consolidate;
mod engine;
mod error;
mod formats;
mod guard;
mod memory;
mod model;
mod parse;
mod rank;
mod source;
mod threads;
mod tool;
mod tools;
mod write;

pub mod bag;
pub mod batch;
pub mod conformance;
pub mod diff;
pub mod mets;
#[cfg(feature = "serve")]
pub mod serve;

use atomic::OutputFile;
pub use engine::{Builder, Fits, InstalledRegistry, examine};
pub use error::{Error, ErrorKind};
pub use model::{
    Audio, Basis, ByteOrder, Checksum, Container, DateTime, Depth, Document, Element, Entries,
    ExternalIdentifier, Field, FileInfo, FileStatus, Finding, FitsOutput, Identity, Image, Impact,
    LineBreak, Outcome, Rational, Reported, Severity, Statistics, Status, Text, ToolId, ToolOutput,
    Track, TrackFacts, TrackKind, Verdict, Video,
};
pub use source::{Cancellation, Limits, Part, PartReport, Source};
pub use tool::{Input, Stage, Tool};

/// The version of this crate, as reports state it.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
