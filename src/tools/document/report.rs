//! From a document's properties to the report.

use crate::formats::Format;
use crate::model::{FileInfo, Identity, ToolOutput};
use crate::parse::document::{Properties, Protection};

pub(in crate::tools) fn identity(format: &Format, version: Option<&str>) -> Option<Identity> {
    let mut identity = format.identity();
    identity.version.offer_text(version);
    Some(identity)
}

/// Runs a parser, and reports what it found even if it then stopped.
pub(in crate::tools) fn document<T>(
    output: &mut ToolOutput,
    parse: impl FnOnce(&mut Properties) -> T,
) -> T {
    let mut properties = Properties::default();
    let result = parse(&mut properties);
    file_info(&properties, &mut output.file_info);
    metadata(properties, output);
    result
}

pub(in crate::tools) fn file_info(properties: &Properties, info: &mut FileInfo) {
    info.created.offer(properties.created);
    info.last_modified.offer(properties.modified);
    info.creating_application_name
        .offer_text(properties.application.0.as_ref());
    info.creating_application_version
        .offer_text(properties.application_version.0.as_ref());
    info.copyright_note.offer_text(properties.rights.0.as_ref());
    inhibitor(properties.protection, info);
}

pub(in crate::tools) fn inhibitor(protection: Protection, info: &mut FileInfo) {
    let (kind, target) = match protection {
        Protection::Unknown | Protection::None => return,
        Protection::Editing => ("Editing restriction", "modify"),
        Protection::Password => ("Password protection", "all content"),
        Protection::Rights => ("Digital rights management", "all content"),
    };
    info.inhibitor_type.set(kind);
    info.inhibitor_target.set(target);
}

pub(in crate::tools) fn metadata(properties: Properties, output: &mut ToolOutput) {
    let (document, has) = (output.document(), properties.has);
    for (field, text) in [
        (&mut document.title, properties.title),
        (&mut document.author, properties.author),
        (&mut document.subject, properties.subject),
        (&mut document.description, properties.description),
        (&mut document.category, properties.category),
        (&mut document.identifier, properties.identifier),
        (&mut document.source, properties.source),
        (&mut document.language, properties.language),
    ] {
        field.offer(text.0);
    }
    for (field, count) in [
        (&mut document.page_count, properties.pages),
        (&mut document.word_count, properties.words),
        (&mut document.character_count, properties.characters),
        (&mut document.paragraph_count, properties.paragraphs),
        (&mut document.line_count, properties.lines),
        (&mut document.table_count, properties.tables),
        (&mut document.graphics_count, properties.pictures),
    ] {
        field.offer(count);
    }
    for (field, seen) in [
        (&mut document.has_tables, has.tables),
        (&mut document.has_pictures, has.pictures),
        (&mut document.has_hyperlinks, has.hyperlinks),
        (&mut document.has_embedded_resources, has.embedded_resources),
        (&mut document.has_forms, has.forms),
        (&mut document.has_annotations, has.annotations),
        (&mut document.has_outline, has.outline),
        (
            &mut document.is_rights_managed,
            properties.protection == Protection::Rights,
        ),
    ] {
        field.offer(seen.then_some(true));
    }
    let protection =
        Some(properties.protection).filter(|protection| *protection != Protection::Unknown);
    document
        .is_protected
        .offer(protection.map(|protection| protection != Protection::None));
    properties
        .fonts
        .into_iter()
        .for_each(|font| document.fonts.push(font));
}
