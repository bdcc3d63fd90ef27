//! Files that a signature or a name would take for something else.

use fits::{Basis, Verdict};

use super::puid;
use crate::samples::image::tiff::{big_file, file, gray};
use crate::samples::image::{jpeg, metadata};
use crate::samples::video::asf::Asf;
use crate::support::{assert_finding, assert_sound, codes, examine};

const NOISE: &[u8] = b"\x9C\x01\0\x02\x03\xFE\0\0\x11\x12\x13\x14\0\x80\x81\x82";

fn overwritten(mut bytes: Vec<u8>, old: &[u8], new: &[u8]) -> Vec<u8> {
    let at = bytes
        .windows(old.len())
        .position(|window| window == old)
        .unwrap();
    bytes[at..at + new.len()].copy_from_slice(new);
    bytes
}

#[test]
fn text_that_matches_a_binary_format_is_text() {
    let russian =
        b"\xD1\xFA\xE5\xF8\xFC \xE6\xE5 \xE5\xF9\xB8 \xFD\xF2\xE8\xF5 \xEC\xFF\xE3\xEA\xE8\xF5\n"
            .repeat(400);
    let column = [&b"G"[..], &[b'x'; 186], b"\n"].concat().repeat(30);
    let sentences = [
        "MZ is a prefix.",
        "RIFF on WAVE files",
        "RIFF on AVI files",
        "RIFF on WEBPVP8 files",
        "FORM an AIFF file",
        "GIF89a is a format;",
        "The ftypheic brand",
        "The ftypisom brand, then moov",
        "he brand in its ftypjp2 box",
        "%PDF-1.4 is how it begins, and it ends with %%EOF",
    ];
    for text in sentences
        .map(str::as_bytes)
        .into_iter()
        .chain([&russian[..], &column])
    {
        for name in ["a.txt", "a.notes", "a"] {
            let report = examine(name, text);
            let found = (report.identities().len(), report.identity().format());
            assert_eq!(
                found,
                (1, "Plain text"),
                "{name}: {}",
                text[..9].escape_ascii()
            );
        }
    }
}

#[test]
fn a_tiff_is_a_tiff_whatever_replaces_its_first_two_bytes() {
    for start in [
        b"\x01\x02",
        b"\x03\0",
        b"\x08\x08",
        b"\x60\xEA",
        b"\xC7\x71",
    ] {
        for name in ["a.tif", "a"] {
            let report = examine(name, &overwritten(file(&[gray(64, 48)]), b"II", start));
            assert_eq!(
                report.identity().format(),
                "Tagged Image File Format",
                "{start:?}"
            );
            assert_finding(&report, Verdict::Damaged, "tiff.bad-header");
        }
    }
}

#[test]
fn an_owner_file_is_small() {
    let owner = |len: usize| {
        overwritten(
            [&[6][..], &[0; 53], &[6], &vec![0; len - 55]].concat(),
            b"\0",
            b"Ursula",
        )
    };
    assert_eq!(puid("~$a.doc", &owner(162)).as_deref(), Some("fmt/473"));
    assert_eq!(puid("a.doc", &owner(4096)), None);
}

#[test]
fn only_its_name_makes_a_bigtiff_zoomify() {
    let bytes = big_file(&[gray(64, 48)]);
    assert_eq!(bytes[8], 16, "the first directory follows the header");
    for (name, expected) in [
        ("a.tif", "fmt/1917"),
        ("a", "fmt/1917"),
        ("a.zif", "fmt/898"),
    ] {
        assert_eq!(puid(name, &bytes).as_deref(), Some(expected), "{name}");
    }
}

#[test]
fn a_movie_with_windows_media_audio_is_a_movie() {
    let whole = Asf::default().build();
    assert_eq!(puid("a.wmv", &whole).as_deref(), Some("fmt/133"));
    let report = examine("a.asf", &overwritten(whole, b"WMV2", b"MP43"));
    assert_eq!(
        (report.identities().len(), report.identity().format()),
        (1, "Windows Media Video")
    );
    assert_eq!(report.identity().puid(), Some("fmt/131"));
    assert_sound(&report);
}

#[test]
fn a_jpx_with_an_incomplete_brand_is_not_also_jp2() {
    for ending in [&b""[..], b"\0\0\0\0\0"] {
        let report = examine(
            "a",
            &[b"\0\0\0\x0cjP  \r\n\x87\n\0\0\0\x14ftypjpx", ending].concat(),
        );
        assert_eq!(
            (report.identities().len(), report.identity().format()),
            (1, "JPEG 2000 JPX")
        );
    }
}

#[test]
fn a_page_in_utf_16_has_the_puid_of_its_version() {
    let page =
        "\u{feff}<!DOCTYPE html>\n<html><head><title>a</title></head><body>b</body></html>\n";
    for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        let bytes: Vec<u8> = page.encode_utf16().flat_map(to_bytes).collect();
        assert_eq!(puid("a.html", &bytes).as_deref(), Some("fmt/471"));
        assert_eq!(puid("a", &bytes).as_deref(), Some("fmt/471"));
    }
}

