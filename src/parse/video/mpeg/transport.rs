//! Transport streams, in packets of 188 bytes, of 192 as Blu-ray and AVCHD have them, or of 204.

use std::ops::Range;

use super::elementary::{self, Elementary};
use super::pes::{self, PREFIX_LEN, START_CODE};
use super::tables::{self, Listed, PID_MASK, Sections};
use super::{BAD_PACKET, CUT, LEADING, MARKED_BAD, PACKETS_LOST, SYNC, TABLE_CRC, stretches};
use crate::parse::video::{Codec, Movie, check_stream_count};
use crate::source::{Fault, Reader, Scan, Source, general};

const SYNC_BYTE: u8 = 0x47;
const PACKET_LEN: usize = 188;
const BLU_RAY_STRIDE: usize = 192;
const STRIDES: [usize; 3] = [PACKET_LEN, BLU_RAY_STRIDE, 204];
/// Packets in a row that show a stream which starts where it should, and one that may start anywhere.
const FEW_PACKETS: usize = 3;
const MANY_PACKETS: usize = 16;

const HAS_ERROR: u16 = 0x8000;
const STARTS_UNIT: u16 = 0x4000;
const IS_SCRAMBLED: u8 = 0xc0;
const HAS_ADAPTATION: u8 = 0x20;
const HAS_PAYLOAD: u8 = 0x10;
const DISCONTINUITY: u8 = 0x80;

/// How the packets lie in a file.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    pub stride: usize,
    /// Bytes before the first whole packet.
    pub start: usize,
}

impl Layout {
    /// The bytes of Blu-ray's arrival time, which come before the sync byte.
    fn lead(self) -> usize {
        if self.stride == BLU_RAY_STRIDE {
            BLU_RAY_STRIDE - PACKET_LEN
        } else {
            0
        }
    }

    /// Whether `data` starts with so many packets, of which the last may be incomplete.
    fn repeats(self, data: &[u8], packets: usize) -> bool {
        (0..packets).all(|index| {
            let header = data.get(self.lead() + index * self.stride..).and_then(<[u8]>::first_chunk);
            matches!(header, Some([SYNC_BYTE, _, _, control]) if control & (HAS_ADAPTATION | HAS_PAYLOAD) != 0)
        })
    }
}

pub(crate) fn sniff(head: &[u8]) -> Option<Layout> {
    let layouts = |start| STRIDES.map(|stride| Layout { stride, start });
    let aligned = |layout: &Layout| {
        layout.repeats(
            head,
            (head.len() / layout.stride).clamp(FEW_PACKETS, MANY_PACKETS),
        )
    };
    let shifted = |layout: &Layout| {
        head.get(layout.start..)
            .is_some_and(|rest| layout.repeats(rest, MANY_PACKETS))
    };
    // The sync byte is the letter G, and a table of text can have a column of them.
    memchr::memchr2(0, 0xff, head)?;
    layouts(0)
        .into_iter()
        .find(aligned)
        .or_else(|| (1..PACKET_LEN).flat_map(layouts).find(shifted))
}

/// What the packets of one identifier carry.
enum Content {
    Tables(Sections),
    /// With the bytes that its current packet still lacks, where that states a length.
    Stream(Box<Elementary>, Option<usize>),
}

struct Channel {
    content: Content,
    counter: Option<u8>,
}

struct Demuxer<'a> {
    layout: Layout,
    /// For each identifier, its place in `channels`.
    places: Vec<Option<u16>>,
    channels: Vec<Channel>,
    /// The type of a listed stream that is not read.
    unread_type: Option<u8>,
    movie: &'a mut Movie,
}

pub(crate) fn read(
    file: Source,
    layout: Option<Layout>,
    scan: &mut Scan,
    movie: &mut Movie,
) -> Result<(), Fault> {
    let layout = layout.ok_or_else(|| {
        SYNC.at(
            0,
            "The file does not start with a run of transport packets.",
        )
    })?;
    movie.profile = (layout.stride == BLU_RAY_STRIDE).then(|| "BDAV".into());
    if layout.start > 0 {
        scan.report(LEADING.at(
            0,
            format!("{} bytes come before the first whole packet.", layout.start),
        ));
    }
    let mut demuxer = Demuxer {
        layout,
        places: vec![None; usize::from(PID_MASK) + 1],
        channels: Vec::new(),
        unread_type: None,
        movie,
    };
    demuxer.open(0, Listed::Map, 0)?;
    let mut read_all = true;
    for (index, stretch) in stretches(layout.start as u64, file.len(), scan).enumerate() {
        read_all = index == 0;
        let read = demuxer.read_stretch(file, stretch, !read_all, scan);
        scan.keep(read);
    }
    let mut streams = Vec::new();
    for channel in demuxer.channels {
        let Content::Stream(stream, lacking) = channel.content else {
            continue;
        };
        if let Some(lacking @ 1..) = lacking {
            let text =
                format!("The file is cut short: a stream's last packet lacks {lacking} bytes.");
            scan.report(CUT.at(file.len(), text));
        }
        streams.push(*stream);
    }
    let unread_type = demuxer.unread_type;
    movie.packaging.has_unread_streams = unread_type.is_some();
    elementary::finish(streams, read_all, movie).map_err(|empty| match unread_type {
        Some(number) => general::UNSUPPORTED.at(
            0,
            format!(
                "Not checked: the streams are of types that are not read, such as {number:#04x}."
            ),
        ),
        None => empty,
    })
}

