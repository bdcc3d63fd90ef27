//! What has changed between two runs, or between a run and a folder.
//!
//! ```
//! use fits::diff::{Change, Comparison, Inventory};
//!
//! # let top = tempfile::tempdir()?;
//! # let (folder, run) = (top.path().join("letters"), top.path().join("2025.csv"));
//! # std::fs::create_dir(&folder)?;
//! # std::fs::write(folder.join("a.txt"), "Hello\n")?;
//! let fits = fits::Fits::default();
//! # fits::batch::Batch::new(&fits).input(&folder).format(fits::batch::Format::Csv).output(&run).run(|_| {})?;
//! # std::fs::write(folder.join("b.txt"), "Goodbye\n")?;
//! let (old, new) = (Inventory::read(&run)?, Inventory::examine(&fits, &folder, false)?);
//! let mut comparison = Comparison::new(old, new)?;
//! assert_eq!(comparison.count(Change::Added), 1);
//! for difference in comparison.differences() {
//!     println!("{}", difference?);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod entry;
mod figure;
mod inventory;
mod json_lines;
mod pairing;
mod roots;
mod table;
mod text;

use std::fmt;

pub use inventory::Inventory;

use crate::error::one_line;
use crate::{Checksum, Error};
use entry::{Content, Entry, State};
use pairing::Pair;

/// How a file differs. Differences are listed in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Change {
    /// The bytes differ and the date does not, as after a fault of the storage.
    SilentlyChanged,
    /// It is damaged, and was not called so before. It may have changed or moved too.
    NewlyDamaged,
    /// The new run could not read it.
    Unreadable,
    /// The bytes differ.
    Changed,
    /// Only the old run has it.
    Removed,
    /// The same bytes have another path.
    Moved,
    /// Only the new run has it.
    Added,
    /// Its two records share no checksum, so nothing shows that the bytes are the same.
    Unverified,
}

crate::model::named!(Change {
    SilentlyChanged = "silently changed",
    NewlyDamaged = "newly damaged",
    Unreadable = "unreadable",
    Changed = "changed",
    Removed = "removed",
    Moved = "moved",
    Added = "added",
    Unverified = "unverified",
});

/// One way in which one file differs. `Display` writes it as a line that is safe for a terminal.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Difference {
    /// How it differs.
    pub change: Change,
    /// Its path in the new run, or in the old one if it was removed.
    pub path: String,
    /// Where a moved file was.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub old_path: Option<String>,
    /// The damage that the new run found, or why it could not read the file.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.change {
            Change::SilentlyChanged => write!(f, "{:18}", self.change.name().to_uppercase())?,
            change => write!(f, "{change:18}")?,
        }
        if let Some(old_path) = &self.old_path {
            write!(f, "{} -> ", one_line(old_path))?;
        }
        f.write_str(&one_line(&self.path))?;
        match &self.message {
            Some(message) => write!(f, ": {}", one_line(message)),
            None => Ok(()),
        }
    }
}

/// Two inventories, with their files paired.
#[derive(Debug)]
pub struct Comparison {
    old: Inventory,
    new: Inventory,
    pairs: Vec<Pair>,
    notes: Vec<String>,
}

impl Comparison {
    /// Pairs files by their paths within the collection, and those that are left by checksum.
    pub fn new(mut old: Inventory, mut new: Inventory) -> Result<Self, Error> {
        let mut notes = [old.take_notes(), new.take_notes()].concat();
        if old.has_members() != new.has_members() {
            notes.push("only one run lists the members of archives, so they are left out".into());
            old.leave_out_members();
            new.leave_out_members();
        }
        let [old_root, new_root] = roots::find(&mut old, &mut new)?;
        if old_root != new_root {
            let (from, to) = (one_line(&old_root), one_line(&new_root));
            notes.push(format!(
                "the collection is taken to have moved from '{from}' to '{to}'"
            ));
        }
        let runs = [old.source().to_owned(), new.source().to_owned()];
        old.set_root(&old_root, &runs)?;
        new.set_root(&new_root, &runs)?;

        let (of_old, of_new) = (old.checksums(), new.checksums());
        let strongest = Checksum::ALL
            .iter()
            .rposition(|checksum| of_old.contains(checksum) && of_new.contains(checksum));
        if !old.entries.is_empty() && !new.entries.is_empty() {
            if strongest.is_none() {
                notes.push(no_common_checksum(&of_old, &of_new));
            }
            notes.extend([&old, &new].into_iter().flat_map(Inventory::shortcomings));
        }
        let pairs = pairing::pair(&old.entries, &new.entries, strongest);
        Ok(Self {
            old,
            new,
            pairs,
            notes,
        })
    }

