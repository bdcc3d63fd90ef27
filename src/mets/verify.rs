//! Compares a folder with its METS.

use std::collections::HashSet;
use std::fmt;
use std::path::{Component, Path, PathBuf};

use percent_encoding::percent_decode_str;

use super::File;
use super::contents::{Contents, Member};
use super::read::{self, Extent};
use crate::Error;
use crate::batch::pool;
use crate::batch::walk::path_from_bytes;
use crate::engine::cores;
use crate::error::one_line;
use crate::source::{FileStore, open_regular};
use crate::tools::digest;

/// How a file differs from what the document says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DiscrepancyKind {
    /// It is listed, but is not in the folder.
    Missing,
    /// Its size or digest is not the one listed.
    Changed,
    /// It is in the folder, but is not listed.
    Unlisted,
    /// It could not be compared: it cannot be read, or the document has no digest for it.
    Unverified,
}

crate::model::named!(DiscrepancyKind {
    Missing = "missing",
    Changed = "changed",
    Unlisted = "unlisted",
    Unverified = "unverified",
});

/// A file that is not as the document says. It is displayed as one line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Discrepancy {
    /// How it differs.
    pub kind: DiscrepancyKind,
    /// Relative to the folder; the `href` itself where that names no place in the folder.
    pub path: PathBuf,
    /// What was found.
    pub detail: String,
}

impl fmt::Display for Discrepancy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}: {}: {}",
            self.kind,
            one_line(&self.path.to_string_lossy()),
            one_line(&self.detail)
        )
    }
}

/// Every file that is missing, changed or unlisted, or could not be compared. Nothing outside `folder` is read.
pub fn verify(
    folder: impl AsRef<Path>,
    document: impl AsRef<Path>,
) -> Result<Vec<Discrepancy>, Error> {
    let contents = Contents::new(folder.as_ref(), document.as_ref())?;
    let files = read::read(document.as_ref(), Extent::Files)?.files;
    let (mut listed, mut found) = (HashSet::new(), Vec::new());

    let compare = |file: File| match place(&file.href) {
        Some(path) => (compare(&contents, &path, &file).err(), path),
        None => (
            Some((
                DiscrepancyKind::Missing,
                format!("the location of {} is not inside the folder", file.id),
            )),
            file.href.into(),
        ),
    };
    pool::in_order(files.into_iter(), cores(), compare, |(difference, path)| {
        found.extend(difference.map(|(kind, detail)| Discrepancy {
            kind,
            path: path.clone(),
            detail,
        }));
        listed.insert(path);
        Ok::<(), Error>(())
    })?;

    found.extend(
        contents
            .members(Path::new(""), true)
            .filter_map(|member| match member {
                Member::File(path) if !listed.contains(&path) => Some(Discrepancy {
                    kind: DiscrepancyKind::Unlisted,
                    path,
                    detail: "the document does not list it".into(),
                }),
                Member::Unreadable(error) => {
                    let path = error
                        .path()
                        .and_then(|path| path.strip_prefix(&contents.root).ok())
                        .unwrap_or(Path::new("."));
                    Some(Discrepancy {
                        kind: DiscrepancyKind::Unverified,
                        path: path.to_owned(),
                        detail: error.cause().to_owned(),
                    })
                }
                _ => None,
            }),
    );
    Ok(found)
}

/// The relative path that an `href` names, unless it has another scheme than the profile's, a root or a `..`.
fn place(href: &str) -> Option<PathBuf> {
    let reference = href.strip_prefix("tardis://").unwrap_or(href);
    let has_scheme = reference
        .split('/')
        .next()
        .is_some_and(|first| first.contains(':'));
    let decoded = path_from_bytes(&percent_decode_str(reference).collect::<Vec<_>>());
    let parts = decoded
        .components()
        .filter(|part| *part != Component::CurDir);
    let inside = !has_scheme
        && parts
            .clone()
            .all(|part| matches!(part, Component::Normal(_)));
    Some(parts.collect::<PathBuf>()).filter(|path| inside && !path.as_os_str().is_empty())
}

fn compare(
    contents: &Contents,
    path: &Path,
    listed: &File,
) -> Result<(), (DiscrepancyKind, String)> {
    let unverified = |cause: &dyn fmt::Display| (DiscrepancyKind::Unverified, cause.to_string());
    let real = contents
        .resolve(path)
        .map_err(|reason| (DiscrepancyKind::Missing, format!("it {reason}")))?;
    let (file, metadata) = open_regular(&real).map_err(|error| unverified(&error))?;
    if let Some(size) = listed.size.filter(|size| *size != metadata.len()) {
        return Err((
            DiscrepancyKind::Changed,
            format!("it has {} bytes, not {size}", metadata.len()),
        ));
    }
    let (algorithm, wanted) = listed
        .checksum
        .as_ref()
        .ok_or_else(|| unverified(&"the document has no usable checksum for it"))?;
    let store = FileStore::new(file, metadata.len());
    let digest = digest::compute(store.source(), &[*algorithm])
        .map_err(|fault| unverified(&fault))?
        .concat();
    store.finish().map_err(|error| unverified(&error))?;
    if digest == *wanted {
        Ok(())
    } else {
        Err((
            DiscrepancyKind::Changed,
            format!("its {} is {digest}, not {wanted}", algorithm.label()),
        ))
    }
}
