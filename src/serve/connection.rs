//! Accepting connections, within the limits, until told to stop.

use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use axum::Router;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::server::graceful::GracefulShutdown;
use hyper_util::service::TowerToHyperService;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::time::{Sleep, sleep};

use super::Server;

/// For each connection. It also bounds the headers of a request.
const BUFFER: usize = 64 << 10;

pub(super) async fn serve(
    listener: TcpListener,
    routes: Router,
    settings: &Server,
    mut stop: Stop,
) {
    let places = Arc::new(Semaphore::new(
        settings.max_connections.get().min(Semaphore::MAX_PERMITS),
    ));
    let running = GracefulShutdown::new();
    let mut http = http1::Builder::new();
    // The header timeout also runs between the requests of a kept-alive connection.
    http.timer(TokioTimer::new())
        .header_read_timeout(settings.idle)
        .max_buf_size(BUFFER)
        // Some clients close their sending side and still wait for the answer. That cannot be told
        // from a client that has gone, so neither ends a request.
        .half_close(true);
    loop {
        let next = async {
            (
                Arc::clone(&places).acquire_owned().await,
                listener.accept().await,
            )
        };
        let (place, accepted) = tokio::select! {
            next = next => next,
            () = stop.requested() => break,
        };
        let Ok((stream, _)) = accepted else {
            // Most likely out of descriptors; running requests will free some.
            sleep(Duration::from_millis(100)).await;
            continue;
        };
        stream.set_nodelay(true).ok();
        let stream = TokioIo::new(Impatient {
            stream,
            idle: settings.idle,
            stalled: None,
        });
        let connection =
            running.watch(http.serve_connection(stream, TowerToHyperService::new(routes.clone())));
        tokio::spawn(async move {
            connection.await.ok();
            drop(place);
        });
    }
    drop(listener);
    tokio::select! {
        () = running.shutdown() => {}
        () = stop.requested() => {}
    }
}

/// SIGTERM and SIGINT. A second one stops the wait for running requests.
#[derive(Debug)]
pub(super) struct Stop {
    #[cfg(unix)]
    signals: [tokio::signal::unix::Signal; 2],
}

#[cfg(unix)]
impl Stop {
    pub(super) fn new() -> io::Result<Self> {
        use tokio::signal::unix::{SignalKind, signal};
        Ok(Self {
            signals: [
                signal(SignalKind::terminate())?,
                signal(SignalKind::interrupt())?,
            ],
        })
    }

    async fn requested(&mut self) {
        let [terminate, interrupt] = &mut self.signals;
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    }
}

#[cfg(not(unix))]
impl Stop {
    pub(super) fn new() -> io::Result<Self> {
        Ok(Self {})
    }

    async fn requested(&mut self) {
        tokio::signal::ctrl_c().await.ok();
    }
}

/// A connection that gives up on a client that takes none of its answer.
struct Impatient {
    stream: TcpStream,
    idle: Duration,
    stalled: Option<Pin<Box<Sleep>>>,
}

impl AsyncRead for Impatient {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        buffer: &mut ReadBuf,
    ) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_read(context, buffer)
    }
}

impl AsyncWrite for Impatient {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        if let Poll::Ready(written) = Pin::new(&mut self.stream).poll_write(context, bytes) {
            self.stalled = None;
            return Poll::Ready(written);
        }
        let idle = self.idle;
        ready!(
            self.stalled
                .get_or_insert_with(|| Box::pin(sleep(idle)))
                .as_mut()
                .poll(context)
        );
        Poll::Ready(Err(io::ErrorKind::TimedOut.into()))
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(context)
    }
}
