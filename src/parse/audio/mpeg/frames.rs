//! Walks the frames of a stream.

use super::side_info::SideInfo;
use super::{FrameHeader, protection};
use crate::parse::audio::decode::Decoder;
use crate::parse::audio::{id3v2, tags};
use crate::source::{Fault, Reader, Scan, Source, codes};

codes! {
    CUT: Malformed(Lost) "mp3.frame-cut-short" "The file ends inside a frame.";
    JUNK: Malformed(Lost) "mp3.not-a-frame" "Other data stands where a frame should start.";
    CRC: Malformed(Lost) "mp3.frame-crc" "The header and side information of a frame do not match their CRC.";
    IMPOSSIBLE: Malformed(Lost) "mp3.side-information" "The side information of a frame holds impossible values, such as more audio than the frame has room for.";
    TRAILING: Warning "mp3.trailing-bytes" "A few bytes that are neither a frame nor a tag follow the last frame.";
    ZERO_END: Unchecked "mp3.zeros-at-end" "The stream ends in zeros that may be padding or lost audio.";
    INNER_TAG: Warning "mp3.tag-between-frames" "A tag stands between frames, as when files are joined.";
    CHANGE: Warning "mp3.properties-change" "The layer or the sample rate changes in mid-stream.";
}

/// A free-format frame at 640 kbit/s and 8 kHz.
pub(super) const LONGEST: usize = 5761;
/// A frame at 8 kbit/s and 24 kHz, the shortest that any table allows.
const SHORTEST_FREE: usize = 24;
/// So many headers, each where the one before says, show a stream.
const RUN: usize = 4;
/// More than this after the last frame may be audio that was overwritten.
const MOST_TRAILING: u64 = 4 << 10;

/// What the frames of one stream share.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    first: FrameHeader,
    /// In the free format, the length of a frame without padding.
    free_len: usize,
}

impl Run {
    pub(super) fn frame_len(&self, header: &FrameHeader) -> usize {
        header
            .frame_len()
            .unwrap_or(self.free_len + header.padding())
    }

    fn admits(&self, header: &FrameHeader) -> bool {
        let traits =
            |header: &FrameHeader| (header.layer, header.sample_rate, header.bit_rate == 0);
        traits(header) == traits(&self.first)
    }

    fn header(&self, data: &[u8]) -> Option<FrameHeader> {
        FrameHeader::parse(data).filter(|header| self.admits(header))
    }

    /// The run that starts `data`. The file may end, or come to its tags, after the `fewest`
    /// headers.
    fn at(data: &[u8], fewest: usize) -> Option<Self> {
        let first = FrameHeader::parse(data)?;
        let mut run = Self { first, free_len: 0 };
        if first.bit_rate == 0 {
            let window = data.get(SHORTEST_FREE..data.len().min(LONGEST + FrameHeader::LEN))?;
            let alike = |next: FrameHeader| {
                (next.channels, next.protected) == (first.channels, first.protected)
            };
            let next = memchr::memchr_iter(0xff, window)
                .find(|start| run.header(&window[*start..]).is_some_and(alike))?;
            run.free_len = SHORTEST_FREE + next - first.padding();
        }
        let mut rest = data;
        for count in 0..RUN {
            match run.header(rest) {
                Some(header) => rest = rest.get(run.frame_len(&header)..).unwrap_or_default(),
                None => {
                    let ends = rest.len() < FrameHeader::LEN || tags::starts_tag(rest);
                    return (ends && count >= fewest).then_some(run);
                }
            }
        }
        Some(run)
    }
}

