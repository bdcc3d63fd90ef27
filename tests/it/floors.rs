//! Imports follow the floors of `docs/architecture.md`.

mod circles;

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

pub fn sources(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let all = entries.flat_map(|path| {
        if path.is_dir() {
            sources(&path)
        } else {
            vec![path]
        }
    });
    all.filter(|path| path.extension().is_some_and(|extension| extension == "rs"))
        .collect()
}

#[test]
fn no_module_imports_from_a_floor_above_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let page = fs::read_to_string(root.join("docs/architecture.md")).unwrap();
    let mut floors = HashMap::from([("Fits", 4), ("Builder", 4), ("examine", 4)]);
    for cells in page
        .lines()
        .map(|line| line.split('|').map(str::trim).collect::<Vec<_>>())
    {
        if let Some(floor) = cells.get(1).and_then(|cell| cell.parse::<u8>().ok()) {
            floors.extend(
                cells[2]
                    .split(", ")
                    .map(|module| (module.trim_matches('`'), floor)),
            );
        }
    }
    for path in sources(&root.join("src"))
        .iter()
        .filter(|path| !path.ends_with("src/lib.rs"))
    {
        let module = Path::new(
            path.strip_prefix(root.join("src"))
                .unwrap()
                .iter()
                .next()
                .unwrap(),
        )
        .file_stem()
        .unwrap();
        let source = fs::read_to_string(path).unwrap();
        let code = source
            .split("#[cfg(test)]")
            .next()
            .unwrap()
            .lines()
            .filter(|line| !line.trim_start().starts_with("//"));
        for used in code.flat_map(|line| line.split("crate::").skip(1)) {
            let listed = used.strip_prefix('{').map_or(1, |_| usize::MAX);
            for name in used
                .split(|c: char| !c.is_alphanumeric() && c != '_')
                .filter(|name| !name.is_empty())
                .take(listed)
            {
                assert!(
                    floors.get(name) <= Some(&floors[module.to_str().unwrap()]),
                    "{} uses {name}",
                    path.display()
                );
            }
        }
    }
}
