//! Which bytes of the file are in use, to find those that are used twice.

use std::collections::BTreeMap;

use super::image::Flaw;
use crate::parse::image::tiff::{Directory, Tiff, tag};
use crate::source::{Fault, Scan};

/// What one range costs in the map, at most.
const BYTES_PER_RANGE: u64 = 40;

/// The end of each range by its start. Ranges that touch are joined, so an ordinary file needs few.
#[derive(Debug, Default)]
pub(super) struct Claims(BTreeMap<u64, u64>);

impl Claims {
    /// Takes in an image directory, its values and its pixels, and gives the first that was already in use.
    pub(super) fn add(
        &mut self,
        tiff: &Tiff,
        directory: &Directory,
        scan: &Scan,
    ) -> Result<Option<Flaw>, Fault> {
        let mut first = None;
        let mut claim = |start: u64, len: u64, what: &dyn Fn() -> String| {
            if len > 0
                && tiff.source.holds(start, len)
                && self.insert(start, start + len)
                && first.is_none()
            {
                let detail = format!(
                    "The {len} bytes of {} at offset {start} overlap other data.",
                    what()
                );
                first = Some(Flaw {
                    offset: start,
                    detail,
                });
            }
            scan.check_block(self.0.len() as u64 * BYTES_PER_RANGE, start)
        };
        if directory.offset == tiff.first_directory {
            claim(0, tiff.header_len(), &|| "the header".into())?;
        }
        let (frame_len, entry_len) = if tiff.big { (16, 20) } else { (6, 12) };
        claim(
            directory.offset,
            frame_len + entry_len * directory.entries.len() as u64,
            &|| "the directory".into(),
        )?;
        for entry in &directory.entries {
            if let Some(start) = entry.value_offset {
                claim(start, entry.value.len(), &|| tag::show(entry.tag))?;
            }
        }
        for (name, offsets, counts) in [
            ("strip", tag::STRIP_OFFSETS, tag::STRIP_BYTE_COUNTS),
            ("tile", tag::TILE_OFFSETS, tag::TILE_BYTE_COUNTS),
        ] {
            let (Some(offsets), Some(counts)) = (directory.get(offsets), directory.get(counts))
            else {
                continue;
            };
            for (index, (start, len)) in offsets.uints().zip(counts.uints()).enumerate() {
                claim(start?, len?, &|| format!("{name} {}", index + 1))?;
            }
        }
        Ok(first)
    }

    /// Says whether any of the range was there already.
    fn insert(&mut self, start: u64, end: u64) -> bool {
        let (mut from, mut to, mut overlaps) = (start, end, false);
        while let Some((&own_start, &own_end)) = self
            .0
            .range(..=end)
            .next_back()
            .filter(|(_, claimed)| **claimed >= start)
        {
            overlaps |= own_start < end && start < own_end;
            (from, to) = (from.min(own_start), to.max(own_end));
            self.0.remove(&own_start);
        }
        self.0.insert(from, to);
        overlaps
    }
}
