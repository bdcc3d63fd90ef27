//! The records of earlier runs into one file, for resuming.

use std::collections::HashMap;
use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::format::Format;
use super::row::Row;
use crate::{Error, OutputFile};

/// No record of ours is this long; a file that is something else is not held in memory.
const LONGEST_RECORD: u64 = 64 << 20;

/// The finished output of one run and the unfinished output of later ones, indexed by path.
pub(super) struct Earlier {
    files: Vec<Mutex<File>>,
    /// By the hash of a path: which file, the offset and the length. The record's own path is compared on use.
    index: HashMap<u64, (u8, u64, u32)>,
    hasher: RandomState,
}

impl Earlier {
    /// Unfinished records are first moved aside, where they outlast another kill.
    pub(super) fn open(output: &Path, format: Format) -> Result<Self, Error> {
        let open = || -> io::Result<Self> {
            let (unfinished, kept) = (
                OutputFile::partial_name(output, "records"),
                Self::kept(output),
            );
            if let Some(unfinished) = open_if_present(&unfinished)? {
                let mut aside = File::options()
                    .create(true)
                    .read(true)
                    .write(true)
                    .truncate(false)
                    .open(&kept)?;
                let whole = for_each_record(&aside, format, |_, _| Ok(()))?;
                aside.set_len(whole)?;
                aside.seek(SeekFrom::End(0))?;
                for_each_record(&unfinished, format, |_, record| aside.write_all(record))?;
            }
            let mut earlier = Self {
                files: Vec::new(),
                index: HashMap::new(),
                hasher: RandomState::new(),
            };
            for file in [open_if_present(output)?, open_if_present(&kept)?]
                .into_iter()
                .flatten()
            {
                earlier.add(file, format)?;
            }
            Ok(earlier)
        };
        open().map_err(|error| Error::from(error).in_file(output))
    }

    fn kept(output: &Path) -> PathBuf {
        OutputFile::partial_name(output, "earlier")
    }

    /// To be called once `output` is whole.
    pub(super) fn discard(output: &Path) {
        fs::remove_file(Self::kept(output)).ok();
    }

    fn add(&mut self, file: File, format: Format) -> io::Result<()> {
        let mut last_file = String::new();
        for_each_record(&file, format, |offset, record| {
            // Members are found through the file that holds them, and take no room in the index.
            if let Some(row) = str::from_utf8(record)
                .ok()
                .and_then(|text| format.read(text))
                && !is_member_of(&row, &last_file)
            {
                self.index.insert(
                    self.hasher.hash_one(&row.path),
                    (self.files.len() as u8, offset, record.len() as u32),
                );
                last_file = row.path;
            }
            Ok(())
        })?;
        self.files.push(Mutex::new(file));
        Ok(())
    }

    /// The latest record for a path.
    pub(super) fn record(&self, absolute: &Path) -> Option<String> {
        let &(file, offset, len) = self.index.get(&self.hasher.hash_one(absolute.to_str()?))?;
        let mut file = self.files[usize::from(file)]
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(offset)).ok()?;
        io::read_to_string((&*file).take(len.into())).ok()
    }

    /// Gives `take` the records that follow [`Self::record`], for as long as it wants more.
    pub(super) fn following(
        &self,
        absolute: &Path,
        format: Format,
        mut take: impl FnMut(String) -> bool,
    ) -> Option<()> {
        let &(file, offset, len) = self.index.get(&self.hasher.hash_one(absolute.to_str()?))?;
        let mut file = self.files[usize::from(file)]
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(offset + u64::from(len))).ok()?;
        let (mut reader, mut record) = (BufReader::new(&*file), Vec::new());
        while read_record(&mut reader, format, &mut record).ok()?
            && take(String::from_utf8(std::mem::take(&mut record)).ok()?)
        {}
        Some(())
    }
}

/// A file on disk can have such a name too, but it has a date.
pub(super) fn is_member_of(row: &Row, archive: &str) -> bool {
    let name = row.path.strip_prefix(archive);
    row.fs_modified_ms.is_none() && name.is_some_and(|name| name.starts_with('#'))
}

fn open_if_present(path: &Path) -> io::Result<Option<File>> {
    if path.is_file() {
        File::open(path).map(Some)
    } else {
        Ok(None)
    }
}

/// Visits the whole records with their offsets, and returns where the last ends. A torn one is left out.
fn for_each_record(
    file: &File,
    format: Format,
    mut visit: impl FnMut(u64, &[u8]) -> io::Result<()>,
) -> io::Result<u64> {
    let (mut reader, mut record, mut offset) = (BufReader::new(file), Vec::new(), 0);
    while read_record(&mut reader, format, &mut record)? {
        visit(offset, &record)?;
        offset += record.len() as u64;
    }
    Ok(offset)
}

/// Replaces `record` with the next one, and says whether that is whole.
fn read_record(
    reader: &mut impl BufRead,
    format: Format,
    record: &mut Vec<u8>,
) -> io::Result<bool> {
    record.clear();
    let mut quoted = false;
    loop {
        let start = record.len();
        let count = reader
            .by_ref()
            .take(LONGEST_RECORD - start as u64)
            .read_until(b'\n', record)?;
        if count == 0 || record.last() != Some(&b'\n') {
            return Ok(false);
        }
        quoted ^=
            format == Format::Csv && memchr::memchr_iter(b'"', &record[start..]).count() % 2 == 1;
        if !quoted {
            return Ok(true);
        }
    }
}
