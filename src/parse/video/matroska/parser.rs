//! Follows a walk with what Matroska means by it: tracks, blocks, and the indexes that point at them.

use super::walk::Walk;
use super::{Block, Document, Element, ElementName, Event, Master, Track};
use crate::model::Depth;
use crate::parse::video::{check_stream_count, ffv1};
use crate::source::{Fault, Scan, Source, codes, general};

codes! {
    NO_HEADER: Malformed(Lost) "matroska.no-header" "The file does not start with the EBML header of Matroska or WebM.";
    SEGMENT: Malformed(Lost) "matroska.segment-count" "An EBML header is followed by no Segment, or by more than one.";
    MISPLACED: Invalid(Rule) "matroska.element-misplaced" "An element stands in a parent that cannot hold it.";
    ALIEN: Invalid(Lost) "matroska.element-hides-data" "An element that Matroska does not define stands among the frames. Players skip whatever it holds.";
    UNKNOWN: Warning "matroska.element-unknown" "An element is not one that Matroska defines; readers skip it.";
    ESSENTIAL_MISSING: Invalid(Lost) "matroska.essential-element-missing" "An element without which the file cannot be played is missing.";
    MISSING: Warning "matroska.element-missing" "A mandatory element that players can do without is missing.";
    TRACK_TWICE: Invalid(Lost) "matroska.track-number-repeated" "Two tracks have the same number.";
    NO_TRACK: Invalid(Lost) "matroska.block-without-track" "A block belongs to a track that is not declared.";
    SEEK: Warning "matroska.seek-target" "A seek entry does not point at the element that it names.";
    CUE: Invalid(Rule) "matroska.cue-target" "An entry of the index for seeking (a cue) does not point at a Cluster of frames.";
    BEYOND: Malformed(Lost) "matroska.index-past-end" "A seek entry or a cue points past the end of the Segment.";
    OTHER_DOCUMENT: Info "matroska.other-document" "A document of another type, such as the reversibility data of RAWcooked, follows the movie. Only its length is checked.";
    OPEN_ENDED: Info "matroska.size-not-stated" "The Segment does not state its size, so a cut between two elements cannot be seen.";
}

/// The mandatory elements that no player can do without.
const ESSENTIAL: [ElementName; 9] = [
    ElementName::DocType,
    ElementName::Info,
    ElementName::TrackNumber,
    ElementName::TrackType,
    ElementName::CodecID,
    ElementName::PixelWidth,
    ElementName::PixelHeight,
    ElementName::Timestamp,
    ElementName::Block,
];
/// What describes the Segment, and may lie behind its clusters.
const DESCRIPTIONS: [ElementName; 3] = [ElementName::Info, ElementName::Tracks, ElementName::Tags];

/// A seek entry.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Seek {
    pub id: Option<u64>,
    pub position: Option<u64>,
}

impl Seek {
    pub(crate) fn names(&self, name: ElementName) -> bool {
        self.id == Some(name.spec().id.into())
    }
}

/// Yields the events of a walk, after taking each into the document.
pub(crate) struct Parser<'a> {
    pub document: Document<'a>,
    /// The block that the last event was, if it was one that could be read.
    pub block: Option<Block<'a>>,
    /// The seek entry in hand.
    pub seek: Seek,
    /// The first document of a file that has gone on to another.
    first: Option<Document<'a>>,
    walk: Walk<'a>,
    depth: ffv1::Depth,
    state: State<'a>,
}

