//! A checker that is another program on this machine.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;
use std::time::Duration;

use regex_lite::Regex;

use super::arguments::{CONFIG, INPUT, POLICY, REPORT, STYLE};
use super::errors::unavailable;
use super::outside::{DEFAULT_TIMEOUT, DESCRIBE_TIMEOUT, describe_shell, read_pattern};
use super::process::{self, Finished};
use super::render::{read_answer, read_error, read_report};
use super::verdicts::{self, Stated};
use super::{Breach, Checker, CheckerInfo, Conformance, Progress, Report, Request, Rule};
use crate::model::Element;
use crate::{Error, ErrorKind};

/// So much of what a program prints is quoted in a report, beside its whole output.
const LINES_QUOTED: usize = 5;
const CHARACTERS_QUOTED: usize = 500;

/// A checker that runs a program, by argument list and never through a shell.
///
/// The program prints a `conformanceReport`, or a verdict as JHOVE, jpylyzer, MediaConch and veraPDF
/// do. Or else its exit status decides: 0 conforms, 3 does not, and any other leaves the file
/// undecided.
#[derive(Clone, Debug)]
#[must_use]
pub struct LocalCommand {
    name: String,
    program: PathBuf,
    /// `None` for another `fits`.
    arguments: Option<Vec<String>>,
    /// Which checker that `fits` is to use; its own choice if `None`.
    pub(super) target: Option<String>,
    pub(super) paths: Vec<(&'static str, PathBuf)>,
    failure_statuses: Vec<i32>,
    failure_pattern: Option<Regex>,
    timeout: Duration,
}

impl LocalCommand {
    /// A program with the command line of `fits`, unless [`arguments`](Self::arguments) says otherwise.
    pub fn new(name: impl Into<String>, program: impl Into<PathBuf>) -> Self {
        Self {
            name: name.into(),
            program: program.into(),
            arguments: None,
            target: None,
            paths: Vec::new(),
            failure_statuses: vec![Conformance::Fails.exit_status().into()],
            failure_pattern: None,
            timeout: DEFAULT_TIMEOUT,
        }
    }

    /// Its arguments. `%input%` stands for the file's absolute path, which otherwise comes last, and `%config%` for
    /// the configuration. Such a program cannot describe itself, so it is used only where a request names it.
    pub fn arguments(self, arguments: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            arguments: Some(arguments.into_iter().map(Into::into).collect()),
            ..self
        }
    }

    /// Adds an exit status that means "does not conform".
    pub fn failure_status(mut self, status: i32) -> Self {
        self.failure_statuses.push(status);
        self
    }

    /// Sets a regular expression. The file does not conform if a line of the program's standard
    /// output or standard error matches it.
    pub fn failure_pattern(self, pattern: &str) -> Result<Self, Error> {
        Ok(Self {
            failure_pattern: Some(read_pattern(pattern)?),
            ..self
        })
    }

