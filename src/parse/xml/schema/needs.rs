//! The schemas that a document names, and the namespaces that it uses.

use std::collections::{BTreeMap, BTreeSet};

use crate::parse::xml::library::{self, Reference};
use crate::parse::xml::{SCHEMA_NOT_APPLIED, Tag};
use crate::source::Fault;

pub(crate) const INSTANCE: &str = "http://www.w3.org/2001/XMLSchema-instance";
/// Real documents have a few dozen namespaces and schemas at most, each named by a short address.
const MOST_NAMES: usize = 1000;
const LONGEST_NAME: usize = 2048;

#[derive(Default)]
pub(crate) struct Needs {
    /// The namespace and the local name of the root element.
    root: (String, String),
    /// The locations that are given for each namespace.
    locations: BTreeMap<String, BTreeSet<String>>,
    used: BTreeSet<String>,
    /// The namespace of the latest element, which the next one nearly always shares.
    latest: String,
    names: usize,
    is_too_varied: bool,
}

impl Needs {
    #[inline]
    pub(crate) fn note(&mut self, tag: &Tag) {
        let namespace = tag.name.namespace;
        if tag.depth() == 1 {
            self.root = (namespace.to_owned(), tag.name.local.to_owned());
        }
        if (tag.depth() == 1 || namespace != self.latest) && self.note_use(namespace) {
            namespace.clone_into(&mut self.latest);
        }
        for (name, value) in tag.attributes() {
            match (name.namespace, name.local) {
                ("", _) => {}
                (INSTANCE, "schemaLocation") => self.note_pairs(namespace, value),
                (INSTANCE, "noNamespaceSchemaLocation") => self.note_location("", value.trim()),
                (INSTANCE, "type") => drop(self.note_use(tag.namespace_of(value).unwrap_or(""))),
                (other, _) => drop(self.note_use(other)),
            }
        }
    }

    fn note_pairs(&mut self, of_element: &str, value: &str) {
        let words: Vec<_> = value.split_ascii_whitespace().collect();
        // Writers often leave out the namespace before their one schema.
        if let [location] = words[..] {
            self.note_location(of_element, location);
        }
        for [namespace, location] in words.as_chunks().0 {
            self.note_location(namespace, location);
        }
    }

    fn note_location(&mut self, namespace: &str, location: &str) {
        if location.is_empty() || !self.has_room(namespace) || !self.has_room(location) {
            return;
        }
        let known = self.locations.entry(namespace.to_owned()).or_default();
        self.names += usize::from(known.insert(location.to_owned()));
    }

    /// False if there is no room for it.
    fn note_use(&mut self, namespace: &str) -> bool {
        let has_room = self.has_room(namespace);
        if has_room && !self.used.contains(namespace) {
            self.used.insert(namespace.to_owned());
            self.names += 1;
        }
        has_room
    }

    fn has_room(&mut self, name: &str) -> bool {
        let has_room = self.names < MOST_NAMES && name.len() <= LONGEST_NAME;
        self.is_too_varied |= !has_room;
        has_room
    }

    pub(super) fn is_too_varied(&self) -> bool {
        self.is_too_varied
    }

    pub(super) fn root_namespace(&self) -> &str {
        &self.root.0
    }

    pub(super) fn root_name(&self) -> &str {
        &self.root.1
    }

    pub(super) fn used(&self) -> impl Iterator<Item = &str> {
        self.used.iter().map(String::as_str)
    }

    pub(super) fn is_used(&self, namespace: &str) -> bool {
        self.used.contains(namespace)
    }

    /// The namespaces for which the document names a schema.
    pub(super) fn named(&self) -> impl Iterator<Item = &str> {
        self.locations.keys().map(String::as_str)
    }

    pub(super) fn is_named(&self, namespace: &str) -> bool {
        self.locations.contains_key(namespace)
    }

    pub(crate) fn names_any(&self) -> bool {
        !self.locations.is_empty()
    }

    pub(super) fn locations(&self, namespace: &str) -> impl Iterator<Item = &str> {
        let locations = self.locations.get(namespace).into_iter().flatten();
        locations.map(String::as_str)
    }

    /// Says what to get so that a namespace can be validated.
    pub(super) fn missing(&self, namespace: &str) -> Fault {
        if let Some(location) = self.locations(namespace).next() {
            return library::missing("the schema", Reference::to(location, None));
        }
        let text = match &namespace[..namespace.floor_char_boundary(LONGEST_NAME)] {
            "" => {
                "The document was not validated, because it names no schema for its root element, \
                   which is in no namespace."
                    .to_owned()
            }
            namespace => format!(
                "The document was not fully validated, because no schema for the namespace \
                 {namespace} is at hand. Find one, and give its folder with --schemas."
            ),
        };
        SCHEMA_NOT_APPLIED.at(0, text)
    }
}
