//! The built-in registry, the extension and magic bytes.

use fits::{Basis, Status};

use super::{matched, note, puid};
use crate::samples;
use crate::support::{codes, examine};

const JFIF: &[u8] = b"\xFF\xD8\xFF\xE0\0\x10JFIF\0\x01\x01\0\0\x01\0\x01\0\0\xFF\xD9";
const NOISE: &[u8] = b"\x9C\x01\0\x02\x03\xFE\0\0\x11\x12\x13\x14\0\x80\x81\x82";

#[test]
fn a_match_gives_the_puid_the_version_and_the_evidence() {
    let report = examine("photo.jpg", JFIF);
    let identity = report.identity();
    assert_eq!(
        (identity.format(), identity.mime_type()),
        ("JPEG File Interchange Format", "image/jpeg")
    );
    assert_eq!(
        (
            identity.puid(),
            identity.version().value().unwrap().as_str()
        ),
        (Some("fmt/43"), "1.01")
    );
    assert_eq!(
        (identity.basis(), identity.evidence()),
        (Some(Basis::Signature), Some("bytes 0-13, 20-21"))
    );
    assert_eq!(
        matched(&report),
        ["fmt/43"],
        "the raw JPEG stream is outranked"
    );
    assert!(note(&report).get("signatures").unwrap().contains("V119"));
}

#[test]
fn signatures_of_every_shape_match() {
    let at = |offset: usize, bytes: &[u8]| [&vec![0; offset], bytes].concat();
    let cases = [
        ("fixed offset", at(128, b"DICM"), "fmt/574"),
        (
            "end of file only",
            [NOISE, b"TRUEVISION-XFILE.\0"].concat(),
            "fmt/402",
        ),
        (
            "range of offsets",
            at(33_000, b"CD001\0\0\xFFCD001"),
            "fmt/468",
        ),
        (
            "bit mask",
            at(1024, b"BD\0\0\0\0\0\0\0\0\0\0\0\0\0\x03\0\0\0\0\0\0\x02\0"),
            "fmt/1105",
        ),
        ("corrected", b"\0\0MMXPR3\0\x53\0".to_vec(), "fmt/2007"),
        (
            "beside the corrected",
            b"\0\0MMXPR3\0\x52\0".to_vec(),
            "fmt/2006",
        ),
        (
            "supplement",
            b"\0\0\0\x14ftypM4A \0\0\0\0isom\0\0\0\x08moov".to_vec(),
            "fmt/2094",
        ),
    ];
    for (shape, bytes, expected) in cases {
        assert_eq!(matched(&examine("file", &bytes)), [expected], "{shape}");
    }
}

#[test]
fn a_stray_signature_inside_a_cut_image_does_not_rename_it() {
    let stray = [&NOISE.repeat(4)[..], b"<fo:root"].concat();
    assert_eq!(matched(&examine("file", &stray)), ["fmt/1241"]);
    assert!(matched(&examine("file", &[&JFIF[..20], &stray].concat())).is_empty());
}

#[test]
fn an_image_cut_in_its_header_is_not_just_riff() {
    let report = examine("file", b"RIFF\x24\0\0\0WEBPVP8");
    assert_eq!(matched(&report), ["fmt/1886"]);
    assert_eq!(
        (report.identity().format(), report.identity().puid()),
        ("WebP", Some("fmt/1886"))
    );
}

#[test]
fn every_sample_has_one_identity() {
    for (name, bytes) in samples::all() {
        let report = examine(name, &bytes);
        assert_eq!(
            report.identities().len(),
            1,
            "{name}: {:#?}",
            report.identities()
        );
        assert!(!codes(&report).contains(&"file.misnamed"), "{name}");
    }
}

#[test]
fn content_decides_and_a_wrong_name_gets_a_message() {
    let report = examine("scan.jp2", JFIF);
    assert_eq!(report.identity().puid(), Some("fmt/43"));
    assert!(codes(&report).contains(&"file.misnamed"));
    assert!(!codes(&examine("scan.JPE", JFIF)).contains(&"file.misnamed"));
}

