//! The tree of storages and streams ([MS-CFB] 2.6).

use std::collections::HashSet;

use super::sectors::LAST_SECTOR;
use super::{BAD_DIRECTORY, Stream};
use crate::parse::strings;
use crate::source::{Bytes, Fault, Scan};

const ENTRY_LEN: usize = 128;
const NAME_LEN: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Storage,
    Stream,
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub name: String,
    pub kind: Kind,
    pub size: u64,
    /// Where its directory entry is in the file.
    pub offset: u64,
    /// The index of the storage that holds it; `None` for the root.
    pub parent: Option<usize>,
    pub(super) start: u32,
}

impl Entry {
    /// Without the control character that marks a reserved name.
    pub(super) fn printable_name(&self) -> &str {
        self.name.trim_start_matches(char::is_control)
    }
}

/// The colours and the order of the tree are not checked: many writers ignore them, and so do
/// readers.
pub(super) fn read(
    directory: &Stream,
    wide_sizes: bool,
    scan: &mut Scan,
) -> Result<Vec<Entry>, Fault> {
    let already_damaged = scan.is_damaged();
    let (mut entries, mut seen) = (Vec::new(), HashSet::new());
    let mut pending = vec![(0, None, 0)];
    while let Some((id, parent, depth)) = pending.pop() {
        let position = u64::from(id) * ENTRY_LEN as u64;
        let offset = directory.file_offset(position);
        scan.check_depth(depth, offset)?;
        scan.check_block((entries.len() * ENTRY_LEN) as u64, offset)?;
        let record = if seen.insert(id) {
            directory.source().array::<ENTRY_LEN>(position).ok()
        } else {
            None
        };
        let Some((mut entry, [left, right, child])) =
            record.and_then(|record| parse(&record, parent, offset))
        else {
            if !already_damaged {
                let text = format!(
                    "Entry {id} of the directory is missing, corrupt or linked twice: streams are lost."
                );
                scan.report(BAD_DIRECTORY.at(offset, text));
            }
            continue;
        };
        if !wide_sizes {
            entry.size &= u64::from(u32::MAX);
        }
        let siblings = parent
            .map(|_| [(right, parent, depth), (left, parent, depth)])
            .into_iter()
            .flatten();
        let below =
            (entry.kind == Kind::Storage).then_some((child, Some(entries.len()), depth + 1));
        pending.extend(siblings.chain(below).filter(|(id, ..)| *id <= LAST_SECTOR));
        entries.push(entry);
    }
    Ok(entries)
}

/// The entry, with its left and right siblings and its child.
fn parse(record: &[u8], parent: Option<usize>, offset: u64) -> Option<(Entry, [u32; 3])> {
    const STORAGE: u8 = 1;
    const STREAM: u8 = 2;
    const ROOT: u8 = 5;
    let mut bytes = Bytes::little(record, offset);
    let (name, name_len) = (bytes.take(NAME_LEN).ok()?, bytes.u16().ok()?);
    let name = strings::terminated(
        &name[..NAME_LEN.min(usize::from(name_len & !1))],
        encoding_rs::UTF_16LE,
    );
    let kind = match (bytes.u8().ok()?, parent) {
        (ROOT | STORAGE, _) => Kind::Storage,
        (STREAM, Some(_)) => Kind::Stream,
        _ => return None,
    };
    let _colour = bytes.u8().ok()?;
    let links = [bytes.u32().ok()?, bytes.u32().ok()?, bytes.u32().ok()?];
    let _class_state_and_times = bytes.take(36).ok()?;
    Some((
        Entry {
            name,
            kind,
            offset,
            parent,
            start: bytes.u32().ok()?,
            size: bytes.u64().ok()?,
        },
        links,
    ))
}
