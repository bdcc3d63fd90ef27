//! What one tool says of a file, and what all of them say together.

use std::time::Duration;

use super::{
    Capped, Checksum, Depth, Element, FileInfo, FileStatus, Finding, Identity, Impact, Metadata,
    Status, ToolId, Unreported,
};

/// What one tool says of one file. Start from `ToolOutput::default()` and fill in what you know.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ToolOutput {
    /// The format. A tool that gives none has its other output kept whatever the file turns out to be.
    pub identity: Option<Identity>,
    /// Facts that any file can have.
    pub file_info: FileInfo,
    /// Set it when all the format's rules have been applied: it says how deep they reach.
    ///
    /// The file is then valid, unless a finding, a part or another tool stands against that.
    pub depth: Option<Depth>,
    /// The tool's own word on the file. `false` always stands. `valid` set to `true` counts as a
    /// [`depth`](Self::depth) of [`Depth::Structure`].
    pub file_status: FileStatus,
    /// What the tool found. One of [`Severity::Error`](crate::Severity::Error) makes the file not valid.
    pub findings: Vec<Finding>,
    /// Elements for the report's `toolOutput` section.
    pub notes: Vec<Element>,
    pub(crate) metadata: Option<Metadata>,
    pub(crate) unreported: Unreported,
    pub(crate) parts: PartResults,
    /// A built-in parser read the file to its end, and so has seen any mark that it knows.
    pub(crate) read_through: bool,
}

/// What the parts of a file add to its verdict.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct PartResults {
    pub findings: Capped<Finding>,
    /// The least that any part reached.
    pub depth: Option<Depth>,
}

/// Whether a file is sound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// Every check ran and passed.
    Sound,
    /// A check failed.
    Damaged,
    /// No check failed, but not all could run, or there are none for the format.
    NotChecked,
}

super::named!(Verdict {
    Sound = "sound",
    Damaged = "damaged",
    NotChecked = "not checked",
});

/// What became of a tool.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum Outcome {
    /// It ran, for so long.
    Ran(Duration),
    /// It does not apply to the file.
    DidNotRun,
    /// It returned an error or panicked.
    Failed,
}

impl std::fmt::Display for Outcome {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Ran(time) => write!(f, "ran for {time:?}"),
            Self::DidNotRun => f.pad("did not run"),
            Self::Failed => f.pad("failed"),
        }
    }
}

/// The `statistics` section.
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Statistics {
    /// The time for the whole file.
    pub total: Duration,
    /// Every tool, in order of precedence.
    pub tools: Vec<(ToolId, Outcome)>,
}

/// The report on one file.
///
/// With `serde` it has the shape of [`Self::to_json`].
#[derive(Clone, Debug, PartialEq)]
pub struct FitsOutput {
    /// The version of the program that made the report.
    pub(crate) version: String,
    pub(crate) timestamp: String,
    pub(crate) status: Status,
    /// Never empty.
    pub(crate) identities: Vec<Identity>,
    pub(crate) file_info: FileInfo,
    pub(crate) file_status: FileStatus,
    pub(crate) depth: Option<Depth>,
    pub(crate) findings: Vec<Finding>,
    pub(crate) metadata: Option<Metadata>,
    pub(crate) unreported: Unreported,
    /// One `tool` element for each tool with something to show.
    pub(crate) tool_output: Vec<Element>,
    pub(crate) statistics: Option<Statistics>,
}

impl FitsOutput {
    /// The identity that takes precedence.
    pub fn identity(&self) -> &Identity {
        &self.identities[0]
    }

    /// Every identity. More than one is a conflict.
    pub fn identities(&self) -> &[Identity] {
        &self.identities
    }

    /// How far the tools agree on the identity.
    pub fn identification_status(&self) -> Status {
        self.status
    }

    /// Size, checksum, dates and the like.
    pub fn file_info(&self) -> &FileInfo {
        &self.file_info
    }

    /// `well-formed` and `valid`, with the tools that gave them.
    pub fn file_status(&self) -> &FileStatus {
        &self.file_status
    }

    /// Whether the file is sound. One tool's word that it is damaged decides.
    pub fn verdict(&self) -> Verdict {
        let FileStatus {
            well_formed, valid, ..
        } = &self.file_status;
        match valid.value() {
            _ if well_formed
                .values()
                .chain(valid.values())
                .any(|passed| !passed) =>
            {
                Verdict::Damaged
            }
            Some(_) => Verdict::Sound,
            None => Verdict::NotChecked,
        }
    }

    /// How deep the check of a sound file went. `None` for any other file, and in a report that
    /// does not say.
    pub fn depth(&self) -> Option<Depth> {
        self.depth
    }

    /// The gravest that any error costs.
    pub fn impact(&self) -> Option<Impact> {
        self.findings.iter().filter_map(Finding::impact).max()
    }

    /// The messages of the `filestatus` section.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// A digest in lower-case hexadecimal, if it was asked for.
    pub fn checksum(&self, algorithm: Checksum) -> Option<&str> {
        if algorithm == Checksum::Md5 {
            return self.file_info.md5_checksum.value().map(String::as_str);
        }
        let mut digests = self
            .tool_output
            .iter()
            .flat_map(|tool| tool.all("checksum"));
        digests
            .find(|digest| digest.get("algorithm") == Some(algorithm.name()))
            .map(Element::content)
    }

    /// Every digest, the strongest last.
    pub(crate) fn checksums(&self) -> impl Iterator<Item = (Checksum, &str)> {
        Checksum::ALL
            .into_iter()
            .filter_map(|algorithm| Some((algorithm, self.checksum(algorithm)?)))
    }

    /// The `tool` elements of the `toolOutput` section.
    pub fn tool_output(&self) -> &[Element] {
        &self.tool_output
    }

    /// Which tools ran, and for how long.
    pub fn statistics(&self) -> Option<&Statistics> {
        self.statistics.as_ref()
    }

    /// The version of the program that made the report.
    pub fn version(&self) -> &str {
        &self.version
    }

    /// When the report was made, as it states it. Ours is ISO 8601.
    pub fn timestamp(&self) -> &str {
        &self.timestamp
    }
}
