//! Vorbis, Opus (RFC 7845), Speex and FLAC (RFC 9639, 10.1) in Ogg.

use super::Recording;
use super::decode::{self, Decoder};
use super::flac::StreamInfo;
use super::ogg::{self, Stream};
use super::xiph::{self, OpusHeader, SpeexHeader, VorbisHeader};
use crate::model::Depth;
use crate::source::{Bytes, Fault, Scan, Source, codes};

codes! {
    HEADER: Malformed(Lost) "ogg.codec-header" "A header packet of the codec is missing, or holds values that no decoder accepts.";
}

pub(crate) const FLAC_MAGIC: &[u8] = b"\x7fFLAC";
/// The magic, the version of the mapping and the number of header packets.
pub(crate) const FLAC_MAPPING_LEN: usize = 9;
const FLAC_COMMENT_BLOCK: u8 = 4;
const SKELETON_MAGIC: &[u8] = b"fishead\0";
/// 120 ms.
const LONGEST_OPUS_PACKET: u64 = 5760;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Codec {
    Vorbis,
    Opus,
    Flac,
    Speex,
}

impl Codec {
    pub(crate) fn of(first_packet: &[u8]) -> Option<Self> {
        let magics = [
            (VorbisHeader::MAGIC, Self::Vorbis),
            (OpusHeader::MAGIC, Self::Opus),
            (FLAC_MAGIC, Self::Flac),
            (SpeexHeader::MAGIC, Self::Speex),
        ];
        magics
            .into_iter()
            .find(|(magic, _)| first_packet.starts_with(magic))
            .map(|(_, codec)| codec)
    }
}

/// Describes the first audio stream. The duration of a chained file is that of all its links.
pub(crate) fn read(
    source: Source,
    scan: &mut Scan,
    recording: &mut Recording,
) -> Result<(), Fault> {
    let mut streams = Vec::new();
    let walked = ogg::read(source, scan, &mut streams);
    let mut links: Vec<_> = streams
        .iter()
        .filter_map(|stream| Some((stream, Codec::of(stream.header(0))?)))
        .collect();
    links.dedup_by_key(|(stream, _)| stream.link);
    for (index, (stream, codec)) in links.into_iter().enumerate() {
        let mut link = Recording::default();
        ogg::keep_header_fault(describe(stream, codec, &mut link), &walked, scan);
        if scan.validate {
            (link.packets, link.coded_bytes) = (Some(stream.packets), Some(stream.bytes));
        }
        if index == 0 {
            *recording = link
        } else {
            append(recording, &link)
        }
    }
    walked?;
    if !scan.deep || !scan.validate || scan.is_damaged() {
        scan.reached(Depth::Checksums);
        return Ok(());
    }
    // A Skeleton stream only describes the others.
    for stream in streams
        .iter()
        .filter(|stream| !stream.header(0).starts_with(SKELETON_MAGIC))
    {
        let depth = decode(source, stream, scan)?;
        scan.reached(depth);
    }
    Ok(())
}

/// Decodes a stream of Vorbis or FLAC. Any other has only the checksums of its pages.
pub(crate) fn decode(source: Source, stream: &Stream, scan: &mut Scan) -> Result<Depth, Fault> {
    let Some(codec @ (Codec::Vorbis | Codec::Flac)) = Codec::of(stream.header(0)) else {
        return Ok(Depth::Checksums);
    };
    let (first, mut decoder, mut count) = (stream.header(0), None, 0u64);
    ogg::for_each_packet(source, stream, scan, |packet, offset, scan| {
        count += 1;
        match (codec, count, &mut decoder) {
            (Codec::Vorbis, 3, _) => {
                let identification = &first[..first.len().min(VorbisHeader::LEN)];
                let headers = [identification, packet].concat();
                decoder = Decoder::new(decode::Codec::Vorbis, &headers, offset, scan);
            }
            (Codec::Flac, 1, _) => {
                let blocks = packet.get(FLAC_MAPPING_LEN..).unwrap_or_default();
                decoder = Decoder::new(decode::Codec::Flac, blocks, offset, scan);
            }
            // Frames start with this byte, and metadata blocks never do.
            (Codec::Flac, ..) if packet.first() != Some(&0xff) => {}
            (_, _, Some(decoder)) => decoder.packet(packet, offset, scan)?,
            _ => {}
        }
        Ok(())
    })?;
    Ok(decoder.map_or(Depth::Checksums, |decoder| {
        decoder.finish(scan).max(Depth::Checksums)
    }))
}

