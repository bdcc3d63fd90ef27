//! The web service inside a host's axum application, on loopback.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::sync::mpsc::{Sender, channel};
use std::time::Duration;

use axum::Router;
use axum::extract::State;
use axum::routing::get;
use fits::serve::Server;
use fits::{Error, ErrorKind, Fits, Input, Tool, ToolOutput};
use tokio::runtime::Runtime;

use crate::support::FITS;

const UPLOAD: &str = "--cut\r\nContent-Disposition: form-data; name=\"datafile\"; filename=\"a.txt\"\r\n\r\none\n\r\n--cut--\r\n";

struct Host {
    address: SocketAddr,
    runtime: Option<Runtime>,
}

impl Drop for Host {
    /// A tool that was never cancelled must fail its test, not hold it up.
    fn drop(&mut self) {
        self.runtime.take().unwrap().shutdown_background();
    }
}

impl Host {
    fn start(fits: &Fits) -> Self {
        let application = Router::new()
            .route(
                "/",
                get(|State(name): State<&'static str>| async move { name }),
            )
            .nest("/archive/tools", Server::new(fits).into_router().unwrap())
            .with_state("the host");
        let runtime = Runtime::new().unwrap();
        let listener = runtime
            .block_on(tokio::net::TcpListener::bind("127.0.0.1:0"))
            .unwrap();
        let address = listener.local_addr().unwrap();
        runtime.spawn(async { axum::serve(listener, application).await });
        Self {
            address,
            runtime: Some(runtime),
        }
    }

    fn send(&self, request: &str, body: &str) -> TcpStream {
        let mut stream = TcpStream::connect(self.address).unwrap();
        let kind = "Content-Type: multipart/form-data; boundary=cut";
        let head = format!("{request} HTTP/1.1\r\nHost: here\r\nConnection: close\r\n{kind}");
        write!(
            stream,
            "{head}\r\nContent-Length: {}\r\n\r\n{body}",
            body.len()
        )
        .unwrap();
        stream
    }

    #[track_caller]
    fn expect(&self, request: &str, body: &str, wanted: &str) {
        let mut answer = String::new();
        self.send(request, body)
            .read_to_string(&mut answer)
            .unwrap();
        assert!(answer.contains(wanted), "{request}: {answer}");
    }
}

#[test]
fn the_routes_and_the_page_work_under_a_prefix() {
    let host = Host::start(&FITS);
    host.expect("GET /", "", "the host");
    // Every address that the redirections and the page give is relative.
    host.expect("GET /archive/tools", "", "location: tools/fits/\r\n");
    host.expect("GET /archive/tools/fits", "", "location: fits/\r\n");
    host.expect("GET /archive/tools/fits/", "", "<script src=upload.js>");
    host.expect("GET /archive/tools/fits/upload.js", "", "fetch(\"examine?");
    host.expect("POST /archive/tools/fits/examine", UPLOAD, ">4</size>");
    host.expect("GET /archive/tools/checkers/Pdf", "", "pdfa-2b");
    host.expect(
        "GET /archive/tools/nothing",
        "",
        "<request>http://here/archive/tools/nothing<",
    );
}

/// Says that it has begun, works until it is stopped, and says why that was.
struct Endless(Sender<Option<ErrorKind>>);

impl Tool for Endless {
    fn name(&self) -> &str {
        "endless"
    }

    fn version(&self) -> &str {
        "1"
    }

    fn examine(&self, input: &Input) -> Result<ToolOutput, Error> {
        self.0.send(None).unwrap();
        loop {
            input
                .charge_work(0)
                .inspect_err(|error| self.0.send(Some(error.kind())).unwrap())?;
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}

#[test]
fn an_examination_is_cancelled_when_its_client_has_gone() {
    let (sender, news) = channel();
    let next = || news.recv_timeout(Duration::from_secs(120)).unwrap();
    let host = Host::start(&Fits::builder().tool(Endless(sender)).build().unwrap());
    let client = host.send("POST /archive/tools/fits/examine", UPLOAD);
    assert_eq!(next(), None);
    drop(client);
    assert_eq!(next(), Some(ErrorKind::Stopped));
}