impl Demuxer<'_> {
    fn read_stretch(
        &mut self,
        file: Source,
        stretch: Range<u64>,
        jumped: bool,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let (mut reader, Layout { stride, .. }, lead) = (
            file.reader_at(stretch.start),
            self.layout,
            self.layout.lead(),
        );
        if jumped {
            self.channels.iter_mut().for_each(Channel::jump);
            self.find_packets(&mut reader)?;
        }
        while reader.position() < stretch.end {
            let (offset, data) = (reader.position(), reader.peek(stride)?);
            if data.len() < stride {
                return Err(CUT.at(
                    offset,
                    format!("The file is cut short, {} bytes into a packet.", data.len()),
                ));
            }
            if let Some(packet @ [SYNC_BYTE, ..]) = data[lead..].first_chunk::<PACKET_LEN>() {
                self.read_packet(packet, offset, scan)?;
                reader.advance(stride);
            } else {
                self.find_packets(&mut reader)?;
                let len = reader.position() - offset;
                scan.report(SYNC.at(
                    offset,
                    format!("A packet should start here, but {len} bytes of other data do."),
                ));
            }
        }
        Ok(())
    }

    /// Moves to the next run of packets, or to the end.
    fn find_packets(&self, reader: &mut Reader) -> Result<(), Fault> {
        let wanted = FEW_PACKETS * self.layout.stride;
        loop {
            let data = reader.peek(wanted)?;
            let syncs = memchr::memchr_iter(
                SYNC_BYTE,
                data.get(self.layout.lead()..).unwrap_or_default(),
            );
            let found = syncs
                .into_iter()
                .find(|start| self.layout.repeats(&data[*start..], FEW_PACKETS));
            let (is_last, len) = (found.is_some() || data.len() < wanted, data.len());
            reader.advance(found.unwrap_or(if is_last { len } else { len + 1 - wanted }));
            if is_last {
                return Ok(());
            }
        }
    }

    fn read_packet(
        &mut self,
        packet: &[u8; PACKET_LEN],
        offset: u64,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        let (flags, control) = (u16::from_be_bytes([packet[1], packet[2]]), packet[3]);
        if flags & HAS_ERROR != 0 {
            scan.report(MARKED_BAD.at(
                offset,
                "The receiver marked this packet as damaged in transmission.",
            ));
            return Ok(());
        }
        let pid = flags & PID_MASK;
        let Some(channel) =
            self.places[usize::from(pid)].map(|place| &mut self.channels[usize::from(place)])
        else {
            return Ok(());
        };
        let adaptation_len = if control & HAS_ADAPTATION != 0 {
            1 + usize::from(packet[4])
        } else {
            0
        };
        let Some((adaptation, payload)) = packet[4..].split_at_checked(adaptation_len) else {
            scan.report(BAD_PACKET.at(
                offset,
                "A packet's adaptation field is longer than the packet.",
            ));
            return Ok(());
        };
        if adaptation
            .get(1)
            .is_some_and(|flags| flags & DISCONTINUITY != 0)
        {
            channel.counter = None;
            if let Content::Stream(stream, _) = &mut channel.content {
                stream.lose_place();
            }
        }
        if control & HAS_PAYLOAD == 0 || !channel.follows(control & 0xf, pid, offset, scan) {
            return Ok(());
        }
        let starts = flags & STARTS_UNIT != 0;
        match &mut channel.content {
            Content::Stream(stream, lacking) if control & IS_SCRAMBLED != 0 => {
                stream.set_scrambled();
                (stream.bytes, *lacking) = (stream.bytes + payload.len() as u64, None);
                elementary::note_scrambling(offset, scan, self.movie);
            }
            Content::Stream(stream, lacking) if starts => {
                if start_packet(stream, lacking, payload, offset, scan) {
                    elementary::note_scrambling(offset, scan, self.movie);
                }
            }
            Content::Stream(stream, lacking) => {
                *lacking = lacking.map(|lacking| lacking.saturating_sub(payload.len()));
                stream.feed(payload, offset, scan);
            }
            Content::Tables(sections) => {
                return sections
                    .feed(starts, payload)
                    .iter()
                    .try_for_each(|section| self.read_table(section, offset, scan));
            }
        }
        Ok(())
    }

    fn read_table(&mut self, section: &[u8], offset: u64, scan: &mut Scan) -> Result<(), Fault> {
        let Some(rows) = tables::read(section, self.layout.stride == BLU_RAY_STRIDE) else {
            scan.report(TABLE_CRC.at(
                offset,
                "A table of programs does not match its CRC: it is damaged.",
            ));
            return Ok(());
        };
        rows.into_iter()
            .try_for_each(|(pid, listed)| self.open(pid, listed, offset))
    }

    fn open(&mut self, pid: u16, listed: Listed, offset: u64) -> Result<(), Fault> {
        if self.places[usize::from(pid)].is_some() {
            return Ok(());
        }
        check_stream_count(self.channels.len(), offset)?;
        let content = match listed {
            Listed::Map => Content::Tables(Sections::default()),
            Listed::Other(stream_type) => {
                self.unread_type.get_or_insert(stream_type);
                return Ok(());
            }
            Listed::Stream(stream_type, kind, codec) => {
                let mut stream = Elementary::new(kind, pid, codec);
                stream.stream.codec_id = Some(stream_type.to_string());
                Content::Stream(Box::new(stream), None)
            }
        };
        self.places[usize::from(pid)] = Some(self.channels.len() as u16);
        self.channels.push(Channel {
            content,
            counter: None,
        });
        Ok(())
    }
}

