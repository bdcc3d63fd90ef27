//! Checks that run in the background: a queue in the state folder, and the workers that empty it.
//!
//! No file says that a job is running. A job waits while it has a ticket in `queue/`, runs while a worker holds its
//! lock, and is finished once it has a report, so a worker that dies leaves nothing untrue behind.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::render::{leaf, read_answer, read_report};
use super::state::{self, Lock, StoredPath, at, if_present};
use super::{Conformance, Policy, Report, ReportFormat, Request, Shell, policy};
use crate::model::Element;
use crate::threads::cores;
use crate::write::xml;
use crate::{Error, ErrorKind, OutputFile};

const FIRST_ID: u64 = 1001;

/// How far a job has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum JobState {
    /// No worker has taken it yet.
    Waiting,
    /// A living worker has it.
    Running,
    /// It has a report.
    Finished,
    /// There is no such job, or its worker died.
    Unknown,
}

crate::model::named!(JobState {
    Waiting = "Waiting",
    Running = "Running",
    Finished = "Finished",
    Unknown = "Unknown",
});

/// A check in the background, as it stood when it was asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Job {
    /// Unique in its state folder, and never given again.
    pub id: u64,
    /// The file as it was named; empty where there is no such job.
    pub path: String,
    /// The checker's name; empty where none takes the file.
    pub checker: String,
    /// How far it has come.
    pub state: JobState,
    /// In percent.
    pub progress: u8,
    /// The verdict, once it is finished.
    pub conformance: Option<Conformance>,
    /// The XML report, once it is finished.
    pub report: Option<PathBuf>,
}

impl Job {
    /// A `job` document.
    pub fn to_xml(&self) -> String {
        xml::document(&self.element())
    }

    /// A `jobs` document.
    pub fn list_xml(jobs: &[Self]) -> String {
        let rows: String = jobs
            .iter()
            .map(|job| xml::fragment(&job.element(), 1))
            .collect();
        format!("{}<jobs>\n{rows}</jobs>\n", xml::DECLARATION)
    }

    fn element(&self) -> Element {
        let (exists, is_unknown) = (!self.path.is_empty(), self.state == JobState::Unknown);
        Element::new("job")
            .child(leaf("id", self.id))
            .with(exists.then(|| leaf("path", &self.path)))
            .with(exists.then(|| leaf("conformancechecker", &self.checker)))
            .child(leaf("state", self.state.name()))
            .with((!is_unknown).then(|| leaf("progress", self.progress)))
            .with(
                self.report
                    .iter()
                    .map(|path| leaf("report", path.display())),
            )
            .with(
                self.conformance
                    .map(|verdict| leaf("result", verdict.name())),
            )
            .with(
                (exists && is_unknown)
                    .then(|| leaf("message", "The worker ended before the check did.")),
            )
    }
}

#[derive(Serialize, Deserialize)]
struct Counter {
    next_id: u64,
}

#[derive(Serialize, Deserialize)]
struct Order {
    name: String,
    path: StoredPath,
    checker: String,
    configuration: Option<String>,
    policy: Option<StoredPolicy>,
}

/// The text as it was when the job was made: a later edit, or a pipe, does not change what is run.
#[derive(Serialize, Deserialize)]
struct StoredPolicy {
    path: StoredPath,
    text: String,
}

/// The layout of the state folder.
struct Queue<'a>(&'a Path);

