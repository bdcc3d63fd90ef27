//! AES31-3 audio decision lists.

use super::describe_text;
use crate::formats;
use crate::model::{DateTime, ToolOutput};
use crate::parse::text::adl;
use crate::rank::Strength;
use crate::source::{Fault, Scan};
use crate::tool::{Input, Match};
use crate::tools::xml::is_named_xml;
use crate::tools::{Checked, FormatTool};

pub(super) const TOOL: FormatTool = FormatTool {
    name: "fits-adl",
    formats: &[&formats::ADL],
    probe,
    describe,
};

fn probe(input: &Input) -> Option<Match> {
    let has_signature = adl::has_signature(&input.claimed_text_form?.outline(input.head()));
    // XML can have a root element of the same name.
    (has_signature && !is_named_xml(input)).then(|| Match::new(&formats::ADL, Strength::Likely))
}

fn describe(
    input: &Input,
    _: Match,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    let Some(form) = input.claimed_text_form else {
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
