//! From a [`Movie`] to the report, in the vocabulary that FITS takes from MediaInfo.

use std::time::Duration;

use super::words;
use crate::formats::Format;
use crate::model::{ToolOutput, Track, TrackFacts, TrackKind, Unreported, Video};
use crate::parse::audio::Recording;
use crate::parse::bmff::show;
use crate::parse::video::{Codec, Movie, ScanType, Stream};
use crate::source::general;
use crate::tool::Input;
use crate::tools::{audio, bits_per_second};

/// Fills the file information and the video genre.
pub(super) fn describe_video(
    movie: &Movie,
    format: &Format,
    input: &Input,
    output: &mut ToolOutput,
) {
    describe_file(movie, output);
    let video = output.video();
    video
        .location
        .offer(input.path().map(|path| path.to_string_lossy().into_owned()));
    video.mime_type.set(format.mime_type);
    video.format.set(format.name);
    video.format_profile.offer_text(movie.profile.as_ref());
    video.duration.offer(movie.playing_time());
    video.bit_rate.offer(bits_per_second(
        Some(input.source().len()),
        movie.playing_time(),
    ));
    video.date_created.offer(movie.created);
    video.date_modified.offer(movie.modified);
    summarise_streams(movie, video);
    for stream in &movie.streams {
        video.tracks.push(track(stream));
    }
}

/// Fills the file information and the audio genre, for a container that holds audio alone.
pub(super) fn describe_audio(movie: &Movie, output: &mut ToolOutput) {
    describe_file(movie, output);
    let mut recording = movie
        .first(TrackKind::Audio)
        .map(recording)
        .unwrap_or_default();
    recording.duration = movie.playing_time();
    recording.tags.title.clone_from(&movie.title);
    recording.tags.software.clone_from(&movie.application);
    audio::describe(&recording, output.audio());
    if let count @ 2.. = movie
        .streams
        .iter()
        .filter(|stream| stream.kind == TrackKind::Audio)
        .count()
    {
        let text = format!("The file has {count} audio streams; the first is described.");
        output
            .findings
            .push(general::FIRST_STREAM_ONLY.finding(text));
    }
}

fn describe_file(movie: &Movie, output: &mut ToolOutput) {
    output.unreported = Unreported::holding(movie.clone());
    let info = &mut output.file_info;
    info.created.offer(movie.created);
    info.last_modified.offer(movie.modified);
    info.creating_application_name
        .offer_text(movie.application.as_ref());
    info.creating_application_version
        .offer_text(movie.application_version.as_ref());
    info.copyright_note.offer_text(movie.copyright.as_ref());
    info.inhibitor_type.offer_text(movie.protection.as_ref());
}

/// Clients read the first picture and the first audio track at the level of the file too.
fn summarise_streams(movie: &Movie, video: &mut Video) {
    let picture = movie.first(TrackKind::Video).map(|stream| &stream.picture);
    let timecode = movie.timecode.or_else(|| picture?.timecode);
    video
        .timecode_start
        .offer(timecode.map(|timecode| timecode.to_string()));
    if let Some(picture) = picture {
        video.image_width.offer(picture.size.map(|size| size.0));
        video.image_height.offer(picture.size.map(|size| size.1));
        video.frame_rate.offer(picture.frame_rate);
    }
    if let Some(stream) = movie.first(TrackKind::Audio) {
        video.audio_sample_rate.offer(stream.audio.sample_rate);
        video.channels.offer(stream.audio.channels);
    }
}

fn recording(stream: &Stream) -> Recording {
    Recording {
        encoding: words::encoding(stream),
        sample_rate: stream.audio.sample_rate,
        channels: stream.audio.channels,
        // For a file that is only audio, FITS gives the depth that the container states, whatever
        // the codec, and clients read it.
        bit_depth: stream.bit_depth,
        samples: sample_count(stream),
        bit_rate: bit_rate(stream),
        byte_order: stream.audio.byte_order,
        ..Recording::default()
    }
}

fn sample_depth(stream: &Stream) -> Option<u32> {
    match stream.codec {
        // A container states a depth for these too, but they code no samples of any depth.
        Codec::Aac | Codec::MpegAudio | Codec::Opus | Codec::Vorbis => None,
        _ => stream.bit_depth,
    }
}

