//! Each page, with its content and its annotations.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::rc::Rc;

use super::context::Context;
use super::graphics::{Graphics, Resources};
use super::node::Node;
use super::rules::{self, Found, forbid, tables, when};
use super::structure::ActualTexts;
use super::{actions, annotations, metadata};
use crate::parse::pdf::Value;
use crate::parse::pdf::check::Checker;
use crate::parse::pdf::pages::Page;
use crate::source::Fault;

const BOXES: [&str; 5] = ["MediaBox", "CropBox", "BleedBox", "TrimBox", "ArtBox"];
const BOX_SIDES: RangeInclusive<f64> = 3.0..=14_400.0;

tables! {
    static PAGE: Node = {
        "page-actions" "" "6.5.2" => |_, page| forbid(page, "AA"), "A page has no additional actions.";
        "presentation-steps" "" "6.10" => |_, page| forbid(page, "PresSteps"), "A page has no PresSteps.";
    }
    static BOUNDARIES: Page = {
        "page-size" "" "6.1.13" => page_size, "Each side of a page boundary measures 3 to 14,400 units.";
    }
    static TRANSPARENT_PAGE: Node = {
        "blending-space" "" "6.2.10" => blending_space,
            "If the file has no output intent, a page that uses transparency names the colour space in which colours are blended.";
    }
}

pub(super) fn check(context: &Context, actual_texts: ActualTexts) -> Result<(), Fault> {
    let document = &context.document;
    let (mut graphics, mut soundness) = (
        Graphics::new(context, actual_texts),
        Checker::new(document)?,
    );
    // Many pages can inherit one large dictionary.
    let mut identities = HashMap::new();
    for (page, number) in document.pages().zip(1..) {
        context.page.set(Some(number));
        soundness.check_page(document, &page)?;
        let node = context.node(Value::Indirect(Rc::clone(&page.node)));
        context.apply(BOUNDARIES, &page, node.owner);
        let resources = Node::new(document, page.get(document, "Resources"), node.owner);
        let identity = *identities
            .entry(page.holder("Resources").id)
            .or_insert_with(|| context.identity(&resources));
        check_page(
            &mut graphics,
            &node,
            &Resources::of_page(resources, identity, !node.has("Resources")),
        )?;
    }
    context.page.set(None);
    Ok(())
}

fn check_page(graphics: &mut Graphics, page: &Node, resources: &Resources) -> Result<(), Fault> {
    let context = graphics.context;
    context.check(PAGE, page);
    actions::check_triggers(context, page)?;
    metadata::check_component(context, page);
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
        (!fits).then(|| format!("Its {key} measures {width} by {height}."))
    })
}

fn blending_space(context: &Context, page: &Node) -> Found {
    when(
        context.output_space.get().is_none() && !page.get("Group").has("CS"),
        "The page has no Group with a CS.",
    )
}
