//! WebVTT captions.

use super::kind::{self, Kind};
use super::{describe_text, identity};
use crate::formats;
use crate::model::ToolOutput;
use crate::parse::text::{Form, webvtt};
use crate::source::{Fault, Scan};
use crate::tool::Input;
use crate::tools::{Checked, FormatTool};

pub(super) const TOOL: FormatTool = FormatTool::new(
    "fits-webvtt",
    |input| kind::of(input) == Some(Kind::WebVtt),
    describe,
);

fn describe(input: &Input, scan: &mut Scan, output: &mut ToolOutput) -> Result<Checked, Fault> {
    let Some(form) = Form::of_claimed_text(input.head()) else {
        return Ok(Checked::Nothing);
    };
    if !webvtt::has_signature(&form.outline(input.head())) {
        return Err(webvtt::SIGNATURE.at(
            0,
            "The file does not begin with WEBVTT, so players refuse it.",
        ));
    }
    output.identity = Some(identity(&formats::WEBVTT, None, "fmt/1454"));
    let survey = webvtt::read(input.source(), form, scan)?;
    describe_text(&survey, scan, output);
    Ok(Checked::Fully)
}
