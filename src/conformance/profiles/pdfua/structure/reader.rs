//! Reads the structure tree without recursion, and checks what each element says of itself.

use std::collections::HashSet;

use super::super::super::pdfa::{Held, Node};
use super::super::audit::{Audit, has_text};
use super::super::rules;
use super::attributes::{self, Cell};
use super::roles::Roles;
use super::tree::{Element, Tree};
use crate::source::Fault;

/// An element on the way from the root to the one in hand.
struct Ancestor {
    index: usize,
    has_heading: bool,
}

struct Reader<'r, 'd, 'a, 'limits> {
    audit: &'r Audit<'d, 'a, 'limits>,
    roles: Roles<'r>,
    class_map: Node<'r>,
    tree: Tree,
    /// The elements that are still to be read, the next one last, each with its depth.
    waiting: Vec<(Held, usize)>,
    /// Their indices ascend, since an element is read after its parent.
    ancestors: Vec<Ancestor>,
    /// The arrays of kids that are objects of their own.
    kid_arrays: HashSet<u32>,
    note_ids: HashSet<Vec<u8>>,
}

pub(super) fn read(audit: &Audit, root: &Node) -> Result<Tree, Fault> {
    let mut reader = Reader {
        audit,
        roles: Roles::new(root.get("RoleMap")),
        class_map: root.get("ClassMap"),
        tree: Tree::default(),
        waiting: Vec::new(),
        ancestors: Vec::new(),
        kid_arrays: HashSet::new(),
        note_ids: HashSet::new(),
    };
    reader.enqueue_kids(root)?;
    while let Some((held, depth)) = reader.waiting.pop() {
        reader.ancestors.truncate(depth);
        reader.visit(&held.node(audit.document))?;
    }
    let mut tree = reader.tree;
    audit.descend(&root.get("ParentTree"), |branch| {
        let pairs = branch.get("Nums");
        audit.document.work(pairs.items().len())?;
        for [key, parents] in pairs.items().as_chunks().0 {
            if let Some(key) = pairs.inner(key).integer() {
                tree.parent_tree.insert(key, pairs.inner(parents).hold());
            }
        }
        Ok(())
    })?;
    Ok(tree)
}

impl Reader<'_, '_, '_, '_> {
    fn enqueue_kids(&mut self, parent: &Node) -> Result<(), Fault> {
        let kids = parent.get("K");
        self.audit.document.work(1 + kids.items().len())?;
        let start = self.waiting.len();
        let elements = kids.each().filter(is_element);
        self.waiting
            .extend(elements.map(|kid| (kid.hold(), self.ancestors.len())));
        self.waiting[start..].reverse();
        // Elements that are written inside an array have no number by which a circle would show.
        if self.waiting.len() > start
            && !kids.items().is_empty()
            && kids
                .object_number()
                .is_some_and(|number| !self.kid_arrays.insert(number))
        {
            self.waiting.truncate(start);
            let detail = "Two structure elements share one list of kids.";
            self.audit.fail(&rules::STRUCTURE_TREE, kids.owner, detail);
        }
        let count = (self.tree.elements.len() + self.waiting.len()) as u64;
        self.audit
            .document
            .with_scan(|scan| scan.check_entries(count, parent.offset_or(0)))
    }

    fn visit(&mut self, node: &Node) -> Result<(), Fault> {
        let number = node.object_number();
        if let Some(&index) = number.and_then(|number| self.tree.indices.get(&number)) {
            if self
                .ancestors
                .binary_search_by_key(&index, |above| above.index)
                .is_ok()
            {
                self.audit.fail(
                    &rules::STRUCTURE_TREE,
                    node.owner,
                    "A structure element contains itself.",
                );
            } else {
                self.attach(index);
            }
            return Ok(());
        }
        let element = self.element(node)?;
        self.check(node, &element)?;
        let index = self.tree.elements.len();
        self.tree.elements.push(element);
        self.tree
            .indices
            .extend(number.map(|number| (number, index)));
        self.attach(index);
        self.ancestors.push(Ancestor {
            index,
            has_heading: false,
        });
        self.enqueue_kids(node)
    }

    /// The host of the element in hand.
    fn host(&self) -> Option<usize> {
        let index = self.ancestors.last()?.index;
        let parent = &self.tree.elements[index];
        if parent.is_wrapper() {
            parent.host
        } else {
            Some(index)
        }
    }

