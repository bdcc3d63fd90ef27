//! HTML, which is measured, and called valid only by the DTD of XHTML.

use super::{describe_text, identity};
use crate::formats;
use crate::model::ToolOutput;
use crate::parse::text::html::{self, NOT_VALIDATED, WRONG_CHARSET};
use crate::parse::text::{self, Charset, Survey, Units};
use crate::rank::Strength;
use crate::source::{Fault, Scan};
use crate::tool::{Input, Match};
use crate::tools::xml::{is_named_xml, validate_page};
use crate::tools::{Checked, FormatTool};

pub(super) const TOOL: FormatTool = FormatTool {
    name: "fits-html",
    formats: &[&formats::HTML],
    probe,
    describe,
};

fn probe(input: &Input) -> Option<Match> {
    let text = input.claimed_text_form?.outline(input.head());
    let is_page = input.identified_as(&formats::HTML)
        || html::first_markup(&text).is_some_and(html::opens_page)
        || (input.is_named(&formats::HTML) && input.is_unrecognised() && has_tag(&text));
    // A page that is named as XML must be read as XML.
    (is_page && !is_named_xml(input)).then(|| Match::new(&formats::HTML, Strength::Likely))
}

fn has_tag(text: &[u8]) -> bool {
    memchr::memchr_iter(b'<', text).any(|at| text.get(at + 1).is_some_and(u8::is_ascii_alphabetic))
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
    let survey = text::survey(input.source(), form, scan, &mut |_| {})?;
    let found = if survey.charset == Charset::Ascii {
        Charset::Utf8
    } else {
        survey.charset
    };
    let mut head = html::read_head(input.source(), form, found)?;
    if let Some(label) = head.charset.take()
        && let Some(declared) = Charset::named(label.trim(), form.units)
    {
        if fits_bytes(declared, &survey) {
            let is_legacy = matches!(declared, Charset::Legacy(_));
            output.text().charset.offer_text(Some(if is_legacy {
                &label
            } else {
                declared.name()
            }));
            if survey.is_guess() && is_legacy && declared != found {
                head = html::read_head(input.source(), form, declared)?;
            }
        } else {
            let text = format!(
                "The page declares the encoding {}, but is saved as {}.",
                label.trim(),
                found.name()
            );
            scan.report(WRONG_CHARSET.at(0, text));
        }
    }
    describe_text(&survey, scan, output);

    output.identity = Some(identity(&formats::HTML, head.version));
    output
        .file_info
        .creating_application_name
        .offer_text(head.generator);
    let text = output.text();
    text.markup_basis.set("HTML");
    text.markup_basis_version.offer(head.version);
    text.title.offer_text(head.title);
    let checked = validate_page(input, scan)?;
    if checked == Checked::Nothing {
        scan.report(NOT_VALIDATED.at(0, "Not checked: the rules of HTML are not applied."));
    }
    Ok(checked)
}

/// Whether the bytes can be in the encoding that the page declares. A declaration is better than a
/// guess.
fn fits_bytes(declared: Charset, survey: &Survey) -> bool {
    match survey.charset {
        Charset::Ascii => declared.units() == Units::Bytes,
        _ if survey.is_guess() => matches!(declared, Charset::Latin1 | Charset::Legacy(_)),
        found => declared == found,
    }
}
