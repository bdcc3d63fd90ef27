//! The tables that list a transport stream's programs and their streams (ITU-T H.222.0, 2.4.4).

use crate::model::TrackKind;
use crate::parse::crc::{self, CRC32};
use crate::parse::video::Codec;
use crate::source::Bytes;

const ASSOCIATION_TABLE: u8 = 0;
const MAP_TABLE: u8 = 2;
const STUFFING: u8 = 0xff;
const PREFIX_LEN: usize = 3;
const HEADER_LEN: usize = 8;
const CRC_LEN: usize = 4;
const REGISTRATION_DESCRIPTOR: u8 = 5;
pub(super) const PID_MASK: u16 = 0x1fff;
const LENGTH_MASK: u16 = 0x0fff;

/// What a table says that the packets of an identifier carry.
pub(super) enum Listed {
    Map,
    /// With the stream's type.
    Stream(u8, TrackKind, Codec),
    /// A stream of this type, which is not known to be pictures or audio.
    Other(u8),
}

/// Gathers the sections that one identifier's packets carry.
#[derive(Default)]
pub(super) struct Sections {
    /// From the start of a section on; empty between sections.
    pending: Vec<u8>,
}

impl Sections {
    pub(super) fn forget(&mut self) {
        self.pending.clear();
    }

    /// Returns the sections that this payload completes.
    pub(super) fn feed(&mut self, starts: bool, payload: &[u8]) -> Vec<Vec<u8>> {
        let (end_of_last, new) = match payload.split_first() {
            Some((pointer, rest)) if starts => rest.split_at(rest.len().min((*pointer).into())),
            _ => (payload, &[][..]),
        };
        let mut complete = Vec::new();
        if !self.pending.is_empty() {
            self.pending.extend_from_slice(end_of_last);
            complete.extend(self.take());
        }
        if starts {
            self.pending = new.to_vec();
            complete.extend(std::iter::from_fn(|| self.take()));
        }
        complete
    }

    fn take(&mut self) -> Option<Vec<u8>> {
        if self.pending.first() == Some(&STUFFING) {
            self.forget();
        }
        let [_, high, low] = *self.pending.first_chunk()?;
        let len = PREFIX_LEN + usize::from(u16::from_be_bytes([high, low]) & LENGTH_MASK);
        (len <= self.pending.len()).then(|| self.pending.drain(..len).collect())
    }
}

/// The identifiers that a section lists, or `None` when it does not match its checksum.
pub(super) fn read(section: &[u8], is_blu_ray: bool) -> Option<Vec<(u16, Listed)>> {
    if ![ASSOCIATION_TABLE, MAP_TABLE].contains(&section[0]) {
        return Some(Vec::new());
    }
    let mut digest = CRC32.digest_with_initial(u32::MAX);
    digest.update(section);
    if !crc::holds(digest.finalize() == 0) {
        return None;
    }
    let body = section.get(HEADER_LEN..section.len().checked_sub(CRC_LEN)?)?;
    let mut body = Bytes::big(body, 0);
    if section[0] == ASSOCIATION_TABLE {
        let rows = std::iter::from_fn(|| Some((body.u16().ok()?, body.u16().ok()? & PID_MASK)));
        // Program zero is the network's own table.
        return Some(
            rows.filter(|(program, _)| *program != 0)
                .map(|(_, pid)| (pid, Listed::Map))
                .collect(),
        );
    }
    body.skip(2).ok()?; // The clock's identifier
    descriptors(&mut body)?;
    let rows = std::iter::from_fn(|| {
        Some((
            body.u8().ok()?,
            body.u16().ok()? & PID_MASK,
            descriptors(&mut body)?,
        ))
    });
    let listed = rows.map(|(stream_type, pid, descriptors)| {
        let known = content(stream_type, is_blu_ray).or_else(|| described_audio(descriptors));
        (
            pid,
            known.map_or(Listed::Other(stream_type), |(kind, codec)| {
                Listed::Stream(stream_type, kind, codec)
            }),
        )
    });
    Some(listed.collect())
}

fn descriptors<'a>(body: &mut Bytes<'a>) -> Option<Bytes<'a>> {
    let len = body.u16().ok()? & LENGTH_MASK;
    body.part(len.into()).ok()
}

/// Table 2-34, with the private types of ATSC and of Blu-ray.
fn content(stream_type: u8, is_blu_ray: bool) -> Option<(TrackKind, Codec)> {
    use TrackKind::{Audio, Video};
    Some(match stream_type {
        0x01 | 0x02 => (Video, Codec::MpegVideo),
        0x10 => (Video, Codec::Mpeg4Visual),
        0x1b => (Video, Codec::Avc),
        0x21 => (Video, Codec::Jpeg2000),
        0x24 => (Video, Codec::Hevc),
        0x33 => (Video, Codec::lossy("VVC")),
        0xd1 => (Video, Codec::lossy("Dirac")),
        0xea => (Video, Codec::VC1),
        0x03 | 0x04 => (Audio, Codec::MpegAudio),
        0x0f | 0x11 => (Audio, Codec::Aac),
        0x81 => (Audio, Codec::Ac3),
        0x87 => (Audio, Codec::Eac3),
        0x80 if is_blu_ray => (Audio, Codec::Pcm),
        0x82 | 0x85 | 0x86 | 0xa2 if is_blu_ray => (Audio, Codec::DTS),
        0x83 if is_blu_ray => (Audio, Codec::TRUE_HD),
        0x84 | 0xa1 if is_blu_ray => (Audio, Codec::Eac3),
        _ => return None,
    })
}

/// Audio in a private stream, which DVB names by a descriptor and others by a registered code.
fn described_audio(mut descriptors: Bytes) -> Option<(TrackKind, Codec)> {
    let mut all = std::iter::from_fn(|| {
        let [tag, len] = descriptors.array().ok()?;
        Some((tag, descriptors.take(len.into()).ok()?))
    });
    let codec = all.find_map(|descriptor| match descriptor {
        (0x6a, _) | (REGISTRATION_DESCRIPTOR, b"AC-3") => Some(Codec::Ac3),
        (0x7a, _) | (REGISTRATION_DESCRIPTOR, b"EAC3") => Some(Codec::Eac3),
        (0x7b, _) | (REGISTRATION_DESCRIPTOR, [b'D', b'T', b'S', _]) => Some(Codec::DTS),
        (REGISTRATION_DESCRIPTOR, b"Opus") => Some(Codec::Opus),
        (REGISTRATION_DESCRIPTOR, b"BSSD") => Some(Codec::lossless("AES3")),
        _ => None,
    });
    Some((TrackKind::Audio, codec?))
}
