//! Work on several threads whose results arrive in the order of the inputs.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread;

use super::{Busy, lock};

/// How many results may wait for a slow input, for each thread. It bounds the memory that they take.
const AHEAD_PER_THREAD: usize = 128;

/// Runs `work` on each input and hands the results, in order, to `deliver`, whose first error stops it all.
pub(crate) fn in_order<T, R: Send, E: Send>(
    inputs: impl Iterator<Item = T> + Send,
    threads: NonZero<usize>,
    work: impl Fn(T) -> R + Sync,
    deliver: impl FnMut(R) -> Result<(), E> + Send,
) -> Result<(), E> {
    let one = |inputs: &mut dyn Iterator<Item = T>| inputs.take(1).collect();
    in_groups(inputs, threads, one, work, deliver)
}

/// As [`in_order`], where a thread first takes some inputs and prepares them together.
///
/// `gather` gives one item for each input that it takes, in their order. What `deliver` has done with
/// is dropped by the thread that made it, since threads that free each other's memory wait for each other.
pub(crate) fn in_groups<T, U, R: Send, D: Send, E: Send>(
    inputs: impl Iterator<Item = T> + Send,
    threads: NonZero<usize>,
    gather: impl Fn(&mut dyn Iterator<Item = T>) -> Vec<U> + Sync,
    work: impl Fn(U) -> R + Sync,
    deliver: impl FnMut(R) -> Result<D, E> + Send,
) -> Result<(), E> {
    let inputs = Mutex::new(inputs.fuse().enumerate());
    let delivery = Delivery::new(deliver, AHEAD_PER_THREAD.saturating_mul(threads.get()));
    let worker = || {
        let maker = delivery.enrol();
        let _release = OnPanic(|| delivery.stop(None));
        while delivery.wait_for_room() {
            let mut indexes = Vec::new();
            let mut taken = std::iter::from_fn(|| {
                let (index, input) = lock(&inputs).next()?;
                indexes.push(index);
                Some(input)
            });
            let group = gather(&mut taken);
            if group.is_empty() {
                return;
            }
            let _busy = Busy::begin();
            for (index, item) in indexes.into_iter().zip(group) {
                if !delivery.hand_in(index, maker, work(item)) {
                    return;
                }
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
    let stopped = lock(&delivery.queue).stopped.take();
    stopped.flatten().map_or(Ok(()), Err)
}

struct Delivery<R, D, S, E> {
    queue: Mutex<Queue<R, D, E>>,
    deliver: Mutex<S>,
    most_waiting: usize,
    has_room: Condvar,
}

struct Queue<R, D, E> {
    next: usize,
    /// Each with the number of the thread that made it.
    waiting: BTreeMap<usize, (usize, R)>,
    /// For each thread, what is left of its results.
    delivered: Vec<Vec<D>>,
    /// One thread delivers while the others go on working.
    is_delivering: bool,
    /// `Some(None)` after a panic.
    stopped: Option<Option<E>>,
}

impl<R, D, S: FnMut(R) -> Result<D, E>, E> Delivery<R, D, S, E> {
    fn new(deliver: S, most_waiting: usize) -> Self {
        let queue = Queue {
            next: 0,
            waiting: BTreeMap::new(),
            delivered: Vec::new(),
            is_delivering: false,
            stopped: None,
        };
        Self {
            queue: Mutex::new(queue),
            deliver: Mutex::new(deliver),
            most_waiting,
            has_room: Condvar::new(),
        }
    }

    /// Gives a thread its number.
    fn enrol(&self) -> usize {
        let delivered = &mut lock(&self.queue).delivered;
        delivered.push(Vec::new());
        delivered.len() - 1
    }

    /// Returns whether the work goes on.
    fn wait_for_room(&self) -> bool {
        let queue = self.has_room.wait_while(lock(&self.queue), |queue| {
            queue.stopped.is_none() && queue.waiting.len() >= self.most_waiting
        });
        let queue = queue.unwrap_or_else(PoisonError::into_inner);
        queue.stopped.is_none()
    }

    /// Returns whether the work goes on.
    fn hand_in(&self, index: usize, maker: usize, result: R) -> bool {
        let mut queue = lock(&self.queue);
        queue.waiting.insert(index, (maker, result));
        while !queue.is_delivering && queue.stopped.is_none() {
            let next = queue.next;
            let Some((owner, result)) = queue.waiting.remove(&next) else {
                break;
            };
            (queue.next, queue.is_delivering) = (next + 1, true);
            if queue.waiting.len() + 1 == self.most_waiting {
                self.has_room.notify_all();
            }
            drop(queue);
            let left = lock(&self.deliver)(result).map_err(|error| self.stop(Some(error)));
            queue = lock(&self.queue);
            queue.delivered[owner].extend(left);
            queue.is_delivering = false;
        }
        let (goes_on, delivered) = (
            queue.stopped.is_none(),
            std::mem::take(&mut queue.delivered[maker]),
        );
        drop(queue);
        drop(delivered);
        goes_on
    }

    fn stop(&self, error: Option<E>) {
        lock(&self.queue).stopped = Some(error);
        self.has_room.notify_all();
    }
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
    fn groups_keep_the_order_too() {
        let mut seen = Vec::new();
        let gather = |inputs: &mut dyn Iterator<Item = usize>| inputs.take(37).collect();
        let deliver = |n| {
            seen.push(n);
            Ok::<(), ()>(())
        };
        assert_eq!(in_groups(0..5000, FOUR, gather, |n| n * 2, deliver), Ok(()));
        assert_eq!(seen, Vec::from_iter((0..10_000).step_by(2)));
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
