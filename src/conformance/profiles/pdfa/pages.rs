//! Each page, with its content and its annotations.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::rc::Rc;

use super::context::Context;
use super::graphics::{Graphics, OutputIntents, Resources};
use super::node::Node;
use super::rules::{self, Found, forbid, tables, when};
use super::structure::ActualTexts;
use super::{actions, annotations};
use crate::parse::pdf::Value;
use crate::parse::pdf::check::Checker;
use crate::parse::pdf::pages::Page;
use crate::source::Fault;

const BOXES: [&str; 5] = ["MediaBox", "CropBox", "BleedBox", "TrimBox", "ArtBox"];
const BOX_SIDES: RangeInclusive<f64> = 3.0..=14_400.0;

tables! {
    static PAGE: Node = {
        "page-actions" "" "6.5.2" "" => |_, page| forbid(page, "AA", "The page has additional actions"),
            "A page has no additional actions.";
        "presentation-steps" "" "6.10" "6.11" => |_, page| forbid(page, "PresSteps", "The page is shown in steps"),
            "A page has no PresSteps.";
    }
    static BOUNDARIES: Page = {
        "page-size" "" "6.1.13" "" => page_size, "Each side of a page boundary measures 3 to 14,400 units.";
    }
    static TRANSPARENT_PAGE: Node = {
        "blending-space" "" "6.2.10" "6.2.9" => blending_space,
            "If no output intent holds for it, a page that uses transparency names the colour space in which colours are blended.";
    }
}

pub(super) fn check(
    context: &Context,
    catalog: &Node,
    actual_texts: ActualTexts,
) -> Result<(), Fault> {
    let document = &context.document;
    let (mut graphics, mut soundness) = (
        Graphics::new(context, actual_texts),
        Checker::new(document)?,
    );
    let mut intents = OutputIntents::default();
    let of_document = intents.check(context, catalog);
    // Many pages can inherit one large dictionary.
    let mut identities = HashMap::new();
    for (page, number) in document.pages().zip(1..) {
        context.page.set(Some(number));
        soundness.check_page(document, &page)?;
        let node = context.node(Value::Indirect(Rc::clone(&page.node)));
        let of_page = if context.is_part_4() {
            intents.check(context, &node)
        } else {
            None
        };
        context.output.set(of_page.or(of_document));
        context.apply(BOUNDARIES, &page, node.owner);
        let resources = Node::new(document, page.get(document, "Resources"), node.owner);
        let identity = *identities
            .entry(page.holder("Resources").id)
            .or_insert_with(|| context.identity(&resources));
        check_page(
            &mut graphics,
            &node,
            Resources::of_page(resources, identity, !node.has("Resources")),
        )?;
    }
    context.page.set(None);
    Ok(())
}

fn check_page(graphics: &mut Graphics, page: &Node, resources: Resources) -> Result<(), Fault> {
    let context = graphics.context;
    context.check(PAGE, page);
    actions::check_triggers(context, page)?;
    context.check(actions::TRIGGERS, page);
    let resources = &graphics.enter_group(page, resources)?;
    let mut is_transparent = graphics.page(page, resources)?;
    for annotation in page
        .get("Annots")
        .each()
        .filter(|annotation| annotation.is_dictionary())
    {
        context.document.work(1)?;
        is_transparent |= annotations::check(graphics, &annotation, resources)?;
    }
    if is_transparent {
        context.check(TRANSPARENT_PAGE, page);
    }
    Ok(())
}

fn page_size(context: &Context, page: &Page) -> Found {
    BOXES.iter().find_map(|key| {
        let [width, height] = context.node(page.get(&context.document, key)).size()?;
        let fits = BOX_SIDES.contains(&width) && BOX_SIDES.contains(&height);
        (!fits).then(|| {
            format!("The page's {key} measures {width} by {height} units, which is out of range.")
        })
    })
}

fn blending_space(context: &Context, page: &Node) -> Found {
    when(
        context.output.get().is_none() && !page.get("Group").has("CS"),
        "The page uses transparency, but has neither an output intent nor a colour space to blend in (a Group with a CS).",
    )
}
