//! The trailer, the catalogue and the information dictionary (ISO 32000-1, 7.5.5, 7.7.2 and 14.3.3).

use crate::parse::pdf::resources::stated;
use crate::parse::pdf::{Document, codes, frame, text};

/// The optional entries of the catalogue that are dictionaries.
const DICTIONARIES: [&str; 10] = [
    "PageLabels",
    "Names",
    "Dests",
    "ViewerPreferences",
    "Outlines",
    "AcroForm",
    "StructTreeRoot",
    "MarkInfo",
    "OCProperties",
    "Metadata",
];

pub(crate) fn check_root(document: &Document) {
    let catalog = document.catalog();
    let offset = catalog.offset_or(document.sections.trailer_offset);
    if catalog.indirect().is_none() || !catalog.is_dictionary() {
        document.complain(
            &codes::BAD_CATALOG,
            offset,
            "The trailer's Root does not lead to the document catalogue.",
        );
    } else if !document.get(&catalog, "Type").is_name("Catalog") {
        // Readers go by the pages, whatever the label.
        let code = match stated(&catalog, "Pages") {
            Some(_) => &codes::CATALOG_TYPE,
            None => &codes::BAD_CATALOG,
        };
        document.complain(
            code,
            offset,
            "The Type of the document catalogue is not Catalog.",
        );
    }
}

pub(super) fn check_trailer(document: &Document) {
    let offset = document.sections.trailer_offset;
    let highest = document
        .table
        .in_use()
        .last()
        .map_or(0, |entry| u64::from(entry.number));
    match document.trailer("Size").count() {
        _ if document.is_recovered => {}
        None => document.complain(
            &codes::BAD_TRAILER,
            offset,
            "The trailer does not state its Size.",
        ),
        Some(size) if size <= highest => {
            let text = format!(
                "The trailer's Size is {size}, which tells readers to ignore object {highest}."
            );
            document.complain(&codes::BAD_ENTRY, offset, text);
        }
        Some(_) => {}
    }
    let id = document.trailer("ID");
    let is_string = |item| document.resolve(item).as_str().is_ok();
    if !(id.is_null()
        || matches!(id.items(), [first, second] if is_string(first) && is_string(second)))
    {
        document.complain(
            &codes::BAD_ENTRY,
            offset,
            "The trailer's ID is not an array of two strings.",
        );
    }
    if document.sections.quirks.iter().any(|quirks| quirks.bad_hex) {
        document.complain(
            &codes::BAD_TRAILER,
            offset,
            "A trailer has a damaged hexadecimal string.",
        );
    }
    check_information(document);
}

fn check_information(document: &Document) {
    let information = document.trailer("Info");
    let offset = information.offset_or(document.sections.trailer_offset);
    if !information.is_null() && !information.is_dictionary() {
        document.complain(
            &codes::BAD_ENTRY,
            offset,
            "The trailer's Info does not lead to a dictionary.",
        );
    }
    if document.is_locked() {
        return;
    }
    for key in ["CreationDate", "ModDate"] {
        let stated = document.get(&information, key).text().unwrap_or_default();
        if !stated.is_empty() && text::date(&stated).is_none() {
            let stated: String = stated.chars().take(40).collect();
            document.complain(
                &codes::ODD_ENTRY,
                offset,
                format!("The {key} '{stated}' is not a date."),
            );
        }
    }
}

pub(super) fn check_entries(document: &Document) {
    let catalog = document.catalog();
    let offset = catalog.offset_or(document.sections.trailer_offset);
    for key in DICTIONARIES {
        let Some(value) = stated(&catalog, key).map(|entry| document.resolve(entry)) else {
            continue;
        };
        if value.is_null() {
            document.complain(
                &codes::ODD_ENTRY,
                offset,
                format!("The catalogue's {key} is not in the file."),
            );
        } else if value.dictionary().is_none() {
            document.complain(
                &codes::BAD_ENTRY,
                offset,
                format!("The catalogue's {key} is not a dictionary."),
            );
        }
    }
    let version = document.get(&catalog, "Version");
    if !version.is_null() && version.name().and_then(frame::version).is_none() {
        document.complain(
            &codes::ODD_ENTRY,
            offset,
            "The catalogue's Version does not name a version of PDF.",
        );
    }
}