/// Moves to the next run of frames that starts at `limit` or before. `known` is the run that was
/// being followed.
///
/// With a limit of zero nothing else suggests MPEG audio, so one header is not enough.
pub(super) fn find_run(
    reader: &mut Reader,
    known: Option<&Run>,
    limit: u64,
) -> Result<Option<(FrameHeader, Run)>, Fault> {
    let start = reader.position();
    loop {
        let prompt = reader.position() == start;
        let data = reader.peek(RUN * LONGEST + FrameHeader::LEN)?;
        let header = FrameHeader::parse(data);
        let familiar = header
            .zip(known)
            .is_some_and(|(header, known)| known.admits(&header));
        // Trying every free-format header in damaged data would take long, and find runs that are
        // not there.
        let credible = header.is_some_and(|header| header.bit_rate > 0 || prompt || familiar);
        let fewest = match prompt || familiar {
            true if limit == 0 => 2,
            true => 1,
            false => RUN,
        };
        if let Some(run) = credible.then(|| Run::at(data, fewest)).flatten() {
            return Ok(Some((run.first, run)));
        }
        reader.advance(1);
        if reader.position() > limit || !reader.find(&[0xff])? {
            return Ok(None);
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Totals {
    pub frames: u64,
    pub samples: u64,
    pub bytes: u64,
    /// The least and the most.
    pub bit_rates: Option<(u32, u32)>,
}

impl Totals {
    fn add(&mut self, header: &FrameHeader, len: usize) {
        self.frames += 1;
        self.samples += u64::from(header.samples());
        self.bytes += len as u64;
        let (least, most) = self.bit_rates.unwrap_or((u32::MAX, 0));
        self.bit_rates = Some((least.min(header.bit_rate), most.max(header.bit_rate)));
    }
}

pub(super) fn check(
    stream: Source,
    mut run: Run,
    decoder: &mut Option<Decoder>,
    scan: &mut Scan,
) -> Result<Totals, Fault> {
    let (mut reader, mut totals) = (stream.reader_at(0), Totals::default());
    while reader.position() < stream.len() {
        let offset = stream.absolute(reader.position());
        let data = reader.peek(LONGEST)?;
        let Some(header) = run.header(data) else {
            run = skip_other(stream, &mut reader, run, totals.frames, scan)?;
            continue;
        };
        let len = run.frame_len(&header);
        let Some(frame) = data.get(..len) else {
            let text = format!(
                "The file is cut short: frame {} has {} of its {len} bytes.",
                totals.frames,
                data.len()
            );
            scan.report(CUT.at(offset, text));
            break;
        };
        let damage = |what| {
            format!(
                "Frame {} {what}: the audio there is damaged.",
                totals.frames
            )
        };
        if header.protected && !protection::holds(frame, &header) {
            scan.report(CRC.at(offset, damage("does not match its CRC")));
        } else if header.layer == 3 && SideInfo::parse(frame, &header).is_none() {
            scan.report(IMPOSSIBLE.at(offset, damage("has impossible side information")));
        } else if let Some(decoder) = decoder {
            decoder.packet(frame, offset, scan)?;
        }
        totals.add(&header, len);
        reader.advance(len);
    }
    Ok(totals)
}

/// Reports and passes what stands in the place of the frame with this number, and returns the run
/// that follows.
fn skip_other(
    stream: Source,
    reader: &mut Reader,
    run: Run,
    number: u64,
    scan: &mut Scan,
) -> Result<Run, Fault> {
    let (start, data) = (reader.position(), reader.peek(id3v2::HEADER_LEN as usize)?);
    let (offset, left) = (stream.absolute(start), stream.len() - start);
    let (tag, header_cut) = (
        tags::starts_tag(data),
        data[0] == 0xff && left < FrameHeader::LEN as u64,
    );
    if let Some(len) = tags::inner_len(data).filter(|len| *len <= left) {
        scan.report(INNER_TAG.at(offset, format!("An ID3 tag stands before frame {number}.")));
        reader.set_position(start + len);
        return Ok(run);
    }
    let next = find_run(reader, Some(&run), u64::MAX)?.map(|(_, next)| next);
    scan.report(match (next, reader.position() - start) {
        (Some(Run { first, .. }), 0) => CHANGE.at(
            offset,
            format!("At frame {number} the stream changes to layer {} at {} Hz.", first.layer, first.sample_rate),
        ),
        (None, _) if header_cut => CUT.at(offset, format!("The file is cut short, in the header of frame {number}.")),
        (None, len) if tag => tags::cut_short(offset, len),
        (None, len @ ..=MOST_TRAILING) if is_wiped(stream, start, &run)? => ZERO_END.at(
            offset,
            format!("Zeros begin in the last frame and go on for {len} bytes: padding after silence, or audio that was lost."),
        ),
        (None, len @ ..=MOST_TRAILING) if !hides_frame(stream.slice(start, len), &run)? =>
        {
            TRAILING.at(offset, format!("{len} bytes that are neither a frame nor a tag follow the last frame."))
        }
        (_, len) => JUNK.at(offset, format!("Frame {number} should start here, but {len} bytes of other data do.")),
    });
    Ok(next.unwrap_or(run))
}

/// Whether zeros begin inside the last frame and go on for more than a frame after it.
fn is_wiped(stream: Source, end: u64, run: &Run) -> Result<bool, Fault> {
    const INSIDE: u64 = 4;
    let len = INSIDE as usize + 2 * run.frame_len(&run.first);
    let bytes = stream.up_to(end.saturating_sub(INSIDE), len)?;
    Ok(bytes.len() == len && bytes.iter().all(|byte| *byte == 0))
}

/// Whether these bytes are a last frame with a damaged header: they start nearly as a frame does,
/// or are as long.
fn hides_frame(rest: Source, run: &Run) -> Result<bool, Fault> {
    let start = rest.up_to(0, FrameHeader::LEN)?;
    let synchronised = start.first().is_some_and(|byte| byte.count_ones() >= 7);
    Ok(synchronised || rest.len().abs_diff(run.frame_len(&run.first) as u64) <= 1)
}
