//! One run of a batch: plan each file, examine on the pool, deliver in order.

use std::fs;
use std::num::NonZero;
use std::path::{Path, PathBuf};

use super::concern::Condition;
use super::earlier::{Earlier, is_member_of};
use super::folder::{self, Names};
use super::format::Format;
use super::inputs::{self, Named};
use super::ledger::{Done, Ledger, Outcome, notice};
use super::members::{Member, MemberFolder, Members};
use super::own_outputs::OwnOutputs;
use super::row::Row;
use super::stream::Stream;
use super::summary::Summary;
use super::walk::Entry;
use super::{Batch, Event, Totals, gather, listing};
use crate::engine::Loaded;
use crate::threads::pool;
use crate::{Checksum, Error, FitsOutput};

/// Where the reports go.
#[derive(Clone, Copy)]
enum Destination<'a> {
    Nowhere,
    /// Standard output, or one file.
    Stream(Option<&'a Path>),
    Folder(&'a Path),
}

/// An input, and its own report where the output is a folder.
type Plan = Result<(Entry, Option<PathBuf>), Error>;

pub(super) fn run(batch: &Batch, observe: impl FnMut(Event) + Send) -> Result<Totals, Error> {
    let format = batch.format.unwrap_or(Format::Xml);
    let single =
        !batch.members && matches!(&batch.inputs[..], [Named::Path(path)] if !path.is_dir());
    let destination = destination(batch, single)?;
    let output_file = if let Destination::Stream(path) = destination {
        path
    } else {
        None
    };
    let mut own_outputs = OwnOutputs::new(
        &batch.inputs,
        output_file.into_iter().chain(batch.summary.as_deref()),
    )?;
    let files = inputs::files(&batch.inputs, batch.recursive)?;
    let summary = batch
        .summary
        .as_deref()
        .map(|path| Summary::create(path, &batch.inputs))
        .transpose()?;

    let (mut names, mut stream, mut earlier) = (None, None, None);
    match destination {
        Destination::Nowhere => {}
        Destination::Stream(path) => {
            if let Some(path) = path
                && batch.resume
                && format.is_records()
            {
                earlier = Some(Earlier::open(path, format)?);
            }
            stream = Some(Stream::open(
                path,
                format,
                format == Format::Json && !single,
                listing::of(batch, single)?,
            )?);
        }
        Destination::Folder(path) => {
            fs::create_dir_all(path).map_err(|error| Error::from(error).in_file(path))?;
            own_outputs.add_folder(&batch.inputs, path, format.suffix())?;
            if batch.resume {
                folder::remove_partial_reports(path, batch.mirror);
            }
            let one_tree =
                matches!(&batch.inputs[..], [Named::Path(_)]) && (batch.mirror || !batch.recursive);
            names = Some(Names::new(path, format.suffix(), batch.mirror, !one_tree));
        }
    }

    let planned = files
        .filter_map(move |found| own_outputs.screen(found))
        .map(move |found| {
            let found = found?;
            let file = if let Entry::File(path) = &found.entry {
                Some(path)
            } else {
                None
            };
            let target = names
                .as_mut()
                .zip(file)
                .map(|(names, file)| names.next(file, &found.folders));
            Ok((found.entry, target))
        });
    let worker = Worker { batch, earlier };
    let replaces_document =
        single && !format.is_one_stream() && output_file.is_some_and(Path::is_file);
    let mut ledger = Ledger {
        only: if replaces_document {
            Vec::new()
        } else {
            batch.only.clone()
        },
        totals: Totals::default(),
        stream,
        summary,
        observe,
        failures_written: !single || format.is_records(),
        standard_only: format == Format::StandardXml,
    };
    let threads = if single {
        NonZero::<usize>::MIN
    } else {
        batch.jobs.unwrap_or_else(|| batch.fits.threads())
    };
    let work = |(plan, loaded): (Plan, _)| {
        let (entry, target) = plan?;
        let mut members = Members::new();
        Ok((worker.work(entry, loaded, target, &mut members), members))
    };
    let reads_ahead = !single && reads_ahead(batch);
    let gather = |plans: &mut dyn Iterator<Item = Plan>| {
        if reads_ahead {
            gather::small_files(plans, planned_file)
        } else {
            plans.take(1).map(|plan| (plan, None)).collect()
        }
    };
    pool::in_groups(
        planned,
        threads,
        gather,
        work,
        |worked: Result<_, Error>| {
            let (outcome, members) = worked?;
            ledger.enter_with_members(outcome, members)
        },
    )?;

    // A mistyped or unmounted input must not cost an earlier run's inventory.
    if ledger.totals.files == 0
        && ledger.totals.failed > 0
        && output_file.is_some_and(Path::is_file)
    {
        ledger.stream.into_iter().for_each(Stream::abandon);
        return Ok(ledger.totals);
    }
    ledger
        .stream
        .map(|stream| stream.finish(&ledger.totals))
        .transpose()?;
    if format.is_records()
        && let Some(output) = &batch.output
    {
        Earlier::discard(output);
    }
    ledger
        .summary
        .map(|summary| summary.finish(&ledger.totals))
        .transpose()?;
    Ok(ledger.totals)
}

/// Whether small files are read in groups. A resumed run must not read what it keeps, the writer of
/// a list may wait for each report, and beside decoding or unpacking the digest counts for nothing.
fn reads_ahead(batch: &Batch) -> bool {
    batch.fits.checksums().contains(&Checksum::Md5)
        && !(batch.resume || batch.has_piped_list() || batch.members || batch.fits.is_deep())
}

fn planned_file(plan: &Plan) -> Option<&Path> {
    match plan {
        Ok((Entry::File(path), _)) => Some(path),
        _ => None,
    }
}

fn destination(batch: &Batch, single: bool) -> Result<Destination<'_>, Error> {
    let Some(format) = batch.format else {
        return Ok(Destination::Nowhere);
    };
    let is_folder =
        |path: &Path| path.is_dir() || path.as_os_str().as_encoded_bytes().ends_with(b"/");
    let destination = match batch.output.as_deref() {
        Some(path) if format.is_one_stream() && is_folder(path) => {
            return Err(
                Error::invalid("is a directory, but this format is written to one file")
                    .in_file(path),
            );
        }
        Some(path) if is_folder(path) => Destination::Folder(path),
        Some(path) if single || format.is_one_stream() => Destination::Stream(Some(path)),
        Some(path)
            if format == Format::Json
                && path
                    .extension()
                    .is_some_and(|extension| extension.eq_ignore_ascii_case("json")) =>
        {
            Destination::Stream(Some(path))
        }
        Some(path) if path.exists() => {
            return Err(
                Error::invalid("is not a directory, which several reports need").in_file(path),
            );
        }
        Some(path) => Destination::Folder(path),
        None => Destination::Stream(None),
    };
    let resumable = match destination {
        Destination::Folder(_) => format != Format::StandardXml,
        Destination::Stream(Some(_)) => format.is_records() || (single && !format.is_one_stream()),
        _ => false,
    };
    if batch.resume && !resumable {
        return Err(Error::invalid(
            "resuming needs a folder of FITS XML or JSON reports, or one file of JSON Lines or CSV",
        ));
    }
    Ok(destination)
}

