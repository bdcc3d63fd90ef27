use std::io::Write;
use std::time::Duration;

use fits::{ByteOrder, TrackKind, Verdict};

use super::{assert_damaged, audio, picture, sound_report, text, timing, track};
use crate::samples::video::mp4::{self, Track, atom, movie};
use crate::samples::video::{big, codecs, patched};
use crate::support::{assert_finding, examine};

#[test]
fn describes_an_mp4() {
    let report = sound_report("a.mp4", &mp4::mp4());
    assert_eq!(
        picture(&report),
        "AVC High@L1.1 160x120 8 4:2:0 YUV Progressive - 16:9"
    );
    assert_eq!(
        (audio(&report), timing(&report)),
        (
            "AAC LC 48000 2 - Front: L R".into(),
            "160 ms, 4 at 25/1".into()
        )
    );
    assert_eq!(
        text(&track(&report, TrackKind::Audio).codec_id),
        "mp4a-40-2"
    );
    assert_eq!(text(&track(&report, TrackKind::Video).track_size), "60");
    assert_eq!(
        report.video().unwrap().bit_rate.value(),
        Some(&(mp4::mp4().len() as u64 * 50))
    );
    let info = report.file_info();
    assert_eq!(
        [&info.created, &info.last_modified].map(text),
        ["2012-11-16T16:27:16Z", "2012-11-16T16:28:16Z"]
    );
    assert_eq!(text(&info.creating_application_name), "Lathe 2");
}

#[test]
fn the_duration_is_written_in_milliseconds() {
    let report = sound_report(
        "a.mp4",
        &movie(
            b"isom",
            &[Track {
                edits: vec![(30_527, 0)],
                ..Track::avc()
            }],
            &[],
        ),
    );
    assert_eq!(report.to_xml().matches(">30527</duration>").count(), 2);
}

#[test]
fn describes_quicktime_with_a_time_code() {
    let report = sound_report("a.mov", &mp4::quicktime());
    assert_eq!(
        picture(&report),
        "ProRes 4444 160x120 12 4:4:4 YUV Interlaced BFF 4:3"
    );
    assert_eq!(audio(&report), "PCM 48000 2 16 Front: L R");
    let pcm = track(&report, TrackKind::Audio);
    assert_eq!(
        [&pcm.track_size, &pcm.num_samples, &pcm.bit_rate].map(text),
        ["384", "96", "1536000"]
    );
    assert_eq!(pcm.byte_order.value(), Some(&ByteOrder::Little));
    assert_eq!(text(&report.video().unwrap().timecode_start), "01:00:00:00");
    assert_eq!(text(&report.file_info().copyright_note), "© 1999");
}

#[test]
fn reads_old_quicktime_without_brands_and_with_a_compressed_movie() {
    let tracks = mp4::quicktime_tracks();
    let plain = mp4::movie_box(&tracks, 8, &[]);
    let mut encoder =
        flate2::write::ZlibEncoder::new(big(&[plain.len() as u32]), flate2::Compression::fast());
    encoder.write_all(&plain).unwrap();
    let parts = [
        atom(b"dcom", &[b"zlib"]),
        atom(b"cmvd", &[&encoder.finish().unwrap()]),
    ]
    .concat();
    let compressed = atom(b"moov", &[&atom(b"cmov", &[&parts])]);
    for moov in [&plain, &compressed] {
        let report = sound_report("old", &[mp4::media_data(&tracks), moov.clone()].concat());
        assert_eq!(
            (report.identity().format(), timing(&report).as_str()),
            ("Quicktime", "160 ms, 4 at 25/1")
        );
    }
    let broken = [
        mp4::media_data(&tracks),
        patched(compressed, b"cmvd", 30, &[0xff; 4]),
    ]
    .concat();
    assert_damaged("old", &broken, "mp4.compressed-movie");
}

#[test]
fn audio_alone_is_mpeg_4_audio_whatever_its_brand() {
    let report = sound_report("a.m4a", &mp4::m4a());
    let audio = report.audio().unwrap();
    assert_eq!(
        [&audio.sample_rate, &audio.channels, &audio.num_samples].map(text),
        ["48000", "2", "3072"]
    );
    assert_eq!(
        [&audio.audio_data_encoding, &audio.title].map(text),
        ["AAC LC", "Étude"]
    );
    assert_eq!(audio.duration.value(), Some(&Duration::from_millis(64)));
    assert_eq!(
        sound_report("a.mp4", &movie(b"mp42", &[Track::aac()], &[]))
            .identity()
            .mime_type(),
        "audio/mp4"
    );
}

