//! Coded data that its codec does not allow, and the padding that it does.

use fits::{Depth, Verdict};

use super::{assert_damaged, deeply, sound_report};
use crate::samples::audio::{flipped, position};
use crate::samples::image::{bits, jpeg, png};
use crate::samples::video::avi::Avi;
use crate::samples::video::codecs::{self, frame, mpeg_2_frame, prores_frame};
use crate::samples::video::matroska::{
    KEYFRAME, Matroska, block, element, master, number, video_track,
};
use crate::samples::video::mp4::{self, Track, aac_entry, atom, audio_entry, movie, picture_entry};
use crate::samples::video::mpeg::{pack_header, packet, transport_packets};
use crate::samples::video::{big, dv, from_hex, patched};
use crate::support::{assert_finding, examine};

const DAMAGED: &str = "video.frame-damaged";

pub(super) fn in_avi(code: &[u8; 4], frame: &[u8]) -> Vec<u8> {
    Avi::of(code, &[], frame.to_vec()).build()
}

pub(super) fn in_quicktime(code: &[u8; 4], frame: &[u8]) -> Vec<u8> {
    movie(
        b"qt  ",
        &[Track::pictures(picture_entry(code, &[]), frame.to_vec())],
        &[],
    )
}

pub(super) fn in_matroska(track: Vec<Vec<u8>>, frame: &[u8]) -> Vec<u8> {
    Matroska {
        tracks: vec![track],
        blocks: vec![block(1, 0, KEYFRAME, frame)],
        ..Matroska::default()
    }
    .build()
}

/// Frames in hexadecimal, and the file that holds one.
#[track_caller]
fn assert_told_apart(allowed: &[&str], forbidden: &[&str], file: impl Fn(&[u8]) -> Vec<u8>) {
    for digits in allowed {
        let report = examine("movie", &file(&from_hex(digits)));
        assert_eq!(
            report.verdict(),
            Verdict::Sound,
            "{digits}: {:?}",
            report.findings()
        );
    }
    for digits in forbidden {
        let report = examine("movie", &file(&from_hex(digits)));
        assert!(
            crate::support::codes(&report).contains(&DAMAGED),
            "{digits}"
        );
    }
}

#[test]
fn a_slice_holds_no_zeros_and_no_start_code_but_may_be_padded() {
    let allowed = [
        "658800000301ff",
        // cabac_zero_words, and zeros that a muxer has left
        "658880000003000003",
        "65888000000000",
        // A camera's private message
        "060500000000ff80",
        "4e010500000000ff80",
    ];
    let forbidden = [
        "6588000000ff80",
        "4188000001ff80",
        "2601af00000280",
        "0201d00000000080",
        "e58880",
    ];
    assert_told_apart(&allowed, &forbidden, |unit| {
        let samples = vec![[&big(&[unit.len() as u32]), unit, &[0; 9]].concat()];
        movie(
            b"isom",
            &[Track {
                samples,
                ..Track::avc()
            }],
            &[],
        )
    });
}

#[test]
fn zeros_between_units_are_damage_in_matroska_too() {
    let track = [
        video_track("V_MPEG4/ISO/AVC", (160, 120)),
        vec![element(0x63a2, &from_hex(codecs::AVC_RECORD))],
    ]
    .concat();
    // The two zeros that start every length are stripped.
    let stripping = master(0x5034, &[number(0x4254, 3), element(0x4255, &[0, 0])]);
    let stripped = [
        track.clone(),
        vec![master(0x6d80, &[master(0x6240, &[stripping])])],
    ]
    .concat();
    let (allowed, forbidden) = (
        ["00000002091000000003658880"],
        ["0000000209100000000000008880", "00000009658880"],
    );
    assert_told_apart(&allowed, &forbidden, |frame| {
        in_matroska(track.clone(), frame)
    });
    assert_told_apart(&allowed, &forbidden, |frame| {
        in_matroska(stripped.clone(), &frame[2..])
    });
}

