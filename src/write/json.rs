//! A report as typed JSON, and the schema of that JSON.

use serde_json::{Value as Json, json};

use super::json_tree::Tree::{self, Text};
use crate::model::codec::Words;
use crate::model::{
    Basis, Depth, Element, Field, FileInfo, Finding, FitsOutput, Identity, Impact, Metadata,
    Outcome, Record, Severity, Statistics, Status, Verdict, record,
};

/// The version of the JSON and CSV formats. Members may be added within one version.
pub(crate) const FORMAT: u64 = 1;

impl FitsOutput {
    /// The report as JSON on one line. [`Self::json_schema`] describes it.
    pub fn to_json(&self) -> String {
        report_tree(self).to_line()
    }

    /// The JSON Schema of [`Self::to_json`], and of the record that a batch writes for a file that it cannot read.
    pub fn json_schema() -> String {
        format!("{:#}\n", schema())
    }
}

pub(crate) fn report(report: &FitsOutput) -> Json {
    report_tree(report).into_json()
}

fn report_tree(report: &FitsOutput) -> Tree<'_> {
    let (info, status) = (&report.file_info, &report.file_status);
    let path = info.file_path.value().or(info.file_name.value());
    let checksums = report
        .checksums()
        .map(|(algorithm, digest)| (algorithm.name(), Text(digest)));
    let metadata = report
        .metadata
        .iter()
        .map(|genre| (genre.name(), fields(genre.members())));
    let is_passed = |field: &Field<bool>| field.value().copied().map(Tree::value);
    Tree::optional([
        ("reportFormat", Some(Tree::value(FORMAT))),
        ("fitsVersion", Some(Text(&report.version))),
        ("timestamp", Some(Text(&report.timestamp))),
        ("path", path.map(|path| Text(path))),
        ("identificationStatus", Some(Text(report.status.name()))),
        ("identities", Some(list(&report.identities, identity))),
        ("fileInfo", Some(fields(info.members()))),
        ("checksums", Some(Tree::object(checksums))),
        ("verdict", Some(Text(report.verdict().name()))),
        ("depth", report.depth().map(|depth| Text(depth.name()))),
        ("impact", report.impact().map(|impact| Text(impact.name()))),
        ("wellFormed", is_passed(&status.well_formed)),
        ("valid", is_passed(&status.valid)),
        ("findings", Some(list(&report.findings, finding))),
        ("metadata", Some(Tree::object(metadata))),
        ("conflicts", Some(Tree::Value(conflicts(report)))),
        ("toolOutput", Some(list(&report.tool_output, element))),
        ("statistics", report.statistics.as_ref().map(statistics)),
    ])
}

/// The record of a file that could not be read.
pub(crate) fn failure(path: &str, cause: &str) -> Json {
    json!({ "reportFormat": FORMAT, "path": path, "error": cause })
}

fn list<'a, T>(items: &'a [T], tree: fn(&'a T) -> Tree<'a>) -> Tree<'a> {
    Tree::array(items.iter().map(tree))
}

fn fields(members: Vec<(&'static str, Json)>) -> Tree<'static> {
    Tree::object(
        members
            .into_iter()
            .map(|(name, value)| (name, Tree::Value(value))),
    )
}

pub(super) fn identity(identity: &Identity) -> Tree<'_> {
    let identifiers = identity
        .identifiers
        .iter()
        .map(|id| (id.kind.as_str(), Text(&id.value)));
    Tree::optional([
        ("format", Some(Text(identity.format()))),
        ("mimeType", Some(Text(identity.mime_type()))),
        ("version", identity.version.value().map(|it| Text(it))),
        ("puid", identity.puid().map(Text)),
        ("externalIdentifiers", Some(Tree::object(identifiers))),
        ("basis", identity.basis.map(|basis| Text(basis.name()))),
        ("evidence", identity.evidence().map(Text)),
        ("tools", Some(list(&identity.tools, |it| Text(it.name())))),
    ])
}

pub(super) fn finding(finding: &Finding) -> Tree<'_> {
    Tree::optional([
        ("code", Some(Text(finding.code()))),
        ("severity", Some(Text(finding.severity().name()))),
        ("impact", finding.impact().map(|impact| Text(impact.name()))),
        ("offset", finding.offset().map(Tree::value)),
        ("text", Some(Text(finding.text()))),
        ("tool", finding.tool().map(|tool| Text(tool.name()))),
    ])
}

