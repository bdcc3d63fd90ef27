//! FITSservlet's protocol over HTTP.
//!
//! ```no_run
//! let server = fits::serve::Server::new(&fits::Fits::default()).allow_path("/srv/ingest").bind("127.0.0.1:8080")?;
//! server.run()?;
//! # Ok::<(), fits::Error>(())
//! ```

mod checkers;
mod connection;
mod disposition;
mod examine;
mod refusal;
mod upload;

use std::net::{SocketAddr, TcpListener};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::extract::{DefaultBodyLimit, NestedPath, Request};
use axum::http::{StatusCode, header};
use axum::response::{Html, Redirect};
use axum::routing::get;
use refusal::Refusal;
use tokio::sync::Semaphore;

use crate::write::html;
use crate::{Cancellation, Error, Fits, VERSION};

/// The settings of the web service.
#[derive(Clone, Debug)]
#[must_use]
pub struct Server {
    fits: Fits,
    allowed: Vec<PathBuf>,
    max_upload: u64,
    max_connections: NonZero<usize>,
    jobs: Option<NonZero<usize>>,
    idle: Duration,
}

/// A server that has its socket, and is ready for signals.
#[derive(Debug)]
pub struct Listening {
    address: SocketAddr,
    runtime: tokio::runtime::Runtime,
    listener: tokio::net::TcpListener,
    stop: connection::Stop,
    service: Arc<Service>,
}

/// What the handlers share.
#[derive(Debug)]
struct Service {
    /// Its allowed folders have their links resolved.
    settings: Server,
    turns: Arc<Semaphore>,
}

impl Server {
    /// A server that takes uploads of up to 2,000 MiB and reads no path.
    ///
    /// Each request has a cancellation of its own, in place of any that `fits` has.
    pub fn new(fits: &Fits) -> Self {
        Self {
            fits: fits.clone(),
            allowed: Vec::new(),
            max_upload: 2000 << 20,
            max_connections: NonZero::<usize>::MIN.saturating_add(255),
            jobs: None,
            idle: Duration::from_secs(60),
        }
    }

    /// Lets `?file=` read what lies under this folder once links are resolved.
    pub fn allow_path(mut self, folder: impl AsRef<Path>) -> Self {
        self.allowed.push(folder.as_ref().to_owned());
        self
    }

    /// The most bytes in the body of one request.
    pub fn max_upload(mut self, bytes: u64) -> Self {
        self.max_upload = bytes;
        self
    }

    /// The most open connections, 256 by default. Further ones wait.
    pub fn max_connections(mut self, connections: NonZero<usize>) -> Self {
        self.max_connections = connections;
        self
    }

    /// The most files examined at once, by default two for each core. Further requests wait.
    pub fn jobs(mut self, jobs: NonZero<usize>) -> Self {
        self.jobs = Some(jobs);
        self
    }

    /// How long a client may send or take nothing before it is dropped, 60 seconds by default.
    pub fn idle_timeout(mut self, idle: Duration) -> Self {
        self.idle = idle.min(Duration::from_secs(u32::MAX.into()));
        self
    }

    /// The routes, for a host application to mount at its root or under a fixed prefix.
    ///
    /// The host takes the connections, so [`Self::max_connections`] has no effect, and
    /// [`Self::idle_timeout`] covers only the body of an upload. When the host drops a request, as
    /// `axum::serve` does once the client has gone, its examination is cancelled.
    ///
    /// ```
    /// let fits = fits::serve::Server::new(&fits::Fits::default()).into_router()?;
    /// // The upload page is then at /tools/fits/.
    /// let application: axum::Router = axum::Router::new().nest("/tools", fits);
    /// # Ok::<(), fits::Error>(())
    /// ```
    pub fn into_router<S: Clone + Send + Sync + 'static>(self) -> Result<Router<S>, Error> {
        Ok(routes().with_state(Service::new(self)?))
    }

    /// Takes the socket, such as `127.0.0.1:8080`. Port 0 picks a free one.
    pub fn bind(self, address: &str) -> Result<Listening, Error> {
        let service = Service::new(self)?;
        let jobs = service.turns.available_permits();
        let bind = || -> std::io::Result<Listening> {
            let listener = TcpListener::bind(address)?;
            listener.set_nonblocking(true)?;
            let runtime = tokio::runtime::Builder::new_multi_thread()
                .max_blocking_threads(jobs)
                .enable_all()
                .build()?;
            let (listener, stop) = {
                let _inside = runtime.enter();
                (
                    tokio::net::TcpListener::from_std(listener)?,
                    connection::Stop::new()?,
                )
            };
            Ok(Listening {
                address: listener.local_addr()?,
                runtime,
                listener,
                stop,
                service,
            })
        };
        bind().map_err(|error| Error::from(error).in_file(address))
    }
}

