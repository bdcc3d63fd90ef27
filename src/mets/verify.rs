//! Compares a folder with its METS.

use std::collections::HashSet;
use std::fmt;
use std::path::{Component, Path, PathBuf};

use percent_encoding::percent_decode_str;

use super::contents::{Contents, Member, Obstacle};
use super::read::{self, Extent};
use super::{Discrepancy, DiscrepancyKind, File};
use crate::Error;
use crate::batch::walk::path_from_bytes;
use crate::source::{FileStore, open_regular};
use crate::threads::{cores, pool};
use crate::tools::digest;

/// Every file that is missing, changed or unlisted, or could not be compared. Nothing outside `folder` is read.
pub fn verify(
    folder: impl AsRef<Path>,
    document: impl AsRef<Path>,
) -> Result<Vec<Discrepancy>, Error> {
    let contents = Contents::new(folder.as_ref(), document.as_ref())?;
    let document = read::read(document.as_ref(), Extent::Files)?;
    let left_out = document
        .left_out
        .map(|hrefs| hrefs.iter().filter_map(|href| place(href)).collect());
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
    pool::in_order(
        document.files.into_iter(),
        cores(),
        compare,
        |(difference, path)| {
            found.extend(difference.map(|(kind, detail)| Discrepancy::new(kind, &path, detail)));
            listed.insert(path);
            Ok::<(), Error>(())
        },
    )?;

    let members = contents.members(Path::new(""), true);
    found.extend(
        members.filter_map(|member| unlisted(&contents, member, &listed, left_out.as_ref())),
    );
    Ok(found)
}

/// `left_out` is what the document says was there but not listed, if it keeps such a record.
fn unlisted(
    contents: &Contents,
    member: Member,
    listed: &HashSet<PathBuf>,
    left_out: Option<&HashSet<PathBuf>>,
) -> Option<Discrepancy> {
    use DiscrepancyKind::{Unlisted, Unverified, Warning};
    Some(match member {
        Member::File(path) | Member::LeftOut(path, _) if listed.contains(&path) => return None,
        Member::File(path) => Discrepancy::new(Unlisted, path, "the document does not list it"),
        Member::LeftOut(path, obstacle) => match left_out {
            Some(known) if known.contains(&path) => return None,
            // Documents without the record list leftovers like any other file.
            None if obstacle != Obstacle::Leftover => {
                let detail = format!("it {obstacle}; the document does not say whether it is new");
                Discrepancy::new(Warning, path, detail)
            }
            _ => Discrepancy::new(Unlisted, path, format!("it {obstacle}, and has been added")),
        },
        Member::Unreadable(error) => {
            let path = contents.relative(error.path().unwrap_or(&contents.root));
            if listed.contains(&path) {
                return None;
            }
            let is_root = path.as_os_str().is_empty();
            Discrepancy::new(
                Unverified,
                if is_root { ".".into() } else { path },
                error.cause(),
            )
        }
    })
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
        .map_err(|obstacle| (obstacle.kind(), format!("it {obstacle}")))?;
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
