//! What a file is.

use std::borrow::Cow;

use super::{Field, ToolId};

/// The MIME type of a file whose type is not known.
pub(crate) const OCTET_STREAM: &str = "application/octet-stream";
pub(crate) const UNKNOWN_BINARY: &str = "Unknown Binary";

/// The kind of evidence behind an identity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Basis {
    /// The name's extension alone. It never overrules content.
    Extension,
    /// A few magic bytes. They count where no better evidence disagrees.
    Magic,
    /// A byte signature from a format registry.
    Signature,
    /// Entries inside a ZIP or OLE2 file.
    Container,
    /// A parser read the format's structure.
    Structure,
}

super::named!(Basis {
    Extension = "extension",
    Magic = "magic",
    Signature = "signature",
    Container = "container",
    Structure = "structure",
});

/// The key of a format in a registry.
#[derive(Clone, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct ExternalIdentifier {
    /// The registry's kind of key, such as `puid`.
    pub kind: String,
    /// The key, such as `fmt/353`.
    pub value: String,
    /// The tool that gave it.
    pub tool: Option<ToolId>,
}

/// A format: as one tool names it, or as the tools that agree on it do.
#[derive(Clone, Debug, PartialEq)]
pub struct Identity {
    pub(crate) format: Cow<'static, str>,
    pub(crate) mime_type: Cow<'static, str>,
    pub(crate) tools: Vec<ToolId>,
    pub(crate) version: Field<String>,
    pub(crate) identifiers: Vec<ExternalIdentifier>,
    pub(crate) basis: Option<Basis>,
    pub(crate) evidence: Option<String>,
    /// Extensions that a registry lists for the format, in lower case, beyond those of our own table.
    pub(crate) extensions: Vec<Cow<'static, str>>,
}

impl Identity {
    /// A format found by reading its structure. Give an empty `mime_type` where there is none.
    pub fn new(
        format: impl Into<Cow<'static, str>>,
        mime_type: impl Into<Cow<'static, str>>,
    ) -> Self {
        Self {
            format: format.into(),
            mime_type: Some(mime_type.into())
                .filter(|mime| !mime.is_empty())
                .unwrap_or(OCTET_STREAM.into()),
            tools: Vec::new(),
            version: Field::default(),
            identifiers: Vec::new(),
            basis: Some(Basis::Structure),
            evidence: None,
            extensions: Vec::new(),
        }
    }

    pub(crate) fn unknown() -> Self {
        Self {
            basis: None,
            ..Self::new(UNKNOWN_BINARY, OCTET_STREAM)
        }
    }

    /// Sets the version of the format.
    #[must_use]
    pub fn with_version(mut self, version: impl Into<String>) -> Self {
        self.version.set(version);
        self
    }

    /// Adds a key in a registry: `kind` is `puid` for PRONOM.
    #[must_use]
    pub fn with_identifier(mut self, kind: impl Into<String>, value: impl Into<String>) -> Self {
        self.identifiers.push(ExternalIdentifier {
            kind: kind.into(),
            value: value.into(),
            tool: None,
        });
        self
    }

    /// States the kind of evidence, and the evidence itself in a few words.
    #[must_use]
    pub fn with_basis(self, basis: Basis, evidence: impl Into<String>) -> Self {
        Self {
            basis: Some(basis),
            evidence: Some(evidence.into()).filter(|text| !text.is_empty()),
            ..self
        }
    }

    /// FITS's name for the format.
    pub fn format(&self) -> &str {
        &self.format
    }

    /// The MIME type; `application/octet-stream` where none is known.
    pub fn mime_type(&self) -> &str {
        &self.mime_type
    }

    /// The version of the format.
    pub fn version(&self) -> &Field<String> {
        &self.version
    }

    /// The PRONOM unique identifier.
    pub fn puid(&self) -> Option<&str> {
        self.identifiers
            .iter()
            .find(|id| id.kind == "puid")
            .map(|id| id.value.as_str())
    }

    /// The keys of the format in registries.
    pub fn external_identifiers(&self) -> &[ExternalIdentifier] {
        &self.identifiers
    }

    /// The tools that agree on it, in order of precedence.
    pub fn tools(&self) -> &[ToolId] {
        &self.tools
    }

    /// The kind of evidence; `None` for an unknown file, and in another program's report.
    pub fn basis(&self) -> Option<Basis> {
        self.basis
    }

    /// The evidence: offsets, container entries or the extension.
    pub fn evidence(&self) -> Option<&str> {
        self.evidence.as_deref()
    }

    /// Whether the bytes, rather than the name, gave this identity.
    pub(crate) fn is_from_content(&self) -> bool {
        self.basis.is_some_and(|basis| basis != Basis::Extension) && self.format != UNKNOWN_BINARY
    }
}
