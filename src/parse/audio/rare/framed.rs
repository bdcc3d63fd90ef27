//! AMR (RFC 4867, section 5) and AC-3, which are timed by counting their frames.

use super::Kind;
use crate::parse::audio::{Recording, ac3, time_of};
use crate::source::{Fault, Scan, Source};

/// Without validation, the frames in so many bytes stand for all.
const SAMPLED: u64 = 64 << 10;
/// An AC-3 frame has at most eight dependent frames after it.
const MOST_DEPENDENT_FRAMES: usize = 8;

/// Each mark, its kind, and whether a word that counts the channels follows it.
const AMR_MAGICS: [(&[u8], Kind, bool); 4] = [
    (b"#!AMR\n", Kind::Amr, false),
    (b"#!AMR-WB\n", Kind::AmrWideband, false),
    (b"#!AMR_MC1.0\n", Kind::Amr, true),
    (b"#!AMR-WB_MC1.0\n", Kind::AmrWideband, true),
];
/// By frame type, with the byte that states it. Each frame lasts 20 ms.
const AMR_FRAME_LENS: [usize; 16] = [13, 14, 16, 18, 20, 21, 27, 32, 6, 7, 6, 6, 1, 1, 1, 1];
const AMR_WIDEBAND_FRAME_LENS: [usize; 16] =
    [18, 24, 33, 37, 41, 47, 51, 59, 61, 6, 1, 1, 1, 1, 1, 1];
const AMR_FRAME_RATE: u32 = 50;

fn amr_magic(head: &[u8]) -> Option<(&'static [u8], Kind, bool)> {
    AMR_MAGICS
        .into_iter()
        .find(|(magic, ..)| head.starts_with(magic))
}

pub(super) fn amr_kind(head: &[u8]) -> Option<Kind> {
    amr_magic(head).map(|(_, kind, _)| kind)
}

pub(super) fn read_amr(
    source: Source,
    scan: &mut Scan,
    recording: &mut Recording,
) -> Result<(), Fault> {
    let Some((magic, kind, has_channels)) = amr_magic(&source.up_to(0, super::SNIFFED)?) else {
        return Ok(());
    };
    let (mut frames, mut channels) = (source.slice(magic.len() as u64, u64::MAX), 1);
    if has_channels {
        channels = (u32::from_be_bytes(frames.array(0)?) & 15).max(1);
        frames = frames.slice(4, u64::MAX);
    }
    let (name, rate, lens) = match kind {
        Kind::Amr => ("AMR", 8000, &AMR_FRAME_LENS),
        _ => ("AMR-WB", 16_000, &AMR_WIDEBAND_FRAME_LENS),
    };
    recording.encoding = Some(name.into());
    (recording.sample_rate, recording.channels) = (Some(rate), Some(channels));
    // The channels take turns, so only the frames of the first add to the time.
    let mut turns = (0..channels).cycle();
    count_frames(frames, scan, recording, |data| {
        let samples = if turns.next()? == 0 {
            rate / AMR_FRAME_RATE
        } else {
            0
        };
        Some((lens[usize::from(data.first()? >> 3 & 15)], samples))
    })
}

/// The headers of the frames that follow one another from the start.
fn ac3_headers(source: Source<'_>) -> impl Iterator<Item = ac3::FrameHeader> {
    let mut position = 0;
    std::iter::from_fn(move || {
        let header = ac3::FrameHeader::parse(&source.up_to(position, ac3::HEADER_LEN).ok()?)?;
        position += header.len as u64;
        Some(header)
    })
}

/// Its mark has only two bytes, so a second frame must bear it out. That one may extend plain AC-3.
pub(super) fn ac3_kind(source: Source) -> Option<Kind> {
    let mut headers = ac3_headers(source);
    let (first, second) = (headers.next()?, headers.next()?);
    let kind = if first.is_enhanced || second.is_enhanced {
        Kind::EnhancedAc3
    } else {
        Kind::Ac3
    };
    (first.len >= ac3::HEADER_LEN && first.sample_rate == second.sample_rate).then_some(kind)
}

pub(super) fn read_ac3(
    source: Source,
    scan: &mut Scan,
    recording: &mut Recording,
) -> Result<(), Fault> {
    let mut headers = ac3_headers(source)
        .take(2 * MOST_DEPENDENT_FRAMES)
        .skip_while(|header| header.samples == 0);
    let Some(first) = headers.next() else {
        return Ok(());
    };
    let added: u32 = headers
        .take_while(|header| header.samples == 0)
        .map(|header| header.added_channels)
        .sum();
    if ac3_kind(source) == Some(Kind::Ac3) {
        (recording.encoding, recording.bit_rate) =
            (Some("AC-3".into()), first.bit_rate.map(u64::from));
    } else {
        recording.encoding = Some("E-AC-3".into());
    }
    recording.sample_rate = Some(first.sample_rate);
    recording.channels = Some(first.layout.count_ones() + added);
    count_frames(source, scan, recording, |data| {
        ac3::FrameHeader::parse(data).map(|header| (header.len, header.samples))
    })
}

/// `frame` gives the bytes and the samples of the frame that starts its argument. Where the frames
/// are not followed to the end, the time is estimated from those that were.
fn count_frames(
    source: Source,
    scan: &mut Scan,
    recording: &mut Recording,
    mut frame: impl FnMut(&[u8]) -> Option<(usize, u32)>,
) -> Result<(), Fault> {
    (recording.offset, recording.coded_bytes) = (Some(source.absolute(0)), Some(source.len()));
    let end = source
        .len()
        .min(if scan.validate { u64::MAX } else { SAMPLED });
    let (mut reader, mut frames, mut samples) = (source.reader_at(0), 0, 0);
    while reader.position() < end
        && let Some((len, count)) = frame(reader.peek(ac3::HEADER_LEN)?)
    {
        scan.work(1, source.absolute(reader.position()))?;
        (frames, samples) = (frames + 1, samples + u64::from(count));
        reader.advance(len);
    }
    if reader.position() >= source.len() {
        (recording.packets, recording.samples) = (Some(frames), Some(samples));
    } else if let Some(rate) = recording.sample_rate {
        let scale = source.len() as f64 / reader.position() as f64;
        recording.duration = time_of((samples as f64 * scale) as u64, rate);
    }
    Ok(())
}
