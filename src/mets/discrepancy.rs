//! What verifying a package finds.

use std::fmt;
use std::path::PathBuf;

use crate::error::one_line;

/// How a file differs from what its package says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DiscrepancyKind {
    /// It is listed, but is not in the folder.
    Missing,
    /// Its size or digest is not the one listed.
    Changed,
    /// It is in the folder, but is not listed.
    Unlisted,
    /// It could not be compared: it cannot be read, or the package has no digest for it.
    Unverified,
    /// It is a tag file that breaks a rule of BagIt.
    Invalid,
    /// It is irregular, but does not count against the package.
    Warning,
}

crate::model::named!(DiscrepancyKind {
    Missing = "missing",
    Changed = "changed",
    Unlisted = "unlisted",
    Unverified = "unverified",
    Invalid = "invalid",
    Warning = "warning",
});

/// A file that is not as its package says. It is displayed as one line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Discrepancy {
    /// How it differs.
    pub kind: DiscrepancyKind,
    /// Relative to the folder; the `href` itself where that names no place in the folder.
    pub path: PathBuf,
    /// What was found.
    pub detail: String,
}

impl Discrepancy {
    pub(crate) fn new(
        kind: DiscrepancyKind,
        path: impl Into<PathBuf>,
        detail: impl fmt::Display,
    ) -> Self {
        Self {
            kind,
            path: path.into(),
            detail: detail.to_string(),
        }
    }
}

impl fmt::Display for Discrepancy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}: {}: {}",
            self.kind,
            one_line(&self.path.to_string_lossy()),
            one_line(&self.detail)
        )
    }
}
