//! Walks the tree of elements in the order of the file, without recursion, and checks its sizes and CRCs.

use super::ElementName;
use super::crc::RunningCrc;
use super::element::{Element, Header, LONGEST_HEADER, Master, NoHeader};
use super::schema::{Kind, Names};
use crate::source::{Fault, Reader, Scan, Source, codes};

codes! {
    CUT: Malformed(Lost) "matroska.cut-short" "An element runs past the end of the file.";
    OVERRUN: Malformed(Lost) "matroska.element-overruns" "An element runs past the end of its parent.";
    JUNK: Malformed(Lost) "matroska.not-an-element" "Other data stands where the next element should start.";
    UNSIZED: Malformed(Lost) "matroska.size-unknown" "An element that must state its size does not.";
    TRAILING: Warning "matroska.trailing-bytes" "Bytes that are not elements follow the end of the Segment.";
}

/// The CRCs of open masters follow the walk at this distance, so that their bytes are still in memory.
const CRC_LAG: u64 = 1 << 20;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Event<'a> {
    Open(Element<'a>),
    /// An element that is no master, and is all there.
    Leaf(Element<'a>),
    Close(Master<'a>),
}

impl<'a> Event<'a> {
    pub(crate) fn element(&self) -> &Element<'a> {
        match self {
            Self::Open(element) | Self::Leaf(element) | Self::Close(Master { element, .. }) => {
                element
            }
        }
    }
}

struct Open<'a> {
    master: Master<'a>,
    start: u64,
    end: u64,
    has_children: bool,
    has_crc: bool,
    /// From the first CRC-32 among its children, if that is to be checked.
    crc: Option<RunningCrc<'a>>,
}

pub(super) struct Walk<'a> {
    source: Source<'a>,
    reader: Reader<'a>,
    open: Vec<Open<'a>>,
    segment_seen: bool,
    cut_reported: bool,
    /// How far the CRCs have followed.
    crcs_at: u64,
}

impl<'a> Walk<'a> {
    pub(super) fn new(source: Source<'a>) -> Self {
        Self {
            source,
            reader: source.reader_at(0),
            open: Vec::new(),
            segment_seen: false,
            cut_reported: false,
            crcs_at: 0,
        }
    }

    /// Where the walk starts in the file.
    pub(super) fn start(&self) -> u64 {
        self.source.absolute(0)
    }

    pub(super) fn end(&self) -> u64 {
        self.source.absolute(self.source.len())
    }

