//! The catalogue, with the interactive form and optional content.

use std::collections::{BTreeSet, HashSet};

use super::context::{Context, Role};
use super::node::Node;
use super::rules::{self, Found, allow, forbid, is_false, require, tables};
use super::{actions, signatures};
use crate::source::Fault;

tables! {
    static CATALOG: Node = {
        "embedded-files-tree" "6.1.11" "" "" =>
            |_, catalog| forbid(&catalog.get("Names"), "EmbeddedFiles", "The file has a list of embedded files"),
            "The name dictionary has no EmbeddedFiles.";
        "embedded-files-listed" "" "" "6.9" LevelF => embedded_files, "The name dictionary has EmbeddedFiles.";
        "catalog-version" "" "" "6.1.12" => version, "A Version in the catalogue is one of 2.0 to 2.9.";
        "optional-content" "6.1.13" "" "" => |_, catalog| forbid(catalog, "OCProperties", "The file has layers"),
            "The file has no layers (optional content).";
        "need-appearances" "6.9" "6.4.1" "6.4.1" => need_appearances,
            "An interactive form does not leave it to the viewer to draw its fields (NeedAppearances).";
        "xfa" "" "6.4.2" "6.4.2" => |_, catalog| forbid(&catalog.get("AcroForm"), "XFA", "The file holds an XML form"),
            "An interactive form holds no XML form (XFA).";
        "needs-rendering" "" "6.4.2" "6.4.2" =>
            |_, catalog| allow(catalog, "NeedsRendering", is_false, "The catalogue asks for pages to be made from XFA"),
            "The catalogue does not ask for the pages to be rendered from XFA.";
        "catalog-actions" "6.6.2" "6.5.2" "" => |_, catalog| forbid(catalog, "AA", "The catalogue has additional actions"),
            "The catalogue has no additional actions.";
        "layer-names" "" "6.9" "6.10" => configuration_names, "Each configuration of optional content has a Name.";
        "layer-names-unique" "" "6.9" "6.10" => distinct_names,
            "No two configurations of optional content have the same Name.";
        "layer-automation" "" "6.9" "" => automation,
            "No configuration of layers (optional content) shows or hides them automatically.";
        "alternate-presentations" "" "6.10" "6.11" =>
            |_, catalog| forbid(&catalog.get("Names"), "AlternatePresentations", "The file has a slide show"),
            "The name dictionary has no AlternatePresentations.";
        "requirements" "" "6.11" "6.12" =>
            |_, catalog| forbid(catalog, "Requirements", "The catalogue makes demands on the viewer"),
            "The catalogue has no Requirements.";
    }
    static ORDER: Node = {
        "layer-order" "" "6.9" "6.10" => layer_order, "The Order of a configuration lists every optional content group.";
    }
    static FIELD: Node = {
        "field-actions" "6.6.2" "6.4.1" "" => |_, field| forbid(field, "AA", "A form field has additional actions"),
            "A form field has no additional actions.";
    }
}

pub(super) fn check(context: &Context, catalog: &Node) -> Result<(), Fault> {
    context.check(CATALOG, catalog);
    context.check(actions::TRIGGERS, catalog);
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

fn embedded_files(_: &Context, catalog: &Node) -> Found {
    let wrong = "The name dictionary lists no embedded files";
    require(
        &catalog.get("Names"),
        "EmbeddedFiles",
        |tree| tree.is_dictionary(),
        wrong,
    )
}

fn version(_: &Context, catalog: &Node) -> Found {
    let is_second = |version: &Node| matches!(version.name(), Some([b'2', b'.', b'0'..=b'9']));
    allow(
        catalog,
        "Version",
        is_second,
        "The catalogue does not state a version of PDF 2",
    )
}

fn need_appearances(_: &Context, catalog: &Node) -> Found {
    let wrong = "The form leaves it to the viewer to draw its fields";
    allow(&catalog.get("AcroForm"), "NeedAppearances", is_false, wrong)
}

fn in_configurations(catalog: &Node, mut test: impl FnMut(&Node) -> Found) -> Found {
    let properties = catalog.get("OCProperties");
    let (default, others) = (properties.get("D"), properties.get("Configs"));
    default
        .each()
        .chain(others.each())
        .filter(|configuration| !configuration.is_null())
        .find_map(|configuration| test(&configuration))
}

fn configuration_names(context: &Context, catalog: &Node) -> Found {
    let is_named = |name: &Node| {
        name.text()
            .is_some_and(|name| context.is_part_4() || !name.is_empty())
    };
    in_configurations(catalog, |configuration| {
        require(
            configuration,
            "Name",
            is_named,
            "A configuration of layers has no name",
        )
    })
}

fn automation(_: &Context, catalog: &Node) -> Found {
    in_configurations(catalog, |configuration| {
        forbid(
            configuration,
            "AS",
            "Layers are shown or hidden automatically",
        )
    })
}

fn distinct_names(context: &Context, catalog: &Node) -> Found {
    let mut names = HashSet::new();
    in_configurations(catalog, |configuration| {
        let name = configuration.get("Name");
        (!names.insert(context.key(name.text()?)))
            .then(|| format!("Two configurations of layers are named {name}."))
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
                "The Order of the configuration {} leaves out the layer in object {missing}.",
                configuration.get("Name")
            ))
        })
}
