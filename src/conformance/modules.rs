//! The list of checkers that a state folder keeps, and the changes to it.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::built_in::AUTOMATIC;
use super::checker::{DEFAULT_TIMEOUT, unavailable};
use super::command::{INPUT, split_parameters};
use super::info::{NO_CONFIGURATION, preforma_root};
use super::render::leaf;
use super::state::{self, Lock};
use super::{
    Checker, CheckerInfo, Configuration, LocalCommand, MagicNumber, Remote, Shell, process,
};
use crate::Error;
use crate::model::Element;

const FILE: &str = "modules.json";
const BUILT_IN: &str = "built-in";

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
struct Table {
    modules: Vec<Stored>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
struct Stored {
    name: String,
    location: String,
    disabled: bool,
    configuration: Option<String>,
    /// `None` for another `fits`.
    arguments: Option<Vec<String>>,
    /// Which checker of that `fits` it is.
    target: Option<String>,
    failure_statuses: Vec<i32>,
    timeout_seconds: Option<f64>,
    /// What it said of itself is kept, so that choosing a checker calls none.
    author: String,
    checker_version: String,
    company: String,
    media_types: Vec<String>,
    extensions: Vec<String>,
    magic_numbers: Vec<String>,
    configurations: Vec<(String, String)>,
}

impl Stored {
    fn info(&self) -> Result<CheckerInfo, Error> {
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

    fn take_files(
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

    fn checker(&self) -> Result<Arc<dyn Checker>, Error> {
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
        Ok(Arc::new(
            self.failure_statuses
                .iter()
                .copied()
                .fold(command, LocalCommand::failure_status),
        ))
    }

    /// Points it at a program or an address, and asks that what it is.
    fn connect(&mut self, settings: &ModuleSettings) -> Result<(), Error> {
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
        self.timeout_seconds = settings
            .timeout
            .map(|timeout| timeout.as_secs_f64())
            .or(self.timeout_seconds);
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

/// Describes another shell's checker `target`, or else its checker `name`, or else all its checkers as one.
/// Also gives the name of the one checker, if it came to one.
pub(super) fn describe_shell(
    name: &str,
    target: Option<&str>,
    ask: impl Fn(Option<&str>) -> Result<Element, Error>,
) -> Result<(CheckerInfo, Option<String>), Error> {
    let info = |checker: &str| {
        let info = CheckerInfo::from_element(&ask(Some(checker))?);
        let info = info.ok_or_else(|| {
            unavailable(name, format!("it does not describe its checker {checker}"))
        })?;
        Ok::<_, Error>(CheckerInfo {
            name: name.to_owned(),
            ..info
        })
    };
    if let Some(target) = target {
        return Ok((info(target)?, Some(target.to_owned())));
    }
    let list = ask(None)?;
    let rows = list
        .children()
        .iter()
        .flat_map(|group| group.all("conformanceChecker"));
    let offered = Vec::from_iter(
        rows.filter_map(|row| Some(row.find("name")?.content()))
            .filter(|checker| is_name(checker)),
    );
    if let Some(checker) = offered
        .iter()
        .find(|checker| checker.eq_ignore_ascii_case(name))
    {
        return Ok((info(checker)?, Some((*checker).to_owned())));
    }
    let mut whole = info(
        offered
            .first()
            .ok_or_else(|| unavailable(name, "it lists no checkers"))?,
    )?;
    for checker in &offered[1..] {
        whole.absorb(info(checker)?);
    }
    Ok((whole, None))
}

/// Such a name is safe as an argument and in a URL.
fn is_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphanumeric())
        && name
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c))
}

/// A checker with all that the shell knows of it.
pub(super) struct Entry {
    pub module: Module,
    pub info: CheckerInfo,
    pub checker: Arc<dyn Checker>,
}

impl Shell {
    fn table(&self) -> Result<Table, Error> {
        Ok(self
            .state
            .as_ref()
            .map(|folder| state::read(&folder.join(FILE)))
            .transpose()?
            .flatten()
            .unwrap_or_default())
    }

    fn checker_in_process(&self, name: &str) -> Option<&Arc<dyn Checker>> {
        self.checkers
            .iter()
            .find(|checker| checker.name().eq_ignore_ascii_case(name))
    }

    /// Every checker in order of precedence: added modules, then those of this process.
    pub(super) fn entries(&self) -> Result<Vec<Entry>, Error> {
        let (of_built_in, mut rows): (Vec<_>, Vec<_>) = self
            .table()?
            .modules
            .into_iter()
            .partition(|row| self.checker_in_process(&row.name).is_some());
        // The settings of a checker that only another program has.
        rows.retain(|row| row.location != BUILT_IN);
        rows.extend(self.checkers.iter().map(|checker| {
            let stored = of_built_in
                .iter()
                .find(|row| row.name.eq_ignore_ascii_case(checker.name()));
            stored.cloned().unwrap_or_else(|| unchanged(checker.name()))
        }));
        rows.into_iter().map(|row| self.entry(row)).collect()
    }

    fn entry(&self, row: Stored) -> Result<Entry, Error> {
        let (checker, mut info) = match self.checker_in_process(&row.name) {
            Some(checker) if row.location == BUILT_IN => (checker.clone(), checker.info()?),
            _ => (row.checker()?, row.info()?),
        };
        let automatic = info
            .configuration(AUTOMATIC)
            .map(|automatic| automatic.name.clone());
        info.selected = row.configuration.or(info.selected).or(automatic);
        let module = Module {
            name: row.name,
            location: row.location,
            enabled: !row.disabled,
            configuration: info.selected.clone(),
        };
        Ok(Entry {
            module,
            info,
            checker,
        })
    }

