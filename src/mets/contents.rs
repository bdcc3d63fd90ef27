//! What belongs to a package: the regular files that lie inside its folder once links are resolved.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Error;
use crate::batch::walk::{Entry, Walk};

pub(super) struct Contents {
    /// With links resolved.
    pub root: PathBuf,
    /// The METS document, which is no part of its own package.
    document: Option<PathBuf>,
    /// The same, while it is being written.
    pub unfinished: Option<PathBuf>,
}

pub(super) enum Member {
    /// Relative to the root.
    File(PathBuf),
    /// What is there but cannot belong, and why.
    LeftOut(PathBuf, &'static str),
    Unreadable(Error),
}

impl Contents {
    pub(super) fn new(folder: &Path, document: &Path) -> Result<Self, Error> {
        let root = fs::canonicalize(folder).map_err(|error| Error::from(error).in_file(folder))?;
        if !root.is_dir() {
            return Err(Error::invalid("is not a directory").in_file(folder));
        }
        Ok(Self {
            root,
            document: fs::canonicalize(document).ok(),
            unfinished: None,
        })
    }

    pub(super) fn holds_document(&self) -> bool {
        self.document
            .as_ref()
            .is_some_and(|document| document.starts_with(&self.root))
    }

    pub(super) fn subfolders(&self) -> Result<Vec<PathBuf>, Error> {
        let mut names = Vec::new();
        let mut list = || -> std::io::Result<()> {
            for entry in fs::read_dir(&self.root)? {
                let entry = entry?;
                if entry.file_type()?.is_dir() {
                    names.push(entry.file_name().into());
                }
            }
            Ok(())
        };
        list().map_err(|error| Error::from(error).in_file(&self.root))?;
        names.sort();
        Ok(names)
    }

    /// `folder` is relative to the root, and empty for the root itself.
    pub(super) fn members(
        &self,
        folder: &Path,
        recursive: bool,
    ) -> impl Iterator<Item = Member> + use<'_> {
        Walk::new(&self.root.join(folder), recursive).filter_map(|entry| {
            let relative = |path: &Path| path.strip_prefix(&self.root).unwrap_or(path).to_owned();
            Some(match entry {
                Entry::Unreadable(error) => Member::Unreadable(error),
                Entry::FolderLink(path) => {
                    Member::LeftOut(relative(&path), "is a link to a folder")
                }
                Entry::File(path)
                    if self
                        .document
                        .iter()
                        .chain(&self.unfinished)
                        .any(|output| *output == path) =>
                {
                    return None;
                }
                Entry::File(path) => match self.resolve(&relative(&path)) {
                    Ok(_) => Member::File(relative(&path)),
                    Err(reason) => Member::LeftOut(relative(&path), reason),
                },
            })
        })
    }

    /// The real path of a member, or why there is none. Nothing is opened.
    pub(super) fn resolve(&self, relative: &Path) -> Result<PathBuf, &'static str> {
        let path = self.root.join(relative);
        match fs::canonicalize(&path) {
            Ok(real) if !real.starts_with(&self.root) => {
                Err("is a link that leads out of the folder")
            }
            Ok(real) if real.is_file() => Ok(real),
            Ok(_) => Err("is not a regular file"),
            Err(_) if path.is_symlink() => Err("is a link that leads nowhere"),
            Err(error) if error.kind() == std::io::ErrorKind::PermissionDenied => {
                Err("lies in a folder that cannot be entered")
            }
            Err(_) => Err("is not there"),
        }
    }
}
