//! The `signature` of an extension: which files and resources it is for.

use roxmltree::Node;

use super::{attribute, choose, expect_only, text_of};
use crate::Error;
use crate::conformance::MagicNumber;
use crate::conformance::subject::{Subject, type_matches};
use crate::parse::xml_tree::error_at;
use crate::parse::xmp::{Property, Value, Xmp};

/// Uniform Type Identifiers, with the MIME types that conform to each.
const TYPE_IDENTIFIERS: [(&str, &[&str]); 32] = [
    (
        "public.data",
        &[
            "application/*",
            "audio/*",
            "font/*",
            "image/*",
            "inode/*",
            "model/*",
            "text/*",
            "video/*",
        ],
    ),
    ("public.image", &["image/*"]),
    ("public.jpeg", &["image/jpeg"]),
    ("public.jpeg-2000", &["image/jp2", "image/jpx", "image/j2c"]),
    ("public.png", &["image/png"]),
    ("public.tiff", &["image/tiff"]),
    ("public.heif", &["image/heif", "image/heic"]),
    ("public.svg-image", &["image/svg+xml"]),
    ("com.compuserve.gif", &["image/gif"]),
    ("com.microsoft.bmp", &["image/bmp"]),
    ("com.adobe.pdf", &["application/pdf"]),
    (
        "com.apple.colorsync-profile",
        &["application/vnd.iccprofile"],
    ),
    ("public.font", &["font/*", "application/x-font-type1"]),
    ("public.truetype-ttf-font", &["font/ttf"]),
    ("public.opentype-font", &["font/otf"]),
    ("com.adobe.postscript-font", &["application/x-font-type1"]),
    (
        "public.text",
        &["text/*", "application/xml", "application/json"],
    ),
    ("public.plain-text", &["text/plain"]),
    ("public.xml", &["text/xml", "application/xml"]),
    ("public.html", &["text/html"]),
    ("public.json", &["application/json"]),
    ("public.comma-separated-values-text", &["text/csv"]),
    ("public.zip-archive", &["application/zip"]),
    ("public.audio", &["audio/*"]),
    ("public.mp3", &["audio/mpeg"]),
    ("public.aiff-audio", &["audio/x-aiff"]),
    ("com.microsoft.waveform-audio", &["audio/x-wave"]),
    ("public.movie", &["video/*", "application/mxf"]),
    ("public.mpeg-4", &["video/mp4"]),
    ("public.avi", &["video/x-msvideo"]),
    ("com.apple.quicktime-movie", &["video/quicktime"]),
    ("org.matroska.mkv", &["video/x-matroska"]),
];

/// Namespaces that a policy means by their usual prefix, whichever a file gives them.
const PREFIXES: [(&str, &str); 4] = [
    ("pdfaid", crate::parse::xmp::ns::PDFA_ID),
    ("pdfuaid", "http://www.aiim.org/pdfua/ns/id/"),
    ("dc", crate::parse::xmp::ns::DC),
    ("xmp", crate::parse::xmp::ns::XMP),
];

#[derive(Clone, Copy)]
enum Kind {
    Hex,
    /// Text in an encoding whose bytes are the code points up to this one.
    Text(u8),
    Xmp,
    Extension,
    TypeIdentifier,
    MediaType,
}

const KINDS: [(&str, Kind); 8] = [
    ("hex", Kind::Hex),
    ("ascii", Kind::Text(0x7F)),
    ("iso8859-1", Kind::Text(0xFF)),
    ("iso-8859-1", Kind::Text(0xFF)),
    ("xmp", Kind::Xmp),
    ("fext", Kind::Extension),
    ("uti", Kind::TypeIdentifier),
    ("mime", Kind::MediaType),
];

#[derive(Debug)]
pub(super) enum Signature {
    Bytes(MagicNumber),
    Extension(String),
    MediaTypes(Vec<String>),
    /// All must hold.
    Xmp(Vec<XmpTest>),
}

#[derive(Debug)]
pub(super) struct XmpTest {
    prefix: String,
    name: String,
    /// Any one will do; with none, the property need only be there.
    values: Vec<String>,
}

fn alternatives(text: &str) -> impl Iterator<Item = &str> {
    text.split('|').map(str::trim).filter(|one| !one.is_empty())
}

