use std::time::Duration;

use fits::{Rational, TrackFacts};

use crate::audio::{assert_damaged, clean, shape};
use crate::samples::audio::{flipped, position};
use crate::samples::video::ffv1::{self, Record};
use crate::samples::video::matroska::*;
use crate::support::{assert_finding, codes, examine};
use fits::{FitsOutput, Verdict};

fn facts(report: &FitsOutput, index: usize) -> &TrackFacts {
    &report
        .video()
        .unwrap()
        .tracks
        .values()
        .nth(index)
        .unwrap()
        .facts
}

fn audio_only(blocks: Vec<Vec<u8>>) -> Matroska {
    Matroska {
        tracks: vec![pcm_track()],
        blocks,
        ..Matroska::default()
    }
}

#[test]
fn measures_ffv1_and_pcm() {
    let report = clean(&Matroska::default().build());
    let (video, picture, audio) = (
        report.video().unwrap(),
        facts(&report, 0),
        facts(&report, 1),
    );
    assert_eq!(
        (report.identity().format(), video.duration.value()),
        ("Matroska", Some(&Duration::from_millis(120)))
    );
    assert_eq!(video.timecode_start.value().unwrap(), "10:00:00:01");
    assert_eq!(
        report.file_info().created.value().unwrap().date(),
        (2001, 1, 2)
    );
    let words = [
        &picture.codec_version,
        &picture.chroma_subsampling,
        &picture.scanning_order,
        &picture.aspect_ratio,
    ];
    assert_eq!(
        words.map(|field| field.value().unwrap().as_str()),
        ["3.4", "4:2:2", "TFF", "16:9"]
    );
    let numbers = [
        &picture.width,
        &picture.bit_depth,
        &picture.frame_count,
        &audio.num_samples,
        &audio.track_size,
    ];
    assert_eq!(
        numbers.map(|field| *field.value().unwrap()),
        [8, 10, 3, 12, 48]
    );
    assert_eq!(picture.frame_rate.value(), Some(&Rational::from(25)));
}

#[test]
fn the_doc_type_names_the_format() {
    assert_eq!(clean(&webm().build()).identity().mime_type(), "video/webm");
}

#[test]
fn a_rounded_frame_duration_gives_the_exact_rate() {
    let mut file = webm();
    file.tracks[0][5] = number(0x23_e383, 33_366_666);
    assert_eq!(
        facts(&clean(&file.build()), 0).frame_rate.value(),
        Rational::new(30_000, 1001).as_ref()
    );
}

#[test]
fn finds_ffv1_behind_a_bitmap_header() {
    let info = [
        &[40, 8, 6].map(u32::to_le_bytes).concat()[..],
        b"\x01\0\x18\0FFV1",
        &[0; 20],
        &Record::default().build(),
    ]
    .concat();
    let mut file = Matroska::default();
    file.tracks[0] = [
        video_track("V_MS/VFW/FOURCC", (8, 6)),
        vec![element(0x63a2, &info)],
    ]
    .concat();
    assert_eq!(
        facts(&clean(&file.build()), 0).codec_id.value().unwrap(),
        "V_MS/VFW/FOURCC / FFV1"
    );
    file.blocks[0] = block(1, 0, KEYFRAME, &flipped(ffv1::frame(), 9));
    assert_damaged(&file.build(), "ffv1.slice-crc");
}

#[test]
fn audio_alone_has_the_audio_genre_and_each_lacing_is_undone() {
    let lace = |flags, sizes: &[u8], len| block(2, 0, flags, &[sizes, &vec![1; len]].concat());
    let blocks = vec![
        lace(2, &[2, 255, 5, 4], 272),
        lace(4, &[2], 24),
        lace(6, &[2, 0x88, 0xbb], 20),
    ];
    assert_eq!(
        shape(&clean(&audio_only(blocks).build())),
        [100, 2, 16, (272 + 24 + 20) / 4]
    );
    for broken in [
        lace(2, &[1, 255, 5], 200),
        lace(4, &[2], 25),
        lace(6, &[2, 0x88, 0x80], 20),
        lace(2, &[], 0),
    ] {
        assert_damaged(&audio_only(vec![broken]).build(), "matroska.lacing");
    }
}

