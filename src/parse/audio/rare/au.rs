//! The audio files of NeXT and Sun.

use super::cut_short;
use crate::parse::audio::{FLOAT_PCM, Recording};
use crate::source::{Bytes, Endian, Fault, Source};

const UNKNOWN_SIZE: u32 = u32::MAX;

/// The name of an encoding, and the bits that it takes for a sample.
fn coding(number: u32) -> Option<(&'static str, u32)> {
    Some(match number {
        1 => ("U-law", 8),
        2..=5 => ("PCM", 8 * (number - 1)),
        6 => (FLOAT_PCM, 32),
        7 => (FLOAT_PCM, 64),
        23 => ("G.721 ADPCM", 4),
        24 => ("G.722 ADPCM", 4),
        25 => ("G.723 ADPCM", 3),
        26 => ("G.723 ADPCM", 5),
        27 => ("A-law", 8),
        _ => return None,
    })
}

pub(super) fn read(source: Source, recording: &mut Recording) -> Result<(), Fault> {
    let header = source.array::<20>(4)?;
    let mut fields = Bytes::big(&header, source.absolute(4));
    let (start, size, encoding) = (fields.u32()?, fields.u32()?, fields.u32()?);
    let (sample_rate, channels) = (fields.u32()?, fields.u32()?);
    // A writer that cannot go back to the header leaves either.
    let is_sized = size != UNKNOWN_SIZE && size != 0;
    let data = source.slice(start.into(), if is_sized { size.into() } else { u64::MAX });
    (recording.sample_rate, recording.channels) = (Some(sample_rate), Some(channels));
    recording.offset = Some(data.absolute(0));
    if let Some((name, bits)) = coding(encoding) {
        let frame_bits = u64::from(bits) * u64::from(channels);
        (recording.encoding, recording.bit_depth) = (Some(name.into()), Some(bits));
        recording.byte_order = Some(Endian::Big);
        recording.samples = data.len().saturating_mul(8).checked_div(frame_bits);
        recording.bit_rate = frame_bits.checked_mul(sample_rate.into());
    }
    if is_sized && data.len() < size.into() {
        return Err(cut_short(source, "its header", size.into(), data.len()));
    }
    Ok(())
}
