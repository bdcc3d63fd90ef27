//! The state that every parser carries: its limits, its budget and its findings.

use std::borrow::Cow;
use std::sync::Arc;

use super::budget::{out_of_stack, reached};
use super::{Budget, Excerpt, Fault, Limits, PartExaminer, Source, Stop, general};
use crate::model::{Capped, Depth, PartResults};
use crate::threads::stack;

/// One pass over one file.
pub(crate) struct Scan<'a> {
    pub limits: &'a Limits,
    /// Whether to run the checks that read the whole file.
    pub validate: bool,
    /// Whether to decode what can be decoded, and to validate the members of archives.
    pub deep: bool,
    /// Without one, parts are passed over.
    pub examiner: Option<&'a dyn PartExaminer>,
    pub parts: PartResults,
    /// One buffer for all the members that are only identified.
    pub(super) excerpt: Excerpt,
    budget: Arc<Budget>,
    faults: Capped<Fault>,
    depth: Option<Depth>,
    has_passed_over: bool,
}

impl<'a> Scan<'a> {
    /// A pass with a budget of its own.
    pub(crate) fn new(limits: &'a Limits, validate: bool, file_len: u64) -> Self {
        let budget = Budget::new(limits, file_len, Stop::default());
        Self::charging(Arc::new(budget), limits, validate)
    }

    /// A pass that shares `budget` with the rest of an examination.
    pub(crate) fn charging(budget: Arc<Budget>, limits: &'a Limits, validate: bool) -> Self {
        Self {
            limits,
            validate,
            deep: false,
            examiner: None,
            parts: PartResults::default(),
            excerpt: Excerpt::default(),
            budget,
            faults: Capped::default(),
            depth: None,
            has_passed_over: false,
        }
    }

    /// Makes scans for other threads, which share this one's budget. They examine no parts.
    pub(crate) fn helpers(&self) -> impl Fn() -> Scan<'a> + Sync + use<'a> {
        let (budget, limits) = (Arc::clone(&self.budget), self.limits);
        let (validate, deep) = (self.validate, self.deep);
        move || Self {
            deep,
            ..Self::charging(Arc::clone(&budget), limits, validate)
        }
    }

    /// Takes over what a helper has found.
    pub(crate) fn absorb(&mut self, helper: Scan) {
        self.faults.append(helper.faults);
        if let Some(depth) = helper.depth {
            self.reached(depth);
        }
    }

    /// Records a fault; parsing goes on.
    pub(crate) fn report(&mut self, fault: Fault) {
        self.faults.push(fault);
    }

    /// Records how deep a stretch of the file's own content was checked.
    ///
    /// The file has the least that is recorded, or `Structure` if nothing is. So a parser that
    /// calls this for one stretch must call it for all.
    pub(crate) fn reached(&mut self, depth: Depth) {
        self.depth = Some(depth.at_most(self.depth));
    }

    /// Of the file's own content, leaving out its parts.
    pub(crate) fn depth(&self) -> Depth {
        self.depth.unwrap_or(Depth::Structure)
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
        let faults = std::mem::take(&mut self.faults);
        let (parts, depth) = (std::mem::take(&mut self.parts), self.depth);
        let result = parse(self);
        let value = self.keep(result);
        (self.parts, self.depth) = (parts, depth);
        (
            value,
            std::mem::replace(&mut self.faults, faults).into_kept(),
        )
    }

    /// Whether the file's own structure has shown damage so far.
    pub(crate) fn is_damaged(&self) -> bool {
        self.faults.kept().iter().any(Fault::is_damage)
    }

    pub(crate) fn into_faults(self) -> Vec<Fault> {
        self.faults.into_list()
    }

    /// Charges `steps` to the work budget. Every loop whose length the file can multiply calls this.
    #[inline]
    pub(crate) fn work(&mut self, steps: u64, offset: u64) -> Result<(), Fault> {
        self.budget.work(steps, offset)
    }

    /// Charges bytes that a decompressor produced.
    pub(crate) fn inflated(&mut self, bytes: u64, offset: u64) -> Result<(), Fault> {
        self.budget.inflated(bytes, offset)
    }

    /// Whether so many bytes could still be inflated. Nothing is charged.
    pub(crate) fn check_inflation(&self, bytes: u64, offset: u64) -> Result<(), Fault> {
        self.budget.check_inflation(bytes, offset)
    }

    /// Whether a frame that decodes to so many bytes fits the budget. The first that does not is noted.
    pub(crate) fn may_decode(&mut self, bytes: u64, offset: u64) -> bool {
        let fits = self.check_inflation(bytes, offset).is_ok();
        if !fits && !std::mem::replace(&mut self.has_passed_over, true) {
            let text = "Not all frames were decoded: they go past the limit inflated_bytes. Raise it to decode them.";
            self.report(general::FRAMES_NOT_DECODED.at(offset, text));
        }
        fits
    }

    /// The steps that decoding may take. The others are kept for the checks that must be made.
    #[cfg(feature = "decoders")]
    pub(crate) fn spare_work(&self) -> u64 {
        self.budget.spare_work()
    }

    /// Tells a decoder that cannot charge the budget when the time is up, or the examination is
    /// cancelled.
    #[cfg(feature = "decoders")]
    pub(crate) fn stop_signal(&self) -> impl Fn() -> bool + Send + Sync + use<> {
        let budget = Arc::clone(&self.budget);
        move || budget.stop.check().is_err()
    }

    #[inline]
    pub(crate) fn check_depth(&self, depth: usize, offset: u64) -> Result<(), Fault> {
        within("depth", depth as u64, self.limits.depth, offset)?;
        if !stack::has_room(depth as u64 <= Limits::USUAL_DEPTH) {
            return Err(out_of_stack(offset));
        }
        Ok(())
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
        const BYTES_PER_ROW: u64 = 16;
        within("entries", count, self.limits.entries, offset)?;
        self.budget
            .check_memory(count.saturating_mul(BYTES_PER_ROW), offset)
    }

    #[inline]
    pub(crate) fn check_block(&self, len: u64, offset: u64) -> Result<(), Fault> {
        within("block_bytes", len, self.limits.block_bytes, offset)?;
        self.budget.check_memory(len, offset)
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

#[inline]
fn within(name: &str, value: u64, limit: u64, offset: u64) -> Result<(), Fault> {
    if value <= limit {
        Ok(())
    } else {
        Err(reached(name, limit, offset))
    }
}
