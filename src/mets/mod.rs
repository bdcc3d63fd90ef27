//! METS packages in MyTARDIS's profile: a folder is an experiment, and its subfolders are datasets.
//!
//! ```
//! use fits::mets::{self, Package};
//!
//! # let (folder, elsewhere) = (tempfile::tempdir()?, tempfile::tempdir()?);
//! # std::fs::write(folder.path().join("notes.txt"), "Hello\n")?;
//! # let document = elsewhere.path().join("mets.xml");
//! let mut package = Package::new(&folder);
//! package.experiment.title = Some("Field notes".into());
//! package.save(&fits::Fits::default(), &document, |_| {})?;
//!
//! assert_eq!(mets::Document::read(&document)?.files[0].href, "notes.txt");
//! assert!(mets::verify(&folder, &document)?.is_empty());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod contents;
mod description;
mod discrepancy;
mod document;
mod mods;
mod package;
mod premis;
mod read;
mod verify;
mod write;

pub use description::{Description, Package};
pub use discrepancy::{Discrepancy, DiscrepancyKind};
pub use document::{Dataset, Document, File, ParameterSet};
pub use verify::verify;
pub(crate) use write::relocate;

const METS: &str = "http://www.loc.gov/METS/";
/// The namespace of the record of what was in the folder but could not be listed.
const LEFT_OUT: &str = "urn:fits-toolset:mets:left-out:1";
const XLINK: &str = "http://www.w3.org/1999/xlink";
