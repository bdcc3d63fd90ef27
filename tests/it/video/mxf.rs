use fits::{TrackKind, Verdict};

use super::{assert_damaged, audio, picture, sound_report, text, timing, track};
use crate::samples::audio::position;
use crate::samples::video::mxf::{Mxf, PARTITION, PICTURE_ELEMENT, packet};
use crate::samples::video::{from_hex, patched};
use crate::support::{assert_finding, examine};

#[test]
fn describes_a_file_from_its_header_or_its_footer_and_behind_a_run_in() {
    let streamed = Mxf {
        is_streamed: true,
        ..Mxf::default()
    }
    .build();
    for file in [
        Mxf::default().build(),
        [vec![0x99; 37], streamed.clone()].concat(),
        streamed,
    ] {
        let report = sound_report("a.mxf", &file);
        assert_eq!(
            picture(&report),
            "MPEG Video 4:2:2@Main 720x576 8 4:2:2 YUV Interlaced TFF 16:9"
        );
        assert_eq!(
            (audio(&report), timing(&report)),
            ("PCM 48000 2 24 -".into(), "80 ms, 2 at 25/1".into())
        );
        assert_eq!(
            text(&track(&report, TrackKind::Video).codec_id),
            "0D01030102046001"
        );
        let (video, info) = (report.video().unwrap(), report.file_info());
        assert_eq!(
            [&video.format_profile, &video.timecode_start].map(text),
            ["OP-1a", "10:00:00:01"]
        );
        assert_eq!(
            [
                &info.creating_application_name,
                &info.creating_application_version
            ]
            .map(text),
            ["Lathe", "2.1"]
        );
        assert_eq!(text(&info.created), "2006-01-11T18:59:25Z");
    }
}

#[test]
fn finds_damage_in_packets_partitions_and_metadata() {
    let (whole, element) = (Mxf::default().build(), from_hex(PICTURE_ELEMENT));
    let (essence, footer) = (
        position(&whole, &element),
        position(&whole, &from_hex(&format!("{PARTITION}04"))),
    );
    for (file, code) in [
        (whole[..footer].to_vec(), "mxf.no-footer"),
        (whole[..essence + 100].to_vec(), "mxf.cut-short"),
        (
            [&whole[..essence], &whole[essence + 320..]].concat(),
            "mxf.partition-misplaced",
        ),
        (
            patched(whole.clone(), &element, 1, &[0]),
            "mxf.not-a-packet",
        ),
        (
            patched(whole.clone(), &element, 20, &[0; 300]),
            "video.frame-damaged",
        ),
        (patched(whole.clone(), &[7; 16], 0, &[9]), "mxf.set-missing"),
        (
            patched(whole.clone(), b"\x3d\x01\0\x04", 3, &[9]),
            "mxf.set-damaged",
        ),
        (
            Mxf {
                essence: vec![],
                ..Mxf::default()
            }
            .build(),
            "mxf.no-essence",
        ),
    ] {
        assert_damaged("a.mxf", &file, code);
    }
}

#[test]
fn encrypted_essence_is_reported_as_protected() {
    let essence = packet("060e2b34020401010d010301027e0100", &[0x99; 64]);
    let report = examine(
        "a.mxf",
        &Mxf {
            essence,
            ..Mxf::default()
        }
        .build(),
    );
    assert_finding(&report, Verdict::NotChecked, "file.encrypted");
    assert_eq!(text(&report.file_info().inhibitor_type), "SMPTE ST 429-6");
}

#[test]
fn harmless_deviations_are_warnings() {
    let key = |kind: &str| from_hex(&format!("{PARTITION}{kind}"));
    let streamed = Mxf {
        is_streamed: true,
        ..Mxf::default()
    }
    .build();
    for (file, code) in [
        (
            patched(Mxf::default().build(), &key("02"), 14, &[1]),
            "mxf.header-open",
        ),
        (
            patched(Mxf::default().build(), &key("04"), 43, &[9]),
            "mxf.partition-link",
        ),
        (
            [
                Mxf::default().build(),
                streamed[position(&streamed, &key("11"))..].to_vec(),
                vec![0; 9],
            ]
            .concat(),
            "mxf.trailing-bytes",
        ),
    ] {
        assert_finding(&examine("a.mxf", &file), Verdict::Sound, code);
    }
}
