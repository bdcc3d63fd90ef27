//! [`Fits`]: the list of tools, and the ways to hand them a file.

mod builder;
mod examination;
mod identification;
mod legacy;
mod loaded;
mod members;
mod registry;
mod run;
mod schemas;
mod selection;
mod value_map;

use std::io::{self, Read, Write};
use std::num::NonZero;
use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant, SystemTime};

pub use builder::Builder;
pub(crate) use loaded::Loaded;
pub use registry::InstalledRegistry;
pub(crate) use selection::{Extensions, Selection};
pub(crate) use value_map::{Replacement, ValueMap};

use crate::Error;
use crate::consolidate::Rules;
use crate::model::{Checksum, FitsOutput, ToolId};
use crate::parse::xml::Library;
use crate::source::{
    Cancellation, FileStore, LARGEST_IN_MEMORY, Limits, Source, Stop, open_regular, pass,
};
use crate::threads::cores;
use crate::tool::Tool;
use crate::tools::FormatTool;
use examination::Examination;
use members::Visit;

/// Examines a file with the default settings.
///
/// An `Err` means that the file could not be read. A damaged or unknown file is an `Ok` report that says so.
pub fn examine(path: impl AsRef<Path>) -> Result<FitsOutput, Error> {
    static DEFAULT: OnceLock<Fits> = OnceLock::new();
    DEFAULT.get_or_init(Fits::default).examine(path)
}

/// A set of tools and settings. One can serve many threads, and clones share it.
#[derive(Clone)]
pub struct Fits {
    engine: Arc<Engine>,
    deadline: Option<Instant>,
    cancellation: Option<Cancellation>,
}

struct Engine {
    /// In the order in which they run within a stage.
    tools: Vec<Registered>,
    /// Indexes of the tools, in order of precedence.
    precedence: Vec<usize>,
    library: Library,
    /// The search for signatures reads most of a file of up to this size.
    mostly_searched: u64,
    options: Options,
}

/// The settings that a run consults.
#[derive(Debug)]
struct Options {
    rules: Rules,
    limits: Limits,
    checksums: Vec<Checksum>,
    value_map: ValueMap,
    validate: bool,
    deep: bool,
    timeout: Option<Duration>,
    display_tool_output: bool,
    validate_tool_output: bool,
    statistics: bool,
    legacy_tool_names: bool,
    max_threads: Option<NonZero<usize>>,
    warnings: Vec<String>,
}

struct Registered {
    tool: Box<dyn Tool>,
    /// The same tool, if it is one of those that probe.
    format_tool: Option<&'static FormatTool>,
    id: ToolId,
    /// The tool is offered a file that any of these admits.
    extensions: Vec<Extensions>,
}

/// What is known of a file besides its bytes.
#[derive(Clone, Copy)]
struct Origin<'a> {
    name: &'a str,
    path: Option<&'a Path>,
    modified: Option<SystemTime>,
    /// Computed beforehand, beside those of other files.
    md5: Option<[u8; 16]>,
}

impl<'a> Origin<'a> {
    fn named(name: &'a str) -> Self {
        Self {
            name,
            path: None,
            modified: None,
            md5: None,
        }
    }

    /// Lends the origin of a file on disk.
    fn with_path<T>(
        path: &Path,
        modified: Option<SystemTime>,
        examine: impl FnOnce(Origin) -> Result<T, Error>,
    ) -> Result<T, Error> {
        examine(Origin {
            name: &path.file_name().unwrap_or_default().to_string_lossy(),
            path: Some(&std::path::absolute(path)?),
            modified,
            md5: None,
        })
    }
}

impl Fits {
    /// Starts from the default settings and the built-in tools.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// The same tools and settings, for examinations that end as "not checked" at `deadline`.
    #[must_use]
    pub fn with_deadline(&self, deadline: Instant) -> Self {
        Self {
            deadline: Some(deadline),
            ..self.clone()
        }
    }

    /// The same tools and settings, for examinations that `cancellation` can end as "not checked".
    #[must_use]
    pub fn with_cancellation(&self, cancellation: &Cancellation) -> Self {
        Self {
            cancellation: Some(cancellation.clone()),
            ..self.clone()
        }
    }

    /// Examines a regular file, or a link to one.
    pub fn examine(&self, path: impl AsRef<Path>) -> Result<FitsOutput, Error> {
        self.examine_path(path.as_ref(), None)
    }

