//! Tells a change of loudness from damage, where the frames no longer match LAME's CRC.
//!
//! MP3Gain and its like add one number to the gain of every granule, in place, and leave the CRC.

use super::frames::LONGEST;
use super::{FrameHeader, side_info};
use crate::parse::crc::CRC16_REFLECTED;
use crate::source::{Fault, Scan, Source};

/// 24 dB each way. Each step that is tried lets one damaged file in 65,536 pass.
const MOST_STEPS: i8 = 16;
/// The name of the tag in which MP3Gain keeps what it did, in APE and in ID3v2 tags.
const UNDO_TAGS: [&[u8]; 2] = [b"MP3GAIN_UNDO", b"mp3gain_undo"];

/// Whether the tags round `frames`, in `file`, record a change of gain.
pub(super) fn is_recorded(file: Source, frames: Source) -> Result<bool, Fault> {
    let start = frames.absolute(0) - file.absolute(0);
    for tags in [
        file.slice(0, start),
        file.slice(start + frames.len(), u64::MAX),
    ] {
        for name in UNDO_TAGS {
            if tags.reader_at(0).find(name)? {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// Whether the frames match `crc` once some change of gain is undone.
pub(super) fn explains(frames: Source, crc: u16, scan: &mut Scan) -> Result<bool, Fault> {
    let mut trials: Vec<_> = (-MOST_STEPS..=MOST_STEPS)
        .map(|steps| (steps, CRC16_REFLECTED.digest()))
        .collect();
    let (mut reader, mut restored) = (frames.reader_at(0), Vec::new());
    while reader.position() < frames.len() {
        scan.work(trials.len() as u64, frames.absolute(reader.position()))?;
        let data = reader.peek(LONGEST)?;
        let frame = FrameHeader::parse(data)
            .and_then(|header| Some((header, data.get(..header.frame_len()?)?)));
        let Some((header, frame)) = frame else {
            return Ok(false);
        };
        for (steps, digest) in &mut trials {
            frame.clone_into(&mut restored);
            shift(&mut restored, &header, *steps);
            digest.update(&restored);
        }
        let len = frame.len();
        reader.advance(len);
    }
    Ok(trials
        .into_iter()
        .any(|(_, digest)| digest.finalize() == crc))
}

/// The tools leave a gain of zero alone, and cannot raise one that is at the top, as LAME sets it
/// for some silence.
fn shift(frame: &mut [u8], header: &FrameHeader, steps: i8) {
    for place in side_info::gain_places(header) {
        let Some(pair) = frame
            .get_mut(place / 8..)
            .and_then(<[u8]>::first_chunk_mut::<2>)
        else {
            return;
        };
        let (word, below) = (u16::from_be_bytes(*pair), 8 - place % 8);
        let gain = (word >> below) as u8;
        let was_left_alone = gain == 0 || (gain == u8::MAX && steps < 0);
        if !was_left_alone {
            let changed_bits = gain ^ gain.wrapping_add_signed(steps);
            *pair = (word ^ u16::from(changed_bits) << below).to_be_bytes();
        }
    }
    super::protection::renew(frame, header);
}