/// Each field holds the value that takes precedence; here is every side of each disagreement, as FITS XML spells it.
fn conflicts(report: &FitsOutput) -> Json {
    let mut elements = report.file_info.doubtful_elements();
    elements.extend(report.file_status.doubtful_elements());
    elements.extend(report.metadata.iter().flat_map(Metadata::doubtful_elements));
    record::write::<Words>(&report.identity().version, "version", &mut elements);
    let disputed = elements
        .iter()
        .filter(|element| Status::read(element) == Status::Conflict);
    let side = |side: &Element| {
        let tool = side.get("toolname").unwrap_or_default();
        json!({ "field": side.name(), "value": side.content(), "tool": tool })
    };
    disputed.map(side).collect()
}

pub(super) fn element(node: &Element) -> Tree<'_> {
    let attributes = node
        .attributes
        .iter()
        .map(|(name, value)| (name.as_ref(), Text(value)));
    let children = &node.children;
    Tree::optional([
        ("name", Some(Text(node.name()))),
        (
            "attributes",
            (!node.attributes.is_empty()).then(|| Tree::object(attributes)),
        ),
        (
            "text",
            (!node.text.is_empty()).then(|| Text(node.content())),
        ),
        (
            "children",
            (!children.is_empty()).then(|| list(children, element)),
        ),
    ])
}

fn statistics(statistics: &Statistics) -> Tree<'_> {
    let (mut ran, mut failed) = (Vec::new(), Vec::new());
    for (tool, outcome) in &statistics.tools {
        match outcome {
            Outcome::Ran(time) => ran.push((tool.name(), Tree::value(time.as_secs_f64()))),
            Outcome::Failed => failed.push(Text(tool.name())),
            Outcome::DidNotRun => {}
        }
    }
    Tree::object([
        ("seconds", Tree::value(statistics.total.as_secs_f64())),
        ("ran", Tree::object(ran)),
        ("failed", Tree::Array(failed)),
    ])
}

fn schema() -> Json {
    let (text, flag, number) = (
        json!({ "type": "string" }),
        json!({ "type": "boolean" }),
        json!({ "type": "number" }),
    );
    let list = |items: &Json| json!({ "type": "array", "items": items });
    let map = |values: &Json| json!({ "type": "object", "additionalProperties": values });
    let record = |required: &[&str], properties: Json| json!({ "type": "object", "required": required, "properties": properties });

    let identity = json!({
        "format": text, "mimeType": text, "version": text, "puid": text, "externalIdentifiers": map(&text),
        "basis": { "enum": Basis::ALL.map(Basis::name) }, "evidence": text, "tools": list(&text),
    });
    let finding = json!({
        "code": text, "severity": { "enum": Severity::ALL.map(Severity::name) },
        "impact": { "enum": Impact::ALL.map(Impact::name) },
        "offset": { "type": "integer", "minimum": 0 }, "text": text, "tool": text,
    });
    let elements = list(&json!({ "$ref": "#/$defs/element" }));
    let report = json!({
        "reportFormat": { "const": FORMAT }, "fitsVersion": text, "timestamp": text, "path": text,
        "identificationStatus": { "enum": Status::ALL.map(Status::name) },
        "identities": list(&record(&["format", "mimeType", "tools"], identity)),
        "fileInfo": FileInfo::json_schema(),
        "checksums": map(&json!({ "type": "string", "pattern": "^[0-9a-f]+$" })),
        "verdict": { "enum": Verdict::ALL.map(Verdict::name) },
        "depth": { "enum": Depth::ALL.map(Depth::name) }, "impact": { "enum": Impact::ALL.map(Impact::name) },
        "wellFormed": flag, "valid": flag,
        "findings": list(&record(&["code", "severity", "text"], finding)),
        "metadata": { "type": "object", "maxProperties": 1, "properties": Metadata::json_schemas() },
        "conflicts": list(&record(&["field", "value", "tool"], json!({ "field": text, "value": text, "tool": text }))),
        "toolOutput": elements,
        "statistics": record(&["seconds"], json!({ "seconds": number, "ran": map(&number), "failed": list(&text) })),
    });
    json!({
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "The report on one file, or the reason why it could not be read",
        "oneOf": [{ "$ref": "#/$defs/report" }, { "$ref": "#/$defs/failure" }],
        "$defs": {
            "report": record(&["reportFormat", "fitsVersion", "identities", "fileInfo", "verdict", "findings", "metadata"], report),
            "failure": record(&["reportFormat", "path", "error"], json!({ "reportFormat": { "const": FORMAT }, "path": text, "error": text })),
            "element": record(&["name"], json!({ "name": text, "attributes": map(&text), "text": text, "children": elements })),
        },
    })
}
