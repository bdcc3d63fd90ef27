//! The interface between the engine and anything that can say something of a file.

use std::io::Read;
use std::path::Path;
use std::sync::Arc;
use std::time::SystemTime;

use crate::formats::Format;
use crate::model::{Identity, ToolOutput};
use crate::parse::text::{Form, Units};
use crate::parse::xml::Library;
use crate::rank::Strength;
use crate::source::{
    Budget, Fault, FromReader, Limits, Part, PartExaminer, PartReport, Scan, Source, general,
};
use crate::{Error, ErrorKind};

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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// It needs nothing from other tools. On a large file it runs beside them, on a thread of its own.
    /// It is not given the parts of a file.
    Independent,
    /// First. It also identifies the members of archives.
    Identify,
    /// After the identifiers: it validates and measures.
    Describe,
    /// Last, for what the others left. It also identifies the members of archives.
    Fallback,
}

crate::model::named!(Stage {
    Independent = "independent",
    Identify = "identify",
    Describe = "describe",
    Fallback = "fallback",
});

/// What a format's probe has found, for its tool to go on from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Match {
    pub format: &'static Format,
    pub strength: Strength,
    /// Whether only the name, or the file that holds this one, says so. The tool then finds why the
    /// bytes are not of the format.
    pub is_claim: bool,
    /// Where the format's structure starts.
    pub offset: u64,
    /// The length of each packet, in a format that has several.
    pub stride: usize,
}

impl Match {
    pub(crate) fn new(format: &'static Format, strength: Strength) -> Self {
        Self {
            format,
            strength,
            is_claim: false,
            offset: 0,
            stride: 0,
        }
    }

    /// The file starts as only this format does.
    pub(crate) fn firm(format: &'static Format) -> Self {
        Self::new(format, Strength::Parsed)
    }

    /// [`Self::firm`], if `is_shown`.
    pub(crate) fn when(is_shown: bool, format: &'static Format) -> Option<Self> {
        is_shown.then(|| Self::firm(format))
    }

    /// Firm at the start of the file, and stray behind other bytes.
    pub(crate) fn at(format: &'static Format, offset: u64) -> Self {
        let strength = if offset == 0 {
            Strength::Parsed
        } else {
            Strength::Stray
        };
        Self {
            offset,
            ..Self::new(format, strength)
        }
    }

    pub(crate) fn claim(format: &'static Format, strength: Strength) -> Self {
        Self {
            is_claim: true,
            ..Self::new(format, strength)
        }
    }

    /// The format, unless it is only claimed.
    pub(crate) fn shown(&self) -> Option<&'static Format> {
        (!self.is_claim).then_some(self.format)
    }
}