#[test]
fn in_a_byte_stream_zeros_must_lead_to_a_start_code() {
    for (code, header) in [
        (b"H264", codecs::AVC_422_STREAM),
        (b"XVID", codecs::MPEG_4_FRAME),
    ] {
        let file = |tail: &[u8]| in_avi(code, &[&frame(header, 60), tail].concat());
        assert_told_apart(&["0000000000", "0000000000010cff80"], &["0000000055"], file);
    }
}

#[test]
fn zeros_in_a_picture_are_found_across_transport_packets() {
    let mut packets = transport_packets(5, 0);
    packets[2][186..].fill(0);
    sound_report("a.ts", &packets.concat());
    packets[3][6] = 0;
    assert_damaged("a.ts", &packets.concat(), DAMAGED);
}

#[test]
fn the_slices_of_mpeg_2_cover_each_row_in_order() {
    let whole = mpeg_2_frame();
    let slice = |row: u8| position(&whole, &[0, 0, 1, row]);
    let program = |frames: [&[u8]; 2]| {
        frames
            .map(|frame| [pack_header(), packet(0xe0, 0, frame)].concat())
            .concat()
    };
    for broken in [
        patched(whole.clone(), &[0, 0, 1, 9], 0, &[0; 5]),
        patched(whole.clone(), &[0, 0, 1, 9], 3, &[7]),
        patched(whole.clone(), &[0, 0, 1, 0], 2, &[0x55]),
        whole[..slice(38)].to_vec(),
        [&whole[..], &[0, 0, 1, 39, 0x13, 0x55, 0x55]].concat(),
    ] {
        assert_damaged("a.avi", &in_avi(b"mpg2", &broken), DAMAGED);
    }
    assert_damaged("a.mpg", &program([&whole[..slice(30)], &whole]), DAMAGED);
    // A recording may start and stop in the middle of a picture.
    sound_report(
        "a.mpg",
        &program([&whole[slice(30)..], &whole[..slice(30)]]),
    );

    // A field has half the rows, and a slice of MPEG-1 can span rows.
    let field = patched(whole[..slice(20)].to_vec(), &[0xb5, 0x8f], 3, &[0xf1]);
    sound_report("a.avi", &in_avi(b"mpg2", &field.repeat(2)));
    sound_report("a.avi", &in_avi(b"mpg1", &from_hex(codecs::MPEG_1_FRAME)));
}

#[test]
fn the_units_of_av1_fill_the_frame_and_its_tiles_hold_no_long_run_of_zeros() {
    let zeros = "00".repeat(300);
    let (padding, wiped) = (format!("3201557aac02{zeros}"), format!("32ae0255{zeros}55"));
    let file = |frame: &[u8]| in_matroska(video_track("V_AV1", (16, 16)), frame);
    assert_told_apart(
        &["120032025555", "3201550000", &padding],
        &["32035555", "b20155", "0201553201", &wiped],
        file,
    );
}

#[test]
fn the_partitions_of_vp8_and_the_frames_of_vp9_fit() {
    // The second allowed frame has two partitions of coefficients.
    assert_told_apart(
        &["5100000000", "510000000401000055"],
        &[
            "7100000000",
            "510000000402000055",
            "5000009d012b100010000000",
        ],
        |frame| in_avi(b"VP80", frame),
    );
    assert_told_apart(
        &["8249834255", "8600", "86008600c10202c1"],
        &["8249834355", "0600", "86008600c10203c1", "86000600c10202c1"],
        |frame| in_avi(b"VP90", frame),
    );
}

