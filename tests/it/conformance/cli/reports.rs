//! Reports as a person reads them, and readers that stop early.

use super::super::files::Scratch;

const TOTALS: &str = "3 files: 1 conforming, 1 not conforming, 0 undecided, 1 not checked";

#[test]
fn a_failed_rule_says_what_is_wrong_before_what_is_required() {
    let scratch = Scratch::new();
    let xml = scratch.fits("check --wait cut.pdf");
    let (found, required) = (xml.get("breach"), xml.get("requirement"));
    let text = scratch.fits("check --wait --format text cut.pdf").text;
    let lines = Vec::from_iter(text.lines());
    assert!(
        lines[2].starts_with("  FAILED ") && !lines[2].contains(&required),
        "{text}"
    );
    assert!(lines[3].ends_with(&found), "{text}");
    assert!(
        lines[4..].contains(&&*format!("    Required: {required}")),
        "{text}"
    );
    let page = scratch.fits("check --wait --format html cut.pdf").text;
    assert!(page.contains("<dd>Required: "), "{page}");
}

#[test]
fn a_folder_ends_with_totals_and_a_file_without_a_checker_is_one_line() {
    let scratch = Scratch::new();
    let run = |format| {
        scratch
            .fits(&format!("check --wait --format {format} ."))
            .expect(3)
    };
    let line = "note.txt: not checked: no conformance checker found for this file";
    let text = run("text").text;
    assert!(text.ends_with(&format!("{line}\n\n{TOTALS}\n")), "{text}");
    let page = run("html").text;
    assert!(page.contains(line) && page.contains(TOTALS), "{page}");
    for answer in [run("xml"), run("json")] {
        assert_eq!(answer.complaints, format!("fits: {TOTALS}\n"));
        assert!(!answer.text.contains(TOTALS));
    }
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_ends_quietly_and_is_no_pass() {
    let scratch = Scratch::new();
    scratch.write(
        "sound/a.pdf",
        std::fs::read(scratch.path("good.pdf")).unwrap(),
    );
    for (line, status) in [
        ("check --wait good.pdf", 0),
        ("check --wait cut.pdf", 3),
        ("check --wait --format text .", 3),
        ("check --wait sound", 4),
        ("check --state 1", 0),
        ("modules --list", 0),
        ("mets sound", 0),
        ("registry show", 0),
        ("completions bash", 0),
        ("man", 0),
        ("--help", 0),
        ("good.pdf", 0),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        // A child that another test is starting may hold the reading end for a moment.
        super::eventually(|| std::io::Write::write(&mut &writer, b"x").err());
        let output = crate::support::command(scratch.root())
            .args(line.split(' '))
            .stdout(writer)
            .output()
            .unwrap();
        let complaints = String::from_utf8_lossy(&output.stderr);
        assert_eq!(
            (output.status.code(), &*complaints),
            (Some(status), ""),
            "{line}"
        );
    }
}
