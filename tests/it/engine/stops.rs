//! Deadlines and cancellation.

use std::time::{Duration, Instant};

use fits::{Cancellation, Checksum, Depth, Finding, Severity, Verdict};

use super::*;
use crate::support::{FITS, assert_finding, codes};

/// Cancels the examination in its own turn, and then calls the file what it is told to.
struct Cancels(Cancellation, ToolOutput);

impl Tool for Cancels {
    fn name(&self) -> &str {
        "cancels"
    }

    fn version(&self) -> &str {
        "1"
    }

    fn examine(&self, input: &Input) -> Result<ToolOutput, Error> {
        input.charge_work(1)?;
        self.0.cancel();
        assert_eq!(
            input.charge_work(1).unwrap_err().kind(),
            fits::ErrorKind::Stopped
        );
        Ok(self.1.clone())
    }
}

#[test]
fn a_deadline_that_has_passed_leaves_the_file_not_checked_but_named() {
    let by_deadline = FITS.with_deadline(Instant::now());
    let by_timeout = Fits::builder().timeout(Duration::ZERO).build().unwrap();
    for fits in [by_deadline, by_timeout] {
        let report = fits.examine_bytes("a.txt", b"Hello\n").unwrap();
        assert_eq!(
            (report.verdict(), codes(&report)),
            (Verdict::NotChecked, vec!["file.timed-out"])
        );
        assert_eq!(report.file_info().size.value(), Some(&6));
    }
}

#[test]
fn a_distant_deadline_changes_nothing() {
    let fits = Fits::builder().timeout(Duration::MAX).build().unwrap();
    let fits = fits.with_deadline(Instant::now() + Duration::from_secs(3600));
    assert_eq!(
        fits.examine_bytes("a.txt", b"Hello\n").unwrap().verdict(),
        Verdict::Sound
    );
}

#[test]
fn what_a_tool_concludes_after_a_stop_does_not_count() {
    let passes = tool("a", general()).and(|output| output.depth = Some(Depth::Decoded));
    let fails = tool("a", general()).and(|output| {
        output
            .findings
            .push(Finding::new("x.y", Severity::Error, "Cut."))
    });
    for Says(_, output) in [passes, fails] {
        let cancellation = Cancellation::default();
        let fits = only([])
            .tool(Cancels(cancellation.clone(), output))
            .build()
            .unwrap();
        let report = fits
            .with_cancellation(&cancellation)
            .examine_bytes("a", b"x")
            .unwrap();
        assert_eq!(
            (report.verdict(), codes(&report)),
            (Verdict::NotChecked, vec!["file.cancelled"])
        );
        assert_eq!(formats(&report), ["General"]);
    }
}

#[test]
fn a_stop_ends_the_checksum_of_a_large_file() {
    let cancellation = Cancellation::default();
    cancellation.cancel();
    let report = FITS
        .with_cancellation(&cancellation)
        .examine_bytes("a", &vec![0; 9 << 20])
        .unwrap();
    assert_finding(&report, Verdict::NotChecked, "file.cancelled");
    assert_eq!(
        (
            report.checksum(Checksum::Md5),
            report.file_info().size.value()
        ),
        (None, Some(&(9 << 20)))
    );
}
