//! Looking up the boxes inside a box, and the fields that several headers share.

use super::{HEADER, MISSING, NOT_A_BOX};
use crate::model::DateTime;
use crate::parse::bmff::{Atom, Atoms, FourCc, show};
use crate::source::{Bytes, Fault, Scan, Source, general};

/// Far more than any real box holds; it bounds the memory of the list.
const MOST_CHILDREN: usize = 1 << 16;
const LONGEST_FIELDS: usize = 256;
/// From 1904, where these files count from, to 1970.
const EPOCH_SECONDS: u64 = 2_082_844_800;

/// Whether a code can be the type of a box.
pub(super) fn is_name(kind: FourCc) -> bool {
    kind.iter().all(|byte| matches!(byte, b' '..=b'~' | 0xa9))
}

/// Reads the fixed fields at the start of a box.
pub(super) fn fields<T>(
    body: Source,
    read: impl FnOnce(&mut Bytes) -> Result<T, Fault>,
) -> Result<T, Fault> {
    read(&mut Bytes::big(
        &body.up_to(0, LONGEST_FIELDS)?,
        body.absolute(0),
    ))
}

/// The bytes of a time in a box of this version.
pub(super) fn time_len(version: u8) -> usize {
    if version == 0 { 4 } else { 8 }
}

/// A duration, unless it is zero or all ones: unknown.
pub(super) fn duration(fields: &mut Bytes, version: u8) -> Result<Option<u64>, Fault> {
    let ticks = fields.uint(time_len(version))?;
    Ok((![0, u32::MAX.into(), u64::MAX].contains(&ticks)).then_some(ticks))
}

/// The boxes in one box.
pub(super) struct Children<'a> {
    atoms: Vec<Atom<'a>>,
    parent: (FourCc, u64),
}

impl<'a> Children<'a> {
    pub(super) fn inside(parent: &Atom<'a>, scan: &mut Scan) -> Self {
        Self::of(parent.body, parent, scan)
    }

    /// The boxes in `content`, a part of `parent`. Damage is reported and ends the list.
    pub(super) fn of(content: Source<'a>, parent: &Atom, scan: &mut Scan) -> Self {
        let mut children = Self {
            atoms: Vec::new(),
            parent: (parent.kind, parent.offset),
        };
        let listed = children.list(content);
        // That a box is cut short has been reported; so are all the boxes at its end.
        if parent.missing == 0 {
            scan.keep(listed);
        }
        children
    }

    /// As [`Self::of`], where writers leave private bytes and no reader minds.
    pub(super) fn leniently(content: Source<'a>, parent: &Atom) -> Self {
        let atoms = Atoms::new(content)
            .map_while(Result::ok)
            .filter(|atom| atom.missing == 0);
        Self {
            atoms: atoms.take(MOST_CHILDREN).collect(),
            parent: (parent.kind, parent.offset),
        }
    }

    fn list(&mut self, content: Source<'a>) -> Result<(), Fault> {
        let mut atoms = Atoms::new(content);
        loop {
            // QuickTime can end a list with a zero.
            let rest = atoms.rest();
            if matches!(rest.len(), 4 | 8) && rest.up_to(0, 8)?.iter().all(|byte| *byte == 0) {
                return Ok(());
            }
            let Some(atom) = atoms.next().transpose()? else {
                return Ok(());
            };
            if atom.kind == [0; 4] && atom.runs_to_end {
                let text = format!(
                    "Zeros stand in place of boxes inside '{}'.",
                    show(self.parent.0)
                );
                return Err(NOT_A_BOX.at(atom.offset, text));
            }
            if self.atoms.len() == MOST_CHILDREN {
                let text = format!(
                    "Not checked: '{}' holds more than {MOST_CHILDREN} boxes.",
                    show(self.parent.0)
                );
                return Err(general::UNSUPPORTED.at(atom.offset, text));
            }
            self.atoms.push(atom);
        }
    }

    pub(super) fn iter(&self) -> std::slice::Iter<'_, Atom<'a>> {
        self.atoms.iter()
    }

    pub(super) fn all(&self, kind: &'static FourCc) -> impl Iterator<Item = &Atom<'a>> {
        self.iter().filter(move |atom| atom.kind == *kind)
    }

    pub(super) fn get(&self, kind: &'static FourCc) -> Option<Atom<'a>> {
        self.all(kind).next().copied()
    }

    pub(super) fn need(&self, kind: &'static FourCc) -> Result<Atom<'a>, Fault> {
        let (parent, offset) = self.parent;
        let missing = || {
            MISSING.at(
                offset,
                format!("The '{}' box has no '{}' box.", show(parent), show(*kind)),
            )
        };
        self.get(kind).ok_or_else(missing)
    }

    /// The boxes in a required box.
    pub(super) fn enter(&self, kind: &'static FourCc, scan: &mut Scan) -> Result<Self, Fault> {
        Ok(Self::inside(&self.need(kind)?, scan))
    }
}

/// How `mvhd` and `mdhd` start.
pub(super) struct Times {
    pub created: Option<DateTime>,
    pub modified: Option<DateTime>,
    /// Ticks in a second.
    pub scale: u32,
    pub duration: Option<u64>,
}

impl Times {
    pub(super) fn read(header: &Atom, scan: &mut Scan) -> Result<Self, Fault> {
        let full = header.full()?;
        let len = time_len(full.version);
        let times = fields(full.body, |fields| {
            let (created, modified) = (date(fields.uint(len)?), date(fields.uint(len)?));
            Ok(Self {
                created,
                modified,
                scale: fields.u32()?,
                duration: duration(fields, full.version)?,
            })
        })?;
        if times.scale == 0 {
            scan.report(HEADER.at(
                header.offset,
                format!("The time scale in '{}' is zero.", show(header.kind)),
            ));
        }
        Ok(times)
    }
}

/// Some writers count from 1970; no movie of this kind was made before then.
pub(super) fn date(seconds: u64) -> Option<DateTime> {
    let since_1970 = seconds.checked_sub(EPOCH_SECONDS).unwrap_or(seconds);
    DateTime::from_unix_seconds(
        i64::try_from(since_1970)
            .ok()
            .filter(|seconds| *seconds > 0)?,
    )
}
