//! Actions, wherever they are triggered.

use super::context::{Context, Role};
use super::node::Node;
use super::rules::{self, Found, require_name, tables};
use crate::source::Fault;

tables! {
    static ACTION: Node = {
        "action-type" "6.6.1" "" => |_, action| require_name(action, "S", "GoTo GoToR Thread URI Named SubmitForm"),
            "An action is GoTo, GoToR, Thread, URI, Named or SubmitForm.";
        "action-type" "" "6.5.1" => |_, action| require_name(action, "S", "GoTo GoToR GoToE Thread URI Named SubmitForm"),
            "An action is GoTo, GoToR, GoToE, Thread, URI, Named or SubmitForm.";
        "named-action" "6.6.1" "6.5.1" => named_action,
            "A named action goes to the next, previous, first or last page.";
    }
}

/// The actions of the catalogue, of the bookmarks and of the document's scripts.
pub(super) fn check_document(context: &Context, catalog: &Node) -> Result<(), Fault> {
    check(context, &catalog.get("OpenAction"))?;
    check_triggers(context, catalog)?;
    let first = catalog.get("Outlines");
    context.traverse(
        Role::Bookmark,
        &first,
        &["First", "Next"],
        (),
        |bookmark, ()| check(context, &bookmark.get("A")),
    )?;
    context.traverse(
        Role::NameTree,
        &catalog.get("Names").get("JavaScript"),
        &["Kids"],
        (),
        |node, ()| {
            node.get("Names")
                .each()
                .try_for_each(|script| check(context, &script))
        },
    )
}

/// The actions of an annotation, a field, a page or the catalogue.
pub(super) fn check_triggers(context: &Context, holder: &Node) -> Result<(), Fault> {
    check(context, &holder.get("A"))?;
    check(context, &holder.get("PA"))?;
    let additional = holder.get("AA");
    context
        .document
        .work(additional.dictionary().map_or(0, lopdf::Dictionary::len))?;
    additional
        .entries()
        .try_for_each(|(_, action)| check(context, &action))
}

/// An action and those that follow it. An array here is a destination.
fn check(context: &Context, first: &Node) -> Result<(), Fault> {
    if !first.is_dictionary() {
        return Ok(());
    }
    context.traverse(Role::Action, first, &["Next"], (), |action, ()| {
        context.check(ACTION, action);
        Ok(())
    })
}

fn named_action(_: &Context, action: &Node) -> Found {
    if !action.get("S").is_name("Named") {
        return None;
    }
    require_name(action, "N", "NextPage PrevPage FirstPage LastPage")
}
