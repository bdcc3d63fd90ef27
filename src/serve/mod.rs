//! FITSservlet's protocol over HTTP.
//!
//! ```no_run
//! let server = fits::serve::Server::new(&fits::Fits::default()).allow_path("/srv/ingest").bind("127.0.0.1:8080")?;
//! server.run()?;
//! # Ok::<(), fits::Error>(())
//! ```

mod checkers;
mod connection;
mod examine;
mod refusal;
mod upload;

use std::net::{SocketAddr, TcpListener};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::extract::DefaultBodyLimit;
use axum::http::{StatusCode, header};
use axum::response::{Html, Redirect};
use axum::routing::get;
use refusal::Refusal;
use tokio::sync::Semaphore;

use crate::write::html;
use crate::{Error, Fits, VERSION};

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

    /// Takes the socket, such as `127.0.0.1:8080`. Port 0 picks a free one.
    pub fn bind(mut self, address: &str) -> Result<Listening, Error> {
        for folder in &mut self.allowed {
            let real = folder
                .canonicalize()
                .map_err(|error| Error::from(error).in_file(&folder))?;
            if !real.is_dir() {
                return Err(Error::invalid("is not a directory").in_file(folder));
            }
            *folder = real;
        }
        let jobs = self
            .jobs
            .map_or(2 * self.fits.threads().get(), NonZero::get)
            .min(Semaphore::MAX_PERMITS);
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
            let service = Arc::new(Service {
                settings: self,
                turns: Arc::new(Semaphore::new(jobs)),
            });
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
    /// Runs blocking work when its turn comes. The turn is held to the end, even if the client has left.
    async fn work<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, Refusal> {
        let turn = Arc::clone(&self.turns)
            .acquire_owned()
            .await
            .map_err(Refusal::failure)?;
        let held = move || {
            let _turn = turn;
            work()
        };
        tokio::task::spawn_blocking(held)
            .await
            .map_err(Refusal::failure)
    }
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
    Router::new()
        .route("/", get(to_page))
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
