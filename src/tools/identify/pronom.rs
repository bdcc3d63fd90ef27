//! `fits-pronom`: one format and one PUID, from container entries, else byte signatures, else the extension.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::{Settings, magic};
use crate::formats::{self, Format, puids};
use crate::model::{Basis, Element, Identity, ToolOutput};
use crate::parse::pronom::{ContainerRules, Hit, Record, Registry};
use crate::parse::text::{Form, Units, html, looks_like_text};
use crate::tool::{Input, Stage, Tool};
use crate::{Error, VERSION};

/// Bytes searched at each end of a file.
const DEFAULT_WINDOW: u64 = 1 << 20;

/// A signature of so few bytes can begin an ordinary sentence.
const WEAK_BYTES: u32 = 5;

/// Microsoft Office's owner file, whose signatures are two small numbers, and a size that it never reaches.
const OWNER_FILE: &str = "fmt/473";
const OWNER_FILE_BYTES: u64 = 256;

/// Zoomify's signature finds every little-endian BigTIFF whose first directory follows the header.
const ZOOMIFY: &str = "fmt/898";
const BIG_TIFF: &str = "fmt/1917";

/// Extensions that programs of every kind use, whichever format PRONOM lists them for.
const GENERIC_EXTENSIONS: &[&str] = &[
    "bak", "bin", "cfg", "dat", "data", "db", "dump", "idx", "img", "lock", "log", "new", "old",
    "out", "raw", "sav", "temp", "tmp",
];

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
        let mut found = (
            Basis::Container,
            self.rules
                .identify(&self.registry, input.source, &mut input.scan()),
        );
        if found.1.is_empty() {
            found = (
                Basis::Signature,
                self.registry.identify(input.source, window),
            );
            found
                .1
                .retain(|hit| !is_chance(hit, input) && !hides_version(hit, input));
            for hit in found
                .1
                .iter_mut()
                .filter(|hit| hit.format.puid == ZOOMIFY && !suits(hit, input))
            {
                hit.format = self.registry.find(BIG_TIFF).unwrap_or(hit.format);
            }
        }
        if found.1.is_empty() {
            found = (
                Basis::Extension,
                self.by_extension(input).into_iter().collect(),
            );
        }
        found
            .1
            .sort_by_key(|hit| Reverse((hit.anchored, suits(hit, input), hit.weight)));
        if found.0 == Basis::Signature
            && found.1.first().is_some_and(|hit| is_mere_magic(hit, input))
        {
            found.0 = Basis::Magic;
        }
        found
    }

    /// Only a format that nothing could find by its content is named by its extension.
    fn by_extension(&self, input: &Input) -> Option<Hit<'_>> {
        let format = self.registry.claimed_by(input.extension)?;
        let findable = self.rules.covers(format.puid)
            || formats::ALL
                .iter()
                .any(|own| own.has_extension(input.extension));
        let belied = format.mime_type.starts_with("text/") && !looks_like_text(input.head);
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
    hit.format.extensions().any(|own| own == input.extension)
}

fn ours(format: &Record) -> Option<&'static Format> {
    Format::named(puids::identity_of(format.name, format.mime_type).format())
}

/// Text that begins `MZ` is no program, and a few bytes somewhere in a damaged movie do not make it another format.
fn is_chance(hit: &Hit, input: &Input) -> bool {
    (hit.format.puid == OWNER_FILE && input.source.len() > OWNER_FILE_BYTES)
        || (!hit.anchored && begins_as_another(input.head, &hit.format))
        || (!suits(hit, input)
            && input.source.len() > WEAK_BYTES.into()
            && is_only_text(hit, input.head))
}

/// Whether `head` is text that happens to match: a weak signature, or any of a format that is never text.
fn is_only_text(hit: &Hit, head: &[u8]) -> bool {
    let weak =
        hit.anchored && hit.weight <= WEAK_BYTES && !hit.format.mime_type.starts_with("text/");
    looks_like_text(head)
        && match ours(&hit.format) {
            // A PDF can be all ASCII, and early artwork is PostScript.
            Some(format) if format == &formats::ILLUSTRATOR => false,
            Some(format) if format.is_a(&formats::PDF) => {
                memchr::memmem::find(head, b" obj").is_none()
            }
            Some(format) if !format.is_a(&formats::TEXT) => true,
            _ => weak,
        }
}

fn begins_as_another(head: &[u8], format: &Record) -> bool {
    let begun = magic::recognise(head).and_then(|identity| Format::named(identity.format()));
    begun.is_some_and(|begun| ours(format).is_none_or(|own| !own.is_a(begun)))
}

/// PRONOM reads a page's document type only in ASCII. In UTF-16 its match would stand before the parser's exact one.
fn hides_version(hit: &Hit, input: &Input) -> bool {
    let declares_type = |form: Form| {
        form.units != Units::Bytes
            && html::first_markup(&form.outline(input.head))
                .is_some_and(|markup| markup.starts_with(b"<!") && html::opens_page(markup))
    };
    hit.format.mime_type == formats::HTML.mime_type
        && Form::of_text(input.head).is_some_and(declares_type)
}

/// A few bytes that nothing else bears out yield to a parser: damage to the start of a file can make any of them.
fn is_mere_magic(hit: &Hit, input: &Input) -> bool {
    hit.weight <= WEAK_BYTES
        && !suits(hit, input)
        && ours(&hit.format).is_none()
        && !looks_like_text(input.head)
        && magic::recognise(input.head).is_none()
}

fn identity(format: &Record) -> Identity {
    let mut identity =
        puids::identity_of(format.name, format.mime_type).with_identifier("puid", format.puid);
    identity.extensions = format
        .extensions()
        .map(|own| own.to_owned().into())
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
