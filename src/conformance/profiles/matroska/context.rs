//! What the rules remember of the elements before the one in hand.

use std::collections::{BTreeMap, BTreeSet};

use crate::parse::video::matroska::parser::Seek;
use crate::parse::video::matroska::{Element, ElementName, Event, Parser};
use crate::source::{Fault, Scan, Source};

/// What one position costs in a set or a map, at most.
const BYTES_PER_POSITION: u64 = 40;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Chapter {
    pub start: Option<u64>,
    pub end: Option<u64>,
}

#[derive(Debug, Default)]
pub(super) struct Context<'a> {
    /// The SeekHead elements that have opened.
    pub seek_heads: u64,
    /// A top-level master other than a SeekHead has opened.
    pub content_begun: bool,
    pub cluster_seen: bool,
    /// The positions in the Segment that seek entries give, except those of clusters.
    pub listed: BTreeSet<u64>,
    /// The top-level elements that no seek entry has given yet, by position.
    pub unlisted: BTreeMap<u64, ElementName>,
    /// The data of the SegmentUUID, and of the UUIDs in Info that name other segments.
    pub uuids: Vec<(ElementName, Source<'a>)>,
    /// The edition in hand is an ordered one.
    pub ordered: bool,
    /// The data of the first of each element that may recur.
    pub originals: Vec<(ElementName, Source<'a>)>,
    /// The chapters that are open, the innermost last.
    pub chapters: Vec<Chapter>,
}

impl<'a> Context<'a> {
    /// Takes in an event, after the rules have judged it.
    pub(super) fn note(
        &mut self,
        event: &Event<'a>,
        parser: &Parser,
        scan: &Scan,
    ) -> Result<(), Fault> {
        match event {
            Event::Open(element) => self.open(element, parser),
            Event::Leaf(element) => self.leaf(element)?,
            Event::Close(master) => self.close(&master.element, parser.seek),
        }
        scan.check_block(
            (self.listed.len() + self.unlisted.len()) as u64 * BYTES_PER_POSITION,
            event.element().offset,
        )
    }

    fn open(&mut self, element: &Element, parser: &Parser) {
        if let (Some(name), Some(segment)) = (element.name, parser.document.segment)
            && needs_seek_entry(name, element)
        {
            let position = element.offset.saturating_sub(segment.absolute(0));
            if !self.listed.contains(&position) {
                self.unlisted.insert(position, name);
            }
        }
        match element.name {
            Some(ElementName::Segment) => *self = Self::default(),
            Some(ElementName::SeekHead) => self.seek_heads += 1,
            Some(ElementName::EditionEntry) => self.ordered = false,
            Some(ElementName::ChapterAtom) => self.chapters.push(Chapter::default()),
            _ => self.content_begun |= element.parent == Some(ElementName::Segment),
        }
        self.cluster_seen |= element.is(ElementName::Cluster);
    }

    fn leaf(&mut self, element: &Element<'a>) -> Result<(), Fault> {
        use ElementName::{NextUUID, PrevUUID, SegmentUUID};
        if let Some(name @ (SegmentUUID | PrevUUID | NextUUID)) = element.name
            && self.uuid(name).is_none()
        {
            self.uuids.push((name, element.body));
        }
        match (element.name, self.chapters.last_mut()) {
            (Some(ElementName::ChapterTimeStart), Some(chapter)) => {
                chapter.start = element.unsigned()?
            }
            (Some(ElementName::ChapterTimeEnd), Some(chapter)) => {
                chapter.end = element.unsigned()?
            }
            (Some(ElementName::EditionFlagOrdered), _) => {
                self.ordered = element.unsigned()? == Some(1)
            }
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, element: &Element<'a>, seek: Seek) {
        match element.name {
            Some(ElementName::Seek) if !seek.names(ElementName::Cluster) => {
                self.listed.extend(seek.position);
                // A SeekHead that only lists itself cannot be found.
                if let Some(position) = seek.position
                    && !seek.names(ElementName::SeekHead)
                {
                    self.unlisted.remove(&position);
                }
            }
            Some(ElementName::ChapterAtom) => drop(self.chapters.pop()),
            Some(name) if name.spec().recurring && self.original(name).is_none() => {
                self.originals.push((name, element.body))
            }
            _ => {}
        }
    }

    pub(super) fn original(&self, name: ElementName) -> Option<Source<'a>> {
        data_of(name, &self.originals)
    }

    pub(super) fn uuid(&self, name: ElementName) -> Option<Source<'a>> {
        data_of(name, &self.uuids)
    }
}

fn data_of<'a>(name: ElementName, kept: &[(ElementName, Source<'a>)]) -> Option<Source<'a>> {
    kept.iter()
        .find(|(known, _)| *known == name)
        .map(|(_, data)| *data)
}

fn needs_seek_entry(name: ElementName, element: &Element) -> bool {
    match name {
        _ if element.parent != Some(ElementName::Segment) => false,
        ElementName::SeekHead => element.repeated,
        ElementName::Cluster => false,
        _ => !(name.spec().recurring && element.repeated),
    }
}