    /// The masters that are open, from the root down.
    pub(super) fn path(&self) -> impl Iterator<Item = &Element<'a>> {
        self.open.iter().map(|open| &open.master.element)
    }

    /// Passes over the children of the master that has just opened, if it states its size.
    pub(super) fn skip_children(&mut self) {
        if let Some(open) = self
            .open
            .last_mut()
            .filter(|open| open.master.element.size.is_some())
        {
            open.master.intact = false;
            self.reader.set_position(open.end);
        }
    }

    /// Passes over the elements of a document whose schema is not known, up to the next header.
    pub(super) fn skip_document(&mut self, scan: &mut Scan) -> Result<(), Fault> {
        let len = self.source.len();
        while let Ok(header) = Header::parse(self.reader.peek(LONGEST_HEADER)?)
            && header.id != ElementName::Ebml.spec().id
        {
            let start = self.reader.position() + header.len as u64;
            scan.work(1, self.source.absolute(start))?;
            let end = header.size.map_or(len, |size| start + size);
            if end > len {
                self.report_cut("inside the document that follows the movie".into(), scan);
            }
            self.reader.set_position(end.min(len));
        }
        Ok(())
    }

    /// Damage is reported, and the walk goes on from the next place that can be trusted.
    pub(super) fn next(&mut self, scan: &mut Scan) -> Result<Option<Event<'a>>, Fault> {
        loop {
            let (position, end) = (
                self.reader.position(),
                self.open.last().map_or(self.source.len(), |open| open.end),
            );
            if position >= end {
                return self.close(scan);
            }
            self.follow_with_crcs(scan)?;
            scan.work(1, self.source.absolute(position))?;
            let window = self.reader.peek(LONGEST_HEADER)?;
            let header =
                Header::parse(&window[..(end - position).min(window.len() as u64) as usize]);
            let name = header
                .ok()
                .and_then(|header| ElementName::from_id(header.id));
            match (header, self.open.last().map(|open| &open.master.element)) {
                (_, Some(open))
                    if open.size.is_none()
                        && name
                            .zip(open.name)
                            .is_some_and(|(next, open)| next.ends(open)) =>
                {
                    return self.close(scan);
                }
                (_, None) if name.is_none() && self.segment_seen => {
                    let text = format!(
                        "{} bytes that are not elements follow the Segment.",
                        end - position
                    );
                    scan.report(TRAILING.at(self.source.absolute(position), text));
                    self.reader.set_position(end);
                }
                (Ok(header), _) => {
                    if let Some(event) = self.enter(header, name, end, scan)? {
                        return Ok(Some(event));
                    }
                }
                (Err(NoHeader::Short), _) if end == self.source.len() => {
                    self.report_cut(
                        format!(
                            "inside the header of an element, after {} bytes",
                            end - position
                        ),
                        scan,
                    );
                    self.reader.set_position(end);
                }
                (Err(_), open) => {
                    let place = open.map(|open| format!(" in {open}")).unwrap_or_default();
                    let text =
                        format!("An element should start here{place}, but the bytes are not one.");
                    scan.report(JUNK.at(self.source.absolute(position), text));
                    self.recover(end)?;
                }
            }
        }
    }

    fn follow_with_crcs(&mut self, scan: &mut Scan) -> Result<(), Fault> {
        let position = self.reader.position();
        if position < self.crcs_at + CRC_LAG {
            return Ok(());
        }
        self.crcs_at = position;
        let intact = self.open.iter_mut().filter(|open| open.master.intact);
        intact
            .filter_map(|open| open.crc.as_mut())
            .try_for_each(|crc| crc.advance_to(self.source.absolute(position), scan))
    }

    /// `limit` is where the parent ends.
    fn enter(
        &mut self,
        header: Header,
        name: Option<ElementName>,
        limit: u64,
        scan: &mut Scan,
    ) -> Result<Option<Event<'a>>, Fault> {
        let start = self.reader.position() + header.len as u64;
        let end = header.size.map_or(limit, |size| (start + size).min(limit));
        let parent = self.open.last();
        let element = Element {
            id: header.id,
            name,
            parent: parent.and_then(|parent| parent.master.element.name),
            offset: self.source.absolute(self.reader.position()),
            size: header.size,
            size_len: header.size_len,
            body: self.source.slice(start, end - start),
            first: parent.is_none_or(|parent| !parent.has_children),
            repeated: parent
                .zip(name)
                .is_some_and(|(parent, name)| parent.master.children.contains(name)),
        };
        let intact = self.check_size(&element, limit, scan);
        if let Some(parent) = self.open.last_mut() {
            parent.has_children = true;
            name.into_iter()
                .for_each(|name| parent.master.children.insert(name));
            if element.is(ElementName::Crc32) && !std::mem::replace(&mut parent.has_crc, true) {
                let is_checked = scan.validate && element.size == Some(4);
                parent.crc = is_checked.then(|| RunningCrc::new(parent.master.element, element));
            }
        }
        if element.kind() == Some(Kind::Master) {
            scan.check_depth(self.open.len(), element.offset)?;
            self.segment_seen |= element.is(ElementName::Segment);
            let master = Master {
                element,
                children: Names::default(),
                intact,
            };
            self.open.push(Open {
                master,
                start,
                end,
                has_children: false,
                has_crc: false,
                crc: None,
            });
            self.reader.set_position(start);
            return Ok(Some(Event::Open(element)));
        }
        if !intact {
            return self.recover(limit).map(|()| None);
        }
        self.reader.set_position(end);
        Ok(Some(Event::Leaf(element)))
    }

    /// Returns whether the element is all there.
    fn check_size(&mut self, element: &Element, limit: u64, scan: &mut Scan) -> bool {
        let present = element.body.len();
        match element.size {
            None if element.name.is_some_and(|name| name.spec().unsized_allowed) => return true,
            None => scan.report(UNSIZED.at(
                element.offset,
                format!("{element} does not state its size, as it must."),
            )),
            Some(size) if size == present => return true,
            Some(size) if limit == self.source.len() => {
                self.report_cut(
                    format!("inside {element}, after {present} of the {size} bytes that it states"),
                    scan,
                );
            }
            Some(size) => {
                let text = format!(
                    "{element} states {size} bytes, but its parent has only {present} left."
                );
                scan.report(OVERRUN.at(element.offset, text));
            }
        }
        false
    }

    fn report_cut(&mut self, place: String, scan: &mut Scan) {
        self.open
            .iter_mut()
            .for_each(|open| open.master.intact = false);
        if !std::mem::replace(&mut self.cut_reported, true) {
            scan.report(CUT.at(
                self.end(),
                format!("The file is cut short: it ends {place}."),
            ));
        }
    }

    /// Moves past bytes that cannot be followed: to the next Cluster where that may come first, or else to `limit`.
    fn recover(&mut self, limit: u64) -> Result<(), Fault> {
        let mut resume = limit;
        if let Some(Open { master, .. }) = self.open.last_mut() {
            master.intact = false;
            if master.element.is(ElementName::Segment) || master.element.size.is_none() {
                let mut search = self
                    .source
                    .slice(0, limit)
                    .reader_at(self.reader.position() + 1);
                search.find(&ElementName::Cluster.spec().id.to_be_bytes())?;
                resume = search.position();
            }
        }
        self.reader.set_position(resume);
        Ok(())
    }

    fn close(&mut self, scan: &mut Scan) -> Result<Option<Event<'a>>, Fault> {
        let Some(Open {
            mut master,
            start,
            crc,
            ..
        }) = self.open.pop()
        else {
            return Ok(None);
        };
        master.element.body = self.source.slice(start, self.reader.position() - start);
        if let (Some(crc), true) = (crc, master.intact) {
            crc.check(&master.element, scan)?;
        }
        Ok(Some(Event::Close(master)))
    }
}
