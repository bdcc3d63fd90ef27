//! The library as a host application meets it.

mod json;
#[cfg(feature = "serve")]
mod router;
mod traits;
