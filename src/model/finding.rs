//! The messages of the `filestatus` section.

use std::borrow::Cow;
use std::fmt;

use super::ToolId;
use crate::source::{Effect, Fault};

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// Worth knowing; no deviation.
    Info,
    /// A harmless deviation. The file stays valid.
    Warning,
    /// Something was not checked.
    Unchecked,
    /// Damage. The file is not valid.
    Error,
}

impl Severity {
    pub(crate) const ALL: [Self; 4] = [Self::Info, Self::Warning, Self::Unchecked, Self::Error];

    /// The word in reports: `info`, `warning`, `unchecked` or `error`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Info => "info",
            Self::Warning => "warning",
            Self::Unchecked => "unchecked",
            Self::Error => "error",
        }
    }
}

/// One thing that a tool found.
///
/// It is displayed as in FITS XML: the sentence, then `severity=`, `offset=` and `code=`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    code: Cow<'static, str>,
    /// `None` in a message of another program's report that states none.
    severity: Option<Severity>,
    offset: Option<u64>,
    text: String,
    pub(crate) tool: Option<ToolId>,
}

impl Finding {
    /// A finding with a stable `code`, such as `png.crc`, and a sentence.
    pub fn new(
        code: impl Into<Cow<'static, str>>,
        severity: Severity,
        text: impl Into<String>,
    ) -> Self {
        Self {
            code: code.into(),
            severity: Some(severity),
            offset: None,
            text: text.into(),
            tool: None,
        }
    }

    /// The same, at a byte offset in the file.
    #[must_use]
    pub fn at(self, offset: u64) -> Self {
        Self {
            offset: Some(offset),
            ..self
        }
    }

    /// A finding of ours about the file as a whole.
    pub(crate) fn general(code: &'static crate::source::Code, text: String) -> Self {
        Self {
            offset: None,
            ..code.at(0, text).into()
        }
    }

    /// The stable code; empty in another program's report.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.severity.unwrap_or(Severity::Info)
    }

    /// The byte offset in the file.
    pub fn offset(&self) -> Option<u64> {
        self.offset
    }

    /// The sentence.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The tool that found it.
    pub fn tool(&self) -> Option<&ToolId> {
        self.tool.as_ref()
    }

    /// The inverse of `Display`.
    pub(crate) fn parse(mut message: &str, tool: Option<ToolId>) -> Self {
        fn suffix<T>(message: &mut &str, key: &str, read: impl Fn(&str) -> Option<T>) -> Option<T> {
            let (before, value) = message.rsplit_once(key)?;
            read(value).inspect(|_| *message = before)
        }
        let code = suffix(&mut message, " code=", |code| {
            (!code.is_empty() && !code.contains(' ')).then(|| code.to_owned())
        });
        let offset = suffix(&mut message, " offset=", |offset| offset.parse().ok());
        let severity = suffix(&mut message, " severity=", |name| {
            Severity::ALL.into_iter().find(|s| s.name() == name)
        });
        Self {
            code: code.unwrap_or_default().into(),
            severity,
            offset,
            text: message.to_owned(),
            tool,
        }
    }
}

impl From<Fault> for Finding {
    fn from(fault: Fault) -> Self {
        let severity = match fault.code.effect {
            Effect::Info => Severity::Info,
            Effect::Warning => Severity::Warning,
            Effect::Unchecked => Severity::Unchecked,
            Effect::Invalid | Effect::Malformed => Severity::Error,
        };
        Self::new(fault.code.id, severity, fault.text).at(fault.offset)
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)?;
        if let Some(severity) = self.severity {
            write!(f, " severity={}", severity.name())?;
        }
        if let Some(offset) = self.offset {
            write!(f, " offset={offset}")?;
        }
        if self.code.is_empty() {
            Ok(())
        } else {
            write!(f, " code={}", self.code)
        }
    }
}
