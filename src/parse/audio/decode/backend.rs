//! symphonia's decoders, and which of their errors show damage.

use symphonia::core::codecs::audio::{
    AudioCodecParameters, AudioDecoder, AudioDecoderOptions, well_known,
};
use symphonia::core::errors::Error;
use symphonia::core::packet::PacketRef;
use symphonia::core::units::{Duration, Timestamp};

use super::{Coding, Failure};

/// symphonia calls these malformed, but real encoders write them and other decoders accept them.
const ACCEPTED_ELSEWHERE: [&str; 8] = [
    "alac: bits per coded sample exceed 32",
    "mpa: invalid Layer 2 bitrate",
    "mpa: invalid main_data length",
    "mpa: stereo channel pair block_type mismatch",
    "vorbis: codebook dimen",
    "vorbis: codebook entries too large",
    "vorbis: codebook underspecified",
    "vorbis: invalid floor0 coefficients",
];

pub(super) struct Backend {
    coding: Coding,
    decoder: Box<dyn AudioDecoder>,
}

impl Backend {
    pub(super) fn new(coding: Coding, configuration: &[u8]) -> Result<Self, Failure> {
        let mut parameters = AudioCodecParameters::new();
        parameters
            .with_extra_data(configuration.into())
            .for_codec(match coding {
                Coding::Aac => well_known::CODEC_ID_AAC,
                Coding::Alac => well_known::CODEC_ID_ALAC,
                Coding::Flac => well_known::CODEC_ID_FLAC,
                Coding::MpegLayer(1) => well_known::CODEC_ID_MP1,
                Coding::MpegLayer(2) => well_known::CODEC_ID_MP2,
                Coding::MpegLayer(_) => well_known::CODEC_ID_MP3,
                Coding::Vorbis => well_known::CODEC_ID_VORBIS,
            });
        let options = AudioDecoderOptions::default().gapless(false).verify(true);
        let decoder = symphonia::default::get_codecs()
            .make_audio_decoder(&parameters, &options)
            .map_err(|error| failure(&error))?;
        Ok(Self { coding, decoder })
    }

    /// Returns the number of samples, in all channels together.
    pub(super) fn decode(&mut self, bytes: &[u8]) -> Result<u64, Failure> {
        let packet = PacketRef::new(0, Timestamp::ZERO, Duration::ZERO, bytes);
        match (self.decoder.decode_ref(&packet), self.coding) {
            (Ok(samples), _) => Ok(samples.samples_interleaved() as u64),
            // A Vorbis packet may end anywhere (Vorbis I, 4.3).
            (Err(Error::IoError(_)), Coding::Vorbis) => Err(Failure::Unsupported),
            // It is given only mono and stereo LC, where what it lacks cannot occur.
            (Err(_), Coding::Aac) => Err(Failure::Damaged),
            (Err(error), _) => Err(failure(&error)),
        }
    }

    /// `None` where the stream states no MD5.
    pub(super) fn matches_md5(&mut self) -> Option<bool> {
        self.decoder.finalize().verify_ok
    }
}

fn failure(error: &Error) -> Failure {
    match error {
        Error::DecodeError(text)
            if ACCEPTED_ELSEWHERE
                .iter()
                .any(|start| text.starts_with(start)) =>
        {
            Failure::Unsupported
        }
        Error::DecodeError(_) | Error::IoError(_) => Failure::Damaged,
        _ => Failure::Unsupported,
    }
}
