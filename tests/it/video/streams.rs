//! The containers that have no index: MPEG streams, DV and Ogg.

use fits::{TrackKind, Verdict};

use super::{
    assert_damaged, audio, picture, sound_report, text, timing, track, without_validation,
};
use crate::samples::audio::ogg::page;
use crate::samples::video::mpeg::{pack_header, packet, program_stream, transport_packets};
use crate::samples::video::{codecs, dv, from_hex, patched, theora};
use crate::support::{assert_finding, examine};

#[test]
fn describes_a_program_stream_with_a_disc_s_audio() {
    let audio_packet = packet(
        0xbd,
        0,
        &[&[0x80, 1, 0, 1], &codecs::frame(codecs::AC3_FRAME, 768)[..]].concat(),
    );
    let report = sound_report(
        "a.mpg",
        &[
            program_stream(3),
            audio_packet,
            vec![0; 20],
            vec![0, 0, 1, 0xb9],
        ]
        .concat(),
    );
    assert_eq!(
        picture(&report),
        "MPEG Video 4:2:2@Main 720x608 8 4:2:2 YUV Interlaced TFF 1.184"
    );
    assert_eq!(
        (audio(&report), timing(&report)),
        (
            "AC-3 48000 2 - Front: L R".into(),
            "120 ms, 3 at 25/1".into()
        )
    );
}

#[test]
fn pictures_after_the_last_stamp_are_counted_across_packets() {
    let unstamped =
        |payload: &[u8]| [&[0, 0, 1, 0xe0, 0, payload.len() as u8 + 1, 0x0f], payload].concat();
    let file = [
        program_stream(2),
        unstamped(&from_hex("5500000100550000")),
        unstamped(&from_hex("010055")),
    ]
    .concat();
    assert_eq!(
        timing(&without_validation("a.mpg", &file)),
        "160 ms, 4 at 25/1"
    );
}

#[test]
fn finds_damage_in_a_program_stream() {
    let whole = program_stream(3);
    assert_damaged(
        "a.mpg",
        &[&whole[..100], &whole[101..]].concat(),
        "mpeg.sync-lost",
    );
    assert_damaged(
        "a.mpg",
        &[whole.clone(), vec![0; 4096], whole.clone()].concat(),
        "mpeg.sync-lost",
    );
    assert_damaged(
        "a.mpg",
        &patched(whole.clone(), b"\x01\xe0", 4, &[0xc0]),
        "mpeg.packet-damaged",
    );
    assert_damaged("a.mpg", &pack_header(), "mpeg.no-content");
    assert_finding(
        &examine("a.mpg", &patched(whole, b"\x01\xe0", 4, &[0x90])),
        Verdict::NotChecked,
        "file.encrypted",
    );
}

#[test]
fn describes_transport_streams_of_each_packet_size_as_their_clock_wraps() {
    let packets = transport_packets(5, (1 << 33) - 5000);
    for (before, after) in [(0, 0), (4, 0), (0, 16)] {
        let file: Vec<_> = packets
            .iter()
            .flat_map(|packet| [&vec![0; before], &packet[..], &vec![0; after]].concat())
            .collect();
        let report = sound_report("recording", &file);
        assert_eq!(
            picture(&report),
            "AVC High 4:2:2@L1.1 160x120 10 4:2:2 YUV Progressive - 4:3"
        );
        assert_eq!(
            (audio(&report), timing(&report)),
            (
                "AC-3 48000 2 - Front: L R".into(),
                "200 ms, 5 at 25/1".into()
            )
        );
    }
    assert_finding(
        &examine("a.ts", &[vec![0x99; 50], packets.concat()].concat()),
        Verdict::Sound,
        "mpeg.leading-bytes",
    );
}

#[test]
fn finds_damage_in_a_transport_stream() {
    let changed = |change: fn(&mut Vec<Vec<u8>>)| {
        let mut packets = transport_packets(5, 0);
        change(&mut packets);
        packets.concat()
    };
    for (file, code) in [
        (
            changed(|packets| drop(packets.remove(3))),
            "mpeg.packets-lost",
        ),
        (changed(|packets| drop(packets.pop())), "mpeg.cut-short"),
        (
            changed(|packets| packets[20].truncate(100)),
            "mpeg.sync-lost",
        ),
        (
            changed(|packets| packets[3][1] |= 0x80),
            "mpeg.transport-error",
        ),
        (
            changed(|packets| packets[3][4] = 200),
            "mpeg.packet-damaged",
        ),
        (changed(|packets| packets[2][8] = 2), "mpeg.packet-damaged"),
        (changed(|packets| packets[1][180] ^= 1), "mpeg.table-crc"),
        (
            changed(|packets| drop(packets.remove(0))),
            "mpeg.no-content",
        ),
    ] {
        assert_damaged("a.ts", &file, code);
    }
    sound_report(
        "a.ts",
        &changed(|packets| packets.insert(3, packets[3].clone())),
    );
    assert_finding(
        &examine("a.ts", &changed(|packets| packets[3][3] |= 0x80)),
        Verdict::NotChecked,
        "file.encrypted",
    );
}

