use fits::Verdict;

use super::{assert_damaged, audio, picture, sound_report, text, timing};
use crate::samples::video::asf::{Asf, DATA, ENCRYPTION, object};
use crate::samples::video::{from_hex, patched};
use crate::support::{assert_finding, examine};

#[test]
fn describes_video_with_the_frame_rate_of_its_packets() {
    let report = sound_report("a.wmv", &Asf::default().build());
    assert_eq!(picture(&report), "WMV2 - 160x120 8 4:2:0 YUV - - 4:3");
    assert_eq!(
        (audio(&report), timing(&report)),
        ("WMA 44100 2 16 -".into(), "134 ms, 4 at 30/1".into())
    );
    assert_eq!(text(&report.file_info().created), "2001-09-09T01:46:40Z");
}

#[test]
fn audio_alone_is_windows_media_audio() {
    let report = sound_report(
        "a.wma",
        &Asf {
            has_pictures: false,
            ..Asf::default()
        }
        .build(),
    );
    assert_eq!(report.identity().mime_type(), "audio/x-ms-wma");
    assert_eq!(text(&report.audio().unwrap().sample_rate), "44100");
}

#[test]
fn a_broadcast_states_no_length_but_ends_on_a_whole_packet_or_an_index() {
    let live = Asf {
        is_broadcast: true,
        ..Asf::default()
    }
    .build();
    assert_eq!(timing(&sound_report("a.wmv", &live)), "133 ms, 4 at 30/1");
    assert_damaged("a.wmv", &live[..live.len() - 1], "asf.cut-short");
    sound_report(
        "a.wmv",
        &[live, object("90080033b1e5cf1189f400a0c90349cb", &[0; 70])].concat(),
    );
}

#[test]
fn finds_damage_in_objects_and_packets() {
    let (whole, data) = (Asf::default().build(), from_hex(DATA));
    assert_damaged("a.wmv", &whole[..whole.len() - 64], "asf.cut-short");
    for (skip, new, code) in [
        (0, 0, "asf.object-missing"),
        (18, 1, "asf.object-size"),
        (55, 99, "asf.packet-damaged"),
        (62, 9, "asf.packet-damaged"),
    ] {
        assert_damaged("a.wmv", &patched(whole.clone(), &data, skip, &[new]), code);
    }
}

#[test]
fn rights_management_is_reported_as_protection() {
    let report = examine(
        "a.wmv",
        &Asf {
            extra: object(ENCRYPTION, &[0; 16]),
            ..Asf::default()
        }
        .build(),
    );
    assert_finding(&report, Verdict::NotChecked, "file.encrypted");
    assert_eq!(
        text(&report.file_info().inhibitor_type),
        "Windows Media DRM"
    );
}

#[test]
fn bytes_after_the_stated_end_are_a_warning() {
    let file = [Asf::default().build(), vec![0; 9]].concat();
    assert_finding(
        &examine("a.wmv", &file),
        Verdict::Sound,
        "asf.trailing-bytes",
    );
}