impl Channel {
    /// Checks the continuity counter. Returns false for a packet that repeats the last, as one may.
    fn follows(&mut self, counter: u8, pid: u16, offset: u64, scan: &mut Scan) -> bool {
        let Some(last) = self.counter.replace(counter) else {
            return true;
        };
        let is_stream = matches!(self.content, Content::Stream(..));
        if counter != last && counter != (last + 1) & 0xf {
            // Tables are repeated all the time, so nothing is lost with one.
            if is_stream {
                let text = format!(
                    "Packets of stream {pid} are missing: its counter goes from {last} to {counter}."
                );
                scan.report(PACKETS_LOST.at(offset, text));
            }
            self.lose_place();
        }
        counter != last || !is_stream
    }

    fn lose_place(&mut self) {
        match &mut self.content {
            Content::Tables(sections) => sections.forget(),
            Content::Stream(stream, lacking) => {
                stream.lose_place();
                *lacking = None;
            }
        }
    }

    fn jump(&mut self) {
        self.counter = None;
        self.lose_place();
        if let Content::Stream(stream, _) = &mut self.content {
            stream.jump();
        }
    }
}

/// Reads the start of an elementary stream's packet. Returns whether it is scrambled.
fn start_packet(
    stream: &mut Elementary,
    lacking: &mut Option<usize>,
    data: &[u8],
    offset: u64,
    scan: &mut Scan,
) -> bool {
    if let Some(lacking @ 1..) = lacking.take() {
        scan.report(BAD_PACKET.at(
            offset,
            format!("The packet before this one lacks {lacking} of its stated bytes."),
        ));
    }
    if data
        .iter()
        .zip(START_CODE)
        .any(|(found, wanted)| found != wanted)
    {
        scan.report(BAD_PACKET.at(
            offset,
            "A packet of pictures or audio does not begin with a start code.",
        ));
        return false;
    }
    // A header that goes on in the next transport packet is allowed, and only its stamp is missed.
    let Some(([.., high, low], body)) = data.split_first_chunk::<PREFIX_LEN>() else {
        stream.lose_place();
        return false;
    };
    let stated = Some(usize::from(u16::from_be_bytes([*high, *low]))).filter(|len| *len > 0);
    *lacking = stated.map(|len| len.saturating_sub(body.len()));
    let Some(mut packet) = pes::Packet::parse(body) else {
        stream.lose_place();
        return false;
    };
    if let (Codec::Pcm, [_, _, format, depth, samples @ ..]) = (stream.stream.codec, packet.payload)
    {
        read_blu_ray_pcm(stream, *format, *depth);
        packet.payload = samples;
    }
    if let Some(stamp) = packet.stamp {
        stream.stamp(stamp);
    }
    if packet.is_scrambled {
        stream.set_scrambled();
    }
    stream.feed(packet.payload, offset, scan);
    packet.is_scrambled
}

fn read_blu_ray_pcm(stream: &mut Elementary, format: u8, depth: u8) {
    const CHANNELS: [u32; 16] = [0, 1, 0, 2, 3, 3, 4, 4, 5, 6, 7, 8, 0, 0, 0, 0];
    let rate = match format & 0xf {
        4 => 96_000,
        5 => 192_000,
        _ => 48_000,
    };
    stream.set_pcm(
        rate,
        CHANNELS[usize::from(format >> 4)],
        12 + 4 * u32::from(depth >> 6),
    );
}
