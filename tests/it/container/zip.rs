use fits::Verdict;

use super::samples::FILES;
use super::samples::zip::{Writer, zip};
use super::*;
use crate::support::{assert_sound, codes};

const CENTRAL: &[u8] = b"PK\x01\x02";
const TEXT: [(&str, &[u8]); 1] = [FILES[1]];

#[test]
fn counts_the_files_by_format_however_they_were_written() {
    for options in 0..8 {
        let writer = Writer {
            stored: options & 1 != 0,
            descriptors: options & 2 != 0,
            zip64: options & 4 != 0,
            ..Writer::default()
        };
        let report = examine("a.zip", &writer.write(&FILES));
        assert_sound(&report);
        assert_eq!(entries(&report), SAMPLE_ENTRIES);
        assert_states(
            &report,
            &[
                ("originalSize", "107"),
                (
                    "compressionMethod",
                    if writer.stored { "stored" } else { "deflate" },
                ),
            ],
        );
    }
    assert_sound(&examine("empty.zip", &zip(&[])));
}

#[test]
fn identifies_a_large_entry_by_both_its_ends() {
    let document = crate::samples::document::packages::docx();
    let filler = vec![b'x'; 6 << 20];
    let mut parts = vec![("filler", &filler[..])];
    parts.extend(
        document
            .iter()
            .map(|(name, text)| (name.as_str(), text.as_bytes())),
    );
    let document = Writer {
        stored: true,
        ..Writer::default()
    }
    .write(&parts);
    let report = examine("a.zip", &zip(&[("document", &document), ("text", &filler)]));
    assert_sound(&report);
    assert_eq!(
        entries(&report),
        [("Office Open XML Document", 1), ("Plain text", 1)]
    );
}

#[test]
fn finds_changed_content_and_headers() {
    let (stored, deflated) = (
        Writer {
            stored: true,
            ..Writer::default()
        }
        .write(&TEXT),
        zip(&TEXT),
    );
    let (data, central) = (30 + TEXT[0].0.len(), find(&deflated, CENTRAL));
    assert_damaged("a.zip", &changed(&stored, data, b"t"), "zip.wrong-crc");
    assert_damaged("a.zip", &changed(&deflated, data, &[0b111]), "zip.bad-data");
    assert_damaged(
        "a.zip",
        &changed(&deflated, 30, b"N"),
        "zip.headers-disagree",
    );
    assert_damaged(
        "a.zip",
        &changed(&deflated, 14, b"crc!"),
        "zip.headers-disagree",
    );
    assert_damaged(
        "a.zip",
        &changed(&deflated, 0, b"XX"),
        "zip.bad-local-header",
    );
    assert_damaged(
        "a.zip",
        &changed(&deflated, central, b"XX"),
        "zip.bad-directory",
    );
    assert_damaged(
        "a.zip",
        &changed(&deflated, deflated.len() - 12, &[2]),
        "zip.wrong-count",
    );
    assert_damaged(
        "a.zip",
        &changed(&deflated, deflated.len() - 2, &[9]),
        "zip.comment-cut",
    );
    let (start, end) = deflated.split_at(deflated.len() - 22);
    assert_damaged("a.zip", &[start, b"stray", end].concat(), "zip.gap");
    for size in [5, 200] {
        assert_damaged(
            "a.zip",
            &changed(&changed(&deflated, 22, &[size]), central + 24, &[size]),
            "zip.wrong-size",
        );
    }
}

#[test]
fn a_cut_archive_keeps_the_entries_that_are_left() {
    for descriptors in [false, true] {
        let whole = Writer {
            descriptors,
            ..Writer::default()
        }
        .write(&FILES);
        let report = assert_damaged(
            "a.zip",
            &whole[..find(&whole, CENTRAL) + 10],
            "zip.no-directory",
        );
        assert_eq!(entries(&report), SAMPLE_ENTRIES);
        let report = assert_damaged(
            "a.zip",
            &whole[..find(&whole, b"letter.rtf") - 55],
            "zip.entry-cut",
        );
        assert_eq!(
            report.container().unwrap().entries.value().unwrap().total,
            2
        );
    }
}

#[test]
fn the_directory_of_an_inner_archive_does_not_make_a_cut_file_whole() {
    let whole = Writer {
        stored: true,
        ..Writer::default()
    }
    .write(&[("inner.zip", &zip(&TEXT)), FILES[2]]);
    assert_damaged(
        "a.zip",
        &whole[..find(&whole, b"PK\x05\x06") + 22],
        "zip.bad-directory",
    );
}

