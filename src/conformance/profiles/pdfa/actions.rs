//! Actions, wherever they are triggered.

use super::context::{Context, Role};
use super::node::Node;
use super::rules::{self, Found, Level, one_of, require, tables};
use super::words::{lists, shown};
use crate::source::Fault;

tables! {
    static ACTION: Node = {
        "action-type" "6.6.1" "" "" => action_type,
            "An action is GoTo, GoToR, Thread, URI, Named or SubmitForm.";
        "action-type" "" "6.5.1" "" => action_type,
            "An action is GoTo, GoToR, GoToE, Thread, URI, Named or SubmitForm.";
        "action-type" "" "" "6.6.1" => action_type,
            "An action is GoTo, GoToR, GoToE, GoToDp, Thread, URI, Named, SubmitForm, JavaScript or RichMediaExecute. Level E also allows SetOCGState and GoTo3DView.";
        "named-action" "6.6.1" "6.5.1" "6.6.1" => named_action,
            "A named action goes to the next, previous, first or last page.";
    }
    pub(super) static TRIGGERS: Node = {
        "action-triggers" "" "" "6.6.3" => triggers,
            "Outside form fields, an additional action is triggered only by the pointer or the focus (E, X, D, U, Fo or Bl).";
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

fn action_type(context: &Context, action: &Node) -> Found {
    let is_allowed = |kind: &Node| {
        kind.is_one_of("GoTo GoToR Thread URI Named SubmitForm")
            || (!context.is_part_1() && kind.is_name("GoToE"))
            || (context.is_part_4() && kind.is_one_of("GoToDp JavaScript RichMediaExecute"))
            || (context.target.level == Level::E && kind.is_one_of("SetOCGState GoTo3DView"))
    };
    require(
        action,
        "S",
        is_allowed,
        "An action is of a kind that is not allowed",
    )
}

fn triggers(_: &Context, holder: &Node) -> Found {
    let additional = holder.get("AA");
    let (key, _) = additional
        .entries()
        .find(|(key, _)| !lists("E X D U Fo Bl", key))?;
    Some(format!(
        "An additional action has the trigger {}, which is not allowed.",
        shown(key)
    ))
}

fn named_action(_: &Context, action: &Node) -> Found {
    if !action.get("S").is_name("Named") {
        return None;
    }
    let allowed = one_of("NextPage PrevPage FirstPage LastPage");
    require(
        action,
        "N",
        allowed,
        "A named action does something other than turn the page",
    )
}
