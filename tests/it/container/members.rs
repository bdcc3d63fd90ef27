//! What the members of an archive add to its verdict and its depth.

use fits::Depth;

use super::samples::FILES;
use super::samples::archives::{gzip, seal_tar_header, tar, tar_entry};
use super::samples::zip::{Writer, zip};
use super::*;
use crate::support::assert_sound;

type Pack = fn(&str, &[u8]) -> Vec<u8>;

/// Each way to pack one file, and the depth of an archive whose members are not validated.
const ARCHIVES: [(Pack, Depth); 5] = [
    (|name, data| zip(&[(name, data)]), Depth::Checksums),
    (stored_zip, Depth::Checksums),
    (|name, data| tar(&[(name, data)]), Depth::Structure),
    (
        |name, data| gzip("", &tar(&[(name, data)])),
        Depth::Checksums,
    ),
    (gzip, Depth::Checksums),
];

fn stored_zip(name: &str, data: &[u8]) -> Vec<u8> {
    let writer = Writer {
        stored: true,
        ..Writer::default()
    };
    writer.write(&[(name, data)])
}

#[test]
fn a_damaged_member_is_named_in_a_deep_examination_only() {
    // The one file in a gzip file is validated in every examination.
    for &(pack, depth) in &ARCHIVES[..4] {
        let archive = pack("scan.jpg", &cut_picture());
        assert_eq!(examine("a", &archive).depth(), Some(depth));
        assert_names_damage(&archive, "In the member 'scan.jpg': ");
    }
}

#[test]
fn damage_is_found_in_an_archive_inside_an_archive() {
    for (outer, _) in ARCHIVES {
        for (inner, _) in ARCHIVES {
            let nested = |picture: &[u8]| outer("inner", &inner("scan.jpg", picture));
            assert_names_damage(&nested(&cut_picture()), "the member 'scan.jpg': ");
            assert_sound(&examine_deeply(&nested(&jpeg::baseline(&[], 0))));
        }
    }
    let nested = zip(&[("inner.tar", &tar(&[("scan.jpg", &cut_picture())]))]);
    assert_names_damage(
        &nested,
        "In the member 'inner.tar', the member 'scan.jpg': ",
    );
}

#[test]
fn a_member_of_tar_is_named_with_its_whole_path() {
    let mut archive = changed(&tar(&[("scan.jpg", &cut_picture())]), 345, b"box/folder");
    seal_tar_header(&mut archive);
    assert_names_damage(&archive, "'box/folder/scan.jpg'");
}

#[test]
fn an_archive_is_as_deep_as_its_least_checked_data() {
    let (name, text) = FILES[1];
    for (pack, least) in ARCHIVES {
        assert_eq!(
            examine_deeply(&pack(name, text)).depth(),
            Some(Depth::Decoded)
        );
        let unknown = pack("unknown", b"\x9C\x01\0\x02\x03\xFE\0\0\x11\x12");
        assert_eq!(examine_deeply(&unknown).depth(), Some(least));
    }
    let continued = [tar_entry(name, b'M', text), vec![0; 1024]].concat();
    let self_extracting = [&b"\x01\x02\0\xFE stub"[..], &zip(&[(name, text)])].concat();
    for archive in [continued, self_extracting] {
        assert_eq!(examine_deeply(&archive).depth(), Some(Depth::Structure));
    }
}

#[test]
fn a_symbolic_link_in_a_zip_is_not_the_file_that_it_is_named_as() {
    let file = zip(&[("latest.xml", b"2020/list.xml")]);
    assert_eq!(examine_deeply(&file).verdict(), Verdict::Damaged);
    let row = find(&file, b"PK\x01\x02");
    let link = changed(&changed(&file, row + 5, &[3]), row + 40, &[0xFF, 0xA1]);
    let report = examine_deeply(&link);
    assert_sound(&report);
    assert_eq!(entries(&report), []);
}
