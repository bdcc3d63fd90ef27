//! The shell, reports and jobs through the public API.

use std::sync::{Barrier, Mutex};
use std::time::Duration;

use fits::conformance::{
    Breach, BuiltIn, Checker, CheckerInfo, Configuration, Conformance, JobState, LocalCommand,
    MagicNumber, Progress, Report, ReportFormat, Request, Rule, Shell,
};
use fits::{Error, ErrorKind, Fits};

use super::files::{Scratch, child_parameters, child_program, pdf, stream};
use crate::support::FITS;

/// Takes the letter in a [`Scratch`].
struct Letters<F>(F);

impl<F: Fn(&Request, &Progress) -> Report + Send + Sync> Checker for Letters<F> {
    fn name(&self) -> &str {
        "Letters"
    }

    fn info(&self) -> Result<CheckerInfo, Error> {
        let mut info = CheckerInfo::default();
        info.magic_numbers.push(MagicNumber::new(0, "Dear"));
        info.configurations
            .push(Configuration::new("formal", "ISO 1:2000, letters"));
        Ok(info)
    }

    fn check(&self, request: &Request, progress: &Progress) -> Result<Report, Error> {
        Ok(self.0(request, progress))
    }
}

fn shell() -> Shell {
    Shell::new(FITS.clone())
}

fn configured(scratch: &Scratch, name: &str, configuration: &str) -> Result<Report, Error> {
    let mut request = Request::new(scratch.path(name));
    request.configuration = Some(configuration.to_owned());
    shell().check(&request)
}

#[test]
fn content_picks_the_checker_and_the_name_only_when_content_is_silent() {
    let scratch = Scratch::new();
    let picked = |name, bytes: &[u8]| {
        shell()
            .checker_for(&Request::new(scratch.write(name, bytes)))
            .map_err(|error| error.kind())
    };
    assert_eq!(picked("a.tif", &pdf("", &[])).unwrap(), "Pdf");
    assert_eq!(picked("b", b"MM\0*\0\0\0\x08").unwrap(), "Tiff");
    assert_eq!(picked("c", b"\x1a\x45\xdf\xa3\x80").unwrap(), "Video");
    assert_eq!(picked("d.TIF", b"XX\0*\0\0\0\x08\xff\x01").unwrap(), "Tiff");
    assert_eq!(picked("e.pdf", b"").unwrap(), "Pdf");
    assert_eq!(
        picked("f.pdf", b"Plain words about %PDF.\n"),
        Err(ErrorKind::NoChecker)
    );
}

#[test]
fn a_plain_pdf_never_reads_as_pdfa() {
    let report = shell()
        .check(&Request::new(Scratch::new().path("good.pdf")))
        .unwrap();
    assert_eq!(
        (report.conformance(), report.configuration.as_deref()),
        (Conformance::Conforms, Some("pdf-structure"))
    );
    for format in [
        ReportFormat::Xml,
        ReportFormat::Json,
        ReportFormat::Text,
        ReportFormat::Html,
    ] {
        assert!(report.render(format).contains("PDF/A was not checked"));
    }
}

#[test]
fn no_configuration_passes_an_empty_file_or_one_of_another_format() {
    let scratch = Scratch::new();
    scratch.write("empty", "");
    for checker in BuiltIn::all(&FITS) {
        for configuration in checker
            .info()
            .unwrap()
            .configurations
            .iter()
            .filter(|configuration| configuration.name != "auto")
        {
            for name in ["note.txt", "empty"] {
                let report =
                    configured(&scratch, name, &configuration.name.to_uppercase()).unwrap();
                assert_eq!(
                    (&*report.checker, report.conformance()),
                    (checker.name(), Conformance::Fails),
                    "{report:#?}"
                );
            }
        }
    }
    assert_eq!(
        configured(&scratch, "good.pdf", "pdfa-9z")
            .unwrap_err()
            .kind(),
        ErrorKind::UnknownConfiguration
    );
}

#[test]
fn a_limit_leaves_the_file_undecided() {
    let mut limits = fits::Limits::default();
    limits.entries = 1;
    let shell = Shell::new(Fits::builder().limits(limits).build().unwrap());
    let report = shell
        .check(&Request::new(Scratch::new().path("good.pdf")))
        .unwrap();
    assert_eq!(report.conformance(), Conformance::Undecided, "{report:#?}");
}

#[test]
fn a_panic_leaves_the_file_undecided() {
    let shell = shell().checker(Letters(|_: &Request, _: &Progress| panic!("lost my place")));
    let report = shell
        .check(&Request::new(Scratch::new().path("note.txt")))
        .unwrap();
    assert_eq!(report.conformance(), Conformance::Undecided);
    assert!(report.not_run[0].reason.contains("lost my place"));
}

