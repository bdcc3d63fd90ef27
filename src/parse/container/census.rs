//! The members of an archive: each is handed to the engine as a part, and counted by format.

use std::borrow::Cow;
use std::collections::BTreeMap;

use crate::model::{Depth, Entries, Identity, UNKNOWN_BINARY};
use crate::source::{Fault, Feed, Part, Scan, Source, Unpacked, general};

/// FITS's word, in this list alone.
const UNKNOWN: &str = "Unknown";

#[derive(Default)]
pub(crate) struct Census {
    /// Of all members, unpacked.
    pub size: u64,
    is_under_checksum: bool,
    /// Picks, by name, the members that the archive exists to carry.
    is_content: Option<fn(&str) -> bool>,
    counts: BTreeMap<Cow<'static, str>, u64>,
}

impl Census {
    /// For an archive that checks a checksum over every member.
    pub(crate) fn under_checksum() -> Self {
        Self {
            is_under_checksum: true,
            ..Self::default()
        }
    }

    /// The members that `is_content` picks by name are validated in every examination.
    pub(crate) fn always_validate(&mut self, is_content: fn(&str) -> bool) {
        self.is_content = Some(is_content);
    }

    /// A member whose bytes cannot be read, for the reason `why`.
    pub(crate) fn add_unread(&mut self, name: &str, size: u64, why: &Fault, scan: &Scan) {
        scan.list_unread(name, size, why);
        self.count(Identity::unknown(), size);
    }

    /// Notes that the archive holds data that is no member, and so is not examined.
    pub(crate) fn pass_over(&self, scan: &mut Scan) {
        scan.reached(if self.is_under_checksum {
            Depth::Checksums
        } else {
            Depth::Structure
        });
    }

    /// `size` is the stated one; `bytes` can be fewer.
    pub(crate) fn add(&mut self, name: &str, size: u64, bytes: Source, scan: &mut Scan) {
        self.add_checked(name, size, bytes, None, scan);
    }

    /// As [`Self::add`], with the fault that the archive's check of the member has found.
    pub(crate) fn add_checked(
        &mut self,
        name: &str,
        size: u64,
        bytes: Source,
        fault: Option<&Fault>,
        scan: &mut Scan,
    ) {
        if bytes.is_empty() && size > 0 {
            let cut = general::ENDS_EARLY.at(0, "The archive ends before the member's content.");
            return self.add_unread(name, size, fault.unwrap_or(&cut), scan);
        }
        let part = self.part(name).of_size(Some(size)).spoilt_by(fault);
        let report = scan.examine_part(&part, bytes);
        self.count(report.identity, size);
    }

    /// A member that is the next `most` bytes of `feed`, or all that it has. Returns how many it
    /// took.
    pub(crate) fn add_packed(
        &mut self,
        name: &str,
        stated_size: Option<u64>,
        feed: &mut dyn Feed,
        most: u64,
        scan: &mut Scan,
    ) -> Result<u64, Fault> {
        let part = self.part(name).of_size(stated_size);
        let unpacked = scan.examine_packed_part(&part, feed, most);
        self.count_unpacked(unpacked, stated_size)
    }

    /// The one file in a compressed file: all of `feed`, which begins with `start`. It is validated
    /// in every examination, but not kept for that if no tool could.
    pub(crate) fn add_sole_content(
        &mut self,
        name: &str,
        start: &[u8],
        feed: &mut dyn Feed,
        scan: &mut Scan,
    ) -> (Identity, Result<(), Fault>) {
        let mut part = self.part(name);
        if scan.has_validator(&part, start.into()) {
            part = part.always_validated();
        }
        let unpacked = scan.examine_packed_part(&part, feed, u64::MAX);
        let identity = unpacked.report.identity.clone();
        (identity, self.count_unpacked(unpacked, None).map(drop))
    }

    fn count_unpacked(
        &mut self,
        unpacked: Unpacked,
        stated_size: Option<u64>,
    ) -> Result<u64, Fault> {
        let size = stated_size.unwrap_or(unpacked.len);
        if unpacked.len == 0 && (size > 0 || unpacked.end.is_err()) {
            self.count(Identity::unknown(), size);
        } else {
            self.count(unpacked.report.identity, size);
        }
        unpacked.end.map(|()| unpacked.len)
    }

    pub(crate) fn into_entries(self) -> Entries {
        let total = self.counts.values().sum();
        let counts = self.counts.into_iter();
        let formats = counts
            .map(|(format, count)| (format.into_owned(), count))
            .collect();
        Entries { total, formats }
    }

    fn part(&self, name: &str) -> Part {
        let mut part = Part::member(name);
        if self.is_content.is_some_and(|is_content| is_content(name)) {
            part = part.always_validated();
        }
        if self.is_under_checksum {
            part.under_checksum()
        } else {
            part
        }
    }

    /// A member whose format the archive itself tells.
    pub(crate) fn count(&mut self, identity: Identity, size: u64) {
        let format = if identity.format == UNKNOWN_BINARY {
            UNKNOWN.into()
        } else {
            identity.format
        };
        *self.counts.entry(format).or_default() += 1;
        self.size = self.size.saturating_add(size);
    }
}