    pub(super) fn named(&self, name: &str) -> Result<Entry, Error> {
        let found = self
            .entries()?
            .into_iter()
            .find(|entry| entry.module.name.eq_ignore_ascii_case(name));
        found.ok_or_else(|| unavailable(name, "there is none of that name"))
    }

    /// The checkers, in the order in which they are offered a file.
    pub fn modules(&self) -> Result<Vec<Module>, Error> {
        Ok(self
            .entries()?
            .into_iter()
            .map(|entry| entry.module)
            .collect())
    }

    /// The description of a checker. That of an added one dates from when it was added or last edited.
    pub fn module_info(&self, name: &str) -> Result<CheckerInfo, Error> {
        Ok(self.named(name)?.info)
    }

    /// Adds a program or a remote checker, named after its location unless `name` is given, and returns its name.
    pub fn add_module(
        &self,
        name: Option<&str>,
        settings: &ModuleSettings,
    ) -> Result<String, Error> {
        let name = name.map_or_else(|| name_of(&settings.location), str::to_owned);
        if !is_name(&name) || name.eq_ignore_ascii_case(super::policy::CHECKER) {
            return Err(Error::invalid(format!(
                "'{name}' cannot name a checker: use letters, digits and -_. and not 'Policy'"
            )));
        }
        let mut row = Stored {
            name: name.clone(),
            ..Stored::default()
        };
        row.connect(settings)?;
        self.change_table(|rows| {
            if self.named(&name).is_ok() {
                return Err(Error::invalid(format!(
                    "there is a checker named {name} already; edit it, or give another name"
                )));
            }
            rows.retain(|other| !other.name.eq_ignore_ascii_case(&name));
            rows.push(row);
            Ok(name)
        })
    }

    /// Points a checker somewhere else. A built-in one can be pointed at a program or address, and back at `built-in`.
    pub fn edit_module(&self, name: &str, settings: &ModuleSettings) -> Result<(), Error> {
        let before = self.named(name)?;
        self.change_row(name, |row| {
            if settings.location == BUILT_IN && self.checker_in_process(name).is_some() {
                *row = Stored {
                    disabled: row.disabled,
                    configuration: row.configuration.take(),
                    ..unchanged(&row.name)
                };
            } else {
                row.take_files(
                    &before.info.media_types,
                    &before.info.extensions,
                    &before.info.magic_numbers,
                );
                row.connect(settings)?;
            }
            // A configuration means something only to a checker that lists it, or to the same program.
            let after = self.entry(row.clone())?.info;
            let both_open =
                before.info.configurations.is_empty() && after.configurations.is_empty();
            row.configuration
                .take_if(|name| after.configuration(name).is_none() && !both_open);
            Ok(())
        })
    }

    /// Removes an added checker.
    pub fn remove_module(&self, name: &str) -> Result<(), Error> {
        let name = self.named(name)?.module.name;
        if self.checker_in_process(&name).is_some() {
            return Err(Error::invalid(format!(
                "{name} is built in: it can be disabled, but not removed"
            )));
        }
        self.change_table(|rows| {
            rows.retain(|row| row.name != name);
            Ok(())
        })
    }

    /// Enables or disables a checker.
    pub fn enable_module(&self, name: &str, enabled: bool) -> Result<(), Error> {
        self.change_row(name, |row| {
            row.disabled = !enabled;
            Ok(())
        })
    }

    /// Selects the configuration that a checker applies when a request names none. `default` undoes the choice.
    pub fn configure_module(&self, name: &str, configuration: &str) -> Result<(), Error> {
        let info = self.named(name)?.info;
        let configuration = (configuration != NO_CONFIGURATION)
            .then(|| info.resolve(configuration))
            .transpose()?;
        self.change_row(name, |row| {
            row.configuration = configuration;
            Ok(())
        })
    }

    fn change_row(
        &self,
        name: &str,
        change: impl FnOnce(&mut Stored) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.change_table(|rows| {
            let name = self.named(name)?.module.name;
            let index = rows
                .iter()
                .position(|row| row.name == name)
                .unwrap_or_else(|| {
                    rows.push(unchanged(&name));
                    rows.len() - 1
                });
            change(&mut rows[index])
        })
    }

    fn change_table<T>(
        &self,
        change: impl FnOnce(&mut Vec<Stored>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let folder = self.folder()?;
        let _lock = Lock::of_folder(folder)?;
        let mut table = self.table()?;
        let result = change(&mut table.modules)?;
        state::write(&folder.join(FILE), &table).map(|()| result)
    }
}

fn unchanged(name: &str) -> Stored {
    Stored {
        name: name.to_owned(),
        location: BUILT_IN.to_owned(),
        ..Stored::default()
    }
}

/// A program's name without its extension, or an address with hyphens for its punctuation.
fn name_of(location: &str) -> String {
    let text = match Remote::is_address(location) {
        true => location.rsplit("://").next(),
        false => Path::new(location)
            .file_stem()
            .and_then(|stem| stem.to_str()),
    };
    let words = text
        .unwrap_or_default()
        .split(|c: char| !c.is_ascii_alphanumeric() && !"_.".contains(c));
    Vec::from_iter(words.filter(|word| !word.is_empty())).join("-")
}