/// The file that a tool is given.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub(crate) name: &'a str,
    pub(crate) extension: &'a str,
    pub(crate) path: Option<&'a Path>,
    pub(crate) modified: Option<SystemTime>,
    /// Where it was computed beforehand.
    pub(crate) md5: Option<[u8; 16]>,
    pub(crate) source: Source<'a>,
    pub(crate) head: &'a [u8],
    pub(crate) limits: &'a Limits,
    pub(crate) validate: bool,
    pub(crate) identities: &'a [Identity],
    pub(crate) unidentified: bool,
    pub(crate) deep: bool,
    /// How the head is laid out, if it is text.
    pub(crate) text_form: Option<Form>,
    /// The same, where something else says that it is text: a few stray characters are let through.
    pub(crate) claimed_text_form: Option<Form>,
    /// For the format tool whose probe has won.
    pub(crate) matched: Option<Match>,
    pub(crate) budget: &'a Arc<Budget>,
    pub(crate) examiner: &'a dyn PartExaminer,
    /// The DTDs and schemas that are at hand.
    pub(crate) library: &'a Library,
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

    /// Whether decoding is wanted too, at whatever cost: see [`Builder::deep`](crate::Builder::deep).
    pub fn deep(&self) -> bool {
        self.deep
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
        self.examiner
            .identify(&Part::member(name), bytes.on_its_own())
    }

    /// Hands embedded bytes to the engine, which identifies and validates them under this file's
    /// limits. Their findings, each with its place, and their depth go into `output`.
    pub fn examine_part(&self, part: &Part, bytes: Source, output: &mut ToolOutput) -> PartReport {
        self.with_parts_of(output, |scan| scan.examine_part(part, bytes))
    }

    /// As [`Self::examine_part`], for all that a decoder gives. Its bytes are charged as inflated,
    /// and take bounded memory. An `Err` is the decoder's, or that of [`Self::charge_inflated`].
    pub fn examine_packed_part(
        &self,
        part: &Part,
        reader: impl Read,
        output: &mut ToolOutput,
    ) -> Result<PartReport, Error> {
        let on_error = (&general::UNREADABLE, "The part could not be unpacked");
        let mut feed = FromReader {
            reader,
            offset: 0,
            on_error,
        };
        let unpacked = self.with_parts_of(output, |scan| {
            scan.examine_packed_part(part, &mut feed, u64::MAX)
        });
        unpacked.end.map(|()| unpacked.report).map_err(to_error)
    }

    /// Charges `steps` to the limit [`work`](Limits::work). Call it in every loop whose length the
    /// file decides.
    ///
    /// An `Err` means stop: the limit is reached, the time is up, or the examination is cancelled.
    /// The report then says so, whether the tool returns that error or what it has so far.
    pub fn charge_work(&self, steps: u64) -> Result<(), Error> {
        self.budget
            .stop
            .check()
            .and_then(|()| self.budget.work(steps, 0))
            .map_err(to_error)
    }

    /// As [`Self::charge_work`], for bytes that a decompressor has made.
    pub fn charge_inflated(&self, bytes: u64) -> Result<(), Error> {
        self.budget
            .stop
            .check()
            .and_then(|()| self.budget.inflated(bytes, 0))
            .map_err(to_error)
    }

    fn with_parts_of<T>(&self, output: &mut ToolOutput, examine: impl FnOnce(&mut Scan) -> T) -> T {
        let mut scan = self.scan();
        scan.parts = std::mem::take(&mut output.parts);
        let result = examine(&mut scan);
        output.parts = scan.parts;
        result
    }

    pub(crate) fn is_text(&self) -> bool {
        self.text_form.is_some()
    }

    /// The form in which to read the file as text, whatever else its head holds.
    pub(crate) fn presumed_text_form(&self) -> Form {
        let unmarked = Form {
            units: Units::Bytes,
            mark: 0,
        };
        self.text_form
            .or_else(|| Form::marked(self.head))
            .unwrap_or(unmarked)
    }

    /// Whether the extension is one of `format`'s.
    pub(crate) fn is_named(&self, format: &Format) -> bool {
        format.has_extension(self.extension)
    }

    /// Whether no tool has yet found a format in the content.
    pub(crate) fn is_unrecognised(&self) -> bool {
        !self.identities.iter().any(Identity::is_from_content)
    }

    /// The formats of our table that earlier tools found in the content.
    pub(crate) fn identified_formats(&self) -> impl Iterator<Item = &'static Format> + use<'a> {
        let found = self
            .identities
            .iter()
            .filter(|identity| identity.is_from_content());
        found.filter_map(|identity| Format::named(identity.format()))
    }

    /// Whether an earlier tool found, in the content, `format` or a case of it.
    pub(crate) fn identified_as(&self, format: &Format) -> bool {
        self.identified_formats().any(|found| found.is_a(format))
    }

    pub(crate) fn scan(&self) -> Scan<'a> {
        let mut scan = Scan::charging(Arc::clone(self.budget), self.limits, self.validate);
        scan.deep = self.deep;
        scan.examiner = Some(self.examiner);
        scan
    }
}

fn to_error(fault: Fault) -> Error {
    if [&general::LIMIT, &general::TIMED_OUT, &general::CANCELLED].contains(&fault.code) {
        Error::of_kind(ErrorKind::Stopped, fault)
    } else {
        Error::invalid(fault)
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
