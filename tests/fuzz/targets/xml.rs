#![no_main]

use fits_fuzz::{seed, validate, validation_seeds};

libfuzzer_sys::fuzz_target!(init: seed("xml", validation_seeds()), |bytes: &[u8]| validate(bytes));
