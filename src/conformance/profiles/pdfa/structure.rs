//! Logical structure and languages, which level A requires.

use std::collections::{HashMap, HashSet};

use lopdf::Object;

use super::context::{Context, Role};
use super::node::Node;
use super::objects::UNICODE_NAME;
use super::rules::{self, Found, allow, is_name, require, tables, when};
use super::words::{is_private_use, lists, shown};
use crate::source::Fault;

pub(crate) const FIRST_TYPES: &str = "Document Part Art Sect Div BlockQuote Caption TOC TOCI Index NonStruct Private P H H1 H2 H3 \
    H4 H5 H6 L LI Lbl LBody Table TR TH TD Span Quote Note Reference BibEntry Code Link Figure Formula Form";
pub(crate) const LATER_TYPES: &str = "THead TBody TFoot Annot Ruby RB RT RP Warichu WT WP";

tables! {
    static CATALOG: Node = {
        "marked" "6.8.2.2" "6.7.2.2" "" LevelA => marked, "The catalogue's MarkInfo says that the file is tagged.";
        "structure-tree" "6.8.3.3" "6.7.3.3" "" LevelA => structure_tree, "The catalogue has a structure tree.";
    }
    static TYPE: Mapping = {
        "role-mapped" "6.8.3.4" "6.7.3.4" "" LevelA => role_mapped,
            "The role map translates every custom structure type to a standard one.";
        "role-cycle" "6.8.3.4" "6.7.3.4" "" LevelA => role_cycle,
            "The role map, which translates custom tags, never leads from a tag back to the same tag.";
        "role-remapped" "" "6.7.3.4" "" LevelA => role_remapped, "No standard type is mapped to one that is not standard.";
    }
    static ELEMENT: Node = {
        "structure-type" "6.8.3.4" "6.7.3.4" "" LevelA =>
            |_, element| allow(element, "S", is_name, "The type of a structure element is not a name"),
            "The type of a structure element is a name.";
    }
    pub(super) static PROPERTIES: Node = {
        "language" "6.8.4" "6.7.4" "" LevelA => language, "A Lang entry is empty or a language tag.";
        "actual-text" "" "" "6.2.10.8" => actual_text,
            "Replacement text (ActualText) holds no character from a private use area of Unicode.";
    }
}

/// For a page or a form, by object number, the marked content that a structure element gives an `ActualText`.
pub(super) type ActualTexts = HashMap<u32, HashSet<i64>>;

/// Where the role map leads a structure type.
struct Mapping {
    name: String,
    is_standard: bool,
    end: End,
}

#[derive(PartialEq, Eq)]
enum End {
    Standard,
    Circle,
    Unmapped,
}

/// What an element passes on to its kids.
#[derive(Clone, Copy, Default)]
struct Ancestry {
    page: Option<u32>,
    has_actual_text: bool,
}

pub(super) fn check(context: &Context, catalog: &Node) -> Result<ActualTexts, Fault> {
    context.check(CATALOG, catalog);
    context.check(PROPERTIES, catalog);
    let (root, mut texts, mut types) = (
        catalog.get("StructTreeRoot"),
        ActualTexts::new(),
        HashSet::new(),
    );
    let roles = root.get("RoleMap");
    for (custom, standard) in roles.entries() {
        let custom = Object::Name(custom.to_vec());
        context.check(UNICODE_NAME, &roles.inner(&custom));
        context.check(UNICODE_NAME, &standard);
    }
    context.traverse(
        Role::Element,
        &root.get("K"),
        &["K"],
        Ancestry::default(),
        |element, above| {
            let kind = element.get("S");
            if let Some(name) = kind.name().filter(|name| types.insert(context.key(name))) {
                context.check(UNICODE_NAME, &kind);
                context.apply(TYPE, &follow(context, &roles, name)?, element.owner);
            }
            context.check(ELEMENT, element);
            context.check(PROPERTIES, element);
            let reference =
                |key: &[u8]| Some(element.dictionary()?.get(key).ok()?.as_reference().ok()?.0);
            let page = reference(b"Pg").or(above.page);
            let has_actual_text =
                above.has_actual_text || element.get("ActualText").bytes().is_some();
            if has_actual_text && let Some(holder) = reference(b"Stm").or(page) {
                let (kids, content_id) = (element.get("K"), element.get("MCID"));
                texts.entry(holder).or_default().extend(
                    kids.each()
                        .chain([content_id])
                        .filter_map(|id| id.integer()),
                );
            }
            Ok(Ancestry {
                page,
                has_actual_text,
            })
        },
    )?;
    Ok(texts)
}

