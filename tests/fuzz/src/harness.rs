//! How an input reaches the library, and what must hold of the answer.

use std::fs;
use std::path::PathBuf;
use std::sync::LazyLock;

use fits::conformance::{BuiltIn, Checker, Request};
use fits::{Builder, Fits, FitsOutput, Limits, Severity, Verdict};
use tempfile::TempDir;

/// Divides an input that stands for several things, such as the entries of an archive.
pub const SEPARATOR: &[u8] = b"@@@@";

/// Low limits, so that an input which runs up to them is taken for neither a hang nor a leak.
pub fn limits() -> Limits {
    let mut limits = Limits::default();
    (limits.work, limits.inflated_bytes, limits.entity_bytes) = (100_000, 1 << 20, 1 << 20);
    (limits.picture_bytes, limits.dictionary_bytes) = (32 << 20, 64 << 20);
    limits.inflation_ratio = 20;
    limits
}

pub fn builder() -> Builder {
    Fits::builder()
        .checksums([])
        .statistics(false)
        .limits(limits())
}

/// The same tools without validation, with it, and with decoding too.
pub struct Engines([Fits; 3]);

impl Engines {
    /// With only the tools whose names end in one of `tools`; with all, if that is empty.
    pub fn of(tools: &str) -> Self {
        let is_unwanted = |name: &&str| {
            let mut wanted = tools.split(' ').chain(["magic"]);
            !tools.is_empty() && !wanted.any(|tool| name.strip_prefix("fits-") == Some(tool))
        };
        let all = Fits::default();
        let engine = |(validate, deep)| {
            let unwanted = all.tools().map(|tool| tool.name()).filter(is_unwanted);
            let builder = unwanted.fold(builder(), Builder::without_tool);
            builder.validate(validate).deep(deep).build().unwrap()
        };
        Self([(false, false), (true, false), (true, true)].map(engine))
    }

    /// The length picks the depth. Writers cost more than parsers, so they see few of the reports.
    pub fn examine(&self, name: &str, bytes: &[u8]) {
        let fits = &self.0[(bytes.len() % 8).min(2)];
        let report = fits.examine_bytes(name, bytes).unwrap();
        assert_lawful(&report);
        if crc32fast::hash(bytes).is_multiple_of(64) {
            let from_xml = FitsOutput::from_xml(report.to_combined_xml()).unwrap();
            let from_json = FitsOutput::from_json(report.to_json()).unwrap();
            assert_eq!(
                [from_xml.verdict(), from_json.verdict()],
                [report.verdict(); 2]
            );
        }
    }
}

pub fn assert_lawful(report: &FitsOutput) {
    let (findings, verdict) = (report.findings(), report.verdict());
    let has = |severity| findings.iter().any(|it| it.severity() == severity);
    let has_failed = findings.iter().any(|it| it.code() == "file.tool-failed");
    assert!(!has_failed, "{findings:?}");
    assert_eq!(
        has(Severity::Error),
        verdict == Verdict::Damaged,
        "{findings:?}"
    );
    assert!(
        verdict != Verdict::Sound || !has(Severity::Unchecked),
        "{findings:?}"
    );
}

/// Saves `bytes` in a private folder.
pub fn on_disk(name: &str, bytes: &[u8]) -> PathBuf {
    static FOLDER: LazyLock<TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());
    let path = FOLDER.path().join(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(&path, bytes).unwrap();
    path
}

/// Applies one of the profiles whose names begin with `prefix`. The length picks it.
pub fn check(prefix: &str, bytes: &[u8]) {
    static PROFILES: LazyLock<Vec<(String, BuiltIn)>> = LazyLock::new(|| {
        let profiles = |checker: BuiltIn| {
            let listed = checker.info().unwrap().configurations.into_iter();
            listed.map(move |profile| (profile.name, checker.clone()))
        };
        let checkers = BuiltIn::all(&builder().build().unwrap());
        checkers.into_iter().flat_map(profiles).collect()
    });
    let chosen = Vec::from_iter(PROFILES.iter().filter(|(name, _)| name.starts_with(prefix)));
    let (name, checker) = chosen[bytes.len() % chosen.len()];
    let mut request = Request::new(on_disk("input", bytes));
    request.configuration = Some(name.clone());
    checker.check(&request, &|_| {}).unwrap();
}

/// The stretches between separators.
pub fn pieces(bytes: &[u8]) -> Vec<&[u8]> {
    let (mut pieces, mut start) = (Vec::new(), 0);
    for end in memchr::memmem::find_iter(bytes, SEPARATOR) {
        pieces.push(&bytes[start..end]);
        start = end + SEPARATOR.len();
    }
    pieces.push(&bytes[start..]);
    pieces
}

/// What comes before the first separator, and the rest. With none, it is all the rest.
pub fn halves(bytes: &[u8]) -> (&[u8], &[u8]) {
    match memchr::memmem::find(bytes, SEPARATOR) {
        Some(at) => (&bytes[..at], &bytes[at + SEPARATOR.len()..]),
        None => (&[], bytes),
    }
}

pub fn joined(pieces: &[&[u8]]) -> Vec<u8> {
    pieces.join(SEPARATOR)
}
