//! Checks the frames in the blocks, and works out how much of the content a CRC covers.

use std::collections::HashMap;

use super::{Block, ElementName, Event, Parser, Track, describe};
use crate::model::Depth;
use crate::parse::video::codec::{self, FrameChecker, Framing};
use crate::source::{Fault, Scan, Source};

pub(super) struct Content<'a> {
    source: Source<'a>,
    frames: FrameChecker<'a>,
    /// By track number: how its frames are checked, and what was taken from the start of each.
    plans: HashMap<u64, Option<(Framing, Vec<u8>)>>,
    segment_has_crc: bool,
}

impl<'a> Content<'a> {
    pub(super) fn new(source: Source<'a>) -> Self {
        Self {
            source,
            frames: FrameChecker::new(source),
            plans: HashMap::new(),
            segment_has_crc: false,
        }
    }

    /// Takes the event that `parser` has just given.
    pub(super) fn follow(
        &mut self,
        event: &Event,
        parser: &Parser,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        use ElementName::{Attachments, BlockAdditional, Cluster, Crc32, FileData, Segment};
        let element = event.element();
        match (event, element.name, element.parent) {
            (Event::Open(_), Some(Segment), _) => *self = Self::new(self.source),
            (Event::Close(_), Some(Segment), _) => {
                self.frames.finish(scan);
                self.plans.clear();
            }
            (Event::Open(_), _, Some(Segment)) => {
                self.frames.is_under_checksum = self.segment_has_crc
            }
            (Event::Leaf(_), Some(Crc32), Some(parent @ (Segment | Cluster | Attachments)))
                if element.size == Some(4) =>
            {
                self.segment_has_crc |= parent == Segment;
                self.frames.is_under_checksum = true;
            }
            (Event::Leaf(_), Some(FileData | BlockAdditional), _) => {
                self.frames.reached(Depth::Structure, scan)
            }
            _ => {}
        }
        if let Some(block) = &parser.block
            && let Some(track) = parser.document.track(block.track)
        {
            self.check_block(block, track, scan)?;
        }
        Ok(())
    }

    fn check_block(&mut self, block: &Block, track: &Track, scan: &mut Scan) -> Result<(), Fault> {
        // The parser checks FFV1 itself, since the conformance checker needs that too.
        if let Some(stream) = &track.ffv1 {
            self.frames.reached(stream.depth_reached(), scan);
            return Ok(());
        }
        if !self.plans.contains_key(&block.track) {
            let plan = self.plan(track, scan)?;
            self.plans.insert(block.track, plan);
        }
        let Some((framing, prefix)) = &self.plans[&block.track] else {
            self.frames.reached(Depth::Structure, scan);
            return Ok(());
        };
        block
            .frames()
            .try_for_each(|frame| self.frames.check_frame(*framing, prefix, frame, scan))
    }

    fn plan(
        &mut self,
        track: &Track,
        scan: &mut Scan,
    ) -> Result<Option<(Framing, Vec<u8>)>, Fault> {
        let Some(stream) = describe::stream(track)? else {
            return Ok(None);
        };
        // The formats of Video for Windows may hold anything behind their headers, and their audio
        // is not divided into frames.
        let is_native = !track.codec_id.contains("_MS/");
        let is_aligned = is_native || track.kind == Some(super::track::VIDEO);
        let offset = track.private.map_or(0, |private| private.absolute(0));
        if is_native && scan.keep(codec::check_config(&stream, offset)).is_none() {
            return Ok(None);
        }
        // Without the parser's decoder, FFV1 has already been reported as damaged or unchecked.
        let is_readable = is_aligned
            && stream.codec != codec::Codec::Ffv1
            && (track.private.is_none() || track.plain_private().is_some());
        match describe::frame_prefix(track)? {
            Some(prefix) if is_readable => Ok(self
                .frames
                .framing(&stream, offset, scan)
                .map(|framing| (framing, prefix))),
            _ => Ok(None),
        }
    }
}
