//! Reports for a person to read: a block for one file, or a line for each and then the totals.

use std::cmp::Reverse;
use std::io::{IsTerminal, stdout};
use std::path::Path;

use super::{Listing, shown, version};
use crate::batch::row::Row;
use crate::batch::{Concern, Totals};
use crate::error::one_line;
use crate::source::general;
use crate::write::json;
use crate::{Checksum, Depth, Error, Finding, FitsOutput, Impact, Severity, VERSION, Verdict};

/// Opens a report that is written to a file. The version of the layout follows.
pub(in crate::batch) const STORED_HEADING: &str = "fits text report, layout ";
const LAYOUT: u32 = 1;

/// In capitals, so that it stands out where there is no colour.
const CONTENT_LOST: &str = "DAMAGED, CONTENT LOST";
const VERDICT_WIDTH: usize = CONTENT_LOST.len();
const LABEL_WIDTH: usize = "Not checked".len();
/// So that a block stays on one screen.
const FINDINGS_SHOWN: usize = 10;

// The parameters of ECMA-48's "select graphic rendition".
const BOLD_RED: &str = "1;31";
const RED: &str = "31";
const GREEN: &str = "32";
const YELLOW: &str = "33";

pub(super) struct Text {
    single: bool,
    is_stored: bool,
    has_colour: bool,
}

impl Text {
    pub(super) fn new(single: bool, is_stored: bool) -> Self {
        let is_refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
            || std::env::var_os("TERM").is_some_and(|name| name == "dumb");
        Self {
            single,
            is_stored,
            has_colour: !is_stored && !is_refused && stdout().is_terminal(),
        }
    }

    fn paint(&self, text: &str, colour: &str) -> String {
        if self.has_colour {
            format!("\x1b[{colour}m{text}\x1b[0m")
        } else {
            text.to_owned()
        }
    }

    fn block(&self, path: &Path, report: &FitsOutput) -> String {
        let mut block = shown(path) + "\n";
        let mut add = |label: &str, value: &str| {
            block += &format!("  {label:LABEL_WIDTH$}  {value}\n");
        };
        let (identity, row) = (report.identity(), Row::new(&json::report(report)));
        let keys: Vec<_> = [identity.mime_type()]
            .into_iter()
            .chain(identity.puid())
            .collect();
        add(
            "Format",
            &one_line(&format!("{} ({})", format_name(report), keys.join(", "))),
        );
        add("Size", &measurements(&row));
        for algorithm in Checksum::ALL {
            if let Some(digest) = row.checksum(algorithm) {
                add(&algorithm.name().to_uppercase(), digest);
            }
        }
        let verdict = self.paint(&verdict(report), colour(report));
        match report.depth() {
            Some(depth) => add("Verdict", &format!("{verdict}: {}", meaning(depth))),
            None => add("Verdict", &verdict),
        }
        let findings = gravest_first(report);
        for finding in findings.iter().take(FINDINGS_SHOWN) {
            let mut text = sentence(finding);
            if finding.impact() == Some(Impact::Lost) {
                text = self.paint(&text, RED);
            }
            let place = finding.offset().map(|offset| format!(", byte {offset}"));
            let (code, place) = (one_line(finding.code()), place.unwrap_or_default());
            add(label(finding), &format!("{text} [{code}{place}]"));
        }
        if findings.len() > FINDINGS_SHOWN {
            let more = findings.len() - FINDINGS_SHOWN;
            add("", &format!("and {more} more, which --format json lists"));
        }
        block
    }

    fn line(&self, verdict: &str, colour: &str, path: &Path, details: &str) -> String {
        let verdict = self.paint(&format!("{verdict:VERDICT_WIDTH$}"), colour);
        format!("{verdict}  {}  {details}\n", shown(path))
    }
}

impl Listing for Text {
    fn start(&self) -> String {
        if self.is_stored {
            format!("{STORED_HEADING}{LAYOUT}, by fits {VERSION}\n\n")
        } else {
            String::new()
        }
    }

    fn report(&mut self, path: &Path, report: &FitsOutput) -> String {
        if self.single {
            return self.block(path, report);
        }
        let findings = gravest_first(report);
        let reason = findings
            .first()
            .filter(|finding| finding.severity() >= Severity::Unchecked);
        let misnamed = findings
            .iter()
            .find(|finding| finding.code() == general::MISNAMED.id);
        let mut details = format!("({})", one_line(&format_name(report)));
        for finding in reason.into_iter().chain(misnamed) {
            details += &format!(" {}", sentence(finding));
        }
        self.line(&verdict(report), colour(report), path, &details)
    }

