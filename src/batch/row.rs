//! The main facts of a report, flat: a line of CSV, and what resuming and the summary need.

use std::path::Path;
use std::time::UNIX_EPOCH;

use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use crate::source::general;
use crate::write::json;
use crate::{Checksum, Fits, Impact, Severity};

/// The fields are the columns, in order. New ones go at the end.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Row {
    pub path: String,
    pub size: Option<u64>,
    pub format: String,
    pub version: String,
    pub mime_type: String,
    pub puid: String,
    pub verdict: String,
    pub well_formed: Option<bool>,
    pub valid: Option<bool>,
    pub md5: String,
    pub sha1: String,
    pub sha256: String,
    pub sha512: String,
    pub width: Option<u64>,
    pub height: Option<u64>,
    pub pages: Option<u64>,
    pub seconds: Option<f64>,
    pub created: String,
    pub fs_modified_ms: Option<i64>,
    /// Separated by spaces.
    pub codes: String,
    /// The gravest finding.
    pub message: String,
    pub error: String,
    pub report_format: u64,
    pub depth: String,
    pub impact: String,
    /// Whether the examination was deep, so that resuming does not take a lesser one for it.
    pub deep: bool,
    /// How many records of members follow, where they were asked for.
    pub members: Option<u64>,
}

impl Row {
    pub(super) fn new(record: &Json) -> Self {
        let text = |value: &Json| value.as_str().unwrap_or_default().to_owned();
        let (identity, info, sums) = (
            &record["identities"][0],
            &record["fileInfo"],
            &record["checksums"],
        );
        let facts = record["metadata"]
            .as_object()
            .and_then(|genres| genres.values().next())
            .unwrap_or(&Json::Null);
        let picture = facts["track"]
            .as_array()
            .and_then(|tracks| tracks.iter().find(|track| track["type"] == "video"));
        let dimension = |of_image: &str, of_track: &str| {
            facts[of_image]
                .as_u64()
                .or_else(|| picture?[of_track].as_u64())
        };
        let findings = record["findings"].as_array().map_or(&[][..], Vec::as_slice);
        let first_with =
            |key: &str, word: &str| findings.iter().find(|finding| finding[key] == word);
        let gravest = first_with("impact", Impact::Lost.name()).or_else(|| {
            Severity::ALL
                .iter()
                .rev()
                .find_map(|grade| first_with("severity", grade.name()))
        });
        let mut codes: Vec<_> = findings
            .iter()
            .filter_map(|finding| finding["code"].as_str())
            .collect();
        codes.sort_unstable();
        codes.dedup();
        Self {
            path: text(&record["path"]),
            size: info["size"].as_u64(),
            format: text(&identity["format"]),
            version: text(&identity["version"]),
            mime_type: text(&identity["mimeType"]),
            puid: text(&identity["puid"]),
            verdict: text(&record["verdict"]),
            well_formed: record["wellFormed"].as_bool(),
            valid: record["valid"].as_bool(),
            md5: text(&sums["md5"]),
            sha1: text(&sums["sha1"]),
            sha256: text(&sums["sha256"]),
            sha512: text(&sums["sha512"]),
            width: dimension("imageWidth", "width"),
            height: dimension("imageHeight", "height"),
            pages: facts["pageCount"].as_u64(),
            seconds: facts["duration"].as_f64(),
            created: text(&info["created"]),
            fs_modified_ms: info["fslastmodified"].as_i64(),
            codes: codes.join(" "),
            message: gravest
                .map(|finding| text(&finding["text"]))
                .unwrap_or_default(),
            error: text(&record["error"]),
            report_format: record["reportFormat"].as_u64().unwrap_or_default(),
            depth: text(&record["depth"]),
            impact: text(&record["impact"]),
            deep: record["toolOutput"][0]["attributes"]["deep"] == "true",
            members: text(&record["toolOutput"][0]["attributes"]["members"])
                .parse()
                .ok(),
        }
    }

    pub(super) fn checksum(&self, algorithm: Checksum) -> Option<&str> {
        let digest = match algorithm {
            Checksum::Md5 => &self.md5,
            Checksum::Sha1 => &self.sha1,
            Checksum::Sha256 => &self.sha256,
            Checksum::Sha512 => &self.sha512,
        };
        Some(digest.as_str()).filter(|digest| !digest.is_empty())
    }

    pub(super) fn has_code(&self, code: &crate::source::Code) -> bool {
        self.codes.split(' ').any(|listed| listed == code.id)
    }

    /// Whether this is a report on the file as it is now, with the checksums and the validation that are wanted now.
    pub(super) fn is_current(&self, absolute: &Path, fits: &Fits) -> bool {
        let Ok(metadata) = absolute.metadata() else {
            return false;
        };
        let modified = metadata
            .modified()
            .ok()
            .and_then(|time| time.duration_since(UNIX_EPOCH).ok());
        self.report_format == json::FORMAT
            && absolute.to_str() == Some(&self.path)
            && self.size == Some(metadata.len())
            && modified.is_some_and(|time| self.fs_modified_ms == Some(time.as_millis() as i64))
            && fits
                .checksums()
                .iter()
                .all(|algorithm| self.checksum(*algorithm).is_some())
            && !(fits.validates() && self.has_code(&general::NOT_VALIDATED))
            && (self.deep || !fits.is_deep())
            && self.is_finished()
    }

    /// Whether the examination ran to its end.
    pub(super) fn is_finished(&self) -> bool {
        !self.has_code(&general::TOOL_FAILED)
            && !self.has_code(&general::LIMIT)
            && !self.has_code(&general::TIMED_OUT)
            && !self.has_code(&general::CANCELLED)
    }

    /// One record of RFC 4180, in which no cell can act as a formula.
    pub(super) fn to_csv(&self) -> String {
        let mut safe = self.clone();
        let Self {
            path,
            format,
            version,
            mime_type,
            puid,
            created,
            codes,
            message,
            error,
            ..
        } = &mut safe;
        for cell in [
            path, format, version, mime_type, puid, created, codes, message, error,
        ] {
            defuse(cell);
        }
        safe.write_csv(
            csv::WriterBuilder::new()
                .has_headers(false)
                .quote_style(csv::QuoteStyle::NonNumeric),
        )
    }

    pub(super) fn csv_header() -> String {
        Self::default()
            .write_csv(&mut csv::WriterBuilder::new())
            .split_inclusive('\n')
            .take(1)
            .collect()
    }

    fn write_csv(&self, builder: &mut csv::WriterBuilder) -> String {
        let mut writer = builder
            .terminator(csv::Terminator::CRLF)
            .buffer_capacity(512)
            .from_writer(Vec::new());
        writer
            .serialize(self)
            .expect("a flat row of strings and numbers can be written to memory");
        String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
    }
}

/// Keeps a spreadsheet from taking the cell for a formula.
pub(super) fn defuse(cell: &mut String) {
    if cell.starts_with(['\t', '\r']) || cell.trim_start().starts_with(FORMULA_SIGNS) {
        cell.insert(0, '\'');
    }
}

/// With their full-width forms, which spreadsheets in some locales accept too.
const FORMULA_SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
