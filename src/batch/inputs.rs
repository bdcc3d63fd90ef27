//! From what the user named to single files.

use std::iter::once;
use std::path::{Component, Path, PathBuf};

use super::list::List;
use super::walk::{Entry, Walk};
use crate::Error;

#[derive(Clone, Debug)]
pub(super) enum Named {
    Path(PathBuf),
    List(PathBuf),
}

pub(super) struct Found {
    pub entry: Entry,
    /// The folders that a mirrored output has for it.
    pub folders: PathBuf,
    /// Whether it was named itself, rather than found in a folder.
    pub named: bool,
}

pub(super) type Files = Box<dyn Iterator<Item = Found> + Send>;

/// Lists are opened here, so that one that is missing stops the run before it starts.
pub(super) fn files(inputs: &[Named], recursive: bool) -> Result<Files, Error> {
    let open = |input: &Named| -> Result<Files, Error> {
        Ok(match input.clone() {
            Named::Path(path) => {
                Box::new(once(path).flat_map(move |path| expand(path, true, recursive)))
            }
            // `find` lists a folder and its files, so a listed folder is entered only on request.
            Named::List(list) => Box::new(List::open(&list)?.flat_map(move |line| match line {
                Ok(path) => expand(path, recursive, recursive),
                Err(error) => Box::new(once(Found {
                    entry: Entry::Unreadable(error),
                    folders: PathBuf::new(),
                    named: true,
                })),
            })),
        })
    };
    Ok(Box::new(
        inputs
            .iter()
            .map(open)
            .collect::<Result<Vec<_>, _>>()?
            .into_iter()
            .flatten(),
    ))
}

fn expand(path: PathBuf, enter: bool, recursive: bool) -> Files {
    if !(enter && path.is_dir()) {
        return Box::new(once(Found {
            folders: folders(&path),
            entry: Entry::File(path),
            named: true,
        }));
    }
    let entries = Walk::new(&path, recursive)
        .filter(move |entry| recursive || !matches!(entry, Entry::FolderLink(_)));
    Box::new(entries.map(move |entry| {
        let inside = if let Entry::File(file) = &entry {
            file.strip_prefix(&path).ok()
        } else {
            None
        };
        Found {
            folders: inside.map(folders).unwrap_or_default(),
            entry,
            named: false,
        }
    }))
}

/// Without root or `..`, so that it cannot lead out of the output folder.
fn folders(file: &Path) -> PathBuf {
    file.parent()
        .into_iter()
        .flat_map(Path::components)
        .filter(|part| matches!(part, Component::Normal(_)))
        .collect()
}
