//! What an outside checker prints counts, whatever its exit status.

use super::super::files::{Scratch, child_parameters, child_program};
use super::Answer;

impl Scratch {
    /// Adds or edits the checker `Echo`, which runs these steps on a `.txt` file.
    fn set_echo(&self, verb: &str, steps: &str, more: &[&str]) -> Answer {
        let (program, steps) = (child_program(), child_parameters(steps));
        let start = ["modules", verb, "Echo", &program, "--extensions", "txt"];
        self.run(&[&start[..], &["--parameters", &steps], more].concat())
    }
}

#[test]
fn a_stated_verdict_outweighs_an_exit_status_of_0() {
    let scratch = Scratch::new();
    scratch.set_echo("--add", "echo exit=0", &[]).expect(0);
    let jpylyzer = |valid| {
        format!("<?xml version='1.0'?><jpylyzer><file><isValid>{valid}</isValid></file></jpylyzer>")
    };
    let jhove = |status| format!(" RepresentationInformation: a\n  Status: {status}\n");
    for (output, status) in [
        (jpylyzer("True"), 0),
        (jpylyzer("False"), 3),
        (jhove("Well-Formed and valid"), 0),
        (jhove("Well-Formed, but not valid"), 3),
        (jhove("Unknown"), 4),
    ] {
        scratch.write("said.txt", output);
        scratch.fits("check --wait said.txt").expect(status);
    }
}

#[cfg(unix)]
#[test]
fn silence_from_a_checker_that_always_reports_is_no_pass() {
    let scratch = Scratch::new();
    std::os::unix::fs::symlink(child_program(), scratch.path("jpylyzer")).unwrap();
    let steps = child_parameters("exit=0");
    let added = scratch.run(&["modules", "--add", "./jpylyzer", "--parameters", &steps]);
    assert!(!added.expect(0).complaints.contains("exit status"));
    scratch
        .fits("check --wait --checker jpylyzer note.txt")
        .expect(4);
}

#[test]
fn a_failure_pattern_is_stored_and_sought_in_both_outputs() {
    let scratch = Scratch::new();
    scratch.write("bad.txt", "Looking\nERROR 7: torn\n");
    let stored = || scratch.read(".state/modules.json");
    let added = scratch.set_echo("--add", "echo", &[]).expect(0);
    assert!(added.complaints.contains("only the exit status of Echo"));
    scratch.fits("check --wait bad.txt").expect(0);
    assert!(stored().contains("\"version\": 1"));

    let pattern = ["--failure-pattern", r"^(ERROR|FATAL) \d"];
    assert_eq!(
        scratch
            .set_echo("--edit", "echo", &pattern)
            .expect(0)
            .complaints,
        ""
    );
    assert!(stored().contains("\"version\": 2"));
    for steps in ["echo", "complain"] {
        scratch.set_echo("--edit", steps, &[]).expect(0);
        assert_eq!(
            scratch.fits("check --wait bad.txt").expect(3).all("breach"),
            ["The program printed: ERROR 7: torn"]
        );
        scratch.fits("check --wait note.txt").expect(0);
    }

    let refused = scratch.set_echo("--edit", "echo", &["--failure-pattern", "("]);
    assert!(
        refused
            .expect(1)
            .complaints
            .contains("not a regular expression")
    );
    scratch
        .set_echo("--edit", "echo", &["--failure-pattern", ""])
        .expect(0);
    scratch.fits("check --wait bad.txt").expect(0);
    assert!(stored().contains("\"version\": 1"));
}

#[test]
fn modules_of_version_2_open() {
    let scratch = Scratch::new();
    let program = serde_json::json!(child_program());
    let arguments = serde_json::json!(Vec::from_iter(child_parameters("echo").split(' ')));
    scratch.write(
        ".state/modules.json",
        format!(
            r#"{{"version": 2, "modules": [{{"name": "Echo", "location": {program},
                "arguments": {arguments}, "failure_pattern": "^Dear", "extensions": ["txt"]}}]}}"#
        ),
    );
    scratch.fits("check --wait note.txt").expect(3);
}

#[test]
fn an_extension_of_a_policy_takes_a_failure_pattern() {
    let scratch = Scratch::new();
    let (program, steps) = (child_program(), child_parameters("echo"));
    for (pattern, status) in [("^Dear", 3), ("^Sincerely", 0), ("(", 1)] {
        scratch.write(
            "policy.xml",
            format!(
                "<policy><extension><cc><signature type='fext'>txt</signature><path>{program}</path>\
                 <arg>{steps}</arg><failure-pattern>{pattern}</failure-pattern></cc></extension></policy>"
            ),
        );
        scratch
            .fits("check --wait --policy policy.xml note.txt")
            .expect(status);
    }
}
