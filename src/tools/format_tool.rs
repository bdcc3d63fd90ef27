//! The frame round each built-in format tool: it turns faults into findings and a verdict.

use crate::formats::{self, puids};
use crate::model::{Basis, Finding, Identity, ToolOutput};
use crate::source::{Effect, Fault, Scan, general};
use crate::tool::{Input, Stage, Tool};
use crate::{Error, VERSION};

/// How much of the format's rules a tool has applied when it returns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Checked {
    /// All of them: with no fault, the file is well-formed and valid.
    Fully,
    /// The syntax alone: with no fault, the file is well-formed, and `valid` is left unsaid.
    Syntax,
    /// None to speak of: the file was only measured. Damage that was met still counts.
    Nothing,
}

/// Fills the output as it goes, so that what was read before a fault is kept.
pub(crate) type Describe = fn(&Input, &mut Scan, &mut ToolOutput) -> Result<Checked, Fault>;

#[derive(Clone, Copy)]
pub(crate) struct FormatTool {
    pub name: &'static str,
    pub stage: Stage,
    pub accepts: fn(&Input) -> bool,
    pub describe: Describe,
}

impl FormatTool {
    pub(crate) const fn new(
        name: &'static str,
        accepts: fn(&Input) -> bool,
        describe: Describe,
    ) -> Self {
        Self {
            name,
            stage: Stage::Describe,
            accepts,
            describe,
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

    fn stage(&self) -> Stage {
        self.stage
    }

    fn accepts(&self, input: &Input) -> bool {
        !input.source.is_empty() && (self.accepts)(input)
    }

    fn examine(&self, input: &Input) -> Result<ToolOutput, Error> {
        let (mut scan, mut output) = (input.scan(), ToolOutput::default());
        let result = (self.describe)(input, &mut scan, &mut output);
        // A tool that stopped early has not seen the rest, however mild the reason.
        let checked = scan.keep(result).unwrap_or(Checked::Nothing);
        conclude(&mut output, scan, checked);
        output.identity = output
            .identity
            .take()
            .map(|identity| keyed(input, identity))
            .or_else(|| claimed(input, &output));
        Ok(output)
    }
}

/// A PUID from our own table, unless a signature gave this format one: that is the finer, whatever the tool order.
fn keyed(input: &Input, identity: Identity) -> Identity {
    let matched = |other: &Identity| {
        other.format == identity.format && other.is_from_content() && other.puid().is_some()
    };
    if input.identities().iter().any(matched) {
        identity
    } else {
        puids::with_puid(identity)
    }
}

/// What the name claims, where the bytes say nothing and the tool has found why they are not that. It has no PUID.
fn claimed(input: &Input, output: &ToolOutput) -> Option<Identity> {
    let refuted = input.is_unidentified() && output.file_status.valid.value() == Some(&false);
    let format = formats::claimed_by(input.extension()).filter(|_| refuted)?;
    Some(format.identity().with_basis(
        Basis::Extension,
        format!("extension .{}", input.extension()),
    ))
}

/// The one place where a built-in tool can call a file valid.
fn conclude(output: &mut ToolOutput, scan: Scan, checked: Checked) {
    let validated = scan.validate;
    let faults = scan.into_faults();
    let any = |effect| faults.iter().any(|fault| fault.code.effect == effect);
    let complete = validated && !any(Effect::Unchecked) && checked != Checked::Nothing;
    let (malformed, invalid) = (any(Effect::Malformed), any(Effect::Invalid));

    let status = &mut output.file_status;
    status.well_formed.offer(if malformed {
        Some(false)
    } else {
        complete.then_some(true)
    });
    status.valid.offer(if malformed || invalid {
        Some(false)
    } else {
        (complete && checked == Checked::Fully).then_some(true)
    });

    output
        .findings
        .extend(faults.into_iter().map(Finding::from));
    if !validated && checked != Checked::Nothing && !malformed && !invalid {
        output.findings.push(Finding::general(
            &general::NOT_VALIDATED,
            "Not checked: validation was turned off.".into(),
        ));
    }
}
