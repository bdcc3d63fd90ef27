//! What a bag's folder holds. A listed path is only ever looked up here and never given to the
//! system, so no manifest can name a file outside the bag.

use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use super::PAYLOAD;
use crate::Error;
use crate::batch::walk::{Entry, Walk};
use crate::mets::contents::{Contents, Obstacle};
use crate::source::open_regular;

pub(super) struct Inventory {
    contents: Contents,
    /// All but folders, by path from the bag's folder with `/` between the names. Each has its
    /// size, or the reason why it is not read.
    pub items: BTreeMap<String, Result<u64, Obstacle>>,
    /// The paths that are not ASCII, by their composed Unicode form.
    composed: HashMap<String, String>,
    /// Paths that no manifest can spell, since they are not Unicode.
    pub unspellable: Vec<PathBuf>,
    /// Folders that cannot be listed, with the cause.
    pub closed: BTreeMap<PathBuf, String>,
}

/// A relative path as manifests have it, if it is Unicode.
pub(super) fn spell(path: &Path) -> Option<String> {
    let names: Option<Vec<_>> = path.iter().map(|name| name.to_str()).collect();
    Some(names?.join("/"))
}

pub(super) fn is_payload(path: &str) -> bool {
    path.split_once('/').is_some_and(|(top, _)| top == PAYLOAD)
}

impl Inventory {
    pub(super) fn take(folder: &Path) -> Result<Self, Error> {
        let mut inventory = Self {
            contents: Contents::of(folder)?,
            items: BTreeMap::new(),
            composed: HashMap::new(),
            unspellable: Vec::new(),
            closed: BTreeMap::new(),
        };
        for entry in Walk::new(&inventory.contents.root, true) {
            match entry {
                Entry::File(path) | Entry::FolderLink(path) => inventory.add(&path),
                Entry::Unreadable(error) => match error.path() {
                    Some(path) if path != inventory.contents.root => {
                        let path = inventory.contents.relative(path);
                        inventory.closed.insert(path, error.cause().to_owned());
                    }
                    _ => return Err(error),
                },
            }
        }
        Ok(inventory)
    }

    fn add(&mut self, path: &Path) {
        let path = self.contents.relative(path);
        let Some(spelled) = spell(&path) else {
            return self.unspellable.push(path);
        };
        let size = self.contents.resolve(&path).and_then(|real| {
            let metadata = real.metadata();
            Ok(metadata
                .map_err(|error| Obstacle::Unreachable(error.kind()))?
                .len())
        });
        if !spelled.is_ascii() {
            self.composed
                .insert(spelled.nfc().collect(), spelled.clone());
        }
        self.items.insert(spelled, size);
    }

    pub(super) fn has_payload_folder(&self) -> bool {
        let metadata = self.contents.root.join(PAYLOAD).symlink_metadata();
        metadata.is_ok_and(|metadata| metadata.is_dir())
    }

    /// The item whose path differs at most in how its accents are composed. File systems change
    /// that when a bag is copied (RFC 8493, 6.1.1).
    pub(super) fn equivalent(&self, path: &str) -> Option<&str> {
        let composed: String = path.nfc().collect();
        self.composed.get(&composed).map(String::as_str)
    }

    pub(super) fn lies_in_closed_folder(&self, path: &str) -> bool {
        Path::new(path)
            .ancestors()
            .any(|folder| self.closed.contains_key(folder))
    }

    /// Opens one of the items.
    pub(super) fn open(&self, path: &str) -> io::Result<File> {
        let real = self.contents.resolve(Path::new(path));
        let real = real.map_err(|obstacle| io::Error::other(format!("it {obstacle}")))?;
        Ok(open_regular(&real)?.0)
    }

    /// The bytes and files of the payload, if all of it could be measured.
    pub(super) fn payload_size(&self) -> Option<(u64, u64)> {
        let mut unmeasured = self.closed.keys().chain(&self.unspellable);
        if unmeasured.any(|path| path.starts_with(PAYLOAD)) {
            return None;
        }
        let mut payload = self.items.iter().filter(|(path, _)| is_payload(path));
        payload.try_fold((0u64, 0), |(bytes, files), (_, size)| {
            Some((bytes.saturating_add(*size.as_ref().ok()?), files + 1))
        })
    }
}
