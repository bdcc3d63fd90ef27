//! Passes an interrupt on to the outside programs that are running.
//!
//! Each has a process group of its own, so that it can be ended whole. The terminal's Ctrl-C does
//! not reach such a group.

use std::io;
use std::process::{Child, Command};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

#[cfg(unix)]
use unix::listen;

static RUNNING: Mutex<Running> = Mutex::new(Running {
    must_listen: false,
    is_listening: false,
    leaders: Vec::new(),
});

struct Running {
    must_listen: bool,
    is_listening: bool,
    /// The process id of each program, which is also that of its group.
    leaders: Vec<u32>,
}

fn running() -> MutexGuard<'static, Running> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Makes SIGINT and SIGTERM end the programs that run as checkers, and then this process.
///
/// It is for a program that has no handlers of its own for these signals. They are installed when
/// the first checker starts. It changes nothing on Windows, where Ctrl-C reaches a child anyway.
pub fn forward_interrupts() {
    running().must_listen = true;
}

/// While it lives, an interrupt reaches the program.
pub(super) struct Enrolment(u32);

impl Drop for Enrolment {
    /// After an interrupt this waits for ever, so that no verdict is given on a check that was cut.
    fn drop(&mut self) {
        running().leaders.retain(|leader| *leader != self.0);
    }
}

/// Starts a program in a group of its own. After an interrupt it has `grace` to tidy up, and is
/// then killed.
pub(super) fn spawn(command: &mut Command, grace: Duration) -> io::Result<(Child, Enrolment)> {
    // The lock leaves no moment at which the program runs and is not listed.
    let mut running = running();
    if running.must_listen && !running.is_listening {
        listen(grace)?;
        running.is_listening = true;
    }
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    let child = command.spawn()?;
    let leader = child.id();
    running.leaders.push(leader);
    Ok((child, Enrolment(leader)))
}

#[cfg(not(unix))]
fn listen(_grace: Duration) -> io::Result<()> {
    Ok(())
}

#[cfg(unix)]
mod unix {
    use std::time::{Duration, Instant};
    use std::{fs, io, thread};

    use rustix::process::{Pid, Signal, kill_process_group, test_kill_process_group};
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;

    const PAUSE: Duration = Duration::from_millis(10);

    pub(super) fn listen(grace: Duration) -> io::Result<()> {
        let heeded = [Signal::INT, Signal::TERM].map(Signal::as_raw);
        let mut signals = Signals::new(heeded.into_iter().filter(|signal| !is_ignored(*signal)))?;
        let wait = move || {
            if let Some(signal) = signals.forever().find_map(Signal::from_named_raw) {
                end_by(signal, grace);
            }
        };
        thread::Builder::new().spawn(wait).map(drop)
    }

    /// A shell starts a background job with SIGINT ignored, and so it must stay. Only Linux tells
    /// that to safe code.
    fn is_ignored(signal: i32) -> bool {
        let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
        status
            .lines()
            .find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok())
            .is_some_and(|mask| mask & (1 << (signal - 1)) != 0)
    }

    fn end_by(signal: Signal, grace: Duration) {
        // Held to the end, so that no further program starts.
        let running = super::running();
        let leaders = running.leaders.iter();
        let mut groups = Vec::from_iter(leaders.filter_map(|id| Pid::from_raw(id.cast_signed())));
        groups.retain(|group| kill_process_group(*group, signal).is_ok());
        let deadline = Instant::now() + grace;
        while !groups.is_empty() && Instant::now() < deadline {
            thread::sleep(PAUSE);
            groups.retain(|group| test_kill_process_group(*group).is_ok());
        }
        for group in groups {
            let _ = kill_process_group(group, Signal::KILL);
        }
        let _ = emulate_default_handler(signal.as_raw());
    }
}
