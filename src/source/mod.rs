//! Bounded reads of the examined bytes and their parts, the limits on them, and the faults that
//! parsers find.

mod blocks;
mod budget;
mod bytes;
mod fault;
mod feed;
mod file;
mod limits;
mod listing;
mod part;
pub(crate) mod pass;
mod reader;
mod scan;
mod spool;
mod stop;

use std::borrow::Cow;
use std::{fmt, io};

#[cfg(feature = "archives")]
pub(crate) use budget::out_of_memory;
pub(crate) use budget::{Budget, out_of_stack, reached};
pub(crate) use bytes::{Bytes, Endian};
pub(crate) use fault::{Code, Effect, Fault, codes, general};
pub(crate) use feed::{Excerpt, Feed, FromReader, InPlace};
pub(crate) use file::{FileStore, open_regular};
pub use limits::Limits;
pub(crate) use listing::MemberLister;
pub use part::{Part, PartReport};
pub(crate) use part::{PartExaminer, Unpacked};
pub(crate) use reader::Reader;
pub(crate) use scan::Scan;
pub(crate) use spool::Spool;
pub use stop::Cancellation;
pub(crate) use stop::{Stop, Watched};

/// Bytes up to this many are held in memory, rather than read piece by piece.
pub(crate) const LARGEST_IN_MEMORY: u64 = 8 << 20;

/// Bytes that are not in memory.
pub(crate) trait ReadAt: Sync {
    /// Fills `buffer` from `offset`. The caller stays inside the length that the store was opened with.
    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()>;
}

#[derive(Clone, Copy)]
enum Backing<'a> {
    Memory(&'a [u8]),
    Stored(&'a dyn ReadAt),
}

/// A read-only view of the examined bytes, whether in memory or on disk. Copies are free.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    backing: Backing<'a>,
    start: u64,
    len: u64,
}

impl<'a> From<&'a [u8]> for Source<'a> {
    fn from(bytes: &'a [u8]) -> Self {
        Self {
            backing: Backing::Memory(bytes),
            start: 0,
            len: bytes.len() as u64,
        }
    }
}

impl<'a> Source<'a> {
    pub(crate) fn stored(store: &'a dyn ReadAt, len: u64) -> Self {
        Self {
            backing: Backing::Stored(store),
            start: 0,
            len,
        }
    }

    /// The number of bytes.
    #[inline]
    pub fn len(&self) -> u64 {
        self.len
    }

    /// Whether there are no bytes.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The part that starts at `offset` and is `len` long, or shorter where the bytes end first.
    #[must_use]
    #[inline]
    pub fn slice(&self, offset: u64, len: u64) -> Self {
        let offset = offset.min(self.len);
        Self {
            backing: self.backing,
            start: self.start + offset,
            len: len.min(self.len - offset),
        }
    }

    /// A buffered reader, positioned at the start.
    pub fn reader(&self) -> impl io::BufRead + io::Seek + Send + use<'a> {
        self.reader_at(0)
    }

    pub(crate) fn reader_at(&self, offset: u64) -> Reader<'a> {
        Reader::new(*self, offset)
    }

    /// The offset in the whole file of `offset` in this view: what a finding states.
    #[inline]
    pub(crate) fn absolute(&self, offset: u64) -> u64 {
        self.start.saturating_add(offset)
    }

    /// The same bytes as a file of their own, whose offsets count from its first byte.
    pub(crate) fn on_its_own(&self) -> Source<'_> {
        self.in_memory()
            .map_or(Source::stored(self, self.len), Source::from)
    }

    /// All the bytes, when they are in memory.
    #[inline]
    pub(crate) fn in_memory(&self) -> Option<&'a [u8]> {
        match self.backing {
            Backing::Memory(bytes) => {
                Some(&bytes[self.start as usize..(self.start + self.len) as usize])
            }
            Backing::Stored(_) => None,
        }
    }

    /// Whether `len` bytes at `offset` lie inside.
    #[inline]
    pub(crate) fn holds(&self, offset: u64, len: u64) -> bool {
        offset.checked_add(len).is_some_and(|end| end <= self.len)
    }

    /// As [`Self::slice`], but a fault where the bytes end first.
    pub(crate) fn part(&self, offset: u64, len: u64) -> Result<Self, Fault> {
        if self.holds(offset, len) {
            Ok(self.slice(offset, len))
        } else {
            Err(Fault::ends_early(
                self.absolute(offset),
                len,
                self.absolute(self.len),
            ))
        }
    }

    /// Fills `buffer` from `offset`.
    pub(crate) fn read_into(&self, offset: u64, buffer: &mut [u8]) -> Result<(), Fault> {
        let start = self.part(offset, buffer.len() as u64)?.start;
        match self.backing {
            Backing::Memory(bytes) => {
                buffer.copy_from_slice(&bytes[start as usize..][..buffer.len()])
            }
            Backing::Stored(store) => {
                store
                    .read_exact_at(start, buffer)
                    .map_err(|error| Fault::unreadable(start, &error))?;
            }
        }
        Ok(())
    }

    pub(crate) fn array<const N: usize>(&self, offset: u64) -> Result<[u8; N], Fault> {
        let mut array = [0; N];
        self.read_into(offset, &mut array).map(|()| array)
    }

    /// Exactly `len` bytes. For a length that the file chose, use [`Scan::read`], which applies the limit.
    pub(crate) fn bytes(&self, offset: u64, len: usize) -> Result<Cow<'a, [u8]>, Fault> {
        if let Some(bytes) = self.part(offset, len as u64)?.in_memory() {
            return Ok(Cow::Borrowed(bytes));
        }
        let mut buffer = vec![0; len];
        self.read_into(offset, &mut buffer)
            .map(|()| Cow::Owned(buffer))
    }

    /// Hands over all the bytes in order, a block at a time.
    pub(crate) fn for_each_block(&self, mut take: impl FnMut(&[u8])) -> Result<(), Fault> {
        let mut reader = self.reader_at(0);
        while reader.position() < self.len {
            let block = reader.peek(1)?;
            take(block);
            let len = block.len();
            reader.advance(len);
        }
        Ok(())
    }

    /// `len` bytes, or fewer where the bytes end first.
    pub(crate) fn up_to(&self, offset: u64, len: usize) -> Result<Cow<'a, [u8]>, Fault> {
        let part = self.slice(offset, len as u64);
        part.bytes(0, part.len as usize)
    }
}

impl ReadAt for Source<'_> {
    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.read_into(offset, buffer).map_err(io::Error::other)
    }
}

impl fmt::Debug for Source<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source")
            .field("start", &self.start)
            .field("len", &self.len)
            .finish()
    }
}
