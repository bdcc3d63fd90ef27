//! The audio of a movie: format tags, configurations and frame headers.

use super::{Codec, aac, ac3, pick, read_config};
use crate::parse::audio::wave_format::{self, WaveFormat};
use crate::parse::audio::{flac, mpeg, xiph};
use crate::parse::video::Stream;
use crate::source::{Bytes, Endian};

/// For one to eight channels, in the codecs that fix their layouts as Vorbis does.
const XIPH_LAYOUTS: [u32; 9] = [0, 0x4, 0x3, 0x7, 0x33, 0x37, 0x3f, 0x70f, 0x63f];
const FULL_BOX_HEADER_LEN: usize = 12;

/// A frame of a codec whose frames announce themselves.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AudioFrame {
    pub len: usize,
    pub samples: u32,
}

/// Sets the layout, and the number of channels with it, unless the mask is empty.
pub(super) fn layout(stream: &mut Stream, mask: u32) {
    if mask != 0 {
        stream.audio.layout = Some(mask);
        stream.audio.channels = Some(mask.count_ones());
    }
}

/// Describes a stream from a `WAVEFORMATEX` and the configuration in it. The codec id is the tag in
/// hexadecimal.
pub(crate) fn apply_wave_format(stream: &mut Stream, format: &WaveFormat) {
    stream.codec = match format.codec() {
        wave_format::PCM | wave_format::FLOAT => Codec::Pcm,
        wave_format::A_LAW => Codec::A_LAW,
        wave_format::MU_LAW => Codec::MU_LAW,
        0x0002 | 0x0011 | 0x0045 => Codec::ADPCM,
        0x0031 => Codec::lossy("GSM 6.10"),
        0x0050 | 0x0055 => Codec::MpegAudio,
        0x00ff | 0x1600 | 0x1610 | 0x706d | 0xa106 => Codec::Aac,
        0x000a | 0x0160..=0x0162 => Codec::lossy("WMA"),
        0x0163 => Codec::lossless("WMA"),
        0x2000 => Codec::Ac3,
        0x2001 => Codec::DTS,
        0x566f | 0x674f..=0x6751 | 0x676f..=0x6771 => Codec::Vorbis,
        0xf1ac => Codec::Flac,
        _ => Codec::Unknown,
    };
    stream.codec_id = Some(format!("{:X}", format.codec()));
    stream.bit_depth = format.bit_depth().map(u32::from);
    stream.bit_rate = Some(u64::from(format.bytes_per_second) * 8).filter(|rate| *rate > 0);
    let audio = &mut stream.audio;
    audio.sample_rate = Some(format.sample_rate);
    audio.channels = Some(format.channels.into());
    audio.layout = format
        .extension
        .map(|extension| extension.channel_mask)
        .filter(|mask| *mask != 0);
    audio.byte_order = (stream.codec == Codec::Pcm).then_some(Endian::Little);
    if format.tag != wave_format::EXTENSIBLE {
        read_config(stream, &format.extra);
    }
}

/// `ALACSpecificConfig`, alone or in its box.
pub(super) fn read_alac(stream: &mut Stream, config: &[u8]) -> Option<()> {
    let start = if config.get(4..8)? == b"alac" {
        FULL_BOX_HEADER_LEN
    } else {
        0
    };
    let mut config = Bytes::big(config.get(start..)?, 0);
    let [.., depth, _, _, _, channels] = config.array::<10>().ok()?;
    config.skip(10).ok()?;
    stream.bit_depth = Some(depth.into());
    stream.audio.channels = Some(channels.into());
    stream.audio.sample_rate = config.u32().ok();
    Some(())
}

/// The metadata blocks, or `STREAMINFO` alone.
pub(super) fn read_flac(stream: &mut Stream, config: &[u8]) -> Option<()> {
    let info = flac::StreamInfo::from_configuration(config)?;
    stream.bit_depth = Some(info.bits_per_sample.into());
    describe_xiph(stream, info.channels, info.sample_rate);
    Some(())
}

/// The identification header, which Matroska puts behind a few bytes of lacing.
pub(super) fn read_vorbis(stream: &mut Stream, config: &[u8]) -> Option<()> {
    let header = xiph::VorbisHeader::parse(
        &config[memchr::memmem::find(config, xiph::VorbisHeader::MAGIC)?..],
    )?;
    describe_xiph(stream, header.channels, header.sample_rate);
    stream.bit_rate = header.nominal_bit_rate.map(u64::from);
    Some(())
}

pub(super) fn read_opus(stream: &mut Stream, config: &[u8]) -> Option<()> {
    describe_xiph(
        stream,
        xiph::OpusHeader::parse(config)?.channels,
        xiph::OpusHeader::SAMPLE_RATE,
    );
    Some(())
}

fn describe_xiph(stream: &mut Stream, channels: u8, sample_rate: u32) {
    stream.audio.channels = Some(channels.into());
    stream.audio.sample_rate = Some(sample_rate);
    layout(stream, pick(&XIPH_LAYOUTS, channels.into()).unwrap_or(0));
}

fn read_mpeg_audio(stream: &mut Stream, frame: &[u8]) -> Option<AudioFrame> {
    let header = mpeg::FrameHeader::parse(frame)?;
    let len = header.frame_len()?;
    stream.profile = Some(format!("Layer {}", header.layer));
    stream.audio.sample_rate = Some(header.sample_rate);
    stream.audio.channels = Some(header.channels.into());
    Some(AudioFrame {
        len,
        samples: header.samples(),
    })
}

/// Reads the header of the frame that starts `data`, where the codec has one.
pub(super) fn read_audio_frame(
    codec: Codec,
    stream: &mut Stream,
    data: &[u8],
) -> Option<AudioFrame> {
    match codec {
        Codec::Aac => aac::read_adts(stream, data).or_else(|| aac::read_latm(stream, data)),
        Codec::Ac3 | Codec::Eac3 => ac3::read(stream, data),
        Codec::MpegAudio => read_mpeg_audio(stream, data),
        Codec::DTS => ac3::read_dts(stream, data),
        _ => None,
    }
}

/// Where the first frame starts in a run of bytes: at a header that the end, or another header,
/// follows.
pub(super) fn find_audio_frame(stream: &Stream, data: &[u8]) -> Option<usize> {
    let mut scratch = Stream::new(stream.kind, None);
    let mut frame_at = |at: usize| read_audio_frame(stream.codec, &mut scratch, &data[at..]);
    (0..data.len()).find(|at| {
        frame_at(*at)
            .is_some_and(|frame| at + frame.len >= data.len() || frame_at(at + frame.len).is_some())
    })
}

/// The samples of the frames that start in a run of bytes.
pub(crate) fn count_samples(stream: &Stream, data: &[u8]) -> Option<u64> {
    let (mut at, mut samples, mut scratch) = (
        find_audio_frame(stream, data)?,
        0,
        Stream::new(stream.kind, None),
    );
    while let Some(frame) = data
        .get(at..)
        .and_then(|rest| read_audio_frame(stream.codec, &mut scratch, rest))
    {
        samples += u64::from(frame.samples);
        at += frame.len;
    }
    Some(samples)
}