    /// Counts an element among the kids of the one above it.
    fn attach(&mut self, index: usize) {
        let element = &self.tree.elements[index];
        if element.is("H")
            && let Some(parent) = self.ancestors.last_mut()
            && std::mem::replace(&mut parent.has_heading, true)
        {
            let detail = "A structure element holds more than one unnumbered heading (H).";
            self.audit
                .fail(&rules::HEADING_SINGLE, element.owner, detail);
        }
        if !element.is_wrapper()
            && let Some(host) = self.host()
        {
            self.tree.elements[host].kids.push(index);
        }
    }

    fn element(&mut self, node: &Node) -> Result<Element, Fault> {
        let kind = self.roles.kind_of(self.audit, node)?;
        let cell = match kind {
            Some(kind @ ("TH" | "TD")) => Some(Box::new(Cell::read(
                self.audit,
                node,
                &self.class_map,
                kind == "TH",
            )?)),
            _ => None,
        };
        let parent = self
            .ancestors
            .last()
            .map(|parent| &self.tree.elements[parent.index]);
        Ok(Element {
            kind,
            owner: node.owner,
            host: self.host(),
            kids: Vec::new(),
            cell,
            has_language: self.audit.check_language(node)
                || parent.is_some_and(|parent| parent.has_language),
            has_alternative: has_text(node, "Alt"),
        })
    }

    fn check(&mut self, node: &Node, element: &Element) -> Result<(), Fault> {
        let audit = self.audit;
        let fail = |requirement, detail| audit.fail(requirement, node.owner, detail);
        if !node.get("P").is_dictionary() {
            fail(
                &rules::ELEMENT_PARENT,
                "A structure element does not name its parent (P).",
            );
        }
        if !audit.has_language && !element.has_language {
            audit.forbid_alternatives(&rules::ELEMENT_LANGUAGE, node, "a structure element");
        }
        let is_described = element.has_alternative || node.get("ActualText").bytes().is_some();
        match element.kind {
            Some("Figure") if !is_described => {
                fail(
                    &rules::FIGURE_TEXT,
                    "A figure has no alternative or replacement text.",
                );
            }
            Some("Formula") if !is_described => {
                fail(
                    &rules::FORMULA_TEXT,
                    "A formula has no alternative or replacement text.",
                );
            }
            Some("Form") if !holds_one_widget(node) && !self.has_role(node)? => {
                let detail = "A Form tag has no Role, and does not hold exactly one form control.";
                fail(&rules::FORM_KIDS, detail);
            }
            Some("Note") => self.check_note(node)?,
            _ => {}
        }
        Ok(())
    }

    fn check_note(&mut self, note: &Node) -> Result<(), Fault> {
        let (audit, id) = (self.audit, note.get("ID"));
        if !has_text(note, "ID") {
            audit.fail(&rules::NOTE_ID, note.owner, "A note has no ID.");
        } else if !self.note_ids.insert(attributes::identifier(audit, &id)?) {
            audit.fail(
                &rules::NOTE_ID_UNIQUE,
                note.owner,
                format!("Two notes have the ID {id}."),
            );
        }
        Ok(())
    }

    /// A Role marks a field that is only printed, and so has no control (ISO 32000-1, 14.8.5.6).
    fn has_role(&self, form: &Node) -> Result<bool, Fault> {
        let mut has_role = false;
        attributes::visit(
            self.audit,
            form,
            &self.class_map,
            "PrintField",
            |attributes| {
                has_role |= attributes.get("Role").name().is_some();
                Ok(())
            },
        )?;
        Ok(has_role)
    }
}

/// The other kids are numbers of marked content, and references to content or to an object.
fn is_element(kid: &Node) -> bool {
    let is_reference = kid.get("Type").is_one_of("MCR OBJR")
        || (!kid.has("S") && (kid.has("MCID") || kid.has("Obj")));
    kid.is_dictionary() && !is_reference
}

fn holds_one_widget(form: &Node) -> bool {
    let kids = form.get("K");
    kids.items().len() <= 1
        && kids
            .each()
            .any(|kid| kid.get("Obj").get("Subtype").is_name("Widget"))
}
