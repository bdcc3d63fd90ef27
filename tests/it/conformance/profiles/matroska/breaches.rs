//! For every rule, a file that breaks it and no other.

use super::{broken, rules};
use crate::samples::audio::{crc32, flipped, position};
use crate::samples::video::ffv1::{self, HEIGHT, Record, Slice, WIDTH};
use crate::samples::video::matroska::*;

type Case = (&'static str, Vec<u8>);

const TITLE: u32 = 0x7ba9;
const SEGMENT_UUID: u32 = 0x73a4;
const NEXT_UUID: u32 = 0x3e_b923;
const TAG_STRING: u32 = 0x4487;
const TAG_BINARY: u32 = 0x4485;

fn built(change: impl FnOnce(&mut Matroska)) -> Vec<u8> {
    let mut file = Matroska::default();
    change(&mut file);
    file.build()
}

fn in_info(child: Vec<u8>) -> Vec<u8> {
    built(|file| file.info.push(child))
}

fn in_audio_track(child: Vec<u8>) -> Vec<u8> {
    built(|file| file.tracks[1].push(child))
}

fn in_cluster(child: Vec<u8>) -> Vec<u8> {
    built(|file| file.blocks.push(child))
}

fn at_top_level(child: Vec<u8>) -> Vec<u8> {
    built(|file| file.more.push(child))
}

fn linked_to(next: [u8; 16]) -> Vec<u8> {
    in_info([element(NEXT_UUID, &next), element(SEGMENT_UUID, &[1; 16])].concat())
}

fn ordered_chapter(more: &[Vec<u8>]) -> Vec<u8> {
    let chapter = master(0xb6, &[number(0x73c4, 1), number(0x91, 0), more.concat()]);
    let edition = master(0x45b9, &[number(0x45dd, 1), chapter]);
    at_top_level(master(0x1043_a770, &[edition]))
}

fn simple_tag(values: &[Vec<u8>]) -> Vec<u8> {
    let simple = master(0x67c8, &[element(0x45a3, b"NOTE"), values.concat()]);
    at_top_level(master(
        TAGS,
        &[master(0x7373, &[master(0x63c0, &[]), simple])],
    ))
}

/// As mkvpropedit can leave a file: a SeekHead, Info, the Cluster, Tracks and a second SeekHead.
fn with_two_seek_heads(first: &[u32], second: &[u32]) -> Vec<u8> {
    let file = Matroska::default();
    let [info, tracks, cluster] = file.content();
    let info_at = master(SEEK_HEAD, &vec![seek(INFO, 0); first.len()]).len();
    let tracks_at = info_at + info.len() + cluster.len();
    let second_at = tracks_at + tracks.len();
    let seek_head = |ids: &[u32]| {
        let entries = ids.iter().map(|id| match *id {
            INFO => seek(INFO, info_at),
            TRACKS => seek(TRACKS, tracks_at),
            _ => seek(SEEK_HEAD, second_at),
        });
        master(SEEK_HEAD, &Vec::from_iter(entries))
    };
    file.with_segment(&[seek_head(first), info, cluster, tracks, seek_head(second)])
}

fn ebml_cases() -> Vec<Case> {
    let sound = Matroska::default().build();
    let untitled = master(INFO, &Matroska::default().info[..2]);
    vec![
        (
            "ebml-header",
            sound[position(&sound, &SEGMENT.to_be_bytes())..].to_vec(),
        ),
        ("ebml-root", Matroska::default().ebml()),
        ("ebml-root", [&sound[..], &[0; 9]].concat()),
        (
            "ebml-read-version",
            built(|file| file.header[2] = number(0x4285, 5)),
        ),
        ("ebml-junk", in_info(vec![0; 4])),
        ("ebml-size", sound[..sound.len() - 1].to_vec()),
        ("ebml-size", in_info(element(TITLE, b"Bells")[..6].to_vec())),
        (
            "ebml-size-length",
            built(|file| file.header.push(b"\xec\x08\0\0\0\0".to_vec())),
        ),
        (
            "ebml-size-length",
            built(|file| file.header.push(number(0x42f3, 1))),
        ),
        (
            "ebml-unknown-size",
            in_info(unsized_element(TITLE, b"Bells")),
        ),
        ("ebml-type-length", in_cluster(element(0xab, &[0; 9]))),
        (
            "ebml-string",
            in_audio_track(element(0x22_b59c, "é".as_bytes())),
        ),
        ("ebml-utf-8", in_info(element(TITLE, b"Caf\xe9"))),
        ("ebml-known", in_info(element(0x7abc, b""))),
        ("ebml-parent", in_cluster(element(TITLE, b"Bells"))),
        ("ebml-mandatory", built(|file| drop(file.info.remove(0)))),
        ("ebml-repeated", in_info(element(0x4d80, b"Spool 1"))),
        ("ebml-range", in_audio_track(number(0x88, 2))),
        (
            "ebml-range",
            built(|file| file.tracks[1][2] = number(0x83, 4)),
        ),
        (
            "ebml-range",
            built(|file| file.info[2] = element(0x4489, &f32::NAN.to_be_bytes())),
        ),
        ("ebml-length", in_info(element(0x73a4, &[1; 15]))),
        ("ebml-recurring", at_top_level(untitled)),
        ("ebml-version", in_audio_track(number(0x7446, 1))),
        ("ebml-version", in_audio_track(number(0x6de7, 1))),
        (
            "ebml-version",
            built(|file| {
                file.header[1] = number(0x4287, 3);
                file.tracks[1].push(number(0x56aa, 1));
            }),
        ),
        (
            "ebml-crc-first",
            built(|file| file.header.push(element(0xbf, &header_crc()))),
        ),
        (
            "ebml-crc",
            flipped(sound.clone(), position(&sound, b"Spool")),
        ),
    ]
}

fn header_crc() -> [u8; 4] {
    let mut crc = flate2::Crc::new();
    crc.update(&Matroska::default().header.concat());
    crc.sum().to_le_bytes()
}

fn segment_cases() -> Vec<Case> {
    let file = Matroska::default();
    let [info, tracks, cluster] = file.content();
    let seek_head_len = master(SEEK_HEAD, &[seek(INFO, 0)]).len();
    let chapter = master(0xb6, &[number(0x73c4, 1), number(0x91, 9), number(0x92, 8)]);
    let misled = master(
        SEEK_HEAD,
        &[seek(INFO, seek_head_len * 2 - 6), seek(TRACKS, 1)],
    );
    vec![
        ("matroska-doc-type", webm().build()),
        ("matroska-empty", in_info(element(0x2a_d7b1, b""))),
        (
            "matroska-read-version",
            built(|file| drop(file.header.pop())),
        ),
        (
            "matroska-order",
            file.with_segment(&[tracks, cluster, info.clone()]),
        ),
        (
            "matroska-seek-head",
            file.with_segment(&[info.clone(), master(SEEK_HEAD, &[seek(INFO, 0)])]),
        ),
        (
            "matroska-second-seek-head",
            with_two_seek_heads(&[SEEK_HEAD, INFO], &[INFO, TRACKS]),
        ),
        (
            "matroska-seek-complete",
            with_two_seek_heads(&[SEEK_HEAD], &[TRACKS]),
        ),
        (
            "matroska-seek-complete",
            with_two_seek_heads(&[INFO, TRACKS], &[SEEK_HEAD]),
        ),
        (
            "matroska-segment-uuid",
            in_info(element(SEGMENT_UUID, &[0; 16])),
        ),
        ("matroska-segment-link", linked_to([1; 16])),
        ("matroska-companion", in_info(element(NEXT_UUID, &[1; 16]))),
        ("matroska-chapter-end", ordered_chapter(&[])),
        (
            "matroska-tag-value",
            simple_tag(&[element(TAG_STRING, b"a"), element(TAG_BINARY, b"a")]),
        ),
        ("matroska-seek-complete", built(|file| file.listed = 0)),
        ("matroska-index-target", file.with_segment(&[misled, info])),
        ("matroska-cue-track", built(|file| file.cue_track = 3)),
        (
            "matroska-chapter-times",
            at_top_level(master(0x1043_a770, &[master(0x45b9, &[chapter])])),
        ),
        (
            "matroska-numeric-tag",
            at_top_level(tags("TOTAL_PARTS", "three")),
        ),
    ]
}

fn track_cases() -> Vec<Case> {
    let third = |children: Vec<Vec<u8>>| built(|file| file.tracks.push(children));
    let replaced = |index: usize, child| {
        let mut children = track(3, 17, "S_TEXT/UTF8");
        children[index] = child;
        third(children)
    };
    let cropped = master(
        0xe0,
        &[
            number(0xb0, WIDTH),
            number(0xba, HEIGHT),
            number(0x54cc, WIDTH),
        ],
    );
    vec![
        ("matroska-track-number", replaced(0, number(0xd7, 2))),
        ("matroska-track-uid", replaced(1, number(0x73c5, 102))),
        ("matroska-video-size", third(track(3, 1, "V_VP8"))),
        ("matroska-crop", built(|file| file.tracks[0][4] = cropped)),
        ("matroska-block", in_cluster(element(0xa3, &[0x82, 0]))),
        ("matroska-block-track", in_cluster(block(3, 0, 0, &[0; 4]))),
        (
            "matroska-block-flags",
            in_cluster(block(2, 0, 0x10, &[0; 4])),
        ),
        ("matroska-lacing", in_cluster(block(2, 0, 4, &[0; 5]))),
        (
            "matroska-vfw",
            built(|file| file.tracks[0] = video_track("V_MS/VFW/FOURCC", (WIDTH, HEIGHT))),
        ),
        ("pcm-bit-depth", third(track(3, 2, "A_PCM/INT/BIG"))),
        ("pcm-whole-samples", in_cluster(block(2, 0, 0, &[0; 6]))),
    ]
}

fn with_record(record: &[u8]) -> Vec<u8> {
    built(|file| file.tracks[0] = ffv1_track(record, (WIDTH, HEIGHT)))
}

fn parameter_cases() -> Vec<Case> {
    let changed = |change: fn(&mut Record)| {
        let mut record = Record::default();
        change(&mut record);
        with_record(&record.build())
    };
    let sound = Record::default().build();
    let resealed = |fields: &[u8]| with_record(&[fields, &crc32(fields).to_be_bytes()].concat());
    vec![
        ("ffv1-version", changed(|record| record.version = 2)),
        ("ffv1-record", changed(|record| record.version = 1)),
        ("ffv1-record-crc", with_record(&flipped(sound.clone(), 3))),
        ("ffv1-parameters", with_record(&sound[..3])),
        (
            "ffv1-parameters",
            resealed(&[&sound[..sound.len() - 4], &[0; 9]].concat()),
        ),
        ("ffv1-coder", changed(|record| record.coder = 3)),
        (
            "ffv1-colour-space",
            changed(|record| record.colour_space = 1),
        ),
        ("ffv1-bit-depth", changed(|record| record.bits = 0)),
        ("ffv1-raster", changed(|record| record.columns = 9)),
        ("ffv1-quantization", changed(|record| record.run = 129)),
        ("ffv1-ec", changed(|record| record.ec = 2)),
        ("ffv1-intra", changed(|record| record.intra = 2)),
    ]
}

fn slice_cases() -> Vec<Case> {
    let only_frame = |record: Record, size, frame: &[u8]| {
        let (tracks, blocks) = (
            vec![ffv1_track(&record.build(), size)],
            vec![block(1, 0, 0, frame)],
        );
        Matroska {
            tracks,
            blocks,
            ..Matroska::default()
        }
        .build()
    };
    let with_frame = |frame: &[u8]| only_frame(Record::default(), (WIDTH, HEIGHT), frame);
    let first_changed = |change: fn(&mut Slice)| {
        let mut slice = Slice::at(0);
        change(&mut slice);
        [slice.build(), Slice::at(1).build()].concat()
    };
    let changed = |change| with_frame(&first_changed(change));
    let dependent = first_changed(|slice| slice.keyframe = Some(false));
    vec![
        ("ffv1-intra", with_frame(&dependent)),
        (
            "ffv1-dependence",
            only_frame(
                Record {
                    intra: 0,
                    ..Record::default()
                },
                (WIDTH, HEIGHT),
                &dependent,
            ),
        ),
        ("ffv1-slice-size", with_frame(&ffv1::frame()[1..])),
        ("ffv1-slice-crc", with_frame(&flipped(ffv1::frame(), 5))),
        ("ffv1-error-status", changed(|slice| slice.error_status = 2)),
        ("ffv1-slice-position", changed(|slice| slice.x = 2)),
        ("ffv1-slice-position", changed(|slice| slice.x = 1)),
        ("ffv1-slice-position", with_frame(&Slice::at(0).build())),
        ("ffv1-slice-tables", changed(|slice| slice.table_set = 1)),
        (
            "ffv1-picture-structure",
            changed(|slice| slice.picture_structure = 4),
        ),
        (
            "ffv1-aspect-ratio",
            changed(|slice| slice.sample_aspect = (4, 0)),
        ),
        (
            "ffv1-slice-content",
            changed(|slice| slice.luma_samples -= 10),
        ),
        (
            "ffv1-slice-content",
            changed(|slice| slice.luma_samples += 10),
        ),
    ]
}

#[test]
fn each_rule_is_broken_by_its_own_file() {
    let cases = [
        ebml_cases(),
        segment_cases(),
        track_cases(),
        parameter_cases(),
        slice_cases(),
    ]
    .concat();
    let wrong: Vec<_> = cases
        .iter()
        .map(|(rule, bytes)| (rule, broken(bytes)))
        .filter(|(rule, found)| found != &[**rule])
        .collect();
    assert!(wrong.is_empty(), "{wrong:?}");
    let untried: Vec<_> = rules()
        .iter()
        .map(|[id, ..]| *id)
        .filter(|id| cases.iter().all(|(rule, _)| rule != id))
        .collect();
    // The next test and the reference streams break these.
    assert_eq!(untried, ["ffv1-slice-area", "ffv1-frame-end"]);
}

/// The samples are too few for a picture this large, so another rule is broken too.
#[test]
fn a_slice_of_a_large_picture_covers_a_quarter_at_most() {
    let file = built(|file| file.tracks[0] = ffv1_track(&Record::default().build(), (720, 576)));
    assert_eq!(broken(&file), ["ffv1-slice-area", "ffv1-slice-content"]);
}

#[test]
fn what_the_standards_allow_is_not_a_breach() {
    let allowed = [
        at_top_level(Matroska::default().content()[0].clone()),
        in_info(element(TITLE, "Café\0\u{1}".as_bytes())),
        in_info(element(0xec, &[0xff; 9])),
        in_cluster(block(2, 0, 4, &[1; 9])),
        at_top_level(tags("TOTAL_PARTS", "3")),
        with_two_seek_heads(&[SEEK_HEAD], &[INFO, TRACKS]),
        with_two_seek_heads(&[SEEK_HEAD, INFO], &[TRACKS]),
        linked_to([2; 16]),
        ordered_chapter(&[number(0x92, 9)]),
        simple_tag(&[element(TAG_BINARY, b"a")]),
    ];
    allowed
        .iter()
        .for_each(|bytes| assert_eq!(broken(bytes), [""; 0]));
}
