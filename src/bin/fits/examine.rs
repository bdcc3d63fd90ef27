//! `fits FILE...` and `fits -i INPUT`.

use std::io::ErrorKind::BrokenPipe;
use std::num::NonZero;
use std::path::PathBuf;
use std::process::ExitCode;

use fits::batch::{Batch, Concern, Event, Format};
use fits::{Error, ErrorKind, FitsOutput, Outcome};

use crate::hints;
use crate::progress::Progress;
use crate::settings::Settings;

/// The exit status when every file was examined, and one of them is not acceptable.
const REJECTED: u8 = 3;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum FormatName {
    Xml,
    Json,
    Jsonl,
    Csv,
    Text,
    Droid,
    SiegfriedCsv,
    Puid,
    Archivematica,
}

#[derive(clap::Args)]
#[group(id = "examine")]
pub struct Args {
    /// Files or folders to examine
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A file or folder to examine
    #[arg(short, long, value_name = "PATH")]
    input: Vec<PathBuf>,
    /// Read paths from a list, one a line or separated by NULs; - is standard input
    #[arg(long, value_name = "FILE")]
    files_from: Option<PathBuf>,
    /// The file or folder to write to, instead of standard output
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    /// Enter subfolders
    #[arg(short, long)]
    recursive: bool,
    /// Also report on each file inside an archive, a mailbox or a disk image, as ARCHIVE#MEMBER
    #[arg(short = 'z', long)]
    members: bool,
    /// Repeat the input's subfolders in the output folder
    #[arg(short, long)]
    nested: bool,
    /// Write only the standard schema of the file's genre (MIX, AES57 and so on)
    #[arg(short = 'x', long, conflicts_with = "combined")]
    standard: bool,
    /// Write FITS XML with the standard metadata inside; also spelled -xc
    #[arg(long)]
    combined: bool,
    /// How to write the reports
    #[arg(long, value_enum, ignore_case = true, default_value = "xml")]
    format: FormatName,
    /// Report only on files that are any of damaged, unchecked, unknown and misnamed
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    only: Vec<Concern>,
    /// Exit with status 3 if a file is any of damaged, unchecked, unknown and misnamed
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    fail_on: Vec<Concern>,
    /// How many files to examine at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    /// Keep the reports in the output on files whose size and date have not changed; this is no
    /// fixity check, for which there is fits diff
    #[arg(long, requires = "output")]
    resume: bool,
    /// Also write one page about the whole collection
    #[arg(long, value_name = "FILE.html")]
    summary: Option<PathBuf>,
    /// Tell on standard error which tools ran on each file, and for how long
    #[arg(short, long)]
    debug: bool,
}

impl Args {
    fn format(&self) -> Result<Format, Error> {
        Ok(match self.format {
            FormatName::Xml if self.standard => Format::StandardXml,
            FormatName::Xml if self.combined => Format::CombinedXml,
            FormatName::Xml => Format::Xml,
            _ if self.standard || self.combined => {
                return Err(Error::invalid(
                    "-x and -xc write XML, so they take no other --format",
                ));
            }
            FormatName::Json => Format::Json,
            FormatName::Jsonl => Format::JsonLines,
            FormatName::Csv => Format::Csv,
            FormatName::Text => Format::Text,
            FormatName::Droid => Format::Droid,
            FormatName::SiegfriedCsv => Format::SiegfriedCsv,
            FormatName::Puid => Format::Puid,
            FormatName::Archivematica => Format::Archivematica,
        })
    }

    /// Whether nothing that was asked for needs a checksum or a verdict.
    fn only_identifies(&self) -> bool {
        let needs_verdict =
            |concern: &Concern| matches!(concern, Concern::Damaged | Concern::Unchecked);
        self.format == FormatName::Puid
            && self.summary.is_none()
            && !self.only.iter().chain(&self.fail_on).any(needs_verdict)
    }

