//! AAC in ADTS frames (ISO/IEC 14496-3, 1.A.2).

use super::{Config, block, check_frame};
use crate::model::Depth;
use crate::parse::audio::decode::Decoder;
use crate::parse::audio::{Recording, id3v2, tags, time_of};
use crate::parse::bits::Bits;
use crate::source::{Fault, Reader, Scan, Source, codes};

codes! {
    CUT: Malformed(Lost) "aac.frame" "The file ends inside an ADTS frame.";
    JUNK: Malformed(Lost) "aac.not-a-frame" "Other data stands where an ADTS frame should start.";
    TRAILING: Warning "aac.trailing-bytes" "A few bytes, too few to be a frame, follow the last frame.";
    INNER_TAG: Warning "aac.tag-between-frames" "A tag stands between frames, as when the pieces of a broadcast are joined.";
    CHANGE: Warning "aac.properties-change" "The profile, the sample rate or the channels change in mid-stream.";
}

const HEADER_LEN: usize = 7;
const CRC_LEN: usize = 2;
/// The longest frame, and the header after it.
const WINDOW: usize = (8 << 10) + HEADER_LEN;
const BLOCK_SAMPLES: u32 = 1024;
/// Without validation, the frames in so many bytes stand for all.
const SAMPLED: u64 = 64 << 10;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Header {
    pub config: Config,
    /// Of the whole frame.
    pub len: usize,
    blocks: usize,
    has_crc: bool,
}

impl Header {
    /// The header at the start of `data`, if there is one.
    pub(crate) fn parse(data: &[u8]) -> Option<Self> {
        // Twelve ones, either version of MPEG, and the layer 0 that sets it apart from MP3.
        let &[0xff, second @ (0xf0 | 0xf1 | 0xf8 | 0xf9), ref fields @ ..] =
            data.first_chunk::<HEADER_LEN>()?
        else {
            return None;
        };
        let mut bits = Bits::new(fields);
        let (object_type, rate_index) = (bits.take(2)? + 1, bits.take(4)? as usize);
        bits.skip(1)?; // For private use
        let config = Config::new(object_type, rate_index, bits.take(3)?)?;
        bits.skip(4)?; // Copyright
        let len = bits.take(13)? as usize;
        bits.skip(11)?; // How full the decoder's buffer is
        let header = Self {
            config,
            len,
            blocks: bits.take(2)? as usize + 1,
            has_crc: second & 1 == 0,
        };
        (!header.block_range().is_empty()).then_some(header)
    }

    /// For each channel.
    pub(crate) fn samples(&self) -> u32 {
        self.blocks as u32 * BLOCK_SAMPLES
    }

    /// From the start of the frame's first block to the end of its last.
    pub(super) fn blocks_in<'a>(&self, frame: &'a [u8]) -> &'a [u8] {
        &frame[self.block_range()]
    }

    fn block_range(&self) -> std::ops::Range<usize> {
        match (self.has_crc, self.blocks) {
            (false, _) => HEADER_LEN..self.len,
            (true, 1) => HEADER_LEN + CRC_LEN..self.len,
            // The places of the further blocks precede the header's CRC, and each block has one.
            (true, blocks) => HEADER_LEN + blocks * CRC_LEN..self.len.saturating_sub(CRC_LEN),
        }
    }
}

/// Whether a frame starts `data`, and another of the same stream follows it.
fn starts_run(data: &[u8]) -> bool {
    Header::parse(data).is_some_and(|first| {
        let next = data.get(first.len..).and_then(Header::parse);
        next.is_some_and(|next| next.config == first.config)
    })
}

/// Whether two frames in a row start what follows any ID3v2 tags.
pub(crate) fn is_adts(untagged: Source) -> bool {
    let starts_frame = |start: [u8; HEADER_LEN]| Header::parse(&start).is_some();
    untagged.array(0).is_ok_and(starts_frame)
        && untagged
            .up_to(0, WINDOW)
            .is_ok_and(|data| starts_run(&data))
}

/// With validation every frame is followed; otherwise the length is estimated from the first few.
pub(crate) fn read(
    source: Source,
    scan: &mut Scan,
    recording: &mut Recording,
) -> Result<(), Fault> {
    let untagged = id3v2::read_leading(source, scan, &mut recording.tags)?;
    let frames = tags::read_appended(untagged, scan, &mut recording.tags)?;
    let (offset, start) = (frames.absolute(0), frames.up_to(0, WINDOW)?);
    let first =
        Header::parse(&start).ok_or_else(|| JUNK.at(offset, "No ADTS frame starts here."))?;
    let mut config = first.config;
    if let (None, Some(blocks)) = (config.channels, start.get(first.block_range())) {
        let outline = block::outline(blocks, &config).unwrap_or_default();
        config.channels = outline.listed_channels;
    }
    recording.encoding = Some("AAC".into());
    (recording.sample_rate, recording.channels) = (Some(config.sample_rate), config.channels);
    (recording.offset, recording.coded_bytes) = (Some(offset), Some(frames.len()));

    let mut walk = Walk {
        source: frames,
        reader: frames.reader_at(0),
        config: first.config,
        decoder: Decoder::for_aac(&first.config, offset, scan),
        totals: Totals::default(),
    };
    if scan.validate {
        walk.run(frames.len(), scan)?;
        walk.finish_decoding(scan);
    } else {
        scan.aside(|scan| walk.run(frames.len().min(SAMPLED), scan));
    }
    let Totals {
        frames: count,
        samples,
        seconds,
        ..
    } = walk.totals;
    if walk.reader.position() >= frames.len() {
        (recording.packets, recording.samples) = (Some(count), Some(samples));
        recording.duration = std::time::Duration::try_from_secs_f64(seconds).ok();
    } else {
        let scale = frames.len() as f64 / walk.reader.position() as f64;
        recording.duration = time_of((samples as f64 * scale) as u64, config.sample_rate);
    }
    Ok(())
}

