//! Decodes audio packet by packet, to see whether it can be decoded. The samples are dropped.
//!
//! What the decoder lacks, or panics on, lowers the depth and is never damage.

#[cfg_attr(not(feature = "decoders"), path = "absent.rs")]
mod backend;
mod vorbis;

use backend::Backend;

use super::flac::StreamInfo;
use super::{aac, mpeg};
use crate::guard::guarded;
use crate::model::Depth;
use crate::parse::crc::{self, CRC16};
use crate::source::{Fault, Scan, codes};

codes! {
    UNDECODABLE: Malformed(Lost) "audio.undecodable" "Some of the coded audio cannot be decoded.";
    WRONG_MD5: Invalid(Lost) "flac.md5" "The decoded audio does not match the MD5 checksum that the FLAC encoder took of it.";
}

/// A decoded sample is charged as so many inflated bytes.
const SAMPLE_BYTES: u64 = 2;
/// The most that one frame of any of the codecs decodes to: 65,536 samples in eight channels.
const LARGEST_FRAME_BYTES: u64 = 65_536 * 8 * SAMPLE_BYTES;
const ALAC_CONFIG_LEN: usize = 24;
/// symphonia holds samples in 32 bits, which the sums and differences of deeper ones overflow.
const DEEPEST_FLAC: u8 = 24;

/// Each says what its configuration is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Codec {
    /// An `AudioSpecificConfig`.
    Aac,
    /// An `ALACSpecificConfig`, alone or in its box.
    Alac,
    /// The metadata blocks, with or without `fLaC`, or the body of STREAMINFO alone.
    Flac,
    /// Layers I to III, which need none. Each packet must be whole frames, as in MP4 and Matroska.
    Mpeg,
    /// The three headers as Matroska laces them, or the first and the third joined.
    Vorbis,
}

/// What a [`Backend`] decodes.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "decoders"), allow(dead_code))]
enum Coding {
    Aac,
    Alac,
    Flac,
    MpegLayer(u8),
    Vorbis,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Failure {
    /// The data may be right, but the decoder cannot tell.
    Unsupported,
    Damaged,
}

enum Stream {
    Aac(aac::Config),
    Alac,
    Flac(StreamInfo),
    Mpeg {
        /// The layer, the rate and the channels that the backend was made for.
        shape: Option<(u8, u32, u8)>,
        reservoir: mpeg::Reservoir,
    },
    Vorbis,
}

/// The decoder of one stream.
pub(crate) struct Decoder {
    stream: Stream,
    /// `None` after a panic, and in MPEG audio before the first frame.
    backend: Option<Backend>,
    /// Where the stream is declared.
    offset: u64,
    /// In all channels together.
    samples: u64,
    /// Whether all the audio so far was decoded.
    is_complete: bool,
}

impl Decoder {
    /// `None` unless the scan is deep and the stream, declared at `offset`, can be decoded.
    pub(crate) fn new(
        codec: Codec,
        configuration: &[u8],
        offset: u64,
        scan: &mut Scan,
    ) -> Option<Self> {
        if !is_wanted(scan) {
            return None;
        }
        match codec {
            Codec::Aac => Self::for_aac(&aac::Config::parse(configuration).ok()?, offset, scan),
            Codec::Alac => {
                let is_boxed = configuration.get(4..8)? == b"alac";
                let fields = configuration.get(if is_boxed { 12 } else { 0 }..)?;
                Self::open(
                    Stream::Alac,
                    Coding::Alac,
                    fields.get(..ALAC_CONFIG_LEN)?,
                    offset,
                    scan,
                )
            }
            Codec::Flac => {
                let info = StreamInfo::from_configuration(configuration)
                    .filter(|info| info.bits_per_sample <= DEEPEST_FLAC)?;
                Self::open(Stream::Flac(info), Coding::Flac, &info.bytes, offset, scan)
            }
            Codec::Mpeg => {
                let stream = Stream::Mpeg {
                    shape: None,
                    reservoir: mpeg::Reservoir::default(),
                };
                Some(Self::with(stream, None, offset))
            }
            Codec::Vorbis => {
                let bytes = vorbis::codebook_bytes(configuration);
                let allowed = scan
                    .check_block(bytes, offset)
                    .and_then(|()| scan.inflated(bytes, offset));
                scan.keep(allowed)?;
                Self::open(Stream::Vorbis, Coding::Vorbis, configuration, offset, scan)
            }
        }
    }

    /// Of HE-AAC the core is decoded, which finds most damage but is not all of the audio.
    pub(crate) fn for_aac(config: &aac::Config, offset: u64, scan: &mut Scan) -> Option<Self> {
        if !is_wanted(scan) {
            return None;
        }
        let mut decoder = Self::open(
            Stream::Aac(*config),
            Coding::Aac,
            &config.simple_core()?,
            offset,
            scan,
        )?;
        decoder.is_complete = !config.may_have_replication();
        Some(decoder)
    }

    fn open(
        stream: Stream,
        coding: Coding,
        configuration: &[u8],
        offset: u64,
        scan: &mut Scan,
    ) -> Option<Self> {
        match guarded(|| Backend::new(coding, configuration)).ok()? {
            Ok(backend) => Some(Self::with(stream, Some(backend), offset)),
            Err(Failure::Damaged) if matches!(stream, Stream::Vorbis) => {
                let text = "The Vorbis headers are damaged, so none of the audio can be decoded.";
                scan.report(UNDECODABLE.at(offset, text));
                None
            }
            Err(_) => None,
        }
    }

