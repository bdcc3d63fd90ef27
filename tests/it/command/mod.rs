//! The real binary.

mod clients;
mod collections;
mod depth;
mod diff;
mod files;
mod members;
mod pipelines;
#[cfg(target_os = "linux")]
mod reading;
mod resume;
#[cfg(feature = "serve")]
mod serve;
mod triage;

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

/// A folder to run the command in.
pub struct Desk(TempDir);

pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Desk {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        files
            .iter()
            .for_each(|(name, content)| desk.put(name, content));
        desk
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn put(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn list(&self, folder: &str) -> Vec<String> {
        let mut names: Vec<_> = fs::read_dir(self.path(folder))
            .unwrap()
            .map(|entry| entry.unwrap().file_name().to_string_lossy().into_owned())
            .collect();
        names.sort();
        names
    }

    pub fn command(&self, arguments: &str) -> std::process::Command {
        let mut command = crate::support::command(self.0.path());
        command.args(arguments.split_whitespace());
        command
    }

    pub fn fits(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(arguments))
    }

    /// The output of a run that succeeds in silence.
    #[track_caller]
    pub fn ok(&self, arguments: &str) -> String {
        let run = self.fits(arguments);
        assert_eq!((run.code, run.err.as_str()), (0, ""), "{arguments}");
        run.out
    }
}

impl Run {
    pub fn of(command: &mut std::process::Command) -> Self {
        let output = command.output().unwrap();
        Self {
            code: output.status.code().unwrap(),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

fn records(lines: &str) -> Vec<serde_json::Value> {
    lines
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}