impl Signature {
    /// One for each alternative in the element.
    pub(super) fn read(node: Node) -> Result<Vec<Self>, Error> {
        let kind = choose(
            node,
            "signature type",
            attribute(node, "type").unwrap_or_default(),
            &KINDS,
        )?;
        let signatures = if let Kind::Xmp = kind {
            let tests = Vec::from_iter(node.children().filter(Node::is_element).map(XmpTest::read));
            Vec::from_iter((!tests.is_empty()).then_some(Self::Xmp(tests)))
        } else {
            let has_offset = matches!(kind, Kind::Hex | Kind::Text(_));
            expect_only(
                node,
                &[],
                if has_offset {
                    &["type", "offset"]
                } else {
                    &["type"]
                },
            )?;
            alternatives(&text_of(node))
                .map(|text| Self::read_one(node, kind, text))
                .collect::<Result<_, _>>()?
        };
        if signatures.is_empty() {
            Err(error_at(node, "the signature is empty"))
        } else {
            Ok(signatures)
        }
    }

    fn read_one(node: Node, kind: Kind, text: &str) -> Result<Self, Error> {
        let offset = attribute(node, "offset").unwrap_or("0");
        let offset = offset
            .parse()
            .map_err(|_| error_at(node, format!("the offset '{offset}' is not a whole number")))?;
        Ok(match kind {
            Kind::Hex => {
                let magic = format!("{offset}:{}", text.replace("0x", "")).parse();
                Self::Bytes(magic.map_err(|_| {
                    error_at(node, format!("'{text}' is not pairs of hexadecimal digits"))
                })?)
            }
            Kind::Text(last) => {
                let bytes: Option<Vec<u8>> = text
                    .chars()
                    .map(|c| u8::try_from(c).ok().filter(|byte| *byte <= last))
                    .collect();
                let bytes = bytes.ok_or_else(|| {
                    error_at(
                        node,
                        format!("'{text}' has a character outside the signature's type"),
                    )
                })?;
                Self::Bytes(MagicNumber::new(offset, bytes))
            }
            Kind::Extension => Self::Extension(text.trim_start_matches(['*', '.']).to_owned()),
            Kind::TypeIdentifier => Self::MediaTypes(
                choose(node, "UTI", text, &TYPE_IDENTIFIERS)?
                    .iter()
                    .map(|listed| (*listed).to_owned())
                    .collect(),
            ),
            Kind::MediaType if text.contains('/') => Self::MediaTypes(vec![text.to_owned()]),
            Kind::MediaType | Kind::Xmp => {
                return Err(error_at(node, format!("'{text}' is not a MIME type")));
            }
        })
    }

    /// `declared` is the MIME type that a resource's host gives it. `xmp` is called only if it is needed.
    pub(super) fn matches<'x>(
        &self,
        subject: &Subject,
        declared: Option<&str>,
        xmp: impl Fn() -> Option<&'x Xmp>,
    ) -> bool {
        match self {
            Self::Bytes(magic) => subject.has_magic(magic),
            Self::Extension(extension) => subject.has_extension(extension),
            Self::MediaTypes(patterns) => {
                let mut types = declared.into_iter().chain([subject.identity().mime_type()]);
                types.any(|mime_type| {
                    patterns
                        .iter()
                        .any(|pattern| type_matches(pattern, mime_type))
                })
            }
            Self::Xmp(tests) => xmp().is_some_and(|xmp| {
                tests.iter().all(|test| {
                    xmp.properties
                        .iter()
                        .any(|property| test.holds_for(property))
                })
            }),
        }
    }
}

impl XmpTest {
    /// `<pdfaid>part:1</pdfaid>`
    fn read(node: Node) -> Self {
        let text = text_of(node);
        let (name, values) = text.split_once(':').unwrap_or((&text, ""));
        let values = alternatives(values).map(str::to_owned).collect();
        Self {
            prefix: node.tag_name().name().to_owned(),
            name: name.trim().to_owned(),
            values,
        }
    }

    fn holds_for(&self, property: &Property) -> bool {
        let in_namespace = property.prefix == self.prefix
            || PREFIXES.contains(&(&self.prefix, &property.namespace));
        let mut texts = std::iter::once(&property.value)
            .chain(property.value.items())
            .filter_map(Value::text);
        let is_wanted = |text: &str| {
            self.values
                .iter()
                .any(|value| value.eq_ignore_ascii_case(text.trim()))
        };
        in_namespace
            && property.name == self.name
            && (self.values.is_empty() || texts.any(is_wanted))
    }
}
