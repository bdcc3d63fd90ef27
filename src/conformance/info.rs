//! What a checker says of itself: PREFORMA's `ConformanceCheckerInfo`.

use super::errors::unknown_configuration;
use super::render::leaf;
use crate::Error;
use crate::model::Element;
use crate::write::xml;

const NAMESPACE: &str = "http://www.preforma-project.eu/interoperability";
const ROOT: &str = "ConformanceCheckerInfo";
/// What stands for the configuration of a checker that has none selected.
pub(super) const NO_CONFIGURATION: &str = "default";

/// The names of the built-in checkers.
pub(super) const TIFF_CHECKER: &str = "Tiff";
pub(super) const PDF_CHECKER: &str = "Pdf";
pub(super) const VIDEO_CHECKER: &str = "Video";

/// The root of a document of PREFORMA's schema. Its children are in no namespace.
pub(super) fn preforma_root(name: &str) -> Element {
    Element::new(format!("tns:{name}")).attribute("xmlns:tns", NAMESPACE)
}

/// Bytes that a file of some format has at a fixed place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MagicNumber {
    /// From the start of the file.
    pub offset: u32,
    /// The bytes.
    pub signature: Vec<u8>,
}

impl MagicNumber {
    /// `signature` at `offset`.
    pub fn new(offset: u32, signature: impl Into<Vec<u8>>) -> Self {
        Self {
            offset,
            signature: signature.into(),
        }
    }

    fn hex(&self) -> String {
        self.signature
            .iter()
            .map(|byte| format!("{byte:02X}"))
            .collect()
    }
}

/// Reads hexadecimal digits, after `OFFSET:` where that is not 0: `25504446` or `4:66 74 79 70`.
impl std::str::FromStr for MagicNumber {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (offset, hex) = text.split_once(':').unwrap_or(("0", text));
        let digits: Option<Vec<u32>> = hex
            .chars()
            .filter(|c| !c.is_whitespace())
            .map(|c| c.to_digit(16))
            .collect();
        match (offset.trim().parse(), digits) {
            (Ok(offset), Some(digits)) if !digits.is_empty() && digits.len() % 2 == 0 => {
                Ok(Self::new(
                    offset,
                    Vec::from_iter(digits.chunks(2).map(|pair| (pair[0] * 16 + pair[1]) as u8)),
                ))
            }
            _ => Err(Error::invalid(format!(
                "'{text}' is not pairs of hexadecimal digits, with or without 'OFFSET:'"
            ))),
        }
    }
}

/// The inverse of `FromStr`.
impl std::fmt::Display for MagicNumber {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{}", self.offset, self.hex())
    }
}

/// One way of checking that a checker offers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Configuration {
    /// What a [`Request`](super::Request) names.
    pub name: String,
    /// The standard that it applies.
    pub description: String,
}

impl Configuration {
    /// A configuration from its name and standard.
    pub fn new(name: impl Into<String>, description: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            description: description.into(),
        }
    }
}

/// A checker's description. Start from `CheckerInfo::default()` and fill in what you know.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CheckerInfo {
    /// Its name.
    pub name: String,
    /// Who wrote it.
    pub author: String,
    /// Three numbers, such as `1.0.2`.
    pub version: String,
    /// Who publishes it.
    pub company: String,
    /// The MIME types that it takes; `video/*` stands for a whole kind.
    pub media_types: Vec<String>,
    /// The extensions of those formats, without the dot.
    pub extensions: Vec<String>,
    /// It takes a file that has any one of these.
    pub magic_numbers: Vec<MagicNumber>,
    /// Its configurations. When none is listed, any name is passed on to it.
    pub configurations: Vec<Configuration>,
    /// The configuration that applies when a request names none.
    pub selected: Option<String>,
}

impl CheckerInfo {
    /// The configuration of a name in any letter case.
    pub(super) fn configuration(&self, name: &str) -> Option<&Configuration> {
        self.configurations
            .iter()
            .find(|configuration| configuration.name.eq_ignore_ascii_case(name))
    }

    /// The checker's own spelling of a configuration. One that lists none takes any name.
    pub(super) fn resolve(&self, name: &str) -> Result<String, Error> {
        match self.configuration(name) {
            Some(configuration) => Ok(configuration.name.clone()),
            None if self.configurations.is_empty() => Ok(name.to_owned()),
            None => Err(unknown_configuration(
                name,
                self.configurations
                    .iter()
                    .map(|configuration| &*configuration.name),
            )),
        }
    }

