//! Tools for plain text, and for markup other than XML.

mod adl;
mod html;
mod plain;
mod webvtt;

use super::FormatTool;
use crate::formats::Format;
use crate::model::{Identity, ToolOutput};
use crate::parse::text::{GUESSED_CHARSET, LineBreaks, MIXED_BREAKS, Survey};
use crate::source::Scan;

pub(super) static TOOLS: &[FormatTool] = &[html::TOOL, webvtt::TOOL, adl::TOOL, plain::TOOL];

pub(super) fn identity(format: &Format, version: Option<&str>) -> Identity {
    let mut identity = format.identity();
    identity.version.offer_text(version);
    identity
}

pub(super) fn describe_lines(breaks: &LineBreaks, whole: bool, output: &mut ToolOutput) {
    let text = output.text();
    text.line_break.offer(breaks.kinds().next());
    text.line_count.offer(whole.then(|| breaks.line_count()));
}

/// Gives the encoding, unless one that the file declares has been given, and the line breaks.
pub(super) fn describe_text(survey: &Survey, scan: &mut Scan, output: &mut ToolOutput) {
    describe_lines(&survey.breaks, survey.whole, output);
    let (charset, name) = (&mut output.text().charset, survey.charset.name());
    if survey.is_guess() && charset.value().is_none() {
        scan.report(GUESSED_CHARSET.at(
            0,
            format!("The text is not Unicode; {name} is the likeliest encoding."),
        ));
    }
    charset.offer(Some(name));
    if survey.breaks.kinds().count() > 1 {
        scan.report(MIXED_BREAKS.at(
            0,
            "The text has several kinds of line break; the commonest is reported.",
        ));
    }
}