#[test]
fn every_format_gives_clause_and_place_and_keeps_text_as_text() {
    let mut report = Report::new("a<script>\x1b\n.tif", "Tiff", "TIFF 6.0");
    for offset in 0..25 {
        report.fail(
            Rule::new("order", "section 2", "Tags ascend."),
            Breach::new("tag 259", Some(offset), "]]>&"),
        );
    }
    report.skip(
        Rule::new("data", "section 9", "Strips decode."),
        "No decoder.",
    );
    for format in [
        ReportFormat::Xml,
        ReportFormat::Json,
        ReportFormat::Text,
        ReportFormat::Html,
    ] {
        let text = report.render(format);
        assert!(
            ["section 2", "tag 259", "section 9", "No decoder."]
                .iter()
                .all(|part| text.contains(part)),
            "{text}"
        );
        assert!(!text.contains('\x1b'));
    }
    assert!(
        report
            .render(ReportFormat::Text)
            .contains("tag 259, byte 19: ]]>&\n    and 5 more\n")
    );
    assert!(!report.render(ReportFormat::Html).contains("<script>"));
    roxmltree::Document::parse(&report.render(ReportFormat::Xml)).unwrap();
    let json: serde_json::Value = serde_json::from_str(&report.render(ReportFormat::Json)).unwrap();
    assert_eq!(
        (&json["result"], &json["failed"][0]["count"]),
        (&"fails".into(), &25.into())
    );
}

#[test]
fn progress_rises_through_a_large_file() {
    let scratch = Scratch::new();
    let request =
        Request::new(scratch.write("large.pdf", pdf("", &[stream("", &vec![b' '; 9 << 20])])));
    let heard = Mutex::new(Vec::new());
    BuiltIn::all(&FITS)[1]
        .check(&request, &|percent| heard.lock().unwrap().push(percent))
        .unwrap();
    let heard = heard.into_inner().unwrap();
    assert!(
        heard.len() > 3 && heard.iter().all(|percent| *percent < 100),
        "{heard:?}"
    );
}

#[test]
fn a_job_waits_runs_finishes_and_only_then_is_pruned() {
    static STEP: Barrier = Barrier::new(2);
    let scratch = Scratch::new();
    let shell = shell().state_folder(scratch.path("state")).checker(Letters(
        |request: &Request, progress: &Progress| {
            progress(40);
            STEP.wait();
            STEP.wait();
            Report::new(&request.name, "Letters", "letters")
        },
    ));
    let id = shell
        .submit(&Request::new(scratch.path("note.txt")))
        .unwrap()
        .id;
    let look = || {
        (
            shell.prune(Duration::ZERO).unwrap(),
            shell.job(id).map(|job| (job.state, job.progress)).unwrap(),
        )
    };
    assert_eq!(look(), (0, (JobState::Waiting, 0)));
    assert!(shell.needs_worker().unwrap());
    let running = std::thread::scope(|scope| {
        scope.spawn(|| shell.work().unwrap());
        STEP.wait();
        (look(), STEP.wait()).0
    });
    assert_eq!(running, (0, (JobState::Running, 40)));
    assert_eq!(shell.prune(Duration::from_secs(3600)).unwrap(), 0);
    assert_eq!(
        shell.job(id).unwrap().conformance,
        Some(Conformance::Conforms)
    );
    assert_eq!(look(), (1, (JobState::Unknown, 0)));
    assert_eq!(
        shell
            .submit(&Request::new(scratch.path("good.pdf")))
            .unwrap()
            .id,
        id + 1
    );
}

