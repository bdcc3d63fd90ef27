//! FFV1: what each fault is called, and how deep the check goes in each container.

use fits::{Depth, Verdict};

use super::{deeply, sound_report};
use crate::samples::audio::{crc32, flipped};
use crate::samples::video::avi::{Avi, bitmap_info};
use crate::samples::video::ffv1::{self, HEIGHT, Record, Slice, WIDTH};
use crate::samples::video::matroska::{Matroska, block, ffv1_track};
use crate::samples::video::mp4::{Track, atom, movie, picture_entry};
use crate::samples::video::mxf::Mxf;
use crate::samples::video::{big, patched, theora};
use crate::support::{assert_finding, examine};

fn matroska(record: &[u8], size: (u64, u64), frame: &[u8]) -> Vec<u8> {
    Matroska {
        tracks: vec![ffv1_track(record, size)],
        blocks: vec![block(1, 0, 0, frame)],
        ..Matroska::default()
    }
    .build()
}

fn record(change: fn(&mut Record)) -> Vec<u8> {
    let mut record = Record::default();
    change(&mut record);
    record.build()
}

fn frame(change: fn(&mut Slice)) -> Vec<u8> {
    let mut first = Slice::at(0);
    change(&mut first);
    [first.build(), Slice::at(1).build()].concat()
}

#[test]
fn each_fault_of_the_parameters_has_its_code() {
    use Verdict::{Damaged, Sound};
    let whole = Record::default().build();
    let longer = [&whole[..whole.len() - 4], &[0; 9]].concat();
    for (record, verdict, code) in [
        (flipped(whole.clone(), 3), Damaged, "ffv1.record-crc"),
        (whole[..3].to_vec(), Damaged, "ffv1.parameters-cut-short"),
        (
            [&longer[..], &crc32(&longer).to_be_bytes()].concat(),
            Sound,
            "ffv1.record-surplus",
        ),
        (record(|it| it.version = 1), Damaged, "ffv1.record-presence"),
        (record(|it| it.coder = 3), Damaged, "ffv1.coder-type"),
        (record(|it| it.coder = 2), Damaged, "ffv1.state-transition"),
        (
            record(|it| it.colour_space = 2),
            Damaged,
            "ffv1.colour-space",
        ),
        (record(|it| it.bits = 33), Damaged, "ffv1.bit-depth"),
        (record(|it| it.bits = 0), Sound, "ffv1.bit-depth-zero"),
        (record(|it| it.columns = 9), Damaged, "ffv1.slice-raster"),
        (
            record(|it| it.table_sets = 9),
            Damaged,
            "ffv1.table-set-count",
        ),
        (
            record(|it| it.run = 129),
            Damaged,
            "ffv1.quantization-table",
        ),
        (record(|it| it.ec = 2), Damaged, "ffv1.error-detection"),
        (record(|it| it.intra = 2), Damaged, "ffv1.intra-value"),
    ] {
        let file = matroska(&record, (WIDTH, HEIGHT), &ffv1::frame());
        assert_finding(&examine("a.mkv", &file), verdict, code);
    }
}

#[test]
fn each_fault_of_a_frame_has_its_code() {
    use Verdict::{Damaged, Sound};
    let whole = Record::default().build();
    let dependent = frame(|it| it.keyframe = Some(false));
    for (frame, verdict, code) in [
        (ffv1::frame()[1..].to_vec(), Damaged, "ffv1.slice-sizes"),
        (Slice::at(0).build(), Damaged, "ffv1.slice-coverage"),
        (dependent.clone(), Damaged, "ffv1.not-a-keyframe"),
        (
            frame(|it| it.error_status = 2),
            Damaged,
            "ffv1.slice-error-status",
        ),
        (frame(|it| it.x = 2), Damaged, "ffv1.slice-position"),
        (
            frame(|it| it.table_set = 1),
            Damaged,
            "ffv1.slice-table-index",
        ),
        (
            frame(|it| it.picture_structure = 4),
            Damaged,
            "ffv1.picture-structure",
        ),
        (
            frame(|it| it.sample_aspect = (4, 0)),
            Sound,
            "ffv1.sample-aspect-ratio",
        ),
    ] {
        assert_finding(
            &deeply(&matroska(&whole, (WIDTH, HEIGHT), &frame)),
            verdict,
            code,
        );
    }
    let file = matroska(&record(|it| it.intra = 0), (WIDTH, HEIGHT), &dependent);
    assert_finding(&examine("a.mkv", &file), Damaged, "ffv1.frame-dependence");
    let file = matroska(&whole, (720, 576), &ffv1::frame());
    assert_finding(&examine("a.mkv", &file), Sound, "ffv1.slice-too-large");
    assert_finding(&deeply(&file), Damaged, "ffv1.slice-content");
}

