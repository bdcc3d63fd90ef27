//! Runs in JSON Lines.

use std::collections::BTreeMap;
use std::io::{BufRead, Read};

use serde::Deserialize;

use super::Inventory;
use super::entry::{Record, State};
use crate::write::json;
use crate::{Checksum, Error, Severity, Verdict};

/// No record of ours is this long; a file that is something else is not held in memory.
const LONGEST_LINE: u64 = 64 << 20;

/// The members of a report that are compared.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Line {
    report_format: u64,
    path: String,
    #[serde(default)]
    file_info: FileInfo,
    #[serde(default)]
    checksums: BTreeMap<String, String>,
    verdict: Option<Verdict>,
    #[serde(default)]
    findings: Vec<Finding>,
    error: Option<String>,
}

#[derive(Default, Deserialize)]
struct FileInfo {
    size: Option<u64>,
    fslastmodified: Option<i64>,
}

#[derive(Deserialize)]
struct Finding {
    severity: String,
    text: String,
}

pub(super) fn read(mut text: impl BufRead, inventory: &mut Inventory) -> Result<(), Error> {
    let mut bytes = Vec::new();
    for number in 1u64.. {
        bytes.clear();
        if text
            .by_ref()
            .take(LONGEST_LINE)
            .read_until(b'\n', &mut bytes)?
            == 0
        {
            break;
        }
        if !bytes.trim_ascii().is_empty() {
            let line = parse(&bytes).map_err(|error| error.at_line(number))?;
            inventory.add(&line.record())?;
        }
    }
    Ok(())
}

fn parse(bytes: &[u8]) -> Result<Line, Error> {
    let line: Line = serde_json::from_slice(bytes).map_err(|error| {
        let cause = error.to_string();
        // The position that follows counts within the one line.
        let cause = cause.split(" at line ").next().unwrap_or_default();
        Error::invalid(format!(
            "this is not a whole record of --format jsonl: {cause}"
        ))
    })?;
    if line.report_format > json::FORMAT {
        return Err(Error::invalid(
            "the record is in the format of a later release",
        ));
    }
    Ok(line)
}

impl Line {
    fn record(&self) -> Record<'_> {
        let FileInfo {
            size,
            fslastmodified,
        } = self.file_info;
        let mut findings = self.findings.iter();
        let damage = findings.find(|finding| finding.severity == Severity::Error.name());
        let (state, message) = match &self.error {
            Some(error) => (State::Unreadable, error.as_str()),
            None => (
                self.verdict.map(State::from).unwrap_or_default(),
                damage.map_or("", |finding| &finding.text),
            ),
        };
        let digest = |checksum: Checksum| self.checksums.get(checksum.name());
        Record {
            path: &self.path,
            size: size.and_then(|size| i64::try_from(size).ok()).into(),
            modified: fslastmodified.into(),
            digests: Checksum::ALL.map(|checksum| digest(checksum).map_or("", String::as_str)),
            state,
            message,
            is_member: fslastmodified.is_none() && self.error.is_none() && self.path.contains('#'),
        }
    }
}
