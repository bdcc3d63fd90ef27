#![no_main]

use fits_fuzz::{check, samples, seed};

libfuzzer_sys::fuzz_target!(init: seed("profiles", [samples::pdf::all(), samples::image::all(), samples::video::all()].concat()), |bytes: &[u8]| check(bytes));
