use super::{Desk, records};

const TREE: &[(&str, &str)] = &[
    ("in/a\n.txt", "one\n"),
    ("in/b.txt", "two\n"),
    ("in/c.txt", "three\n"),
];

/// The names of the files that a run examines.
fn examined(desk: &Desk, arguments: &str) -> String {
    let run = desk.fits(&format!("in -d {arguments}"));
    assert_eq!(run.code, 0, "{}", run.err);
    run.err
        .lines()
        .filter_map(|line| line.strip_prefix("fits: \"in/")?.chars().next())
        .collect()
}

#[test]
fn only_what_is_new_or_changed_is_examined_again() {
    for output in [
        "-o out",
        "-o out -xc",
        "-o out --format json",
        "-o out --format jsonl",
        "-o out --format csv",
    ] {
        let (desk, resume) = (Desk::with(TREE), format!("{output} --resume"));
        assert_eq!(examined(&desk, &resume), "abc", "{output}");
        assert_eq!(examined(&desk, &resume), "", "{output}");
        desk.put("in/b.txt", "changed\n");
        desk.put("in/d.txt", "new\n");
        assert_eq!(examined(&desk, &resume), "bd", "{output}");
        assert_eq!(
            examined(&desk, &format!("{resume} --checksum sha256")),
            "abcd",
            "{output}"
        );
    }
}

#[test]
fn a_report_made_without_validation_is_not_kept_for_a_run_with_it() {
    let desk = Desk::with(TREE);
    desk.ok("in -o out --no-validate");
    assert_eq!(examined(&desk, "-o out --resume"), "abc");
}

#[test]
fn what_a_kill_leaves_in_a_folder_is_cleared_or_redone() {
    let desk = Desk::with(TREE);
    desk.ok("in -o out");
    desk.put("out/.fits-x1y2z3.partial", "<fits");
    desk.put(
        "out/c.txt.fits.xml",
        &desk.read("out/c.txt.fits.xml")[..900],
    );
    assert_eq!(
        (
            examined(&desk, "-o out --resume").as_str(),
            desk.list("out").len()
        ),
        ("c", 3)
    );
}

#[test]
fn a_killed_stream_keeps_its_records_and_shows_no_partial_output() {
    use std::io::Write;
    let desk = Desk::with(TREE);
    let mut child = desk
        .command("--files-from - --format jsonl -o out")
        .stdin(std::process::Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdin
        .as_ref()
        .unwrap()
        .write_all(b"in/b.txt\n")
        .unwrap();
    let partial = ".fits-out.records.partial";
    while !std::fs::read(desk.path(partial)).is_ok_and(|bytes| bytes.ends_with(b"\n")) {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    assert!(
        desk.fits("in --format jsonl -o out")
            .err
            .contains("another run is writing it")
    );
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(!desk.path("out").exists());

    desk.put(partial, desk.read(partial) + "{\"torn\":");
    assert_eq!(examined(&desk, "--format jsonl -o out --resume"), "ac");
    assert_eq!(
        (records(&desk.read("out")).len(), desk.list("")),
        (3, vec!["in".into(), "out".into()])
    );
}

#[test]
fn a_report_that_lacks_what_is_now_asked_is_not_kept() {
    let desk = Desk::with(&[
        ("in/a.txt", "one\n"),
        ("in/b.xml", "<?xml version='1.0'?><a><b/></a>"),
    ]);
    desk.ok("in -o out --limit markup_depth=1");
    assert_eq!(examined(&desk, "-o out --resume"), "b");
    assert_eq!(examined(&desk, "-o out --resume -xc"), "ab");
}

#[test]
fn a_mistyped_input_leaves_the_inventory() {
    let desk = Desk::with(TREE);
    desk.ok("in --format jsonl -o out");
    assert_eq!(
        (
            desk.fits("typo --format jsonl -o out --resume").code,
            records(&desk.read("out")).len()
        ),
        (1, 3)
    );
}