impl Queue<'_> {
    fn jobs(&self) -> PathBuf {
        self.0.join("jobs")
    }

    fn tickets(&self) -> PathBuf {
        self.0.join("queue")
    }

    fn job(&self, id: u64) -> PathBuf {
        self.jobs().join(id.to_string())
    }

    fn ticket(&self, id: u64) -> PathBuf {
        self.tickets().join(id.to_string())
    }

    /// One for each job that may run at a time, however many workers there are.
    fn slots(&self) -> impl Iterator<Item = PathBuf> {
        (0..cores().get()).map(|slot| self.0.join(format!("worker-{slot}.lock")))
    }

    /// Makes the folder of a new job. The caller holds the state's lock.
    fn next_id(&self) -> Result<u64, Error> {
        let counter = self.0.join("counter.json");
        let mut id = state::read(&counter)?.map_or(FIRST_ID, |stored: Counter| stored.next_id);
        let after = |id: u64| {
            id.checked_add(1)
                .ok_or_else(|| Error::invalid("the job ids are used up").in_file(&counter))
        };
        while self.job(id).exists() {
            id = after(id)?;
        }
        state::write(
            &counter,
            &Counter {
                next_id: after(id)?,
            },
        )?;
        state::make_folder(&self.job(id)).map(|()| id)
    }

    /// In the order in which a worker changes them, so that a job is never missed between two states.
    fn state(&self, id: u64) -> Result<JobState, Error> {
        let finished = || self.job(id).join(REPORT).exists();
        Ok(if self.ticket(id).exists() {
            JobState::Waiting
        } else if Lock::is_held(&self.job(id).join(LOCK))? && !finished() {
            JobState::Running
        } else if finished() {
            JobState::Finished
        } else {
            JobState::Unknown
        })
    }
}

const ORDER: &str = "job.json";
const LOCK: &str = "lock";
const PROGRESS: &str = "progress";
const REPORT: &str = "report.xml";

/// The entries of a folder that are named by a number, in order.
fn ids_in(folder: &Path) -> Result<Vec<u64>, Error> {
    let entries = if_present(fs::read_dir(folder), folder)?
        .into_iter()
        .flatten()
        .flatten();
    let id = |name: String| name.parse().ok().filter(|id: &u64| id.to_string() == name);
    let mut ids =
        Vec::from_iter(entries.filter_map(|entry| id(entry.file_name().into_string().ok()?)));
    ids.sort_unstable();
    Ok(ids)
}

impl Shell {
    /// Queues a check. It waits until some thread or process calls [`work`](Self::work).
    ///
    /// A file that cannot be checked gets a job too, whose report says why.
    pub fn submit(&self, request: &Request) -> Result<Job, Error> {
        let queue = Queue(self.folder()?);
        let checker = match self.checker_for(request) {
            Err(error) if error.kind() == ErrorKind::UnknownConfiguration => return Err(error),
            chosen => chosen.ok().or(request.checker.clone()).unwrap_or_default(),
        };
        let stored = |policy: &Policy| {
            let (path, text) = policy.source();
            StoredPath::absolute(path).map(|path| StoredPolicy {
                path,
                text: text.to_owned(),
            })
        };
        let order = Order {
            name: request.name.clone(),
            path: StoredPath::absolute(&request.path)?,
            checker,
            configuration: request.configuration.clone(),
            policy: request.policy.as_ref().map(stored).transpose()?,
        };
        let _lock = Lock::of_folder(queue.0)?;
        let id = queue.next_id()?;
        state::write(&queue.job(id).join(ORDER), &order)?;
        state::make_folder(&queue.tickets())?;
        File::create(queue.ticket(id)).map_err(at(&queue.ticket(id)))?;
        let state = JobState::Waiting;
        Ok(Job {
            id,
            path: order.name,
            checker: order.checker,
            state,
            progress: 0,
            conformance: None,
            report: None,
        })
    }

    /// How a job stands.
    pub fn job(&self, id: u64) -> Result<Job, Error> {
        let queue = Queue(self.folder()?);
        let (state, folder) = (queue.state(id)?, queue.job(id));
        let (path, checker) = state::read(&folder.join(ORDER))?
            .map(|order: Order| (order.name, order.checker))
            .unwrap_or_default();
        let report = (state == JobState::Finished).then(|| folder.join(REPORT));
        let verdict =
            |path: &PathBuf| Some(read_report(&read_answer(&fs::read(path).ok()?)?)?.conformance());
        let progress = match state {
            JobState::Finished => 100,
            _ => fs::read_to_string(folder.join(PROGRESS))
                .ok()
                .and_then(|text| text.parse().ok())
                .unwrap_or(0),
        };
        Ok(Job {
            id,
            path,
            checker,
            state,
            progress,
            conformance: report.as_ref().and_then(verdict),
            report,
        })
    }

