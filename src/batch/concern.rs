//! What can be the matter with a file, for choosing and counting reports.

use super::Totals;
use super::row::Row;
use crate::model::UNKNOWN_BINARY;
use crate::source::general;
use crate::{FitsOutput, Impact, Verdict};

/// A reason to look at a file. One file can have several.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Concern {
    /// A check failed.
    Damaged,
    /// It is known neither to be sound nor to be damaged.
    Unchecked,
    /// Its format is not known.
    Unknown,
    /// Its extension does not belong to its format.
    Misnamed,
}

crate::model::named!(Concern {
    Damaged = "damaged",
    Unchecked = "unchecked",
    Unknown = "unknown",
    Misnamed = "misnamed",
});

/// The same few facts, whether a file was examined now or its earlier report was kept.
#[derive(Clone, Copy)]
pub(super) struct Condition {
    size: u64,
    verdict: Verdict,
    has_lost_content: bool,
    is_unknown: bool,
    is_misnamed: bool,
}

impl Condition {
    pub(super) const UNREADABLE: Self = Self {
        size: 0,
        verdict: Verdict::NotChecked,
        has_lost_content: false,
        is_unknown: false,
        is_misnamed: false,
    };

    pub(super) fn of_report(report: &FitsOutput) -> Self {
        let mut findings = report.findings().iter();
        Self {
            size: report.file_info.size.value().copied().unwrap_or(0),
            verdict: report.verdict(),
            has_lost_content: report.impact() == Some(Impact::Lost),
            is_unknown: report.identity().format() == UNKNOWN_BINARY,
            is_misnamed: findings.any(|finding| finding.code() == general::MISNAMED.id),
        }
    }

    pub(super) fn of_row(row: &Row) -> Self {
        Self {
            size: row.size.unwrap_or(0),
            verdict: row.verdict.parse().unwrap_or(Verdict::NotChecked),
            has_lost_content: row.impact == Impact::Lost.name(),
            is_unknown: row.format == UNKNOWN_BINARY,
            is_misnamed: row.has_code(&general::MISNAMED),
        }
    }

    pub(super) fn has(self, concern: Concern) -> bool {
        match concern {
            Concern::Damaged => self.verdict == Verdict::Damaged,
            Concern::Unchecked => self.verdict == Verdict::NotChecked,
            Concern::Unknown => self.is_unknown,
            Concern::Misnamed => self.is_misnamed,
        }
    }

    /// With no concerns named, every file passes.
    pub(super) fn passes(self, only: &[Concern]) -> bool {
        only.is_empty() || only.iter().any(|concern| self.has(*concern))
    }
}

impl Totals {
    /// How many of the files with a report have this concern.
    pub fn count(&self, concern: Concern) -> u64 {
        match concern {
            Concern::Damaged => self.damaged,
            Concern::Unchecked => self.files.saturating_sub(self.sound + self.damaged),
            Concern::Unknown => self.unknown,
            Concern::Misnamed => self.misnamed,
        }
    }

    pub(super) fn add(&mut self, file: Condition) {
        self.files += 1;
        // The size in a kept report is only what that report states.
        self.bytes = self.bytes.saturating_add(file.size);
        self.sound += u64::from(file.verdict == Verdict::Sound);
        self.damaged += u64::from(file.verdict == Verdict::Damaged);
        self.content_lost += u64::from(file.has_lost_content);
        self.unknown += u64::from(file.is_unknown);
        self.misnamed += u64::from(file.is_misnamed);
    }
}
