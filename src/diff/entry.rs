//! What is compared of one file.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::num::NonZero;

use super::figure::Figure;
use crate::{Checksum, Verdict};

/// The digits of each digest, in the order of `Checksum::ALL`.
const DIGEST_DIGITS: [usize; Checksum::ALL.len()] = [32, 40, 64, 128];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum State {
    /// The run does not say.
    #[default]
    Unknown,
    /// Sound, or not checked.
    Undamaged,
    Damaged,
    Unreadable,
}

impl From<Verdict> for State {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Damaged => Self::Damaged,
            _ => Self::Undamaged,
        }
    }
}

/// One record, as it was read.
#[derive(Default)]
pub(super) struct Record<'a> {
    pub path: &'a str,
    pub size: Figure,
    pub modified: Figure,
    /// In the order of `Checksum::ALL`.
    pub digests: [&'a str; Checksum::ALL.len()],
    pub state: State,
    /// The damage, or why the file could not be read.
    pub message: &'a str,
    pub is_member: bool,
}

/// A record in a fixed number of bytes. Its path and message wait on disk.
#[derive(Debug)]
pub(super) struct Entry {
    /// Where they are.
    pub words_at: u64,
    /// The fingerprint of the path within the collection.
    pub place: u64,
    /// The fingerprint of the last part of the path.
    pub name: u32,
    pub size: Figure,
    pub modified: Figure,
    /// The fingerprints of the digests.
    pub digests: [Option<NonZero<u64>>; Checksum::ALL.len()],
    pub state: State,
    pub is_member: bool,
}

pub(super) enum Content {
    Same,
    Differs,
    Unknown,
}

impl Entry {
    pub(super) fn new(record: &Record, words_at: u64) -> Self {
        let digest = |index: usize| {
            // A spreadsheet can take a digest for a number, and round it.
            let digits = record.digests[index];
            let is_whole = digits.len() == DIGEST_DIGITS[index]
                && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
            is_whole.then(|| NonZero::<u64>::MIN | fingerprint(digits.to_ascii_lowercase()))
        };
        Self {
            words_at,
            place: 0,
            name: fingerprint(record.path.rsplit(['/', '\\']).next()) as u32,
            size: record.size,
            modified: record.modified,
            digests: std::array::from_fn(digest),
            state: record.state,
            is_member: record.is_member,
        }
    }

    pub(super) fn has_digest(&self) -> bool {
        self.digests.iter().any(Option::is_some)
    }

    /// Every checksum that both have must agree. Without one, only a change of size shows.
    pub(super) fn compare(&self, other: &Self) -> Content {
        let digests = self.digests.iter().zip(&other.digests);
        let agreements = digests.filter_map(|(a, b)| Some((*a)? == (*b)?));
        match agreements.min() {
            Some(true) => Content::Same,
            Some(false) => Content::Differs,
            None if self.size.differs(other.size) => Content::Differs,
            None => Content::Unknown,
        }
    }
}

/// Stands for a value within one comparison.
pub(super) fn fingerprint(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
