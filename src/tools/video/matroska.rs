//! Matroska and WebM.

use super::report::{describe_audio, describe_video};
use crate::formats::{self, Format};
use crate::model::ToolOutput;
use crate::parse::video::{Movie, matroska};
use crate::source::{Fault, Scan};
use crate::tool::Input;
use crate::tools::format_tool::{Checked, FormatTool};

pub(super) const TOOL: FormatTool = FormatTool::new("fits-matroska", accepts, describe);

/// Other formats are built on EBML too. A header that is too damaged to name one is taken for Matroska's.
fn format(input: &Input) -> Option<&'static Format> {
    match matroska::header(input.head().into(), &mut input.scan())?
        .doc_type
        .as_str()
    {
        "matroska" | "" => Some(&formats::MATROSKA),
        "webm" => Some(&formats::WEBM),
        _ => None,
    }
}

fn accepts(input: &Input) -> bool {
    format(input).is_some() || input.claims(&formats::MATROSKA) || input.claims(&formats::WEBM)
}

fn describe(input: &Input, scan: &mut Scan, output: &mut ToolOutput) -> Result<Checked, Fault> {
    let Some(format) = format(input) else {
        return Err(matroska::refusal(input.source(), scan));
    };
    output.identity = Some(format.identity());
    let mut movie = Movie::default();
    let read = matroska::read(input.source(), scan, &mut movie);
    if movie.is_audio_only() {
        describe_audio(&movie, output);
    } else {
        describe_video(&movie, format, input, output);
    }
    read.map(|()| Checked::Fully)
}
