//! Plain text and CSV, and the characters of any other text that no parser took.

use super::describe_text;
use crate::formats::{self, exceptions::STRUCTURED_TEXT_EXTENSIONS};
use crate::model::{Basis, Depth, Identity, ToolOutput};
use crate::parse::text::csv::Quotes;
use crate::parse::text::{self, BINARY, Form};
use crate::rank::Strength;
use crate::source::{Fault, Scan};
use crate::tool::{Input, Match};
use crate::tools::{Checked, FormatTool};

pub(super) const TOOL: FormatTool = FormatTool {
    name: "fits-text",
    formats: &[&formats::TEXT, &formats::CSV],
    probe,
    describe,
};

/// How scripts, PostScript, JSON and markup begin.
const OPENINGS: [&str; 6] = ["#!", "%!", "{", "[{", "[\"", "<"];

fn probe(input: &Input) -> Option<Match> {
    let is_text = input.is_text() || (is_claimed(input) && input.claimed_text_form.is_some());
    let is_csv = input.is_named(&formats::CSV) && !is_named_otherwise(input);
    is_text.then(|| {
        Match::new(
            if is_csv {
                &formats::CSV
            } else {
                &formats::TEXT
            },
            Strength::Text,
        )
    })
}

/// Whether the name says text, and nothing in the bytes says otherwise.
fn is_claimed(input: &Input) -> bool {
    input.is_unrecognised()
        && formats::claimed_by(input.extension())
            .is_some_and(|format| TOOL.formats.contains(&format))
}

fn describe(
    input: &Input,
    found: Match,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    let Some(form) = input.claimed_text_form else {
        return Err(BINARY.at(0, "The file is named as text, but holds binary data."));
    };
    let is_csv = found.format == &formats::CSV;
    let mut quotes = is_csv.then(|| Quotes::new(form));
    let mut each = |piece: &[u8]| quotes.iter_mut().for_each(|quotes| quotes.feed(piece));
    let (survey, faults) = scan.aside(|scan| text::survey(input.source(), form, scan, &mut each));
    // Many binary formats begin with a long header in text.
    let Some(survey) = survey.filter(|survey| !survey.binary || is_claimed(input)) else {
        output.identity = None;
        return Ok(Checked::Nothing);
    };

    let evidence = format!(
        "{} characters{}",
        survey.charset.name(),
        if is_csv { ", and the extension" } else { "" }
    );
    output.identity = Some(
        found
            .format
            .identity()
            .with_basis(Basis::Structure, evidence),
    );
    describe_text(&survey, scan, output);
    if !is_plain(input, form) {
        return Ok(Checked::Nothing);
    }
    faults.into_iter().for_each(|fault| scan.report(fault));
    if let Some(quotes) = quotes
        && survey.whole
    {
        quotes.finish()?;
    }
    scan.reached(Depth::Decoded);
    Ok(Checked::Fully)
}

fn is_other_format(identity: &Identity) -> bool {
    TOOL.formats
        .iter()
        .all(|format| format.name != identity.format())
}

/// Whether a registry has found a more specific format in the bytes.
fn is_named_otherwise(input: &Input) -> bool {
    let mut identities = input.identities().iter();
    identities.any(|identity| identity.is_from_content() && is_other_format(identity))
}

/// Whether the file is text and nothing more, so that sound characters make it a sound file.
fn is_plain(input: &Input, form: Form) -> bool {
    if is_named_otherwise(input) {
        return false;
    }
    if TOOL.formats.iter().any(|format| input.is_named(format)) {
        return true;
    }
    let has_other_extension = input.identities().iter().any(is_other_format)
        || formats::with_extension(input.extension()).is_some()
        || STRUCTURED_TEXT_EXTENSIONS.contains(&input.extension());
    let start: Vec<u8> = form
        .outline(input.head())
        .iter()
        .copied()
        .filter(u8::is_ascii_graphic)
        .take(2)
        .collect();
    !has_other_extension
        && !OPENINGS
            .iter()
            .any(|opening| start.starts_with(opening.as_bytes()))
}
