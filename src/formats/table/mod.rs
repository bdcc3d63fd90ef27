//! The formats that we know, a file for each family: their rows, PRONOM's names for them, and their
//! PUIDs.

use super::Format;

/// One row for each format: FITS's name, the MIME type, the usual extensions, and the parent in the
/// format tree. Of formats that share an extension, the first has the claim to it.
macro_rules! formats {
    (@parent) => { None };
    (@parent $parent:ident) => { Some(&$parent) };
    ($($id:ident $name:literal $mime_type:literal $extensions:literal $(in $parent:ident)?;)*) => {
        $(pub(crate) static $id: Format =
            Format { name: $name, mime_type: $mime_type, extensions: $extensions, parent: formats!(@parent $($parent)?) };)*
        pub(super) static FORMATS: &[&Format] = &[$(&$id),*];
    };
}

macro_rules! families {
    ($($family:ident),*) => {
        $(pub(crate) use $family::*;)*
        static FAMILIES: &[Family] = &[$(
            Family { formats: $family::FORMATS, names: $family::NAMES, puids: $family::PUIDS },
        )*];
    };
}

mod audio;
mod container;
mod document;
mod image;
mod mail;
mod pdf;
mod text;
mod video;

families!(text, image, pdf, audio, video, container, document, mail);

/// PRONOM's name for a format of ours, in any letter case. A closing `*` stands for anything.
///
/// Names rather than PUIDs, so that the new versions in a newer registry are placed too.
/// A name that is the same as ours needs no row.
pub(super) type Name = (&'static str, &'static Format);

/// The PUID of what a parser has read, by format and version.
///
/// A row with a version outranks a signature for another row of the same format. An empty version
/// stands for any, and serves only where no signature matches: the mark lies outside the scan
/// window, the file is cut short, or a text is not in ASCII. A format has no row where it should
/// keep the PUID of its parent.
pub(super) type Puids = (&'static Format, &'static [(&'static str, &'static str)]);

struct Family {
    formats: &'static [&'static Format],
    names: &'static [Name],
    puids: &'static [Puids],
}

pub(crate) fn all() -> impl Iterator<Item = &'static Format> {
    FAMILIES.iter().flat_map(|family| family.formats).copied()
}

pub(super) fn registry_names() -> impl Iterator<Item = Name> {
    FAMILIES.iter().flat_map(|family| family.names).copied()
}

pub(super) fn puid_rows() -> impl Iterator<Item = Puids> {
    FAMILIES.iter().flat_map(|family| family.puids).copied()
}
