//! The catalogue, with the interactive form and optional content.

use std::collections::{BTreeSet, HashSet};

use super::context::{Context, Role};
use super::node::Node;
use super::rules::{self, Found, allow_false, forbid, tables, when};
use super::{actions, signatures};
use crate::source::Fault;

tables! {
    static CATALOG: Node = {
        "embedded-files-tree" "6.1.11" "" => |_, catalog| forbid(&catalog.get("Names"), "EmbeddedFiles"),
            "The name dictionary has no EmbeddedFiles.";
        "optional-content" "6.1.13" "" => |_, catalog| forbid(catalog, "OCProperties"),
            "The file has no layers (optional content).";
        "need-appearances" "6.9" "6.4.1" => |_, catalog| allow_false(&catalog.get("AcroForm"), "NeedAppearances"),
            "An interactive form does not leave it to the viewer to draw its fields (NeedAppearances).";
        "xfa" "" "6.4.2" => |_, catalog| forbid(&catalog.get("AcroForm"), "XFA"),
            "An interactive form holds no XML form (XFA).";
        "needs-rendering" "" "6.4.2" => |_, catalog| allow_false(catalog, "NeedsRendering"),
            "The catalogue does not ask for the pages to be rendered from XFA.";
        "catalog-actions" "6.6.2" "6.5.2" => |_, catalog| forbid(catalog, "AA"),
            "The catalogue has no additional actions.";
        "layer-names" "" "6.9" => configuration_names, "Each configuration of optional content has a Name.";
        "layer-names-unique" "" "6.9" => distinct_names,
            "No two configurations of optional content have the same Name.";
        "layer-automation" "" "6.9" => |_, catalog| in_configurations(catalog, |configuration| forbid(configuration, "AS")),
            "No configuration of layers (optional content) shows or hides them automatically.";
        "alternate-presentations" "" "6.10" => |_, catalog| forbid(&catalog.get("Names"), "AlternatePresentations"),
            "The name dictionary has no AlternatePresentations.";
        "requirements" "" "6.11" => |_, catalog| forbid(catalog, "Requirements"), "The catalogue has no Requirements.";
    }
    static ORDER: Node = {
        "layer-order" "" "6.9" => layer_order, "The Order of a configuration lists every optional content group.";
    }
    static FIELD: Node = {
        "field-actions" "6.6.2" "6.4.1" => |_, field| forbid(field, "AA"), "A form field has no additional actions.";
    }
}

pub(super) fn check(context: &Context, catalog: &Node) -> Result<(), Fault> {
    context.check(CATALOG, catalog);
    context.check(ORDER, &catalog.get("OCProperties"));
    actions::check_document(context, catalog)?;
    let permissions = catalog.get("Perms");
    signatures::check_permissions(context, &permissions);
    context.traverse(
        Role::Field,
        &catalog.get("AcroForm").get("Fields"),
        &["Kids"],
        false,
        |field, is_signature| {
            context.check(FIELD, field);
            actions::check_triggers(context, field)?;
            let is_signature = field
                .get("FT")
                .name()
                .map_or(is_signature, |kind| kind == b"Sig");
            if is_signature {
                signatures::check(context, &field.get("V"), &permissions);
            }
            Ok(is_signature)
        },
    )
}

fn in_configurations(catalog: &Node, mut test: impl FnMut(&Node) -> Found) -> Found {
    let properties = catalog.get("OCProperties");
    let (default, others) = (properties.get("D"), properties.get("Configs"));
    default
        .each()
        .chain(others.each())
        .filter(|configuration| configuration.is_dictionary())
        .find_map(|configuration| test(&configuration))
}

fn configuration_names(_: &Context, catalog: &Node) -> Found {
    in_configurations(catalog, |configuration| {
        when(
            configuration
                .get("Name")
                .text()
                .is_none_or(|name| name.is_empty()),
            "One has none.",
        )
    })
}

fn distinct_names(context: &Context, catalog: &Node) -> Found {
    let mut names = HashSet::new();
    in_configurations(catalog, |configuration| {
        let name = configuration.get("Name");
        (!names.insert(context.key(name.text()?))).then(|| format!("Two are named {name}."))
    })
}

fn layer_order(context: &Context, properties: &Node) -> Found {
    let groups: BTreeSet<_> = properties
        .get("OCGs")
        .each()
        .filter_map(|group| group.object_number())
        .collect();
    let (default, others) = (properties.get("D"), properties.get("Configs"));
    default
        .each()
        .chain(others.each())
        .filter(|configuration| configuration.has("Order"))
        .find_map(|configuration| {
            let (mut listed, mut waiting) =
                (HashSet::new(), vec![configuration.get("Order").hold()]);
            while let Some(held) = waiting.pop() {
                let node = held.node(&context.document);
                context.keep(context.document.work(1 + node.items().len()))?;
                if node
                    .object_number()
                    .is_none_or(|number| listed.insert(number))
                {
                    waiting.extend(node.items().iter().map(|item| node.inner(item).hold()));
                }
            }
            let missing = groups.iter().find(|group| !listed.contains(group))?;
            Some(format!(
                "The configuration {} leaves out the group in object {missing}.",
                configuration.get("Name")
            ))
        })
}
