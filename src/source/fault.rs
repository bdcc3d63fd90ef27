//! What a parser reports: a stable code, a place and a sentence.

use std::{fmt, io};

/// What a fault means for the verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    /// Worth knowing; no deviation.
    Info,
    /// A harmless deviation: the file stays valid.
    Warning,
    /// Something could not be checked: the file is never called valid.
    Unchecked,
    /// The structure can be followed but breaks a rule: not valid.
    Invalid,
    /// The structure is broken: not well-formed.
    Malformed,
}

/// A kind of fault. Its `id` is published and never changes.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Code {
    pub id: &'static str,
    pub effect: Effect,
}

/// Declares codes, one a line: `NAME: Effect "format.id" "What it means.";`
///
/// `docs/findings.md` is made from these lines.
macro_rules! codes {
    ($($name:ident: $effect:ident $id:literal $meaning:literal;)*) => {$(
        #[doc = $meaning]
        pub(crate) static $name: $crate::source::Code =
            $crate::source::Code { id: $id, effect: $crate::source::Effect::$effect };
    )*};
}
pub(crate) use codes;

/// Codes that any format can give.
pub(crate) mod general {
    codes! {
        ENDS_EARLY: Malformed "file.ends-early" "A structure runs past the end of the file, or of the part that holds it.";
        UNREADABLE: Unchecked "file.unreadable" "The storage gave an error while the file was read.";
        LIMIT: Unchecked "file.limit" "A limit was reached before the checks were done.";
        UNSUPPORTED: Unchecked "file.unsupported" "The file uses a feature that is not checked.";
        ENCRYPTED: Unchecked "file.encrypted" "The content is encrypted, so it could not be checked.";
        NOT_VALIDATED: Unchecked "file.not-validated" "Validation was turned off.";
        TOOL_FAILED: Unchecked "file.tool-failed" "A tool failed, and its output is missing from the report.";
        MISNAMED: Warning "file.misnamed" "The name's extension does not belong to the format of the content.";
        CARRIER_ONLY: Info "file.carrier-only" "The verdict covers the general format that this one is built on.";
        FIRST_STREAM_ONLY: Info "file.first-stream-only" "A file of sound alone has several streams, and only the first is described.";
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
        matches!(self.code.effect, Effect::Invalid | Effect::Malformed)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl std::error::Error for Fault {}
