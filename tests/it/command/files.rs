//! FITS's own command line.

use fits::FitsOutput;

use super::{Desk, Run};

const TREE: &[(&str, &str)] = &[
    ("in/a.txt", "one\n"),
    ("in/x/a.txt", "two\n"),
    ("in/y/a.txt", "three\n"),
];

fn size(xml: &str) -> u64 {
    *FitsOutput::from_xml(xml)
        .unwrap()
        .file_info()
        .size
        .value()
        .unwrap()
}

#[test]
fn one_file_goes_to_standard_output_or_over_an_existing_file() {
    let desk = Desk::with(&[("a.txt", "one\n"), ("out", "old")]);
    assert_eq!(
        (size(&desk.ok("a.txt")), size(&desk.ok("-i a.txt"))),
        (4, 4)
    );
    assert_eq!(
        (desk.ok("-i a.txt -o out").as_str(), size(&desk.read("out"))),
        ("", 4)
    );
    assert_eq!(desk.list(""), ["a.txt", "out"]);
}

#[test]
fn the_version_is_bare() {
    assert_eq!(Desk::with(&[]).ok("-v"), format!("{}\n", fits::VERSION));
}

#[test]
fn help_completions_and_the_manual_name_the_options() {
    for arguments in ["-h", "completions bash", "completions zsh", "man"] {
        assert!(
            Desk::with(&[]).ok(arguments).contains("resume"),
            "{arguments}"
        );
    }
}

#[test]
fn a_missing_file_is_one_line_and_the_others_are_still_done() {
    let run = Desk::with(TREE).fits("gone.txt in/a.txt");
    assert_eq!(
        (run.code, run.err.lines().count(), size(&run.out)),
        (1, 1, 4)
    );
    assert!(run.err.starts_with("fits: gone.txt: "), "{}", run.err);
}

#[test]
fn a_failed_run_leaves_the_old_output() {
    let desk = Desk::with(&[("out", "old")]);
    assert_eq!(
        (desk.fits("-i gone -o out").code, desk.read("out").as_str()),
        (1, "old")
    );
}

#[test]
fn a_folder_needs_an_output_for_xml() {
    let run = Desk::with(TREE).fits("-i in");
    assert_eq!((run.code, run.out.as_str()), (1, ""));
}

#[test]
fn subfolders_are_entered_on_request_and_colliding_names_are_numbered() {
    let desk = Desk::with(TREE);
    let top = desk.fits("-i in -o top");
    assert_eq!(top.code, 0);
    assert!(
        top.err.contains("2 subfolders were not entered; add -r"),
        "{}",
        top.err
    );
    desk.ok("-i in -o flat -r");
    assert_eq!(desk.list("top"), ["a.txt.fits.xml"]);
    assert_eq!(
        desk.list("flat"),
        ["a.txt-1.fits.xml", "a.txt-2.fits.xml", "a.txt.fits.xml"]
    );
    assert_eq!(size(&desk.read("flat/a.txt-2.fits.xml")), 6);
}

#[test]
fn folders_are_mirrored_on_request() {
    let desk = Desk::with(TREE);
    desk.ok("-i in -o out -r -n");
    assert_eq!(size(&desk.read("out/y/a.txt.fits.xml")), 6);
}

#[test]
fn reports_inside_the_input_are_not_examined_again() {
    let desk = Desk::with(TREE);
    for _ in 0..2 {
        desk.ok("-i in -o in/reports -r");
    }
    assert_eq!(desk.list("in/reports").len(), 3);
}

#[test]
fn an_examined_file_is_never_written_over() {
    let desk = Desk::with(&[("a.txt", "one\n"), ("list", "a.txt\n")]);
    for arguments in [
        "-i a.txt -o ./a.txt",
        "a.txt --summary a.txt",
        "--files-from list --format csv -o list",
        "--files-from list --format csv -o a.txt",
    ] {
        assert_eq!(desk.fits(arguments).code, 1, "{arguments}");
    }
    assert_eq!(
        (desk.read("a.txt").as_str(), desk.read("list").as_str()),
        ("one\n", "a.txt\n")
    );
}

#[test]
fn a_name_too_long_for_its_suffix_is_shortened() {
    let desk = Desk::with(&[]);
    ["1", "2"]
        .iter()
        .for_each(|end| desk.put(format!("in/{}{end}", "n".repeat(250)), "text\n"));
    desk.ok("-i in -o out");
    assert_eq!(desk.list("out").len(), 2);
}

