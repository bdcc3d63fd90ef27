//! OpenDocument 1.0 to 1.4 (parts 2 and 3 of the standard). The parts are not validated against
//! their schemas.

use std::collections::BTreeMap;

use super::count;
use super::parts::{Field, Need, Parts};
use crate::model::DateTime;
use crate::parse::document::binary::encrypted;
use crate::parse::document::properties::Stated;
use crate::parse::document::{Properties, Protection, pictures};
use crate::parse::xml::Tag;
use crate::source::Scan;

pub(super) const MANIFEST: &str = "META-INF/manifest.xml";
const CONTENT: &str = "content.xml";
const STYLES: &str = "styles.xml";
const META: &str = "meta.xml";
const SETTINGS: &str = "settings.xml";

pub(super) fn is_media_type(media_type: &str) -> bool {
    media_type.starts_with("application/vnd.oasis.opendocument.")
        || media_type.starts_with("application/vnd.sun.xml.")
}

/// For a package without the entry `mimetype`.
pub(super) fn listed_type(parts: &mut Parts, scan: &mut Scan) -> Option<String> {
    Manifest::read(parts, scan)
        .media_type
        .filter(|media_type| is_media_type(media_type))
}

#[derive(Default)]
struct Manifest {
    media_type: Option<String>,
    version: Option<String>,
    /// Each file, and whether it is encrypted.
    files: BTreeMap<String, bool>,
}

impl Manifest {
    fn read(parts: &mut Parts, scan: &mut Scan) -> Self {
        let (mut manifest, mut current, mut held) = (Self::default(), String::new(), 0);
        let most = scan.limits.block_bytes;
        parts.tags(MANIFEST, scan, |tag| {
            match (tag.name.local, tag.attribute_named("full-path")) {
                ("file-entry", Some("/")) => {
                    manifest.media_type = tag.attribute_named("media-type").map(str::to_owned);
                    manifest.version = tag.attribute_named("version").map(str::to_owned);
                }
                ("file-entry", Some(path)) if !path.ends_with('/') && held <= most => {
                    held += (size_of::<(String, bool)>() + path.len()) as u64;
                    path.clone_into(&mut current);
                    manifest.files.insert(current.clone(), false);
                }
                ("encryption-data", _) => drop(
                    manifest
                        .files
                        .get_mut(&current)
                        .map(|encrypted| *encrypted = true),
                ),
                _ => {}
            }
        });
        scan.keep(scan.check_block(held, 0));
        manifest
    }

    fn is_plain(&self, name: &str) -> bool {
        self.files.get(name) != Some(&true)
    }
}

/// Returns the version.
pub(super) fn read(
    parts: &mut Parts,
    properties: &mut Properties,
    scan: &mut Scan,
) -> Option<String> {
    parts.require(MANIFEST, Need::Document, scan);
    let mut manifest = Manifest::read(parts, scan);
    for name in manifest.files.keys() {
        let is_content = name.contains("Pictures/")
            || name.starts_with("Media/")
            || name.ends_with("/content.xml");
        if name != CONTENT {
            parts.require(
                name,
                if is_content || name == STYLES {
                    Need::Content
                } else {
                    Need::Nothing
                },
                scan,
            );
        }
        properties.has.pictures |= name.starts_with("Pictures/");
        if name.contains("Pictures/") && manifest.is_plain(name) {
            parts.check_picture(name, scan);
        }
    }
    if let Some((name, _)) = manifest.files.iter().find(|(_, encrypted)| **encrypted) {
        properties.protect(Protection::Password);
        scan.report(encrypted(parts.offset(name)));
    }
    // A package of styles alone is allowed, and one that is encrypted whole has neither.
    if manifest.files.contains_key(CONTENT)
        || !(manifest.files.contains_key(STYLES)
            || manifest.files.contains_key("encrypted-package"))
    {
        parts.require(CONTENT, Need::Document, scan);
    }
    let mut version = Stated(manifest.version.take());
    if manifest.is_plain(META) {
        read_meta(parts, &mut version, properties, scan);
    }
    if parts.thorough {
        read_content(parts, &manifest, &mut version, properties, scan);
    }
    version.0
}

