//! The engine and the consolidator, with small made-up tools.

mod config;
mod findings;
mod identities;
mod laws;
mod parts;
mod sources;
mod stops;
mod values;
mod verdicts;

use fits::{Builder, Error, Fits, FitsOutput, Identity, Input, Tool, ToolOutput};

/// A tool that says the same of every file.
#[derive(Clone)]
struct Says(&'static str, ToolOutput);

impl Tool for Says {
    fn name(&self) -> &str {
        self.0
    }

    fn version(&self) -> &str {
        "1"
    }

    fn examine(&self, _: &Input) -> Result<ToolOutput, Error> {
        Ok(self.1.clone())
    }
}

fn tool(name: &'static str, identity: impl Into<Option<Identity>>) -> Says {
    let mut output = ToolOutput::default();
    output.identity = identity.into();
    Says(name, output)
}

impl Says {
    fn and(mut self, change: impl FnOnce(&mut ToolOutput)) -> Self {
        change(&mut self.1);
        self
    }

    fn width(self, width: u64) -> Self {
        self.and(|output| output.image().image_width.set(width))
    }

    fn valid(self, valid: bool) -> Self {
        self.and(|output| {
            output.file_status.well_formed.set(valid);
            output.file_status.valid.set(valid);
        })
    }
}

fn general() -> Identity {
    Identity::new("General", "application/x-general")
}

fn specific() -> Identity {
    Identity::new("Specific", "application/x-specific")
}

fn other() -> Identity {
    Identity::new("Other", "application/x-other")
}

/// Only these tools, with `Specific` under `General` in the tree.
fn only(tools: impl IntoIterator<Item = Says>) -> Builder {
    let bare = crate::support::FITS
        .tools()
        .fold(Fits::builder(), |builder, tool| {
            builder.without_tool(tool.name())
        });
    tools
        .into_iter()
        .fold(bare, Builder::tool)
        .format_branch("General", "Specific")
}

fn report(builder: Builder) -> FitsOutput {
    builder
        .build()
        .unwrap()
        .examine_bytes("a", b"\0\x01\x02")
        .unwrap()
}

fn formats(report: &FitsOutput) -> Vec<&str> {
    report.identities().iter().map(Identity::format).collect()
}

fn widths(report: &FitsOutput) -> Vec<u64> {
    report
        .image()
        .map(|image| image.image_width.values().copied().collect())
        .unwrap_or_default()
}
