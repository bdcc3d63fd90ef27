//! A file on disk as a store of bytes.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::Path;
use std::sync::OnceLock;

use super::blocks::BlockCache;
use super::{ReadAt, Source};

const CACHED_BYTES: u64 = 256 << 10;

/// Opens a regular file. Anything else is refused before it is opened, since a pipe would block.
pub(crate) fn open_regular(path: &Path) -> io::Result<(File, Metadata)> {
    let regular = |metadata: Metadata| match metadata.file_type() {
        kind if kind.is_file() => Ok(metadata),
        kind if kind.is_dir() => Err(io::Error::new(
            io::ErrorKind::IsADirectory,
            "is a directory",
        )),
        _ => Err(io::Error::new(
            io::ErrorKind::InvalidInput,
            "is a pipe, socket or device, not a regular file",
        )),
    };
    regular(fs::metadata(path)?)?;
    let file = File::open(path)?;
    let metadata = regular(file.metadata()?)?;
    Ok((file, metadata))
}

/// Positioned reads, with a few blocks cached for the small reads of header parsing.
pub(crate) struct FileStore {
    file: File,
    len: u64,
    cache: BlockCache,
    first_error: OnceLock<io::Error>,
}

impl FileStore {
    pub(crate) fn new(file: File, len: u64) -> Self {
        let cache = BlockCache::new(len, CACHED_BYTES);
        Self {
            file,
            len,
            cache,
            first_error: OnceLock::new(),
        }
    }

    pub(crate) fn source(&self) -> Source<'_> {
        Source::stored(self, self.len)
    }

    /// All of a small file.
    pub(crate) fn read_all(&self) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; self.len as usize];
        read_exact_at(&self.file, 0, &mut bytes).map(|()| bytes)
    }

    /// Fails if any read failed or the length changed: what was said of the file cannot then be trusted.
    pub(crate) fn finish(self) -> io::Result<()> {
        if self.file.metadata()?.len() != self.len {
            return Err(io::Error::other("the file changed while it was being read"));
        }
        self.first_error.into_inner().map_or(Ok(()), Err)
    }
}

impl ReadAt for FileStore {
    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let fetch = |offset, buffer: &mut [u8]| read_exact_at(&self.file, offset, buffer);
        let result = self.cache.read(offset, buffer, fetch);
        result.inspect_err(|error| {
            self.first_error
                .get_or_init(|| io::Error::new(error.kind(), error.to_string()));
        })
    }
}

#[cfg(unix)]
fn read_exact_at(file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, buffer, offset)
}

#[cfg(windows)]
fn read_exact_at(file: &File, mut offset: u64, mut buffer: &mut [u8]) -> io::Result<()> {
    while !buffer.is_empty() {
        let count = std::os::windows::fs::FileExt::seek_read(file, buffer, offset)?;
        if count == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        buffer = &mut buffer[count..];
        offset += count as u64;
    }
    Ok(())
}
