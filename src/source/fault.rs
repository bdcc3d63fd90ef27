//! What a parser reports: a stable code, a place and a sentence.

use std::{fmt, io};

use crate::model::{Coded, Finding, Impact, Severity};

/// What a fault means for the verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    /// Worth knowing; no deviation.
    Info,
    /// A harmless deviation: the file stays valid.
    Warning,
    /// Something could not be checked: the file is never called valid.
    Unchecked,
    /// The syntax was checked, but not the further rules: well-formed at best.
    Unvalidated,
    /// The structure can be followed but breaks a rule: not valid.
    Invalid(Impact),
    /// The structure is broken: not well-formed.
    Malformed(Impact),
}

/// A kind of fault. Its `id` is published and never changes.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Code {
    pub id: &'static str,
    pub effect: Effect,
}

/// Declares codes, one a line: `NAME: Effect "format.id" "What it means.";`
///
/// An error states its impact: `Malformed(Lost)`, `Invalid(Rule)`. An id that was published for cases
/// of both impacts has a line for each. `docs/findings.md` is made from these lines.
macro_rules! codes {
    ($($name:ident: $effect:ident $(($impact:ident))? $id:literal $meaning:literal;)*) => {$(
        #[doc = $meaning]
        pub(crate) static $name: $crate::source::Code = $crate::source::Code {
            id: $id,
            effect: $crate::source::Effect::$effect $(($crate::model::Impact::$impact))?,
        };
    )*};
}
pub(crate) use codes;

/// Codes that any format can give.
pub(crate) mod general {
    codes! {
        ENDS_EARLY: Malformed(Lost) "file.ends-early" "A structure runs past the end of the file, or of the part that holds it.";
        UNREADABLE: Unchecked "file.unreadable" "The storage gave an error while the file was read.";
        LIMIT: Unchecked "file.limit" "A limit was reached before the checks were done.";
        UNSUPPORTED: Unchecked "file.unsupported" "The file uses a feature that is not checked.";
        ENCRYPTED: Unchecked "file.encrypted" "The content is encrypted, so it could not be checked.";
        NOT_VALIDATED: Unchecked "file.not-validated" "Validation was turned off.";
        TOOL_FAILED: Unchecked "file.tool-failed" "A tool failed, and its output is missing from the report.";
        TIMED_OUT: Unchecked "file.timed-out" "The time allowed for the file ran out before the checks were done.";
        CANCELLED: Unchecked "file.cancelled" "The examination was cancelled before the checks were done.";
        UNKNOWN_FORMAT: Unchecked "file.unknown-format" "The format is not known, so there are no rules to check.";
        EMPTY: Unchecked "file.empty" "The file has no bytes, so there is nothing to check.";
        NO_VALIDATOR: Unchecked "file.no-validator" "The format is known, but no tool can tell that a file of it is valid.";
        PART_NOT_CHECKED: Info "file.part-not-checked" "Something embedded in the document could not be checked. The depth of the verdict is lower for it.";
        FRAMES_NOT_DECODED: Info "file.frames-not-decoded" "Decoding stopped short of a limit, so the later frames of the sound or the video were checked less deeply.";
        PART_DAMAGED: Invalid(Lost) "file.part-damaged" "An added tool calls something inside the file damaged, and does not say how.";
        PART_IRREGULAR: Warning "file.part-irregular" "A picture in the document breaks a rule of its format, but none of it is lost.";
        MISNAMED: Warning "file.misnamed" "The name's extension does not belong to the format of the content.";
        CARRIER_ONLY: Info "file.carrier-only" "The verdict covers the general format that this one is built on.";
        FIRST_STREAM_ONLY: Info "file.first-stream-only" "An audio file has several streams, and only the first is described.";
        MORE: Info "file.more-findings" "Further findings of a code already given were left out.";
    }
}

impl Code {
    /// A fault of this kind at an offset in the file. `text` is a sentence that an archivist can act on.
    #[cold]
    pub(crate) fn at(&'static self, offset: u64, text: impl Into<String>) -> Fault {
        Fault {
            code: self,
            offset,
            text: text.into(),
        }
    }

    /// A finding about the file as a whole.
    pub(crate) fn finding(&'static self, text: impl Into<String>) -> Finding {
        let finding = |severity| Finding::new(self.id, severity, text);
        match self.effect {
            Effect::Info => finding(Severity::Info),
            Effect::Warning => finding(Severity::Warning),
            Effect::Unchecked | Effect::Unvalidated => finding(Severity::Unchecked),
            Effect::Invalid(impact) | Effect::Malformed(impact) => {
                finding(Severity::Error).with_impact(impact)
            }
        }
    }
}

/// One thing found. As an `Err`, it is the reason why parsing stopped.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fault {
    pub code: &'static Code,
    pub offset: u64,
    pub text: String,
}

impl Fault {
    #[cold]
    pub(crate) fn ends_early(offset: u64, needed: u64, end: u64) -> Self {
        let text = format!(
            "The data is cut short: {needed} bytes are needed at byte {offset}, but it ends at byte {end}."
        );
        general::ENDS_EARLY.at(offset, text)
    }

    pub(crate) fn unreadable(offset: u64, error: &io::Error) -> Self {
        general::UNREADABLE.at(offset, format!("The file could not be read: {error}."))
    }

    /// For an error from a decoder that reads a [`Reader`](super::Reader): the source's own fault, or else `code`.
    pub(crate) fn from_decoder(
        error: io::Error,
        code: &'static Code,
        offset: u64,
        what: &str,
    ) -> Self {
        error
            .downcast()
            .unwrap_or_else(|error| code.at(offset, format!("{what}: {error}.")))
    }

    /// Gives a read past the end the code and the sentence of the structure that was being read.
    pub(crate) fn cut_short(self, code: &'static Code, text: impl Into<String>) -> Self {
        if self.code == &general::ENDS_EARLY {
            code.at(self.offset, text)
        } else {
            self
        }
    }

    /// Whether this shows damage, rather than something unchecked or harmless.
    pub(crate) fn is_damage(&self) -> bool {
        matches!(self.code.effect, Effect::Invalid(_) | Effect::Malformed(_))
    }
}

impl From<Fault> for Finding {
    fn from(fault: Fault) -> Self {
        fault.code.finding(fault.text).at(fault.offset)
    }
}

fn more_findings(code: &str, count: u64) -> String {
    format!("{count} more findings of the kind {code} are not listed.")
}

impl Coded for Fault {
    fn kind(&self) -> (&str, Option<Impact>) {
        match self.code.effect {
            Effect::Invalid(impact) | Effect::Malformed(impact) => (self.code.id, Some(impact)),
            _ => (self.code.id, None),
        }
    }

    fn and_more(&self, count: u64) -> Self {
        general::MORE.at(self.offset, more_findings(self.code.id, count))
    }
}

impl Coded for Finding {
    fn kind(&self) -> (&str, Option<Impact>) {
        (self.code(), self.impact())
    }

    fn and_more(&self, count: u64) -> Self {
        general::MORE.finding(more_findings(self.code(), count))
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl std::error::Error for Fault {}
