//! The settings from which a [`Fits`] is made.

use std::num::NonZero;
use std::sync::Arc;

use super::{
    Engine, Extensions, Fits, Options, Registered, Replacement, Selection, ValueMap, schemas,
};
use crate::consolidate::Rules;
use crate::model::{Checksum, ToolId};
use crate::source::Limits;
use crate::tool::Tool;
use crate::tools::file_info::{self, FileInformation};
use crate::tools::{self, pronom};
use crate::{Error, VERSION};

/// Settings for a [`Fits`]. A later call overrides an earlier one.
#[must_use]
pub struct Builder {
    pub(super) identification: pronom::Settings,
    pub(super) schemas: schemas::Settings,
    pub(crate) selection: Selection,
    added: Vec<Box<dyn Tool>>,
    checksum_exclusions: Vec<String>,
    options: Options,
}

impl Default for Builder {
    fn default() -> Self {
        let options = Options {
            rules: Rules::default(),
            limits: Limits::default(),
            checksums: vec![Checksum::Md5],
            value_map: ValueMap::default(),
            validate: true,
            deep: false,
            timeout: None,
            display_tool_output: false,
            validate_tool_output: false,
            statistics: true,
            legacy_tool_names: false,
            max_threads: None,
            warnings: Vec::new(),
        };
        let (identification, selection) = Default::default();
        Self {
            identification,
            schemas: schemas::Settings::default(),
            selection,
            added: Vec::new(),
            checksum_exclusions: Vec::new(),
            options,
        }
    }
}

impl Builder {
    /// Adds a tool. Added tools take precedence over the built-in ones, in the order of adding.
    pub fn tool(mut self, tool: impl Tool + 'static) -> Self {
        self.added.push(Box::new(tool));
        self
    }

    /// Gives these tools precedence, in this order, over all others. [`Fits::tools`] lists the names.
    pub fn tool_order(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.selection.order = names.into_iter().map(Into::into).collect();
        self
    }

    /// Offers a tool only files with an extension in `include`, unless that is empty, and none in `exclude`.
    pub fn tool_extensions(mut self, name: &str, include: &[&str], exclude: &[&str]) -> Self {
        let extensions = Extensions {
            include: Extensions::normal(include),
            exclude: Extensions::normal(exclude),
        };
        self.selection
            .extensions
            .push((name.to_owned(), vec![extensions]));
        self
    }

    /// Turns a tool off.
    pub fn without_tool(mut self, name: &str) -> Self {
        self.selection
            .extensions
            .push((name.to_owned(), Vec::new()));
        self
    }

    /// The digests to compute, all in one pass. The default is MD5.
    pub fn checksums(mut self, algorithms: impl IntoIterator<Item = Checksum>) -> Self {
        self.options.checksums = algorithms.into_iter().collect();
        self.options.checksums.sort();
        self.options.checksums.dedup();
        self
    }

    /// Files with these extensions get no digest.
    pub fn checksum_exclusions(
        mut self,
        extensions: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Self {
        self.checksum_exclusions = Extensions::normal(extensions);
        self
    }

    /// Whether to run the checks that read a whole file. Without them no file is called valid.
    pub fn validate(mut self, validate: bool) -> Self {
        self.options.validate = validate;
        self
    }

    /// Whether to decode all that there is a decoder for, and to validate the members of archives.
    ///
    /// It finds damage that the structure does not show, and takes many times as long.
    pub fn deep(mut self, deep: bool) -> Self {
        self.options.deep = deep;
        self
    }

    /// The time that each file may take. A file that needs more is "not checked".
    pub fn timeout(mut self, timeout: std::time::Duration) -> Self {
        self.options.timeout = Some(timeout);
        self
    }

    /// The bounds on what one file can demand.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.options.limits = limits;
        self
    }

    /// Whether to show every value when tools disagree, as by default, or only the first.
    pub fn report_conflicts(mut self, report: bool) -> Self {
        self.options.rules.report_conflicts = report;
        self
    }

