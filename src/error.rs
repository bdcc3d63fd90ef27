//! The crate's one error type.

use std::fmt;
use std::io;
use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};

/// Why a file could not be read, or a setting could not be used.
///
/// A damaged or unknown file is no error: it gets a report that says so.
#[derive(Debug)]
pub struct Error {
    kind: ErrorKind,
    path: Option<PathBuf>,
    line: Option<u64>,
    cause: String,
    /// It is only ever read, so a panic cannot leave it half changed.
    source: Option<AssertUnwindSafe<io::Error>>,
}

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Reading or writing failed.
    Io(io::ErrorKind),
    /// A setting, or a document given as input, is not acceptable.
    Invalid,
    /// No conformance checker takes the file: PREFORMA's error 1001.
    NoChecker,
    /// The conformance checker is unknown, disabled or does not answer: PREFORMA's error 1002.
    CheckerUnavailable,
    /// The conformance checker has no such configuration: PREFORMA's error 2001.
    UnknownConfiguration,
    /// A tool must stop: a limit is reached, the time is up, or the examination is cancelled.
    Stopped,
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Io(kind) => return fmt::Display::fmt(kind, f),
            Self::Invalid => "invalid input",
            Self::NoChecker => "no conformance checker",
            Self::CheckerUnavailable => "conformance checker not available",
            Self::UnknownConfiguration => "configuration not found",
            Self::Stopped => "stopped",
        })
    }
}

impl Error {
    /// An error for input that is not acceptable, such as a [`Tool`](crate::Tool) gives when it fails.
    pub fn invalid(cause: impl fmt::Display) -> Self {
        Self {
            kind: ErrorKind::Invalid,
            path: None,
            line: None,
            cause: cause.to_string(),
            source: None,
        }
    }

    pub(crate) fn of_kind(kind: ErrorKind, cause: impl fmt::Display) -> Self {
        Self {
            kind,
            ..Self::invalid(cause)
        }
    }

    /// Names the file that the error is about, unless one is named already.
    #[must_use]
    pub fn in_file(mut self, path: impl AsRef<Path>) -> Self {
        self.path.get_or_insert_with(|| path.as_ref().to_owned());
        self
    }

    pub(crate) fn at_line(mut self, line: impl Into<u64>) -> Self {
        self.line = Some(line.into());
        self
    }

    /// The message without the file's name.
    pub(crate) fn cause(&self) -> &str {
        &self.cause
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The file that the error is about.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The line of that file, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.line
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        let described = Self::of_kind(ErrorKind::Io(error.kind()), &error);
        Self {
            source: Some(AssertUnwindSafe(error)),
            ..described
        }
    }
}

/// Always one line: control characters in a name or a cause are escaped.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = &self.path {
            write!(f, "{}: ", one_line(&path.to_string_lossy()))?;
        }
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&one_line(&self.cause))
    }
}

/// The source of an error of [`ErrorKind::Io`] is the [`io::Error`].
impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&self.source.as_ref()?.0)
    }
}

/// Text made safe for a terminal or a log line.
pub(crate) fn one_line(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    for c in text.chars() {
        // Unicode's line breaks and changes of direction can disguise a name too.
        if c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            line.extend(c.escape_default())
        } else {
            line.push(c)
        }
    }
    line
}
