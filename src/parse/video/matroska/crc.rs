//! The CRC-32 of a master, which covers all its data but the CRC itself (RFC 8794, 11.3.1).

use super::Element;
use crate::source::{Fault, Scan, codes};

codes! {
    CRC: Malformed(Lost) "matroska.crc" "An element does not match its CRC-32.";
}

/// Checking so many bytes against a CRC counts as one step of work, which bounds CRCs inside CRCs.
const BYTES_PER_STEP: u64 = 4;

/// A CRC that is computed as the walk goes. All offsets are in the whole file.
pub(super) struct RunningCrc<'a> {
    master: Element<'a>,
    stated: Element<'a>,
    hasher: crc32fast::Hasher,
    position: u64,
}

impl<'a> RunningCrc<'a> {
    pub(super) fn new(master: Element<'a>, stated: Element<'a>) -> Self {
        Self {
            master,
            stated,
            hasher: crc32fast::Hasher::new(),
            position: master.body.absolute(0),
        }
    }

    /// `end` lies behind the stated CRC.
    pub(super) fn advance_to(&mut self, end: u64, scan: &mut Scan) -> Result<(), Fault> {
        if self.position <= self.stated.offset {
            self.take(self.stated.offset, scan)?;
            self.position = self.stated.body.absolute(self.stated.body.len());
        }
        self.take(end, scan)
    }

    fn take(&mut self, end: u64, scan: &mut Scan) -> Result<(), Fault> {
        let (body, len) = (self.master.body, end.saturating_sub(self.position));
        let bytes = body.slice(self.position - body.absolute(0), len);
        self.position += len;
        scan.work(len / BYTES_PER_STEP, self.master.offset)?;
        bytes.for_each_block(|block| self.hasher.update(block))
    }

    /// `closed` is the master, now that its end is known.
    pub(super) fn check(mut self, closed: &Element, scan: &mut Scan) -> Result<(), Fault> {
        let len = closed.body.len();
        self.advance_to(closed.body.absolute(len), scan)?;
        if self.hasher.finalize().to_le_bytes() != self.stated.body.array(0)? {
            let text = format!(
                "{closed} does not match its CRC-32: something in its {len} bytes is damaged."
            );
            scan.report(CRC.at(closed.offset, text));
        }
        Ok(())
    }
}
