//! Ogg files with pictures: Theora, and the audio beside it.

use super::codec::{self, Codec};
use super::{Movie, Stream, check_stream_count};
use crate::model::{Depth, TrackKind};
use crate::parse::audio::ogg;
use crate::parse::audio::ogg_audio::{FLAC_MAGIC, FLAC_MAPPING_LEN};
use crate::parse::audio::tags::Tags;
use crate::parse::audio::xiph::{OpusHeader, VorbisHeader, read_comments};
use crate::source::{Bytes, Fault, Scan, Source, codes};

codes! {
    BAD_HEADER: Malformed(Lost) "theora.header" "One of the three header packets of a Theora stream is missing or damaged.";
}

pub(crate) const THEORA_MAGIC: &[u8] = b"\x80theora";
const COMMENTS_MAGIC: &[u8] = b"\x81theora";
const SETUP_MAGIC: &[u8] = b"\x82theora";
/// From this version on, a granule position counts frames; before, it numbered them from zero.
const COUNTING_VERSION: [u8; 3] = [3, 2, 1];

const CODECS: [(&[u8], TrackKind, Codec); 8] = [
    (THEORA_MAGIC, TrackKind::Video, Codec::Theora),
    (b"BBCD\0", TrackKind::Video, Codec::lossy("Dirac")),
    (b"OVP80", TrackKind::Video, Codec::Vp8),
    (b"\x80daala", TrackKind::Video, Codec::lossy("Daala")),
    (VorbisHeader::MAGIC, TrackKind::Audio, Codec::Vorbis),
    (OpusHeader::MAGIC, TrackKind::Audio, Codec::Opus),
    (FLAC_MAGIC, TrackKind::Audio, Codec::Flac),
    (b"Speex   ", TrackKind::Audio, Codec::lossy("Speex")),
];

pub(crate) fn read(file: Source, scan: &mut Scan, movie: &mut Movie) -> Result<(), Fault> {
    let mut logical = Vec::new();
    let read = ogg::read(file, scan, &mut logical);
    // Every page has a CRC.
    scan.reached(Depth::Checksums);
    // The groups of a chained file play one after another; the first is described.
    for group in logical.chunk_by(|a, b| a.link == b.link) {
        check_stream_count(group.len(), group[0].offset)?;
        let streams: Vec<_> = group
            .iter()
            .filter_map(|stream| describe(stream, scan.validate))
            .collect();
        let longest = streams.iter().filter_map(Stream::playing_time).max();
        movie.duration =
            longest.map(|time| time.saturating_add(movie.duration.unwrap_or_default()));
        if group[0].link == 0 {
            movie.streams = streams;
            for theora in group
                .iter()
                .filter(|stream| stream.header(0).starts_with(THEORA_MAGIC))
            {
                ogg::keep_header_fault(read_theora_headers(theora, movie), &read, scan);
            }
        }
    }
    read
}

fn describe(logical: &ogg::Stream, walked_all: bool) -> Option<Stream> {
    let header = logical.header(0);
    let (_, kind, codec) = *CODECS
        .iter()
        .find(|(magic, ..)| header.starts_with(magic))?;
    let size = walked_all.then_some(logical.bytes);
    let mut stream = Stream {
        codec,
        size,
        ..Stream::new(kind, Some(logical.serial.into()))
    };
    codec::read_config(
        &mut stream,
        if codec == Codec::Flac {
            header.get(FLAC_MAPPING_LEN..)?
        } else {
            header
        },
    );
    if codec == Codec::Theora {
        stream.picture.frame_count = logical
            .last_granule
            .and_then(|granule| theora_frames(header, granule));
    } else if kind == TrackKind::Audio {
        let skipped = OpusHeader::parse(header).map_or(0, |opus| opus.pre_skip.into());
        stream.audio.samples = logical
            .last_granule
            .map(|granule| granule.saturating_sub(skipped));
    }
    Some(stream)
}

/// A granule position is the last key frame's number, and the frames since (the Theora specification, A.2.3).
fn theora_frames(header: &[u8], granule: u64) -> Option<u64> {
    let shift = u16::from_be_bytes(*header.get(40..)?.first_chunk()?) >> 5 & 0x1f;
    let from_zero = *header[THEORA_MAGIC.len()..].first_chunk()? < COUNTING_VERSION;
    Some((granule >> shift) + (granule & ((1 << shift) - 1)) + u64::from(from_zero))
}

fn read_theora_headers(logical: &ogg::Stream, movie: &mut Movie) -> Result<(), Fault> {
    let damaged = |which| {
        BAD_HEADER.at(
            logical.offset,
            format!("Theora's {which} header is missing or damaged."),
        )
    };
    theora_frames(logical.header(0), 0).ok_or_else(|| damaged("identification"))?;
    let packet = logical
        .header(1)
        .strip_prefix(COMMENTS_MAGIC)
        .ok_or_else(|| damaged("comment"))?;
    let mut tags = Tags::default();
    // Only the start of a long packet is kept, so its end proves nothing.
    read_comments(&mut Bytes::little(packet, logical.offset), &mut tags).ok();
    (movie.title, movie.copyright, movie.application) = (tags.title, tags.copyright, tags.software);
    logical
        .header(2)
        .starts_with(SETUP_MAGIC)
        .then_some(())
        .ok_or_else(|| damaged("setup"))
}
