#![no_main]

use fits_fuzz::{examine, samples, seed};

libfuzzer_sys::fuzz_target!(init: seed("document", samples::document::all()), |bytes: &[u8]| examine(bytes));
