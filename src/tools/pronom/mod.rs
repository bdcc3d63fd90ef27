//! `fits-pronom`: one format and one PUID, from container entries, else byte signatures, else the
//! extension.

mod chance;

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::PathBuf;

use chance::{is_chance, is_mere_magic, suits};

use crate::formats::exceptions::{Correction, GENERIC_EXTENSIONS, correction};
use crate::formats::{self, puids};
use crate::model::{Basis, Element, Identity, ToolOutput};
use crate::parse::pronom::{ContainerRules, Hit, Record, Registry};
use crate::tool::{Input, Stage, Tool};
use crate::{Error, VERSION};

pub(super) const NAME: &str = "fits-pronom";
/// Bytes searched at each end of a file.
const DEFAULT_WINDOW: u64 = 1 << 20;

/// What the builder has been told about identification.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub signatures: Option<PathBuf>,
    pub container_signatures: Option<PathBuf>,
    /// The folder whose files serve where none is named.
    pub installed: Option<PathBuf>,
    pub window: Option<u64>,
    pub windows_by_extension: BTreeMap<String, u64>,
}

impl Settings {
    /// The size up to which the search reads most of any file: some common signatures lie 100 kB in.
    pub(crate) fn mostly_searched(&self) -> u64 {
        self.window.unwrap_or(DEFAULT_WINDOW).min(256 << 10)
    }
}

pub(super) struct Pronom {
    registry: Registry,
    rules: ContainerRules,
    window: u64,
    windows_by_extension: BTreeMap<String, u64>,
}

impl Pronom {
    pub(super) fn new(settings: &Settings) -> Result<Self, Error> {
        if settings
            .window
            .iter()
            .chain(settings.windows_by_extension.values())
            .any(|bytes| *bytes == 0)
        {
            return Err(Error::invalid(
                "a scan window of 0 bytes would identify nothing",
            ));
        }
        let installed = settings.installed.as_deref();
        Ok(Self {
            registry: Registry::load(settings.signatures.as_deref(), installed)?,
            rules: ContainerRules::load(settings.container_signatures.as_deref(), installed)?,
            window: settings.window.unwrap_or(DEFAULT_WINDOW),
            windows_by_extension: settings.windows_by_extension.clone(),
        })
    }

    /// The matches of the best kind that there is, the best first.
    fn hits(&self, input: &Input, window: u64) -> (Basis, Vec<Hit<'_>>) {
        let mut basis = Basis::Container;
        let mut hits = self
            .rules
            .identify(&self.registry, input.source, &mut input.scan());
        if hits.is_empty() {
            let matched = self.registry.identify(input.source, window).into_iter();
            let credible = matched.filter(|hit| !is_chance(hit, input));
            (basis, hits) = (
                Basis::Signature,
                credible
                    .filter_map(|hit| self.corrected(hit, input))
                    .collect(),
            );
        }
        if hits.is_empty() {
            (basis, hits) = (
                Basis::Extension,
                self.by_extension(input).into_iter().collect(),
            );
        }
        hits.sort_by_key(|hit| Reverse((hit.anchored, suits(hit, input), hit.weight)));
        if basis == Basis::Signature && is_mere_magic(&hits[0], input) {
            basis = Basis::Magic;
        }
        (basis, hits)
    }

    fn corrected<'a>(&'a self, hit: Hit<'a>, input: &Input) -> Option<Hit<'a>> {
        match correction(hit.format.puid) {
            Some(Correction::AtMost(bytes)) if input.source.len() > *bytes => None,
            Some(Correction::UnlessNamed(other)) if !suits(&hit, input) => Some(Hit {
                format: self.registry.find(other).unwrap_or(hit.format),
                ..hit
            }),
            _ => Some(hit),
        }
    }

    /// Only a format that nothing could find by its content is named by its extension.
    fn by_extension(&self, input: &Input) -> Option<Hit<'_>> {
        let format = self.registry.claimed_by(input.extension)?;
        let findable = self.rules.puids().any(|puid| puid == format.puid)
            || formats::with_extension(input.extension).is_some();
        let belied = format.mime_type.starts_with("text/") && !input.is_text();
        let evidence = format!("extension .{}", input.extension);
        let hit = Hit {
            format,
            evidence,
            anchored: false,
            weight: 0,
            scattered: false,
        };
        (!findable && !belied && !GENERIC_EXTENSIONS.contains(&input.extension)).then_some(hit)
    }
}

impl Tool for Pronom {
    fn name(&self) -> &str {
        NAME
    }

    fn version(&self) -> &str {
        VERSION
    }

    fn stage(&self) -> Stage {
        Stage::Identify
    }

    fn accepts(&self, input: &Input) -> bool {
        !input.source.is_empty()
    }

    fn examine(&self, input: &Input) -> Result<ToolOutput, Error> {
        let window = self
            .windows_by_extension
            .get(input.extension)
            .copied()
            .unwrap_or(self.window);
        let (basis, hits) = self.hits(input, window);
        let identity = hits
            .first()
            .map(|hit| identity(&hit.format).with_basis(basis, &hit.evidence));
        let note = Element::new("pronom")
            .attribute("signatures", self.registry.label())
            .attribute("containerSignatures", self.rules.label())
            .attribute("scanWindow", window);
        let notes = vec![note.with(hits.iter().map(|hit| match_note(hit, basis)))];
        Ok(ToolOutput {
            identity,
            notes,
            ..ToolOutput::default()
        })
    }
}

fn identity(format: &Record) -> Identity {
    let mut identity =
        puids::identity_of(format.name, format.mime_type).with_identifier("puid", format.puid);
    identity.extensions = format
        .extensions()
        .map(|extension| extension.to_owned().into())
        .collect();
    let version = puids::version_of(identity.format(), format.version);
    if version.is_empty() {
        identity
    } else {
        identity.with_version(version)
    }
}

/// A match in the registry's own words.
fn match_note(hit: &Hit, basis: Basis) -> Element {
    Element::new("match")
        .attribute("puid", hit.format.puid)
        .attribute("name", hit.format.name)
        .optional(
            "version",
            Some(hit.format.version).filter(|version| !version.is_empty()),
        )
        .attribute("basis", basis.name())
        .text(&hit.evidence)
}