    fn with(stream: Stream, backend: Option<Backend>, offset: u64) -> Self {
        Self {
            stream,
            backend,
            offset,
            samples: 0,
            is_complete: true,
        }
    }

    /// Decodes the next packet, which lies at `offset`, and reports it if it is damaged. An `Err`
    /// is a limit.
    pub(crate) fn packet(
        &mut self,
        bytes: &[u8],
        offset: u64,
        scan: &mut Scan,
    ) -> Result<(), Fault> {
        scan.work(1, offset)?;
        // Hours of digital silence decode to more than a file may inflate to.
        if !scan.may_decode(LARGEST_FRAME_BYTES, offset) {
            self.is_complete = false;
            return Ok(());
        }
        let before = self.samples;
        if let Err(failure) = self.decode_packet(bytes) {
            self.is_complete = false;
            if failure == Failure::Damaged {
                let text = format!("The audio at byte {offset} is damaged: it cannot be decoded.");
                scan.report(UNDECODABLE.at(offset, text));
            }
        }
        scan.inflated((self.samples - before) * SAMPLE_BYTES, offset)
    }

    /// Compares FLAC's MD5, and says how deep the packets were checked. The caller tells the scan.
    pub(crate) fn finish(self, scan: &mut Scan) -> Depth {
        let Stream::Flac(info) = self.stream else {
            return if self.is_complete {
                Depth::Decoded
            } else {
                Depth::Structure
            };
        };
        let (Some(mut backend), true) = (self.backend, self.is_complete) else {
            return Depth::Checksums;
        };
        // An excerpt that was copied into a container keeps the STREAMINFO of the whole.
        let decoded = self.samples / u64::from(info.channels);
        let is_whole = info.total_samples.is_none_or(|stated| stated == decoded);
        if is_whole && backend.matches_md5() == Some(false) {
            let text = "The decoded audio does not match the MD5 in STREAMINFO: it is not the audio that was encoded.";
            scan.report(WRONG_MD5.at(self.offset, text));
        }
        Depth::Decoded
    }

    fn decode_packet(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        match self.stream {
            _ if bytes.is_empty() => Ok(()),
            Stream::Aac(config) => match aac::raw_frame(&config, bytes) {
                [] => Ok(()),
                frame if aac::is_as_configured(&config, frame) => self.decode(frame),
                // `aac::check_frame` tells whether it is damaged.
                _ => Err(Failure::Unsupported),
            },
            Stream::Alac => self.decode(bytes),
            // symphonia leaves the CRC to its own readers.
            Stream::Flac(info) => match info.describes_frame(bytes) {
                Some(true) if crc::holds(CRC16.checksum(bytes) == 0) => self.decode(bytes),
                Some(false) if CRC16.checksum(bytes) == 0 => Err(Failure::Unsupported),
                _ => Err(Failure::Damaged),
            },
            Stream::Mpeg { .. } => self.decode_mpeg_frames(bytes),
            Stream::Vorbis if vorbis::is_header(bytes) => Ok(()),
            Stream::Vorbis => self.decode(bytes),
        }
    }

    fn decode_mpeg_frames(&mut self, mut bytes: &[u8]) -> Result<(), Failure> {
        // Muxers copy tags and padding along with the first frame and the last.
        if self.samples > 0 && mpeg::FrameHeader::parse(bytes).is_none() {
            return Err(if super::tags::starts_tag(bytes) {
                Failure::Unsupported
            } else {
                Failure::Damaged
            });
        }
        while !bytes.is_empty() {
            let header = mpeg::FrameHeader::parse(bytes).ok_or(Failure::Unsupported)?;
            let parts = header
                .frame_len()
                .and_then(|len| bytes.split_at_checked(len));
            let (frame, rest) = parts.ok_or(Failure::Unsupported)?;
            self.decode_mpeg_frame(frame, &header)?;
            bytes = rest;
        }
        Ok(())
    }

    fn decode_mpeg_frame(
        &mut self,
        frame: &[u8],
        header: &mpeg::FrameHeader,
    ) -> Result<(), Failure> {
        let Stream::Mpeg { shape, reservoir } = &mut self.stream else {
            return Err(Failure::Unsupported);
        };
        let found = Some((header.layer, header.sample_rate, header.channels));
        if *shape != found {
            (*shape, *reservoir) = (found, mpeg::Reservoir::default());
            self.backend = Some(Backend::new(Coding::MpegLayer(header.layer), &[])?);
        }
        let can_be_judged = reservoir.admit(frame, header);
        // A frame that cannot be judged still fills the reservoir for those after it.
        let decoded = self.decode(frame);
        if let (Err(_), Stream::Mpeg { reservoir, .. }) = (decoded, &mut self.stream) {
            *reservoir = mpeg::Reservoir::default();
        }
        if can_be_judged {
            decoded
        } else {
            Err(Failure::Unsupported)
        }
    }

    fn decode(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        let backend = self.backend.as_mut().ok_or(Failure::Unsupported)?;
        let Ok(decoded) = guarded(|| backend.decode(bytes)) else {
            self.backend = None;
            return Err(Failure::Unsupported);
        };
        self.samples += decoded?;
        Ok(())
    }
}

fn is_wanted(scan: &Scan) -> bool {
    cfg!(feature = "decoders") && scan.deep && scan.validate
}
