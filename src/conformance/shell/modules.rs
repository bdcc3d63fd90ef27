//! The shell's list of checkers, and the changes to it.

use std::path::Path;
use std::sync::Arc;

use super::Shell;
use crate::Error;
use crate::conformance::built_in::AUTOMATIC;
use crate::conformance::errors::unavailable;
use crate::conformance::info::NO_CONFIGURATION;
use crate::conformance::modules::{BUILT_IN, Stored, Table};
use crate::conformance::outside::is_name;
use crate::conformance::state::{self, Lock};
use crate::conformance::{Checker, CheckerInfo, Module, ModuleSettings, Remote, policy};

const FILE: &str = "modules.json";

/// A checker with all that the shell knows of it.
pub(in crate::conformance) struct Entry {
    pub module: Module,
    pub info: CheckerInfo,
    pub checker: Arc<dyn Checker>,
}

impl Shell {
    fn table(&self) -> Result<Table, Error> {
        Ok(self
            .state
            .as_ref()
            .map(|folder| state::read_up_to(Table::LATEST_VERSION, &folder.join(FILE)))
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
        let is_judged_by_status = row.is_judged_by_status();
        info.selected = row.configuration.or(info.selected).or(automatic);
        let module = Module {
            name: row.name,
            location: row.location,
            enabled: !row.disabled,
            configuration: info.selected.clone(),
            is_judged_by_status,
        };
        Ok(Entry {
            module,
            info,
            checker,
        })
    }

    pub(in crate::conformance) fn named(&self, name: &str) -> Result<Entry, Error> {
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
        if !is_name(&name) || name.eq_ignore_ascii_case(policy::CHECKER) {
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
        state::write_as(table.version(), &folder.join(FILE), &table).map(|()| result)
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
