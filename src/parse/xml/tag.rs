//! A start tag, as the users of the reader see it.

use super::dtd::Dtd;
use super::elements::{Elements, Name};
use super::position::Position;

/// A start tag. Of a value longer than 1 MiB, only about that much is given.
#[derive(Clone, Copy)]
pub(crate) struct Tag<'r> {
    pub name: Name<'r>,
    /// Known only to a reader that is [locating](super::Reader::locating).
    pub(super) position: Position,
    elements: &'r Elements,
    dtd: &'r Dtd,
}

impl<'r> Tag<'r> {
    /// That of the innermost open element.
    #[inline(always)]
    pub(super) fn new(elements: &'r Elements, dtd: &'r Dtd, position: Position) -> Self {
        Self {
            name: elements.name(),
            position,
            elements,
            dtd,
        }
    }

    #[inline]
    pub(crate) fn is(&self, namespace: &str, local: &str) -> bool {
        self.name.is(namespace, local)
    }

    /// Names and values, with the document type's defaults and without the declarations of
    /// namespaces.
    pub(crate) fn attributes(&self) -> impl Iterator<Item = (Name<'r>, &'r str)> + use<'r> {
        self.elements.attributes()
    }

    /// The value of an attribute that has no prefix.
    pub(crate) fn attribute(&self, local: &str) -> Option<&'r str> {
        self.attribute_in("", local)
    }

    pub(crate) fn attribute_in(&self, namespace: &str, local: &str) -> Option<&'r str> {
        self.attributes()
            .find(|(name, _)| name.is(namespace, local))
            .map(|(_, value)| value)
    }

    /// The value of the first attribute of a local name, whatever its namespace.
    pub(crate) fn attribute_named(&self, local: &str) -> Option<&'r str> {
        self.attributes()
            .find(|(name, _)| name.local == local)
            .map(|(_, value)| value)
    }

    /// How many elements are open, with this one: 1 for the root.
    pub(crate) fn depth(&self) -> usize {
        self.elements.depth()
    }

    pub(super) fn qualified_name(&self) -> &'r str {
        self.elements.qualified_name()
    }

    /// Whole names and values, with the declarations of namespaces.
    pub(super) fn spelled_attributes(&self) -> impl Iterator<Item = (&'r str, &'r str)> {
        let attributes = self.elements.spelled_attributes();
        attributes.map(|(name, value, _)| (name, value))
    }

    /// The prefixes that the tag binds, with an empty one for the default namespace.
    pub(super) fn namespace_declarations(&self) -> impl Iterator<Item = (&'r str, &'r str)> {
        self.spelled_attributes().filter_map(|(name, namespace)| {
            match name.strip_prefix("xmlns")? {
                "" => Some(("", namespace)),
                rest => Some((rest.strip_prefix(':')?, namespace)),
            }
        })
    }

    /// The namespace of a qualified name in a value; `None` if its prefix is not declared.
    pub(super) fn namespace_of(&self, name: &str) -> Option<&'r str> {
        let namespaces = self.elements.namespaces();
        match name.trim().split_once(':') {
            Some((prefix, _)) => namespaces.look_up(prefix),
            None => Some(namespaces.uri(namespaces.default_namespace())),
        }
    }

    /// The entities that are declared with a notation, which an attribute may name.
    pub(super) fn unparsed_entities(&self) -> impl Iterator<Item = &'r String> {
        self.dtd.entities.unparsed()
    }
}
