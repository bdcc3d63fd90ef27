//! `fits bag`.

use std::path::PathBuf;
use std::process::ExitCode;

use fits::batch::Batch;
use fits::{Error, bag};

use crate::mets::list_discrepancies;
use crate::progress::Progress;
use crate::settings::Settings;

#[derive(clap::Args)]
#[command(
    group = clap::ArgGroup::new("action").required(true),
    after_help = "Exit status of --verify: 0 the bag is valid, 3 it is not, 4 something could not be compared."
)]
pub struct Args {
    /// The bag to verify, or the folder to copy into a bag
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Check that the bag is complete, and that each file has its listed digests
    #[arg(long, group = "action")]
    verify: bool,
    /// The new bag; it gets a copy of the folder and a report on each file
    #[arg(short, long, value_name = "BAG", group = "action")]
    output: Option<PathBuf>,
}

pub fn run(args: Args, settings: Settings) -> Result<ExitCode, Error> {
    let Some(output) = args.output else {
        return Ok(list_discrepancies(&bag::verify(&args.folder)?));
    };
    let fits = settings.build()?;
    let batch = Batch::new(&fits).input(&args.folder).recursive(true);
    let progress = Progress::start(&batch, true, false);
    let created = bag::create(&fits, &args.folder, output, |event| progress.show(event));
    progress.finish(None);
    created.map(|()| ExitCode::SUCCESS)
}
