//! The shell applies a policy, and runs the checkers that its extensions name.

use std::path::Path;

use super::Shell;
use crate::Error;
use crate::conformance::arguments::{POLICY, REPORT, STYLE};
use crate::conformance::errors::unavailable;
use crate::conformance::policy::{Assignment, Extension, Interface};
use crate::conformance::{Checker, LocalCommand, Policy, Remote, Report, Request, process};
use crate::source::Source;

impl Shell {
    /// `reports` is where extensions that name no folder save theirs.
    pub(super) fn apply_policy(
        &self,
        policy: &Policy,
        request: &Request,
        reports: Option<&Path>,
        source: Source,
    ) -> Result<Report, Error> {
        self.fits.limits().with_stack(|| {
            let assignment = Assignment {
                path: &request.path,
                name: &request.name,
                file_name: request.file_name(),
                reports,
                run_extension: &|extension, path, name, reports| {
                    self.run_extension(extension, path, name, reports)
                },
            };
            policy.apply(&self.fits, &assignment, source)
        })
    }

    /// Checks the file at `path`, which the report calls `name`.
    fn run_extension(
        &self,
        extension: &Extension,
        path: &Path,
        name: &str,
        reports: Option<&Path>,
    ) -> Result<Report, Error> {
        let request = Request {
            configuration: extension.configuration.clone(),
            ..Request::new(path)
        };
        let mut report = match &extension.interface {
            Interface::Remote { location } => Remote::new(&extension.name, location)?
                .timeout(extension.timeout)
                .check(&request, &|_| {})?,
            Interface::BuiltIn { name, policy } => {
                let request = Request {
                    checker: Some(name.clone()),
                    policy: policy.clone(),
                    ..request
                };
                Shell::new(self.fits.clone()).check_watched(&request, &|_| {}, reports)?
            }
            Interface::Command {
                program,
                folder,
                arguments,
                policy,
                failure,
                failure_pattern,
            } => {
                let program = process::locate(program, folder)
                    .map_err(|error| unavailable(&extension.name, error))?;
                let command = LocalCommand::new(&extension.name, program)
                    .arguments(arguments)
                    .timeout(extension.timeout);
                let mut command = failure
                    .iter()
                    .copied()
                    .fold(command, LocalCommand::failure_status);
                if let Some(pattern) = failure_pattern {
                    command = command.failure_pattern(pattern)?;
                }
                let paths = [
                    (POLICY, policy.as_deref()),
                    (REPORT, reports),
                    (STYLE, extension.style.as_deref()),
                ];
                command.paths = paths
                    .into_iter()
                    .filter_map(|(key, path)| Some((key, path?.to_owned())))
                    .collect();
                command.check(&request, &|_| {})?
            }
        };
        rename(&mut report, &path.to_string_lossy(), name);
        report.checker = extension
            .version
            .iter()
            .fold(extension.name.clone(), |name, version| {
                format!("{name} {version}")
            });
        Ok(report)
    }
}

/// Puts a resource's place where its temporary file is named.
fn rename(report: &mut Report, path: &str, name: &str) {
    if let Some(rest) = report.path.strip_prefix(path) {
        report.path = format!("{name}{rest}");
    }
    report
        .parts
        .iter_mut()
        .for_each(|part| rename(part, path, name));
}
