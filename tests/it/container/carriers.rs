//! A compressed file and its content are two layers: both are named, and both are judged.

use fits::Depth;

use super::samples::archives::{gzip, tar};
use super::samples::{FILES, web, zip};
use super::*;
use crate::support::{assert_sound, codes};

type Compress = fn(&[u8]) -> Vec<u8>;

const COMPRESSORS: &[(&str, Compress)] = &[
    ("GZIP Format", |data| gzip("", data)),
    #[cfg(feature = "archives")]
    ("BZIP2 Compressed Archive", samples::compressed::bzip2),
    #[cfg(feature = "archives")]
    ("XZ File Format", samples::compressed::xz),
    #[cfg(feature = "archives")]
    ("Zstandard Compressed Data", samples::compressed::zstd),
];

#[test]
fn both_layers_are_named() {
    let contents = [
        ("Tape Archive Format", tar(&FILES), &SAMPLE_ENTRIES[..]),
        ("WARC", web::crawl().concat(), &[("Plain text", 1)]),
        (
            "Internet Archive",
            web::arc().concat(),
            &[("Plain text", 1)],
        ),
        ("ZIP Format", zip::zip(&FILES), &[("ZIP Format", 1)]),
    ];
    for (carrier, compress) in COMPRESSORS {
        for (content, bytes, members) in &contents {
            let (first, second) = bytes.split_at(100);
            for file in [
                compress(bytes),
                [compress(first), compress(second)].concat(),
            ] {
                let report = examine("a", &file);
                assert_sound(&report);
                assert_eq!(report.identity().format(), *carrier);
                assert_eq!(report.depth(), Some(Depth::Checksums));
                assert_eq!(entries(&report), *members);
                assert!(
                    report
                        .to_xml()
                        .contains(&format!("<content format=\"{content}\""))
                );
            }
        }
    }
}

#[test]
fn damaged_content_is_damage_by_default() {
    let (archive, crawl) = (tar(&FILES), web::crawl().concat());
    for (_, compress) in COMPRESSORS {
        assert_damaged("a", &compress(&archive[..1536]), "tar.cut");
        assert_damaged("a", &compress(&crawl[..crawl.len() - 9]), "warc.cut");
        for content in [&cut_picture()[..], b"<?xml version='1.0'?><a><b></a>"] {
            assert_eq!(examine("a", &compress(content)).verdict(), Verdict::Damaged);
            let twice = compress(&compress(content));
            assert_eq!(examine("a", &twice).verdict(), Verdict::Damaged);
        }
    }
}

#[test]
fn content_without_a_validator_leaves_the_checksums() {
    for (_, compress) in COMPRESSORS {
        let report = examine("a", &compress(b"\x9C\x01\0\x02\x03\xFE\0\0\x11\x12"));
        assert_eq!(report.depth(), Some(Depth::Checksums));
        assert_sound(&examine("a", &compress(b"")));
        assert_eq!(
            examine("a", &compress(FILES[1].1)).depth(),
            Some(Depth::Decoded)
        );
    }
}

#[test]
fn a_sound_carrier_does_not_vouch_for_content_that_cannot_be_checked() {
    let writer = zip::Writer {
        encrypted: true,
        ..Default::default()
    };
    let report = examine("a.gz", &gzip("", &writer.write(&FILES)));
    assert_finding(&report, Verdict::NotChecked, "file.encrypted");
}

#[test]
fn only_content_that_can_be_validated_and_is_not_too_large_is_kept() {
    let picture = cut_picture();
    let under = |limit: usize, content: &[u8]| {
        examine_under(
            &[("content_bytes", limit as u64)],
            "a.gz",
            &gzip("", content),
        )
    };
    assert_eq!(under(picture.len(), &picture).verdict(), Verdict::Damaged);
    let report = under(picture.len() - 1, &picture);
    assert_finding(&report, Verdict::Sound, "file.part-not-checked");
    assert_eq!(report.depth(), Some(Depth::Checksums));
    assert_states(&report, &[("originalSize", &picture.len().to_string())]);
    for streamed in [
        b"\x9C\x01\0\x02\x03\xFE".repeat(9),
        web::crawl().concat(),
        tar(&FILES),
    ] {
        assert_eq!(codes(&under(10, &streamed)), [""; 0]);
    }
}