#[test]
fn motion_jpeg_2000_is_a_movie_and_not_a_still() {
    let tracks = [Track::pictures(
        mp4::picture_entry(b"mjp2", &[]),
        codecs::frame(codecs::JPEG_2000_FRAME, 80),
    )];
    let start = [atom(b"jP  ", &[b"\r\n\x87\n"]), mp4::file_type(b"mjp2")].concat();
    let file = [
        start.clone(),
        mp4::media_data(&tracks),
        mp4::movie_box(&tracks, start.len() + 8, &[]),
    ]
    .concat();
    let report = sound_report("a.mj2", &file);
    assert_eq!(
        (report.identities().len(), report.identity().mime_type()),
        (1, "video/mj2")
    );
    assert_eq!(picture(&report), "JPEG 2000 - 160x120 10 4:2:2 YUV - - 4:3");
}

#[test]
fn an_empty_edit_is_a_delay() {
    let report = sound_report(
        "a.mp4",
        &movie(
            b"isom",
            &[Track {
                edits: vec![(500, -1), (160, 0)],
                ..Track::avc()
            }],
            &[],
        ),
    );
    let facts = track(&report, TrackKind::Video);
    assert_eq!(
        (facts.delay.value(), facts.duration.value()),
        (Some(&500), Some(&Duration::from_millis(160)))
    );
    assert_eq!(timing(&report), "660 ms, 4 at 25/1");
}

#[test]
fn the_clean_aperture_gives_the_shape_and_the_container_the_scan() {
    let aperture = atom(b"clap", &[&big(&[120, 1, 120, 1, 0, 1, 0, 1])]);
    let boxes = [
        atom(b"pasp", &[&big(&[3, 2])]),
        aperture,
        atom(b"fiel", &[&[2, 9]]),
    ]
    .concat();
    let report = sound_report(
        "a.mov",
        &movie(
            b"qt  ",
            &[Track::pictures(
                mp4::picture_entry(b"v210", &boxes),
                vec![0; 9],
            )],
            &[],
        ),
    );
    assert_eq!(
        picture(&report),
        "YUV - 160x120 10 4:2:2 YUV Interlaced TFF 3:2"
    );
}

#[test]
fn fragments_are_counted_and_missed() {
    let whole = mp4::fragmented();
    assert_eq!(timing(&sound_report("a.mp4", &whole)), "160 ms, 4 at 25/1");
    assert_damaged(
        "a.mp4",
        &whole[..whole.len() - mp4::fragment().len()],
        "mp4.fragments-missing",
    );
    assert_damaged(
        "a.mp4",
        &[mp4::initialisation(5000), mp4::fragment()].concat(),
        "mp4.fragments-missing",
    );
    assert_damaged(
        "a.mp4",
        &patched(whole.clone(), b"tfhd", 8, &big(&[9])),
        "mp4.fragment",
    );
    assert_damaged(
        "a.mp4",
        &patched(whole.clone(), b"trun", 8, &big(&[u32::MAX])),
        "mp4.sample-table",
    );
    assert_damaged("a.mp4", &[whole, vec![0; 64]].concat(), "mp4.not-a-box");
    assert_finding(
        &examine("a.mp4", &mp4::initialisation(0)),
        Verdict::NotChecked,
        "file.unsupported",
    );
}

#[test]
fn finds_damage_in_boxes_tables_and_frames() {
    for (mark, skip, new, code) in [
        (b"moov", 0, b"free".to_vec(), "mp4.no-movie-box"),
        (b"stco", 0, b"free".to_vec(), "mp4.box-missing"),
        (b"avcC", 0, b"free".to_vec(), "mp4.box-missing"),
        (b"stbl", 4, big(&[4]), "box.bad-size"),
        (b"stbl", 4, big(&[0, 0]), "mp4.not-a-box"),
        (b"mdhd", 16, big(&[0]), "mp4.header-value"),
        (b"tkhd", 16, big(&[2]), "mp4.header-value"),
        (b"stts", 12, big(&[3]), "mp4.sample-table"),
        (b"stsz", 12, big(&[u32::MAX]), "mp4.sample-table"),
        (b"stsz", 12, big(&[2]), "mp4.sample-table"),
        (b"stsd", 8, big(&[9]), "mp4.sample-table"),
        (b"stsd", 8, big(&[0]), "mp4.sample-table"),
        (b"elst", 8, big(&[9]), "mp4.sample-table"),
        (b"stsc", 12, big(&[2]), "mp4.sample-table"),
        (b"stsc", 16, big(&[3]), "mp4.sample-table"),
        (b"stsc", 20, big(&[2]), "mp4.sample-table"),
        (b"stco", 12, big(&[1 << 30]), "mp4.sample-missing"),
        (b"stco", 12, big(&[200]), "mp4.sample-astray"),
        (b"mdat", 4, big(&[0]), "video.frame-damaged"),
        (b"mdat", 10, big(&[6]), "video.frame-damaged"),
    ] {
        assert_damaged("a.mp4", &patched(mp4::mp4(), mark, skip, &new), code);
    }
    assert_damaged(
        "a.mp4",
        &[mp4::mp4(), atom(b"moov", &[])].concat(),
        "mp4.second-movie-box",
    );
    assert_damaged(
        "a.mov",
        &patched(mp4::quicktime(), b"icpf", 0, b"\0"),
        "video.frame-damaged",
    );
}

