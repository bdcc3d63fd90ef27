//! Copies a folder into a new bag of version 1.0.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::algorithm::{Algorithm, SHA512, copy_and_digest};
use super::inventory::spell;
use super::{DECLARATION, METADATA, PAYLOAD, lines};
use crate::atomic::{folder_of, temporary_folder};
use crate::batch::Event;
use crate::mets::contents::{Contents, Member};
use crate::source::open_regular;
use crate::threads::pool;
use crate::{DateTime, Error, Fits, FitsOutput, OutputFile, VERSION};

/// The tag folder that holds the reports.
const REPORTS: &str = "fits";

/// Copies `folder` into a new bag, with a FITS report on each file among the tag files.
///
/// The folder is not changed. The bag appears whole or not at all: a file that cannot be copied is
/// an error. Special files, and links that lead to no file in the folder, are left out with an
/// [`Event::Notice`].
pub fn create(
    fits: &Fits,
    folder: impl AsRef<Path>,
    bag: impl AsRef<Path>,
    observe: impl FnMut(Event) + Send,
) -> Result<(), Error> {
    let (folder, bag) = (folder.as_ref(), bag.as_ref());
    let contents = Contents::of(folder)?;
    let in_bag = |error: io::Error| Error::from(error).in_file(bag);
    if bag.symlink_metadata().is_ok() {
        return Err(Error::invalid("is there already; give a new name for the bag").in_file(bag));
    }
    let parent = fs::canonicalize(folder_of(bag)).map_err(in_bag)?;
    if parent.starts_with(&contents.root) {
        return Err(Error::invalid("lies inside the folder that is to be copied").in_file(bag));
    }
    let mut unfinished = temporary_folder(&parent).map_err(in_bag)?;
    let copier = Copier {
        fits,
        folder,
        contents,
        bag: unfinished.path(),
        algorithms: algorithms(fits),
    };
    copier.fill(observe).map_err(|error| error.in_file(bag))?;
    fs::rename(unfinished.path(), bag).map_err(in_bag)?;
    unfinished.disable_cleanup(true);
    Ok(())
}

/// Those of the reports, and SHA-512, which RFC 8493 recommends.
fn algorithms(fits: &Fits) -> Vec<Algorithm> {
    fits.checksums()
        .iter()
        .filter_map(|checksum| Algorithm::named(checksum.name()))
        .filter(|algorithm| algorithm.name != SHA512.name)
        .chain([SHA512])
        .collect()
}

struct Copier<'a> {
    fits: &'a Fits,
    /// As it was named, for messages.
    folder: &'a Path,
    contents: Contents,
    bag: &'a Path,
    algorithms: Vec<Algorithm>,
}

enum Step {
    Copied(Box<Copied>),
    Notice(String),
}

struct Copied {
    /// From the bag's folder.
    path: String,
    size: u64,
    digests: Vec<String>,
    report: FitsOutput,
}

