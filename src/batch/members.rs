//! The records of one file's members, from the worker that makes them until their turn comes.

use std::fs;
use std::io::{self, BufRead, BufReader, Seek, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use tempfile::SpooledTempFile;

use super::row::Row;
use crate::{Error, FitsOutput, OutputFile};

/// Beyond so many bytes, the records wait in a temporary file that has no name.
const MOST_IN_MEMORY: usize = 256 << 10;

/// What is known of a member, and what is to be written of it.
#[derive(Serialize, Deserialize)]
pub(super) enum Member {
    Examined(Box<FitsOutput>, Option<String>),
    Unchanged(Box<Row>, String),
}

/// A line of JSON for each member.
pub(super) struct Members {
    lines: SpooledTempFile,
    count: u64,
}

impl Members {
    pub(super) fn new() -> Self {
        Self {
            lines: SpooledTempFile::new(MOST_IN_MEMORY),
            count: 0,
        }
    }

    pub(super) fn count(&self) -> u64 {
        self.count
    }

    pub(super) fn push(&mut self, member: &Member) -> Result<(), Error> {
        let mut line = serde_json::to_vec(member).map_err(in_temporary_folder)?;
        line.push(b'\n');
        self.lines.write_all(&line).map_err(in_temporary_folder)?;
        self.count += 1;
        Ok(())
    }

    pub(super) fn for_each(
        mut self,
        mut visit: impl FnMut(Member) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self.count == 0 {
            return Ok(());
        }
        self.lines.rewind().map_err(in_temporary_folder)?;
        for line in BufReader::new(self.lines).lines() {
            let line = line.map_err(in_temporary_folder)?;
            visit(serde_json::from_str(&line).map_err(in_temporary_folder)?)?;
        }
        Ok(())
    }
}

fn in_temporary_folder(error: impl Into<io::Error>) -> Error {
    Error::from(error.into()).in_file(std::env::temp_dir())
}

/// The folder beside an archive's report in which those of its members lie. They are numbered,
/// since a member's name must never become a path.
pub(super) struct MemberFolder {
    folder: PathBuf,
    suffix: &'static str,
}

impl MemberFolder {
    pub(super) fn beside(report: &Path, suffix: &'static str) -> Self {
        let mut folder = report.as_os_str().to_owned();
        folder.push(".members");
        Self {
            folder: folder.into(),
            suffix,
        }
    }

    /// `number` counts from 1.
    pub(super) fn report(&self, number: u64) -> PathBuf {
        self.folder.join(format!("{number:06}{}", self.suffix))
    }

    pub(super) fn save(&self, number: u64, text: &str) -> Result<(), Error> {
        if self.folder.is_symlink() {
            let error = Error::invalid("is a link, so no reports were written there");
            return Err(error.in_file(&self.folder));
        }
        super::folder::save(&self.report(number), text)
    }

    /// Removes an earlier run's reports, so that none outlasts its member.
    pub(super) fn clear(&self) {
        if self.folder.is_symlink() {
            return;
        }
        for entry in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            let name = entry.file_name();
            let number = name
                .to_str()
                .and_then(|name| name.strip_suffix(self.suffix));
            if number.is_some_and(|number| number.parse::<u64>().is_ok())
                || OutputFile::is_partial(&name)
            {
                fs::remove_file(entry.path()).ok();
            }
        }
    }
}
