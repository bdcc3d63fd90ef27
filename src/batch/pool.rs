//! Work on several threads whose results arrive in the order of the inputs.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

/// How far the workers may run ahead of a slow input; it bounds the results that wait in memory.
const AHEAD: usize = 256;

struct Delivery<R, S, E> {
    next: usize,
    waiting: BTreeMap<usize, R>,
    deliver: S,
    /// `Some(None)` after a panic.
    stopped: Option<Option<E>>,
}

/// Runs `work` on each input and hands the results, in order, to `deliver`, whose first error stops it all.
pub(crate) fn in_order<T, R: Send, E: Send>(
    inputs: impl Iterator<Item = T> + Send,
    threads: NonZero<usize>,
    work: impl Fn(T) -> R + Sync,
    deliver: impl FnMut(R) -> Result<(), E> + Send,
) -> Result<(), E> {
    let inputs = Mutex::new(inputs.fuse().enumerate());
    let delivery = Mutex::new(Delivery {
        next: 0,
        waiting: BTreeMap::new(),
        deliver,
        stopped: None,
    });
    let advanced = Condvar::new();
    let take = || lock(&inputs).next();
    let worker = || {
        let _release = OnPanic(|| {
            lock(&delivery).stopped = Some(None);
            advanced.notify_all();
        });
        while let Some((index, input)) = take() {
            let result = work(input);
            let mut state = lock(&delivery);
            state.waiting.insert(index, result);
            let was_full = state.waiting.len() >= AHEAD;
            state.flush();
            if was_full {
                advanced.notify_all();
            }
            let state = advanced.wait_while(state, |state| {
                state.stopped.is_none() && state.waiting.len() >= AHEAD
            });
            if state
                .unwrap_or_else(PoisonError::into_inner)
                .stopped
                .is_some()
            {
                advanced.notify_all();
                return;
            }
        }
    };
    thread::scope(|scope| {
        // Where no further thread can be had, those that there are do the work.
        (1..threads.get())
            .map_while(|_| thread::Builder::new().spawn_scoped(scope, worker).ok())
            .for_each(drop);
        worker();
    });
    lock(&delivery).stopped.take().flatten().map_or(Ok(()), Err)
}

impl<R, S: FnMut(R) -> Result<(), E>, E> Delivery<R, S, E> {
    fn flush(&mut self) {
        while self.stopped.is_none()
            && let Some(result) = self.waiting.remove(&self.next)
        {
            self.next += 1;
            self.stopped = (self.deliver)(result).err().map(Some);
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Without it, the other workers would wait for ever for the result of one that panicked.
struct OnPanic<F: Fn()>(F);

impl<F: Fn()> Drop for OnPanic<F> {
    fn drop(&mut self) {
        if thread::panicking() {
            (self.0)();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FOUR: NonZero<usize> = NonZero::new(4).unwrap();

    #[test]
    fn results_keep_the_order_of_the_inputs() {
        let slow_start = |n: usize| {
            thread::sleep(std::time::Duration::from_millis(if n == 0 {
                30
            } else {
                0
            }));
            n
        };
        let mut seen = Vec::new();
        let deliver = |n| {
            seen.push(n);
            Ok::<(), ()>(())
        };
        assert_eq!(in_order(0..2000, FOUR, slow_start, deliver), Ok(()));
        assert_eq!(seen, Vec::from_iter(0..2000));
    }

    #[test]
    fn an_error_stops_endless_inputs() {
        assert_eq!(
            in_order(
                0..,
                FOUR,
                |n: u64| n,
                |n| if n < 700 { Ok(()) } else { Err(n) }
            ),
            Err(700)
        );
    }

    #[test]
    fn a_panic_is_passed_on_rather_than_waited_for() {
        let run = || in_order(0.., FOUR, |n: u64| assert_ne!(n, 3), Ok::<(), ()>);
        assert!(std::panic::catch_unwind(run).is_err());
    }
}
