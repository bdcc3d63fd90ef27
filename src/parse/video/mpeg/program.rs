//! Program streams: MPEG-1 system streams, MPEG-2 files, and the video objects of DVDs.

use super::elementary::{self, Elementary};
use super::pes::{PREFIX_LEN, Packet, START_CODE};
use super::{BAD_PACKET, CUT, SYNC, stretches};
use crate::model::TrackKind;
use crate::parse::video::{Codec, Movie};
use crate::source::{Fault, Reader, Scan, Source};

const PACK_START: &[u8] = &[0, 0, 1, PACK];
const END: u8 = 0xb9;
const PACK: u8 = 0xba;
const PRIVATE: u8 = 0xbd;
const LONGEST_PACK_HEADER: usize = 14;
/// A little more than the 2,324 bytes of an empty Video CD sector.
const MOST_ZEROS: usize = 2400;

/// A pack header, whose marker bits are set as MPEG-1 or MPEG-2 has them.
pub(crate) fn sniff(head: &[u8]) -> bool {
    head.starts_with(PACK_START) && pack_len(head).is_some()
}

fn pack_len(pack: &[u8]) -> Option<usize> {
    match pack.get(PACK_START.len()..)? {
        [first, _, _, _, _, _, _, _, _, stuffing, ..] if first & 0xc4 == 0x44 => {
            Some(14 + usize::from(stuffing & 7))
        }
        [first, ..] if first & 0xf1 == 0x21 => Some(12),
        _ => None,
    }
}

pub(crate) fn read(file: Source, scan: &mut Scan, movie: &mut Movie) -> Result<(), Fault> {
    let (mut streams, mut read_all) = (Vec::new(), true);
    for stretch in stretches(0, file.len(), scan) {
        let mut reader = file.reader_at(stretch.start);
        if stretch.start > 0 {
            read_all = false;
            streams.iter_mut().for_each(Elementary::jump);
            reader.find(PACK_START)?;
        }
        while reader.position() < stretch.end {
            if let Err(fault) = read_packet(&mut reader, &mut streams, scan, movie) {
                let is_damage = fault.is_damage();
                scan.report(fault);
                streams.iter_mut().for_each(Elementary::lose_place);
                reader.advance(1);
                if !is_damage || !reader.find(PACK_START)? {
                    break;
                }
            }
        }
    }
    elementary::finish(streams, read_all, movie)
}

/// Reads one header or packet, and moves past it.
fn read_packet(
    reader: &mut Reader,
    streams: &mut Vec<Elementary>,
    scan: &mut Scan,
    movie: &mut Movie,
) -> Result<(), Fault> {
    let offset = reader.position();
    let cut = || CUT.at(offset, "The file is cut short: it ends inside a packet.");
    let head = reader.peek(LONGEST_PACK_HEADER)?;
    let (id, len) = match *head {
        [0, 0, 1, END, ..] => (END, PACK_START.len()),
        [0, 0, 1, PACK, ..] if let Some(len) = pack_len(head) => (PACK, len),
        [0, 0, 1, id @ 0xbb..=0xff, high, low, ..] => (
            id,
            PREFIX_LEN + usize::from(u16::from_be_bytes([high, low])),
        ),
        [0, 0, 0, ..] => return skip_zeros(reader, scan),
        _ if head.len() < LONGEST_PACK_HEADER
            && head.iter().zip(START_CODE).all(|(a, b)| a == b) =>
        {
            return Err(cut());
        }
        _ => {
            return Err(SYNC.at(
                offset,
                format!("A packet should start at byte {offset}, but other data is there."),
            ));
        }
    };
    let packet = reader.peek(len)?.get(..len).ok_or_else(cut)?;
    if matches!(id, PRIVATE | 0xc0..=0xef) && len > PREFIX_LEN {
        let damaged = || {
            BAD_PACKET.at(
                offset,
                format!("The header of a packet of stream {id} is damaged."),
            )
        };
        let packet = Packet::parse(&packet[PREFIX_LEN..]).ok_or_else(damaged)?;
        if packet.is_scrambled {
            elementary::note_scrambling(offset, scan, movie);
        }
        deliver(id, &packet, offset, streams, scan);
    }
    reader.advance(len);
    Ok(())
}

/// Video CDs fill a sector with zeros. More than that stands where packets have been lost.
fn skip_zeros(reader: &mut Reader, scan: &mut Scan) -> Result<(), Fault> {
    let offset = reader.position();
    scan.work(1, offset)?;
    let ahead = reader.peek(MOST_ZEROS)?;
    let len = match ahead.iter().take(MOST_ZEROS).position(|byte| *byte != 0) {
        // The last two belong to the next start code.
        Some(zeros) => zeros - 2,
        None if ahead.len() < MOST_ZEROS => ahead.len(),
        None => {
            return Err(SYNC.at(
                offset,
                format!("Zeros stand in place of packets from byte {offset} on."),
            ));
        }
    };
    reader.advance(len);
    Ok(())
}

fn deliver(id: u8, packet: &Packet, offset: u64, streams: &mut Vec<Elementary>, scan: &mut Scan) {
    // DVDs share the private stream out by its first byte, and put a header of their own before the audio.
    let (kind, id, codec, header_len) = match (id, packet.payload) {
        (0xe0..=0xef, _) => (TrackKind::Video, id, Codec::Unknown, 0),
        (0xc0..=0xdf, _) => (TrackKind::Audio, id, Codec::Unknown, 0),
        (_, [0x0b, 0x77, ..]) => (TrackKind::Audio, id, Codec::Ac3, 0),
        (_, [part @ 0x80..=0x87, ..]) => (TrackKind::Audio, *part, Codec::Ac3, 4),
        (_, [part @ 0x88..=0x8f, ..]) => (TrackKind::Audio, *part, Codec::DTS, 4),
        (_, [part @ 0xa0..=0xa7, ..]) => (TrackKind::Audio, *part, Codec::Pcm, 7),
        _ => return,
    };
    let Some((header, payload)) = packet.payload.split_at_checked(header_len) else {
        return;
    };
    let index = streams
        .iter()
        .position(|known| known.stream.id == Some(id.into()))
        .unwrap_or_else(|| {
            streams.push(Elementary::new(kind, id.into(), codec));
            streams.len() - 1
        });
    let stream = &mut streams[index];
    if let [_, _, _, _, _, format, _] = *header {
        let rate = [48_000, 96_000, 44_100, 32_000][usize::from(format >> 4 & 3)];
        stream.set_pcm(
            rate,
            u32::from(format & 7) + 1,
            16 + 4 * u32::from(format >> 6),
        );
    }
    if let Some(stamp) = packet.stamp {
        stream.stamp(stamp);
    }
    if packet.is_scrambled {
        stream.set_scrambled();
    }
    stream.feed(payload, offset, scan);
}
