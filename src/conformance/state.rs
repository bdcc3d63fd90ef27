//! The state folder: versioned JSON files, written atomically, and the locks round them.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

pub(super) use crate::atomic::make_folder;
use crate::{Error, OutputFile};

/// Raise it when an older program would misread the files, and keep reading the old ones.
const VERSION: u64 = 1;

/// Where `fits` keeps jobs and modules: `FITS_STATE_DIR`, or else the platform's folder for state.
///
/// There is none in a process that runs as another shell's checker, which would otherwise call itself for ever.
pub fn default_state_folder() -> Option<PathBuf> {
    if super::process::nesting() > 0 {
        return None;
    }
    let variable = |name| {
        std::env::var_os(name)
            .filter(|value| !value.is_empty())
            .map(PathBuf::from)
    };
    let platform = || {
        if cfg!(windows) {
            variable("LOCALAPPDATA")
        } else if cfg!(target_os = "macos") {
            Some(variable("HOME")?.join("Library/Application Support"))
        } else {
            variable("XDG_STATE_HOME")
                .filter(|path| path.is_absolute())
                .or_else(|| Some(variable("HOME")?.join(".local/state")))
        }
    };
    let folder = variable("FITS_STATE_DIR").or_else(|| Some(platform()?.join("fits")))?;
    std::path::absolute(folder).ok()
}

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    version: u64,
    #[serde(flatten)]
    content: T,
}

/// Names the file in an error of the file system.
pub(super) fn at(path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| Error::from(error).in_file(path)
}

/// `None` for what does not exist.
pub(super) fn if_present<T>(result: io::Result<T>, path: &Path) -> Result<Option<T>, Error> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        other => other.map(Some).map_err(at(path)),
    }
}

pub(super) fn read<T: DeserializeOwned>(path: &Path) -> Result<Option<T>, Error> {
    read_up_to(VERSION, path)
}

/// Reads a file that has later versions than the rest.
pub(super) fn read_up_to<T: DeserializeOwned>(
    latest: u64,
    path: &Path,
) -> Result<Option<T>, Error> {
    let Some(bytes) = if_present(fs::read(path), path)? else {
        return Ok(None);
    };
    let damaged = |error| {
        Error::invalid(format!(
            "the state file is damaged ({error}); mend or delete it"
        ))
        .in_file(path)
    };
    let stored: Versioned<serde_json::Value> = serde_json::from_slice(&bytes).map_err(damaged)?;
    if !(VERSION..=latest).contains(&stored.version) {
        let cause = format!(
            "the state is of version {}, and this program reads up to version {latest}",
            stored.version
        );
        return Err(Error::invalid(cause).in_file(path));
    }
    serde_json::from_value(stored.content)
        .map(Some)
        .map_err(damaged)
}

pub(super) fn write(path: &Path, content: &impl Serialize) -> Result<(), Error> {
    write_as(VERSION, path, content)
}

pub(super) fn write_as(version: u64, path: &Path, content: &impl Serialize) -> Result<(), Error> {
    let text =
        serde_json::to_string_pretty(&Versioned { version, content }).map_err(Error::invalid)?;
    OutputFile::save(path, text + "\n")
}

/// A lock on a file. The system lets go of it when its process dies.
pub(super) struct Lock(File);

impl Lock {
    /// Waits for the lock under which the folder's modules and job ids change.
    pub(super) fn of_folder(folder: &Path) -> Result<Self, Error> {
        make_folder(folder)?;
        let path = folder.join("lock");
        Self::open(&path)
            .and_then(|file| file.lock().map(|()| Self(file)))
            .map_err(at(&path))
    }

    /// `None` while another holds it, or when its folder is gone.
    pub(super) fn if_free(path: &Path) -> Result<Option<Self>, Error> {
        let Some(file) = if_present(Self::open(path), path)? else {
            return Ok(None);
        };
        Ok(taken(file.try_lock(), path)?.then(|| Self(file)))
    }

    /// Two who ask at once do not see each other.
    pub(super) fn is_held(path: &Path) -> Result<bool, Error> {
        let Some(file) = if_present(File::open(path), path)? else {
            return Ok(false);
        };
        taken(file.try_lock_shared(), path).map(|taken| !taken)
    }

    fn open(path: &Path) -> io::Result<File> {
        File::options()
            .write(true)
            .create(true)
            .truncate(false)
            .open(path)
    }
}

fn taken(attempt: Result<(), TryLockError>, path: &Path) -> Result<bool, Error> {
    match attempt {
        Ok(()) => Ok(true),
        Err(TryLockError::WouldBlock) => Ok(false),
        Err(TryLockError::Error(error)) => Err(at(path)(error)),
    }
}

impl Drop for Lock {
    /// Closing is not enough while a child that is being started shares the descriptor.
    fn drop(&mut self) {
        let _ = self.0.unlock();
    }
}

/// A path as JSON: a string, unless it is not Unicode.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub(super) enum StoredPath {
    Text(String),
    Raw(std::ffi::OsString),
}

impl StoredPath {
    pub(super) fn absolute(path: &Path) -> Result<Self, Error> {
        let path = std::path::absolute(path).map_err(at(path))?;
        Ok(path
            .into_os_string()
            .into_string()
            .map_or_else(Self::Raw, Self::Text))
    }

    pub(super) fn into_path(self) -> PathBuf {
        match self {
            Self::Text(text) => text.into(),
            Self::Raw(raw) => raw.into(),
        }
    }
}
