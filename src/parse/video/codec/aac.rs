//! What AAC's configuration and frame headers say of a stream.

use super::audio::{AudioFrame, layout};
use super::pick;
use crate::parse::audio::aac::{Config, adts};
use crate::parse::bits::Bits;
use crate::parse::video::Stream;

const LATM_SYNC: u32 = 0x2b7;
const LATM_SAMPLES: u32 = 1024;
/// By channel configuration; in the first, a table lists the channels.
const LAYOUTS: [u32; 8] = [0, 0x4, 0x3, 0x7, 0x107, 0x607, 0x60f, 0x63f];
const STEREO: u32 = 2;

pub(super) fn read_config(stream: &mut Stream, bytes: &[u8]) -> Option<()> {
    let config = Config::parse(bytes)
        .or_else(|_| Config::read_start(&mut Bits::new(bytes)))
        .ok()?;
    describe_core(stream, &config);
    if let Some(rate) = config.replicated_rate {
        stream.audio.sample_rate = Some(rate);
    }
    if config.has_parametric_stereo {
        layout(stream, pick(&LAYOUTS, STEREO)?);
    }
    Some(())
}

fn describe_core(stream: &mut Stream, config: &Config) {
    stream.profile = config.profile();
    stream.audio.sample_rate = Some(config.sample_rate);
    stream.audio.channels = config.channels;
    layout(
        stream,
        pick(&LAYOUTS, config.channel_configuration).unwrap_or(0),
    );
}

pub(super) fn read_adts(stream: &mut Stream, frame: &[u8]) -> Option<AudioFrame> {
    let header = adts::Header::parse(frame)?;
    describe_core(stream, &header.config);
    Some(AudioFrame {
        len: header.len,
        samples: header.samples(),
    })
}

/// The configuration in the first frame of a LATM stream (ISO/IEC 14496-3, 1.7.3), in the form that
/// broadcasters use.
pub(super) fn read_latm(stream: &mut Stream, frame: &[u8]) -> Option<AudioFrame> {
    let bits = &mut Bits::new(frame);
    bits.take(11).filter(|sync| *sync == LATM_SYNC)?;
    let len = bits.take(13)? as usize + 3;
    let has_config = bits.take(2)? == 0;
    if has_config {
        bits.skip(14)?; // Framing, and the counts of frames, programs and layers
        describe_core(stream, &Config::read_start(bits).ok()?);
    }
    Some(AudioFrame {
        len,
        samples: LATM_SAMPLES,
    })
}