#[test]
fn follows_a_live_stream_of_unknown_sizes() {
    let file = Matroska::default();
    let cluster = |time| {
        unsized_element(
            CLUSTER,
            &[number(0xe7, time), file.blocks.concat()].concat(),
        )
    };
    let body = [
        file.content()[..2].concat(),
        cluster(0),
        cluster(120),
        tags("TIMECODE", "01:00:00:00"),
    ]
    .concat();
    let bytes = [file.ebml(), unsized_element(SEGMENT, &body)].concat();
    let report = examine("live.mkv", &bytes);
    assert_finding(&report, Verdict::Sound, "matroska.size-not-stated");
    assert_eq!(facts(&report, 0).frame_count.value(), Some(&6));
    assert_damaged(&bytes[..bytes.len() - 100], "matroska.cut-short");
}

#[test]
fn tracks_behind_the_clusters_are_found_through_the_seek_head() {
    let file = Matroska::default();
    let [info, tracks, cluster] = file.content();
    let seek_head = |position| master(SEEK_HEAD, &[seek(TRACKS, position)]);
    let seek_head = seek_head(seek_head(0).len() + info.len() + cluster.len());
    let report = clean(&file.with_segment(&[seek_head, info, cluster, tracks]));
    assert_eq!(
        (
            report.video().unwrap().tracks.values().count(),
            facts(&report, 0).frame_count.value()
        ),
        (2, Some(&3))
    );
}

#[test]
fn a_second_document_is_checked_and_the_first_is_described() {
    let (first, second) = (Matroska::default().build(), webm().build());
    assert_eq!(
        facts(&clean(&[&first[..], &second].concat()), 0)
            .width
            .value(),
        Some(&8)
    );
    assert_damaged(&[&first, &second[..100]].concat(), "matroska.cut-short");
}

#[test]
fn any_flipped_bit_under_a_crc_is_found() {
    let file = Matroska::default();
    let (bytes, content) = (file.build(), file.content());
    // Its identifier and size, and then the CRC's.
    const HEADERS_LEN: usize = 6 + 3;
    for element in &content {
        for offset in (HEADERS_LEN..element.len())
            .step_by(3)
            .map(|offset| position(&bytes, element) + offset)
        {
            assert_eq!(
                examine("a.mkv", &flipped(bytes.clone(), offset)).verdict(),
                Verdict::Damaged,
                "at {offset}"
            );
        }
    }
    assert_damaged(
        &flipped(bytes.clone(), position(&bytes, &[7; 16])),
        "matroska.crc",
    );
}

#[test]
fn goes_on_at_the_next_cluster_after_damage() {
    let file = Matroska::default();
    let [info, tracks, cluster] = file.content();
    let report = examine(
        "a.mkv",
        &file.with_segment(&[info, tracks, vec![0; 33], cluster]),
    );
    assert_eq!(
        (codes(&report), facts(&report, 0).frame_count.value()),
        (vec!["matroska.not-an-element"], Some(&3))
    );
}

#[test]
fn what_cannot_be_checked_is_not_called_valid() {
    let mut file = Matroska::default();
    file.tracks[0] = ffv1_track(
        &Record {
            version: 4,
            ..Record::default()
        }
        .build(),
        (8, 6),
    );
    assert_finding(
        &examine("a.mkv", &file.build()),
        Verdict::NotChecked,
        "ffv1.experimental-version",
    );
    let mut file = webm();
    file.tracks[0].push(master(0x6d80, &[master(0x6240, &[number(0x5033, 1)])]));
    assert_finding(
        &examine("a.webm", &file.build()),
        Verdict::NotChecked,
        "file.encrypted",
    );
}

#[test]
fn deep_nesting_meets_the_limit() {
    let nested = (0..200).fold(Vec::new(), |inner, _| {
        master(0x67c8, &[element(0x45a3, b"A"), inner])
    });
    let more = vec![master(
        TAGS,
        &[master(0x7373, &[master(0x63c0, &[]), nested])],
    )];
    assert_finding(
        &examine(
            "a.mkv",
            &Matroska {
                more,
                ..Matroska::default()
            }
            .build(),
        ),
        Verdict::NotChecked,
        "file.limit",
    );
}

