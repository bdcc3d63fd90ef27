//! An interrupt of `fits` ends its checker too.

use std::fs::File;
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;
use std::sync::atomic::AtomicBool;

use rustix::process::{Pid, Signal, kill_process};

use super::super::files::{Scratch, child_parameters, child_program, eventually};

#[test]
fn an_interrupt_reaches_the_checker_and_its_child() {
    // If this process ignores SIGINT its children would too. With a handler they get the default.
    static ALWAYS: AtomicBool = AtomicBool::new(true);
    signal_hook::flag::register_conditional_default(Signal::INT.as_raw(), &ALWAYS).unwrap();
    for signal in [Signal::INT, Signal::TERM] {
        let scratch = Scratch::new();
        let lock = File::open(scratch.write("alive", "")).unwrap();
        let steps = child_parameters("wrap lock=alive log=log await=never");
        scratch
            .run(&[
                "modules",
                "--add",
                "Slow",
                &child_program(),
                "--parameters",
                &steps,
            ])
            .expect(0);
        let fits = crate::support::command(scratch.root())
            .args(["check", "--wait", "--checker", "Slow", "note.txt"])
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        eventually(|| scratch.path("log").exists().then_some(()));
        assert!(lock.try_lock().is_err());

        kill_process(Pid::from_child(&fits), signal).unwrap();
        let output = fits.wait_with_output().unwrap();
        assert_eq!(output.status.signal(), Some(signal.as_raw()));
        assert!(output.stdout.is_empty());
        // Far sooner than the checker would give up by itself.
        let is_freed = (0..1000).any(|_| {
            std::thread::sleep(std::time::Duration::from_millis(20));
            lock.try_lock().is_ok()
        });
        assert!(is_freed, "the checker's child outlived fits");
    }
}
