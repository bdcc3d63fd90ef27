//! HTML, which is measured and never called valid.

use super::kind::{self, Kind};
use super::{describe_text, identity};
use crate::formats;
use crate::model::ToolOutput;
use crate::parse::text::html::{self, NOT_VALIDATED, WRONG_CHARSET};
use crate::parse::text::{self, Charset, Form, Survey, Units};
use crate::source::{Fault, Scan};
use crate::tool::Input;
use crate::tools::{Checked, FormatTool};

pub(super) const TOOL: FormatTool = FormatTool::new(
    "fits-html",
    |input| kind::of(input) == Some(Kind::Html),
    describe,
);

fn describe(input: &Input, scan: &mut Scan, output: &mut ToolOutput) -> Result<Checked, Fault> {
    let Some(form) = Form::of_claimed_text(input.head()) else {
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
            let own_name = matches!(declared, Charset::Legacy(_));
            output
                .text()
                .charset
                .offer_text(Some(if own_name { &label } else { declared.name() }));
            if survey.is_guess() && own_name && declared != found {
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

    let puid = match head.version {
        Some("2.0") => "fmt/97",
        Some("3.2") => "fmt/98",
        Some("4.0") => "fmt/99",
        Some("4.01") => "fmt/100",
        Some("5") => "fmt/471",
        _ => "fmt/96",
    };
    output.identity = Some(identity(&formats::HTML, head.version, puid));
    output
        .file_info
        .creating_application_name
        .offer_text(head.generator);
    let text = output.text();
    text.markup_basis.set("HTML");
    text.markup_basis_version.offer(head.version);
    text.title.offer_text(head.title);
    scan.report(NOT_VALIDATED.at(0, "Not checked: the rules of HTML are not applied."));
    Ok(Checked::Nothing)
}

/// Whether the bytes can be in the encoding that the page declares. A declaration is better than a guess.
fn fits_bytes(declared: Charset, survey: &Survey) -> bool {
    match survey.charset {
        Charset::Ascii => declared.units() == Units::Bytes,
        _ if survey.is_guess() => matches!(declared, Charset::Latin1 | Charset::Legacy(_)),
        found => declared == found,
    }
}