#[test]
fn a_file_cut_anywhere_is_damaged() {
    for bytes in [Matroska::default().build(), webm().build()] {
        for len in (16..bytes.len()).filter(|len| len % 7 == 0 || bytes.len() - len < 8) {
            assert_eq!(
                examine("a.mkv", &bytes[..len]).verdict(),
                Verdict::Damaged,
                "cut to {len}"
            );
        }
    }
}

#[test]
fn the_timecode_is_read_without_validation_too() {
    let bytes = Matroska::default().build();
    let (quick, full) = (
        super::without_validation("a.mkv", &bytes),
        examine("a.mkv", &bytes),
    );
    assert_eq!(
        quick.video().unwrap().timecode_start,
        full.video().unwrap().timecode_start
    );
}

#[test]
fn a_document_of_another_type_may_follow_the_movie() {
    let header = master(0x1a45_dfa3, &[element(0x4282, b"rawcooked")]);
    let other = [header, element(0x20_7263, &[0x55; 40])].concat();
    let file = [Matroska::default().build(), other].concat();
    let report = examine("a.mkv", &file);
    assert_eq!(
        (report.verdict(), codes(&report)),
        (Verdict::Sound, vec!["matroska.other-document"])
    );
    assert_damaged(&file[..file.len() - 1], "matroska.cut-short");
    assert_damaged(&[file, webm().ebml()].concat(), "matroska.segment-count");
}

#[test]
fn each_fault_of_the_tree_has_its_code() {
    use Verdict::{Damaged, Sound};
    const TITLE: u32 = 0x7ba9;
    let built = |change: fn(&mut Matroska)| {
        let mut file = Matroska::default();
        change(&mut file);
        file.build()
    };
    let file = Matroska::default();
    let pointing = |index: Vec<u8>| file.with_segment(&[file.content().concat(), index]);
    let cue = master(
        0xbb,
        &[
            number(0xb3, 0),
            master(0xb7, &[number(0xf7, 1), number(0xf1, 1)]),
        ],
    );
    for (bytes, verdict, code) in [
        (
            built(|it| it.tracks[0] = video_track("V_MS/VFW/FOURCC", (8, 6))),
            Damaged,
            "matroska.bitmap-info",
        ),
        (
            built(|it| it.blocks.push(element(0xa3, &[0x82, 0]))),
            Damaged,
            "matroska.block-header",
        ),
        (
            built(|it| it.blocks.push(block(3, 0, 0, &[1]))),
            Damaged,
            "matroska.block-without-track",
        ),
        (
            built(|it| it.blocks.push(element(0x7abc, &[1]))),
            Damaged,
            "matroska.element-hides-data",
        ),
        (
            built(|it| it.blocks.push(element(TITLE, b"Bells"))),
            Damaged,
            "matroska.element-misplaced",
        ),
        (
            built(|it| drop(it.info.remove(0))),
            Sound,
            "matroska.element-missing",
        ),
        (
            built(|it| drop(it.tracks[1].remove(3))),
            Damaged,
            "matroska.essential-element-missing",
        ),
        (
            built(|it| it.info.push(element(TITLE, b"Bells")[..6].to_vec())),
            Damaged,
            "matroska.element-overruns",
        ),
        (
            built(|it| it.info.push(element(0x7abc, b""))),
            Sound,
            "matroska.element-unknown",
        ),
        (
            built(|it| it.info.push(unsized_element(TITLE, b"Bells"))),
            Damaged,
            "matroska.size-unknown",
        ),
        (
            built(|it| it.tracks.push(pcm_track())),
            Damaged,
            "matroska.track-number-repeated",
        ),
        (
            pointing(master(CUES, &[cue])),
            Damaged,
            "matroska.cue-target",
        ),
        (
            pointing(master(SEEK_HEAD, &[seek(TAGS, 1)])),
            Sound,
            "matroska.seek-target",
        ),
        (
            pointing(master(SEEK_HEAD, &[seek(TAGS, 9999)])),
            Damaged,
            "matroska.index-past-end",
        ),
        (
            [file.build(), vec![0; 9]].concat(),
            Sound,
            "matroska.trailing-bytes",
        ),
    ] {
        assert_finding(&examine("a.mkv", &bytes), verdict, code);
    }
}
