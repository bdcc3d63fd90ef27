use super::*;
use crate::samples::audio::mp3::*;
use crate::samples::audio::{crc, flipped, pack};

#[test]
fn an_mp3_behind_a_tag_has_one_identity() {
    for padding in [0, 20_000] {
        let report = clean(&[id3v2(3, b"\0Bells", padding), frames(10)].concat());
        assert_eq!(
            (report.identity().mime_type(), report.identity().puid()),
            ("audio/mpeg", Some("fmt/134"))
        );
        assert_eq!(
            (shape(&report), milliseconds(&report)),
            ([48_000, 1, 0, 11_520], 240)
        );
        assert_eq!(audio(&report).bit_rate.value(), Some(&32_000));
    }
}

#[test]
fn the_summary_frame_is_not_audio_and_gives_the_samples_that_are_played() {
    let report = clean(&mp3());
    assert_eq!(
        (audio(&report).num_packets.value(), shape(&report)[3]),
        (Some(&10), 11_520 - 576 - 600)
    );
    assert_eq!(audio(&report).software.value().unwrap(), "LAME3.100");
}

#[test]
fn a_variable_rate_is_averaged() {
    let report = clean(&[frames(5), frame_of([0xff, 0xfb, 0x54, 0xc0], 192).repeat(5)].concat());
    assert_eq!(
        [
            audio(&report).bit_rate.value(),
            audio(&report).max_bit_rate.value()
        ],
        [Some(&48_000), Some(&64_000)]
    );
}

#[test]
fn follows_other_layers_and_the_free_format() {
    let layer_2 = clean(&frame_of([0xff, 0xfd, 0x14, 0xc0], 96).repeat(6));
    assert_eq!(
        (layer_2.identity().format(), shape(&layer_2)[3]),
        ("MPEG Audio Stream Layer II", 6 * 1152)
    );
    assert_eq!(
        shape(&clean(&frame_of([0xff, 0xfb, 0x04, 0xc0], 123).repeat(6)))[3],
        6 * 1152
    );
}

#[test]
fn the_crc_of_layer_2_covers_the_allocation_and_its_selectors() {
    // At 32 kbit/s, eight subbands take 26 bits; three are allocated, so 6 more follow.
    let covered = pack(&[(4, 1), (4, 2), (3, 1), (15, 0), (6, 0b10_0110)]);
    let check = crc(16, 0x8005, 0xffff, &[&[0x14, 0xc0], &covered[..]].concat()) as u16;
    let mut frame = frame_of([0xff, 0xfc, 0x14, 0xc0], FRAME_LEN);
    frame[4..10].copy_from_slice(&[&check.to_be_bytes(), &covered[..]].concat());
    clean(&flipped(frame.repeat(6), 10));
    assert_damaged(&flipped(frame.repeat(6), 9), "mp3.frame-crc");
}

#[test]
fn reads_the_title_from_each_kind_of_tag() {
    let texts: [(u8, &[u8]); 4] = [
        (2, b"\0\xe9"),
        (3, b"\x01\xfe\xff\0\xe9"),
        (3, b"\x01\xff\xfe\xe9\0\0\0"),
        (4, b"\x03\xc3\xa9"),
    ];
    for (version, text) in texts {
        assert_eq!(
            title(&clean(
                &[id3v2(version, text, 0), frames(5), id3v1()].concat()
            )),
            "é"
        );
    }
    let lyrics = b"LYRICSBEGININD0000210000021LYRICS200".to_vec();
    assert_eq!(
        title(&clean(&[frames(5), ape(), lyrics, id3v1()].concat())),
        "Old bells"
    );
}

