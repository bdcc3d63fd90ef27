//! The list of checkers that a state folder keeps.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::arguments::{INPUT, split_parameters};
use super::errors::unavailable;
use super::info::{NO_CONFIGURATION, preforma_root};
use super::outside::{DEFAULT_TIMEOUT, describe_shell, read_pattern};
use super::render::leaf;
use super::{
    Checker, CheckerInfo, Configuration, LocalCommand, MagicNumber, Remote, process, verdicts,
};
use crate::Error;
use crate::model::Element;

pub(super) const BUILT_IN: &str = "built-in";

/// One row of the list of checkers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Module {
    /// Its name.
    pub name: String,
    /// `built-in`, the path of a program, or an address.
    pub location: String,
    /// Whether it may be used.
    pub enabled: bool,
    /// The configuration that applies when a request names none.
    pub configuration: Option<String>,
    /// Whether it is a program of which nothing but the exit status is known to tell a verdict.
    pub is_judged_by_status: bool,
}

impl Module {
    /// A `ListOutput` document.
    pub fn list_xml(modules: &[Self]) -> String {
        let rows = modules.iter().map(|module| {
            Element::new("conformanceChecker").with([
                leaf("name", &module.name),
                leaf("location", &module.location),
                leaf(
                    "state",
                    if module.enabled {
                        "enabled"
                    } else {
                        "disabled"
                    },
                ),
                leaf(
                    "defaultConfiguration",
                    module.configuration.as_deref().unwrap_or(NO_CONFIGURATION),
                ),
            ])
        });
        crate::write::xml::document(
            &preforma_root("ListOutput").child(Element::new("ConformanceCheckers").with(rows)),
        )
    }
}

/// Where a module is and how it is called. In an edit, what is left empty stays as it was.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ModuleSettings {
    /// A program, an address as [`Remote::new`] takes it, or `built-in`.
    pub location: String,
    /// A program's arguments, split at white space outside quotes: see [`LocalCommand::arguments`].
    pub parameters: Option<String>,
    /// Further exit statuses that mean "does not conform".
    pub failure_statuses: Vec<i32>,
    /// See [`LocalCommand::failure_pattern`]. An empty one takes the pattern away.
    pub failure_pattern: Option<String>,
    /// How long it may take over one file.
    pub timeout: Option<Duration>,
    /// With the next two: which files it takes, in place of what it says itself.
    pub magic_numbers: Vec<MagicNumber>,
    /// See [`CheckerInfo::media_types`].
    pub media_types: Vec<String>,
    /// See [`CheckerInfo::extensions`].
    pub extensions: Vec<String>,
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Table {
    pub modules: Vec<Stored>,
}

impl Table {
    /// Version 2 adds the failure pattern.
    pub(super) const LATEST_VERSION: u64 = 2;

