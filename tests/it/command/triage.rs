//! `--format text`, `--only`, `--fail-on`, and the hints on standard error.

use super::{Desk, Run, records};

/// One file that is sound, and one for each concern.
pub(super) fn collection() -> Desk {
    let desk = Desk::with(&[
        ("in/a.txt", "one\n"),
        ("in/cut.xml", "<?xml version='1.0'?><a>"),
        ("in/named.jpg", "<?xml version='1.0'?><a/>"),
    ]);
    desk.put("in/odd", b"\x07\x00\x91\xfe\x03\x00\x00\x88\x13\x01");
    desk
}

fn names(json_lines: &str) -> Vec<String> {
    let name = |record: &serde_json::Value| {
        let path = record["path"].as_str().unwrap();
        path.rsplit(['/', '\\']).next().unwrap().to_owned()
    };
    records(json_lines).iter().map(name).collect()
}

#[test]
fn one_file_is_a_block_with_its_depth_or_impact() {
    let desk = collection();
    assert_eq!(
        desk.ok("in/a.txt --format text"),
        "in/a.txt
  Format       Plain text (text/plain, x-fmt/111)
  Size         4 bytes
  MD5          5bbf5a52328e7439ae6e719dfe712200
  Verdict      sound (decoded): all content was decoded
"
    );
    let cut = desk.ok("in/cut.xml --format text");
    assert!(
        cut.contains("  Verdict      DAMAGED, CONTENT LOST\n  LOST  "),
        "{cut}"
    );
}

#[test]
fn many_files_are_a_line_each_and_then_totals() {
    let run = collection().fits("in gone --format text");
    let lines: Vec<_> = run.out.lines().collect();
    let verdicts: Vec<_> = lines[..5]
        .iter()
        .map(|line| line[..21].trim_end())
        .collect();
    assert_eq!(
        verdicts,
        [
            "sound (decoded)",
            "DAMAGED, CONTENT LOST",
            "sound (decoded)",
            "not checked",
            "unreadable"
        ]
    );
    assert!(lines[2].contains("The name ends in .jpg"), "{}", lines[2]);
    assert!(
        lines[3].ends_with("(Unknown Binary) The format is not known."),
        "{}",
        lines[3]
    );
    assert_eq!(
        lines[5..],
        [
            "",
            "4 files: 2 sound, 1 damaged (1 with CONTENT LOST), 1 not checked.",
            "Among them: 1 of unknown format, 1 misnamed.",
            "1 input could not be read.",
        ]
    );
}

#[cfg(unix)]
#[test]
fn a_name_cannot_steer_the_terminal() {
    let desk = Desk::with(&[("in/a\x1b[2J\n\u{202e}\u{9b}.txt", "one\n")]);
    for format in ["text", "puid", "droid", "siegfried-csv"] {
        let out = desk.ok(&format!("in --format {format}"));
        assert!(
            out.contains(r"a\u{1b}[2J\n\u{202e}\u{9b}.txt") && !out.contains('\x1b'),
            "{out}"
        );
    }
}

#[test]
fn stored_text_states_its_layout_and_is_not_examined_by_the_next_run() {
    let desk = collection();
    for _ in 0..2 {
        desk.ok("in --format text -o in/report.txt");
        let text = desk.read("in/report.txt");
        assert!(text.starts_with("fits text report, layout 1,") && text.contains("\n4 files"));
    }
}

#[test]
fn each_word_chooses_its_files_and_fails_on_them() {
    let desk = collection();
    for (words, chosen) in [
        ("damaged", &["cut.xml"][..]),
        ("unchecked", &["odd"]),
        ("unknown", &["odd"]),
        ("misnamed", &["named.jpg"]),
        ("misnamed,damaged", &["cut.xml", "named.jpg"]),
    ] {
        assert_eq!(
            names(&desk.ok(&format!("in --format jsonl --only {words}"))),
            chosen
        );
        let code = |input| {
            desk.fits(&format!("{input} --format csv --fail-on {words}"))
                .code
        };
        assert_eq!(
            [code("in"), code("in/a.txt"), code("in gone")],
            [3, 0, 1],
            "{words}"
        );
    }
    let wrong = desk.fits("in/a.txt --only broken");
    assert!(
        wrong.code == 1 && wrong.err.contains("misnamed"),
        "{}",
        wrong.err
    );
    let unreadable = desk.fits("in gone --format jsonl --only unchecked");
    assert_eq!(names(&unreadable.out), ["odd", "gone"]);
}

