//! WebVTT captions.

use super::describe_text;
use crate::formats;
use crate::model::{Depth, ToolOutput};
use crate::parse::text::webvtt;
use crate::rank::Strength;
use crate::source::{Fault, Scan};
use crate::tool::{Input, Match};
use crate::tools::{Checked, FormatTool};

pub(super) const TOOL: FormatTool = FormatTool {
    name: "fits-webvtt",
    formats: &[&formats::WEBVTT],
    probe,
    describe,
};

fn probe(input: &Input) -> Option<Match> {
    if webvtt::has_signature(&input.claimed_text_form?.outline(input.head())) {
        return Some(Match::new(&formats::WEBVTT, Strength::Likely));
    }
    let is_claimed = input.is_named(&formats::WEBVTT) && input.is_unrecognised();
    is_claimed.then(|| Match::claim(&formats::WEBVTT, Strength::Likely))
}

fn describe(
    input: &Input,
    found: Match,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    let (Some(form), false) = (input.claimed_text_form, found.is_claim) else {
        return Err(webvtt::SIGNATURE.at(
            0,
            "The file does not begin with WEBVTT, so players refuse it.",
        ));
    };
    let survey = webvtt::read(input.source(), form, scan)?;
    describe_text(&survey, scan, output);
    scan.reached(Depth::Decoded);
    Ok(Checked::Fully)
}
