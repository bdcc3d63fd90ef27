//! A report for each member of an archive.
//!
//! The members are listed in a second pass over the archive, so its own report owes nothing to them.

use std::path::Path;
use std::sync::{Mutex, PoisonError};

use super::Origin;
use super::examination::{Examination, last_segment};
use crate::model::{FitsOutput, Identity};
use crate::source::{Fault, MemberLister, Part, PartExaminer, Source, Spool, general};

/// Names come from the file. No file system has a longer path.
const LONGEST_NAME: usize = 4096;
/// The name of the report that stands for the members that were not reached.
const THE_REST: &str = "(further members)";

/// Takes the reports.
pub(super) type Visit<'a> = &'a (dyn Fn(FitsOutput) + Sync);

/// The pass over one archive.
struct Listing<'a> {
    /// The examination of the archive.
    outside: &'a Examination<'a>,
    /// That of the members, one level inside the archive.
    inside: Examination<'a>,
    archive: &'a str,
    visit: Visit<'a>,
    held: Mutex<Option<(Part, Spool)>>,
}

/// Whether the file is an archive, a mailbox, a disk image, or a message with attachments.
pub(super) fn has_members(report: &FitsOutput) -> bool {
    let mut notes = report.tool_output().iter();
    report.container().is_some() || notes.any(|tool| tool.find("attachments").is_some())
}

/// Visits the members of `archive`, each followed by those that it holds in turn.
pub(super) fn list(examination: &Examination, archive: Origin, bytes: Source, visit: Visit) {
    let path = archive.path.map(Path::to_string_lossy);
    let listing = Listing {
        outside: examination,
        inside: examination.inner(),
        archive: path.as_deref().unwrap_or(archive.name),
        visit,
        held: Mutex::new(None),
    };
    let walked = examination
        .check_nesting()
        .and_then(|()| examination.walk(archive, bytes, &listing));
    listing.release(None);
    if let Some(mut why) = examination.hindrance().or(walked.err()) {
        why.text = format!("Further members may be missing from the list. {}", why.text);
        let rest = Part::member(THE_REST).spoilt_by(Some(&why));
        listing.report(&rest, Source::from(&b""[..]));
    }
}

impl Listing<'_> {
    fn list_within_budget(&self, part: &Part, bytes: Source) {
        if self.inside.hindrance().is_none() && self.outside.charge_part(bytes.len()).is_ok() {
            self.report(part, bytes);
        }
    }

    fn report(&self, part: &Part, bytes: Source) {
        let name = &part.name[..part.name.floor_char_boundary(LONGEST_NAME)];
        let path = format!("{}#{name}", self.archive);
        let origin = Origin {
            path: Some(Path::new(&path)),
            ..Origin::named(last_segment(name))
        };
        let examined = match spoilage(part, bytes) {
            Some(fault) => Err(fault),
            None => self.inside.report(origin, bytes),
        };
        let report = examined.unwrap_or_else(|why| {
            self.inside
                .report_unread(origin, part.stated_size, bytes, &why)
        });
        let goes_on = has_members(&report);
        (self.visit)(report);
        if goes_on {
            list(&self.inside, origin, bytes, self.visit);
        }
    }
}

/// Why `bytes` are not the member as it was packed.
fn spoilage(part: &Part, bytes: Source) -> Option<Fault> {
    part.fault.clone().or_else(|| {
        let (size, len) = (part.stated_size?, bytes.len());
        (len < size).then(|| {
            let text = format!("The member is cut short: {len} of its {size} bytes are there.");
            general::ENDS_EARLY.at(len, text)
        })
    })
}

impl MemberLister for Listing<'_> {
    fn list(&self, part: &Part, bytes: Source) {
        self.release(None);
        self.list_within_budget(part, bytes.on_its_own());
    }

    fn hold(&self, part: Part, bytes: Spool) {
        *self.held.lock().unwrap_or_else(PoisonError::into_inner) = Some((part, bytes));
    }

    fn release(&self, damage: Option<&Fault>) {
        let held = self
            .held
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .take();
        if let Some((part, spool)) = held {
            self.list_within_budget(&part.spoilt_by(damage), spool.source());
        }
    }
}

/// What the archive's tool makes of its parts is not kept, so they are not examined for it.
impl PartExaminer for Listing<'_> {
    fn identify(&self, _: &Part, _: Source) -> Identity {
        Identity::unknown()
    }

    fn has_validator(&self, _: &Part, _: Source) -> bool {
        false
    }

    fn validate(&self, _: &Part, _: Source) -> Result<FitsOutput, Fault> {
        Err(general::NOT_VALIDATED.at(0, "Not checked: only the members were listed."))
    }

    fn lister(&self) -> Option<&dyn MemberLister> {
        Some(self)
    }
}
