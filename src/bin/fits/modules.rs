//! `fits modules`.

use std::process::ExitCode;
use std::time::Duration;

use fits::Error;
use fits::conformance::{MagicNumber, Module, ModuleSettings, Shell};

use crate::check::{print, print_error, shell};

#[derive(clap::Args)]
#[command(
    after_help = "A LOCATION is a program, or the address of a `fits serve` such as 127.0.0.1:8080. \
                        Each change prints the new list."
)]
pub struct Args {
    #[command(flatten)]
    verb: Verb,
    #[command(flatten)]
    settings: Settings,
}

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
struct Verb {
    /// Show the list of conformance checkers
    #[arg(short, long)]
    list: bool,
    /// Describe a checker: its files, standards and configurations
    #[arg(short, long, value_name = "NAME")]
    info: Option<String>,
    /// Add a checker; given a LOCATION alone, it is named after that
    #[arg(short, long, num_args = 1..=2, value_names = ["NAME", "LOCATION"], action = clap::ArgAction::Set)]
    add: Vec<String>,
    /// Change where a checker is; `built-in` restores a built-in one
    #[arg(short, long, num_args = 2, value_names = ["NAME", "LOCATION"], action = clap::ArgAction::Set)]
    edit: Vec<String>,
    /// Remove a checker from the list
    #[arg(short, long, value_name = "NAME")]
    remove: Option<String>,
    /// Let a checker be used
    #[arg(long, value_name = "NAME")]
    enable: Option<String>,
    /// Keep a checker from being used
    #[arg(long, value_name = "NAME")]
    disable: Option<String>,
    /// Select the configuration that a checker applies when none is named
    #[arg(short, long, num_args = 2, value_names = ["NAME", "CONFIGURATION"], action = clap::ArgAction::Set)]
    configure: Vec<String>,
    /// Print how a job stands, as `fits check --state` does
    #[arg(long, value_name = "ID")]
    state: Option<u64>,
}

#[derive(clap::Args)]
#[group(multiple = true, conflicts_with_all = ["list", "info", "remove", "enable", "disable", "configure", "state"])]
#[command(next_help_heading = "With --add and --edit")]
struct Settings {
    /// The program's arguments, with %input% for the file and %config% for the configuration
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    parameters: Option<String>,
    /// It takes files with these bytes, such as 25504446 or 4:66747970
    #[arg(long, value_name = "[OFFSET:]HEX", value_delimiter = ',')]
    magic: Vec<MagicNumber>,
    /// It takes files identified as these MIME types
    #[arg(long, value_name = "TYPES", value_delimiter = ',')]
    media_types: Vec<String>,
    /// It takes files with these extensions
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    extensions: Vec<String>,
    /// Exit statuses, beside 3, that mean "does not conform"
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    failure_status: Vec<i32>,
    /// A regular expression; a file fails if a line that the program prints matches it
    #[arg(long, value_name = "REGEX", allow_hyphen_values = true)]
    failure_pattern: Option<String>,
    /// How long it may take over one file [default: 600]
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u32).range(1..))]
    timeout: Option<u32>,
}

impl Settings {
    fn at(self, location: &str) -> ModuleSettings {
        let mut settings = ModuleSettings::default();
        settings.location = location.to_owned();
        settings.parameters = self.parameters;
        settings.magic_numbers = self.magic;
        settings.media_types = self.media_types;
        settings.extensions = self.extensions;
        settings.failure_statuses = self.failure_status;
        settings.failure_pattern = self.failure_pattern;
        settings.timeout = self
            .timeout
            .map(|seconds| Duration::from_secs(seconds.into()));
        settings
    }
}

pub fn run(args: Args) -> Result<ExitCode, Error> {
    shell(&[])
        .and_then(|shell| act(args, &shell))
        .inspect_err(print_error)
}

fn act(Args { verb, settings }: Args, shell: &Shell) -> Result<ExitCode, Error> {
    if let Some(name) = &verb.info {
        return print(&shell.module_info(name)?.to_xml());
    } else if let Some(id) = verb.state {
        return crate::check::print_state(shell, id);
    } else if let [name @ .., location] = &verb.add[..] {
        let name = shell.add_module(name.first().map(String::as_str), &settings.at(location))?;
        let info = shell.module_info(&name)?;
        if info.magic_numbers.is_empty()
            && info.media_types.is_empty()
            && info.extensions.is_empty()
        {
            crate::complain(format_args!(
                "{name} runs only with --checker {name}, until it is given --magic, --media-types or --extensions"
            ));
        }
        warn_of_status(shell, &name)?;
    } else if let [name, location] = &verb.edit[..] {
        shell.edit_module(name, &settings.at(location))?;
        warn_of_status(shell, name)?;
    } else if let [name, configuration] = &verb.configure[..] {
        shell.configure_module(name, configuration)?;
    } else if let Some(name) = &verb.remove {
        shell.remove_module(name)?;
    } else if let Some(name) = verb.enable.as_ref().or(verb.disable.as_ref()) {
        shell.enable_module(name, verb.enable.is_some())?;
    }
    print(&Module::list_xml(&shell.modules()?))
}

/// Many checkers exit with 0 whatever they find.
fn warn_of_status(shell: &Shell, name: &str) -> Result<(), Error> {
    let is_meant = |module: &Module| module.name.eq_ignore_ascii_case(name);
    if shell
        .modules()?
        .iter()
        .any(|module| is_meant(module) && module.is_judged_by_status)
    {
        crate::complain(format_args!(
            "only the exit status of {name} will count, unless it prints a report that fits knows; \
             if it exits with 0 for a bad file too, give --failure-pattern"
        ));
    }
    Ok(())
}