fn in_quicktime(record: &[u8], frame: Vec<u8>) -> Vec<u8> {
    let entry = picture_entry(b"FFV1", &atom(b"glbl", &[record]));
    let entry = patched(entry, b"FFV1", 28, &big(&[(WIDTH << 16 | HEIGHT) as u32]));
    movie(b"qt  ", &[Track::pictures(entry, frame)], &[])
}

#[test]
fn a_deep_examination_decodes_it_in_every_container() {
    let record = Record::default().build();
    let files = |frame: Vec<u8>| {
        let format = bitmap_info(b"FFV1", (WIDTH as u32, HEIGHT as u32), &record);
        [
            matroska(&record, (WIDTH, HEIGHT), &frame),
            in_quicktime(&record, frame.clone()),
            Mxf::ffv1(&record, &frame).build(),
            Avi {
                format,
                frame,
                ..Avi::default()
            }
            .build(),
        ]
    };
    // The AVI file also has audio that nothing covers.
    let depths = files(ffv1::frame()).map(|file| {
        [sound_report("master", &file), deeply(&file)]
            .map(|report| report.depth().unwrap().name())
            .join(" ")
    });
    assert_eq!(
        depths,
        [
            "checksums decoded",
            "checksums decoded",
            "checksums decoded",
            "structure structure"
        ]
    );
    for file in files(frame(|it| it.luma_samples += 10)) {
        sound_report("master", &file);
        assert_finding(&deeply(&file), Verdict::Damaged, "ffv1.slice-surplus");
    }
}

#[test]
fn version_1_has_no_checksum_and_its_spare_bytes_are_a_warning() {
    let file = in_quicktime(&[], ffv1::version_1_frame());
    assert_eq!(sound_report("a.mov", &file).depth(), Some(Depth::Structure));
    assert_eq!(deeply(&file).depth(), Some(Depth::Decoded));
    let longer = in_quicktime(&[], [ffv1::version_1_frame(), vec![0; 5]].concat());
    assert_finding(
        &deeply(&longer),
        Verdict::Sound,
        "ffv1.frame-reserved-bytes",
    );
}

#[test]
fn the_depth_is_checksums_only_where_they_cover_all_the_content() {
    use crate::samples::video::matroska::{CLUSTER, element, master, number};
    let depth = |file: &[u8]| sound_report("master", file).depth().unwrap();
    let file = Matroska::default();
    let [info, tracks, protected] = file.content();
    let bare = |blocks: &[Vec<u8>]| master(CLUSTER, &[number(0xe7, 0), blocks.concat()]);
    let with =
        |last: Vec<u8>| file.with_segment(&[info.clone(), tracks.clone(), protected.clone(), last]);
    let attached = master(
        0x61a7,
        &[
            element(0x466e, b"a"),
            element(0x4660, b"text/plain"),
            element(0x465c, b"Notes"),
            number(0x46ae, 1),
        ],
    );

    assert_eq!(depth(&file.build()), Depth::Checksums);
    assert_eq!(depth(&with(bare(&file.blocks[..1]))), Depth::Checksums);
    assert_eq!(depth(&with(bare(&file.blocks))), Depth::Structure);
    assert_eq!(
        depth(&with(master(0x1941_a469, &[attached]))),
        Depth::Structure
    );
    // Uncompressed audio has nothing to decode.
    assert_eq!(deeply(&file.build()).depth(), Some(Depth::Checksums));
    assert_eq!(depth(&theora::pages().concat()), Depth::Checksums);
}

#[test]
fn slices_that_are_decoded_side_by_side_are_reported_in_order() {
    let overfull = |x| {
        Slice {
            luma_samples: 12_000,
            ..Slice::at(x)
        }
        .build()
    };
    let frame = [overfull(0), overfull(1)].concat();
    assert!(frame.len() > 16 << 10, "{}", frame.len());
    let file = matroska(&Record::default().build(), (WIDTH, HEIGHT), &frame);
    let report = deeply(&file);
    let surplus = report
        .findings()
        .iter()
        .filter(|it| it.code() == "ffv1.slice-surplus");
    let places = Vec::from_iter(surplus.map(|finding| &finding.text()[..21]));
    assert_eq!(places, ["FFV1 frame 0, slice 0", "FFV1 frame 0, slice 1"]);
}

#[test]
fn a_slice_that_is_past_a_limit_does_not_hide_damage_to_the_one_before() {
    let large = Slice {
        luma_samples: 12_000,
        ..Slice::at(1)
    }
    .build();
    let frame = [flipped(Slice::at(0).build(), 9), large].concat();
    let file = matroska(&Record::default().build(), (WIDTH, HEIGHT), &frame);
    let report = crate::support::examine_within(&[("block_bytes", 10_000)], false, &file);
    assert_finding(&report, Verdict::Damaged, "ffv1.slice-crc");
}
