//! ZIP and ZIP64, after PKWARE's APPNOTE 6.3. The directory is walked as it is needed and never
//! held.

mod agreement;
mod content;
mod end;
mod entry;
mod layout;
mod salvage;

use std::borrow::Cow;

pub(crate) use content::Content;
use end::Directory;
pub(crate) use entry::Entry;
use entry::LocalHeader;
pub(crate) use layout::Layout;

use crate::source::{Fault, Reader, Scan, Source, codes};

codes! {
    NO_DIRECTORY: Malformed(Lost) "zip.no-directory" "The record that ends a ZIP file is missing: the file is cut short, or is not a ZIP file.";
    BAD_DIRECTORY: Malformed(Lost) "zip.bad-directory" "The archive's directory, which lists its entries, is misplaced or corrupt.";
    BAD_LOCAL_HEADER: Malformed(Lost) "zip.bad-local-header" "An entry is not at the place that the directory gives for it.";
    ENTRY_CUT: Malformed(Lost) "zip.entry-cut" "An entry's data ends too early.";
    BAD_DATA: Malformed(Lost) "zip.bad-data" "An entry's compressed data cannot be decoded.";
    WRONG_SIZE: Invalid(Lost) "zip.wrong-size" "An entry does not have the size that is stated for it.";
    WRONG_CRC: Invalid(Lost) "zip.wrong-crc" "An entry's content does not match its checksum: it has changed since it was packed.";
}

pub(crate) const LOCAL_SIGNATURE: &[u8; 4] = b"PK\x03\x04";
pub(crate) const END_SIGNATURE: &[u8; 4] = b"PK\x05\x06";
/// It also opens the first part of a split archive.
pub(crate) const DESCRIPTOR_SIGNATURE: &[u8; 4] = b"PK\x07\x08";
const CENTRAL_SIGNATURE: &[u8; 4] = b"PK\x01\x02";
/// A signature, a CRC and two 64-bit sizes.
const LONGEST_DESCRIPTOR: usize = 24;

#[derive(Clone, Copy)]
pub(crate) struct Archive<'a> {
    source: Source<'a>,
    /// `None` when the entries are taken from their local headers.
    directory: Option<Directory>,
}

impl<'a> Archive<'a> {
    /// Finds the central directory, whatever precedes the archive.
    pub(crate) fn open(source: Source<'a>) -> Result<Self, Fault> {
        Ok(Self {
            source,
            directory: Some(Directory::find(source)?),
        })
    }

    /// For a file whose directory is lost: its entries are those that follow one another from the
    /// start.
    pub(crate) fn salvage(source: Source<'a>) -> Self {
        Self {
            source,
            directory: None,
        }
    }

    pub(crate) fn len(&self) -> u64 {
        self.source.len()
    }

    /// Whether the end record is the last thing in the file.
    pub(crate) fn ends_the_file(&self) -> bool {
        self.directory
            .is_some_and(|directory| directory.archive_end == self.source.len())
    }

    /// Whether the entries come from the directory, and so are all there are.
    pub(crate) fn has_directory(&self) -> bool {
        self.directory.is_some()
    }

    /// The entries in order. A fault is the last item.
    pub(crate) fn entries(&self) -> Entries<'a> {
        let source = self
            .directory
            .map_or(self.source, |directory| self.source.slice(0, directory.end));
        let start = self.directory.map_or(0, |directory| directory.start);
        Entries {
            archive: *self,
            reader: source.reader_at(start),
            stopped: false,
        }
    }

    /// An entry's content as a stream. Its stated size is charged to the inflation budget now.
    pub(crate) fn content(&self, entry: &Entry, scan: &mut Scan) -> Result<Content<'a>, Fault> {
        let header = LocalHeader::of(self.source, entry)?;
        let content = Content::new(self.source, entry, &header, scan.limits)?;
        scan.inflated(content.most_inflated(), entry.offset)?;
        Ok(content)
    }

    /// The first `most` bytes of an entry, or all of a shorter one. The CRC is not checked.
    pub(crate) fn read_start(
        &self,
        entry: &Entry,
        most: usize,
        scan: &mut Scan,
    ) -> Result<Cow<'a, [u8]>, Fault> {
        let header = LocalHeader::of(self.source, entry)?;
        let mut content = Content::new(self.source, entry, &header, scan.limits)?;
        let len = content.most_bytes().min(most as u64);
        scan.check_block(len, entry.offset)?;
        if let Some(stored) = content.stored() {
            return stored.up_to(0, len as usize);
        }
        scan.inflated(len, entry.offset)?;
        let mut bytes = Vec::new();
        match content.read_up_to(len as usize, &mut bytes) {
            Err(fault) if bytes.is_empty() => Err(fault),
            _ => Ok(Cow::Owned(bytes)),
        }
    }
}

pub(crate) struct Entries<'a> {
    archive: Archive<'a>,
    reader: Reader<'a>,
    stopped: bool,
}

impl Iterator for Entries<'_> {
    type Item = Result<Entry, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.stopped {
            return None;
        }
        let next = match self.archive.directory {
            Some(directory) => entry::read_central(&mut self.reader, directory.prefix),
            None => salvage::next_entry(self.archive.source, &mut self.reader),
        };
        self.stopped = !matches!(next, Ok(Some(_)));
        next.transpose()
    }
}
