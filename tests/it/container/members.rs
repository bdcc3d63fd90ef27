//! What the members of an archive add to its verdict and its depth.

use fits::{Depth, Impact};

use super::samples::FILES;
use super::samples::archives::{gzip, seal_tar_header, tar, tar_entry};
use super::samples::zip::{Writer, zip};
use super::*;
use crate::samples::image::jpeg;
use crate::support::assert_sound;

type Pack = fn(&str, &[u8]) -> Vec<u8>;

/// Each way to pack one file, and the depth of an archive whose members are not validated.
const ARCHIVES: [(Pack, Depth); 5] = [
    (|name, data| zip(&[(name, data)]), Depth::Checksums),
    (stored_zip, Depth::Checksums),
    (|name, data| tar(&[(name, data)]), Depth::Structure),
    (gzip, Depth::Checksums),
    (
        |name, data| gzip("", &tar(&[(name, data)])),
        Depth::Checksums,
    ),
];

fn stored_zip(name: &str, data: &[u8]) -> Vec<u8> {
    let writer = Writer {
        stored: true,
        ..Writer::default()
    };
    writer.write(&[(name, data)])
}

fn examine_deeply(bytes: &[u8]) -> FitsOutput {
    static DEEP: std::sync::LazyLock<Fits> =
        std::sync::LazyLock::new(|| Fits::builder().deep(true).build().unwrap());
    DEEP.examine_bytes("a", bytes).unwrap()
}

fn cut_picture() -> Vec<u8> {
    let whole = jpeg::baseline(&[], 0);
    whole[..whole.len() - 5].to_vec()
}

#[track_caller]
fn assert_names_damage(archive: &[u8], place: &str) {
    let report = examine_deeply(archive);
    assert_eq!(
        (report.verdict(), report.impact()),
        (Verdict::Damaged, Some(Impact::Lost))
    );
    assert_eq!(report.file_status().well_formed.value(), Some(&true));
    let findings = report.findings();
    assert!(
        findings
            .iter()
            .any(|finding| finding.text().contains(place)),
        "{findings:?}"
    );
}

#[test]
fn a_damaged_member_is_named_in_a_deep_examination_only() {
    for (pack, depth) in ARCHIVES {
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
