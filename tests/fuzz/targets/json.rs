#![no_main]

use fits_fuzz::{examine, samples, seed};

libfuzzer_sys::fuzz_target!(init: seed("json", samples::json::all()), |bytes: &[u8]| examine(bytes));
