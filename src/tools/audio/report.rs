//! From a [`Recording`] to the report.

use crate::model::{Audio, FileInfo, ToolOutput, Unreported};
use crate::parse::audio::Recording;
use crate::parse::audio::tags::Tags;
use crate::source::{Fault, Scan, Source};
use crate::tool::{Input, Match};
use crate::tools::{Checked, bits_per_second};

pub(super) type Read = fn(Source, &mut Scan, &mut Recording) -> Result<(), Fault>;

/// Runs a parser, and reports what it read before any fault.
///
/// Where only the name claims the format, the parser says why the file is not one.
pub(super) fn measure(
    read: Read,
    input: &Input,
    found: Match,
    scan: &mut Scan,
    output: &mut ToolOutput,
) -> Result<Checked, Fault> {
    let mut recording = Recording::default();
    let result = read(input.source(), scan, &mut recording);
    if !found.is_claim {
        describe_file(&recording.tags, &mut output.file_info);
        describe(&recording, output.audio());
        output.unreported = Unreported::holding(recording);
    }
    result.map(|()| Checked::Fully)
}

pub(super) fn describe_file(tags: &Tags, info: &mut FileInfo) {
    info.created.offer(tags.created);
    info.creating_application_name
        .offer_text(tags.software.as_ref());
    info.copyright_note.offer_text(tags.copyright.as_ref());
}

/// Fills the audio genre, for an audio file or for a container that holds only audio.
pub(crate) fn describe(recording: &Recording, audio: &mut Audio) {
    let time = recording.playing_time();
    let average = bits_per_second(recording.coded_bytes, time);
    audio.duration.offer(time);
    audio
        .bit_rate
        .offer(recording.bit_rate.filter(|rate| *rate > 0).or(average));
    audio.avg_bit_rate.offer(average);
    audio.max_bit_rate.offer(recording.max_bit_rate);
    audio.bit_depth.offer(recording.bit_depth);
    audio.sample_rate.offer(recording.sample_rate);
    audio.channels.offer(recording.channels);
    audio.num_samples.offer(recording.samples);
    audio
        .audio_data_encoding
        .offer_text(recording.encoding.as_ref());
    audio.block_align.offer(recording.block_align);
    audio
        .block_size_min
        .offer(recording.block_sizes.map(|sizes| sizes.0));
    audio
        .block_size_max
        .offer(recording.block_sizes.map(|sizes| sizes.1));
    audio.word_size.offer(recording.word_size);
    audio.offset.offer(recording.offset);
    audio.byte_order.offer(recording.byte_order);
    audio.time.offer(recording.time_reference);
    audio.num_packets.offer(recording.packets);
    audio.software.offer_text(recording.tags.software.as_ref());
    audio.title.offer_text(recording.tags.title.as_ref());
}
