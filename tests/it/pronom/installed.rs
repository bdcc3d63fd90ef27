//! DROID's files, kept compiled in a state folder.

use std::fs;
use std::path::{Path, PathBuf};

use fits::{Error, Fits, InstalledRegistry};
use tempfile::TempDir;

use super::matched;
use crate::samples::container::ole2::compound_file;
use crate::samples::container::zip::zip;

const FILES: [&str; 4] = [
    "signatures.xml",
    "containers.xml",
    "signatures.bin",
    "containers.bin",
];

/// A file as the first release with `fits registry` stored it. These are never regenerated.
fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/it/stored/state-1/registry")
        .join(name)
}

fn state_with(names: &[&str]) -> TempDir {
    let state = tempfile::tempdir().unwrap();
    fs::create_dir(state.path().join("registry")).unwrap();
    for name in names {
        fs::write(
            state.path().join("registry").join(name),
            fs::read(stored(name)).unwrap(),
        )
        .unwrap();
    }
    state
}

fn open(state: &TempDir) -> Result<Fits, Error> {
    Fits::builder()
        .installed_registry(InstalledRegistry::in_state_folder(state))
        .build()
}

#[track_caller]
fn assert_knows_ledgers(fits: &Fits) {
    let cases: [(&[u8], &str); 4] = [
        (b"\0\x01\0LEDG7", "dev/1"),
        (b"\0\x01\0LEDG7 SUM...END\n", "dev/2"),
        (&zip(&[("book/2.1/", b"")]), "dev/1"),
        (&compound_file(&[("Totals", b"v7\x01")]), "dev/2"),
    ];
    for (bytes, puid) in cases {
        assert_eq!(matched(&fits.examine_bytes("a", bytes).unwrap()), [puid]);
    }
}

#[test]
fn a_registry_of_version_1_opens() {
    assert_knows_ledgers(&open(&state_with(&FILES)).unwrap());
}

#[test]
fn what_is_installed_is_used_without_reading_its_xml() {
    let state = tempfile::tempdir().unwrap();
    let registry = InstalledRegistry::in_state_folder(&state);
    registry
        .install([stored("containers.xml"), stored("signatures.xml")])
        .unwrap();
    for name in &FILES[..2] {
        let kept = state.path().join("registry").join(name);
        assert_eq!(fs::read(&kept).unwrap(), fs::read(stored(name)).unwrap());
        fs::write(kept, "not XML").unwrap();
    }
    assert_knows_ledgers(&open(&state).unwrap());
    assert_eq!(
        (registry.remove().unwrap(), registry.remove().unwrap()),
        (true, false)
    );
    let report = open(&state)
        .unwrap()
        .examine_bytes("a", b"GIF89a\0\0;")
        .unwrap();
    assert_eq!(matched(&report), ["fmt/4"]);
}

#[test]
fn a_compiled_file_of_another_version_or_none_yields_to_the_xml() {
    let state = state_with(&FILES[..2]);
    let covered = b"\x63\0\0\0another layout";
    let crc = crc32fast::hash(covered).to_le_bytes();
    let later = [&b"fits signatures\n"[..], &crc, covered].concat();
    fs::write(state.path().join("registry/signatures.bin"), later).unwrap();
    assert_knows_ledgers(&open(&state).unwrap());
}

#[test]
fn damage_to_a_compiled_file_is_an_error_that_names_it() {
    let state = state_with(&FILES);
    for name in &FILES[2..] {
        let (path, whole) = (
            state.path().join("registry").join(name),
            fs::read(stored(name)).unwrap(),
        );
        for at in (0..32).chain((32..whole.len()).step_by(97)) {
            let mut flipped = whole.clone();
            flipped[at] ^= 0x10;
            for damaged in [&whole[..at], &flipped] {
                fs::write(&path, damaged).unwrap();
                let error = open(&state).unwrap_err();
                assert_eq!(error.path(), Some(path.as_path()));
                assert!(error.to_string().contains("is damaged"), "{error}");
            }
        }
        fs::write(&path, whole).unwrap();
    }
}
