use super::*;
use crate::samples::audio::flac::{Flac, frame};
use crate::samples::audio::{comments, crc, flipped, mp3, pack};

fn built(change: impl FnOnce(&mut Flac)) -> Vec<u8> {
    let mut flac = Flac::default();
    change(&mut flac);
    flac.build()
}

#[test]
fn measures_flac() {
    let report = clean(&Flac::default().build());
    assert_eq!(
        (shape(&report), title(&report)),
        ([44_100, 2, 16, 128], "Bells")
    );
    assert_eq!(
        [
            audio(&report).block_size_max.value(),
            audio(&report).num_packets.value()
        ],
        [Some(&32), Some(&4)]
    );
    assert_eq!(audio(&report).software.value().unwrap(), "Lathe 2");
}

#[test]
fn counts_the_samples_of_a_stream_that_does_not_state_them() {
    assert_eq!(shape(&clean(&built(|flac| flac.total_samples = 0)))[3], 128);
}

#[test]
fn frames_may_be_numbered_by_sample() {
    for flagged in [true, false] {
        let frames = (0..4).map(|index| frame(index * 32, flagged)).collect();
        clean(
            &Flac {
                block_sizes: (16, 64),
                frames,
                ..Flac::default()
            }
            .build(),
        );
    }
}

#[test]
fn any_flipped_bit_in_a_frame_is_found() {
    let (bytes, frames) = (Flac::default().build(), Flac::default().frames.concat());
    for offset in bytes.len() - frames.len()..bytes.len() {
        assert_eq!(
            examine("a.flac", &flipped(bytes.clone(), offset)).verdict(),
            Verdict::Damaged,
            "at {offset}"
        );
    }
    let report = examine("a.flac", &built(|flac| flac.frames[2][20] ^= 1));
    assert_eq!(codes(&report), ["flac.frame-crc"]);
    assert!(
        report.findings()[0]
            .text()
            .starts_with("Frame 2, at sample 64,")
    );
}

#[test]
fn frames_are_held_to_streaminfo_and_to_each_other() {
    assert_damaged(
        &built(|flac| flac.channels = 5),
        "flac.streaminfo-contradicted",
    );
    assert_damaged(
        &built(|flac| flac.bits = 24),
        "flac.streaminfo-contradicted",
    );
    assert_damaged(&built(|flac| flac.total_samples = 100), "flac.sample-count");
    assert_damaged(&built(|flac| flac.total_samples = 200), "flac.sample-count");
    assert_damaged(
        &built(|flac| flac.block_sizes = (16, 16)),
        "flac.frame-size",
    );
    assert_damaged(
        &built(|flac| flac.block_sizes = (64, 64)),
        "flac.frame-size",
    );
    assert_damaged(&built(|flac| flac.max_frame_size = 20), "flac.frame-size");
    assert_damaged(&built(|flac| flac.frames.swap(1, 2)), "flac.frame-sequence");
    assert_damaged(
        &built(|flac| flac.frames[1].extend([0; 3])),
        "flac.not-a-frame",
    );
    assert_damaged(
        &built(|flac| flac.frames[3].truncate(20)),
        "flac.frame-cut-short",
    );
}

#[test]
fn checks_the_metadata_blocks() {
    let flac = Flac::default();
    let with_block = |kind, body: Vec<u8>| built(|flac| flac.blocks = vec![(kind, body)]);
    let seek_table = |samples: [u64; 2]| {
        samples
            .map(|sample| pack(&[(64, sample), (64, 0), (16, 32)]))
            .concat()
    };
    let picture = |len| {
        [
            pack(&[(32, 3), (32, 0), (32, 0), (64, 0), (64, 0), (32, len)]),
            vec![9; 4],
        ]
        .concat()
    };
    let cue_sheet = |tracks| [vec![0; 395], vec![tracks], vec![0; 36]].concat();
    clean(&built(|flac| {
        flac.blocks = vec![
            (3, seek_table([0, u64::MAX])),
            (6, picture(4)),
            (5, cue_sheet(1)),
            (1, vec![0; 9]),
        ]
    }));

    assert_damaged(
        &built(|flac| flac.block_sizes = (1, 32)),
        "flac.streaminfo-values",
    );
    assert_damaged(&flac.with_blocks(&flac.blocks), "flac.streaminfo-missing");
    assert_damaged(
        &flac.with_blocks(&[(1, vec![]), (0, flac.stream_info())]),
        "flac.streaminfo-missing",
    );
    assert_damaged(&with_block(0, flac.stream_info()), "flac.block-repeated");
    assert_damaged(&with_block(127, vec![]), "flac.block-type");
    assert_damaged(
        &with_block(3, seek_table([64, 32])),
        "flac.seek-table-order",
    );
    for (kind, body) in [
        (4, comments(&["a=b"])[..20].to_vec()),
        (3, vec![0; 19]),
        (6, picture(5)),
        (5, cue_sheet(2)),
    ] {
        assert_damaged(&with_block(kind, body), "flac.block-content");
    }
}

#[test]
fn a_cut_among_the_metadata_blocks_is_named() {
    assert_damaged(&Flac::default().build()[..50], "flac.block-cut-short");
}

#[test]
fn a_change_of_rate_in_mid_stream_is_a_warning() {
    let mut changed = frame(3, false);
    changed[2] += 1; // 48 kHz
    changed[6] = crc(8, 0x07, 0, &changed[..6]) as u8;
    let end = changed.len() - 2;
    let check = crc(16, 0x8005, 0, &changed[..end]) as u16;
    changed[end..].copy_from_slice(&check.to_be_bytes());
    assert_warned(
        &built(|flac| flac.frames[3] = changed),
        "flac.properties-change",
    );
}

#[test]
fn harmless_deviations_leave_it_valid() {
    let tagged = [
        mp3::id3v2(4, b"\x03Outer", 9000),
        Flac::default().build(),
        mp3::id3v1(),
    ]
    .concat();
    assert_warned(&tagged, "flac.id3-tag");
    assert_eq!(
        examine("unnamed", &tagged).identity().mime_type(),
        "audio/x-flac"
    );
    assert_warned(
        &built(|flac| flac.block_sizes.0 = 0),
        "flac.least-block-size-unstated",
    );
    assert_warned(
        &[Flac::default().build(), vec![0; 50]].concat(),
        "flac.trailing-bytes",
    );
}
