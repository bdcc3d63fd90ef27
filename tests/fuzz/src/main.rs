//! One program for all fuzz targets, so that the library is linked once. `run.py` drives it.
//!
//! `FITS_FUZZ_TARGET` names the target; without it, they are listed. If `FITS_FUZZ_SEEDS` names a
//! folder, the target's first inputs are put there.

#![no_main]

// The tests use builders and options that the seeds have no need of.
#[allow(dead_code, unused_imports)]
#[path = "../../it/samples/mod.rs"]
mod samples;

mod harness;
mod targets;

use std::path::Path;
use std::sync::OnceLock;
use std::{env, fs, panic, process};

use targets::Target;

static TARGET: OnceLock<Target> = OnceLock::new();

libfuzzer_sys::fuzz_target!(init: start(), |bytes: &[u8]| (TARGET.wait().run)(bytes));

fn start() {
    let Ok(name) = env::var("FITS_FUZZ_TARGET") else {
        for target in targets::all() {
            println!("{}\t{}\t{}", target.name, target.extensions, target.sources);
        }
        process::exit(0);
    };
    let target = targets::all().into_iter().find(|it| it.name == name);
    let target = TARGET.get_or_init(|| target.expect("there is no such target"));
    if let Some(folder) = env::var_os("FITS_FUZZ_SEEDS") {
        for (number, seed) in (target.seeds)().into_iter().enumerate() {
            fs::write(Path::new(&folder).join(format!("sample-{number}")), seed).unwrap();
        }
    }
    stop_at_our_own_panics();
}

/// Even at one that the engine would catch. Another project's decoder may panic, if the library
/// turns that into a finding: the targets check that no tool has failed.
fn stop_at_our_own_panics() {
    let abort = panic::take_hook();
    panic::set_hook(Box::new(move |cause| {
        let file = cause.location().map_or("", |location| location.file());
        if file.contains("/registry/src/") {
            eprintln!("caught: {cause}");
        } else {
            abort(cause);
        }
    }));
}
