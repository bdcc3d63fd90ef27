//! bzip2, xz, LZMA and Zstandard, as files and as methods of ZIP.

use fits::Depth;
use lzma_rust2::CheckType;

use super::samples::compressed::{bzip2, lzma, xz, xz_with, zstd};
use super::samples::zip::Writer;
use super::samples::{FILES, fields};
use super::*;
use crate::support::assert_sound;

const TEXT: &[u8] = FILES[1].1;

fn files(data: &[u8]) -> [(&'static str, Vec<u8>); 4] {
    [
        ("a.bz2", bzip2(data)),
        ("a.xz", xz(data)),
        ("a.zst", zstd(data)),
        ("a.lzma", lzma(data)),
    ]
}

#[test]
fn every_cut_is_damage() {
    for (name, file) in files(TEXT) {
        assert_sound(&examine(name, &file));
        for len in 14..file.len() {
            assert_damaged(name, &file[..len], "compressed.cut");
        }
    }
}

#[test]
fn changed_data_is_damage() {
    for (name, file) in files(TEXT) {
        let at = file.len() / 2;
        let report = examine(name, &changed(&file, at, &[!file[at]]));
        assert_eq!(report.verdict(), Verdict::Damaged, "{name}");
    }
    for (name, file) in &files(TEXT)[..3] {
        let at = file.len() - 3;
        assert_damaged(
            name,
            &changed(file, at, &[!file[at]]),
            "compressed.bad-data",
        );
    }
}

#[test]
fn only_zeros_may_follow_the_last_stream() {
    for (name, file) in files(TEXT) {
        assert_sound(&examine(name, &[&file[..], &[0; 512]].concat()));
        let second_destroyed = [file.clone(), changed(&file, 0, b"XX")].concat();
        let report = examine(name, &second_destroyed);
        assert_finding(&report, Verdict::NotChecked, "compressed.trailing-data");
    }
    let padded = examine("a.xz", &[xz(TEXT), vec![0; 8], xz(TEXT)].concat());
    assert_states(&padded, &[("originalSize", "74")]);
    let blanked = examine("a.bz2", &[bzip2(TEXT), vec![0; 8], bzip2(TEXT)].concat());
    assert_finding(&blanked, Verdict::NotChecked, "compressed.trailing-data");
}

/// One raw block and no checksum. `header` follows the signature.
fn zstd_frame(header: &[u8]) -> Vec<u8> {
    let block = fields(&[(TEXT.len() << 3 | 1, 3)]);
    [b"\x28\xB5\x2F\xFD", header, &block, TEXT].concat()
}

#[test]
fn without_a_checksum_the_depth_is_the_structure() {
    for file in [
        lzma(TEXT),
        xz_with(CheckType::None, TEXT),
        zstd_frame(&[0, 0]),
    ] {
        assert_eq!(examine("a", &file).depth(), Some(Depth::Structure));
    }
}

#[test]
fn reads_the_kinds_of_zstandard_frame() {
    let skippable = b"\x50\x2A\x4D\x18\x04\0\0\0note".to_vec();
    let file = [skippable.clone(), zstd(TEXT), skippable].concat();
    assert_sound(&examine("a", &file));
    assert_damaged("a", &file[..file.len() - 1], "compressed.cut");
    assert_damaged("a", &zstd_frame(&[0x20, 200]), "compressed.bad-data");
    let with_dictionary = examine("a", &zstd_frame(&[1, 0, 7]));
    assert_finding(&with_dictionary, Verdict::NotChecked, "file.unsupported");
}

#[test]
fn a_dictionary_is_checked_against_its_limit() {
    let mut large_xz = changed(&xz(TEXT), 16, &[38]);
    let crc = crc32fast::hash(&large_xz[12..20]).to_le_bytes();
    samples::put(&mut large_xz, 20, &crc);
    let large_lzma = changed(&lzma(TEXT), 1, &fields(&[(1 << 31, 4), (usize::MAX, 8)]));
    for file in [large_xz, large_lzma, zstd_frame(&[0, 21 << 3])] {
        let report = examine("a", &file);
        assert_finding(&report, Verdict::NotChecked, "file.limit");
        assert!(report.to_xml().contains("dictionary_bytes"));
    }
}

#[test]
fn a_bomb_is_not_checked() {
    for (name, file) in files(&[0; 200_000]) {
        let report = examine_with_little_inflation(name, &file);
        assert_finding(&report, Verdict::NotChecked, "file.limit");
    }
}

#[test]
fn checks_the_rarer_methods_of_zip() {
    let methods = [
        (9, "deflate64"),
        (12, "bzip2"),
        (14, "lzma"),
        (93, "zstd"),
        (95, "xz"),
    ];
    for (method, name) in methods {
        let writer = Writer {
            method: Some(method),
            ..Writer::default()
        };
        let archive = writer.write(&FILES);
        let report = examine("a.zip", &archive);
        assert_sound(&report);
        assert_eq!(entries(&report), SAMPLE_ENTRIES);
        assert_states(&report, &[("compressionMethod", name)]);
        let at = find(&archive, b"first.txt") + 35;
        let report = examine("a.zip", &changed(&archive, at, &[!archive[at]]));
        assert_eq!(report.impact(), Some(Impact::Lost), "{name}");
    }
}

#[test]
fn a_zip_entry_can_expand_further_than_deflate_could() {
    let writer = Writer {
        method: Some(12),
        ..Writer::default()
    };
    let archive = writer.write(&[("zeros", &[0; 200_000])]);
    assert_sound(&examine("a.zip", &archive));
    let report = examine_with_little_inflation("a.zip", &archive);
    assert_finding(&report, Verdict::NotChecked, "file.limit");
}

#[test]
fn a_zstandard_frame_that_states_no_bytes_must_have_none() {
    let frame = |stated: u8| {
        [
            b"\x28\xB5\x2F\xFD\x80\x50",
            &[stated, 0, 0, 0][..],
            b"\x31\0\0Hello\n",
        ]
        .concat()
    };
    crate::support::assert_sound(&examine("a.zst", &frame(6)));
    assert_eq!(
        examine("a.zst", &frame(0)).verdict(),
        fits::Verdict::Damaged
    );
}
