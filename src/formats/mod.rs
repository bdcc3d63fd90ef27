//! The one vocabulary that all built-in tools speak: names, MIME types and the format tree.

pub(crate) mod puids;
mod table;
mod tree;

pub(crate) use table::*;
pub(crate) use tree::FormatTree;

use crate::model::Identity;

/// Extensions of our table that unrelated formats use as often: TypeScript, Go modules, Graphviz, gettext and others.
const SHARED_EXTENSIONS: &[&str] = &[
    "dif", "dot", "hif", "mod", "mpa", "mts", "odf", "pdd", "pot", "thm", "ts",
];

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
        ALL.iter().copied().find(|format| format.name == name)
    }

    /// The identity that a parser gives when it has read this format's structure.
    pub(crate) fn identity(&self) -> Identity {
        Identity::new(self.name, self.mime_type)
    }

    /// `extension` is in lower case, without the dot.
    pub(crate) fn has_extension(&self, extension: &str) -> bool {
        self.extensions
            .split_whitespace()
            .any(|own| own == extension)
    }

    /// This format, then its parent, and so on.
    pub(crate) fn lineage(&'static self) -> impl Iterator<Item = &'static Self> {
        std::iter::successors(Some(self), |format| format.parent)
    }

    /// Whether this is `general`, or a case of it.
    pub(crate) fn is_a(&'static self, general: &Self) -> bool {
        self.lineage().any(|format| format == general)
    }
}

/// The one binary format that a name with `extension` claims.
pub(crate) fn claimed_by(extension: &str) -> Option<&'static Format> {
    let format = ALL
        .iter()
        .copied()
        .find(|format| format.has_extension(extension))?;
    (!format.is_a(&TEXT) && !is_shared(extension)).then_some(format)
}

/// Whether unrelated formats use `extension` too, so that a file is not damaged for being none of ours.
pub(crate) fn is_shared(extension: &str) -> bool {
    SHARED_EXTENSIONS.contains(&extension)
}

/// Whether a file of this identity can rightly have `extension`.
pub(crate) fn suits(identity: &Identity, extension: &str) -> bool {
    let format = Format::named(identity.format());
    let own = format
        .into_iter()
        .flat_map(tree::kin)
        .any(|format| format.has_extension(extension));
    if own || identity.extensions.iter().any(|listed| listed == extension) {
        return true;
    }
    // Countless formats are text, XML or ZIP under a name of their own, and a registry lists only some of a format's
    // extensions: for these, only another known format's extension is wrong.
    let open_ended = format.is_none_or(|format| {
        [
            &TEXT,
            &XML,
            &HTML,
            &POSTSCRIPT,
            &ZIP,
            &OLE2,
            &GZIP,
            &RIFF,
            &IFF,
        ]
        .contains(&format)
    });
    open_ended && (is_shared(extension) || !ALL.iter().any(|other| other.has_extension(extension)))
}
