//! Paths, bytes and readers; digests.

use std::io::Read;

use fits::{Checksum, ErrorKind, Fits, Verdict};
use sha2::{Digest, Sha256};

use crate::support::FITS;

#[test]
fn every_digest_comes_from_one_call_and_survives_xml() {
    let fits = Fits::builder()
        .checksums([
            Checksum::Sha512,
            Checksum::Md5,
            Checksum::Sha1,
            Checksum::Sha256,
        ])
        .build()
        .unwrap();
    let report =
        fits::FitsOutput::from_xml(fits.examine_bytes("a", b"abc").unwrap().to_xml()).unwrap();
    for (algorithm, start) in [
        (Checksum::Md5, "900150983cd24fb0d6963f7d28e17f72"),
        (Checksum::Sha1, "a9993e364706816aba3e25717850c26c9cd0d89d"),
        (Checksum::Sha256, "ba7816bf8f01cfea414140de5dae2223b00361a3"),
        (Checksum::Sha512, "ddaf35a193617abacc417349ae20413112e6fa4e"),
    ] {
        assert!(
            report.checksum(algorithm).unwrap().starts_with(start),
            "{algorithm:?}"
        );
    }
}

#[test]
fn no_checksum_is_given_where_none_is_wanted() {
    for builder in [
        Fits::builder().checksums([]),
        Fits::builder().checksum_exclusions([".MOV"]),
    ] {
        assert_eq!(
            builder
                .build()
                .unwrap()
                .examine_bytes("a.mov", b"abc")
                .unwrap()
                .checksum(Checksum::Md5),
            None
        );
    }
}

#[test]
fn a_reader_too_large_for_memory_gives_the_true_digest() {
    let len = (17 << 20) + 5;
    let fits = Fits::builder()
        .checksums([Checksum::Md5, Checksum::Sha256])
        .build()
        .unwrap();
    let report = fits
        .examine_reader("a.bin", std::io::repeat(1).take(len))
        .unwrap();
    let wanted: String = Sha256::digest(vec![1; len as usize])
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect();
    assert_eq!(
        (
            report.file_info().size.value(),
            report.checksum(Checksum::Sha256)
        ),
        (Some(&len), Some(&*wanted))
    );
}

#[test]
fn a_file_read_from_disk_piece_by_piece_gives_the_same_report_as_its_bytes() {
    let (folder, fits) = (
        tempfile::tempdir().unwrap(),
        // A file that the search for signatures covers would be read at once.
        Fits::builder()
            .checksums([])
            .scan_window(16)
            .build()
            .unwrap(),
    );
    for (name, bytes) in crate::samples::all() {
        let path = folder.path().join(name);
        std::fs::write(&path, &bytes).unwrap();
        let facts = |report: fits::FitsOutput| {
            let mut json: serde_json::Value =
                serde_json::from_str(&report.to_json().replace(path.to_str().unwrap(), name))
                    .unwrap();
            json["metadata"]
                .as_object_mut()
                .unwrap()
                .values_mut()
                .for_each(|genre| drop(genre.as_object_mut().unwrap().remove("location")));
            ["identities", "metadata", "findings", "verdict"].map(|key| json[key].take())
        };
        assert_eq!(
            facts(fits.examine(&path).unwrap()),
            facts(fits.examine_bytes(name, &bytes).unwrap()),
            "{name}"
        );
    }
}

#[test]
fn what_cannot_be_read_is_an_error_that_names_it() {
    let folder = tempfile::tempdir().unwrap();
    let error = FITS.examine(folder.path().join("no\nsuch")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Io(std::io::ErrorKind::NotFound));
    assert!(error.to_string().contains("no\\nsuch: "), "{error}");
    assert!(
        fits::examine(&folder)
            .unwrap_err()
            .to_string()
            .ends_with("is a directory")
    );
}

#[test]
fn the_engine_can_be_shared_between_threads() {
    let name = std::thread::spawn(|| FITS.clone().examine_bytes("a.txt", b"Hello\n").unwrap())
        .join()
        .unwrap();
    assert_eq!(name.identity().format(), "Plain text");
}

#[test]
fn an_extension_that_other_formats_share_is_no_claim() {
    let verdict = |name| crate::support::examine(name, &b"\0\x01\x02\x03\x7f".repeat(99)).verdict();
    assert_eq!(
        ["a.mod", "a.ts", "a.m2ts"].map(verdict),
        [Verdict::NotChecked, Verdict::NotChecked, Verdict::Damaged]
    );
}

#[cfg(target_os = "linux")]
#[test]
fn with_no_checksum_a_large_file_is_not_read_through() {
    let bytes_read = || {
        let counters = std::fs::read_to_string("/proc/thread-self/io").unwrap();
        counters
            .split_whitespace()
            .nth(1)
            .unwrap()
            .parse::<u64>()
            .unwrap()
    };
    // Small enough that a digest would be computed on this thread too.
    let (file, len) = (tempfile::NamedTempFile::new().unwrap(), 8 << 20);
    file.as_file().set_len(len).unwrap();
    let read_by = |builder: fits::Builder| {
        let (fits, before) = (builder.scan_window(64 << 10).build().unwrap(), bytes_read());
        fits.examine(&file).unwrap();
        bytes_read() - before
    };
    assert!(read_by(Fits::builder()) >= len && read_by(Fits::builder().checksums([])) < len / 10);
}
