//! A report as FITS XML.

use super::xml;
use crate::model::codec::Words;
use crate::model::{
    Element, Finding, FitsOutput, Identity, Metadata, Outcome, Record, Statistics, ToolId,
    ToolOutput, record,
};

pub(crate) const NAMESPACE: &str = "http://hul.harvard.edu/ois/xml/ns/fits/fits_output";
const SCHEMA: &str = "http://hul.harvard.edu/ois/xml/xsd/fits/fits_output.xsd";

impl FitsOutput {
    /// The report as a FITS XML document.
    pub fn to_xml(&self) -> String {
        xml::document(&report(self))
    }
}

/// The `fits` element.
pub(crate) fn report(report: &FitsOutput) -> Element {
    let identities = report
        .identities
        .iter()
        .map(|found| identity(found, &report.version));
    let messages = report.findings.iter().map(message);
    Element::new("fits")
        .attribute("xmlns", NAMESPACE)
        .attribute("xmlns:xsi", xml::XSI)
        .attribute("xsi:schemaLocation", format_args!("{NAMESPACE} {SCHEMA}"))
        .attribute("version", &report.version)
        .attribute("timestamp", &report.timestamp)
        .child(
            Element::new("identification")
                .optional("status", report.status.attribute())
                .with(identities),
        )
        .child(Element::new("fileinfo").with(report.file_info.elements()))
        .child(
            Element::new("filestatus")
                .with(report.file_status.elements())
                .with(messages),
        )
        .child(Element::new("metadata").with(report.metadata.as_ref().map(Metadata::element)))
        // Present even when empty: Archivematica's script requires it.
        .child(Element::new("toolOutput").with(report.tool_output.iter().cloned()))
        .with(report.statistics.as_ref().map(statistics))
}

/// All that one tool said, before consolidation.
pub(crate) fn tool_output(output: &ToolOutput) -> Element {
    let section = |name, elements: Vec<Element>| {
        (!elements.is_empty()).then(|| Element::new(name).with(elements))
    };
    let status = output
        .file_status
        .elements()
        .into_iter()
        .chain(output.findings.iter().map(message));
    Element::new("output")
        .with(output.identity.as_ref().map(identity_facts))
        .with(section("fileinfo", output.file_info.elements()))
        .with(section("filestatus", status.collect()))
        .with(
            output
                .depth
                .map(|depth| Element::new("depth").text(depth.name())),
        )
        .with(output.metadata.as_ref().map(Metadata::element))
}

fn identity(identity: &Identity, version: &str) -> Element {
    ToolId::new("FITS", version.to_owned()).sign(identity_facts(identity))
}

fn identity_facts(identity: &Identity) -> Element {
    let mut element = Element::new("identity")
        .attribute("format", &identity.format)
        .attribute("mimetype", &identity.mime_type)
        .with(
            identity
                .tools
                .iter()
                .map(|tool| tool.sign(Element::new("tool"))),
        );
    record::write::<Words>(&identity.version, "version", &mut element.children);
    element.with(identity.identifiers.iter().map(|id| {
        signed(Element::new("externalIdentifier"), id.tool.as_ref())
            .attribute("type", &id.kind)
            .text(&id.value)
    }))
}

fn message(finding: &Finding) -> Element {
    let element = signed(Element::new("message"), finding.tool());
    element
        .optional("status", finding.tool().map(|_| "SINGLE_RESULT"))
        .text(finding)
}

fn signed(element: Element, tool: Option<&ToolId>) -> Element {
    match tool {
        Some(tool) => tool.sign(element),
        None => element,
    }
}

fn statistics(statistics: &Statistics) -> Element {
    let tools = statistics.tools.iter().map(|(tool, outcome)| {
        let mut element = tool.sign(Element::new("tool"));
        match outcome {
            Outcome::Ran(time) => element.set("executionTime", time.as_millis().to_string()),
            Outcome::DidNotRun => element.set("status", "did not run"),
            Outcome::Failed => element.set("status", "failed"),
        }
        element
    });
    Element::new("statistics")
        .attribute("fitsExecutionTime", statistics.total.as_millis())
        .with(tools)
}
