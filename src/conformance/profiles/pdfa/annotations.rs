//! Annotations, and the widgets of form fields.

use super::actions;
use super::context::{Context, Role};
use super::graphics::{self, Graphics, Resources};
use super::node::Node;
use super::rules::{self, Found, forbid, require, require_name, tables, when};
use super::words::shown;
use crate::source::Fault;

const FIRST_TYPES: &str = "Text Link FreeText Line Square Circle Highlight Underline Squiggly StrikeOut Stamp Ink \
                           Popup Widget PrinterMark TrapNet";
const LATER_TYPES: &str = "Polygon PolyLine Caret FileAttachment Watermark Redact";

const PRINT: i64 = 1 << 2;
/// PDF 1.4 has the first three.
const HIDING_FLAGS: [(i64, &str); 4] = [
    (1, "Invisible"),
    (1 << 1, "Hidden"),
    (1 << 5, "NoView"),
    (1 << 8, "ToggleNoView"),
];
/// Fields above a widget that are searched for its type.
const MOST_ANCESTORS: usize = 64;

tables! {
    static ANNOTATION: Node = {
        "annotation-type" "6.5.2" "" => subtype,
            "An annotation is of a type in PDF 1.4, other than FileAttachment, Sound and Movie.";
        "annotation-type" "" "6.3.1" => subtype,
            "An annotation is of a type in ISO 32000-1, other than 3D, Sound, Screen and Movie.";
        "annotation-opacity" "6.5.3" "" => |_, annotation| graphics::translucent(annotation, "CA"),
            "An annotation is opaque.";
        "annotation-has-flags" "6.5.3" "" => |_, annotation| require(annotation, "F"),
            "An annotation states its flags (the entry F).";
        "annotation-has-flags" "" "6.3.2" => has_flags,
            "An annotation other than a pop-up states its flags (the entry F).";
        "annotation-flags" "6.5.3" "6.3.2" => flags, "An annotation is set to be printed, and is not hidden.";
        "annotation-colour" "6.5.3" "" => colour,
            "An annotation has a colour (C or IC) only if the output intent is RGB.";
        "annotation-appearance" "" "6.3.3" => has_appearance,
            "An annotation stores how it looks (an appearance), unless it is a pop-up or a link, or its size is zero.";
        "appearance-normal" "6.5.3" "6.3.3" => only_normal,
            "An annotation's appearance dictionary holds only the normal appearance (N).";
        "appearance-states" "6.5.3" "6.3.3" => button_states, "The appearance of a button is a dictionary of states.";
        "appearance-stream" "6.5.3" "6.3.3" => single_appearance,
            "The appearance of an annotation that is not a button is a single stream.";
    }
    static WIDGET: Node = {
        "widget-action" "6.6.1" "6.4.1" => |_, widget| forbid(widget, "A"),
            "A form control (widget) triggers no action.";
        "widget-actions" "6.6.2" "6.4.1" => |_, widget| forbid(widget, "AA"),
            "A form control (widget) has no additional actions.";
        "widget-appearance" "6.9" "" => |_, widget| require(widget, "AP"),
            "A form control (widget) stores how it looks (an appearance).";
    }
}

/// Returns whether the annotation brings transparency to its page.
pub(super) fn check(
    graphics: &mut Graphics,
    annotation: &Node,
    page: &Resources,
) -> Result<bool, Fault> {
    let context = graphics.context;
    if context.is_new(Role::Annotation, annotation) {
        context.check(ANNOTATION, annotation);
        if annotation.get("Subtype").is_name("Widget") {
            context.check(WIDGET, annotation);
        }
        actions::check_triggers(context, annotation)?;
    }
    let mut is_transparent =
        graphics::translucent(annotation, "CA").is_some() || graphics::blends(annotation);
    let appearances = annotation.get("AP");
    for appearance in ["N", "R", "D"].map(|key| appearances.get(key)) {
        if appearance.stream().is_some() {
            is_transparent |= graphics.appearance(&appearance, page)?;
            continue;
        }
        for (_, state) in appearance.entries() {
            is_transparent |= graphics.appearance(&state, page)?;
        }
    }
    Ok(is_transparent)
}

fn subtype(context: &Context, annotation: &Node) -> Found {
    let is_later = !context.is_part_1() && annotation.get("Subtype").is_one_of(LATER_TYPES);
    if is_later {
        return None;
    }
    require_name(annotation, "Subtype", FIRST_TYPES)
}

fn has_flags(_: &Context, annotation: &Node) -> Found {
    if annotation.get("Subtype").is_name("Popup") {
        return None;
    }
    require(annotation, "F")
}

fn flags(context: &Context, annotation: &Node) -> Found {
    let flags = annotation
        .has("F")
        .then(|| annotation.get("F").integer().unwrap_or(0))?;
    let hiding = &HIDING_FLAGS[..HIDING_FLAGS.len() - usize::from(context.is_part_1())];
    let set = hiding.iter().find(|(bit, _)| flags & bit != 0);
    set.map(|(_, name)| format!("Its flag {name} is set."))
        .or(when(flags & PRINT == 0, "Its flag Print is not set."))
}

fn colour(context: &Context, annotation: &Node) -> Found {
    if context.output_space.get() == Some(b"RGB ") {
        return None;
    }
    forbid(annotation, "C IC")
}

fn has_appearance(_: &Context, annotation: &Node) -> Found {
    let is_exempt = annotation.get("Subtype").is_one_of("Popup Link")
        || annotation.get("Rect").size() == Some([0.0; 2]);
    when(
        !is_exempt && !annotation.get("AP").is_dictionary(),
        "It has no AP.",
    )
}

fn only_normal(_: &Context, annotation: &Node) -> Found {
    let appearances =
        Some(annotation.get("AP")).filter(|appearances| appearances.is_dictionary())?;
    let other = appearances.entries().find(|(key, _)| key != b"N");
    other
        .map(|(key, _)| format!("It has the entry {}.", shown(key)))
        .or_else(|| require(&appearances, "N"))
}

fn is_button(annotation: &Node) -> bool {
    fn has_button_type(field: &Node, ancestors: usize) -> bool {
        match field.get("FT").name() {
            Some(kind) => kind == b"Btn",
            None => {
                ancestors < MOST_ANCESTORS
                    && field.is_dictionary()
                    && has_button_type(&field.get("Parent"), ancestors + 1)
            }
        }
    }
    annotation.get("Subtype").is_name("Widget") && has_button_type(annotation, 0)
}

fn button_states(_: &Context, annotation: &Node) -> Found {
    let appearances = annotation.get("AP");
    let normal = appearances.get("N");
    let has_states =
        normal.is_dictionary() && normal.entries().any(|(_, state)| state.stream().is_some());
    (!normal.is_null() && !has_states && is_button(annotation))
        .then(|| format!("Its N is {normal} without states."))
}

fn single_appearance(_: &Context, annotation: &Node) -> Found {
    let appearances = annotation.get("AP");
    let normal = appearances.get("N");
    (!normal.is_null() && normal.stream().is_none() && !is_button(annotation))
        .then(|| format!("Its N is {normal}."))
}
