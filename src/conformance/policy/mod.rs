//! An institution's policy: MediaConch's rules, and PREFORMA's extensions.

mod condition;
mod embedded;
mod extension;
mod fields;
mod media_info;
mod operator;
mod reading;
mod reported;
mod rule;
mod run;
mod signature;
mod trace;
mod track_type;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use condition::Condition;
pub(super) use extension::{Extension, Interface};
use roxmltree::Node;

use super::report::{Report, guarded};
use crate::parse::xml_tree::{self, error_at};
use crate::source::Source;
use crate::{Error, Fits};

/// What a policy's reports give as their checker.
pub(super) const CHECKER: &str = "Policy";
/// How far policies can name policies, which also ends a circle of them.
const DEEPEST_REFERENCE: usize = 4;

/// The rules and extensions of a policy file. Clones share it.
///
/// A policy can name programs to run, so load only one that you trust as you would a script.
#[derive(Clone, Debug)]
pub struct Policy(Arc<Content>);

#[derive(Debug)]
struct Content {
    path: PathBuf,
    text: String,
    name: String,
    rules: Option<Condition>,
    /// In order of priority.
    extensions: Vec<Extension>,
}

/// Runs an extension on the file at a path, which its report calls by a name. Last comes the folder
/// for its reports.
type RunExtension<'a> =
    dyn Fn(&Extension, &Path, &str, Option<&Path>) -> Result<Report, Error> + 'a;

/// The file that a policy is applied to, and what the shell lends for that.
pub(super) struct Assignment<'a> {
    pub path: &'a Path,
    /// What reports call the file.
    pub name: &'a str,
    /// The last part of that name.
    pub file_name: &'a str,
    /// Where extensions that name no folder save their reports.
    pub reports: Option<&'a Path>,
    pub run_extension: &'a RunExtension<'a>,
}

impl Policy {
    /// Reads a policy. An unknown field, operator or element is an error that gives its line.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_text(xml_tree::read_text(path.as_ref())?, path.as_ref(), 0)
    }

    /// `depth` counts the policies that led to this one.
    pub(super) fn from_text(text: String, path: &Path, depth: usize) -> Result<Self, Error> {
        // As XML does, so that lines which end in a bare carriage return are counted too.
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let read = || {
            if depth > DEEPEST_REFERENCE {
                return Err(Error::invalid(format!(
                    "policies name one another more than {DEEPEST_REFERENCE} deep"
                )));
            }
            let document = xml_tree::parse(&text)?;
            let root = document.root_element();
            if !root.has_tag_name("policy") {
                return Err(error_at(
                    root,
                    format!(
                        "the root element is <{}>, not <policy>",
                        root.tag_name().name()
                    ),
                ));
            }
            let folder = std::path::absolute(path)?.with_file_name("");
            let mut extensions = Vec::new();
            for list in xml_tree::children(root, "extension") {
                expect_only(list, &["cc"], &[])?;
                for node in xml_tree::children(list, "cc") {
                    extensions.push(Extension::read(node, &folder, depth)?);
                }
            }
            extensions.sort_by_key(|extension| extension.priority);
            let rules = Condition::read_root(root)?;
            if rules.is_none() && extensions.is_empty() {
                return Err(error_at(root, "the policy has no rule and no extension"));
            }
            let file_name = path.file_name().unwrap_or_default().to_string_lossy();
            Ok((
                attribute(root, "name").unwrap_or(&file_name).to_owned(),
                rules,
                extensions,
            ))
        };
        let (name, rules, extensions) = read().map_err(|error| error.in_file(path))?;
        Ok(Self(Arc::new(Content {
            path: path.to_owned(),
            text,
            name,
            rules,
            extensions,
        })))
    }

    pub(super) fn source(&self) -> (&Path, &str) {
        (&self.0.path, &self.0.text)
    }

    pub(super) fn apply(
        &self,
        fits: &Fits,
        assignment: &Assignment,
        source: Source,
    ) -> Result<Report, Error> {
        let standard = format!("the policy '{}'", self.0.name);
        let mut report = Report::new(assignment.name, CHECKER, standard);
        guarded(&mut report, |report| {
            if let Some(rules) = &self.0.rules {
                let output = fields::examine(fits, assignment, source, &|name| rules.reads(name))?;
                let facts = fields::Facts::new(&output, assignment, source, fits.limits());
                rules.apply(&facts, report);
            }
            run::extensions(&self.0.extensions, fits, assignment, source, report)
        })?;
        Ok(report)
    }
}

/// An attribute's value, trimmed; `None` when it is empty.
fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.attribute(name)
        .map(str::trim)
        .filter(|value| !value.is_empty())
}

/// An element's own text, whole even where a comment divides it.
fn raw_text_of(node: Node) -> String {
    let texts = node.children().filter(Node::is_text);
    texts.filter_map(|child| child.text()).collect()
}

fn text_of(node: Node) -> String {
    raw_text_of(node).trim().to_owned()
}

/// A misspelt name would otherwise drop a setting in silence.
fn expect_only(node: Node, elements: &[&str], attributes: &[&str]) -> Result<(), Error> {
    expect_elements(node, elements)?;
    unknown_attribute(node, attributes).map_or(Ok(()), |cause| Err(error_at(node, cause)))
}

fn expect_elements(node: Node, known: &[&str]) -> Result<(), Error> {
    let mut elements = node.children().filter(Node::is_element);
    let Some(child) = elements.find(|child| !known.contains(&child.tag_name().name())) else {
        return Ok(());
    };
    let (parent, name) = (node.tag_name().name(), child.tag_name().name());
    let cause = format!(
        "<{parent}> cannot hold <{name}>; its elements are: {}",
        list(known)
    );
    Err(error_at(child, cause))
}

/// What is wrong with the first attribute that is not known.
fn unknown_attribute(node: Node, known: &[&str]) -> Option<String> {
    let mut attributes = node.attributes();
    let found =
        attributes.find(|found| found.namespace().is_none() && !known.contains(&found.name()))?;
    let (element, name) = (node.tag_name().name(), found.name());
    Some(format!(
        "<{element}> has no attribute '{name}'; its attributes are: {}",
        list(known)
    ))
}

fn list(names: &[&str]) -> String {
    if names.is_empty() {
        "none".to_owned()
    } else {
        names.join(", ")
    }
}

/// Looks a word up in any letter case.
fn choose<T: Copy>(node: Node, what: &str, word: &str, table: &[(&str, T)]) -> Result<T, Error> {
    let found = table
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(word))
        .map(|(_, value)| *value);
    let known = || Vec::from_iter(table.iter().map(|(name, _)| *name)).join(", ");
    found.ok_or_else(|| {
        error_at(
            node,
            format!(
                "the {what} '{word}' is not supported; use one of: {}",
                known()
            ),
        )
    })
}
