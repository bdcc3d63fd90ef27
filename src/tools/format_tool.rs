//! The frame round each built-in format: its probe, and the tool that reads what the probe found.

use crate::formats::{self, Format, puids};
use crate::model::{Basis, Finding, Identity, Impact, ToolOutput};
use crate::source::{Effect, Fault, Scan};
use crate::tool::{Input, Match, Tool};
use crate::{Error, VERSION};

/// How much of the format's rules a tool has applied when it returns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Checked {
    /// All of them, to the depth that [`Scan::reached`] was told.
    Fully,
    /// The syntax alone: the file is well-formed at best.
    Syntax,
    /// None to speak of: the file was only measured. Damage that was met still counts.
    Nothing,
}

/// Fills the output as it goes, so that what was read before a fault is kept.
///
/// The output starts with the identity of the match, unless that is only a claim.
pub(crate) type Describe = fn(&Input, Match, &mut Scan, &mut ToolOutput) -> Result<Checked, Fault>;

#[derive(Clone, Copy)]
pub(crate) struct FormatTool {
    pub name: &'static str,
    /// The formats that it tells apart. It is also given the files that only claim to be one of
    /// them, or a case of one.
    pub formats: &'static [&'static Format],
    /// A quick look, once for each file. [`rank`](crate::rank::rank) weighs what it finds.
    pub probe: fn(&Input) -> Option<Match>,
    pub describe: Describe,
}

impl FormatTool {
    /// Whether nothing behind a file's header can change its verdict.
    pub(crate) fn reads_only_headers(&self) -> bool {
        self.name == super::image::HEADER_TOOL
    }

    /// What the probe alone says, for a file that is only to be identified.
    pub(crate) fn first_look(input: &Input, found: Match) -> ToolOutput {
        let identity = found
            .shown()
            .map(|format| with_puid(input, format.identity()));
        ToolOutput {
            identity,
            ..ToolOutput::default()
        }
    }
}

impl Tool for FormatTool {
    fn name(&self) -> &str {
        self.name
    }

    fn version(&self) -> &str {
        VERSION
    }

    fn accepts(&self, input: &Input) -> bool {
        input.matched.is_some()
    }

    fn examine(&self, input: &Input) -> Result<ToolOutput, Error> {
        let found = input
            .matched
            .ok_or_else(|| Error::invalid("its probe has found nothing"))?;
        let (mut scan, mut output) = (input.scan(), ToolOutput::default());
        output.identity = found.shown().map(Format::identity);
        let result = (self.describe)(input, found, &mut scan, &mut output);
        // A tool that stopped early has not seen the rest, however mild the reason.
        let (has_finished, checked) = (
            result.is_ok(),
            scan.keep(result).unwrap_or(Checked::Nothing),
        );
        let is_damaged = scan.is_damaged();
        output.depth = (checked == Checked::Fully).then(|| scan.depth());
        output.parts = std::mem::take(&mut scan.parts);

        let faults = scan.into_faults();
        let has = |test: fn(Effect) -> bool| faults.iter().any(|fault| test(fault.code.effect));
        let has_gap = has(|effect| effect == Effect::Unchecked);
        if has(|effect| matches!(effect, Effect::Malformed(_))) {
            output.file_status.well_formed.set(false);
        } else if checked != Checked::Nothing && !has_gap {
            output.file_status.well_formed.set(true);
        }
        let has_loss = has(|effect| {
            matches!(
                effect,
                Effect::Malformed(Impact::Lost) | Effect::Invalid(Impact::Lost)
            )
        });
        output.read_through = has_finished && !has_gap && !has_loss;
        output
            .findings
            .extend(faults.into_iter().map(Finding::from));

        output.identity = match output.identity.take() {
            Some(identity) => Some(with_puid(input, identity)),
            None if found.is_claim && is_damaged => claimed(input, found.format),
            None => None,
        };
        Ok(output)
    }
}

fn with_puid(input: &Input, identity: Identity) -> Identity {
    let signed = input
        .identities()
        .iter()
        .filter(|other| other.format == identity.format && other.is_from_content())
        .find_map(Identity::puid);
    puids::with_puid(identity, signed)
}

/// The identity of a file that is nothing else, and that the tool has found not to be `format`. It
/// has no PUID. Binary data is not called a damaged text.
fn claimed(input: &Input, format: &'static Format) -> Option<Identity> {
    let is_credible = !format.is_a(&formats::TEXT) || input.claimed_text_form.is_some();
    let evidence = format!("extension .{}", input.extension());
    (is_credible && input.is_unrecognised())
        .then(|| format.identity().with_basis(Basis::Extension, evidence))
}