fn track(stream: &Stream) -> Track {
    let mut track = Track::new(stream.kind, stream.id);
    let facts = &mut track.facts;
    facts.codec_id.offer_text(stream.codec_id.as_ref());
    facts.codec_family.offer(words::family(stream));
    facts.compression.offer(words::compression(stream.codec));
    facts.bit_rate.offer(bit_rate(stream));
    let uncompressed = matches!(stream.codec, Codec::Pcm | Codec::Rgb | Codec::Yuv);
    facts.bit_rate_mode.offer(
        stream
            .constant_bit_rate
            .or(uncompressed.then_some(true))
            .map(words::constancy),
    );
    facts.duration.offer(stream.playing_time());
    facts.delay.offer(stream.delay);
    facts.track_size.offer(stream.size);
    match stream.kind {
        TrackKind::Video => describe_picture(stream, facts),
        TrackKind::Audio => describe_audio_track(stream, facts),
    }
    track
}

fn describe_picture(stream: &Stream, facts: &mut TrackFacts) {
    let picture = &stream.picture;
    facts
        .video_data_encoding
        .offer_text(stream.codec_id.as_ref());
    facts.codec_cc.offer_text(stream.four_cc.map(show));
    facts.codec_name.offer_text(words::codec_name(stream));
    facts.codec_version.offer_text(stream.profile.as_ref());
    facts.codec_info.offer(words::codec_info(stream.codec));
    facts.bit_depth.offer(stream.bit_depth);
    facts.width.offer(picture.size.map(|size| size.0));
    facts.height.offer(picture.size.map(|size| size.1));
    facts.frame_rate.offer(picture.frame_rate);
    facts
        .frame_rate_mode
        .offer(picture.constant_frame_rate.map(words::constancy));
    facts.frame_count.offer(
        picture
            .frame_count
            .or_else(|| count_in(stream.duration?, picture.frame_rate?.to_f64())),
    );
    facts
        .aspect_ratio
        .offer(picture.display_aspect().map(words::aspect_ratio));
    facts
        .scanning_format
        .offer(picture.scan.map(words::scan_type));
    if picture.scan != Some(ScanType::Progressive) {
        facts
            .scanning_order
            .offer(picture.field_order.map(words::field_order));
    }
    facts
        .chroma_subsampling
        .offer(picture.chroma.and_then(words::chroma));
    facts
        .color_space
        .offer(picture.color_space.map(words::color_space));
    facts.broadcast_standard.offer(words::standard(picture));
}

fn describe_audio_track(stream: &Stream, facts: &mut TrackFacts) {
    let audio = &stream.audio;
    facts
        .audio_data_encoding
        .offer_text(words::encoding(stream));
    facts.bit_depth.offer(sample_depth(stream));
    facts
        .sound_field
        .offer(audio.layout.and_then(words::sound_field));
    facts.sampling_rate.offer(audio.sample_rate);
    facts.num_samples.offer(sample_count(stream));
    facts.channels.offer(audio.channels);
    facts.byte_order.offer(audio.byte_order);
}

pub(crate) fn bit_rate(stream: &Stream) -> Option<u64> {
    let of_pcm = || {
        let factors = [
            stream.audio.sample_rate,
            stream.audio.channels,
            stream.bit_depth,
        ];
        factors
            .into_iter()
            .try_fold(1u64, |product, factor| product.checked_mul(factor?.into()))
    };
    let stated = stream
        .bit_rate
        .or_else(|| (stream.codec == Codec::Pcm).then(of_pcm)?);
    stated.or_else(|| bits_per_second(stream.size, stream.playing_time()))
}

pub(crate) fn sample_count(stream: &Stream) -> Option<u64> {
    stream
        .audio
        .samples
        .or_else(|| count_in(stream.duration?, stream.audio.sample_rate?.into()))
}

fn count_in(time: Duration, per_second: f64) -> Option<u64> {
    Some((time.as_secs_f64() * per_second).round() as u64).filter(|count| *count > 0)
}
