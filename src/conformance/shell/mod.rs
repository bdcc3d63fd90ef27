//! The shell: it picks a checker for a file, runs it, and applies the policy.

mod modules;
mod policies;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use modules::Entry;

use super::built_in::AUTOMATIC;
use super::errors::{unavailable, unknown_configuration};
use super::modules::BUILT_IN;
use super::reading::{with_file, with_whole_file};
use super::report::guarded;
use super::subject::Subject;
use super::{BuiltIn, Checker, Module, Progress, Report, Request, policy};
use crate::source::pass::{self, Order};
use crate::{Error, ErrorKind, Fits};

/// A set of checkers and, with a [state folder](Self::state_folder), the modules and jobs kept there.
#[derive(Clone)]
#[must_use]
pub struct Shell {
    pub(super) fits: Fits,
    /// The checkers of this process, in order of precedence.
    pub(super) checkers: Vec<Arc<dyn Checker>>,
    /// Those of them that can share a pass over a file with its policy.
    built_in: Vec<BuiltIn>,
    pub(super) state: Option<PathBuf>,
}

impl Shell {
    /// The built-in checkers, with the limits and validators of `fits`.
    pub fn new(fits: Fits) -> Self {
        let built_in = BuiltIn::all(&fits);
        let checkers = built_in
            .iter()
            .cloned()
            .map(|checker| Arc::new(checker) as Arc<dyn Checker>)
            .collect();
        Self {
            fits,
            checkers,
            built_in,
            state: None,
        }
    }

    /// Adds a checker. It takes precedence over those before it, and replaces one of the same name.
    pub fn checker(mut self, checker: impl Checker + 'static) -> Self {
        self.checkers
            .retain(|earlier| !earlier.name().eq_ignore_ascii_case(checker.name()));
        self.built_in
            .retain(|earlier| !earlier.name().eq_ignore_ascii_case(checker.name()));
        self.checkers.insert(0, Arc::new(checker));
        self
    }

    /// Keeps modules and jobs in `folder`, which is made when first written to. Many processes can share it.
    pub fn state_folder(self, folder: impl Into<PathBuf>) -> Self {
        Self {
            state: Some(folder.into()),
            ..self
        }
    }

    pub(super) fn folder(&self) -> Result<&Path, Error> {
        self.state.as_deref().ok_or_else(|| {
            Error::invalid("there is no folder for jobs and modules; set FITS_STATE_DIR")
        })
    }

    /// The name of the checker that would check the file.
    pub fn checker_for(&self, request: &Request) -> Result<String, Error> {
        Ok(self
            .plan(request)?
            .map_or(policy::CHECKER.to_owned(), |(entry, _)| entry.module.name))
    }

    /// Checks one file now.
    pub fn check(&self, request: &Request) -> Result<Report, Error> {
        self.check_watched(request, &|_| {}, None)
    }

    /// `reports` is where extensions that name no folder save theirs.
    pub(super) fn check_watched(
        &self,
        request: &Request,
        progress: &Progress,
        reports: Option<&Path>,
    ) -> Result<Report, Error> {
        let apply = |policy: &policy::Policy| {
            with_whole_file(request, &|_| {}, |source| {
                pass::alone(source, |source| {
                    self.apply_policy(policy, request, reports, source)
                })
            })
        };
        let Some((entry, configuration)) = self.plan(request)? else {
            let report = request.policy.as_ref().map(apply).transpose()?;
            let mut report = report
                .filter(|report| report.rule_count.is_some() || !report.parts.is_empty())
                .ok_or_else(|| no_checker(request))?;
            report.notes.push(
                "No conformance checker takes this file, so only the policy was applied."
                    .to_owned(),
            );
            return Ok(report);
        };
        let for_checker = Request {
            configuration,
            policy: None,
            ..request.clone()
        };
        if let (Some(checker), Some(policy)) = (self.built_in(&entry), &request.policy) {
            return with_whole_file(request, progress, |source| {
                let (checked, applied) = pass::together(
                    source,
                    |source| checker.check_source(&for_checker, source),
                    Order::Any,
                    |source| self.apply_policy(policy, request, reports, source),
                );
                let mut report = checked?;
                report.parts.push(applied?);
                Ok(report)
            });
        }
        let mut report = Report::new(
            &request.name,
            &entry.module.name,
            format!("the checks of {}", entry.module.name),
        );
        guarded(&mut report, |report| {
            *report = entry.checker.check(&for_checker, progress)?;
            Ok(())
        })?;
        report
            .parts
            .extend(request.policy.as_ref().map(apply).transpose()?);
        Ok(report)
    }