    /// A `ConformanceCheckerInfo` document.
    ///
    /// The schema has room for one configuration, so that is the selected one, and all are listed as standards.
    /// It also demands one entry in each list: an empty entry stands for none.
    pub fn to_xml(&self) -> String {
        let (blank_magic, blank_configuration) =
            (MagicNumber::new(0, []), Configuration::new("", ""));
        let magic_numbers = or_blank(&self.magic_numbers, &blank_magic).map(|magic| {
            Element::new("MagicNumber")
                .with([leaf("offset", magic.offset), leaf("signature", magic.hex())])
        });
        let standards = or_blank(&self.configurations, &blank_configuration).map(|standard| {
            let iso = standard
                .description
                .split_once("ISO ")
                .and_then(|(_, rest)| rest.split([' ', ',', ')']).next());
            let parts = [
                ("name", &*standard.name),
                ("ISO", iso.unwrap_or_default()),
                ("description", &standard.description),
            ];
            Element::new("standard").with(parts.map(|(name, text)| leaf(name, text)))
        });
        let selected = self.selected.as_deref().unwrap_or(NO_CONFIGURATION);
        let description = self
            .configuration(selected)
            .map_or("", |configuration| &configuration.description);
        let configuration = Element::new("configuration")
            .with([leaf("name", selected), leaf("description", description)]);
        xml::document(
            &preforma_root(ROOT).with([
                leaf("name", &self.name),
                leaf("author", &self.author),
                leaf("version", three_numbers(&self.version)),
                leaf("company", &self.company),
                leaf("media_type", self.media_types.join(" ")),
                Element::new("extensions").with(
                    or_blank(&self.extensions, &String::new())
                        .map(|extension| leaf("extension", extension)),
                ),
                Element::new("magicNumbers").with(magic_numbers),
                Element::new("implementationChecker")
                    .child(Element::new("standards").with(standards)),
                Element::new("configurations").child(configuration),
            ]),
        )
    }

    /// Reads a `ConformanceCheckerInfo`, in either of the namespaces that the specification uses.
    pub(super) fn from_element(root: &Element) -> Option<Self> {
        let text = |parent: &Element, name| {
            parent
                .find(name)
                .map_or("", Element::content)
                .trim()
                .to_owned()
        };
        let list = |name| root.find(name).map_or(&[][..], Element::children).iter();
        let described = |element: &Element| {
            Configuration::new(text(element, "name"), text(element, "description"))
        };
        let magic = |element: &Element| {
            format!("{}:{}", text(element, "offset"), text(element, "signature"))
                .parse()
                .ok()
        };
        let selected = list("configurations")
            .map(described)
            .find(|configuration| configuration.name != NO_CONFIGURATION);
        let standards = list("implementationChecker")
            .flat_map(Element::children)
            .map(described);
        let mut info = Self {
            name: text(root, "name"),
            author: text(root, "author"),
            version: text(root, "version"),
            company: text(root, "company"),
            media_types: text(root, "media_type")
                .split_whitespace()
                .map(str::to_owned)
                .collect(),
            extensions: list("extensions")
                .map(|element| element.content().trim().to_owned())
                .collect(),
            magic_numbers: list("magicNumbers").filter_map(magic).collect(),
            configurations: standards
                .filter(|configuration| !configuration.name.is_empty())
                .collect(),
            selected: selected
                .as_ref()
                .map(|configuration| configuration.name.clone()),
        };
        info.extensions.retain(|extension| !extension.is_empty());
        info.configurations.extend(
            selected.filter(|configuration| info.configuration(&configuration.name).is_none()),
        );
        (root.local_name() == ROOT).then_some(info)
    }

    /// Takes over the files and configurations of another checker of the same shell.
    pub(super) fn absorb(&mut self, other: Self) {
        self.media_types.extend(other.media_types);
        self.extensions.extend(other.extensions);
        self.magic_numbers.extend(other.magic_numbers);
        for configuration in other.configurations {
            if self.configuration(&configuration.name).is_none() {
                self.configurations.push(configuration);
            }
        }
    }
}

fn or_blank<'a, T>(items: &'a [T], blank: &'a T) -> impl Iterator<Item = &'a T> {
    items.iter().chain(items.is_empty().then_some(blank))
}

/// The schema takes no other kind of version.
fn three_numbers(version: &str) -> String {
    let numbers = version
        .split(|c: char| !c.is_ascii_digit())
        .filter(|number| !number.is_empty());
    Vec::from_iter(numbers.chain(["0"; 3]).take(3)).join(".")
}