/// What is forgotten at the end of a document.
#[derive(Default)]
struct State<'a> {
    track: Option<Track<'a>>,
    tracks_read: bool,
    cluster_time: i64,
    /// Where the first seek entries place each of [`DESCRIPTIONS`].
    listed: [Option<u64>; DESCRIPTIONS.len()],
    second_seek_head: Option<u64>,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(source: Source<'a>, depth: ffv1::Depth) -> Self {
        let (document, seek, walk, state) = (
            Document::default(),
            Seek::default(),
            Walk::new(source),
            State::default(),
        );
        Self {
            document,
            block: None,
            seek,
            first: None,
            walk,
            depth,
            state,
        }
    }

    /// The masters that are open, from the root down.
    pub(crate) fn path(&self) -> impl Iterator<Item = &Element<'a>> {
        self.walk.path()
    }

    pub(super) fn into_first_document(self) -> Document<'a> {
        self.first.unwrap_or(self.document)
    }

    pub(crate) fn next(&mut self, scan: &mut Scan) -> Result<Option<Event<'a>>, Fault> {
        self.block = None;
        let event = self.walk.next(scan)?;
        match &event {
            Some(Event::Open(element) | Event::Leaf(element)) => self.meet(element, scan)?,
            Some(Event::Close(master)) => self.close(master, scan)?,
            None => self.end_document(self.walk.end(), scan),
        }
        Ok(event)
    }

    fn meet(&mut self, element: &Element<'a>, scan: &mut Scan) -> Result<(), Fault> {
        let place = || {
            element.parent.map_or_else(
                || "outside the Segment".into(),
                |parent| format!("in {parent}"),
            )
        };
        let Some(name) = element.name else {
            let code = match element.parent {
                _ if self.document.header.is_open_ended() => &general::UNSUPPORTED,
                None | Some(ElementName::Segment | ElementName::Cluster) => &ALIEN,
                _ => &UNKNOWN,
            };
            let text = format!(
                "The {element}, of {} bytes {}, is not one that RFC 9559 defines.",
                element.body.len(),
                place()
            );
            scan.report(code.at(element.offset, text));
            return Ok(());
        };
        if !name.belongs_in(element.parent) {
            scan.report(MISPLACED.at(
                element.offset,
                format!("{name} stands {}, where it does not belong.", place()),
            ));
            return Ok(());
        }
        match name {
            ElementName::Ebml if element.offset > self.walk.start() => {
                self.start_document(element.offset, scan)
            }
            ElementName::Segment => self.start_segment(element, scan),
            ElementName::SimpleBlock | ElementName::Block => self.read_block(element, scan)?,
            ElementName::Timestamp => {
                self.state.cluster_time = element.unsigned()?.unwrap_or(0).cast_signed()
            }
            ElementName::Cluster if !element.repeated => self.read_ahead(element, scan)?,
            ElementName::Seek => self.seek = Seek::default(),
            ElementName::SeekID => self.seek.id = element.unsigned()?,
            ElementName::SeekPosition => self.seek.position = element.unsigned()?,
            ElementName::CueClusterPosition => {
                self.check_target(
                    ElementName::Cluster.spec().id.into(),
                    element.unsigned()?.unwrap_or(u64::MAX),
                    element,
                    scan,
                )?;
            }
            ElementName::Cues if !scan.validate => self.walk.skip_children(),
            _ => {}
        }
        self.describe(name, element)
    }

    fn describe(&mut self, name: ElementName, element: &Element<'a>) -> Result<(), Fault> {
        match &mut self.state.track {
            Some(track) => track.apply(name, element),
            // Later copies of Tracks repeat the first.
            None if name == ElementName::TrackEntry && !self.state.tracks_read => {
                self.state.track = Some(Track::default());
                check_stream_count(self.document.tracks.len(), element.offset)
            }
            None => self.document.apply(name, element),
        }
    }

    fn close(&mut self, master: &Master<'a>, scan: &mut Scan) -> Result<(), Fault> {
        let element = &master.element;
        for child in master.missing() {
            let code = if ESSENTIAL.contains(&child) {
                &ESSENTIAL_MISSING
            } else {
                &MISSING
            };
            scan.report(code.at(
                element.offset,
                format!("{element} lacks the mandatory element {child}."),
            ));
        }
        match (element.name, self.seek) {
            (Some(ElementName::Ebml), _) if self.is_in_other_document() => {
                self.pass_other_document(element, scan)?
            }
            (Some(ElementName::TrackEntry), _) => self.end_track(element.offset, scan)?,
            (Some(ElementName::Tracks), _) => self.state.tracks_read = true,
            (Some(ElementName::Seek), seek) => self.end_seek(seek, element, scan)?,
            _ => {}
        }
        Ok(())
    }

    fn end_seek(&mut self, seek: Seek, element: &Element, scan: &mut Scan) -> Result<(), Fault> {
        let (Some(id), Some(position)) = (seek.id, seek.position) else {
            return Ok(());
        };
        if !self.check_target(id, position, element, scan)? {
            return Ok(());
        }
        if let Some(index) = DESCRIPTIONS.iter().position(|name| seek.names(*name)) {
            self.state.listed[index].get_or_insert(position);
        } else if seek.names(ElementName::SeekHead) {
            self.state.second_seek_head.get_or_insert(position);
        }
        Ok(())
    }

    /// mkvpropedit moves a full SeekHead to the end, and writes a short one that points at it.
    fn read_second_seek_head(&mut self, start: Source<'a>, scan: &mut Scan) -> Result<(), Fault> {
        let (mut walk, mut seek) = (Walk::new(start), Seek::default());
        while let (Some(Some(event)), _) = scan.aside(|scan| walk.next(scan)) {
            match event {
                Event::Leaf(id) if id.is(ElementName::SeekID) => seek.id = id.unsigned()?,
                Event::Leaf(position) if position.is(ElementName::SeekPosition) => {
                    seek.position = position.unsigned()?
                }
                Event::Close(_) if walk.path().next().is_none() => break,
                Event::Close(Master { element, .. }) => {
                    scan.aside(|scan| self.end_seek(std::mem::take(&mut seek), &element, scan));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// An EBML stream may hold documents of several types (RFC 8794, 9).
    fn is_in_other_document(&self) -> bool {
        self.first.is_some()
            && !["matroska", "webm", ""].contains(&self.document.header.doc_type.as_str())
    }

    fn pass_other_document(&mut self, header: &Element, scan: &mut Scan) -> Result<(), Fault> {
        let text = format!(
            "A document of the type '{}' follows the movie; only its length is checked.",
            self.document.header.doc_type
        );
        scan.report(OTHER_DOCUMENT.at(header.offset, text));
        scan.reached(Depth::Structure);
        self.walk.skip_document(scan)
    }

    fn start_document(&mut self, offset: u64, scan: &mut Scan) {
        self.end_document(offset, scan);
        let finished = std::mem::take(&mut self.document);
        self.first
            .get_or_insert(finished)
            .tracks
            .iter_mut()
            .for_each(|track| track.ffv1 = None);
        self.state = State::default();
    }

    fn end_document(&mut self, offset: u64, scan: &mut Scan) {
        self.document.counted = true;
        if self.document.segment.is_none() && !self.is_in_other_document() {
            scan.report(SEGMENT.at(
                offset,
                "No Segment follows the EBML header: all the content is missing.",
            ));
        }
    }

    fn start_segment(&mut self, element: &Element, scan: &mut Scan) {
        if self.document.segment.is_some() {
            scan.report(SEGMENT.at(
                element.offset,
                "A second Segment follows, without an EBML header of its own.",
            ));
        }
        if element.size.is_none() {
            let text = "The Segment does not state its size, so a cut between two of its elements would not be seen.";
            scan.report(OPEN_ENDED.at(element.offset, text));
        }
    }

    fn end_track(&mut self, offset: u64, scan: &mut Scan) -> Result<(), Fault> {
        let Some(mut track) = self.state.track.take() else {
            return Ok(());
        };
        if let Some(number) = track
            .number
            .filter(|number| self.document.track(*number).is_some())
        {
            scan.report(TRACK_TWICE.at(
                offset,
                format!("More than one track has the number {number}."),
            ));
        }
        let started = track.start(self.depth, offset, scan);
        scan.keep(started);
        self.document.tracks.push(track);
        self.check_held(offset, scan)
    }

    /// The limit on one structure in memory applies to the decoders of all tracks together.
    fn check_held(&self, offset: u64, scan: &Scan) -> Result<(), Fault> {
        let streams = self
            .document
            .tracks
            .iter()
            .filter_map(|track| track.ffv1.as_ref());
        scan.check_block(streams.map(ffv1::Stream::held).sum(), offset)
    }

    fn read_block(&mut self, element: &Element<'a>, scan: &mut Scan) -> Result<(), Fault> {
        let Some(block) = scan.keep(Block::read(element)) else {
            return Ok(());
        };
        scan.work(
            block.frame_count() + self.document.tracks.len() as u64 / 64,
            element.offset,
        )?;
        match self
            .document
            .tracks
            .iter_mut()
            .find(|track| track.number == Some(block.track))
        {
            Some(track) => {
                track.add(
                    &block,
                    self.state.cluster_time.saturating_add(block.time.into()),
                    scan,
                )?;
                if track.ffv1.is_some() {
                    self.check_held(element.offset, scan)?;
                }
            }
            None => {
                let text = format!(
                    "A block belongs to track {}, which is not declared.",
                    block.track
                );
                scan.report(NO_TRACK.at(element.offset, text));
            }
        }
        self.block = Some(block);
        Ok(())
    }

    /// Returns whether the element with this identifier starts at this position of the Segment.
    fn check_target(
        &self,
        id: u64,
        position: u64,
        pointer: &Element,
        scan: &mut Scan,
    ) -> Result<bool, Fault> {
        let Some(segment) = self.document.segment else {
            return Ok(false);
        };
        let wanted = &id.to_be_bytes()[id.leading_zeros() as usize / 8..];
        let (code, what) = match segment.up_to(position, wanted.len())? {
            found if *found == *wanted => return Ok(true),
            _ if position >= segment.len() => (&BEYOND, "past the end of the Segment"),
            _ => (
                if pointer.is(ElementName::Seek) {
                    &SEEK
                } else {
                    &CUE
                },
                "where something else stands",
            ),
        };
        let name = u32::try_from(id)
            .ok()
            .and_then(ElementName::from_id)
            .map_or_else(|| format!("0x{id:X}"), |name| name.to_string());
        scan.report(code.at(
            pointer.offset,
            format!("{pointer} places {name} at position {position}, {what}."),
        ));
        Ok(false)
    }

    /// At the first Cluster, reads the descriptions that lie further on. Their faults are left to the main walk.
    fn read_ahead(&mut self, cluster: &Element, scan: &mut Scan) -> Result<(), Fault> {
        let Some(segment) = self.document.segment else {
            return Ok(());
        };
        if let Some(position) = self.state.second_seek_head {
            self.read_second_seek_head(segment.slice(position, u64::MAX), scan)?;
        }
        let later = self
            .state
            .listed
            .into_iter()
            .flatten()
            .filter(|position| segment.absolute(*position) > cluster.offset);
        for position in later {
            let mut walk = Walk::new(segment.slice(position, u64::MAX));
            while let (Some(Some(event)), _) = scan.aside(|scan| walk.next(scan)) {
                match event {
                    Event::Open(element) | Event::Leaf(element) => {
                        element
                            .name
                            .map_or(Ok(()), |name| self.describe(name, &element))?;
                    }
                    Event::Close(Master { element, .. }) if element.is(ElementName::TrackEntry) => {
                        self.end_track(element.offset, scan)?
                    }
                    Event::Close(_) if walk.path().next().is_none() => break,
                    Event::Close(_) => {}
                }
            }
        }
        self.state.tracks_read |= !self.document.tracks.is_empty();
        Ok(())
    }
}
