//! Reports and errors to and from the XML of `schemas/conformance.xsd`.

use super::{Breach, Report, Rule};
use crate::conformance::Failure;
use crate::model::Element;
use crate::parse::xml_tree;
use crate::write::xml;
use crate::{Error, ErrorKind};

const REPORT: &str = "conformanceReport";
pub(super) const LIST: &str = "conformanceReports";

/// PREFORMA's error codes.
const CODES: [(ErrorKind, u16); 3] = [
    (ErrorKind::NoChecker, 1001),
    (ErrorKind::CheckerUnavailable, 1002),
    (ErrorKind::UnknownConfiguration, 2001),
];
/// Ours, for every other error.
const OTHER_ERROR: u16 = 9000;

pub(crate) fn leaf(name: &'static str, text: impl ToString) -> Element {
    Element::new(name).text(text)
}

fn about(name: &'static str, rule: &Rule) -> Element {
    let clause = Some(&rule.clause).filter(|clause| !clause.is_empty());
    Element::new(name)
        .attribute("rule", &rule.id)
        .optional("clause", clause)
        .child(leaf("requirement", &rule.requirement))
}

pub(super) fn element(report: &Report) -> Element {
    let failures = report.failures.iter().map(|failure| {
        about("failed", &failure.rule)
            .attribute("count", failure.count)
            .with(failure.breaches.iter().map(|breach| {
                let place = Some(&breach.place).filter(|place| !place.is_empty());
                leaf("breach", &breach.detail)
                    .optional("place", place)
                    .optional("offset", breach.offset)
            }))
    });
    Element::new(REPORT)
        .attribute("result", report.conformance().name())
        .optional("structureOnly", report.structure_only.then_some(true))
        .with([
            leaf("path", &report.path),
            leaf("conformancechecker", &report.checker),
        ])
        .with(
            report
                .configuration
                .iter()
                .map(|name| leaf("configuration", name)),
        )
        .child(leaf("standard", &report.standard))
        .with(report.rule_count.map(|count| leaf("rules", count)))
        .with(failures)
        .with(
            report.not_run.iter().map(|skipped| {
                about("notRun", &skipped.rule).child(leaf("reason", &skipped.reason))
            }),
        )
        .with(report.notes.iter().map(|note| leaf("note", note)))
        .with(report.output.iter().map(|output| leaf("output", output)))
        .with(report.parts.iter().map(element))
}

/// An error as an XML document, with its PREFORMA code.
pub fn error_xml(error: &Error) -> String {
    let code = CODES
        .iter()
        .find(|(kind, _)| *kind == error.kind())
        .map_or(OTHER_ERROR, |(_, code)| *code);
    xml::document(&Element::new("error").with([leaf("code", code), leaf("message", error)]))
}

/// What another checker said, if it is XML.
pub(crate) fn read_answer(bytes: &[u8]) -> Option<Element> {
    let text = xml_tree::decode(bytes).ok()?;
    xml_tree::to_element(xml_tree::parse(&text).ok()?.root_element(), "").ok()
}

fn text(parent: &Element, name: &str) -> Option<String> {
    parent.find(name).map(|child| child.content().to_owned())
}

/// The inverse of [`error_xml`]. It also reads the web service's refusals, which have no code.
pub(crate) fn read_error(root: &Element) -> Option<Error> {
    if root.name() != "error" {
        return None;
    }
    let message = text(root, "message")?;
    let code = text(root, "code").and_then(|code| code.trim().parse().ok());
    let kind = CODES
        .iter()
        .find(|(_, known)| Some(*known) == code)
        .map_or(ErrorKind::Invalid, |(kind, _)| *kind);
    Some(Error::of_kind(kind, message))
}

/// The inverse of [`element`]. A stated result that the content does not bear out leaves the report undecided.
pub(crate) fn read_report(root: &Element) -> Option<Report> {
    let attribute = |element: &Element, name| element.get(name).unwrap_or_default().to_owned();
    let rule = |element: &Element| {
        Rule::new(
            attribute(element, "rule"),
            attribute(element, "clause"),
            text(element, "requirement").unwrap_or_default(),
        )
    };
    let breach = |element: &Element| {
        Breach::new(
            attribute(element, "place"),
            attribute(element, "offset").parse().ok(),
            element.content(),
        )
    };
    let failure = |element: &Element| Failure {
        rule: rule(element),
        count: attribute(element, "count").parse().unwrap_or(1),
        breaches: element.all("breach").map(breach).collect(),
    };
    if root.name() != REPORT {
        return None;
    }
    let stated = root.get("result")?;
    let mut report = Report {
        configuration: text(root, "configuration"),
        structure_only: matches!(root.get("structureOnly"), Some("true" | "1")),
        rule_count: text(root, "rules").and_then(|count| count.parse().ok()),
        failures: root.all("failed").map(failure).collect(),
        notes: root
            .all("note")
            .map(|note| note.content().to_owned())
            .collect(),
        output: text(root, "output"),
        parts: root.all(REPORT).map(read_report).collect::<Option<_>>()?,
        ..Report::new(
            text(root, "path")?,
            text(root, "conformancechecker")?,
            text(root, "standard")?,
        )
    };
    root.all("notRun").for_each(|element| {
        report.skip(rule(element), text(element, "reason").unwrap_or_default())
    });
    if stated != report.conformance().name() {
        report.cut_off(format!(
            "The checker's report states the result '{stated}', which its content does not bear out."
        ));
    }
    Some(report)
}
