use fits::{TrackKind, Verdict};

use super::{assert_damaged, audio, picture, sound_report, text, timing, track};
use crate::samples::audio::position;
use crate::samples::video::avi::{Avi, open_dml};
use crate::samples::video::{dv, little, patched};
use crate::support::{assert_finding, examine};

#[test]
fn describes_an_avi() {
    let report = sound_report("a.avi", &Avi::default().build());
    assert_eq!(
        (audio(&report), timing(&report)),
        ("PCM 44100 2 16 -".into(), "80 ms, 2 at 25/1".into())
    );
    assert_eq!(text(&track(&report, TrackKind::Video).track_size), "602");
    assert_eq!(text(&report.file_info().created), "1990-01-02T02:03:55");
    assert_eq!(
        text(&report.file_info().creating_application_name),
        "Lathe 2"
    );
}

#[test]
fn interleaved_dv_is_described_from_its_frames() {
    let report = sound_report(
        "a.avi",
        &Avi {
            kind: b"iavs",
            format: vec![0; 32],
            frame: dv::frame(),
            indexed: true,
        }
        .build(),
    );
    assert_eq!(
        picture(&report),
        "DV - 720x480 8 4:1:1 YUV Interlaced BFF 16:9"
    );
    assert_eq!(audio(&report), "PCM 48000 2 16 -");
}

#[test]
fn open_dml_is_followed_into_its_extension() {
    let whole = open_dml();
    assert_eq!(
        text(
            &sound_report("a.avi", &whole)
                .video()
                .unwrap()
                .format_profile
        ),
        "OpenDML"
    );
    assert_damaged(
        "a.avi",
        &whole[..position(&whole, b"AVIX") - 8],
        "avi.indexed-data-missing",
    );
    assert_damaged(
        "a.avi",
        &patched(whole, b"ix00", 32, &little(&[50])),
        "avi.index",
    );
}

#[test]
fn finds_damage_in_headers_data_and_index() {
    for (mark, skip, new, code) in [
        (b"avih", 0, b"JUNK".to_vec(), "avi.chunk-missing"),
        (b"strf", 0, b"JUNK".to_vec(), "avi.chunk-missing"),
        (b"movi", 0, b"junk".to_vec(), "avi.chunk-missing"),
        (b"strh", 40, little(&[3]), "avi.frames-missing"),
        (b"01wb", 0, b"05".to_vec(), "avi.no-such-stream"),
        (b"01wb", 4, little(&[9000]), "riff.chunk-overruns"),
        (b"00dc", 8, vec![0; 301], "video.frame-damaged"),
        (b"idx1", 32, little(&[8]), "avi.index"),
        (b"idx1", 32, little(&[1 << 20]), "avi.indexed-data-missing"),
    ] {
        assert_damaged(
            "a.avi",
            &patched(Avi::default().build(), mark, skip, &new),
            code,
        );
    }
}

#[test]
fn an_index_may_be_absent_or_count_from_the_start_of_the_file() {
    assert_finding(
        &examine(
            "a.avi",
            &Avi {
                indexed: false,
                ..Avi::default()
            }
            .build(),
        ),
        Verdict::Sound,
        "avi.no-index",
    );
    let mut file = Avi::default().build();
    let (movie, index) = (
        position(&file, b"movi") as u32,
        position(&file, b"idx1") + 8,
    );
    for entry in file[index..].chunks_mut(16) {
        let offset = u32::from_le_bytes(entry[8..12].try_into().unwrap()) + movie;
        entry[8..12].copy_from_slice(&offset.to_le_bytes());
    }
    sound_report("a.avi", &file);
}

#[test]
fn a_wrong_count_of_streams_is_a_warning_and_another_kind_of_riff_is_no_avi() {
    let miscounted = patched(Avi::default().build(), b"avih", 32, &little(&[3]));
    assert_finding(
        &examine("a.avi", &miscounted),
        Verdict::Sound,
        "avi.stream-count",
    );
    assert_damaged(
        "a.avi",
        &patched(Avi::default().build(), b"RIFF", 0, b"BW64"),
        "avi.not-avi",
    );
}
