//! Walks the frames (RFC 9639, section 9).
//!
//! A frame does not state its length. It ends where the next header starts, if its CRC holds up to
//! there; the first frame, the last, and any in doubt are followed through their subframes instead.

use super::StreamInfo;
use super::header::{self, Header, Shape};
use super::subframes::{self, Unreadable};
use crate::model::Depth;
use crate::parse::audio::decode::{Codec, Decoder};
use crate::parse::audio::{Recording, tags};
use crate::parse::crc::{self, CRC16};
use crate::source::{Code, Fault, Reader, Scan, Source, codes};

codes! {
    CRC: Malformed(Lost) "flac.frame-crc" "A frame does not match its CRC, or cannot be decoded.";
    CUT: Malformed(Lost) "flac.frame-cut-short" "The file ends inside a frame.";
    JUNK: Malformed(Lost) "flac.not-a-frame" "Other data stands where a frame should start.";
    SEQUENCE: Malformed(Lost) "flac.frame-sequence" "Frames are missing, repeated or out of order.";
    SHAPE: Invalid(Rule) "flac.streaminfo-contradicted" "The frames do not have the rate, channels or depth that STREAMINFO states.";
    SHAPE_CHANGES: Warning "flac.properties-change" "The rate, channels or depth change in mid-stream; many players stop there.";
    BOUNDS: Invalid(Rule) "flac.frame-size" "A frame holds more or fewer samples or bytes than STREAMINFO allows.";
    TOO_FEW: Invalid(Lost) "flac.sample-count" "The frames hold fewer samples than STREAMINFO states.";
    TOO_MANY: Invalid(Rule) "flac.sample-count" "The frames hold more samples than STREAMINFO states.";
    TRAILING: Warning "flac.trailing-bytes" "Bytes follow the last of the samples that STREAMINFO states.";
}

/// STREAMINFO cannot state a longer one.
const LONGEST_FRAME: usize = 1 << 24;

pub(super) fn check(
    source: Source,
    info: &StreamInfo,
    scan: &mut Scan,
    recording: &mut Recording,
) -> Result<(), Fault> {
    let mut walk = Walk {
        source,
        reader: source.reader_at(0),
        info,
        previous: None,
        frames: 0,
        samples: 0,
        lost: false,
        decoder: Decoder::new(Codec::Flac, &info.bytes, source.absolute(0), scan),
    };
    while walk.reader.position() < source.len() {
        match Header::parse(walk.reader.peek(header::LONGEST)?, info) {
            Some(header) => walk.frame(header, scan)?,
            None => walk.junk(scan)?,
        }
    }
    let depth = walk
        .decoder
        .map_or(Depth::Checksums, |decoder| decoder.finish(scan));
    scan.reached(depth);
    (recording.packets, recording.samples) = (Some(walk.frames), Some(walk.samples));
    match info.total_samples {
        Some(stated) if stated != walk.samples => {
            let text = format!(
                "STREAMINFO states {stated} samples, but the frames hold {}.",
                walk.samples
            );
            let code = if walk.samples < stated {
                &TOO_FEW
            } else {
                &TOO_MANY
            };
            Err(code.at(source.absolute(source.len()), text))
        }
        _ => Ok(()),
    }
}

struct Walk<'a> {
    source: Source<'a>,
    reader: Reader<'a>,
    info: &'a StreamInfo,
    previous: Option<Header>,
    frames: u64,
    samples: u64,
    /// Damage has just been passed, so a gap in the numbers is no news.
    lost: bool,
    decoder: Option<Decoder>,
}