#[test]
fn the_slices_of_prores_fit_its_table_and_are_decoded_in_a_deep_examination() {
    let whole = prores_frame();
    // The frame's headers, the picture's header, and its table of eight slices come first.
    let (table, slice) = (36, 52);
    for broken in [
        patched(whole.clone(), b"icpf", table - 4, &[0x7f]),
        patched(whole.clone(), b"icpf", slice - 4, &[0]),
        patched(whole.clone(), b"icpf", slice - 2, &[1]),
        whole[..whole.len() - 1].to_vec(),
    ] {
        assert_damaged("a.mov", &in_quicktime(b"ap4h", &broken), DAMAGED);
        let track = video_track("V_PRORES", (160, 120));
        assert_damaged("a.mkv", &in_matroska(track, &broken[8..]), DAMAGED);
    }
    sound_report(
        "a.mkv",
        &in_matroska(video_track("V_PRORES", (160, 120)), &whole[8..]),
    );
    assert_eq!(
        deeply(&in_quicktime(b"ap4h", &whole)).depth(),
        Some(Depth::Decoded)
    );
    let garbled = in_quicktime(b"ap4h", &patched(whole, b"icpf", slice + 4, &[0; 3]));
    assert_eq!(
        sound_report("a.mov", &garbled).depth(),
        Some(Depth::Structure)
    );
    assert_finding(&deeply(&garbled), Verdict::Damaged, DAMAGED);
}

#[test]
fn the_picture_blocks_of_dv_are_in_place_in_a_container() {
    let mut frame = dv::frame();
    let file = |frame: &[u8]| Avi::of(b"dvsd", &[], frame.to_vec()).build();
    frame[12_480..12_560].fill(0);
    sound_report("a.avi", &file(&frame));
    frame[12_560..13_000].fill(0);
    assert_damaged("a.avi", &file(&frame), DAMAGED);
}

#[test]
fn motion_jpeg_is_outlined_and_then_decoded_field_by_field() {
    let image = jpeg::baseline(&[], 0);
    let (data, end) = image.split_at(image.len() - 3);
    let wiped = [
        &data[..data.len() - 2],
        &[0; 80],
        &[0xff, 0, 0xff, 0, 0xff, 0],
        end,
    ]
    .concat();
    let cut = [&data[..data.len() - 1], &end[1..]].concat();
    let file = |second: &[u8]| in_avi(b"MJPG", &[&image[..], &[0; 3], second].concat());
    assert_eq!(
        sound_report("a.avi", &file(&image)).depth(),
        Some(Depth::Structure)
    );
    assert_damaged(
        "a.avi",
        &file(&[data, &[0xff, 0x33], end].concat()),
        DAMAGED,
    );
    assert_damaged("a.avi", &file(&image[..30]), DAMAGED);
    assert_eq!(examine("a.avi", &file(&wiped)).verdict(), Verdict::Damaged);
    sound_report("a.avi", &file(&cut));
    assert_eq!(deeply(&file(&cut)).verdict(), Verdict::Damaged);
}

#[test]
fn frames_of_jpeg_2000_and_png_go_to_the_image_parsers() {
    let codestream = from_hex(codecs::JPEG_2000_FRAME);
    let boxed = |data: &[u8]| atom(b"jp2c", &[data]);
    sound_report("a.mov", &in_quicktime(b"mjp2", &codestream.repeat(2)));
    sound_report(
        "a.mov",
        &in_quicktime(b"mjp2", &boxed(&codestream).repeat(2)),
    );
    assert_damaged("a.mov", &in_quicktime(b"mjp2", &[0x55; 40]), DAMAGED);
    let second_is_cut = [
        boxed(&codestream),
        boxed(&codestream[..codestream.len() - 4]),
    ]
    .concat();
    let report = examine("a.mov", &in_quicktime(b"mjp2", &second_is_cut));
    assert_eq!(report.verdict(), Verdict::Damaged);
    assert!(
        report.findings()[0]
            .text()
            .starts_with("In the frame at byte 28")
    );

    let image = png::file(&png::described());
    assert_eq!(
        deeply(&in_quicktime(b"png ", &image)).verdict(),
        Verdict::Sound
    );
    let broken = flipped(image.clone(), position(&image, b"IDAT") + 6);
    assert_eq!(
        deeply(&in_quicktime(b"png ", &broken)).verdict(),
        Verdict::Damaged
    );
}