#[test]
fn finds_damage() {
    let vbri = summary(
        36,
        &[b"VBRI", &pack(&[(48, 0), (32, 11 * 96), (32, 10)])[..]].concat(),
    );
    let mut overfull = frames(6);
    overfull[4 * FRAME_LEN + 6] = 0x3f;
    let cases = [
        (frames(10)[..900].to_vec(), "mp3.frame-cut-short"),
        (
            [frames(5), vec![0x55; 300], frames(5)].concat(),
            "mp3.not-a-frame",
        ),
        ([frames(5), vec![0; 5000]].concat(), "mp3.not-a-frame"),
        (flipped(frames(6), 5 * FRAME_LEN), "mp3.not-a-frame"),
        (
            [xing(&frames(10)), frames(9)].concat(),
            "mp3.frames-missing",
        ),
        ([vbri, frames(5)].concat(), "mp3.frames-missing"),
        (
            flipped(protected_frame().repeat(6), 3 * FRAME_LEN + 10),
            "mp3.frame-crc",
        ),
        (overfull, "mp3.side-information"),
        (
            [frames(5), id3v1()[..60].to_vec()].concat(),
            "audio.tag-cut-short",
        ),
        (
            [id3v2(3, b"\0a", 0), vec![0x55; 9000], frames(5)].concat(),
            "mp3.leading-junk",
        ),
    ];
    clean(&protected_frame().repeat(6));
    cases
        .iter()
        .for_each(|(bytes, code)| assert_damaged(bytes, code));
}

#[test]
fn harmless_deviations_leave_it_valid() {
    assert_warned(
        &[id3v2(3, b"\0a", 0), vec![0; 9000], frames(5)].concat(),
        "mp3.leading-bytes",
    );
    assert_warned(&[frames(5), vec![0; 7]].concat(), "mp3.trailing-bytes");
    assert_warned(&[mp3(), id3v1(), mp3()].concat(), "mp3.tag-between-frames");
    assert_warned(
        &[frames(5), frame_of([0xff, 0xfb, 0x18, 0xc0], 144).repeat(5)].concat(),
        "mp3.properties-change",
    );
    assert_warned(&[mp3(), frames(5)].concat(), "mp3.frames-added");
    assert_warned(
        &[flipped(id3v2(3, b"\0a", 0), 15), frames(5)].concat(),
        "id3.frame",
    );
}

#[test]
fn the_encoders_crc_finds_a_changed_bit_whatever_the_tags() {
    assert_eq!(clean(&mp3()).depth(), Some(Depth::Checksums));
    assert_eq!(clean(&frames(10)).depth(), Some(Depth::Structure));
    let retagged = [
        id3v2(4, b"\0Chimes", 900),
        xing(&frames(10)),
        frames(10),
        ape(),
        id3v1(),
    ];
    assert_eq!(clean(&retagged.concat()).depth(), Some(Depth::Checksums));
    assert_damaged(&flipped(mp3(), mp3().len() - 5), "mp3.encoder-crc");
}

#[test]
fn a_change_of_loudness_is_not_damage() {
    let at_gain = |gain| frame_with(gain, 0, 0).repeat(10);
    let (first, changed) = (xing(&at_gain(170)), flipped(at_gain(170), 500));
    let undo = id3v2(3, b"\0MP3GAIN_UNDO", 0);
    for bytes in [
        [&first[..], &at_gain(165)].concat(),
        [
            xing(&[at_gain(170), at_gain(255)].concat()),
            at_gain(173),
            at_gain(255),
        ]
        .concat(),
        [&undo[..], &first, &changed].concat(),
        [&flipped(first.clone(), 50)[..], &changed].concat(),
    ] {
        assert_warned(&bytes, "mp3.altered-since-encoding");
    }
    assert_damaged(
        &[first, flipped(at_gain(165), 500)].concat(),
        "mp3.encoder-crc",
    );
}

#[test]
fn an_end_that_may_have_been_wiped_is_not_called_valid() {
    let mut wiped = frames(12);
    let kept = wiped.len() * 13 / 24;
    wiped[kept..].fill(0);
    crate::support::assert_finding(
        &crate::support::examine("a.mp3", &wiped),
        fits::Verdict::NotChecked,
        "mp3.zeros-at-end",
    );
}