impl Walk<'_> {
    fn offset(&self) -> u64 {
        self.source.absolute(self.reader.position())
    }

    fn report(&self, code: &'static Code, what: &str, scan: &mut Scan) {
        scan.report(code.at(
            self.offset(),
            format!("Frame {}, at sample {}, {what}.", self.frames, self.samples),
        ));
    }

    fn frame(&mut self, header: Header, scan: &mut Scan) -> Result<(), Fault> {
        self.check_header(&header, scan);
        let quick = if self.previous.is_some() {
            self.len_to_next_header(&header, scan)?
        } else {
            None
        };
        let len = match quick {
            Some(len) => Ok(len),
            None => self.len_of_subframes(&header, scan)?,
        };
        (self.previous, self.lost) = (Some(header), len.is_err());
        match len {
            Ok(len) => {
                self.check_len(len, scan);
                let offset = self.offset();
                if let Some(decoder) = &mut self.decoder {
                    decoder.packet(&self.reader.peek(len)?[..len], offset, scan)?;
                }
                self.reader.advance(len);
            }
            Err(why) => {
                // The MD5 would only say the same again.
                self.decoder = None;
                let start = self.reader.position();
                let (found, resume) = (self.resynchronise()?, self.reader.position());
                self.reader.set_position(start);
                match why {
                    Unreadable::Short if !found => {
                        self.report(&CUT, "is cut short by the end of the file", scan)
                    }
                    _ => self.report(
                        &CRC,
                        "does not match its CRC: the audio there is damaged",
                        scan,
                    ),
                }
                self.reader.set_position(resume);
            }
        }
        self.frames += 1;
        self.samples += u64::from(header.block_size);
        Ok(())
    }

    fn check_header(&self, header: &Header, scan: &mut Scan) {
        let (stated, least, most) = (
            Shape::from(self.info),
            self.info.min_block_size,
            self.info.max_block_size,
        );
        match &self.previous {
            None if header.shape != stated => {
                self.report(
                    &SHAPE,
                    &format!("has {}, but STREAMINFO states {stated}", header.shape),
                    scan,
                );
            }
            Some(previous) if header.shape != previous.shape => {
                self.report(
                    &SHAPE_CHANGES,
                    &format!("changes from {} to {}", previous.shape, header.shape),
                    scan,
                );
            }
            Some(previous) if !self.lost && !header.follows(previous, self.info) => {
                self.report(
                    &SEQUENCE,
                    &format!("is numbered {}, after {}", header.number, previous.number),
                    scan,
                );
            }
            // Only the last frame may be smaller.
            Some(previous) if previous.block_size < least.into() => {
                let what = format!(
                    "follows one of {} samples, but STREAMINFO states at least {least}",
                    previous.block_size
                );
                self.report(&BOUNDS, &what, scan);
            }
            _ => {}
        }
        if header.block_size > most.into() {
            self.report(
                &BOUNDS,
                &format!(
                    "has {} samples, but STREAMINFO states at most {most}",
                    header.block_size
                ),
                scan,
            );
        }
    }

    fn check_len(&self, len: usize, scan: &mut Scan) {
        let (least, most) = (
            self.info.min_frame_size as usize,
            self.info.max_frame_size as usize,
        );
        if len < least || (most != 0 && len > most) {
            self.report(
                &BOUNDS,
                &format!("has {len} bytes, but STREAMINFO states {least} to {most}"),
                scan,
            );
        }
    }

    fn len_to_next_header(
        &mut self,
        header: &Header,
        scan: &mut Scan,
    ) -> Result<Option<usize>, Fault> {
        let (info, offset, wanted) = (
            self.info,
            self.offset(),
            header.verbatim_len() + header::LONGEST,
        );
        let window = self.reader.peek(wanted)?;
        let window = &window[..window.len().min(wanted)];
        let next = memchr::memchr_iter(0xff, window).skip(1).find_map(|start| {
            Header::parse(&window[start..], info)
                .filter(|next| next.shape == header.shape)
                .map(|next| (start, next))
        });
        scan.work(next.map_or(window.len(), |(len, _)| len) as u64 / 2, offset)?;
        // Zeros after a frame would leave its CRC undisturbed.
        let holds = |frame: &[u8]| CRC16.checksum(frame) == 0 && frame.last() != Some(&0);
        Ok(next
            .filter(|(len, next)| next.follows(header, info) && holds(&window[..*len]))
            .map(|(len, _)| len))
    }

    fn len_of_subframes(
        &mut self,
        header: &Header,
        scan: &mut Scan,
    ) -> Result<Result<usize, Unreadable>, Fault> {
        let (offset, mut wanted) = (self.offset(), header.verbatim_len());
        loop {
            let window = self.reader.peek(wanted)?;
            let window = &window[..window.len().min(wanted)];
            let len = subframes::frame_len(window, header);
            scan.work(len.unwrap_or(window.len()) as u64 / 2, offset)?;
            match len {
                Err(Unreadable::Short) if window.len() == wanted && wanted < LONGEST_FRAME => {
                    wanted = LONGEST_FRAME.min(wanted * 2)
                }
                Ok(len) if !crc::holds(CRC16.checksum(&window[..len]) == 0) => {
                    return Ok(Err(Unreadable::Forbidden));
                }
                _ => return Ok(len),
            }
        }
    }

    /// Moves to the next header of the present shape, or to the end. Returns whether there is one.
    fn resynchronise(&mut self) -> Result<bool, Fault> {
        let shape = self
            .previous
            .map_or(self.info.into(), |previous| previous.shape);
        loop {
            self.reader.advance(1);
            if !self.reader.find(&[0xff])? {
                return Ok(false);
            }
            if Header::parse(self.reader.peek(header::LONGEST)?, self.info)
                .is_some_and(|header| header.shape == shape)
            {
                return Ok(true);
            }
        }
    }

    fn junk(&mut self, scan: &mut Scan) -> Result<(), Fault> {
        let (offset, tag) = (
            self.offset(),
            tags::starts_tag(self.reader.peek(header::LONGEST)?),
        );
        let at_end = !self.resynchronise()?;
        let len = self.offset() - offset;
        self.lost = true;
        scan.report(if at_end && tag {
            tags::cut_short(offset, len)
        } else if at_end && self.info.total_samples == Some(self.samples) {
            TRAILING.at(
                offset,
                format!("{len} bytes that are not frames follow the last sample."),
            )
        } else {
            JUNK.at(
                offset,
                format!(
                    "Frame {} should start here, but {len} bytes of other data do.",
                    self.frames
                ),
            )
        });
        Ok(())
    }
}
