//! A JSON value that borrows its text. `serde_json`'s own copies every name and every string, which
//! costs more than examining a small file.

use serde::{Serialize, Serializer};
use serde_json::Value as Json;

pub(crate) enum Tree<'a> {
    Text(&'a str),
    Value(Json),
    Array(Vec<Tree<'a>>),
    /// By name, and each name once, as in a [`Json`].
    Object(Vec<(&'a str, Tree<'a>)>),
}

impl<'a> Tree<'a> {
    pub(super) fn value(value: impl Into<Json>) -> Self {
        Self::Value(value.into())
    }

    pub(super) fn array(items: impl IntoIterator<Item = Self>) -> Self {
        Self::Array(items.into_iter().collect())
    }

    /// Of members with the same name, the last stands.
    pub(super) fn object(members: impl IntoIterator<Item = (&'a str, Self)>) -> Self {
        let mut members = Vec::from_iter(members);
        members.reverse();
        members.sort_by_key(|(name, _)| *name);
        members.dedup_by_key(|(name, _)| *name);
        Self::Object(members)
    }

    /// An object of the members that have a value.
    pub(super) fn optional<const N: usize>(members: [(&'a str, Option<Self>); N]) -> Self {
        let mut present = Vec::with_capacity(N);
        present.extend(
            members
                .into_iter()
                .filter_map(|(name, value)| Some((name, value?))),
        );
        Self::object(present)
    }

    pub(crate) fn into_json(self) -> Json {
        match self {
            Self::Text(text) => text.into(),
            Self::Value(value) => value,
            Self::Array(items) => items.into_iter().map(Self::into_json).collect(),
            Self::Object(members) => {
                let members = members.into_iter();
                members
                    .map(|(name, value)| (name, value.into_json()))
                    .collect()
            }
        }
    }

    /// On one line.
    pub(crate) fn to_line(&self) -> String {
        // Enough for most reports, so that the text is not moved as it grows.
        let mut line = Vec::with_capacity(4 << 10);
        serde_json::to_writer(&mut line, self).expect("every name is text, and memory takes all");
        String::from_utf8(line).expect("JSON is UTF-8")
    }
}

impl Serialize for Tree<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Text(text) => serializer.serialize_str(text),
            Self::Value(value) => value.serialize(serializer),
            Self::Array(items) => serializer.collect_seq(items),
            Self::Object(members) => {
                serializer.collect_map(members.iter().map(|(name, value)| (name, value)))
            }
        }
    }
}
