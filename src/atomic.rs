//! Output files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::{TempDir, TempPath};

use crate::Error;

const PREFIX: &str = ".fits-";
const SUFFIX: &str = ".partial";
/// The letters and digits between them, in the name of a temporary file.
const RANDOM_LETTERS: usize = 6;

/// Makes a folder that only its owner can enter: whoever can write the state can choose commands.
pub(crate) fn make_folder(path: &Path) -> Result<(), Error> {
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder
        .recursive(true)
        .create(path)
        .map_err(|error| Error::from(error).in_file(path))
}

/// The folder that a path lies in.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

fn temporary_name() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder
        .prefix(PREFIX)
        .rand_bytes(RANDOM_LETTERS)
        .suffix(SUFFIX);
    builder
}

/// A folder to build an output in, and to rename when it is whole.
pub(crate) fn temporary_folder(parent: &Path) -> io::Result<TempDir> {
    temporary_name().tempdir_in(parent)
}

/// A new file, with the lock that tells [`remove_abandoned`] that its writer is alive.
fn create_locked(path: &Path) -> io::Result<File> {
    let file = File::create_new(path)?;
    let is_contested = matches!(file.try_lock(), Err(fs::TryLockError::WouldBlock));
    if is_contested || !path.exists() {
        // It was taken for abandoned before it was locked. This error asks for another name.
        return Err(io::ErrorKind::AlreadyExists.into());
    }
    Ok(file)
}

/// Removes the temporary files that killed processes left in a folder. Those from which a run can
/// be resumed have longer names, and stay.
pub(crate) fn remove_abandoned(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let is_temporary = OutputFile::is_partial(&name)
            && name.len() == PREFIX.len() + RANDOM_LETTERS + SUFFIX.len();
        if is_temporary
            && entry.file_type().is_ok_and(|kind| kind.is_file())
            && let Ok(file) = File::open(entry.path())
            && file.try_lock().is_ok()
        {
            fs::remove_file(entry.path()).ok();
        }
    }
}

/// A file that is written under a temporary name and takes its own on [`commit`](Self::commit).
///
/// Dropped without that, it leaves nothing behind. A link is written through, and a device or pipe
/// such as `/dev/stdout` is written directly.
#[derive(Debug)]
pub(crate) struct OutputFile {
    writer: BufWriter<File>,
    temporary: Option<TempPath>,
    path: PathBuf,
}

impl OutputFile {
    /// Starts the file. One that exists stays as it is until the commit.
    pub(crate) fn create(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::open(path.as_ref()).map_err(|error| Error::from(error).in_file(path))
    }

    /// Writes a whole file.
    pub(crate) fn save(path: impl AsRef<Path>, content: impl AsRef<[u8]>) -> Result<(), Error> {
        let mut file = Self::create(&path)?;
        file.write_all(content.as_ref())
            .map_err(|error| Error::from(error).in_file(path))?;
        file.commit()
    }

    fn open(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        // These may lead to a regular file that a shell opened, perhaps to append to it.
        let is_descriptor = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"]
            .iter()
            .any(|prefix| path.starts_with(prefix));
        if is_descriptor
            || existing
                .as_ref()
                .is_some_and(|metadata| !metadata.is_file())
        {
            let writer = BufWriter::new(File::options().append(true).open(path)?);
            return Ok(Self {
                writer,
                temporary: None,
                path: path.to_owned(),
            });
        }
        let path = if existing.is_some() {
            fs::canonicalize(path)?
        } else {
            path.to_owned()
        };
        // Made by hand so that the umask applies, and an error does not name the temporary file.
        let made = temporary_name().make_in(folder_of(&path), create_locked);
        let (file, temporary) = made?.into_parts();
        if let Some(metadata) = existing {
            file.set_permissions(metadata.permissions())?;
        }
        Ok(Self {
            writer: BufWriter::new(file),
            temporary: Some(temporary),
            path,
        })
    }

    /// Where it is until the commit, with links resolved.
    pub(crate) fn temporary_path(&self) -> Option<PathBuf> {
        fs::canonicalize(self.temporary.as_ref()?).ok()
    }

    /// Gives the finished file its name.
    pub(crate) fn commit(mut self) -> Result<(), Error> {
        let renamed = self
            .writer
            .flush()
            .and_then(|()| match self.temporary.take() {
                Some(temporary) => temporary
                    .persist(&self.path)
                    .map_err(|failure| failure.error),
                None => Ok(()),
            });
        renamed.map_err(|error| Error::from(error).in_file(&self.path))
    }

    /// A name beside `path` for work towards it that a later run must be able to find.
    pub(crate) fn partial_name(path: &Path, purpose: &str) -> PathBuf {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        path.with_file_name(format!(
            "{PREFIX}{}.{purpose}{SUFFIX}",
            &name[..name.floor_char_boundary(200)]
        ))
    }

    /// Whether a name is that of an output still being written, or left by a killed process.
    pub(crate) fn is_partial(name: &std::ffi::OsStr) -> bool {
        name.to_str()
            .is_some_and(|name| name.starts_with(PREFIX) && name.ends_with(SUFFIX))
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
