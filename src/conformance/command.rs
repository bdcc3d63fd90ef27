//! A checker that is another program on this machine.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;
use std::time::Duration;

use super::arguments::{CONFIG, INPUT, POLICY, REPORT, STYLE};
use super::errors::unavailable;
use super::outside::{DEFAULT_TIMEOUT, DESCRIBE_TIMEOUT, describe_shell};
use super::process::{self, Finished};
use super::render::{read_answer, read_error, read_report};
use super::{Breach, Checker, CheckerInfo, Conformance, Progress, Report, Request, Rule};
use crate::model::Element;
use crate::{Error, ErrorKind};

/// A checker that runs a program, by argument list and never through a shell.
///
/// The program prints a `conformanceReport`, or else its exit status decides: 0 conforms, 3 does not, and any other
/// leaves the file undecided.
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
        report.output = Some(String::from_utf8_lossy(&finished.stdout).into_owned())
            .filter(|text| !text.is_empty());
        let complaint = String::from_utf8_lossy(&finished.stderr);
        report.notes.extend(
            complaint
                .lines()
                .filter(|line| !line.trim().is_empty())
                .take(5)
                .map(|line| line.chars().take(500).collect()),
        );
        let mut fail = |detail: String| {
            report.fail(
                Rule::new("check.command", "", "The command passes the file."),
                Breach::new("", None, detail),
            );
        };
        match finished.status {
            _ if states_failure(answer.as_ref(), &finished.stdout) => {
                fail("Its output says that the file fails.".into())
            }
            Ok(status) if self.failure_statuses.contains(&status) => {
                fail(format!("Its exit status is {status}."))
            }
            Ok(_) if memchr::memmem::find(&finished.stdout, b"<conformanceReport").is_some() => {
                report.cut_off("The command printed a conformance report that cannot be read.");
            }
            Ok(0) if self.arguments.is_some() => {}
            Ok(status) => report.cut_off(format!(
                "The command gave no verdict; its exit status is {status}."
            )),
            Err(cause) => report.cut_off(format!("The command {cause}.")),
        }
        Ok(report)
    }
}

/// MediaConch exits with 0 whatever it finds, and veraPDF with a status of its own, so their words are heeded.
fn states_failure(answer: Option<&Element>, stdout: &[u8]) -> bool {
    fn fails(element: &Element) -> bool {
        match (
            element.get("isCompliant"),
            element.get("outcome"),
            element.get("fail_count"),
        ) {
            (Some(compliant), ..) => compliant == "false",
            // A failed branch of an "or" that passed is no failure.
            (_, Some(outcome), _) => outcome == "fail",
            (.., Some(count)) => count != "0",
            _ => element.children().iter().any(fails),
        }
    }
    // A line of warning before the XML, or a cut, must not hide the verdict in it.
    let says = |word: &str| memchr::memmem::find(stdout, word.as_bytes()).is_some();
    let unparsed = || {
        stdout.starts_with(b"fail! ")
            || ["\nfail! ", "isCompliant=\"false\"", "outcome=\"fail\""]
                .into_iter()
                .any(says)
    };
    answer.map_or_else(unparsed, fails)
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

    #[test]
    fn the_verdicts_of_other_checkers_are_heeded() {
        let fails =
            |text: &str| states_failure(read_answer(text.as_bytes()).as_ref(), text.as_bytes());
        assert!(fails(
            "Warning: old build\n<MediaConch><policy outcome=\"fail\"/></MediaConch>"
        ));
        assert!(fails("fail! a.mkv\n") && !fails("pass! a.mkv\n"));
        assert!(fails(
            r#"<report><job><validationReport isCompliant="false"/></job></report>"#
        ));
        assert!(fails(
            r#"<MediaConch><media><policy outcome="fail"/></media></MediaConch>"#
        ));
        assert!(!fails(
            r#"<MediaConch><policy outcome="pass" fail_count="1"><rule outcome="fail"/></policy></MediaConch>"#
        ));
    }
}