#[test]
fn standard_output_alone_or_combined() {
    let desk = Desk::with(&[("a.txt", "one\n"), ("b", "\0\x01\x02\x03\x7f")]);
    assert!(desk.ok("-i a.txt -x").contains("?>\n<textMD:textMD"));
    assert!(
        desk.ok("-i a.txt -xc")
            .contains("<standard>\n        <textMD:textMD")
    );
    let run = desk.fits("-i b -x -o out");
    assert!(
        (run.code, run.out.as_str()) == (0, "")
            && run.err.contains("b: there is no standard")
            && !desk.path("out").exists()
    );
}

#[test]
fn fits_home_gives_the_configuration_and_flags_override_it() {
    let config = "<fits_configuration><output><enable-checksum>false</enable-checksum></output></fits_configuration>";
    let desk = Desk::with(&[("a.txt", "one\n"), ("home/xml/fits.xml", config)]);
    let has_md5 = |arguments| {
        Run::of(desk.command(arguments).env("FITS_HOME", "home"))
            .out
            .contains("<md5checksum")
    };
    assert_eq!(
        [has_md5("a.txt"), has_md5("a.txt --checksum MD5")],
        [false, true]
    );
    assert!(
        !desk
            .ok("a.txt -f home/xml/fits.xml")
            .contains("<md5checksum")
    );
}

#[test]
fn wrong_options_are_exit_1_with_the_cause() {
    for (arguments, cause) in [
        ("a --checksum crc", "'crc'"),
        ("a --limit deep=1", "'deep'"),
        ("a --bogus", "--bogus"),
        ("a -x --format csv", "-x"),
    ] {
        let run = Desk::with(&[("a", "a")]).fits(arguments);
        assert!(
            run.code == 1 && run.err.contains(cause) && run.out.is_empty(),
            "{arguments}: {}",
            run.err
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn odd_entries_never_hang_a_batch() {
    use std::os::unix::{ffi::OsStrExt, fs::symlink, net::UnixListener};
    let desk = Desk::with(&[]);
    desk.put(std::ffi::OsStr::from_bytes(b"in/caf\xe9.txt"), "text\n");
    for (target, link) in [
        ("loop", "in/loop"),
        (".", "in/here"),
        ("/dev/zero", "in/zero"),
    ] {
        symlink(target, desk.path(link)).unwrap();
    }
    let _socket = UnixListener::bind(desk.path("in/socket")).unwrap();
    let run = desk.fits("-i in -o out -r");
    assert_eq!((run.code, run.err.lines().count()), (1, 4), "{}", run.err);
    assert!(
        desk.path(std::ffi::OsStr::from_bytes(b"out/caf\xe9.txt.fits.xml"))
            .is_file()
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_or_a_closed_pipe_ends_the_run_cleanly() {
    let desk = Desk::with(TREE);
    let full = Run::of(
        desk.command("in -r --format jsonl").stdout(
            std::fs::File::options()
                .write(true)
                .open("/dev/full")
                .unwrap(),
        ),
    );
    assert_eq!(
        (full.code, full.err.lines().count()),
        (1, 1),
        "{}",
        full.err
    );
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let closed = Run::of(desk.command("in -r --format jsonl").stdout(writer));
    assert_eq!((closed.code, closed.err.as_str()), (0, ""));
}

#[test]
fn an_output_inside_the_collection_replaces_only_our_own() {
    let desk = Desk::with(&[
        ("in/data.csv", "a,b\n1,2\n"),
        ("in/a", "one\n"),
        ("in/a.fits.xml", "<mine/>"),
    ]);
    for arguments in [
        "in --format csv -o in/data.csv",
        "in --summary in/data.csv",
        "in/a in/a.fits.xml -o in",
    ] {
        assert_eq!(desk.fits(arguments).code, 1, "{arguments}");
    }
    assert_eq!(
        (
            desk.read("in/data.csv").as_str(),
            desk.read("in/a.fits.xml").as_str()
        ),
        ("a,b\n1,2\n", "<mine/>")
    );
    for _ in 0..2 {
        desk.ok("in --format csv -o in/files.csv --summary in/page.html");
    }
    assert_eq!(desk.read("in/files.csv").lines().count(), 4);
}

#[cfg(target_os = "linux")]
#[test]
fn links_and_descriptors_cost_no_data() {
    let desk = Desk::with(&[("in/a", "one\n"), ("precious", "keep\n"), ("out/.keep", "")]);
    std::os::unix::fs::symlink("../precious", desk.path("out/a.fits.xml")).unwrap();
    assert_eq!(
        (desk.fits("in -o out").code, desk.read("precious").as_str()),
        (1, "keep\n")
    );
    let log = std::fs::File::options()
        .append(true)
        .open(desk.path("precious"))
        .unwrap();
    assert_eq!(
        Run::of(desk.command("in/a -o /dev/stdout").stdout(log)).code,
        0
    );
    assert!(desk.read("precious").starts_with("keep\n<?xml"));
}
