//! A report as a PREMIS 3 object, its events and their agent.

use crate::write::xml::Vocabulary;
use crate::{Element, FitsOutput, Severity, VERSION, Verdict};

pub(super) const PREMIS: Vocabulary = Vocabulary {
    prefix: "premis",
    namespace: "http://www.loc.gov/premis/v3",
};

/// How events name the agent.
fn agent_identifier(name: &str) -> Option<Element> {
    identifier(name, "software", &format!("fits {VERSION}"))
}

/// This program, which carries out every event.
pub(super) fn agent() -> Element {
    let parts = [
        agent_identifier("agentIdentifier"),
        text("agentName", "fits"),
        text("agentType", "software"),
        text("agentVersion", VERSION),
    ];
    PREMIS.root("agent", parts).attribute("version", "3.0")
}

/// One file of the package.
pub(super) struct Subject<'a> {
    /// Its ID in the `fileSec`.
    pub id: &'a str,
    pub path: &'a str,
    pub report: &'a FitsOutput,
}

fn text(name: &str, value: impl ToString) -> Option<Element> {
    PREMIS.value(name, Some(value))
}

fn identifier(name: &str, kind: &str, value: &str) -> Option<Element> {
    PREMIS.group(
        name,
        [
            text(&format!("{name}Type"), kind),
            text(&format!("{name}Value"), value),
        ],
    )
}

impl Subject<'_> {
    fn event_id(&self, kind: &str) -> String {
        format!("{}-{kind}", self.id)
    }

    pub(super) fn object(&self) -> Element {
        let (identity, info) = (self.report.identity(), self.report.file_info());
        let fixities = self.report.checksums().map(|(algorithm, digest)| {
            PREMIS.group(
                "fixity",
                [
                    text("messageDigestAlgorithm", algorithm.label()),
                    text("messageDigest", digest),
                ],
            )
        });
        let designation = [
            text("formatName", identity.format()),
            PREMIS.value("formatVersion", identity.version().value()),
        ];
        let registry = |puid| {
            PREMIS.group(
                "formatRegistry",
                [
                    text("formatRegistryName", "PRONOM"),
                    text("formatRegistryKey", puid),
                ],
            )
        };
        let application = [
            PREMIS.value(
                "creatingApplicationName",
                info.creating_application_name.value(),
            ),
            PREMIS.value(
                "creatingApplicationVersion",
                info.creating_application_version.value(),
            ),
            PREMIS.value("dateCreatedByApplication", info.created.value()),
        ];
        let facts = [
            PREMIS.value("size", info.size.value()),
            PREMIS.group(
                "format",
                [
                    PREMIS.group("formatDesignation", designation),
                    identity.puid().and_then(registry),
                ],
            ),
            PREMIS.group("creatingApplication", application),
        ];
        let parts = [
            identifier("objectIdentifier", "local", self.id),
            PREMIS.group("objectCharacteristics", fixities.chain(facts)),
            text("originalName", self.path),
            self.report.checksums().next().and_then(|_| {
                identifier("linkingEventIdentifier", "local", &self.event_id("digest"))
            }),
            identifier(
                "linkingEventIdentifier",
                "local",
                &self.event_id("identification"),
            ),
            identifier(
                "linkingEventIdentifier",
                "local",
                &self.event_id("validation"),
            ),
        ];
        PREMIS
            .root("object", parts)
            .attribute("xsi:type", "premis:file")
            .attribute("version", "3.0")
    }

    pub(super) fn events(&self) -> impl Iterator<Item = Element> + use<> {
        let identity = self.report.identity();
        let identified = if identity.basis().is_some() {
            "identified"
        } else {
            "not identified"
        };
        let named = format!(
            "{} {}",
            identity.format(),
            identity.puid().unwrap_or_default()
        );
        let verdict = match self.report.verdict() {
            Verdict::Sound => "pass",
            Verdict::Damaged => "fail",
            Verdict::NotChecked => "not checked",
        };
        let findings = self
            .report
            .findings()
            .iter()
            .filter(|finding| finding.severity() > Severity::Info);
        let examination = [
            self.event(
                "identification",
                "format identification",
                identified,
                [named.trim_end()],
            ),
            self.event("validation", "validation", verdict, findings),
        ];
        self.digest_event().into_iter().chain(examination)
    }

    /// There is none where no digest was taken.
    fn digest_event(&self) -> Option<Element> {
        let digests: Vec<_> = self
            .report
            .checksums()
            .map(|(algorithm, digest)| format!("{} {digest}", algorithm.label()))
            .collect();
        (!digests.is_empty())
            .then(|| self.event("digest", "message digest calculation", "success", digests))
    }

    fn event(
        &self,
        kind: &str,
        label: &str,
        outcome: &str,
        notes: impl IntoIterator<Item = impl ToString>,
    ) -> Element {
        let details = notes
            .into_iter()
            .map(|note| PREMIS.group("eventOutcomeDetail", [text("eventOutcomeDetailNote", note)]));
        let parts = [
            identifier("eventIdentifier", "local", &self.event_id(kind)),
            text("eventType", label),
            text("eventDateTime", self.report.timestamp()),
            PREMIS.group(
                "eventOutcomeInformation",
                [text("eventOutcome", outcome)].into_iter().chain(details),
            ),
            agent_identifier("linkingAgentIdentifier"),
            identifier("linkingObjectIdentifier", "local", self.id),
        ];
        PREMIS.root("event", parts).attribute("version", "3.0")
    }
}