#[test]
fn a_cut_in_media_data_of_no_stated_size_is_found_and_the_metadata_kept() {
    let tracks = [Track::avc()];
    let start = mp4::file_type(b"isom").len() + mp4::movie_box(&tracks, 0, &[]).len();
    let data = patched(mp4::media_data(&tracks), b"\0", 0, &big(&[0]));
    let whole = [
        mp4::file_type(b"isom"),
        mp4::movie_box(&tracks, start + 8, &[]),
        data,
    ]
    .concat();
    sound_report("a.mp4", &whole);
    let report = examine("a.mp4", &whole[..whole.len() - 1]);
    assert_finding(&report, Verdict::Damaged, "mp4.sample-missing");
    assert_eq!(timing(&report), "160 ms, 4 at 25/1");
}

#[test]
fn harmless_deviations_are_warnings() {
    for (bytes, code) in [
        ([mp4::mp4(), vec![0; 100]].concat(), "mp4.trailing-bytes"),
        (
            patched(mp4::mp4(), b"ilst", 4, &big(&[9999])),
            "mp4.tags-unreadable",
        ),
        (
            patched(mp4::mp4(), b"stts", 12, &big(&[5])),
            "mp4.table-surplus",
        ),
    ] {
        assert_finding(&examine("a.mp4", &bytes), Verdict::Sound, code);
    }
}

#[test]
fn what_cannot_be_read_is_not_called_sound() {
    let scheme = atom(
        b"sinf",
        &[
            &atom(b"frma", &[b"vp09"]),
            &atom(b"schm", &[&[0; 4], b"cenc", &[0; 4]]),
        ],
    );
    let report = examine(
        "a.mp4",
        &movie(
            b"isom",
            &[Track::pictures(
                mp4::picture_entry(b"encv", &scheme),
                vec![0; 300],
            )],
            &[],
        ),
    );
    assert_finding(&report, Verdict::NotChecked, "file.encrypted");
    assert_eq!(
        text(&report.file_info().inhibitor_type),
        "Common Encryption, cenc"
    );
    assert_eq!(text(&track(&report, TrackKind::Video).codec_name), "VP9");

    let elsewhere = patched(mp4::mp4(), b"url ", 4, &big(&[0]));
    assert_finding(
        &examine("a.mp4", &elsewhere),
        Verdict::NotChecked,
        "file.unsupported",
    );
}

#[test]
fn plain_samples_need_a_size_in_their_description() {
    let pictures = Track::pictures(mp4::picture_entry(b"v210", &[]), vec![0; 9]);
    for file in [
        patched(mp4::quicktime(), b"sowt", 20, &[0, 0]),
        patched(mp4::quicktime(), b"sowt", 22, &[0, 0]),
        patched(movie(b"qt  ", &[pictures], &[]), b"v210", 28, &[0, 0]),
    ] {
        assert_damaged("a.mov", &file, "mp4.sample-description");
    }
}

#[test]
fn a_movie_marked_as_free_space_is_missing_and_still_describes_the_file() {
    let report = examine("a.mp4", &patched(mp4::mp4(), b"moov", 0, b"free"));
    assert_finding(&report, Verdict::Damaged, "mp4.no-movie-box");
    assert_eq!(timing(&report), "160 ms, 4 at 25/1");
}

#[test]
fn files_of_3gpp_are_video_or_audio_by_their_tracks() {
    for (brand, track, mime_type) in [
        (b"3gp4", Track::avc(), "video/3gpp"),
        (b"3gp6", Track::aac(), "audio/3gpp"),
        (b"3g2a", Track::avc(), "video/3gpp2"),
        (b"3g2a", Track::aac(), "audio/3gpp2"),
    ] {
        let report = sound_report("call", &movie(brand, &[track], &[]));
        assert_eq!(
            (report.identities().len(), report.identity().mime_type()),
            (1, mime_type)
        );
        assert_eq!(report.video().is_some(), mime_type.starts_with("video"));
    }
}