#[test]
fn a_frame_of_flac_matches_its_crc() {
    let entry = audio_entry(
        b"fLaC",
        &atom(b"dfLa", &[&[0; 4], &from_hex(codecs::FLAC_BLOCKS)]),
    );
    let file = |frame| movie(b"M4A ", &[Track::audio(entry.clone(), frame)], &[]);
    assert_eq!(
        sound_report("a.m4a", &file(codecs::flac_frame())).depth(),
        Some(Depth::Checksums)
    );
    assert_damaged("a.m4a", &file(flipped(codecs::flac_frame(), 8)), DAMAGED);
    assert_damaged("a.m4a", &file(vec![0; 9]), DAMAGED);
}

#[test]
fn a_configuration_that_no_player_can_use_is_damage() {
    const CODE: &str = "video.configuration-damaged";
    let pictures = |code, kind, record: &[u8]| Track {
        entry: picture_entry(code, &atom(kind, &[record])),
        ..Track::avc()
    };
    let audio = |code, kind, config: &[u8]| {
        Track::audio(
            audio_entry(code, &atom(kind, &[&[0; 4], config])),
            vec![7; 9],
        )
    };
    let (avc, hevc) = (from_hex(codecs::AVC_RECORD), from_hex(codecs::HEVC_RECORD));
    for track in [
        pictures(b"avc1", b"avcC", &[0; 40]),
        pictures(b"avc1", b"avcC", &avc[..avc.len() - 1]),
        pictures(
            b"avc1",
            b"avcC",
            &patched(avc.clone(), &[0x67], 1, &[0; 20]),
        ),
        pictures(b"hvc1", b"hvcC", &[0; 40]),
        pictures(b"hvc1", b"hvcC", &hevc[..hevc.len() - 1]),
        pictures(b"av01", b"av1C", &[0; 12]),
        audio(b"alac", b"alac", &[0; 24]),
        audio(b"fLaC", b"dfLa", &[0; 38]),
    ] {
        assert_damaged("a.mp4", &movie(b"isom", &[track], &[]), CODE);
    }
    let track = [
        video_track("V_MPEG4/ISO/AVC", (160, 120)),
        vec![element(0x63a2, &[0; 40])],
    ]
    .concat();
    assert_damaged(
        "a.mkv",
        &in_matroska(track, &mp4::Track::avc().samples[0]),
        CODE,
    );
    // The parameter sets may be among the frames instead.
    let empty = pictures(b"avc3", b"avcC", &from_hex("0164000bffe000"));
    sound_report("a.mp4", &movie(b"isom", &[empty], &[]));
}

#[test]
fn aac_is_held_to_its_configuration_and_its_framing() {
    let file =
        |config: &[u8], frame| movie(b"M4A ", &[Track::audio(aac_entry(config), frame)], &[]);
    let silence = from_hex(codecs::AAC_SILENCE);
    assert_damaged(
        "a.m4a",
        &file(&[0x16, 0x90], silence.clone()),
        "aac.configuration",
    );
    assert_damaged(
        "a.m4a",
        &file(&[0x11, 0x90], silence[..3].to_vec()),
        "aac.frame-data",
    );
    assert_damaged("a.m4a", &file(&[0x11, 0x90], vec![0; 300]), DAMAGED);
}

