//! What the tests share.

use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;

use fits::{Finding, Fits, FitsOutput, Outcome, Verdict};

pub static FITS: LazyLock<Fits> = LazyLock::new(Fits::default);

/// Examines bytes with the default settings, and fails the test if a tool failed.
#[track_caller]
pub fn examine(name: &str, bytes: &[u8]) -> FitsOutput {
    let report = FITS.examine_bytes(name, bytes).unwrap();
    let failed = report
        .statistics()
        .unwrap()
        .tools
        .iter()
        .any(|(_, outcome)| *outcome == Outcome::Failed);
    assert!(!failed, "{name}: {:?}", report.findings());
    report
}

/// Examines bytes with some limits changed.
pub fn examine_within(limits: &[(&str, u64)], deep: bool, bytes: &[u8]) -> FitsOutput {
    let mut changed = fits::Limits::default();
    for (name, value) in limits {
        changed.set(name, *value).unwrap();
    }
    let fits = Fits::builder().deep(deep).limits(changed).build().unwrap();
    fits.examine_bytes("unnamed", bytes).unwrap()
}

pub fn codes(report: &FitsOutput) -> Vec<&str> {
    report.findings().iter().map(Finding::code).collect()
}

#[track_caller]
pub fn assert_sound(report: &FitsOutput) {
    assert_eq!(report.verdict(), Verdict::Sound, "{:#?}", report.findings());
}

/// Asserts a verdict, and a finding with `code` behind it.
#[track_caller]
pub fn assert_finding(report: &FitsOutput, verdict: Verdict, code: &str) {
    assert!(
        report.verdict() == verdict && codes(report).contains(&code),
        "{:?}: {:#?}",
        report.verdict(),
        report.findings()
    );
}

/// The real binary, run in `folder`, with its state there too.
#[cfg(feature = "cli")]
pub fn command(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fits"));
    command
        .current_dir(folder)
        .env("FITS_STATE_DIR", folder.join(".state"))
        .env_remove("FITS_HOME");
    command
}

/// Asserts that a file of the repository, or its part between two marker lines, is what the code generates.
///
/// `UPDATE_DOCS=1 cargo test` rewrites it.
#[track_caller]
pub fn assert_generated(path: &str, generated: &str) {
    const START: &str = "<!-- generated -->\n";
    const END: &str = "<!-- end generated -->";
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    let stored = std::fs::read_to_string(&path)
        .unwrap_or_default()
        .replace("\r\n", "\n");
    let wanted = match (stored.split_once(START), stored.split_once(END)) {
        (Some((before, _)), Some((_, after))) => [before, START, generated, END, after].concat(),
        _ => generated.to_owned(),
    };
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(&path, wanted).unwrap();
    } else {
        assert!(
            stored == wanted,
            "{} is out of date: run UPDATE_DOCS=1 cargo test",
            path.display()
        );
    }
}