fn follow(context: &Context, roles: &Node, start: &[u8]) -> Result<Mapping, Fault> {
    let is_standard = |name: &[u8]| {
        lists(FIRST_TYPES, name) || (!context.is_part_1() && lists(LATER_TYPES, name))
    };
    let (mut name, mut seen) = (start.to_vec(), HashSet::new());
    let end = loop {
        context.document.work(1)?;
        let next = roles.get(&name).name().map(Vec::from);
        // Since PDF 1.5, the type that an element names is mapped even if it is standard.
        if is_standard(&name) && (next.is_none() || context.is_part_1() || !seen.is_empty()) {
            break End::Standard;
        }
        let Some(next) = next else {
            break End::Unmapped;
        };
        if !seen.insert(std::mem::replace(&mut name, next)) {
            break End::Circle;
        }
    };
    Ok(Mapping {
        name: shown(start),
        is_standard: is_standard(start),
        end,
    })
}

fn marked(_: &Context, catalog: &Node) -> Found {
    let is_true = |marked: &Node| marked.as_bool().ok() == Some(true);
    require(
        &catalog.get("MarkInfo"),
        "Marked",
        is_true,
        "The MarkInfo does not say that the file is tagged",
    )
}

fn structure_tree(_: &Context, catalog: &Node) -> Found {
    when(
        !catalog.get("StructTreeRoot").is_dictionary(),
        "The file has no structure tree (StructTreeRoot).",
    )
}

fn role_mapped(_: &Context, mapping: &Mapping) -> Found {
    (mapping.end == End::Unmapped && !mapping.is_standard).then(|| {
        format!(
            "The role map does not translate the tag {} to a standard one.",
            mapping.name
        )
    })
}

fn role_cycle(_: &Context, mapping: &Mapping) -> Found {
    (mapping.end == End::Circle).then(|| {
        format!(
            "The role map leads the tag {} round in a circle.",
            mapping.name
        )
    })
}

fn role_remapped(_: &Context, mapping: &Mapping) -> Found {
    (mapping.end == End::Unmapped && mapping.is_standard).then(|| {
        format!(
            "The standard tag {} is mapped to one that is not standard.",
            mapping.name
        )
    })
}

/// RFC 1766 in part 1; later RFC 3066, which allows digits after the first hyphen.
fn language(context: &Context, holder: &Node) -> Found {
    let is_subtag = |(index, subtag): (usize, &str)| {
        let allows_digits = index > 0 && !context.is_part_1();
        (1..=8).contains(&subtag.len())
            && subtag
                .bytes()
                .all(|byte| byte.is_ascii_alphabetic() || (allows_digits && byte.is_ascii_digit()))
    };
    let is_tag = |value: &Node| {
        value
            .text()
            .is_some_and(|tag| tag.is_empty() || tag.split('-').enumerate().all(is_subtag))
    };
    allow(
        holder,
        "Lang",
        is_tag,
        "A language is not given as a language tag",
    )
}

fn actual_text(_: &Context, holder: &Node) -> Found {
    let text = holder.get("ActualText").text()?;
    let private = text.chars().find(|&character| is_private_use(character))?;
    Some(format!(
        "Replacement text (ActualText) holds U+{:04X}, which is for private use.",
        u32::from(private)
    ))
}
