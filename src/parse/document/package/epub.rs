//! EPUB 2 and 3: the container, the package document, and the well-formedness of the chapters.

use std::collections::BTreeMap;

use super::MIMETYPE;
use super::parts::{Field, Need, Parts, resolve};
use crate::model::DateTime;
use crate::parse::document::binary::encrypted;
use crate::parse::document::{Properties, Protection, pictures};
use crate::parse::xml::Tag;
use crate::source::Scan;

pub(super) const CONTAINER: &str = "META-INF/container.xml";
const ENCRYPTION: &str = "META-INF/encryption.xml";
const PACKAGE_TYPE: &str = "application/oebps-package+xml";
/// With a version after it.
const DUBLIN_CORE: &str = "http://purl.org/dc/elements/";
const XHTML: &str = "application/xhtml+xml";
const CONTENTS_TYPE: &str = "application/x-dtbncx+xml";
/// These mask embedded fonts, and keep nothing from a reader.
const OBFUSCATIONS: [&str; 2] = [
    "http://www.idpf.org/2008/embedding",
    "http://ns.adobe.com/pdf/enc#RC",
];
const LONGEST_LIST: usize = 16 << 10;

#[derive(Default)]
struct Publication {
    version: Option<String>,
    unique_identifier: String,
    /// By their ids.
    items: BTreeMap<String, Item>,
    linked_picture: Option<String>,
    links_media: bool,
    item_bytes: u64,
    spine_len: u64,
    unknown_chapter: Option<String>,
    authors: String,
    subjects: String,
    /// What the attributes of the open element say that its text is.
    meaning: Meaning,
}

struct Item {
    /// `None` for what lies outside the book.
    part: Option<String>,
    role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// XML that a reader parses.
    Markup,
    Picture,
    Other,
}

impl Role {
    fn of(media_type: &str) -> Self {
        match media_type {
            XHTML | CONTENTS_TYPE => Self::Markup,
            _ if media_type.starts_with("image/") => Self::Picture,
            _ => Self::Other,
        }
    }
}

#[derive(Clone, Copy, Default)]
enum Meaning {
    #[default]
    Plain,
    UniqueIdentifier,
    Modified,
    Producer,
}

/// Returns the version.
pub(super) fn read(
    parts: &mut Parts,
    properties: &mut Properties,
    scan: &mut Scan,
) -> Option<String> {
    parts.require(MIMETYPE, Need::Nothing, scan);
    let locked = is_locked(parts, scan);
    properties.protect(if locked {
        Protection::Rights
    } else {
        Protection::None
    });
    let name = package_document(parts, scan)?;
    let (mut publication, most) = (Publication::default(), scan.limits.block_bytes);
    let whole = parts.fields(&name, scan, |field| match field {
        Field::Start(_) if publication.item_bytes > most => {}
        Field::Start(tag) => publication.take_tag(tag, &name, properties),
        Field::Text(name, text) => publication.take_text(
            name.local,
            name.namespace.starts_with(DUBLIN_CORE),
            text,
            properties,
        ),
    });
    properties.author.offer(Some(&publication.authors));
    properties.subject.offer(Some(&publication.subjects));
    if scan
        .keep(scan.check_block(publication.item_bytes, 0))
        .is_some()
        && whole
    {
        match &publication.unknown_chapter {
            Some(id) => parts.reject(
                &name,
                &format!("has a chapter '{id}' that is not in its manifest"),
                scan,
            ),
            None if publication.spine_len == 0 => parts.reject(&name, "lists no chapters", scan),
            None => {}
        }
    }
    for Item { part, role } in publication.items.values() {
        let Some(part) = part else { continue };
        if !parts.require(part, Need::Content, scan) || !parts.thorough || locked {
            continue;
        }
        match role {
            Role::Markup => {
                parts.tags(part, scan, |tag| match tag.name.local {
                    "table" => properties.has.tables = true,
                    "a" => properties.has.hyperlinks |= tag.attribute("href").is_some(),
                    _ => {}
                });
            }
            Role::Picture => parts.check_picture(part, scan),
            Role::Other => {}
        }
    }
    if let Some(target) = &publication.linked_picture {
        pictures::report_linked(target, parts.offset(&name), scan);
    }
    if publication.links_media {
        pictures::note_linked_media(parts.offset(&name), scan);
    }
    publication.version
}

fn is_locked(parts: &mut Parts, scan: &mut Scan) -> bool {
    let mut locked = false;
    parts.tags(ENCRYPTION, scan, |tag| {
        if tag.name.local == "EncryptionMethod" {
            let algorithm = tag.attribute("Algorithm");
            locked |= algorithm.is_some_and(|algorithm| !OBFUSCATIONS.contains(&algorithm));
        }
    });
    if locked {
        scan.report(encrypted(parts.offset(ENCRYPTION)));
    }
    locked
}