impl Listening {
    /// Where it listens.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Serves until SIGTERM or SIGINT, then lets the running requests finish.
    pub fn run(self) -> Result<(), Error> {
        let routes = routes().with_state(Arc::clone(&self.service));
        self.runtime.block_on(connection::serve(
            self.listener,
            routes,
            &self.service.settings,
            self.stop,
        ));
        Ok(())
    }
}

impl Service {
    fn new(mut settings: Server) -> Result<Arc<Self>, Error> {
        for folder in &mut settings.allowed {
            let real = folder
                .canonicalize()
                .map_err(|error| Error::from(error).in_file(&folder))?;
            if !real.is_dir() {
                return Err(Error::invalid("is not a directory").in_file(folder));
            }
            *folder = real;
        }
        let jobs = settings
            .jobs
            .map_or(2 * settings.fits.threads().get(), NonZero::get)
            .min(Semaphore::MAX_PERMITS);
        let turns = Arc::new(Semaphore::new(jobs));
        Ok(Arc::new(Self { settings, turns }))
    }

    /// Runs blocking work when its turn comes. If the request is dropped, the examinations of the
    /// `Fits` that the work is given are cancelled; the turn is held until the work has ended.
    async fn work<T: Send + 'static>(
        &self,
        work: impl FnOnce(Fits) -> T + Send + 'static,
    ) -> Result<T, Refusal> {
        let turn = Arc::clone(&self.turns)
            .acquire_owned()
            .await
            .map_err(Refusal::failure)?;
        let interest = CancelOnDrop(Cancellation::default());
        let fits = self.settings.fits.with_cancellation(&interest.0);
        let held = move || {
            let _turn = turn;
            work(fits)
        };
        tokio::task::spawn_blocking(held)
            .await
            .map_err(Refusal::failure)
    }
}

struct CancelOnDrop(Cancellation);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// Where a host has mounted the routes; empty at the root.
fn prefix(request: &Request) -> &str {
    request
        .extensions()
        .get::<NestedPath>()
        .map_or("", NestedPath::as_str)
}

fn routes() -> Router<Arc<Service>> {
    let version = || async {
        (
            [(header::CONTENT_TYPE, "text/plain")],
            format!("{VERSION}\n"),
        )
    };
    let script = || async {
        (
            [(header::CONTENT_TYPE, "text/javascript")],
            include_str!("upload_page.js"),
        )
    };
    let page = || async {
        let policy =
            "default-src 'none'; style-src 'unsafe-inline'; script-src 'self'; connect-src 'self'";
        Html(html::page("fits", policy, include_str!("upload_page.html")))
    };
    // Relative, so that they hold behind a proxy that adds a prefix.
    let to_page = || async { Redirect::to("fits/") };
    // A prefix has no slash at its end, so a relative address replaces its last segment.
    let from_root = |request: Request| async move {
        let last = prefix(&request).rsplit('/').next().unwrap_or_default();
        Redirect::to(format!("{last}/fits/").trim_start_matches('/'))
    };
    Router::new()
        .route("/", get(from_root))
        .route("/fits", get(to_page))
        .route("/fits/", get(page))
        .route("/fits/upload.js", get(script))
        .route("/version", get(version))
        .route("/fits/version", get(version).post(examine::uploads))
        .route("/fits/examine", get(examine::path).post(examine::uploads))
        .merge(checkers::routes())
        .fallback(|| async {
            Refusal::new(StatusCode::NOT_FOUND, "There is nothing at this address.")
        })
        .method_not_allowed_fallback(|| async {
            Refusal::new(
                StatusCode::METHOD_NOT_ALLOWED,
                "This method is not served here.",
            )
        })
        .layer(DefaultBodyLimit::disable())
        .layer(axum::middleware::from_fn(refusal::render))
}
