//! One page about a whole collection. Counts are complete; lists are capped, so the page stays small.

mod duplicates;
mod page;

use std::collections::HashMap;
use std::io::Write;
use std::path::{Path, PathBuf};

use duplicates::Duplicates;

use super::Totals;
use super::inputs::Named;
use super::row::Row;
use crate::model::UNKNOWN_BINARY;
use crate::source::general;
use crate::{Checksum, Error, Impact, OutputFile, Verdict};

const ROWS_LISTED: usize = 500;
const COPIES_LISTED: usize = 10;
/// A version is text from a file, so there is no end to them. Past this, they are left out.
const KINDS_COUNTED: usize = 5000;

#[derive(Clone, Copy, Default)]
struct Share {
    files: u64,
    bytes: u64,
    damaged: u64,
}

impl Share {
    fn add(&mut self, other: Self) {
        self.files += other.files;
        self.bytes = self.bytes.saturating_add(other.bytes);
        self.damaged += other.damaged;
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Kind {
    format: String,
    version: String,
    puid: String,
}

/// Files that share a concern: how many there are, and the first of them.
#[derive(Default)]
struct Listed {
    count: u64,
    first: Vec<Row>,
}

#[derive(Default)]
struct Tally {
    kinds: HashMap<Kind, Share>,
    /// Damaged files are kept apart by impact, so that broken rules cannot crowd out a loss.
    lost: Listed,
    rule_broken: Listed,
    unchecked: Listed,
    unreadable: Listed,
    unknown: Listed,
    misnamed: Listed,
}

pub(super) struct Summary {
    path: PathBuf,
    /// What was examined, in words.
    subjects: Vec<String>,
    tally: Tally,
    duplicates: Duplicates,
}

impl Summary {
    /// Fails now, rather than after the run, if the page cannot be written.
    pub(super) fn create(path: &Path, inputs: &[Named]) -> Result<Self, Error> {
        if !path.exists() || path.is_file() || path.is_dir() {
            OutputFile::create(path)?;
        }
        let duplicates =
            Duplicates::new().map_err(|error| Error::from(error).in_file(std::env::temp_dir()))?;
        Ok(Self {
            path: path.to_owned(),
            subjects: inputs.iter().map(subject).collect(),
            tally: Tally::default(),
            duplicates,
        })
    }

    pub(super) fn add(&mut self, row: Row) -> Result<(), Error> {
        let Tally {
            kinds,
            lost,
            rule_broken,
            unchecked,
            unreadable,
            unknown,
            misnamed,
        } = &mut self.tally;
        let (is_damaged, size) = (
            row.verdict == Verdict::Damaged.name(),
            row.size.unwrap_or(0),
        );
        // A report that does not state the impact may well tell of a loss.
        let is_only_rule = row.impact == Impact::Rule.name();
        for (listed, belongs) in [
            (lost, is_damaged && !is_only_rule),
            (rule_broken, is_damaged && is_only_rule),
            (unchecked, row.verdict == Verdict::NotChecked.name()),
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
            let mut kind = Kind {
                format: row.format,
                version: row.version,
                puid: row.puid,
            };
            if kinds.len() >= KINDS_COUNTED && !kinds.contains_key(&kind) {
                kind.version.clear();
            }
            kinds.entry(kind).or_default().add(Share {
                files: 1,
                bytes: size,
                damaged: is_damaged.into(),
            });
        }
        Ok(())
    }

    pub(super) fn finish(self, totals: &Totals) -> Result<(), Error> {
        let write = || {
            let duplicates = self.duplicates.find(ROWS_LISTED, COPIES_LISTED)?;
            let mut file = OutputFile::create(&self.path)?;
            let page = page::render(&self.subjects, totals, &self.tally, duplicates.as_ref());
            file.write_all(page.as_bytes())?;
            file.commit()
        };
        write().map_err(|error: Error| error.in_file(&self.path))
    }
}

fn subject(input: &Named) -> String {
    match input {
        Named::Path(path) => std::path::absolute(path)
            .unwrap_or_else(|_| path.clone())
            .display()
            .to_string(),
        Named::List(list) if list == Path::new("-") => {
            "the files listed on standard input".to_owned()
        }
        Named::List(list) => format!("the files listed in {}", list.display()),
    }
}
