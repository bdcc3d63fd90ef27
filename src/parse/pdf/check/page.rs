//! A page, its contents and its annotations (ISO 32000-1, 7.7.3.3 and 12.5.2).

use std::collections::HashSet;

use lopdf::Object;

use super::{Checker, content};
use crate::parse::pdf::pages::Page;
use crate::parse::pdf::resources::stated;
use crate::parse::pdf::{Document, Value, codes};
use crate::source::{Code, Fault};

pub(super) fn check(document: &Document, page: &Page, checker: &mut Checker) -> Result<(), Fault> {
    let number = checker.page_number;
    let complain = |code: &'static Code, what: &str| {
        document.complain(
            code,
            page.node.offset,
            format!("Page {number} (object {}) {what}.", page.node.id.0),
        );
    };
    for key in ["MediaBox", "CropBox", "BleedBox", "TrimBox", "ArtBox"] {
        let bounds = page.get(document, key);
        if (key == "MediaBox" || !bounds.is_null()) && !is_rectangle(document, &bounds) {
            complain(&codes::BAD_PAGE, &format!("has no {key} of four numbers"));
        }
    }
    let rotation = page.get(document, "Rotate");
    match rotation.number() {
        None if !rotation.is_null() => {
            complain(&codes::BAD_PAGE, "has a Rotate that is not a number")
        }
        Some(degrees) if degrees % 90.0 != 0.0 => {
            complain(&codes::ODD_PAGE, "is not rotated by right angles")
        }
        _ => {}
    }
    if let Some(contents) = stated(&page.node.object, "Contents") {
        if !check_contents(document, contents, &mut checker.contents)? {
            complain(
                &codes::BAD_CONTENTS,
                "has content that is missing or is not a stream",
            );
        }
        if page.get(document, "Resources").is_null() {
            complain(&codes::ODD_PAGE, "has no Resources");
        }
    }

    let annotations = page.get(document, "Annots");
    if !annotations.is_null() && annotations.as_array().is_err() {
        complain(&codes::BAD_PAGE, "has Annots that are not an array");
    }
    document.work(annotations.items().len())?;
    for annotation in annotations
        .items()
        .iter()
        .map(|item| document.resolve(item))
    {
        if annotation.is_null() {
            complain(
                &codes::ODD_PAGE,
                "lists an annotation that is not in the file",
            );
        } else if document.get(&annotation, "Subtype").name().is_none() {
            complain(&codes::BAD_ANNOTATION, "has an annotation with no Subtype");
        } else if !is_rectangle(document, &document.get(&annotation, "Rect")) {
            complain(
                &codes::BAD_ANNOTATION,
                "has an annotation with no Rect of four numbers",
            );
        }
        checker.navigation.check_link(
            document,
            &annotation,
            annotation.offset_or(page.node.offset),
        );
    }
    Ok(())
}

fn is_rectangle(document: &Document, value: &Value) -> bool {
    value.items().len() == 4
        && value
            .items()
            .iter()
            .all(|item| document.resolve(item).number().is_some())
}

/// Returns whether `contents` is a stream or an array of them.
fn check_contents(
    document: &Document,
    contents: &Object,
    seen: &mut HashSet<u32>,
) -> Result<bool, Fault> {
    let value = document.resolve(contents);
    let parts = value
        .as_array()
        .map_or(std::slice::from_ref(contents), Vec::as_slice);
    document.work(parts.len())?;
    for part in parts.iter().map(|part| document.resolve(part)) {
        let Some(stream) = part.stream() else {
            return Ok(false);
        };
        if stated(&part, "Filter").is_none()
            && seen.insert(stream.id.0)
            && let Some(data) = document.clear_data(stream, &[])
            && let Err(fault) =
                document.with_scan(|scan| content::check_tokens(data, stream.id.0, scan))
        {
            document.report(fault);
        }
    }
    Ok(true)
}
