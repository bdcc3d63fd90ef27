//! `fits mets`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use fits::batch::{Batch, Event};
use fits::mets::{self, Discrepancy, DiscrepancyKind, Package};
use fits::{DateTime, Error, Fits};

use crate::progress::Progress;

#[derive(clap::Args)]
#[command(
    after_help = "Exit status of --verify: 0 all is as listed, 3 something differs, 4 something could not be compared."
)]
pub struct Args {
    /// The experiment; its subfolders are the datasets
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Compare the folder with this METS document instead of writing one
    #[arg(long, value_name = "FILE", conflicts_with = "Writing")]
    verify: Option<PathBuf>,
    #[command(flatten)]
    writing: Writing,
}

#[derive(clap::Args)]
struct Writing {
    /// The file to write, instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// A JSON file that describes the experiment and its datasets; flags override it
    #[arg(long, value_name = "FILE")]
    description: Option<PathBuf>,
    /// The experiment's title [default: the folder's name]
    #[arg(long)]
    title: Option<String>,
    /// The experiment's abstract
    #[arg(long = "abstract", value_name = "TEXT")]
    summary: Option<String>,
    /// An author; may be repeated
    #[arg(long, value_name = "NAME")]
    author: Vec<String>,
    /// When the experiment began, in ISO 8601
    #[arg(long, value_name = "DATE")]
    start: Option<DateTime>,
    /// When it ended
    #[arg(long, value_name = "DATE")]
    end: Option<DateTime>,
    /// The organisation that disseminates the package
    #[arg(long, value_name = "NAME")]
    institution: Option<String>,
}

pub fn run(args: Args, fits: &Fits) -> Result<ExitCode, Error> {
    match args.verify {
        Some(document) => Ok(list_discrepancies(&mets::verify(&args.folder, document)?)),
        None => write(&args.folder, args.writing, fits),
    }
}

fn write(folder: &Path, args: Writing, fits: &Fits) -> Result<ExitCode, Error> {
    let mut package = args.description.map_or_else(
        || Ok(Package::new(folder)),
        |file| Package::described(folder, file),
    )?;
    package.institution = args.institution.or(package.institution);
    let experiment = &mut package.experiment;
    experiment.title = args.title.or(experiment.title.take());
    experiment.summary = args.summary.or(experiment.summary.take());
    (experiment.start, experiment.end) =
        (args.start.or(experiment.start), args.end.or(experiment.end));
    if !args.author.is_empty() {
        experiment.authors = args.author;
    }

    let progress = Progress::start(
        &Batch::new(fits).input(folder).recursive(true),
        true,
        args.output.is_none(),
    );
    let mut exit = ExitCode::SUCCESS;
    let observe = |event: Event| {
        progress.show(event);
        if matches!(event, Event::Failed(_)) {
            exit = ExitCode::FAILURE;
        }
    };
    let written = match args.output {
        Some(file) => package.save(fits, file, observe),
        None => package
            .write(fits, io::stdout(), observe)
            .map_err(|error| error.in_file("standard output")),
    };
    progress.finish(None);
    written.map(|()| exit)
}

/// Prints what verifying a package found, and gives the exit status.
pub fn list_discrepancies(found: &[Discrepancy]) -> ExitCode {
    // The exit status tells the result even if nobody reads the list.
    found
        .iter()
        .try_for_each(|discrepancy| writeln!(io::stdout(), "{discrepancy}"))
        .ok();
    let mut status = 0;
    for discrepancy in found {
        match discrepancy.kind {
            DiscrepancyKind::Warning => {}
            DiscrepancyKind::Unverified => status = 4,
            _ => return ExitCode::from(3),
        }
    }
    ExitCode::from(status)
}