#[test]
fn the_extension_counts_only_for_a_format_without_a_signature() {
    let report = examine("queries.oqy", NOISE);
    assert_eq!(
        (report.identity().puid(), report.identity().basis()),
        (Some("x-fmt/74"), Some(Basis::Extension))
    );
    assert_eq!(puid("queries.oqy", JFIF).as_deref(), Some("fmt/43"));
    for name in [
        "a.bin", "a.dat", "a.txt", "a.csv", "a.docx", "a.vsdx", "a.swf", "a.doc", "a",
    ] {
        assert_eq!(puid(name, NOISE), None, "{name}");
    }
}

#[test]
fn an_empty_file_is_empty_whatever_its_name() {
    for name in ["a.doc", "a.txt", "a.tif", "a.oqy"] {
        let report = examine(name, b"");
        let identity = report.identity();
        assert_eq!(
            (identity.format(), identity.mime_type(), identity.puid()),
            ("empty", "inode/x-empty", None)
        );
    }
}

#[test]
fn text_that_begins_like_a_binary_format_is_text() {
    for text in [
        "BMW makes cars.\n",
        "MZ made motorcycles.\n",
        "ID3 is a kind of tag.\n",
        "It begins with %PDF.\n",
    ] {
        let report = examine("note", text.repeat(20).as_bytes());
        assert_eq!(
            (report.identities().len(), report.identity().format()),
            (1, "Plain text"),
            "{text}"
        );
    }
}

#[test]
fn weak_magic_needs_the_header_behind_it() {
    for magic in [&b"BM"[..], b"ID3", b"\xFF\xFB", b"\0\0\x01\0"] {
        let report = examine("file", &[magic, &NOISE.repeat(8)].concat());
        assert_eq!(
            report.identification_status(),
            Status::Unknown,
            "{:?}",
            report.identities()
        );
    }
}

#[test]
fn magic_names_what_the_registry_lacks() {
    let report = examine("file", &[b"\x28\xB5\x2F\xFD", NOISE].concat());
    let identity = report.identity();
    assert_eq!(
        (identity.mime_type(), identity.basis()),
        ("application/zstd", Some(Basis::Magic))
    );
}

#[test]
fn a_binary_that_holds_tags_is_not_html() {
    let bytes = [NOISE, b"<a href=x><b>", NOISE, b"<p><body>", NOISE].concat();
    for name in ["blob", "blob.html", "blob.dat"] {
        assert_eq!(
            examine(name, &bytes).identification_status(),
            Status::Unknown,
            "{name}"
        );
    }
}

#[test]
fn a_registry_format_refines_what_a_parser_found() {
    let book = b"<?xml version=\"1.0\"?>\n<FictionBook xmlns=\"http://www.gribuser.ru/xml/fictionbook/2.0\"/>";
    let report = examine("novel.fb2", book);
    assert_eq!(
        (report.identities().len(), report.identity().puid()),
        (1, Some("fmt/2106"))
    );
    assert_eq!(
        report.identity().mime_type(),
        "text/xml",
        "the registry has none, so it is that of XML"
    );
    assert_eq!(report.file_status().well_formed.value(), Some(&true));
}

#[test]
fn formats_that_overlap_do_not_conflict() {
    let xhtml = "<!DOCTYPE html>\n<html xmlns='http://www.w3.org/1999/xhtml'><head><title>a</title></head><body/></html>";
    let artwork = "%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 9 9\n".to_owned()
        + &"%%Note: none\n".repeat(12)
        + "%AI5_FileFormat 3\n%%EOF\n";
    for (name, text, format) in [
        (
            "page.xhtml",
            format!("<?xml version='1.0' encoding='UTF-8'?>{xhtml}"),
            "Extensible Hypertext Markup Language",
        ),
        ("logo.ai", artwork, "Adobe Illustrator"),
    ] {
        let report = examine(name, text.as_bytes());
        assert_eq!(
            (report.identities().len(), report.identity().format()),
            (1, format)
        );
        assert!(report.identity().puid().is_some(), "{name}");
    }
}

#[test]
fn the_supplement_finds_what_the_registry_misses() {
    let cases: [(&[u8], &str); 3] = [
        (br"{\rtf1 \ansi Hello}", "fmt/45"),
        (br"{\rtf1\adeflang1025\ansi\ansicpg1252 Hello}", "fmt/50"),
        (
            b"id=ImageMagick\ncolumns=1 rows=1\n\x0C\n:\x1A\0\0\0",
            "fmt/930",
        ),
    ];
    for (bytes, expected) in cases {
        assert_eq!(puid("file", bytes).as_deref(), Some(expected));
    }
}
