//! The formats that list files for a person or for another program, and are never read back.

mod archivematica;
mod droid;
mod puid;
mod siegfried;
mod text;

use std::path::{Path, PathBuf};

use super::row::defuse;
use super::{Batch, Format, Totals};
use crate::error::one_line;
use crate::model::OCTET_STREAM;
use crate::{DateTime, Error, FitsOutput, Identity};

pub(super) use text::STORED_HEADING;

/// What Siegfried, and those who read it, write in place of a PUID.
const NO_PUID: &str = "UNKNOWN";

/// Is given the files in order, and returns the text to write for each.
pub(super) trait Listing: Send {
    fn start(&self) -> String {
        String::new()
    }

    fn report(&mut self, path: &Path, report: &FitsOutput) -> String;

    fn failure(&mut self, path: &Path, error: &Error) -> String;

    fn end(&self, _: &Totals) -> String {
        String::new()
    }
}

/// `None` for the other formats. `single` says that one file was named, and nothing else.
pub(super) fn of(batch: &Batch, single: bool) -> Result<Option<Box<dyn Listing>>, Error> {
    Ok(Some(match batch.format {
        Some(Format::Text) => Box::new(text::Text::new(single, batch.output.is_some())),
        Some(Format::Droid) => Box::new(droid::Droid::new(batch)?),
        Some(Format::SiegfriedCsv) => Box::new(siegfried::Siegfried::new(&batch.fits)),
        Some(Format::Puid) => Box::new(puid::Puid { single }),
        Some(Format::Archivematica) => Box::new(archivematica::Archivematica { single }),
        _ => return Ok(None),
    }))
}

/// On one line, and harmless to a terminal.
fn shown(path: &Path) -> String {
    one_line(&path.to_string_lossy())
}

/// Without a slash at the end.
fn absolute(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    absolute.components().collect()
}

fn version(identity: &Identity) -> &str {
    identity.version().value().map_or("", String::as_str)
}

/// Empty where none is known, as PRONOM has it.
fn mime_type(identity: &Identity) -> &str {
    match identity.mime_type() {
        OCTET_STREAM => "",
        known => known,
    }
}

/// The identities that have a PUID, each with it.
fn matches(report: &FitsOutput) -> impl Iterator<Item = (&str, &Identity)> {
    let identities = report.identities().iter();
    identities.filter_map(|identity| Some((identity.puid()?, identity)))
}

fn size(report: &FitsOutput) -> String {
    let size = report.file_info.size.value();
    size.map(ToString::to_string).unwrap_or_default()
}

/// The file system's time of change, in UTC.
fn modified(report: &FitsOutput) -> Option<DateTime> {
    let milliseconds = *report.file_info.fs_last_modified.value()?;
    DateTime::from_unix_seconds(milliseconds.div_euclid(1000))
}

/// A row that is one line, since demystify reads line by line, and in which no cell is a formula.
fn csv_row<'a>(cells: impl IntoIterator<Item = &'a str>, quoting: csv::QuoteStyle) -> String {
    let mut writer = csv::WriterBuilder::new()
        .quote_style(quoting)
        .buffer_capacity(512)
        .from_writer(Vec::new());
    let cells = cells.into_iter().map(|cell| {
        let mut cell = one_line(cell);
        defuse(&mut cell);
        cell
    });
    writer
        .write_record(cells)
        .expect("one row can be written to memory");
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}
