//! OASIS XML Catalogs 1.1: tables from public identifiers and addresses to local files.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;
use roxmltree::{NS_XML_URI, Node};

use super::file_within;
use crate::Error;
use crate::parse::xml_tree::{self, error_at};

const NAMESPACE: &str = "urn:oasis:names:tc:entity:xmlns:xml:catalog";

/// Catalogues mix up system identifiers and URIs so often that both count as addresses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Key {
    Address,
    Public,
}

/// In the order in which they are tried (7.1.2).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Rule {
    Exact,
    Rewrite,
    Suffix,
    Delegate,
    Next,
}

/// The element, what it matches and how, and its attributes for the pattern and the target.
#[rustfmt::skip]
const ELEMENTS: [(&str, Key, Rule, &str, &str); 11] = [
    ("system", Key::Address, Rule::Exact, "systemId", "uri"),
    ("uri", Key::Address, Rule::Exact, "name", "uri"),
    ("public", Key::Public, Rule::Exact, "publicId", "uri"),
    ("rewriteSystem", Key::Address, Rule::Rewrite, "systemIdStartString", "rewritePrefix"),
    ("rewriteURI", Key::Address, Rule::Rewrite, "uriStartString", "rewritePrefix"),
    ("systemSuffix", Key::Address, Rule::Suffix, "systemIdSuffix", "uri"),
    ("uriSuffix", Key::Address, Rule::Suffix, "uriSuffix", "uri"),
    ("delegateSystem", Key::Address, Rule::Delegate, "systemIdStartString", "catalog"),
    ("delegateURI", Key::Address, Rule::Delegate, "uriStartString", "catalog"),
    ("delegatePublic", Key::Public, Rule::Delegate, "publicIdStartString", "catalog"),
    ("nextCatalog", Key::Address, Rule::Next, "catalog", "catalog"),
];

#[derive(Debug)]
struct Entry {
    key: Key,
    rule: Rule,
    pattern: String,
    target: PathBuf,
}

#[derive(Debug, Default)]
pub(super) struct Catalogs {
    /// Those that the user named, in order.
    given: Vec<PathBuf>,
    /// The entries of those and of all that they lead to, in the order in which they are tried.
    entries: HashMap<PathBuf, Vec<Entry>>,
    /// Where the files lie that the entries lead to.
    folders: BTreeSet<PathBuf>,
}

impl Catalogs {
    pub(super) fn load(given: &[PathBuf]) -> Result<Self, Error> {
        let mut catalogs = Self::default();
        let mut pending = Vec::new();
        for path in given {
            // A catalogue may come through a pipe, which has no real path.
            let real = path.canonicalize().unwrap_or_else(|_| path.clone());
            let entries = parse(path).map_err(|error| error.in_file(path))?;
            catalogs.given.push(real.clone());
            catalogs.add(real, entries, &mut pending);
        }
        while let Some(path) = pending.pop() {
            // A further catalogue that is not there is passed over (section 8).
            if !catalogs.entries.contains_key(&path) && path.is_file() {
                let entries = parse(&path).map_err(|error| error.in_file(&path))?;
                catalogs.add(path, entries, &mut pending);
            }
        }
        Ok(catalogs)
    }

    fn add(&mut self, path: PathBuf, mut entries: Vec<Entry>, further: &mut Vec<PathBuf>) {
        for entry in &mut entries {
            if entry.rule == Rule::Rewrite {
                self.folders.extend(entry.folder());
                continue;
            }
            let Ok(real) = entry.target.canonicalize() else {
                continue;
            };
            entry.target = real;
            match entry.rule {
                Rule::Delegate | Rule::Next => further.push(entry.target.clone()),
                _ => self
                    .folders
                    .extend(entry.target.parent().map(Path::to_owned)),
            }
        }
        entries.sort_by_key(|entry| (entry.rule, Reverse(entry.pattern.len())));
        self.entries.insert(path, entries);
    }

    pub(super) fn folders(&self) -> impl Iterator<Item = &PathBuf> {
        self.folders.iter()
    }

    /// The files that exist and are listed for an address or a public identifier, the best first.
    pub(super) fn find(&self, address: &str, public: Option<&str>) -> Vec<PathBuf> {
        let mut found = self.find_by(Key::Address, address);
        if let Some(public) = public {
            found.extend(self.find_by(Key::Public, public));
        }
        found
    }

    fn find_by(&self, key: Key, name: &str) -> Vec<PathBuf> {
        let name = normal(key, name);
        let (mut found, mut visited) = (Vec::new(), HashSet::new());
        let mut pending: Vec<_> = self.given.iter().rev().collect();
        while let Some(catalog) = pending.pop() {
            if !visited.insert(catalog) {
                continue;
            }
            let entries = self.entries.get(catalog).into_iter().flatten();
            let mut further = Vec::new();
            for entry in entries.filter(|entry| entry.matches(key, &name)) {
                match entry.rule {
                    Rule::Delegate | Rule::Next => further.push(&entry.target),
                    Rule::Rewrite => found.extend(entry.rewrite(&name)),
                    _ if entry.target.is_file() => found.push(entry.target.clone()),
                    _ => {}
                }
            }
            pending.extend(further.into_iter().rev());
        }
        found
    }
}

