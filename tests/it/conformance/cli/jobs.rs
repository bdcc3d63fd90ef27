//! Background jobs.

use std::collections::BTreeSet;

use fits::conformance::{Request, Shell};

use super::super::files::{Scratch, child_parameters, child_program};

#[test]
fn a_job_is_answered_at_once_and_ends_in_a_report() {
    let scratch = Scratch::new();
    let job = scratch.fits("check cut.pdf").expect(0);
    assert_eq!(
        ["id", "path", "conformancechecker"].map(|name| job.get(name)),
        ["1001", "cut.pdf", "Pdf"]
    );
    let job = scratch.job_in_state("1001", "Finished");
    assert_eq!([job.get("progress"), job.get("result")], ["100", "fails"]);
    assert_eq!(
        std::fs::read_to_string(job.get("report")).unwrap(),
        scratch.fits("check --wait cut.pdf").text
    );
    assert_eq!(scratch.fits("modules --state 1001").text, job.text);
    assert_eq!(scratch.fits("check --prune 1").expect(0).get("pruned"), "0");
    assert_eq!(scratch.fits("check --prune 0").expect(0).get("pruned"), "1");
    assert_eq!(
        scratch.fits("check --state 1001").expect(0).get("state"),
        "Unknown"
    );
}

#[test]
fn twenty_simultaneous_calls_get_twenty_ids_and_all_are_run() {
    let scratch = Scratch::new();
    let ids: BTreeSet<_> = std::thread::scope(|scope| {
        let calls = Vec::from_iter(
            (0..20).map(|_| scope.spawn(|| scratch.fits("check good.pdf").expect(0).get("id"))),
        );
        calls.into_iter().map(|call| call.join().unwrap()).collect()
    });
    assert_eq!(ids.len(), 20);
    // Not through `--state`, which would start a worker for a job that was forgotten.
    let is_done = |id: &String| {
        scratch
            .path(&format!(".state/jobs/{id}/report.xml"))
            .exists()
    };
    super::eventually(|| ids.iter().all(is_done).then_some(()));
}

/// Adds a checker of text files that ends only when the file `gate` exists.
fn add_slow_checker(scratch: &Scratch) {
    let parameters = child_parameters(&format!("'await={}'", scratch.path("gate").display()));
    scratch
        .run(&[
            "modules",
            "--add",
            "Slow",
            &child_program(),
            "--extensions",
            "txt",
            "--parameters",
            &parameters,
        ])
        .expect(0);
}

#[test]
fn a_folder_gives_a_job_for_each_file_and_no_more_run_than_there_are_processors() {
    let (scratch, processors) = (
        Scratch::new(),
        std::thread::available_parallelism().unwrap().get(),
    );
    add_slow_checker(&scratch);
    (0..=processors)
        .for_each(|number| drop(scratch.write(&format!("in/deep/{number:04}.txt"), "words")));
    scratch.write("in/other.csv", "a,b\n");
    let ids = scratch.fits("check in").expect(0).all("id");
    assert_eq!(ids.len(), processors + 2);
    scratch.job_in_state(&ids[processors - 1], "Running");
    scratch.fits("check --work").expect(0);
    assert_eq!(
        scratch
            .fits(&format!("check --state {}", ids[processors]))
            .get("state"),
        "Waiting"
    );
    scratch.write("gate", "");
    let results = Vec::from_iter(
        ids.iter()
            .map(|id| scratch.job_in_state(id, "Finished").get("result")),
    );
    assert_eq!(results[processors..], ["conforms", "undecided"]);
}

#[test]
fn a_killed_workers_job_does_not_stay_running_and_a_waiting_one_is_taken_up() {
    let scratch = Scratch::new();
    add_slow_checker(&scratch);
    let shell = Shell::new(crate::support::FITS.clone()).state_folder(scratch.path(".state"));
    let submit = |name| shell.submit(&Request::new(scratch.path(name))).unwrap().id;
    let slow = submit("note.txt");
    let mut worker = crate::support::command(scratch.root())
        .args(["check", "--work"])
        .spawn()
        .unwrap();
    super::eventually(|| (shell.job(slow).unwrap().state.name() == "Running").then_some(()));
    worker.kill().and_then(|()| worker.wait()).unwrap();
    assert!(
        scratch
            .job_in_state(&slow.to_string(), "Unknown")
            .get("message")
            .contains("worker")
    );
    scratch.job_in_state(&submit("good.pdf").to_string(), "Finished");
}

#[test]
fn a_job_keeps_its_policy_and_its_extensions_reports() {
    let scratch = Scratch::new();
    let cc = format!(
        "<signature type='fext'>pdf</signature><name>Describer</name><path>{}</path>",
        env!("CARGO_BIN_EXE_fits")
    );
    scratch.write(
        "policy.xml",
        format!("<policy><rule value='FileSize' operator='='>1</rule><extension><cc>{cc}</cc></extension></policy>"),
    );
    scratch.fits("check --policy policy.xml good.pdf").expect(0);
    std::fs::remove_file(scratch.path("policy.xml")).unwrap();
    assert_eq!(
        scratch.job_in_state("1001", "Finished").get("result"),
        "fails"
    );
    let mut files = scratch
        .path(".state/jobs/1001")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let saved = files
        .find(|path| path.to_string_lossy().contains("good_pdf-Describer-"))
        .unwrap();
    assert!(std::fs::read_to_string(saved).unwrap().contains("<fits "));
}
