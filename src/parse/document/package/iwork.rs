//! Apple's Pages, Numbers and Keynote. Up to iWork '09 a document is one XML part, with its
//! properties in it. Later ones are in an unpublished binary form, and only their slides are
//! counted.

use super::parts::{Field, Parts};
use crate::model::DateTime;
use crate::parse::container::zip::{Archive, Entry};
use crate::parse::document::Properties;
use crate::parse::xml::Tag;
use crate::source::Scan;

pub(super) const XML_INDEXES: [&str; 2] = ["index.xml", "index.apxl"];
pub(super) const BINARY_INDEX: &str = "index/document.iwa";
const NAMESPACES: &str = "http://developer.apple.com/namespaces/";

/// Many other archives have an `index.xml`.
pub(super) fn is_index(archive: &Archive, entry: &Entry, scan: &mut Scan) -> bool {
    const ROOT_TAG_WITHIN: usize = 512;
    let start = archive.read_start(entry, ROOT_TAG_WITHIN, scan);
    start.is_ok_and(|start| memchr::memmem::find(&start, NAMESPACES.as_bytes()).is_some())
}

pub(super) fn read(parts: &mut Parts, properties: &mut Properties, scan: &mut Scan) {
    let keys = parts.keys();
    let is_slide = |key: &&String| key.starts_with("index/slide") && key.ends_with(".iwa");
    let mut index = Index {
        slides: keys.iter().filter(is_slide).count() as u64,
        ..Index::default()
    };
    for name in XML_INDEXES {
        parts.fields(name, scan, |field| match field {
            Field::Start(tag) => index.take_tag(tag, properties),
            Field::Text(name, _) => index.in_metadata &= name.local != "metadata",
        });
    }
    properties.pages = (index.slides > 0).then_some(index.slides);
}

/// An element names a property, and the next one with a value gives it.
#[derive(Default)]
struct Index {
    in_metadata: bool,
    property: String,
    slides: u64,
}

impl Index {
    fn take_tag(&mut self, tag: Tag, properties: &mut Properties) {
        match tag.name.local {
            _ if tag.depth() == 1 => properties
                .application
                .offer(application(tag.name.namespace)),
            "string" => self.take_value(tag.attribute_named("string"), properties),
            "date" => self.take_value(tag.attribute_named("val"), properties),
            "array" => {}
            local => {
                self.in_metadata |= local == "metadata";
                self.slides += u64::from(local == "slide");
                local.clone_into(&mut self.property);
            }
        }
    }

    fn take_value(&self, value: Option<&str>, properties: &mut Properties) {
        match (self.property.as_str(), self.in_metadata) {
            ("title", true) => properties.title.offer(value),
            ("authors", true) => properties.author.offer(value),
            ("comment", true) => properties.description.offer(value),
            // A new document has this in place of a notice.
            ("copyright", true) if value != Some("(c)") => properties.rights.offer(value),
            ("fontName", _) => properties.add_font(value.unwrap_or_default()),
            ("SLCreationDateProperty", _) => properties.created = value.and_then(DateTime::parse),
            ("SLLastModifiedDateProperty", _) => {
                properties.modified = value.and_then(DateTime::parse);
            }
            _ => {}
        }
    }
}

fn application(namespace: &str) -> Option<&'static str> {
    match namespace.strip_prefix(NAMESPACES)? {
        "sl" => Some("Pages"),
        "ls" => Some("Numbers"),
        "keynote2" => Some("Keynote"),
        _ => None,
    }
}
