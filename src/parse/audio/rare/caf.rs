//! Apple's Core Audio Format.

use super::for_each_wide_chunk;
use crate::parse::audio::tags::{Tags, offer};
use crate::parse::audio::{FLOAT_PCM, Recording};
use crate::parse::riff::{self, FourCc};
use crate::source::{Bytes, Endian, Fault, Scan, Source};

const FILE_HEADER_LEN: u64 = 8;
/// The count of edits that starts the audio, and the count of texts that starts those.
const COUNT_LEN: u64 = 4;
const LONGEST_TEXTS: usize = 64 << 10;
const LONGEST_COOKIE: usize = 64;
const IS_FLOAT: u32 = 1;
const IS_LITTLE_ENDIAN: u32 = 2;

const CODECS: [(&FourCc, &str); 11] = [
    (b".mp1", "MPEG Audio Layer I"),
    (b".mp2", "MPEG Audio Layer II"),
    (b".mp3", "MPEG Audio Layer III"),
    (b"aac ", "AAC"),
    (b"alac", "ALAC"),
    (b"alaw", "A-law"),
    (b"flac", "FLAC"),
    (b"ima4", "IMA ADPCM"),
    (b"lpcm", "PCM"),
    (b"opus", "Opus"),
    (b"ulaw", "U-law"),
];

pub(super) fn read(
    source: Source,
    scan: &mut Scan,
    recording: &mut Recording,
) -> Result<(), Fault> {
    let mut packet = (0, 0);
    let walked = for_each_wide_chunk(
        source.slice(FILE_HEADER_LEN, u64::MAX),
        1,
        scan,
        |id, body, _| {
            match id {
                b"desc" => packet = read_description(body, recording)?,
                b"data" => {
                    let audio = body.slice(COUNT_LEN, u64::MAX);
                    (recording.offset, recording.coded_bytes) =
                        (Some(audio.absolute(0)), Some(audio.len()));
                }
                b"pakt" => {
                    recording.packets = Some(u64::from_be_bytes(body.array(0)?));
                    recording.samples = Some(u64::from_be_bytes(body.array(8)?));
                }
                b"kuki" if recording.encoding.as_deref() == Some("ALAC") => {
                    let cookie = body.up_to(0, LONGEST_COOKIE)?;
                    recording.bit_depth = alac_bit_depth(&cookie).or(recording.bit_depth);
                }
                b"info" => read_texts(&body.up_to(COUNT_LEN, LONGEST_TEXTS)?, &mut recording.tags),
                _ => {}
            }
            Ok(())
        },
    );
    // Packets of one size need no table.
    let (packet_len, packet_samples) = packet;
    let counted = || {
        recording
            .coded_bytes?
            .checked_div(packet_len)?
            .checked_mul(packet_samples)
    };
    recording.samples = recording.samples.or_else(counted);
    walked
}

/// Returns the bytes and the samples in a packet; zero where they vary.
fn read_description(body: Source, recording: &mut Recording) -> Result<(u64, u64), Fault> {
    let description = body.array::<32>(0)?;
    let mut fields = Bytes::big(&description, body.absolute(0));
    let (rate, codec, flags) = (
        f64::from_bits(fields.u64()?),
        fields.array()?,
        fields.u32()?,
    );
    let packet = (fields.uint(4)?, fields.uint(4)?);
    recording.sample_rate = (rate >= 1.0).then(|| rate.round() as u32);
    recording.channels = Some(fields.u32()?);
    recording.bit_depth = Some(fields.u32()?).filter(|bits| *bits > 0);
    recording.encoding = Some(match CODECS.iter().find(|(listed, _)| **listed == codec) {
        Some((b"lpcm", _)) if flags & IS_FLOAT != 0 => FLOAT_PCM.into(),
        Some((_, name)) => (*name).into(),
        None => riff::show(codec),
    });
    if codec == *b"lpcm" {
        recording.byte_order = Some(if flags & IS_LITTLE_ENDIAN == 0 {
            Endian::Big
        } else {
            Endian::Little
        });
    }
    Ok(packet)
}

/// Older files put two boxes of twelve bytes before the configuration.
fn alac_bit_depth(cookie: &[u8]) -> Option<u32> {
    let start = if cookie.get(4..8)? == b"frma" { 24 } else { 0 };
    cookie.get(start + 5).copied().map(u32::from)
}

/// Keys and values by turns, each ended by a zero.
fn read_texts(bytes: &[u8], tags: &mut Tags) {
    let mut texts = bytes.split(|byte| *byte == 0);
    while let (Some(key), Some(value)) = (texts.next(), texts.next()) {
        let field = match key {
            b"title" => &mut tags.title,
            b"copyright" => &mut tags.copyright,
            b"encoding application" | b"encoder" => &mut tags.software,
            _ => continue,
        };
        offer(field, riff::text(value));
    }
}