    fn failure(&mut self, path: &Path, error: &Error) -> String {
        if self.single {
            return String::new();
        }
        self.line("unreadable", RED, path, &one_line(error.cause()))
    }

    fn end(&self, totals: &Totals) -> String {
        if self.single {
            return String::new();
        }
        let mut damaged = format!("{} damaged", totals.damaged);
        if totals.content_lost > 0 {
            let lost = format!("{} with CONTENT LOST", totals.content_lost);
            damaged += &format!(" ({})", self.paint(&lost, BOLD_RED));
        }
        let mut text = format!(
            "\n{}: {} sound, {damaged}, {} not checked.\n",
            counted(totals.files, "file"),
            totals.sound,
            totals.count(Concern::Unchecked),
        );
        if totals.unknown + totals.misnamed > 0 {
            text += &format!(
                "Among them: {} of unknown format, {} misnamed.\n",
                totals.unknown, totals.misnamed
            );
        }
        if totals.failed > 0 {
            let failed = format!("{} could not be read.", counted(totals.failed, "input"));
            text += &(self.paint(&failed, RED) + "\n");
        }
        text
    }
}

/// The verdict, with its depth or its impact.
pub(super) fn verdict(report: &FitsOutput) -> String {
    match (report.verdict(), report.depth(), report.impact()) {
        (Verdict::Sound, Some(depth), _) => format!("sound ({depth})"),
        (Verdict::Damaged, _, Some(Impact::Lost)) => CONTENT_LOST.to_owned(),
        (Verdict::Damaged, _, Some(Impact::Rule)) => "damaged, rule broken".to_owned(),
        (verdict, ..) => verdict.to_string(),
    }
}

fn colour(report: &FitsOutput) -> &'static str {
    match report.verdict() {
        Verdict::Sound => GREEN,
        Verdict::NotChecked => YELLOW,
        Verdict::Damaged if report.impact() == Some(Impact::Lost) => BOLD_RED,
        Verdict::Damaged => RED,
    }
}

fn meaning(depth: Depth) -> &'static str {
    match depth {
        Depth::Structure => "the structure holds, but content could have changed unseen",
        Depth::Checksums => "all content was decoded or lies under checksums that match",
        Depth::Decoded => "all content was decoded",
    }
}

fn label(finding: &Finding) -> &'static str {
    match (finding.severity(), finding.impact()) {
        (Severity::Error, Some(Impact::Lost)) => "LOST",
        (Severity::Error, Some(Impact::Rule)) => "Rule broken",
        (Severity::Error, None) => "Error",
        (Severity::Unchecked, _) => "Not checked",
        (Severity::Warning, _) => "Warning",
        (Severity::Info, _) => "Note",
    }
}

/// Without the opening words that the verdict or the label beside it already says.
fn sentence(finding: &Finding) -> String {
    let Some(reason) = finding.text().strip_prefix("Not checked: ") else {
        return one_line(finding.text());
    };
    let mut letters = reason.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    one_line(&first.chain(letters).collect::<String>())
}

fn gravest_first(report: &FitsOutput) -> Vec<&Finding> {
    let mut findings: Vec<_> = report.findings().iter().collect();
    findings.sort_by_key(|finding| Reverse((finding.severity(), finding.impact())));
    findings
}

fn format_name(report: &FitsOutput) -> String {
    let identity = report.identity();
    let name = format!("{} {}", identity.format(), version(identity));
    name.trim_end().to_owned()
}

fn measurements(row: &Row) -> String {
    let pixels = row.width.zip(row.height);
    let parts = [
        row.size.map(|size| counted(size, "byte")),
        pixels.map(|(width, height)| format!("{width} x {height} pixels")),
        row.pages.map(|pages| counted(pages, "page")),
        row.seconds.map(|seconds| format!("{seconds:.1} seconds")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colour_marks_lost_content_and_a_name_cannot_add_to_it() {
        let fits = crate::Fits::default();
        let report = fits.examine_bytes("a.xml", b"<?xml version='1.0'?><a>");
        let mut text = Text {
            single: false,
            is_stored: false,
            has_colour: true,
        };
        let line = text.report(Path::new("\x1b[32m.xml"), &report.unwrap());
        assert!(line.starts_with("\x1b[1;31mDAMAGED, CONTENT LOST\x1b[0m  \\u{1b}[32m.xml"));
        assert_eq!(line.matches('\x1b').count(), 2);
    }
}