#[test]
fn tolerates_data_before_and_after() {
    for zip64 in [false, true] {
        let archive = Writer {
            zip64,
            ..Writer::default()
        }
        .write(&FILES);
        let report = examine("a.zip", &[&b"\x01\x02\0\xFE stub"[..], &archive].concat());
        assert_finding(&report, Verdict::Sound, "zip.prefixed");
        assert_eq!(entries(&report), SAMPLE_ENTRIES);
        assert_finding(
            &examine("a.zip", &[&archive[..], &[0; 9]].concat()),
            Verdict::Sound,
            "zip.trailing-data",
        );
    }
    assert_finding(
        &examine("a.zip", &zip(&[("../a.txt", b"Text")])),
        Verdict::Sound,
        "zip.unsafe-path",
    );
}

#[test]
fn what_cannot_be_unpacked_is_not_checked() {
    let report = examine(
        "a.zip",
        &Writer {
            encrypted: true,
            ..Writer::default()
        }
        .write(&TEXT),
    );
    assert_finding(&report, Verdict::NotChecked, "file.encrypted");
    assert_states(&report, &[("inhibitorType", "Password protection")]);
    assert_eq!(entries(&report), [("Unknown", 1)]);
    let report = examine(
        "a.zip",
        &Writer {
            method: Some(98),
            ..Writer::default()
        }
        .write(&TEXT),
    );
    assert_finding(&report, Verdict::NotChecked, "file.unsupported");
    assert_states(&report, &[("compressionMethod", "ppmd")]);
    let last_part = changed(&zip(&TEXT), zip(&TEXT).len() - 18, &[1]);
    assert_finding(
        &examine("a.zip", &last_part),
        Verdict::NotChecked,
        "file.unsupported",
    );
}

#[test]
fn bombs_are_not_unpacked() {
    let report = examine_with_little_inflation("a.zip", &zip(&[("zeros", &[0; 200_000])]));
    assert_eq!(
        (report.verdict(), codes(&report)),
        (Verdict::NotChecked, vec!["file.limit"])
    );
    assert_states(&report, &[("originalSize", "200000")]);

    let twice = zip(&[TEXT[0], TEXT[0]]);
    let second = memchr::memmem::rfind(&twice, CENTRAL).unwrap();
    let report = assert_damaged(
        "a.zip",
        &changed(&twice, second + 42, &[0; 4]),
        "zip.overlap",
    );
    assert_eq!(entries(&report), [("Unknown", 2)]);
}

#[test]
fn the_descriptor_after_an_entry_must_agree_with_the_directory() {
    for zip64 in [false, true] {
        let file = Writer {
            descriptors: true,
            zip64,
            ..Writer::default()
        }
        .write(&TEXT);
        let (crc, width) = (find(&file, b"PK\x07\x08") + 4, if zip64 { 8 } else { 4 });
        for field in [crc, crc + 4, crc + 4 + width] {
            let wrong = changed(&file, field, &[!file[field]]);
            let report = assert_damaged("a.zip", &wrong, "zip.wrong-descriptor");
            assert_eq!(report.impact(), Some(fits::Impact::Rule));
        }
    }
    let only_promised = changed(&zip(&TEXT), 6, &[8]);
    assert_finding(
        &examine("a.zip", &only_promised),
        Verdict::Sound,
        "zip.no-descriptor",
    );
}

#[test]
fn the_two_names_of_an_entry_must_agree_beyond_ascii() {
    let file = zip(&[("中国/a", b"Text")]);
    let other_name = changed(&file, 30, "日本".as_bytes());
    assert_damaged("a.zip", &other_name, "zip.headers-disagree");
    assert_sound(&examine("a.zip", &changed(&file, 36, b"\\")));
    let by_pkzip = changed(&other_name, find(&file, CENTRAL) + 4, &[25, 0]);
    assert_sound(&examine("a.zip", &by_pkzip));
}

#[test]
fn finds_a_directory_that_contradicts_itself() {
    let (file, wide) = (
        zip(&TEXT),
        Writer {
            zip64: true,
            ..Writer::default()
        }
        .write(&TEXT),
    );
    let (end, wide_end) = (file.len() - 22, wide.len() - 22);
    for wrong in [
        changed(&file, end + 6, &[1]),
        changed(&file, end + 8, &[2]),
        changed(&wide, wide_end + 10, &[2, 0]),
        changed(&wide, wide_end + 16, &[2, 0, 0, 0]),
    ] {
        assert_damaged("a.zip", &wrong, "zip.end-disagrees");
    }
    let (central, name_len) = (find(&file, CENTRAL), TEXT[0].0.len());
    let latin_1 = changed(&changed(&file, 30, b"\xE9"), central + 46, b"\xE9");
    assert_sound(&examine("a.zip", &latin_1));
    for wrong in [
        changed(&file, central + 6, &[84]),
        changed(&latin_1, central + 9, &[8]),
        changed(&wide, find(&wide, CENTRAL) + 46 + name_len + 2, &[25]),
    ] {
        assert_damaged("a.zip", &wrong, "zip.bad-field");
    }
}
