//! `fits diff`.

use std::fs::{self, File};
use std::time::{Duration, UNIX_EPOCH};

use super::{Desk, Run, records};
use crate::samples::container::zip::zip;

const MD5: &str = "0bee89b07a248e27c83fc3d5951213c1";
const OTHER_MD5: &str = "0bee89b07a248e27c83fc3d5951213c2";

fn put_dated(desk: &Desk, name: &str, content: &str, seconds: u64) {
    desk.put(name, content);
    let file = File::options().write(true).open(desk.path(name)).unwrap();
    file.set_modified(UNIX_EPOCH + Duration::from_secs(seconds))
        .unwrap();
}

/// Without the padding and the desk's own path.
fn lines(desk: &Desk, run: &Run) -> Vec<String> {
    let top = format!("{}/", desk.path(".").canonicalize().unwrap().display());
    let line = |line: &str| Vec::from_iter(line.replace(&top, "").split_whitespace()).join(" ");
    run.out.lines().map(line).collect()
}

fn compare(old: impl AsRef<[u8]>, new: &str) -> Run {
    let desk = Desk::with(&[("new", new)]);
    desk.put("old", old);
    desk.fits("diff old new")
}

#[cfg(unix)]
#[test]
fn each_kind_of_change_is_told_between_runs_and_against_a_folder() {
    let desk = Desk::with(&[
        ("c/same.txt", "same\n"),
        ("c/gone.txt", "gone\n"),
        ("c/a/m.txt", "m\n"),
    ]);
    put_dated(&desk, "c/rot.xml", "<?xml version=\"1.0\"?><a></a>", 1000);
    put_dated(&desk, "c/edit.txt", "one\n", 1000);
    desk.ok("c -r --format csv -o old.csv --checksum sha256");
    desk.ok("c -r --format jsonl -o old.jsonl --checksum sha256");
    assert_eq!(desk.ok("diff old.csv old.jsonl"), "5 unchanged\n");
    assert_eq!(desk.ok("diff old.csv c"), "5 unchanged\n");

    put_dated(&desk, "c/rot.xml", "<?xml version=\"1.0\"?><a></b>", 1000);
    put_dated(&desk, "c/edit.txt", "two\n", 2000);
    fs::remove_file(desk.path("c/gone.txt")).unwrap();
    fs::rename(desk.path("c/a"), desk.path("c/b")).unwrap();
    desk.put("c/new.txt", "new\n");
    fs::rename(desk.path("c"), desk.path("d")).unwrap();
    desk.ok("d -r --format jsonl -o new.jsonl --checksum md5,sha256");
    for sides in ["old.csv new.jsonl", "old.jsonl d"] {
        let run = desk.fits(&format!("diff {sides}"));
        let lines = lines(&desk, &run);
        let starts = [
            "SILENTLY CHANGED d/rot.xml",
            "newly damaged d/rot.xml: ",
            "changed d/edit.txt",
            "removed c/gone.txt",
            "moved c/a/m.txt -> d/b/m.txt",
            "added d/new.txt",
            "1 silently changed (other bytes under the same date), 1 newly damaged, 1 changed, \
            1 removed, 1 moved, 1 added, 1 unchanged",
        ];
        assert_eq!((run.code, lines.len()), (3, starts.len()), "{lines:?}");
        assert!(
            lines
                .iter()
                .zip(starts)
                .all(|(line, start)| line.starts_with(start)),
            "{lines:?}"
        );
        assert!(run.err.contains("taken to have moved"), "{}", run.err);
    }
    let differences = records(&desk.fits("diff old.csv d --format jsonl").out);
    assert_eq!(differences[0]["change"], "silently changed");
    assert!(
        differences[4]["oldPath"]
            .as_str()
            .unwrap()
            .ends_with("c/a/m.txt")
    );
}

#[test]
fn the_runs_of_the_first_release_are_read() {
    let run = compare(
        include_str!("../stored/records-1.csv"),
        include_str!("../stored/records-1.jsonl"),
    );
    assert_eq!(
        (run.code, run.out.as_str()),
        (0, "1 unchanged\n"),
        "{}",
        run.err
    );
}

