//! Small files that are read before their turn, and digested together.

use std::path::Path;
use std::time::SystemTime;

use super::{Fits, Origin};
use crate::source::{FileStore, LARGEST_IN_MEMORY, Source, open_regular};
use crate::tools::digest;
use crate::{Error, FitsOutput};

/// A whole file in memory.
pub(crate) struct Loaded {
    bytes: Vec<u8>,
    modified: Option<SystemTime>,
    md5: Option<[u8; 16]>,
}

impl Loaded {
    /// `None` for a file that is large or cannot be read: [`Fits::examine`] deals with those.
    pub(crate) fn read(path: &Path) -> Option<Self> {
        let (file, metadata) = open_regular(path).ok()?;
        if metadata.len() > LARGEST_IN_MEMORY {
            return None;
        }
        let store = FileStore::new(file, metadata.len());
        let bytes = store.read_all().ok()?;
        store.finish().ok()?;
        Some(Self {
            bytes,
            modified: metadata.modified().ok(),
            md5: None,
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.bytes.len()
    }

    pub(crate) fn digest_together<'a>(files: impl Iterator<Item = &'a mut Self>) {
        let (messages, slots): (Vec<_>, Vec<_>) =
            files.map(|file| (&file.bytes[..], &mut file.md5)).unzip();
        for (slot, md5) in slots.into_iter().zip(digest::md5_of_each(&messages)) {
            *slot = Some(md5);
        }
    }
}

impl Fits {
    /// As [`Self::examine`], for the file that was read from `path`.
    pub(crate) fn examine_loaded(&self, path: &Path, file: &Loaded) -> Result<FitsOutput, Error> {
        Origin::with_path(path, file.modified, |origin| {
            let origin = Origin {
                md5: file.md5,
                ..origin
            };
            self.report(origin, Source::from(&file.bytes[..]))
        })
        .map_err(|error| error.in_file(path))
    }
}
