//! The CSV of `sf -csv`, which Brunnhilde reads.

use std::path::Path;

use super::{Listing, NO_PUID, absolute, csv_row, matches, mime_type, modified, size, version};
use crate::batch::Concern;
use crate::batch::concern::Condition;
use crate::model::UNKNOWN_BINARY;
use crate::{Basis, Checksum, Error, Fits, FitsOutput, Identity, formats};

const NAMESPACE: &str = "pronom";
/// What Siegfried writes where it has no time. Brunnhilde needs a year in every row.
const NO_TIME: &str = "0001-01-01T00:00:00Z";

pub(super) struct Siegfried {
    /// There is a column for one: the strongest that was asked for.
    checksum: Option<Checksum>,
}

impl Siegfried {
    pub(super) fn new(fits: &Fits) -> Self {
        let mut strongest_first = Checksum::ALL.into_iter().rev();
        Self {
            checksum: strongest_first.find(|algorithm| fits.checksums().contains(algorithm)),
        }
    }

    fn row(&self, file: [&str; 4], digest: &str, found: [&str; 8]) -> String {
        let digest = self.checksum.is_some().then_some(digest);
        let cells = file.into_iter().chain(digest).chain(found);
        csv_row(cells, csv::QuoteStyle::Necessary)
    }
}

impl Listing for Siegfried {
    fn start(&self) -> String {
        self.row(
            ["filename", "filesize", "modified", "errors"],
            self.checksum.map_or("", Checksum::name),
            [
                "namespace",
                "id",
                "format",
                "version",
                "mime",
                "class",
                "basis",
                "warning",
            ],
        )
    }

    fn report(&mut self, path: &Path, report: &FitsOutput) -> String {
        let (path, size) = (absolute(path), size(report));
        let modified = modified(report).map(|time| time.to_string());
        let file = [
            &*path.to_string_lossy(),
            &size,
            modified.as_deref().unwrap_or(NO_TIME),
            if size == "0" { "empty source" } else { "" },
        ];
        let digest = self
            .checksum
            .and_then(|algorithm| report.checksum(algorithm));
        let digest = digest.unwrap_or_default();
        let mut rows = String::new();
        for (puid, identity) in matches(report) {
            let found = [
                NAMESPACE,
                puid,
                identity.format(),
                version(identity),
                mime_type(identity),
                "",
                basis(identity),
                warning(report, identity),
            ];
            rows += &self.row(file, digest, found);
        }
        if rows.is_empty() {
            let warning = match report.identity().format() {
                UNKNOWN_BINARY => "no match".to_owned(),
                format => format!("no match; identified without a PUID as {format}"),
            };
            rows = self.row(file, digest, no_match(&warning));
        }
        rows
    }

    fn failure(&mut self, path: &Path, error: &Error) -> String {
        let path = absolute(path);
        let file = [&*path.to_string_lossy(), "0", NO_TIME, error.cause()];
        self.row(file, "", no_match("no match"))
    }
}

fn no_match(warning: &str) -> [&str; 8] {
    [NAMESPACE, NO_PUID, "", "", "", "", "", warning]
}

/// In the phrases that Siegfried's readers look for.
fn basis(identity: &Identity) -> &'static str {
    match identity.basis() {
        Some(Basis::Extension) => "extension match",
        Some(Basis::Container) => "container name match",
        _ if identity.format() == formats::TEXT.name => "text match",
        _ => "byte match",
    }
}

fn warning(report: &FitsOutput, identity: &Identity) -> &'static str {
    if identity.basis() == Some(Basis::Extension) {
        "match on extension only"
    } else if Condition::of_report(report).has(Concern::Misnamed) {
        "extension mismatch"
    } else {
        ""
    }
}
