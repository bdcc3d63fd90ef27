//! Files inside files: how a parser hands embedded bytes to the engine, and what they add to the
//! verdict on the file that holds them.

use super::{Code, Fault, Feed, MemberLister, Scan, Source, Spool, general};
use crate::model::{Depth, Finding, FitsOutput, Identity, Impact, Severity, Verdict};

/// Names come from the file, and each finding repeats its place.
const LONGEST_PLACE: usize = 300;

/// Describes bytes inside a file that are a file in their own right.
///
/// Give it to [`Input::examine_part`](crate::Input::examine_part) together with the bytes.
#[derive(Clone, Debug)]
pub struct Part {
    pub(crate) place: String,
    pub(crate) name: String,
    pub(crate) required_type: Option<String>,
    /// The MIME type that the host gives it, which nothing holds it to.
    pub(crate) declared_type: Option<String>,
    /// The size that the host gives it. Its bytes can be fewer.
    pub(crate) stated_size: Option<u64>,
    /// Why the host could not give its bytes as they were packed.
    pub(crate) fault: Option<Fault>,
    forgives_rules: bool,
    is_member: bool,
    is_always_validated: bool,
    is_under_checksum: bool,
    unpacked_from: Option<u64>,
}

impl Part {
    /// The document's own content, such as a page image. It is validated whenever the document
    /// is, and its damage is the document's.
    ///
    /// `place` follows the word "In" in each finding: `page 3, image object 12`.
    pub fn component(place: impl Into<String>) -> Self {
        let mut place: String = place.into();
        place.truncate(place.floor_char_boundary(LONGEST_PLACE));
        Self {
            place,
            name: String::new(),
            required_type: None,
            declared_type: None,
            stated_size: None,
            fault: None,
            forgives_rules: false,
            is_member: false,
            is_always_validated: false,
            is_under_checksum: false,
            unpacked_from: None,
        }
    }

    /// A file in an archive. It is identified, and validated only in a
    /// [deep](crate::Builder::deep) examination.
    pub fn member(name: &str) -> Self {
        Self {
            is_member: true,
            ..Self::component(format!("the member '{name}'")).named(name)
        }
    }

    /// The part's name, whose extension counts as a file's does. It is never opened.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            ..self
        }
    }

    /// The MIME type that the host demands. Bytes of any other format are damage, and a feature
    /// of the format that cannot be checked leaves the host "not checked".
    #[must_use]
    pub fn must_be(self, mime_type: impl Into<String>) -> Self {
        Self {
            required_type: Some(mime_type.into()),
            ..self
        }
    }

    #[must_use]
    pub(crate) fn declared_as(self, mime_type: impl Into<String>) -> Self {
        Self {
            declared_type: Some(mime_type.into()),
            ..self
        }
    }

    #[must_use]
    pub(crate) fn of_size(self, stated_size: Option<u64>) -> Self {
        Self {
            stated_size,
            ..self
        }
    }

    /// Notes a fault that the host has found in the part. The first one stands.
    #[must_use]
    pub(crate) fn spoilt_by(self, fault: Option<&Fault>) -> Self {
        Self {
            fault: self.fault.or_else(|| fault.cloned()),
            ..self
        }
    }

    /// For a picture that is only ever shown: a broken rule that costs no content is a warning.
    #[must_use]
    pub(crate) fn only_losses_count(self) -> Self {
        Self {
            forgives_rules: true,
            ..self
        }
    }

    /// For a member that its host exists to carry, such as the content of a gzip file.
    #[must_use]
    pub(crate) fn always_validated(self) -> Self {
        Self {
            is_always_validated: true,
            ..self
        }
    }

    /// Says that the host checks a checksum over the bytes, so their depth is at least that.
    #[must_use]
    pub fn under_checksum(self) -> Self {
        Self {
            is_under_checksum: true,
            ..self
        }
    }

    /// Says that the bytes were unpacked from data at `offset`, which their findings then state.
    #[must_use]
    pub fn unpacked_from(self, offset: u64) -> Self {
        Self {
            unpacked_from: Some(offset),
            ..self
        }
    }

    /// Whether a finding in the part is a finding in the host. The part's own warnings are not.
    ///
    /// `is_in_doubt` says that the part is not even known to be well-formed.
    fn passes_on(&self, finding: &Finding, is_in_doubt: bool) -> bool {
        let is_any = |codes: &[&Code]| codes.iter().any(|code| code.id == finding.code());
        match finding.severity() {
            Severity::Error => true,
            Severity::Unchecked if self.required_type.is_some() => {
                !is_any(&[&general::NO_VALIDATOR, &general::UNKNOWN_FORMAT])
            }
            Severity::Unchecked if self.is_always_validated && is_in_doubt => !is_any(&[
                &general::NO_VALIDATOR,
                &general::UNKNOWN_FORMAT,
                &general::EMPTY,
            ]),
            Severity::Unchecked => {
                is_any(&[&general::LIMIT, &general::UNREADABLE, &general::TOOL_FAILED])
            }
            _ => false,
        }
    }
}

