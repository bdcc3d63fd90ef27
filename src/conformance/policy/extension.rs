//! One `cc` of a policy's `extension`: a further checker, and what it is for.

use std::path::{Path, PathBuf};
use std::time::Duration;

use roxmltree::Node;

use super::signature::Signature;
use super::{Policy, attribute, choose, expect_only, text_of};
use crate::Error;
use crate::conformance::address::Address;
use crate::conformance::arguments::{INPUT, POLICY, split_parameters};
use crate::conformance::info::{PDF_CHECKER, TIFF_CHECKER, VIDEO_CHECKER};
use crate::conformance::outside::{DEFAULT_TIMEOUT, read_pattern};
use crate::parse::xml_tree::{self, children, error_at};

const ELEMENTS: [&str; 16] = [
    "signature",
    "priority",
    "name",
    "description",
    "version",
    "api",
    "path",
    "exec",
    "arg",
    "configuration",
    "report",
    "style",
    "policy",
    "timeout",
    "failure-status",
    "failure-pattern",
];

#[derive(Debug)]
pub(in crate::conformance) struct Extension {
    pub name: String,
    /// Any one will do.
    pub(super) signatures: Vec<Signature>,
    /// The least comes first.
    pub priority: u32,
    pub reports: Option<PathBuf>,
    pub style: Option<PathBuf>,
    pub version: Option<String>,
    pub configuration: Option<String>,
    pub timeout: Duration,
    pub interface: Interface,
}

#[derive(Debug)]
pub(in crate::conformance) enum Interface {
    Command {
        program: String,
        folder: PathBuf,
        arguments: Vec<String>,
        policy: Option<PathBuf>,
        failure: Option<i32>,
        failure_pattern: Option<String>,
    },
    BuiltIn {
        name: String,
        policy: Option<Policy>,
    },
    Remote {
        location: String,
    },
}

#[derive(Clone, Copy)]
enum Api {
    Command,
    BuiltIn,
    Remote,
}

/// The settings of a `cc`. The specification allows most of them as an element or as an attribute of a neighbour.
struct Settings<'a, 'x>(Node<'a, 'x>);

impl Settings<'_, '_> {
    fn all(&self, name: &str) -> Vec<String> {
        let holders = [self.0].into_iter().chain(self.0.children());
        let attributes = holders
            .filter_map(|holder| attribute(holder, name))
            .map(str::to_owned);
        attributes
            .chain(children(self.0, name).map(text_of))
            .filter(|text| !text.is_empty())
            .collect()
    }

    fn one(&self, name: &str) -> Result<Option<String>, Error> {
        let mut values = self.all(name);
        if values.len() > 1 {
            Err(error_at(
                self.0,
                format!("the <cc> gives its {name} more than once"),
            ))
        } else {
            Ok(values.pop())
        }
    }

    fn number<T: std::str::FromStr>(&self, name: &str) -> Result<Option<T>, Error> {
        let read = |text: String| {
            text.parse().map_err(|_| {
                error_at(
                    self.0,
                    format!("the {name} '{text}' is not a whole number in range"),
                )
            })
        };
        self.one(name)?.map(read).transpose()
    }

    fn check_names(&self) -> Result<(), Error> {
        expect_only(self.0, &ELEMENTS, &["priority", "name"])?;
        self.0
            .children()
            .filter(Node::is_element)
            .try_for_each(|child| match child.tag_name().name() {
                "signature" | "description" => Ok(()),
                "exec" => expect_only(child, &[], &["version", "api", "arg"]),
                "report" => expect_only(child, &[], &["style"]),
                _ => expect_only(child, &[], &[]),
            })
    }

    fn interface(&self, path: String, folder: &Path, depth: usize) -> Result<Interface, Error> {
        let apis = [
            ("cli", Api::Command),
            ("built-in", Api::BuiltIn),
            ("http", Api::Remote),
        ];
        let api = choose(
            self.0,
            "api",
            self.one("api")?.as_deref().unwrap_or("cli"),
            &apis,
        )?;
        let policy = self.one("policy")?.map(|file| folder.join(file));
        let at_line = |error: Error| error_at(self.0, error);
        let arguments = self
            .all("arg")
            .iter()
            .map(|text| split_parameters(text))
            .collect::<Result<Vec<_>, _>>();
        let mut arguments = arguments.map_err(at_line)?.concat();
        let failure_pattern = self.one("failure-pattern")?;
        if let Some(pattern) = &failure_pattern {
            read_pattern(pattern).map_err(at_line)?;
        }
        match api {
            Api::Command => {
                if policy.is_some() && !arguments.iter().any(|argument| argument.contains(POLICY)) {
                    let before_input = arguments
                        .iter()
                        .position(|argument| argument == INPUT)
                        .unwrap_or(arguments.len());
                    arguments.insert(before_input, format!("--policy={POLICY}"));
                }
                let failure = self.number("failure-status")?;
                Ok(Interface::Command {
                    program: path,
                    folder: folder.to_owned(),
                    arguments,
                    policy,
                    failure,
                    failure_pattern,
                })
            }
            _ if !arguments.is_empty() => Err(error_at(self.0, "only the api cli takes arguments")),
            _ if failure_pattern.is_some() => {
                Err(error_at(self.0, "only the api cli takes a failure-pattern"))
            }
            Api::BuiltIn => {
                let load = |file: PathBuf| {
                    Policy::from_text(xml_tree::read_text(&file)?, &file, depth + 1)
                };
                let name = choose(
                    self.0,
                    "built-in checker",
                    &path,
                    &[TIFF_CHECKER, PDF_CHECKER, VIDEO_CHECKER].map(|name| (name, name)),
                )?;
                Ok(Interface::BuiltIn {
                    name: name.to_owned(),
                    policy: policy.map(load).transpose()?,
                })
            }
            Api::Remote if policy.is_some() => {
                Err(error_at(self.0, "the api http cannot take a policy"))
            }
            Api::Remote => {
                Address::parse(&path).map_err(at_line)?;
                Ok(Interface::Remote { location: path })
            }
        }
    }
}

impl Extension {
    /// Relative paths start at `folder`, the policy's own.
    pub(super) fn read(node: Node, folder: &Path, depth: usize) -> Result<Self, Error> {
        let settings = Settings(node);
        settings.check_names()?;
        let mut signatures = Vec::new();
        for signature in children(node, "signature") {
            signatures.extend(Signature::read(signature)?);
        }
        let path = settings.one("path")?.or(settings.one("exec")?);
        let path = match path {
            Some(path) if !signatures.is_empty() => path,
            _ => return Err(error_at(node, "a <cc> needs a <signature> and a <path>")),
        };
        let timeout = settings.number::<std::num::NonZeroU32>("timeout")?;
        Ok(Self {
            name: settings.one("name")?.unwrap_or_else(|| path.clone()),
            signatures,
            priority: settings.number("priority")?.unwrap_or(u32::MAX),
            reports: settings.one("report")?.map(|path| folder.join(path)),
            style: settings.one("style")?.map(|path| folder.join(path)),
            version: settings.one("version")?,
            configuration: settings.one("configuration")?,
            timeout: timeout.map_or(DEFAULT_TIMEOUT, |seconds| {
                Duration::from_secs(seconds.get().into())
            }),
            interface: settings.interface(path, folder, depth)?,
        })
    }
}
