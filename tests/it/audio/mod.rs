//! Audio files.

mod aac;
mod chunked;
#[cfg(feature = "decoders")]
mod deep;
mod flac;
mod mp3;
mod ogg;
mod rare;

use fits::{Audio, Depth, Fits, FitsOutput, Verdict};

use crate::samples;
use crate::support::{assert_finding, assert_sound, codes, examine};

/// The report of bytes with no name, which are sound and have no finding.
#[track_caller]
pub fn clean(bytes: &[u8]) -> FitsOutput {
    let report = examine("unnamed", bytes);
    assert_sound(&report);
    assert_eq!((report.identities().len(), codes(&report)), (1, vec![]));
    report
}

#[track_caller]
pub fn assert_damaged(bytes: &[u8], code: &str) {
    assert_finding(&examine("unnamed", bytes), Verdict::Damaged, code);
}

#[track_caller]
fn assert_warned(bytes: &[u8], code: &str) {
    assert_finding(&examine("unnamed", bytes), Verdict::Sound, code);
}

fn audio(report: &FitsOutput) -> &Audio {
    report.audio().unwrap()
}

/// The sample rate, channels, bit depth and samples; zero where one is not given.
pub fn shape(report: &FitsOutput) -> [u64; 4] {
    let audio = audio(report);
    [
        &audio.sample_rate,
        &audio.channels,
        &audio.bit_depth,
        &audio.num_samples,
    ]
    .map(|field| *field.value().unwrap_or(&0))
}

fn milliseconds(report: &FitsOutput) -> u128 {
    (audio(report).duration.value().unwrap().as_micros() + 500) / 1000
}

fn title(report: &FitsOutput) -> &str {
    audio(report).title.value().unwrap()
}

#[test]
fn a_file_cut_anywhere_is_not_sound() {
    for (name, bytes) in samples::audio::of_stated_length() {
        assert_sound(&examine(name, &bytes));
        for len in (16..bytes.len()).filter(|len| len % 7 == 0 || bytes.len() - len < 8) {
            assert_eq!(
                examine(name, &bytes[..len]).verdict(),
                Verdict::Damaged,
                "{name} cut to {len}"
            );
        }
    }
}

#[test]
fn without_validation_the_headers_give_the_same_measures() {
    let quick = Fits::builder().validate(false).build().unwrap();
    for (name, bytes) in samples::audio::all() {
        let (full, quick) = (
            examine(name, &bytes),
            quick.examine_bytes(name, &bytes).unwrap(),
        );
        assert_eq!(quick.verdict(), Verdict::NotChecked, "{name}");
        assert_eq!(shape(&quick), shape(&full), "{name}");
    }
}

#[test]
fn a_name_alone_gets_the_reason_and_no_identity() {
    let noise: Vec<u8> = (0..600u32)
        .map(|index| (index * index % 251) as u8 & 0x9f)
        .collect();
    let claims = [
        ("a.wav", "riff.no-header"),
        ("a.aiff", "riff.no-header"),
        ("a.flac", "flac.no-marker"),
        ("a.mp3", "mp3.no-frames"),
        ("a.ogg", "ogg.not-a-page"),
        ("a.mkv", "matroska.no-header"),
    ];
    for (name, code) in claims {
        let report = examine(name, &noise);
        assert!(
            codes(&report).contains(&code) && report.audio().is_none(),
            "{name}: {:?}",
            report.findings()
        );
    }
}

#[test]
fn text_that_starts_like_an_audio_file_is_text() {
    for text in [
        "ID3 tags hold titles.\n",
        "fLaC is how it starts.\n",
        "OggS is the magic.\n",
    ] {
        assert_eq!(
            examine("unnamed", text.as_bytes()).identity().mime_type(),
            "text/plain",
            "{text}"
        );
    }
}
