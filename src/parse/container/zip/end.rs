//! The records that end an archive and say where its directory is (APPNOTE 4.3.14 to 4.3.16).

use memchr::memmem;

use super::{BAD_DIRECTORY, CENTRAL_SIGNATURE, END_SIGNATURE, LOCAL_SIGNATURE, NO_DIRECTORY};
use crate::source::{Bytes, Fault, Source, general};

const END_LEN: u64 = 22;
const LOCATOR_LEN: u64 = 20;
const END64_LEN: u64 = 56;
/// Nearly every end record lies within the first; none that has its whole comment lies beyond the
/// second.
const SEARCHED: [u64; 2] = [1 << 10, END_LEN + u16::MAX as u64];

#[derive(Clone, Copy, Debug)]
pub(super) struct Directory {
    pub start: u64,
    pub end: u64,
    /// The bytes before the archive that its offsets do not count.
    pub prefix: u64,
    pub stated_entries: u64,
    /// The bytes between the directory and the end record, where none belong.
    pub gap: u64,
    /// Where the archive ends, with its comment.
    pub archive_end: u64,
    /// What the end records disagree on.
    pub contradiction: Option<&'static str>,
}

/// The fields that the classic record and the ZIP64 record share.
#[derive(Clone, Copy)]
struct EndRecord {
    offset: u64,
    disk: u32,
    directory_disk: u32,
    entries_here: u64,
    entries: u64,
    directory_len: u64,
    directory_offset: u64,
}

impl Directory {
    pub(super) fn find(source: Source) -> Result<Self, Fault> {
        let mut first_fault = None;
        for searched in SEARCHED {
            let start = source.len().saturating_sub(searched);
            let tail = source.up_to(start, searched as usize)?;
            let candidates = memmem::rfind_iter(&tail, END_SIGNATURE).map(|at| start + at as u64);
            for offset in candidates.filter(|offset| source.holds(*offset, END_LEN)) {
                match Self::from_end_record(source, offset) {
                    Ok(directory) => return Ok(directory),
                    Err(fault) => first_fault.get_or_insert(fault),
                };
            }
        }
        let text = "The file does not end with a ZIP directory: it is cut short, or is not a ZIP file. Look for another copy.";
        Err(first_fault.unwrap_or_else(|| NO_DIRECTORY.at(source.len(), text)))
    }

    fn from_end_record(source: Source, offset: u64) -> Result<Self, Fault> {
        let (classic, comment_len) = EndRecord::classic(source, offset)?;
        let record = EndRecord::zip64(source, offset)?.unwrap_or(classic);
        let archive_end = offset + END_LEN + u64::from(comment_len);
        // A ZIP64 writer may fill every classic field with ones.
        if record.disk != 0 && record.disk != u32::from(u16::MAX) && archive_end == source.len() {
            let text = format!(
                "Not checked: this is part {} of a split archive. Join the parts first.",
                record.disk as u64 + 1
            );
            return Err(general::UNSUPPORTED.at(offset, text));
        }
        let misplaced = || {
            let text = format!(
                "The end record places a directory of {} bytes at byte {}, but none is there. Bytes were lost or changed.",
                record.directory_len, record.directory_offset
            );
            BAD_DIRECTORY.at(offset, text)
        };
        let latest = record
            .offset
            .checked_sub(record.directory_len)
            .ok_or_else(misplaced)?;
        let prefix = latest
            .checked_sub(record.directory_offset)
            .ok_or_else(misplaced)?;
        let opens = |start: u64| match record.directory_len {
            0 => record.entries == 0 && start == record.offset,
            _ => source
                .array(start)
                .is_ok_and(|signature| &signature == CENTRAL_SIGNATURE),
        };
        let places = [(latest, prefix), (record.directory_offset, 0)];
        let (start, prefix) = places
            .into_iter()
            .find(|(start, _)| opens(*start))
            .ok_or_else(misplaced)?;
        // In a cut file, the last end record may be that of a ZIP file stored inside it.
        if prefix > 0 && &source.array(0)? == LOCAL_SIGNATURE {
            let text = "The last directory in the file does not list the entries at its start: the file is cut short, or bytes were inserted.";
            return Err(BAD_DIRECTORY.at(offset, text));
        }
        Ok(Self {
            start,
            end: start + record.directory_len,
            prefix,
            stated_entries: record.entries,
            gap: latest - start,
            archive_end,
            contradiction: record.contradiction(&classic),
        })
    }
}

