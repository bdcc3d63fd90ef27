//! One page about a whole collection. Counts are complete; lists are capped, so the page stays small.

mod duplicates;
mod page;

use std::collections::HashMap;
use std::io::Write;
use std::path::{Path, PathBuf};

use duplicates::Duplicates;

use super::Totals;
use super::row::Row;
use crate::model::UNKNOWN_BINARY;
use crate::source::general;
use crate::{Checksum, Error, OutputFile, Verdict};

const ROWS_LISTED: usize = 500;
const COPIES_LISTED: usize = 10;

#[derive(Clone, Copy, Default)]
struct Share {
    files: u64,
    bytes: u64,
    damaged: u64,
}

/// Files of one kind: how many there are, and the first of them.
#[derive(Default)]
struct Listed {
    count: u64,
    first: Vec<Row>,
}

#[derive(Default)]
struct Tally {
    formats: HashMap<String, Share>,
    damaged: Listed,
    unreadable: Listed,
    unknown: Listed,
    misnamed: Listed,
}

pub(super) struct Summary {
    path: PathBuf,
    tally: Tally,
    duplicates: Duplicates,
}

impl Summary {
    /// Fails now, rather than after the run, if the page cannot be written.
    pub(super) fn create(path: &Path) -> Result<Self, Error> {
        if !path.exists() || path.is_file() || path.is_dir() {
            OutputFile::create(path)?;
        }
        let duplicates =
            Duplicates::new().map_err(|error| Error::from(error).in_file(std::env::temp_dir()))?;
        Ok(Self {
            path: path.to_owned(),
            tally: Tally::default(),
            duplicates,
        })
    }

    pub(super) fn add(&mut self, row: Row) -> Result<(), Error> {
        let Tally {
            formats,
            damaged,
            unreadable,
            unknown,
            misnamed,
        } = &mut self.tally;
        let (is_damaged, size) = (
            row.verdict == Verdict::Damaged.name(),
            row.size.unwrap_or(0),
        );
        for (listed, belongs) in [
            (damaged, is_damaged),
            (unreadable, !row.error.is_empty()),
            (unknown, row.format == UNKNOWN_BINARY),
            (misnamed, row.has_code(&general::MISNAMED)),
        ] {
            listed.count += u64::from(belongs);
            if belongs && listed.first.len() < ROWS_LISTED {
                listed.first.push(row.clone());
            }
        }
        // The strongest digest: files can be made to share an MD5.
        if size > 0
            && let Some(digest) = Checksum::ALL
                .iter()
                .rev()
                .find_map(|algorithm| row.checksum(*algorithm))
        {
            self.duplicates
                .add(digest, size, &row.path)
                .map_err(|error| Error::from(error).in_file(std::env::temp_dir()))?;
        }
        if row.error.is_empty() {
            let share = formats.entry(row.format).or_default();
            *share = Share {
                files: share.files + 1,
                bytes: share.bytes.saturating_add(size),
                damaged: share.damaged + u64::from(is_damaged),
            };
        }
        Ok(())
    }

    pub(super) fn finish(self, totals: &Totals) -> Result<(), Error> {
        let write = || {
            let duplicates = self.duplicates.find(ROWS_LISTED, COPIES_LISTED)?;
            let mut file = OutputFile::create(&self.path)?;
            file.write_all(page::render(totals, &self.tally, duplicates.as_ref()).as_bytes())?;
            file.commit()
        };
        write().map_err(|error: Error| error.in_file(&self.path))
    }
}