/// What a part turned out to be.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PartReport {
    /// Its format.
    pub identity: Identity,
    /// [`Verdict::NotChecked`] also where it was only identified.
    pub verdict: Verdict,
    /// They are not passed on, but the host may know one to be worse than it seems.
    warnings: Vec<Finding>,
}

impl PartReport {
    pub(super) fn unchecked(identity: Identity) -> Self {
        Self {
            identity,
            verdict: Verdict::NotChecked,
            warnings: Vec::new(),
        }
    }

    pub(crate) fn warns_of(&self, code: &Code) -> bool {
        self.warnings
            .iter()
            .any(|warning| warning.code() == code.id)
    }
}

/// The engine, as a parser sees it. Offsets in its answers count from the start of the part.
pub(crate) trait PartExaminer: Sync {
    fn identify(&self, part: &Part, bytes: Source) -> Identity;

    /// Whether any tool might validate a part that begins with `start`.
    fn has_validator(&self, part: &Part, start: Source) -> bool;

    /// `Err` where parts lie too deep inside one another.
    fn validate(&self, part: &Part, bytes: Source) -> Result<FitsOutput, Fault>;

    /// What takes the members, in the pass that gives each a report of its own.
    fn lister(&self) -> Option<&dyn MemberLister> {
        None
    }
}

/// A part that came from a [`Feed`].
pub(crate) struct Unpacked {
    pub report: PartReport,
    pub len: u64,
    /// The fault that ended the feed. What came before it was identified, but not validated.
    pub end: Result<(), Fault>,
}