impl EndRecord {
    /// Of the record that counts, in an archive of one part. It may be `classic` itself.
    fn contradiction(&self, classic: &Self) -> Option<&'static str> {
        // A classic field has as much of the value as fits, or is filled with ones.
        let differs = |wide: u64, narrow: u64, ones: u64| narrow != ones && narrow != wide & ones;
        let (ones_16, ones_32) = (u16::MAX.into(), u32::MAX.into());
        if self.directory_disk != self.disk {
            Some("which part of a split archive this is")
        } else if self.entries_here != self.entries
            || differs(self.entries, classic.entries, ones_16)
        {
            Some("the number of entries")
        } else if differs(self.directory_len, classic.directory_len, ones_32)
            || differs(self.directory_offset, classic.directory_offset, ones_32)
        {
            Some("the place of the directory")
        } else {
            None
        }
    }

    /// The record, and the length of the comment after it.
    fn classic(source: Source, offset: u64) -> Result<(Self, u16), Fault> {
        let record = source.array::<{ END_LEN as usize }>(offset)?;
        let mut bytes = Bytes::little(&record[END_SIGNATURE.len()..], offset);
        let (disk, directory_disk, entries_here) =
            (bytes.u16()?.into(), bytes.u16()?.into(), bytes.uint(2)?);
        let (entries, directory_len, directory_offset) =
            (bytes.uint(2)?, bytes.uint(4)?, bytes.uint(4)?);
        Ok((
            Self {
                offset,
                disk,
                directory_disk,
                entries_here,
                entries,
                directory_len,
                directory_offset,
            },
            bytes.u16()?,
        ))
    }

    fn zip64(source: Source, classic_offset: u64) -> Result<Option<Self>, Fault> {
        let Some(locator_offset) = classic_offset.checked_sub(LOCATOR_LEN) else {
            return Ok(None);
        };
        let locator = source.array::<{ LOCATOR_LEN as usize }>(locator_offset)?;
        let mut locator = Bytes::little(&locator, locator_offset);
        if locator.take(4)? != b"PK\x06\x07" {
            return Ok(None);
        }
        let (_disk, stated) = (locator.u32()?, locator.u64()?);
        // Behind a prefix the stated offset is too small, and the record is found by its usual
        // length.
        let is_record = |offset: &u64| {
            source
                .array(*offset)
                .is_ok_and(|signature| &signature == b"PK\x06\x06")
        };
        let Some(offset) = [stated, locator_offset.saturating_sub(END64_LEN)]
            .into_iter()
            .find(is_record)
        else {
            let text = format!(
                "The ZIP64 end record is not at byte {stated}, where its locator says that it is."
            );
            return Err(BAD_DIRECTORY.at(locator_offset, text));
        };
        let record = source.array::<{ END64_LEN as usize }>(offset)?;
        let mut bytes = Bytes::little(&record, offset);
        let (_signature, _len, _versions) = (bytes.u32()?, bytes.u64()?, bytes.u32()?);
        let (disk, directory_disk, entries_here) = (bytes.u32()?, bytes.u32()?, bytes.u64()?);
        Ok(Some(Self {
            offset,
            disk,
            directory_disk,
            entries_here,
            entries: bytes.u64()?,
            directory_len: bytes.u64()?,
            directory_offset: bytes.u64()?,
        }))
    }
}
