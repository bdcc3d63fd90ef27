//! Scattered pieces, such as the sectors of a stream, as one run of bytes.

use std::io;

use crate::source::{ReadAt, Source};

/// Bytes that lie together both in the stream and in the file.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    position: u64,
    pub offset: u64,
    pub len: u64,
}

pub(crate) struct Stream<'a> {
    file: Source<'a>,
    pub(super) extents: Vec<Extent>,
}

impl<'a> Stream<'a> {
    pub(crate) fn new(file: Source<'a>) -> Self {
        Self {
            file,
            extents: Vec::new(),
        }
    }

    /// Appends `len` bytes at `offset` of the file.
    pub(crate) fn push(&mut self, offset: u64, len: u64) {
        let position = self.len();
        match self.extents.last_mut() {
            Some(last) if last.offset + last.len == offset => last.len += len,
            _ => self.extents.push(Extent {
                position,
                offset,
                len,
            }),
        }
    }

    /// The memory that the list of its pieces takes.
    pub(crate) fn held_bytes(&self) -> u64 {
        size_of_val(&self.extents[..]) as u64
    }

    pub(crate) fn len(&self) -> u64 {
        self.extents
            .last()
            .map_or(0, |last| last.position + last.len)
    }

    /// The bytes. Offsets in its faults need not be those of the file: see [`Self::file_offset`].
    pub(crate) fn source(&self) -> Source<'_> {
        self.in_one_piece()
            .unwrap_or_else(|| Source::stored(self, self.len()))
    }

    /// Where a byte of the stream is in the file; past its end, where the stream ends.
    pub(crate) fn file_offset(&self, position: u64) -> u64 {
        let extent = self.extents_from(position).first();
        extent.map_or(0, |extent| {
            extent.offset + extent.len.min(position - extent.position)
        })
    }

    fn in_one_piece(&self) -> Option<Source<'a>> {
        (self.extents.len() <= 1).then(|| self.file.slice(self.file_offset(0), self.len()))
    }

    fn extents_from(&self, position: u64) -> &[Extent] {
        &self.extents[self
            .extents
            .partition_point(|extent| extent.position <= position)
            .saturating_sub(1)..]
    }
}

impl ReadAt for Stream<'_> {
    fn read_exact_at(&self, mut position: u64, mut buffer: &mut [u8]) -> io::Result<()> {
        for extent in self.extents_from(position) {
            if buffer.is_empty() {
                break;
            }
            let skipped = position - extent.position;
            let (part, rest) =
                buffer.split_at_mut((extent.len - skipped).min(buffer.len() as u64) as usize);
            self.file
                .read_into(extent.offset + skipped, part)
                .map_err(io::Error::other)?;
            (position, buffer) = (position + part.len() as u64, rest);
        }
        Ok(())
    }
}