fn read_meta(
    parts: &mut Parts,
    version: &mut Stated,
    properties: &mut Properties,
    scan: &mut Scan,
) {
    let mut last_editor = Stated::default();
    parts.fields(META, scan, |field| match field {
        Field::Start(tag) if tag.depth() == 1 => version.offer(tag.attribute_named("version")),
        Field::Start(tag) if tag.name.local == "document-statistic" => {
            take_statistics(tag, properties)
        }
        Field::Start(_) => {}
        Field::Text(name, text) => match name.local {
            "title" => properties.title.offer(Some(text)),
            "initial-creator" => properties.author.offer(Some(text)),
            "creator" => last_editor.offer(Some(text)),
            "subject" => properties.subject.offer(Some(text)),
            "description" => properties.description.offer(Some(text)),
            "language" => properties.language.offer(Some(text)),
            "identifier" => properties.identifier.offer(Some(text)),
            "source" => properties.source.offer(Some(text)),
            "rights" => properties.rights.offer(Some(text)),
            "generator" => properties.application.offer(Some(text)),
            "creation-date" => properties.created = DateTime::parse(text),
            "date" => properties.modified = DateTime::parse(text),
            _ => {}
        },
    });
    properties.author.offer(last_editor.0);
}

fn take_statistics(tag: Tag, properties: &mut Properties) {
    let stated = |name| tag.attribute_named(name).and_then(count);
    properties.pages = stated("page-count");
    (properties.words, properties.characters) = (stated("word-count"), stated("character-count"));
    properties.paragraphs = stated("paragraph-count");
    (properties.tables, properties.pictures) = (stated("table-count"), stated("image-count"));
}

/// The XML of the document, and of the documents embedded in it.
fn read_content(
    parts: &mut Parts,
    manifest: &Manifest,
    version: &mut Stated,
    properties: &mut Properties,
    scan: &mut Scan,
) {
    let mut pages = 0;
    for name in [CONTENT, STYLES]
        .into_iter()
        .filter(|name| manifest.is_plain(name))
    {
        let (mut linked_picture, mut links_media) = (None, false);
        parts.tags(name, scan, |tag| match (tag.name.local, tag.depth()) {
            (_, 1) if name == CONTENT && tag.name.local != "math" => {
                version.offer(tag.attribute_named("version"))
            }
            ("page", 4) => pages += 1,
            (local, _) => {
                match (local, tag.attribute_named("href")) {
                    ("image" | "fill-image" | "background-image", Some(target))
                        if is_outside(target) =>
                    {
                        linked_picture.get_or_insert_with(|| target.to_owned());
                    }
                    ("plugin" | "object" | "object-ole", Some(target)) => {
                        links_media |= is_outside(target)
                    }
                    _ => {}
                }
                take_content(tag, properties);
            }
        });
        if let Some(target) = linked_picture {
            pictures::report_linked(&target, parts.offset(name), scan);
        }
        if links_media {
            pictures::note_linked_media(parts.offset(name), scan);
        }
    }
    properties.pages = properties.pages.or((pages > 0).then_some(pages));
    properties.restrict_editing(false);
    let is_embedded = |name: &str| {
        name.rsplit_once('/')
            .is_some_and(|(_, file)| [CONTENT, STYLES].contains(&file))
    };
    for name in manifest
        .files
        .keys()
        .filter(|name| (*name == SETTINGS || is_embedded(name)) && manifest.is_plain(name))
    {
        if parts.entry(name).is_some_and(|entry| entry.size > 0) {
            parts.tags(name, scan, |_| {});
        }
    }
}

/// The package counts as a folder, so a file beside it is reached by `..` (part 2, 3.8).
fn is_outside(reference: &str) -> bool {
    let first_step = reference.split('/').next().unwrap_or_default();
    let has_scheme = first_step.contains(':')
        && !first_step.starts_with("data:")
        && !first_step.starts_with("vnd.sun.star.");
    reference.starts_with('/') || first_step == ".." || has_scheme
}

fn take_content(tag: Tag, properties: &mut Properties) {
    let has = &mut properties.has;
    match tag.name.local {
        "a" => has.hyperlinks = true,
        "image" => has.pictures = true,
        "annotation" => has.annotations = true,
        "control" => has.forms = true,
        "table-of-content" => has.outline = true,
        "object" | "object-ole" | "plugin" | "font-face-uri" => has.embedded_resources = true,
        "font-face" | "font-decl" => properties.add_font(
            tag.attribute_named("font-family")
                .unwrap_or_default()
                .trim_matches('\''),
        ),
        "table" | "section" | "spreadsheet" => {
            has.tables |= tag.name.local == "table";
            // An index is a protected section unless its author says otherwise, so only a password
            // counts there.
            let is_locked =
                tag.name.local == "table" && tag.attribute_named("protected") == Some("true");
            properties
                .restrict_editing(is_locked || tag.attribute_named("protection-key").is_some());
        }
        // The first that names a language is a default style's.
        "text-properties" if tag.depth() == 4 && properties.language.0.is_none() => {
            let part = |name| {
                tag.attribute_named(name)
                    .filter(|code| !["none", "zxx"].contains(code))
            };
            let with_country =
                |language| part("country").map(|country| format!("{language}-{country}"));
            properties.language.offer(
                part("language").map(|language| with_country(language).unwrap_or(language.into())),
            );
        }
        _ => {}
    }
}
