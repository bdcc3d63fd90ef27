//! `fits-pronom`: one format and one PUID, from container entries, else byte signatures, else the
//! extension.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::PathBuf;

use super::magic;
use crate::formats::exceptions::{Correction, GENERIC_EXTENSIONS, correction};
use crate::formats::{self, Format, puids};
use crate::model::{Basis, Element, Identity, ToolOutput};
use crate::parse::pronom::{ContainerRules, Hit, Record, Registry};
use crate::tool::{Input, Stage, Tool};
use crate::{Error, VERSION};

/// Bytes searched at each end of a file.
const DEFAULT_WINDOW: u64 = 1 << 20;

/// A signature of so few bytes can begin an ordinary sentence.
const WEAK_BYTES: u32 = 5;

/// What the builder has been told about identification.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub signatures: Option<PathBuf>,
    pub container_signatures: Option<PathBuf>,
    pub window: Option<u64>,
    pub windows_by_extension: BTreeMap<String, u64>,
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
        let (registry, rules) = (
            settings.signatures.as_deref(),
            settings.container_signatures.as_deref(),
        );
        Ok(Self {
            registry: registry.map_or_else(|| Ok(Registry::built_in()), Registry::load)?,
            rules: rules.map_or_else(|| Ok(ContainerRules::built_in()), ContainerRules::load)?,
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
        let findable =
            self.rules.covers(format.puid) || formats::with_extension(input.extension).is_some();
        let belied = format.mime_type.starts_with("text/") && !input.is_text();
        let evidence = format!("extension .{}", input.extension);
        let hit = Hit {
            format,
            evidence,
            anchored: false,
            weight: 0,
        };
        (!findable && !belied && !GENERIC_EXTENSIONS.contains(&input.extension)).then_some(hit)
    }
}

impl Tool for Pronom {
    fn name(&self) -> &str {
        "fits-pronom"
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

fn suits(hit: &Hit, input: &Input) -> bool {
    hit.format
        .extensions()
        .any(|extension| extension == input.extension)
}

fn ours(format: &Record) -> Option<&'static Format> {
    Format::named(puids::identity_of(format.name, format.mime_type).format())
}

/// Whether the bytes match by accident. An extension that agrees is taken to show that they do not.
fn is_chance(hit: &Hit, input: &Input) -> bool {
    // A few bytes somewhere in a damaged movie do not make it another format.
    (!hit.anchored && begins_as_another(input, &hit.format))
        || (!suits(hit, input)
            && input.source.len() > WEAK_BYTES.into()
            && is_only_text(hit, input))
}

/// Whether the file is text that happens to match: text that begins `MZ` is no program.
fn is_only_text(hit: &Hit, input: &Input) -> bool {
    let is_weak =
        hit.anchored && hit.weight <= WEAK_BYTES && !hit.format.mime_type.starts_with("text/");
    input.is_text()
        && match ours(&hit.format) {
            Some(format) if !format.can_look_like_text() => true,
            // Early artwork is PostScript.
            Some(format) if format == &formats::ILLUSTRATOR => false,
            // A PDF can be all ASCII, but a text about PDF has no objects.
            Some(format) if format.is_a(&formats::PDF) => {
                memchr::memmem::find(input.head, b" obj").is_none()
            }
            _ => is_weak,
        }
}

fn begins_as_another(input: &Input, format: &Record) -> bool {
    let begun = magic::recognise(input).and_then(|identity| Format::named(identity.format()));
    begun.is_some_and(|begun| ours(format).is_none_or(|matched| !matched.is_a(begun)))
}

/// A few bytes that nothing else bears out yield to a parser: damage to the start of a file can
/// make any of them.
fn is_mere_magic(hit: &Hit, input: &Input) -> bool {
    hit.weight <= WEAK_BYTES
        && !suits(hit, input)
        && ours(&hit.format).is_none()
        && !input.is_text()
        && magic::recognise(input).is_none()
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
