//! The role map, which translates a document's own tags to standard ones.

use std::collections::{HashMap, HashSet};

use super::super::super::pdfa::{FIRST_TYPES, LATER_TYPES, Node, Owner, shown};
use super::super::audit::Audit;
use super::super::rules;
use crate::source::Fault;

pub(super) struct Roles<'n> {
    map: Node<'n>,
    /// The tags that have been followed, and so reported, already.
    known: HashMap<Vec<u8>, Option<&'static str>>,
}

impl<'n> Roles<'n> {
    pub(super) fn new(map: Node<'n>) -> Self {
        Self {
            map,
            known: HashMap::new(),
        }
    }

    /// The standard type of an element, if it has one.
    pub(super) fn kind_of(
        &mut self,
        audit: &Audit,
        element: &Node,
    ) -> Result<Option<&'static str>, Fault> {
        let tag = element.get("S");
        let Some(tag) = tag.name() else {
            audit.fail(
                &rules::ROLE_MAPPED,
                element.owner,
                "A structure element has no tag (S).",
            );
            return Ok(None);
        };
        if let Some(&kind) = self.known.get(tag) {
            return Ok(kind);
        }
        let kind = self.follow(audit, tag, element.owner)?;
        self.known.insert(tag.to_vec(), kind);
        Ok(kind)
    }

    /// The first standard type on the way from `tag` through the map.
    fn follow(
        &self,
        audit: &Audit,
        tag: &[u8],
        owner: Owner,
    ) -> Result<Option<&'static str>, Fault> {
        let (mut name, mut seen) = (tag.to_vec(), HashSet::new());
        let mut kind = standard(tag);
        while let Some(next) = self.map.get(&name).name() {
            audit.document.work(1 + next.len())?;
            if next != name
                && let Some(remapped) = standard(&name)
            {
                let detail = format!(
                    "The role map translates the standard tag {remapped} to '{}'.",
                    shown(next)
                );
                audit.fail(&rules::ROLE_REMAPPED, owner, detail);
            }
            kind = kind.or(standard(next));
            seen.insert(std::mem::replace(&mut name, next.to_vec()));
            if seen.contains(next) {
                let detail = format!(
                    "The role map leads the tag {} round in a circle.",
                    shown(tag)
                );
                audit.fail(&rules::ROLE_CYCLE, owner, detail);
                return Ok(kind);
            }
        }
        if kind.is_none() {
            let detail = format!(
                "The role map does not translate the tag {} to a standard one.",
                shown(tag)
            );
            audit.fail(&rules::ROLE_MAPPED, owner, detail);
        }
        Ok(kind)
    }
}

fn standard(tag: &[u8]) -> Option<&'static str> {
    let mut kinds = [FIRST_TYPES, LATER_TYPES]
        .into_iter()
        .flat_map(str::split_ascii_whitespace);
    kinds.find(|kind| kind.as_bytes() == tag)
}
