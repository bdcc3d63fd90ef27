use fits::Depth;

use super::samples::FILES;
use super::samples::seven_zip::{Writer, assemble, number};
use super::*;
use crate::support::assert_sound;

const STORED: Writer = Writer {
    stored: true,
    plain_header: true,
    without_crcs: false,
    method: None,
};

#[test]
fn counts_and_checks_the_files() {
    let without_crcs = Writer {
        without_crcs: true,
        ..STORED
    };
    for (writer, method, depth) in [
        (Writer::default(), "lzma", Depth::Checksums),
        (STORED, "stored", Depth::Checksums),
        (without_crcs, "stored", Depth::Structure),
    ] {
        let report = examine("a.7z", &writer.write(&FILES));
        assert_eq!(report.depth(), Some(depth), "{:?}", report.findings());
        assert_eq!(entries(&report), SAMPLE_ENTRIES);
        assert_states(
            &report,
            &[("originalSize", "107"), ("compressionMethod", method)],
        );
    }
    assert_sound(&examine("empty.7z", &assemble(b"", b"")));
    let archive = Writer::default().write(&[("box/scan.jpg", &cut_picture())]);
    assert_sound(&examine("a.7z", &archive));
    assert_names_damage(&archive, "In the member 'box/scan.jpg': ");
}

#[test]
fn finds_damage() {
    let (archive, stored) = (Writer::default().write(&FILES), STORED.write(&FILES));
    assert_damaged("a.7z", &archive[..archive.len() - 1], "7z.cut");
    assert_damaged("a.7z", &changed(&archive, 8, &[0; 24]), "7z.cut");
    assert_damaged("a.7z", &changed(&archive, 20, &[1]), "7z.bad-header");
    assert_damaged(
        "a.7z",
        &changed(&stored, stored.len() - 9, b"x"),
        "7z.bad-header",
    );
    assert_damaged("a.7z", &changed(&archive, 32, &[0xFF; 8]), "7z.bad-data");
    let report = assert_damaged("a.7z", &changed(&stored, 40, b"X"), "7z.wrong-crc");
    assert_eq!(entries(&report), SAMPLE_ENTRIES);
    let longer = examine("a.7z", &[&archive[..], b"more"].concat());
    assert_finding(&longer, Verdict::Sound, "7z.trailing-data");
}

#[test]
fn says_what_it_cannot_check() {
    let by = |method| {
        Writer {
            method: Some(method),
            ..STORED
        }
        .write(&FILES)
    };
    let encrypted = examine("a.7z", &by(b"\x06\xF1\x07\x01"));
    assert_finding(&encrypted, Verdict::NotChecked, "file.encrypted");
    assert_states(&encrypted, &[("inhibitorType", "Password protection")]);
    assert_eq!(entries(&encrypted), [("Unknown", 3)]);
    let lz4 = examine("a.7z", &by(b"\x04\xF7\x11\x04"));
    assert_finding(&lz4, Verdict::NotChecked, "file.unsupported");
    let first_volume = examine("a.7z.001", &STORED.write(&FILES)[..100]);
    assert_finding(&first_volume, Verdict::NotChecked, "file.unsupported");
}

#[test]
fn trusts_no_count_and_no_size() {
    let countless = [vec![0x01, 0x05], number(1 << 40), vec![0, 0]].concat();
    assert_damaged("a.7z", &assemble(b"", &countless), "7z.bad-header");
    let archive = Writer::default().write(&[("zeros", &[0; 200_000]), FILES[1]]);
    for limit in [("entries", 1), ("dictionary_bytes", 100_000)] {
        let report = examine_under(&[limit], "a.7z", &archive);
        assert_finding(&report, Verdict::NotChecked, "file.limit");
    }
    let report = examine_with_little_inflation("a.7z", &archive);
    assert_finding(&report, Verdict::NotChecked, "file.limit");
}

#[test]
fn any_header_under_a_right_checksum_gives_a_report() {
    let archive = STORED.write(&FILES);
    let (packed, header) = archive[32..].split_at(107);
    for at in 0..70 {
        for byte in [0, 2, 0x11, 0xFF] {
            let report = examine("a.7z", &assemble(packed, &changed(header, at, &[byte])));
            assert_eq!(report.identity().format(), "7Zip format");
        }
    }
}

/// So many blocks that give nothing, each of five bytes for `coder`. `crcs` is that property of the packs.
fn empty_blocks(count: usize, coder: &[u8], crcs: &[u8]) -> Vec<u8> {
    let header = [
        &[0x01, 0x04, 0x06, 0][..],
        &number(count),
        &[0x09],
        &vec![5; count],
        crcs,
        &[0x00],
        &[0x07, 0x0B],
        &number(count),
        &[0],
        &[&[1], coder].concat().repeat(count),
        &[0x0C],
        &vec![0; count],
        &[0x00],
        &[0x08, 0x0D],
        &vec![0; count],
        &[0x00, 0x00, 0x00],
    ];
    assemble(&vec![0; 5 * count], &header.concat())
}

#[test]
fn the_crc_of_packed_data_is_checked_where_there_is_one() {
    let with_crc =
        |crc: u32| empty_blocks(1, &[1, 0], &[&[0x0A, 1][..], &crc.to_le_bytes()].concat());
    assert_sound(&examine("a.7z", &with_crc(crc32fast::hash(&[0; 5]))));
    assert_damaged("a.7z", &with_crc(1), "7z.wrong-crc");
}

#[test]
fn setting_up_decoders_and_listing_empty_files_are_charged_as_work() {
    let widest_lzma = [0x23, 3, 1, 1, 5, 44, 0, 0, 1, 0];
    let large_ppmd = [0x23, 3, 4, 1, 5, 6, 0, 0, 0, 1];
    let all = [number(1000), vec![0xFF; 1000]].concat();
    let empty_files = [
        &[0x01, 0x05][..],
        &number(8000),
        &[0x0E],
        &all,
        &[0x0F],
        &all,
        &[0x00, 0x00],
    ];
    for archive in [
        empty_blocks(20, &widest_lzma, &[]),
        empty_blocks(20, &large_ppmd, &[]),
        assemble(&[], &empty_files.concat()),
    ] {
        let report = crate::support::examine_within(&[("work", 50_000)], false, &archive);
        assert!(
            crate::support::codes(&report).contains(&"file.limit"),
            "{:?}",
            report.findings()
        );
    }
}
