//! The work and inflation that one file and all its parts may cost.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::{Fault, Limits, Stop, general};
use crate::memory;

pub(crate) struct Budget {
    work: Allowance,
    inflation: Allowance,
    /// The first overrun. A tool can swallow a fault, but this still reaches the verdict.
    overrun: OnceLock<Fault>,
    /// The largest structure for which the system is known to have the memory.
    affordable: AtomicU64,
    pub stop: Stop,
}

struct Allowance {
    name: &'static str,
    limit: u64,
    left: AtomicU64,
    /// The clock is read each time that two to this power have been spent.
    clock_interval: u32,
}

impl Budget {
    pub(crate) fn new(limits: &Limits, file_len: u64, stop: Stop) -> Self {
        let allowance = |name, limit: u64, per_byte: u64, clock_interval| Allowance {
            name,
            limit,
            left: limit
                .saturating_add(file_len.saturating_mul(per_byte))
                .into(),
            clock_interval,
        };
        Self {
            work: allowance("work", limits.work, 4, 10),
            inflation: allowance(
                "inflated_bytes",
                limits.inflated_bytes,
                limits.inflation_ratio,
                18,
            ),
            overrun: OnceLock::new(),
            affordable: Limits::USUAL_BLOCK_BYTES.into(),
            stop,
        }
    }

    #[inline]
    pub(crate) fn work(&self, steps: u64, offset: u64) -> Result<(), Fault> {
        self.spend(&self.work, steps, offset)
    }

    pub(crate) fn inflated(&self, bytes: u64, offset: u64) -> Result<(), Fault> {
        self.spend(&self.inflation, bytes, offset)
    }

    pub(super) fn check_inflation(&self, bytes: u64, offset: u64) -> Result<(), Fault> {
        if bytes > self.inflation.left.load(Relaxed) {
            return Err(reached(self.inflation.name, self.inflation.limit, offset));
        }
        Ok(())
    }

    #[cfg(feature = "decoders")]
    pub(super) fn spare_work(&self) -> u64 {
        self.work
            .left
            .load(Relaxed)
            .saturating_sub(self.work.limit / 2)
    }

    /// Whether the system has the memory for a structure that a raised limit allows.
    #[inline]
    pub(super) fn check_memory(&self, bytes: u64, offset: u64) -> Result<(), Fault> {
        if bytes <= self.affordable.load(Relaxed) {
            return Ok(());
        }
        // A buffer that grows is held twice, and may grow a little before it is asked about again.
        if !memory::is_available(bytes.saturating_mul(3)) {
            return Err(out_of_memory(offset));
        }
        self.affordable.store(bytes + bytes / 4, Relaxed);
        Ok(())
    }

    pub(crate) fn overrun(&self) -> Option<&Fault> {
        self.overrun.get()
    }

    /// A plain load and store keep this cheap enough for inner loops. Two threads that charge at
    /// the same instant lose one charge, which a bound of this size does not feel.
    #[inline]
    fn spend(&self, allowance: &Allowance, cost: u64, offset: u64) -> Result<(), Fault> {
        let before = allowance.left.load(Relaxed);
        let Some(after) = before.checked_sub(cost) else {
            return Err(self.exhaust(allowance, offset));
        };
        allowance.left.store(after, Relaxed);
        if before >> allowance.clock_interval != after >> allowance.clock_interval {
            // Nothing is left after a stop, so that every loop ends at its next step.
            self.stop
                .check()
                .inspect_err(|_| allowance.left.store(0, Relaxed))?;
        }
        Ok(())
    }

    #[cold]
    fn exhaust(&self, allowance: &Allowance, offset: u64) -> Fault {
        allowance.left.store(0, Relaxed);
        if let Some(stopped) = self.stop.reason() {
            return stopped.clone();
        }
        let fault = reached(allowance.name, allowance.limit, offset);
        self.overrun.get_or_init(|| fault.clone());
        fault
    }
}

#[cold]
pub(crate) fn reached(name: &str, limit: u64, offset: u64) -> Fault {
    let text = format!(
        "Not checked: the file goes past the limit {name} ({limit}). Raise it to check the file."
    );
    general::LIMIT.at(offset, text)
}

#[cold]
pub(crate) fn out_of_memory(offset: u64) -> Fault {
    let text = "Not checked: the file needs more memory than the system grants.";
    general::LIMIT.at(offset, text)
}

#[cold]
pub(crate) fn out_of_stack(offset: u64) -> Fault {
    let text = "Not checked: the file is nested too deeply to be followed, whatever the limits.";
    general::LIMIT.at(offset, text)
}
