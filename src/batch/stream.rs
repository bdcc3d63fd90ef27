//! One stream that takes every report: standard output or a file.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::Totals;
use super::format::Format;
use super::listing::Listing;
use super::row::Row;
use crate::{Error, FitsOutput, OutputFile};

enum Sink {
    Stdout,
    /// Opened with the first report, so that a run with none leaves the old file alone.
    File(Option<OutputFile>),
    /// Under a name that a later run can find, and kept if this one fails.
    Resumable {
        file: File,
        partial: PathBuf,
    },
}

pub(super) struct Stream {
    sink: Sink,
    path: PathBuf,
    /// Whether the reports are the members of a JSON array.
    array: bool,
    written: bool,
    listing: Option<Box<dyn Listing>>,
}

impl Stream {
    /// With no path, standard output.
    pub(super) fn open(
        path: Option<&Path>,
        format: Format,
        array: bool,
        listing: Option<Box<dyn Listing>>,
    ) -> Result<Self, Error> {
        let sink = match path {
            None => Sink::Stdout,
            Some(path)
                if format.is_records()
                    && !path
                        .symlink_metadata()
                        .is_ok_and(|metadata| !metadata.is_file()) =>
            {
                let partial = OutputFile::partial_name(path, "records");
                let file =
                    start(&partial, path).map_err(|error| Error::from(error).in_file(path))?;
                Sink::Resumable { file, partial }
            }
            Some(_) => Sink::File(None),
        };
        let mut stream = Self {
            sink,
            path: path.unwrap_or(Path::new("standard output")).to_owned(),
            array,
            written: false,
            listing,
        };
        if format == Format::Csv {
            stream.put(&Row::csv_header())?;
        }
        stream.list(|listing| listing.start())?;
        Ok(stream)
    }

    /// Writes a file's entry, if the format is a listing.
    pub(super) fn list_report(&mut self, path: &Path, report: &FitsOutput) -> Result<(), Error> {
        self.list(|listing| listing.report(path, report))
    }

    pub(super) fn list_failure(&mut self, error: &Error) -> Result<(), Error> {
        self.list(|listing| listing.failure(error.path().unwrap_or(Path::new("")), error))
    }

    fn list(&mut self, render: impl FnOnce(&mut dyn Listing) -> String) -> Result<(), Error> {
        let Some(listing) = &mut self.listing else {
            return Ok(());
        };
        let text = render(listing.as_mut());
        self.put(&text)
    }

    pub(super) fn write(&mut self, report: &str) -> Result<(), Error> {
        let first = !std::mem::replace(&mut self.written, true);
        if self.array {
            self.put(&[if first { "[\n" } else { ",\n" }, report.trim_end()].concat())
        } else {
            self.put(report)
        }
    }

    /// Nothing is held back: a reader sees each report when it is done, and a kill loses none.
    fn put(&mut self, text: &str) -> Result<(), Error> {
        let written = match &mut self.sink {
            Sink::Stdout => io::stdout()
                .write_all(text.as_bytes())
                .and_then(|()| io::stdout().flush()),
            Sink::File(Some(file)) => file.write_all(text.as_bytes()),
            Sink::File(unopened) => unopened
                .insert(OutputFile::create(&self.path)?)
                .write_all(text.as_bytes()),
            Sink::Resumable { file, .. } => file.write_all(text.as_bytes()),
        };
        written.map_err(|error| Error::from(error).in_file(&self.path))
    }

    /// Leaves the old output as it is.
    pub(super) fn abandon(self) {
        if let Sink::Resumable { partial, .. } = self.sink {
            fs::remove_file(partial).ok();
        }
    }

    pub(super) fn finish(mut self, totals: &Totals) -> Result<(), Error> {
        self.list(|listing| listing.end(totals))?;
        if self.array {
            self.put(if self.written { "\n]\n" } else { "[]\n" })?;
        }
        match self.sink {
            Sink::File(Some(file)) => file.commit(),
            Sink::Resumable { partial, .. } => fs::rename(partial, &self.path)
                .map_err(|error| Error::from(error).in_file(self.path)),
            _ => Ok(()),
        }
    }
}

/// Makes the unfinished file anew, with the permissions of the output that it will replace, and locks it.
fn start(partial: &Path, output: &Path) -> io::Result<File> {
    if partial.is_file()
        && matches!(
            File::open(partial)?.try_lock(),
            Err(TryLockError::WouldBlock)
        )
    {
        return Err(io::Error::other("another run is writing it"));
    }
    // Removed first, so that a link left under this name is not written through.
    fs::remove_file(partial).ok();
    let file = File::create_new(partial)?;
    // Not every file system has locks.
    file.try_lock().ok();
    if let Ok(metadata) = output.metadata() {
        file.set_permissions(metadata.permissions())?;
    }
    Ok(file)
}
