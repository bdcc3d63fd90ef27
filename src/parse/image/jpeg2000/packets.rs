//! Follows the packets of a tile, without decoding their data, to prove that they account for all
//! its bytes (T.800, B.9).

use super::coding::{Settings, block_style};
use super::marker;
use super::packet_header::{Band, Bits, Node, Stop, node_count};
use super::precincts::Precincts;
use crate::source::{Fault, Reader, Scan, Source, codes};

codes! {
    DATA_CORRUPT: Malformed(Lost) "j2k.data-corrupt" "The compressed data holds bytes that no encoder writes: it has been overwritten.";
    BAD_PACKET: Malformed(Lost) "j2k.bad-packet" "A packet of compressed data has a damaged header, or does not fit in its tile.";
    DATA_LEFT_OVER: Malformed(Lost) "j2k.data-left-over" "A tile holds more data than its packets account for: a sign of corruption.";
    PACKETS_OMITTED: Warning "j2k.packets-omitted" "A tile ends cleanly before its last packets, as when quality layers or resolutions were removed.";
}

/// The marker that can start a packet, with its length and number.
const SOP_LEN: usize = 6;
/// The arithmetic coder adapts to whatever repeats, so it never writes a long run of zeros. Blocks
/// of this length are looked at, since any lost sector of 512 bytes covers one.
const ZERO_BLOCK: usize = 256;
/// A code-block that a packet leaves out costs no bits: this many to a step of the work budget.
const NODES_TO_A_STEP: u64 = 8;

/// The data of a tile, which a packet at a time is taken from.
pub(super) struct Packets<'a> {
    settings: &'a Settings<'a>,
    precincts: Precincts,
    /// The tile-part that is being read, and those after it.
    part: Source<'a>,
    reader: Reader<'a>,
    later_parts: std::slice::Iter<'a, Source<'a>>,
    packed_headers: Option<Reader<'a>>,
    held_nodes: usize,
}

