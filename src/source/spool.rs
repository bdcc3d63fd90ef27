//! Unpacked bytes, kept whole for a parser that seeks.

use std::fs::File;
use std::io::{self, Write};

use super::feed::CHUNK;
use super::{Fault, Feed, FileStore, LARGEST_IN_MEMORY, Scan, Source, general};

pub(crate) enum Spool {
    Memory(Vec<u8>),
    /// A temporary file that has no name.
    File(FileStore),
}

impl Spool {
    /// Takes up to `most` bytes of `feed`. What precedes a fault is kept.
    pub(crate) fn read(
        feed: &mut dyn Feed,
        most: u64,
        scan: &mut Scan,
    ) -> (Self, Result<(), Fault>) {
        let (spool, _, end) = Self::read_if(feed, most, scan, |_| true);
        (spool, end)
    }

    /// As [`Self::read`], with the number of bytes taken. Once they outgrow memory, `is_needed` is
    /// shown their start; if it says no, the rest is read but not kept.
    pub(crate) fn read_if(
        feed: &mut dyn Feed,
        most: u64,
        scan: &mut Scan,
        is_needed: impl FnOnce(Source) -> bool,
    ) -> (Self, u64, Result<(), Fault>) {
        let mut writer = Writer {
            room: LARGEST_IN_MEMORY.min(scan.limits.block_bytes),
            memory: Vec::new(),
            file: None,
            len: 0,
        };
        let mut end = writer.copy(feed, most.min(writer.room), scan);
        let mut skipped = 0;
        if end.is_ok() && writer.len == writer.room {
            // Under a lowered limit, the start may be too short to tell a format by.
            end = if writer.room < LARGEST_IN_MEMORY || is_needed(Source::from(&writer.memory[..]))
            {
                writer.copy(feed, most, scan)
            } else {
                feed.skip(most - writer.len, scan)
                    .map(|count| skipped = count)
            };
        }
        let len = writer.len + skipped;
        let spool = match writer.file {
            Some(file) => Self::File(FileStore::new(file, writer.len)),
            None => Self::Memory(writer.memory),
        };
        (spool, len, end)
    }

    pub(crate) fn source(&self) -> Source<'_> {
        match self {
            Self::Memory(bytes) => Source::from(&bytes[..]),
            Self::File(store) => store.source(),
        }
    }
}

struct Writer {
    room: u64,
    memory: Vec<u8>,
    file: Option<File>,
    len: u64,
}

impl Writer {
    fn copy(&mut self, feed: &mut dyn Feed, most: u64, scan: &mut Scan) -> Result<(), Fault> {
        let mut chunk = vec![0; most.min(CHUNK as u64) as usize];
        while self.len < most {
            let wanted = (most - self.len).min(CHUNK as u64) as usize;
            let count = feed.fill(&mut chunk[..wanted], scan)?;
            if count == 0 {
                break;
            }
            self.write(&chunk[..count]).map_err(|error| {
                let text = format!("Not checked: a temporary file could not be written: {error}.");
                general::UNREADABLE.at(feed.offset(), text)
            })?;
        }
        Ok(())
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.file.is_none() && self.len + bytes.len() as u64 > self.room {
            let mut file = tempfile::tempfile()?;
            file.write_all(&self.memory)?;
            (self.file, self.memory) = (Some(file), Vec::new());
        }
        match &mut self.file {
            Some(file) => file.write_all(bytes)?,
            None => self.memory.extend_from_slice(bytes),
        }
        self.len += bytes.len() as u64;
        Ok(())
    }
}
