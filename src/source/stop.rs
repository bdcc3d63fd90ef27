//! Ending an examination early: by a deadline, or from another thread.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use super::{Fault, ReadAt, Source, general};

/// Cancels examinations from another thread. Clones share one state.
///
/// ```
/// let cancellation = fits::Cancellation::default();
/// let fits = fits::Fits::default().with_cancellation(&cancellation);
/// cancellation.cancel();
/// assert_eq!(fits.examine_bytes("a.txt", b"Hello\n")?.verdict(), fits::Verdict::NotChecked);
/// # Ok::<(), fits::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// Ends the examinations that are running, and all later ones, as "not checked".
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`Self::cancel`] has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// What can end one examination.
#[derive(Default)]
pub(crate) struct Stop {
    deadline: Option<Instant>,
    cancellation: Option<Cancellation>,
    reason: OnceLock<Fault>,
}

impl Stop {
    pub(crate) fn new(deadline: Option<Instant>, cancellation: Option<Cancellation>) -> Self {
        Self {
            deadline,
            cancellation,
            reason: OnceLock::new(),
        }
    }

    pub(crate) fn is_possible(&self) -> bool {
        self.deadline.is_some() || self.cancellation.is_some()
    }

    pub(crate) fn check(&self) -> Result<(), Fault> {
        let fault = if self
            .cancellation
            .as_ref()
            .is_some_and(Cancellation::is_cancelled)
        {
            general::CANCELLED.at(0, "Not checked: the examination was cancelled.")
        } else if self
            .deadline
            .is_some_and(|deadline| Instant::now() >= deadline)
        {
            general::TIMED_OUT.at(0, "Not checked: the time allowed for the file ran out.")
        } else {
            return Ok(());
        };
        Err(self.reason.get_or_init(|| fault).clone())
    }

    /// Why an earlier [`Self::check`] failed.
    pub(crate) fn reason(&self) -> Option<&Fault> {
        self.reason.get()
    }
}

/// Bytes whose reads fail after a stop. That ends the loops that only read, such as a checksum's.
pub(crate) struct Watched<'a> {
    pub source: Source<'a>,
    pub stop: &'a Stop,
}

impl ReadAt for Watched<'_> {
    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.stop.check().map_err(io::Error::other)?;
        self.source.read_exact_at(offset, buffer)
    }
}
