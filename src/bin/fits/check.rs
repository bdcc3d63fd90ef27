//! `fits check`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::{Command, ExitCode, Stdio};
use std::time::Duration;

use fits::conformance::{
    Conformance, Job, JobState, Policy, Report, ReportFormat, ReportList, Request, Shell,
    default_state_folder, error_xml, forward_interrupts,
};
use fits::{Error, ErrorKind};

const SECONDS_IN_A_DAY: u64 = 24 * 60 * 60;

#[derive(clap::Args)]
#[command(
    group = clap::ArgGroup::new("action").required(true).args(["path", "state", "prune", "work"]),
    after_help = "With --wait the exit status is 0 if the file conforms, 3 if it does not, 4 if that could not be \
                  decided, and 1 after an error."
)]
pub struct Args {
    /// A file, or a folder for every file under it
    path: Option<PathBuf>,
    /// Check now and print the report, instead of starting a job
    #[arg(long, conflicts_with_all = ["state", "prune", "work"])]
    wait: bool,
    /// The profile to apply, such as pdfa-1b; `fits modules --info NAME` lists them
    #[arg(long, value_name = "NAME", conflicts_with_all = ["state", "prune", "work"])]
    configuration: Option<String>,
    /// The checker to use, whatever the content
    #[arg(long, value_name = "NAME", conflicts_with_all = ["state", "prune", "work"])]
    checker: Option<String>,
    /// Also apply the rules and extensions of a policy
    #[arg(long, value_name = "FILE", conflicts_with_all = ["state", "prune", "work"])]
    policy: Option<PathBuf>,
    /// The report's format: xml, json, text or html
    #[arg(long, default_value = "xml", requires = "wait")]
    format: ReportFormat,
    /// Change a limit, such as depth=200 or block_bytes=64M; may be repeated
    #[arg(long, value_name = "NAME=VALUE", requires = "wait")]
    limit: Vec<String>,
    /// Print how a job stands
    #[arg(long, value_name = "ID")]
    state: Option<u64>,
    /// Delete the jobs and reports that ended at least this many days ago
    #[arg(long, value_name = "DAYS")]
    prune: Option<u32>,
    /// Run the waiting jobs in the foreground, until there are none
    #[arg(long)]
    work: bool,
}

pub fn run(args: Args) -> Result<ExitCode, Error> {
    let as_xml = args.format == ReportFormat::Xml;
    let result = shell(&args.limit).and_then(|shell| act(args, &shell));
    if as_xml {
        result.inspect_err(print_error)
    } else {
        result
    }
}

/// The shell of both commands. No checker needs a digest.
pub fn shell(limits: &[String]) -> Result<Shell, Error> {
    forward_interrupts();
    let fits = crate::registry::builder()
        .checksums([])
        .limits(crate::settings::limits(limits)?)
        .build()?;
    Ok(default_state_folder()
        .into_iter()
        .fold(Shell::new(fits), Shell::state_folder))
}

/// A closed pipe is no error, so that the exit status still tells the verdict.
pub fn print(text: &str) -> Result<ExitCode, Error> {
    match io::stdout().write_all(text.as_bytes()).map_err(Error::from) {
        Err(error) if !crate::is_closed_pipe(&error) => Err(error),
        _ => Ok(ExitCode::SUCCESS),
    }
}

/// A calling shell reads XML on standard output; `main` tells a person on standard error.
pub fn print_error(error: &Error) {
    let _ = print(&error_xml(error));
}

fn act(args: Args, shell: &Shell) -> Result<ExitCode, Error> {
    if let Some(id) = args.state {
        return print_state(shell, id);
    } else if let Some(days) = args.prune {
        let count = shell.prune(Duration::from_secs(u64::from(days) * SECONDS_IN_A_DAY))?;
        return print(&format!("<pruned>{count}</pruned>\n"));
    }
    let Some(path) = args.path else {
        return shell.work().map(|()| ExitCode::SUCCESS);
    };
    let mut request = Request::new(path);
    (request.checker, request.configuration) = (args.checker, args.configuration);
    request.policy = args.policy.map(Policy::load).transpose()?;
    match (request.path.is_dir(), args.wait) {
        (false, true) => {
            let report = shell.check(&request)?;
            print(&report.render(args.format)).map(|_| report.conformance().exit_status().into())
        }
        (false, false) => {
            let job = shell
                .checker_for(&request)
                .and_then(|_| shell.submit(&request))?;
            start_worker(shell).and_then(|()| print(&job.to_xml()))
        }
        (true, true) => check_folder(shell, &request, args.format),
        (true, false) => {
            let jobs = shell.submit_folder(&request)?;
            start_worker(shell).and_then(|()| print(&Job::list_xml(&jobs)))
        }
    }
}

pub fn print_state(shell: &Shell, id: u64) -> Result<ExitCode, Error> {
    let job = shell.job(id)?;
    // Its worker may have been killed before it got so far.
    if job.state == JobState::Waiting {
        start_worker(shell)?;
    }
    print(&job.to_xml())
}

fn start_worker(shell: &Shell) -> Result<(), Error> {
    if shell.needs_worker()? {
        let mut worker = Command::new(std::env::current_exe()?);
        worker
            .args(["check", "--work"])
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        // Out of reach of the terminal's Ctrl-C.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut worker, 0);
        worker.spawn()?;
    }
    Ok(())
}

/// One report for each file. A file that no checker takes is undecided; any other error also makes the status 1.
fn check_folder(shell: &Shell, request: &Request, format: ReportFormat) -> Result<ExitCode, Error> {
    let (mut list, mut verdict, mut failed) = (
        ReportList::new(io::stdout(), format),
        Conformance::Conforms,
        false,
    );
    let checked = shell.check_folder(request, |name, result| {
        let report = result.unwrap_or_else(|error| {
            if error.kind() != ErrorKind::NoChecker {
                crate::complain(&error);
                failed = true;
            }
            Report::unchecked(name, "", &error)
        });
        verdict = verdict.and(report.conformance());
        Ok(list.push(&report)?)
    });
    let totals = list.totals();
    match checked.and_then(|()| Ok(list.finish()?)) {
        // The run was cut short, so the folder cannot be said to conform.
        Err(error) if crate::is_closed_pipe(&error) => {
            verdict = verdict.and(Conformance::Undecided)
        }
        Err(error) => return Err(error),
        // Programs that read these expect nothing but reports.
        Ok(()) if matches!(format, ReportFormat::Xml | ReportFormat::Json) => {
            crate::complain(totals)
        }
        Ok(()) => {}
    }
    Ok(if failed {
        ExitCode::FAILURE
    } else {
        verdict.exit_status().into()
    })
}
