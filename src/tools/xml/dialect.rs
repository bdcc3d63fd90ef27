//! The formats built on XML, told by the root element.

use crate::formats::{self, Format, puids};
use crate::model::Identity;
use crate::parse::xml::{Prolog, Tag};
use crate::tools::text::identity;

const SVG: &str = "http://www.w3.org/2000/svg";
const XHTML: &str = "http://www.w3.org/1999/xhtml";
const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
const TEI: &str = "http://www.tei-c.org/ns/1.0";
/// The formats that the root element alone tells: its name, its namespace, the format and the
/// version. A closing `*` stands for anything.
#[rustfmt::skip]
static ROOTS: &[(&str, &str, &Format, Option<&str>)] = &[
    ("kml", "http://www.opengis.net/kml/*", &formats::KML, None),
    ("kml", "http://earth.google.com/kml/*", &formats::KML, None),
    ("smil", "http://www.w3.org/*", &formats::SMIL, None),
    ("smil", "", &formats::SMIL, None),
    ("schema", "http://www.w3.org/2001/XMLSchema", &formats::XSD, None),
    ("gpx", "http://www.topografix.com/GPX/1/0", &formats::GPX, Some("1.0")),
    ("gpx", "http://www.topografix.com/GPX/1/1", &formats::GPX, Some("1.1")),
    ("plist", "", &formats::PLIST, None),
];
/// CSS's absolute units, in pixels.
const UNITS: [(&str, f64); 7] = [
    ("", 1.0),
    ("px", 1.0),
    ("in", 96.0),
    ("cm", 96.0 / 2.54),
    ("mm", 96.0 / 25.4),
    ("pt", 96.0 / 72.0),
    ("pc", 16.0),
];

#[derive(Debug, Default)]
pub(super) enum Dialect {
    #[default]
    Other,
    Svg {
        version: Option<String>,
        size: [Option<u64>; 2],
    },
    Xhtml,
    /// FITS calls it XML, so only its PUID tells it apart.
    Rdf,
    /// A format of [`ROOTS`], and its version.
    Listed(&'static Format, Option<&'static str>),
    Tei {
        version: &'static str,
        is_corpus: bool,
    },
}

impl Dialect {
    pub(super) fn of(root: &Tag) -> Self {
        match (root.name.namespace, root.name.local) {
            (SVG | "", "svg") => Self::Svg {
                version: root.attribute("version").map(str::to_owned),
                size: size(root),
            },
            (XHTML, "html") => Self::Xhtml,
            (RDF, "RDF") => Self::Rdf,
            ("", "TEI.2") => Self::Tei {
                version: "P4",
                is_corpus: false,
            },
            ("", "teiCorpus.2") => Self::Tei {
                version: "P4",
                is_corpus: true,
            },
            (TEI, "TEI") => Self::Tei {
                version: "P5",
                is_corpus: false,
            },
            (TEI, "teiCorpus") => Self::Tei {
                version: "P5",
                is_corpus: true,
            },
            (namespace, name) => Self::listed(namespace, name),
        }
    }

    fn listed(namespace: &str, name: &str) -> Self {
        let is_in = |pattern: &str| match pattern.strip_suffix('*') {
            Some(start) => namespace.starts_with(start),
            None => namespace == pattern,
        };
        let row = ROOTS
            .iter()
            .find(|(root, pattern, ..)| *root == name && is_in(pattern));
        row.map_or(Self::Other, |&(_, _, format, version)| {
            Self::Listed(format, version)
        })
    }

    pub(super) fn identity(&self, prolog: &Prolog) -> Identity {
        match self {
            // XHTML's DTD supplies the namespace where the root leaves it out.
            Self::Other if doctype_name(prolog, "XHTML").is_some() => Self::Xhtml.identity(prolog),
            Self::Other => identity(&formats::XML, Some(xml_version(prolog))),
            Self::Rdf => puids::with_variant(Self::Other.identity(prolog), "RDF"),
            Self::Listed(format, version) => identity(format, *version),
            Self::Tei {
                version,
                is_corpus: false,
            } => identity(&formats::TEI, Some(version)),
            Self::Tei {
                version,
                is_corpus: true,
            } => puids::with_variant(
                identity(&formats::TEI, Some(version)),
                &format!("{version} corpus"),
            ),
            Self::Svg { version, .. } => identity(
                &formats::SVG,
                version.as_deref().or(doctype_name(prolog, "SVG")),
            ),
            Self::Xhtml => {
                let first_word =
                    doctype_name(prolog, "XHTML").and_then(|name| name.split(' ').next());
                identity(
                    &formats::XHTML,
                    first_word.filter(|word| word.starts_with("1.")),
                )
            }
        }
    }
}

/// A document with no declaration is XML 1.0.
pub(super) fn xml_version(prolog: &Prolog) -> &str {
    prolog.declaration.version.as_deref().unwrap_or("1.0")
}

/// What follows `language` in a public identifier such as `-//W3C//DTD SVG 1.1//EN`.
fn doctype_name<'p>(prolog: &'p Prolog, language: &str) -> Option<&'p str> {
    let description = prolog
        .doctype
        .as_ref()?
        .public
        .as_deref()?
        .split("//")
        .nth(2)?;
    description
        .strip_prefix("DTD ")?
        .strip_prefix(language)?
        .strip_prefix(' ')
}

/// The width and height in pixels. What the root leaves open is taken from its view box.
fn size(root: &Tag) -> [Option<u64>; 2] {
    let numbers = root
        .attribute("viewBox")
        .unwrap_or_default()
        .split([' ', ','])
        .filter(|word| !word.is_empty());
    let view = match numbers.map(pixels).take(5).collect::<Vec<_>>()[..] {
        [_, _, Some(width), Some(height)] => Some((width, height)),
        _ => None,
    };
    let sides = match (
        root.attribute("width").and_then(pixels),
        root.attribute("height").and_then(pixels),
        view,
    ) {
        (None, None, Some((width, height))) => [Some(width), Some(height)],
        (Some(width), None, Some((across, down))) => [Some(width), Some(width * down / across)],
        (None, Some(height), Some((across, down))) => [Some(height * across / down), Some(height)],
        (width, height, _) => [width, height],
    };
    sides.map(|side| {
        side.filter(|side| (0.5..=f64::from(u32::MAX)).contains(side))
            .map(|side| side.round() as u64)
    })
}

fn pixels(length: &str) -> Option<f64> {
    let in_unit = |(unit, scale): &(&str, f64)| {
        Some(length.trim().strip_suffix(unit)?.parse::<f64>().ok()? * scale)
    };
    UNITS
        .iter()
        .find_map(in_unit)
        .filter(|pixels| *pixels > 0.0)
}
