//! Lends the bytes of the file that a request names.

use std::io;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{Progress, Request};
use crate::Error;
use crate::source::{FileStore, LARGEST_IN_MEMORY, ReadAt, Source};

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
            let bytes = source.bytes(0, source.len() as usize);
            return work(Source::from(&*bytes.map_err(Error::invalid)?));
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