fn append(recording: &mut Recording, link: &Recording) {
    let sum = |so_far: Option<u64>, more: Option<u64>| so_far?.checked_add(more?);
    recording.duration = recording
        .playing_time()
        .zip(link.playing_time())
        .and_then(|(so_far, more)| so_far.checked_add(more));
    recording.samples = if recording.sample_rate == link.sample_rate {
        sum(recording.samples, link.samples)
    } else {
        None
    };
    recording.packets = sum(recording.packets, link.packets);
    recording.coded_bytes = sum(recording.coded_bytes, link.coded_bytes);
}

fn describe(stream: &Stream, codec: Codec, recording: &mut Recording) -> Result<(), Fault> {
    let bad = |which: &str| {
        HEADER.at(
            stream.offset,
            format!(
                "The {which} header of the {codec:?} stream {} is missing or damaged.",
                stream.serial
            ),
        )
    };
    let (first, second) = (stream.header(0), stream.header(1));
    let comments = match codec {
        Codec::Vorbis => {
            let header = VorbisHeader::parse(first).ok_or_else(|| bad("identification"))?;
            describe_vorbis(&header, recording);
            recording.samples = samples(stream, header.block_sizes[1].into());
            if stream.link == 0 && !stream.header(2).starts_with(b"\x05vorbis") {
                return Err(bad("setup"));
            }
            second.strip_prefix(b"\x03vorbis")
        }
        Codec::Opus => {
            let header = OpusHeader::parse(first).ok_or_else(|| bad("identification"))?;
            recording.encoding = Some("Opus".into());
            (recording.sample_rate, recording.channels) =
                (Some(OpusHeader::SAMPLE_RATE), Some(header.channels.into()));
            recording.samples = samples(stream, LONGEST_OPUS_PACKET)
                .map(|all| all.saturating_sub(header.pre_skip.into()));
            second.strip_prefix(b"OpusTags")
        }
        Codec::Speex => {
            let header = SpeexHeader::parse(first).ok_or_else(|| bad("identification"))?;
            recording.encoding = Some("Speex".into());
            (recording.sample_rate, recording.channels) =
                (Some(header.sample_rate), Some(header.channels));
            recording.bit_rate = header.bit_rate.map(u64::from);
            recording.samples = samples(stream, header.packet_samples);
            Some(second)
        }
        Codec::Flac => {
            let info = first
                .get(FLAC_MAPPING_LEN..)
                .and_then(StreamInfo::from_blocks)
                .ok_or_else(|| bad("STREAMINFO"))?;
            info.describe(recording);
            recording.samples = samples(stream, info.max_block_size.into());
            match second {
                [kind, _, _, _, comments @ ..] if kind & 0x7f == FLAC_COMMENT_BLOCK => {
                    Some(comments)
                }
                _ => None,
            }
        }
    };
    let read = comments
        .map(|comments| xiph::read_comments(&mut Bytes::little(comments, 0), &mut recording.tags));
    match read {
        // Only the first link's comments are kept, and of them only the start.
        _ if stream.link > 0 => Ok(()),
        Some(read) if read.is_ok() || second.len() == ogg::HEADER_BYTES_KEPT => Ok(()),
        None if codec == Codec::Flac => Ok(()),
        _ => Err(bad("comment")),
    }
}

fn describe_vorbis(header: &VorbisHeader, recording: &mut Recording) {
    recording.encoding = Some("Vorbis".into());
    (recording.sample_rate, recording.channels) =
        (Some(header.sample_rate), Some(header.channels.into()));
    recording.bit_rate = header.nominal_bit_rate.map(u64::from);
    recording.max_bit_rate = header.max_bit_rate.map(u64::from);
}

/// A stream recorded from a broadcast starts later than its first packets can explain; it is
/// counted from there.
fn samples(stream: &Stream, longest_packet: u64) -> Option<u64> {
    let late = stream
        .first_granule
        .filter(|(granule, packets)| *granule > packets.saturating_mul(longest_packet));
    Some(
        stream
            .last_granule?
            .saturating_sub(late.map_or(0, |(granule, _)| granule)),
    )
}