struct Worker<'a> {
    batch: &'a Batch,
    earlier: Option<Earlier>,
}

impl Worker<'_> {
    /// `target` is the file's own report, where the output is a folder.
    fn work(
        &self,
        entry: Entry,
        loaded: Option<Loaded>,
        target: Option<PathBuf>,
        members: &mut Members,
    ) -> Outcome {
        let unreadable = |error| {
            let record = self
                .batch
                .format
                .and_then(|format| format.render_failure(&error));
            (Done::Unreadable(error), record)
        };
        let path = match entry {
            Entry::File(path) => path,
            Entry::Unreadable(error) => return unreadable(error),
            Entry::FolderLink(link) => {
                return (
                    Done::Notice(notice(&link, "is a link to a folder, and was not followed")),
                    None,
                );
            }
        };
        if let Some((row, text)) = self.kept_report(&path, target.as_deref())
            && let Some(kept) = self.kept_members(&row, target.as_deref())
        {
            *members = kept;
            return (Done::Unchanged(path, Box::new(row)), Some(text));
        }
        let (examined, written) = if self.batch.members {
            self.examine_members(&path, target.as_deref(), members)
        } else if let Some(loaded) = loaded {
            (self.batch.fits.examine_loaded(&path, &loaded), Ok(()))
        } else {
            (self.batch.fits.examine(&path), Ok(()))
        };
        let report = match (examined, written) {
            (Ok(report), Ok(())) => report,
            (Err(error), _) => return unreadable(error),
            (_, Err(error)) => return (Done::Unwritable(error), None),
        };
        let text = self.batch.format.and_then(|format| format.render(&report));
        // A report that is there already is replaced, or it would tell of the file as it was.
        let passes = Condition::of_report(&report).passes(&self.batch.only);
        match target
            .filter(|target| passes || target.exists())
            .zip(text.as_deref())
            .map(|(target, text)| folder::save(&target, text))
        {
            Some(Err(error)) => (Done::Unwritable(error), None),
            _ => (Done::Examined(path, Box::new(report)), text),
        }
    }

    /// The file's report, and whether those of its members could be put away.
    fn examine_members(
        &self,
        path: &Path,
        target: Option<&Path>,
        members: &mut Members,
    ) -> (Result<FitsOutput, Error>, Result<(), Error>) {
        let folder = self.member_folder(target);
        folder.iter().for_each(MemberFolder::clear);
        let mut put_away = |report: FitsOutput| {
            let mut text = self.batch.format.and_then(|format| format.render(&report));
            if let Some(folder) = &folder
                && let Some(text) = text.take()
                && Condition::of_report(&report).passes(&self.batch.only)
            {
                folder.save(members.count() + 1, &text)?;
            }
            members.push(&Member::Examined(Box::new(report), text))
        };
        let mut written: Result<(), Error> = Ok(());
        let examined = self.batch.fits.examine_members(path, |report| {
            if written.is_ok() {
                written = put_away(report);
            }
        });
        (examined, written)
    }

    fn member_folder(&self, target: Option<&Path>) -> Option<MemberFolder> {
        Some(MemberFolder::beside(target?, self.batch.format?.suffix()))
    }

    /// The earlier records of an unchanged file's members. `None` unless they are those that are
    /// wanted now, and all there.
    fn kept_members(&self, file: &Row, target: Option<&Path>) -> Option<Members> {
        let (mut members, format) = (Members::new(), self.batch.format?);
        let count = match (self.batch.members, file.members) {
            (false, None) | (_, Some(0)) => return Some(members),
            (true, Some(count)) => count,
            _ => return None,
        };
        let mut keep = |text: String| match format.read(&text) {
            Some(row) if is_member_of(&row, &file.path) && row.is_finished() => {
                let kept = members.push(&Member::Unchanged(Box::new(row), text));
                kept.is_ok() && members.count() < count
            }
            _ => false,
        };
        if let Some(earlier) = &self.earlier {
            earlier.following(Path::new(&file.path), format, keep)?;
        } else {
            let (folder, mut number) = (self.member_folder(target)?, 1);
            while keep(fs::read_to_string(folder.report(number)).ok()?) {
                number += 1;
            }
        }
        (members.count() == count).then_some(members)
    }

    fn kept_report(&self, path: &Path, target: Option<&Path>) -> Option<(Row, String)> {
        if !self.batch.resume {
            return None;
        }
        let format = self.batch.format?;
        let absolute = std::path::absolute(path).ok()?;
        let text = match &self.earlier {
            Some(earlier) => earlier.record(&absolute)?,
            None => fs::read_to_string(
                target
                    .or(self.batch.output.as_deref())
                    .filter(|report| report.is_file())?,
            )
            .ok()?,
        };
        if format == Format::CombinedXml
            && !text.contains("<standard>")
            && !text.contains("<metadata/>")
        {
            return None;
        }
        let row = format
            .read(&text)
            .filter(|row| row.is_current(&absolute, &self.batch.fits))?;
        // A row of an earlier release has fewer columns than today's header.
        let text = if format == Format::Csv {
            row.to_csv()
        } else {
            text
        };
        Some((row, text))
    }
}
