//! Goes through a package's folder, and hands what it finds to the writer.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::contents::{Contents, Member};
use super::read::{Extent, read};
use super::write::{Dataset, Writer};
use super::{Description, Package};
use crate::atomic::{folder_of, remove_abandoned};
use crate::batch::Event;
use crate::threads::pool;
use crate::{Error, Fits, OutputFile};

impl Package {
    /// Examines the folder and writes its METS to a file, which may lie inside the folder.
    ///
    /// A file that cannot be read is an [`Event::Failed`], and is missing from the document.
    pub fn save(
        &self,
        fits: &Fits,
        path: impl AsRef<Path>,
        observe: impl FnMut(Event) + Send,
    ) -> Result<(), Error> {
        let path = path.as_ref();
        let mut contents = Contents::new(&self.folder, path)?;
        if contents.holds_document() && !is_replaceable(path) {
            return Err(
                Error::invalid("is one of the package's own files; nothing was written")
                    .in_file(path),
            );
        }
        remove_abandoned(folder_of(path));
        let mut file = OutputFile::create(path)?;
        contents.unfinished = file.temporary_path();
        self.describe(fits, &contents, &mut file, observe)
            .map_err(|error| error.in_file(path))?;
        file.commit()
    }

    /// As [`Self::save`], to any writer.
    pub fn write(
        &self,
        fits: &Fits,
        output: impl Write + Send,
        observe: impl FnMut(Event) + Send,
    ) -> Result<(), Error> {
        // A shell may have pointed standard output at a file in the folder.
        let contents = Contents::new(&self.folder, Path::new("/dev/stdout"))?;
        let mut output = BufWriter::new(output);
        self.describe(fits, &contents, &mut output, observe)?;
        Ok(output.flush()?)
    }

    fn describe(
        &self,
        fits: &Fits,
        contents: &Contents,
        output: &mut (dyn Write + Send),
        mut observe: impl FnMut(Event) + Send,
    ) -> Result<(), Error> {
        let datasets = self.find_datasets(contents)?;
        let mut writer = Writer::new(output, datasets.len())?;
        writer.head(self, &contents.root, &datasets)?;

        let has_loose = datasets
            .first()
            .is_some_and(|first| first.folder.as_os_str().is_empty());
        // With no dataset for the folder itself, what is left out of it must still be named.
        let loose = (!has_loose).then(|| contents.members(Path::new(""), false));
        let mut unfinished_folders = contents.subfolders()?;
        unfinished_folders.retain(|name| OutputFile::is_partial(name.as_os_str()));
        let leftovers = unfinished_folders
            .iter()
            .flat_map(|name| contents.members(name, true));
        let loose = loose
            .into_iter()
            .flatten()
            .chain(leftovers)
            .map(|member| (0, member));
        let members = datasets.iter().enumerate().flat_map(|(index, dataset)| {
            contents
                .members(&dataset.folder, !dataset.folder.as_os_str().is_empty())
                .map(move |member| (index, member))
        });
        let examine = |(dataset, member)| match member {
            Member::File(path) => Ok(fits
                .examine(contents.root.join(&path))
                .map(|report| (dataset, path, report))),
            Member::Unreadable(error) => Ok(Err(error)),
            Member::LeftOut(path, obstacle) => Err((path, obstacle)),
        };
        pool::in_order(loose.chain(members), fits.threads(), examine, |examined| {
            match examined {
                Ok(Ok((dataset, path, mut report))) => {
                    writer.file(dataset, &path, &mut report)?;
                    observe(Event::Examined {
                        is_member: false,
                        path: &path,
                        report: &report,
                    });
                }
                Ok(Err(error)) => observe(Event::Failed(&error)),
                Err((path, obstacle)) => {
                    writer.leave_out(&path);
                    observe(Event::Notice(&obstacle.notice(&self.folder.join(path))));
                }
            }
            Ok::<(), io::Error>(())
        })?;
        Ok(writer.finish()?)
    }

    /// The files in the folder itself, if there are any, and then each subfolder.
    fn find_datasets(&self, contents: &Contents) -> Result<Vec<Dataset>, Error> {
        let loose = contents
            .members(Path::new(""), false)
            .any(|member| matches!(member, Member::File(_)));
        let dataset = |folder: PathBuf| {
            let name = Some(folder.to_string_lossy().into_owned())
                .filter(|name| !name.is_empty())
                .unwrap_or_else(|| ".".into());
            Dataset {
                description: self.datasets.get(&name).cloned().unwrap_or_default(),
                name,
                folder,
            }
        };
        let datasets: Vec<_> = loose
            .then(PathBuf::new)
            .into_iter()
            .chain(contents.subfolders()?)
            .filter(|name| !OutputFile::is_partial(name.as_os_str()))
            .map(dataset)
            .collect();
        let names: std::collections::HashSet<_> =
            datasets.iter().map(|dataset| &dataset.name).collect();
        let check = || {
            if let Some(name) = self.datasets.keys().find(|name| !names.contains(name)) {
                return Err(Error::invalid(format!(
                    "the description names the dataset '{name}', but there is no such subfolder"
                )));
            }
            self.datasets
                .values()
                .chain([&self.experiment])
                .try_for_each(Description::check)
        };
        check()
            .map(|()| datasets.clone())
            .map_err(|error| error.in_file(&self.folder))
    }
}

/// Whether a file can be written over: it is empty, or an earlier METS document.
fn is_replaceable(path: &Path) -> bool {
    path.is_file()
        && (path.metadata().is_ok_and(|metadata| metadata.len() == 0)
            || read(path, Extent::Files).is_ok())
}
