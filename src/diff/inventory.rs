//! The files of one run, in memory that does not follow the length of their paths.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::entry::{Entry, Record, State, fingerprint};
use super::figure::Figure;
use super::{json_lines, table, text};
use crate::batch::{Batch, Event};
use crate::error::one_line;
use crate::{Checksum, Error, Fits, FitsOutput, Severity};

/// The files of a run, or of a folder as it is now.
pub struct Inventory {
    /// The run's file or the folder, as an absolute path.
    source: PathBuf,
    pub(super) entries: Vec<Entry>,
    words: Words,
    notes: Vec<String>,
}

impl Inventory {
    /// Reads a run that was written as CSV or JSON Lines, even if a spreadsheet has saved it since.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let read = || -> Result<Self, Error> {
            let mut inventory = Self::empty(path)?;
            let (start, rest) = text::open(File::open(path)?)?;
            match start.trim_ascii_start() {
                [] => inventory.note("is empty, and is taken as a run over no files"),
                [b'{', ..] => json_lines::read(start.chain(rest), &mut inventory)?,
                _ => table::read(&start, rest, &mut inventory)?,
            }
            Ok(inventory)
        };
        read().map_err(|error| error.in_file(path))
    }

    /// Examines all the files in a folder and its subfolders, with or without their
    /// [members](Batch::members).
    pub fn examine(fits: &Fits, folder: impl AsRef<Path>, members: bool) -> Result<Self, Error> {
        let folder = folder.as_ref();
        let start = || -> Result<Self, Error> {
            folder.read_dir()?;
            Self::empty(folder)
        };
        let mut inventory = start().map_err(|error| error.in_file(folder))?;
        let batch = Batch::new(fits).input(&inventory.source);
        let mut added = Ok(());
        batch.recursive(true).members(members).run(|event| {
            if added.is_ok() {
                added = inventory.add_event(event);
            }
        })?;
        added.map(|()| inventory)
    }

    /// The checksums that any of its files has.
    pub fn checksums(&self) -> Vec<Checksum> {
        let is_used = |index: usize| self.any(|entry| entry.digests[index].is_some());
        let all = Checksum::ALL.into_iter().enumerate();
        all.filter_map(|(index, checksum)| is_used(index).then_some(checksum))
            .collect()
    }

    /// Whether it lists members of archives.
    pub fn has_members(&self) -> bool {
        self.any(|entry| entry.is_member)
    }

    fn any(&self, test: impl Fn(&Entry) -> bool) -> bool {
        self.entries.iter().any(test)
    }

    fn empty(source: &Path) -> Result<Self, Error> {
        Ok(Self {
            source: std::path::absolute(source)?,
            entries: Vec::new(),
            words: Words::new().map_err(in_temporary_folder)?,
            notes: Vec::new(),
        })
    }

    fn add_event(&mut self, event: Event) -> Result<(), Error> {
        match event {
            Event::Examined {
                path,
                report,
                is_member,
                ..
            } => self.add(&record(&path.to_string_lossy(), report, is_member)),
            Event::Failed(error) => self.add(&Record {
                path: &error.path().unwrap_or(Path::new("")).to_string_lossy(),
                state: State::Unreadable,
                message: error.cause(),
                ..Record::default()
            }),
            _ => Ok(()),
        }
    }

    pub(super) fn add(&mut self, record: &Record) -> Result<(), Error> {
        if u32::try_from(self.entries.len()).is_err() {
            return Err(Error::invalid("has too many records to be compared"));
        }
        let message = match record.state {
            State::Damaged | State::Unreadable => record.message,
            _ => "",
        };
        let words_at = self.words.add(record.path, message);
        let entry = Entry::new(record, words_at.map_err(in_temporary_folder)?);
        self.entries.push(entry);
        Ok(())
    }

    /// `text` follows the name of the run's file.
    pub(super) fn note(&mut self, text: &str) {
        self.notes.push(self.about(text));
    }

    fn about(&self, text: &str) -> String {
        format!("{}: {text}", one_line(&self.source.to_string_lossy()))
    }

    pub(super) fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notes)
    }

    /// The kinds of change that its records are too poor to show.
    pub(super) fn shortcomings(&self) -> Vec<String> {
        let lacks_dates = !self.any(|entry| matches!(entry.modified, Figure::Exact(_)))
            || self.any(|entry| matches!(entry.modified, Figure::Rounded(..)));
        let lacks_verdicts = self.any(|entry| entry.state == State::Unknown);
        let mut notes = Vec::new();
        if lacks_dates {
            notes.push(self.about(
                "dates are missing or rounded, so a silent change is listed as any other change",
            ));
        }
        if lacks_verdicts {
            notes.push(self.about("verdicts are missing, so new damage may not be listed"));
        }
        notes
    }

    pub(super) fn source(&self) -> &Path {
        &self.source
    }

    pub(super) fn entry(&self, index: u32) -> &Entry {
        &self.entries[index as usize]
    }

    /// The path and the message.
    pub(super) fn words(&mut self, index: u32) -> Result<(String, String), Error> {
        let at = self.entry(index).words_at;
        self.words.read(at).map_err(in_temporary_folder)
    }

    /// The path with forward slashes, on whatever system the run was made.
    pub(super) fn path(&mut self, index: usize) -> Result<String, Error> {
        let (path, _) = self.words(index as u32)?;
        Ok(with_forward_slashes(path))
    }

    pub(super) fn leave_out_members(&mut self) {
        self.entries.retain(|entry| !entry.is_member);
    }

    /// Gives each file its place under `root`. The `runs` that are compared may lie in the
    /// collection, but are no part of it.
    pub(super) fn set_root(&mut self, root: &str, runs: &[PathBuf]) -> Result<(), Error> {
        let name = |run: &PathBuf| with_forward_slashes(run.to_string_lossy().into_owned());
        let (runs, mut kept) = (Vec::from_iter(runs.iter().map(name)), 0);
        for index in 0..self.entries.len() {
            let path = self.path(index)?;
            if !runs.contains(&path) {
                self.entries[index].place = fingerprint(path.strip_prefix(root).unwrap_or(&path));
                self.entries.swap(kept, index);
                kept += 1;
            }
        }
        self.entries.truncate(kept);
        Ok(())
    }
}

