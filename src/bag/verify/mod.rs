//! Whether a bag is complete and valid (RFC 8493, 3).

mod payload;
mod tags;

use std::collections::HashMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::inventory::Inventory;
use super::{Discrepancy, DiscrepancyKind, PAYLOAD};
use crate::Error;
use tags::TagReader;

/// A file that is no manifest at all would otherwise get a complaint for each of its lines.
const MOST_COMPLAINTS: u32 = 100;

/// All that is wrong with a bag or could not be compared. The bag is valid if there is nothing but
/// [warnings](DiscrepancyKind::Warning).
///
/// Nothing outside `folder` is read, and nothing is fetched.
pub fn verify(folder: impl AsRef<Path>) -> Result<Vec<Discrepancy>, Error> {
    let inventory = Inventory::take(folder.as_ref())?;
    let mut found = Found::default();
    for (path, cause) in &inventory.closed {
        // A tag folder matters only for those of its files that a manifest lists.
        if path.starts_with(PAYLOAD) {
            found.add(DiscrepancyKind::Unverified, path, cause);
        }
    }
    if !inventory.has_payload_folder() {
        found.add(
            DiscrepancyKind::Missing,
            PAYLOAD,
            "a bag must have this folder",
        );
    }
    if let Some(tags) = TagReader::read(&inventory, &mut found) {
        payload::compare(&inventory, &tags, &mut found)?;
    }
    Ok(found.all)
}

#[derive(Default)]
struct Found {
    all: Vec<Discrepancy>,
    complaints: HashMap<(DiscrepancyKind, String), u32>,
}

impl Found {
    fn add(&mut self, kind: DiscrepancyKind, path: impl Into<PathBuf>, detail: impl Display) {
        self.all.push(Discrepancy::new(kind, path, detail));
    }

    /// A complaint about one line of a tag file.
    fn at_line(&mut self, kind: DiscrepancyKind, file: &str, line: u64, detail: impl Display) {
        let count = self.complaints.entry((kind, file.to_owned())).or_default();
        *count = count.saturating_add(1);
        if *count <= MOST_COMPLAINTS {
            self.add(kind, file, format_args!("line {line} {detail}"));
        } else if *count == MOST_COMPLAINTS + 1 {
            self.add(kind, file, "further lines with faults are not shown");
        }
    }
}
