//! The messages of the `filestatus` section.

use std::borrow::Cow;
use std::fmt;

use super::ToolId;

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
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

super::named!(Severity {
    Info = "info",
    Warning = "warning",
    Unchecked = "unchecked",
    Error = "error",
});

/// What an error costs. The graver compares as greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Impact {
    /// Only a rule of the format is broken. The content is all there, and readers can reach it.
    Rule,
    /// Content is lost, changed or unreadable.
    Lost,
}

super::named!(Impact {
    Rule = "rule-broken",
    Lost = "content-lost",
});

/// One thing that a tool found.
///
/// It is displayed as in FITS XML: the sentence, then `impact=`, `severity=`, `offset=` and `code=`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    code: Cow<'static, str>,
    /// `None` in a message of another program's report that states none.
    severity: Option<Severity>,
    impact: Option<Impact>,
    pub(crate) offset: Option<u64>,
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
            impact: None,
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

    /// The same error, with what it costs.
    #[must_use]
    pub fn with_impact(self, impact: Impact) -> Self {
        Self {
            impact: Some(impact),
            ..self
        }
    }

    /// The same, as found in a part of the file. The places of nested parts run together.
    pub(crate) fn in_part(self, place: &str) -> Self {
        let text = match self.text.strip_prefix("In ") {
            Some(inner_place_and_text) => format!("In {place}, {inner_place_and_text}"),
            None => format!("In {place}: {}", self.text),
        };
        Self { text, ..self }
    }

    /// Whether an error means lost content. `None` for other findings, and where the tool does not say.
    pub fn impact(&self) -> Option<Impact> {
        self.impact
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
        let impact = suffix(&mut message, " impact=", |name| {
            Impact::ALL.into_iter().find(|impact| impact.name() == name)
        });
        Self {
            code: code.unwrap_or_default().into(),
            impact,
            severity,
            offset,
            text: message.to_owned(),
            tool,
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)?;
        // First, so that a reader of the three older words still finds them at the end.
        if let Some(impact) = self.impact {
            write!(f, " impact={}", impact.name())?;
        }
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
