//! A METS document as it was read.

use super::Description;
use crate::{Checksum, DateTime, FitsOutput};

/// A package's METS: ours, or MyTARDIS's own, which is not valid under the schemas.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Document {
    /// The DISSEMINATOR agent.
    pub institution: Option<String>,
    /// The CREATOR agent.
    pub creator: Option<String>,
    /// When the document was made.
    pub created: Option<DateTime>,
    /// The experiment, with the values of all its parameter sets.
    pub experiment: Description,
    /// The datasets, in the order of the structural map.
    pub datasets: Vec<Dataset>,
    /// The files, in the order of the file section.
    pub files: Vec<File>,
    /// The `href` of each link, special file and leftover. Not every document records them.
    pub(super) left_out: Option<Vec<String>>,
}

/// A group of files.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Dataset {
    /// What is said of it, with the values of all its parameter sets.
    pub description: Description,
    /// Indexes into [`Document::files`].
    pub files: Vec<usize>,
}

/// One file of a package.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct File {
    /// Its ID, such as `F-1`.
    pub id: String,
    /// Its location, as the document spells it.
    pub href: String,
    /// Its name: OWNERID.
    pub name: Option<String>,
    /// Its MIME type.
    pub mime_type: Option<String>,
    /// Its size in bytes.
    pub size: Option<u64>,
    /// Its digest in lower case. `None` where CHECKSUM is not a digest of a known CHECKSUMTYPE.
    pub checksum: Option<(Checksum, String)>,
    /// Its parameter sets.
    pub parameter_sets: Vec<ParameterSet>,
    /// Its FITS report.
    pub report: Option<Box<FitsOutput>>,
}

/// Named values under one schema.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParameterSet {
    /// The schema's namespace.
    pub namespace: String,
    /// Names and values, in order.
    pub parameters: Vec<(String, String)>,
}
