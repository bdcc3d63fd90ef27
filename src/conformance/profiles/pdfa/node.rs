//! A value that can follow its own references, and knows which object it lies in.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

use lopdf::Object;

use super::words::{lists, shown};
use crate::parse::pdf::{Document, Value};

/// A [`Document`] without its lifetimes.
pub(crate) trait Objects {
    fn follow<'o>(&self, object: &'o Object) -> Value<'o>;
}

impl Objects for Document<'_, '_> {
    fn follow<'o>(&self, object: &'o Object) -> Value<'o> {
        self.resolve(object)
    }
}

/// The indirect object that a breach is reported in.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Owner {
    pub number: Option<u32>,
    pub offset: Option<u64>,
}

#[derive(Clone)]
pub(crate) struct Node<'a> {
    objects: &'a dyn Objects,
    value: Value<'a>,
    pub owner: Owner,
}

impl<'a> Deref for Node<'a> {
    type Target = Value<'a>;

    fn deref(&self) -> &Value<'a> {
        &self.value
    }
}

impl<'a> Node<'a> {
    /// `holder` owns the value, unless that is an object of its own.
    pub(crate) fn new(objects: &'a dyn Objects, value: Value<'a>, holder: Owner) -> Self {
        let owner = value.indirect().map_or(holder, |object| Owner {
            number: Some(object.id.0),
            offset: Some(object.offset),
        });
        Self {
            objects,
            value,
            owner,
        }
    }

    /// An object that is written inside this one.
    pub(crate) fn inner<'o>(&'o self, object: &'o Object) -> Node<'o> {
        Node::new(self.objects, self.objects.follow(object), self.owner)
    }

    /// An entry of a dictionary or a stream; null for anything else.
    pub(crate) fn get(&self, key: impl AsRef<[u8]>) -> Node<'_> {
        self.inner(
            self.dictionary()
                .and_then(|entries| entries.as_hashmap().get(key.as_ref()))
                .unwrap_or(&Object::Null),
        )
    }

    /// An entry whose value is null counts as absent (ISO 32000-1, 7.3.7).
    pub(crate) fn has(&self, key: impl AsRef<[u8]>) -> bool {
        !self.get(key).is_null()
    }

    /// An item of an array; null for anything else.
    pub(crate) fn at(&self, index: usize) -> Node<'_> {
        self.inner(self.items().get(index).unwrap_or(&Object::Null))
    }

    /// The items of an array; any other value but null is its own only item.
    pub(crate) fn each(&self) -> impl Iterator<Item = Node<'_>> {
        let single =
            (!matches!(*self.value, Object::Array(_) | Object::Null)).then(|| self.clone());
        self.items()
            .iter()
            .map(|item| self.inner(item))
            .chain(single)
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = (&[u8], Node<'_>)> {
        let entries = self
            .dictionary()
            .into_iter()
            .flat_map(|entries| entries.iter());
        entries
            .map(|(key, value)| (&key[..], self.inner(value)))
            .filter(|(_, value)| !value.is_null())
    }

    /// Visits this dictionary or array, and all that are written inside it, each with its key.
    /// The items of an array have the array's key. The parser has limited their depth.
    pub(crate) fn visit_written(&self, key: &[u8], visit: &mut dyn FnMut(&[u8], &Node)) {
        visit(key, self);
        let items = self.items().iter().map(|item| (key, item));
        let entries = self.dictionary().into_iter().flatten();
        for (key, value) in items.chain(entries.map(|(key, value)| (&key[..], value))) {
            if matches!(value, Object::Array(_) | Object::Dictionary(_)) {
                self.inner(value).visit_written(key, visit);
            }
        }
    }

    /// Whether it is one of the names in a list of words.
    pub(crate) fn is_one_of(&self, names: &str) -> bool {
        self.name().is_some_and(|name| lists(names, name))
    }

    pub(crate) fn bytes(&self) -> Option<&[u8]> {
        self.as_str().ok()
    }

    /// The width and the height of a rectangle.
    pub(crate) fn size(&self) -> Option<[f64; 2]> {
        let span = |axis| Some((self.at(axis + 2).number()? - self.at(axis).number()?).abs());
        Some([span(0)?, span(1)?])
    }

    pub(crate) fn hold(&self) -> Held {
        let object = self.indirect().map_or_else(
            || Object::clone(self),
            |object| Object::Reference(object.id),
        );
        Held {
            object: Rc::new(object),
            owner: self.owner,
        }
    }
}

impl fmt::Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &*self.value {
            Object::Null | Object::Reference(_) => f.write_str("missing"),
            Object::Boolean(value) => value.fmt(f),
            Object::Integer(number) => number.fmt(f),
            Object::Real(number) => number.fmt(f),
            Object::Name(name) => f.write_str(&shown(name)),
            Object::String(..) => {
                write!(f, "'{}'", shown(self.text().unwrap_or_default().as_bytes()))
            }
            Object::Array(_) => f.write_str("an array"),
            _ if self.stream().is_some() => f.write_str("a stream"),
            _ => f.write_str("a dictionary"),
        }
    }
}

/// A node kept for later: a reference to it, or a copy of a direct object.
#[derive(Clone)]
pub(crate) struct Held {
    object: Rc<Object>,
    owner: Owner,
}

impl Held {
    pub(crate) fn node<'a>(&'a self, objects: &'a dyn Objects) -> Node<'a> {
        Node::new(objects, objects.follow(&self.object), self.owner)
    }
}

/// Feeds a value that holds no other to a hasher. Equal numbers are equal, however they are written.
pub(super) fn hash_simple(object: &Object, hasher: &mut impl Hasher) {
    match object {
        Object::Boolean(value) => ('b', value).hash(hasher),
        Object::Name(name) => ('n', name).hash(hasher),
        Object::String(bytes, _) => ('s', bytes).hash(hasher),
        Object::Reference(id) => ('r', id).hash(hasher),
        other => (
            'f',
            other
                .as_float_f64()
                .ok()
                .map(|number| (number + 0.0).to_bits()),
        )
            .hash(hasher),
    }
}

/// Hashes an object as it is written, without following its references.
pub(super) struct Written<'a>(pub &'a Object);

impl Written<'_> {
    pub(super) fn values(&self) -> usize {
        1 + match self.0 {
            Object::Array(items) => items.iter().map(|item| Written(item).values()).sum(),
            Object::Dictionary(entries) => entries
                .iter()
                .map(|(_, value)| Written(value).values())
                .sum(),
            Object::String(bytes, _) | Object::Name(bytes) => bytes.len() / size_of::<Object>(),
            _ => 0,
        }
    }
}

impl Hash for Written<'_> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        match self.0 {
            Object::Array(items) => {
                ('a', items.len()).hash(hasher);
                items.iter().for_each(|item| Written(item).hash(hasher));
            }
            Object::Dictionary(entries) => {
                ('d', entries.len()).hash(hasher);
                entries
                    .iter()
                    .for_each(|(key, value)| (key, Written(value)).hash(hasher));
            }
            simple => hash_simple(simple, hasher),
        }
    }
}
