//! What people say of a package, as against what its files say.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use crate::parse::xml_tree;
use crate::{DateTime, Error};

const FORMAT: u64 = 1;

/// An experiment or a dataset, as its MODS record and its parameter set describe it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Description {
    /// The title. When a package is written without one, the folder's name stands in.
    pub title: Option<String>,
    /// The abstract.
    pub summary: Option<String>,
    /// The authors, in order.
    pub authors: Vec<String>,
    /// When the work began.
    pub start: Option<DateTime>,
    /// When it ended.
    pub end: Option<DateTime>,
    /// Names and values for the parameter set. A name must be one that XML allows.
    pub parameters: Vec<(String, String)>,
}

/// A folder that is to be described in METS.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Package {
    /// The folder.
    pub folder: PathBuf,
    /// The organisation that disseminates the package.
    pub institution: Option<String>,
    /// The folder as a whole.
    pub experiment: Description,
    /// Datasets by the name of their subfolder; `.` is that of the files in the folder itself.
    pub datasets: BTreeMap<String, Description>,
}

impl Package {
    /// A package of which nothing is said yet.
    pub fn new(folder: impl AsRef<Path>) -> Self {
        Self {
            folder: folder.as_ref().to_owned(),
            institution: None,
            experiment: Description::default(),
            datasets: BTreeMap::new(),
        }
    }

    /// A package as a description file, in JSON, has it.
    pub fn described(
        folder: impl AsRef<Path>,
        description: impl AsRef<Path>,
    ) -> Result<Self, Error> {
        let read = || {
            let mut stored: Stored =
                serde_json::from_str(&xml_tree::read_text(description.as_ref())?)
                    .map_err(Error::invalid)?;
            if let Some(version) = stored.version.filter(|version| *version != FORMAT) {
                return Err(Error::invalid(format!(
                    "version {version} of the description format is not known to this release"
                )));
            }
            let dataset = |(name, stored): (String, Stored)| {
                if stored.institution.is_some() || !stored.datasets.is_empty() {
                    return Err(Error::invalid(format!(
                        "the dataset '{name}' cannot have an institution or datasets"
                    )));
                }
                Ok((name.trim_end_matches('/').to_owned(), stored.description()?))
            };
            let datasets = std::mem::take(&mut stored.datasets)
                .into_iter()
                .map(dataset)
                .collect::<Result<_, _>>()?;
            Ok(Self {
                institution: stored.institution.take(),
                experiment: stored.description()?,
                datasets,
                ..Self::new(folder)
            })
        };
        read().map_err(|error| error.in_file(description))
    }
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Stored {
    version: Option<u64>,
    institution: Option<String>,
    title: Option<String>,
    #[serde(rename = "abstract")]
    summary: Option<String>,
    authors: Vec<String>,
    start: Option<String>,
    end: Option<String>,
    parameters: BTreeMap<String, serde_json::Value>,
    datasets: BTreeMap<String, Stored>,
}

impl Stored {
    fn description(self) -> Result<Description, Error> {
        let date = |text: Option<String>| {
            text.filter(|text| !text.trim().is_empty())
                .map(|text| text.parse())
                .transpose()
        };
        let text = |value: serde_json::Value| {
            value
                .as_str()
                .map_or_else(|| value.to_string(), str::to_owned)
        };
        Ok(Description {
            title: self.title,
            summary: self.summary,
            authors: self.authors,
            start: date(self.start)?,
            end: date(self.end)?,
            parameters: self
                .parameters
                .into_iter()
                .map(|(name, value)| (name, text(value)))
                .collect(),
        })
    }
}

impl Description {
    pub(super) fn check(&self) -> Result<(), Error> {
        let allowed = |name: &str| {
            name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
                && name
                    .chars()
                    .all(|c| c.is_ascii_alphanumeric() || "_-.".contains(c))
        };
        if let Some((name, _)) = self.parameters.iter().find(|(name, _)| !allowed(name)) {
            return Err(Error::invalid(format!(
                "'{name}' cannot name a parameter: use letters, digits, '_', '-' and '.', a letter first"
            )));
        }
        match self.start.zip(self.end) {
            Some((start, end)) if end.date() < start.date() => Err(Error::invalid(format!(
                "the end, {end}, is before the start, {start}"
            ))),
            _ => Ok(()),
        }
    }
}
