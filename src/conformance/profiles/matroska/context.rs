//! What the rules remember of the elements before the one in hand.

use std::collections::BTreeSet;

use crate::parse::video::matroska::parser::Seek;
use crate::parse::video::matroska::{Element, ElementName, Event, Parser};
use crate::source::{Fault, Scan, Source};

/// What one position costs in a set, at most.
const BYTES_PER_POSITION: u64 = 32;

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
            Event::Open(element) => self.open(element),
            Event::Leaf(element) => match (element.name, self.chapters.last_mut()) {
                (Some(ElementName::ChapterTimeStart), Some(chapter)) => {
                    chapter.start = element.unsigned()?
                }
                (Some(ElementName::ChapterTimeEnd), Some(chapter)) => {
                    chapter.end = element.unsigned()?
                }
                _ => {}
            },
            Event::Close(master) => self.close(&master.element, parser.seek),
        }
        scan.check_block(
            self.listed.len() as u64 * BYTES_PER_POSITION,
            event.element().offset,
        )
    }

    fn open(&mut self, element: &Element) {
        match element.name {
            Some(ElementName::Segment) => *self = Self::default(),
            Some(ElementName::SeekHead) => self.seek_heads += 1,
            Some(ElementName::ChapterAtom) => self.chapters.push(Chapter::default()),
            _ => self.content_begun |= element.parent == Some(ElementName::Segment),
        }
        self.cluster_seen |= element.is(ElementName::Cluster);
    }

    fn close(&mut self, element: &Element<'a>, seek: Seek) {
        match element.name {
            Some(ElementName::Seek) if !seek.names(ElementName::Cluster) => {
                self.listed.extend(seek.position)
            }
            Some(ElementName::ChapterAtom) => drop(self.chapters.pop()),
            Some(name) if name.spec().recurring && self.original(name).is_none() => {
                self.originals.push((name, element.body))
            }
            _ => {}
        }
    }

    pub(super) fn original(&self, name: ElementName) -> Option<Source<'a>> {
        self.originals
            .iter()
            .find(|(known, _)| *known == name)
            .map(|(_, data)| *data)
    }
}