impl std::fmt::Debug for Inventory {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Inventory")
            .field("source", &self.source)
            .field("files", &self.entries.len())
            .finish_non_exhaustive()
    }
}

fn record<'a>(path: &'a str, report: &'a FitsOutput, is_member: bool) -> Record<'a> {
    let info = report.file_info();
    let size = info.size.value().and_then(|size| i64::try_from(*size).ok());
    let mut findings = report.findings().iter();
    let damage = findings.find(|finding| finding.severity() == Severity::Error);
    Record {
        path,
        size: size.into(),
        modified: info.fs_last_modified.value().copied().into(),
        digests: Checksum::ALL.map(|checksum| report.checksum(checksum).unwrap_or_default()),
        state: report.verdict().into(),
        message: damage.map_or("", |finding| finding.text()),
        is_member,
    }
}

/// Only in a path from Windows does a backslash part folders.
fn with_forward_slashes(path: String) -> String {
    match path.as_bytes() {
        [b'\\', ..] | [_, b':', ..] => path.replace('\\', "/"),
        _ => path,
    }
}

fn in_temporary_folder(error: io::Error) -> Error {
    Error::from(error).in_file(std::env::temp_dir())
}

/// Paths and messages, each behind its length, in a temporary file that has no name.
struct Words {
    file: BufReader<File>,
    unwritten: Vec<u8>,
    /// Of all that has been added.
    len: u64,
    /// Where the next read begins.
    position: u64,
}

impl Words {
    const WRITTEN_AT_ONCE: usize = 64 << 10;

    fn new() -> io::Result<Self> {
        Ok(Self {
            file: BufReader::new(tempfile::tempfile()?),
            unwritten: Vec::new(),
            len: 0,
            position: 0,
        })
    }

    /// Returns where to read them.
    fn add(&mut self, path: &str, message: &str) -> io::Result<u64> {
        let at = self.len;
        for text in [path, message] {
            self.unwritten.extend(text.len().to_le_bytes());
            self.unwritten.extend(text.as_bytes());
            self.len += (size_of::<usize>() + text.len()) as u64;
        }
        if self.unwritten.len() >= Self::WRITTEN_AT_ONCE {
            self.write_out()?;
        }
        Ok(at)
    }

    fn write_out(&mut self) -> io::Result<()> {
        self.file.seek(SeekFrom::End(0))?;
        self.file.get_mut().write_all(&self.unwritten)?;
        self.unwritten.clear();
        self.position = self.len;
        Ok(())
    }

    fn read(&mut self, at: u64) -> io::Result<(String, String)> {
        if !self.unwritten.is_empty() {
            self.write_out()?;
        }
        // A relative seek keeps the buffer, and most reads follow one another.
        self.file.seek_relative(at as i64 - self.position as i64)?;
        self.position = at;
        Ok((self.read_text()?, self.read_text()?))
    }

    fn read_text(&mut self) -> io::Result<String> {
        let mut len = [0; size_of::<usize>()];
        self.file.read_exact(&mut len)?;
        let mut text = vec![0; usize::from_le_bytes(len)];
        self.file.read_exact(&mut text)?;
        self.position += (len.len() + text.len()) as u64;
        String::from_utf8(text).map_err(io::Error::other)
    }
}