    fn hints(&self, format: Format) -> Vec<String> {
        let output = self.output.as_deref();
        let mut lines = Vec::new();
        lines.extend(output.and_then(|output| hints::misleading_extension(output, format)));
        if !self.recursive {
            let inputs = self.input.iter().chain(&self.files);
            lines.extend(inputs.filter_map(|input| hints::subfolders_left_out(input, output)));
        }
        lines
    }
}

pub fn run(args: Args, mut settings: Settings) -> Result<ExitCode, Error> {
    if args.only_identifies() {
        settings = settings.identifying_only();
    }
    let fits = &settings.build()?;
    let inputs: Vec<_> = args.input.iter().chain(&args.files).collect();
    if inputs.is_empty() && args.files_from.is_none() {
        return Err(Error::invalid(
            "name a file or folder to examine; see fits --help",
        ));
    }
    let folder = inputs.iter().find(|input| input.is_dir());
    let mut batch = inputs
        .iter()
        .fold(Batch::new(fits), Batch::input)
        .recursive(args.recursive)
        .members(args.members)
        .only(args.only.iter().copied())
        .mirror(args.nested);
    let format = args.format()?;
    let mut to_stdout = false;
    let is_xml = args.format == FormatName::Xml;
    match (&args.output, folder) {
        (Some(output), _) => batch = batch.format(format).output(output).resume(args.resume),
        (None, Some(_)) if is_xml && args.summary.is_some() => {}
        (None, Some(folder)) if is_xml => {
            return Err(Error::invalid(
                "is a directory: give -o FOLDER for its reports, or --format text, jsonl or csv",
            )
            .in_file(folder));
        }
        (None, _) => (batch, to_stdout) = (batch.format(format), true),
    }
    batch = args.files_from.iter().fold(batch, Batch::files_from);
    batch = args.summary.iter().fold(batch, Batch::summary);
    batch = args.jobs.into_iter().fold(batch, Batch::jobs);

    let many = args.members || folder.is_some() || inputs.len() > 1 || args.files_from.is_some();
    args.hints(format).into_iter().for_each(crate::complain);
    let progress = Progress::start(&batch, many, to_stdout);
    let mut lacks_puid = false;
    let totals = batch.run(|event| {
        progress.show(event);
        // Archivematica takes any output for a PUID, unless the command fails.
        if let (Format::Puid, false, Event::Examined { path, report, .. }) = (format, many, event)
            && report.identity().puid().is_none()
        {
            lacks_puid = true;
            progress.say(format_args!("{path:?}: no PUID is known for this file"));
        }
        if let (true, Event::Examined { path, report, .. }) = (args.debug, event) {
            progress.say(format_args!("{path:?}: {}", trace(report)));
        }
    });
    let totals_are_shown = to_stdout && format == Format::Text;
    progress.finish(if totals_are_shown {
        None
    } else {
        totals.as_ref().ok()
    });
    let totals = match totals {
        // A closed pipe is otherwise a success, which would pass the files that were never seen.
        Err(error) if error.kind() == ErrorKind::Io(BrokenPipe) && !args.fail_on.is_empty() => {
            return Err(Error::invalid(
                "the output was closed before every file was examined",
            ));
        }
        totals => totals?,
    };
    Ok(if totals.failed > 0 {
        ExitCode::FAILURE
    } else if lacks_puid
        || args
            .fail_on
            .iter()
            .any(|concern| totals.count(*concern) > 0)
    {
        ExitCode::from(REJECTED)
    } else {
        ExitCode::SUCCESS
    })
}

fn trace(report: &FitsOutput) -> String {
    let tools = report
        .statistics()
        .iter()
        .flat_map(|statistics| &statistics.tools)
        .filter_map(|(tool, outcome)| match outcome {
            Outcome::Ran(time) => Some(format!("; {} {time:.1?}", tool.name())),
            Outcome::Failed => Some(format!("; {} failed", tool.name())),
            _ => None,
        })
        .collect::<String>();
    format!(
        "{}, {}{tools}",
        report.identity().format(),
        report.verdict().name()
    )
}
