//! AIFF 1.3 and AIFF-C.

use super::tags::offer;
use super::{FLOAT_PCM, Recording, chunked, id3v2};
use crate::parse::riff::{self, Chunk, Form, FourCc};
use crate::source::{Bytes, Endian, Fault, Scan, Source, codes};

codes! {
    NOT_AIFF: Malformed(Lost) "aiff.not-aiff" "The file is IFF, but not of the type AIFF or AIFC.";
    MISSING: Malformed(Lost) "aiff.chunk-missing" "The COMM chunk, which describes the audio, or the SSND chunk, which holds it, is missing.";
    NO_VERSION: Invalid(Rule) "aiff.version-missing" "An AIFF-C file has no format version chunk.";
    REPEATED: Invalid(Rule) "aiff.chunk-repeated" "A chunk that is allowed only once is repeated.";
    FORMAT: Invalid(Lost) "aiff.format" "The COMM chunk holds impossible values, such as no channels, so the samples cannot be read.";
    AUDIO_SHORT: Malformed(Lost) "aiff.sound-too-short" "The SSND chunk holds fewer samples than the COMM chunk states.";
    AUDIO_LONG: Invalid(Rule) "aiff.sample-count-exceeded" "The SSND chunk holds far more samples than the COMM chunk states, so programs disagree on the length.";
    UNFINISHED: Invalid(Lost) "aiff.header-unfinished" "The audio goes on after the end that the header states, so players leave some of it out.";
}

const SINGLE: [&FourCc; 9] = [
    b"COMM", b"SSND", b"FVER", b"MARK", b"INST", b"COMT", b"AESD", b"NAME", b"AUTH",
];
/// The fixed fields, the compression type and its longest name.
const LONGEST_COMMON: usize = 18 + 4 + 256;
/// The offset and the block size that start the SSND chunk.
const AUDIO_HEADER_LEN: u64 = 8;
/// Writers align the audio to blocks that are smaller than this.
const LONGEST_FILLING: u64 = 64 << 10;
const PCM: &str = "PCM";

/// Apple's IMA ADPCM counts packets of this many samples as its frames.
const IMA4_PACKET: u64 = 64;

/// A coding with one word for each sample.
struct Coding {
    name: &'static str,
    /// `None` where the common chunk gives them.
    bits: Option<u16>,
    endian: Endian,
}

fn coding(compression: FourCc) -> Option<Coding> {
    let (name, bits, endian) = match &compression.map(|byte| byte.to_ascii_lowercase()) {
        b"none" | b"twos" | b"raw " => (PCM, None, Endian::Big),
        b"sowt" => (PCM, None, Endian::Little),
        b"in24" => (PCM, Some(24), Endian::Big),
        b"in32" => (PCM, Some(32), Endian::Big),
        b"42ni" => (PCM, Some(24), Endian::Little),
        b"23ni" => (PCM, Some(32), Endian::Little),
        b"fl32" => (FLOAT_PCM, Some(32), Endian::Big),
        b"fl64" => (FLOAT_PCM, Some(64), Endian::Big),
        b"alaw" => ("A-law", Some(8), Endian::Big),
        b"ulaw" => ("U-law", Some(8), Endian::Big),
        _ => return None,
    };
    Some(Coding { name, bits, endian })
}

pub(crate) fn is_aiff(form: &Form) -> bool {
    form.id == *b"FORM" && matches!(&form.kind, b"AIFF" | b"AIFC")
}

/// The samples are stepped over: nothing in them can be checked.
pub(crate) fn read(
    source: Source,
    scan: &mut Scan,
    recording: &mut Recording,
) -> Result<(), Fault> {
    let mut form = Form::read(source)?;
    if !is_aiff(&form) {
        return Err(NOT_AIFF.at(
            source.absolute(8),
            format!("The file's type is '{}', not AIFF.", riff::show(form.kind)),
        ));
    }
    let compressed = form.kind == *b"AIFC";
    let unsized_chunks = chunked::unsized_chunks(&mut form, *b"SSND", scan);
    let is_sized = unsized_chunks.is_none();
    let mut chunks = unsized_chunks.unwrap_or_else(|| form.chunks(scan));
    let (mut seen, mut audio, mut last) = (Vec::new(), None, None);
    while let Some(chunk) = chunks.next(scan)? {
        last = Some(chunk);
        if seen.contains(&chunk.id) {
            scan.report(REPEATED.at(
                chunk.offset,
                format!("The '{}' chunk occurs again.", riff::show(chunk.id)),
            ));
            continue;
        }
        seen.extend(SINGLE.contains(&&chunk.id).then_some(chunk.id));
        match &chunk.id {
            b"COMM" => drop(scan.keep(read_common(&chunk, compressed, recording))),
            b"SSND" => audio = scan.keep(samples_of(&chunk)),
            b"NAME" => offer(&mut recording.tags.title, chunk.text()?),
            b"(c) " => offer(&mut recording.tags.copyright, chunk.text()?),
            b"ID3 " | b"id3 " => {
                drop(scan.aside(|scan| id3v2::read_leading(chunk.body, scan, &mut recording.tags)))
            }
            _ => {}
        }
    }
    let end = form.trailing().absolute(0);
    if compressed && !seen.contains(b"FVER") {
        scan.report(NO_VERSION.at(end, "The file is AIFF-C, but has no FVER chunk."));
    }
    let last_audio = last.filter(|chunk| chunk.id == *b"SSND");
    let is_empty = audio.is_some_and(|audio| audio.is_empty());
    let unstated_len = chunked::check_end(&form, last_audio, is_empty, &UNFINISHED, scan)?;
    if !seen.contains(b"COMM") {
        return Err(MISSING.at(end, "The file has no COMM chunk to describe its samples."));
    }
    match audio {
        Some(audio) if !is_sized || unstated_len > 0 => {
            // The count in COMM was not filled in either.
            let (len, align) = (
                audio.len() + unstated_len,
                recording.block_align.unwrap_or(0),
            );
            (recording.offset, recording.samples) =
                (Some(audio.absolute(0)), len.checked_div(align.into()));
            Ok(())
        }
        _ => check_audio(audio, end, recording),
    }
}