#[test]
fn a_job_whose_file_has_gone_is_undecided() {
    let scratch = Scratch::new();
    let shell = shell().state_folder(scratch.path("state"));
    let id = shell
        .submit(&Request::new(scratch.path("good.pdf")))
        .unwrap()
        .id;
    std::fs::remove_file(scratch.path("good.pdf")).unwrap();
    shell.work().unwrap();
    assert_eq!(
        shell.job(id).unwrap().conformance,
        Some(Conformance::Undecided)
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_job_finds_a_file_whose_name_is_not_unicode() {
    let scratch = Scratch::new();
    let path = scratch
        .root()
        .join(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(b"caf\xe9.pdf"));
    std::fs::rename(scratch.path("good.pdf"), &path).unwrap();
    let shell = shell().state_folder(scratch.path("state"));
    let id = shell.submit(&Request::new(path)).unwrap().id;
    shell.work().unwrap();
    assert_eq!(
        shell.job(id).unwrap().conformance,
        Some(Conformance::Conforms)
    );
}

#[test]
fn a_state_of_version_1_opens_and_a_later_one_is_refused() {
    let scratch = Scratch::new();
    scratch.write(
        "state/modules.json",
        r#"{"version": 1, "modules": [
            {"name": "Tiff", "location": "built-in", "disabled": true, "configuration": "tiff-structure"},
            {"name": "Jp2", "location": "/opt/jpylyzer", "disabled": false, "configuration": null,
             "arguments": ["%input%"], "target": null, "failure_statuses": [1], "timeout_seconds": 30.0,
             "author": "", "checker_version": "", "company": "", "media_types": [], "extensions": ["jp2"],
             "magic_numbers": ["4:6A502020"], "configurations": [["strict", "ISO 15444-1"]]}]}"#,
    );
    scratch.write("state/counter.json", r#"{"version": 1, "next_id": 1042}"#);
    let path = serde_json::json!(scratch.path("cut.pdf"));
    let policy =
        r#"{"path": "/p.xml", "text": "<policy name='Old'><rule value='size'/></policy>"}"#;
    let job = format!(
        r#"{{"version": 1, "name": "a", "path": {path}, "checker": "Pdf", "configuration": null, "policy": {policy}}}"#
    );
    scratch.write("state/jobs/1041/job.json", job);
    scratch.write("state/queue/1041", "");

    let shell = shell().state_folder(scratch.path("state"));
    let rows = Vec::from_iter(
        shell
            .modules()
            .unwrap()
            .into_iter()
            .map(|row| (row.name, row.enabled)),
    );
    assert_eq!(
        rows[..2],
        [("Jp2".to_owned(), true), ("Tiff".to_owned(), false)]
    );
    assert_eq!(
        shell.module_info("jp2").unwrap().magic_numbers,
        [MagicNumber::new(4, "jP  ")]
    );
    shell.work().unwrap();
    assert_eq!(
        shell.job(1041).unwrap().conformance,
        Some(Conformance::Fails)
    );
    assert!(
        scratch
            .read("state/jobs/1041/report.xml")
            .contains("the policy 'Old'")
    );
    assert_eq!(
        shell
            .submit(&Request::new(scratch.path("good.pdf")))
            .unwrap()
            .id,
        1042
    );

    for (content, cause) in [
        (r#"{"version": 3, "checkers": {}}"#, "of version 3"),
        (r#"{"version": 1, "mod"#, "damaged"),
    ] {
        scratch.write("state/modules.json", content);
        let error = shell.enable_module("Tiff", true).unwrap_err().to_string();
        assert!(
            error.contains("modules.json") && error.contains(cause),
            "{error}"
        );
        assert_eq!(scratch.read("state/modules.json"), content);
    }
}

#[test]
fn a_command_conforms_only_by_ending_well() {
    let scratch = Scratch::new();
    let run = |steps: &str, timeout| {
        let command = LocalCommand::new("Outside", child_program())
            .failure_status(7)
            .timeout(Duration::from_secs(timeout));
        let command = command.arguments(child_parameters(steps).split(' '));
        let report = command
            .check(&Request::new(scratch.path("note.txt")), &|_| {})
            .unwrap();
        (
            report.conformance(),
            report
                .not_run
                .first()
                .map_or(String::new(), |skipped| skipped.reason.clone()),
        )
    };
    assert_eq!(run("exit=0", 99).0, Conformance::Conforms);
    assert_eq!(run("exit=3", 99).0, Conformance::Fails);
    assert_eq!(run("exit=7", 99).0, Conformance::Fails);
    for (steps, timeout, reason) in [
        ("exit=1", 99, "status is 1"),
        ("await=never", 1, "timeout"),
        ("flood", 99, "16 MiB"),
    ] {
        let (verdict, given) = run(steps, timeout);
        assert!(
            verdict == Conformance::Undecided && given.contains(reason),
            "{given}"
        );
    }
    let missing = LocalCommand::new("Gone", scratch.path("gone"))
        .check(&Request::new(scratch.path("note.txt")), &|_| {});
    assert_eq!(missing.unwrap_err().kind(), ErrorKind::CheckerUnavailable);
}

#[test]
fn every_sound_video_has_a_checker_and_conforms_under_any_name() {
    let scratch = Scratch::new();
    let is_video = |(name, bytes): &crate::samples::Sample| {
        crate::support::examine(name, bytes).video().is_some()
    };
    let videos = Vec::from_iter(crate::samples::all().into_iter().filter(is_video));
    assert!(videos.iter().any(|(name, _)| name.ends_with(".webm")));
    for (name, bytes) in videos {
        let report = shell()
            .check(&Request::new(scratch.write("nameless", bytes)))
            .expect(name);
        assert_eq!(
            (&*report.checker, report.conformance()),
            ("Video", Conformance::Conforms),
            "{name}: {report:#?}"
        );
    }
}
