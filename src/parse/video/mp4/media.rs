//! The media data, as the place where every sample must lie.

use std::ops::Range;

use super::track::Track;
use super::{SAMPLE_ASTRAY, SAMPLE_MISSING};
use crate::model::Depth;
use crate::parse::bmff::Atom;
use crate::parse::video::codec::FrameChecker;
use crate::source::{Fault, Scan, Source};

/// Past this many `mdat` boxes, the rest count as one.
const MOST_EXTENTS: usize = 1 << 17;

pub(super) struct Media<'a> {
    file: Source<'a>,
    pub frames: FrameChecker<'a>,
    extents: Vec<Range<u64>>,
}

impl<'a> Media<'a> {
    pub(super) fn new(file: Source<'a>) -> Self {
        Self {
            file,
            frames: FrameChecker::new(file),
            extents: Vec::new(),
        }
    }

    pub(super) fn file(&self) -> Source<'a> {
        self.file
    }

    pub(super) fn add_extent(&mut self, mdat: &Atom) {
        let merged = if self.extents.len() == MOST_EXTENTS {
            self.extents.pop()
        } else {
            None
        };
        let start = merged.map_or(mdat.body_offset(), |last| last.start);
        self.extents
            .push(start..mdat.body.absolute(mdat.body.len()));
    }

    /// Counts samples to their track, and checks them when the scan validates. Returns where they end.
    pub(super) fn place(
        &mut self,
        track: &mut Track,
        Samples {
            offset,
            count,
            len,
            described,
        }: Samples,
        scan: &mut Scan,
    ) -> Result<u64, Fault> {
        let bytes = count.saturating_mul(len);
        let end = offset.saturating_add(bytes);
        track.bytes = track.bytes.saturating_add(bytes);
        if bytes == 0 || track.is_elsewhere {
            return Ok(end);
        }
        track
            .first_sample
            .get_or_insert(offset..offset.saturating_add(len));
        if !scan.validate || track.is_lost {
            return Ok(end);
        }
        if let Some(fault) = self.misplaced(track.id, offset..end) {
            // All that follow are usually lost too, and one finding says so.
            track.is_lost = true;
            scan.report(fault);
        } else if described && let Some(framing) = track.framing {
            (0..count).try_for_each(|index| {
                self.frames.check(framing, offset + index * len, len, scan)
            })?;
        } else if !track.is_timecode() {
            scan.reached(Depth::Structure);
        }
        Ok(end)
    }

    fn misplaced(&self, track: u32, Range { start, end }: Range<u64>) -> Option<Fault> {
        let len = self.file.len();
        if end > len {
            let text = format!(
                "Track {track} has samples up to byte {end}, but the file ends at byte {len}."
            );
            return Some(SAMPLE_MISSING.at(start.min(len), text));
        }
        let around =
            self.extents[..self.extents.partition_point(|extent| extent.start <= start)].last();
        around.is_none_or(|extent| extent.end < end).then(|| {
            SAMPLE_ASTRAY.at(
                start,
                format!(
                    "Track {track} has samples at bytes {start} to {end}, outside the media data."
                ),
            )
        })
    }
}

/// Samples of one length that follow each other.
#[derive(Clone, Copy)]
pub(super) struct Samples {
    pub offset: u64,
    pub count: u64,
    pub len: u64,
    /// The track's first description, the one that was read, is theirs.
    pub described: bool,
}
