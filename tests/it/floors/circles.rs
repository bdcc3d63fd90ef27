//! Under `src/conformance`, the modules of one folder do not import one another in a circle.
//!
//! A subfolder counts as one module, and a name that `mod.rs` passes on counts for the module that
//! defines it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use super::sources;

/// Each module, as its path without `.rs`, with the modules beside it that it imports.
type Imports = BTreeMap<PathBuf, BTreeSet<PathBuf>>;

/// A file without its comments and unit tests.
fn code(path: &Path) -> String {
    let source = fs::read_to_string(path).unwrap_or_default();
    let lines = source.split("#[cfg(test)]").next().unwrap().lines();
    Vec::from_iter(lines.filter(|line| !line.trim_start().starts_with("//"))).join(" ")
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_')
        .filter(|word| !word.is_empty())
}

/// The module of `folder` that a name is, or comes from.
fn module_of(folder: &Path, name: &str) -> Option<PathBuf> {
    let module = |name: &str| {
        let path = folder.join(name);
        let is_listed =
            |entry: std::io::Result<fs::DirEntry>| entry.unwrap().path().with_extension("") == path;
        fs::read_dir(folder).unwrap().any(is_listed).then_some(path)
    };
    module(name).or_else(|| {
        let front = code(&folder.join("mod.rs"));
        let mut statements = front
            .split("use ")
            .skip(1)
            .filter_map(|rest| rest.split(';').next());
        statements.find_map(|statement| {
            let mut path = words(statement);
            let first = path.next()?;
            path.any(|word| word == name).then(|| module(first))?
        })
    })
}

/// Every path in `code` that starts with `super` or at `root`: the folder that it leads to, and the rest.
fn paths<'a>(code: &'a str, module: &Path, root: &Path) -> Vec<(PathBuf, &'a str)> {
    let mut found = Vec::new();
    for (start, _) in code.match_indices("super::") {
        if code[..start].ends_with("::") {
            continue;
        }
        let (mut folder, mut rest) = (module, &code[start..]);
        while let Some(after) = rest.strip_prefix("super::") {
            (folder, rest) = (folder.parent().unwrap(), after);
        }
        found.push((folder.to_owned(), rest));
    }
    for mut rest in code.split("crate::conformance::").skip(1) {
        let mut folder = root.to_owned();
        while let Some((name, after)) = rest.split_once("::")
            && folder.join(name).is_dir()
            && module.starts_with(folder.join(name))
        {
            folder.push(name);
            rest = after;
        }
        found.push((folder, rest));
    }
    found
}

fn imports(root: &Path) -> Imports {
    let mut imports = Imports::new();
    for file in sources(root) {
        let module = if file.ends_with("mod.rs") {
            file.parent().unwrap().to_owned()
        } else {
            file.with_extension("")
        };
        for (folder, rest) in paths(&code(&file), &module, root) {
            let Some(importer) = module
                .ancestors()
                .find(|path| path.parent() == Some(&folder))
            else {
                continue;
            };
            let names = match rest.strip_prefix('{') {
                Some(list) => Vec::from_iter(list.split(';').next().unwrap().split(',')),
                None => vec![rest],
            };
            let imported = names
                .iter()
                .filter_map(|name| module_of(&folder, words(name).next()?));
            imports
                .entry(importer.to_owned())
                .or_default()
                .extend(imported.filter(|other| other != importer));
        }
    }
    imports
}

/// What is left when the modules that begin or end a chain of imports are taken away, again and again.
fn circles(root: &Path) -> Imports {
    let mut left = imports(root);
    loop {
        let before = left.clone();
        left.retain(|module, imported| {
            imported.retain(|other| before.contains_key(other));
            !imported.is_empty() && before.values().any(|others| others.contains(module))
        });
        if left == before {
            return left;
        }
    }
}

#[test]
fn conformance_has_no_circle_of_imports() {
    let found = circles(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src/conformance"));
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn a_circle_is_found_through_a_subfolder_and_a_name_that_is_passed_on() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path();
    fs::create_dir(root.join("b")).unwrap();
    for (name, code) in [
        ("mod.rs", "pub use a::{First, Second};"),
        ("a.rs", "fn f() { super::b::g() }"),
        ("b/inner.rs", "use crate::conformance::c::Third;"),
        ("c.rs", "use super::{\n    Second,\n    d,\n};"),
        ("d.rs", "// use super::c;"),
    ] {
        fs::write(root.join(name), code).unwrap();
    }
    assert_eq!(
        Vec::from_iter(circles(root).into_keys()),
        ["a", "b", "c"].map(|name| root.join(name))
    );
    fs::write(root.join("c.rs"), "use super::d;").unwrap();
    assert!(circles(root).is_empty());
}
