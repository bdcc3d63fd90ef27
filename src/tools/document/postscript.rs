//! PostScript, EPS and Illustrator up to version 8. Only running a program could show that it is sound.

use super::report;
use crate::formats::{self, Format};
use crate::model::ToolOutput;
use crate::parse::document::Properties;
use crate::parse::document::postscript::{self, Program};
use crate::source::{Fault, Scan};
use crate::tool::Input;
use crate::tools::{Checked, FormatTool};

pub(super) const TOOL: FormatTool = FormatTool::new("fits-postscript", accepts, describe);

fn accepts(input: &Input) -> bool {
    postscript::starts_program(input.head()) || input.claims(&formats::POSTSCRIPT)
}

fn describe(input: &Input, scan: &mut Scan, output: &mut ToolOutput) -> Result<Checked, Fault> {
    let (mut program, mut properties) = (Program::default(), Properties::default());
    let read = postscript::read(input.source(), &mut program, &mut properties, scan);
    if postscript::starts_program(input.head()) {
        let format = format(input, &program);
        output.identity = report::identity(
            format,
            program
                .version
                .as_deref()
                .filter(|_| format != &formats::ILLUSTRATOR),
        );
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

/// Illustrator's own files and the PostScript that it exports differ by little, so a signature that matched decides.
fn format(input: &Input, program: &Program) -> &'static Format {
    let is_signed = |format: &Format| {
        input
            .identities()
            .iter()
            .any(|own| own.puid().is_some() && own.is_from_content() && own.format() == format.name)
    };
    if is_signed(&formats::ILLUSTRATOR) {
        &formats::ILLUSTRATOR
    } else if program.encapsulated || is_signed(&formats::EPS) {
        &formats::EPS
    } else if program.by_illustrator && !is_signed(&formats::POSTSCRIPT) {
        &formats::ILLUSTRATOR
    } else {
        &formats::POSTSCRIPT
    }
}
