//! Conformance checking, after the PREFORMA interoperability specification.
//!
//! A [`Shell`] picks a [`Checker`] for a file, runs it, and applies an institution's [`Policy`].
//!
//! ```
//! use fits::conformance::{Conformance, ReportFormat, Request, Shell};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("cut.pdf");
//! # std::fs::write(&path, "%PDF-1.4\n1 0 obj\n<<")?;
//! let report = Shell::new(fits::Fits::default()).check(&Request::new(&path))?;
//! assert_eq!(report.conformance(), Conformance::Fails);
//! print!("{}", report.render(ReportFormat::Text));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A process is started, or a connection opened, only for a module or policy that names it.

mod address;
mod arguments;
mod built_in;
mod checker;
mod command;
mod errors;
mod folder;
mod info;
mod interrupts;
mod jobs;
mod modules;
mod outside;
mod policy;
mod process;
pub(crate) mod profiles;
mod reading;
mod remote;
mod render;
mod report;
mod shell;
mod state;
mod subject;
mod verdicts;

pub use built_in::BuiltIn;
pub use checker::{Checker, Progress, Request};
pub use command::LocalCommand;
pub use info::{CheckerInfo, Configuration, MagicNumber};
pub use interrupts::forward_interrupts;
pub use jobs::{Job, JobState};
pub use modules::{Module, ModuleSettings};
pub use policy::Policy;
pub use remote::Remote;
pub use render::{ReportFormat, ReportList, error_xml};
pub use report::{Breach, Conformance, Failure, NotRun, Report, Rule};
pub use shell::Shell;
pub use state::default_state_folder;