    fn built_in(&self, entry: &Entry) -> Option<&BuiltIn> {
        let Module { name, location, .. } = &entry.module;
        let is_it = |checker: &&BuiltIn| checker.name().eq_ignore_ascii_case(name);
        self.built_in
            .iter()
            .find(|checker| is_it(checker) && location == BUILT_IN)
    }

    /// The checker and its configuration; `None` where the policy alone must do.
    fn plan(&self, request: &Request) -> Result<Option<(Entry, Option<String>)>, Error> {
        let asked = request.configuration.as_deref();
        let candidates = match &request.checker {
            Some(name) => request
                .open()
                .and(self.named(name))
                .map(|entry| vec![entry])?,
            None => with_file(request, |source| {
                self.candidates(
                    &Subject::new(&self.fits, request.file_name(), source),
                    asked,
                )
            })?,
        };
        let disabled = candidates
            .first()
            .map(|entry| unavailable(&entry.module.name, "it is disabled"));
        match (
            candidates.into_iter().find(|entry| entry.module.enabled),
            disabled,
        ) {
            (Some(entry), _) => {
                let configuration = asked
                    .map(|name| entry.info.resolve(name))
                    .transpose()?
                    .or(entry.module.configuration.clone());
                Ok(Some((entry, configuration)))
            }
            (None, Some(error)) => Err(error),
            (None, None) if request.policy.is_some() => Ok(None),
            (None, None) => Err(no_checker(request)),
        }
    }

    /// The checkers for a file, best first. A configuration picks its checker whatever the content.
    fn candidates(
        &self,
        subject: &Subject,
        configuration: Option<&str>,
    ) -> Result<Vec<Entry>, Error> {
        let (mut taking, others): (Vec<_>, Vec<_>) = self
            .entries()?
            .into_iter()
            .partition(|entry| subject.suits(&entry.info));
        let (claimed, others): (Vec<_>, Vec<_>) = others
            .into_iter()
            .partition(|entry| taking.is_empty() && subject.claims(&entry.info));
        taking.extend(claimed);
        let Some(name) = configuration else {
            return Ok(taking);
        };
        let offers = |entry: &Entry| entry.info.configuration(name).is_some();
        if name.eq_ignore_ascii_case(AUTOMATIC) {
            taking.retain(offers);
        } else if taking.iter().chain(&others).any(offers) {
            taking = taking.into_iter().chain(others).filter(offers).collect();
        } else if taking
            .iter()
            .any(|entry| entry.module.enabled && entry.info.configurations.is_empty())
        {
            taking.retain(|entry| entry.info.configurations.is_empty());
        } else {
            let known = taking
                .iter()
                .chain(&others)
                .flat_map(|entry| &entry.info.configurations);
            return Err(unknown_configuration(
                name,
                known
                    .map(|configuration| &*configuration.name)
                    .collect::<std::collections::BTreeSet<_>>(),
            ));
        }
        Ok(taking)
    }
}

fn no_checker(request: &Request) -> Error {
    Error::of_kind(
        ErrorKind::NoChecker,
        "no conformance checker found for this file",
    )
    .in_file(&request.name)
}

impl std::fmt::Debug for Shell {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let checkers = Vec::from_iter(self.checkers.iter().map(|checker| checker.name()));
        f.debug_struct("Shell")
            .field("checkers", &checkers)
            .field("state", &self.state)
            .finish_non_exhaustive()
    }
}
