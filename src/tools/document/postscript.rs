//! PostScript, EPS and Illustrator up to version 8. Only running a program could show that it is
//! sound.

use super::report;
use crate::formats::{self, Format};
use crate::model::ToolOutput;
use crate::parse::document::Properties;
use crate::parse::document::postscript::{self, Program};
use crate::source::{Fault, Scan};
use crate::tool::{Input, Match};
use crate::tools::{Checked, FormatTool};

pub(super) const TOOL: FormatTool = FormatTool {
    name: "fits-postscript",
    formats: &[&formats::POSTSCRIPT, &formats::EPS, &formats::ILLUSTRATOR],
    probe,
    describe,
};

/// Illustrator's own files and the PostScript that it exports differ by little, so a registry's
/// match decides between them.
fn probe(input: &Input) -> Option<Match> {
    let signed = input
        .identified_formats()
        .find(|format| TOOL.formats.contains(format));
    Match::when(
        postscript::starts_program(input.head()),
        signed.unwrap_or(&formats::POSTSCRIPT),
    )
}

fn describe(
    input: &Input,
    found: Match,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    let (mut program, mut properties) = (Program::default(), Properties::default());
    let read = postscript::read(input.source(), &mut program, &mut properties, scan);
    if !found.is_claim {
        let format = refined(input, found.format, &program);
        // The header states the version of PostScript's conventions, which is not Illustrator's.
        let version = if format == &formats::ILLUSTRATOR {
            None
        } else {
            program.version.as_deref()
        };
        output.identity = report::identity(format, version);
        report::file_info(&properties, &mut output.file_info);
        if format == &formats::POSTSCRIPT {
            report::metadata(properties, output);
        } else if let Some((width, height)) = program.size {
            output.image().image_width.set(width);
            output.image().image_height.set(height);
        }
    }
    read.map(|()| Checked::Nothing)
}

fn refined(input: &Input, probed: &'static Format, program: &Program) -> &'static Format {
    let is_signed = || {
        input.identities().iter().any(|identity| {
            identity.puid().is_some()
                && identity.is_from_content()
                && identity.format() == probed.name
        })
    };
    if probed != &formats::POSTSCRIPT {
        probed
    } else if program.encapsulated {
        &formats::EPS
    } else if program.by_illustrator && !is_signed() {
        &formats::ILLUSTRATOR
    } else {
        &formats::POSTSCRIPT
    }
}