impl Copier<'_> {
    fn fill(&self, mut observe: impl FnMut(Event) + Send) -> Result<(), Error> {
        self.copy_folders()?;
        let mut manifests = Manifests::create(self.bag, "manifest", &self.algorithms)?;
        let mut tags = Manifests::create(self.bag, "tagmanifest", &self.algorithms)?;
        let (mut bytes, mut files) = (0, 0);
        let copy = |member| match member {
            Member::File(path) => match self.copy_file(&path) {
                Ok(copied) => Ok(Step::Copied(Box::new(copied))),
                Err(error) => Err(error.in_file(self.folder.join(path))),
            },
            Member::LeftOut(path, obstacle) => {
                Ok(Step::Notice(obstacle.notice(&self.folder.join(path))))
            }
            Member::Unreadable(error) => Err(error),
        };
        let members = self.contents.members(Path::new(""), true);
        pool::in_order(members, self.fits.threads(), copy, |step| {
            match step? {
                Step::Notice(notice) => observe(Event::Notice(&notice)),
                Step::Copied(copied) => {
                    bytes += copied.size;
                    files += 1;
                    manifests.add(&copied.path, &copied.digests)?;
                    self.list_tag_file(&self.save_report(&copied, files)?, &mut tags)?;
                    observe(Event::Examined {
                        is_member: false,
                        path: Path::new(&copied.path),
                        report: &copied.report,
                    });
                }
            }
            Ok::<(), Error>(())
        })?;

        let declaration = "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n";
        fs::write(self.bag.join(DECLARATION), declaration)?;
        fs::write(self.bag.join(METADATA), metadata(bytes, files))?;
        for name in [DECLARATION.into(), METADATA.into()]
            .into_iter()
            .chain(manifests.finish()?)
        {
            self.list_tag_file(&name, &mut tags)?;
        }
        tags.finish()?;
        Ok(())
    }

    /// Makes every folder of the payload, the empty ones too.
    fn copy_folders(&self) -> Result<(), Error> {
        let mut waiting = vec![PathBuf::new()];
        while let Some(folder) = waiting.pop() {
            let source = self.contents.root.join(&folder);
            let mut copy = || -> io::Result<()> {
                create_folder_like(&self.bag.join(PAYLOAD).join(&folder), &source.metadata()?)?;
                for entry in fs::read_dir(&source)? {
                    let entry = entry?;
                    if entry.file_type()?.is_dir() && !OutputFile::is_partial(&entry.file_name()) {
                        waiting.push(folder.join(entry.file_name()));
                    }
                }
                Ok(())
            };
            copy().map_err(|error| Error::from(error).in_file(self.folder.join(&folder)))?;
        }
        Ok(())
    }

    /// The manifests get the digests of what was read, and the report is of what was written.
    fn copy_file(&self, relative: &Path) -> Result<Copied, Error> {
        let path = spell(&Path::new(PAYLOAD).join(relative)).ok_or_else(|| {
            Error::invalid("has a name that is not UTF-8, which a manifest cannot hold; rename it")
        })?;
        let target = self.bag.join(&path);
        let (source, metadata) = open_regular(&self.contents.root.join(relative))?;
        let output = create_file_like(&target, &metadata)?;
        let (size, digests) = copy_and_digest(&source, &output, &self.algorithms)?;
        let modified = metadata.modified()?;
        if size != metadata.len() || source.metadata()?.modified()? != modified {
            return Err(Error::invalid("changed while it was being copied"));
        }
        output.set_modified(modified)?;

        let examined = self.fits.examine(&target);
        let mut report = examined.map_err(|error| Error::invalid(error.cause()))?;
        if report
            .checksums()
            .any(|(_, digest)| !digests.iter().any(|read| read == digest))
        {
            return Err(Error::invalid("was copied, but the copy differs from it"));
        }
        crate::mets::relocate(&mut report, &path);
        Ok(Copied {
            path,
            size,
            digests,
            report,
        })
    }

    /// Gives the report's path. Where the usual one is too long or taken, it is named by number.
    fn save_report(&self, copied: &Copied, number: u64) -> io::Result<String> {
        let xml = copied.report.to_xml();
        let save = |path: String| {
            let target = self.bag.join(&path);
            fs::create_dir_all(folder_of(&target))?;
            File::create_new(target)?.write_all(xml.as_bytes())?;
            Ok(path)
        };
        save(format!("{REPORTS}/{}.fits.xml", copied.path)).or_else(|error: io::Error| {
            use io::ErrorKind::{AlreadyExists, InvalidFilename, NotADirectory};
            match error.kind() {
                AlreadyExists | InvalidFilename | NotADirectory => {
                    save(format!("{REPORTS}/{number}.fits.xml"))
                }
                _ => Err(error),
            }
        })
    }

    fn list_tag_file(&self, path: &str, tags: &mut Manifests) -> io::Result<()> {
        let file = File::open(self.bag.join(path))?;
        let (_, digests) = copy_and_digest(file, io::sink(), &self.algorithms)?;
        tags.add(path, &digests)
    }
}

fn metadata(bytes: u64, files: u64) -> String {
    let (year, month, day) = DateTime::now().date();
    format!(
        "Bag-Software-Agent: fits {VERSION}\n\
         Bagging-Date: {year:04}-{month:02}-{day:02}\n\
         Payload-Oxum: {bytes}.{files}\n"
    )
}

/// A copy is open to nobody who is kept from its original, and its owner can always read it.
#[cfg(unix)]
fn create_file_like(path: &Path, original: &fs::Metadata) -> io::Result<File> {
    use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
    let mode = (original.mode() & 0o777) | 0o400;
    File::options()
        .write(true)
        .create_new(true)
        .mode(mode)
        .open(path)
}

#[cfg(unix)]
fn create_folder_like(path: &Path, original: &fs::Metadata) -> io::Result<()> {
    use std::os::unix::fs::{DirBuilderExt, MetadataExt};
    let mode = (original.mode() & 0o777) | 0o700;
    fs::DirBuilder::new().mode(mode).create(path)
}

#[cfg(not(unix))]
fn create_file_like(path: &Path, _original: &fs::Metadata) -> io::Result<File> {
    File::create_new(path)
}

#[cfg(not(unix))]
fn create_folder_like(path: &Path, _original: &fs::Metadata) -> io::Result<()> {
    fs::create_dir(path)
}

/// A manifest for each algorithm, with its name.
struct Manifests(Vec<(String, BufWriter<File>)>);

impl Manifests {
    fn create(bag: &Path, kind: &str, algorithms: &[Algorithm]) -> io::Result<Self> {
        let mut manifests = Vec::new();
        for algorithm in algorithms {
            let name = format!("{kind}-{}.txt", algorithm.name);
            let file = File::create_new(bag.join(&name))?;
            manifests.push((name, BufWriter::new(file)));
        }
        Ok(Self(manifests))
    }

    fn add(&mut self, path: &str, digests: &[String]) -> io::Result<()> {
        let path = lines::encode_path(path);
        for ((_, file), digest) in self.0.iter_mut().zip(digests) {
            writeln!(file, "{digest}  {path}")?;
        }
        Ok(())
    }

    /// Gives their names.
    fn finish(self) -> io::Result<Vec<String>> {
        let flushed = self
            .0
            .into_iter()
            .map(|(name, mut file)| file.flush().map(|()| name));
        flushed.collect()
    }
}