/// The first rendition's. Where the container cannot say, the part with the usual extension still
/// gives the metadata.
fn package_document(parts: &mut Parts, scan: &mut Scan) -> Option<String> {
    let mut name = None;
    parts.require(CONTAINER, Need::Document, scan);
    let whole = parts.tags(CONTAINER, scan, |tag| {
        if name.is_none()
            && tag.name.local == "rootfile"
            && tag
                .attribute("media-type")
                .is_none_or(|media_type| media_type == PACKAGE_TYPE)
        {
            name = tag.attribute("full-path").map(str::to_owned);
        }
    });
    if whole && name.is_none() {
        parts.reject(
            CONTAINER,
            "names no package document, so the book cannot be opened",
            scan,
        );
    }
    // macOS keeps the attributes of each file in another of nearly the same name.
    let is_package = |key: &String| key.ends_with(".opf") && !key.starts_with("__macosx/");
    name.filter(|name| parts.require(name, Need::Document, scan))
        .or_else(|| parts.keys().into_iter().find(is_package))
}

impl Publication {
    fn take_tag(&mut self, tag: Tag, base: &str, properties: &mut Properties) {
        let value = |name| tag.attribute_named(name).unwrap_or_default();
        self.meaning = Meaning::Plain;
        match tag.name.local {
            "package" => {
                self.version = tag.attribute("version").map(str::to_owned);
                self.unique_identifier = value("unique-identifier").to_owned();
            }
            "identifier" if tag.attribute("id") == Some(&self.unique_identifier) => {
                self.meaning = Meaning::UniqueIdentifier
            }
            "date" if value("event") == "modification" => self.meaning = Meaning::Modified,
            "meta" if value("property") == "dcterms:modified" => self.meaning = Meaning::Modified,
            "meta" if value("name") == "generator" => {
                properties.application.offer(tag.attribute("content"))
            }
            "contributor" if value("role") == "bkp" => self.meaning = Meaning::Producer,
            "item" => {
                let (media_type, part) = (value("media-type"), resolve(base, value("href")));
                let has = &mut properties.has;
                has.pictures |= media_type.starts_with("image/");
                has.outline |= media_type == CONTENTS_TYPE
                    || value("properties").split(' ').any(|word| word == "nav");
                has.embedded_resources |= ["font", "opentype", "audio/", "video/"]
                    .iter()
                    .any(|word| media_type.contains(word));
                self.item_bytes += (2 * size_of::<String>()
                    + value("id").len()
                    + part.as_ref().map_or(0, String::len))
                    as u64;
                let role = Role::of(media_type);
                if part.is_none() && value("href").contains("://") {
                    self.links_media |=
                        media_type.starts_with("audio/") || media_type.starts_with("video/");
                    if role == Role::Picture {
                        self.linked_picture = Some(value("href").to_owned());
                    }
                }
                self.items
                    .insert(value("id").to_owned(), Item { part, role });
            }
            "itemref" => {
                self.spine_len += 1;
                if !self.items.contains_key(value("idref")) {
                    self.unknown_chapter = Some(value("idref").to_owned());
                }
            }
            _ => {}
        }
    }

    fn take_text(
        &mut self,
        local: &str,
        is_dublin_core: bool,
        text: &str,
        properties: &mut Properties,
    ) {
        match (std::mem::take(&mut self.meaning), local) {
            (Meaning::Modified, _) => properties.modified = DateTime::parse(text),
            (Meaning::Producer, _) => properties.application.offer(Some(text)),
            (Meaning::UniqueIdentifier, _) if !text.trim().is_empty() => {
                properties.identifier.0 = Some(text.trim().to_owned())
            }
            _ if !is_dublin_core => {}
            (_, "identifier") => properties.identifier.offer(Some(text)),
            (_, "title") => properties.title.offer(Some(text)),
            (_, "creator") => append(&mut self.authors, text),
            (_, "subject") => append(&mut self.subjects, text),
            (_, "description") => properties.description.offer(Some(text)),
            (_, "language") => properties.language.offer(Some(text)),
            (_, "source") => properties.source.offer(Some(text)),
            (_, "rights") => properties.rights.offer(Some(text)),
            (_, "date") => properties.created = properties.created.or(DateTime::parse(text)),
            _ => {}
        }
    }
}

fn append(list: &mut String, text: &str) {
    if !text.trim().is_empty() && list.len() < LONGEST_LIST {
        list.extend([if list.is_empty() { "" } else { ", " }, text.trim()]);
    }
}
