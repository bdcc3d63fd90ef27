//! What a check found. The verdict follows from it, so the two cannot disagree.

use crate::Error;

/// Whether a file meets what it was checked against.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Conformance {
    /// Every rule was run, and none failed.
    Conforms,
    /// No rule failed, but not all could be run.
    Undecided,
    /// A rule failed.
    Fails,
}

crate::model::named!(Conformance {
    Conforms = "conforms",
    Undecided = "undecided",
    Fails = "fails",
});

impl Conformance {
    /// The exit status of `fits check --wait`: 0, 4 or 3.
    pub fn exit_status(self) -> u8 {
        match self {
            Self::Conforms => 0,
            Self::Undecided => 4,
            Self::Fails => 3,
        }
    }

    /// The verdict on two things that must both conform.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        if self == Self::Fails || other == Self::Conforms {
            self
        } else {
            other
        }
    }
}

/// One requirement of a standard or a policy.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rule {
    /// A stable name.
    pub id: String,
    /// Where the standard or policy states it; empty when the rule has no one place.
    pub clause: String,
    /// The requirement, in one sentence.
    pub requirement: String,
}

impl Rule {
    /// A rule from its three parts.
    pub fn new(
        id: impl Into<String>,
        clause: impl Into<String>,
        requirement: impl Into<String>,
    ) -> Self {
        Self {
            id: id.into(),
            clause: clause.into(),
            requirement: requirement.into(),
        }
    }
}

/// One place where a rule is broken.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Breach {
    /// In the format's own terms: "page 3, font F1", "directory 0, tag 259", "track 1, frame 12".
    pub place: String,
    /// The byte offset in the file.
    pub offset: Option<u64>,
    /// What was found there.
    pub detail: String,
}

impl Breach {
    /// A breach from its three parts.
    pub fn new(place: impl Into<String>, offset: Option<u64>, detail: impl Into<String>) -> Self {
        Self {
            place: place.into(),
            offset,
            detail: detail.into(),
        }
    }
}

/// A rule that is broken.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// The rule.
    pub rule: Rule,
    /// In how many places.
    pub count: u64,
    /// The first few of them.
    pub breaches: Vec<Breach>,
}

/// A rule that applies to the file but could not be run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NotRun {
    /// The rule.
    pub rule: Rule,
    /// Why not.
    pub reason: String,
}

/// The result of checking one file, or one resource inside a file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The file as it was named, or the place of a resource in its file.
    pub path: String,
    /// The checker's name.
    pub checker: String,
    /// The configuration that was applied.
    pub configuration: Option<String>,
    /// What the file was checked against, worded to follow "conforms to"; empty if it could not be checked.
    pub standard: String,
    /// Whether only the structure was checked, so that a pass says nothing of PDF/A or any other profile.
    pub structure_only: bool,
    /// How many rules that has, where they can be counted.
    pub rule_count: Option<u64>,
    /// The rules that are broken.
    pub failures: Vec<Failure>,
    /// The rules that could not be run.
    pub not_run: Vec<NotRun>,
    /// Remarks with no bearing on the verdict.
    pub notes: Vec<String>,
    /// What an outside command printed, when that was not a report of this kind.
    pub output: Option<String>,
    /// The reports of a policy and its extensions. They count towards the verdict.
    pub parts: Vec<Report>,
}

impl Report {
    /// Enough places to mend a file by; the rest are only counted.
    const BREACHES_KEPT: usize = 20;

    /// A report in which nothing has failed yet.
    pub fn new(
        path: impl Into<String>,
        checker: impl Into<String>,
        standard: impl Into<String>,
    ) -> Self {
        Self {
            path: path.into(),
            checker: checker.into(),
            standard: standard.into(),
            ..Self::default()
        }
    }

    /// Records that `rule` is broken in one more place.
    pub fn fail(&mut self, rule: Rule, breach: Breach) {
        match self
            .failures
            .iter_mut()
            .find(|failure| failure.rule == rule)
        {
            Some(failure) => {
                failure.count += 1;
                if failure.breaches.len() < Self::BREACHES_KEPT {
                    failure.breaches.push(breach);
                }
            }
            None => self.failures.push(Failure {
                rule,
                count: 1,
                breaches: vec![breach],
            }),
        }
    }

    /// Records that `rule` could not be run, so that the file cannot be said to conform.
    pub fn skip(&mut self, rule: Rule, reason: impl Into<String>) {
        let entry = NotRun {
            rule,
            reason: reason.into(),
        };
        if !self.not_run.contains(&entry) {
            self.not_run.push(entry);
        }
    }

    /// As [`Self::skip`], but only the first reason for a rule is kept: a file can give millions.
    pub(super) fn skip_once(&mut self, rule: Rule, reason: impl Into<String>) {
        if self.not_run.iter().all(|skipped| skipped.rule != rule) {
            self.skip(rule, reason);
        }
    }

    /// The verdict on the file and all its parts.
    pub fn conformance(&self) -> Conformance {
        self.parts
            .iter()
            .map(Self::conformance)
            .fold(self.conformance_without_parts(), Conformance::and)
    }

    /// The verdict against [`standard`](Self::standard) alone.
    pub(super) fn conformance_without_parts(&self) -> Conformance {
        match (self.failures.is_empty(), self.not_run.is_empty()) {
            (false, _) => Conformance::Fails,
            (true, false) => Conformance::Undecided,
            (true, true) => Conformance::Conforms,
        }
    }

    /// Records that the checker itself did not get to the end.
    pub(super) fn cut_off(&mut self, reason: impl ToString) {
        self.skip(
            Rule::new("check.complete", "", "The check runs to its end."),
            reason.to_string(),
        );
    }

    /// The report on a file that could not be checked at all.
    pub fn unchecked(path: impl Into<String>, checker: impl Into<String>, error: &Error) -> Self {
        let mut report = Self::new(path, checker, "");
        report.cut_off(error);
        report
    }

    /// Whether it is the report of [`Self::unchecked`].
    pub(super) fn is_unchecked(&self) -> bool {
        self.standard.is_empty()
            && self.failures.is_empty()
            && self.parts.is_empty()
            && self.not_run.len() == 1
    }
}

/// Runs `work`; if it panics, the report is left undecided.
pub(super) fn guarded(
    report: &mut Report,
    work: impl FnOnce(&mut Report) -> Result<(), Error>,
) -> Result<(), Error> {
    crate::guard::guarded(|| work(report)).unwrap_or_else(|message| {
        report.cut_off(format!("The checker panicked: {message}."));
        Ok(())
    })
}
