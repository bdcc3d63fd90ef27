//! The files under a folder, in bounded memory.

use std::ffi::OsString;
use std::fs::{self, FileType, ReadDir};
use std::path::{Path, PathBuf};

use crate::Error;

/// A folder is listed and sorted so many names at a time, so memory does not follow its size.
const NAMES_AT_ONCE: usize = 10_000;

/// Something found in a folder.
#[derive(Debug)]
pub(crate) enum Entry {
    /// Anything but a folder; opening it tells whether it is a regular file.
    File(PathBuf),
    /// A link to a folder. It is not followed, since links can loop or lead out of the collection.
    FolderLink(PathBuf),
    Unreadable(Error),
}

/// Depth first, by name.
pub(crate) struct Walk {
    open: Vec<Listing>,
    next_folder: Option<PathBuf>,
    recursive: bool,
}

struct Listing {
    folder: PathBuf,
    unread: Option<ReadDir>,
    /// In reverse order.
    names: Vec<(OsString, FileType)>,
}

impl Walk {
    pub(crate) fn new(folder: &Path, recursive: bool) -> Self {
        Self {
            open: Vec::new(),
            next_folder: Some(folder.to_owned()),
            recursive,
        }
    }
}

impl Listing {
    fn next(&mut self) -> std::io::Result<Option<(OsString, FileType)>> {
        if let Some(mut unread) = self.unread.take_if(|_| self.names.is_empty()) {
            for entry in unread.by_ref().take(NAMES_AT_ONCE) {
                let entry = entry?;
                self.names.push((entry.file_name(), entry.file_type()?));
            }
            self.unread = (self.names.len() == NAMES_AT_ONCE).then_some(unread);
            self.names.sort_unstable_by(|a, b| b.0.cmp(&a.0));
        }
        Ok(self.names.pop())
    }
}

impl Iterator for Walk {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        loop {
            if let Some(folder) = self.next_folder.take() {
                match fs::read_dir(&folder) {
                    Ok(unread) => self.open.push(Listing {
                        folder,
                        unread: Some(unread),
                        names: Vec::new(),
                    }),
                    Err(error) => {
                        return Some(Entry::Unreadable(Error::from(error).in_file(folder)));
                    }
                }
            }
            let listing = self.open.last_mut()?;
            match listing.next() {
                Err(error) => {
                    return Some(Entry::Unreadable(
                        Error::from(error).in_file(&listing.folder),
                    ));
                }
                Ok(None) => drop(self.open.pop()),
                Ok(Some((name, kind))) => {
                    let path = listing.folder.join(name);
                    if kind.is_dir() {
                        self.next_folder = self.recursive.then_some(path);
                    } else if !(kind.is_symlink() && path.is_dir()) {
                        return Some(Entry::File(path));
                    } else {
                        return Some(Entry::FolderLink(path));
                    }
                }
            }
        }
    }
}

/// A path as a list or a URL holds it. On Unix it need not be UTF-8.
#[cfg(unix)]
pub(crate) fn path_from_bytes(bytes: &[u8]) -> PathBuf {
    <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into()
}

#[cfg(not(unix))]
pub(crate) fn path_from_bytes(bytes: &[u8]) -> PathBuf {
    String::from_utf8_lossy(bytes).into_owned().into()
}
