//! AES31-3 audio decision lists.

use super::describe_text;
use super::kind::{self, Kind};
use crate::formats;
use crate::model::{DateTime, ToolOutput};
use crate::parse::text::{Form, adl};
use crate::source::{Fault, Scan};
use crate::tool::Input;
use crate::tools::{Checked, FormatTool};

pub(super) const TOOL: FormatTool = FormatTool::new(
    "fits-adl",
    |input| kind::of(input) == Some(Kind::Adl),
    describe,
);

fn describe(input: &Input, scan: &mut Scan, output: &mut ToolOutput) -> Result<Checked, Fault> {
    let Some(form) = Form::of_claimed_text(input.head()) else {
        return Ok(Checked::Nothing);
    };
    let mut header = adl::Header::default();
    let survey = adl::read(input.source(), form, scan, &mut header);
    output
        .identity
        .insert(formats::ADL.identity())
        .version
        .offer_text(header.version.as_ref());
    describe_text(&survey?, scan, output);

    let info = &mut output.file_info;
    info.creating_application_name.offer_text(header.creator);
    info.creating_application_version
        .offer_text(header.creator_version);
    info.created
        .offer(header.created.as_deref().and_then(DateTime::parse));
    let text = output.text();
    text.markup_language.set("EDML");
    text.markup_language_version.offer_text(header.version);
    text.title.offer_text(header.title);
    // The sections nest; the events inside them are not checked.
    Ok(Checked::Syntax)
}
