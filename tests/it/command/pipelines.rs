//! The formats of DROID, Siegfried and Archivematica.

use std::collections::HashMap;
use std::time::{Duration, UNIX_EPOCH};

use super::triage::collection;
use super::{Desk, records};

/// The cells of some columns, joined by `|`, for each row.
fn columns(table: &str, names: &str) -> Vec<String> {
    let rows = csv::Reader::from_reader(table.as_bytes()).into_deserialize();
    rows.map(|row| {
        let row: HashMap<String, String> = row.unwrap();
        let cells: Vec<_> = names.split(' ').map(|name| row[name].as_str()).collect();
        cells.join("|")
    })
    .collect()
}

fn dated() -> Desk {
    let desk = collection();
    let file = std::fs::File::options()
        .write(true)
        .open(desk.path("in/a.txt"));
    let time = UNIX_EPOCH + Duration::from_secs(1_700_000_000);
    file.unwrap().set_modified(time).unwrap();
    desk
}

#[test]
fn droid_has_its_header_its_folders_and_its_words() {
    let desk = dated();
    desk.put("in/b c.d/=e.md", "# Title\n");
    let table = desk.fits("in/ gone -r --format droid").out;
    assert_eq!(
        table.lines().next().unwrap(),
        concat!(
            r#""ID","PARENT_ID","URI","FILE_PATH","NAME","METHOD","STATUS","SIZE","TYPE","EXT","#,
            r#""LAST_MODIFIED","EXTENSION_MISMATCH","MD5_HASH","FORMAT_COUNT","PUID","MIME_TYPE","#,
            r#""FORMAT_NAME","FORMAT_VERSION""#
        )
    );
    assert_eq!(
        columns(
            &table,
            "ID PARENT_ID NAME METHOD STATUS TYPE EXT EXTENSION_MISMATCH FORMAT_COUNT PUID"
        ),
        [
            "1||in||Done|Folder||false||",
            "2|1|a.txt|Signature|Done|File|txt|false|1|x-fmt/111",
            "3|1|b c.d||Done|Folder||false||",
            "4|3|'=e.md|Extension|Done|File|md|false|1|fmt/1149",
            "5|1|cut.xml|Signature|Done|File|xml|false|1|fmt/101",
            "6|1|named.jpg|Signature|Done|File|jpg|true|1|fmt/101",
            "7|1|odd||Done|File||false|0|",
            "8||gone||Not found|File||false||",
        ]
    );
    assert_eq!(
        columns(&table, "SIZE LAST_MODIFIED MD5_HASH")[1],
        "4|2023-11-14T22:13:20|5bbf5a52328e7439ae6e719dfe712200"
    );
    let uri = &columns(&table, "URI")[2];
    assert!(
        uri.starts_with("file:/") && !uri.contains("//") && uri.ends_with("/in/b%20c.d/"),
        "{uri}"
    );
}

#[test]
fn the_checksum_names_its_column() {
    let desk = collection();
    for (format, checksums, mark) in [
        ("droid", "none", ",\"HASH\","),
        ("droid", "md5,sha256", ",\"SHA256_HASH\","),
        ("siegfried-csv", "none", ",errors,namespace,"),
        ("siegfried-csv", "sha512,md5", ",errors,sha512,namespace,"),
    ] {
        let table = desk.ok(&format!("in --format {format} --checksum {checksums}"));
        assert!(table.contains(mark), "{table}");
    }
    assert_eq!(desk.fits("in --format droid --checksum sha512").code, 1);
}

#[test]
fn siegfried_has_its_header_and_its_phrases() {
    let desk = dated();
    desk.put("in/b.md", "# Title\n");
    let table = desk.fits("in gone --format siegfried-csv").out;
    assert_eq!(
        table.lines().next().unwrap(),
        "filename,filesize,modified,errors,md5,namespace,id,format,version,mime,class,basis,warning"
    );
    assert_eq!(
        columns(&table, "namespace id basis warning"),
        [
            "pronom|x-fmt/111|text match|",
            "pronom|fmt/1149|extension match|match on extension only",
            "pronom|fmt/101|byte match|",
            "pronom|fmt/101|byte match|extension mismatch",
            "pronom|UNKNOWN||no match",
            "pronom|UNKNOWN||no match",
        ]
    );
    assert_eq!(
        columns(&table, "filesize modified errors")[0],
        "4|2023-11-14T22:13:20Z|"
    );
    assert_ne!(columns(&table, "errors")[5], "");
}

#[test]
fn a_lone_puid_is_bare_and_none_is_a_failure() {
    let desk = collection();
    assert_eq!(desk.ok("--format puid in/a.txt"), "x-fmt/111\n");
    let unknown = desk.fits("--format puid in/odd");
    assert_eq!((unknown.code, unknown.out.as_str()), (3, "UNKNOWN\n"));
    assert_eq!(
        desk.ok("--format puid in/a.txt in/odd"),
        "x-fmt/111\tin/a.txt\nUNKNOWN\tin/odd\n"
    );
}

#[test]
fn puid_validates_only_when_a_verdict_is_asked_for() {
    let desk = collection();
    let trace = |flags| desk.fits(&format!("--format puid -d in/a.txt {flags}")).err;
    assert!(trace("").contains("Plain text, not checked"));
    assert!(trace("--fail-on damaged").contains("Plain text, sound"));
}

#[test]
fn archivematica_gets_an_outcome_in_strings_alone() {
    let desk = collection();
    desk.put(
        "in/rule.xml",
        "<?xml version='1.0'?><!DOCTYPE a [<!ELEMENT a EMPTY>]><a b='c'/>",
    );
    let objects = records(&desk.fits("in gone --format archivematica").out);
    let outcomes: Vec<_> = objects
        .iter()
        .map(|object| &object["eventOutcomeInformation"])
        .collect();
    assert_eq!(
        outcomes,
        [
            "pass",
            "fail",
            "pass",
            "partial pass",
            "partial pass",
            "fail"
        ]
    );
    let mut values = objects
        .iter()
        .flat_map(|object| object.as_object().unwrap().values());
    assert!(values.all(serde_json::Value::is_string));
    assert_eq!(
        records(&desk.ok("in/a.txt --format archivematica"))[0]["eventOutcomeDetailNote"],
        r#"format="Plain text"; version=""; result="sound (decoded)""#
    );
}
