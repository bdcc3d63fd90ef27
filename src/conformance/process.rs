//! Runs one outside program: by argument list, for a bounded time, with bounded output.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use super::interrupts;
use super::outside::LARGEST_ANSWER;

/// Tells a `fits` that it runs as another's checker, and how many stand above it.
const NESTING_VARIABLE: &str = "FITS_CHECK_NESTING";
/// It ends a circle of checkers that call one another.
const DEEPEST_NESTING: u32 = 4;
/// Between two looks at a running program: the most that its end is noticed late.
const LONGEST_PAUSE: Duration = Duration::from_millis(25);
/// How long a program has to tidy up after an interrupt.
const GRACE: Duration = Duration::from_secs(2);

pub(super) fn nesting() -> u32 {
    std::env::var(NESTING_VARIABLE)
        .ok()
        .and_then(|depth| depth.parse().ok())
        .unwrap_or(0)
}

pub(super) struct Finished {
    /// The exit status, or else why there is none.
    pub status: Result<i32, String>,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
}

/// An `Err` means that the program did not start.
pub(super) fn run(
    program: &Path,
    arguments: &[OsString],
    timeout: Duration,
) -> io::Result<Finished> {
    if nesting() >= DEEPEST_NESTING {
        return Err(io::Error::other(format!(
            "checkers call one another more than {DEEPEST_NESTING} deep"
        )));
    }
    // Files, not pipes: a child's own child could hold a pipe open for ever.
    let outputs = [tempfile::tempfile()?, tempfile::tempfile()?];
    let mut command = Command::new(program);
    command
        .args(arguments)
        .env(NESTING_VARIABLE, (nesting() + 1).to_string());
    command
        .stdin(Stdio::null())
        .stdout(outputs[0].try_clone()?)
        .stderr(outputs[1].try_clone()?);
    // A `fits` that is another's checker must be done before that one loses patience.
    let (mut child, enrolment) = interrupts::spawn(&mut command, GRACE / (nesting() + 1))?;
    let status = watch(&mut child, &outputs, timeout).inspect_err(|_| stop(&mut child));
    drop(enrolment);
    let status = status.and_then(|status| {
        status
            .code()
            .ok_or_else(|| format!("was ended by {status}"))
    });
    let status = within_bounds(&outputs).and(status);
    Ok(Finished {
        status,
        stdout: content(&outputs[0])?,
        stderr: content(&outputs[1])?,
    })
}

fn watch(child: &mut Child, outputs: &[File], timeout: Duration) -> Result<ExitStatus, String> {
    let started = Instant::now();
    loop {
        if let Some(status) = child
            .try_wait()
            .map_err(|error| format!("could not be waited for: {error}"))?
        {
            return Ok(status);
        }
        within_bounds(outputs)?;
        if started.elapsed() >= timeout {
            return Err(format!(
                "was stopped at its timeout of {} s",
                timeout.as_secs_f64()
            ));
        }
        std::thread::sleep((started.elapsed() / 10).clamp(Duration::from_millis(1), LONGEST_PAUSE));
    }
}

fn within_bounds(outputs: &[File]) -> Result<(), String> {
    if outputs.iter().any(|file| {
        file.metadata()
            .is_ok_and(|metadata| metadata.len() > LARGEST_ANSWER)
    }) {
        return Err(format!("printed more than {} MiB", LARGEST_ANSWER >> 20));
    }
    Ok(())
}

/// Ends the child and, on Unix, what it started: many checkers are a script round a Java program.
fn stop(child: &mut Child) {
    // Each call fails only when there is nothing left to end.
    #[cfg(unix)]
    let _ = rustix::process::kill_process_group(
        rustix::process::Pid::from_child(child),
        rustix::process::Signal::KILL,
    );
    let _ = child.kill();
    let _ = child.wait();
}

fn content(mut file: &File) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.take(LARGEST_ANSWER)
        .read_to_end(&mut bytes)
        .map(|_| bytes)
}

/// Finds a program: a path relative to `base`, or a bare name there or else on `PATH`.
pub(super) fn locate(program: &str, base: &Path) -> io::Result<PathBuf> {
    let path = if program.contains(std::path::is_separator) {
        OsString::new()
    } else {
        std::env::var_os("PATH").unwrap_or_default()
    };
    let folders = std::env::split_paths(&path).filter(|folder| folder.is_absolute());
    let names = [
        program.to_owned(),
        format!("{program}{}", std::env::consts::EXE_SUFFIX),
    ];
    let mut candidates = std::iter::once(base.to_owned())
        .chain(folders)
        .flat_map(|folder| names.clone().map(|name| folder.join(name)));
    match candidates.find(|candidate| candidate.is_file()) {
        Some(found) => std::path::absolute(found),
        None => Err(io::Error::new(
            io::ErrorKind::NotFound,
            format!("there is no program {program}"),
        )),
    }
}
