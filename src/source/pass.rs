//! One pass over a large file, which its readers share.
//!
//! On a network or a tape, a second read costs more than any check. So a window on the file stays in
//! memory, and a reader that runs ahead of it waits for the other. A read outside the window goes to
//! the file: the order of reading decides only the cost, never the result.

use std::io;
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread;

use super::blocks::BlockCache;
use super::{ReadAt, Source};
use crate::threads::{join, lock};

const CHUNK: u64 = 256 << 10;
/// The chunks of the window.
const SLOTS: u64 = 80;
/// What a parser may read again, such as a frame of video and then its CRC. The rest of the window
/// is how far one reader may lead.
const LOOK_BACK: u64 = 16 << 20;
/// For each reader's small reads, which a PDF's objects get several times over.
const CACHED_BYTES: u64 = 8 << 20;
/// The longest gap that a reader which has been reading everything may leap.
const MOST_CREDIT: u64 = 4 << 20;

/// How a reader moves through a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    /// From the first byte to the last, as a digest does.
    Forwards,
    /// As a parser does.
    Any,
}

/// Lends `source` to a parser, so that what it reads again soon after is not fetched again.
pub(crate) fn alone<T>(source: Source, parse: impl FnOnce(Source) -> T) -> T {
    if source.in_memory().is_some() {
        return parse(source);
    }
    Pass::new(source).join(0, Order::Any).lend(parse)
}

/// Runs `parse` here and `other` on a second thread, over one pass.
pub(crate) fn together<A, B: Send>(
    source: Source,
    parse: impl FnOnce(Source) -> A,
    order: Order,
    other: impl Fn(Source) -> B + Sync,
) -> (A, B) {
    if source.in_memory().is_some() {
        return crate::threads::beside(|| parse(source), || other(source));
    }
    let pass = Pass::new(source);
    let (first, second) = (pass.join(0, Order::Any), pass.join(1, order));
    thread::scope(|scope| {
        // Where no thread can be had, the second reader is dropped, and holds nobody up.
        let beside = thread::Builder::new().spawn_scoped(scope, || second.lend(&other));
        let parsed = first.lend(parse);
        (parsed, beside.map_or_else(|_| other(source), join))
    })
}

struct Pass<'a> {
    source: Source<'a>,
    /// A chunk's slot follows from its number.
    slots: Vec<Mutex<Slot>>,
    /// `None` for a reader that has left.
    readers: Mutex<[Option<Progress>; 2]>,
    window_moved: Condvar,
}

#[derive(Default)]
struct Slot {
    chunk: Option<u64>,
    bytes: Vec<u8>,
}

/// How far a reader has come in earnest.
///
/// One that only hops ahead, to an index or from header to header, may well come back for what lies
/// between. So it has come only as far as it has read half of the bytes.
#[derive(Clone, Copy)]
struct Progress {
    order: Order,
    reached: u64,
    /// Twice the bytes that it has read beyond `reached`, less the distance that it has come.
    credit: u64,
}

impl Progress {
    fn note(&mut self, start: u64, end: u64) {
        let Some(distance) = end.checked_sub(self.reached) else {
            return;
        };
        self.credit += 2 * distance.min(end - start);
        if let Some(left) = self.credit.checked_sub(distance) {
            (self.reached, self.credit) = (end, left.min(MOST_CREDIT));
        }
    }

    fn first_needed_chunk(&self) -> u64 {
        let look_back = match self.order {
            Order::Forwards => CHUNK,
            Order::Any => LOOK_BACK,
        };
        self.reached.saturating_sub(look_back) / CHUNK
    }
}

fn window_start(readers: &[Option<Progress>]) -> u64 {
    let starts = readers.iter().flatten().map(Progress::first_needed_chunk);
    starts.min().unwrap_or(0)
}

impl<'a> Pass<'a> {
    fn new(source: Source<'a>) -> Self {
        Self {
            source,
            slots: (0..SLOTS).map(|_| Mutex::default()).collect(),
            readers: Mutex::default(),
            window_moved: Condvar::new(),
        }
    }

    fn join(&self, index: usize, order: Order) -> PassReader<'_, 'a> {
        lock(&self.readers)[index] = Some(Progress {
            order,
            reached: 0,
            credit: 0,
        });
        PassReader {
            pass: self,
            index,
            small_reads: BlockCache::new(self.source.len(), CACHED_BYTES),
        }
    }

    /// Notes a read within one chunk, and waits if it leads too far. Returns whether the chunk is
    /// worth keeping. The reader that holds the window back never waits, so the other always goes on.
    fn admit(&self, index: usize, start: u64, end: u64) -> bool {
        let (mut readers, chunk) = (lock(&self.readers), start / CHUNK);
        let before = window_start(&*readers);
        let is_in_earnest = readers[index].as_mut().is_some_and(|progress| {
            progress.note(start, end);
            end <= progress.reached
        });
        if window_start(&*readers) != before {
            self.window_moved.notify_all();
        }
        let readers = self.window_moved.wait_while(readers, |readers| {
            is_in_earnest && chunk >= window_start(readers) + SLOTS
        });
        let readers = readers.unwrap_or_else(PoisonError::into_inner);
        let first = window_start(&*readers);
        let may_be_read_again = readers.iter().flatten().any(|it| it.order == Order::Any);
        may_be_read_again && (first..first + SLOTS).contains(&chunk)
    }

