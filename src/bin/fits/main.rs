//! The `fits` command.

mod bag;
mod check;
mod diff;
mod examine;
mod hints;
mod mets;
mod modules;
mod progress;
mod registry;
#[cfg(feature = "serve")]
mod serve;
mod settings;

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use fits::{Error, ErrorKind};
use settings::Settings;

/// Tells what a file is, whether it is sound, and what is technically true of it, in FITS XML
#[derive(Parser)]
#[command(
    name = "fits",
    version,
    disable_version_flag = true,
    args_conflicts_with_subcommands = true
)]
#[command(arg_required_else_help = true, args_override_self = true)]
#[command(
    after_help = "Exit status: 0 when every input was examined, sound or not; 1 otherwise; 3 when --fail-on finds what it names."
)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    examine: examine::Args,
    /// Print the version
    #[arg(short, long, short_alias = 'V')]
    version: bool,
    #[command(flatten)]
    settings: Settings,
}

#[derive(Subcommand)]
enum Command {
    /// Check a file against a standard or a policy
    Check(check::Args),
    /// Tell what has changed between two runs, or between a run and a folder
    Diff {
        #[command(flatten)]
        args: diff::Args,
        #[command(flatten)]
        settings: Settings,
    },
    /// List and manage conformance checkers
    Modules(modules::Args),
    /// Write or verify a METS package of a folder
    Mets {
        #[command(flatten)]
        args: mets::Args,
        #[command(flatten)]
        settings: Settings,
    },
    /// Verify a BagIt bag, or copy a folder into a new one
    Bag {
        #[command(flatten)]
        args: bag::Args,
        #[command(flatten)]
        settings: Settings,
    },
    /// Serve FITSservlet's protocol over HTTP
    #[cfg(feature = "serve")]
    Serve {
        #[command(flatten)]
        args: serve::Args,
        #[command(flatten)]
        settings: Settings,
    },
    /// Install, show or remove a newer PRONOM registry
    #[command(subcommand)]
    Registry(registry::Verb),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    Man,
}

fn run(cli: Cli) -> Result<ExitCode, Error> {
    let mut page = Vec::new();
    match cli.command {
        None if cli.version => writeln!(page, "{}", fits::VERSION)?,
        None => return examine::run(cli.examine, cli.settings),
        Some(Command::Check(args)) => return check::run(args),
        Some(Command::Diff { args, settings }) => return diff::run(args, settings),
        Some(Command::Modules(args)) => return modules::run(args),
        Some(Command::Mets { args, settings }) => return mets::run(args, &settings.build()?),
        Some(Command::Bag { args, settings }) => return bag::run(args, settings),
        #[cfg(feature = "serve")]
        Some(Command::Serve { args, settings }) => return serve::run(args, &settings.build()?),
        Some(Command::Registry(verb)) => registry::run(verb, &mut page)?,
        Some(Command::Completions { shell }) => {
            clap_complete::generate(shell, &mut Cli::command(), "fits", &mut page)
        }
        Some(Command::Man) => manual(&mut page)?,
    }
    io::stdout()
        .write_all(&page)
        .map_err(|error| Error::from(error).in_file("standard output"))?;
    Ok(ExitCode::SUCCESS)
}

/// One page for the command and its subcommands.
fn manual(page: &mut Vec<u8>) -> io::Result<()> {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    let whole = clap_mangen::Man::new(command.clone());
    whole.render_title(page)?;
    whole.render_name_section(page)?;
    whole.render_synopsis_section(page)?;
    whole.render_options_section(page)?;
    for subcommand in command.get_subcommands() {
        writeln!(
            page,
            ".SH \"FITS {}\"\n{}",
            subcommand.get_name().to_uppercase(),
            subcommand.get_about().unwrap_or_default()
        )?;
        let mut options = Vec::new();
        clap_mangen::Man::new(subcommand.clone()).render_options_section(&mut options)?;
        page.extend(
            String::from_utf8_lossy(&options)
                .replace(".SH ", ".SS ")
                .bytes(),
        );
        for verb in subcommand.get_subcommands() {
            let about = verb.get_about().unwrap_or_default();
            writeln!(page, ".TP\n\\fB{}\\fR\n{about}", verb.get_name())?;
        }
    }
    writeln!(
        page,
        ".SH \"EXIT STATUS\"\n{}",
        command.get_after_help().unwrap_or_default()
    )
}

/// FITS's `-xc` is one flag, not `-x -c`.
fn arguments() -> impl Iterator<Item = OsString> {
    let mut options_ended = false;
    std::env::args_os().map(move |argument| {
        options_ended |= argument == "--";
        if argument == "-xc" && !options_ended {
            "--combined".into()
        } else {
            argument
        }
    })
}

/// The subcommands of the first release, which always run. Add none: `fits NAME` examined a file of
/// any other name then, and must go on doing so.
const RESERVED_NAMES: [&str; 7] = [
    "check",
    "completions",
    "help",
    "man",
    "mets",
    "modules",
    "serve",
];

/// A file may have the name of a later subcommand. It is examined when it is the only argument, or
/// when the other arguments do not suit the subcommand.
fn parse(arguments: Vec<OsString>) -> Result<Cli, clap::Error> {
    let first = arguments
        .get(1)
        .filter(|first| !first.as_encoded_bytes().starts_with(b"-"))
        .filter(|first| !RESERVED_NAMES.iter().any(|name| first == name))
        .map(Path::new);
    let as_input = || {
        let mut arguments = arguments.clone();
        arguments.insert(1, "--input".into());
        Cli::try_parse_from(arguments)
    };
    if arguments.len() == 2 && first.is_some_and(Path::is_file) {
        return as_input();
    }
    Cli::try_parse_from(&arguments).or_else(|usage| {
        if usage.use_stderr() && first.is_some_and(Path::exists) {
            as_input().map_err(|_| usage)
        } else {
            Err(usage)
        }
    })
}

/// One line on standard error. If that is closed, there is nobody left to tell.
fn complain(message: impl std::fmt::Display) {
    io::stderr()
        .write_all(format!("fits: {message}\n").as_bytes())
        .ok();
}

/// The reader has all that it wanted, as with `| head`.
fn is_closed_pipe(error: &Error) -> bool {
    error.kind() == ErrorKind::Io(io::ErrorKind::BrokenPipe)
}

fn main() -> ExitCode {
    // A tool's panic is caught and stands in the report; a backtrace would only fill a client's
    // pipe.
    std::panic::set_hook(Box::new(|panic| {
        complain(format!(
            "internal error: {}",
            panic.to_string().replace('\n', " ")
        ))
    }));
    let cli = match parse(arguments().collect()) {
        Ok(cli) => cli,
        Err(usage) => {
            usage.print().ok();
            return if usage.use_stderr() {
                ExitCode::FAILURE
            } else {
                ExitCode::SUCCESS
            };
        }
    };
    run(cli).unwrap_or_else(|error| {
        if is_closed_pipe(&error) {
            return ExitCode::SUCCESS;
        }
        complain(error);
        ExitCode::FAILURE
    })
}
