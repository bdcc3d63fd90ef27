//! Many files, on all cores, in memory that does not follow their number.
//!
//! ```
//! use fits::batch::{Batch, Event};
//!
//! # let folder = tempfile::tempdir()?;
//! # std::fs::write(folder.path().join("a.txt"), "Hello\n")?;
//! let totals = Batch::new(&fits::Fits::default()).input(&folder).recursive(true).run(|event| {
//!     if let Event::Examined { path, report, .. } = event {
//!         println!("{}: {}", path.display(), report.identity().format());
//!     }
//! })?;
//! assert_eq!(totals.sound, 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod concern;
mod earlier;
mod folder;
mod format;
mod gather;
mod inputs;
mod ledger;
mod list;
mod listing;
mod members;
mod own_outputs;
mod row;
mod run;
mod stream;
mod summary;
pub(crate) mod walk;

use std::num::NonZero;
use std::path::{Path, PathBuf};

pub use concern::Concern;
pub use format::Format;
use inputs::Named;
use walk::Entry;

use crate::{Error, Fits, FitsOutput};

/// A run over files, folders and lists of paths.
#[derive(Clone, Debug)]
#[must_use]
pub struct Batch {
    fits: Fits,
    inputs: Vec<Named>,
    recursive: bool,
    mirror: bool,
    resume: bool,
    members: bool,
    jobs: Option<NonZero<usize>>,
    format: Option<Format>,
    output: Option<PathBuf>,
    summary: Option<PathBuf>,
    only: Vec<Concern>,
}

/// What became of one input. Events come in the order of the inputs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The file was examined.
    #[non_exhaustive]
    Examined {
        /// The file.
        path: &'a Path,
        /// Its report.
        report: &'a FitsOutput,
        /// Whether it is a [member](Batch::members), whose path is `ARCHIVE#MEMBER`.
        is_member: bool,
    },
    /// An earlier run's report on the file still holds.
    #[non_exhaustive]
    Unchanged {
        /// The file.
        path: &'a Path,
        /// Its size in bytes.
        size: u64,
        /// Whether it is a [member](Batch::members), whose path is `ARCHIVE#MEMBER`.
        is_member: bool,
    },
    /// The file could not be read, or its report could not be written.
    Failed(&'a Error),
    /// Something was left out that is no failure, such as a link to a folder. One line, which names it.
    Notice(&'a str),
}

/// The counts of a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Totals {
    /// Files with a report, new or kept.
    pub files: u64,
    /// Their bytes.
    pub bytes: u64,
    /// Those of them that are sound.
    pub sound: u64,
    /// Those that are damaged.
    pub damaged: u64,
    /// Those whose earlier report was kept.
    pub unchanged: u64,
    /// Those that are [members](Batch::members) of another file.
    #[serde(default)]
    pub members: u64,
    /// Inputs that could not be read, or whose report could not be written.
    pub failed: u64,
    /// Damaged files that are known to have lost content.
    #[serde(default)]
    pub content_lost: u64,
    /// Files whose format is not known.
    #[serde(default)]
    pub unknown: u64,
    /// Files whose extension does not belong to their format.
    #[serde(default)]
    pub misnamed: u64,
}

impl Batch {
    /// A batch with no inputs, which writes nothing.
    pub fn new(fits: &Fits) -> Self {
        let (recursive, mirror, resume, jobs, format, output, summary) = Default::default();
        Self {
            fits: fits.clone(),
            inputs: Vec::new(),
            recursive,
            mirror,
            resume,
            members: false,
            jobs,
            format,
            output,
            summary,
            only: Vec::new(),
        }
    }

    /// Adds a file, or the files in a folder.
    pub fn input(mut self, path: impl AsRef<Path>) -> Self {
        self.inputs.push(Named::Path(path.as_ref().to_owned()));
        self
    }

    /// Adds the paths in a list, one a line or separated by NULs. `-` is standard input.
    pub fn files_from(mut self, list: impl AsRef<Path>) -> Self {
        self.inputs.push(Named::List(list.as_ref().to_owned()));
        self
    }

    /// Whether to enter subfolders. Links to folders are never followed.
    pub fn recursive(mut self, recursive: bool) -> Self {
        self.recursive = recursive;
        self
    }

    /// Whether each member of an archive, a mailbox or a disk image has a record too, after that of
    /// the file: see [`Fits::examine_members`]. Even one input then counts as several files.
    pub fn members(mut self, members: bool) -> Self {
        self.members = members;
        self
    }

    /// How many files to examine at once. The default is one for each core.
    pub fn jobs(mut self, jobs: NonZero<usize>) -> Self {
        self.jobs = Some(jobs);
        self
    }

    /// Writes the reports in this format, to standard output unless [`Self::output`] names a place.
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Where the reports go: in FITS XML, unless [`Self::format`] says otherwise.
    ///
    /// It is a file for a single input, for JSON when it ends in `.json`, and for every format but XML and JSON.
    /// Otherwise it is a folder, made if need be, with a `NAME.fits.xml` or `NAME.fits.json` for each file.
    pub fn output(mut self, path: impl AsRef<Path>) -> Self {
        self.output = Some(path.as_ref().to_owned());
        self.format.get_or_insert(Format::Xml);
        self
    }

    /// Whether an output folder repeats the inputs' subfolders. If not, names that collide are numbered.
    pub fn mirror(mut self, mirror: bool) -> Self {
        self.mirror = mirror;
        self
    }

    /// Whether to keep the reports in the output on files whose size and modification time have not changed.
    pub fn resume(mut self, resume: bool) -> Self {
        self.resume = resume;
        self
    }

    /// Writes only the reports on files with any of these concerns; with none, all of them.
    ///
    /// Events, totals and the summary still cover every file. A document that is already in the
    /// output is brought up to date whatever its file's concerns, so that none is left stale.
    pub fn only(mut self, concerns: impl IntoIterator<Item = Concern>) -> Self {
        self.only = concerns.into_iter().collect();
        self
    }

    /// Also writes one HTML page about the whole collection.
    pub fn summary(mut self, path: impl AsRef<Path>) -> Self {
        self.summary = Some(path.as_ref().to_owned());
        self
    }

    /// The number of files and their bytes, without examining any; `None` where a list can be read only once.
    pub fn measure(&self) -> Option<(u64, u64)> {
        if self.has_piped_list() {
            return None;
        }
        let size = |found: inputs::Found| match found.entry {
            Entry::File(path) => Some(path.metadata().map_or(0, |metadata| metadata.len())),
            _ => None,
        };
        let sizes = inputs::files(&self.inputs, self.recursive)
            .ok()?
            .filter_map(size);
        Some(sizes.fold((0, 0), |(files, bytes), size| (files + 1, bytes + size)))
    }

    /// Whether a list can be read only once, and only as fast as it is written.
    fn has_piped_list(&self) -> bool {
        let is_piped = |list: &PathBuf| list == "-" || !list.is_file();
        let mut inputs = self.inputs.iter();
        inputs.any(|input| matches!(input, Named::List(list) if is_piped(list)))
    }

    /// Examines the files. One that cannot be read is an [`Event::Failed`], and the others are still done.
    ///
    /// An `Err` means that the run could not start or go on: its output is in the way, full or closed.
    pub fn run(&self, observe: impl FnMut(Event) + Send) -> Result<Totals, Error> {
        run::run(self, observe)
    }
}