    /// A release that knows only version 1 would overlook a pattern, and pass the files that it
    /// fails. So it is locked out of a table that has one, and of no other.
    pub(super) fn version(&self) -> u64 {
        if self.modules.iter().any(|row| row.failure_pattern.is_some()) {
            Self::LATEST_VERSION
        } else {
            1
        }
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Stored {
    pub name: String,
    pub location: String,
    pub disabled: bool,
    pub configuration: Option<String>,
    /// `None` for another `fits`.
    pub arguments: Option<Vec<String>>,
    /// Which checker of that `fits` it is.
    pub target: Option<String>,
    pub failure_statuses: Vec<i32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failure_pattern: Option<String>,
    pub timeout_seconds: Option<f64>,
    /// What it said of itself is kept, so that choosing a checker calls none.
    pub author: String,
    pub checker_version: String,
    pub company: String,
    pub media_types: Vec<String>,
    pub extensions: Vec<String>,
    pub magic_numbers: Vec<String>,
    pub configurations: Vec<(String, String)>,
}

impl Stored {
    pub(super) fn info(&self) -> Result<CheckerInfo, Error> {
        Ok(CheckerInfo {
            name: self.name.clone(),
            author: self.author.clone(),
            version: self.checker_version.clone(),
            company: self.company.clone(),
            media_types: self.media_types.clone(),
            extensions: self.extensions.clone(),
            magic_numbers: self
                .magic_numbers
                .iter()
                .map(|magic| magic.parse())
                .collect::<Result<_, _>>()?,
            configurations: self
                .configurations
                .iter()
                .map(|(name, about)| Configuration::new(name, about))
                .collect(),
            selected: None,
        })
    }

    pub(super) fn is_judged_by_status(&self) -> bool {
        self.arguments.is_some()
            && self.failure_pattern.is_none()
            && !verdicts::is_understood(Path::new(&self.location))
    }

    pub(super) fn take_files(
        &mut self,
        media_types: &[String],
        extensions: &[String],
        magic_numbers: &[MagicNumber],
    ) {
        self.media_types = media_types.to_vec();
        self.extensions = extensions
            .iter()
            .map(|extension| extension.trim().trim_start_matches('.').to_owned())
            .collect();
        self.magic_numbers = magic_numbers.iter().map(MagicNumber::to_string).collect();
    }

    fn learn(&mut self, (info, target): (CheckerInfo, Option<String>)) {
        self.take_files(&info.media_types, &info.extensions, &info.magic_numbers);
        self.configurations = info
            .configurations
            .into_iter()
            .map(|configuration| (configuration.name, configuration.description))
            .collect();
        (self.author, self.checker_version, self.company, self.target) =
            (info.author, info.version, info.company, target);
    }

    pub(super) fn checker(&self) -> Result<Arc<dyn Checker>, Error> {
        let timeout = self
            .timeout_seconds
            .map_or(Ok(DEFAULT_TIMEOUT), Duration::try_from_secs_f64)
            .map_err(Error::invalid)?;
        if Remote::is_address(&self.location) {
            let mut remote = Remote::new(&self.name, &self.location)?.timeout(timeout);
            remote.target = remote.target.or(self.target.clone());
            return Ok(Arc::new(remote));
        }
        let mut command = LocalCommand::new(&self.name, &self.location).timeout(timeout);
        command.target = self.target.clone();
        command = self.arguments.iter().fold(command, LocalCommand::arguments);
        if let Some(pattern) = &self.failure_pattern {
            command = command.failure_pattern(pattern)?;
        }
        Ok(Arc::new(
            self.failure_statuses
                .iter()
                .copied()
                .fold(command, LocalCommand::failure_status),
        ))
    }

    /// Points it at a program or an address, and asks that what it is.
    pub(super) fn connect(&mut self, settings: &ModuleSettings) -> Result<(), Error> {
        let ModuleSettings {
            location,
            media_types,
            extensions,
            magic_numbers,
            ..
        } = settings;
        let names_files =
            !(media_types.is_empty() && extensions.is_empty() && magic_numbers.is_empty());
        (self.target, self.configurations) = (None, Vec::new());
        if Remote::is_address(location) {
            let remote = Remote::new(&self.name, location)?;
            match describe_shell(&self.name, remote.target.as_deref(), |checker| {
                remote.ask(checker)
            }) {
                Ok(description) => self.learn(description),
                Err(error) if !names_files => return Err(error),
                Err(_) => {}
            }
            (self.location, self.arguments) = (location.clone(), None);
        } else {
            self.connect_program(location, settings.parameters.as_deref())?;
        }
        if names_files {
            self.take_files(media_types, extensions, magic_numbers);
        }
        if !settings.failure_statuses.is_empty() {
            self.failure_statuses.clone_from(&settings.failure_statuses);
        }
        self.set_failure_pattern(settings.failure_pattern.as_deref())?;
        self.timeout_seconds = settings
            .timeout
            .map(|timeout| timeout.as_secs_f64())
            .or(self.timeout_seconds);
        Ok(())
    }

    fn set_failure_pattern(&mut self, pattern: Option<&str>) -> Result<(), Error> {
        let gives_reports = self.arguments.is_none();
        match pattern {
            Some("") => self.failure_pattern = None,
            Some(_) if gives_reports => {
                return Err(Error::invalid(
                    "another fits gives reports, so it takes no failure pattern",
                ));
            }
            Some(pattern) => {
                read_pattern(pattern)?;
                self.failure_pattern = Some(pattern.to_owned());
            }
            None if gives_reports => self.failure_pattern = None,
            None => {}
        }
        Ok(())
    }

    fn connect_program(&mut self, location: &str, parameters: Option<&str>) -> Result<(), Error> {
        let program = process::locate(location, Path::new("."))
            .map_err(|error| unavailable(&self.name, error))?;
        self.location = program
            .to_str()
            .ok_or_else(|| Error::invalid("the path is not Unicode").in_file(&program))?
            .into();
        self.arguments = parameters
            .map(split_parameters)
            .transpose()?
            .or(self.arguments.take());
        if self.arguments.is_none() {
            let command = LocalCommand::new(&self.name, program);
            match describe_shell(&self.name, None, |checker| command.ask(checker)) {
                Ok(description) => self.learn(description),
                Err(_) => self.arguments = Some(vec![INPUT.to_owned()]),
            }
        }
        Ok(())
    }
}
