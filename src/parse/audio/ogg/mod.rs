//! Ogg (RFC 3533): pages, and the logical streams that they carry.

mod packets;
mod page;

use std::collections::HashMap;

use memchr::memmem;
pub(crate) use packets::for_each_packet;
pub(crate) use page::MAGIC;
use page::{LONGEST_PAGE, Page};

use crate::source::{Fault, Reader, Scan, Source, codes};

codes! {
    NOT_A_PAGE: Malformed(Lost) "ogg.not-a-page" "Other data stands where a page should start.";
    PAGE_CUT: Malformed(Lost) "ogg.page-cut-short" "The file ends inside a page.";
    PAGE_CRC: Malformed(Lost) "ogg.page-crc" "A page does not match its checksum.";
    SEQUENCE: Malformed(Lost) "ogg.page-sequence" "Pages of a stream are missing, repeated or out of order.";
    CONTINUATION: Malformed(Lost) "ogg.packet-broken" "A packet that spans pages lacks its start or its end.";
    NO_START: Malformed(Lost) "ogg.stream-not-started" "A page comes before the first page of its stream, or after the last.";
    LATE_START: Invalid(Rule) "ogg.stream-starts-late" "A stream starts twice, or starts while other streams are already playing.";
    NO_END: Malformed(Lost) "ogg.stream-not-ended" "A stream has no last page: the file is cut short.";
    GRANULE: Invalid(Rule) "ogg.position-decreases" "A page states an earlier time than the page before it.";
    TRAILING: Warning "ogg.trailing-bytes" "Bytes that are not pages follow the end of the last stream.";
}

/// No codec needs more header packets than this to be described.
const HEADERS_KEPT: usize = 3;
/// A comment packet can hold pictures; its texts come first.
pub(crate) const HEADER_BYTES_KEPT: usize = 64 << 10;
/// The first packets of Theora, Dirac, VP8, Daala, uncompressed video and the OGM wrapper.
const VIDEO_MAGICS: [&[u8]; 6] = [
    b"\x80theora",
    b"BBCD\0",
    b"OVP80",
    b"\x80daala",
    b"UVS     ",
    b"\x01video\0",
];

/// The first packets of the streams that start the file. They name the codecs.
pub(crate) fn first_packets(mut head: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let page = Page::parse(head).filter(|page| page.first)?;
        head = &head[page.len()..];
        Some(page.pieces().next()?.0)
    })
}

/// Whether one of the streams that start the file is video.
pub(crate) fn has_video(head: &[u8]) -> bool {
    first_packets(head).any(|packet| VIDEO_MAGICS.iter().any(|magic| packet.starts_with(magic)))
}

/// One logical stream.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stream {
    pub serial: u32,
    /// Where its first page lies in the file.
    pub offset: u64,
    /// Its group in a chained file, from zero. The streams of a group play together.
    pub link: usize,
    /// The starts of its first three packets; after the first group, of the first packet alone.
    pub headers: Vec<Vec<u8>>,
    /// The first granule position above zero, and the number of packets up to it.
    pub first_granule: Option<(u64, u64)>,
    pub last_granule: Option<u64>,
    /// Packets, with the headers. It is the total only when the scan validates, as is `bytes`.
    pub packets: u64,
    pub bytes: u64,
    next_sequence: u32,
    inside_packet: bool,
}

impl Stream {
    /// The start of the packet with this index; empty if it was not kept.
    pub(crate) fn header(&self, index: usize) -> &[u8] {
        self.headers.get(index).map_or(&[], Vec::as_slice)
    }

    fn check(&self, page: &Page, offset: u64, scan: &mut Scan) {
        let (serial, sequence) = (self.serial, page.sequence);
        if sequence != self.next_sequence {
            let text = format!(
                "Stream {serial} has page {sequence} where page {} should be.",
                self.next_sequence
            );
            scan.report(SEQUENCE.at(offset, text));
        } else if page.continued != self.inside_packet && page.pieces().next().is_some() {
            let text = format!(
                "Page {sequence} of stream {serial} does not continue the packet that the page before it left open, or continues one that was closed."
            );
            scan.report(CONTINUATION.at(offset, text));
        }
        if let Some((now, before)) = page
            .granule
            .zip(self.last_granule)
            .filter(|(now, before)| now < before)
        {
            let text =
                format!("The granule position of stream {serial} falls from {before} to {now}.");
            scan.report(GRANULE.at(offset, text));
        }
    }

    /// Returns the number of bytes that it has kept.
    fn add(&mut self, page: &Page) -> usize {
        let (wanted, mut kept) = (if self.link == 0 { HEADERS_KEPT } else { 1 }, 0);
        for (piece, ends) in page.pieces() {
            if self.packets < wanted as u64 {
                self.headers.resize(self.packets as usize + 1, Vec::new());
                let header = &mut self.headers[self.packets as usize];
                let part = &piece[..piece.len().min(HEADER_BYTES_KEPT - header.len())];
                header.extend_from_slice(part);
                kept += part.len();
            }
            self.bytes += piece.len() as u64;
            self.packets += u64::from(ends);
            self.inside_packet = !ends;
        }
        self.next_sequence = page.sequence.wrapping_add(1);
        self.last_granule = page.granule.or(self.last_granule);
        let position = page.granule.filter(|granule| *granule > 0);
        self.first_granule = self
            .first_granule
            .or(position.map(|granule| (granule, self.packets)));
        kept
    }
}

