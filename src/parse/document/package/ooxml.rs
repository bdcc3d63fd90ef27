//! Office Open XML (ECMA-376), transitional and strict. The parts are not validated against their
//! schemas.

use std::collections::HashMap;

use super::parts::{Field, Need, Parts, key};
use super::relationships::{self, Links};
use super::{Office, count};
use crate::model::DateTime;
use crate::parse::document::{Properties, pictures};
use crate::parse::xml::Tag;
use crate::source::Scan;

pub(super) const CONTENT_TYPES: &str = "[content_types].xml";
pub(super) const ROOT_RELATIONSHIPS: &str = "_rels/.rels";
pub(super) const USUAL_CORE_PROPERTIES: &str = "docProps/core.xml";

/// How much of a part is of use, by its content type.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Opaque,
    Content,
    /// It names fonts, a language or restrictions, and is small enough to be read without
    /// validation.
    Settings,
}

impl Role {
    fn of(content_type: &str) -> Self {
        const SETTINGS: [&str; 5] = [
            ".settings+xml",
            ".fontTable+xml",
            ".styles+xml",
            ".sheet.main+xml",
            ".presentation.main+xml",
        ];
        if SETTINGS.iter().any(|end| content_type.ends_with(end)) {
            Self::Settings
        } else if content_type.starts_with("application/vnd.") && content_type.ends_with("+xml") {
            Self::Content
        } else {
            Self::Opaque
        }
    }
}

pub(super) fn office_of_part(key: &str) -> Option<Office> {
    if !key.ends_with(".xml") && !key.ends_with(".rels") {
        return None;
    }
    match key.split_once('/')?.0 {
        "word" => Some(Office::Word),
        "xl" => Some(Office::Excel),
        "ppt" => Some(Office::PowerPoint),
        "visio" => Some(Office::Visio),
        _ => None,
    }
}

fn office_of_type(content_type: &str) -> Option<Office> {
    let kinds = [
        ("ms-word.", Office::WordWithMacros),
        ("wordprocessingml.", Office::Word),
        ("ms-excel.", Office::Excel),
        ("spreadsheetml.", Office::Excel),
        ("ms-powerpoint.", Office::PowerPoint),
        ("presentationml.", Office::PowerPoint),
        ("ms-visio.", Office::Visio),
    ];
    let main = content_type
        .trim_end_matches("+xml")
        .strip_suffix(".main")?;
    kinds
        .into_iter()
        .find(|(word, _)| main.contains(word))
        .map(|(_, office)| office)
}

/// The application that the main part's content type names.
pub(super) fn office(parts: &mut Parts, scan: &mut Scan) -> Option<Office> {
    let mut office = None;
    parts.tags(CONTENT_TYPES, scan, |tag| {
        office = office.or_else(|| office_of_type(tag.attribute("ContentType")?))
    });
    office
}

/// The role of each part that has a content type of its own.
fn roles(parts: &mut Parts, scan: &mut Scan) -> HashMap<String, Role> {
    let mut roles: HashMap<_, _> = parts
        .keys()
        .into_iter()
        .map(|key| (key, Role::Opaque))
        .collect();
    parts.require("[Content_Types].xml", Need::Document, scan);
    parts.tags(CONTENT_TYPES, scan, |tag| {
        if let Some((name, content_type)) =
            tag.attribute("PartName").zip(tag.attribute("ContentType"))
            && let Some(role) = roles.get_mut(&key(name))
        {
            *role = Role::of(content_type);
        }
    });
    roles
}

pub(super) fn read(parts: &mut Parts, properties: &mut Properties, scan: &mut Scan) {
    let mut roles = roles(parts, scan);
    let [main, core, application] = root_parts(parts, scan);
    if let Some(main) =
        main.filter(|main| parts.require(main, Need::Document, scan) && main.ends_with(".xml"))
    {
        roles.entry(key(&main)).and_modify(|role| {
            *role = if *role == Role::Opaque {
                Role::Content
            } else {
                *role
            }
        });
    }
    for (name, usual) in [
        (core, USUAL_CORE_PROPERTIES),
        (application, "docProps/app.xml"),
    ] {
        let name = name.as_deref().unwrap_or(usual);
        roles.remove(&key(name));
        parts.fields(name, scan, |field| take_property(field, properties));
    }
    let mut links = check_relationships(parts, properties, scan);
    for name in parts.keys() {
        match roles.get(&name) {
            _ if relationships::source_of(&name).is_some() => {}
            Some(Role::Settings) => {
                parts.tags(&name, scan, |tag| take_setting(tag, properties));
            }
            Some(Role::Content) if parts.thorough => {
                let links = links.remove(&name).unwrap_or_default();
                read_content(parts, &name, links, properties, scan);
            }
            _ => {}
        }
    }
    if parts.thorough {
        properties.restrict_editing(false);
    }
}

