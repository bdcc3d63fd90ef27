//! The pass over an archive that gives each member a report, as a parser sees it.

use super::part::Unpacked;
use super::{Fault, Feed, Part, PartReport, Scan, Source, Spool};
use crate::model::Identity;

/// Takes the members of one archive, in their order.
pub(crate) trait MemberLister: Sync {
    fn list(&self, part: &Part, bytes: Source);

    /// Keeps a member back until [`Self::release`], since its checksum may follow it.
    fn hold(&self, part: Part, bytes: Spool);

    /// Lists the member that is held, if there is one. `damage` is what has been found since.
    fn release(&self, damage: Option<&Fault>);
}

impl<'a> Scan<'a> {
    /// There is one only in the pass that lists members.
    pub(super) fn lister(&self) -> Option<&'a dyn MemberLister> {
        self.examiner?.lister()
    }

    /// Tells the listing of a member whose bytes cannot be had, and why.
    pub(crate) fn list_unread(&self, name: &str, size: u64, why: &Fault) {
        if let Some(lister) = self.lister() {
            let part = Part::member(name).of_size(Some(size)).spoilt_by(Some(why));
            lister.list(&part, Source::from(&b""[..]));
        }
    }

    /// As [`Self::report`], for a fault in the member that has just been unpacked.
    pub(crate) fn report_in_member(&mut self, fault: Fault) {
        if let Some(lister) = self.lister() {
            lister.release(fault.is_damage().then_some(&fault));
        }
        self.report(fault);
    }

    /// Says that no later fault is about the member that has just been unpacked.
    pub(crate) fn end_member(&self) {
        if let Some(lister) = self.lister() {
            lister.release(None);
        }
    }

    pub(super) fn list_packed(
        &mut self,
        lister: &dyn MemberLister,
        part: &Part,
        feed: &mut dyn Feed,
        most: u64,
    ) -> Unpacked {
        lister.release(None);
        let (spool, end) = Spool::read(feed, most, self);
        let len = spool.source().len();
        lister.hold(part.clone().spoilt_by(end.as_ref().err()), spool);
        let report = PartReport::unchecked(Identity::unknown());
        Unpacked { report, len, end }
    }
}
