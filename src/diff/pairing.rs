//! Which file of the old run is which of the new.

use std::cmp::Ordering;

use super::entry::{Entry, fingerprint};
use super::figure::Figure;

/// Indexes of entries; the old one comes first.
#[derive(Clone, Copy, Debug)]
pub(super) enum Pair {
    Both(u32, u32),
    Added(u32),
    Removed(u32),
}

struct Pairing<'a> {
    old: &'a [Entry],
    new: &'a [Entry],
    is_old_paired: Vec<bool>,
    /// For each new entry, the old one.
    partners: Vec<Option<u32>>,
}

/// The files of the new run in its order, then those that only the old one has. `checksum` is the
/// index of the digest by which moved files are known.
pub(super) fn pair(old: &[Entry], new: &[Entry], checksum: Option<usize>) -> Vec<Pair> {
    let mut pairing = Pairing {
        old,
        new,
        is_old_paired: vec![false; old.len()],
        partners: vec![None; new.len()],
    };
    let digest = |entry: &Entry| entry.digests[checksum?];
    // An archive can hold several members of one name, so the content goes first.
    pairing.by(|entry| Some(fingerprint((entry.place, digest(entry)?))));
    pairing.by(|entry| Some(entry.place));
    // Of several copies, the one that has kept its name is the one that moved.
    pairing.by(|entry| Some(fingerprint((entry.name, digest(entry)?))));
    // All empty files are alike, which does not make one the other.
    pairing.by(|entry| match entry.size {
        Figure::Exact(0) => None,
        _ => digest(entry).map(u64::from),
    });

    let present = pairing
        .partners
        .into_iter()
        .zip(0..)
        .map(|(old, new)| match old {
            Some(old) => Pair::Both(old, new),
            None => Pair::Added(new),
        });
    let old = pairing.is_old_paired.into_iter().zip(0..);
    let removed = old.filter_map(|(is_paired, old)| (!is_paired).then_some(Pair::Removed(old)));
    present.chain(removed).collect()
}

impl Pairing<'_> {
    /// Pairs the entries that are still single and have the same key, in their order.
    fn by(&mut self, key: impl Fn(&Entry) -> Option<u64>) {
        let sorted = |entries: &[Entry], is_single: &dyn Fn(usize) -> bool| {
            let singles = (0..entries.len()).filter(|index| is_single(*index));
            let mut keys: Vec<_> = singles
                .filter_map(|index| Some((key(&entries[index])?, index)))
                .collect();
            keys.sort_unstable();
            keys
        };
        let old = sorted(self.old, &|index| !self.is_old_paired[index]);
        let new = sorted(self.new, &|index| self.partners[index].is_none());
        let (mut in_old, mut in_new) = (0, 0);
        while let (Some(old), Some(new)) = (old.get(in_old), new.get(in_new)) {
            match old.0.cmp(&new.0) {
                Ordering::Less => in_old += 1,
                Ordering::Greater => in_new += 1,
                Ordering::Equal => {
                    self.is_old_paired[old.1] = true;
                    self.partners[new.1] = Some(old.1 as u32);
                    (in_old, in_new) = (in_old + 1, in_new + 1);
                }
            }
        }
    }
}
