//! The interface between the shell and anything that can check a file.

use std::fs::File;
use std::path::PathBuf;
use std::sync::Arc;

use super::{CheckerInfo, Policy, Report};
use crate::Error;

/// Told, now and then, how many percent of a check are done.
pub type Progress<'a> = dyn Fn(u8) + Sync + 'a;

/// Something that checks files against a standard.
///
/// ```
/// use fits::conformance::{Breach, Checker, CheckerInfo, Conformance, MagicNumber, Progress, Report, Request, Rule, Shell};
///
/// struct Ledger;
///
/// impl Checker for Ledger {
///     fn name(&self) -> &str { "Ledger" }
///     fn info(&self) -> Result<CheckerInfo, fits::Error> {
///         let mut info = CheckerInfo::default();
///         info.magic_numbers.push(MagicNumber::new(0, "LEDGER"));
///         Ok(info)
///     }
///     fn check(&self, request: &Request, _: &Progress) -> Result<Report, fits::Error> {
///         let mut report = Report::new(&request.name, self.name(), "the ledger standard");
///         if !std::fs::read(&request.path)?.ends_with(b"END") {
///             report.fail(Rule::new("end", "4.2", "A ledger is closed."), Breach::new("", None, "END is missing."));
///         }
///         Ok(report)
///     }
/// }
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("accounts");
/// std::fs::write(&path, "LEDGER 12 30")?;
/// let report = Shell::new(fits::Fits::default()).checker(Ledger).check(&Request::new(&path))?;
/// assert_eq!(report.conformance(), Conformance::Fails);
/// # Ok::<(), fits::Error>(())
/// ```
pub trait Checker: Send + Sync {
    /// The name in the list of modules and in reports.
    fn name(&self) -> &str;

    /// Which files it takes, and its configurations.
    fn info(&self) -> Result<CheckerInfo, Error>;

    /// Checks the file of `request` in its configuration. A file that does not conform is an `Ok` report that says so.
    fn check(&self, request: &Request, progress: &Progress) -> Result<Report, Error>;
}

/// One file to check, and how.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// The file.
    pub path: PathBuf,
    /// What reports call it, and where its extension is taken from. It is never opened.
    pub name: String,
    /// The checker to use. Without one, the configuration or else the content picks it.
    pub checker: Option<String>,
    /// The configuration to apply, in place of the checker's selected one.
    pub configuration: Option<String>,
    /// Rules and extensions that the [`Shell`](super::Shell) applies after the checker.
    pub policy: Option<Policy>,
    /// An upload that has no path. Only built-in checkers are given one.
    pub(crate) file: Option<Arc<File>>,
}

impl Request {
    /// A request that leaves every choice to the shell.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        Self {
            name: path.to_string_lossy().into_owned(),
            path,
            checker: None,
            configuration: None,
            policy: None,
            file: None,
        }
    }

    /// The file and its length.
    pub(super) fn open(&self) -> Result<(File, u64), Error> {
        let opened = match &self.file {
            Some(file) => file
                .try_clone()
                .and_then(|copy| Ok((copy, file.metadata()?))),
            None => crate::source::open_regular(&self.path),
        };
        opened
            .map(|(file, metadata)| (file, metadata.len()))
            .map_err(super::state::at(&self.path))
    }

    /// The last part of the name.
    pub(super) fn file_name(&self) -> &str {
        self.name
            .rsplit(std::path::is_separator)
            .next()
            .unwrap_or_default()
    }
}
