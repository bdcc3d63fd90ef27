//! What belongs to a package: the regular files that lie inside its folder once links are resolved.

use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

use super::DiscrepancyKind;
use crate::batch::walk::{Entry, Walk};
use crate::error::one_line;
use crate::{Error, OutputFile};

pub(crate) struct Contents {
    /// With links resolved.
    pub root: PathBuf,
    /// The METS document, which is no part of its own package.
    document: Option<PathBuf>,
    /// The same, while it is being written.
    pub unfinished: Option<PathBuf>,
}

pub(crate) enum Member {
    /// Relative to the root.
    File(PathBuf),
    /// What is there but cannot belong, and why.
    LeftOut(PathBuf, Obstacle),
    Unreadable(Error),
}

/// Why a path is not a file of the package. It is displayed as what follows "it".
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Obstacle {
    Absent,
    FolderLink,
    OutwardLink,
    BrokenLink,
    Special,
    /// An output of ours that was never finished.
    Leftover,
    /// Whether it is there cannot be known.
    Unreachable(io::ErrorKind),
}

impl Obstacle {
    /// What it means for a file that is listed.
    pub(crate) fn kind(self) -> DiscrepancyKind {
        match self {
            Self::Unreachable(_) => DiscrepancyKind::Unverified,
            _ => DiscrepancyKind::Missing,
        }
    }

    pub(crate) fn notice(self, path: &Path) -> String {
        one_line(&format!("{}: {self}, and was left out", path.display()))
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Absent => "is not there",
            Self::FolderLink => "is a link to a folder",
            Self::OutwardLink => "is a link that leads out of the folder",
            Self::BrokenLink => "is a link that leads nowhere",
            Self::Special => "is not a regular file",
            Self::Leftover => "is an unfinished output of fits",
            Self::Unreachable(io::ErrorKind::PermissionDenied) => {
                "lies in a folder that cannot be entered"
            }
            Self::Unreachable(kind) => return write!(f, "cannot be reached: {kind}"),
        })
    }
}

impl Contents {
    pub(crate) fn of(folder: &Path) -> Result<Self, Error> {
        let root = fs::canonicalize(folder).map_err(|error| Error::from(error).in_file(folder))?;
        if !root.is_dir() {
            return Err(Error::invalid("is not a directory").in_file(folder));
        }
        Ok(Self {
            root,
            document: None,
            unfinished: None,
        })
    }

    pub(super) fn new(folder: &Path, document: &Path) -> Result<Self, Error> {
        Ok(Self {
            document: fs::canonicalize(document).ok(),
            ..Self::of(folder)?
        })
    }

    pub(crate) fn relative(&self, path: &Path) -> PathBuf {
        path.strip_prefix(&self.root).unwrap_or(path).to_owned()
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
    pub(crate) fn members(
        &self,
        folder: &Path,
        recursive: bool,
    ) -> impl Iterator<Item = Member> + use<'_> {
        Walk::new(&self.root.join(folder), recursive).filter_map(|entry| match entry {
            Entry::Unreadable(error) => Some(Member::Unreadable(error)),
            Entry::FolderLink(path) => {
                Some(Member::LeftOut(self.relative(&path), Obstacle::FolderLink))
            }
            Entry::File(path) => {
                let mut outputs = self.document.iter().chain(&self.unfinished);
                (!outputs.any(|output| *output == path)).then(|| self.member(&path))
            }
        })
    }

    fn member(&self, path: &Path) -> Member {
        let relative = self.relative(path);
        if relative.iter().any(OutputFile::is_partial) {
            return Member::LeftOut(relative, Obstacle::Leftover);
        }
        match self.resolve(&relative) {
            Ok(_) => Member::File(relative),
            Err(Obstacle::Unreachable(kind)) if !path.is_symlink() => {
                Member::Unreadable(Error::from(io::Error::from(kind)).in_file(path))
            }
            Err(obstacle) => Member::LeftOut(relative, obstacle),
        }
    }

    /// The real path of a member, or why there is none. Nothing is opened.
    pub(crate) fn resolve(&self, relative: &Path) -> Result<PathBuf, Obstacle> {
        use io::ErrorKind::{
            InvalidFilename, InvalidInput, NotADirectory, NotFound, PermissionDenied,
        };
        let path = self.root.join(relative);
        match fs::canonicalize(&path).map_err(|error| error.kind()) {
            Ok(real) if !real.starts_with(&self.root) => Err(Obstacle::OutwardLink),
            Ok(real) if real.is_file() => Ok(real),
            Ok(real) if real.is_dir() && path.is_symlink() => Err(Obstacle::FolderLink),
            Ok(_) => Err(Obstacle::Special),
            Err(kind) if kind != PermissionDenied && path.is_symlink() => Err(Obstacle::BrokenLink),
            Err(NotFound | NotADirectory | InvalidFilename | InvalidInput) => Err(Obstacle::Absent),
            Err(kind) => Err(Obstacle::Unreachable(kind)),
        }
    }
}
