use super::*;
use crate::samples::audio::aac::*;
use crate::samples::audio::mp3::{id3v1, id3v2};
use crate::samples::audio::{flipped, pack};

#[test]
fn measures_and_validates_adts() {
    let report = clean(&[id3v2(4, b"\0Bells", 0), adts(75), id3v1()].concat());
    assert_eq!(
        (report.identity().mime_type(), report.depth()),
        ("audio/aac", Some(Depth::Structure))
    );
    assert_eq!(
        (shape(&report), milliseconds(&report), title(&report)),
        ([48_000, 2, 0, 76_800], 1600, "Bells")
    );
}

#[test]
fn without_validation_a_long_stream_is_timed_from_its_start() {
    let quick = Fits::builder().validate(false).build().unwrap();
    assert_eq!(
        milliseconds(&quick.examine_bytes("a", &adts(7500)).unwrap()) / 10,
        16_000
    );
}

#[test]
fn a_frame_may_hold_several_blocks() {
    let bytes = adts_frame(2, &[silent_frame(), silent_frame(), silent_frame()]).repeat(5);
    assert_eq!(shape(&clean(&bytes)), [48_000, 2, 0, 15 * 1024]);
}

#[test]
fn a_table_in_the_first_frame_may_list_the_channels() {
    let pairs = [silent_pair(), silent_pair()].concat();
    let first = adts_frame(0, &[frame(&[channel_table(), pairs.clone()].concat())]);
    let bytes = [first, adts_frame(0, &[frame(&pairs)]).repeat(3)].concat();
    assert_eq!(shape(&clean(&bytes)), [48_000, 4, 0, 4096]);
}

#[test]
fn finds_damage_between_frames() {
    let len = adts(1).len();
    assert_damaged(&adts(9)[..9 * len - 2], "aac.frame");
    assert_damaged(&adts(9)[..8 * len + 3], "aac.frame");
    assert_damaged(
        &[adts(4), vec![0x55; 5], adts(4)].concat(),
        "aac.not-a-frame",
    );
    assert_damaged(&[adts(4), vec![0; len]].concat(), "aac.not-a-frame");
    assert_damaged(&flipped(adts(9), 4 * len + 2), "aac.not-a-frame");
}

#[test]
fn finds_what_a_frame_cannot_hold() {
    let section =
        |codebook, len| frame(&[pair_start(4), vec![(8, 100), (4, codebook), (5, len)]].concat());
    for raw in [
        vec![0; 40],
        vec![0xff; 40],
        frame(&pair_start(50)),
        section(12, 4),
        section(1, 5),
        frame(&[silent_pair(), silent_pair()].concat()),
        pack(&[pair_start(4), vec![(8, 100), (4, 1), (5, 4), (16, 0x1224)]].concat()),
    ] {
        assert_damaged(&adts_around(raw), "aac.frame-data");
    }
    clean(&adts_around([silent_frame(), vec![0; 30]].concat()));
    clean(&adts_around(pack(
        &[silent_pair(), vec![(3, 7), (2, 1)]].concat(),
    )));
}

#[test]
fn harmless_deviations_leave_it_valid() {
    assert_warned(&[adts(4), vec![0; 3]].concat(), "aac.trailing-bytes");
    assert_warned(
        &[adts(4), id3v2(4, b"\0a", 0), adts(4)].concat(),
        "aac.tag-between-frames",
    );
    let mono = adts_frame(1, &[frame(&[(7, 0), (8, 100), (14, 0)])]);
    assert_warned(&[adts(4), mono.repeat(4)].concat(), "aac.properties-change");
}
