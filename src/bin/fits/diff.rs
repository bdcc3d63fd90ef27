//! `fits diff OLD NEW`.

use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use fits::Error;
use fits::diff::{Change, Comparison, Difference, Inventory};

use crate::settings::Settings;

const DIFFERENT: u8 = 3;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum FormatName {
    Text,
    Jsonl,
}

#[derive(clap::Args)]
#[group(id = "diff")]
#[command(
    after_help = "Exit status: 0 when checksums show every file unchanged; 3 when they do not; 1 on an error."
)]
pub struct Args {
    /// The earlier run, in CSV or JSON Lines; or a folder
    old: PathBuf,
    /// The later run; or a folder, which is examined now with all its subfolders
    new: PathBuf,
    /// How to write the differences
    #[arg(long, value_enum, ignore_case = true, default_value = "text")]
    format: FormatName,
}

pub fn run(args: Args, settings: Settings) -> Result<ExitCode, Error> {
    let (old, new) = inventories(&args, settings)?;
    let mut comparison = Comparison::new(old, new)?;
    comparison.notes().iter().for_each(crate::complain);
    match write(&mut comparison, args.format) {
        // A reader that has seen enough does not make the runs the same.
        Err(error) if error.kind() == fits::ErrorKind::Io(ErrorKind::BrokenPipe) => {}
        written => written.map_err(|error| error.in_file("standard output"))?,
    }
    Ok(if comparison.is_same() {
        ExitCode::SUCCESS
    } else {
        ExitCode::from(DIFFERENT)
    })
}

/// Runs are read first, so that a folder is examined for what they hold.
fn inventories(args: &Args, settings: Settings) -> Result<(Inventory, Inventory), Error> {
    let read = |path: &Path| (!path.is_dir()).then(|| Inventory::read(path)).transpose();
    let (old, new) = match (read(&args.old)?, read(&args.new)?) {
        (Some(old), Some(new)) => return Ok((old, new)),
        runs => runs,
    };
    let run = old.as_ref().or(new.as_ref());
    let checksums = run.map(Inventory::checksums).unwrap_or_default();
    let members = run.is_some_and(Inventory::has_members);
    let fits = settings.or_checksums(&checksums).build()?;
    let or_examine = |run: Option<Inventory>, folder: &Path| match run {
        Some(run) => Ok(run),
        None => Inventory::examine(&fits, folder, members),
    };
    Ok((or_examine(old, &args.old)?, or_examine(new, &args.new)?))
}

fn write(comparison: &mut Comparison, format: FormatName) -> Result<(), Error> {
    let has_colour =
        io::stdout().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|set| set.is_empty());
    let mut out = BufWriter::new(io::stdout().lock());
    for difference in comparison.differences() {
        let difference = difference?;
        match format {
            FormatName::Text if has_colour && is_alarming(&difference) => {
                writeln!(out, "\x1b[1;31m{difference}\x1b[0m")?;
            }
            FormatName::Text => writeln!(out, "{difference}")?,
            FormatName::Jsonl => {
                serde_json::to_writer(&mut out, &difference).map_err(io::Error::from)?;
                writeln!(out)?;
            }
        }
    }
    if format == FormatName::Text {
        writeln!(out, "{}", totals(comparison))?;
    }
    Ok(out.flush()?)
}

fn is_alarming(difference: &Difference) -> bool {
    matches!(
        difference.change,
        Change::SilentlyChanged | Change::NewlyDamaged
    )
}

fn totals(comparison: &Comparison) -> String {
    let kinds = [
        (
            Change::SilentlyChanged,
            " (other bytes under the same date)",
        ),
        (Change::NewlyDamaged, ""),
        (Change::Unreadable, ""),
        (Change::Changed, ""),
        (Change::Removed, ""),
        (Change::Moved, ""),
        (Change::Added, ""),
        (Change::Unverified, " (no checksum in common)"),
    ];
    let mut line = String::new();
    for (change, meaning) in kinds {
        if let count @ 1.. = comparison.count(change) {
            line += &format!("{count} {change}{meaning}, ");
        }
    }
    format!("{line}{} unchanged", comparison.unchanged())
}
