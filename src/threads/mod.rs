//! Cores, and the threads that run on them.

pub(crate) mod pool;
pub(crate) mod stack;

use std::num::NonZero;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::{self, ScopedJoinHandle};

/// More threads on one file would read too far apart to share one pass over it.
const MOST_FOR_ONE_FILE: usize = 8;

/// The threads of all pools that have work in hand.
static BUSY: AtomicUsize = AtomicUsize::new(0);

/// How many threads can run at once; one, where the system does not say.
pub(crate) fn cores() -> NonZero<usize> {
    static CORES: OnceLock<NonZero<usize>> = OnceLock::new();
    *CORES.get_or_init(|| thread::available_parallelism().unwrap_or(NonZero::<usize>::MIN))
}

/// How many threads may share so many `pieces` of one file: this one, and one for each idle core.
pub(crate) fn for_pieces(pieces: usize) -> NonZero<usize> {
    let idle = cores().get().saturating_sub(BUSY.load(Relaxed).max(1));
    let helpers = idle.min(pieces.clamp(1, MOST_FOR_ONE_FILE) - 1);
    NonZero::<usize>::MIN.saturating_add(helpers)
}

/// Runs `first` here and `second` on another thread, or afterwards where no thread can be had.
pub(crate) fn beside<A, B: Send>(
    first: impl FnOnce() -> A,
    second: impl Fn() -> B + Sync,
) -> (A, B) {
    thread::scope(|scope| {
        let other = thread::Builder::new().spawn_scoped(scope, &second);
        let first = first();
        (first, other.map_or_else(|_| second(), join))
    })
}

/// The thread's result. Its panic goes on here.
pub(crate) fn join<T>(thread: ScopedJoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|cause| resume_unwind(cause))
}

/// A panic is passed on by the thread that had it, so the others need not have one too.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Counts a thread as busy while it lives.
struct Busy;

impl Busy {
    fn begin() -> Self {
        BUSY.fetch_add(1, Relaxed);
        Self
    }
}

impl Drop for Busy {
    fn drop(&mut self) {
        BUSY.fetch_sub(1, Relaxed);
    }
}