fn samples_of<'a>(chunk: &Chunk<'a>) -> Result<Source<'a>, Fault> {
    let offset = u32::from_be_bytes(chunk.body.array(0)?);
    Ok(chunk
        .body
        .slice(AUDIO_HEADER_LEN + u64::from(offset), u64::MAX))
}

fn check_audio(audio: Option<Source>, end: u64, recording: &mut Recording) -> Result<(), Fault> {
    let stated = recording.samples.unwrap_or(0);
    let Some(audio) = audio else {
        let text =
            format!("The file states {stated} samples, but has no SSND chunk that can be read.");
        return if stated == 0 {
            Ok(())
        } else {
            Err(MISSING.at(end, text))
        };
    };
    recording.offset = Some(audio.absolute(0));
    match recording
        .block_align
        .and_then(|align| audio.len().checked_div(align.into()))
    {
        Some(present) if present < stated => {
            recording.samples = Some(present);
            let text =
                format!("The file states {stated} samples, but its SSND chunk holds {present}.");
            Err(AUDIO_SHORT.at(audio.absolute(0), text))
        }
        // The chunk may be filled up to a whole block of the storage.
        Some(present)
            if (present - stated) * u64::from(recording.block_align.unwrap_or(0))
                >= LONGEST_FILLING =>
        {
            let text =
                format!("The file states {stated} samples, but its SSND chunk holds {present}.");
            Err(AUDIO_LONG.at(audio.absolute(0), text))
        }
        Some(_) => Ok(()),
        None => {
            recording.coded_bytes = Some(audio.len());
            Ok(())
        }
    }
}

fn read_common(chunk: &Chunk, compressed: bool, recording: &mut Recording) -> Result<(), Fault> {
    let body = chunk.body.up_to(0, LONGEST_COMMON)?;
    let mut bytes = Bytes::big(&body, chunk.body.absolute(0));
    let (channels, frames, stated_bits) = (bytes.u16()?, bytes.u32()?, bytes.u16()?);
    let rate = extended_float(bytes.u16()?, bytes.u64()?);
    let compression = if compressed { bytes.array()? } else { *b"NONE" };
    let coding = coding(compression);
    let bits = coding
        .as_ref()
        .and_then(|coding| coding.bits)
        .unwrap_or(stated_bits);

    recording.channels = Some(channels.into());
    recording.samples = Some(
        u64::from(frames)
            * if compression == *b"ima4" {
                IMA4_PACKET
            } else {
                1
            },
    );
    recording.sample_rate = (1.0..u32::MAX.into())
        .contains(&rate)
        .then(|| rate.round() as u32);
    recording.bit_depth = Some(bits.into()).filter(|bits| *bits > 0);
    if let Some(coding) = &coding {
        let word_size = u32::from(bits.div_ceil(8));
        recording.encoding = Some(coding.name.into());
        recording.byte_order = Some(coding.endian);
        (recording.word_size, recording.block_align) =
            (Some(word_size), Some(word_size * u32::from(channels)));
        recording.bit_rate = recording
            .sample_rate
            .map(|rate| u64::from(rate) * u64::from(word_size * u32::from(channels)) * 8);
    } else {
        let name = bytes
            .u8()
            .and_then(|len| bytes.take(len.into()))
            .map(riff::text)
            .unwrap_or_default();
        recording.encoding = Some(if name.is_empty() {
            riff::show(compression)
        } else {
            name
        });
    }
    let depth_exists =
        coding.is_none_or(|coding| coding.bits.is_some() || (1..=32).contains(&bits));
    if channels == 0 || recording.sample_rate.is_none() || !depth_exists {
        let text =
            format!("The COMM chunk states {channels} channels of {bits} bits at {rate:?} Hz.");
        return Err(FORMAT.at(chunk.offset, text));
    }
    Ok(())
}

/// The 80-bit float of the Motorola 68881, whose mantissa has an explicit leading bit.
fn extended_float(sign_and_exponent: u16, mantissa: u64) -> f64 {
    const BIAS: i32 = 16_383;
    let magnitude = mantissa as f64 * 2f64.powi(i32::from(sign_and_exponent & 0x7fff) - BIAS - 63);
    if sign_and_exponent >> 15 == 0 {
        magnitude
    } else {
        -magnitude
    }
}
