//! The interface between the engine and anything that can say something of a file.

use std::path::Path;
use std::time::SystemTime;

use crate::Error;
use crate::formats::Format;
use crate::model::{Identity, ToolOutput};
use crate::source::{Limits, Scan, Source};

/// Something that identifies, validates or measures files.
///
/// ```
/// use fits::{Error, Fits, Identity, Input, Tool, ToolOutput};
///
/// struct Ledger;
///
/// impl Tool for Ledger {
///     fn name(&self) -> &str { "ledger" }
///     fn version(&self) -> &str { "1.0" }
///     fn accepts(&self, input: &Input) -> bool { input.head().starts_with(b"\0LEDGER") }
///     fn examine(&self, _: &Input) -> Result<ToolOutput, Error> {
///         let mut output = ToolOutput::default();
///         output.identity = Some(Identity::new("Ledger", "application/x-ledger"));
///         output.document().page_count.set(3u64);
///         Ok(output)
///     }
/// }
///
/// let report = Fits::builder().tool(Ledger).build()?.examine_bytes("accounts", b"\0LEDGER\x01")?;
/// assert_eq!(report.identity().format(), "Ledger");
/// # Ok::<(), Error>(())
/// ```
pub trait Tool: Send + Sync {
    /// The report's `toolname`.
    fn name(&self) -> &str;

    /// The report's `toolversion`.
    fn version(&self) -> &str;

    /// When the tool runs. This has no bearing on precedence.
    fn stage(&self) -> Stage {
        Stage::Describe
    }

    /// Whether the tool applies. It should be quick, and may be asked twice: see [`Input::is_unidentified`].
    fn accepts(&self, input: &Input) -> bool {
        let _ = input;
        true
    }

    /// Says what the tool knows. A damaged file is an `Ok` with findings; an `Err` or a panic costs this output alone.
    fn examine(&self, input: &Input) -> Result<ToolOutput, Error>;
}

/// When a tool runs, and so which identities it finds in [`Input::identities`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// It needs nothing from other tools. On a large file it runs beside them, on a thread of its own.
    Independent,
    /// First. It also identifies the entries of containers.
    Identify,
    /// After the identifiers: it validates and measures.
    Describe,
    /// Last, for what the others left. It also identifies the entries of containers.
    Fallback,
}

/// Identifies an entry of a container from its name and bytes.
pub(crate) type EntryIdentifier<'a> = dyn Fn(&str, Source) -> Identity + Sync + 'a;

/// The file that a tool is given.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub(crate) name: &'a str,
    pub(crate) extension: &'a str,
    pub(crate) path: Option<&'a Path>,
    pub(crate) modified: Option<SystemTime>,
    pub(crate) source: Source<'a>,
    pub(crate) head: &'a [u8],
    pub(crate) limits: &'a Limits,
    pub(crate) validate: bool,
    pub(crate) identities: &'a [Identity],
    pub(crate) unidentified: bool,
    pub(crate) identify_entry: &'a EntryIdentifier<'a>,
}

impl<'a> Input<'a> {
    /// The file's name, without folders.
    pub fn name(&self) -> &'a str {
        self.name
    }

    /// The name's extension in lower case, without the dot; empty if there is none.
    pub fn extension(&self) -> &'a str {
        self.extension
    }

    /// The absolute path, when a file on disk is examined.
    pub fn path(&self) -> Option<&'a Path> {
        self.path
    }

    /// When the file system says that the file last changed.
    pub fn modified(&self) -> Option<SystemTime> {
        self.modified
    }

    /// The bytes.
    pub fn source(&self) -> Source<'a> {
        self.source
    }

    /// The first 8 KiB, or all of a shorter file.
    pub fn head(&self) -> &'a [u8] {
        self.head
    }

    /// The limits to keep to.
    pub fn limits(&self) -> &'a Limits {
        self.limits
    }

    /// Whether checks that read the whole file are wanted.
    pub fn validate(&self) -> bool {
        self.validate
    }

    /// What the tools that have already run say that the file is.
    pub fn identities(&self) -> &'a [Identity] {
        self.identities
    }

    /// True in a last round, held only when no tool recognised the content.
    ///
    /// The extension is then a claim: its format's tool can accept the file, and say why it is not one.
    pub fn is_unidentified(&self) -> bool {
        self.unidentified
    }

    /// Identifies a file found inside this one. It is not validated, and nothing inside it is counted.
    pub fn identify_entry(&self, name: &str, bytes: Source) -> Identity {
        (self.identify_entry)(name, bytes)
    }

    /// Whether an earlier tool found, in the content, `format` or a case of it.
    pub(crate) fn identified_as(&self, format: &Format) -> bool {
        let found = self
            .identities
            .iter()
            .filter(|identity| identity.is_from_content());
        found
            .filter_map(|identity| Format::named(identity.format()))
            .any(|found| found.is_a(format))
    }

    /// Whether the bytes said nothing and the extension is `format`'s own.
    pub(crate) fn claims(&self, format: &Format) -> bool {
        self.unidentified
            && format.has_extension(self.extension)
            && !crate::formats::is_shared(self.extension)
    }

    /// As [`Self::claims`], for `general` and every format that is built on it.
    pub(crate) fn claims_case_of(&self, general: &Format) -> bool {
        crate::formats::ALL
            .iter()
            .any(|format| self.claims(format) && format.is_a(general))
    }

    pub(crate) fn scan(&self) -> Scan<'a> {
        Scan::new(self.limits, self.validate, self.source.len())
    }
}

impl std::fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Input")
            .field("name", &self.name)
            .field("source", &self.source)
            .finish_non_exhaustive()
    }
}
