//! OLE2 compound files, after [MS-CFB]. The allocation table is read as it is needed and never
//! held.

mod check;
mod directory;
mod sectors;
mod stream;

pub(crate) use directory::{Entry, Kind};
use sectors::Sectors;
pub(crate) use stream::Stream;

use crate::source::{Fault, Scan, Source, codes};

codes! {
    BAD_HEADER: Malformed(Lost) "ole2.bad-header" "The header is not that of an OLE2 compound file.";
    CUT: Malformed(Lost) "ole2.cut" "The file is cut short: some of its data should lie beyond its end.";
    BAD_CHAIN: Malformed(Lost) "ole2.bad-chain" "The table that says where each piece of data lies is corrupt.";
    BAD_DIRECTORY: Malformed(Lost) "ole2.bad-directory" "The directory that lists the streams inside the file is corrupt.";
}

pub(crate) const SIGNATURE: &[u8; 8] = b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1";

const MINI_SECTOR_LEN: u64 = 64;
/// A shorter stream lies in the mini stream.
const MINI_CUTOFF: u64 = 4096;

pub(crate) struct CompoundFile<'a> {
    sectors: Sectors<'a>,
    /// The root is first, and a storage precedes what it holds.
    entries: Vec<Entry>,
    directory: Stream<'a>,
    mini_table: Stream<'a>,
    mini_stream: Stream<'a>,
}

impl<'a> CompoundFile<'a> {
    /// Reads the header and the directory. Damage past the header goes to `scan`, and what is left
    /// can be used.
    pub(crate) fn open(source: Source<'a>, scan: &mut Scan) -> Result<Self, Fault> {
        let sectors = Sectors::read(source, scan)?;
        let directory = sectors.stream(sectors.directory_start, None, "the directory", scan);
        let entries = directory::read(&directory, sectors.has_wide_sizes(), scan)?;
        let (start, len) = entries
            .first()
            .map_or((0, 0), |root| (root.start, root.size));
        let mini_stream = sectors.stream(start, Some(len), "the store of short streams", scan);
        let table_len = (len == 0).then_some(0);
        let mini_table = sectors.stream(
            sectors.mini_table_start,
            table_len,
            "the table of short streams",
            scan,
        );
        Ok(Self {
            sectors,
            entries,
            directory,
            mini_table,
            mini_stream,
        })
    }

    /// Every storage and stream, the root first.
    pub(crate) fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The names from below the root down to `entry`, joined by `/`. Control characters, as in
    /// `\x01CompObj`, are kept.
    pub(crate) fn path(&self, entry: &Entry) -> String {
        let lineage = std::iter::successors(Some(entry), |entry| self.entries.get(entry.parent?));
        let mut names: Vec<_> = lineage
            .filter(|entry| entry.parent.is_some())
            .map(|entry| &*entry.name)
            .collect();
        names.reverse();
        names.join("/")
    }

    /// The entry at `path`, in any letter case.
    pub(crate) fn find(&self, path: &str) -> Option<&Entry> {
        let child = |parent, name| {
            self.entries.iter().position(|entry| {
                entry.parent == Some(parent) && entry.name.eq_ignore_ascii_case(name)
            })
        };
        self.entries.get(path.split('/').try_fold(0, child)?)
    }

    /// Whether the storage at `path` holds anything.
    pub(crate) fn has_children(&self, path: &str) -> bool {
        let storage = self.find(path).map(|storage| storage.offset);
        self.entries
            .iter()
            .filter_map(|entry| entry.parent)
            .any(|parent| Some(self.entries[parent].offset) == storage)
    }

    /// The first `most` bytes of a stream. Damage goes to `scan`, and the part before it is
    /// returned.
    pub(crate) fn stream(&self, entry: &Entry, most: u64, scan: &mut Scan) -> Stream<'a> {
        let len = if entry.kind == Kind::Stream {
            entry.size.min(most)
        } else {
            0
        };
        let what = format!("the stream '{}'", entry.printable_name());
        if entry.size >= MINI_CUTOFF {
            return self.sectors.stream(entry.start, Some(len), &what, scan);
        }
        let mut stream = Stream::new(self.sectors.source);
        let result = self.follow_mini_chain(entry, len, &what, &mut stream);
        scan.keep(result);
        stream
    }

    fn follow_mini_chain(
        &self,
        entry: &Entry,
        len: u64,
        what: &str,
        stream: &mut Stream,
    ) -> Result<(), Fault> {
        let broken = || {
            BAD_CHAIN.at(
                entry.offset,
                format!("Part of {what} is lost: its chain of short sectors breaks off."),
            )
        };
        let mut sector = u64::from(entry.start);
        while stream.len() < len {
            let (position, wanted) = (
                sector * MINI_SECTOR_LEN,
                MINI_SECTOR_LEN.min(len - stream.len()),
            );
            if position + wanted > self.mini_stream.len() {
                return Err(broken());
            }
            stream.push(self.mini_stream.file_offset(position), wanted);
            if stream.len() < len {
                sector = u32::from_le_bytes(
                    self.mini_table
                        .source()
                        .array(sector * 4)
                        .map_err(|_| broken())?,
                )
                .into();
            }
        }
        Ok(())
    }
}