impl<'a> Packets<'a> {
    pub(super) fn new(
        settings: &'a Settings,
        precincts: Precincts,
        parts: &'a [Source<'a>],
        packed_headers: Option<&'a [u8]>,
    ) -> Self {
        let nothing = Source::from(&[][..]);
        Self {
            settings,
            precincts,
            part: nothing,
            reader: nothing.reader_at(0),
            later_parts: parts.iter(),
            packed_headers: packed_headers.map(|headers| Source::from(headers).reader_at(0)),
            held_nodes: 0,
        }
    }

    pub(super) fn check(&mut self, scan: &mut Scan) -> Result<(), Fault> {
        let is_complete = self.read_all(scan)?;
        let later: u64 = self.later_parts.clone().map(Source::len).sum();
        let left = self.part.len() - self.reader.position() + later;
        if left > 0 || self.has_packet()? {
            let text = match left {
                0 => "There are more packet headers than packets.".into(),
                _ => {
                    format!("{left} bytes belong to no packet, so the data before them is corrupt.")
                }
            };
            return Err(DATA_LEFT_OVER.at(self.offset(), text));
        }
        if !is_complete {
            let text =
                "A tile has fewer packets than its settings call for; it shows with less detail.";
            scan.report(PACKETS_OMITTED.at(self.offset(), text));
        }
        Ok(())
    }

    /// False if the tile ends between two packets.
    fn read_all(&mut self, scan: &mut Scan) -> Result<bool, Fault> {
        let settings = self.settings;
        for progression in settings.progressions() {
            scan.work(self.precincts.all.len() as u64 + 1, self.offset())?;
            let ordered = self.precincts.in_order(&progression);
            let mut rest = &ordered[..];
            while !rest.is_empty() {
                let group;
                (group, rest) = rest.split_at(self.precincts.group_len(rest, progression.order));
                for layer in 0..progression.layers.min(settings.tile.layers) {
                    scan.work(group.len() as u64, self.offset())?;
                    for &index in group {
                        // An earlier progression may have had this packet.
                        if self.precincts.all[index].next_layer > layer {
                            continue;
                        }
                        if !self.has_packet()? {
                            return Ok(false);
                        }
                        self.read_packet(index, layer, scan)?;
                    }
                }
            }
        }
        Ok(true)
    }

    fn offset(&self) -> u64 {
        self.part.absolute(self.reader.position())
    }

    /// Moves on to the next tile-part if this one is used up.
    fn has_packet(&mut self) -> Result<bool, Fault> {
        while self.reader.position() == self.part.len()
            && let Some(part) = self.later_parts.next()
        {
            (self.part, self.reader) = (*part, part.reader_at(0));
        }
        Ok(!self.headers().peek(1)?.is_empty())
    }

    fn headers(&mut self) -> &mut Reader<'a> {
        self.packed_headers.as_mut().unwrap_or(&mut self.reader)
    }

    fn read_packet(&mut self, index: usize, layer: u16, scan: &mut Scan) -> Result<(), Fault> {
        let offset = self.offset();
        let bad = |what: &str| BAD_PACKET.at(offset, format!("A packet {what}."));
        let style = self.settings.components[self.precincts.component(index)].block_style;
        skip_marker(&mut self.reader, marker::SOP, SOP_LEN)?;
        let ends = self
            .read_header(index, layer, style, scan)
            .map_err(|stop| match stop {
                Stop::Exhausted => bad("ends inside its header"),
                Stop::Impossible => bad("has a header that is corrupt"),
                Stop::Unreadable(fault) => fault,
            })?;
        if !skip_marker(self.headers(), marker::EPH, 2)? && self.settings.tile.marks_header_ends {
            return Err(bad("lacks the marker at the end of its header"));
        }
        let len = ends.last().copied().unwrap_or(0);
        if !self.part.holds(self.reader.position(), len) {
            return Err(bad(&format!(
                "states {len} bytes of data, which is more than its tile has left"
            )));
        }
        let precinct = &mut self.precincts.all[index];
        precinct.next_layer = layer + 1;
        if precinct.next_layer == self.settings.tile.layers {
            self.held_nodes -= std::mem::take(&mut precinct.nodes).len();
        }
        let has_plain_bits = style & (block_style::BYPASS | block_style::HIGH_THROUGHPUT) != 0;
        self.check_data(&ends, has_plain_bits)
    }

    /// Gives where each code-block's data ends in the packet's.
    fn read_header(
        &mut self,
        index: usize,
        layer: u16,
        style: u8,
        scan: &mut Scan,
    ) -> Result<Vec<u64>, Stop> {
        let offset = self.offset();
        let mut bits = Bits::new(self.packed_headers.as_mut().unwrap_or(&mut self.reader));
        let mut ends = Vec::new();
        if bits.flag()? {
            let bands = self.precincts.bands(index);
            let count: usize = bands.into_iter().map(node_count).sum();
            scan.work(count as u64 / NODES_TO_A_STEP, offset)
                .map_err(Stop::Unreadable)?;
            let precinct = &mut self.precincts.all[index];
            if precinct.nodes.is_empty() {
                self.held_nodes += count;

                let held = self.held_nodes as u64 * size_of::<Node>() as u64;
                scan.check_block(held, offset).map_err(Stop::Unreadable)?;
                precinct.nodes = vec![Node::default(); count].into();
            }
            let mut rest = &mut precinct.nodes[..];
            for blocks in bands {
                let nodes;
                (nodes, rest) = rest.split_at_mut(node_count(blocks));
                Band {
                    blocks,
                    nodes,
                    style,
                }
                .read(layer, &mut bits, &mut ends)?;
            }
        }
        bits.finish().map(|()| ends)
    }

    fn check_data(&mut self, ends: &[u64], may_hold_zeros: bool) -> Result<(), Fault> {
        let len = ends.last().copied().unwrap_or(0);
        let mut left = len;
        while left > 0 {
            let offset = self.offset();
            let piece = self.reader.peek(left.min(2 * ZERO_BLOCK as u64) as usize)?;
            let piece = &piece[..left.min(piece.len() as u64) as usize];
            // Early releases of OpenJPEG let a code-block end with 0xFF, and the next can begin with anything.
            let is_inside_block = |place: &usize| {
                ends.binary_search(&(len - left + *place as u64 + 1))
                    .is_err()
            };
            if let Some(place) = markers(piece).find(is_inside_block) {
                return Err(stray_marker(offset + place as u64));
            }
            let blocks = piece.as_chunks::<ZERO_BLOCK>().0;
            if !may_hold_zeros
                && let Some(block) = blocks.iter().position(|block| *block == [0; ZERO_BLOCK])
            {
                let text = "A long run of zeros stands in place of compressed data.";
                return Err(DATA_CORRUPT.at(offset + (block * ZERO_BLOCK) as u64, text));
            }
            // The last byte of a piece is seen again, with the one that follows it.
            let passed = match piece.len() {
                all if all as u64 == left => all,
                some => (some - 1) / ZERO_BLOCK * ZERO_BLOCK,
            };
            self.reader.advance(passed);
            left -= passed as u64;
        }
        Ok(())
    }
}

/// Passes `len` bytes if they start with `marker`.
fn skip_marker(reader: &mut Reader, marker: u16, len: usize) -> Result<bool, Fault> {
    let next = reader.peek(len)?;
    let is_there = next.len() >= len && next.starts_with(&marker.to_be_bytes());
    reader.advance(if is_there { len } else { 0 });
    Ok(is_there)
}

/// The coders never write a byte above 0x8F after 0xFF (A.1.1).
fn markers(data: &[u8]) -> impl Iterator<Item = usize> {
    memchr::memchr_iter(0xff, data)
        .filter(|place| data.get(place + 1).is_some_and(|next| *next > 0x8f))
}

fn stray_marker(offset: u64) -> Fault {
    DATA_CORRUPT.at(offset, "The compressed data holds bytes that no encoder writes, so it has been overwritten or shifted.")
}

/// The lesser check, for packets that cannot be followed: no marker but theirs stands in the data.
pub(super) fn check_markers(data: Source) -> Result<(), Fault> {
    let mut reader = data.reader_at(0);
    loop {
        let piece = reader.peek(2)?;
        if piece.len() < 2 {
            return Ok(());
        }
        let (last, found) = (piece.len() - 1, markers(piece).next());
        reader.advance(found.unwrap_or(last));
        if found.is_some()
            && !skip_marker(&mut reader, marker::SOP, SOP_LEN)?
            && !skip_marker(&mut reader, marker::EPH, 2)?
        {
            return Err(stray_marker(data.absolute(reader.position())));
        }
    }
}
