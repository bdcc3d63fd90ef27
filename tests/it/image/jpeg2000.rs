//! The packets of JPEG 2000.

use super::*;
use crate::samples::image::big;
use crate::samples::image::boxed::{codestream, jp2, jp2_header};
use crate::samples::image::jpeg::segment;
use crate::samples::image::jpeg2000::{Codestream, Headers, packets};

#[track_caller]
fn assert_clean(bytes: &[u8]) {
    let report = examine("a.j2k", bytes);
    assert_eq!(
        (report.verdict(), report.findings()),
        (Verdict::Sound, &[][..])
    );
}

#[track_caller]
fn assert_refused(codestream: &Codestream) {
    assert_eq!(
        examine("a.j2k", &codestream.bytes()).verdict(),
        Verdict::Damaged
    );
}

#[test]
fn packets_must_come_in_the_order_that_is_stated() {
    for order in 0..5 {
        for actual in 0..5 {
            let codestream = Codestream {
                order,
                packets: packets(actual),
                ..Codestream::default()
            };
            if order == actual {
                assert_clean(&codestream.bytes())
            } else {
                assert_refused(&codestream)
            }
        }
    }
}

#[test]
fn a_later_progression_leaves_out_the_packets_of_an_earlier() {
    let first = packets(4).into_iter().filter(|[layer, ..]| *layer == 0);
    let second = packets(2).into_iter().filter(|[layer, ..]| *layer == 1);
    let changed = Codestream {
        packets: first.chain(second).collect(),
        changes: vec![0, 0, 0, 1, 2, 2, 4, 0, 0, 0, 2, 33, 0, 2],
        ..Codestream::default()
    };
    assert_clean(&changed.bytes());
    assert_refused(&Codestream {
        changes: Vec::new(),
        ..changed
    });
}

#[test]
fn headers_can_be_marked_or_packed_in_any_number_of_parts() {
    for headers in [
        Headers::WithData,
        Headers::PackedInTileParts,
        Headers::PackedInMainHeader,
    ] {
        for (has_markers, packets_per_part) in [(false, 20), (true, 20), (false, 3), (true, 3)] {
            let mut codestream = Codestream {
                headers,
                has_markers,
                packets_per_part,
                ..Codestream::default()
            };
            assert_clean(&codestream.bytes());
            codestream.packets.push([1, 0, 0, 0]);
            assert_damaged("a.j2k", &codestream.bytes(), "j2k.data-left-over");
        }
    }
    let marked = Codestream {
        has_markers: true,
        ..Codestream::default()
    };
    assert_damaged(
        "a.j2k",
        &replaced(&marked.bytes(), b"\xff\x92", b"ZZ"),
        "j2k.bad-packet",
    );
}

#[test]
fn the_style_of_code_blocks_decides_how_many_lengths_they_have() {
    for (block_style, segments) in [
        (0x04, [vec![1, 1], vec![1, 1, 1]]),
        (0x01, [vec![8], vec![2, 2, 1, 1]]),
        (0x01, [vec![10, 1], vec![1, 1, 2]]),
        (0x40, [vec![1, 1], vec![1, 1, 2]]),
        (0x40, [vec![4, 2], vec![1]]),
    ] {
        let styled = Codestream {
            block_style,
            segments,
            ..Codestream::default()
        };
        assert_clean(&styled.bytes());
        assert_refused(&Codestream {
            block_style: 0,
            ..styled
        });
    }
}

#[test]
fn tag_trees_cover_several_code_blocks() {
    // One band of 2 by 2 blocks: the first has 2 bytes in layer 1, and the last 3 bytes in layer 2.
    let first = [0b1111_1000, 0b1000_0000, 7, 7];
    let second = [0b1000_1100, 0b0110_0000, 7, 7, 7];
    let tile = |data: &[u8]| {
        let size = [
            big(2, &[0]),
            big(4, &[WIDTH, HEIGHT, 0, 0, WIDTH, HEIGHT, 0, 0]),
            vec![0, 1, 7, 1, 1],
        ];
        [
            vec![0xff, 0x4f],
            segment(0x51, &size.concat()),
            segment(0x52, &[0, 0, 0, 2, 0, 0, 3, 3, 0, 1]),
            segment(0x5c, &[0x40; 2]),
            segment(0x90, &[0, 0, 0, 0, 0, 0, 0, 1]),
            [b"\xff\x93", data, b"\xff\xd9"].concat(),
        ]
        .concat()
    };
    let data = [&first[..], &second].concat();
    assert_clean(&tile(&data));
    assert_damaged("a.j2k", &tile(&data[..data.len() - 1]), "j2k.bad-packet");
    assert_damaged(
        "a.j2k",
        &tile(&[&data[..], &[7]].concat()),
        "j2k.data-left-over",
    );
    assert_warned("a.j2k", &tile(&first), "j2k.packets-omitted");
    // Two blocks of 2 bytes in layer 1: what looks like a marker may lie across their border.
    let pair = |data: &[u8]| tile(&[&[0b1111_1000, 0b1011_0001, 0], data, &[0]].concat());
    assert_clean(&pair(&[7, 0xff, 0x9f, 7]));
    assert_damaged("a.j2k", &pair(&[0xff, 0x9f, 7, 7]), "j2k.data-corrupt");
    assert_warned(
        "a.j2k",
        &[tile(&data), b"\r\n".to_vec()].concat(),
        "image.trailing-bytes",
    );
}