#[derive(Clone, Copy, Default)]
struct Totals {
    frames: u64,
    samples: u64,
    /// Summed by frame, since the rate can change.
    seconds: f64,
    shortest_frame: Option<usize>,
}

struct Walk<'a> {
    source: Source<'a>,
    reader: Reader<'a>,
    config: Config,
    decoder: Option<Decoder>,
    totals: Totals,
}

impl Walk<'_> {
    fn run(&mut self, end: u64, scan: &mut Scan) -> Result<(), Fault> {
        while self.reader.position() < end {
            let offset = self.source.absolute(self.reader.position());
            scan.work(1, offset)?;
            match Header::parse(self.reader.peek(HEADER_LEN)?) {
                Some(header) => self.frame(&header, offset, scan)?,
                None => self.skip_other(offset, scan)?,
            }
        }
        Ok(())
    }

    fn frame(&mut self, header: &Header, offset: u64, scan: &mut Scan) -> Result<(), Fault> {
        let number = self.totals.frames;
        if header.config != self.config {
            self.change(header, offset, scan)?;
        }
        let data = self.reader.peek(header.len)?;
        let Some(frame) = data.get(..header.len) else {
            let (present, len) = (data.len(), header.len);
            let text =
                format!("The file is cut short: frame {number} has {present} of its {len} bytes.");
            scan.report(CUT.at(offset, text));
            self.reader.advance(present);
            return Ok(());
        };
        let blocks = header.blocks_in(frame);
        check_frame(&header.config, blocks, offset, scan);
        if let Some(decoder) = &mut self.decoder {
            decoder.packet(blocks, offset, scan)?;
        }
        if header.blocks > 1 {
            // The decoder stops at the end of the first.
            scan.reached(Depth::Structure);
        }
        self.reader.advance(header.len);
        let totals = &mut self.totals;
        totals.frames += 1;
        totals.samples += u64::from(header.samples());
        totals.seconds += f64::from(header.samples()) / f64::from(header.config.sample_rate);
        totals.shortest_frame = Some(header.len.min(totals.shortest_frame.unwrap_or(usize::MAX)));
        Ok(())
    }

    /// A change that lasts for one frame, with the stream as before behind it, is a damaged header.
    fn change(&mut self, header: &Header, offset: u64, scan: &mut Scan) -> Result<(), Fault> {
        let number = self.totals.frames;
        let next = self
            .reader
            .peek(WINDOW)?
            .get(header.len..)
            .and_then(Header::parse);
        if next.is_some_and(|next| next.config == self.config) {
            let text = format!(
                "The header of frame {number} is damaged: it differs from those on both sides."
            );
            scan.report(JUNK.at(offset, text));
            return Ok(());
        }
        let text =
            format!("At frame {number} the stream changes its profile, sample rate or channels.");
        scan.report(CHANGE.at(offset, text));
        self.finish_decoding(scan);
        self.config = header.config;
        self.decoder = Decoder::for_aac(&header.config, offset, scan);
        Ok(())
    }

    fn finish_decoding(&mut self, scan: &mut Scan) {
        let depth = self
            .decoder
            .take()
            .map_or(Depth::Structure, |decoder| decoder.finish(scan));
        scan.reached(depth);
    }

    /// Reports and passes what stands in the place of a frame.
    fn skip_other(&mut self, offset: u64, scan: &mut Scan) -> Result<(), Fault> {
        let (start, number) = (self.reader.position(), self.totals.frames);
        let (left, data) = (self.source.len() - start, self.reader.peek(WINDOW)?);
        if let Some(len) = tags::inner_len(data).filter(|len| *len <= left) {
            scan.report(INNER_TAG.at(offset, format!("An ID3 tag stands before frame {number}.")));
            self.reader.set_position(start + len);
            return Ok(());
        }
        let (is_tag, is_header_cut) = (
            tags::starts_tag(data),
            data[0] == 0xff && left < HEADER_LEN as u64,
        );
        self.reader.advance(1);
        while self.reader.find(&[0xff])? && !starts_run(self.reader.peek(WINDOW)?) {
            self.reader.advance(1);
        }
        let len = self.reader.position() - start;
        let is_last = len == left;
        scan.report(if is_header_cut {
            CUT.at(
                offset,
                format!("The file is cut short, in the header of frame {number}."),
            )
        } else if is_last && is_tag {
            tags::cut_short(offset, len)
        } else if is_last && len < self.totals.shortest_frame.unwrap_or(0) as u64 {
            TRAILING.at(
                offset,
                format!("{len} bytes that are neither a frame nor a tag follow the last frame."),
            )
        } else {
            JUNK.at(
                offset,
                format!("Frame {number} should start here, but {len} bytes of other data do."),
            )
        });
        Ok(())
    }
}
