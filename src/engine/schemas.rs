//! The settings of the builder that say where the DTDs and schemas of XML are.

use std::path::PathBuf;

use super::Builder;
use crate::Error;
use crate::parse::xml::Library;

#[derive(Default)]
pub(super) struct Settings {
    folders: Vec<PathBuf>,
    catalogs: Vec<PathBuf>,
}

impl Settings {
    pub(super) fn open(&self) -> Result<Library, Error> {
        Library::open(&self.folders, &self.catalogs)
    }
}

impl Builder {
    /// Adds a folder of DTDs and XML schemas, with the folders under it, to validate XML against.
    ///
    /// A file is found there by the name that a document gives it, or by its target namespace.
    /// Nothing is ever fetched, and no link is followed out of the folders.
    pub fn schemas(mut self, folder: impl Into<PathBuf>) -> Self {
        self.schemas.folders.push(folder.into());
        self
    }

    /// Adds an OASIS XML catalogue, which maps the addresses and public identifiers of DTDs and
    /// schemas to local files. Catalogues are asked before the folders of [`Self::schemas`].
    pub fn catalog(mut self, path: impl Into<PathBuf>) -> Self {
        self.schemas.catalogs.push(path.into());
        self
    }
}
