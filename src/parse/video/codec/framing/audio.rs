//! The packets of an audio track, in the containers that keep each frame apart.

use super::{Flaw, SHORTEST_BLANK, WRONG_START, ZEROS, is_zeros, require};
use crate::model::Depth;
use crate::parse::audio::aac;
use crate::parse::audio::decode::{self, Decoder};
use crate::parse::crc::{self, CRC16};
use crate::parse::video::{Codec, Stream};
use crate::source::{Fault, Scan};

pub(super) struct AudioTrack {
    codec: Codec,
    aac: Option<aac::Config>,
    decoder: Option<Decoder>,
    /// Whether some packet lay under no checksum, its codec's or the container's.
    has_bare_packets: bool,
}

impl AudioTrack {
    /// `None` where nothing can be told of the packets of the stream declared at `offset`.
    pub(super) fn open(stream: &Stream, offset: u64, scan: &mut Scan) -> Option<Self> {
        let coding = match stream.codec {
            Codec::Aac => decode::Codec::Aac,
            Codec::Alac => decode::Codec::Alac,
            Codec::Flac => decode::Codec::Flac,
            Codec::MpegAudio => decode::Codec::Mpeg,
            Codec::Vorbis => decode::Codec::Vorbis,
            _ => return None,
        };
        let can_decode = coding == decode::Codec::Mpeg || !stream.config.is_empty();
        let decoder = if can_decode {
            Decoder::new(coding, &stream.config, offset, scan)
        } else {
            None
        };
        let aac = match stream.codec {
            Codec::Aac => aac::check_config(&stream.config, offset, scan),
            Codec::MpegAudio | Codec::Vorbis if decoder.is_none() => return None,
            _ => None,
        };
        Some(Self {
            codec: stream.codec,
            aac,
            decoder,
            has_bare_packets: false,
        })
    }

    /// Takes the packet at `offset`. Its depth is known only at the [end](Self::finish).
    pub(super) fn check(
        &mut self,
        packet: &[u8],
        offset: u64,
        is_under_checksum: bool,
        scan: &mut Scan,
    ) -> Result<Result<(), Flaw>, Fault> {
        self.has_bare_packets |= !is_under_checksum && self.codec != Codec::Flac;
        let form = match self.codec {
            Codec::Flac => check_flac(packet),
            Codec::Aac | Codec::Alac => require(
                (packet.len() as u64) < SHORTEST_BLANK || !is_zeros(packet),
                ZEROS,
            ),
            _ => Ok(()),
        };
        if form.is_err() {
            // The MD5 of FLAC would only report the same loss again.
            self.decoder = None;
            return Ok(form);
        }
        if let Some(config) = &self.aac {
            aac::check_frame(config, packet, offset, scan);
        }
        if let Some(decoder) = &mut self.decoder {
            decoder.packet(packet, offset, scan)?;
        }
        Ok(Ok(()))
    }

    pub(super) fn finish(self, scan: &mut Scan) {
        let covered = if self.has_bare_packets {
            Depth::Structure
        } else {
            Depth::Checksums
        };
        let decoded = self
            .decoder
            .map_or(Depth::Structure, |decoder| decoder.finish(scan));
        scan.reached(covered.max(decoded));
    }
}

/// A frame ends in a CRC of all the rest (RFC 9639, 9.3).
fn check_flac(frame: &[u8]) -> Result<(), Flaw> {
    require(matches!(frame, [0xff, 0xf8 | 0xf9, ..]), WRONG_START)?;
    require(
        crc::holds(CRC16.checksum(frame) == 0),
        "it does not match its CRC",
    )
}
