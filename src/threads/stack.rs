//! Room on the stack for nesting beyond the default limits.

use std::cell::Cell;
use std::hint::black_box;
use std::thread;

/// Parsers may fill one part in so many. The rest is for what then walks, copies or drops the
/// nested values, which nothing measures.
const SHARE: usize = 4;
/// A stack that a thread has anyway.
const USUAL: usize = 2 << 20;
const LARGEST: usize = 256 << 20;

#[derive(Clone, Copy)]
struct Room {
    start: usize,
    bytes: usize,
}

thread_local! {
    static ROOM: Cell<Option<Room>> = const { Cell::new(None) };
}

/// Runs `work` on a stack with room for `bytes` of nesting, or as much of that as can be had.
pub(crate) fn with_room<T: Send>(bytes: u64, work: impl FnOnce() -> T + Send) -> T {
    if ROOM.get().is_some() {
        return work();
    }
    let mut size = bytes.min((LARGEST / SHARE) as u64) as usize * SHARE;
    // The heap needs address space too.
    while size > USUAL && !crate::memory::is_available(size as u64 * 2) {
        size /= 2;
    }
    let mut work = Some(work);
    let mut run = || work.take().map(|work| work());
    let on_new_stack = thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(size);
        let spawned = builder.spawn_scoped(scope, || {
            ROOM.set(Some(Room {
                start: position(),
                bytes: size / SHARE,
            }));
            run()
        });
        super::join(spawned.ok()?)
    });
    on_new_stack.or_else(run).expect("the work is done once")
}

/// Whether a parser may go a level deeper. On any stack but that of [`with_room`], only within the
/// default limits, which `is_usual` tells.
#[inline]
pub(crate) fn has_room(is_usual: bool) -> bool {
    match ROOM.get() {
        Some(room) => room.start.abs_diff(position()) < room.bytes,
        None => is_usual,
    }
}

#[inline(never)]
fn position() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(black_box(&marker)).addr()
}
