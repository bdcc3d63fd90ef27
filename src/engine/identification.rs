//! The settings of the builder that concern identification.

use std::path::PathBuf;

use super::{Builder, InstalledRegistry};

impl Builder {
    /// Identifies by a DROID signature file, in place of the built-in PRONOM registry.
    pub fn signatures(mut self, path: impl Into<PathBuf>) -> Self {
        self.identification.signatures = Some(path.into());
        self
    }

    /// Looks inside ZIP and OLE2 files by a DROID container signature file, in place of the
    /// built-in rules.
    pub fn container_signatures(mut self, path: impl Into<PathBuf>) -> Self {
        self.identification.container_signatures = Some(path.into());
        self
    }

    /// Identifies by what is installed in `registry`, if anything is, in place of the built-in
    /// registry and rules. A file that another setting names takes precedence.
    pub fn installed_registry(mut self, registry: InstalledRegistry) -> Self {
        self.identification.installed = Some(registry.folder);
        self
    }

    /// How many bytes at each end of a file are searched for PRONOM signatures; `u64::MAX` for all
    /// of it.
    pub fn scan_window(mut self, bytes: u64) -> Self {
        self.identification.window = Some(bytes);
        self
    }

    /// As [`Self::scan_window`], for the names that end in `extension`: FITS's `droid_read_limit`.
    pub fn scan_window_for(mut self, extension: &str, bytes: u64) -> Self {
        let extension = extension.trim().trim_start_matches('.').to_lowercase();
        self.identification
            .windows_by_extension
            .insert(extension, bytes);
        self
    }
}
