//! The PREFORMA shell.

mod extensions;
mod files;
mod library;
mod policies;
mod profiles;

#[cfg(feature = "cli")]
mod cli;
