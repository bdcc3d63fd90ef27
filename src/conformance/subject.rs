//! The file under check: its bytes, and what it is.

use std::io;
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{CheckerInfo, MagicNumber, Progress, Request};
use crate::source::{FileStore, LARGEST_IN_MEMORY, ReadAt, Source};
use crate::{Error, Fits, Identity};

/// Lends the bytes of a file. Fails if a read failed or the file changed meanwhile.
pub(super) fn with_file<T>(
    request: &Request,
    work: impl FnOnce(Source) -> Result<T, Error>,
) -> Result<T, Error> {
    let (file, len) = request.open()?;
    let store = FileStore::new(file, len);
    let result = work(store.source());
    store.finish().map_err(super::state::at(&request.path))?;
    result
}

/// As [`with_file`], for work that reads it all: `progress` hears what share has been read.
pub(super) fn with_whole_file<T>(
    request: &Request,
    progress: &Progress,
    work: impl FnOnce(Source) -> Result<T, Error>,
) -> Result<T, Error> {
    with_file(request, |source| {
        if source.len() <= LARGEST_IN_MEMORY {
            return work(Source::from(
                &*source
                    .bytes(0, source.len() as usize)
                    .map_err(Error::invalid)?,
            ));
        }
        work(Source::stored(
            &Metered {
                source,
                read: AtomicU64::new(0),
                progress,
            },
            source.len(),
        ))
    })
}

struct Metered<'a> {
    source: Source<'a>,
    read: AtomicU64,
    progress: &'a Progress<'a>,
}

impl ReadAt for Metered<'_> {
    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let percent = |read: u64| (read.saturating_mul(100) / self.source.len()).min(99) as u8;
        let before = self.read.fetch_add(buffer.len() as u64, Ordering::Relaxed);
        let now = percent(before + buffer.len() as u64);
        if now > percent(before) {
            (self.progress)(now);
        }
        self.source
            .read_into(offset, buffer)
            .map_err(io::Error::other)
    }
}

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
