//! Movies.

mod asf;
mod avi;
mod codecs;
mod ffv1;
mod flv;
mod frames;
mod masters;
mod matroska;
mod mp4;
mod mxf;
mod streams;

use fits::{Field, Fits, FitsOutput, TrackFacts, TrackKind, Verdict};

use crate::samples;
use crate::support::{assert_finding, assert_sound, examine};

#[track_caller]
fn sound_report(name: &str, bytes: &[u8]) -> FitsOutput {
    let report = examine(name, bytes);
    assert_sound(&report);
    report
}

#[track_caller]
fn assert_damaged(name: &str, bytes: &[u8], code: &str) {
    assert_finding(&examine(name, bytes), Verdict::Damaged, code);
}

fn deeply(bytes: &[u8]) -> FitsOutput {
    let fits = Fits::builder().deep(true).build().unwrap();
    fits.examine_bytes("unnamed", bytes).unwrap()
}

fn without_validation(name: &str, bytes: &[u8]) -> FitsOutput {
    Fits::builder()
        .validate(false)
        .build()
        .unwrap()
        .examine_bytes(name, bytes)
        .unwrap()
}

fn track(report: &FitsOutput, kind: TrackKind) -> &TrackFacts {
    &report
        .video()
        .unwrap()
        .tracks
        .values()
        .find(|track| track.kind == kind)
        .unwrap()
        .facts
}

fn text(field: &Field<impl ToString>) -> String {
    field.value().map_or("-".into(), ToString::to_string)
}

/// Codec, profile, size, depth, chroma, colour, scan, field order and shape.
fn picture(report: &FitsOutput) -> String {
    let facts = track(report, TrackKind::Video);
    let size = format!("{}x{}", text(&facts.width), text(&facts.height));
    let coding = [
        text(&facts.codec_name),
        text(&facts.codec_version),
        size,
        text(&facts.bit_depth),
    ];
    let rest = [
        &facts.chroma_subsampling,
        &facts.color_space,
        &facts.scanning_format,
        &facts.scanning_order,
        &facts.aspect_ratio,
    ];
    [coding.join(" "), rest.map(text).join(" ")].join(" ")
}

/// Encoding, rate, channels, depth and layout.
fn audio(report: &FitsOutput) -> String {
    let facts = track(report, TrackKind::Audio);
    let numbers = [&facts.sampling_rate, &facts.channels, &facts.bit_depth]
        .map(text)
        .join(" ");
    format!(
        "{} {numbers} {}",
        text(&facts.audio_data_encoding),
        text(&facts.sound_field)
    )
}

/// The file's milliseconds, and the frame count and rate of its pictures.
fn timing(report: &FitsOutput) -> String {
    let millis = (report
        .video()
        .unwrap()
        .duration
        .value()
        .unwrap()
        .as_secs_f64()
        * 1000.0)
        .round();
    let facts = track(report, TrackKind::Video);
    format!(
        "{millis} ms, {} at {}",
        text(&facts.frame_count),
        text(&facts.frame_rate)
    )
}

#[test]
fn every_sample_is_sound_and_known_without_its_name() {
    let mime_types = samples::video::all().into_iter().map(|(name, bytes)| {
        let report = sound_report("unnamed", &bytes);
        assert_eq!(
            report.identities(),
            examine(name, &bytes).identities(),
            "{name}"
        );
        report.identity().mime_type().to_owned()
    });
    assert_eq!(
        mime_types.collect::<Vec<_>>().join(" "),
        "video/mp4 video/mp4 video/quicktime audio/mp4 video/x-msvideo video/x-msvideo application/mxf video/mpeg \
         video/mp2t video/x-dv video/ogg video/x-ms-wmv video/x-matroska video/webm video/x-flv"
    );
}

#[test]
fn a_sample_cut_near_its_end_is_damaged_and_keeps_its_identity() {
    for (name, bytes) in samples::video::all() {
        let report = examine("unnamed", &bytes[..bytes.len() - 9]);
        assert_eq!(report.verdict(), Verdict::Damaged, "{name}");
        assert_eq!(
            report.identity().mime_type(),
            examine(name, &bytes).identity().mime_type(),
            "{name}"
        );
    }
}

#[test]
fn without_validation_the_measures_are_the_same_and_there_is_no_verdict() {
    for (name, bytes) in samples::video::all()
        .into_iter()
        .filter(|(name, _)| *name != "song.m4a")
    {
        let (quick, full) = (without_validation(name, &bytes), examine(name, &bytes));
        let mut expected = timing(&full);
        // Matroska states no count of frames: only reading every block gives one.
        if name.ends_with(".mkv") || name.ends_with(".webm") {
            let count = text(&track(&full, TrackKind::Video).frame_count);
            expected = expected.replace(&format!(", {count} at"), ", - at");
        }
        assert_eq!(
            (picture(&quick), timing(&quick)),
            (picture(&full), expected),
            "{name}"
        );
        assert_eq!(quick.file_status().valid.value(), None, "{name}");
    }
}

#[test]
fn unknown_bytes_under_a_movie_s_name_are_told_why_they_are_none() {
    let noise: Vec<u8> = (0..2000u32)
        .map(|index| (index * 7 % 29) as u8 * 9)
        .collect();
    for (name, code) in [
        ("a.mp4", "mp4.not-a-box"),
        ("a.avi", "riff.no-header"),
        ("a.mxf", "mxf.no-header"),
        ("a.mpg", "mpeg.sync-lost"),
        ("a.m2ts", "mpeg.sync-lost"),
        ("a.dv", "dv.block-order"),
        ("a.wmv", "asf.no-header"),
    ] {
        let report = examine(name, &noise);
        assert_finding(&report, Verdict::Damaged, code);
        assert!(report.video().is_none(), "{name}");
    }
}

#[test]
fn text_that_resembles_a_signature_is_not_read_as_a_movie() {
    let column_of_sync_bytes = format!("G{}\n", "o".repeat(186)).repeat(20);
    for words in [
        "The mdat box holds the media.\n",
        "The ftyp box comes first.\n",
        &column_of_sync_bytes,
    ] {
        let report = examine("notes", words.as_bytes());
        assert!(
            report.video().is_none() && report.verdict() != Verdict::Damaged,
            "{words}"
        );
    }
}