    /// Whether jobs wait while there is room to run one.
    pub fn needs_worker(&self) -> Result<bool, Error> {
        let queue = Queue(self.folder()?);
        if ids_in(&queue.tickets())?.is_empty() {
            return Ok(false);
        }
        queue.slots().try_fold(false, |free, slot| {
            Ok(free || Lock::if_free(&slot)?.is_some())
        })
    }

    /// Runs waiting jobs until there are none. All the workers of a state folder together run one for each processor.
    pub fn work(&self) -> Result<(), Error> {
        let queue = &Queue(self.folder()?);
        std::thread::scope(|scope| {
            let threads = Vec::from_iter(
                queue
                    .slots()
                    .map(|slot| scope.spawn(move || self.work_in(queue, &slot))),
            );
            threads.into_iter().try_for_each(|thread| {
                thread
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
        })
    }

    fn work_in(&self, queue: &Queue, slot: &Path) -> Result<(), Error> {
        // The queue is looked at after the slot is let go: a job that came meanwhile started no worker of its own.
        loop {
            let waiting = ids_in(&queue.tickets())?;
            if waiting.is_empty() {
                return Ok(());
            }
            let Some(_slot) = Lock::if_free(slot)? else {
                return Ok(());
            };
            waiting
                .into_iter()
                .try_for_each(|id| self.take(queue, id))?;
        }
    }

    /// Runs a job, unless another worker has it.
    fn take(&self, queue: &Queue, id: u64) -> Result<(), Error> {
        let (folder, ticket) = (queue.job(id), queue.ticket(id));
        let lock = Lock::if_free(&folder.join(LOCK))?;
        if lock.is_none() && folder.exists() {
            return Ok(());
        }
        if if_present(fs::remove_file(&ticket), &ticket)?.is_none() || lock.is_none() {
            return Ok(());
        }
        let report = match state::read::<Order>(&folder.join(ORDER)) {
            Ok(Some(order)) => {
                let (name, checker) = (order.name.clone(), order.checker.clone());
                self.carry_out(order, &folder)
                    .unwrap_or_else(|error| Report::unchecked(name, checker, &error))
            }
            Ok(None) => return Ok(()),
            Err(error) => Report::unchecked("", "", &error),
        };
        OutputFile::save(folder.join(REPORT), report.render(ReportFormat::Xml))
    }

    fn carry_out(&self, order: Order, folder: &Path) -> Result<Report, Error> {
        let request = Request {
            name: order.name,
            checker: Some(order.checker).filter(|name| !name.is_empty() && name != policy::CHECKER),
            configuration: order.configuration,
            policy: order
                .policy
                .map(|stored| Policy::from_text(stored.text, &stored.path.into_path(), 0))
                .transpose()?,
            ..Request::new(order.path.into_path())
        };
        // Progress is a courtesy: the check goes on if it cannot be written.
        let progress = |percent: u8| {
            drop(OutputFile::save(
                folder.join(PROGRESS),
                percent.min(99).to_string(),
            ))
        };
        self.check_watched(&request, &progress, Some(folder))
    }

    /// Deletes the jobs, with their reports, that ended at least `age` ago, and says how many there were.
    pub fn prune(&self, age: Duration) -> Result<u64, Error> {
        let queue = Queue(self.folder()?);
        let _lock = Lock::of_folder(queue.0)?;
        let mut pruned = 0;
        for id in ids_in(&queue.jobs())? {
            let (state, folder) = (queue.state(id)?, queue.job(id));
            let changed = fs::metadata(&folder)
                .and_then(|metadata| metadata.modified())
                .map_err(at(&folder))?;
            if matches!(state, JobState::Finished | JobState::Unknown)
                && changed.elapsed().unwrap_or_default() >= age
            {
                fs::remove_dir_all(&folder).map_err(at(&folder))?;
                pruned += 1;
            }
        }
        Ok(pruned)
    }
}