#[test]
fn a_run_that_a_spreadsheet_has_saved_is_read() {
    let new = format!(
        "path,size,md5,verdict,fs_modified_ms\n=é.txt,123456789012,{MD5},sound,1700000000123\n"
    );
    let upper = MD5.to_uppercase();
    let saved = format!(
        "\u{feff}Our files;;\r\n;;\r\nMD5;Valid;Path;Size;fs_modified_ms\r\n;;;;\r\n\
        {upper};TRUE;'=é.txt;1,23457E+11;1,7E+12\r\n;;Total;1;\r\n"
    );
    let wide = |bytes: fn(u16) -> [u8; 2]| Vec::from_iter(saved.encode_utf16().flat_map(bytes));
    let legacy = encoding_rs::WINDOWS_1252.encode(&saved[3..]).0.into_owned();
    let tabs = saved.replace(';', "\t").replace('\n', "").into_bytes();
    for old in [
        saved.clone().into_bytes(),
        wide(u16::to_le_bytes),
        wide(u16::to_be_bytes),
        legacy,
        tabs,
    ] {
        let run = compare(&old, &new);
        assert_eq!(
            (run.code, run.out.as_str()),
            (0, "1 unchanged\n"),
            "{}",
            run.err
        );
        assert!(run.err.contains("dates are missing or rounded"));
        let run = compare(
            &old,
            &new.replace(MD5, OTHER_MD5).replace("sound", "damaged"),
        );
        assert!(
            run.out
                .ends_with("1 newly damaged, 1 changed, 0 unchanged\n"),
            "{}",
            run.out
        );
    }
    let run = compare(
        saved.replace("TRUE", "FALSE"),
        &new.replace("sound", "damaged"),
    );
    assert_eq!(run.out, "1 unchanged\n");
}

#[test]
fn without_a_common_checksum_nothing_is_called_unchanged() {
    let old = format!("path,size,md5\n/c/a,4,{MD5}\n/c/b,4,{MD5}\n");
    let run = compare(
        old,
        &format!("path,size,sha1\n/c/a,4,{MD5}00000000\n/c/b,5,\n"),
    );
    assert_eq!(run.code, 3);
    assert!(
        run.out
            .ends_with("1 changed, 1 unverified (no checksum in common), 0 unchanged\n")
    );
    assert!(run.err.contains("the old one has md5, the new one sha1"));
}

#[test]
fn a_collection_from_windows_is_found_under_its_new_root() {
    let old = format!("path,md5\nD:\\Files\\a\\x,{MD5}\nD:\\Files\\a\\y,{OTHER_MD5}\n");
    let new = format!("path,md5,error\n/m/a/x,{MD5},\n/m/a/y,,denied\n/m/b/x,{MD5},\n");
    let run = compare(old, &new);
    assert!(
        run.out.ends_with("1 unreadable, 1 added, 1 unchanged\n"),
        "{}",
        run.out
    );
}

#[test]
fn members_are_compared_where_both_sides_have_them() {
    let desk = Desk::with(&[]);
    desk.put("c/a.zip", zip(&[("a.txt", b"a\n"), ("b.txt", b"b\n")]));
    desk.ok("c -z --format csv -o c/members.csv");
    assert_eq!(desk.ok("diff c/members.csv c"), "3 unchanged\n");
    desk.ok("c --format csv -o plain.csv");
    let run = desk.fits("diff plain.csv c/members.csv");
    assert_eq!(run.out, "1 unchanged\n");
    assert!(run.err.contains("only one run lists the members"));

    desk.put("c/a.zip", zip(&[("a.txt", b"a\n"), ("b.txt", b"c\n")]));
    assert!(
        desk.fits("diff c/members.csv c")
            .out
            .contains("a.zip#b.txt\n")
    );
}

#[test]
fn a_file_that_is_no_whole_run_is_an_error() {
    let torn = "{\"reportFormat\":1,\"path\":\"/a\"}\n{\"reportFormat\":1,\"pa";
    for (old, cause) in [
        ("Dear reader,\n", "old: is not a run"),
        (torn, "old: line 2: this is not a whole record"),
        ("path,size\n/a,b,1\n", "old: line 2: the row has more cells"),
    ] {
        let run = compare(old, "path,size\n");
        assert_eq!((run.code, run.out.as_str()), (1, ""));
        assert!(run.err.contains(cause), "{}", run.err);
    }
}