#[test]
fn the_two_ends_of_a_long_stream_give_its_duration() {
    for file in [program_stream(15_000), transport_packets(3000, 0).concat()] {
        assert!(file.len() > 4 << 20);
        assert_eq!(
            timing(&without_validation("long", &file)),
            timing(&sound_report("long", &file))
        );
    }
}

#[test]
fn describes_dv() {
    let report = sound_report("a.dv", &dv::frame().repeat(2));
    assert_eq!(
        picture(&report),
        "DV - 720x480 8 4:1:1 YUV Interlaced BFF 16:9"
    );
    assert_eq!(
        (audio(&report), timing(&report)),
        ("PCM 48000 2 16 -".into(), "67 ms, 2 at 30000/1001".into())
    );
    assert_eq!(text(&report.video().unwrap().timecode_start), "01:00:00;02");
    assert_eq!(text(&report.file_info().created), "2001-09-08T14:30:05");
}

#[test]
fn dv_with_misplaced_blocks_is_damaged_and_a_dropout_is_a_warning() {
    let mut file = dv::frame().repeat(2);
    file[7 * 80 + 3] = 0xaf;
    assert_finding(
        &examine("a.dv", &file),
        Verdict::Sound,
        "dv.errors-concealed",
    );
    assert_damaged("a.dv", &file[..200_000], "dv.cut-short");
    file[130_000..140_000].fill(0);
    assert_damaged("a.dv", &file, "dv.block-order");
}

#[test]
fn describes_theora_and_misses_its_headers_and_its_end() {
    let mut pages = theora::pages();
    let report = sound_report("a.ogv", &pages.concat());
    assert_eq!(
        picture(&report),
        "Theora - 160x120 8 4:2:2 YUV Progressive - 4:3"
    );
    assert_eq!(
        (audio(&report), timing(&report)),
        (
            "Vorbis 44100 2 - Front: L R".into(),
            "1000 ms, 25 at 25/1".into()
        )
    );
    assert_eq!(text(&report.file_info().copyright_note), "None");
    assert_damaged(
        "a.ogv",
        &pages[..pages.len() - 1].concat(),
        "ogg.stream-not-ended",
    );
    pages[2] = page(theora::SERIAL, 1, 0, 0, &[b"\x81theora"]);
    assert_damaged("a.ogv", &pages.concat(), "theora.header");
}

#[test]
fn a_transport_stream_of_unknown_types_is_not_checked() {
    let file = crate::samples::video::mpeg::private_transport_stream();
    assert_finding(
        &examine("a.ts", &file),
        Verdict::NotChecked,
        "file.unsupported",
    );
}

#[test]
fn an_elementary_stream_is_measured_and_not_called_valid() {
    let hevc = format!("00000001{}000000012601af55", &codecs::HEVC_RECORD[56..]);
    for (frame, wanted) in [
        (
            from_hex(codecs::MPEG_1_FRAME),
            "MPEG-1 Elementary Stream video/mpeg 64",
        ),
        (
            codecs::mpeg_2_frame(),
            "MPEG-2 Elementary Stream video/mpeg 720",
        ),
        (
            codecs::frame(codecs::MPEG_4_FRAME, 60),
            "MPEG-4 Visual Elementary Stream video/MP4V-ES 160",
        ),
        (
            from_hex(codecs::AVC_422_STREAM),
            "H.264 Elementary Stream video/H264 160",
        ),
        (
            from_hex(&format!("00000001460110{hevc}")),
            "HEVC Elementary Stream video/H265 160",
        ),
    ] {
        let report = examine("stream", &frame.repeat(3));
        assert_finding(&report, Verdict::NotChecked, "file.no-validator");
        let (identity, facts) = (report.identity(), track(&report, TrackKind::Video));
        assert_eq!(
            [identity.format(), identity.mime_type(), &text(&facts.width)].join(" "),
            wanted
        );
        assert_eq!(text(&facts.frame_count), "3", "{wanted}");
    }
    assert_damaged(
        "a.m2v",
        &codecs::mpeg_2_frame()[..150],
        "video.frame-damaged",
    );
}

#[test]
fn a_start_code_alone_does_not_make_an_elementary_stream() {
    for start in ["000001b3", "0000000167", "000000014001", "0000010000000120"] {
        let report = examine("table", &[from_hex(start), vec![0; 200]].concat());
        assert!(report.video().is_none(), "{start}");
    }
}