    /// How long it may take over one file. The default is ten minutes.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    fn run(&self, arguments: &[OsString], timeout: Duration) -> Result<Finished, Error> {
        process::run(&self.program, arguments, timeout).map_err(|error| {
            unavailable(&self.name, format!("{}: {error}", self.program.display()))
        })
    }

    /// Asks for the list of its checkers, or for the description of one.
    pub(super) fn ask(&self, checker: Option<&str>) -> Result<Element, Error> {
        let question = checker.map_or(vec!["modules", "--list"], |name| {
            vec!["modules", "--info", name]
        });
        let finished = self.run(
            &Vec::from_iter(question.iter().map(OsString::from)),
            DESCRIBE_TIMEOUT,
        )?;
        read_answer(&finished.stdout).ok_or_else(|| {
            unavailable(
                &self.name,
                format!("it does not answer '{}' with XML", question.join(" ")),
            )
        })
    }

    fn command_line(&self, request: &Request) -> Result<Vec<OsString>, Error> {
        let mut template = self.arguments.clone().unwrap_or_else(|| {
            let target = self.target.iter().map(|name| format!("--checker={name}"));
            ["check", "--wait", "--configuration=%config%"]
                .map(str::to_owned)
                .into_iter()
                .chain(target)
                .collect()
        });
        if !template.iter().any(|argument| argument.contains(INPUT)) {
            template.push(INPUT.to_owned());
        }
        if let Some(name) = &request.configuration {
            let refusal = |why: &str| {
                Error::of_kind(
                    ErrorKind::UnknownConfiguration,
                    format!("configuration '{name}' {why}"),
                )
            };
            if name.starts_with('-') {
                return Err(refusal("would be taken for an option"));
            } else if !template.iter().any(|argument| argument.contains(CONFIG)) {
                return Err(refusal(&format!(
                    "not found: the parameters of {} have no {CONFIG}",
                    self.name
                )));
            }
        }
        // An absolute path cannot be taken for an option.
        let input = std::path::absolute(&request.path)?;
        let path = |key| {
            (
                key,
                self.paths
                    .iter()
                    .find(|(placeholder, _)| *placeholder == key)
                    .map(|(_, path)| path.as_os_str()),
            )
        };
        let configuration = request.configuration.as_deref().map(OsStr::new);
        let values = [
            (INPUT, Some(input.as_os_str())),
            (CONFIG, configuration),
            path(POLICY),
            path(REPORT),
            path(STYLE),
        ];
        Ok(fill_all(&template, &values))
    }

    fn judge(&self, request: &Request, finished: Finished) -> Result<Report, Error> {
        let answer = finished
            .status
            .is_ok()
            .then(|| read_answer(&finished.stdout))
            .flatten();
        if let Some(error) = answer.as_ref().and_then(read_error) {
            return Err(error);
        }
        if let Some(mut report) = answer.as_ref().and_then(read_report) {
            if report.conformance() == Conformance::Conforms && finished.status != Ok(0) {
                report.cut_off(
                    "The command reports that the file conforms, but its exit status is not 0.",
                );
            }
            return Ok(Report {
                path: request.name.clone(),
                checker: self.name.clone(),
                ..report
            });
        }
        let mut report = Report::new(
            &request.name,
            &self.name,
            format!("the checks of {}", self.name),
        );
        report.configuration = request.configuration.clone();
        self.judge_output(answer.as_ref(), &finished, &mut report);
        Ok(report)
    }

    /// Judges by what a program that knows nothing of `conformanceReport` has printed.
    fn judge_output(&self, answer: Option<&Element>, finished: &Finished, report: &mut Report) {
        let stdout = String::from_utf8_lossy(&finished.stdout);
        let stderr = String::from_utf8_lossy(&finished.stderr);
        report.output = (!stdout.is_empty()).then(|| stdout.to_string());
        report.notes.extend(quoted(stderr.lines()));

        let stated = verdicts::read(answer, &stdout);
        let mut faults = match &stated {
            Some(Stated::Fails(faults)) => faults.clone(),
            _ => Vec::new(),
        };
        if let Some(pattern) = &self.failure_pattern {
            let lines = stdout.lines().chain(stderr.lines());
            let matching = quoted(lines.filter(|line| pattern.is_match(line)));
            faults.extend(matching.map(|line| format!("The program printed: {line}")));
        }
        match (&finished.status, stated) {
            _ if !faults.is_empty() => {}
            (Ok(status), _) if self.failure_statuses.contains(status) => faults.push(format!(
                "The program rejects the file: its exit status is {status}."
            )),
            (Err(cause), _) => report.cut_off(format!("The command {cause}.")),
            (_, Some(Stated::Undecided(reason))) => report.cut_off(reason),
            _ if stdout.contains("<conformanceReport") => {
                report.cut_off("The command printed a conformance report that cannot be read.");
            }
            (Ok(0), Some(Stated::Passes)) => {}
            (Ok(0), _) if self.passes_in_silence() => {}
            (Ok(status), _) => report.cut_off(format!(
                "The command gave no verdict; its exit status is {status}."
            )),
        }
        for detail in faults {
            let rule = Rule::new("check.command", "", "The command passes the file.");
            report.fail(rule, Breach::new("", None, detail));
        }
    }

    fn passes_in_silence(&self) -> bool {
        self.arguments.is_some() && !verdicts::always_states_verdict(&self.program)
    }
}

fn quoted<'a>(lines: impl Iterator<Item = &'a str>) -> impl Iterator<Item = String> {
    lines
        .filter(|line| !line.trim().is_empty())
        .take(LINES_QUOTED)
        .map(|line| line.chars().take(CHARACTERS_QUOTED).collect())
}

type Values<'a> = [(&'a str, Option<&'a OsStr>)];

/// A placeholder with no value takes its argument away, and the option before it when it stands alone.
fn fill_all(template: &[String], values: &Values) -> Vec<OsString> {
    let is_unset = |argument: &String| {
        values
            .iter()
            .any(|(key, value)| key == argument && value.is_none())
    };
    let introduces_unset = |index: usize| {
        template[index].starts_with('-')
            && !template[index].contains('%')
            && template.get(index + 1).is_some_and(is_unset)
    };
    (0..template.len())
        .filter(|index| !introduces_unset(*index))
        .filter_map(|index| fill(&template[index], values))
        .collect()
}

/// One pass, so that a file named `%config%` stays that.
fn fill(mut template: &str, values: &Values) -> Option<OsString> {
    let mut filled = OsString::new();
    while let Some((at, key, value)) = values
        .iter()
        .filter_map(|(key, value)| Some((template.find(key)?, key, value)))
        .min()
    {
        filled.push(&template[..at]);
        filled.push((*value)?);
        template = &template[at + key.len()..];
    }
    filled.push(template);
    Some(filled)
}

impl Checker for LocalCommand {
    fn name(&self) -> &str {
        &self.name
    }

    fn info(&self) -> Result<CheckerInfo, Error> {
        if self.arguments.is_some() {
            return Ok(CheckerInfo {
                name: self.name.clone(),
                ..CheckerInfo::default()
            });
        }
        describe_shell(&self.name, None, |checker| self.ask(checker)).map(|(info, _)| info)
    }

    fn check(&self, request: &Request, _: &Progress) -> Result<Report, Error> {
        request.open()?;
        self.judge(
            request,
            self.run(&self.command_line(request)?, self.timeout)?,
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::conformance::arguments::split_parameters;

    #[test]
    fn an_unset_placeholder_takes_its_option_with_it() {
        let template = split_parameters("-q -c %config% --also=%config% -i %input% 100%").unwrap();
        let values = [(INPUT, Some(OsStr::new("/a/%config%.tif"))), (CONFIG, None)];
        assert_eq!(
            fill_all(&template, &values),
            ["-q", "-i", "/a/%config%.tif", "100%"]
        );
    }
}