impl Entry {
    fn matches(&self, key: Key, name: &str) -> bool {
        match self.rule {
            Rule::Next => true,
            _ if self.key != key => false,
            Rule::Exact => name == self.pattern,
            Rule::Suffix => name.ends_with(&self.pattern),
            Rule::Rewrite | Rule::Delegate => name.starts_with(&self.pattern),
        }
    }

    /// The folder that a rewritten address must stay in.
    fn folder(&self) -> Option<PathBuf> {
        let ends_as_folder = self.target.to_string_lossy().ends_with(['/', '\\']);
        if ends_as_folder || self.target.is_dir() {
            self.target.canonicalize().ok()
        } else {
            self.target.parent()?.canonicalize().ok()
        }
    }

    fn rewrite(&self, address: &str) -> Option<PathBuf> {
        let mut path = self.target.clone().into_os_string();
        path.push(&address[self.pattern.len()..]);
        file_within(Path::new(&path), &self.folder())
    }
}

fn parse(path: &Path) -> Result<Vec<Entry>, Error> {
    let text = xml_tree::read_text(path)?;
    let document = xml_tree::parse(&text)?;
    let root = document.root_element();
    if !root.has_tag_name((NAMESPACE, "catalog")) {
        let cause = format!("not an XML catalogue: the root must be <catalog> in {NAMESPACE}");
        return Err(error_at(root, cause));
    }
    let path = std::path::absolute(path)?;
    let mut entries = Vec::new();
    for node in root.descendants() {
        let row = ELEMENTS
            .iter()
            .find(|(name, ..)| node.has_tag_name((NAMESPACE, *name)));
        let Some(&(name, key, rule, pattern, target)) = row else {
            continue;
        };
        let required = |attribute: &str| {
            let lack = || error_at(node, format!("<{name}> has no attribute {attribute}"));
            node.attribute(attribute).ok_or_else(lack)
        };
        let pattern = match rule {
            Rule::Next => String::new(),
            _ => normal(key, required(pattern)?),
        };
        // XML always gives a system identifier, so this preference turns public ones off (4.1.1).
        let preference = node.ancestors().find_map(|outer| outer.attribute("prefer"));
        if key == Key::Public && preference == Some("system") {
            continue;
        }
        let target = required(target)?;
        if let Some(target) = base(node, &path).and_then(|base| local_path(&base, target)) {
            entries.push(Entry {
                key,
                rule,
                pattern,
                target,
            });
        }
    }
    Ok(entries)
}

/// The folder from which the paths of an entry start; `None` if it is on another machine.
fn base(node: Node, catalog: &Path) -> Option<PathBuf> {
    let bases = node
        .ancestors()
        .filter_map(|outer| outer.attribute((NS_XML_URI, "base")));
    let mut folder = catalog.parent()?.to_owned();
    for base in bases.collect::<Vec<_>>().into_iter().rev() {
        folder = local_path(&folder, &base[..base.rfind('/').map_or(0, |at| at + 1)])?;
    }
    Some(folder)
}

/// A site serves the same schema by `http` and `https`, and documents name either.
fn normal(key: Key, name: &str) -> String {
    match key {
        Key::Public => name.split_whitespace().collect::<Vec<_>>().join(" "),
        Key::Address => match name.trim().strip_prefix("https://") {
            Some(rest) => format!("http://{}", decoded(rest)),
            None => decoded(name.trim()),
        },
    }
}

pub(super) fn decoded(address: &str) -> String {
    percent_decode_str(address).decode_utf8_lossy().into_owned()
}

/// The path that an address has from `folder`, unless it is that of another machine.
pub(super) fn local_path(folder: &Path, address: &str) -> Option<PathBuf> {
    let address = address.trim();
    let path = match address.split_once(':') {
        Some(("file", rest)) => rest
            .strip_prefix("//localhost")
            .or_else(|| rest.strip_prefix("//").filter(|path| path.starts_with('/')))
            .unwrap_or(rest),
        // One letter before the colon is a drive.
        Some((scheme, _)) if scheme.len() > 1 && !scheme.contains('/') => return None,
        _ => address,
    };
    let path = decoded(path);
    let path = match path.as_bytes() {
        [b'/' | b'\\', b'/' | b'\\', ..] => return None,
        [b'/', _, b':', ..] if cfg!(windows) => &path[1..],
        _ => &path,
    };
    Some(folder.join(path))
}
