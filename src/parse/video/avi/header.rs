//! The header of one stream.

use super::{FRAMES_MISSING, missing};
use crate::model::{DateTime, TrackKind};
use crate::parse::audio::wave_format::WaveFormat;
use crate::parse::riff::{Chunk, Chunks};
use crate::parse::video::codec::{self, Framing};
use crate::parse::video::{Aspect, ScanType, Stream, rate_of, time_of};
use crate::source::{Bytes, Fault, Scan};

const STREAM_HEADER_LEN: usize = 36;
const MONTHS: [&str; 12] = [
    "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec",
];

#[derive(Default)]
pub(super) struct Track<'a> {
    /// Only pictures and audio are reported.
    pub stream: Option<Stream>,
    /// DV of type 1: one stream holds the pictures with the audio inside them.
    pub is_interleaved: bool,
    pub woven_audio: Option<Stream>,
    pub framing: Option<Framing>,
    /// OpenDML's `indx` chunk.
    pub index: Option<Chunk<'a>>,
    pub chunks: u64,
    pub bytes: u64,
    pub offset: u64,
}

impl<'a> Track<'a> {
    pub(super) fn read(
        strl: &Chunk,
        mut parts: Chunks<'a>,
        number: usize,
        scan: &mut Scan,
    ) -> Result<Self, Fault> {
        let mut track = Self {
            offset: strl.offset,
            ..Self::default()
        };
        let (mut header, mut format, mut properties) = (None, None, None);
        while let Some(chunk) = parts.next(scan)? {
            match &chunk.id {
                b"strh" => header = Some(chunk),
                b"strf" => format = Some(chunk),
                b"vprp" => properties = Some(chunk),
                b"indx" => track.index = Some(chunk),
                _ => {}
            }
        }
        let lacks = |id| missing(strl.offset, &format!("'{id}' chunk for stream {number}"));
        track.read_header(&header.ok_or_else(|| lacks("strh"))?, number)?;
        let Some(stream) = &mut track.stream else {
            return Ok(track);
        };
        if let Some(vprp) = properties {
            read_properties(stream, &vprp);
        }
        let format = format.ok_or_else(|| lacks("strf"))?.body;
        let data = scan.read(format, 0, format.len())?;
        let data = Bytes::little(&data, format.absolute(0));
        match stream.kind {
            TrackKind::Audio => codec::apply_wave_format(stream, &WaveFormat::read(data)?),
            TrackKind::Video if track.is_interleaved => {}
            TrackKind::Video => drop(codec::read_bitmap_info(stream, data)?),
        }
        Ok(track)
    }

    fn read_header(&mut self, strh: &Chunk, number: usize) -> Result<(), Fault> {
        let header = strh.body.array::<STREAM_HEADER_LEN>(0)?;
        let mut header = Bytes::little(&header, strh.body.absolute(0));
        let (kind, handler) = (header.array()?, header.array()?);
        header.skip(12)?;
        let (scale, rate, start, length) =
            (header.u32()?, header.u32()?, header.u32()?, header.u32()?);
        // What FFmpeg states when it cannot come back to fill the length in.
        let length = if length == 1 << 30 { 0 } else { length };
        self.is_interleaved = &kind == b"iavs";
        let kind = match &kind {
            b"vids" | b"iavs" => TrackKind::Video,
            b"auds" => TrackKind::Audio,
            _ => return Ok(()),
        };
        let stream = self.stream.insert(Stream::new(kind, Some(number as u64)));
        let rate = rate_of(rate.into(), scale.into());
        let time = |ticks: u32| {
            if ticks > 0 {
                time_of(ticks.into(), rate?)
            } else {
                None
            }
        };
        stream.duration = time(length);
        stream.delay = time(start).map(|delay| delay.as_millis() as i64);
        if kind == TrackKind::Video {
            stream.picture.frame_rate = rate;
            stream.picture.frame_count = Some(length.into()).filter(|length| *length > 0);
        }
        if self.is_interleaved {
            codec::name_by_four_cc(stream, handler);
        }
        Ok(())
    }

    pub(super) fn check_frames(&self, number: usize, found: u64, scan: &mut Scan) {
        let stated = self
            .stream
            .as_ref()
            .and_then(|stream| stream.picture.frame_count);
        if let Some(stated) = stated.filter(|stated| found < *stated) {
            let text =
                format!("Stream {number} should have {stated} frames, but the file holds {found}.");
            scan.report(FRAMES_MISSING.at(self.offset, text));
        }
    }
}

/// OpenDML's video properties.
fn read_properties(stream: &mut Stream, vprp: &Chunk) {
    let number = |offset| vprp.body.array(offset).map(u32::from_le_bytes).ok();
    stream.picture.aspect =
        number(20).and_then(|ratio| Aspect::display(ratio >> 16, ratio & 0xffff));
    stream.picture.scan = number(32)
        .filter(|fields| *fields > 0)
        .map(|fields| ScanType::from_interlaced(fields > 1));
}

/// Cameras write `Wed Jan 02 02:03:55 1990`, or a date as Exif has it.
pub(super) fn capture_time(text: &str) -> Option<DateTime> {
    let [_, month, day, time, year] = *text.split_whitespace().collect::<Vec<_>>() else {
        return DateTime::parse(text);
    };
    let month = MONTHS
        .iter()
        .position(|name| name.eq_ignore_ascii_case(month))?
        + 1;
    DateTime::parse(&format!("{year}-{month:02}-{day:0>2}T{time}"))
}
