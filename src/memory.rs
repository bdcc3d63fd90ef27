//! What the system will grant. A failed allocation ends the process, so a large one is tried first.

use std::hint::black_box;

/// Whether so many bytes could be allocated now. None of them is touched.
pub(crate) fn is_available(bytes: u64) -> bool {
    let mut trial = Vec::<u8>::new();
    let is_granted = usize::try_from(bytes).is_ok_and(|len| trial.try_reserve_exact(len).is_ok());
    // An allocation that is never used could be optimised away.
    black_box(trial);
    is_granted
}

/// `bytes`, halved until twice as many could be allocated: a growing buffer needs that much.
#[cfg(any(feature = "archives", feature = "decoders"))]
pub(crate) fn at_most(mut bytes: u64) -> u64 {
    while !is_available(bytes.saturating_mul(2)) {
        bytes /= 2;
    }
    bytes
}
