//! One request made of every file under a folder.

use std::path::Path;

use super::{Job, Report, Request, Shell};
use crate::batch::walk::{Entry, Walk};
use crate::threads::pool;
use crate::{Error, ErrorKind};

impl Shell {
    /// Checks every file under the folder `request.path`, on all cores, and delivers each name and result in order.
    ///
    /// Links to folders are not followed, and the state folder is left out. An `Err` from `deliver` ends the run.
    pub fn check_folder(
        &self,
        request: &Request,
        mut deliver: impl FnMut(&str, Result<Report, Error>) -> Result<(), Error> + Send,
    ) -> Result<(), Error> {
        let check = |found: Result<Request, Error>| match found {
            Ok(request) => (request.name.clone(), self.check(&request)),
            Err(error) => (
                error.path().unwrap_or(Path::new("")).display().to_string(),
                Err(error),
            ),
        };
        pool::in_order(
            self.requests(request)?,
            self.fits.threads(),
            check,
            |(name, result)| deliver(&name, result),
        )
    }

    /// Queues a job for each of the same files. Nothing is queued if a folder cannot be listed.
    pub fn submit_folder(&self, request: &Request) -> Result<Vec<Job>, Error> {
        let requests = self.requests(request)?.collect::<Result<Vec<_>, _>>()?;
        requests
            .iter()
            .map(|request| self.submit(request))
            .collect()
    }

    /// Fails at once for what would be wrong with every file.
    fn requests<'a>(
        &self,
        model: &'a Request,
    ) -> Result<impl Iterator<Item = Result<Request, Error>> + Send + 'a, Error> {
        let canonical = |path: &Path| path.canonicalize().ok();
        let inside = |state: &Path| {
            Some(
                model.path.join(
                    canonical(state)?
                        .strip_prefix(canonical(&model.path)?)
                        .ok()?,
                ),
            )
        };
        let state = self
            .state
            .as_deref()
            .and_then(inside)
            .filter(|state| *state != model.path);
        let request = move |entry| match entry {
            Entry::File(path) if state.as_ref().is_some_and(|state| path.starts_with(state)) => {
                None
            }
            Entry::File(path) => Some(Ok(Request {
                name: path.display().to_string(),
                path,
                ..model.clone()
            })),
            Entry::FolderLink(_) => None,
            Entry::Unreadable(error) => Some(Err(error)),
        };
        let mut requests = Walk::new(&model.path, true).filter_map(request).peekable();
        model
            .checker
            .iter()
            .try_for_each(|name| self.named(name).map(drop))?;
        let first = requests
            .peek()
            .ok_or_else(|| Error::invalid("the folder holds no files").in_file(&model.path))?;
        match first.as_ref().map(|request| self.checker_for(request)) {
            Ok(Err(error)) if error.kind() == ErrorKind::UnknownConfiguration => Err(error),
            _ => Ok(requests),
        }
    }
}
