//! Keeps a run from examining what it writes, and from writing over what it was asked to examine.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use super::inputs::{Found, Named};
use super::walk::Entry;
use crate::{Error, OutputFile};

/// Near the start of each kind of output that a run writes to one file.
const MARKS: [&str; 5] = [
    "path,size,format,version,mime_type,",
    "\"checksums\":",
    "\"reportFormat\":",
    "<title>Collection summary<",
    super::listing::STORED_HEADING,
];

/// Paths have their links resolved.
pub(super) struct OwnOutputs {
    /// Those that exist already.
    files: Vec<PathBuf>,
    /// The output folder, and how the names of reports end.
    folder: Option<(PathBuf, &'static str)>,
}

impl OwnOutputs {
    pub(super) fn new<'a>(
        inputs: &[Named],
        files: impl Iterator<Item = &'a Path>,
    ) -> Result<Self, Error> {
        let files = files
            .filter(|path| path.is_file())
            .filter_map(|path| fs::canonicalize(path).ok())
            .collect();
        let outputs = Self {
            files,
            folder: None,
        };
        Self::refuse_named(inputs, |path| {
            fs::canonicalize(path).is_ok_and(|real| outputs.files.contains(&real))
        })?;
        Ok(outputs)
    }

    pub(super) fn add_folder(
        &mut self,
        inputs: &[Named],
        folder: &Path,
        suffix: &'static str,
    ) -> Result<(), Error> {
        self.folder = fs::canonicalize(folder).ok().map(|folder| (folder, suffix));
        Self::refuse_named(inputs, |path| inputs.len() > 1 && self.is_report(path))
    }

    fn refuse_named(inputs: &[Named], is_output: impl Fn(&Path) -> bool) -> Result<(), Error> {
        let mut paths = inputs
            .iter()
            .map(|(Named::Path(path) | Named::List(path))| path);
        paths
            .find(|path| is_output(path))
            .map_or(Ok(()), |path| Err(in_the_way(path)))
    }

    fn is_report(&self, path: &Path) -> bool {
        self.folder.as_ref().is_some_and(|(folder, suffix)| {
            path.as_os_str()
                .as_encoded_bytes()
                .ends_with(suffix.as_bytes())
                && fs::canonicalize(path).is_ok_and(|real| real.starts_with(folder))
        })
    }

    /// Our own output is passed over where it is met in a folder. Any other file that is also an output stops the run.
    pub(super) fn screen(&self, found: Found) -> Option<Result<Found, Error>> {
        let Entry::File(path) = &found.entry else {
            return Some(Ok(found));
        };
        if !found.named
            && (path.file_name().is_some_and(OutputFile::is_partial) || self.is_report(path))
        {
            return None;
        }
        let suspect = self
            .files
            .iter()
            .any(|output| output.file_name() == path.file_name());
        if suspect && fs::canonicalize(path).is_ok_and(|real| self.files.contains(&real)) {
            return (found.named || !was_written_by_us(path)).then(|| Err(in_the_way(path)));
        }
        Some(Ok(found))
    }
}

fn was_written_by_us(path: &Path) -> bool {
    let mut start = Vec::new();
    let read = File::open(path)
        .and_then(|file| file.take(4096).read_to_end(&mut start))
        .is_ok();
    read && (matches!(start.trim_ascii(), b"" | b"[]")
        || MARKS
            .iter()
            .any(|mark| memchr::memmem::find(&start, mark.as_bytes()).is_some()))
}

fn in_the_way(path: &Path) -> Error {
    Error::invalid("is both an input and an output, and was left as it is").in_file(path)
}
