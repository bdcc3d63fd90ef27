//! The data packets (the ASF specification, 5.2). Only they tell how many frames there are, and how fast.

use super::header::{Header, STREAM_NUMBERS, number_of};
use super::{BAD_PACKET, CUT};
use crate::model::{Rational, TrackKind};
use crate::parse::video::{Movie, Stream, codec, rate_of};
use crate::source::{Bytes, Fault, Scan, Source};

/// Without validation, so many packets are read to find the frame rate.
const PACKETS_SAMPLED: u64 = 256;
const HAS_ERROR_CORRECTION: u8 = 0x80;
const HAS_SEVERAL_PAYLOADS: u8 = 0x01;
/// Replicated data of this length marks a payload of several whole objects.
const GROUPED: usize = 1;
const USUAL_RATES: [(u64, u64); 3] = [(24_000, 1001), (30_000, 1001), (60_000, 1001)];

/// A part of one stream in a packet.
struct Payload<'a> {
    number: usize,
    /// The frames that start in it.
    frames: u64,
    /// When the last of them is shown, in milliseconds.
    time: u64,
    data: &'a [u8],
}

#[derive(Clone, Copy, Default)]
struct Tally {
    bytes: u64,
    frames: u64,
    /// The earliest and the latest time of a frame.
    times: Option<(u64, u64)>,
}

pub(super) fn read(
    data: Source,
    header: &Header,
    scan: &mut Scan,
    movie: &mut Movie,
) -> Result<(), Fault> {
    let (len, found) = (
        header.packet_len as usize,
        data.len() / u64::from(header.packet_len),
    );
    scan.check_block(2 * len as u64, data.absolute(0))?;
    if let Some(stated) = header.packets.filter(|stated| *stated > found) {
        let text = format!("The header states {stated} packets, but the data holds {found}.");
        scan.report(CUT.at(data.absolute(data.len()), text));
    } else if header.packets.is_none() && (found == 0 || !data.len().is_multiple_of(len as u64)) {
        scan.report(CUT.at(data.absolute(data.len()), "The data ends inside a packet."));
    }
    let wanted = if scan.validate {
        found
    } else {
        found.min(PACKETS_SAMPLED)
    };
    let (mut reader, mut tallies) = (data.reader_at(0), [Tally::default(); STREAM_NUMBERS]);
    for _ in 0..wanted {
        let offset = data.absolute(reader.position());
        let read = read_packet(
            Bytes::little(reader.peek(len)?, offset).part(len)?,
            |payload| {
                tallies[payload.number].add(&payload, movie);
                header.slots[payload.number].is_declared
            },
        );
        if read != Ok(true) {
            scan.report(BAD_PACKET.at(
                offset,
                format!("The data packet at byte {offset} is damaged."),
            ));
        }
        reader.advance(len);
    }
    let duration = movie.duration;
    for stream in &mut movie.streams {
        stream.duration = duration;
        tallies[number_of(stream)].describe(stream, wanted == found);
    }
    Ok(())
}

/// A field whose size two bits of `types` give.
fn field(packet: &mut Bytes, types: u8, shift: u8) -> Result<usize, Fault> {
    Ok(packet.uint([0, 1, 2, 4][usize::from(types >> shift & 3)])? as usize)
}

/// Returns whether `take` accepted every payload.
fn read_packet(mut packet: Bytes, mut take: impl FnMut(Payload) -> bool) -> Result<bool, Fault> {
    let whole = packet.rest().len();
    let mut lengths = packet.u8()?;
    if lengths & HAS_ERROR_CORRECTION != 0 {
        packet.skip((lengths & 0xf).into())?;
        lengths = packet.u8()?;
    }
    let properties = packet.u8()?;
    let (stated, _sequence, padding) = (
        field(&mut packet, lengths, 5)?,
        field(&mut packet, lengths, 1)?,
        field(&mut packet, lengths, 3)?,
    );
    packet.skip(6)?; // Send time and duration
    let unused = padding.saturating_add(if stated == 0 {
        0
    } else {
        whole.saturating_sub(stated)
    });
    let Some(used) = packet.rest().len().checked_sub(unused) else {
        return Ok(false);
    };
    let mut packet = packet.part(used)?;
    let several = (lengths & HAS_SEVERAL_PAYLOADS != 0)
        .then(|| packet.u8())
        .transpose()?;
    for _ in 0..several.map_or(1, |flags| flags & 0x3f) {
        if !take(read_payload(&mut packet, properties, several)?) {
            return Ok(false);
        }
    }
    Ok(true)
}

fn read_payload<'a>(
    packet: &mut Bytes<'a>,
    properties: u8,
    several: Option<u8>,
) -> Result<Payload<'a>, Fault> {
    let number = usize::from(packet.u8()?) % STREAM_NUMBERS;
    let (_object, offset) = (field(packet, properties, 4)?, field(packet, properties, 2)?);
    let replicated_len = field(packet, properties, 0)?;
    let mut replicated = packet.part(replicated_len)?;
    let len = several.map_or(Ok(packet.rest().len()), |flags| field(packet, flags, 6))?;
    let mut data = packet.part(len)?;
    if replicated_len != GROUPED {
        let time = replicated
            .skip(4)
            .and_then(|()| replicated.u32())
            .unwrap_or(0)
            .into();
        return Ok(Payload {
            number,
            frames: (offset == 0).into(),
            time,
            data: data.rest(),
        });
    }
    let mut payload = Payload {
        number,
        frames: 0,
        time: 0,
        data: data.rest(),
    };
    while !data.is_empty() {
        let len = data.u8()?;
        data.skip(len.into())?;
        payload.frames += 1;
    }
    // The offset's field holds the first time, and the replicated byte the step.
    payload.time = offset as u64 + payload.frames.saturating_sub(1) * u64::from(replicated.u8()?);
    Ok(payload)
}

impl Tally {
    fn add(&mut self, payload: &Payload, movie: &mut Movie) {
        let is_first = self.frames == 0 && payload.frames > 0 && movie.protection.is_none();
        for stream in movie
            .streams
            .iter_mut()
            .filter(|stream| is_first && number_of(stream) == payload.number)
        {
            codec::read_frame(stream, payload.data);
        }
        self.bytes += payload.data.len() as u64;
        self.frames += payload.frames;
        if payload.frames > 0 {
            let (first, last) = self.times.unwrap_or((payload.time, payload.time));
            self.times = Some((first.min(payload.time), last.max(payload.time)));
        }
    }

    fn describe(&self, stream: &mut Stream, walked_all: bool) {
        stream.size = walked_all.then_some(self.bytes);
        if stream.kind == TrackKind::Video {
            let picture = &mut stream.picture;
            picture.frame_rate = picture.frame_rate.or_else(|| self.frame_rate());
            if walked_all && picture.frame_rate.is_some() {
                (picture.frame_count, stream.duration) = (Some(self.frames), None);
            }
        }
    }

    /// Times are whole milliseconds, so a usual rate that explains them is taken for the true one.
    fn frame_rate(&self) -> Option<Rational> {
        let (steps, millis) = (
            self.frames.checked_sub(1)?,
            self.times.map(|(first, last)| last - first)?,
        );
        let measured = rate_of(steps.checked_mul(1000)?, millis)?;
        let usual = [(measured.to_f64().round() as u64, 1)]
            .into_iter()
            .chain(USUAL_RATES);
        let explains =
            |rate: &Rational| (steps as f64 * 1000.0 / rate.to_f64() - millis as f64).abs() < 1.0;
        usual
            .filter_map(|(frames, seconds)| rate_of(frames, seconds))
            .find(explains)
            .or(Some(measured))
    }
}
