//! ISO 9660 disc images (ECMA-119), with the names of Joliet and Rock Ridge. Nothing in one has a
//! checksum.

mod record;
mod tree;

use record::Record;
use tree::Tree;

use super::Census;
use crate::model::DateTime;
use crate::parse::strings;
use crate::source::{Bytes, Fault, Scan, Source, codes};

codes! {
    CUT: Malformed(Lost) "iso9660.cut" "Files or folders lie past the end of the image.";
    SHORT: Invalid(Rule) "iso9660.short" "The image is shorter than it says, though all the files that it lists are there.";
    BAD_DESCRIPTOR: Malformed(Lost) "iso9660.bad-descriptor" "The description of the volume is missing or corrupt.";
    BAD_DIRECTORY: Malformed(Lost) "iso9660.bad-directory" "The list of a folder's files is corrupt, or leads in a circle.";
    BAD_PATH_TABLE: Invalid(Rule) "iso9660.bad-path-table" "The index of folders, by which Windows finds them, is corrupt.";
    ORDERS_DIFFER: Warning "iso9660.copies-differ" "A file's place or size is stated twice, and the copies differ. Systems read only the first.";
}

const SECTOR: usize = 2048;
/// The first 16 sectors are left to the system.
const FIRST_DESCRIPTOR: u64 = 16 * SECTOR as u64;
const SIGNATURE: &[u8] = b"CD001";
const PRIMARY: u8 = 1;
const SUPPLEMENTARY: u8 = 2;
const TERMINATOR: u8 = 255;

pub(crate) fn is_image(source: Source) -> bool {
    let start = source.array::<7>(FIRST_DESCRIPTOR);
    start.is_ok_and(|start| matches!(start[0], 0..=3) && start[1..6] == *SIGNATURE)
}

/// A primary or a Joliet volume descriptor (ECMA-119, 8.4 and 8.5).
struct Descriptor {
    is_joliet: bool,
    /// Where the root folder lies.
    root: u64,
    /// The offset and length of the first path table.
    path_table: (u64, u64),
}

pub(crate) struct Volume<'a> {
    pub application: Option<String>,
    pub created: Option<DateTime>,
    source: Source<'a>,
    block_len: u64,
    stated_len: u64,
    primary: Descriptor,
    joliet: Option<Descriptor>,
}

impl<'a> Volume<'a> {
    pub(crate) fn open(source: Source<'a>, scan: &mut Scan) -> Result<Self, Fault> {
        let (mut primary, mut joliet) = (None, None);
        for offset in (FIRST_DESCRIPTOR..).step_by(SECTOR) {
            scan.work(1, offset)?;
            let sector = source.array::<SECTOR>(offset).map_err(|fault| {
                fault.cut_short(&CUT, "The image is cut short before its first folder.")
            })?;
            if sector[1..6] != *SIGNATURE {
                let text = "A sector of the description of the volume is corrupt.";
                scan.report(BAD_DESCRIPTOR.at(offset, text));
                break;
            }
            match (sector[0], &sector[88..91]) {
                (TERMINATOR, _) => break,
                (PRIMARY, _) => primary = primary.or(Some(sector)),
                (SUPPLEMENTARY, b"%/@" | b"%/C" | b"%/E") => joliet = Some(sector),
                _ => {}
            }
        }
        let volume = primary.and_then(|primary| Self::parse(source, &primary, joliet.as_ref()));
        volume.ok_or_else(|| {
            let text =
                "The description of the volume is missing or corrupt, so no file can be reached.";
            BAD_DESCRIPTOR.at(FIRST_DESCRIPTOR, text)
        })
    }

