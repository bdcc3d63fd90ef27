//! `--members`.

use std::fs;

use fits::FitsOutput;
use serde_json::Value as Json;

use super::{Desk, records};
use crate::samples::container::archives::{gzip, tar};
use crate::samples::container::zip::{Writer, zip};
use crate::samples::container::{iso9660, seven_zip, web};
use crate::samples::mail;

const TEXT: &[u8] = b"abc\n";
const TEXT_MD5: &str = "0bee89b07a248e27c83fc3d5951213c1";
const BROKEN: &[u8] = b"<?xml version=\"1.0\"?><a><b></a>";

fn name(record: &Json) -> &str {
    let path = record["path"].as_str().unwrap();
    let (archive, _) = path.split_once('#').unwrap_or((path, ""));
    &path[archive.rfind(std::path::MAIN_SEPARATOR).unwrap() + 1..]
}

fn verdicts(records: &[Json]) -> Vec<String> {
    let line = |record: &Json| format!("{} {}", name(record), record["verdict"].as_str().unwrap());
    records.iter().map(line).collect()
}

fn listed(name: &str, bytes: &[u8], options: &str) -> Vec<Json> {
    let desk = Desk::with(&[]);
    desk.put(name, bytes);
    records(&desk.ok(&format!("{name} -z --format jsonl {options}")))
}

fn with_changed(mut archive: Vec<u8>, text: &[u8]) -> Vec<u8> {
    let at = memchr::memmem::find(&archive, text).unwrap();
    archive[at] ^= 1;
    archive
}

fn nested() -> Vec<u8> {
    let inner = gzip("", &tar(&[("d/b.txt", TEXT)]));
    zip(&[
        ("bad.xml", BROKEN),
        ("in.tgz", &inner),
        ("../../a.txt", TEXT),
    ])
}

#[test]
fn members_follow_their_archive_whose_verdict_they_change_only_under_deep() {
    let records = listed("a.zip", &nested(), "");
    let expected = [
        "a.zip sound",
        "a.zip#bad.xml damaged",
        "a.zip#in.tgz sound",
        "a.zip#in.tgz#d/b.txt sound",
        "a.zip#../../a.txt sound",
    ];
    assert_eq!(verdicts(&records), expected);
    assert_eq!(records[3]["checksums"]["md5"], TEXT_MD5);
    assert_eq!(
        listed("a.zip", &nested(), "--deep")[0]["verdict"],
        "damaged"
    );
    let unchecked = listed("a.zip", &nested(), "--no-validate");
    assert_eq!(unchecked[3]["checksums"]["md5"], TEXT_MD5);
    assert_eq!(unchecked[3]["verdict"], "not checked");
}

#[test]
fn every_kind_of_archive_lists_its_members() {
    let files = [("a.txt", TEXT)];
    let message = mail::with_attachment("a.txt", TEXT);
    let stored = seven_zip::Writer {
        stored: true,
        ..Default::default()
    };
    for (archive, bytes, member) in [
        ("a.tar", tar(&files), "a.txt"),
        ("a.gz", gzip("a.txt", TEXT), "a.txt"),
        (
            "a.iso",
            iso9660::image(iso9660::Names::Joliet, &files),
            "box/a.txt",
        ),
        (
            "a.warc",
            web::sealed("resource", web::TARGET, TEXT),
            "http://example.org/page.txt",
        ),
        (
            "a.mbox",
            mail::mbox(&[&message, &message]).into(),
            "message 2.eml#a.txt",
        ),
        ("a.7z", stored.write(&files), "a.txt"),
    ] {
        if archive == "a.7z" && !cfg!(feature = "archives") {
            continue;
        }
        let last = listed(archive, &bytes, "").pop().unwrap();
        assert_eq!(name(&last), format!("{archive}#{member}"));
        assert_eq!(last["checksums"]["md5"], TEXT_MD5, "{archive}");
    }
}

