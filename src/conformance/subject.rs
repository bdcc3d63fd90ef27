//! The file under check: its bytes, and what it is.

use std::path::Path;
use std::sync::OnceLock;

use super::{CheckerInfo, MagicNumber};
use crate::source::Source;
use crate::{Fits, Identity};

pub(super) const EBML_MAGIC: &[u8; 4] = b"\x1a\x45\xdf\xa3";

/// A file or an embedded resource for which a checker is sought.
pub(super) struct Subject<'a> {
    pub name: &'a str,
    pub source: Source<'a>,
    fits: &'a Fits,
    identity: OnceLock<Identity>,
}

impl<'a> Subject<'a> {
    pub(super) fn new(fits: &'a Fits, name: &'a str, source: Source<'a>) -> Self {
        Self {
            name,
            source,
            fits,
            identity: OnceLock::new(),
        }
    }

    pub(super) fn identity(&self) -> &Identity {
        self.identity
            .get_or_init(|| self.fits.identify(self.name, self.source))
    }

    pub(super) fn has_magic(&self, magic: &MagicNumber) -> bool {
        self.source
            .bytes(magic.offset.into(), magic.signature.len())
            .is_ok_and(|found| *found == *magic.signature)
    }

    pub(super) fn has_extension(&self, extension: &str) -> bool {
        Path::new(self.name)
            .extension()
            .is_some_and(|found| found.eq_ignore_ascii_case(extension))
    }

    /// Whether the content shows this to be a file that the checker takes.
    pub(super) fn suits(&self, info: &CheckerInfo) -> bool {
        let is_of_type = |pattern: &String| {
            self.identity().is_from_content() && type_matches(pattern, self.identity().mime_type())
        };
        let only_extensions = info.magic_numbers.is_empty() && info.media_types.is_empty();
        info.magic_numbers.iter().any(|magic| self.has_magic(magic))
            || info.media_types.iter().any(is_of_type)
            || (only_extensions && self.has_extension_of(info))
    }

    /// Whether the bytes say nothing and the name claims one of the checker's formats.
    pub(super) fn claims(&self, info: &CheckerInfo) -> bool {
        self.has_extension_of(info)
            && (self.source.is_empty() || !self.identity().is_from_content())
    }

    fn has_extension_of(&self, info: &CheckerInfo) -> bool {
        info.extensions
            .iter()
            .any(|extension| self.has_extension(extension))
    }
}

/// Compares MIME types. `image/*` matches every image.
pub(super) fn type_matches(pattern: &str, mime_type: &str) -> bool {
    match pattern.strip_suffix("/*") {
        Some(kind) => mime_type
            .split('/')
            .next()
            .is_some_and(|found| found.eq_ignore_ascii_case(kind)),
        None => pattern.eq_ignore_ascii_case(mime_type),
    }
}
