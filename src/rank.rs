//! The one function that weighs evidence of what a file is.
//!
//! The engine calls it to choose the tool that reads a file, and the consolidator calls it again
//! with what that tool has read. Which formats are related is data, in [`formats`].

use std::cmp::Reverse;

use crate::formats::{self, Format, FormatTree};
use crate::model::{Basis, Identity, OCTET_STREAM};

/// Kinds of evidence, from the weakest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Strength {
    /// The extension.
    Name,
    /// A format's structure behind other bytes, where an archive could hold it too.
    Stray,
    /// The bytes are characters.
    Text,
    /// A mark that chance could make: markup in text, a short header, a late one.
    Likely,
    Magic,
    Signature,
    Container,
    /// A parser knows the structure.
    Parsed,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Evidence<'a> {
    pub format: &'a str,
    pub mime_type: &'a str,
    pub puid: Option<&'a str>,
    pub strength: Strength,
    /// The formats that the parser would have named, had the file been one of them.
    pub rules_out: &'a [&'static Format],
}

impl<'a> Evidence<'a> {
    pub(crate) fn of_identity(identity: &'a Identity) -> Self {
        let strength = match identity.basis() {
            Some(Basis::Extension) => Strength::Name,
            Some(Basis::Magic) => Strength::Magic,
            Some(Basis::Signature) => Strength::Signature,
            Some(Basis::Container) => Strength::Container,
            Some(Basis::Structure) | None => Strength::Parsed,
        };
        Self {
            format: identity.format(),
            mime_type: identity.mime_type(),
            puid: identity.puid(),
            strength,
            rules_out: &[],
        }
    }

    pub(crate) fn of_format(format: &'a Format, strength: Strength) -> Self {
        Self {
            format: format.name,
            mime_type: format.mime_type,
            puid: None,
            strength,
            rules_out: &[],
        }
    }

    pub(crate) fn is_from_registry(&self) -> bool {
        matches!(self.strength, Strength::Signature | Strength::Container)
    }

    /// Whether the two name the same format. One may lack the MIME type.
    pub(crate) fn agrees_with(&self, other: &Evidence) -> bool {
        let is_unsaid = self.mime_type == OCTET_STREAM || other.mime_type == OCTET_STREAM;
        self.format.eq_ignore_ascii_case(other.format)
            && (is_unsaid || self.mime_type.eq_ignore_ascii_case(other.mime_type))
    }

    /// Whether this is true of every file that `specific` is true of.
    ///
    /// A registry names hundreds of formats built on TIFF, ZIP, XML and the like, and no tree lists
    /// them all. So a registry's match that is not in the tree refines any format that is.
    pub(crate) fn is_more_general(&self, specific: &Evidence, tree: &FormatTree) -> bool {
        let can_refine = specific.is_from_registry()
            || (specific.strength == Strength::Name && self.format == formats::TEXT.name);
        tree.is_ancestor(self.format, specific.format)
            || (can_refine
                && tree.knows(self.format)
                && !tree.knows(specific.format)
                && formats::can_carry(self.format, specific.mime_type))
    }

    fn is_kin_of(&self, other: &Evidence, tree: &FormatTree) -> bool {
        self.agrees_with(other)
            || (self.mime_type == other.mime_type && self.mime_type != OCTET_STREAM)
            || tree.is_ancestor(self.format, other.format)
            || tree.is_ancestor(other.format, self.format)
    }

    fn is_textual(&self, tree: &FormatTree) -> bool {
        self.mime_type.starts_with("text/") || tree.is_ancestor(formats::TEXT.name, self.format)
    }

    /// Whether `weak` can stand beside this stronger evidence.
    fn leaves_room_for(&self, weak: &Evidence, tree: &FormatTree) -> bool {
        let is_parsed = self.strength == Strength::Parsed;
        match weak.strength {
            // The extension can only say what kind of text a plain text is.
            Strength::Name => {
                self.agrees_with(weak)
                    || (self.format == formats::TEXT.name && weak.is_textual(tree))
            }
            // Text is measured under any name that a registry gives it, unless that is known to be
            // of a binary format.
            Strength::Text | Strength::Likely if weak.is_textual(tree) => {
                !is_parsed && (self.is_textual(tree) || !tree.knows(self.format))
            }
            Strength::Stray | Strength::Text | Strength::Likely => self.is_kin_of(weak, tree),
            Strength::Magic => self.agrees_with(weak) || weak.is_more_general(self, tree),
            Strength::Signature if is_parsed && self.agrees_with(weak) => self
                .puid
                .zip(weak.puid)
                .is_none_or(|(parsed, signed)| parsed == signed),
            Strength::Signature if self.is_more_general(weak, tree) => self
                .rules_out
                .iter()
                .all(|format| format.name != weak.format),
            Strength::Signature | Strength::Container | Strength::Parsed => {
                self.agrees_with(weak)
                    || weak.is_more_general(self, tree)
                    || self.is_more_general(weak, tree)
            }
        }
    }
}

/// The indexes of the evidence that stands, the best first.
///
/// Evidence falls when there is stronger evidence, and none of that leaves room for it. Among
/// equals, what a registry bears out comes first, and then the given order holds.
pub(crate) fn rank(evidence: &[Evidence], tree: &FormatTree) -> Vec<usize> {
    let is_borne_out = |candidate: &Evidence| {
        evidence
            .iter()
            .any(|other| other.is_from_registry() && other.is_kin_of(candidate, tree))
    };
    let mut order: Vec<usize> = (0..evidence.len()).collect();
    order.sort_by_cached_key(|&index| {
        Reverse((evidence[index].strength, is_borne_out(&evidence[index])))
    });

    let mut standing: Vec<usize> = Vec::new();
    for index in order {
        let candidate = &evidence[index];
        let mut stronger = standing
            .iter()
            .map(|&other| &evidence[other])
            .filter(|other| other.strength > candidate.strength)
            .peekable();
        if stronger.peek().is_none() || stronger.any(|other| other.leaves_room_for(candidate, tree))
        {
            standing.push(index);
        }
    }
    standing
}
