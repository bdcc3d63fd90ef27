//! The forms in which a batch writes its reports.

use super::row::Row;
use crate::write::json;
use crate::{Error, FitsOutput};

/// How reports are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// FITS XML, a document for each file.
    Xml,
    /// The genre's standard schema alone.
    StandardXml,
    /// FITS XML with the standard metadata inside.
    CombinedXml,
    /// A JSON document for each file, or one array of them all.
    Json,
    /// One line of JSON for each file.
    JsonLines,
    /// One row of the main facts for each file.
    Csv,
    /// For people: a block for a single file, or a line for each and then the totals.
    Text,
    /// The CSV that DROID exports.
    Droid,
    /// The CSV that Siegfried writes.
    SiegfriedCsv,
    /// The PUID of a single file, or a line with the PUID and the path for each.
    Puid,
    /// The result of an Archivematica validation command, a line for each file.
    Archivematica,
}

crate::model::named!(Format {
    Xml = "xml",
    StandardXml = "standard-xml",
    CombinedXml = "combined-xml",
    Json = "json",
    JsonLines = "jsonl",
    Csv = "csv",
    Text = "text",
    Droid = "droid",
    SiegfriedCsv = "siegfried-csv",
    Puid = "puid",
    Archivematica = "archivematica",
});

impl Format {
    pub(super) fn is_xml(self) -> bool {
        matches!(self, Self::Xml | Self::StandardXml | Self::CombinedXml)
    }

    /// Whether all reports always go to one stream.
    pub(super) fn is_one_stream(self) -> bool {
        !self.is_xml() && self != Self::Json
    }

    /// Whether that stream holds a record for each file, which a later run can read back.
    pub(super) fn is_records(self) -> bool {
        matches!(self, Self::JsonLines | Self::Csv)
    }

    /// What follows a file's name in the name of its report.
    pub(super) fn suffix(self) -> &'static str {
        if self.is_xml() {
            ".fits.xml"
        } else {
            ".fits.json"
        }
    }

    /// `None` where the file has no standard schema, and for the formats that a listing writes.
    pub(super) fn render(self, report: &FitsOutput) -> Option<String> {
        match self {
            Self::Xml => Some(report.to_xml()),
            Self::StandardXml => report.to_standard_xml(),
            Self::CombinedXml => Some(report.to_combined_xml()),
            Self::JsonLines => Some(report.to_json() + "\n"),
            Self::Json | Self::Csv => Some(self.render_record(&json::report(report))),
            _ => None,
        }
    }

    /// The record of a file that could not be read. XML has none, and a listing writes its own.
    pub(super) fn render_failure(self, error: &Error) -> Option<String> {
        (self == Self::Json || self.is_records()).then(|| self.render_record(&failure(error)))
    }

    fn render_record(self, record: &serde_json::Value) -> String {
        match self {
            Self::Csv => Row::new(record).to_csv(),
            Self::Json => format!("{record:#}\n"),
            _ => serde_json::to_string(record).unwrap_or_default() + "\n",
        }
    }

    /// The facts of a report that was written in this format; `None` if it is not whole.
    pub(super) fn read(self, text: &str) -> Option<Row> {
        match self {
            Self::Xml | Self::CombinedXml => {
                Some(Row::new(&json::report(&FitsOutput::from_xml(text).ok()?)))
            }
            Self::Json | Self::JsonLines => Some(Row::new(&serde_json::from_str(text).ok()?)),
            Self::Csv => csv::ReaderBuilder::new()
                .has_headers(false)
                .from_reader(text.as_bytes())
                .deserialize()
                .next()?
                .ok(),
            _ => None,
        }
    }
}

pub(super) fn failure(error: &Error) -> serde_json::Value {
    let path = error
        .path()
        .map(|path| std::path::absolute(path).unwrap_or_else(|_| path.to_owned()))
        .unwrap_or_default();
    json::failure(&path.to_string_lossy(), error.cause())
}