    /// What was assumed, and what could not be compared: a line for each.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// How many files differ in this way.
    pub fn count(&self, change: Change) -> u64 {
        self.count_where(|changes| changes.contains(&Some(change)))
    }

    /// How many files have the same path and the same checksum, and no new damage.
    pub fn unchanged(&self) -> u64 {
        self.count_where(|changes| changes == [None, None])
    }

    /// Whether every file is [unchanged](Self::unchanged).
    pub fn is_same(&self) -> bool {
        self.unchanged() == self.pairs.len() as u64
    }

    /// The differences, the gravest kind first. An `Err` is that of a temporary file.
    pub fn differences(&mut self) -> impl Iterator<Item = Result<Difference, Error>> {
        let count = self.pairs.len();
        Change::ALL
            .into_iter()
            .flat_map(move |change| (0..count).map(move |index| (change, index)))
            .filter_map(|(change, index)| {
                let pair = self.pairs[index];
                let applies = self.changes(pair).contains(&Some(change));
                applies.then(|| self.describe(change, pair))
            })
    }

    fn count_where(&self, test: impl Fn([Option<Change>; 2]) -> bool) -> u64 {
        let pairs = self.pairs.iter();
        pairs.filter(|pair| test(self.changes(**pair))).count() as u64
    }

    /// What has become of the file, and whether it is newly damaged.
    fn changes(&self, pair: Pair) -> [Option<Change>; 2] {
        match pair {
            Pair::Removed(_) => [Some(Change::Removed), None],
            Pair::Added(new) if self.new.entry(new).state == State::Unreadable => {
                [Some(Change::Unreadable), None]
            }
            Pair::Added(_) => [Some(Change::Added), None],
            Pair::Both(old, new) => {
                let (old, new) = (self.old.entry(old), self.new.entry(new));
                let is_newly_damaged = new.state == State::Damaged
                    && matches!(old.state, State::Undamaged | State::Unreadable);
                [
                    change(old, new),
                    is_newly_damaged.then_some(Change::NewlyDamaged),
                ]
            }
        }
    }

    fn describe(&mut self, change: Change, pair: Pair) -> Result<Difference, Error> {
        let (path, message) = match pair {
            Pair::Removed(old) => (self.old.words(old)?.0, String::new()),
            Pair::Added(new) | Pair::Both(_, new) => self.new.words(new)?,
        };
        let old_path = match pair {
            Pair::Both(old, new) if self.old.entry(old).place != self.new.entry(new).place => {
                Some(self.old.words(old)?.0)
            }
            _ => None,
        };
        let message = (!message.is_empty()).then_some(message);
        Ok(Difference {
            change,
            path,
            old_path,
            message,
        })
    }
}

fn change(old: &Entry, new: &Entry) -> Option<Change> {
    match old.compare(new) {
        _ if new.state == State::Unreadable => Some(Change::Unreadable),
        Content::Differs if old.modified.is_same(new.modified) => Some(Change::SilentlyChanged),
        Content::Differs => Some(Change::Changed),
        Content::Same if old.place != new.place => Some(Change::Moved),
        Content::Same => None,
        // A member that can never be unpacked is covered by the checksum of its archive.
        Content::Unknown if new.is_member && !old.has_digest() && !new.has_digest() => None,
        Content::Unknown => Some(Change::Unverified),
    }
}

fn no_common_checksum(old: &[Checksum], new: &[Checksum]) -> String {
    let names = |checksums: &[Checksum]| match checksums {
        [] => "none".to_owned(),
        _ => Vec::from_iter(checksums.iter().map(|checksum| checksum.name())).join(" and "),
    };
    format!(
        "the runs have no checksum in common (the old one has {}, the new one {}), so only sizes \
        were compared, and no file can be called unchanged or moved",
        names(old),
        names(new)
    )
}
