//! Annotations, and the widgets of form fields.

use super::actions;
use super::context::{Context, Role};
use super::graphics::{self, Graphics, Resources};
use super::node::Node;
use super::rules::{
    self, Found, Level, allow, forbid, is_integer, is_stream, one_of, require, tables, when,
};
use super::words::shown;
use crate::source::Fault;

const FIRST_TYPES: &str = "Text Link FreeText Line Square Circle Highlight Underline Squiggly StrikeOut Stamp Ink \
                           Popup Widget PrinterMark TrapNet";
const LATER_TYPES: &str = "Polygon PolyLine Caret Watermark Redact";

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
        "annotation-type" "6.5.2" "" "" => subtype,
            "An annotation is of a type in PDF 1.4, other than FileAttachment, Sound and Movie.";
        "annotation-type" "" "6.3.1" "" => subtype,
            "An annotation is of a type in ISO 32000-1, other than 3D, Sound, Screen and Movie.";
        "annotation-type" "" "" "6.3.1" => subtype,
            "An annotation is of a type in ISO 32000-2, other than Sound, Screen and Movie. FileAttachment needs level F, and 3D and RichMedia need level E.";
        "annotation-opacity" "6.5.3" "" "" => |_, annotation| graphics::opaque(annotation, "CA", "An annotation"),
            "An annotation is opaque.";
        "annotation-has-flags" "6.5.3" "" "" => has_flags,
            "An annotation states its flags (the entry F).";
        "annotation-has-flags" "" "6.3.2" "6.3.2" => has_flags,
            "An annotation other than a pop-up states its flags (the entry F).";
        "annotation-flags" "6.5.3" "6.3.2" "6.3.2" => flags, "An annotation is set to be printed, and is not hidden.";
        "annotation-colour" "6.5.3" "" "" => colour,
            "An annotation has a colour (C or IC) only if the output intent is RGB.";
        "annotation-appearance" "" "6.3.3" "" => has_appearance,
            "An annotation stores how it looks (an appearance), unless it is a pop-up or a link, or its size is zero.";
        "annotation-appearance" "" "" "6.3.3" => has_appearance,
            "An annotation stores how it looks (an appearance), unless it is a pop-up, a link or a projection, or its size is zero.";
        "annotation-blend-mode" "" "" "6.2.9" => graphics::blend_mode, "An annotation's blend mode is one that PDF defines.";
        "appearance-normal" "6.5.3" "6.3.3" "6.3.3" => only_normal,
            "An annotation's appearance dictionary holds only the normal appearance (N).";
        "appearance-states" "6.5.3" "6.3.3" "6.3.3" => button_states, "The appearance of a button is a dictionary of states.";
        "appearance-stream" "6.5.3" "6.3.3" "6.3.3" => single_appearance,
            "The appearance of an annotation that is not a button is a single stream.";
    }
    static WIDGET: Node = {
        "widget-action" "6.6.1" "6.4.1" "6.4.1" => |_, widget| forbid(widget, "A", "A form control triggers an action"),
            "A form control (widget) triggers no action.";
        "widget-actions" "6.6.2" "6.4.1" "" => |_, widget| forbid(widget, "AA", "A form control has additional actions"),
            "A form control (widget) has no additional actions.";
        "widget-appearance" "6.9" "" "" => |_, widget| when(!widget.has("AP"), "A form control has no appearance (AP)."),
            "A form control (widget) stores how it looks (an appearance).";
    }
    static ARTWORK: Node = {
        "3d-format" "" "" "6.1.6.1" LevelE =>
            |_, artwork| require(artwork, "Subtype", one_of("U3D PRC"), "3D artwork is neither U3D nor PRC"),
            "3D artwork is in the format U3D or PRC.";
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
        } else {
            context.check(actions::TRIGGERS, annotation);
        }
        actions::check_triggers(context, annotation)?;
    }
    if annotation.get("Subtype").is_name("3D") {
        check_artwork(graphics, &annotation.get("3DD"), page)?;
    }
    let mut is_transparent = graphics::is_translucent(annotation, "CA")
        || (context.is_part_4() && graphics::is_translucent(annotation, "ca"))
        || graphics::blends(annotation);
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

/// `data` is a 3D stream, or a dictionary that refers to one (ISO 32000-2, 13.6.3).
fn check_artwork(graphics: &mut Graphics, data: &Node, page: &Resources) -> Result<(), Fault> {
    let referred = data.get("3D");
    let artwork = if data.is_dictionary() {
        &referred
    } else {
        data
    };
    graphics.context.check(ARTWORK, artwork);
    graphics.colour_space_of(artwork, page).map(drop)
}

fn subtype(context: &Context, annotation: &Node) -> Found {
    let of_profile = match (context.target.part, context.target.level) {
        (1, _) => "",
        (_, Level::Plain) => "Projection",
        (_, Level::E) => "Projection 3D RichMedia",
        (_, Level::F) => "Projection FileAttachment",
        _ => "FileAttachment",
    };
    let is_allowed = |kind: &Node| {
        kind.is_one_of(FIRST_TYPES)
            || kind.is_one_of(of_profile)
            || (!context.is_part_1() && kind.is_one_of(LATER_TYPES))
    };
    require(
        annotation,
        "Subtype",
        is_allowed,
        "An annotation is of a type that is not allowed",
    )
}

fn has_flags(context: &Context, annotation: &Node) -> Found {
    let wrong = "An annotation does not state its flags";
    if !context.is_part_1() && annotation.get("Subtype").is_name("Popup") {
        return allow(annotation, "F", is_integer, wrong);
    }
    require(annotation, "F", is_integer, wrong)
}

fn flags(context: &Context, annotation: &Node) -> Found {
    let flags = annotation.get("F").integer()?;
    let hiding = &HIDING_FLAGS[..HIDING_FLAGS.len() - usize::from(context.is_part_1())];
    let set = hiding.iter().find(|(bit, _)| flags & bit != 0);
    set.map(|(_, name)| format!("An annotation is hidden: its flag {name} is set."))
        .or(when(
            flags & PRINT == 0,
            "An annotation is not set to be printed.",
        ))
}

fn colour(context: &Context, annotation: &Node) -> Found {
    if context
        .output
        .get()
        .is_some_and(|output| &output.space == b"RGB ")
    {
        return None;
    }
    forbid(
        annotation,
        "C IC",
        "There is no RGB output intent for the colour of an annotation",
    )
}

fn has_appearance(context: &Context, annotation: &Node) -> Found {
    let is_exempt = annotation.get("Subtype").is_one_of("Popup Link")
        || (context.is_part_4() && annotation.get("Subtype").is_name("Projection"))
        || annotation.get("Rect").size() == Some([0.0; 2]);
    when(
        !is_exempt && !annotation.get("AP").is_dictionary(),
        "An annotation has no appearance (AP).",
    )
}

fn only_normal(_: &Context, annotation: &Node) -> Found {
    let appearances = annotation.get("AP");
    if let Some((key, _)) = appearances.entries().find(|(key, _)| key != b"N") {
        return Some(format!(
            "An annotation has an appearance other than the normal one ({}).",
            shown(key)
        ));
    }
    when(
        !appearances.is_null() && !appearances.has("N"),
        "An annotation's AP holds no normal appearance (N).",
    )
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
        .then(|| format!("The appearance of a button is {normal} without states."))
}

fn single_appearance(_: &Context, annotation: &Node) -> Found {
    if is_button(annotation) {
        return None;
    }
    allow(
        &annotation.get("AP"),
        "N",
        is_stream,
        "An annotation's appearance is not a single stream",
    )
}
