use fits::Verdict;

use super::{assert_damaged, audio, picture, sound_report, text, timing};
use crate::samples::video::flv::{HEADER, flv, metadata, tag};
use crate::samples::video::{from_hex, patched};
use crate::support::{assert_finding, examine};

/// A key frame of Sorenson Spark, of 176 by 144 pixels.
fn spark(millis: u32) -> Vec<u8> {
    tag(9, millis, &from_hex("120000840181"))
}

#[test]
fn describes_flash_video() {
    let report = sound_report("a.flv", &flv());
    assert_eq!(report.identity().puid(), Some("x-fmt/382"));
    assert_eq!(
        picture(&report),
        "AVC High@L1.1 160x120 8 4:2:0 YUV Progressive - 16:9"
    );
    assert_eq!(audio(&report), "AAC LC 48000 2 - Front: L R");
    assert_eq!(timing(&report), "120 ms, 3 at 25/1");
    assert_eq!(
        text(&report.file_info().creating_application_name),
        "Lathe 2"
    );
}

#[test]
fn without_metadata_the_tags_give_the_measures() {
    let report = sound_report(
        "a.flv",
        &[HEADER, &spark(0), &spark(100), &tag(8, 0, &[0x52, 7])].concat(),
    );
    assert_eq!(
        picture(&report),
        "Sorenson Spark - 176x144 8 4:2:0 YUV - - 1.222"
    );
    assert_eq!(audio(&report), "Nellymoser 8000 1 - -");
    assert_eq!(timing(&report), "200 ms, 2 at 10/1");
}

#[test]
fn finds_damage_in_tags_and_frames() {
    let promise = metadata(&[("duration", 60.0), ("filesize", 9000.0)]);
    for (file, code) in [
        (patched(flv(), b"FLV", 0, b"X"), "flv.no-header"),
        (HEADER.to_vec(), "flv.cut-short"),
        ([HEADER, &promise, &spark(0)].concat(), "flv.cut-short"),
        (
            [HEADER, &spark(0), &[0; 40], &spark(40)].concat(),
            "flv.not-a-tag",
        ),
        (
            patched(flv(), b"\x65unit", 1, &[0; 3]),
            "video.frame-damaged",
        ),
        (
            patched(flv(), b"\xff\xe1", 2, &[9]),
            "video.configuration-damaged",
        ),
    ] {
        assert_damaged("a.flv", &file, code);
    }
}

#[test]
fn a_wrong_repeated_size_is_a_warning_and_encryption_is_not_checked() {
    let mut file = flv();
    *file.last_mut().unwrap() += 1;
    assert_finding(&examine("a.flv", &file), Verdict::Sound, "flv.tag-size");
    let encrypted = [flv(), tag(0x29, 120, &[7; 30])].concat();
    assert_finding(
        &examine("a.flv", &encrypted),
        Verdict::NotChecked,
        "file.encrypted",
    );
}
