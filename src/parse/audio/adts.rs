//! AAC in ADTS frames, probed with symphonia.

use std::io::{self, Read, Seek, SeekFrom};

use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatOptions, FormatReader};
use symphonia::core::io::{MediaSource, MediaSourceStream, MediaSourceStreamOptions};
use symphonia::default::formats::AdtsReader;

use super::{Recording, id3v2, tags};
use crate::source::{Fault, Reader, Scan, Source, codes, general};

codes! {
    FRAME: Malformed(Lost) "aac.frame" "An ADTS frame is cut short, or its header holds a forbidden value.";
}

/// Enough for the longest frame, and the header after it.
const SNIFFED: usize = (8 << 10) + 2;

/// Whether two frames in a row start what follows any ID3v2 tags.
pub(crate) fn is_adts(untagged: Source) -> bool {
    let synchronised = |data: &[u8]| matches!(data, [0xff, second, ..] if second & 0xf6 == 0xf0);
    let two_frames = |data: &[u8]| {
        let &[.., high, middle, low] = data.first_chunk::<6>()?;
        let len = (u32::from_be_bytes([0, high, middle, low]) >> 5 & 0x1fff) as usize;
        Some(len > 0 && synchronised(data.get(len..)?))
    };
    untagged
        .array::<2>(0)
        .is_ok_and(|start| synchronised(&start))
        && untagged
            .up_to(0, SNIFFED)
            .is_ok_and(|data| two_frames(&data) == Some(true))
}

/// With validation the frames are counted; otherwise symphonia estimates their number from a few.
pub(crate) fn read(
    source: Source,
    scan: &mut Scan,
    recording: &mut Recording,
) -> Result<(), Fault> {
    let untagged = id3v2::read_leading(source, scan, &mut recording.tags)?;
    let frames = tags::read_appended(untagged, scan, &mut recording.tags)?;
    let offset = frames.absolute(0);
    (recording.offset, recording.coded_bytes) = (Some(offset), Some(frames.len()));
    let media = Box::new(Media {
        reader: frames.reader_at(0),
        len: frames.len(),
    });
    let stream = MediaSourceStream::new(media, MediaSourceStreamOptions::default());
    let mut reader = AdtsReader::try_new(stream, FormatOptions::default())
        .map_err(|error| fault(error, offset, 0))?;
    if let Some(track) = reader.tracks().first() {
        let parameters = track
            .codec_params
            .as_ref()
            .and_then(|parameters| parameters.audio());
        recording.encoding = Some("AAC".into());
        recording.sample_rate = parameters.and_then(|parameters| parameters.sample_rate);
        recording.channels =
            parameters.and_then(|parameters| Some(parameters.channels.as_ref()?.count() as u32));
        recording.duration = track
            .num_frames
            .zip(recording.sample_rate)
            .and_then(|(count, rate)| super::time_of(count, rate));
    }
    if scan.validate {
        let (mut packets, mut samples) = (0, 0);
        while let Some(packet) = reader
            .next_packet()
            .map_err(|error| fault(error, offset, packets))?
        {
            (packets, samples) = (packets + 1, samples + packet.dur.get());
        }
        (recording.packets, recording.samples, recording.duration) =
            (Some(packets), Some(samples), None);
    }
    Ok(())
}

fn fault(error: Error, offset: u64, frame: u64) -> Fault {
    match error {
        Error::IoError(error) => Fault::from_decoder(
            error,
            &FRAME,
            offset,
            &format!("ADTS frame {frame} is cut short"),
        ),
        Error::Unsupported(what) => {
            general::UNSUPPORTED.at(offset, format!("ADTS frame {frame} is not read ({what})."))
        }
        error => FRAME.at(
            offset,
            format!("ADTS frame {frame} cannot be read ({error})."),
        ),
    }
}

/// Our bounded reader, as symphonia wants it.
struct Media<'a> {
    reader: Reader<'a>,
    len: u64,
}

impl Read for Media<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer)
    }
}

impl Seek for Media<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.reader.seek(to)
    }
}

impl MediaSource for Media<'_> {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.len)
    }
}
