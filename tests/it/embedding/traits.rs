//! The standard traits, and those of `serde`.

use std::error::Error as _;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;

use fits::conformance::{Conformance, JobState, ReportFormat};
use fits::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;

use crate::support::FITS;

#[track_caller]
fn assert_word<T>(value: T, word: &str)
where
    T: Debug + Display + FromStr<Err = Error> + Hash + Eq + Serialize + DeserializeOwned,
{
    assert_eq!(
        (value.to_string().as_str(), json!(value)),
        (word, json!(word))
    );
    assert_eq!(word.to_uppercase().parse::<T>().unwrap(), value);
    assert_eq!(serde_json::from_value::<T>(json!(word)).unwrap(), value);
    assert!("nonsense".parse::<T>().is_err());
}

#[test]
fn values_are_written_and_read_as_the_words_of_a_report() {
    assert_word(Verdict::NotChecked, "not checked");
    assert_word(Severity::Unchecked, "unchecked");
    assert_word(Impact::Lost, "content-lost");
    assert_word(Depth::Checksums, "checksums");
    assert_word(Basis::Container, "container");
    assert_word(Status::SingleResult, "SINGLE_RESULT");
    assert_word(Checksum::Sha256, "sha256");
    assert_word(ByteOrder::Little, "little");
    assert_word(LineBreak::CrLf, "CR/LF");
    assert_word(TrackKind::Audio, "audio");
    assert_word(Stage::Fallback, "fallback");
    assert_word(batch::Format::JsonLines, "jsonl");
    assert_word(mets::DiscrepancyKind::Unlisted, "unlisted");
    assert_word(Conformance::Undecided, "undecided");
    assert_word(JobState::Running, "Running");
    assert_word(ReportFormat::Html, "html");
    assert_word(Rational::new(30000, 1001).unwrap(), "30000/1001");
    assert_word(DateTime::from_date(2020, 2, 29).unwrap(), "2020-02-29");
    assert_eq!(
        "not-checked".parse::<Verdict>().unwrap(),
        Verdict::NotChecked
    );
    assert_eq!(
        "fine".parse::<Verdict>().unwrap_err().to_string(),
        "'fine' is not sound, damaged or not checked"
    );
}

#[test]
fn a_report_and_its_parts_can_be_fields_of_a_hosts_struct() {
    #[derive(Serialize, serde::Deserialize)]
    struct Stored {
        report: FitsOutput,
        identity: Identity,
        findings: Vec<Finding>,
        file_info: FileInfo,
        tracks: Vec<Track>,
        statistics: Statistics,
    }
    let mut samples = crate::samples::all().into_iter();
    let (_, movie) = samples.find(|(name, _)| name.ends_with(".mov")).unwrap();
    let report = FITS.examine_bytes("misnamed.txt", &movie).unwrap();
    let stored = Stored {
        identity: report.identity().clone(),
        findings: report.findings().to_vec(),
        file_info: report.file_info().clone(),
        tracks: report.video().unwrap().tracks.values().cloned().collect(),
        statistics: report.statistics().unwrap().clone(),
        report,
    };
    assert_eq!(
        serde_json::to_string(&stored.report).unwrap(),
        stored.report.to_json()
    );
    let read: Stored = serde_json::from_str(&serde_json::to_string(&stored).unwrap()).unwrap();
    assert_eq!(json!(read), json!(stored));
    assert_eq!(read.findings[0].code(), stored.findings[0].code());
    assert_eq!(read.tracks[0].facts.width, stored.tracks[0].facts.width);
    assert_eq!(read.statistics, stored.statistics);
}

#[test]
fn an_error_of_the_system_is_the_source() {
    fn has_auto_traits<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>(_: &T) {}
    let folder = tempfile::tempdir().unwrap();
    let error = FITS.examine(folder.path().join("gone")).unwrap_err();
    has_auto_traits(&error);
    let source: &std::io::Error = error.source().unwrap().downcast_ref().unwrap();
    assert!(source.kind() == std::io::ErrorKind::NotFound && source.raw_os_error().is_some());
    assert!(Error::invalid("wrong").source().is_none());
}
