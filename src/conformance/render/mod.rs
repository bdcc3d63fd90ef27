//! Reports as XML, JSON, text and HTML.

mod html;
mod json;
mod text;
mod totals;
mod xml;

use std::io::{self, Write};

use totals::Totals;
pub use xml::error_xml;
pub(super) use xml::{leaf, read_answer, read_error, read_report};

use super::{Breach, Conformance, Report, Rule};
use crate::error::one_line;

/// A way of writing a [`Report`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ReportFormat {
    /// As `schemas/conformance.xsd` describes.
    #[default]
    Xml,
    /// One object on one line.
    Json,
    /// For a terminal.
    Text,
    /// A page that stands alone.
    Html,
}

crate::model::named!(ReportFormat {
    Xml = "xml",
    Json = "json",
    Text = "text",
    Html = "html",
});

impl Report {
    /// The report as a whole document.
    pub fn render(&self, format: ReportFormat) -> String {
        match format {
            ReportFormat::Xml => crate::write::xml::document(&xml::element(self)),
            ReportFormat::Json => format!("{}\n", json::value(self)),
            ReportFormat::Text => text::lines(self, 0),
            ReportFormat::Html => {
                let (start, end) = html::frame();
                [start, html::section(self), end].concat()
            }
        }
    }
}

/// Writes many reports as one document, each as it comes.
#[derive(Debug)]
pub struct ReportList<W> {
    out: W,
    format: ReportFormat,
    is_started: bool,
    totals: Totals,
}

impl<W: Write> ReportList<W> {
    /// Writes nothing until the first report, or the end.
    pub fn new(out: W, format: ReportFormat) -> Self {
        Self {
            out,
            format,
            is_started: false,
            totals: Totals::default(),
        }
    }

    fn start(&mut self) -> io::Result<()> {
        match self.format {
            _ if std::mem::replace(&mut self.is_started, true) => Ok(()),
            ReportFormat::Xml => writeln!(
                self.out,
                "{}<{}>",
                crate::write::xml::DECLARATION,
                xml::LIST
            ),
            ReportFormat::Html => self.out.write_all(html::frame().0.as_bytes()),
            ReportFormat::Json | ReportFormat::Text => Ok(()),
        }
    }

    /// Adds a report.
    pub fn push(&mut self, report: &Report) -> io::Result<()> {
        self.totals.add(report);
        self.start()?;
        let entry = match self.format {
            ReportFormat::Text if report.is_unchecked() => one_line(&unchecked_line(report)) + "\n",
            ReportFormat::Html if report.is_unchecked() => html::brief(&unchecked_line(report)),
            ReportFormat::Xml => crate::write::xml::fragment(&xml::element(report), 1),
            ReportFormat::Html => html::section(report),
            ReportFormat::Json | ReportFormat::Text => report.render(self.format),
        };
        self.out.write_all(entry.as_bytes())
    }

    /// One line that counts the reports so far by their verdicts.
    pub fn totals(&self) -> String {
        self.totals.to_string()
    }

    /// Ends the document. Text and HTML end with the [totals](Self::totals).
    pub fn finish(mut self) -> io::Result<()> {
        self.start()?;
        match self.format {
            ReportFormat::Xml => writeln!(self.out, "</{}>", xml::LIST)?,
            ReportFormat::Html => {
                let end = html::totals(&self.totals()) + &html::frame().1;
                self.out.write_all(end.as_bytes())?
            }
            ReportFormat::Text => writeln!(self.out, "\n{}", self.totals)?,
            ReportFormat::Json => {}
        }
        self.out.flush()
    }
}

/// The verdict in a sentence that never leaves out what it is a verdict on.
fn headline(report: &Report) -> String {
    let (without_parts, standard) = (report.conformance_without_parts(), &report.standard);
    let verdict = match without_parts {
        Conformance::Conforms => format!("conforms to {standard}"),
        Conformance::Fails => format!("does not conform to {standard}"),
        Conformance::Undecided if standard.is_empty() => "could not be checked".to_owned(),
        Conformance::Undecided => format!("could not be decided against {standard}"),
    };
    match report.conformance() {
        whole if whole == without_parts => verdict,
        Conformance::Fails => format!("does not conform to the policy; apart from that, {verdict}"),
        _ => format!("could not be decided against the policy; apart from that, {verdict}"),
    }
}

fn unchecked_line(report: &Report) -> String {
    let reason = String::from_iter(report.not_run.iter().map(|skipped| &*skipped.reason));
    // An error names its file too.
    let name = format!("{}: ", one_line(&report.path));
    let cause = reason.strip_prefix(&name).unwrap_or(&reason);
    format!("{name}not checked: {cause}")
}

fn summary(report: &Report) -> String {
    let checker = Some(&report.checker)
        .filter(|name| !name.is_empty())
        .map(|name| format!("checker {name}"));
    let configuration = report
        .configuration
        .as_ref()
        .map(|name| format!("configuration {name}"));
    let rules = report.rule_count.map(|count| format!("{count} rules"));
    let counts = format!(
        "{} failed, {} not run",
        report.failures.len(),
        report.not_run.len()
    );
    Vec::from_iter(
        [checker, configuration, rules, Some(counts)]
            .into_iter()
            .flatten(),
    )
    .join(", ")
}

fn rule_name(rule: &Rule) -> String {
    if rule.clause.is_empty() {
        rule.id.clone()
    } else {
        format!("{} ({})", rule.id, rule.clause)
    }
}

/// It comes after what was found, and is labelled: alone, it would read as a fact about the file.
fn requirement_line(rule: &Rule) -> String {
    format!("Required: {}", rule.requirement)
}

fn breach_line(breach: &Breach) -> String {
    match (breach.place.as_str(), breach.offset) {
        ("", None) => breach.detail.clone(),
        ("", Some(offset)) => format!("byte {offset}: {}", breach.detail),
        (place, None) => format!("{place}: {}", breach.detail),
        (place, Some(offset)) => format!("{place}, byte {offset}: {}", breach.detail),
    }
}

/// Each place of a failure, then how many are left out.
fn breach_lines(failure: &super::Failure) -> impl Iterator<Item = String> {
    let more = failure.count.saturating_sub(failure.breaches.len() as u64);
    failure
        .breaches
        .iter()
        .map(breach_line)
        .chain((more > 0).then(|| format!("and {more} more")))
}
