use fits::Verdict;

use super::samples::FILES;
use super::samples::archives::{gzip, seal_tar_header, tar, tar_entry};
use super::*;
use crate::support::assert_sound;

const TEXT: &[u8] = FILES[1].1;

#[test]
fn counts_the_files_of_a_tar_archive_packed_or_not() {
    let archive = tar(&FILES);
    let in_two_members = [gzip("", &archive[..100]), gzip("", &archive[100..])].concat();
    for (name, bytes) in [
        ("a.tar", archive.clone()),
        ("a.tgz", gzip("a.tar", &archive)),
        ("b.tgz", in_two_members),
    ] {
        let report = examine(name, &bytes);
        assert_sound(&report);
        assert_eq!(entries(&report), SAMPLE_ENTRIES);
        assert_states(&report, &[("originalSize", "107")]);
    }
}

#[test]
fn reads_the_extensions_of_tar() {
    let table = b"name,count\nAda,1\nCharles,2\n";
    let resealed = |at, new: &[u8]| {
        let mut entry = changed(&tar_entry("short", b'0', table), at, new);
        seal_tar_header(&mut entry);
        entry
    };
    let archive = [
        tar_entry("././@LongLink", b'L', b"long.csv\0"),
        resealed(
            124,
            &[0x80, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, table.len() as u8],
        ),
        tar_entry("pax", b'x', b"17 path=long.csv\n11 size=27\n"),
        resealed(124, b"00000000000"),
        tar_entry("link", b'2', b""),
        vec![0; 1024],
    ];
    let report = examine("a.tar", &archive.concat());
    assert_sound(&report);
    assert_eq!(entries(&report), [("Comma-Separated Values (CSV)", 2)]);
    let version_7 = [resealed(257, &[0; 8]), vec![0; 1024]].concat();
    assert_eq!(
        examine("old", &version_7).identity().format(),
        "Tape Archive Format"
    );
}

#[test]
fn finds_damage_to_tar() {
    let archive = tar(&FILES);
    assert_damaged("a.tar", &changed(&archive, 512, b"N"), "tar.bad-header");
    assert_damaged(
        "a.tar",
        &changed(&archive, 512, &[0; 512]),
        "tar.bad-header",
    );
    assert_damaged(
        "a.tar",
        &changed(&archive, 512, &[0; 1024]),
        "tar.hidden-entries",
    );
    assert_damaged("a.tar", &archive[..1030], "tar.cut");
    assert_damaged("a.tar", &archive[..1536], "tar.cut");
    assert_damaged("a.tgz", &gzip("a.tar", &archive[..1536]), "tar.cut");
    assert_finding(
        &examine("a.tar", &[&archive[..], b"rubbish"].concat()),
        Verdict::Sound,
        "tar.trailing-data",
    );
}

#[test]
fn describes_gzip() {
    let report = examine(
        "a.gz",
        &[gzip("note.txt", TEXT), gzip("", TEXT), vec![0; 100]].concat(),
    );
    assert_sound(&report);
    assert_eq!(entries(&report), [("Plain text", 1)]);
    assert_states(
        &report,
        &[
            ("originalSize", "74"),
            ("creatingos", "Unix"),
            ("lastmodified", "2017-07-14T02:40:00Z"),
        ],
    );
}

#[test]
fn finds_damage_to_gzip() {
    for (name, file) in [("a.gz", gzip("", TEXT)), ("a.tgz", gzip("", &tar(&FILES)))] {
        assert_damaged(
            name,
            &changed(&file, file.len() - 8, b"crc!"),
            "gzip.wrong-crc",
        );
        assert_damaged(
            name,
            &changed(&file, file.len() - 4, &[1]),
            "gzip.wrong-size",
        );
        assert_damaged(name, &changed(&file, 11, &[0b111]), "gzip.bad-data");
        assert_damaged(name, &file[..file.len() - 1], "gzip.cut");
        assert_damaged(name, &[&file[..], &file[..1]].concat(), "gzip.cut");
        let second_destroyed = [file.clone(), changed(&file, 0, b"XX")].concat();
        assert_finding(
            &examine(name, &second_destroyed),
            Verdict::NotChecked,
            "gzip.trailing-data",
        );
    }
}

#[test]
fn a_gzip_bomb_is_not_checked_and_not_measured() {
    let report = examine_with_little_inflation("a.gz", &gzip("", &[0; 200_000]));
    assert_finding(&report, Verdict::NotChecked, "file.limit");
    assert_eq!(report.container().unwrap().original_size.value(), None);
}