#[test]
fn only_filters_every_format_but_not_the_totals_or_the_status() {
    let desk = collection();
    for format in "xml json jsonl csv text droid siegfried-csv puid archivematica".split(' ') {
        let run = desk.fits(&format!(
            "in/a.txt in/cut.xml in/odd --format {format} --only damaged --fail-on unknown"
        ));
        assert!(
            run.code == 3 && run.out.contains("cut.xml") && !run.out.contains("a.txt"),
            "{format}"
        );
    }
    assert!(
        desk.ok("in --format text --only damaged")
            .contains("4 files: 2 sound")
    );
    assert_eq!(desk.ok("in/a.txt --only damaged"), "");
}

#[test]
fn only_leaves_no_stale_report() {
    let desk = collection();
    let commands = [
        "in -o out --only damaged",
        "in/cut.xml -o one --only damaged",
    ];
    for command in commands {
        desk.ok(command);
    }
    desk.put("in/cut.xml", "<?xml version='1.0'?><a></a>");
    for (command, report) in commands.into_iter().zip(["out/cut.xml.fits.xml", "one"]) {
        desk.ok(command);
        let report = fits::FitsOutput::from_xml(desk.read(report).as_str()).unwrap();
        assert_eq!(report.verdict(), fits::Verdict::Sound);
    }
    assert_eq!(desk.list("out"), ["cut.xml.fits.xml"]);
}

#[test]
fn kept_reports_are_filtered_and_fail_like_new_ones() {
    let desk = collection();
    for output in [
        "-o out",
        "-o out.csv --format csv",
        "-o out.jsonl --format jsonl",
    ] {
        desk.ok(&format!("in {output}"));
        for word in ["damaged", "unchecked", "unknown", "misnamed"] {
            let run = desk.fits(&format!("in {output} --resume -d --fail-on {word}"));
            assert_eq!((run.code, run.err.as_str()), (3, ""), "{output} {word}");
        }
    }
    let resume = "in -o out.jsonl --format jsonl --resume";
    desk.ok(&format!("{resume} --only damaged"));
    assert_eq!(names(&desk.read("out.jsonl")), ["cut.xml"]);
    desk.ok(resume);
    assert_eq!(names(&desk.read("out.jsonl")).len(), 4);
    assert_eq!(desk.fits("in/a.txt -o t --format text --resume").code, 1);
}

#[test]
fn a_closed_pipe_is_no_pass() {
    let (desk, (reader, writer)) = (collection(), std::io::pipe().unwrap());
    drop(reader);
    let run = Run::of(
        desk.command("in --format text --fail-on damaged")
            .stdout(writer),
    );
    assert_eq!(run.code, 1);
}

#[test]
fn subfolders_that_were_not_entered_are_told_of_except_the_output() {
    let desk = collection();
    for _ in 0..2 {
        desk.ok("in -o in/reports");
    }
    let run = desk.fits("in --format csv");
    assert!(
        run.code == 0 && run.err.contains("1 subfolder was not entered"),
        "{}",
        run.err
    );
    desk.ok("in --format csv -r");
}

#[test]
fn an_extension_of_another_format_is_told_of() {
    let desk = collection();
    let run = desk.fits("in/a.txt -o a.CSV");
    assert!(
        run.code == 0 && run.err.contains("did you mean --format csv?"),
        "{}",
        run.err
    );
    assert!(desk.read("a.CSV").starts_with("<?xml"));
    for fitting in [
        "a.xml",
        "a.xml -xc",
        "a.csv --format droid",
        "a.report --format csv",
    ] {
        desk.ok(&format!("in/a.txt -o {fitting}"));
    }
}