impl Scan<'_> {
    /// Hands a part to the engine, and adds what it finds to this file's findings and depth.
    pub(crate) fn examine_part(&mut self, part: &Part, bytes: Source) -> PartReport {
        if let (Some(lister), true) = (self.lister(), part.is_member) {
            lister.list(part, bytes);
            return PartReport::unchecked(Identity::unknown());
        }
        let (Some(examiner), true) = (self.examiner, self.validates(part)) else {
            return self.identify_part(part, bytes);
        };
        match examiner.validate(part, bytes.on_its_own()) {
            Ok(report) => self.take_over(part, bytes.absolute(0), report),
            Err(fault) => {
                self.parts
                    .findings
                    .push(fault.code.finding(fault.text).in_part(&part.place));
                self.identify_part(part, bytes)
            }
        }
    }

    /// As [`Self::examine_part`], for the next `most` bytes of `feed`, or all that it has.
    pub(crate) fn examine_packed_part(
        &mut self,
        part: &Part,
        feed: &mut dyn Feed,
        most: u64,
    ) -> Unpacked {
        if let (Some(lister), true) = (self.lister(), part.is_member) {
            return self.list_packed(lister, part, feed, most);
        }
        if !self.validates(part) {
            let mut excerpt = std::mem::take(&mut self.excerpt);
            let end = excerpt.read(feed, most, self);
            let report = self.identify_part(part, excerpt.source());
            let len = excerpt.source().len();
            self.excerpt = excerpt;
            return Unpacked { report, len, end };
        }
        let part = part
            .clone()
            .unpacked_from(part.unpacked_from.unwrap_or(feed.offset()));
        let room = if part.is_always_validated && !self.deep {
            most.min(self.limits.content_bytes)
        } else {
            most
        };
        let examiner = self.examiner;
        // A member can be an archive behind other bytes, which only its end shows.
        let is_needed = |start: Source| {
            part.is_member || examiner.is_some_and(|examiner| examiner.has_validator(&part, start))
        };
        let (spool, len, end) = Spool::read_if(feed, room, self, is_needed);
        let kept = spool.source();
        let beyond = end.and_then(|()| {
            if len == room {
                feed.skip(most - room, self)
            } else {
                Ok(0)
            }
        });
        if matches!(beyond, Ok(1..)) {
            let text = format!(
                "It was not validated, since it goes past the limit content_bytes ({room})."
            );
            let note = general::PART_NOT_CHECKED.finding(text);
            self.parts.findings.push(note.in_part(&part.place));
        }
        let report = match beyond {
            Ok(0) => self.examine_part(&part, kept),
            _ => self.identify_part(&part, kept),
        };
        Unpacked {
            report,
            len: len + beyond.as_ref().unwrap_or(&0),
            end: beyond.map(drop),
        }
    }

    pub(crate) fn has_validator(&self, part: &Part, start: Source) -> bool {
        self.examiner
            .is_some_and(|examiner| examiner.has_validator(part, start))
    }

    fn validates(&self, part: &Part) -> bool {
        self.validate && (self.deep || !part.is_member || part.is_always_validated)
    }

    fn identify_part(&mut self, part: &Part, bytes: Source) -> PartReport {
        self.part_reached(part, Depth::Structure);
        PartReport::unchecked(match self.examiner {
            Some(examiner) => examiner.identify(part, bytes.on_its_own()),
            None => Identity::unknown(),
        })
    }

    /// `start` is where the part's bytes lie in this file, unless they were unpacked.
    fn take_over(&mut self, part: &Part, start: u64, mut report: FitsOutput) -> PartReport {
        let verdict = report.verdict();
        let is_in_doubt = report.file_status.well_formed.value().is_none();
        // There is nothing in an empty file that a deeper check could have seen.
        if !report
            .findings
            .iter()
            .any(|finding| finding.code() == general::EMPTY.id)
        {
            self.part_reached(part, report.depth.unwrap_or(Depth::Structure));
        }
        let is_error = |finding: &Finding| finding.severity() == Severity::Error;
        // An outside tool can set `valid` and give no finding.
        if verdict == Verdict::Damaged && !report.findings.iter().any(is_error) {
            let text = "A tool calls it damaged, and does not say how.";
            report.findings.push(general::PART_DAMAGED.finding(text));
        }
        let mut warnings = Vec::new();
        for finding in report.findings {
            let inner_offset = finding.offset().unwrap_or(0);
            let offset = part
                .unpacked_from
                .unwrap_or(start.saturating_add(inner_offset));
            if part.forgives_rules && finding.impact() == Some(Impact::Rule) {
                let note = general::PART_IRREGULAR.finding(finding.text());
                self.parts
                    .findings
                    .push(note.at(offset).in_part(&part.place));
            } else if part.passes_on(&finding, is_in_doubt) {
                self.parts
                    .findings
                    .push(finding.at(offset).in_part(&part.place));
            } else if finding.severity() == Severity::Unchecked && !part.is_member {
                let note = general::PART_NOT_CHECKED.finding(finding.text());
                self.parts
                    .findings
                    .push(note.at(offset).in_part(&part.place));
            } else if finding.severity() == Severity::Warning {
                warnings.push(finding);
            }
        }
        PartReport {
            identity: report.identities.swap_remove(0),
            verdict,
            warnings,
        }
    }

    fn part_reached(&mut self, part: &Part, depth: Depth) {
        let depth = if part.is_under_checksum {
            depth.max(Depth::Checksums)
        } else {
            depth
        };
        self.parts.depth = Some(depth.at_most(self.parts.depth));
    }
}