#[test]
fn a_member_that_cannot_be_read_as_it_was_packed_says_why() {
    let files = [("a.txt", TEXT)];
    let stored = Writer {
        stored: true,
        ..Writer::default()
    };
    let encrypted = Writer {
        encrypted: true,
        ..Writer::default()
    };
    let stored_7z = seven_zip::Writer {
        stored: true,
        ..Default::default()
    };
    let warc = web::sealed("resource", web::TARGET, TEXT);
    for (archive, bytes, verdict, why) in [
        ("a.zip", encrypted.write(&files), "not checked", "encrypted"),
        (
            "a.zip",
            with_changed(stored.write(&files), TEXT),
            "damaged",
            "has changed",
        ),
        (
            "a.7z",
            with_changed(stored_7z.write(&files), TEXT),
            "damaged",
            "has changed",
        ),
        ("a.warc", with_changed(warc, TEXT), "damaged", "has changed"),
        (
            "a.tar",
            tar(&files)[..514].to_vec(),
            "damaged",
            "2 of its 4 bytes",
        ),
    ] {
        if archive == "a.7z" && !cfg!(feature = "archives") {
            continue;
        }
        let member = &listed(archive, &bytes, "")[1];
        assert_eq!(member["verdict"], verdict, "{archive}");
        assert!(member["findings"].to_string().contains(why), "{member}");
        assert_eq!(member["checksums"]["md5"], Json::Null);
    }
}

#[test]
fn a_record_stands_for_the_members_beyond_a_limit() {
    let records = listed("a.zip", &nested(), "--limit part_depth=1");
    assert_eq!(name(&records[3]), "a.zip#in.tgz#(further members)");
    assert_eq!(records[3]["findings"][0]["code"], "file.limit");
    assert_eq!(records.len(), 5);

    let inner = gzip("zeros", &[0; 100_000]);
    let files = [("a.gz", &inner[..]), ("b.gz", &inner), ("c.gz", &inner)];
    let limits = "--limit inflated_bytes=250000 --limit inflation_ratio=0";
    let records = listed("a.tar", &tar(&files), limits);
    assert_eq!(name(records.last().unwrap()), "a.tar#(further members)");
}

#[test]
fn reports_in_a_folder_are_numbered_and_do_not_outlast_their_members() {
    let desk = Desk::with(&[]);
    desk.put("a.zip", nested());
    desk.ok("a.zip -z -o out --summary page.html");
    assert_eq!(desk.list("."), ["a.zip", "out", "page.html"]);
    assert_eq!(
        desk.list("out"),
        ["a.zip.fits.xml", "a.zip.fits.xml.members"]
    );
    let last = desk.read("out/a.zip.fits.xml.members/000004.fits.xml");
    let report = FitsOutput::from_xml(&last).unwrap();
    assert!(
        report
            .file_info()
            .file_path
            .value()
            .unwrap()
            .ends_with("a.zip#../../a.txt")
    );
    assert!(desk.read("page.html").contains("a.zip#bad.xml"));

    desk.put("a.zip", zip(&[("a.txt", TEXT)]));
    desk.ok("a.zip -z -o out");
    assert_eq!(desk.list("out/a.zip.fits.xml.members"), ["000001.fits.xml"]);
    let array: Vec<Json> = serde_json::from_str(&desk.ok("a.zip -z --format json")).unwrap();
    assert_eq!(array.len(), 2);
}

#[test]
fn resuming_keeps_the_members_only_if_all_are_there() {
    use fits::batch::{Batch, Format};
    for (format, output) in [
        (Format::Csv, "o.csv"),
        (Format::JsonLines, "o.jsonl"),
        (Format::Xml, "o"),
    ] {
        let desk = Desk::with(&[]);
        desk.put("in/a.zip", nested());
        let run = |members| {
            let batch = Batch::new(&crate::support::FITS)
                .input(desk.path("in"))
                .members(members);
            let batch = batch.format(format).output(desk.path(output)).resume(true);
            let totals = batch.run(|_| {}).unwrap();
            [
                totals.files,
                totals.members,
                totals.damaged,
                totals.unchanged,
            ]
        };
        assert_eq!(run(false), [1, 0, 0, 0]);
        assert_eq!(run(true), [5, 4, 1, 0]);
        assert_eq!(run(true), [5, 4, 1, 5], "{output}");
        if format == Format::Xml {
            fs::remove_file(desk.path("o/a.zip.fits.xml.members/000004.fits.xml")).unwrap();
        } else {
            let whole = desk.read(output);
            desk.put(output, &whole[..whole.len() - 10]);
        }
        assert_eq!(run(true), [5, 4, 1, 0]);
        assert_eq!(run(false), [1, 0, 0, 0]);
    }
}
