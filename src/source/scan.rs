//! The state that every parser carries: its limits, its budget and its findings.

use std::borrow::Cow;

use super::{Code, Fault, Limits, Source, general};

/// A file with a million bad entries gets a readable report.
const KEPT_PER_CODE: u64 = 5;

/// One pass over one file.
#[derive(Debug)]
pub(crate) struct Scan<'a> {
    pub limits: &'a Limits,
    /// Whether to run the checks that read the whole file.
    pub validate: bool,
    faults: Vec<Fault>,
    counts: Vec<(&'static Code, u64)>,
    work_left: u64,
    inflation_left: u64,
}

impl<'a> Scan<'a> {
    pub(crate) fn new(limits: &'a Limits, validate: bool, file_len: u64) -> Self {
        Self {
            limits,
            validate,
            faults: Vec::new(),
            counts: Vec::new(),
            work_left: limits.work.saturating_add(file_len.saturating_mul(4)),
            inflation_left: limits
                .inflated_bytes
                .saturating_add(file_len.saturating_mul(limits.inflation_ratio)),
        }
    }

    /// Records a fault; parsing goes on.
    pub(crate) fn report(&mut self, fault: Fault) {
        let index = self
            .counts
            .iter()
            .position(|(code, _)| *code == fault.code)
            .unwrap_or_else(|| {
                self.counts.push((fault.code, 0));
                self.counts.len() - 1
            });
        if !self.faults.contains(&fault) {
            self.counts[index].1 += 1;
            if self.counts[index].1 <= KEPT_PER_CODE {
                self.faults.push(fault);
            }
        }
    }

    /// Records the fault that stopped one part, so that the next part can still be read.
    pub(crate) fn keep<T>(&mut self, result: Result<T, Fault>) -> Option<T> {
        result.map_err(|fault| self.report(fault)).ok()
    }

    /// Runs `parse` on the same budget, and returns its faults instead of recording them.
    ///
    /// For a probe, or an embedded block whose damage does not damage its host.
    pub(crate) fn aside<T>(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> (Option<T>, Vec<Fault>) {
        let own = (
            std::mem::take(&mut self.faults),
            std::mem::take(&mut self.counts),
        );
        let result = parse(self);
        let value = self.keep(result);
        self.counts = own.1;
        (value, std::mem::replace(&mut self.faults, own.0))
    }

    pub(crate) fn is_damaged(&self) -> bool {
        self.faults.iter().any(Fault::is_damage)
    }

    pub(crate) fn into_faults(mut self) -> Vec<Fault> {
        for (code, count) in self.counts {
            if count > KEPT_PER_CODE {
                let offset = self
                    .faults
                    .iter()
                    .rfind(|fault| fault.code == code)
                    .map_or(0, |fault| fault.offset);
                let text = format!(
                    "{} more findings of the kind {} are not listed.",
                    count - KEPT_PER_CODE,
                    code.id
                );
                self.faults.push(general::MORE.at(offset, text));
            }
        }
        self.faults
    }

    /// Charges `steps` to the work budget. Every loop whose length the file can multiply calls this.
    #[inline]
    pub(crate) fn work(&mut self, steps: u64, offset: u64) -> Result<(), Fault> {
        spend(&mut self.work_left, steps).ok_or_else(|| reached("work", self.limits.work, offset))
    }

    /// Charges bytes that a decompressor produced.
    pub(crate) fn inflated(&mut self, bytes: u64, offset: u64) -> Result<(), Fault> {
        spend(&mut self.inflation_left, bytes)
            .ok_or_else(|| reached("inflated_bytes", self.limits.inflated_bytes, offset))
    }

    /// Whether so many bytes could still be inflated. Nothing is charged.
    pub(crate) fn check_inflation(&self, bytes: u64, offset: u64) -> Result<(), Fault> {
        spend(&mut { self.inflation_left }, bytes)
            .ok_or_else(|| reached("inflated_bytes", self.limits.inflated_bytes, offset))
    }

    pub(crate) fn check_depth(&self, depth: usize, offset: u64) -> Result<(), Fault> {
        within("depth", depth as u64, self.limits.depth, offset)
    }

    pub(crate) fn check_markup_depth(&self, depth: usize, offset: u64) -> Result<(), Fault> {
        within(
            "markup_depth",
            depth as u64,
            self.limits.markup_depth,
            offset,
        )
    }

    pub(crate) fn check_entries(&self, count: u64, offset: u64) -> Result<(), Fault> {
        within("entries", count, self.limits.entries, offset)
    }

    pub(crate) fn check_block(&self, len: u64, offset: u64) -> Result<(), Fault> {
        within("block_bytes", len, self.limits.block_bytes, offset)
    }

    /// Checks the bytes that entities have expanded to so far, in a file of `file_len`.
    pub(crate) fn check_entities(
        &self,
        expanded: u64,
        file_len: u64,
        offset: u64,
    ) -> Result<(), Fault> {
        within(
            "entity_bytes",
            expanded.saturating_sub(file_len.saturating_mul(10)),
            self.limits.entity_bytes,
            offset,
        )
    }

    /// Reads a structure whose length the file chose.
    pub(crate) fn read<'s>(
        &self,
        source: Source<'s>,
        offset: u64,
        len: u64,
    ) -> Result<Cow<'s, [u8]>, Fault> {
        source.part(offset, len)?;
        self.check_block(len, source.absolute(offset))?;
        source.bytes(offset, len as usize)
    }
}

fn spend(budget: &mut u64, cost: u64) -> Option<()> {
    let left = budget.checked_sub(cost);
    *budget = left.unwrap_or(0);
    left.map(drop)
}

fn within(name: &str, value: u64, limit: u64, offset: u64) -> Result<(), Fault> {
    if value <= limit {
        Ok(())
    } else {
        Err(reached(name, limit, offset))
    }
}

#[cold]
fn reached(name: &str, limit: u64, offset: u64) -> Fault {
    general::LIMIT
        .at(offset, format!("Not checked: the file goes past the limit {name} ({limit}). Raise it to check the file."))
}
