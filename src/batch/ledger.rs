//! What became of each input: written, counted and told in order.

use std::io::ErrorKind::{QuotaExceeded, ReadOnlyFilesystem, StorageFull};
use std::path::{Path, PathBuf};

use super::concern::{Concern, Condition};
use super::members::{Member, Members};
use super::row::Row;
use super::stream::Stream;
use super::summary::Summary;
use super::{Event, Totals, format};
use crate::error::one_line;
use crate::write::json;
use crate::{Error, ErrorKind, FitsOutput};

pub(super) enum Done {
    Examined(PathBuf, Box<FitsOutput>),
    Unchanged(PathBuf, Box<Row>),
    Unreadable(Error),
    Unwritable(Error),
    Notice(String),
}

impl Done {
    fn condition(&self) -> Condition {
        match self {
            Self::Examined(_, report) => Condition::of_report(report),
            Self::Unchanged(_, row) => Condition::of_row(row),
            _ => Condition::UNREADABLE,
        }
    }
}

/// What became of an input, and what is to be written of it.
pub(super) type Outcome = (Done, Option<String>);

pub(super) fn notice(path: &Path, text: &str) -> String {
    format!("{}: {text}", one_line(&path.to_string_lossy()))
}

/// Takes the outcomes in order.
pub(super) struct Ledger<F> {
    pub totals: Totals,
    pub stream: Option<Stream>,
    pub summary: Option<Summary>,
    pub observe: F,
    /// Whether a file that cannot be read has a record in the stream. A lone document has none.
    pub failures_written: bool,
    pub standard_only: bool,
    pub only: Vec<Concern>,
}

impl<F: FnMut(Event)> Ledger<F> {
    pub(super) fn enter_with_members(
        &mut self,
        outcome: Outcome,
        members: Members,
    ) -> Result<Outcome, Error> {
        let has_report = matches!(outcome.0, Done::Examined(..) | Done::Unchanged(..));
        let outcome = self.enter(outcome, false)?;
        if !has_report {
            return Ok(outcome);
        }
        self.totals.members += members.count();
        members.for_each(|member| {
            let outcome = match member {
                Member::Examined(report, text) => {
                    let path = report.file_info.file_path.value().cloned();
                    (
                        Done::Examined(path.unwrap_or_default().into(), report),
                        text,
                    )
                }
                Member::Unchanged(row, text) => {
                    (Done::Unchanged(row.path.clone().into(), row), Some(text))
                }
            };
            self.enter(outcome, true).map(drop)
        })?;
        Ok(outcome)
    }

    /// Gives the outcome back, unless it ends the run.
    fn enter(&mut self, outcome: Outcome, is_member: bool) -> Result<Outcome, Error> {
        match outcome {
            // No later report would fare better.
            (Done::Unwritable(error), _)
                if matches!(
                    error.kind(),
                    ErrorKind::Io(StorageFull | QuotaExceeded | ReadOnlyFilesystem)
                ) =>
            {
                Err(error)
            }
            _ => self.record(&outcome, is_member).map(|()| outcome),
        }
    }

    fn record(&mut self, (done, text): &Outcome, is_member: bool) -> Result<(), Error> {
        let passes = done.condition().passes(&self.only);
        if passes && let Some(stream) = &mut self.stream {
            match (done, text) {
                (Done::Examined(path, report), None) => stream.list_report(path, report)?,
                (Done::Unreadable(error), None) => stream.list_failure(error)?,
                (Done::Unreadable(_), _) if !self.failures_written => {}
                (_, Some(text)) => stream.write(text)?,
                (_, None) => {}
            }
        }
        match done {
            Done::Examined(path, report) => {
                self.totals.add(Condition::of_report(report));
                self.summarise(|| Row::new(&json::report(report)))?;
                (self.observe)(Event::Examined {
                    path,
                    report,
                    is_member,
                });
                if passes && text.is_none() && self.standard_only && !is_member {
                    (self.observe)(Event::Notice(&notice(
                        path,
                        "there is no standard metadata schema for this file",
                    )));
                }
            }
            Done::Unchanged(path, row) => {
                self.totals.unchanged += 1;
                self.totals.add(Condition::of_row(row));
                (self.observe)(Event::Unchanged {
                    path,
                    size: row.size.unwrap_or(0),
                    is_member,
                });
                self.summarise(|| Row::clone(row))?;
            }
            Done::Unreadable(error) | Done::Unwritable(error) => {
                self.totals.failed += 1;
                self.summarise(|| Row::new(&format::failure(error)))?;
                (self.observe)(Event::Failed(error));
            }
            Done::Notice(text) => (self.observe)(Event::Notice(text)),
        }
        Ok(())
    }

    fn summarise(&mut self, row: impl FnOnce() -> Row) -> Result<(), Error> {
        self.summary
            .as_mut()
            .map_or(Ok(()), |summary| summary.add(row()))
    }
}