/// Returns the links of each part that has some.
fn check_relationships(
    parts: &mut Parts,
    properties: &mut Properties,
    scan: &mut Scan,
) -> HashMap<String, Links> {
    let (mut links_by_part, mut held) = (HashMap::new(), 0);
    for name in parts.keys() {
        let Some(source) = relationships::source_of(&name) else {
            continue;
        };
        let has_source = source.is_empty() || parts.entry(&source).is_some();
        // Without validation, those of the package and of its main part are enough.
        if has_source && (parts.thorough || source.matches('/').count() <= 1) {
            let links = relationships::check(parts, &name, &mut held, properties, scan);
            if !links.is_empty() {
                links_by_part.insert(source, links);
            }
        }
    }
    links_by_part
}

fn read_content(
    parts: &mut Parts,
    name: &str,
    mut links: Links,
    properties: &mut Properties,
    scan: &mut Scan,
) {
    let mut only_linked = Vec::new();
    parts.tags(name, scan, |tag| {
        // A picture that is both linked and stored is shown from the stored copy.
        let shown = match tag.name.local {
            "blip" => ["embed", "link"].as_slice(),
            "imagedata" => &["id", "href"],
            _ => &[],
        };
        let mut ids = shown.iter().filter_map(|local| tag.attribute_named(local));
        only_linked.extend(
            ids.find(|id| !id.is_empty())
                .and_then(|id| links.remove(id)),
        );
        take_content(tag, properties);
    });
    for target in only_linked {
        pictures::report_linked(&target, parts.offset(name), scan);
    }
}

/// The names of the main part, the core properties and the application's properties.
fn root_parts(parts: &mut Parts, scan: &mut Scan) -> [Option<String>; 3] {
    let [mut main, mut core, mut application] = [None, None, None];
    parts.require(ROOT_RELATIONSHIPS, Need::Document, scan);
    let whole =
        relationships::read(
            parts,
            ROOT_RELATIONSHIPS,
            scan,
            |relationship| match relationship.kind {
                "officeDocument" | "document" => main = relationship.target,
                "core-properties" => core = relationship.target,
                "extended-properties" | "extendedProperties" => application = relationship.target,
                _ => {}
            },
        );
    if whole && main.is_none() {
        parts.reject(
            ROOT_RELATIONSHIPS,
            "names no main part, so the document cannot be opened",
            scan,
        );
    }
    [main, core, application]
}

pub(super) fn take_property(field: Field, properties: &mut Properties) {
    let Field::Text(name, text) = field else {
        return;
    };
    match name.local {
        "title" => properties.title.offer(Some(text)),
        "creator" => properties.author.offer(Some(text)),
        "subject" => properties.subject.offer(Some(text)),
        "description" => properties.description.offer(Some(text)),
        "category" => properties.category.offer(Some(text)),
        "identifier" => properties.identifier.offer(Some(text)),
        "language" => properties.language.offer(Some(text)),
        "created" => properties.created = DateTime::parse(text),
        "modified" => properties.modified = DateTime::parse(text),
        "Application" => properties.application.offer(Some(text)),
        "AppVersion" => properties.application_version.offer(Some(text)),
        "Pages" | "Slides" => {
            properties.pages = count(text).filter(|pages| *pages > 0).or(properties.pages)
        }
        "Words" => properties.words = count(text),
        "Characters" => properties.characters = count(text),
        "Paragraphs" => properties.paragraphs = count(text),
        "Lines" => properties.lines = count(text),
        _ => {}
    }
}

fn is_on(tag: &Tag, local: &str) -> bool {
    matches!(tag.attribute_named(local), Some("1" | "true" | "on"))
}

fn take_setting(tag: Tag, properties: &mut Properties) {
    match (tag.name.local, tag.depth()) {
        // Word's font table, and the fonts of Excel's styles.
        ("font", 2) => properties.add_font(tag.attribute_named("name").unwrap_or_default()),
        ("name", 4) if tag.name.namespace.contains("spreadsheetml") => {
            properties.add_font(tag.attribute_named("val").unwrap_or_default())
        }
        // The default of Word's styles.
        ("lang", 5) => properties.language.offer(tag.attribute_named("val")),
        _ => take_content(tag, properties),
    }
}

fn take_content(tag: Tag, properties: &mut Properties) {
    match tag.name.local {
        "tbl" => properties.has.tables = true,
        "hyperlink" => properties.has.hyperlinks = true,
        "ffData" | "checkbox" | "dropDownList" | "comboBox" => properties.has.forms = true,
        "bookmarkStart" => {
            properties.has.outline |= tag
                .attribute_named("name")
                .is_some_and(|name| name.starts_with("_Toc"))
        }
        // Names that start with a plus refer to the theme.
        "latin" => properties.add_font(
            tag.attribute_named("typeface")
                .filter(|name| !name.starts_with('+'))
                .unwrap_or_default(),
        ),
        "documentProtection" => properties.restrict_editing(
            is_on(&tag, "enforcement") && tag.attribute_named("edit") != Some("none"),
        ),
        "sheetProtection" => properties.restrict_editing(is_on(&tag, "sheet")),
        "workbookProtection" => properties.restrict_editing(is_on(&tag, "lockStructure")),
        "writeProtection" | "fileSharing" | "modifyVerifier" => {
            let secrets = ["hash", "hashValue", "hashData", "reservationPassword"];
            properties.restrict_editing(
                secrets
                    .iter()
                    .any(|secret| tag.attribute_named(secret).is_some()),
            );
        }
        _ => {}
    }
}
