//! The fields of a track of audio, in a movie or in a file of its own.

use super::spelling::{endianness, rate_mode, rough_duration, rough_rate, thousandths};
use super::stream::{Container, Track};
use crate::conformance::policy::reading::Reading;
use crate::model::{Audio, FitsOutput};
use crate::parse::audio::Recording;
use crate::parse::audio::wave_format::{EXTENSIBLE, FLOAT, PCM};
use crate::parse::video::Codec;
use crate::tools::video::{report, words};

pub(super) fn field(track: Track, name: &str) -> Reading {
    let (stream, audio) = (track.stream, &track.stream.audio);
    let is_lossy = matches!(
        stream.codec,
        Codec::Aac | Codec::MpegAudio | Codec::Vorbis | Codec::Opus | Codec::Ac3 | Codec::Eac3
    );
    match (name, stream.codec) {
        ("Channels", _) => Reading::if_measured(audio.channels),
        ("ChannelPositions", _) if track.container == Container::Mp4 => {
            Reading::if_measured(audio.layout.and_then(words::sound_field))
        }
        ("SamplingRate", _) => Reading::if_measured(audio.sample_rate),
        ("SamplingCount", _) if report::sample_count(stream).is_some() => {
            rough_duration(stream.playing_time(), audio.sample_rate.unwrap_or(0).into())
        }
        // MediaInfo repeats whatever depth Matroska states for these.
        ("BitDepth", _) if is_lossy && track.container == Container::Matroska => {
            Reading::Unmeasured
        }
        ("BitDepth", _) if is_lossy => Reading::Absent,
        ("BitDepth", _) => Reading::if_measured(stream.bit_depth),
        ("Format_Settings_Endianness", Codec::Pcm) => {
            Reading::if_measured(audio.byte_order.map(|order| endianness(order.into())))
        }
        ("Format_Settings_Sign", Codec::Pcm) => sign(track),
        (
            "Format_Settings_Endianness" | "Format_Settings_Sign",
            Codec::Aac | Codec::Flac | Codec::MpegAudio | Codec::Vorbis,
        ) => Reading::Absent,
        _ => track.field(name),
    }
}

fn sign(track: Track) -> Reading {
    let stream = track.stream;
    let id = stream.codec_id.as_deref().unwrap_or_default();
    match (track.container, stream.bit_depth) {
        (Container::Matroska, Some(8)) if id.starts_with("A_PCM/INT/") => Reading::of("Unsigned"),
        (Container::Matroska, Some(9..)) if id.starts_with("A_PCM/INT/") => Reading::of("Signed"),
        (Container::Mp4, Some(9..)) if ["sowt", "twos", "in24", "in32"].contains(&id) => {
            Reading::of("Signed")
        }
        // Samples of 32 bits may be floating-point numbers.
        (Container::Mp4 | Container::Avi | Container::Dv, Some(16 | 24)) => Reading::of("Signed"),
        _ => Reading::Unmeasured,
    }
}

/// MediaInfo's name for the coding of an audio file, where we know it.
fn format(audio: &Audio) -> Option<&str> {
    match audio.audio_data_encoding.value()?.as_str() {
        name @ ("FLAC" | "Vorbis" | "Opus" | "AAC" | "AC-3" | "E-AC-3" | "ALAC") => Some(name),
        name if name.starts_with("PCM") => Some("PCM"),
        name if name.starts_with("MPEG") => Some("MPEG Audio"),
        name if name.contains("ADPCM") => Some("ADPCM"),
        _ => None,
    }
}

/// Whether an audio file's bit rate is constant, as MediaInfo has it.
pub(super) fn has_constant_rate(audio: &Audio) -> Option<bool> {
    match format(audio)? {
        "PCM" | "AC-3" => Some(true),
        // It calls FLAC constant when all frames have one size, as a single one has.
        "FLAC" => (audio.num_packets.value() != Some(&1)).then_some(false),
        "Vorbis" => Some(false),
        _ => None,
    }
}

/// Exact where the samples are counted.
pub(super) fn duration(audio: &Audio) -> Reading {
    match (format(audio), audio.duration.value()) {
        (Some("PCM" | "FLAC"), Some(time)) => Reading::of(thousandths(time.as_secs_f64())),
        (_, time) => rough_duration(time.copied(), 1.0),
    }
}

/// `None` unless it is an audio file.
pub(super) fn of_file(output: &FitsOutput, name: &str) -> Option<Reading> {
    let audio = output.audio()?;
    let recording = output.unreported.get::<Recording>();
    let wave_tags = recording.and_then(|recording| recording.wave_tags);
    let (coding, time) = (format(audio), audio.duration.value().copied());
    let is_lossy = matches!(
        coding,
        Some("Vorbis" | "Opus" | "AAC" | "AC-3" | "E-AC-3" | "MPEG Audio")
    );
    let depth = audio.bit_depth.value().copied();
    Some(match (name, coding) {
        ("Format", _) => Reading::if_measured(coding),
        ("Channels", _) => Reading::if_measured(audio.channels.value()),
        ("SamplingRate", _) => Reading::if_measured(audio.sample_rate.value()),
        ("SamplingCount", Some("PCM" | "FLAC")) => Reading::if_measured(audio.num_samples.value()),
        ("Duration", _) => duration(audio),
        ("BitDepth", _) if is_lossy => Reading::Absent,
        ("BitDepth", _) => Reading::if_measured(depth),
        ("BitRate", Some("PCM")) if wave_tags.is_some() => {
            Reading::if_measured(audio.bit_rate.value())
        }
        ("BitRate", Some("PCM" | "FLAC" | "MPEG Audio")) => {
            rough_rate(audio.bit_rate.value().copied(), time)
        }
        ("BitRate_Mode", _) => Reading::if_measured(has_constant_rate(audio).map(rate_mode)),
        ("StreamSize", Some("PCM")) => {
            Reading::if_measured(recording.and_then(|recording| recording.coded_bytes))
        }
        ("Compression_Mode", _) if is_lossy => Reading::of("Lossy"),
        ("Compression_Mode", Some("FLAC")) => Reading::of("Lossless"),
        ("Compression_Mode", Some("PCM")) => Reading::Absent,
        ("CodecID", _) => Reading::if_measured(wave_tags.map(wave_codec_id)),
        ("Format_Settings_Endianness" | "Format_Settings_Sign", Some("FLAC" | "MPEG Audio")) => {
            Reading::Absent
        }
        ("Format_Settings_Endianness" | "Format_Settings_Sign", _)
            if matches!(wave_tags, Some((_, FLOAT))) =>
        {
            Reading::Unmeasured
        }
        ("Format_Settings_Endianness", Some("PCM")) if depth > Some(8) => {
            Reading::if_measured(audio.byte_order.value().copied().map(endianness))
        }
        ("Format_Settings_Sign", _) if matches!(wave_tags, Some((_, PCM))) => {
            Reading::of(if depth > Some(8) {
                "Signed"
            } else {
                "Unsigned"
            })
        }
        _ => Reading::Unmeasured,
    })
}

fn wave_codec_id((tag, codec): (u16, u16)) -> String {
    match tag {
        EXTENSIBLE => format!("{codec:08X}-0000-0010-8000-00AA00389B71"),
        _ => format!("{tag:X}"),
    }
}
