//! Films too large for a check keep their verdict, and the habits of recorders are no loss.

use fits::{Depth, Impact, Verdict};

use super::frames::{in_avi, in_matroska, in_quicktime};
use super::{assert_damaged, deeply, sound_report};
use crate::samples::image::{boxed, png};
use crate::samples::video::codecs::{self, frame, mpeg_2_frame, prores_frame};
use crate::samples::video::matroska::{Matroska, block, ffv1_track, video_track};
use crate::samples::video::mp4::{Track, movie, picture_entry};
use crate::samples::video::{big, ffv1, patched};
use crate::support::{assert_finding, examine, examine_within};

const DAMAGED: &str = "video.frame-damaged";

fn of_avc(frame: Vec<u8>) -> Vec<u8> {
    let track = Track {
        samples: vec![frame],
        ..Track::avc()
    };
    movie(b"isom", &[track], &[])
}

#[test]
fn a_frame_too_large_to_hold_is_checked_in_outline() {
    let within = |file: &[u8]| examine_within(&[("block_bytes", 4000)], true, file);
    let prores = [prores_frame(), vec![0; 5000]].concat();
    let slice = |len| of_avc([big(&[len]), frame("6588", 5000)].concat());
    let under_crc = in_matroska(video_track("V_PRORES", (160, 120)), &prores[8..]);
    for (file, depth) in [
        (in_quicktime(b"ap4h", &prores), Depth::Structure),
        (under_crc, Depth::Checksums),
        (
            in_avi(b"VP90", &frame("8249834255", 5000)),
            Depth::Structure,
        ),
        (slice(5000), Depth::Structure),
    ] {
        let report = within(&file);
        assert_finding(&report, Verdict::Sound, "video.frame-too-large");
        assert_eq!(report.depth(), Some(depth));
    }
    for file in [
        in_quicktime(b"ap4h", &patched(prores, b"icpf", 0, b"junk")),
        in_avi(b"VP90", &[0; 5000]),
        slice(5001),
        slice(0),
    ] {
        assert_finding(&within(&file), Verdict::Damaged, DAMAGED);
    }
}

#[test]
fn decoding_stops_short_of_the_limit_on_inflation() {
    let size = (ffv1::WIDTH, ffv1::HEIGHT);
    let master = Matroska {
        tracks: vec![ffv1_track(&ffv1::Record::default().build(), size)],
        blocks: vec![block(1, 0, 0, &ffv1::frame()); 3],
        ..Matroska::default()
    };
    let graphics = in_quicktime(b"png ", &png::file(&png::described()));
    let limits = [("inflated_bytes", size.0 * size.1), ("inflation_ratio", 0)];
    for (file, depth) in [
        (master.build(), Depth::Checksums),
        (graphics, Depth::Structure),
    ] {
        assert_eq!(deeply(&file).depth(), Some(Depth::Decoded));
        let report = examine_within(&limits, true, &file);
        assert_finding(&report, Verdict::Sound, "file.frames-not-decoded");
        assert_eq!(report.findings().len(), 1);
        assert_eq!(report.depth(), Some(depth));
    }
}

#[test]
fn start_codes_in_place_of_lengths_break_only_a_rule() {
    for (digits, impact) in [
        ("0000000109100000000165888055", Impact::Rule),
        ("0000000a65888000000001654480", Impact::Rule),
        ("00000001091000000165880000000055", Impact::Lost),
        ("0000000a65888000000001234480", Impact::Lost),
    ] {
        let report = examine("a.mp4", &of_avc(frame(digits, 0)));
        assert_finding(&report, Verdict::Damaged, DAMAGED);
        assert_eq!(report.impact(), Some(impact), "{digits}");
    }
}

#[test]
fn a_packet_of_mpeg_4_may_end_in_a_zero() {
    let picture = [frame(codecs::MPEG_4_FRAME, 60), frame("0000002055", 0)];
    sound_report("a.avi", &in_avi(b"XVID", &picture.concat()));
}

#[test]
fn what_follows_the_packet_of_a_d_10_picture_is_passed_over() {
    let picture = mpeg_2_frame();
    let key = frame("060e2b34010201010d01030105010100", 0);
    let fill = frame("060e2b3401010102030102100100000083000002", 22);
    let len = big(&[0x83 << 24 | picture.len() as u32]);
    let wrapped = [key, len, picture.clone(), fill.clone()].concat();
    sound_report("a.mov", &in_quicktime(b"mx5p", &wrapped));
    assert_damaged(
        "a.mov",
        &in_quicktime(b"mx5p", &[picture, fill].concat()),
        DAMAGED,
    );
}

#[test]
fn a_frame_of_mpeg_video_that_other_data_has_replaced_is_damage() {
    let picture = frame(codecs::MPEG_2_PICTURES, 0);
    let track = Track {
        samples: vec![picture.clone(), vec![0x55; 300]],
        ..Track::pictures(picture_entry(b"m2v1", &[]), picture)
    };
    assert_damaged("a.mov", &movie(b"qt  ", &[track], &[]), DAMAGED);
}

#[test]
fn a_frame_that_breaks_only_a_rule_of_its_image_format_is_a_warning() {
    let commented = patched(boxed::codestream(2), b"by hand", 6, &[0]);
    let report = examine("a.mov", &in_quicktime(b"mjp2", &commented));
    assert_finding(&report, Verdict::Sound, "file.part-irregular");
}

#[test]
fn many_broken_rules_do_not_hide_a_loss_with_the_same_code() {
    let mut samples = vec![frame("0000000109100000000165888055", 0); 9];
    samples.push(vec![0; 14]);
    let track = Track {
        samples,
        ..Track::avc()
    };
    let report = examine("a.mp4", &movie(b"isom", &[track], &[]));
    assert_eq!(report.impact(), Some(Impact::Lost));
}
