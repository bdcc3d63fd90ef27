//! A folder with one report for each file.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs;
use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};

use crate::{Error, OutputFile};

/// File systems allow 255 bytes; the rest is for the number and the suffix.
const LONGEST_STEM: usize = 230;

/// Gives each file a report's name of its own.
pub(super) struct Names {
    folder: PathBuf,
    suffix: &'static str,
    mirror: bool,
    /// False where the inputs' own names already differ, so that nothing need be remembered.
    may_collide: bool,
    /// By the hash of a name, the number to try next. Two names with one hash cost only a needless number.
    taken: HashMap<u64, u64>,
    hasher: RandomState,
}

impl Names {
    pub(super) fn new(
        folder: &Path,
        suffix: &'static str,
        mirror: bool,
        may_collide: bool,
    ) -> Self {
        Self {
            folder: folder.to_owned(),
            suffix,
            mirror,
            may_collide,
            taken: HashMap::new(),
            hasher: RandomState::new(),
        }
    }

    /// `a.txt.fits.xml`, then `a.txt-1.fits.xml` and so on, as FITS has it.
    pub(super) fn next(&mut self, file: &Path, folders: &Path) -> PathBuf {
        let folder = if self.mirror {
            self.folder.join(folders)
        } else {
            self.folder.clone()
        };
        let mut stem = file.file_name().unwrap_or_default().to_owned();
        let near_limit = stem.len() > LONGEST_STEM - 4;
        if stem.len() > LONGEST_STEM {
            let whole = stem.to_string_lossy();
            stem = OsString::from(&whole[..whole.floor_char_boundary(LONGEST_STEM)]);
        }
        let mut name = stem.clone();
        if self.may_collide || near_limit {
            let key = self.hasher.hash_one((&folder, &stem));
            while self
                .taken
                .contains_key(&self.hasher.hash_one((&folder, &name)))
            {
                let number = self.taken.entry(key).or_insert(1);
                name.clone_from(&stem);
                name.push(format!("-{number}"));
                *number += 1;
            }
            self.taken.insert(self.hasher.hash_one((&folder, &name)), 1);
        }
        name.push(self.suffix);
        folder.join(name)
    }
}

/// Writes a report, making its folder if that is missing.
pub(super) fn save(path: &Path, report: &str) -> Result<(), Error> {
    // The user chose the folder, not this name, so a link here could lead to anything.
    if path.is_symlink() {
        return Err(Error::invalid("is a link, so no report was written there").in_file(path));
    }
    match (OutputFile::save(path, report), path.parent()) {
        (Err(error), Some(folder))
            if error.kind() == crate::ErrorKind::Io(std::io::ErrorKind::NotFound) =>
        {
            fs::create_dir_all(folder).map_err(|error| Error::from(error).in_file(folder))?;
            OutputFile::save(path, report)
        }
        (result, _) => result,
    }
}

/// Removes what a killed run was in the middle of writing. What cannot be removed does no harm.
pub(super) fn remove_partial_reports(folder: &Path, recursive: bool) {
    let mut folders = vec![folder.to_owned()];
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            if OutputFile::is_partial(&entry.file_name()) {
                fs::remove_file(entry.path()).ok();
            } else if recursive && entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.push(entry.path());
            }
        }
    }
}