    /// Whether to drop the output of tools that named a more general format than the first identity.
    pub fn consolidate_first_identity(mut self, only_first: bool) -> Self {
        self.options.rules.first_identity_only = only_first;
        self
    }

    /// Places `format` in the format tree as a more specific case of `parent`.
    pub fn format_branch(mut self, parent: &str, format: &str) -> Self {
        self.options.rules.tree.place(format, parent);
        self
    }

    /// Whether to show, under `toolOutput`, all that each tool said before consolidation.
    pub fn display_tool_output(mut self, display: bool) -> Self {
        self.options.display_tool_output = display;
        self
    }

    /// Whether to count a tool as failed when its output, written as XML, cannot be read back.
    pub fn validate_tool_output(mut self, validate: bool) -> Self {
        self.options.validate_tool_output = validate;
        self
    }

    /// Whether the report has a `statistics` section, as by default.
    pub fn statistics(mut self, statistics: bool) -> Self {
        self.options.statistics = statistics;
        self
    }

    /// Whether to give the `toolname` `Exiftool` to the four values that Samvera reads under no other.
    pub fn legacy_tool_names(mut self, legacy: bool) -> Self {
        self.options.legacy_tool_names = legacy;
        self
    }

    /// The most files that a batch or a server examines at once, unless it is given a number of its own.
    pub fn max_threads(mut self, threads: NonZero<usize>) -> Self {
        self.options.max_threads = Some(threads);
        self
    }

    pub(crate) fn replace_values(mut self, replacements: Vec<Replacement>) -> Self {
        self.options.value_map = ValueMap(replacements);
        self
    }

    pub(crate) fn warn(mut self, warning: String) -> Self {
        if !self.options.warnings.contains(&warning) {
            self.options.warnings.push(warning);
        }
        self
    }

    /// Loads the files that the settings name, and makes the tools.
    pub fn build(self) -> Result<Fits, Error> {
        let Self {
            identification,
            schemas,
            selection,
            added,
            checksum_exclusions,
            options,
        } = self;
        let added_count = added.len();
        let register = |id: ToolId, tool| Registered {
            extensions: selection.extensions_of(id.name()),
            id,
            tool,
            format_tool: None,
        };
        let named = |tool: Box<dyn Tool>| {
            register(
                ToolId::new(tool.name().to_owned(), tool.version().to_owned()),
                tool,
            )
        };

        // A report repeats these names often, so those of our own tools are never copied.
        let built_in = |name: &'static str, tool| register(ToolId::new(name, VERSION), tool);

        let mut tools: Vec<_> = added.into_iter().map(named).collect();
        let identifiers = tools::identifiers(&identification)?;
        tools.extend(identifiers.map(|(name, tool)| built_in(name, tool)));
        tools.extend(tools::format_tools().map(|tool| Registered {
            format_tool: Some(tool),
            ..built_in(tool.name, Box::new(*tool))
        }));
        tools.push(built_in(
            file_info::NAME,
            Box::new(FileInformation {
                checksums: options.checksums.clone(),
                checksum_exclusions,
            }),
        ));

        let count = |name: &str| tools.iter().filter(|tool| tool.id.name() == name).count();
        if let Some(unknown) = selection.names().find(|name| count(name) == 0) {
            return Err(Error::invalid(format!(
                "there is no tool named '{unknown}'"
            )));
        }
        if let Some(twin) = tools[..added_count]
            .iter()
            .find(|tool| count(tool.id.name()) > 1)
        {
            return Err(Error::invalid(format!(
                "two tools are named '{}'",
                twin.id.name()
            )));
        }
        let mut precedence: Vec<_> = (0..tools.len()).collect();
        precedence.sort_by_key(|&index| selection.rank(tools[index].id.name()));
        Ok(Fits {
            deadline: None,
            cancellation: None,
            engine: Arc::new(Engine {
                tools,
                precedence,
                library: schemas.open()?,
                mostly_searched: identification.mostly_searched(),
                options,
            }),
        })
    }
}

impl std::fmt::Debug for Builder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Builder")
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