#[test]
fn overwritten_data_is_found_between_the_headers() {
    let with = |block_style, data: &[u8]| {
        Codestream {
            block_style,
            data: data.to_vec(),
            ..Codestream::default()
        }
        .bytes()
    };
    assert_damaged("a.j2k", &with(0, &[0; 512]), "j2k.data-corrupt");
    assert_damaged("a.j2k", &with(0, &[1, 0xff, 0x90]), "j2k.data-corrupt");
    // Here such bytes meet only where one code-block ends and the next starts.
    assert_clean(
        &Codestream {
            segments: [vec![1], vec![1]],
            data: vec![0x90, 1, 0xff],
            ..Codestream::default()
        }
        .bytes(),
    );
    // Plain bits can all be zero.
    assert_clean(&with(0x01, &[0; 512]));
    // Where the two coders are mixed, only the markers are looked for.
    assert_clean(&with(0xc0, &[0; 512]));
    assert_damaged("a.j2k", &with(0xc0, &[1, 0xff, 0x90]), "j2k.data-corrupt");
}

#[test]
fn a_line_break_after_the_last_box_is_harmless() {
    let file = jp2(b"jp2 ", &jp2_header(), &codestream(2));
    assert_warned(
        "a.jp2",
        &[file, b"\n".to_vec()].concat(),
        "image.trailing-bytes",
    );
}

#[cfg(feature = "decoders")]
#[test]
fn a_deep_examination_decodes_what_it_can() {
    let deep = |bytes: &[u8]| examine_deep("a.j2k", bytes, fits::Limits::default());
    assert_eq!(deep(&sample("layered.j2k")).depth(), Some(Depth::Decoded));

    let too_many_passes = Codestream {
        segments: [vec![30], vec![30]],
        ..Codestream::default()
    }
    .bytes();
    assert_clean(&too_many_passes);
    assert_finding(&deep(&too_many_passes), Verdict::Damaged, "j2k.bad-packet");

    let mut small = fits::Limits::default();
    small.picture_bytes = 1000;
    let mixed = Codestream {
        block_style: 0xc0,
        ..Codestream::default()
    };
    // Samples of 38 bits are allowed, and beyond the decoder.
    let wide = replaced(&sample("layered.j2k"), &[7, 1, 1], &[37, 1, 1]);
    for report in [
        examine_deep("a.j2k", &sample("layered.j2k"), small),
        deep(&mixed.bytes()),
        deep(&wide),
    ] {
        assert_finding(&report, Verdict::Sound, "image.pixels-not-decoded");
        assert_eq!(report.depth(), Some(Depth::Structure));
    }
}

#[test]
fn one_part_more_than_a_tile_states_breaks_only_a_rule() {
    let in_parts = Codestream {
        packets_per_part: 7,
        ..Codestream::default()
    };
    let mut bytes = in_parts.bytes();
    let stated = crate::samples::audio::position(&bytes, b"\xff\x90\0\x0a") + 11;
    for (count, impact) in [
        (3, None),
        (2, Some(fits::Impact::Rule)),
        (4, Some(fits::Impact::Lost)),
    ] {
        bytes[stated] = count;
        assert_eq!(examine("a.j2k", &bytes).impact(), impact);
    }
}

#[test]
fn a_tile_too_large_to_follow_is_still_searched_for_markers() {
    let within = |data: &[u8]| {
        let codestream = Codestream {
            data: data.to_vec(),
            ..Codestream::default()
        };
        crate::support::examine_within(&[("block_bytes", 200)], false, &codestream.bytes())
    };
    assert_finding(&within(&[7; 5]), Verdict::Sound, "j2k.tile-too-large");
    assert_finding(
        &within(&[1, 0xff, 0x90]),
        Verdict::Damaged,
        "j2k.data-corrupt",
    );
}