    /// As [`Self::examine`], and gives `visit` a report on each member of an archive, a mailbox or a
    /// disk image, and on each attachment of a message.
    ///
    /// A member's path is `ARCHIVE#MEMBER`, and its own members follow it. One that cannot be read
    /// has a report that says why. The file's own report has the verdict that [`Self::examine`] gives.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("letters.mbox");
    /// # let letter = "From a@example.org Mon Mar  4 10:00:00 2019\nFrom: a@example.org\n\nHello\n\n";
    /// # std::fs::write(&path, letter.repeat(2))?;
    /// let mut verdicts = Vec::new();
    /// fits::Fits::default().examine_members(&path, |member| verdicts.push(member.verdict()))?;
    /// assert_eq!(verdicts.len(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn examine_members(
        &self,
        path: impl AsRef<Path>,
        visit: impl FnMut(FitsOutput) + Send,
    ) -> Result<FitsOutput, Error> {
        let visitor = Mutex::new((visit, 0u64));
        let visit_and_count = |member: FitsOutput| {
            let (visit, count) = &mut *visitor.lock().unwrap_or_else(PoisonError::into_inner);
            *count += 1;
            visit(member);
        };
        let mut report = self.examine_path(path.as_ref(), Some(&visit_and_count))?;
        // A panic in `visit` has been caught on its way through the archive's tool.
        let (_, count) = visitor
            .into_inner()
            .expect("the function that takes the members' reports has panicked");
        if let Some(summary) = report.tool_output.first_mut() {
            summary.set("members", count.to_string());
        }
        Ok(report)
    }

    fn examine_path(&self, path: &Path, visit: Option<Visit>) -> Result<FitsOutput, Error> {
        let examine = || {
            let (file, metadata) = open_regular(path)?;
            Origin::with_path(path, metadata.modified().ok(), |origin| {
                self.examine_open(origin, file, metadata.len(), visit)
            })
        };
        examine().map_err(|error| error.in_file(path))
    }

    /// Examines bytes in memory. `name` gives the extension and the report's `filename`; it is never opened.
    pub fn examine_bytes(&self, name: &str, bytes: &[u8]) -> Result<FitsOutput, Error> {
        self.report(Origin::named(name), Source::from(bytes))
    }

    /// Examines all that a reader gives. Beyond 8 MiB it is kept in a temporary file that has no name.
    pub fn examine_reader(&self, name: &str, mut reader: impl Read) -> Result<FitsOutput, Error> {
        let mut examine = || {
            let mut start = Vec::new();
            if reader
                .by_ref()
                .take(LARGEST_IN_MEMORY + 1)
                .read_to_end(&mut start)? as u64
                <= LARGEST_IN_MEMORY
            {
                return self.examine_bytes(name, &start);
            }
            let mut spool = tempfile::tempfile()?;
            spool.write_all(&std::mem::take(&mut start))?;
            io::copy(&mut reader, &mut spool)?;
            self.examine_file(name, spool)
        };
        examine().map_err(|error| error.in_file(name))
    }

    /// Examines an open regular file, from its start, under a name that is not its path.
    pub(crate) fn examine_file(
        &self,
        name: &str,
        file: std::fs::File,
    ) -> Result<FitsOutput, Error> {
        let len = file.metadata()?.len();
        self.examine_open(Origin::named(name), file, len, None)
    }

    pub(crate) fn examine_source(&self, name: &str, source: Source) -> Result<FitsOutput, Error> {
        self.report(Origin::named(name), source)
    }

    /// Identifiers and probes alone: no parser reads the file.
    pub(crate) fn identify(&self, name: &str, source: Source) -> crate::model::Identity {
        self.limits()
            .with_stack(|| self.examination(source).identify_file(name, source))
    }

    fn report(&self, origin: Origin, source: Source) -> Result<FitsOutput, Error> {
        self.limits()
            .with_stack(|| self.examination(source).report(origin, source))
            .map_err(Error::invalid)
    }

    fn examination(&self, source: Source) -> Examination<'_> {
        let timeout = self.engine.options.timeout;
        let timed = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let deadline = self.deadline.into_iter().chain(timed).min();
        Examination::new(
            &self.engine,
            source.len(),
            Stop::new(deadline, self.cancellation.clone()),
        )
    }

    fn examine_open(
        &self,
        origin: Origin,
        file: std::fs::File,
        len: u64,
        visit: Option<Visit>,
    ) -> Result<FitsOutput, Error> {
        let examine = |source: Source| -> Result<FitsOutput, Error> {
            let report = self.report(origin, source)?;
            if let (Some(visit), true) = (visit, members::has_members(&report)) {
                self.limits()
                    .with_stack(|| members::list(&self.examination(source), origin, source, visit));
            }
            Ok(report)
        };
        let store = FileStore::new(file, len);
        let has_digests = !self.checksums().is_empty();
        let read_at_once = if has_digests {
            LARGEST_IN_MEMORY
        } else {
            self.engine.mostly_searched
        };
        let report = if len <= read_at_once {
            let bytes = store.read_all().map_err(Error::from);
            bytes.and_then(|bytes| examine(Source::from(&bytes[..])))
        } else if self.validates() && !has_digests {
            pass::alone(store.source(), examine)
        } else {
            // With digests, the examination sets up a pass that they share.
            examine(store.source())
        };
        store.finish()?;
        report
    }

    /// Every tool, in order of precedence.
    pub fn tools(&self) -> impl Iterator<Item = &ToolId> {
        self.engine
            .precedence
            .iter()
            .map(|index| &self.engine.tools[*index].id)
    }

    pub(crate) fn limits(&self) -> &Limits {
        &self.engine.options.limits
    }

    pub(crate) fn checksums(&self) -> &[Checksum] {
        &self.engine.options.checksums
    }

    pub(crate) fn validates(&self) -> bool {
        self.engine.options.validate
    }

    pub(crate) fn is_deep(&self) -> bool {
        self.validates() && self.engine.options.deep
    }

    /// How many files to examine at once, unless told: one for each core, up to the configured maximum.
    pub(crate) fn threads(&self) -> NonZero<usize> {
        let cores = cores();
        self.engine
            .options
            .max_threads
            .map_or(cores, |most| most.min(cores))
    }

    /// What a configuration file held that has no effect here, a line for each key.
    pub fn warnings(&self) -> &[String] {
        &self.engine.options.warnings
    }
}

impl Default for Fits {
    fn default() -> Self {
        Self::builder()
            .build()
            .expect("the default settings name no file and no tool, so they cannot be wrong")
    }
}

impl std::fmt::Debug for Fits {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list()
            .entries(self.tools().map(ToolId::name))
            .finish()
    }
}
