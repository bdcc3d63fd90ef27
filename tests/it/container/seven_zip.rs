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