/// Reads the streams of a file into `streams`, so that what came before a fault is kept.
///
/// Every page is checked when the scan validates; otherwise only the first and the last pages are
/// read.
pub(crate) fn read(
    source: Source,
    scan: &mut Scan,
    streams: &mut Vec<Stream>,
) -> Result<(), Fault> {
    let mut walk = Walk {
        source,
        streams,
        open: HashMap::new(),
        link: 0,
        data_begun: false,
        held: 0,
    };
    let mut reader = source.reader_at(0);
    while reader.position() < source.len() {
        let offset = source.absolute(reader.position());
        let Some(page) = Page::parse(reader.peek(LONGEST_PAGE)?) else {
            walk.skip_junk(&mut reader, scan)?;
            continue;
        };
        let len = page.len();
        let timed = walk.page(&page, offset, scan)?;
        reader.advance(len);
        if timed && !scan.validate {
            return walk.read_last_granules();
        }
    }
    walk.report_unended(scan);
    Ok(())
}

struct Walk<'a, 'b> {
    source: Source<'a>,
    streams: &'b mut Vec<Stream>,
    /// The index of each stream that has started and not ended, by its serial number.
    open: HashMap<u32, usize>,
    link: usize,
    data_begun: bool,
    held: usize,
}

impl Walk<'_, '_> {
    /// Returns whether the page has a position in time, which shows that all headers have passed.
    fn page(&mut self, page: &Page, offset: u64, scan: &mut Scan) -> Result<bool, Fault> {
        let known = self.open.get(&page.serial).copied();
        if !page.is_intact() {
            let text = format!(
                "Page {} of stream {} does not match its CRC: it is damaged.",
                page.sequence, page.serial
            );
            scan.report(PAGE_CRC.at(offset, text));
        } else if let Some(index) = known {
            self.streams[index].check(page, offset, scan);
        } else if !page.first {
            let text = format!(
                "A page of stream {} comes before its first page or after its last.",
                page.serial
            );
            scan.report(NO_START.at(offset, text));
        }
        if page.first {
            self.start_link(page, known.is_some(), offset, scan);
        }
        self.data_begun |= !page.first;
        let index = known.unwrap_or_else(|| {
            self.held += 2 * size_of::<Stream>();
            self.open.insert(page.serial, self.streams.len());
            self.streams.push(Stream {
                serial: page.serial,
                offset,
                link: self.link,
                ..Stream::default()
            });
            self.streams.len() - 1
        });
        self.held += self.streams[index].add(page);
        scan.check_block(self.held as u64, offset)?;
        if page.last {
            self.open.remove(&page.serial);
            if self.streams[index].inside_packet {
                scan.report(CONTINUATION.at(
                    offset,
                    format!("Stream {} ends inside a packet.", page.serial),
                ));
            }
        }
        Ok(page.granule.is_some_and(|granule| granule > 0))
    }

    fn start_link(&mut self, page: &Page, known: bool, offset: u64, scan: &mut Scan) {
        if known || (self.data_begun && !self.open.is_empty()) {
            let text = format!(
                "Stream {} starts here, while earlier streams are still running.",
                page.serial
            );
            scan.report(LATE_START.at(offset, text));
        }
        self.link += usize::from(std::mem::take(&mut self.data_begun));
    }

    /// Reports the bytes up to the next page, and moves there.
    fn skip_junk(&self, reader: &mut Reader, scan: &mut Scan) -> Result<(), Fault> {
        let start = reader.position();
        let rest = reader.peek(MAGIC.len())?;
        let cut = rest.starts_with(MAGIC) || MAGIC.starts_with(rest);
        reader.advance(1);
        let resumed = reader.find(MAGIC)?;
        let (offset, len) = (self.source.absolute(start), reader.position() - start);
        scan.report(match (resumed, cut) {
            (false, true) => PAGE_CUT.at(
                offset,
                format!("The file is cut short, {len} bytes into a page."),
            ),
            (false, false) if self.open.is_empty() && !self.streams.is_empty() => TRAILING.at(
                offset,
                format!("{len} bytes that are not Ogg pages follow the end of the last stream."),
            ),
            _ => NOT_A_PAGE.at(
                offset,
                format!("A page should start here, but {len} bytes of other data do."),
            ),
        });
        Ok(())
    }

    fn read_last_granules(&mut self) -> Result<(), Fault> {
        let tail_len = 2 * LONGEST_PAGE;
        let tail = self
            .source
            .up_to(self.source.len().saturating_sub(tail_len as u64), tail_len)?;
        for page in memmem::find_iter(&tail, MAGIC).filter_map(|start| Page::parse(&tail[start..]))
        {
            if let Some(&index) = self.open.get(&page.serial)
                && page.is_intact()
            {
                self.streams[index].last_granule =
                    page.granule.or(self.streams[index].last_granule);
            }
        }
        // A chained file ends in other streams: where these end is not known.
        let ends_here = |serial: &u32| memmem::find(&tail, &serial.to_le_bytes()).is_some();
        if !self.open.keys().any(ends_here) {
            self.streams
                .iter_mut()
                .for_each(|stream| stream.last_granule = None);
        }
        Ok(())
    }

    fn report_unended(&self, scan: &mut Scan) {
        for stream in self
            .streams
            .iter()
            .filter(|stream| self.open.contains_key(&stream.serial))
        {
            let text = format!(
                "Stream {} has no end-of-stream page: the file is cut short.",
                stream.serial
            );
            scan.report(NO_END.at(self.source.absolute(self.source.len()), text));
        }
    }
}

/// Reports what is wrong with a stream's headers, unless a limit has kept [`read`] from them.
pub(crate) fn keep_header_fault(
    headers: Result<(), Fault>,
    walked: &Result<(), Fault>,
    scan: &mut Scan,
) {
    if walked.as_ref().err().is_none_or(Fault::is_damage) {
        scan.keep(headers);
    }
}
