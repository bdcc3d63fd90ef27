//! Decoder configurations that no player can use.

use super::super::{Codec, read_config};
use super::{Flaw, require};
use crate::parse::video::Stream;
use crate::source::{Bytes, Fault, codes};

codes! {
    BAD_CONFIG: Malformed(Lost) "video.configuration-damaged" "The settings that a decoder needs for a track are damaged, so the track cannot be played.";
}

const HEVC_FIELDS_LEN: usize = 22;
const CUT_SHORT: Flaw = "it is cut short";
const UNREADABLE: Flaw = "it cannot be read";

/// Checks the configuration of a stream that is declared at `offset`, if it has one. That of AAC
/// is checked with its frames.
pub(crate) fn check_config(stream: &Stream, offset: u64) -> Result<(), Fault> {
    if stream.config.is_empty() {
        return Ok(());
    }
    check(stream).map_err(|flaw| {
        let track = stream.id.unwrap_or(0);
        BAD_CONFIG.at(
            offset,
            format!("The decoder configuration of track {track} is damaged: {flaw}."),
        )
    })
}

fn check(stream: &Stream) -> Result<(), Flaw> {
    let config = &stream.config[..];
    // What the configuration says with no help from the container.
    let mut alone = Stream {
        codec: stream.codec,
        ..Stream::new(stream.kind, None)
    };
    read_config(&mut alone, config);
    let has_size = alone.picture.size.is_some();
    let has_channels = alone.audio.channels > Some(0);
    match (stream.codec, config) {
        // Players also take parameter sets behind start codes.
        (Codec::Avc | Codec::Hevc, [0, 0, 1, ..] | [0, 0, 0, 1, ..]) => Ok(()),
        (Codec::Avc, [1, ..]) => {
            let sequence_sets = count_avc_sequence_sets(config).ok_or(CUT_SHORT)?;
            // With none, they are among the frames.
            require(
                sequence_sets == 0 || has_size,
                "its sequence parameter set cannot be read",
            )
        }
        // The first muxers of HEVC wrote the version 0.
        (Codec::Hevc, [1, ..] | [0, 1..=0xff, ..]) => {
            let has_sequence_set = has_hevc_sequence_set(config).ok_or(CUT_SHORT)?;
            require(
                !has_sequence_set || has_size || config[0] == 0,
                "its sequence parameter set cannot be read",
            )
        }
        (Codec::Avc | Codec::Hevc, _) => Err(UNREADABLE),
        // The record's marker and version, or the bare sequence header of the first muxers.
        (Codec::Av1, _) => require(matches!(config, [0x81 | 0x0a, _, _, _, ..]), UNREADABLE),
        (Codec::Alac, _) => require(
            has_channels && matches!(alone.bit_depth, Some(16 | 20 | 24 | 32)),
            UNREADABLE,
        ),
        (Codec::Flac | Codec::Opus | Codec::Vorbis, _) => require(
            has_channels && alone.audio.sample_rate > Some(0),
            UNREADABLE,
        ),
        _ => Ok(()),
    }
}

fn skip_units(record: &mut Bytes, count: u16) -> Option<()> {
    for _ in 0..count {
        let len = record.u16().ok()?;
        record.skip(len.into()).ok()?;
    }
    Some(())
}

/// `None` where the parameter sets do not fit the record (ISO/IEC 14496-15, 5.3.3).
fn count_avc_sequence_sets(record: &[u8]) -> Option<u8> {
    let mut record = Bytes::big(record.get(5..)?, 0);
    let sequence_sets = record.u8().ok()? & 0x1f;
    skip_units(&mut record, sequence_sets.into())?;
    let picture_sets = record.u8().ok()?;
    skip_units(&mut record, picture_sets.into())?;
    Some(sequence_sets)
}

/// `None` where the parameter sets do not fit the record (8.3.3).
fn has_hevc_sequence_set(record: &[u8]) -> Option<bool> {
    let mut record = Bytes::big(record.get(HEVC_FIELDS_LEN..)?, 0);
    let mut has_sequence_set = false;
    for _ in 0..record.u8().ok()? {
        let (kind, count) = (record.u8().ok()? & 0x3f, record.u16().ok()?);
        has_sequence_set |= kind == super::super::hevc::SEQUENCE_PARAMETER_SET && count > 0;
        skip_units(&mut record, count)?;
    }
    Some(has_sequence_set)
}
