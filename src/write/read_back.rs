//! FITS XML to a report: ours, of any release, or that of Harvard's FITS.

use std::time::Duration;

use super::fits_xml::NAMESPACE;
use crate::Error;
use crate::consolidate::{REPORT_FORMAT, SUMMARY_TOOL};
use crate::model::codec::Words;
use crate::model::{
    Basis, Depth, Element, ExternalIdentifier, FileInfo, FileStatus, Finding, FitsOutput, Identity,
    Metadata, Outcome, Record, Statistics, Status, ToolId, record,
};
use crate::parse::xml_tree;

impl FitsOutput {
    /// Reads FITS XML, in any encoding that it marks. Elements and spellings that have no type here are kept as text.
    ///
    /// ```
    /// let report = fits::Fits::default().examine_bytes("a.txt", b"Hello\n")?;
    /// let stored = fits::FitsOutput::from_xml(report.to_xml())?;
    /// assert_eq!(stored.file_info().size.value(), Some(&6));
    /// # Ok::<(), fits::Error>(())
    /// ```
    pub fn from_xml(xml: impl AsRef<[u8]>) -> Result<Self, Error> {
        let text = xml_tree::decode(xml.as_ref())?;
        let document = xml_tree::parse(&text)?;
        let root = document.root_element();
        if !root.has_tag_name((NAMESPACE, "fits")) {
            return Err(xml_tree::error_at(
                root,
                format!("not a FITS report: the root is not 'fits' in {NAMESPACE}"),
            ));
        }
        Self::from_element(&xml_tree::to_element(root, NAMESPACE)?)
    }

    pub(crate) fn from_element(root: &Element) -> Result<Self, Error> {
        let section = |name| root.find(name).map_or(&[][..], Element::children);
        let summary = section("toolOutput")
            .iter()
            .find(|tool| tool.get("name") == Some(SUMMARY_TOOL));
        if let Some(format) = summary
            .and_then(|summary| summary.get("reportFormat"))
            .filter(|format| *format != REPORT_FORMAT)
        {
            return Err(later_format(format));
        }
        let mut identities: Vec<_> = section("identification")
            .iter()
            .map(|element| identity(element, summary))
            .collect();
        let mut status = root
            .find("identification")
            .map_or(Status::Unknown, Status::read);
        if identities.is_empty() {
            (identities, status) = (vec![Identity::unknown()], Status::Unknown);
        }
        let (messages, verdicts): (Vec<_>, Vec<_>) = section("filestatus")
            .iter()
            .cloned()
            .partition(|element| element.name() == "message");
        Ok(Self {
            unreported: Default::default(),
            version: root.get("version").unwrap_or_default().to_owned(),
            timestamp: root.get("timestamp").unwrap_or_default().to_owned(),
            status,
            identities,
            file_info: FileInfo::from_elements(section("fileinfo")),
            file_status: FileStatus::from_elements(&verdicts),
            depth: summary.and_then(depth),
            findings: messages
                .iter()
                .map(|message| Finding::parse(message.content(), ToolId::read(message)))
                .collect(),
            metadata: section("metadata").iter().find_map(Metadata::from_element),
            tool_output: section("toolOutput").to_vec(),
            statistics: root.find("statistics").map(statistics),
        })
    }
}

pub(super) fn later_format(format: impl std::fmt::Display) -> Error {
    Error::invalid(format!(
        "the report has format {format}, from a later release than this one"
    ))
}

fn depth(summary: &Element) -> Option<Depth> {
    summary.find("depth")?.content().parse().ok()
}

fn identity(element: &Element, summary: Option<&Element>) -> Identity {
    let attribute = |name| element.get(name).unwrap_or_default().to_owned();
    let mut identity = Identity::new(attribute("format"), attribute("mimetype"));
    identity.tools = element.all("tool").filter_map(ToolId::read).collect();
    element
        .all("version")
        .for_each(|version| record::read::<Words>(&mut identity.version, "version", version));
    identity.identifiers.extend(
        element
            .all("externalIdentifier")
            .map(|id| ExternalIdentifier {
                kind: id.get("type").unwrap_or_default().to_owned(),
                value: id.content().to_owned(),
                tool: ToolId::read(id),
            }),
    );
    let basis = summary.and_then(|summary| {
        summary
            .all("basis")
            .find(|basis| basis.get("format") == element.get("format"))
    });
    identity.basis = basis.and_then(|basis| {
        Basis::ALL
            .into_iter()
            .find(|kind| basis.get("kind") == Some(kind.name()))
    });
    identity.evidence = basis
        .map(|basis| basis.content().to_owned())
        .filter(|evidence| !evidence.is_empty());
    identity
}

fn statistics(element: &Element) -> Statistics {
    let millis = |text: Option<&str>| {
        Duration::from_millis(text.and_then(|text| text.parse().ok()).unwrap_or(0))
    };
    let tool = |tool: &Element| {
        let outcome = match tool.get("status") {
            Some("failed") => Outcome::Failed,
            Some(_) => Outcome::DidNotRun,
            None => Outcome::Ran(millis(tool.get("executionTime"))),
        };
        Some((ToolId::read(tool)?, outcome))
    };
    Statistics {
        total: millis(element.get("fitsExecutionTime")),
        tools: element.all("tool").filter_map(tool).collect(),
    }
}