    fn read_in_chunk(&self, index: usize, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let is_worth_keeping = self.admit(index, offset, offset + buffer.len() as u64);
        let chunk = offset / CHUNK;
        let mut slot = lock(&self.slots[(chunk % SLOTS) as usize]);
        if slot.chunk != Some(chunk) {
            if !is_worth_keeping {
                drop(slot);
                return self.source.read_exact_at(offset, buffer);
            }
            let whole = self.source.slice(chunk * CHUNK, CHUNK);
            slot.chunk = None;
            slot.bytes.resize(whole.len() as usize, 0);
            whole.read_exact_at(0, &mut slot.bytes)?;
            slot.chunk = Some(chunk);
        }
        buffer.copy_from_slice(&slot.bytes[(offset % CHUNK) as usize..][..buffer.len()]);
        Ok(())
    }
}

struct PassReader<'p, 'a> {
    pass: &'p Pass<'a>,
    index: usize,
    small_reads: BlockCache,
}

impl PassReader<'_, '_> {
    fn lend<T>(self, read: impl FnOnce(Source) -> T) -> T {
        read(Source::stored(&self, self.pass.source.len()))
    }

    fn fetch(&self, mut offset: u64, mut buffer: &mut [u8]) -> io::Result<()> {
        while !buffer.is_empty() {
            let len = buffer.len().min((CHUNK - offset % CHUNK) as usize);
            let (piece, rest) = buffer.split_at_mut(len);
            self.pass.read_in_chunk(self.index, offset, piece)?;
            (offset, buffer) = (offset + len as u64, rest);
        }
        Ok(())
    }
}

impl ReadAt for PassReader<'_, '_> {
    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let fetch = |offset, buffer: &mut [u8]| self.fetch(offset, buffer);
        self.small_reads.read(offset, buffer, fetch)
    }
}

impl Drop for PassReader<'_, '_> {
    fn drop(&mut self) {
        lock(&self.pass.readers)[self.index] = None;
        self.pass.window_moved.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

    use super::*;

    const LEN: u64 = (100 << 20) + 5;

    /// Each sector holds its own number, as far as a byte can.
    #[derive(Default)]
    struct Counted {
        fetched: AtomicU64,
    }

    fn byte_at(offset: u64) -> u8 {
        (offset / 512 % 251) as u8
    }

    impl ReadAt for Counted {
        fn read_exact_at(&self, mut offset: u64, mut buffer: &mut [u8]) -> io::Result<()> {
            self.fetched.fetch_add(buffer.len() as u64, Relaxed);
            while !buffer.is_empty() {
                let len = buffer.len().min(512 - offset as usize % 512);
                buffer.split_off_mut(..len).unwrap().fill(byte_at(offset));
                offset += len as u64;
            }
            Ok(())
        }
    }

    fn look(source: Source, offset: u64, len: usize) {
        let bytes = source.up_to(offset, len).unwrap();
        for index in [0, bytes.len() / 2, bytes.len() - 1] {
            assert_eq!(bytes[index], byte_at(offset + index as u64), "at {offset}");
        }
    }

    fn stream(source: Source) {
        let offsets = (0..LEN).step_by(100_000);
        offsets.for_each(|offset| look(source, offset, 100_000));
    }

    /// In hundredths of the file.
    fn fetched_beside_a_digest(parse: impl FnOnce(Source)) -> u64 {
        let file = Counted::default();
        together(Source::stored(&file, LEN), parse, Order::Forwards, stream);
        file.fetched.into_inner() * 100 / LEN
    }

    #[test]
    fn two_readers_fetch_each_byte_once() {
        assert_eq!(fetched_beside_a_digest(stream), 100);
        assert_eq!(fetched_beside_a_digest(|source| look(source, 0, 40)), 100);
    }

    #[test]
    fn hops_ahead_do_not_move_the_window() {
        let fetched = fetched_beside_a_digest(|source| {
            look(source, LEN - (1 << 20), 1 << 20);
            for _ in 0..3 {
                let headers = (0..LEN).step_by(200_000);
                headers.for_each(|offset| look(source, offset, 300));
            }
            stream(source);
        });
        assert!(fetched <= 104, "{fetched}");
    }

    #[test]
    fn a_parser_may_go_back_over_what_it_has_just_read() {
        let file = Counted::default();
        alone(Source::stored(&file, LEN), |source| {
            for offset in (0..LEN).step_by(5 << 20) {
                (0..2).for_each(|_| look(source, offset, 5 << 20));
            }
        });
        assert_eq!(file.fetched.into_inner(), LEN);
    }

    #[test]
    fn readers_in_any_order_get_the_right_bytes() {
        let wander = |seed: u64, source: Source| {
            let (mut random, mut offset) = (fastrand::Rng::with_seed(seed), 0);
            for _ in 0..1500 {
                let len = random.choice([1, 700, 4096, 70_000, 600_000]).unwrap();
                look(source, offset, len);
                offset = match random.u8(..20) {
                    0 => random.u64(..LEN),
                    _ => (offset + len as u64) % LEN,
                };
            }
        };
        let file = Counted::default();
        let source = Source::stored(&file, LEN);
        together(source, |it| wander(1, it), Order::Any, |it| wander(2, it));
    }

    #[test]
    fn a_reader_that_panics_holds_nobody_up() {
        let run = || fetched_beside_a_digest(|_| panic!("as a tool might"));
        assert!(std::panic::catch_unwind(run).is_err());
    }
}