#[test]
fn the_version_of_exif_is_spelled_as_fits_spells_it() {
    let bytes = jpeg::baseline(
        &jpeg::exif(&overwritten(metadata::exif(), b"0232", b"0221")),
        0,
    );
    assert_eq!(puid("a.jpg", &bytes).as_deref(), Some("fmt/645"));
    // Without its end, the file matches no signature, and the version is the parser's.
    for bytes in [&bytes[..], &bytes[..bytes.len() - 2]] {
        assert_eq!(
            examine("a.jpg", bytes)
                .identity()
                .version()
                .value()
                .unwrap(),
            "2.2.1"
        );
    }
}

#[test]
fn bytes_that_say_nothing_are_a_damaged_file_of_the_binary_format_that_the_name_claims() {
    for (name, format) in [
        ("a.jp2", "JPEG 2000 JP2"),
        ("a.docx", "Office Open XML Document"),
        ("a.mov", "Quicktime"),
    ] {
        let report = examine(name, NOISE);
        let identity = report.identity();
        assert_eq!(
            (identity.format(), identity.basis(), identity.puid()),
            (format, Some(Basis::Extension), None)
        );
        assert_eq!(report.verdict(), Verdict::Damaged, "{name}");
    }
    for name in [
        "a.html", "a.xml", "a.svg", "a.txt", "a.rtf", "a.ps", "a.mod", "a",
    ] {
        assert_eq!(
            examine(name, NOISE).identity().format(),
            "Unknown Binary",
            "{name}"
        );
    }
}

#[test]
fn an_extension_that_no_list_has_is_not_a_wrong_name() {
    let library = [&b"\x7FELF\x02\x01\x01"[..], &[0; 64]].concat();
    let artwork = "%!PS-Adobe-3.0 EPSF-3.0\n".to_owned()
        + &"%%Note: none\n".repeat(14)
        + "%AI5_FileFormat 3\n%%EOF\n";
    let is_misnamed = |name, bytes: &[u8]| codes(&examine(name, bytes)).contains(&"file.misnamed");
    for (name, bytes) in [
        ("libz.so", &library[..]),
        ("logo.eps", artwork.as_bytes()),
        ("font.pfa", b"%!PS-Adobe-3.0 Resource-Font\n%%EOF\n"),
        ("main.ts", b"export const a = 1;\n"),
        ("view.ps", b"% A program for Ghostscript\n/show { } def\n"),
        ("photo.old", &jpeg::baseline(&[], 0)),
        ("graph.dot", b"digraph { a -> b }\n"),
    ] {
        assert!(!is_misnamed(name, bytes), "{name}");
    }
    assert!(is_misnamed("a.jpg", &library));
}

#[test]
fn a_page_with_the_document_type_of_xhtml_needs_no_namespace() {
    let page = "<?xml version='1.0'?>\n<!DOCTYPE html PUBLIC '-//W3C//DTD XHTML 1.0 Strict//EN' 'a.dtd'>\n<html/>";
    let report = examine("a.html", page.as_bytes());
    assert_eq!(
        (report.identities().len(), report.identity().puid()),
        (1, Some("fmt/102"))
    );
    assert!(!codes(&report).contains(&"file.misnamed"));
}

#[test]
fn a_table_with_a_letter_at_the_interval_of_video_packets_is_a_table() {
    let table: String = (0..200)
        .map(|row| format!("{row:03},GBR,0000000\n"))
        .collect();
    assert_eq!(table.as_bytes()[4 + 192], b'G');
    for (name, expected) in [
        ("a.csv", "x-fmt/18"),
        ("a.txt", "x-fmt/111"),
        ("a", "x-fmt/111"),
    ] {
        assert_eq!(
            puid(name, table.as_bytes()).as_deref(),
            Some(expected),
            "{name}"
        );
    }
}

#[test]
fn a_text_that_quotes_a_signature_keeps_its_format() {
    const NOTES: &str = "Some notes on the formats that we met.\n";
    for (name, start, quoted, expected) in [
        (
            "a",
            NOTES,
            "http://isds.czechpoint.cz/v20/message",
            "x-fmt/111",
        ),
        ("a.txt", NOTES, r"\documentclass{article}", "x-fmt/111"),
        ("a.txt", NOTES, "<html></html>", "x-fmt/111"),
        ("a.txt", "", "WriteNow was a word processor.", "x-fmt/111"),
        (
            "a.xml",
            "<?xml version='1.0'?><a>",
            r"\section{One}</a>",
            "fmt/101",
        ),
        // Nothing says that these are anything else.
        ("a", NOTES, r"\documentclass{article}", "fmt/280"),
        ("a.tex", NOTES, r"\documentclass{article}", "fmt/280"),
    ] {
        let text = format!("{start}{quoted}");
        assert_eq!(
            puid(name, text.as_bytes()).as_deref(),
            Some(expected),
            "{name}: {text}"
        );
    }
}
