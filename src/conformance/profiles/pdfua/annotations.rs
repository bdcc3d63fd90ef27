//! Annotations, with links and form controls, and the fields of the interactive form.

use super::super::pdfa::Node;
use super::audit::{Audit, has_text};
use super::rules::{self, Requirement};
use super::structure::{Element, Tree};
use crate::parse::pdf::pages::Page;
use crate::source::Fault;

/// In the flags of an annotation.
const HIDDEN: i64 = 1 << 1;

/// The lower left corner, and the upper right.
type Rectangle = [[f64; 2]; 2];

pub(super) fn check_fields(audit: &Audit, tree: &Tree, form: &Node) -> Result<(), Fault> {
    audit.descend(&form.get("Fields"), |field| {
        let description = field.get("TU");
        if description.bytes().is_some() && !has_language(audit, tree.element_of(audit, field)) {
            let detail = format!("No language is stated for the form field {description}.");
            audit.fail(&rules::FIELD_LANGUAGE, field.owner, detail);
        }
        Ok(())
    })
}

pub(super) fn check_page(
    audit: &Audit,
    tree: &Tree,
    page: &Page,
    node: &Node,
) -> Result<(), Fault> {
    let annotations = node.get("Annots");
    audit.document.work(annotations.items().len())?;
    let boundaries =
        ["CropBox", "MediaBox"].map(|key| rectangle(&audit.node(page.get(audit.document, key))));
    let mut has_annotations = false;
    for annotation in annotations.each().filter(|one| one.is_dictionary()) {
        has_annotations = true;
        let element = tree.element_of(audit, &annotation);
        if annotation.get("Contents").bytes().is_some() && !has_language(audit, element) {
            let detail = "No language is stated for the text (Contents) of an annotation.";
            audit.fail(&rules::ANNOTATION_LANGUAGE, annotation.owner, detail);
        }
        if is_shown(&annotation, &boundaries) {
            check_shown(audit, &annotation, element);
        }
    }
    let order = node.get("Tabs");
    if has_annotations && !order.is_name("S") {
        let form = if order.bytes().is_some() {
            ", which is a string and not a name"
        } else {
            ""
        };
        let detail = format!(
            "The tab order does not follow the structure: the page's Tabs is {order}{form}."
        );
        audit.fail(&rules::TAB_ORDER, node.owner, detail);
    }
    Ok(())
}

fn has_language(audit: &Audit, element: Option<&Element>) -> bool {
    audit.has_language || element.is_some_and(|element| element.has_language)
}

fn rectangle(array: &Node) -> Option<Rectangle> {
    let [x, y, other_x, other_y] = [0, 1, 2, 3].map(|index| array.at(index).number());
    let (x, y, other_x, other_y) = (x?, y?, other_x?, other_y?);
    Some([
        [x.min(other_x), y.min(other_y)],
        [x.max(other_x), y.max(other_y)],
    ])
}

/// An annotation that is hidden, or lies off the page, is exempt from the rules of 7.18.
fn is_shown(annotation: &Node, boundaries: &[Option<Rectangle>]) -> bool {
    let is_off_page = rectangle(&annotation.get("Rect")).is_some_and(|[low, high]| {
        boundaries.iter().flatten().any(|[page_low, page_high]| {
            (0..2).any(|axis| high[axis] <= page_low[axis] || low[axis] >= page_high[axis])
        })
    });
    !is_off_page && annotation.get("F").integer().unwrap_or(0) & HIDDEN == 0
}

fn check_shown(audit: &Audit, annotation: &Node, element: Option<&Element>) {
    let fail =
        |requirement: &Requirement, detail: &str| audit.fail(requirement, annotation.owner, detail);
    let expect_tag = |requirement: &Requirement, what: &str, tag: &str| match element {
        Some(element) if element.is(tag) => {}
        Some(element) => fail(
            requirement,
            &format!("{what} lies in {element}, not in {tag}."),
        ),
        None => fail(
            requirement,
            &format!("{what} is not in the structure tree."),
        ),
    };
    let has_alternative = element.is_some_and(|element| element.has_alternative);
    let has_contents = has_text(annotation, "Contents");
    let subtype = annotation.get("Subtype");
    let what = format!("An annotation of type {subtype}");
    match subtype.name().unwrap_or_default() {
        b"Widget" => {
            expect_tag(&rules::WIDGET_TAGGED, "A form control", "Form");
            if !has_alternative && !is_field_described(annotation) {
                let detail =
                    "A form control has no description: its field has no TU, and its tag no Alt.";
                fail(&rules::WIDGET_TEXT, detail);
            }
            return;
        }
        b"Link" => {
            expect_tag(&rules::LINK_TAGGED, "A link", "Link");
            if !has_contents {
                fail(&rules::LINK_TEXT, "A link has no description (Contents).");
            }
        }
        b"PrinterMark" => {
            if let Some(element) = element {
                fail(
                    &rules::PRINTER_MARK,
                    &format!("A printer's mark is tagged: it lies in {element}."),
                );
            }
        }
        b"TrapNet" => fail(
            &rules::TRAP_NETWORK,
            "The page has a trap network (TrapNet).",
        ),
        _ => expect_tag(&rules::ANNOTATION_TAGGED, &what, "Annot"),
    }
    if !has_contents && !has_alternative {
        let detail = format!("{what} has no description: no Contents, and no Alt in its tag.");
        fail(&rules::ANNOTATION_TEXT, &detail);
    }
}

/// A control with a name is its own field; any other belongs to its parent (ISO 32000-1, 12.7.3.1).
fn is_field_described(widget: &Node) -> bool {
    if widget.has("T") || !widget.has("Parent") {
        has_text(widget, "TU")
    } else {
        has_text(&widget.get("Parent"), "TU")
    }
}
