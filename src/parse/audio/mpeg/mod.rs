//! MPEG-1 and MPEG-2 audio, layers I to III (ISO/IEC 11172-3 and 13818-3).

mod frames;
mod gain;
mod header;
mod protection;
mod side_info;
mod summary;

use frames::{Run, Totals};
pub(crate) use header::{FrameHeader, Version};
pub(crate) use side_info::Reservoir;
use summary::Summary;

use super::decode::{Codec, Decoder};
use super::{Recording, id3v2, tags, time_of};
use crate::model::Depth;
use crate::source::{Fault, Scan, Source, codes};

codes! {
    NO_FRAMES: Malformed(Lost) "mp3.no-frames" "No MPEG audio frames are found at the start of the file or after its tags.";
    PADDING: Warning "mp3.leading-bytes" "Padding, or the end of a frame, comes before the first whole frame.";
    LEADING_JUNK: Malformed(Lost) "mp3.leading-junk" "More than a frame's worth of other data comes before the first frame.";
}

/// The first frame is sought so far beyond the tags and any zeros after them.
const SEARCHED: usize = 64 << 10;

/// Where the frames of a file start.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Start {
    pub header: FrameHeader,
    /// The bytes between the tags and the frame, and how many of them come before anything but
    /// zeros.
    pub skipped: u64,
    zeros: u64,
    run: Run,
}

/// Finds the first frame, in what follows any ID3v2 tags. With `search`, other bytes may come
/// before it.
pub(crate) fn find_start(untagged: Source, search: bool) -> Result<Option<Start>, Fault> {
    let mut reader = untagged.reader_at(0);
    if search {
        while let count @ 1.. = reader
            .peek(1)?
            .iter()
            .take_while(|byte| **byte == 0)
            .count()
        {
            reader.advance(count);
        }
    }
    let zeros = reader.position();
    let limit = if search { zeros + SEARCHED as u64 } else { 0 };
    let found = frames::find_run(&mut reader, None, limit)?;
    Ok(found.map(|(header, run)| Start {
        header,
        skipped: reader.position(),
        zeros,
        run,
    }))
}

/// With validation, every frame is followed; otherwise the length comes from the first frame.
pub(crate) fn read(
    source: Source,
    scan: &mut Scan,
    recording: &mut Recording,
) -> Result<(), Fault> {
    let untagged = id3v2::read_leading(source, scan, &mut recording.tags)?;
    let untagged = tags::read_appended(untagged, scan, &mut recording.tags)?;
    let Some(start) = find_start(untagged, true)? else {
        return Err(NO_FRAMES.at(untagged.absolute(0), "No MPEG audio frames are found here."));
    };
    if start.skipped > 0 {
        let code = if start.skipped - start.zeros < frames::LONGEST as u64 {
            &PADDING
        } else {
            &LEADING_JUNK
        };
        scan.report(code.at(
            untagged.absolute(0),
            format!("{} bytes come before the first frame.", start.skipped),
        ));
    }
    let (header, mut stream) = (start.header, untagged.slice(start.skipped, u64::MAX));
    recording.encoding = Some(encoding(&header));
    recording.sample_rate = Some(header.sample_rate);
    recording.channels = Some(header.channels.into());
    recording.offset = Some(stream.absolute(0));

    let first = stream.up_to(0, start.run.frame_len(&header))?;
    let is_whole = first.len() == start.run.frame_len(&header);
    let summary = if is_whole {
        Summary::parse(&first, &header)
    } else {
        None
    };
    if let Some(summary) = &summary {
        stream = stream.slice(first.len() as u64, u64::MAX);
        tags::offer(
            &mut recording.tags.software,
            summary.encoder.clone().unwrap_or_default(),
        );
    }
    recording.coded_bytes = Some(stream.len());
    if !scan.validate {
        estimate(&header, summary.as_ref(), recording);
        return Ok(());
    }
    let mut decoder = Decoder::new(Codec::Mpeg, &[], stream.absolute(0), scan);
    let totals = frames::check(stream, start.run, &mut decoder, scan)?;
    describe(&totals, summary.as_ref(), recording);
    let mut depth = decoder.map_or(Depth::Structure, |decoder| decoder.finish(scan));
    if let Some(summary) = summary {
        summary.check_count(&totals, stream, scan)?;
        depth = depth.max(summary.check_crc(&totals, source, stream, scan)?);
    }
    scan.reached(depth);
    Ok(())
}

fn encoding(header: &FrameHeader) -> String {
    let version = match header.version {
        Version::Mpeg1 => "1",
        Version::Mpeg2 => "2",
        Version::Mpeg25 => "2.5",
    };
    format!(
        "MPEG-{version} Audio Layer {}",
        "I".repeat(header.layer.into())
    )
}

/// Without a count of the frames, the first one's bit rate has to stand for all.
fn estimate(header: &FrameHeader, summary: Option<&Summary>, recording: &mut Recording) {
    if let Some((summary, frames)) = summary.and_then(|summary| Some((summary, summary.frames?))) {
        recording.packets = Some(frames);
        recording.samples =
            Some((frames * u64::from(header.samples())).saturating_sub(summary.unplayed));
    } else if summary.is_none() && header.bit_rate > 0 {
        recording.bit_rate = Some(header.bit_rate.into());
        recording.duration = recording
            .coded_bytes
            .and_then(|bytes| time_of(bytes, header.bit_rate / 8));
    }
}

fn describe(totals: &Totals, summary: Option<&Summary>, recording: &mut Recording) {
    recording.packets = Some(totals.frames);
    recording.coded_bytes = Some(totals.bytes);
    recording.samples = Some(
        totals
            .samples
            .saturating_sub(summary.map_or(0, |summary| summary.unplayed)),
    );
    // The frames are as long as their rate implies, whatever part of them is played.
    recording.duration = recording
        .sample_rate
        .and_then(|rate| time_of(totals.samples, rate));
    match totals.bit_rates {
        Some((least, most)) if least == most && most > 0 => recording.bit_rate = Some(most.into()),
        Some((_, most @ 1..)) => recording.max_bit_rate = Some(most.into()),
        _ => {}
    }
}
