//! The last net under a tool, a checker or another project's decoder.

use std::panic::{AssertUnwindSafe, catch_unwind};

/// Runs `work`, and gives the message of its panic as an `Err`.
pub(crate) fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let owned = panic.downcast_ref::<String>().map(String::as_str);
        let message = owned.or(panic.downcast_ref::<&str>().copied());
        message.unwrap_or("no reason given").to_owned()
    })
}