#[cfg(feature = "decoders")]
#[test]
fn a_deep_examination_decodes_audio_tracks() {
    use crate::samples::audio::{mp3, pack};
    use crate::samples::video::matroska::track;
    let in_m4a = |entry, frame| movie(b"M4A ", &[Track::audio(entry, frame)], &[]);
    let in_mka = |codec, config: &[u8], frame: &[u8]| {
        in_matroska(
            [track(1, 2, codec), vec![element(0x63a2, config)]].concat(),
            frame,
        )
    };
    let alac = from_hex(codecs::ALAC_CONFIG);
    let alac_entry = audio_entry(b"alac", &atom(b"alac", &[&[0; 4], &alac]));
    // One sample in each channel, stored as it is.
    let alac_frame = pack(&[
        (3, 1),
        (16, 0),
        (4, 0b1001),
        (32, 1),
        (32, 0x1234_5678),
        (3, 7),
    ]);
    let flac = [b"fLaC", &from_hex(codecs::FLAC_BLOCKS)[..]].concat();
    for file in [
        mp4::m4a(),
        in_m4a(alac_entry.clone(), alac_frame.clone()),
        in_m4a(audio_entry(b".mp3", &[]), mp3::frames(1)),
        in_mka("A_ALAC", &alac, &alac_frame),
        in_mka("A_FLAC", &flac, &codecs::flac_frame()),
    ] {
        assert!(sound_report("song", &file).depth() < Some(Depth::Decoded));
        assert_eq!(deeply(&file).depth(), Some(Depth::Decoded));
    }
    let cut = &alac_frame[..8];
    for file in [
        in_m4a(alac_entry, cut.to_vec()),
        in_mka("A_ALAC", &alac, cut),
    ] {
        sound_report("song", &file);
        assert_finding(&deeply(&file), Verdict::Damaged, "audio.undecodable");
    }
    assert_eq!(deeply(&mp4::mp4()).depth(), Some(Depth::Structure));
}

#[test]
fn a_deep_examination_reads_every_macroblock_of_mpeg_video() {
    for pictures in [codecs::MPEG_1_PICTURES, codecs::MPEG_2_PICTURES].map(from_hex) {
        let in_program = |pictures: &[u8]| -> Vec<u8> {
            let packs = pictures
                .chunks(7)
                .map(|piece| [pack_header(), packet(0xe0, 0, piece)].concat());
            packs.flatten().collect()
        };
        assert_eq!(
            deeply(&in_quicktime(b"m2v1", &pictures)).depth(),
            Some(Depth::Decoded)
        );
        assert_eq!(deeply(&in_program(&pictures)).verdict(), Verdict::Sound);

        let garbled = patched(pictures.clone(), &[0, 0, 1, 1], 20, &[0xff; 30]);
        let cut = &pictures[..pictures.len() - 3];
        for file in [
            in_quicktime(b"m2v1", &garbled),
            in_quicktime(b"m2v1", cut),
            in_quicktime(b"m2v1", &[&pictures[..], &[0x55; 9]].concat()),
            in_program(&garbled),
        ] {
            assert_eq!(sound_report("movie", &file).depth(), Some(Depth::Structure));
            assert_finding(&deeply(&file), Verdict::Damaged, DAMAGED);
        }
        // Without a sequence header, nothing can be decoded and nothing is damaged.
        let headless = &pictures[position(&pictures, &[0, 0, 1, 0xb8])..];
        assert_eq!(
            deeply(&in_quicktime(b"m2v1", headless)).depth(),
            Some(Depth::Structure)
        );
    }
}

#[test]
fn the_fields_of_mpeg_2_are_read_with_their_own_kinds_of_prediction() {
    // Interlaced, of 32 by 32 pixels: two macroblocks in each field.
    let sequence = from_hex("000001b302002013ffffe018000001b5148200010000");
    let field = |picture: &str, structure: u8, macroblock: &str| {
        let headers = format!("00000100{picture}000001b5811ff{structure}000000000101");
        let slice = format!("0000101{macroblock}1{macroblock}");
        let padded = format!("{slice:0<0$}", slice.len().next_multiple_of(8));
        [from_hex(&headers), bits(&padded)].concat()
    };
    let grey = field(
        "000ffff8",
        1,
        &format!("1{}{}", "10010".repeat(4), "0010".repeat(2)),
    );
    let file = |prediction: &str| {
        let predicted = field("0017fffb80", 2, &format!("001{prediction}"));
        in_quicktime(b"m2v1", &[&sequence[..], &grey, &predicted].concat())
    };
    // One vector, one for each half, and dual prime.
    for prediction in ["01011", "10011111", "1111010"] {
        assert_eq!(
            deeply(&file(prediction)).depth(),
            Some(Depth::Decoded),
            "{prediction}"
        );
    }
    // The kind of prediction that is reserved.
    assert_finding(&deeply(&file("00011")), Verdict::Damaged, DAMAGED);
}
