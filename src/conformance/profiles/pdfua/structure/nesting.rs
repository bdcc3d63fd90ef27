//! Which elements may lie in which, and in what order (ISO 32000-1, 14.8.4).

use super::super::audit::Audit;
use super::super::rules::{self, Requirement};
use super::tree::{Element, Tree};

/// Some types, and the types that they may lie in.
static PARENTS: [(&str, &str, &Requirement); 6] = [
    ("TR", "Table THead TBody TFoot", &rules::TABLE_PARENTS),
    ("THead TBody TFoot", "Table", &rules::TABLE_PARENTS),
    ("TH TD", "TR", &rules::TABLE_PARENTS),
    ("LI", "L", &rules::LIST_PARENTS),
    ("LBody", "LI", &rules::LIST_PARENTS),
    ("TOCI", "TOC", &rules::TOC_PARENTS),
];

/// Some types, and the types that they may hold.
static KIDS: [(&str, &str, &Requirement); 6] = [
    ("Table", "TR THead TBody TFoot Caption", &rules::TABLE_KIDS),
    ("THead TBody TFoot", "TR", &rules::TABLE_KIDS),
    ("TR", "TH TD", &rules::TABLE_KIDS),
    ("L", "L LI Caption", &rules::LIST_KIDS),
    ("LI", "Lbl LBody", &rules::LIST_KIDS),
    ("TOC", "TOC TOCI Caption", &rules::TOC_KIDS),
];

pub(super) fn check(audit: &Audit, tree: &Tree) {
    for element in &tree.elements {
        // A tag that is not standard has failed already.
        let Some(kind) = element.kind else {
            continue;
        };
        check_parent(audit, tree, element, kind);
        check_kids(audit, tree, element, kind);
        let has_late_caption = || tree.kids(element).skip(1).any(|kid| kid.is("Caption"));
        match kind {
            "Table" => check_table(audit, tree, element),
            "L" if has_late_caption() => {
                let detail = "A list has a caption that does not come first.";
                audit.fail(&rules::LIST_CAPTION, element.owner, detail);
            }
            "TOC" if has_late_caption() => {
                let detail = "A table of contents has a caption that does not come first.";
                audit.fail(&rules::TOC_CAPTION, element.owner, detail);
            }
            _ => {}
        }
    }
    check_headings(audit, tree);
}

fn check_parent(audit: &Audit, tree: &Tree, element: &Element, kind: &str) {
    let Some((_, allowed, requirement)) = PARENTS.iter().find(|(kinds, ..)| element.is(kinds))
    else {
        return;
    };
    let place = match element.host.map(|index| &tree.elements[index]) {
        Some(host) if host.is(allowed) => return,
        Some(host) => host.to_string(),
        None => "the root of the structure tree".into(),
    };
    let allowed = allowed.replace(' ', " or ");
    let detail = format!("The tag {kind} lies in {place}, not in {allowed}.");
    audit.fail(requirement, element.owner, detail);
}

fn check_kids(audit: &Audit, tree: &Tree, element: &Element, kind: &str) {
    let Some((_, allowed, requirement)) = KIDS.iter().find(|(kinds, ..)| element.is(kinds)) else {
        return;
    };
    for kid in tree
        .kids(element)
        .filter(|kid| kid.kind.is_some() && !kid.is(allowed))
    {
        let detail = format!("The tag {kind} holds {kid}, which has no place there.");
        audit.fail(requirement, kid.owner, detail);
    }
}

fn check_table(audit: &Audit, tree: &Tree, table: &Element) {
    let count = |kind| tree.kids(table).filter(|kid| kid.is(kind)).count();
    let fail = |requirement, detail: String| audit.fail(requirement, table.owner, detail);
    for group in ["THead", "TFoot"] {
        if count(group) > 1 {
            fail(
                &rules::TABLE_GROUPS,
                format!("A table has more than one {group}."),
            );
        }
        if count(group) > 0 && count("TBody") == 0 {
            fail(
                &rules::TABLE_GROUPS,
                format!("A table has a {group}, but no TBody."),
            );
        }
    }
    let mut inner_kids = tree
        .kids(table)
        .take(table.kids.len().saturating_sub(1))
        .skip(1);
    if count("Caption") > 1 {
        fail(
            &rules::TABLE_CAPTION,
            "A table has more than one caption.".into(),
        );
    } else if inner_kids.any(|kid| kid.is("Caption")) {
        fail(
            &rules::TABLE_CAPTION,
            "A table's caption comes neither first nor last.".into(),
        );
    }
}

fn check_headings(audit: &Audit, tree: &Tree) {
    let mut last_level = 0;
    for element in &tree.elements {
        let level = element
            .kind
            .and_then(|kind| kind.strip_prefix('H')?.parse::<u8>().ok());
        let Some(level) = level else {
            continue;
        };
        if level > last_level + 1 {
            let detail = match last_level {
                0 => format!("The first numbered heading is H{level}, not H1."),
                _ => format!("A heading H{level} follows H{last_level}, and so skips a level."),
            };
            audit.fail(&rules::HEADING_LEVELS, element.owner, detail);
        }
        last_level = level;
    }
    if last_level > 0
        && let Some(unnumbered) = tree.elements.iter().find(|element| element.is("H"))
    {
        let detail = "The document has both unnumbered headings (H) and numbered ones.";
        audit.fail(&rules::HEADING_KINDS, unnumbered.owner, detail);
    }
}
