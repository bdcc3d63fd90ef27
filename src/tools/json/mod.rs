//! JSON and JSON Lines, and the formats that are built on JSON.

use super::text::describe_text;
use super::{Checked, FormatTool};
use crate::formats::{self, Format, JSON, JSON_LINES};
use crate::model::{Depth, ToolOutput};
use crate::parse::json::{self, BAD_BYTES, CUT, NOT_PLAIN_UTF8, Reading};
use crate::parse::text::{Form, Units};
use crate::rank::Strength;
use crate::source::{Fault, Scan, general};
use crate::tool::{Input, Match};

pub(super) static TOOLS: &[FormatTool] = &[FormatTool {
    name: "fits-json",
    formats: &[&JSON, &JSON_LINES],
    probe,
    describe,
}];

/// The format of this family that the extension promises.
fn named(input: &Input) -> Option<&'static Format> {
    formats::claimed_by(input.extension())
        .filter(|format| format.is_a(&JSON) || *format == &JSON_LINES)
}

fn probe(input: &Input) -> Option<Match> {
    let named = named(input);
    let form = match named {
        Some(_) => input.claimed_text_form?,
        None => input.text_form?,
    };
    let start = form.outline(input.head());
    // A lone number, word or quotation is JSON only where the name says so.
    let has_bracket = matches!(start.trim_ascii_start(), [b'{' | b'[', ..]);
    if !has_bracket && named.is_none() {
        return None;
    }
    match (json::values_begun(&start), named) {
        (Some(values @ 1..), _) => Some(Match::firm(format_of(named, values))),
        (_, None) => None,
        (_, Some(format)) if has_bracket => Some(Match::new(format, Strength::Likely)),
        (_, Some(format)) => input
            .is_unrecognised()
            .then(|| Match::claim(format, Strength::Likely)),
    }
}

fn format_of(named: Option<&'static Format>, values: u64) -> &'static Format {
    if values > 1 {
        &JSON_LINES
    } else {
        named.unwrap_or(&JSON)
    }
}

fn describe(
    input: &Input,
    found: Match,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    let (named, form) = (named(input), input.presumed_text_form());
    let (reading, end) = json::read(input.source(), form, scan);
    if let Err(fault) = &end {
        if found.is_claim {
            return end.map(|()| Checked::Nothing);
        }
        if named.is_none() && is_other_text(&reading, fault) {
            output.identity = None;
            return Ok(Checked::Nothing);
        }
    }
    let format = match format_of(named, reading.values) {
        // One value on many lines is not JSON Lines, whatever the name.
        format if format == &JSON_LINES && reading.has_broken_line && end.is_ok() => &JSON,
        format => format,
    };
    output.identity = Some(format.identity());
    if !end.as_ref().is_err_and(|fault| fault.code == &BAD_BYTES) {
        describe_text(&reading.survey, scan, output);
    }
    end?;
    warn_of_encoding(form, &reading, scan);
    if format.parent == Some(&JSON) && scan.validate {
        let text = format!(
            "The file was checked as JSON; the further rules of {} were not applied.",
            format.name
        );
        scan.report(general::CARRIER_ONLY.at(0, text));
    }
    scan.reached(Depth::Decoded);
    Ok(Checked::Fully)
}

/// Programs, logs and templates can begin as JSON does. With no name to go by, a text is damaged
/// JSON only if its grammar is right as far as it can be read.
fn is_other_text(reading: &Reading, fault: &Fault) -> bool {
    let is_unfinished = fault.code == &CUT || fault.code == &BAD_BYTES;
    fault.is_damage() && !(is_unfinished && reading.has_member)
}

fn warn_of_encoding(form: Form, reading: &Reading, scan: &mut Scan) {
    let how = match form.units {
        Units::Bytes if form.mark == 0 => return,
        Units::Bytes => "with a byte-order mark".to_owned(),
        _ => format!("as {}", reading.survey.charset.name()),
    };
    let text = format!("The text is saved {how}. Some programs read JSON only as plain UTF-8.");
    scan.report(NOT_PLAIN_UTF8.at(0, text));
}
