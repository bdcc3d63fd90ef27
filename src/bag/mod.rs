//! BagIt bags (RFC 8493): a folder of files, with manifests of their digests.
//!
//! ```
//! # let (folder, elsewhere) = (tempfile::tempdir()?, tempfile::tempdir()?);
//! # std::fs::write(folder.path().join("notes.txt"), "Hello\n")?;
//! let bag = elsewhere.path().join("notes");
//! fits::bag::create(&fits::Fits::default(), &folder, &bag, |_| {})?;
//!
//! assert!(bag.join("data/notes.txt").is_file());
//! assert!(fits::bag::verify(&bag)?.is_empty());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod algorithm;
mod create;
mod declaration;
mod inventory;
mod lines;
mod verify;

pub use crate::mets::{Discrepancy, DiscrepancyKind};
pub use create::create;
pub use verify::verify;

const DECLARATION: &str = "bagit.txt";
const METADATA: &str = "bag-info.txt";
const PAYLOAD: &str = "data";
