//! Plain text and CSV, and the characters of any other text that no parser took.

use super::{describe_text, identity, kind};
use crate::formats;
use crate::model::{Basis, ToolOutput};
use crate::parse::text::csv::Quotes;
use crate::parse::text::{self, BINARY, Form};
use crate::source::{Fault, Scan};
use crate::tool::{Input, Stage};
use crate::tools::{Checked, FormatTool};

pub(super) const TOOL: FormatTool = FormatTool {
    stage: Stage::Fallback,
    ..FormatTool::new("fits-text", accepts, describe)
};

/// Extensions of texts with a grammar of their own, whether or not a registry has a single format for them.
const STRUCTURED: &str = "awk bash bat bib c cc cjs cmd cpp cs css dtd eml geojson go h hpp ics ini ipynb java js json \
    jsonl jsonld jsx kt lua m3u md mjs ndjson nt php pl pm ps1 py pyi r rb rs sh sql srt swift tcl tex toml tsx ttl \
    vcf yaml yml";
/// How scripts, PostScript, JSON and markup begin.
const OPENINGS: [&str; 6] = ["#!", "%!", "{", "[{", "[\"", "<"];

fn accepts(input: &Input) -> bool {
    kind::may_be_text(input) && (is_claimed(input) || text::looks_like_text(input.head()))
}

/// Whether the name says text, and nothing in the bytes says otherwise.
fn is_claimed(input: &Input) -> bool {
    matches!(input.extension(), "txt" | "csv")
        && !input.identities().iter().any(|own| own.is_from_content())
}

fn describe(input: &Input, scan: &mut Scan, output: &mut ToolOutput) -> Result<Checked, Fault> {
    let Some(form) = Form::of_claimed_text(input.head()) else {
        return Err(BINARY.at(0, "The file is named as text, but holds binary data."));
    };
    let plain = is_plain(input, form);
    let is_csv = plain && formats::CSV.has_extension(input.extension());
    let mut quotes = is_csv.then(|| Quotes::new(form));
    let mut each = |piece: &[u8]| quotes.iter_mut().for_each(|quotes| quotes.feed(piece));
    let (survey, faults) = scan.aside(|scan| text::survey(input.source(), form, scan, &mut each));
    // Many binary formats begin with a long header in text.
    let Some(survey) = survey.filter(|survey| !survey.binary || is_claimed(input)) else {
        return Ok(Checked::Nothing);
    };

    let (format, puid) = if is_csv {
        (&formats::CSV, "x-fmt/18")
    } else {
        (&formats::TEXT, "x-fmt/111")
    };
    let evidence = format!(
        "{} characters{}",
        survey.charset.name(),
        if is_csv { ", and the extension" } else { "" }
    );
    output.identity = Some(identity(format, None, puid).with_basis(Basis::Structure, evidence));
    describe_text(&survey, scan, output);
    if !plain {
        return Ok(Checked::Nothing);
    }
    faults.into_iter().for_each(|fault| scan.report(fault));
    quotes
        .filter(|_| survey.whole)
        .map_or(Ok(()), Quotes::finish)?;
    Ok(Checked::Fully)
}

/// Whether the file is text and nothing more, so that sound characters make it a sound file.
fn is_plain(input: &Input, form: Form) -> bool {
    let extension = input.extension();
    let is_own = |name: &str| name == formats::TEXT.name || name == formats::CSV.name;
    if kind::firm_identities(input).any(|identity| !is_own(identity.format())) {
        return false;
    } else if formats::TEXT.has_extension(extension) || formats::CSV.has_extension(extension) {
        return true;
    }
    let named_otherwise = input
        .identities()
        .iter()
        .any(|own| own.basis().is_some() && !is_own(own.format()))
        || formats::ALL
            .iter()
            .any(|format| format.has_extension(extension))
        || STRUCTURED.split(' ').any(|own| own == extension);
    let start: Vec<u8> = form
        .outline(input.head())
        .iter()
        .copied()
        .filter(u8::is_ascii_graphic)
        .take(2)
        .collect();
    !named_otherwise
        && !OPENINGS
            .iter()
            .any(|opening| start.starts_with(opening.as_bytes()))
}
