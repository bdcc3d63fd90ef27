//! The one vocabulary that all built-in tools speak: names, MIME types and the format tree.

pub(crate) mod exceptions;
mod mime_types;
pub(crate) mod puids;
mod table;
mod tree;

use std::collections::HashMap;
use std::sync::LazyLock;

pub(crate) use table::*;
pub(crate) use tree::FormatTree;

use crate::model::Identity;
use exceptions::{
    CAN_LOOK_LIKE_TEXT, GENERIC_EXTENSIONS, LOOSE_EXTENSIONS, MARK_IS_OPTIONAL, NEVER_CLAIMED,
    NEVER_EMPTY, OPEN_ENDED, QUOTES_OTHERS, SHARED_EXTENSIONS,
};

/// A format that our own parsers know, or that FITS has its own name for.
#[derive(Debug)]
pub(crate) struct Format {
    pub name: &'static str,
    pub mime_type: &'static str,
    /// The more general format that this one is also a case of.
    pub parent: Option<&'static Format>,
    /// Separated by spaces.
    extensions: &'static str,
}

impl PartialEq for Format {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Format {
    pub(crate) fn named(name: &str) -> Option<&'static Self> {
        static BY_NAME: LazyLock<HashMap<&str, &Format>> =
            LazyLock::new(|| first_by(|format| [format.name]));
        BY_NAME.get(name).copied()
    }

    /// The identity that a parser gives when it has read this format's structure.
    pub(crate) fn identity(&self) -> Identity {
        Identity::new(self.name, self.mime_type)
    }

    /// `extension` is in lower case, without the dot.
    pub(crate) fn has_extension(&self, extension: &str) -> bool {
        let mut listed = self.extensions.as_bytes().split(|byte| *byte == b' ');
        !extension.is_empty() && listed.any(|listed| listed == extension.as_bytes())
    }

    /// This format, then its parent, and so on.
    pub(crate) fn lineage(&'static self) -> impl Iterator<Item = &'static Self> {
        std::iter::successors(Some(self), |format| format.parent)
    }

    /// Whether this is `general`, or a case of it.
    pub(crate) fn is_a(&'static self, general: &Self) -> bool {
        self.lineage().any(|format| format == general)
    }

    /// Whether a file of this format can begin with nothing but characters.
    pub(crate) fn can_look_like_text(&'static self) -> bool {
        self.is_a(&TEXT) || CAN_LOOK_LIKE_TEXT.iter().any(|listed| self.is_a(listed))
    }

    /// Whether an empty file under this format's name is a damaged one.
    pub(crate) fn is_never_empty(&'static self) -> bool {
        NEVER_EMPTY.iter().any(|listed| self.is_a(listed))
    }
}

/// The first format of our table that has `extension`.
pub(crate) fn with_extension(extension: &str) -> Option<&'static Format> {
    static BY_EXTENSION: LazyLock<HashMap<&str, &Format>> =
        LazyLock::new(|| first_by(|format| format.extensions.split_whitespace()));
    BY_EXTENSION.get(extension).copied()
}

/// For each key, the first format of our table that has it.
fn first_by<K: IntoIterator<Item = &'static str>>(
    keys: fn(&'static Format) -> K,
) -> HashMap<&'static str, &'static Format> {
    let mut index = HashMap::new();
    for format in all() {
        for key in keys(format) {
            index.entry(key).or_insert(format);
        }
    }
    index
}

/// The format that a name with `extension` promises, so that a file which is nothing else is a
/// damaged one of it.
pub(crate) fn claimed_by(extension: &str) -> Option<&'static Format> {
    if SHARED_EXTENSIONS.contains(&extension) || LOOSE_EXTENSIONS.contains(&extension) {
        return None;
    }
    with_extension(extension).filter(|format| !NEVER_CLAIMED.contains(format))
}

/// Whether a registry's format of `mime_type` can be built on the format called `general`.
pub(crate) fn can_carry(general: &str, mime_type: &str) -> bool {
    let quotes = |format: &'static Format| QUOTES_OTHERS.iter().any(|listed| format.is_a(listed));
    mime_type.ends_with("json") || !Format::named(general).is_some_and(quotes)
}

/// Whether a file of this identity can rightly have `extension`.
pub(crate) fn suits(identity: &Identity, extension: &str) -> bool {
    let format = Format::named(identity.format());
    let mut kin = format.into_iter().flat_map(tree::kin);
    if kin.any(|format| format.has_extension(extension))
        || identity.extensions.iter().any(|listed| listed == extension)
    {
        return true;
    }
    let says_nothing = GENERIC_EXTENSIONS.contains(&extension) && !TEXT.has_extension(extension);
    if says_nothing || (format == Some(&TEXT) && MARK_IS_OPTIONAL.contains(&extension)) {
        return true;
    }
    // A registry lists only some of a format's extensions, so its formats are open-ended too.
    let is_open_ended = format.is_none_or(|format| OPEN_ENDED.contains(&format));
    is_open_ended && (SHARED_EXTENSIONS.contains(&extension) || with_extension(extension).is_none())
}
