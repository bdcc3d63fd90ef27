//! A report as typed JSON, and the schema of that JSON.

use serde_json::{Value as Json, json};

use crate::model::codec::Words;
use crate::model::{
    Basis, Depth, Element, FileInfo, Finding, FitsOutput, Identity, Impact, Metadata, Outcome,
    Record, Severity, Statistics, Status, Verdict, record,
};

/// The version of the JSON and CSV formats. Members may be added within one version.
pub(crate) const FORMAT: u64 = 1;

impl FitsOutput {
    /// The report as JSON on one line. [`Self::json_schema`] describes it.
    pub fn to_json(&self) -> String {
        report(self).to_string()
    }

    /// The JSON Schema of [`Self::to_json`], and of the record that a batch writes for a file that it cannot read.
    pub fn json_schema() -> String {
        format!("{:#}\n", schema())
    }
}

pub(crate) fn report(report: &FitsOutput) -> Json {
    let info = &report.file_info;
    let checksums = report
        .checksums()
        .map(|(algorithm, digest)| (algorithm.name(), digest));
    let metadata = report
        .metadata
        .iter()
        .map(|genre| (genre.name(), genre.json()));
    object([
        ("reportFormat", Some(FORMAT.into())),
        ("fitsVersion", Some(report.version.as_str().into())),
        ("timestamp", Some(report.timestamp.as_str().into())),
        (
            "path",
            info.file_path
                .value()
                .or(info.file_name.value())
                .map(|path| path.as_str().into()),
        ),
        ("identificationStatus", Some(report.status.name().into())),
        (
            "identities",
            Some(report.identities.iter().map(identity).collect()),
        ),
        ("fileInfo", Some(info.json())),
        ("checksums", Some(checksums.collect())),
        ("verdict", Some(report.verdict().name().into())),
        ("depth", report.depth().map(|depth| depth.name().into())),
        ("impact", report.impact().map(|impact| impact.name().into())),
        (
            "wellFormed",
            report
                .file_status
                .well_formed
                .value()
                .map(|passed| (*passed).into()),
        ),
        (
            "valid",
            report
                .file_status
                .valid
                .value()
                .map(|passed| (*passed).into()),
        ),
        (
            "findings",
            Some(report.findings.iter().map(finding).collect()),
        ),
        ("metadata", Some(metadata.collect())),
        ("conflicts", Some(conflicts(report))),
        (
            "toolOutput",
            Some(report.tool_output.iter().map(element).collect()),
        ),
        ("statistics", report.statistics.as_ref().map(statistics)),
    ])
}

/// The record of a file that could not be read.
pub(crate) fn failure(path: &str, cause: &str) -> Json {
    json!({ "reportFormat": FORMAT, "path": path, "error": cause })
}

/// Members with no value are left out.
fn object<const N: usize>(members: [(&'static str, Option<Json>); N]) -> Json {
    members
        .into_iter()
        .filter_map(|(name, value)| Some((name, value?)))
        .collect()
}

pub(super) fn identity(identity: &Identity) -> Json {
    let identifiers = identity
        .identifiers
        .iter()
        .map(|id| (id.kind.as_str(), id.value.as_str()));
    object([
        ("format", Some(identity.format().into())),
        ("mimeType", Some(identity.mime_type().into())),
        (
            "version",
            identity
                .version
                .value()
                .map(|version| version.as_str().into()),
        ),
        ("puid", identity.puid().map(Json::from)),
        ("externalIdentifiers", Some(identifiers.collect())),
        ("basis", identity.basis.map(|basis| basis.name().into())),
        ("evidence", identity.evidence().map(Json::from)),
        (
            "tools",
            Some(identity.tools.iter().map(|tool| tool.name()).collect()),
        ),
    ])
}

pub(super) fn finding(finding: &Finding) -> Json {
    object([
        ("code", Some(finding.code().into())),
        ("severity", Some(finding.severity().name().into())),
        (
            "impact",
            finding.impact().map(|impact| impact.name().into()),
        ),
        ("offset", finding.offset().map(Json::from)),
        ("text", Some(finding.text().into())),
        ("tool", finding.tool().map(|tool| tool.name().into())),
    ])
}

/// Each field holds the value that takes precedence; here is every side of each disagreement, as FITS XML spells it.
fn conflicts(report: &FitsOutput) -> Json {
    let mut elements = report.file_info.elements();
    elements.extend(report.file_status.elements());
    elements.extend(
        report
            .metadata
            .iter()
            .flat_map(|genre| genre.element().children),
    );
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

pub(super) fn element(node: &Element) -> Json {
    let attributes = node
        .attributes
        .iter()
        .map(|(name, value)| (name.as_ref(), value.as_ref()));
    object([
        ("name", Some(node.name().into())),
        (
            "attributes",
            (!node.attributes.is_empty()).then(|| attributes.collect()),
        ),
        (
            "text",
            (!node.text.is_empty()).then(|| node.content().into()),
        ),
        (
            "children",
            (!node.children.is_empty()).then(|| node.children.iter().map(element).collect()),
        ),
    ])
}

fn statistics(statistics: &Statistics) -> Json {
    let ran = statistics
        .tools
        .iter()
        .filter_map(|(tool, outcome)| match outcome {
            Outcome::Ran(time) => Some((tool.name(), time.as_secs_f64())),
            _ => None,
        });
    let failed = statistics
        .tools
        .iter()
        .filter(|(_, outcome)| *outcome == Outcome::Failed)
        .map(|(tool, _)| tool.name());
    json!({ "seconds": statistics.total.as_secs_f64(), "ran": ran.collect::<Json>(), "failed": failed.collect::<Json>() })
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
