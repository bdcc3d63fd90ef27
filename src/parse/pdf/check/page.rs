//! A page, its contents and its annotations (ISO 32000-1, 7.7.3.3 and 12.5.2).

use lopdf::Object;

use super::Checker;
use super::content::Content;
use crate::parse::pdf::pages::Page;
use crate::parse::pdf::resources::stated;
use crate::parse::pdf::xref::Place;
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
        if let Some((code, what)) = check_contents(document, page, contents, checker)? {
            complain(code, what);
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

/// Reads the streams of `contents`, and says what is wrong with the list of them.
fn check_contents(
    document: &Document,
    page: &Page,
    contents: &Object,
    checker: &mut Checker,
) -> Result<Option<(&'static Code, &'static str)>, Fault> {
    let value = document.resolve(contents);
    let parts = value
        .as_array()
        .map_or(std::slice::from_ref(contents), Vec::as_slice);
    document.work(parts.len())?;
    let (mut content, mut complaint) = (Content::new(document, Some(checker.page_number)), None);
    for part in parts {
        let resolved = document.resolve(part);
        match resolved
            .stream()
            .map(|stream| checker.page_streams.read(stream, &mut content))
        {
            Some(Ok(())) => {}
            Some(Err(fault)) => {
                document.report(fault);
                return Ok(complaint);
            }
            None if !resolved.is_null() => {
                return Ok(Some((
                    &codes::BAD_CONTENTS,
                    "has something else in place of its content",
                )));
            }
            None if is_lost(document, page, part) => {
                return Ok(Some((&codes::BAD_CONTENTS, "has content that is missing")));
            }
            None => complaint = Some((&codes::ODD_PAGE, "lists content that is not in the file")),
        }
    }
    if let Err(fault) = content.finish() {
        document.report(fault);
    }
    content.check_resources(&page.holder("Resources").object);
    Ok(complaint)
}

/// A reference to nothing stands for null (7.3.10), which leaves a page blank. It shows a loss if
/// the file has never heard of the object, and the page lists fonts or images to draw with.
fn is_lost(document: &Document, page: &Page, content: &Object) -> bool {
    let Ok((number, generation)) = content.as_reference() else {
        return false;
    };
    let is_known = document
        .table
        .get(number)
        .is_some_and(|entry| entry.place == Place::Free || entry.generation == generation);
    let resources = document.get(&page.node.object, "Resources");
    let lists = |key| {
        document
            .get(&resources, key)
            .dictionary()
            .is_some_and(|members| !members.is_empty())
    };
    !is_known && (lists("Font") || lists("XObject"))
}
