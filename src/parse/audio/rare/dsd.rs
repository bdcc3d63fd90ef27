//! Direct Stream Digital, whose samples have one bit: Sony's DSF and Philips's DSDIFF.

use super::{cut_short, for_each_wide_chunk};
use crate::parse::audio::{Recording, id3v2, time_of};
use crate::source::{Bytes, Fault, Scan, Source};

/// The header, the format chunk and the header of the data chunk.
const DSF_AUDIO_OFFSET: u64 = 92;
const DSDIFF_HEADER_LEN: u64 = 16;

pub(super) fn read_dsf(
    source: Source,
    scan: &mut Scan,
    recording: &mut Recording,
) -> Result<(), Fault> {
    let header = source.array::<{ DSF_AUDIO_OFFSET as usize }>(0)?;
    let mut fields = Bytes::little(&header, source.absolute(0));
    fields.skip(12)?;
    let (file_len, tag_offset) = (fields.u64()?, fields.u64()?);
    fields.skip(24)?; // The format chunk's header, its version, the coding and the speakers
    (recording.channels, recording.sample_rate) = (Some(fields.u32()?), Some(fields.u32()?));
    fields.skip(4)?; // The order of the bits in a byte
    recording.samples = Some(fields.u64()?);
    describe("DSD", recording);
    recording.offset = Some(source.absolute(DSF_AUDIO_OFFSET));
    if tag_offset > 0 {
        let tag = source.slice(tag_offset, u64::MAX);
        scan.aside(|scan| id3v2::read_leading(tag, scan, &mut recording.tags));
    }
    if file_len > source.len() {
        return Err(cut_short(source, "its header", file_len, source.len()));
    }
    Ok(())
}

pub(super) fn read_dsdiff(
    source: Source,
    scan: &mut Scan,
    recording: &mut Recording,
) -> Result<(), Fault> {
    for_each_wide_chunk(
        source.slice(DSDIFF_HEADER_LEN, u64::MAX),
        2,
        scan,
        |id, body, scan| {
            match id {
                b"PROP" => read_properties(body.slice(4, u64::MAX), scan, recording)?,
                b"DSD " => {
                    describe("DSD", recording);
                    recording.offset = Some(body.absolute(0));
                    let channels = recording.channels.unwrap_or(0);
                    recording.samples = body.len().saturating_mul(8).checked_div(channels.into());
                }
                // Compressed frames, behind a chunk that counts them and gives their rate.
                b"DST " if body.array(0)? == *b"FRTE" => {
                    describe("DST", recording);
                    let frames = u32::from_be_bytes(body.array(12)?).into();
                    (recording.packets, recording.coded_bytes) = (Some(frames), Some(body.len()));
                    recording.duration =
                        time_of(frames, u16::from_be_bytes(body.array(16)?).into());
                    recording.bit_rate = None;
                }
                b"ID3 " => {
                    drop(scan.aside(|scan| id3v2::read_leading(body, scan, &mut recording.tags)))
                }
                _ => {}
            }
            Ok(())
        },
    )
}

fn read_properties(
    chunks: Source,
    scan: &mut Scan,
    recording: &mut Recording,
) -> Result<(), Fault> {
    for_each_wide_chunk(chunks, 2, scan, |id, body, _| {
        match id {
            b"FS  " => recording.sample_rate = Some(u32::from_be_bytes(body.array(0)?)),
            b"CHNL" => recording.channels = Some(u16::from_be_bytes(body.array(0)?).into()),
            _ => {}
        }
        Ok(())
    })
}

fn describe(encoding: &str, recording: &mut Recording) {
    (recording.encoding, recording.bit_depth) = (Some(encoding.into()), Some(1));
    let shape = recording.sample_rate.zip(recording.channels);
    recording.bit_rate = shape.map(|(rate, channels)| u64::from(rate) * u64::from(channels));
}
