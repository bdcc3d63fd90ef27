//! Signature files given at run time.

use fits::{Builder, Error, Fits};

use super::{matched, note};
use crate::samples::container::ole2::compound_file;
use crate::samples::container::zip::zip;

pub const SIGNATURES: &str = include_str!("../stored/state-1/registry/signatures.xml");

pub const CONTAINERS: &str = include_str!("../stored/state-1/registry/containers.xml");

fn load(signatures: impl AsRef<[u8]>, containers: &str) -> Result<Fits, Error> {
    let folder = tempfile::tempdir().unwrap();
    let [first, second] = ["signatures.xml", "containers.xml"].map(|name| folder.path().join(name));
    std::fs::write(&first, signatures).unwrap();
    std::fs::write(&second, containers).unwrap();
    Builder::default()
        .signatures(first)
        .container_signatures(second)
        .build()
}

#[test]
fn a_loaded_registry_replaces_the_built_in_one() {
    let fits = load(SIGNATURES, CONTAINERS).unwrap();
    let report = fits
        .examine_bytes("a.ldg", b"\0\x02\x02\0LEDG\x007")
        .unwrap();
    let identity = report.identity();
    assert_eq!(
        (identity.format(), identity.mime_type()),
        ("Ledger", "application/x-ledger")
    );
    assert_eq!(
        (identity.puid(), identity.evidence()),
        (Some("dev/1"), Some("bytes 1-9"))
    );
    assert_eq!(crate::support::codes(&report), ["file.no-validator"]);
    assert_eq!(
        note(&report).get("signatures"),
        Some("DROID signature file V900")
    );
    assert_eq!(
        note(&report).get("containerSignatures"),
        Some("DROID container signature file 77")
    );

    let cases: [(&[u8], &[&str]); 7] = [
        (b"\0\0\x01\0LEDG7", &["dev/1"]),
        (b"\0\0\0\x01\0LEDG7", &[]),
        (b"\0\x01\0LEDG---7", &[]),
        (b"\0\x01\0LEDG7 SUM...END\n", &["dev/2"]),
        (b"\0\x01\0LEDG7 SUM.END\n", &["dev/1"]),
        (b"\0\x01\0LEDG7 SUM...END\n\n", &["dev/1"]),
        (b"GIF89a\0\0;", &[]),
    ];
    for (bytes, expected) in cases {
        assert_eq!(
            matched(&fits.examine_bytes("a", bytes).unwrap()),
            expected,
            "{}",
            bytes.escape_ascii()
        );
    }
}

#[test]
fn the_extension_breaks_a_tie_and_new_versions_get_our_names() {
    let fits = load(SIGNATURES, CONTAINERS).unwrap();
    let report = fits.examine_bytes("a.pdf", b"\0TWIN").unwrap();
    assert_eq!(matched(&report), ["dev/4", "dev/3"]);
    assert_eq!(
        (report.identities().len(), report.identity().format()),
        (1, "PDF/A")
    );
    assert_eq!(
        fits.examine_bytes("a", b"\0TWIN")
            .unwrap()
            .identity()
            .puid(),
        Some("dev/3")
    );
}

#[test]
fn loaded_container_rules_apply() {
    let fits = load(SIGNATURES, CONTAINERS).unwrap();
    let totals = |end: &[u8]| compound_file(&[("\x05Totals", &[&[9; 5000], end].concat())]);
    let cases: [(Vec<u8>, &[&str]); 4] = [
        (zip(&[("book/2.1/", b"")]), &["dev/1"]),
        (zip(&[("book/2.2/", b"")]), &[]),
        (totals(b"v7\x01.."), &["dev/2"]),
        (totals(b"v8\x01.."), &[]),
    ];
    for (bytes, expected) in cases {
        assert_eq!(matched(&fits.examine_bytes("a", &bytes).unwrap()), expected);
    }
}

#[test]
fn a_file_saved_as_utf_16_with_windows_line_breaks_is_the_same() {
    let text = format!("\u{feff}{}", SIGNATURES.replace('\n', "\r\n"));
    let fits = load(
        text.encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>(),
        CONTAINERS,
    )
    .unwrap();
    assert_eq!(
        matched(&fits.examine_bytes("a", b"\0\x01\0LEDG7").unwrap()),
        ["dev/1"]
    );
}

#[track_caller]
fn assert_refused(loaded: Result<Fits, Error>, file: &str, line: u64, cause: &str) {
    let error = loaded.unwrap_err();
    let named = error.path().is_some_and(|path| path.ends_with(file));
    assert!(
        named && error.line() == Some(line) && error.to_string().contains(cause),
        "{error}"
    );
}

#[test]
fn a_broken_file_is_refused_with_its_line() {
    for (old, new, line, cause) in [
        ("[30:39]", "[39:30]", 8, "out of order"),
        (">0202<", ">020<", 7, "odd number"),
        ("454E44", "45ZZ", 13, "unexpected Z"),
        ("00 'TWIN'", "00 {9-2} 00", 16, "impossible gap"),
        ("00 'TWIN'", "*", 16, "0 fragments"),
        (
            "SubSeqMinOffset=\"2\"",
            "SubSeqMinOffset=\"two\"",
            14,
            "whole number",
        ),
        ("EOFoffset", "IndirectBOFoffset", 12, "Reference"),
        (
            "<InternalSignatureID>2",
            "<InternalSignatureID>8",
            22,
            "no InternalSignature",
        ),
        (" PUID=\"dev/3\"", "", 23, "no PUID"),
        (
            "</FileFormatCollection>",
            "</Formats>",
            26,
            "not well-formed",
        ),
    ] {
        assert_refused(
            load(SIGNATURES.replace(old, new), CONTAINERS),
            "signatures.xml",
            line,
            cause,
        );
    }
    for (old, new, line, cause) in [
        ("\"ZIP\"", "\"RAR\"", 3, "ZIP or OLE2"),
        (
            "signatureId=\"2\"",
            "signatureId=\"5\"",
            12,
            "no ContainerSignature",
        ),
    ] {
        assert_refused(
            load(SIGNATURES, &CONTAINERS.replace(old, new)),
            "containers.xml",
            line,
            cause,
        );
    }
}

#[test]
fn the_wrong_kind_of_file_is_named_as_such() {
    assert_refused(
        load(CONTAINERS, CONTAINERS),
        "signatures.xml",
        1,
        "this is a container signature file",
    );
    assert_refused(
        load(SIGNATURES, SIGNATURES),
        "containers.xml",
        2,
        "this is a DROID signature file",
    );
    assert_refused(
        load("<fits/>", CONTAINERS),
        "signatures.xml",
        1,
        "root element is fits",
    );
}

#[test]
fn a_signature_cannot_be_multiplied_without_bound() {
    let padded = format!("<!--{}--><Files><File><Path>book", " ".repeat(1 << 20));
    let mapping = r#"<FileFormatMapping signatureId="1" Puid="dev/1"/>"#;
    let containers = CONTAINERS
        .replace("<Files><File><Path>book", &padded)
        .replace(mapping, &mapping.repeat(100));
    assert_refused(
        load(SIGNATURES, &containers),
        "containers.xml",
        3,
        "too many formats",
    );
}