    fn parse(
        source: Source<'a>,
        primary: &[u8; SECTOR],
        joliet: Option<&[u8; SECTOR]>,
    ) -> Option<Self> {
        let number = |sector: &[u8], at: usize, len| Bytes::little(&sector[at..], 0).uint(len).ok();
        let block_len = number(primary, 128, 2).filter(|len| [512, 1024, 2048].contains(len))?;
        let descriptor = |sector: &[u8; SECTOR], is_joliet| {
            Some(Descriptor {
                is_joliet,
                root: (number(sector, 158, 4)? + number(sector, 157, 1)?) * block_len,
                path_table: (number(sector, 140, 4)? * block_len, number(sector, 132, 4)?),
            })
        };
        let application = strings::utf8_or_latin1(strings::until_nul(&primary[574..702]));
        Some(Self {
            application: Some(application.trim().to_owned()).filter(|name| !name.is_empty()),
            created: date(&primary[813..830]),
            source,
            block_len,
            stated_len: number(primary, 80, 4)? * block_len,
            primary: descriptor(primary, false)?,
            joliet: joliet.and_then(|sector| descriptor(sector, true)),
        })
    }

    /// Checks each tree of folders, and adds the files of the one with the best names to `census`.
    pub(crate) fn walk(&self, census: &mut Census, scan: &mut Scan) -> Result<(), Fault> {
        let (best, other) = match &self.joliet {
            Some(joliet) if self.rock_ridge_skip(&self.primary).is_none() => {
                (joliet, Some(&self.primary))
            }
            joliet => (&self.primary, joliet.as_ref()),
        };
        Tree::walk(self, best, Some(census), scan)?;
        if let Some(other) = other {
            Tree::walk(self, other, None, scan)?;
        }
        // What follows would only repeat the damage to the trees.
        if scan.is_damaged() {
            return Ok(());
        }
        for descriptor in std::iter::once(best).chain(other) {
            self.check_path_table(descriptor, scan)?;
        }
        let (len, stated) = (self.source.len(), self.stated_len);
        if len < stated {
            let text = format!(
                "The image has {len} bytes instead of {stated}. The files of its ISO 9660 folders \
                are all there, but another file system on the disc may have lost some."
            );
            scan.report(SHORT.at(len, text));
        }
        Ok(())
    }

    /// Each row names a folder by its first block (ECMA-119, 9.4).
    fn check_path_table(&self, descriptor: &Descriptor, scan: &mut Scan) -> Result<(), Fault> {
        let (start, len) = descriptor.path_table;
        let mut offset = start;
        // Some writers state the length of whole sectors, so zeros end the table too.
        while offset + 8 <= start + len {
            scan.work(1, offset)?;
            let row = self.source.up_to(offset, 6)?;
            let folder = match *row {
                [0, ..] if offset > start => break,
                [1..=u8::MAX, attributes, a, b, c, d] => {
                    let block = u64::from(u32::from_le_bytes([a, b, c, d])) + u64::from(attributes);
                    self.folder_len(block * self.block_len)
                }
                _ => None,
            };
            if folder.is_none() {
                let text = "The index of folders is corrupt: Windows may not find all of them.";
                scan.report(BAD_PATH_TABLE.at(offset, text));
                break;
            }
            offset += 8 + u64::from(row[0]).next_multiple_of(2);
        }
        Ok(())
    }

    /// What `read` makes of the record in which the folder at `start` describes itself.
    fn with_first_record<T>(&self, start: u64, read: fn(&Record) -> Option<T>) -> Option<T> {
        let data = self.source.up_to(start, u8::MAX.into()).ok()?;
        read(&Record::parse(&data, self.block_len).filter(Record::is_current_folder)?)
    }

    /// `None` if no folder starts there.
    fn folder_len(&self, start: u64) -> Option<u64> {
        self.with_first_record(start, |record| (record.len > 0).then_some(record.len))
    }

    fn rock_ridge_skip(&self, descriptor: &Descriptor) -> Option<usize> {
        self.with_first_record(descriptor.root, |record| record.rock_ridge_skip())
    }
}

/// Sixteen digits, and the zone in quarters of an hour (ECMA-119, 8.4.26.1).
fn date(field: &[u8]) -> Option<DateTime> {
    let pair = |at: usize| str::from_utf8(&field[at..at + 2]).ok()?.parse::<u8>().ok();
    let year = u16::from(pair(0)?) * 100 + u16::from(pair(2)?);
    let time = DateTime::from_date(year, pair(4)?, pair(6)?)?.at(pair(8)?, pair(10)?, pair(12)?)?;
    Some(match field[16] as i8 {
        quarters @ -48..=52 => time.with_offset(i16::from(quarters) * 15),
        _ => time,
    })
}
